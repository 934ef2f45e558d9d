//! One run, from a parsed file to its status: joins reading, presolve, lowering, search and checking.

mod cost;
mod known_solution;
mod monitor;
mod names;
mod preparation;
mod probing;
mod reporter;
mod scope;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

pub(crate) use monitor::Monitor;
use monitor::Progress;
pub(crate) use preparation::prepare;
use reporter::Reporter;
pub(crate) use reporter::Values;
use scope::Scope;

use crate::check::Checker;
use crate::flatzinc::{self, Error};
use crate::lower::{Request, lower};
use crate::model::Model;
use crate::options::{Learning, Options, Relaxation, SetDomains};
use crate::portfolio::{self, Ending, Engines, LocalModel, Settings};
use crate::presolve::{Presolved, Savings};
use crate::ray::has_small_solution;
use crate::relaxation::Usage;
use crate::search::{Objective, Problem, Profiler};
use crate::view::IntView;

pub(crate) fn request(options: &Options, learning: bool) -> Request {
    Request {
        learning,
        relaxation: match options.relaxation {
            Relaxation::Auto if options.free_search => learning.then_some(Usage::AsGuide),
            Relaxation::Auto => learning.then_some(Usage::WherePaying),
            Relaxation::On => Some(Usage::Everywhere),
            Relaxation::Off => None,
        },
        float_step: options.float_step,
        free_search: options.free_search || options.threads > 1,
        exact_sets: options.set_domains == SetDomains::Robdd,
        bitset_limit: options.parameters.bitset_limit,
    }
}

fn settings<'a>(model: &Model, options: &'a Options) -> Settings<'a> {
    // The profiler is shown one tree.
    let is_profiled = options.profiler.is_some();
    Settings {
        engines: match options.learning {
            Learning::Auto if !is_profiled => Engines::Both,
            Learning::Auto | Learning::On => Engines::Learning,
            Learning::Off => Engines::Plain,
        },
        free_search: options.free_search,
        lists_solutions: preparation::lists_solutions(model, options),
        threads: if is_profiled { 1 } else { options.threads.max(1) },
        seed: options.seed,
        parameters: &options.parameters,
    }
}

/// Solves the model of `file` until it is exhausted, there are enough solutions, or `monitor` is stopped. The
/// time limit is the caller's to enforce. Only verification reads more of `file` than its outputs.
pub(crate) fn run(
    file: &flatzinc::Model,
    Presolved { model, postsolve, summary }: &Presolved,
    options: &Options,
    monitor: &Monitor,
    on_solution: &mut (dyn FnMut(Values) -> ControlFlow<()> + Send),
) -> Result<Ending, Error> {
    let start = monitor.start();
    summary.lines().for_each(|line| log::info!("{:8.2} s  presolve: {line}", start.elapsed().as_secs_f64()));
    let settings = settings(model, options);
    let lowered =
        lower(model, request(options, !settings.starts_plain())).map_err(|invalid| invalid.in_file(file))?;
    model.annotations.warnings.iter().for_each(|warning| log::warn!("{warning}"));
    let mut scope = Scope::new(file, model, options, &lowered)?;
    let mut problem = scope.apply(lowered.problem);
    if let Some((execution, port)) = options.profiler {
        let names = names::all(file, &lowered.bindings, problem.model_variables);
        let connected = Profiler::connect(execution, port, names);
        let warn = |error: &_| log::warn!("cannot reach the profiler on port {port}: {error}");
        problem.profiler = connected.inspect_err(warn).ok().map(Box::new);
    }
    *monitor.progress() = Progress {
        variables: problem.engine.store.var_count() as u64 - 1,
        propagators: problem.engine.propagator_count() as u64,
        savings: if options.views { Savings::of(model) } else { Savings::default() },
        search_start: Some(Instant::now()),
        ..Progress::default()
    };
    let mut reporter = Reporter {
        file,
        model,
        postsolve,
        options,
        monitor,
        bindings: Arc::new(lowered.bindings),
        checker: options.verify.then(|| Checker::new(file)),
        on_solution,
        start,
        best: None,
        lists_optima: false,
        is_unbounded: false,
        error: None,
    };
    let objective = problem.objective.clone();
    let mut ending = solve(Some(problem), &scope, settings, &mut reporter)?;
    if matches!(ending, Ending::Incomplete(omission) if omission.is_overflow()) {
        ending = beyond_range(objective.as_ref(), &scope, &reporter).unwrap_or(ending);
    }
    if options.all_optimal
        && ending == Ending::Exhausted
        && let (Some(objective), Some(best)) = (objective, &reporter.best)
    {
        scope.keep_only_optima(&objective, best);
        reporter.lists_optima = true;
        ending = solve(None, &scope, Settings { lists_solutions: true, ..settings }, &mut reporter)?;
    }
    if let Ending::Incomplete(omission) = ending {
        let name = names::of(file, &model.declared, &reporter.bindings, omission.variable);
        let variable = name.map_or("an auxiliary variable".to_owned(), |name| format!("`{name}`"));
        log::warn!("the search is finished but proves nothing: {}", omission.describe(&variable));
    }
    Ok(ending)
}

/// What is proved after all, of a search that left out only values beyond the range of their type.
fn beyond_range(objective: Option<&Objective>, scope: &Scope, reporter: &Reporter) -> Option<Ending> {
    let Reporter { model, options, monitor, best, .. } = reporter;
    if best.as_ref().is_some_and(|best| reporter.has_ray(best)) {
        return Some(Ending::Unbounded);
    }
    let is_listing = objective.is_none() && monitor.progress().solutions > 0;
    let cost =
        objective.zip(best.as_ref()).map(|(objective, best)| objective.value_of(objective.cost.min(best)));
    let cost = cost.map(|cost| cost.abs() + options.float_step.unwrap_or(0.0));
    (!is_listing && scope.is_whole() && has_small_solution(model, cost)).then(|| {
        let mut progress = monitor.progress();
        progress.bound = progress.objective.clone();
        Ending::Exhausted
    })
}

/// One search, which starts on `lowered` if the model has just been lowered for it.
fn solve(
    lowered: Option<Problem>,
    scope: &Scope,
    settings: Settings,
    reporter: &mut Reporter,
) -> Result<Ending, Error> {
    let Reporter { file, model, options, monitor, .. } = *reporter;
    let lower_again = |learning| {
        scope.apply(lower(model, request(options, learning)).expect("it was lowered before").problem)
    };
    let problem = lowered.unwrap_or_else(|| lower_again(!settings.starts_plain()));
    let bindings = reporter.bindings.clone();
    let local = &LocalModel::new(model, &*bindings);
    let ending = portfolio::solve(problem, &lower_again, local, settings, monitor.signals.clone(), reporter);
    let ending = if reporter.is_unbounded { Ok(Ending::Unbounded) } else { ending };
    let excluded =
        |fault| file.error(file.solve_position(), format!("the known solution is excluded by {fault}"));
    reporter.error.take().map_or_else(|| ending.map_err(excluded), Err)
}
