//! What lowering hands to search.

use super::branch::Brancher;
use super::outline::Outline;
use super::{Floats, Profiler, Restarts, Snapshot, Steering};
use crate::kernel::{Atom, Engine, INFINITY, IntVar, Learning, Plain};
use crate::proof::Certifier;
use crate::relaxation::Relaxation;
use crate::view::float::code;
use crate::view::{Affine, IntView};

pub(crate) struct Problem {
    pub(crate) engine: Engine<Plain>,
    /// Lowering met a contradiction.
    pub(crate) is_unsatisfiable: bool,
    /// The variables below this number are the model's. They are the same in every lowering of it.
    pub(crate) model_variables: usize,
    /// Those below this number are the same in every lowering for the same purpose. For a proof by learning they
    /// include what the constraints have added, such as the Booleans for the order of two tasks.
    pub(crate) shared_variables: usize,
    pub(crate) objective: Option<Objective>,
    /// The variables that are printed.
    pub(crate) outputs: Vec<IntVar>,
    /// The model's search annotation, if it has one.
    pub(crate) annotation: Option<Box<dyn Brancher>>,
    /// The variables of the annotation or, without one, those that no constraint defines.
    pub(crate) decision_variables: Vec<IntVar>,
    /// Fixes every variable that is left, but for the floats.
    pub(crate) completion: Box<dyn Brancher>,
    pub(crate) floats: Floats,
    /// Whether a brancher reads the variables' failure counts.
    pub(crate) counts_failures: bool,
    pub(crate) restarts: Restarts,
    /// Present if the model uses `on_restart`.
    pub(crate) steering: Option<Box<Steering>>,
    /// Values to try before there is a solution.
    pub(crate) hints: Vec<Atom>,
    /// `relax_and_reconstruct`: variables, and the percentage of them to fix at each restart.
    pub(crate) relax_and_reconstruct: Option<(Vec<IntVar>, u32)>,
    pub(crate) relaxation: Option<Box<Relaxation>>,
    /// Empty unless a brancher or free search needs it.
    pub(crate) graph: Graph,
    /// Empty unless the problem is for neighbourhoods.
    pub(crate) outline: Outline,
    /// Values that a solution has, which no inference may exclude.
    pub(crate) known_solution: Option<Vec<Atom>>,
    pub(crate) profiler: Option<Box<Profiler>>,
    /// Present if a proof follows the search.
    pub(crate) certifier: Option<Box<Certifier>>,
}

impl Problem {
    /// Adds that the atoms are not all true.
    pub(crate) fn forbid(&mut self, nogood: &[Atom]) {
        let store = &mut self.engine.store;
        let mut clause = nogood.iter().map(|&atom| !store.literal(atom)).collect();
        self.is_unsatisfiable |= store.add_clause(&mut clause).is_err();
    }
}

/// Search always minimises: the cost of a maximised objective is its negation.
#[derive(Clone)]
pub(crate) struct Objective {
    pub(crate) cost: Affine,
    pub(crate) gain: Gain,
    pub(crate) summands: Option<Summands>,
}

/// By how much a solution must beat the best.
#[derive(Clone, Copy)]
pub(crate) enum Gain {
    /// The cost is an integer, which must fall by at least this much.
    Whole(i64),
    /// The cost is the code of a float, which must fall by this much or else by a default step.
    Float(Option<f64>),
}

/// The default step of a float objective, as a share of its magnitude or of 1 if that is larger.
const RELATIVE_GAIN: f64 = 5e-7;

/// The default step of a float objective that the discrete choices determine, in multiples of its
/// rounding error. The intervals of a sum are about so much wider, and can then still prune a tie.
const GAIN_IN_ERRORS: f64 = 16.0;

/// Posts `Σ variables ≤ 0` at the root.
pub(crate) type PostSum = fn(&mut Engine<Learning>, &[IntVar]);

/// The cost is at least `constant + Σ weight · variable`, and no part of that sum overflows.
#[derive(Clone)]
pub(crate) struct Summands {
    /// Distinct variables with positive weights.
    pub(crate) terms: Vec<(IntVar, i64)>,
    pub(crate) constant: i64,
    pub(crate) post_at_most_zero: PostSum,
}

impl Objective {
    /// The number that a cost stands for.
    pub(crate) fn value_of(&self, cost: i64) -> f64 {
        if matches!(self.gain, Gain::Whole(_)) { cost as f64 } else { code::lower(cost) }
    }

    /// The greatest cost that stands for at most `value`, or for a float the one that contains it.
    pub(crate) fn cost_of(&self, value: f64) -> i64 {
        if matches!(self.gain, Gain::Whole(_)) { value.floor() as i64 } else { code::of(value) }
    }

    /// What a solution must satisfy to count as better than `best`.
    pub(crate) fn improving_on(&self, best: &Snapshot) -> Atom {
        self.below(self.cost.min(best), best.cost_error)
    }

    /// That the cost is a step below `cost`. Only a float that the discrete choices determine has an `error`.
    pub(crate) fn below(&self, cost: i64, error: Option<f64>) -> Atom {
        let step = match self.gain {
            Gain::Whole(step) => return self.cost.le(cost.saturating_sub(step).max(-INFINITY)),
            Gain::Float(step) => step,
        };
        let value = code::lower(cost);
        let step = step.or(error.map(|error| GAIN_IN_ERRORS * error));
        let step = step.unwrap_or(RELATIVE_GAIN * value.abs().max(1.0));
        // The next float down, or all that lies beyond the least one.
        let next = if cost - 2 < -code::BEYOND { cost - 1 } else { cost - 2 };
        self.cost.le(code::of(value - step).min(next))
    }
}

/// Which variables occur in which constraints of the model.
#[derive(Default)]
pub(crate) struct Graph {
    /// For each constraint, its variables.
    pub(crate) scopes: Vec<Box<[IntVar]>>,
    /// For each variable, the indices of its constraints.
    pub(crate) occurrences: Vec<Vec<u32>>,
}

impl Graph {
    pub(crate) fn degree(&self, x: IntVar) -> usize {
        self.occurrences.get(x.id()).map_or(0, Vec::len)
    }
}
