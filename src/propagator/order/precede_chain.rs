//! The sequential precedence chain, after Gange and Stuckey, *Sequential Precede Chain for Value
//! Symmetry Elimination*, CP 2018.
//!
//! The *peak* of a prefix is its greatest value, or 0. It rises by at most 1 a position. A forward
//! pass finds how high each peak can be, and a backward pass how high it has to be.

use crate::kernel::{
    Atom, Conflict, Event, IntVar, Lazy, Mode, Past, Priority, Propagation, Propagator, Status, Store,
    Subscriptions, Trailed,
};
use crate::propagator::throttle::{Rescanning, base_variables};
use crate::view::IntView;

/// Every occurrence of a value `v > 1` has an occurrence of `v - 1` to its left. Domain consistent.
pub(crate) struct PrecedeChain<X> {
    xs: Box<[X]>,
    /// No variable has a greater value.
    top: i64,
    /// The length of a prefix whose peak is known, and that peak.
    settled: Trailed<usize>,
    settled_peak: Trailed<i64>,
    /// The positions after the settled prefix at which the highest possible peak rises.
    rises: Vec<usize>,
}

impl<X: IntView> PrecedeChain<X> {
    pub(crate) fn new(xs: &[X]) -> Self {
        let (settled, settled_peak) = Default::default();
        Self { xs: xs.into(), top: 0, settled, settled_peak, rises: Vec::new() }
    }

    /// The forward pass. It limits each variable to one above the highest peak before it, and records
    /// the rises.
    fn cap<M: Mode>(&mut self, s: &mut Store<M>, start: usize, mut peak: i64) -> Result<(), Conflict> {
        self.rises.clear();
        for (index, x) in self.xs.iter().enumerate().skip(start) {
            if peak >= self.top {
                break;
            }
            x.set_max(s, peak + 1, Lazy(2 * index as u32))?;
            if x.max(s) > peak {
                peak += 1;
                self.rises.push(index);
            }
        }
        Ok(())
    }

    /// The backward pass. It raises each variable that is both the first and the last one that can take
    /// a value that must occur.
    fn force<M: Mode>(&self, s: &mut Store<M>, start: usize, settled_peak: i64) -> Result<(), Conflict> {
        // The peak of the prefix that ends at `index` is at least this.
        let mut needed = settled_peak;
        for (index, x) in self.xs.iter().enumerate().skip(start).rev() {
            needed = needed.max(x.min(s));
            if needed == settled_peak {
                continue;
            }
            let first_chance = self.rises.get((needed - settled_peak - 1) as usize);
            let can_occur_earlier = first_chance.is_some_and(|&first| first < index);
            if !can_occur_earlier {
                x.set_min(s, needed, Lazy(2 * index as u32 + 1))?;
            }
            needed -= i64::from(x.contains(s, needed));
        }
        Ok(())
    }

    /// Repeats the backward pass down to `index`. Pushes why the prefix that ends there has the returned peak.
    fn explain_peak(&self, past: &Past, index: usize, out: &mut Vec<Atom>) -> i64 {
        let (start, mut needed) = (out.len(), 0);
        for x in self.xs[index + 1..].iter().rev() {
            if x.min(past) > needed {
                needed = x.min(past);
                out.truncate(start);
                out.push(x.ge(needed));
            }
            if needed > 0 && x.contains(past, needed) {
                needed -= 1;
            } else if needed > 0 {
                out.push(x.ne(needed));
            }
        }
        needed
    }
}

impl<X: IntView> Rescanning for PrecedeChain<X> {
    fn ticks(&self) -> u64 {
        self.xs.len() as u64
    }

    fn inputs(&self) -> Option<Vec<IntVar>> {
        Some(base_variables(self.xs.iter().copied()))
    }
}

impl<X: IntView> Propagator for PrecedeChain<X> {
    const PRIORITY: Priority = Priority::Linear;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.settled = Trailed::new(s, 0);
        self.settled_peak = Trailed::new(s, 0);
        self.top = self.xs.iter().map(|x| x.max(&**s)).max().unwrap_or(0);
        self.xs.iter().for_each(|x| x.subscribe(s, Event::Domain));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let (mut start, mut peak) = (self.settled.get(s), self.settled_peak.get(s));
        while let Some(x) = self.xs.get(start) {
            if x.value(s) == Some(peak + 1) {
                peak += 1;
            } else if x.max(s) > peak {
                break;
            }
            start += 1;
        }
        if start == self.xs.len() || peak + 1 >= self.top {
            return Ok(Status::Subsumed);
        }
        self.settled.set(s, start);
        self.settled_peak.set(s, peak);
        self.cap(s, start, peak)?;
        self.force(s, start, peak)?;
        Ok(Status::Fixpoint)
    }

    /// The payload is twice a position, for its maximum, or one more, for its minimum. Either way, no earlier
    /// variable reaches that bound.
    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let index = payload as usize / 2;
        let bound = if payload.is_multiple_of(2) {
            self.xs[index].needed_max(needed.expect("only changes are lazy"))
        } else {
            self.explain_peak(past, index, out)
        };
        out.extend(self.xs[..index].iter().map(|x| x.le(bound - 1)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::propagator::Throttled;
    use crate::propagator::harness::{Consistency, Spec, check};

    #[test]
    fn chain() {
        let spec = Spec::new(|v, _| (0..v.len()).all(|i| v[i] <= 1 || v[..i].contains(&(v[i] - 1))))
            .ints(2, -1..=2)
            .ints(2, 0..=3)
            .ints(3, 1..=4)
            .consistency(Consistency::Domain)
            .rounds(80);
        check!(spec, |e, x, _| e.add(PrecedeChain::new(x)));
        let spec = spec.consistency(Consistency::Checking).order_dependent().rounds(20);
        check!(spec, |e, x, _| e.add(Throttled::dormant(PrecedeChain::new(x))));
    }
}
