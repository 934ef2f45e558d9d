//! How a run ended, and what it took.

use std::fmt;
use std::time::Duration;

use super::Solution;
use crate::flatzinc::output::{self, Statistic};
use crate::run::Explanation;
use crate::value::Value;

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What the run established.
    pub status: Status,
    /// The last solution found, which is the best if the model has an objective.
    pub solution: Option<Solution>,
    /// Why there is no solution, if that is proved, and the model has assumptions or the options ask for it.
    pub explanation: Option<Explanation>,
    /// The work that was done.
    pub statistics: Statistics,
}

/// What a run established.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The last solution is optimal or, without an objective, every solution has been reported.
    Complete,
    /// There is a solution. There may be others, or better ones.
    Satisfied,
    /// There is no solution.
    Unsatisfiable,
    /// The run ended with neither a solution nor a proof.
    Unknown,
    /// There is a solution, and no limit to how much better others are.
    Unbounded,
}

impl Status {
    /// The line that ends FlatZinc output, such as `==========`. [`Status::Satisfied`] has none.
    pub fn line(self) -> Option<&'static str> {
        match self {
            Self::Complete => Some(output::COMPLETE),
            Self::Satisfied => None,
            Self::Unsatisfiable => Some(output::UNSATISFIABLE),
            Self::Unknown => Some(output::UNKNOWN),
            Self::Unbounded => Some(output::UNBOUNDED),
        }
    }
}

/// The work of a run, summed over its threads.
///
/// It displays as a block of `%%%mzn-stat` lines under MiniZinc's standard names.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// The time before search started.
    pub init_time: Duration,
    /// The time spent in search.
    pub solve_time: Duration,
    /// Solutions reported.
    pub solutions: u64,
    /// The objective of the best solution.
    pub objective: Option<Value>,
    /// No solution has a better objective than this.
    pub objective_bound: Option<Value>,
    /// For each goal of a hierarchy: its value in the best solution, and a bound on it among the solutions that
    /// are as good in the earlier goals.
    pub goals: Vec<(Option<Value>, Option<Value>)>,
    /// The solver's own variables. A view is not one.
    pub variables: u64,
    /// Propagators posted.
    pub propagators: u64,
    /// Variables that views made unnecessary: those of the model, and the scaled or negated terms of sums.
    pub saved_variables: u64,
    /// The propagators that would have tied those views to their variables.
    pub saved_propagators: u64,
    /// Runs of a propagator.
    pub propagations: u64,
    /// Nodes of the search tree.
    pub nodes: u64,
    /// Nodes at which propagation failed.
    pub failures: u64,
    /// Restarts of the search.
    pub restarts: u64,
    /// Clauses learned.
    pub nogoods: u64,
    /// Backjumps after a conflict.
    pub backjumps: u64,
    /// The most decisions on one path.
    pub peak_depth: u64,
    /// The best bound on the objective that the linear relaxation has given at the root, before rounding.
    pub relaxation_bound: Option<f64>,
    /// Nodes in which the linear relaxation was solved.
    pub relaxation_nodes: u64,
    /// Those of them that then failed.
    pub relaxation_failures: u64,
    /// Pivots of its simplex.
    pub pivots: u64,
    /// Cutting planes added to it.
    pub cuts: u64,
    /// The most resident memory, in bytes. It belongs to the whole process, so the library leaves
    /// it for the program to fill in.
    pub peak_memory: Option<u64>,
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let count = |count| Some(Statistic::Count(count));
        let relaxed = |number| count(number).filter(|_| self.relaxation_nodes > 0);
        let seconds = |time: Duration| Some(Statistic::Float(time.as_micros() as f64 / 1e6));
        let megabytes = |bytes| Statistic::Float((bytes as f64 / f64::from(1 << 20) * 100.0).round() / 100.0);
        let number = |value: &Option<Value>| match *value {
            Some(Value::Bool(truth)) => Some(Statistic::Int(truth.into())),
            Some(Value::Int(number)) => Some(Statistic::Int(number)),
            Some(Value::Float(number)) if number.is_finite() => Some(Statistic::Float(number)),
            _ => None,
        };
        let rows = [
            ("initTime", seconds(self.init_time)),
            ("solveTime", seconds(self.solve_time)),
            ("solutions", count(self.solutions)),
            ("objective", number(&self.objective)),
            ("objectiveBound", number(&self.objective_bound)),
            ("variables", count(self.variables)),
            ("propagators", count(self.propagators)),
            ("savedVariables", count(self.saved_variables)),
            ("savedPropagators", count(self.saved_propagators)),
            ("propagations", count(self.propagations)),
            ("nodes", count(self.nodes)),
            ("failures", count(self.failures)),
            ("restarts", count(self.restarts)),
            ("nogoods", count(self.nogoods)),
            ("backjumps", count(self.backjumps)),
            ("peakDepth", count(self.peak_depth)),
            ("relaxationBound", self.relaxation_bound.map(Statistic::Float)),
            ("relaxationNodes", relaxed(self.relaxation_nodes)),
            ("relaxationFailures", relaxed(self.relaxation_failures)),
            ("pivots", relaxed(self.pivots)),
            ("cuts", relaxed(self.cuts)),
            ("peakMem", self.peak_memory.map(megabytes)),
        ];
        let of_goal = |(place, (value, bound)): (usize, &(_, _))| {
            [(format!("goal{place}"), number(value)), (format!("goal{place}Bound"), number(bound))]
        };
        let goals: Vec<_> = (1..).zip(&self.goals).flat_map(of_goal).collect();
        let rows = rows.into_iter().chain(goals.iter().map(|(name, value)| (name.as_str(), *value)));
        let mut text = String::new();
        output::write_statistics(rows.filter_map(|(name, value)| Some((name, value?))), &mut text);
        f.write_str(&text)
    }
}
