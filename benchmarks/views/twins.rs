//! What one would write without views: the same algorithms, straight on the kernel's variables.
//!
//! They give the same lazy reasons, which the benchmark never asks to have explained.

use crate::kernel::{
    Atom, Conflict, Event, IntVar, Lazy, Lit, Mode, Plain, Priority, Propagation, Propagator, Read, Status,
    Store, Subscriptions,
};

/// `min(operands) = result`.
pub(crate) struct Min {
    pub(crate) operands: [IntVar; 2],
    pub(crate) result: IntVar,
}

#[inline(always)]
fn at_least<M: Mode>(s: &mut Store<M>, x: IntVar, bound: i64, why: u32) -> Result<(), Conflict> {
    if bound <= s.lower(x) {
        return Ok(());
    }
    let reason = s.keep_reason(Lazy(why));
    s.enforce(Atom::ge(x, bound), reason)
}

#[inline(always)]
fn at_most<M: Mode>(s: &mut Store<M>, x: IntVar, bound: i64, why: u32) -> Result<(), Conflict> {
    at_least(s, -x, -bound, why)
}

impl Propagator for Min {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        [self.operands[0], self.operands[1], self.result]
            .into_iter()
            .for_each(|x| s.add((x, Event::Bounds), None));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let Self { operands: [x, y], result: z } = *self;
        at_most(s, z, s.upper(x).min(s.upper(y)), (s.upper(y) < s.upper(x)).into())?;
        at_least(s, z, s.lower(x).min(s.lower(y)), 6)?;
        at_least(s, x, s.lower(z), 2)?;
        if s.lower(y) > s.upper(z) {
            at_most(s, x, s.upper(z), 4)?;
        }
        at_least(s, y, s.lower(z), 3)?;
        if s.lower(x) > s.upper(z) {
            at_most(s, y, s.upper(z), 5)?;
        }
        let (low, high) = (s.lower(x).min(s.lower(y)), s.upper(x).min(s.upper(y)));
        let is_stale = s.lower(x).max(s.lower(y)) > s.upper(z) && high > s.upper(z);
        Ok(if high < s.upper(z) || low != s.lower(z) || is_stale {
            Status::NoFixpoint
        } else if low == high {
            Status::Subsumed
        } else {
            Status::Fixpoint
        })
    }
}

/// `Σ scales · vars ≤ bound`.
pub(crate) struct WeightedSum {
    pub(crate) vars: [IntVar; 3],
    pub(crate) scales: [i64; 3],
    pub(crate) bound: i64,
}

impl Propagator for WeightedSum {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.vars.into_iter().for_each(|x| s.add((x, Event::Min), None));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let Self { vars, scales, bound } = *self;
        let slack = bound - (0..3).map(|i| scales[i] * s.lower(vars[i])).sum::<i64>();
        if slack < 0 {
            return Err(s.fail(Lazy(0)));
        }
        for i in 0..3 {
            let low = s.lower(vars[i]);
            if scales[i] * (s.upper(vars[i]) - low) > slack {
                let reason = s.keep_reason(Lazy(i as u32));
                s.enforce(Atom::ge(-vars[i], -(low + slack / scales[i])), reason)?;
            }
        }
        let highest: i64 = (0..3).map(|i| scales[i] * s.upper(vars[i])).sum();
        Ok(if highest <= bound { Status::Subsumed } else { Status::Fixpoint })
    }
}

/// `⋀ bools ↔ result`.
pub(crate) fn post_and(s: &mut Store<Plain>, bools: &[Lit], result: Lit) -> Result<(), Conflict> {
    bools.iter().try_for_each(|&lit| s.add_clause(&mut vec![lit, !result]))?;
    s.add_clause(&mut bools.iter().map(|&lit| !lit).chain([result]).collect())
}
