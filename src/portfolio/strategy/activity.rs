//! Search by activity, in two modes that take turns (Oh, 2015).
//!
//! The *focused* mode restarts whenever its clauses get worse than usual, which suits a proof. The *stable* mode has
//! Luby restarts, whose long runs suit the search for a solution.

use super::restarting::Restarting;
use super::{Strategy, Turn};
use crate::kernel::Learning;
use crate::parameters::Parameters;
use crate::search::{Guide, Verdict};

/// Takes values from the best solution (Demirović, Chu and Stuckey, 2018).
pub(in crate::portfolio) fn near_best(_: &Parameters) -> Box<dyn Strategy<Learning>> {
    Box::new(Modes::new(Guide::BestSolution))
}

/// Ignores the best solution, so that one thread of many is not drawn to where all the others are.
pub(in crate::portfolio) fn anywhere(_: &Parameters) -> Box<dyn Strategy<Learning>> {
    Box::new(Modes::new(Guide::Conflicts))
}

struct Modes {
    guide: Guide,
    stable: Restarting,
    /// The modes that have begun. The odd ones are stable.
    modes: u64,
    /// The tree's failures at which the current one ends.
    end: u64,
}

impl Modes {
    fn new(guide: Guide) -> Self {
        Self { guide, stable: Restarting::new(guide), modes: 0, end: 0 }
    }

    /// Searches until the glue rises at the end of a slice, restarts, and goes on until the turn or the mode ends.
    fn focus(&self, turn: &mut Turn<Learning>) {
        let parameters = turn.parameters;
        // Only a full restart hears from the other workers.
        let end = self.end.min(turn.failures() + parameters.count(parameters.mode_failures));
        turn.restart();
        while turn.has_time() && turn.failures() < end {
            if turn.search(self.guide, parameters.count(parameters.glue_restart_failures)) == Verdict::Paused
                && turn.is_glue_rising()
            {
                turn.restart_partly();
            }
        }
    }
}

impl Strategy<Learning> for Modes {
    fn run(&mut self, turn: &mut Turn<Learning>) {
        while turn.has_time() {
            if turn.failures() >= self.end {
                self.modes += 1;
                self.end =
                    turn.failures() + self.modes * turn.parameters.count(turn.parameters.mode_failures);
            }
            if self.modes % 2 == 1 { self.stable.run_once(turn) } else { self.focus(turn) }
        }
    }
}
