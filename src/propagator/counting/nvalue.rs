//! The number of distinct values, bounded from below and from above. Neither half depends on the width
//! of the domains.
//!
//! See Beldiceanu, *Pruning for the Minimum Constraint Family and for the Number of Distinct Values
//! Constraint Family*, CP 2001.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::kernel::{
    Atom, Conflict, Domains, Event, INFINITY, IntVar, Lazy, Mode, Past, Priority, Propagation, Propagator,
    Status, Store, Subscriptions, Trailed,
};
use crate::propagator::throttle::{Rescanning, base_variables, charge_pass};
use crate::view::IntView;

/// A variable with its bounds at the start of the run.
#[derive(Clone, Copy)]
struct Interval<X> {
    x: X,
    min: i64,
    max: i64,
}

/// The reasons of the changes on this branch. Those of one run share the atoms that say that no value is left.
#[derive(Default)]
struct Reasons {
    shared: Vec<Atom>,
    /// For each change, its part of `shared`, and the atoms that are its own.
    changes: Vec<(Range<usize>, [Atom; 3])>,
    /// How many of `changes` are on the current branch.
    len: Trailed<usize>,
    /// The part of `shared` that belongs to this run, once a change has needed it.
    of_run: Option<Range<usize>>,
}

impl Reasons {
    fn start_run(&mut self, s: &Domains) {
        self.changes.truncate(self.len.get(s));
        self.shared.truncate(self.changes.last().map_or(0, |(shared, _)| shared.end));
        self.of_run = None;
    }

    /// The reason of the next change. `shared` is read only for the first of a run.
    fn log<M: Mode>(&mut self, s: &mut Store<M>, shared: impl Iterator<Item = Atom>, own: [Atom; 3]) -> Lazy {
        let payload = self.changes.len() as u32;
        if s.keeps_reasons() {
            let part = self.of_run.get_or_insert_with(|| {
                let start = self.shared.len();
                self.shared.extend(shared);
                start..self.shared.len()
            });
            self.changes.push((part.clone(), own));
            self.len.set(s, self.changes.len());
        }
        Lazy(payload)
    }
}

/// Atoms that put the variables of disjoint intervals in ascending order, so that all differ.
fn separations<X: IntView>(disjoint: &[Interval<X>]) -> impl Iterator<Item = Atom> {
    disjoint.windows(2).flat_map(|pair| [pair[0].x.le(pair[0].max), pair[1].x.ge(pair[0].max + 1)])
}

/// `xs` take at most `count` values. Variables with disjoint intervals need a value each.
pub(crate) struct AtMostValues<X, N> {
    intervals: Box<[Interval<X>]>,
    count: N,
    /// As many disjoint intervals as there can be, in ascending order.
    disjoint: Vec<Interval<X>>,
    reasons: Reasons,
}

impl<X: IntView, N: IntView> AtMostValues<X, N> {
    pub(crate) fn new(xs: &[X], count: N) -> Self {
        Self {
            intervals: xs.iter().map(|&x| Interval { x, min: 0, max: 0 }).collect(),
            count,
            disjoint: vec![],
            reasons: Reasons::default(),
        }
    }

    fn find_disjoint<M: Mode>(&mut self, s: &Store<M>) {
        self.intervals.iter_mut().for_each(|i| (i.min, i.max) = (i.x.min(s), i.x.max(s)));
        self.intervals.sort_unstable_by_key(|interval| (interval.max, -interval.min));
        self.disjoint.clear();
        for &interval in &self.intervals {
            if self.disjoint.last().is_none_or(|last| last.max < interval.min) {
                self.disjoint.push(interval);
            }
        }
    }
}

impl<X: IntView, N: IntView> Rescanning for AtMostValues<X, N> {
    fn ticks(&self) -> u64 {
        16 * self.intervals.len() as u64
    }

    fn inputs(&self) -> Option<Vec<IntVar>> {
        Some(base_variables(self.intervals.iter().map(|interval| interval.x)))
    }
}

impl<X: IntView, N: IntView> Propagator for AtMostValues<X, N> {
    const PRIORITY: Priority = Priority::Linear;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.intervals.iter().for_each(|interval| interval.x.subscribe(s, Event::Bounds));
        self.count.subscribe(s, Event::Max);
        self.reasons.len = Trailed::new(s, 0);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        self.find_disjoint(s);
        let Self { intervals, count, disjoint, reasons } = self;
        let needed = disjoint.len() as i64;
        count.set_min(s, needed, || separations(disjoint))?;
        if count.max(s) > needed {
            return Ok(Status::Fixpoint);
        }
        // The disjoint intervals use up all the values, so every variable equals one of their variables.
        let count_is_reached = || separations(disjoint).chain([count.le(needed)]);
        reasons.start_run(s);
        for &Interval { x, min, max } in &*intervals {
            let first = disjoint.partition_point(|interval| interval.max < min);
            let lowest = disjoint[first];
            if x.min(s) < lowest.min {
                let floor = first.checked_sub(1).map_or(-INFINITY, |below| disjoint[below].max + 1);
                let why =
                    reasons.log(s, count_is_reached(), [x.ge(floor), lowest.x.ge(lowest.min), Atom::TRUE]);
                x.set_min(s, lowest.min, why)?;
            }
            let end = disjoint.partition_point(|interval| interval.min <= max);
            let highest = disjoint[end - 1];
            if x.max(s) > highest.max {
                let [below, next] =
                    disjoint.get(end).map_or([Atom::TRUE; 2], |above| [x.le(max), above.x.ge(max + 1)]);
                let why = reasons.log(s, count_is_reached(), [below, next, highest.x.le(highest.max)]);
                x.set_max(s, highest.max, why)?;
            }
        }
        Ok(Status::NoFixpoint)
    }

    fn explain(&mut self, _: &Past, payload: u32, _: Option<Atom>, out: &mut Vec<Atom>) {
        let (shared, own) = &self.reasons.changes[payload as usize];
        out.extend(self.reasons.shared[shared.clone()].iter().chain(own));
    }
}

/// The payload for the maximum of the count. Any other is a place in [`AtLeastValues::fixed`], whose value was removed.
const COUNT_MAX: u32 = u32::MAX;

/// A variable that has been seen to be fixed.
#[derive(Clone, Copy)]
struct Fixed {
    index: usize,
    value: i64,
    /// The first variable with this value. If that is another, this one is a *repeat*.
    owner: usize,
}

/// `xs` take at least `count` values. Each repeat among the fixed variables lowers the most that they
/// can take by one.
pub(crate) struct AtLeastValues<X, N> {
    /// Each with its minimum at the root, in ascending order of that.
    xs: Box<[(i64, X)]>,
    /// The greatest distance between the bounds of one of them at the root.
    widest: u64,
    count: N,
    /// In the order in which they were seen. Backtracking only resets `fixed_len`, and the next run drops the rest.
    fixed: Vec<Fixed>,
    fixed_len: Trailed<usize>,
    is_fixed: Box<[bool]>,
    /// For each value in `fixed`, its owner.
    owners: FxHashMap<i64, usize>,
    /// The values of so many of `fixed` have been removed from the other variables.
    removed_len: Trailed<usize>,
}

impl<X: IntView, N: IntView> AtLeastValues<X, N> {
    pub(crate) fn new(xs: &[X], count: N) -> Self {
        Self {
            xs: xs.iter().map(|&x| (0, x)).collect(),
            widest: 0,
            count,
            fixed: Vec::new(),
            fixed_len: Trailed::default(),
            is_fixed: vec![false; xs.len()].into(),
            owners: FxHashMap::default(),
            removed_len: Trailed::default(),
        }
    }

    /// Brings `fixed` back to the current branch.
    fn undo(&mut self, len: usize) {
        for Fixed { index, value, owner } in self.fixed.drain(len..) {
            self.is_fixed[index] = false;
            if owner == index {
                self.owners.remove(&value);
            }
        }
    }

    fn read_notes<M: Mode>(&mut self, s: &mut Store<M>) {
        while let Some(index) = s.next_note().map(|note| note as usize) {
            if let Some(value) = self.xs[index].1.value(s)
                && !std::mem::replace(&mut self.is_fixed[index], true)
            {
                self.fixed.push(Fixed { index, value, owner: *self.owners.entry(value).or_insert(index) });
            }
        }
        self.fixed_len.set(s, self.fixed.len());
    }

    /// Removes the value at this place of `fixed` from the open variables that could take it at the root.
    fn remove_value<M: Mode>(&self, s: &mut Store<M>, place: usize) -> Result<(), Conflict> {
        let value = self.fixed[place].value;
        let first = self.xs.partition_point(|&(min, _)| min < value.saturating_sub_unsigned(self.widest));
        let near = first..self.xs.partition_point(|&(min, _)| min <= value);
        charge_pass(s, near.len());
        near.filter(|&index| !self.is_fixed[index])
            .try_for_each(|index| self.xs[index].1.remove(s, value, Lazy(place as u32)))
    }
}

impl<X: IntView, N: IntView> Propagator for AtLeastValues<X, N> {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.fixed_len = Trailed::new(s, 0);
        self.removed_len = Trailed::new(s, 0);
        self.xs.iter_mut().for_each(|(min, x)| *min = x.min(&**s));
        self.xs.sort_by_key(|&(min, _)| min);
        self.widest = self.xs.iter().map(|&(min, x)| x.max(&**s).abs_diff(min)).max().unwrap_or(0);
        self.xs.iter().enumerate().for_each(|(index, (_, x))| x.subscribe_noted(s, Event::Fixed, index));
        self.count.subscribe(s, Event::Min);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        self.undo(self.fixed_len.get(s));
        self.read_notes(s);
        let possible = (self.xs.len() - self.fixed.len() + self.owners.len()) as i64;
        self.count.set_max(s, possible, Lazy(COUNT_MAX))?;
        if self.count.min(s) == possible {
            for place in self.removed_len.get(s)..self.fixed.len() {
                if self.fixed[place].owner == self.fixed[place].index {
                    self.remove_value(s, place)?;
                }
            }
            self.removed_len.set(s, self.fixed.len());
        }
        Ok(Status::NoFixpoint)
    }

    /// Names the first repeats, as many as it takes to bring the count down to its bound.
    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let has_value = |index: usize, value| self.xs[index].1.eq(value);
        let bound = if payload == COUNT_MAX {
            self.count.needed_max(needed.expect("only changes are lazy"))
        } else {
            let (taken, least) = (self.fixed[payload as usize], self.count.min(past));
            out.extend([has_value(taken.index, taken.value), self.count.ge(least)]);
            least
        };
        let repeats = self.fixed.iter().filter(|fixed| fixed.owner != fixed.index);
        for repeat in repeats.take((self.xs.len() as i64).saturating_sub(bound).max(0) as usize) {
            out.extend([repeat.index, repeat.owner].map(|index| has_value(index, repeat.value)));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::kernel::{Engine, Plain};
    use crate::propagator::Throttled;
    use crate::propagator::harness::{Spec, check};

    fn spec(holds: fn(&i64, &i64) -> bool) -> Spec {
        Spec::new(move |v, _| holds(&(BTreeSet::from_iter(&v[1..]).len() as i64), &v[0]))
            .ints(1, 0..=4)
            .ints(4, -2..=3)
    }

    #[test]
    fn at_most() {
        check!(spec(i64::le).order_dependent(), |e, x, _| e.add(AtMostValues::new(&x[1..], x[0])));
        check!(spec(i64::le).order_dependent().rounds(20), |e, x, _| e
            .add(Throttled::dormant(AtMostValues::new(&x[1..], x[0]))));
    }

    #[test]
    fn at_least() {
        check!(spec(i64::ge), |e, x, _| e.add(AtLeastValues::new(&x[1..], x[0])));
    }

    #[test]
    fn with_no_repeat_to_spare_a_value_leaves_all_that_can_take_it() {
        let mut engine = Engine::<Plain>::default();
        let bounds = [(5, 5), (0, 9), (5, 6), (5, 5), (20, 30), (4, 6), (5, 6)];
        let [xs @ .., count] = bounds.map(|(min, max)| engine.store.new_int(min, max));
        engine.add(AtLeastValues::new(&xs, count));
        engine.propagate().unwrap();
        assert_eq!(xs.map(|x| x.size(&engine.store)), [1, 7, 1, 1, 11, 1]);
    }

    #[test]
    fn with_no_value_to_spare_bounds_move_to_the_disjoint_intervals() {
        let mut engine = Engine::<Plain>::default();
        let bounds = [(0, 9), (100, 200), (10, INFINITY), (-INFINITY, 50), (0, 2)];
        let [xs @ .., count] = bounds.map(|(min, max)| engine.store.new_int(min, max));
        engine.add(AtMostValues::new(&xs, count));
        engine.propagate().unwrap();
        let found = xs.map(|x| (x.min(&engine.store), x.max(&engine.store)));
        assert_eq!(found, [(0, 9), (100, 200), (100, 200), (0, 9)]);
    }
}
