//! Makes a failing case as small as single steps can, while it fails in the same way.

use std::time::{Duration, Instant};

use super::draft::{Declaration, Draft, Term};
use super::judge::{Case, Fault};
use crate::flatzinc::Assigned;

const TIME_LIMIT: Duration = Duration::from_secs(20);

/// Changes the part of a case at an index. `None` if there is no such part, else whether it changed.
type Step = fn(&mut Case, usize) -> Option<bool>;

const STEPS: &[Step] = &[
    |case, i| remove(&mut case.modes, i),
    |case, i| remove(&mut case.draft.constraints, i),
    |case, i| remove(&mut case.draft.annotations, i),
    |case, i| remove(&mut case.modes.first_mut()?.departures, i),
    |case, i| (i == 0).then(|| case.draft.objective.take().is_some()),
    |case, i| fix(&mut case.draft, i / 3, i % 3),
    |case, i| Some(!std::mem::take(&mut case.draft.constraints.get_mut(i)?.1).is_empty()),
    |case, i| declare_plainly(&mut case.draft, i),
    |case, i| {
        Some(declare_plainly(&mut case.draft, i)? | case.draft.variables[i].definition.take().is_some())
    },
    |case, i| {
        case.draft.variables.get_mut(i).map(|x| !x.is_float() && !std::mem::replace(&mut x.is_output, true))
    },
    |case, i| Some(drop_element(&mut case.draft.constraints.get_mut(i / 10)?.0, i % 10)),
    |case, i| Some(drop_element(case.draft.annotations.get_mut(i / 10)?, i % 10)),
    |case, i| drop_value(&mut case.draft, i / 8, i % 8),
];

pub(super) fn shrink(
    mut case: Case,
    mut fault: Fault,
    judge: impl Fn(&Case) -> Option<Fault>,
) -> (Case, Fault) {
    let (start, mut is_shrinking) = (Instant::now(), true);
    while std::mem::take(&mut is_shrinking) {
        for step in STEPS {
            let mut index = 0;
            while start.elapsed() < TIME_LIMIT {
                let mut smaller = case.clone();
                let Some(has_changed) = step(&mut smaller, index) else { break };
                let found = (has_changed && !smaller.modes.is_empty()).then(|| judge(&smaller)).flatten();
                match found.filter(|found| is_alike(found, &fault)) {
                    Some(found) => (case, fault, is_shrinking) = (smaller, found, true),
                    None => index += 1,
                }
            }
        }
    }
    (case, fault)
}

fn is_alike(a: &Fault, b: &Fault) -> bool {
    a.kind == b.kind && (a.kind != "panic" || a.detail.lines().next() == b.detail.lines().next())
}

fn remove<T>(items: &mut Vec<T>, index: usize) -> Option<bool> {
    (index < items.len()).then(|| items.remove(index)).map(|_| true)
}

fn declare_plainly(draft: &mut Draft, index: usize) -> Option<bool> {
    let declaration = &mut draft.variables.get_mut(index)?.declaration;
    Some(std::mem::replace(declaration, Declaration::Domain) != Declaration::Domain)
}

/// Replaces a variable by its planted, first or last value.
pub(super) fn fix(draft: &mut Draft, index: usize, choice: usize) -> Option<bool> {
    let variable = draft.variables.get(index)?.clone();
    let value = [&variable.planted, variable.values.first()?, variable.values.last()?][choice];
    let mut is_used = false;
    draft.variables.remove(index);
    for term in draft.terms_mut() {
        term.walk(&mut |term| match term {
            Term::Variable(other) if *other == index => (*term, is_used) = (value.clone().into(), true),
            Term::Variable(other) if *other > index => *other -= 1,
            _ => {}
        });
    }
    Some(!variable.is_float() || choice == 0 && !(variable.is_rounded && is_used))
}

/// Drops one position from all arrays of a call that are as long as its longest.
fn drop_element(term: &mut Term, position: usize) -> bool {
    let Term::Call(name, args) = term else { return false };
    let is_shaped = ["table", "regular", "mdd", "2d"].iter().any(|part| name.contains(part));
    let arrays =
        args.iter_mut().filter_map(|arg| if let Term::Array(items) = arg { Some(items) } else { None });
    let mut arrays: Vec<_> = arrays.collect();
    let longest = arrays.iter().map(|items| items.len()).max().unwrap_or(0);
    arrays.retain(|items| items.len() == longest && position < longest && !is_shaped);
    arrays.iter_mut().for_each(|items| drop(items.remove(position)));
    !arrays.is_empty()
}

fn drop_value(draft: &mut Draft, index: usize, position: usize) -> Option<bool> {
    let variable = draft.variables.get_mut(index)?;
    let is_listed =
        matches!(variable.planted, Assigned::Int(_)) && variable.declaration != Declaration::Defined;
    Some(is_listed && variable.values.len() > 1 && remove(&mut variable.values, position).is_some())
}
