//! One run, from a parsed file to its status: joins reading, presolve, lowering, search and checking.

mod certified;
mod cost;
mod explain;
mod goals;
mod known_solution;
mod monitor;
mod names;
mod preparation;
mod probing;
mod questions;
mod reporter;
mod scope;
mod stage;
mod start;
mod trial;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

pub(crate) use certified::answer_with_proof;
pub use explain::Explanation;
pub(crate) use monitor::Monitor;
pub(crate) use preparation::prepare;
use reporter::Reporter;
pub(crate) use reporter::Values;
use scope::Scope;
use stage::{Nogoods, Stage};

use crate::check::Checker;
use crate::flatzinc::{self, Error};
use crate::lower::{Request, lower, lower_for};
use crate::model::Model;
use crate::options::{Learning, Options, Relaxation, SetDomains};
use crate::portfolio::{self, Ending, Engines, LocalModel, Observer, Purpose, Settings};
use crate::presolve::{Presolved, Savings};
use crate::proof::{Certifier, Proof};
use crate::ray::has_small_solution;
use crate::relaxation::Usage;
use crate::search::{Objective, Problem, Profiler};
use crate::view::IntView;

/// Takes each solution, and says whether the run goes on.
type OnSolution<'a> = &'a mut (dyn FnMut(Values) -> ControlFlow<()> + Send);

pub(crate) fn request(options: &Options, learning: bool) -> Request {
    Request {
        learning,
        neighbourhoods: false,
        relaxation: match options.relaxation {
            Relaxation::Auto if options.free_search => learning.then_some(Usage::AsGuide),
            Relaxation::Auto => learning.then_some(Usage::WherePaying),
            Relaxation::On => Some(Usage::Everywhere),
            Relaxation::Off => None,
        },
        float_step: options.float_step,
        free_search: options.free_search || options.threads > 1,
        exact_sets: options.set_domains == SetDomains::Robdd,
        certifies: options.proof.is_some(),
        bitset_limit: options.parameters.bitset_limit,
    }
}

fn settings<'a>(model: &Model, options: &'a Options) -> Settings<'a> {
    // The profiler is shown one tree.
    let is_profiled = options.profiler.is_some();
    // Without an objective, the runs that `on_restart` steers are one sequence, which the model may count on. With
    // one, each run reads the latest solution of all threads, which no fixed order could give it.
    let is_sequence = preparation::is_steered(model) && (model.objective.is_none() || options.deterministic);
    Settings {
        engines: match options.learning {
            Learning::Auto if !is_profiled => Engines::Both,
            Learning::Auto | Learning::On => Engines::Learning,
            Learning::Off => Engines::Plain,
        },
        free_search: options.free_search,
        lists_solutions: preparation::lists_solutions(model, options),
        threads: if is_profiled || is_sequence { 1 } else { options.threads.max(1) },
        is_deterministic: options.deterministic,
        seed: options.seed,
        parameters: &options.parameters,
    }
}

/// Whether [`answer`] reads more of the file than its outputs.
pub(crate) fn needs_whole_file(model: &Model, options: &Options) -> bool {
    options.verify || explain::is_wanted(model, options)
}

/// Solves the model of `file` until it is exhausted, there are enough solutions, or `monitor` is stopped, and
/// explains it if it has no solution. The limits on time are the caller's to enforce.
pub(crate) fn answer(
    file: &flatzinc::Model,
    mut presolved: Presolved,
    options: &Options,
    monitor: &Monitor,
    on_solution: OnSolution,
) -> Result<Ending, Error> {
    let ending = if presolved.model.goals.is_empty() {
        run(file, &presolved, options, monitor, on_solution)?
    } else {
        goals::run(file, &mut presolved, options, monitor, on_solution)?
    };
    let is_unsatisfiable = ending == Ending::Exhausted && monitor.progress().solutions == 0;
    if is_unsatisfiable && explain::is_wanted(&presolved.model, options) {
        explain::explain(file, &presolved.model, options, monitor);
    }
    Ok(ending)
}

/// Solves a model for its one objective, if it has any.
pub(crate) fn run(
    file: &flatzinc::Model,
    presolved: &Presolved,
    options: &Options,
    monitor: &Monitor,
    on_solution: OnSolution,
) -> Result<Ending, Error> {
    run_stage(file, presolved, (options, None), monitor, &mut Stage::default(), on_solution)
}

/// As [`run`], from where the earlier searches have left the `stage`.
fn run_stage(
    file: &flatzinc::Model,
    Presolved { model, postsolve, summary }: &Presolved,
    (options, proof): (&Options, Option<&Proof>),
    monitor: &Monitor,
    stage: &mut Stage,
    on_solution: OnSolution,
) -> Result<Ending, Error> {
    let (start, is_first) = (monitor.start(), stage.scope.is_none());
    if is_first {
        summary
            .lines()
            .for_each(|line| log::info!("{:8.2} s  presolve: {line}", start.elapsed().as_secs_f64()));
    }
    let settings = settings(model, options);
    let lowered =
        lower_for(proof.cloned().map(Certifier::new), model, request(options, !settings.starts_plain()))
            .map_err(|invalid| invalid.in_file(file))?;
    let mut scope = match stage.scope.take() {
        Some(scope) => scope,
        None => {
            model.annotations.warnings.iter().for_each(|warning| log::warn!("{warning}"));
            Scope::new(file, model, options, &lowered)?
        }
    };
    scope.implied = stage.nogoods.as_ref().map_or_else(Vec::new, Nogoods::kept);
    scope.start = stage.best.as_ref().map(|best| best.snapshot.clone());
    scope.hints.clear();
    let resumed = options
        .start_from
        .as_deref()
        .filter(|_| is_first)
        .and_then(|text| start::resume(text, file, model, &lowered, &mut scope, options, monitor));
    // A later search no longer wants the known solution if that is worse than what has been found.
    let known_solution = scope.known_solution.clone();
    if let Some(known) = known_solution.as_ref().filter(|_| !is_first || resumed.is_some())
        && start::complete(known, model, &scope, options, monitor).is_none()
    {
        scope.known_solution = None;
    }
    let mut problem = scope.apply(lowered.problem);
    if let (Some(certifier), Some(solution)) = (&mut problem.certifier, &resumed) {
        certifier.add_solution(solution);
    }
    if monitor.proof.has_failed() {
        return Ok(Ending::Stopped);
    }
    if let Some((execution, port)) = options.profiler.filter(|_| is_first) {
        let names = names::all(file, &lowered.bindings, problem.model_variables);
        let connected = Profiler::connect(execution, port, names);
        let warn = |error: &_| log::warn!("cannot reach the profiler on port {port}: {error}");
        problem.profiler = connected.inspect_err(warn).ok().map(Box::new);
    }
    let mut progress = monitor.progress();
    if is_first {
        progress.variables = problem.engine.store.var_count() as u64 - 1;
        progress.propagators = problem.engine.propagator_count() as u64;
        progress.savings = if options.views { Savings::of(model) } else { Savings::default() };
        progress.search_start = Some(Instant::now());
    }
    progress.objective = stage.best.as_ref().zip(stage.goal).map(|(best, goal)| best.goals[goal].clone());
    (progress.bound, progress.search.relaxation.bound) = (None, None);
    drop(progress);
    let objective = problem.objective.clone();
    (stage.objective, stage.found, stage.is_gap_closed) = (objective.clone(), 0, false);
    let is_last = stage.goal.is_none_or(|goal| goal + 1 == model.goals.len() && !options.pareto);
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
        stage,
        lists_optima: false,
        is_unbounded: false,
        error: None,
    };
    if resumed.is_some_and(|solution| reporter.solution(&solution, "the start").is_break()) {
        let ending = if reporter.is_unbounded { Ending::Unbounded } else { Ending::Stopped };
        return reporter.error.map_or(Ok(ending), Err);
    }
    let mut ending = solve(Some(problem), &scope, settings, &mut reporter)?;
    reporter.stage.note_end(ending == Ending::Exhausted);
    if matches!(ending, Ending::Incomplete(omission) if omission.is_overflow()) {
        ending = beyond_range(objective.as_ref(), &scope, &reporter).unwrap_or(ending);
    }
    if options.all_optimal
        && is_last
        && ending == Ending::Exhausted
        && let (Some(objective), Some(best)) = (objective, reporter.best())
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
    scope.known_solution = known_solution;
    reporter.stage.scope = Some(scope);
    Ok(ending)
}

/// What is proved after all, of a search that left out only values beyond the range of their type.
fn beyond_range(objective: Option<&Objective>, scope: &Scope, reporter: &Reporter) -> Option<Ending> {
    let (Reporter { model, options, monitor, .. }, best) = (reporter, reporter.best());
    if best.is_some_and(|best| reporter.has_ray(best)) {
        return Some(Ending::Unbounded);
    }
    let is_listing = objective.is_none() && monitor.progress().solutions > 0;
    let cost = objective.zip(best).map(|(objective, best)| objective.value_of(objective.cost.min(best)));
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
    let lower_again = |Purpose { learning, neighbourhoods, wants_relaxation }| {
        let usual = request(options, learning);
        let needs_relaxation =
            model.variables.floats().len() > 0 || options.relaxation == Relaxation::On && !neighbourhoods;
        let relaxation = usual.relaxation.filter(|_| wants_relaxation || needs_relaxation);
        // A neighbourhood gives only solutions, so it may reason in any way.
        let request = Request {
            certifies: usual.certifies && !neighbourhoods,
            neighbourhoods,
            relaxation,
            free_search: usual.free_search || neighbourhoods,
            ..usual
        };
        scope.apply(lower(model, request).expect("it was lowered before").problem)
    };
    let problem = lowered.unwrap_or_else(|| lower_again(Purpose::search(!settings.starts_plain())));
    let bindings = reporter.bindings.clone();
    let local = &LocalModel::new(model, &*bindings);
    let ending = portfolio::solve(problem, &lower_again, local, settings, monitor.signals.clone(), reporter);
    let ending = if reporter.is_unbounded { Ok(Ending::Unbounded) } else { ending };
    let excluded =
        |fault| file.error(file.solve_position(), format!("the known solution is excluded by {fault}"));
    reporter.error.take().map_or_else(|| ending.map_err(excluded), Err)
}
