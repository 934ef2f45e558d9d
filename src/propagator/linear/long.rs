//! `Σ terms ≤ bound` for long sums, with the slack kept up to date by the kernel.

use super::less_equal::{differences, explain};
use crate::kernel::{
    Atom, Cell, Conflict, Difference, Domains, Gauge, Lazy, Mode, Past, Priority, Propagation, Propagator,
    Status, Store, Subscriptions,
};
use crate::propagator::Reifiable;
use crate::view::IntView;

/// The payload that says that the sum has reached its bound. Any other is the index of a term.
const FULL: u32 = u32::MAX;

/// `Σ terms ≤ bound` over affine views, domain consistent. It wakes only when the slack falls below
/// the width of a term, and looks only at terms that were wide enough at the root.
pub(crate) struct LongSumAtMost<X> {
    /// Each with its width at the root, the widest first.
    terms: Box<[(X, i64)]>,
    bound: i64,
    slack: Gauge,
    /// The terms before this index are fixed.
    first_free: Cell,
}

impl<X: IntView> LongSumAtMost<X> {
    pub(crate) fn new(s: &mut Domains, terms: &[X], bound: i64) -> Self {
        let mut terms: Box<[_]> = terms.iter().map(|&x| (x, x.max(s) - x.min(s))).collect();
        terms.sort_by_key(|&(_, width)| -width);
        Self { terms, bound, slack: Gauge::default(), first_free: s.cells.allocate([0]) }
    }

    #[inline]
    fn slack<M: Mode>(&self, s: &mut Store<M>) -> Result<i64, Conflict> {
        match self.slack.reading(s) {
            ..0 => Err(s.fail(Lazy(0))),
            slack => Ok(slack),
        }
    }
}

impl<X: IntView> Propagator for LongSumAtMost<X> {
    const PRIORITY: Priority = Priority::Linear;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        let slack = self.bound - self.terms.iter().map(|(x, _)| x.min(&**s)).sum::<i64>();
        let terms = self.terms.iter().map(|(x, _)| x.affine().expect("a long sum has affine terms"));
        self.slack = s.gauge(slack, terms.map(|x| (x.var(), x.scale())));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let slack = self.slack(s)?;
        let start = s.cells.get(self.first_free) as usize;
        let (mut first_free, mut widest) = (start, 0);
        let is_full = s.share_lazy(FULL);
        for (index, &(x, root_width)) in self.terms.iter().enumerate().skip(start) {
            if root_width <= slack {
                widest = widest.max(root_width);
                break;
            }
            let min = x.min(s);
            if M::LEARNING && root_width == 1 {
                x.set_max(s, min, is_full)?;
            } else {
                x.set_max(s, min + slack, Lazy(index as u32))?;
            }
            widest = widest.max(x.max(s) - min);
            first_free += usize::from(widest == 0);
        }
        if first_free != start {
            s.cells.set(self.first_free, first_free as u64);
        }
        self.slack.wake_below(s, widest);
        Ok(Status::Fixpoint)
    }

    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let bound = self.bound - i64::from(payload == FULL);
        explain(past, self.terms.iter().map(|term| term.0), bound, payload, needed, out);
    }

    fn differences(&self, domains: &Domains, out: &mut Vec<Difference>) {
        out.extend(differences(domains, self.terms.iter().map(|term| term.0), self.bound));
    }
}

impl<X: IntView> Reifiable for LongSumAtMost<X> {
    fn check<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        self.slack(s).map(|_| Status::Fixpoint)
    }
}
