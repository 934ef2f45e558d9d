//! The propagator through which an inequality reaches the engine.

use std::sync::Arc;

use super::Inequality;
use crate::kernel::{
    Atom, Lazy, Mode, Past, Priority, Propagation, Propagator, Status, Store, Subscriptions, Trailed,
};

/// Enforces the inequality that it was last offered, and keeps it for as long as a reason may be asked for.
///
/// It subscribes to nothing, so a relaxation that has faded costs the engine nothing.
#[derive(Default)]
pub(in super::super) struct Enforcer {
    offered: Option<Arc<Inequality>>,
    /// The payload of a reason is an index here. Those from `in_use` on belong to abandoned branches.
    enforced: Vec<Arc<Inequality>>,
    in_use: Trailed<usize>,
    /// The one that has been enforced last, if a proof may ask for it.
    last: Option<Arc<Inequality>>,
}

impl Enforcer {
    /// The propagator must be woken next.
    pub(in super::super) fn offer(&mut self, inequality: Arc<Inequality>) {
        self.offered = Some(inequality);
    }

    /// The inequality of the reason with this payload, or else the last.
    pub(in super::super) fn enforced(&self, payload: Option<u32>) -> Option<&Arc<Inequality>> {
        payload.map_or(self.last.as_ref(), |index| self.enforced.get(index as usize))
    }
}

impl Propagator for Enforcer {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.in_use = Trailed::new(s, 0);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let Some(inequality) = self.offered.take() else { return Ok(Status::Fixpoint) };
        let consequences = inequality.consequences(s, s.level() == 0);
        self.last = inequality.multiples.is_some().then(|| inequality.clone());
        let index = self.in_use.get(s);
        if s.keeps_reasons() {
            self.enforced.truncate(index);
            self.enforced.push(inequality);
            self.in_use.set(s, index + 1);
        }
        let why = Lazy(index as u32);
        let Some(atoms) = consequences else { return Err(s.fail(why)) };
        atoms.into_iter().try_for_each(|atom| s.post(atom, why))?;
        Ok(Status::Fixpoint)
    }

    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        self.enforced[payload as usize].explain(past, needed, out);
    }
}
