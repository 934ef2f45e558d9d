//! The scheduling family: which rules a resource gets.

use super::pairwise::{both, both_orders, bound_load_at_starts, order_pairs, total};
use super::rounding::Rounding;
use super::{Builder, Int, Lowered};
use crate::kernel::Lit;
use crate::propagator::scheduling::{
    Disjunctive, MAX_MAGNITUDE, Orders, Timetable, TimetableEdgeFinding, Zero,
};
use crate::view::{BoolView, Constant, IntView};

pub(super) type Task<X = Int, A = Int> = crate::propagator::scheduling::Task<X, A>;

/// With learning, up to so many tasks that cannot overlap get a Boolean for each pair's order.
const MAX_ORDERED_TASKS: usize = 64;
/// Beyond so many tasks, even one quadratic run of edge finding takes too long.
const MAX_ENERGETIC_TASKS: usize = 2000;

/// Durations and demands are not negative.
pub(super) fn cumulative(b: &mut Builder, tasks: &[Task], capacity: Int) -> Lowered {
    if !tasks.is_empty() {
        b.require(capacity.ge(0))?;
    }
    if b.certifies && !tasks.is_empty() {
        return post(b, Rule::Timetable, tasks, capacity);
    }
    let tasks = simplified(b, tasks, Zero::Vanishes)?;
    let s = b.store();
    let total_demand = total(tasks.iter().map(|task| task.demand.max(s)));
    if total_demand <= capacity.min(s).into() && tasks.iter().all(|task| b.is_bounded(task.demand)) {
        return Ok(());
    }
    let is_large = |task: &&Task| task.demand.min(s).max(1) > capacity.max(s) / 2;
    let large: Vec<_> = tasks.iter().filter(is_large).copied().collect();
    if large.len() == tasks.len() && tasks.iter().all(|task| task.demand.max(s) <= capacity.min(s)) {
        let unit = |task: Task| {
            Ok(Task { demand: Int::constant(1), present: both(b, task.present, task.demand.ge(1))?, ..task })
        };
        let tasks = large.into_iter().map(unit).collect::<Lowered<Vec<_>>>()?;
        return disjunctive(b, &tasks, Zero::Vanishes);
    }
    let Some(horizon) = horizon(b, &tasks) else { return bound_load_at_starts(b, &tasks, capacity) };
    post(b, Rule::Timetable, &tasks, capacity)?;
    if large.len() > 2 {
        post(b, Rule::RedundantDisjunctive, &large, Int::constant(1))?;
    }
    let energy_fits = horizon * total_demand <= MAX_MAGNITUDE.into();
    if large.len() < tasks.len() && tasks.len() <= MAX_ENERGETIC_TASKS && energy_fits {
        post(b, Rule::Energy, &tasks, capacity)?;
        bound_rounded_energy(b, &tasks, capacity, horizon)?;
    }
    Ok(())
}

/// Reasons about the energy once more, with the demands rounded so as to count the room that no task can use.
fn bound_rounded_energy(b: &mut Builder, tasks: &[Task], capacity: Int, horizon: i128) -> Lowered {
    let s = b.store();
    let sizes: Vec<_> = tasks.iter().map(|task| (task.duration.min(s), task.demand.min(s))).collect();
    let Some(rounding) = Rounding::best(&sizes, capacity.max(s)) else { return Ok(()) };
    let rounded = |task: &Task| Task { demand: Int::constant(rounding.of(task.demand.min(s))), ..*task };
    let tasks: Vec<_> = tasks.iter().map(rounded).filter(|task| task.demand.min(s) > 0).collect();
    if horizon * total(tasks.iter().map(|task| task.demand.max(s))) > MAX_MAGNITUDE.into() {
        return Ok(());
    }
    post(b, Rule::Energy, &tasks, Int::constant(rounding.of(capacity.max(s))))
}

/// Each demand is 1.
pub(super) fn disjunctive(b: &mut Builder, tasks: &[Task], zero: Zero) -> Lowered {
    let (tasks, capacity) = (simplified(b, tasks, zero)?, Int::constant(1));
    let s = b.store();
    let is_certain = tasks.iter().all(|task| task.present == Lit::TRUE);
    let has_points = zero == Zero::Counts && tasks.iter().any(|task| task.duration.min(s) == 0);
    if tasks.len() <= 2 || horizon(b, &tasks).is_none() {
        return order_pairs(b, &tasks, zero);
    } else if b.learning && is_certain && tasks.len() <= MAX_ORDERED_TASKS {
        order_pairs(b, &tasks, zero)?;
    } else if has_points {
        return post(b, Rule::StrictDisjunctive, &tasks, capacity);
    } else {
        post(b, Rule::Timetable, &tasks, capacity)?;
    }
    post(b, Rule::RedundantDisjunctive, &tasks, capacity)
}

/// For tasks of demand 1 that other constraints keep apart already.
pub(super) fn redundant_disjunctive(b: &mut Builder, tasks: &[Task]) -> Lowered {
    if horizon(b, tasks).is_none() {
        return Ok(());
    }
    post(b, Rule::RedundantDisjunctive, tasks, Int::constant(1))
}

/// Drops the tasks that never count. A size that is either zero or one other value is a constant
/// and a condition of presence.
fn simplified(b: &mut Builder, tasks: &[Task], zero: Zero) -> Lowered<Vec<Task>> {
    let mut kept = Vec::with_capacity(tasks.len());
    for &(mut task) in tasks {
        let sizes = [Some(&mut task.demand), (zero == Zero::Vanishes).then_some(&mut task.duration)];
        for size in sizes.into_iter().flatten() {
            if size.min(b.store()) == 0 && size.size(b.store()) <= 2 {
                task.present = both(b, task.present, size.ge(1))?;
                *size = Int::constant(size.max(b.store()));
            }
        }
        if task.present.is_true(b.store()) {
            task.present = Lit::TRUE;
        }
        kept.extend((!task.present.is_false(b.store())).then_some(task));
    }
    Ok(kept)
}

/// A bound on the length of time that the tasks span, if their numbers suit the propagators.
fn horizon(b: &Builder, tasks: &[Task]) -> Option<i128> {
    let s = b.store();
    let first = tasks.iter().map(|task| task.start.min(s)).min()?;
    let last = tasks.iter().map(|task| task.start.max(s)).max()?;
    let durations = total(tasks.iter().map(|task| task.duration.max(s)));
    let demands = total(tasks.iter().map(|task| task.demand.max(s)));
    let fits =
        [first.into(), last.into(), durations, demands].iter().all(|v| v.abs() <= MAX_MAGNITUDE.into());
    fits.then(|| i128::from(last - first) + durations)
}

#[derive(Clone, Copy)]
enum Rule {
    Timetable,
    Energy,
    StrictDisjunctive,
    RedundantDisjunctive,
}

/// Posts a rule over plain starts and constant sizes if the tasks have those, else over general views.
fn post(b: &mut Builder, rule: Rule, tasks: &[Task], capacity: Int) -> Lowered {
    let orders = matches!(rule, Rule::RedundantDisjunctive).then(|| orders(b, tasks)).flatten();
    let constant = |x: Int| x.value(b.store()).map(Constant);
    let sizes = tasks.iter().map(|task| constant(task.duration).zip(constant(task.demand)));
    if let Some(sizes) = sizes.collect::<Option<Vec<_>>>()
        && let Some(starts) = b.variables(&tasks.iter().map(|task| task.start).collect::<Vec<_>>())
    {
        let rigid = |i: usize| Task {
            start: starts[i],
            duration: sizes[i].0,
            demand: sizes[i].1,
            present: tasks[i].present,
        };
        return post_over(b, rule, &(0..tasks.len()).map(rigid).collect::<Vec<_>>(), capacity, orders);
    }
    post_over(b, rule, tasks, capacity, orders)
}

/// The Booleans that there are for the order of the tasks, unless there is none.
fn orders(b: &Builder, tasks: &[Task]) -> Option<Orders> {
    let literal = |i: usize, j: usize| b.orders.get(&both_orders(&tasks[i], &tasks[j])).map(|it| it[0]);
    let has_some = || (0..tasks.len()).any(|i| (0..tasks.len()).any(|j| literal(i, j).is_some()));
    (tasks.len() <= MAX_ORDERED_TASKS && has_some())
        .then(|| Orders::new(tasks.len(), |i, j| literal(i, j).unwrap_or(Lit::FALSE)))
}

fn post_over<X: IntView, A: IntView>(
    b: &mut Builder,
    rule: Rule,
    tasks: &[Task<X, A>],
    capacity: Int,
    orders: Option<Orders>,
) -> Lowered {
    match rule {
        Rule::Timetable => b.add(Timetable::new(tasks, capacity)),
        Rule::Energy => b.add(TimetableEdgeFinding::new(tasks, capacity)),
        Rule::StrictDisjunctive => b.add(Disjunctive::new(tasks, Zero::Counts)),
        Rule::RedundantDisjunctive => {
            b.add(Disjunctive::new(tasks, Zero::Vanishes).redundant().with_orders(orders))
        }
    }
}
