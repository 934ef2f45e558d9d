//! The position of the maximum.

use crate::kernel::{
    Atom, Conflict, Event, INFINITY, IntVar, Lazy, Mode, Past, Priority, Propagation, Propagator, Status,
    Store, Subscriptions,
};
use crate::propagator::throttle::{Rescanning, base_variables};
use crate::view::IntView;

/// `winner` is the first position, from 0, of the greatest of `xs`. Domain consistent.
pub(crate) struct ArgMax<X, I> {
    xs: Box<[X]>,
    winner: I,
}

/// By how much the value at position `i` must exceed that at `j` to beat it.
#[inline]
fn margin(i: usize, j: usize) -> i64 {
    (i > j).into()
}

/// The first of the positions with the greatest bound, and that bound.
#[inline]
fn best(bounds: impl Iterator<Item = (usize, i64)>) -> (usize, i64) {
    bounds.reduce(|best, next| if next.1 > best.1 { next } else { best }).expect("a position")
}

impl<X: IntView, I: IntView> ArgMax<X, I> {
    pub(crate) fn new(xs: &[X], winner: I) -> Self {
        Self { xs: xs.into(), winner }
    }

    /// The winner has to beat the variable with the greatest lower bound. This removes the positions
    /// that cannot, and raises the winner once it is known.
    fn bound_winner_below<M: Mode>(&self, s: &mut Store<M>) -> Result<(), Conflict> {
        let Self { ref xs, winner } = *self;
        let (highest_min, min) = best(xs.iter().map(|x| x.min(s)).enumerate());
        if min == -INFINITY {
            return Ok(());
        }
        let mut from = 0;
        while from <= winner.max(s) {
            let i = winner.next(s, from) as usize;
            from = i as i64 + 1;
            let max = xs[i].max(s);
            if max < min + margin(i, highest_min) {
                winner.remove(s, i as i64, || {
                    [xs[i].le(max), xs[highest_min].ge(max + margin(highest_min, i))]
                })?;
            }
        }
        if let Some(i) = winner.value(s) {
            let why = || [winner.eq(i), xs[highest_min].ge(min)];
            xs[i as usize].set_min(s, min + margin(i as usize, highest_min), why)?;
        }
        Ok(())
    }

    /// No variable can beat the greatest upper bound among the possible winners.
    fn bound_all_above<M: Mode>(&self, s: &mut Store<M>) -> Result<(), Conflict> {
        let (highest_max, max) =
            best(self.winner.values(s).map(|i| (i as usize, self.xs[i as usize].max(s))));
        if max < INFINITY {
            for (j, x) in self.xs.iter().enumerate() {
                x.set_max(s, max - margin(highest_max, j), Lazy(j as u32))?;
            }
        }
        Ok(())
    }
}

impl<X: IntView, I: IntView> Rescanning for ArgMax<X, I> {
    fn ticks(&self) -> u64 {
        4 * self.xs.len() as u64
    }

    fn inputs(&self) -> Option<Vec<IntVar>> {
        Some(base_variables(self.xs.iter().copied()))
    }
}

impl<X: IntView, I: IntView> Propagator for ArgMax<X, I> {
    const PRIORITY: Priority = Priority::Linear;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.xs.iter().for_each(|x| x.subscribe(s, Event::Bounds));
        self.winner.subscribe(s, Event::Domain);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        self.winner.set_min(s, 0, || [])?;
        self.winner.set_max(s, self.xs.len() as i64 - 1, || [])?;
        self.bound_winner_below(s)?;
        self.bound_all_above(s)?;
        let has_won = self.winner.value(s).map(|i| i as usize).is_some_and(|i| {
            let min = self.xs[i].min(s);
            self.xs.iter().enumerate().all(|(j, x)| i == j || x.max(s) + margin(i, j) <= min)
        });
        Ok(if has_won { Status::Subsumed } else { Status::Fixpoint })
    }

    fn explain(&mut self, past: &Past, loser: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let (Self { xs, winner }, loser) = (&*self, loser as usize);
        let max = xs[loser].needed_max(needed.expect("only upper bounds are lazy"));
        let (first, last) = (winner.min(past), winner.max(past));
        out.extend([winner.ge(first), winner.le(last)]);
        out.extend((first..=last).map(|i| match winner.contains(past, i) {
            true => xs[i as usize].le(max + margin(i as usize, loser)),
            false => winner.ne(i),
        }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::propagator::Throttled;
    use crate::propagator::harness::{Consistency, Spec, check};
    use crate::view::{BoolAsInt, Minus, Not};

    fn is_first(position: i64, values: &[i64], extreme: Option<&i64>) -> bool {
        values.iter().position(|v| Some(v) == extreme).map(|i| i as i64) == Some(position)
    }

    #[test]
    fn maximum_and_minimum() {
        let spec = |holds: fn(&[i64], &[bool]) -> bool| {
            Spec::new(holds).ints(1, -1..=4).ints(4, -1..=2).consistency(Consistency::Domain)
        };
        check!(spec(|v, _| is_first(v[0], &v[1..], v[1..].iter().max())), |e, x, _| e
            .add(ArgMax::new(&x[1..], x[0])));
        check!(spec(|v, _| is_first(v[0], &v[1..], v[1..].iter().min())), |e, x, _| e
            .add(ArgMax::new(&x[1..].iter().map(|&x| Minus(x)).collect::<Vec<_>>(), x[0])));
    }

    #[test]
    fn throttled() {
        let spec =
            Spec::new(|v, _| is_first(v[0], &v[1..], v[1..].iter().max())).ints(1, -1..=4).ints(4, -1..=2);
        check!(spec.order_dependent(), |e, x, _| e.add(Throttled::dormant(ArgMax::new(&x[1..], x[0]))));
    }

    #[test]
    fn first_false_boolean() {
        let spec = Spec::new(|v, b| v[0] == b.iter().position(|&b| !b).unwrap_or(0) as i64)
            .ints(1, 0..=4)
            .bools(5)
            .consistency(Consistency::Domain);
        check!(spec, |e, x, b| e
            .add(ArgMax::new(&b.iter().map(|&b| BoolAsInt(Not(b))).collect::<Vec<_>>(), x[0])));
    }
}
