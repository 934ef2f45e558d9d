//! `x < y`, without rounding.

use crate::kernel::{Event, Mode, Priority, Propagation, Propagator, Read, Status, Store, Subscriptions};
use crate::propagator::Reifiable;
use crate::view::IntView;
use crate::view::float::{FloatVar, FloatView, code};

/// `x < y`. Unlike for integers, the codes may be equal: an odd code holds many numbers.
pub(crate) struct Less(pub(crate) FloatVar, pub(crate) FloatVar);

impl Less {
    fn status(&self, s: &impl Read) -> Status {
        if s.upper(self.0.0) < s.lower(self.1.0) { Status::Subsumed } else { Status::Fixpoint }
    }
}

impl Propagator for Less {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.0.subscribe(s, Event::Min);
        self.1.subscribe(s, Event::Max);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        for (x, y) in [(self.0, self.1), (-self.1, -self.0)] {
            let (cap, reason) = (code::before(s.upper(y.0)), y.max_atom(s));
            x.0.set_max(s, cap, || [reason])?;
        }
        Ok(self.status(s))
    }
}

impl Reifiable for Less {
    fn check<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let Self(x, y) = *self;
        if s.lower(x.0) > code::before(s.upper(y.0)) {
            let reason = [x.min_atom(s), y.max_atom(s)];
            return Err(s.fail(|| reason));
        }
        Ok(self.status(s))
    }
}
