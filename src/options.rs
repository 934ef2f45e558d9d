//! How a model is to be solved.

use std::path::PathBuf;
use std::time::Duration;

use crate::parameters::Parameters;
use crate::value::Value;

/// Whether the solver learns clauses from its conflicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Learning {
    /// Start with learning, and go on without it where it does not pay.
    #[default]
    Auto,
    /// Always learn.
    On,
    /// Never learn: plain propagation and depth-first search.
    Off,
}

/// Whether the solver keeps a linear relaxation of the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relaxation {
    /// Keep one wherever clauses are learned, and solve it as often as it pays.
    #[default]
    Auto,
    /// Solve it in every node, with or without learning.
    On,
    /// Keep none.
    Off,
}

/// How the domain of a set variable is represented.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetDomains {
    /// The required elements, the possible elements and a cardinality.
    #[default]
    Interval,
    /// Exactly, as a binary decision diagram, for universes of up to 256 elements. This filters more
    /// and costs more.
    Robdd,
}

/// Something to optimise. It names a variable or, as in `x[3]`, an element of an output array, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Less is better.
    Minimize(String),
    /// More is better, and true is better than false.
    Maximize(String),
}

/// The settings of one run. Start from [`Options::default`] and assign to the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to learn clauses.
    pub learning: Learning,
    /// Whether to keep a linear relaxation.
    pub relaxation: Relaxation,
    /// How to represent the domains of set variables.
    pub set_domains: SetDomains,
    /// Whether propagators work on views. If not, each view becomes a variable and a propagator, which
    /// gives the same answers and shows what views gain.
    pub views: bool,
    /// Whether presolve applies its rules on the whole model. Each constraint is simplified in any case.
    pub presolve: bool,
    /// For a satisfaction problem, how many solutions to report: `None` for all. The default is one.
    /// An optimisation problem reports every improvement.
    pub solutions: Option<u64>,
    /// Let the solver choose its own search, with the model's annotation as only one strategy.
    pub free_search: bool,
    /// The number of threads. On one, the same model, options and seed give the same run.
    pub threads: usize,
    /// Whether several threads give the same run each time, at the price of waiting for each other.
    pub deterministic: bool,
    /// The seed of all random choices.
    pub seed: u64,
    /// Stop this long after solving starts.
    pub time_limit: Option<Duration>,
    /// Stop once `|objective − bound| / |objective|` is at most this.
    pub gap: Option<f64>,
    /// Stop at a solution whose objective, or first goal, is at least as good as this.
    pub stop_at: Option<Value>,
    /// Stop this long after the latest solution. It has no effect before the first.
    pub stall_limit: Option<Duration>,
    /// The least improvement of a float objective. By default, one that the discrete variables determine
    /// gets its true optimum, and a continuous one improves by 5·10⁻⁷ of its magnitude, or of 1 if that
    /// is larger.
    pub float_step: Option<f64>,
    /// Check each solution against the definitions of the model's constraints.
    pub verify: bool,
    /// After proving the optimum, report every other solution that is as good.
    pub all_optimal: bool,
    /// Look only for solutions whose objective is better than this. If there is none, the status is
    /// [`Unsatisfiable`](crate::Status::Unsatisfiable).
    pub better_than: Option<Value>,
    /// `(k, n)`: solve only part `k` of `n`, counted from 1. The parts are disjoint, cover the search
    /// space and are the same on any machine. The status is about this part alone.
    pub shard: Option<(u32, u32)>,
    /// `(execution, port)`: stream the search tree to a CP-Profiler on this machine. The run then has
    /// one thread and one engine.
    pub profiler: Option<(i32, u16)>,
    /// For finding a false proof: a solution as a solver prints it. The run fails with
    /// [`WrongSolution`](crate::Error::WrongSolution) at the first inference that excludes it.
    pub known_solution: Option<String>,
    /// Goals in place of the model's own, the most important first. A later one only breaks ties.
    pub goals: Vec<Goal>,
    /// Report one solution for each point that no other dominates in the goals, and no improvements on the way.
    /// `gap`, `stop_at` and `all_optimal` then have no effect.
    pub pareto: bool,
    /// Values that integer or Boolean variables must have, beside the model's own `assume`. Each is named as
    /// in a [`Goal`]. If there is then no solution, [`Explanation::core`](crate::Explanation::core) names some.
    pub assumptions: Vec<(String, Value)>,
    /// If there is no solution, look for a minimal [conflict](crate::Explanation::conflict). A shard gets none.
    pub explain_unsat: bool,
    /// The output of an earlier run. Search starts from its last solution or, if that is none of this model,
    /// tries its values first.
    pub start_from: Option<String>,
    /// Write the model's encoding to this path with `.opb` added, and a proof for VeriPB with `.pbp` added. The
    /// run then uses only reasoning that it can justify. Floats, unbounded integers and several threads are refused.
    pub proof: Option<PathBuf>,
    pub(crate) parameters: Parameters,
}

impl Options {
    pub(crate) const MAX_SHARDS: u32 = 10_000;
}

impl Default for Options {
    fn default() -> Self {
        Self {
            learning: Learning::default(),
            relaxation: Relaxation::default(),
            set_domains: SetDomains::default(),
            views: true,
            presolve: true,
            solutions: Some(1),
            free_search: false,
            threads: 1,
            deterministic: false,
            seed: 0,
            time_limit: None,
            gap: None,
            stop_at: None,
            stall_limit: None,
            float_step: None,
            verify: false,
            all_optimal: false,
            better_than: None,
            shard: None,
            profiler: None,
            known_solution: None,
            goals: Vec::new(),
            pareto: false,
            assumptions: Vec::new(),
            explain_unsat: false,
            start_from: None,
            proof: None,
            parameters: Parameters::default(),
        }
    }
}
