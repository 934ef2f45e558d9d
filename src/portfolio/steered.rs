//! Search that the model steers with `on_restart`.
//!
//! Before each run, some variables get values that depend on the runs before it. These are assumptions, so
//! all that is learned holds without them, and a refuted run proves nothing. Each thread has a series of runs of
//! its own, and `sol` reads the best solution of them all.

use std::cell::LazyCell;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::worker::Worker;
use super::{Purpose, Thread};
use crate::kernel::{Atom, ClauseKind, INFINITY, Learning, Plain, Read};
use crate::search::{Guide, Problem, Recall, Recover, Restarts, Slot, Snapshot, Steering, Tree, Verdict};
use crate::view::IntView;
use crate::view::float::code;

const NAME: &str = "on_restart";

/// How a run has ended, with MiniZinc's numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Start = 1,
    Unknown,
    Unsatisfiable,
    Satisfied,
    Optimal,
}

/// The atoms that hold for one run: the status, the last values, the draws and the solution's values.
type Values = [Vec<Atom>; 4];

/// Runs until the search is finished or stopped. `lowered` is as for [`Thread::run`].
pub(super) fn run(thread: &Thread, lowered: Option<Problem>) {
    let is_plain = thread.shared.settings.starts_plain();
    let problem = lowered.unwrap_or_else(|| (thread.shared.lower)(Purpose::search(!is_plain)));
    if is_plain {
        Series::<Plain>::new(thread, problem).run();
    } else {
        Series::<Learning>::new(thread, problem).run();
    }
}

struct Series<'a, M: Recover> {
    worker: Worker<'a, M>,
    /// A tree that only propagates. It has no bound on the cost and learns nothing, so it still shows what
    /// follows from values that the worker's tree refutes at once.
    scratch: LazyCell<Worker<'a, Plain>, Box<dyn FnOnce() -> Worker<'a, Plain> + 'a>>,
    steering: Box<Steering>,
    is_free: bool,
    runs: u64,
    /// The runs since the last new solution.
    fruitless_runs: u64,
    /// The hashes of the values of all runs since the last that got anywhere.
    tried: FxHashSet<u64>,
    /// In the order of the steering's.
    last_values: Vec<Option<i64>>,
    /// The latest solution of a satisfaction problem.
    latest: Option<Snapshot>,
    is_complete: bool,
}

impl<'a, M: Recover> Series<'a, M> {
    fn new(thread: &Thread<'a>, mut problem: Problem) -> Self {
        let steering = problem.steering.take().expect("only a model with steering gets this task");
        // A counter such as `n = last_val(n) + 1` starts from the least value that it can have.
        let least = |recall: &Recall| {
            let min = recall.out.view().min(&problem.engine.store);
            let no_bound = if matches!(recall.out, Slot::Float(_)) { -code::BEYOND } else { -INFINITY };
            (min > no_bound).then_some(min)
        };
        let last_values = steering.last_values.iter().map(least).collect();
        let settings = thread.shared.settings;
        let mut worker = thread.lazy_worker(Some(problem), settings.threads > 1)();
        worker.strategy = NAME;
        Self {
            worker,
            scratch: LazyCell::new(Box::new(thread.lazy_worker(None, false))),
            steering,
            is_free: settings.free_search,
            runs: 0,
            fruitless_runs: 0,
            tried: FxHashSet::default(),
            last_values,
            latest: None,
            is_complete: false,
        }
    }

    fn run(mut self) {
        let mut status = Status::Start;
        while !self.is_complete && self.worker.restart() {
            let values = self.values(status);
            let is_repeat =
                self.steering.draws.is_empty() && !self.tried.insert(FxBuildHasher.hash_one(&values));
            if is_repeat {
                return self.end_cycle();
            }
            (self.runs, self.fruitless_runs) = (self.runs + 1, self.fruitless_runs + 1);
            status = self.search_under(&values);
            if status == Status::Unknown {
                self.tried.clear();
            }
            if self.fruitless_runs.is_power_of_two() && !self.is_complete {
                self.try_to_prove(self.fruitless_runs - 1);
            }
            self.worker.report();
        }
        self.worker.report();
        if self.is_complete && !self.worker.tree.is_finished() {
            match self.worker.incumbent.best() {
                Some(_) => self.worker.incumbent.exhaust(NAME),
                None => {
                    log::warn!("the model has called `complete` before any solution, so nothing is proved")
                }
            }
        }
    }

    /// Ends a series that would go through the same fruitless runs for ever.
    fn end_cycle(&mut self) {
        self.try_to_prove(u64::MAX);
        self.worker.report();
        if !self.worker.tree.is_finished() {
            log::warn!(
                "search ends without a proof, because `on_restart` only repeats runs that find nothing"
            );
        }
    }

    /// Searches without any set values, which shows when nothing is left for any run to find. A solution
    /// of this search is none of the model's, since its values are not those of a restart.
    fn try_to_prove(&mut self, failures: u64) {
        if failures > 0 && self.worker.restart() {
            let tree = &mut self.worker.tree;
            tree.search(Guide::Conflicts, tree.budget(failures, u64::MAX));
        }
    }

    /// `sol` is left free before the first solution.
    fn values(&mut self, status: Status) -> Values {
        let Steering { statuses, last_values, draws, solutions, .. } = &*self.steering;
        let tree = &mut self.worker.tree;
        let solution = tree.best().or(self.latest.as_ref()).cloned();
        let in_solution = |recall: &Recall| Some(recall.out.atoms(recall.input.value(solution.as_ref()?)?));
        let last = |(recall, value): (&Recall, &Option<i64>)| Some(recall.out.atoms((*value)?));
        let rng = tree.rng_and_domains().0;
        [
            statuses.iter().flat_map(|out| out.atoms(status as i64)).collect(),
            last_values.iter().zip(&self.last_values).filter_map(last).flatten().collect(),
            draws.iter().flat_map(|(out, draw)| out.atoms(draw.sample(rng))).collect(),
            solutions.iter().filter_map(in_solution).flatten().collect(),
        ]
    }

    /// One run, from the root.
    fn search_under(&mut self, values: &Values) -> Status {
        let allowance = self.steering.restarts.growing_allowance(self.runs, &self.worker.parameters);
        let tree = &mut self.worker.tree;
        // What plain search refutes at its top level holds only for this run, so that level must not be the root.
        tree.assume(std::iter::once(Atom::TRUE).chain(values.concat()));
        if !tree.propagate_assumptions() {
            if !tree.is_finished() {
                self.examine_refuted(values);
            }
            return Status::Unsatisfiable;
        }
        self.is_complete = has_marker(&self.steering, tree.store());
        remember(&mut self.last_values, &self.steering, tree.store());

        let guide =
            if self.is_free && self.runs.is_multiple_of(2) { Guide::BestSolution } else { Guide::Annotation };
        // Without a restart annotation, nothing cuts an optimisation short.
        let ends_at_solution = self.steering.restarts != Restarts::Never || tree.objective().is_none();
        let interval = self.worker.parameters.work(self.worker.parameters.report_interval);
        let (last_failure, mut has_found) = (tree.failures().saturating_add(allowance), false);
        loop {
            let tree = &mut self.worker.tree;
            match tree.search(
                guide,
                tree.budget(last_failure.saturating_sub(tree.failures()), tree.work() + interval),
            ) {
                Verdict::Solution => {
                    self.accept(values);
                    has_found = true;
                    if ends_at_solution {
                        return Status::Satisfied;
                    }
                }
                Verdict::Paused if tree.failures() < last_failure => self.worker.report(),
                Verdict::Paused | Verdict::Stopped => {
                    remember(&mut self.last_values, &self.steering, tree.store());
                    return Status::Unknown;
                }
                Verdict::Refuted(_) | Verdict::Exhausted if has_found => return Status::Optimal,
                Verdict::Refuted(_) | Verdict::Exhausted => return Status::Unsatisfiable,
            }
        }
    }

    /// Reports the solution at the current node, and excludes it from later runs.
    fn accept(&mut self, values: &Values) {
        self.worker.report_work();
        let solution = self.worker.tree.snapshot();
        if !self.is_complete && has_marker(&self.steering, &solution) {
            self.is_complete = self.forces_marker(values, &solution);
        }
        remember(&mut self.last_values, &self.steering, &solution);

        let Worker { tree, incumbent, .. } = &mut self.worker;
        let mut is_new = true;
        if let Some(cost) = tree.objective().map(|objective| objective.cost.min(&solution)) {
            incumbent.improve(solution.clone(), cost, NAME);
            tree.improve_on(solution);
        } else {
            let known = incumbent.remembered();
            incumbent.add(solution.clone(), tree.outputs(), true, NAME);
            is_new = incumbent.remembered() > known;
            // No clause can exclude one point from the box of a float.
            if !tree.has_floats() {
                let printed: Vec<_> =
                    tree.outputs().iter().map(|&x| Atom::eq(x, solution.lower(x))).collect();
                tree.restart();
                tree.forbid(&printed, ClauseKind::Model);
            }
            self.latest = Some(solution);
        }
        if is_new {
            self.fruitless_runs = 0;
            self.tried.clear();
        }
    }

    /// Whether a marker follows from the modeller's variables in this solution. Nothing keeps a marker false,
    /// so search may also have made it true by a choice of its own.
    fn forces_marker(&mut self, values: &Values, solution: &Snapshot) -> bool {
        let tree = &mut LazyCell::force_mut(&mut self.scratch).tree;
        let own = |of_floats| {
            let slots =
                self.steering.own_variables.iter().filter(move |x| matches!(x, Slot::Float(_)) == of_floats);
            slots.filter_map(|x| Some(x.atoms(x.value(solution)?))).flatten().collect()
        };
        tree.backtrack_to_root();
        // A solution meets its float constraints only within a tolerance, so the floats may fail, and come last.
        let parts: [Vec<_>; 3] = [values.concat(), own(false), own(true)];
        let after =
            |atoms: &Vec<_>| holds_with(tree, atoms).then(|| has_marker(&self.steering, tree.store()));
        parts.iter().map_while(after).any(|is_forced| is_forced)
    }

    /// Finds the last values and the markers of a run that failed before its first decision, by setting its
    /// values part by part.
    fn examine_refuted(&mut self, values: &Values) {
        if self.steering.last_values.is_empty() && self.steering.markers.is_empty() {
            return;
        }
        let tree = &mut LazyCell::force_mut(&mut self.scratch).tree;
        tree.backtrack_to_root();
        for atoms in values {
            let holds = holds_with(tree, atoms);
            let store = tree.store();
            remember(&mut self.last_values, &self.steering, store);
            if !holds {
                return;
            }
            // A marker may only have followed from a value that propagation forced, and that is not this run's.
            let is_overruled = |&atom: &Atom| atom.var.is_fixed(store) && store.entails(!atom);
            self.is_complete |=
                has_marker(&self.steering, store) && !values.iter().flatten().any(is_overruled);
        }
    }
}

/// Assumes more atoms, and says whether propagation reaches a fixpoint.
fn holds_with(tree: &mut Tree<Plain>, atoms: &[Atom]) -> bool {
    tree.assume(atoms.iter().copied());
    tree.propagate_assumptions()
}

fn has_marker(steering: &Steering, s: &impl Read) -> bool {
    steering.markers.iter().any(|&marker| s.entails(marker))
}

/// Updates the last values of the variables that are fixed in `s`.
fn remember(last_values: &mut [Option<i64>], steering: &Steering, s: &impl Read) {
    for (last, recall) in last_values.iter_mut().zip(&steering.last_values) {
        *last = recall.input.value(s).or(*last);
    }
}
