//! Lets [local search](crate::local) run, and has the tree complete and check each solution that it finds.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use rand::prelude::*;

use super::{Strategy, Turn};
use crate::local::{Network, Search};
use crate::model::{IntVar, Model};
use crate::parameters::Parameters;
use crate::relaxation::Binding;
use crate::search::Recover;
use crate::view::IntView;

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
}

pub(in crate::portfolio) fn new<M: Recover>(_: &Parameters) -> Box<dyn Strategy<M>> {
    Box::new(Local { search: None, can_solve: true, can_improve: true, work: 0, work_at_last_gain: 0 })
}

struct Local {
    search: Option<Search>,
    /// What it may be good for, as far as it knows the model.
    can_solve: bool,
    can_improve: bool,
    /// The work of its turns so far, and as of its last solution that the tree accepted.
    work: u64,
    work_at_last_gain: u64,
}

impl<M: Recover> Strategy<M> for Local {
    fn is_ready(&self, turn: &Turn<M>) -> bool {
        let parameters = turn.parameters;
        let descents = parameters.local_delay_descents.saturating_mul(turn.structure.descent_work);
        turn.work() >= parameters.work(parameters.local_delay).saturating_add(descents)
            && if turn.best().is_some() { self.can_improve } else { self.can_solve }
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
        let local = turn.local_model();
        if self.search.is_none() {
            let network = local.network(&stop);
            (self.can_solve, self.can_improve) =
                (network.is_some(), network.as_ref().is_some_and(|it| it.has_cost()));
            let Some(network) = network else { return };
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

/// Searches the tree where the variables have these values, and says whether that gives a solution.
fn complete<M: Recover>(values: &[(IntVar, i64)], local: &LocalModel, turn: &mut Turn<M>) -> bool {
    let parameters = turn.parameters;
    let atoms: Vec<_> = values.iter().map(|&(var, value)| local.binding.int(var.into()).eq(value)).collect();
    let work = parameters.local_completion_descents.saturating_mul(turn.structure.descent_work);
    turn.restart()
        && turn.complete(&atoms, parameters.local_completion_failures, work.max(parameters.local_turn))
}
