//! Finds sets of tasks of which no two can overlap, and adds a redundant `disjunctive` on each.
//!
//! Two tasks are kept apart by a resource that cannot hold both, by a chain of precedences, or by a choice
//! between two precedences. So this finds a machine in its decomposition, and one that spans several resources.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::booleans::Count;
use super::cliques::{self, Clique, Sets};
use super::locks::Half;
use crate::model::{Constraint, Int, IntVar, Kind, Lit, Model, Multiple, Position, Task, Variables};

/// Two tasks gain nothing over what keeps them apart.
const MIN_TASKS: usize = 3;
/// The pairs of a resource, and the chains of precedences, are listed only up to this many tasks.
const MAX_LISTED_TASKS: usize = 300;
/// The new constraints have at most this many tasks for each that the model has. The longest are kept.
const MAX_USES_PER_TASK: usize = 2;
/// Starts and lengths stay within this, so that the propagators can take them.
const MAX_MAGNITUDE: i64 = 1 << 40;

/// The time from `start` on, for a positive `length`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Interval {
    start: IntVar,
    length: i64,
}

/// `first` ends before the variable `next` starts.
#[derive(Clone, Copy)]
struct Precedence {
    first: Interval,
    next: IntVar,
}

pub(super) fn find(model: &mut Model) -> usize {
    // A proof cannot follow the rules of such a constraint.
    if model.variables.journal.is_kept() {
        return 0;
    }
    let (stated, mut pairs) = resources(model);
    pairs.extend(choices(model));
    if pairs.is_empty() {
        return 0;
    }
    // Long tasks get low numbers, and so are taken first.
    let mut tasks: Vec<_> = pairs.iter().flatten().chain(stated.iter().flatten()).copied().collect();
    tasks.sort_unstable_by_key(|&task| (Reverse(task.length), task));
    tasks.dedup();
    let numbers: FxHashMap<_, _> = tasks.iter().copied().zip(0..).collect();
    let mut pairs: Vec<_> = pairs.iter().map(|pair| pair.map(|task| numbers[&task])).collect();
    pairs.iter_mut().for_each(|pair| pair.sort_unstable());
    pairs.sort_unstable_by_key(|&[a, b]| (a + b, a));
    pairs.dedup();

    let mut sets = Sets::default();
    stated.iter().for_each(|set| sets.push(set.iter().map(|task| numbers[task])));
    pairs.into_iter().for_each(|pair| sets.push(pair));
    let seeds = sets.len();
    chains(model, &tasks).into_iter().for_each(|pair| sets.push(pair));
    let mut cliques = cliques::grow(&sets, seeds, |clique| clique.members.len() >= MIN_TASKS);
    cliques.retain(|clique| clique.members.len() > sets.get(clique.seed).len());

    let members =
        |clique: &Clique| Vec::from_iter(clique.members.iter().map(|&number| tasks[number as usize]));
    let total_length = |clique: &Clique| members(clique).iter().map(|task| task.length).sum::<i64>();
    cliques.sort_by_cached_key(|clique| Reverse(total_length(clique)));
    let mut room = MAX_USES_PER_TASK * tasks.len();
    cliques.retain(|clique| room.checked_sub(clique.members.len()).map(|left| room = left).is_some());
    model.constraints.extend(cliques.iter().map(|clique| disjunctive(&members(clique))));
    cliques.len()
}

fn disjunctive(intervals: &[Interval]) -> Constraint {
    let task = |&Interval { start, length }: &Interval| Task {
        start: start.into(),
        duration: Int::constant(length),
        demand: Int::constant(1),
        present: Lit::TRUE,
    };
    let kind = Kind::Disjunctive {
        tasks: intervals.iter().map(task).collect(),
        is_strict: false,
        is_redundant: true,
    };
    Constraint::new(kind, Position::default())
}

fn interval(variables: &Variables, start: IntVar, length: i128) -> Option<Interval> {
    let domain = variables.domain(start);
    let fits = domain.min() >= -MAX_MAGNITUDE
        && domain.max() <= MAX_MAGNITUDE
        && variables.definition(start).is_none();
    (fits && (1..=MAX_MAGNITUDE.into()).contains(&length))
        .then_some(Interval { start, length: length as i64 })
}

/// The sets of tasks that have a `disjunctive` already, and the other pairs that exceed a resource.
fn resources(model: &Model) -> (Vec<Vec<Interval>>, Vec<[Interval; 2]>) {
    let (variables, mut sets, mut pairs) = (&model.variables, Vec::new(), Vec::new());
    let certain_part = |task: &Task| {
        let is_plain = task.present == Lit::TRUE && task.start == task.start.var.into();
        let part =
            interval(variables, task.start.var, variables.bounds(task.duration).0?).filter(|_| is_plain)?;
        Some((part, variables.bounds(task.demand).0?)).filter(|&(_, demand)| demand > 0)
    };
    for constraint in &model.constraints {
        let (tasks, capacity) = match &constraint.kind {
            Kind::Disjunctive { tasks, .. } => (tasks, 1),
            Kind::Cumulative { tasks, capacity } if let Some(most) = variables.bounds(*capacity).1 => {
                (tasks, most)
            }
            _ => continue,
        };
        let parts: Vec<_> = tasks.iter().filter_map(certain_part).collect();
        // Lowering gives the tasks that take more than half of a resource their own `disjunctive`.
        let is_large = |demand: i128| 2 * demand > capacity;
        let mut large: Vec<_> = parts.iter().filter(|part| is_large(part.1)).map(|part| part.0).collect();
        large.sort_unstable();
        large.dedup();
        sets.extend(Some(large).filter(|large| large.len() > 1));
        for &(small, demand) in
            parts.iter().filter(|part| !is_large(part.1) && parts.len() <= MAX_LISTED_TASKS)
        {
            let rivals = parts.iter().filter(|part| part.1 + demand > capacity && part.0 != small);
            pairs.extend(rivals.map(|part| [small, part.0]));
        }
    }
    (sets, pairs)
}

/// The pairs of tasks of which one has to precede the other, by one Boolean or by a clause of two.
fn choices(model: &Model) -> Vec<[Interval; 2]> {
    let mut enforced = FxHashMap::<Lit, Vec<Precedence>>::default();
    for (condition, precedence) in precedences(model).filter(|(condition, _)| *condition != Lit::TRUE) {
        enforced.entry(condition).or_default().push(precedence);
    }
    let counts = model.constraints.iter().filter_map(|constraint| Count::of(&model.variables, constraint));
    let clauses = counts.filter(|count| count.literals.len() == 2 && count.limit == 1);
    let complements = enforced.keys().filter(|lit| lit.is_negated()).map(|&lit| [lit, !lit]);
    let mut pairs = Vec::new();
    for [a, b] in clauses.map(|count| [!count.literals[0], !count.literals[1]]).chain(complements) {
        let (Some(if_a), Some(if_b)) = (enforced.get(&a), enforced.get(&b)) else { continue };
        let opposite = |p: &Precedence| {
            if_b.iter().take(MAX_LISTED_TASKS).find(|q| (q.first.start, q.next) == (p.next, p.first.start))
        };
        pairs.extend(if_a.iter().take(MAX_LISTED_TASKS).filter_map(|p| Some([p.first, opposite(p)?.first])));
    }
    pairs
}

/// Each precedence with its condition. That may be the Boolean of a "big M".
fn precedences(model: &Model) -> impl Iterator<Item = (Lit, Precedence)> {
    model.constraints.iter().flat_map(Half::all_of).filter_map(|half| {
        let (mut terms, mut limit) = half.inequality()?;
        let (mut condition, mut x, mut y) = (half.condition, terms.next()?, terms.next()?);
        if let Some(third) = terms.next() {
            let mut all = [x, y, third];
            all.sort_unstable_by_key(|term| model.variables.is_free_boolean(term.var));
            let Multiple { var: flag, coefficient: big } = all[2];
            if terms.next().is_some() || condition != Lit::TRUE || !model.variables.is_free_boolean(flag) {
                return None;
            }
            condition = if big > 0 { Lit::of(flag) } else { !Lit::of(flag) };
            (x, y, limit) = (all[0], all[1], limit - i128::from(big.max(0)));
        }
        let (first, next) = if x.coefficient > 0 { (x, y) } else { (y, x) };
        let is_difference = (first.coefficient, next.coefficient) == (1, -1) && first.var != next.var;
        let first = interval(&model.variables, first.var, -limit).filter(|_| is_difference)?;
        Some((condition, Precedence { first, next: next.var }))
    })
}

/// The pairs of tasks, by their numbers, of which the second follows the first through precedences.
fn chains(model: &Model, tasks: &[Interval]) -> Vec<[u32; 2]> {
    let mut successors = FxHashMap::<IntVar, Vec<Precedence>>::default();
    let certain = precedences(model).filter(|(condition, _)| *condition == Lit::TRUE);
    certain
        .for_each(|(_, precedence)| successors.entry(precedence.first.start).or_default().push(precedence));
    if tasks.len().max(successors.len()) > MAX_LISTED_TASKS {
        return Vec::new();
    }
    let after = |start| successors.get(&start).into_iter().flatten();
    let mut pairs = Vec::new();
    for (task, number) in tasks.iter().zip(0..) {
        let mut later = FxHashSet::default();
        let mut open: Vec<_> = after(task.start).filter(|it| it.first.length >= task.length).collect();
        while let Some(&Precedence { next, .. }) = open.pop() {
            if later.insert(next) {
                open.extend(after(next));
            }
        }
        let others =
            tasks.iter().zip(0..).filter(|(other, _)| *other != task && later.contains(&other.start));
        pairs.extend(others.map(|(_, other)| [number, other]));
    }
    pairs
}
