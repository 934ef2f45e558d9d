//! Says why a model has no solution: which assumptions, or which of the modeller's constraints, conflict.
//!
//! The run has already proved that there is none. Each answer starts as the whole set and only shrinks, by
//! further proofs, so whatever the monitor holds at a stop is true.

mod conflict;
mod core;
mod explanation;
mod groups;
mod items;
mod path;
mod shrink;
mod variables;

pub use explanation::Explanation;

use super::scope::Scope;
use super::{Monitor, preparation, questions, request};
use crate::flatzinc;
use crate::lower::{Lowering, lower};
use crate::model::{self, Model};
use crate::options::Options;
use crate::presolve::Keep;
use crate::search::Statistics;

// The work that each counted step of a search is taken for: an estimate of its time in nanoseconds.
const PROPAGATION_WORK: u64 = 60;
const NODE_WORK: u64 = 500;
const FAILURE_WORK: u64 = 10_000;
const PIVOT_WORK: u64 = 10_000;

fn work(statistics: &Statistics) -> u64 {
    PROPAGATION_WORK * statistics.propagations
        + NODE_WORK * statistics.nodes
        + FAILURE_WORK * statistics.failures
        + PIVOT_WORK * statistics.relaxation.pivots
}

/// That a shard has no solution says nothing about the model.
pub(super) fn is_wanted(model: &Model, options: &Options) -> bool {
    options.shard.is_none() && (options.explain_unsat || !model.assumptions.is_empty())
}

/// Leaves an explanation of the unsatisfiable `model` with the monitor, and improves it until the run is stopped.
pub(super) fn explain(file: &flatzinc::Model, model: &Model, options: &Options, monitor: &Monitor) {
    let options = &Options {
        free_search: true,
        solutions: Some(1),
        all_optimal: false,
        profiler: None,
        known_solution: None,
        start_from: None,
        ..options.clone()
    };
    let inquiry = Inquiry { file, model, options, monitor, proof_work: work(&monitor.progress().search) };
    let whole_core =
        (!model.assumptions.is_empty()).then(|| core::entries(&inquiry, 0..model.assumptions.len()));
    *monitor.explanation() = Some(Explanation { core: whole_core, ..Explanation::default() });
    let conflict = options.explain_unsat.then(|| conflict::Conflict::whole(&inquiry));
    if !model.assumptions.is_empty() {
        core::shrink(&inquiry);
    }
    if let Some(conflict) = conflict {
        conflict.shrink();
    }
}

/// What both kinds of explanation start from.
struct Inquiry<'a> {
    file: &'a flatzinc::Model,
    /// The model that the run has refuted.
    model: &'a Model,
    /// Those for the searches that only ask whether there is a solution.
    options: &'a Options,
    monitor: &'a Monitor,
    /// The work that the refutation took.
    proof_work: u64,
}

impl Inquiry<'_> {
    fn publish(&self, change: impl FnOnce(&mut Explanation)) {
        change(self.monitor.explanation().get_or_insert_default());
    }

    fn is_stopped(&self) -> bool {
        self.monitor.signals.is_stop_requested()
    }

    /// The file with only these constraints, as a question of satisfiability. Its assumptions are not yet required.
    fn read(&self, constraints: impl ExactSizeIterator<Item = usize>) -> Option<Model> {
        let mut model = model::read_part(self.file, constraints).ok()?;
        questions::add(self.file, &mut model, self.options).ok()?;
        // Only a value to beat makes the objective a constraint.
        model.objective.take_if(|_| self.options.better_than.is_none());
        model.goals.clear();
        model.annotations.hints.clear();
        model.annotations.steering.clear();
        Some(model)
    }

    /// `None` if the model is refused, as when nothing gives a set its universe any more.
    fn simplify(&self, model: Model, needed: Keep) -> Option<Model> {
        self.monitor.signals.begin_search();
        Some(preparation::simplify(self.file, model, needed, (self.options, None), self.monitor).ok()?.model)
    }

    /// The scope has yet to be applied to the problem.
    fn lower(&self, model: &Model, learning: bool) -> Option<(Lowering, Scope)> {
        let lowered = lower(model, request(self.options, learning)).ok()?;
        let scope = Scope::new(self.file, model, self.options, &lowered).ok()?;
        Some((lowered, scope))
    }
}
