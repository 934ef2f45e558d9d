//! Runs strategies on trees, and trees on threads.
//!
//! [`plan`] says what each thread does, and [`solve`] runs that plan. A thread has a [`Worker`] for each
//! engine that it uses. Workers share the best solution and the bound through the [`Incumbent`], and short
//! nogoods through the [`Exchange`].

mod engine_selection;
mod exchange;
mod incumbent;
mod leap;
mod lockstep;
mod observer;
mod plan;
mod recipes;
mod scheduler;
mod shard;
mod signals;
mod steered;
mod strategy;
mod work_stealing;
mod worker;

use std::rc::Rc;

use exchange::Exchange;
pub(crate) use incumbent::Ending;
use incumbent::Incumbent;
use lockstep::{Courier, Lockstep};
pub(crate) use observer::Observer;
pub(crate) use plan::{Engines, Settings};
use plan::{Task, ThreadPlan, plan};
pub(crate) use recipes::strategy_names;
use recipes::{BESIDE_LEARNING, Recipe, Row, WITH_LEARNING, WITHOUT_LEARNING};
use scheduler::StrategyGroup;
pub(crate) use shard::foreign_parts;
pub(crate) use signals::Signals;
pub(crate) use strategy::local::LocalModel;
use work_stealing::WorkQueue;
use worker::Worker;

use crate::kernel::{Learning, Plain};
use crate::parameters::Parameters;
use crate::search::{Problem, Recover, Restarts};

/// Lowers the model again.
type Lower<'a> = &'a (dyn Fn(Purpose) -> Problem + Sync);

/// What a lowering is for.
#[derive(Clone, Copy)]
pub(crate) struct Purpose {
    pub(crate) learning: bool,
    /// Its tree will search only neighbourhoods.
    pub(crate) neighbourhoods: bool,
    /// If not, it gets the linear relaxation only where floats need that or the user insists.
    pub(crate) wants_relaxation: bool,
}

impl Purpose {
    pub(crate) fn search(learning: bool) -> Self {
        Self { learning, neighbourhoods: false, wants_relaxation: true }
    }
}

/// Searches until the problem is exhausted or the run is stopped. `problem` was lowered for
/// learning unless [`Settings::starts_plain`]. The error is what excluded the known solution.
pub(crate) fn solve(
    problem: Problem,
    lower: Lower,
    local: &LocalModel,
    settings: Settings,
    signals: Signals,
    observer: &mut dyn Observer,
) -> Result<Ending, String> {
    signals.begin_search();
    let mut plans = plan(settings, problem.annotation.is_some(), problem.restarts != Restarts::Never);
    if problem.steering.is_some() {
        plans.iter_mut().for_each(|plan| plan.task = Task::Steered);
    }
    let incumbent = Incumbent::new(signals, observer);
    let exchange = Exchange::new(settings.parameters.exchange_capacity);
    let queue = WorkQueue::default();
    let lockstep = (settings.is_deterministic && plans.len() > 1).then(|| Lockstep::new(plans.len()));
    let shared = Shared {
        settings,
        lower,
        local,
        incumbent: &incumbent,
        exchange: &exchange,
        queue: &queue,
        lockstep: lockstep.as_ref(),
    };
    std::thread::scope(|scope| {
        for (number, &plan) in plans.iter().enumerate().skip(1) {
            let run = move || Thread::new(shared, plan).run(None);
            if let Err(error) = std::thread::Builder::new().spawn_scoped(scope, run) {
                log::warn!("using only {number} threads: {error}");
                shared.lockstep.inspect(|lockstep| lockstep.dissolve());
                break;
            }
        }
        Thread::new(shared, plans[0]).run(Some(problem));
    });
    incumbent.ending()
}

/// What all threads of a run have in common.
#[derive(Clone, Copy)]
struct Shared<'a> {
    settings: Settings<'a>,
    lower: Lower<'a>,
    local: &'a LocalModel<'a>,
    incumbent: &'a Incumbent<'a>,
    exchange: &'a Exchange,
    queue: &'a WorkQueue,
    lockstep: Option<&'a Lockstep>,
}

/// Makes the workers of one thread, and runs its task.
#[derive(Clone)]
struct Thread<'a> {
    shared: Shared<'a>,
    plan: ThreadPlan,
    parameters: Rc<Parameters>,
    courier: Rc<Courier<'a>>,
}

impl<'a> Thread<'a> {
    fn new(shared: Shared<'a>, plan: ThreadPlan) -> Self {
        let mut parameters = shared.settings.parameters.clone();
        (parameters.restart_failures, parameters.activity_decay) =
            (plan.restart_failures, plan.activity_decay);
        let courier = Rc::new(Courier::new(shared.incumbent, shared.lockstep, plan.number));
        Self { shared, plan, parameters: Rc::new(parameters), courier }
    }

    /// `lowered` is the problem for the first worker, if the model has already been lowered for it.
    fn run(&self, lowered: Option<Problem>) {
        let _stop_on_exit = StopOnExit(self.courier.clone());
        let queue = self.shared.queue;
        match self.plan.task {
            Task::SplitPlain => work_stealing::run::<Plain>(self.worker(lowered), queue),
            Task::SplitLearning => work_stealing::run::<Learning>(self.worker(lowered), queue),
            Task::SelectEngine => engine_selection::run(self.worker(lowered), || self.worker(None)),
            Task::Steered => steered::run(self, lowered),
            Task::Strategies(recipe) => match self.shared.settings.engines {
                Engines::Plain => self.run_recipe(lowered, recipe, WITHOUT_LEARNING, &[]),
                Engines::Learning => self.run_recipe(lowered, recipe, WITH_LEARNING, &[]),
                Engines::Both => self.run_recipe(lowered, recipe, WITH_LEARNING, BESIDE_LEARNING),
            },
        }
    }

    /// Runs the strategies of `recipe`: those among `main` on one worker, and those among `beside` on another.
    fn run_recipe<M: Recover>(
        &self,
        lowered: Option<Problem>,
        recipe: Recipe,
        main: &[Row<M>],
        beside: &[Row<Plain>],
    ) {
        let main = recipe.strategies(main, &self.parameters);
        let beside = recipe.strategies(beside, &self.parameters);
        let has_peers = self.shared.settings.threads > 1 || !beside.is_empty();
        scheduler::run(
            StrategyGroup::new(main, self.lazy_worker(lowered, has_peers)),
            StrategyGroup::new(beside, self.lazy_worker(None, has_peers)),
            self.plan.number,
            &self.parameters,
        );
    }

    fn worker<M: Recover>(&self, lowered: Option<Problem>) -> Worker<'a, M> {
        let wants_relaxation =
            !matches!(self.plan.task, Task::Strategies(recipe) if !recipe.has_relaxation());
        let purpose = Purpose { wants_relaxation, ..Purpose::search(M::LEARNING) };
        Worker::new(lowered.unwrap_or_else(|| (self.shared.lower)(purpose)), self)
    }

    /// A way to make a worker later. One that `has_peers` exchanges nogoods with them.
    fn lazy_worker<M: Recover>(
        &self,
        lowered: Option<Problem>,
        has_peers: bool,
    ) -> impl FnOnce() -> Worker<'a, M> + use<'a, M> {
        let thread = self.clone();
        move || {
            let mut worker = thread.worker(lowered);
            if has_peers {
                worker.join(thread.shared.exchange);
            }
            worker
        }
    }
}

/// Stops the other threads when this one ends, also by a panic.
struct StopOnExit<'a>(Rc<Courier<'a>>);

impl Drop for StopOnExit<'_> {
    fn drop(&mut self) {
        self.0.leave();
    }
}
