//! Refutes sums that contradict each other, whatever the width of their domains. Propagation sees one sum at
//! a time, so on `x + y = 2·z` and `x - y = 2·w + 1` search would try every value.

mod arguments;
mod system;
#[cfg(test)]
mod tests;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use system::{Contradiction, Row, System};

use crate::model::{
    Enforcement, Entry, INFINITY, IntVar, Kind, Linear, Model, Multiple, Position, Relation, Unsatisfiable,
    Variables,
};

/// The terms that elimination may visit in one model, which takes a few milliseconds.
const BUDGET: usize = 200_000;
/// A group with more terms than this would spend the budget long before its last variable.
const MAX_GROUP_TERMS: usize = 2000;

pub(super) fn refute(model: &mut Model) -> Result<(), Unsatisfiable> {
    let Err(Contradiction(argument)) = eliminate(model) else { return Ok(()) };
    argument.into_iter().for_each(|argument| model.variables.journal.record(|| Entry::Argued(argument)));
    Err(Unsatisfiable)
}

fn eliminate(model: &Model) -> Result<(), Contradiction> {
    let (mut budget, is_argued) = (BUDGET, model.variables.journal.is_kept());
    for group in groups(model) {
        if budget == 0 {
            break;
        }
        let rows: Vec<_> =
            group.iter().map(|&(sum, position)| Row::given(sum, Some(position), is_argued)).collect();
        // Bounds multiply the rows, so they get their turn only if the sums alone are consistent.
        let with_bounds = [rows.clone(), bounds(&model.variables, &group, is_argued)].concat();
        [rows, with_bounds].into_iter().try_for_each(|rows| System::new(rows).eliminate(&mut budget))?;
    }
    Ok(())
}

/// The sums that always hold and tie integers to each other, grouped by the integers that they share. Small
/// groups come first. A single sum is left out, since its own rules see all that elimination would.
fn groups(model: &Model) -> Vec<Vec<(&Linear, Position)>> {
    let is_integer = |var: &IntVar| !model.variables.domain(*var).is_boolean();
    let integers = |sum| variables_of(sum).filter(is_integer).map(|var| var.index() as u32);
    let sums = || {
        model.constraints.iter().filter_map(|constraint| match &constraint.kind {
            Kind::Linear(sum) if constraint.enforcement == Enforcement::ALWAYS => {
                Some((integers(sum).nth(1)?, (sum, constraint.position)))
            }
            _ => None,
        })
    };
    let mut classes = UnionFind::<u32>::new(model.variables.ints().len());
    for (member, (sum, _)) in sums() {
        integers(sum).for_each(|other| _ = classes.union(member, other));
    }
    let mut groups = FxHashMap::<u32, (usize, Vec<_>)>::default();
    for (member, (sum, position)) in sums() {
        let (terms, group) = groups.entry(classes.find_mut(member)).or_default();
        *terms += sum.terms.len();
        group.extend((*terms <= MAX_GROUP_TERMS).then_some((sum, position)));
    }
    let mut groups: Vec<_> = groups
        .into_iter()
        .filter(|(_, (terms, group))| *terms <= MAX_GROUP_TERMS && group.len() > 1)
        .collect();
    groups.sort_by_key(|&(class, (terms, _))| (terms, class));
    groups.into_iter().map(|(_, (_, group))| group).collect()
}

fn variables_of(sum: &Linear) -> impl Iterator<Item = IntVar> {
    sum.terms.iter().map(|term| term.var)
}

fn bounds(variables: &Variables, group: &[(&Linear, Position)], is_argued: bool) -> Vec<Row> {
    let mut members: Vec<_> = group.iter().flat_map(|(sum, _)| variables_of(sum)).collect();
    members.sort_unstable();
    members.dedup();
    let sides = members
        .into_iter()
        .flat_map(|var| [(var, 1, variables.domain(var).max()), (var, -1, -variables.domain(var).min())]);
    let finite = sides.filter(|&(.., bound)| bound != INFINITY);
    let row = |(var, coefficient, constant)| {
        let bound = Linear {
            terms: [Multiple { var, coefficient }][..].into(),
            relation: Relation::AtMost,
            constant,
        };
        Row::given(&bound, None, is_argued)
    };
    finite.map(row).collect()
}
