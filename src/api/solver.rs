//! Starting, watching and stopping a run.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::{Error, Model, Outcome, Solution, Statistics, Status};
use crate::options::Options;
use crate::portfolio::Ending;
use crate::run::{Explanation, Monitor, answer, answer_with_proof, needs_whole_file, prepare};
use crate::value::Value;

/// The timer of a stall limit looks for a first solution at most this often.
const SOLUTION_POLL: Duration = Duration::from_millis(1);

/// One run of the solver on a model.
#[derive(Debug)]
pub struct Solver {
    model: Model,
    options: Options,
    handle: Handle,
}

impl Solver {
    /// Prepares a run. No work is done before [`Solver::solve`].
    pub fn new(model: &Model, options: Options) -> Self {
        Self { model: model.clone(), options, handle: Handle(Arc::default()) }
    }

    /// A handle through which any thread can watch or stop this run.
    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    /// Searches until there is a proof, there are enough solutions, or the run is stopped.
    ///
    /// `on_solution` gets each solution or, if the model has an objective, each improvement, or with
    /// [`Options::pareto`] each point of the front. Its
    /// calls never overlap, but may come from different threads. It ends the run by returning
    /// [`ControlFlow::Break`].
    ///
    /// Fails with [`Error::Invalid`] if a constraint is unknown or has wrong arguments, and with
    /// [`Error::WrongSolution`] if a solution fails its check. A proof may also fail with [`Error::Write`].
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use viewsolve::{Model, Options, Solver, Status};
    ///
    /// let model = Model::from_bytes("var {2, 3, 5}: p :: output_var; solve satisfy;", "primes")?;
    /// let mut options = Options::default();
    /// options.solutions = None;
    /// let mut primes = Vec::new();
    /// let outcome = Solver::new(&model, options).solve(|solution| {
    ///     primes.extend(solution.get("p"));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!((outcome.status, primes.len()), (Status::Complete, 3));
    /// # Ok::<(), viewsolve::Error>(())
    /// ```
    pub fn solve(
        mut self,
        mut on_solution: impl FnMut(&Solution) -> ControlFlow<()> + Send,
    ) -> Result<Outcome, Error> {
        let Shared { monitor, end, .. } = &*self.handle.0;
        monitor.start();
        let mut last = None;
        let Options { time_limit, stall_limit, .. } = self.options;
        let ending = self.handle.within_limits(time_limit, stall_limit, || {
            let prepared = self
                .options
                .proof
                .is_none()
                .then(|| prepare(&self.model.0, &self.options, monitor))
                .transpose()?;
            let can_free = prepared.as_ref().is_some_and(|it| !needs_whole_file(&it.model, &self.options));
            if let Some(file) = Arc::get_mut(&mut self.model.0).filter(|_| can_free) {
                file.keep_only_outputs();
            }
            let mut report = |values| {
                let solution = last.insert(Solution { model: self.model.clone(), values });
                let flow = if solution.values.is_candidate {
                    ControlFlow::Continue(())
                } else {
                    on_solution(solution)
                };
                if self.options.pareto {
                    *self.handle.0.candidate() = solution.values.is_candidate.then(|| solution.clone());
                }
                flow
            };
            match prepared {
                Some(prepared) => answer(&self.model.0, prepared, &self.options, monitor, &mut report),
                None => answer_with_proof(&self.model.0, &self.options, monitor, &mut report),
            }
        });
        end.get_or_init(Instant::now);
        let has_searched = monitor.progress().search_start.is_some();
        let ending = ending.map_err(if has_searched { Error::WrongSolution } else { Error::Invalid })?;
        if self.options.proof.is_some() {
            self.handle.conclude_proof()?;
        }
        let status = match (ending, &last) {
            (Ending::Exhausted, Some(_)) => Status::Complete,
            (Ending::Unbounded, _) => Status::Unbounded,
            (Ending::Exhausted, None) => Status::Unsatisfiable,
            (Ending::Stopped | Ending::Incomplete(_), Some(_)) => Status::Satisfied,
            (Ending::Stopped | Ending::Incomplete(_), None) => Status::Unknown,
        };
        if status == Status::Complete {
            let mut progress = monitor.progress();
            progress.bound = progress.objective.clone();
        }
        Ok(Outcome {
            status,
            solution: last,
            explanation: self.handle.explanation(),
            statistics: self.handle.statistics(),
        })
    }
}

/// Watches and stops a run from any thread. Clones refer to the same run.
#[derive(Clone)]
pub struct Handle(Arc<Shared>);

#[derive(Default)]
struct Shared {
    monitor: Monitor,
    end: OnceLock<Instant>,
    candidate: Mutex<Option<Solution>>,
}

impl Shared {
    fn candidate(&self) -> MutexGuard<'_, Option<Solution>> {
        self.candidate.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Handle {
    /// Asks the run to end with what it has, and returns at once. It may be called before the run.
    ///
    /// The run notices between propagators, and not before its constraints are posted.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use viewsolve::{Model, Options, Solver, Status};
    ///
    /// let model = Model::from_bytes("var int: x :: output_var; solve satisfy;", "endless")?;
    /// let mut options = Options::default();
    /// options.solutions = None;
    /// let solver = Solver::new(&model, options);
    /// let handle = solver.handle();
    /// let run = std::thread::spawn(|| solver.solve(|_| ControlFlow::Continue(())));
    /// while handle.statistics().solutions == 0 {
    ///     std::thread::yield_now();
    /// }
    /// handle.stop();
    /// assert_eq!(run.join().unwrap()?.status, Status::Satisfied);
    /// # Ok::<(), viewsolve::Error>(())
    /// ```
    pub fn stop(&self) {
        self.0.monitor.stop();
    }

    /// With [`Options::proof`]: ends the proof at once with what it has shown, for a caller who will not wait for the
    /// run to stop. [`Solver::solve`] does this itself. It fails if the proof has.
    pub fn conclude_proof(&self) -> Result<(), Error> {
        self.stop();
        self.0.monitor.proof.conclude().map_err(Error::of_proof)
    }

    /// Asks the run to give up memory that it can do without, such as learned clauses.
    pub fn shed_memory(&self) {
        self.0.monitor.shed_memory();
    }

    /// Once it is proved that there is no solution: the best explanation so far, if one is wanted.
    pub fn explanation(&self) -> Option<Explanation> {
        self.0.monitor.explanation().clone()
    }

    /// With [`Options::pareto`]: the best solution on the way to the next point. No reported point dominates
    /// it, but another solution may.
    pub fn candidate(&self) -> Option<Solution> {
        self.0.candidate().clone()
    }

    /// The work so far. While the run lasts, its counts lag slightly.
    pub fn statistics(&self) -> Statistics {
        let progress = self.0.monitor.progress().clone();
        let end = self.0.end.get().copied().unwrap_or_else(Instant::now);
        let search_start = progress.search_start.unwrap_or(end);
        let shown = |value: &Option<_>| value.as_ref().map(Value::of);
        let goals: Vec<_> =
            progress.goals.iter().map(|(value, bound)| (shown(value), shown(bound))).collect();
        let (objective, objective_bound) =
            goals.first().cloned().unwrap_or_else(|| (shown(&progress.objective), shown(&progress.bound)));
        Statistics {
            init_time: self.0.monitor.started().map_or(Duration::ZERO, |start| search_start - start),
            solve_time: end - search_start,
            solutions: progress.solutions,
            objective,
            objective_bound,
            goals,
            variables: progress.variables,
            propagators: progress.propagators,
            saved_variables: progress.savings.variables,
            saved_propagators: progress.savings.propagators,
            propagations: progress.search.propagations,
            nodes: progress.search.nodes,
            failures: progress.search.failures,
            restarts: progress.search.restarts,
            nogoods: progress.search.nogoods,
            backjumps: progress.search.backjumps,
            peak_depth: progress.search.peak_depth,
            relaxation_bound: progress.relaxation_bound.filter(|_| progress.goals.is_empty()),
            relaxation_nodes: progress.search.relaxation.nodes,
            relaxation_failures: progress.search.relaxation.failures,
            pivots: progress.search.relaxation.pivots,
            cuts: progress.search.relaxation.cuts,
            peak_memory: None,
        }
    }

    /// Does `work`, and stops the run at the time limit, or once it has had no solution for the stall limit.
    fn within_limits<T>(
        &self,
        time: Option<Duration>,
        stall: Option<Duration>,
        work: impl FnOnce() -> T,
    ) -> T {
        if time.is_none() && stall.is_none() {
            return work();
        }
        let (start, time) = (Instant::now(), time.unwrap_or(Duration::MAX));
        let time_left = move || {
            let stalled = self.0.monitor.progress().solved_at.map(|at| at.elapsed());
            // Before the first solution, the timer only wakes to look for one.
            let stall_left = stall.map_or(Duration::MAX, |limit| {
                stalled.map_or(limit.max(SOLUTION_POLL), |stalled| limit.saturating_sub(stalled))
            });
            time.saturating_sub(start.elapsed()).min(stall_left)
        };
        thread::scope(|scope| {
            // Dropping the sender wakes the timer, also when `work` panics.
            let (_working, finished) = mpsc::channel::<()>();
            scope.spawn(move || {
                while finished.recv_timeout(time_left()) == Err(RecvTimeoutError::Timeout) {
                    if time_left().is_zero() {
                        return self.stop();
                    }
                }
            });
            work()
        })
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Handle").finish_non_exhaustive()
    }
}
