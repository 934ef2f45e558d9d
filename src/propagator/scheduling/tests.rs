use std::ops::RangeInclusive;

use super::*;
use crate::kernel::{
    Engine, Event, IntVar, Lit, Mode, Plain, Priority, Propagation, Propagator, Status, Store, Subscriptions,
};
use crate::propagator::harness::{Spec, check};
use crate::propagator::{Implies, Reifiable};
use crate::view::{BoolView, Constant, IntView};

/// Start, duration and demand of each task that is present.
type Placed = Vec<(i64, i64, i64)>;

fn fits(tasks: &Placed, capacity: i64) -> bool {
    let load = |time| tasks.iter().filter(|t| t.0 <= time && time < t.0 + t.1).map(|t| t.2).sum::<i64>();
    tasks.iter().all(|task| load(task.0) <= capacity)
}

fn are_apart(tasks: &Placed, zero: Zero) -> bool {
    let counted: Vec<_> = tasks.iter().filter(|task| zero == Zero::Counts || task.1 > 0).collect();
    counted.iter().enumerate().all(|(i, a)| counted[..i].iter().all(|b| a.0 + a.1 <= b.0 || b.0 + b.1 <= a.0))
}

/// The first tasks are optional, one for each Boolean.
fn place(tasks: impl Iterator<Item = (i64, i64, i64)>, present: &[bool]) -> Placed {
    tasks.enumerate().filter(|&(i, _)| present.get(i) != Some(&false)).map(|(_, task)| task).collect()
}

fn tasks<X: IntView, A: IntView>(
    e: &mut Engine<Plain>,
    starts: &[X],
    size: impl Fn(usize) -> (A, A),
    present: &[impl BoolView],
) -> Vec<Task<X, A>> {
    let task = |(i, &start)| {
        let (duration, demand) = size(i);
        Task {
            start,
            duration,
            demand,
            present: present.get(i).map_or(Lit::TRUE, |b| e.store.literal(b.atom())),
        }
    };
    starts.iter().enumerate().map(task).collect()
}

const SIZES: [(i64, i64); 5] = [(3, 2), (1, 2), (2, 1), (4, 1), (2, 2)];

fn rigid(i: usize) -> (Constant, Constant) {
    (Constant(SIZES[i].0), Constant(SIZES[i].1))
}

fn rigid_spec(starts: RangeInclusive<i64>, holds: fn(&Placed) -> bool) -> Spec {
    Spec::new(move |v, b| holds(&place(v.iter().zip(SIZES).map(|(&s, (d, r))| (s, d, r)), b))).ints(5, starts)
}

/// Three starts, three durations, three demands and the capacity.
fn elastic_spec() -> Spec {
    let spec = Spec::new(|v, b| fits(&place((0..3).map(|i| (v[i], v[3 + i], v[6 + i])), b), v[9]));
    spec.ints(3, -1..=2).ints(3, 0..=3).ints(3, 0..=3).ints(1, 0..=4).bools(1)
}

#[test]
fn timetable_on_rigid_tasks() {
    for optional in [0, 2] {
        check!(rigid_spec(-3..=3, |t| fits(t, 3)).bools(optional).rounds(20), |e, x, b| {
            let tasks = tasks(e, x, rigid, b);
            e.add(Timetable::new(&tasks, Constant(3)))
        });
    }
}

#[test]
fn timetable_on_elastic_tasks() {
    check!(elastic_spec(), |e, x, b| {
        let tasks = tasks(e, &x[..3], |i| (x[3 + i], x[6 + i]), b);
        e.add(Timetable::new(&tasks, x[9]))
    });
}

#[test]
fn timetable_crosses_long_segments() {
    let lengths = [12, 1, 2];
    let spec = Spec::new(move |v, b| fits(&place((0..3).map(|i| (v[i], lengths[i], 1)), b), 1));
    check!(spec.ints(1, 0..=4).ints(2, 0..=18).bools(2), |e, x, b| {
        let tasks = tasks(e, x, |i| (Constant(lengths[i]), Constant(1)), b);
        e.add(Timetable::new(&tasks, Constant(1)))
    });
}

#[test]
fn energy_on_rigid_tasks() {
    check!(rigid_spec(-3..=3, |t| fits(t, 3)).order_dependent(), |e, x, b| {
        let tasks = tasks(e, x, rigid, b);
        e.add(Timetable::new(&tasks, Constant(3)));
        e.add(TimetableEdgeFinding::new(&tasks, Constant(3)))
    });
}

#[test]
fn energy_on_elastic_tasks() {
    let spec = Spec::new(|v, b| fits(&place((0..4).map(|i| (v[i], v[4 + i % 2], v[6 + i / 2])), b), v[8]));
    check!(
        spec.ints(4, 0..=4).ints(2, 1..=3).ints(2, 1..=2).ints(1, 2..=3).bools(1).order_dependent(),
        |e, x, b| {
            let tasks = tasks(e, &x[..4], |i| (x[4 + i % 2], x[6 + i / 2]), b);
            e.add(Timetable::new(&tasks, x[8]));
            e.add(TimetableEdgeFinding::new(&tasks, x[8]))
        }
    );
}

#[test]
fn disjunctive_on_rigid_tasks() {
    for optional in [0, 2] {
        let spec = rigid_spec(-6..=6, |t| are_apart(t, Zero::Counts)).bools(optional);
        check!(spec.rounds(30).order_dependent(), |e, x, b| {
            let tasks = tasks(e, x, rigid, b);
            e.add(Disjunctive::new(&tasks, Zero::Counts))
        });
    }
}

#[test]
fn disjunctive_on_elastic_tasks() {
    for zero in [Zero::Counts, Zero::Vanishes] {
        let spec = Spec::new(move |v, b| are_apart(&place((0..4).map(|i| (v[i], v[4 + i], 1)), b), zero));
        let spec = spec.ints(4, -2..=4).ints(4, 0..=3).ints(1, 1..=1).bools(1);
        check!(spec.rounds(25).order_dependent(), |e, x, b| {
            let tasks = tasks(e, &x[..4], |i| (x[4 + i], x[8]), b);
            e.add(Disjunctive::new(&tasks, zero))
        });
    }
}

/// The bounds of the starts after propagation, of tasks given by release, deadline, duration and demand.
fn starts_after(
    given: &[(i64, i64, i64, i64)],
    post: impl Fn(&mut Engine<Plain>, &[Task<IntVar, Constant>]),
) -> Option<Vec<(i64, i64)>> {
    let mut e = Engine::<Plain>::default();
    let starts: Vec<_> = given.iter().map(|t| e.store.new_int(t.0, t.1 - t.2)).collect();
    let tasks = tasks(&mut e, &starts, |i| (Constant(given[i].2), Constant(given[i].3)), &[Lit::TRUE]);
    post(&mut e, &tasks);
    e.propagate().ok()?;
    Some(starts.iter().map(|x| (x.min(&e.store), x.max(&e.store))).collect())
}

#[test]
fn timetable_pushes_both_ways_over_a_huge_horizon() {
    const T: i64 = 1 << 50;
    let post = |e: &mut Engine<Plain>, tasks: &[_]| e.add(Timetable::new(tasks, Constant(3)));
    let starts = starts_after(&[(0, T, T, 2), (2 * T, 3 * T, T, 2), (0, 3 * T, 1, 2)], post);
    assert_eq!(starts.unwrap()[2], (T, 2 * T - 1));
    assert_eq!(starts_after(&[(0, T, 1, 4)], post), None);
}

#[test]
fn timetable_prunes_sizes_presence_and_capacity() {
    let mut e = Engine::<Plain>::default();
    let present = e.store.new_bool();
    let mut int = |(min, max)| e.store.new_int(min, max);
    let capacity = int((0, 4));
    let given = [
        [(4, 4), (4, 4), (3, 3)],
        [(0, 1), (1, 9), (2, 2)],
        [(5, 5), (1, 1), (0, 4)],
        [(3, 6), (2, 2), (2, 2)],
    ];
    let mut tasks = given.map(|task| task.map(&mut int)).map(|[start, duration, demand]| Task {
        start,
        duration,
        demand,
        present: Lit::TRUE,
    });
    tasks[3].present = present;
    e.add(Timetable::new(&tasks, capacity));
    e.propagate().unwrap();
    let s = &e.store;
    assert_eq!((capacity.min(s), tasks[1].duration.max(s), tasks[2].demand.max(s)), (3, 4, 1));
    assert!(present.is_false(s));
}

#[test]
fn energy_prunes_without_compulsory_parts() {
    let post = |e: &mut Engine<Plain>, tasks: &[_]| e.add(TimetableEdgeFinding::new(tasks, Constant(2)));
    assert_eq!(starts_after(&[(0, 4, 2, 1); 5], post), None);
    let starts =
        starts_after(&[(0, 4, 2, 2), (0, 4, 2, 1), (0, 20, 5, 1), (16, 20, 2, 2), (16, 20, 2, 1)], post);
    assert_eq!(starts.unwrap()[2], (2, 13));
}

#[test]
fn each_unary_rule_prunes() {
    let after = |given: &[_]| starts_after(given, |e, tasks| e.add(Disjunctive::new(tasks, Zero::Counts)));
    assert_eq!(after(&[(0, 8, 3, 1); 3]), None, "overload");
    assert_eq!(after(&[(0, 25, 11, 1), (1, 27, 10, 1), (14, 35, 5, 1)]).unwrap()[2].0, 21, "precedences");
    assert_eq!(after(&[(0, 8, 2, 1), (0, 8, 2, 1), (0, 8, 2, 1), (0, 30, 3, 1)]).unwrap()[3].0, 6, "edges");
    assert_eq!(after(&[(0, 25, 11, 1), (1, 27, 10, 1), (4, 20, 2, 1)]).unwrap()[2].1, 15, "not last");
}

#[test]
fn disjunctive_with_booleans_for_some_orders() {
    const ORDERS: [(usize, usize); 4] = [(0, 3), (1, 3), (2, 3), (2, 1)];
    // Nothing else enforces the orders here, so the first Booleans are tied to them.
    let spec = Spec::new(|v, b| {
        let tasks = place((0..4).map(|i| (v[i], SIZES[i].0, 1)), &b[ORDERS.len()..]);
        let is_kept = |(&(first, second), &holds): (&(usize, usize), &bool)| {
            !holds || v[first] + SIZES[first].0 <= v[second]
        };
        are_apart(&tasks, Zero::Counts) && ORDERS.iter().zip(b).all(is_kept)
    });
    check!(spec.ints(4, -3..=6).bools(ORDERS.len() + 1).rounds(30).order_dependent(), |e, x, b| {
        let tasks = tasks(e, x, rigid, &b[ORDERS.len()..]);
        let literals: Vec<_> = b.iter().map(|b| e.store.literal(b.atom())).collect();
        for (&(first, second), &holds) in ORDERS.iter().zip(&literals) {
            e.add(Implies::new(holds, Before(x[first], SIZES[first].0, x[second])));
        }
        let literal = |first, second| {
            ORDERS.iter().position(|&it| it == (first, second)).map_or(Lit::FALSE, |i| literals[i])
        };
        e.add(Disjunctive::new(&tasks, Zero::Counts).with_orders(Some(Orders::new(tasks.len(), literal))))
    });
}

/// `first + length ≤ second`, checked only once both are fixed, so that all pruning is left to the rule under test.
struct Before<X>(X, i64, X);

impl<X: IntView> Propagator for Before<X> {
    const PRIORITY: Priority = Priority::Slowest;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        [self.0, self.2].iter().for_each(|x| x.subscribe(s, Event::Fixed));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        self.check(s)
    }
}

impl<X: IntView> Reifiable for Before<X> {
    fn check<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        match (self.0.value(s), self.2.value(s)) {
            (Some(first), Some(second)) if first + self.1 > second => {
                Err(s.fail(|| [self.0.eq(first), self.2.eq(second)]))
            }
            _ => Ok(Status::Fixpoint),
        }
    }
}

#[test]
fn a_task_is_pushed_by_the_total_length_of_those_before_it() {
    let mut engine = Engine::<Plain>::default();
    let starts = [(); 4].map(|()| engine.store.new_int(0, 100));
    let tasks = tasks(&mut engine, &starts, rigid, &[] as &[Lit]);
    let orders = Orders::new(4, |_, second| if second == 3 { Lit::TRUE } else { Lit::FALSE });
    engine.add(Disjunctive::new(&tasks, Zero::Counts).with_orders(Some(orders)));
    assert!(engine.propagate().is_ok());
    assert_eq!(starts[3].min(&engine.store), 3 + 1 + 2);
}
