//! Search that its own conflicts guide, with Luby restarts: by activity with learning, and by weighted
//! degree without.

use super::{Strategy, Turn};
use crate::parameters::Parameters;
use crate::search::{Guide, Recover, Restarts};

/// Takes values from the best solution (Demirović, Chu and Stuckey, 2018).
pub(in crate::portfolio) fn near_best<M: Recover>(_: &Parameters) -> Box<dyn Strategy<M>> {
    Box::new(Restarting { guide: Guide::BestSolution, runs: 0 })
}

/// Ignores the best solution, so that one thread of many is not drawn to where all the others are.
pub(in crate::portfolio) fn anywhere<M: Recover>(_: &Parameters) -> Box<dyn Strategy<M>> {
    Box::new(Restarting { guide: Guide::Conflicts, runs: 0 })
}

pub(super) struct Restarting {
    guide: Guide,
    runs: u64,
}

impl Restarting {
    pub(super) fn new(guide: Guide) -> Self {
        Self { guide, runs: 0 }
    }

    /// Restarts, and searches for the next allowance of failures.
    pub(super) fn run_once<M: Recover>(&mut self, turn: &mut Turn<M>) {
        let restarts = Restarts::Luby(turn.parameters.count(turn.parameters.restart_failures));
        self.runs += 1;
        turn.restart_with_nogoods(self.runs);
        turn.search(self.guide, restarts.allowance(self.runs));
    }
}

impl<M: Recover> Strategy<M> for Restarting {
    fn run(&mut self, turn: &mut Turn<M>) {
        while turn.has_time() {
            self.run_once(turn);
        }
    }

    fn suspend(&mut self, turn: &mut Turn<M>) {
        turn.restart_with_nogoods(self.runs);
    }
}
