//! Lets a propagator that passes over a large scope in every run back off while it finds little.
//!
//! A descent has about as many nodes as there are variables, so a pass in each node makes it quadratic. Here the
//! pause doubles with each futile run. A failure that a pause hides is then found before the search below it has
//! outgrown the search that led there. Runs are counted and not timed, so a search can be repeated.

use super::round_from;
use crate::kernel::{
    Atom, Event, IntVar, Mode, Past, Priority, Propagation, Propagator, Status, Store, Subscriptions,
};
use crate::view::IntView;

/// A constraint on more variables than this is *large*. A smaller one filters in full at every node.
pub(crate) const LARGE_SCOPE: usize = 1000;

/// This many futile runs in a row cause no pause.
const FREE_RUNS: u32 = 16;
/// A run is futile if it takes more ticks than this for each domain that it changes.
const TICKS_PER_CHANGE: u64 = 1024;
/// The futile runs that one fruitful run makes up for.
const FRUITFUL_CREDIT: u32 = 4;
/// The longest pause spreads the ticks of a run so that each call bears this many, about those of a cheap node.
const TICKS_PER_CALL: u64 = 64;

/// The note of the one subscription that [`Throttled`] has for itself.
const WATCH: u32 = 0;

/// A propagator that reads all its variables in each run. It takes no notes, so it can miss any run.
pub(crate) trait Rescanning: Propagator {
    /// An estimate of the ticks that the last run took.
    fn ticks(&self) -> u64;

    /// Once these variables are fixed it has to run, since it checks the constraint and computes the other
    /// variables. `None` if it is redundant beside another propagator.
    fn inputs(&self) -> Option<Vec<IntVar>>;
}

/// The variables under some views.
pub(super) fn base_variables<X: IntView>(xs: impl IntoIterator<Item = X>) -> Vec<IntVar> {
    xs.into_iter().map(|x| x.trigger(Event::Fixed).0).collect()
}

/// Charges a pass over so many variables, if they are more than the engine's estimate of a run covers.
#[inline]
pub(super) fn charge_pass<M: Mode>(s: &mut Store<M>, variables: usize) {
    if variables > LARGE_SCOPE {
        s.ticks += variables as u64;
    }
}

/// Runs `inner` at the root and once its inputs are fixed, and otherwise less often the less it finds.
pub(crate) struct Throttled<P> {
    inner: P,
    inputs: Option<Vec<IntVar>>,
    /// The index of the input whose fixing wakes this propagator. It is fixed only if all are.
    watched: usize,
    futile_runs: u32,
    /// The calls to skip before the next run.
    pause: u64,
}

impl<P: Rescanning> Throttled<P> {
    pub(crate) fn new(inner: P) -> Self {
        Self { inputs: inner.inputs(), inner, watched: 0, futile_runs: 0, pause: 0 }
    }

    /// One that skips every run that it may, so that a small test meets what a large model does.
    #[cfg(test)]
    pub(crate) fn dormant(inner: P) -> impl Propagator {
        tests::Dormant(Self::new(inner))
    }

    /// Moves the watch to an input that is not fixed, and says whether there is none.
    fn are_inputs_fixed<M: Mode>(&mut self, s: &mut Store<M>) -> bool {
        let Some(inputs) = &self.inputs else { return false };
        let Some(free) = round_from(self.watched, inputs.len()).find(|&i| !inputs[i].is_fixed(s)) else {
            return true;
        };
        if free != self.watched {
            s.move_watch(WATCH, (inputs[self.watched], Event::Fixed), (inputs[free], Event::Fixed));
            self.watched = free;
        }
        false
    }

    /// Sets the pause after a run that took `ticks`. `changes` is `None` if it failed.
    fn back_off(&mut self, ticks: u64, changes: Option<u64>) {
        let longest_pause = ticks / TICKS_PER_CALL;
        self.futile_runs = match changes {
            None => 0,
            Some(changes) if changes * TICKS_PER_CHANGE >= ticks => {
                self.futile_runs.saturating_sub(FRUITFUL_CREDIT)
            }
            Some(_) => (self.futile_runs + 1).min(FREE_RUNS + 1 + (longest_pause + 1).ilog2()),
        };
        self.pause = longest_pause.min((1 << self.futile_runs.saturating_sub(FREE_RUNS)) - 1);
    }
}

impl<P: Rescanning> Propagator for Throttled<P> {
    const PRIORITY: Priority = P::PRIORITY;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.inner.subscribe(s);
        s.count_own_work();
        if let Some(&first) = self.inputs.as_ref().and_then(|inputs| inputs.first()) {
            s.watch((first, Event::Fixed), Some(WATCH));
        }
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let must_run = self.are_inputs_fixed(s) || s.level() == 0;
        if !must_run && self.pause > 0 {
            self.pause -= 1;
            return Ok(Status::Fixpoint);
        }
        let changes_before = s.change_count();
        let result = self.inner.propagate(s);
        let ticks = self.inner.ticks();
        s.ticks += ticks;
        self.back_off(ticks, result.is_ok().then(|| s.change_count() - changes_before));
        // The run may have fixed the watched input, and a claim of a fixpoint drops that event.
        self.are_inputs_fixed(s);
        result
    }

    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        self.inner.explain(past, payload, needed, out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::{Engine, Plain};
    use crate::propagator::distinct::HallIntervals;
    use crate::propagator::harness::{Spec, check};
    use crate::propagator::order::ArgMax;

    pub(super) struct Dormant<P>(pub(super) Throttled<P>);

    impl<P: Rescanning> Propagator for Dormant<P> {
        const PRIORITY: Priority = P::PRIORITY;

        fn subscribe(&mut self, s: &mut Subscriptions) {
            self.0.subscribe(s);
        }

        fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
            self.0.pause = 1;
            self.0.propagate(s)
        }

        fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
            self.0.explain(past, payload, needed, out);
        }
    }

    #[test]
    #[should_panic(expected = "a non-solution was accepted")]
    fn the_harness_notices_a_propagator_that_is_wrongly_taken_as_redundant() {
        let spec = Spec::new(|v, _| v[0] != v[1]).ints(2, 0..=3).order_dependent();
        check!(spec, |e, x, _| e.add(Throttled::dormant(HallIntervals::new(x))));
    }

    /// The ticks of a descent that fixes each of so many operands to 0, and the winner's value at its end.
    fn descend(count: usize) -> (u64, Option<i64>) {
        let mut engine = Engine::<Plain>::default();
        let xs: Vec<_> = (0..count).map(|_| engine.store.new_int(0, 9)).collect();
        let winner = engine.store.new_int(0, count as i64);
        engine.add(Throttled::new(ArgMax::new(&xs, winner)));
        engine.propagate().unwrap();
        for x in xs {
            engine.store.decide(x.le(0));
            engine.propagate().unwrap();
        }
        (engine.store.ticks, winner.value(&engine.store))
    }

    #[test]
    fn a_descent_takes_linear_work_and_ends_with_a_run() {
        let (small, large) = (descend(3000), descend(12_000));
        assert_eq!((small.1, large.1), (Some(0), Some(0)));
        assert!(large.0 < 6 * small.0 && large.0 < 12_000 * 2 * TICKS_PER_CHANGE, "{small:?} {large:?}");
    }

    #[test]
    fn a_failure_ends_the_pause_and_rich_pruning_causes_none() {
        let mut throttled = Throttled::new(HallIntervals::<IntVar>::new(&[]));
        let mut pause_after = |runs: u32, changes| {
            (0..runs).for_each(|_| throttled.back_off(64_000, changes));
            throttled.pause
        };
        assert_eq!(pause_after(100, Some(64)), 0);
        assert_eq!(pause_after(FREE_RUNS + 3, Some(1)), 7);
        assert_eq!(pause_after(100, Some(0)), 1000);
        assert_eq!(pause_after(1, None), 0);
    }
}
