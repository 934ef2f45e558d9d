//! What a propagator is.

use super::{
    Atom, Conflict, Difference, Domains, Learning, Mode, Past, Plain, Priority, Store, Subscriptions,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// A second run would change nothing. The claim may assume that the variables are distinct.
    Fixpoint,
    /// Run again if this run raised one of the propagator's own events.
    NoFixpoint,
    /// The constraint holds whatever values the variables take. Do not run again on this branch.
    Subsumed,
}

pub(crate) type Propagation = Result<Status, Conflict>;

/// The filtering algorithm of a constraint. It must fail on every full assignment that violates
/// the constraint, and never remove a solution.
pub(crate) trait Propagator: Send + 'static {
    const PRIORITY: Priority;

    /// Called once, at the root. Subscribes each view exactly once, so that the engine can tell
    /// whether two of them share a variable.
    fn subscribe(&mut self, s: &mut Subscriptions);

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation;

    /// Pushes the atoms of a [`Lazy`](super::Lazy) reason. They must be true in `past` and imply
    /// `needed`, an atom about a base variable that may be weaker than the one inferred; for a
    /// failure, `needed` is `None`. Trailed cells have their current values, not their past ones.
    fn explain(&mut self, _past: &Past, _payload: u32, _needed: Option<Atom>, _out: &mut Vec<Atom>) {
        unreachable!("{} gives no lazy reasons", std::any::type_name::<Self>())
    }

    /// Pushes the difference constraints that now follow from this one, through which bounds may
    /// be creeping round a cycle.
    fn differences(&self, _domains: &Domains, _out: &mut Vec<Difference>) {}
}

/// A [`Propagator`] compiled for both modes, behind one pointer.
pub(super) trait Erased: Send {
    fn run_plain(&mut self, s: &mut Store<Plain>) -> Propagation;
    fn run_learning(&mut self, s: &mut Store<Learning>) -> Propagation;
    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>);
    fn differences(&self, domains: &Domains, out: &mut Vec<Difference>);
    fn name(&self) -> &'static str;
}

impl<P: Propagator> Erased for P {
    fn run_plain(&mut self, s: &mut Store<Plain>) -> Propagation {
        self.propagate(s)
    }

    fn run_learning(&mut self, s: &mut Store<Learning>) -> Propagation {
        self.propagate(s)
    }

    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        Propagator::explain(self, past, payload, needed, out);
    }

    fn differences(&self, domains: &Domains, out: &mut Vec<Difference>) {
        Propagator::differences(self, domains, out);
    }

    fn name(&self) -> &'static str {
        std::any::type_name::<P>()
    }
}
