//! What the outside tells search.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

/// What other threads can ask of a run.
#[derive(Clone, Default)]
pub(crate) struct Signals {
    /// The flag that every engine polls.
    stop: Arc<AtomicBool>,
    /// `stop` was raised from outside, and not only because a search has ended.
    is_requested: Arc<AtomicBool>,
    shed: Arc<AtomicBool>,
}

impl Signals {
    pub(crate) fn stop(&self) {
        self.is_requested.store(true, SeqCst);
        self.end_search();
    }

    pub(crate) fn stop_flag(&self) -> Arc<AtomicBool> {
        self.stop.clone()
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.load(Relaxed)
    }

    /// Whether the run is to stop, and not just its search.
    pub(crate) fn is_stop_requested(&self) -> bool {
        self.is_requested.load(Relaxed)
    }

    /// Stops the workers of this search. Another may follow, as when all optima are listed.
    pub(crate) fn end_search(&self) {
        self.stop.store(true, SeqCst);
    }

    /// Lets another search run, unless a stop has been asked for.
    pub(crate) fn begin_search(&self) {
        self.stop.store(false, SeqCst);
        self.stop.fetch_or(self.is_requested.load(SeqCst), SeqCst);
    }

    /// Asks the next worker that ends a turn to give up its learned clauses.
    pub(crate) fn shed_memory(&self) {
        self.shed.store(true, Relaxed);
    }

    pub(super) fn take_shed_request(&self) -> bool {
        self.shed.swap(false, Relaxed)
    }
}
