//! Finds an integer that is spelt out in Booleans: exactly one `bᵢ` is true, and `x = Σ vᵢ·bᵢ` for distinct
//! values. Each `bᵢ` then becomes the atom `[x = vᵢ]`, and both sums go.

use rustc_hash::FxHashMap;

use super::Applied;
use super::booleans::Count;
use crate::model::{
    Constraint, Enforcement, Int, IntVar, Kind, Linear, Lit, Model, Multiple, Relation, Strength, Variables,
    in_range, ranges,
};

/// With two values, the integer is a view of one Boolean.
const MIN_VALUES: usize = 3;
/// A Boolean is looked for in at most this many exactly-one constraints, which keeps the rule linear.
const MAX_CHOICES_PER_BOOLEAN: usize = 4;

pub(super) fn find(model: &mut Model) -> Applied {
    let Model { variables, constraints, .. } = model;
    let (mut choices, mut choices_of) = (Vec::new(), FxHashMap::<IntVar, Vec<usize>>::default());
    let mut is_atom = vec![false; variables.ints().len()];
    for (index, constraint) in constraints.iter().enumerate() {
        let is_choice = |count: &Count| count.is_exactly_one() && count.literals.len() >= MIN_VALUES;
        if let Kind::Linear(sum) = &constraint.kind {
            if let (Some(flag), 1) = (constraint.enforcement.equivalent(), sum.terms.len()) {
                is_atom[flag.var().index()] = true;
            } else if let Some(Count { literals, .. }) = Count::of(variables, constraint).filter(is_choice) {
                literals.iter().for_each(|lit| choices_of.entry(lit.var()).or_default().push(choices.len()));
                choices.push((index, literals));
            }
        }
    }
    let mut found = 0;
    for index in 0..if choices.is_empty() { 0 } else { constraints.len() } {
        let Some((x, sum)) = definition(variables, &constraints[index]) else { continue };
        let first = sum.terms.iter().find(|term| term.var != x.var).map(|term| term.var);
        let candidates = first.and_then(|var| choices_of.get(&var)).into_iter().flatten();
        let encoding = candidates.take(MAX_CHOICES_PER_BOOLEAN).find_map(|&choice| {
            let (source, literals) = &choices[choice];
            // All literals but one are terms of the sum, or two values would be equal.
            let is_free =
                literals.len() <= sum.terms.len() && !literals.iter().any(|lit| is_atom[lit.var().index()]);
            Some((*source, literals, is_free.then(|| values(sum, x, literals))??))
        });
        let Some((source, literals, values)) = encoding else { continue };
        variables.journal.argue_from([index, source].map(|index| constraints[index].position));
        variables.restrict(x.var.into(), &ranges::merged(values.iter().map(|&value| (value, value))))?;
        for (&lit, &value) in literals.iter().zip(&values) {
            let mut atom = Linear::new(Relation::Equal, value);
            atom.terms.push(Multiple { var: x.var, coefficient: 1 });
            let plain = Constraint::new(Kind::Linear(atom), constraints[index].position);
            let tie = Constraint { enforcement: Enforcement::equivalent_to(lit), ..plain };
            variables.journal.state(&tie);
            constraints.push(tie);
            is_atom[lit.var().index()] = true;
        }
        (constraints[index].enforcement, constraints[source].enforcement) =
            (Enforcement::VOID, Enforcement::VOID);
        found += 1;
    }
    Ok(found)
}

/// An equation in which all terms but one are Booleans, and that term, whose coefficient is ±1.
fn definition<'a>(variables: &Variables, constraint: &'a Constraint) -> Option<(Multiple, &'a Linear)> {
    let sum = constraint.equation().filter(|_| constraint.strength != Strength::Specialised)?;
    let mut integers = sum.terms.iter().filter(|term| !variables.domain(term.var).is_boolean());
    let x = *integers.next().filter(|x| x.coefficient.abs() == 1 && variables.definition(x.var).is_none())?;
    integers.next().is_none().then_some((x, sum))
}

/// For each of the sorted `literals`, the value of the variable of `x` when only that literal is true. `None`
/// if the sum has another Boolean, or two values are equal.
fn values(sum: &Linear, x: Multiple, literals: &[Lit]) -> Option<Vec<i64>> {
    let (mut all_false, mut rises) = (0, vec![0; literals.len()]);
    for &term in sum.terms.iter().filter(|term| term.var != x.var) {
        let place = literals.binary_search_by_key(&{ term.var }, |lit| lit.var()).ok()?;
        let [if_false, if_true] =
            [false, true].map(|truth| Int::from(term).at((truth != literals[place].is_negated()).into()));
        all_false += if_false;
        rises[place] += if_true - if_false;
    }
    let value = |rise| in_range(i128::from(x.coefficient) * (i128::from(sum.constant) - all_false - rise));
    let values: Vec<_> = rises.into_iter().map(value).collect::<Option<_>>()?;
    let distinct = ranges::size(&ranges::merged(values.iter().map(|&value| (value, value))));
    (distinct == values.len() as i64).then_some(values)
}
