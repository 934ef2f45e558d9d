//! One run, from a parsed model to its status: joins lowering, search and checking.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::check::Checker;
use crate::flatzinc::{Assigned, Error, Goal, Model, Value, VarId};
use crate::lower::{Bindings, Request, Savings, lower};
use crate::options::{Learning, Options, SetDomains};
use crate::search::{self, Ending, Engines, Observer, Settings, Signals, Snapshot, Statistics};

/// What is known about a run so far.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    pub(crate) search: Statistics,
    pub(crate) solutions: u64,
    /// Of the best solution.
    pub(crate) objective: Option<Assigned>,
    /// No solution is better than this.
    pub(crate) bound: Option<Assigned>,
    pub(crate) variables: u64,
    pub(crate) propagators: u64,
    pub(crate) savings: Savings,
    /// When lowering was finished.
    pub(crate) search_start: Option<Instant>,
}

/// Lets other threads watch and stop a run.
#[derive(Default)]
pub(crate) struct Monitor {
    signals: Signals,
    progress: Mutex<Progress>,
}

impl Monitor {
    pub(crate) fn stop(&self) {
        self.signals.stop();
    }

    pub(crate) fn shed_memory(&self) {
        self.signals.shed_memory();
    }

    pub(crate) fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A solution, as the values of the model's variables.
#[derive(Clone)]
pub(crate) struct Values {
    bindings: Arc<Bindings>,
    snapshot: Snapshot,
}

impl Values {
    pub(crate) fn of(&self, id: VarId) -> Assigned {
        self.bindings.value(id, &self.snapshot)
    }
}

struct Reporter<'a> {
    model: &'a Model,
    options: &'a Options,
    monitor: &'a Monitor,
    bindings: Arc<Bindings>,
    checker: Option<Checker<'a>>,
    on_solution: &'a mut (dyn FnMut(Values) -> ControlFlow<()> + Send),
    start: Instant,
    /// The first solution that failed its check.
    error: Option<Error>,
}

impl Reporter<'_> {
    /// Logs the objective and its bound, and says whether they are close enough.
    fn gap_is_closed(&self, strategy: &str) -> bool {
        let number = |value: &Option<Assigned>| match *value {
            Some(Assigned::Int(value)) => value as f64,
            Some(Assigned::Float(value)) => value,
            _ => f64::NAN,
        };
        let (objective, bound) = {
            let progress = self.monitor.progress();
            (number(&progress.objective), number(&progress.bound))
        };
        let gap = if objective == bound { 0.0 } else { ((objective - bound) / objective).abs() };
        let show = |value: f64| if value.is_nan() { "-".to_owned() } else { value.to_string() };
        let (time, percent) = (self.start.elapsed().as_secs_f64(), (1e4 * gap).round() / 100.0);
        log::info!(
            "{time:8.2} s  objective {:>10}  bound {:>10}  gap {:>6} %  {strategy}",
            show(objective),
            show(bound),
            show(percent)
        );
        // A gap of zero is about to become a proof.
        self.options.gap.is_some_and(|limit| 0.0 < gap && gap <= limit)
    }
}

impl Observer for Reporter<'_> {
    fn solution(&mut self, solution: &Snapshot, strategy: &'static str) -> ControlFlow<()> {
        let values = Values { bindings: self.bindings.clone(), snapshot: solution.clone() };
        if let Some(Err(error)) = self.checker.as_ref().map(|checker| checker.verify(&|id| values.of(id))) {
            self.error = Some(error);
            return ControlFlow::Break(());
        }
        let objective = match self.model.goal() {
            Goal::Satisfy => None,
            Goal::Minimize(value) | Goal::Maximize(value) => Some(match value {
                Value::Var(id) => values.of(id),
                Value::Float(value) => Assigned::Float(value),
                Value::Bool(value) => Assigned::Bool(value),
                Value::Int(value) => Assigned::Int(value),
                _ => unreachable!("lowering accepts only a number as the objective"),
            }),
        };
        let is_optimisation = objective.is_some();
        let mut progress = self.monitor.progress();
        progress.solutions += 1;
        progress.objective = objective;
        let count = progress.solutions;
        drop(progress);
        (self.on_solution)(values)?;
        let is_enough = if is_optimisation {
            self.gap_is_closed(strategy)
        } else {
            self.options.solutions.is_some_and(|limit| count >= limit)
        };
        if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn bound(&mut self, bound: i64, strategy: &'static str) -> ControlFlow<()> {
        self.monitor.progress().bound = Some(self.bindings.objective_at(self.model.goal(), bound));
        if self.gap_is_closed(strategy) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn worked(&mut self, statistics: Statistics) {
        self.monitor.progress().search.merge(statistics);
    }
}

pub(crate) fn request(options: &Options, learning: bool) -> Request {
    Request {
        learning,
        float_step: options.float_step,
        free_search: options.free_search || options.threads > 1,
        views: options.views,
        exact_sets: options.set_domains == SetDomains::Robdd,
        bitset_limit: options.tuning.bitset_limit,
    }
}

/// Solves `model` until it is exhausted, there are enough solutions, or `monitor` is stopped. The
/// time limit is the caller's to enforce.
pub(crate) fn run(
    model: &Model,
    options: &Options,
    monitor: &Monitor,
    on_solution: &mut (dyn FnMut(Values) -> ControlFlow<()> + Send),
) -> Result<Ending, Error> {
    let start = Instant::now();
    let settings = Settings {
        engines: match options.learning {
            Learning::Auto => Engines::Both,
            Learning::On => Engines::Learning,
            Learning::Off => Engines::Plain,
        },
        free_search: options.free_search,
        lists_solutions: model.goal() == Goal::Satisfy && options.solutions != Some(1),
        threads: options.threads.max(1),
        seed: options.seed,
        tuning: options.tuning,
    };
    let request = |learning| request(options, learning);
    let lowered = lower(model, request(!settings.starts_plain()))?;
    lowered.ignored.iter().for_each(|name| log::warn!("ignoring the search annotation `{name}`"));
    let problem = lowered.problem;
    *monitor.progress() = Progress {
        variables: problem.engine.store.var_count() as u64 - 1,
        propagators: problem.engine.propagator_count() as u64,
        savings: lowered.savings,
        search_start: Some(Instant::now()),
        ..Progress::default()
    };
    let checker = options.verify.then(|| Checker::new(model));
    let bindings = Arc::new(lowered.bindings);
    let mut reporter =
        Reporter { model, options, monitor, bindings, checker, on_solution, start, error: None };
    let lower_again = |learning| lower(model, request(learning)).expect("it was lowered before").problem;
    let ending = search::solve(problem, &lower_again, settings, monitor.signals.clone(), &mut reporter);
    if ending == Ending::Overflowed {
        log::warn!(
            "the search is finished but proves nothing: it left out integers beyond 64 bits, or floats that it could not decide or list"
        );
    }
    reporter.error.map_or(Ok(ending), Err)
}
