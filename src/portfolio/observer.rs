//! What search tells the outside.

use std::ops::ControlFlow;

use crate::kernel::Atom;
use crate::search::{Snapshot, Statistics};

/// Hears of a run's progress. Costs are those of the minimised objective.
pub(crate) trait Observer: Send {
    /// A new solution, and the strategy that found it. Calls never overlap.
    fn solution(&mut self, solution: &Snapshot, strategy: &'static str) -> ControlFlow<()>;
    /// No solution costs less than `bound`.
    fn bound(&mut self, bound: i64, strategy: &'static str) -> ControlFlow<()>;
    /// Work done since the last call.
    fn worked(&mut self, statistics: Statistics);
    /// Whether it is to hear of nogoods.
    fn wants_nogoods(&self) -> bool {
        false
    }
    /// Short nogoods on the model's variables. They hold for every solution that is better than those reported.
    fn learned(&mut self, _nogoods: &[Box<[Atom]>]) {}
}
