//! Finds the sum that the objective stands for, so that search can reason about its terms.

use rustc_hash::FxHashMap;

use super::args::{FromValue, Scalar};
use super::sum::Sum;
use super::{Bindings, Int};
use crate::flatzinc::{Constraint, Model, Value};
use crate::kernel::{Domains, Engine, IntVar, Learning, Multiple};
use crate::propagator::linear::LongSumAtMost;
use crate::search::Summands;

/// Sums within sums are opened to this depth.
const DEPTH: usize = 3;

/// `None` unless the cost is a sum of at least three terms.
pub(super) fn find(model: &Model, bindings: &Bindings, domains: &Domains, cost: Int) -> Option<Summands> {
    let mut equations: Vec<_> = model.constraints().filter(|c| c.name == "int_lin_eq").collect();
    let mut sum = Sum::new(domains, [(1, cost)], 0).ok()?;
    for depth in 0..DEPTH {
        let mut weights: FxHashMap<_, _> = sum.terms.iter().map(|term| (term.var.id(), *term)).collect();
        let (mut terms, mut constant) = (Vec::new(), sum.constant);
        equations.retain(|&constraint| {
            let opened = (|| {
                let defined = constraint.defines.and_then(|id| Int::from_value(Value::Var(id), bindings));
                // The objective's own equation often lacks the annotation.
                let var = if depth == 0 { cost.var() } else { defined?.var() };
                let term = *weights.get(&var.id())?;
                let (rest, rest_constant) = solve_for(term, read(constraint, bindings, domains)?)?;
                weights.remove(&var.id());
                terms.extend(rest);
                constant += rest_constant;
                Some(())
            })();
            opened.is_none()
        });
        terms.extend(weights.into_values().map(|term| (term.scale, term.var.into())));
        sum = Sum::new(domains, terms, constant.try_into().ok()?).ok()?;
    }
    // `Sum` holds the negation of an expression's constant.
    let constant = -sum.narrow(domains).filter(|_| sum.terms.len() >= 3)?;
    let terms = sum.terms.iter().map(|term| (term.var, term.scale)).collect();
    Some(Summands { terms, constant, post_at_most_zero })
}

fn read(constraint: Constraint, bindings: &Bindings, domains: &Domains) -> Option<Sum> {
    let [Value::Array(a), Value::Array(xs), Value::Int(total)] =
        constraint.args.iter().collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let term = |(a, x)| Some((i64::from_value(a, bindings)?, Scalar::from_value(x, bindings)?.0));
    Sum::new(domains, a.iter().zip(xs.iter()).map(term).collect::<Option<Vec<_>>>()?, total).ok()
}

/// `term` as `Σ terms − constant`, by `equation`, if no coefficient becomes a fraction.
fn solve_for(term: Multiple, equation: Sum) -> Option<(Vec<(i64, Int)>, i128)> {
    let own = *equation.terms.iter().find(|other| other.var.id() == term.var.id())?;
    let factor = (term.scale % own.scale == 0).then(|| term.scale / own.scale)?;
    let factor = if own.var == term.var { factor } else { -factor };
    let others = equation.terms.iter().filter(|other| other.var != own.var);
    let terms = others.map(|other| Some((other.scale.checked_mul(-factor)?, other.var.into())));
    let constant = i64::try_from(equation.constant).ok()?.checked_mul(-factor)?;
    Some((terms.collect::<Option<_>>()?, constant.into()))
}

fn post_at_most_zero(engine: &mut Engine<Learning>, terms: &[IntVar]) {
    let sum = LongSumAtMost::new(&mut engine.store, terms, 0);
    engine.add(sum);
}
