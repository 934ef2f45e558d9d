//! Decompositions of scheduling and packing into Booleans about pairs. They give learning atoms for
//! the order of two tasks, and they serve numbers that are too large for the propagators.

use super::linear::{sum_at_most, sum_equal};
use super::scheduling::Task;
use super::{Builder, Control, Int, Lowered, Refusal};
use crate::kernel::{Atom, Lit, Read};
use crate::propagator::scheduling::{MAX_MAGNITUDE, Zero};
use crate::view::{BoolView, IntView};

/// The most tasks or rectangles for which a decomposition into pairs may be the last resort.
const MAX_DECOMPOSED: usize = 2000;

fn limit_size(count: usize) -> Lowered {
    if count > MAX_DECOMPOSED {
        return Err(Refusal::Invalid(format!(
            "with more than {MAX_DECOMPOSED} tasks or rectangles, no size may be negative, and positions \
             and total sizes need bounds within ±{MAX_MAGNITUDE}"
        )));
    }
    Ok(())
}

/// Each two of the items, of which there must be few enough for a decomposition.
pub(super) fn pairs<T>(items: &[T]) -> Lowered<impl Iterator<Item = (&T, &T)>> {
    limit_size(items.len())?;
    Ok(items.iter().enumerate().flat_map(|(i, second)| items[..i].iter().map(move |first| (first, second))))
}

/// `start + length ≤ next`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Precedence {
    pub(super) start: Int,
    pub(super) length: Int,
    pub(super) next: Int,
}

/// One of the precedences holds, or one of the excuses does. Returns for each precedence a literal that makes it hold.
pub(super) fn one_of(b: &mut Builder, precedences: &[Precedence], excuses: &[Atom]) -> Lowered<Vec<Lit>> {
    let s = b.store();
    let terms = |i: usize| [precedences[i].start, precedences[i].length, -precedences[i].next];
    // The least value of a sum is above the limit, and rests on no infinite bound.
    let exceeds = |xs: [Int; 3], limit: i128| {
        xs.iter().all(|&x| b.is_bounded(x)) && total(xs.iter().map(|x| x.min(s))) > limit
    };
    let holds = |i: usize| exceeds(terms(i).map(|x| -x), -1);
    let mut guards: Vec<_> =
        (0..precedences.len()).map(|i| if holds(i) { Lit::TRUE } else { Lit::FALSE }).collect();
    if guards.contains(&Lit::TRUE) || excuses.iter().any(|&atom| s.entails(atom)) {
        return Ok(guards);
    }
    let open: Vec<_> = (0..precedences.len()).filter(|&i| !exceeds(terms(i), 0)).collect();
    let excuses: Vec<_> = excuses.iter().copied().filter(|&atom| !s.entails(!atom)).collect();
    match (&open[..], excuses.len()) {
        (&[only], 0) => guards[only] = Lit::TRUE,
        (&[first, second], 0) => {
            let order = b.new_bool();
            (guards[first], guards[second]) = (order, !order);
        }
        _ => {
            open.iter().for_each(|&i| guards[i] = b.new_bool());
            b.any_of(guards.iter().map(|guard| guard.atom()).chain(excuses))?;
        }
    }
    for i in open {
        sum_at_most(b, terms(i).map(|x| (1, x)), 0, Control::implied_by(guards[i]))?;
    }
    Ok(guards)
}

/// That `p` is before `q`, and the reverse.
pub(super) fn both_orders(p: &Task, q: &Task) -> [Precedence; 2] {
    [(p, q), (q, p)].map(|(task, next)| Precedence {
        start: task.start,
        length: task.duration,
        next: next.start,
    })
}

/// No two of the tasks overlap. Two that have met on another resource keep the Booleans that they got there.
pub(super) fn order_pairs(b: &mut Builder, tasks: &[Task], zero: Zero) -> Lowered {
    let least_length = zero.least_size();
    let excuses = |task: &Task| [(!task.present).atom(), task.duration.le(least_length - 1)];
    pairs(tasks)?.try_for_each(|(p, q)| {
        let ([ahead, behind], excuses) = (both_orders(p, q), [excuses(p), excuses(q)]);
        if let Some(&known) = b.orders.get(&[ahead, behind]) {
            return b.any_of(known.map(Lit::atom).into_iter().chain(excuses.concat()));
        }
        if let [first, second] = one_of(b, &[ahead, behind], excuses.as_flattened())?[..]
            && [first, second] != [Lit::FALSE; 2]
        {
            b.orders.extend([([ahead, behind], [first, second]), ([behind, ahead], [second, first])]);
        }
        Ok(())
    })
}

/// The load is highest when some task starts. This form needs no bounds.
pub(super) fn bound_load_at_starts(b: &mut Builder, tasks: &[Task], capacity: Int) -> Lowered {
    limit_size(tasks.len())?;
    for time in tasks.iter().map(|task| task.start) {
        let mut load = vec![(-1, capacity)];
        for task in tasks {
            let (is_later, is_over) = (b.new_bool(), b.new_bool());
            sum_at_most(b, [(1, time), (-1, task.start)], -1, Control::equivalent_to(is_later))?;
            sum_at_most(
                b,
                [(1, task.start), (1, task.duration), (-1, time)],
                0,
                Control::equivalent_to(is_over),
            )?;
            let has_begun = both(b, task.present, (!is_later).atom())?;
            let runs = both(b, has_begun, (!is_over).atom())?;
            let used = b.new_int(0, task.demand.max(b.store()))?;
            sum_equal(b, [(1, used), (-1, task.demand)], 0, Control::implied_by(runs))?;
            b.any_of([runs.atom(), used.le(0)])?;
            load.push((1, used));
        }
        sum_at_most(b, load, 0, Control::TRUE)?;
    }
    Ok(())
}

/// A literal for `first ∧ second`.
pub(super) fn both(b: &mut Builder, first: Lit, second: Atom) -> Lowered<Lit> {
    let second = b.literal(second);
    Ok(match (first.value(b.store()), second.value(b.store())) {
        (Some(true), _) | (_, Some(false)) => second,
        (_, Some(true)) | (Some(false), _) => first,
        (None, None) => {
            let result = b.new_bool();
            b.clause([result, !first, !second])?;
            b.clause([!result, first])?;
            b.clause([!result, second])?;
            result
        }
    })
}

pub(super) fn total(values: impl Iterator<Item = i64>) -> i128 {
    values.map(i128::from).sum()
}
