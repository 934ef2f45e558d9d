//! The harness must catch each kind of planted fault.

use super::{Consistency, Spec, check};
use crate::kernel::{Event, Mode, Priority, Propagation, Propagator, Status, Store, Subscriptions};
use crate::view::IntView;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    Bound,
    Reason,
    FutureReason,
    Weakness,
    Subsumption,
    MissedEvent,
}

/// `x ≤ y`.
struct Planted<X>(X, X, Fault);

impl<X: IntView> Propagator for Planted<X> {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.0.subscribe(s, if self.2 == Fault::MissedEvent { Event::Fixed } else { Event::Min });
        self.1.subscribe(s, Event::Max);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let Self(x, y, fault) = *self;
        let slip = |kind| i64::from(fault == kind);
        let (low, high) = (x.min(s), y.max(s));
        let premise = x.ge(low - slip(Fault::Reason) + slip(Fault::FutureReason));
        y.set_min(s, low + slip(Fault::Bound), || [premise])?;
        x.set_max(s, high + slip(Fault::Weakness), || [y.le(high)])?;
        let entailed = x.max(s) <= y.min(s) + slip(Fault::Subsumption);
        Ok(if entailed { Status::Subsumed } else { Status::Fixpoint })
    }
}

fn plant(fault: Fault, consistency: Consistency) {
    let spec = Spec::new(|v, _| v[0] <= v[1]).ints(2, -4..=4).consistency(consistency);
    check!(spec, |engine, xs, _| engine.add(Planted(xs[0], xs[1], fault)));
}

#[test]
fn a_sound_propagator_passes() {
    plant(Fault::None, Consistency::Domain);
}

#[test]
#[should_panic(expected = "a solution was removed")]
fn a_wrong_bound_is_caught() {
    plant(Fault::Bound, Consistency::Checking);
}

#[test]
#[should_panic(expected = "does not imply")]
fn a_reason_that_is_too_weak_is_caught() {
    plant(Fault::Reason, Consistency::Checking);
}

#[test]
#[should_panic(expected = "was not true before")]
fn a_reason_that_is_not_yet_true_is_caught() {
    plant(Fault::FutureReason, Consistency::Checking);
}

#[test]
#[should_panic(expected = "has no support")]
fn weak_filtering_is_caught() {
    plant(Fault::Weakness, Consistency::BoundsZ);
}

#[test]
#[should_panic(expected = "subsumption")]
fn a_false_subsumption_is_caught() {
    plant(Fault::Subsumption, Consistency::Checking);
}

#[test]
#[should_panic(expected = "a false fixpoint")]
fn a_missed_event_is_caught() {
    plant(Fault::MissedEvent, Consistency::Checking);
}
