//! For a reasoner that works outside the engine's loop, and speaks through a propagator of its own.

use std::any::Any;
use std::marker::PhantomData;

use super::{Atom, Domains, Engine, Halt, Mode, Propagator};

/// Names a propagator of type `P`, in any mode of the engine that it was added to.
pub(crate) struct Handle<P>(u32, PhantomData<fn() -> P>);

impl<P> Clone for Handle<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Handle<P> {}

impl<P> Handle<P> {
    /// Whether it names the propagator with this number.
    pub(crate) fn is(self, propagator: u32) -> bool {
        self.0 == propagator
    }
}

impl<M: Mode> Engine<M> {
    /// As [`Self::add`].
    pub(crate) fn add_with_handle<P: Propagator>(&mut self, propagator: P) -> Handle<P> {
        self.add(propagator);
        Handle(self.propagators.len() as u32 - 1, PhantomData)
    }

    pub(crate) fn propagator<P: Propagator>(&self, Handle(index, _): Handle<P>) -> &P {
        let propagator: &dyn Any = &*self.propagators[index as usize];
        propagator.downcast_ref().expect("the handle belongs to this engine")
    }

    /// Queues a propagator, and lends it to the caller.
    pub(crate) fn wake<P: Propagator>(&mut self, Handle(index, _): Handle<P>) -> &mut P {
        self.store.agenda.queue.wake(index);
        let propagator: &mut dyn Any = &mut *self.propagators[index as usize];
        propagator.downcast_mut().expect("the handle belongs to this engine")
    }

    /// Runs `propagate`, but ends it early if it converges slowly. Returns whether it has reached the fixpoint.
    /// If not, the next propagation goes on from there.
    #[inline]
    pub(crate) fn unless_slow(
        &mut self,
        propagate: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Result<bool, Halt> {
        self.pauses_when_slow = true;
        let result = propagate(self);
        let is_complete = std::mem::take(&mut self.pauses_when_slow);
        result.map(|()| is_complete)
    }

    /// From a fixpoint, supposes the open `atom`, lets `look` see the domains that follow, and takes it back.
    /// `None` means that the atom is false. If propagation is cut short, `look` sees the domains without it.
    pub(crate) fn probe<T>(&mut self, atom: Atom, look: impl FnOnce(&Domains) -> T) -> Option<T> {
        let (level, overflowed) = (self.store.level(), self.store.overflowed.take());
        self.store.decide(atom);
        let result = self.unless_slow(Self::propagate);
        let has_overflowed = std::mem::replace(&mut self.store.overflowed, overflowed).is_some();
        if has_overflowed || result == Err(Halt::Stopped) {
            self.store.backtrack(level);
            return Some(look(&self.store));
        }
        let seen = result.is_ok().then(|| look(&self.store));
        self.store.backtrack(level);
        seen
    }
}
