//! Finds a small core of assumptions.
//!
//! The run took the assumptions for constraints, which gave presolve and every strategy their full strength. Here
//! they are assumptions of one learning tree, whose conflicts say which of them a refutation has used.

use rustc_hash::FxHashSet;

use super::Inquiry;
use super::shrink::{Answer, Shrinker};
use crate::kernel::Atom;
use crate::model::{Assumption, Quantity};
use crate::presolve::Keep;
use crate::run::trial::{Finding, Trial};
use crate::value::Value;
use crate::view::IntView;

/// The core as it is printed, given the indices of its assumptions.
pub(super) fn entries(inquiry: &Inquiry, members: impl Iterator<Item = usize>) -> Vec<String> {
    let mut seen = FxHashSet::default();
    let names =
        members.map(|member| &inquiry.model.assumptions[member].name).filter(|&name| seen.insert(name));
    names.cloned().chain(bound(inquiry)).collect()
}

/// What a value to beat demands of the objective.
pub(super) fn bound(Inquiry { file, model, options, .. }: &Inquiry) -> Option<String> {
    let objective = model.goals.first().or(model.objective.as_ref())?;
    let name = if let Quantity::Variable(id) = objective.quantity { file.name(id) } else { "objective" };
    let relation = if objective.is_maximised { '>' } else { '<' };
    match options.better_than.as_ref()? {
        Value::Int(value) => Some(format!("{name} {relation} {value}")),
        Value::Float(value) => Some(format!("{name} {relation} {value:?}")),
        _ => None,
    }
}

pub(super) fn shrink(inquiry: &Inquiry) {
    let Some((mut trial, atoms)) = tree(inquiry) else { return };
    let parameters = &inquiry.options.parameters;
    let limit =
        parameters.core_work.saturating_add(inquiry.proof_work.saturating_mul(parameters.core_proofs));
    let mut ask = |members: &[usize], work: u64| {
        let Some(work_left) = limit.checked_sub(trial.work()).filter(|_| !inquiry.is_stopped()) else {
            return Answer::Stopped;
        };
        let assumed: Vec<_> = members.iter().map(|&member| atoms[member]).collect();
        let (before, work) = (trial.work(), work.min(work_left));
        match trial.solve(&assumed, work) {
            Finding::Solution(_) => Answer::Solution,
            Finding::Unknown if trial.work() - before < work => Answer::Undecidable,
            Finding::Unknown => Answer::Unknown,
            Finding::Core(core) => {
                // Of assumptions that are the same atom, the first stands for all.
                let mut core = FxHashSet::from_iter(core);
                let members: Vec<_> =
                    members.iter().copied().filter(|&member| core.remove(&atoms[member])).collect();
                let entries = entries(inquiry, members.iter().copied());
                inquiry.publish(|explanation| explanation.core = Some(entries));
                Answer::Conflict(members)
            }
        }
    };
    if let Answer::Conflict(members) = ask(&Vec::from_iter(0..atoms.len()), limit) {
        let work = parameters.explanation_work;
        Shrinker::new(members, work, parameters.explanation_growth, &mut ask).finish();
    }
}

/// A tree for the model without its assumptions, and an atom for each of them.
fn tree<'a>(inquiry: &Inquiry<'a>) -> Option<(Trial<'a>, Vec<Atom>)> {
    let model = inquiry.simplify(inquiry.read(0..inquiry.file.constraint_count())?, Keep::AllSolutions)?;
    let (lowered, scope) = inquiry.lower(&model, true)?;
    let atom = |&Assumption { x, value, .. }: &Assumption| {
        let (x, store) = (lowered.bindings.int(x), &lowered.problem.engine.store);
        // A Boolean is assumed by its literal, which is a bound.
        match value {
            _ if value == x.max(store) => x.ge(value),
            _ if value == x.min(store) => x.le(value),
            _ => x.eq(value),
        }
    };
    let atoms = model.assumptions.iter().map(atom).collect();
    Some((Trial::new(scope.apply(lowered.problem), inquiry.options, inquiry.monitor), atoms))
}
