//! Looks for a first solution by repairing the fullest partial assignment met so far.
//!
//! Each attempt keeps most of that assignment, extends it for a few failures, and is accepted if it
//! gets at least nearly as far. Tree search cannot undo an early decision this cheaply.

use rand::prelude::*;

use super::{Strategy, Turn};
use crate::kernel::{Atom, Read};
use crate::parameters::Parameters;
use crate::search::{Guide, Recover, Verdict};
use crate::view::IntView;

/// The work that counting the fixed variables is charged, for each decision variable.
const COUNTING_WORK: u64 = 3;

pub(in crate::portfolio) fn new<M: Recover>(_: &Parameters) -> Box<dyn Strategy<M>> {
    Box::new(Repair { fullest: Vec::new(), stalled_attempts: 0 })
}

struct Repair {
    /// The values of the decision variables that were fixed, in the annotation's order.
    fullest: Vec<Atom>,
    /// The attempts since the assignment last changed its size. The more there are, the more it may shrink.
    stalled_attempts: usize,
}

impl<M: Recover> Strategy<M> for Repair {
    fn is_ready(&self, turn: &Turn<M>) -> bool {
        turn.best().is_none()
            && turn.structure.decision_variables.len() >= turn.parameters.min_neighbourhood_variables
    }

    fn promise(&self, turn: &Turn<M>) -> f64 {
        turn.promise_of_constructing(turn.parameters.repairing_promise)
    }

    fn run(&mut self, turn: &mut Turn<M>) {
        let parameters = turn.parameters;
        while turn.has_time() && turn.restart() && turn.best().is_none() {
            let kept = self.random_part(turn.rng(), parameters);
            let guide = if turn.rng().random() { Guide::Annotation } else { Guide::Conflicts };
            turn.assume_where_consistent(&kept);
            self.stalled_attempts += 1;
            let tolerance = self.stalled_attempts / parameters.repair_attempts_per_value;
            let mut least_size = self.fullest.len().saturating_sub(tolerance);
            // Search pauses after each failure, at the next node that is consistent.
            for _ in 0..parameters.repair_failures {
                if turn.search_with_overtime(guide, 1) != Verdict::Paused {
                    break;
                }
                if self.adopt_if_at_least(least_size, turn) {
                    least_size = self.fullest.len() + 1;
                }
            }
        }
    }
}

impl Repair {
    /// The assignment without some of its values, which are as often scattered as consecutive.
    fn random_part(&self, rng: &mut SmallRng, parameters: &Parameters) -> Vec<Atom> {
        let mut kept = self.fullest.clone();
        if rng.random() {
            kept.shuffle(rng);
        } else if !kept.is_empty() {
            kept.rotate_left(rng.random_range(0..self.fullest.len()));
        }
        // The square makes small changes the more common.
        let dropped = parameters.repair_max_dropped * rng.random::<f64>().powi(2);
        kept.truncate((kept.len() as f64 * (1.0 - dropped)) as usize);
        kept
    }

    /// Takes the assignment of the current node if it has at least `least_size` values, and says whether it did.
    fn adopt_if_at_least<M: Recover>(&mut self, least_size: usize, turn: &mut Turn<M>) -> bool {
        let variables = &turn.structure.decision_variables;
        turn.charge(COUNTING_WORK * variables.len() as u64);
        let store = turn.store();
        let fixed = variables.iter().filter(|x| x.is_fixed(store));
        let size = fixed.clone().count();
        if size < least_size {
            return false;
        }
        if size != self.fullest.len() {
            self.stalled_attempts = 0;
        }
        self.fullest = fixed.map(|&x| x.eq(store.lower(x))).collect();
        true
    }
}
