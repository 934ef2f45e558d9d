//! What search tells the outside.

use std::ops::ControlFlow;

use super::Snapshot;

/// Counts of what search has done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statistics {
    pub(crate) nodes: u64,
    pub(crate) failures: u64,
    pub(crate) restarts: u64,
    pub(crate) propagations: u64,
    pub(crate) nogoods: u64,
    pub(crate) backjumps: u64,
    pub(crate) peak_depth: u64,
}

impl Statistics {
    pub(crate) fn merge(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.restarts += other.restarts;
        self.propagations += other.propagations;
        self.nogoods += other.nogoods;
        self.backjumps += other.backjumps;
        self.peak_depth = self.peak_depth.max(other.peak_depth);
    }
}

/// Hears of a run's progress. Costs are those of the minimised objective.
pub(crate) trait Observer: Send {
    /// A new solution, and the strategy that found it. Calls never overlap.
    fn solution(&mut self, solution: &Snapshot, strategy: &'static str) -> ControlFlow<()>;
    /// No solution costs less than `bound`.
    fn bound(&mut self, bound: i64, strategy: &'static str) -> ControlFlow<()>;
    /// Work done since the last call.
    fn worked(&mut self, statistics: Statistics);
}
