//! Lets [local search](crate::local) run, and has the tree complete and check each solution that it finds.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use rand::prelude::*;

use super::{Strategy, Turn};
use crate::local::{Network, Search};
use crate::model::{IntVar, Model};
use crate::parameters::Parameters;
use crate::relaxation::Binding;
use crate::search::{Guide, Recover, Verdict};
use crate::view::IntView;

/// The work of turning a value into an assumption.
const VALUE_WORK: u64 = 40;

/// The model as local search needs it. All threads share it.
pub(crate) struct LocalModel<'a> {
    model: &'a Model,
    binding: &'a (dyn Binding + Sync),
    /// It is built by the first thread that needs it.
    network: OnceLock<Option<Arc<Network>>>,
}

impl<'a> LocalModel<'a> {
    pub(crate) fn new(model: &'a Model, binding: &'a (dyn Binding + Sync)) -> Self {
        Self { model, binding, network: OnceLock::new() }
    }

    fn network(&self, stop: &AtomicBool) -> Option<Arc<Network>> {
        self.network.get_or_init(|| Network::of(self.model, stop).map(Arc::new)).clone()
    }

    /// Whether it has turned out that local search can do nothing, or nothing more once there is a solution.
    fn is_useless(&self, has_solution: bool) -> bool {
        let is_useful = |network: &Arc<Network>| !has_solution || network.has_cost();
        self.network.get().is_some_and(|network| !network.as_ref().is_some_and(is_useful))
    }
}

pub(in crate::portfolio) fn new<M: Recover>(_: &Parameters) -> Box<dyn Strategy<M>> {
    Box::new(Local { search: None, work: 0, work_at_last_gain: 0 })
}

struct Local {
    search: Option<Search>,
    /// The work of its turns so far, and as of its last solution that the tree accepted.
    work: u64,
    work_at_last_gain: u64,
}

impl<M: Recover> Strategy<M> for Local {
    fn is_ready(&self, turn: &Turn<M>) -> bool {
        let parameters = turn.parameters;
        let descents = parameters.local_delay_descents.saturating_mul(turn.structure.descent_work);
        turn.work() >= parameters.work(parameters.local_delay).saturating_add(descents)
            && turn.local_model().is_some_and(|local| !local.is_useless(turn.best().is_some()))
    }

    fn promise(&self, turn: &Turn<M>) -> f64 {
        let parameters = turn.parameters;
        let trial = parameters.work(parameters.local_trial) as f64
            + parameters.local_trial_growth * self.work_at_last_gain as f64;
        let least = match turn.best() {
            Some(_) => parameters.local_least_promise,
            None => parameters.local_least_unsolved_promise,
        };
        libm::exp2(-((self.work - self.work_at_last_gain) as f64) / trial).max(least)
    }

    fn run(&mut self, turn: &mut Turn<M>) {
        let (start, stop) = (turn.work(), turn.stop_flag());
        let Some(local) = turn.local_model() else { return };
        if self.search.is_none() {
            let Some(network) = local.network(&stop) else { return };
            turn.charge(turn.parameters.work(network.building_work()));
            turn.extend(turn.work() - start);
            self.search = Some(Search::new(network, turn.rng().random()));
        }
        let start = turn.work();
        let has_gained = self.search.as_mut().is_some_and(|search| take_turn(search, local, turn, &stop));
        self.work += turn.work() - start;
        if has_gained {
            self.work_at_last_gain = self.work;
        }
    }
}

/// Searches for a turn, or until its first solution. Says whether it has found one that the tree accepts.
fn take_turn<M: Recover>(
    search: &mut Search,
    local: &LocalModel,
    turn: &mut Turn<M>,
    stop: &AtomicBool,
) -> bool {
    let start = search.work();
    if let Some(best) = turn.best() {
        search.adopt(|var| local.binding.int(var.into()).min(best));
    }
    // A solution costs the tree a descent, and so one is handed over only at the end of a run of gains.
    let (parameters, mut last) = (turn.parameters, search.cost());
    let length = turn.deadline().saturating_sub(turn.work()).max(parameters.work(parameters.local_turn));
    for _ in 0..=parameters.local_extra_turns {
        search.run(length, parameters, stop);
        if std::mem::replace(&mut last, search.cost()).is_none_or(|before| Some(before) == last) {
            break;
        }
    }
    let solution = search.take_solution(stop);
    turn.charge(search.work() - start);
    let Some(solution) = solution else { return false };
    let is_accepted = complete(&solution, local, turn);
    if !is_accepted {
        search.forget();
    }
    is_accepted
}

/// Searches the tree under the assumption of these values, and says whether that gives a solution.
fn complete<M: Recover>(values: &[(IntVar, i64)], local: &LocalModel, turn: &mut Turn<M>) -> bool {
    if !turn.restart() {
        return false;
    }
    turn.charge(VALUE_WORK * values.len() as u64);
    turn.assume(values.iter().map(|&(var, value)| local.binding.int(var.into()).eq(value)));
    // Making the assumptions may take longer than a turn, and is wasted unless search then goes on.
    let (parameters, is_consistent) = (turn.parameters, turn.propagate());
    let overtime = parameters.local_completion_descents.saturating_mul(turn.structure.descent_work);
    turn.extend(turn.work().saturating_sub(turn.deadline()) + overtime.max(parameters.local_turn));
    let failures = parameters.local_completion_failures;
    let is_solved = is_consistent && turn.search(Guide::BestSolution, failures) == Verdict::Solution;
    turn.backtrack_to_root();
    is_solved
}
