//! The best solution and the best bound of a run. All workers report here, and the observer hears of each
//! improvement once.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashSet;

use super::{Observer, Signals};
use crate::kernel::{Atom, INFINITY, IntVar, Read};
use crate::search::{Omission, Snapshot, Statistics};

/// How a search has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Every solution, or every better one, has been ruled out.
    Exhausted,
    /// As `Exhausted`, except for a part that search had to leave out.
    Incomplete(Omission),
    /// A ray leads from a solution to ever better ones.
    Unbounded,
    Stopped,
}

struct State<'a> {
    observer: &'a mut dyn Observer,
    /// The last solution that was reported.
    best: Option<Snapshot>,
    /// The printed values of the solutions that might be found again.
    seen: FxHashSet<Box<[i64]>>,
    /// The observer wants no more solutions.
    is_closed: bool,
    is_exhausted: bool,
    /// What excluded the known solution.
    fault: Option<String>,
}

pub(crate) struct Incumbent<'a> {
    pub(super) signals: Signals,
    /// The first part that some search left out: of any other kind, and by an overflow. After it nothing is proved.
    omissions: [OnceLock<Omission>; 2],
    /// The cost of the best solution, or `INFINITY`.
    cost: AtomicI64,
    /// No solution costs less than this.
    bound: AtomicI64,
    /// The atoms by which the threads divide a proof.
    split: OnceLock<Arc<[Atom]>>,
    state: Mutex<State<'a>>,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(signals: Signals, observer: &'a mut dyn Observer) -> Self {
        let seen = FxHashSet::default();
        Self {
            signals,
            omissions: Default::default(),
            cost: INFINITY.into(),
            bound: (-INFINITY).into(),
            split: OnceLock::new(),
            state: Mutex::new(State {
                observer,
                best: None,
                seen,
                is_closed: false,
                is_exhausted: false,
                fault: None,
            }),
        }
    }

    /// A worker's panic must not hide the best solution from the others.
    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn cost(&self) -> Option<i64> {
        Some(self.cost.load(Relaxed)).filter(|&cost| cost != INFINITY)
    }

    pub(super) fn bound(&self) -> i64 {
        self.bound.load(Relaxed)
    }

    pub(super) fn best(&self) -> Option<Snapshot> {
        self.state().best.clone()
    }

    pub(super) fn split(&self) -> Option<Arc<[Atom]>> {
        self.split.get().cloned()
    }

    /// The first proposal counts.
    pub(super) fn propose_split(&self, atoms: Arc<[Atom]>) {
        self.split.get_or_init(|| atoms);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.signals.is_stopped()
    }

    /// Reports a solution of an optimisation problem if it is the best so far.
    pub(super) fn improve(&self, solution: Snapshot, cost: i64, strategy: &'static str) {
        let mut state = self.state();
        if !state.is_closed && self.cost.fetch_min(cost, Relaxed) > cost {
            self.report(&mut state, solution, strategy);
        }
    }

    /// Reports a solution of a satisfaction problem, unless one with the same `outputs` is remembered.
    /// It is remembered only if it `may_recur`, so that plain listing takes no memory.
    pub(super) fn add(
        &self,
        solution: Snapshot,
        outputs: &[IntVar],
        may_recur: bool,
        strategy: &'static str,
    ) {
        let mut state = self.state();
        let key = || outputs.iter().map(|&x| solution.lower(x)).collect::<Box<[_]>>();
        let is_new = if may_recur {
            state.seen.insert(key())
        } else {
            state.seen.is_empty() || !state.seen.contains(&key())
        };
        if is_new && !state.is_closed {
            self.report(&mut state, solution, strategy);
        }
    }

    fn report(&self, state: &mut State, solution: Snapshot, strategy: &'static str) {
        let flow = state.observer.solution(&solution, strategy);
        state.best = Some(solution);
        self.close_if(state, flow);
    }

    /// Reports a lower bound on the cost of any solution that is better than the best.
    pub(super) fn raise_bound(&self, bound: i64, strategy: &'static str) {
        let bound = bound.min(self.cost.load(Relaxed));
        if bound > self.bound() && self.omission().is_none() {
            let mut state = self.state();
            if self.bound.fetch_max(bound, Relaxed) < bound {
                let flow = state.observer.bound(bound, strategy);
                self.close_if(&mut state, flow);
            }
        }
    }

    pub(super) fn note_omission(&self, omission: Option<Omission>) {
        if let Some(omission) = omission {
            self.omissions[usize::from(omission.is_overflow())].get_or_init(|| omission);
        }
    }

    fn omission(&self) -> Option<Omission> {
        self.omissions.iter().find_map(OnceLock::get).copied()
    }

    /// Reports that no solution is left, or no better one, and stops all workers.
    pub(super) fn exhaust(&self, strategy: &'static str) {
        // After a stop, propagation may have ended early, so nothing follows from the tree.
        let was_stopped = self.is_stopped();
        if let Some(cost) = self.cost().filter(|_| !was_stopped) {
            self.raise_bound(cost, strategy);
        }
        self.state().is_exhausted |= !was_stopped;
        self.signals.end_search();
    }

    /// Ends the run because `fault` has excluded the known solution.
    pub(super) fn fail(&self, fault: String) {
        let mut state = self.state();
        state.fault.get_or_insert(fault);
        self.close_if(&mut state, ControlFlow::Break(()));
    }

    pub(super) fn ending(&self) -> Result<Ending, String> {
        let mut state = self.state();
        let ending = match (state.is_exhausted, self.omission()) {
            (false, _) => Ending::Stopped,
            (true, Some(omission)) => Ending::Incomplete(omission),
            (true, None) => Ending::Exhausted,
        };
        state.fault.take().map_or(Ok(ending), Err)
    }

    /// The number of solutions that are remembered because they might be found again.
    pub(super) fn remembered(&self) -> usize {
        self.state().seen.len()
    }

    fn close_if(&self, state: &mut State, flow: ControlFlow<()>) {
        if flow.is_break() {
            state.is_closed = true;
            self.signals.end_search();
        }
    }

    pub(super) fn wants_nogoods(&self) -> bool {
        self.state().observer.wants_nogoods()
    }

    pub(super) fn record_nogoods<'n>(&self, nogoods: impl Iterator<Item = &'n Box<[Atom]>>) {
        let observer = &mut self.state().observer;
        if observer.wants_nogoods() {
            observer.learned(&Vec::from_iter(nogoods.cloned()));
        }
    }

    pub(super) fn record(&self, statistics: Statistics) {
        self.state().observer.worked(statistics);
    }
}
