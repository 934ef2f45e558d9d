//! Expands the objective into the sum that it stands for, so that search can reason about the terms.

use std::collections::BTreeMap;

use crate::model::{Constraint, Cost, Int, IntVar, Linear, Model, Multiple, Relation, Variables};

/// Sums within sums are opened a layer at a time. That ends once the layers have had so many terms in all.
const MAX_VISITED_TERMS: usize = 2_000_000;

pub(super) fn expand(model: &mut Model) {
    let Model { variables, constraints, objective, goals, .. } = model;
    objective
        .iter_mut()
        .chain(goals)
        .for_each(|objective| expand_cost(&mut objective.cost, variables, constraints));
}

fn expand_cost(cost: &mut Cost, variables: &mut Variables, constraints: &[Constraint]) {
    let Cost::Int { total, terms, constant } = cost else { return };
    let mut definitions = BTreeMap::<IntVar, &Linear>::new();
    for (constraint, equation) in constraints.iter().filter_map(|c| Some((c, c.equation()?))) {
        if let Some(var) =
            constraint.defines.map(|var| variables.root(var)).filter(|&var| mentions(equation, var))
        {
            definitions.entry(var).or_insert(equation);
        }
    }
    // The objective's own equation often lacks the annotation.
    if let Some(own) =
        constraints.iter().filter_map(Constraint::equation).find(|equation| mentions(equation, total.var))
    {
        definitions.entry(total.var).or_insert(own);
    }
    // `Σ terms - sum.constant` is the cost.
    let mut sum = Linear { terms: terms[..].into(), relation: Relation::Equal, constant: -*constant };
    let mut work = MAX_VISITED_TERMS;
    while work > 0 && sum.terms.iter().any(|term| definitions.contains_key(&{ term.var })) {
        work = work.saturating_sub(sum.terms.len());
        for term in std::mem::take(&mut sum.terms) {
            // An equation of the objective would only bring the objective back.
            let is_progress = |equation: &&Linear| term.var == total.var || !mentions(equation, total.var);
            let definition = definitions.remove(&term.var).filter(is_progress);
            match definition.and_then(|equation| solve_for(term, equation, sum.constant)) {
                Some(opened) => {
                    sum.terms.extend(opened.terms);
                    sum.constant = opened.constant;
                }
                None => sum.terms.push(term),
            }
        }
        sum.merge_terms();
    }
    (*terms, *constant) = (sum.terms.into_vec(), -sum.constant);
}

fn mentions(equation: &Linear, var: IntVar) -> bool {
    equation.terms.iter().any(|term| term.var == var)
}

/// `term - constant` in the other variables of `equation`, unless a number would be a fraction or overflow.
fn solve_for(term: Multiple, equation: &Linear, constant: i64) -> Option<Linear> {
    let place = equation.terms.iter().position(|other| other.var == term.var)?;
    let own = equation.terms[place].coefficient;
    let factor = (term.coefficient % own == 0).then(|| term.coefficient / own)?;
    let mut opened = Linear::new(Relation::Equal, constant);
    opened.add(factor, Int::constant(equation.constant))?;
    let mut others = equation.terms[..place].iter().chain(&equation.terms[place + 1..]);
    others.try_for_each(|&other| opened.add(-factor, other.into()))?;
    Some(opened)
}
