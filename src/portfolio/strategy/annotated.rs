//! Branch and bound as the model's annotations say, with their restarts and `relax_and_reconstruct`.

use rand::prelude::*;

use super::{Strategy, Turn};
use crate::kernel::{Learning, Plain, Read};
use crate::parameters::Parameters;
use crate::search::{Guide, Recover, Restarts, Step, Verdict};
use crate::view::IntView;

/// The work that `relax_and_reconstruct` is charged, for each variable.
const RECONSTRUCTION_WORK: u64 = 10;

pub(in crate::portfolio) fn learning(_: &Parameters) -> Box<dyn Strategy<Learning>> {
    Box::new(Annotated::default())
}

pub(in crate::portfolio) fn plain(_: &Parameters) -> Box<dyn Strategy<Plain>> {
    Box::new(Annotated::default())
}

#[derive(Default)]
pub(in crate::portfolio) struct Annotated {
    /// The runs that have been started. A run lasts from one restart to the next.
    runs: u64,
    failures_left: u64,
    /// The deepest level at which a turn has been extended.
    extended_level: usize,
    /// The work at which a descent from the root began, until it fails.
    returning_since: Option<u64>,
    /// Without learning: the node at which the search was suspended.
    suspended_at: Option<Vec<Step>>,
}

impl Annotated {
    /// Searches on from the current node until the turn ends.
    pub(in crate::portfolio) fn search<M: Recover>(&mut self, turn: &mut Turn<M>) {
        let has_restarts = turn.structure.restarts != Restarts::Never;
        while turn.has_time() {
            if self.failures_left == 0 {
                self.start_run(turn);
            }
            let before = turn.failures();
            let allowance = if self.returning_since.is_some() { 1 } else { self.failures_left };
            let verdict = turn.search(Guide::Annotation, allowance);
            if let Some(start) = self.returning_since.take_if(|_| turn.failures() > before) {
                make_up_for_return(turn, start);
            }
            self.failures_left = self.failures_left.saturating_sub(turn.failures() - before);
            if has_restarts && matches!(verdict, Verdict::Solution | Verdict::Refuted(_)) {
                self.failures_left = 0;
            }
            if verdict == Verdict::Paused {
                self.extend_first_descent(turn);
            }
        }
    }

    /// A descent may take far longer than a turn, as when each variable removes a value from all others. While the
    /// first one gets deeper and seldom fails, it is the shortest way to a solution, so its turn goes on.
    fn extend_first_descent<M: Recover>(&mut self, turn: &mut Turn<M>) {
        let level = turn.store().level();
        let seldom_fails = self.returning_since.is_some() || turn.failures() < level as u64;
        if turn.best().is_none() && level > self.extended_level && seldom_fails {
            self.extended_level = level;
            turn.extend(turn.work().saturating_sub(turn.deadline()) + turn.structure.descent_work);
        }
    }

    fn start_run<M: Recover>(&mut self, turn: &mut Turn<M>) {
        self.runs += 1;
        self.failures_left = turn.structure.restarts.growing_allowance(self.runs, turn.parameters);
        if self.runs > 1 {
            turn.restart_with_nogoods(self.runs);
        }
        if turn.structure.restarts != Restarts::Never {
            reconstruct(turn);
        }
    }
}

/// The way back to where search was suspended may take a whole turn, and search would then never get further. So until
/// there is a solution, a turn grows with the work of that return, which began at `start`.
fn make_up_for_return<M: Recover>(turn: &mut Turn<M>, start: u64) {
    if turn.best().is_none() {
        let end = turn.work() + turn.parameters.work_per_return * (turn.work() - start);
        turn.extend(end.saturating_sub(turn.deadline()));
    }
}

/// If the model has `relax_and_reconstruct`, assumes a random part of the best solution.
fn reconstruct<M: Recover>(turn: &mut Turn<M>) {
    let Some((variables, percentage)) = &turn.structure.relax_and_reconstruct else { return };
    let Some(best) = turn.best().cloned() else { return };
    turn.charge(RECONSTRUCTION_WORK * variables.len() as u64);
    let kept = variables.iter().filter(|_| turn.rng().random_ratio(*percentage, 100));
    let values: Vec<_> = kept.map(|&x| x.eq(best.lower(x))).collect();
    turn.assume(values);
}

/// After a suspension, the learned clauses lead search back to where it was.
impl Strategy<Learning> for Annotated {
    fn promise(&self, turn: &Turn<Learning>) -> f64 {
        turn.promise_of_constructing(turn.parameters.constructing_promise)
    }

    fn run(&mut self, turn: &mut Turn<Learning>) {
        // At the root, hearing from the other workers loses no position.
        if turn.store().level() == 0 && !turn.has_assumptions() {
            turn.restart();
            if turn.best().is_none() {
                (self.returning_since, self.extended_level) = (Some(turn.work()), 0);
            }
        }
        self.search(turn);
        self.returning_since = None;
    }
}

/// Plain search has only its position to show for its work, so it returns there after a suspension.
impl Strategy<Plain> for Annotated {
    fn promise(&self, turn: &Turn<Plain>) -> f64 {
        turn.promise_of_constructing(turn.parameters.constructing_promise)
    }

    fn run(&mut self, turn: &mut Turn<Plain>) {
        if let Some(position) = self.suspended_at.take() {
            let start = turn.work();
            turn.return_to(&position);
            make_up_for_return(turn, start);
        }
        self.search(turn);
    }

    fn suspend(&mut self, turn: &mut Turn<Plain>) {
        self.suspended_at = turn.position();
        turn.backtrack_to_root();
    }
}
