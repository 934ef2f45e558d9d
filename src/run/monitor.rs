//! What other threads see of a run, and ask of it.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use super::Explanation;
use crate::flatzinc::Assigned;
use crate::portfolio::Signals;
use crate::presolve::Savings;
use crate::proof::Files;
use crate::search::Statistics;

/// What is known about a run so far.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    pub(crate) search: Statistics,
    pub(crate) solutions: u64,
    /// When the latest solution was found.
    pub(crate) solved_at: Option<Instant>,
    /// The objective of the best solution. In a hierarchy, that is the goal that is being optimised.
    pub(crate) objective: Option<Assigned>,
    /// No solution is better than this.
    pub(crate) bound: Option<Assigned>,
    /// For each goal of a hierarchy: its value in the best solution, and its bound.
    pub(crate) goals: Vec<(Option<Assigned>, Option<Assigned>)>,
    /// The linear relaxation's bound on the objective.
    pub(crate) relaxation_bound: Option<f64>,
    pub(crate) variables: u64,
    pub(crate) propagators: u64,
    pub(crate) savings: Savings,
    /// When lowering was finished.
    pub(crate) search_start: Option<Instant>,
}

/// Lets other threads watch and stop a run.
#[derive(Default)]
pub(crate) struct Monitor {
    pub(super) signals: Signals,
    /// The files of the proof, if one is written.
    pub(crate) proof: Arc<Files>,
    progress: Mutex<Progress>,
    /// Present once it is proved that there is no solution, if there is anything to explain.
    explanation: Mutex<Option<Explanation>>,
    start: OnceLock<Instant>,
}

impl Monitor {
    /// When the run began. The first call begins it.
    pub(crate) fn start(&self) -> Instant {
        *self.start.get_or_init(Instant::now)
    }

    pub(crate) fn started(&self) -> Option<Instant> {
        self.start.get().copied()
    }

    pub(crate) fn stop(&self) {
        self.signals.stop();
    }

    pub(crate) fn shed_memory(&self) {
        self.signals.shed_memory();
    }

    pub(crate) fn explanation(&self) -> MutexGuard<'_, Option<Explanation>> {
        self.explanation.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
