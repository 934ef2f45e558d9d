//! Solves one model in several modes, and holds what each run claims against all solutions known.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::draft::{Draft, Term, number};
use super::modes::Mode;
use super::oracle::{Cost, Known, Solution};
use super::proofs;
use crate::flatzinc::{Assigned, output};
use crate::{Error, Model, Solver, Status, Value};

const BRUTE_FORCE_NODES: u64 = 10_000;
/// A run that lists more solutions is stopped.
const MAX_SOLUTIONS: usize = 1000;
/// How much better than a float objective that is called optimal a solution may be.
const FLOAT_SLACK: f64 = 1e-2;

#[derive(Clone)]
pub(super) struct Case {
    pub(super) draft: Draft,
    pub(super) modes: Vec<Mode>,
    /// The time limit if brute force finishes the model. A run that reaches it counts as stuck.
    pub(super) patience: Duration,
    /// The time limit for any other model. A run may reach it.
    pub(super) time_limit: Duration,
}

#[derive(Debug)]
pub(super) struct Fault {
    pub(super) kind: &'static str,
    pub(super) detail: String,
    /// The index of the mode.
    pub(super) mode: usize,
}

/// How much a case without a fault has tested.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) brute_forced: u64,
    pub(super) satisfiable: u64,
    pub(super) runs: u64,
    pub(super) refusals: u64,
    pub(super) proofs: u64,
    /// The models of which VeriPB has accepted a proof in every mode.
    pub(super) certified: u64,
    pub(super) conflicts: u64,
    pub(super) runs_of_100_conflicts: u64,
}

struct Run {
    solutions: Vec<Solution>,
    /// The highest lower bound on the cost that it gave.
    bound: Option<Cost>,
    status: Status,
    /// It ended before the limits on time and solutions.
    ended_early: bool,
    lists: bool,
    is_certified: bool,
    conflicts: u64,
}

type Verdict<T> = Result<T, (&'static str, String)>;

impl Case {
    pub(super) fn judge(&self, tally: &mut Tally) -> Result<(), Fault> {
        let blame = |mode| move |(kind, detail)| Fault { kind, detail, mode };
        let model = Model::from_bytes(self.draft.to_string(), "random.fzn");
        let model = model.map_err(|error| ("refused", error.to_string())).map_err(blame(0))?;
        let mut known = Known::by_brute_force(&self.draft, BRUTE_FORCE_NODES);
        let must_finish = known.is_complete && !self.may_relax_for_ever();
        let mut runs = Vec::new();
        for (index, mode) in self.modes.iter().enumerate() {
            match self.solve(&model, mode, must_finish) {
                // A constraint may refuse values beyond the limit that it documents.
                Err(("refused", _)) if self.has_values_from(1 << 30) => tally.refusals += 1,
                run => runs.push((index, run.map_err(blame(index))?)),
            }
        }
        // A float solution is right only within a tolerance, so it refutes nothing.
        if !known.is_complete && !self.draft.has_floats() {
            runs.iter().flat_map(|run| &run.1.solutions).for_each(|solution| known.add(solution.clone()));
        }
        for &(index, ref run) in &runs {
            self.compare(run, &known).map_err(blame(index))?;
            tally.runs += 1;
            tally.proofs += u64::from(matches!(run.status, Status::Complete | Status::Unsatisfiable));
            tally.conflicts += run.conflicts;
            tally.runs_of_100_conflicts += u64::from(run.conflicts >= 100);
        }
        let is_certified = runs.len() == self.modes.len() && runs.iter().all(|run| run.1.is_certified);
        tally.certified += u64::from(is_certified);
        tally.brute_forced += u64::from(known.is_complete);
        tally.satisfiable += u64::from(!known.solutions.is_empty());
        Ok(())
    }

    fn may_relax_for_ever(&self) -> bool {
        let relaxes = |term: &Term| matches!(term, Term::Call(name, _) if name == "relax_and_reconstruct");
        self.draft.objective.is_some() && self.draft.annotations.iter().any(relaxes)
    }

    pub(super) fn has_values_from(&self, magnitude: i64) -> bool {
        let is_huge = |value: &Assigned| match value {
            Assigned::Set(ranges) => ranges.iter().any(|&(low, high)| low <= -magnitude || high >= magnitude),
            _ => number(value).is_some_and(|value| value.abs() >= magnitude),
        };
        let mut found = self.draft.variables.iter().flat_map(|variable| &variable.values).any(is_huge);
        for term in self.draft.clone().terms_mut() {
            term.walk(&mut |term| found |= matches!(term, Term::Constant(value) if is_huge(value)));
        }
        found
    }

    fn cost(&self, objective: Option<Value>) -> Option<Cost> {
        match objective? {
            Value::Int(value) => Some(Cost::of(&self.draft, Assigned::Int(value))),
            Value::Float(value) => Some(Cost::of(&self.draft, Assigned::Float(value))),
            other => unreachable!("{other:?} is no objective"),
        }
    }

    fn solve(&self, model: &Model, mode: &Mode, must_finish: bool) -> Verdict<Run> {
        let (mut options, start) = (mode.options(), Instant::now());
        let limit = if must_finish { self.patience } else { self.time_limit };
        options.time_limit = Some(limit);
        let lists = options.solutions.is_none() && self.draft.objective.is_none();
        let wanted = if lists || self.draft.objective.is_some() { MAX_SOLUTIONS } else { 1 };
        let proof = options.proof.clone();
        let solver = Solver::new(model, options);
        let (handle, mut solutions, mut bound) = (solver.handle(), Vec::new(), None);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            solver.solve(|solution| {
                let text = solution.to_string();
                let outputs = text.trim_end().trim_end_matches(output::SOLUTION_END);
                solutions.push((outputs.to_owned(), self.cost(solution.objective())));
                bound = self.cost(handle.statistics().objective_bound);
                if solutions.len() < MAX_SOLUTIONS {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            })
        }));
        let outcome = match outcome {
            Ok(Ok(outcome)) => outcome,
            Ok(Err(Error::WrongSolution(error))) => return Err(("wrong solution", error.to_string())),
            Ok(Err(Error::Unjustified(inference))) => return Err(("unjustified", inference)),
            Ok(Err(error)) => return Err(("refused", error.to_string())),
            Err(_) => return Err(("panic", super::last_panic())),
        };
        let is_late = start.elapsed() >= limit;
        if is_late && must_finish && matches!(outcome.status, Status::Satisfied | Status::Unknown) {
            return Err(("stuck", format!("{} solutions after {limit:?}", solutions.len())));
        } else if solutions.len() > wanted {
            return Err(("too many solutions", format!("{solutions:?}")));
        }
        let (status, conflicts) = (outcome.status, outcome.statistics.failures);
        let bound =
            self.cost(outcome.statistics.objective_bound).filter(|_| status != Status::Complete).or(bound);
        let verdict =
            proof.map(|stem| proofs::verdict(&stem)).transpose().map_err(|it| ("rejected proof", it))?;
        let cost = solutions.last().and_then(|solution| solution.1);
        if let Some(verdict) = verdict.as_ref().filter(|verdict| !proofs::supports(verdict, status, cost)) {
            return Err(("weak proof", format!("{verdict} for {status:?} at {cost:?}")));
        }
        Ok(Run {
            is_certified: verdict.is_some(),
            ended_early: !is_late && solutions.len() < wanted,
            solutions,
            bound,
            status,
            lists,
            conflicts,
        })
    }

    fn compare(&self, run: &Run, known: &Known) -> Verdict<()> {
        let printed: BTreeSet<_> = run.solutions.iter().map(|solution| &solution.0).collect();
        let costs: Vec<_> = run.solutions.iter().filter_map(|solution| solution.1).collect();
        let least = known.least_cost().map(|least| match least {
            Cost::Float(least) => Cost::Float(least + FLOAT_SLACK),
            exact => exact,
        });
        let is_proof = matches!(run.status, Status::Complete | Status::Unsatisfiable);
        let missed = known.solutions.keys().find(|outputs| !printed.contains(outputs));
        if let Some(unknown) =
            printed.iter().find(|outputs| known.is_complete && !known.solutions.contains_key(**outputs))
        {
            Err(("unknown solution", format!("{unknown:?}")))
        } else if run.lists && printed.len() < run.solutions.len() {
            Err(("repeated solution", format!("{} printed, {} distinct", run.solutions.len(), printed.len())))
        } else if !costs.is_sorted_by(|earlier, later| later < earlier) {
            Err(("no improvement", format!("costs {costs:?}")))
        } else if missed.is_some() && (run.status == Status::Unsatisfiable || is_proof && costs.is_empty()) {
            Err(("lost solution", format!("{:?}, but there is {missed:?}", run.status)))
        } else if is_proof && least.is_some() && costs.last().copied() > least {
            Err(("false optimum", format!("costs {costs:?}, but there is {least:?}")))
        } else if least.is_some() && run.bound > least {
            Err(("false bound", format!("{:?}, but there is {least:?}", run.bound)))
        } else if run.ended_early && !is_proof && !self.draft.has_floats() && !self.has_values_from(1 << 30) {
            Err(("no proof", format!("{:?} before any limit", run.status)))
        } else {
            Ok(())
        }
    }
}
