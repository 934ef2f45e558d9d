//! Sorting, by bounds on the order statistics.
//!
//! `ys` is `xs` in ascending order if each `ys[k]` is both at least and at most the `k`-th least of
//! `xs`. The propagator is the first half. The second is the same over minus views, with `ys` reversed.

use crate::kernel::{
    Atom, Event, INFINITY, IntVar, Lazy, Mode, Past, Priority, Propagation, Propagator, Status, Store,
    Subscriptions,
};
use crate::propagator::throttle::{Rescanning, base_variables};
use crate::view::IntView;

/// For each `k`, the `k`-th least of `xs` is at most `ys[k]`. Domain consistent.
pub(crate) struct SortedBelow<X> {
    /// Each with its lower bound at the start of the last run, in ascending order of that.
    xs: Box<[(i64, X)]>,
    ys: Box<[X]>,
}

impl<X: IntView> SortedBelow<X> {
    pub(crate) fn new(xs: &[X], ys: &[X]) -> Self {
        assert_eq!(xs.len(), ys.len());
        Self { xs: xs.iter().map(|&x| (0, x)).collect(), ys: ys.into() }
    }
}

impl<X: IntView> Rescanning for SortedBelow<X> {
    fn ticks(&self) -> u64 {
        16 * self.xs.len() as u64
    }

    fn inputs(&self) -> Option<Vec<IntVar>> {
        Some(base_variables(self.xs.iter().map(|&(_, x)| x)))
    }
}

impl<X: IntView> Propagator for SortedBelow<X> {
    const PRIORITY: Priority = Priority::Linear;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.xs.iter().for_each(|(_, x)| x.subscribe(s, Event::Min));
        self.ys.iter().for_each(|y| y.subscribe(s, Event::Max));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        self.xs.iter_mut().for_each(|(min, x)| *min = x.min(s));
        self.xs.sort_unstable_by_key(|&(min, _)| min);
        // The variables before this rank have an upper bound that no later one improves.
        let mut capped = 0;
        for (rank, y) in self.ys.iter().enumerate() {
            let min = self.xs[rank].0;
            y.set_min(s, min, Lazy(2 * rank as u32))?;
            // If all the later variables are too large, none of the others may be.
            let max = y.max(s);
            if max < self.xs.get(rank + 1).map_or(INFINITY, |&(min, _)| min) {
                for (_, x) in &self.xs[capped..=rank] {
                    x.set_max(s, max, Lazy(2 * rank as u32 + 1))?;
                }
                capped = rank + 1;
            }
        }
        Ok(Status::Fixpoint)
    }

    /// The payload is twice a rank, for the minimum of that one of `ys`, or one more, for a maximum that it caused.
    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let rank = payload as usize / 2;
        let y = self.ys[rank];
        let floor = if payload.is_multiple_of(2) {
            y.needed_min(needed.expect("only changes are lazy"))
        } else {
            out.push(y.le(y.max(past)));
            y.max(past) + 1
        };
        // A maximum takes one variable fewer. If there are as many all the same, they contradict that of `y`.
        let large = self.xs.iter().rev().filter(|(_, x)| x.min(past) >= floor);
        out.extend(large.take(self.xs.len() - rank).map(|(_, x)| x.ge(floor)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::propagator::Throttled;
    use crate::propagator::harness::{Consistency, Spec, check};
    use crate::view::Minus;

    fn sorted(values: &[i64]) -> Vec<i64> {
        let mut values = values.to_vec();
        values.sort_unstable();
        values
    }

    #[test]
    fn one_half() {
        let spec = Spec::new(|v, _| sorted(&v[..3]).iter().zip(&v[3..]).all(|(x, y)| x <= y))
            .ints(6, 0..=4)
            .consistency(Consistency::Domain);
        check!(spec, |e, x, _| e.add(SortedBelow::new(&x[..3], &x[3..])));
    }

    #[test]
    fn throttled() {
        let spec = Spec::new(|v, _| sorted(&v[..3]).iter().zip(&v[3..]).all(|(x, y)| x <= y)).ints(6, 0..=3);
        check!(spec.order_dependent(), |e, x, _| e
            .add(Throttled::dormant(SortedBelow::new(&x[..3], &x[3..]))));
    }

    #[test]
    fn both_halves_sort() {
        check!(Spec::new(|v, _| sorted(&v[..3]) == v[3..]).ints(6, 0..=3), |e, x, _| {
            let mirrored: Vec<_> = x.iter().rev().map(|&x| Minus(x)).collect();
            e.add(SortedBelow::new(&x[..3], &x[3..]));
            e.add(SortedBelow::new(&mirrored[3..], &mirrored[..3]));
        });
    }
}
