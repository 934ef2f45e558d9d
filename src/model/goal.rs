//! What the solve item asks for: the objective, and how to search.

use std::collections::BTreeSet;

use super::ranges::Ranges;
use super::{Assigned, Float, FloatVar, Int, Multiple, SetVar, Steer, VarId};

/// The relative error of a whole number of units that was computed in floats.
const UNIT_ERROR: f64 = 1e-12;

#[derive(Clone)]
pub(crate) struct Objective {
    /// What is minimised: the file's objective, or its negation if that is maximised.
    pub(crate) cost: Cost,
    pub(crate) is_maximised: bool,
    /// Where an integer cost stands for a float: the numerator and the denominator of its unit.
    pub(crate) unit: Option<(f64, f64)>,
    pub(crate) quantity: Quantity,
}

/// An objective as the file states it.
#[derive(Clone)]
pub(crate) enum Quantity {
    Variable(VarId),
    Constant(Assigned),
}

impl Objective {
    /// What a cost, or a bound on it, stands for.
    pub(crate) fn scaled(&self, cost: f64) -> f64 {
        self.unit.map_or(cost, |(numerator, denominator)| cost * numerator / denominator)
    }

    /// The fewest units that amount to at least `value`, but for a rounding error.
    pub(crate) fn units_from(&self, value: f64) -> i64 {
        let units = value / self.scaled(1.0);
        let nearest = units.round();
        let is_whole = (units - nearest).abs() <= UNIT_ERROR * nearest.abs();
        (if is_whole { nearest } else { units.ceil() }) as i64
    }
}

#[derive(Clone)]
pub(crate) enum Cost {
    /// `total = Σ terms + constant` in every solution. Presolve expands the sum as far as it can.
    Int {
        total: Int,
        terms: Vec<Multiple>,
        constant: i64,
    },
    Float(Float),
}

impl Cost {
    /// The cost as a sum of one term.
    pub(crate) fn of(total: Int) -> Self {
        let term = (total.scale != 0).then_some(Multiple { var: total.var, coefficient: total.scale });
        Self::Int { total, terms: Vec::from_iter(term), constant: total.offset }
    }
}

/// The annotations of the solve item, and the constraints that act as such.
#[derive(Default)]
pub(crate) struct Annotations {
    pub(crate) search: Option<Search>,
    pub(crate) restarts: Restarts,
    /// Values to try before there is a solution.
    pub(crate) hints: Vec<Hint>,
    /// `relax_and_reconstruct`: variables, and the percentage of them to fix at each restart.
    pub(crate) neighbourhood: Option<(Vec<Int>, u32)>,
    /// What `on_restart` has become.
    pub(crate) steering: Vec<Steer>,
    /// A sentence for each annotation that has no effect.
    pub(crate) warnings: BTreeSet<String>,
}

pub(crate) enum Search {
    Ints(Labelling<Int>),
    Sets(Labelling<SetVar>),
    /// It ends once no variable is wider than `precision`.
    Floats {
        labelling: Labelling<FloatVar>,
        precision: f64,
    },
    /// Each search runs to its end before the next.
    Sequence(Vec<Search>),
    /// Choosing one of the `xs` runs the search beside it to its end.
    Priority {
        xs: Vec<Int>,
        variable: VariableChoice,
        searches: Vec<Search>,
    },
}

/// Branches on some variables until they are fixed.
pub(crate) struct Labelling<T> {
    pub(crate) xs: Vec<T>,
    pub(crate) variable: VariableChoice,
    pub(crate) value: ValueChoice,
}

pub(crate) enum Hint {
    Int(Int, i64),
    Float(FloatVar, f64),
    Set(SetVar, Ranges),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VariableChoice {
    InputOrder,
    FirstFail,
    AntiFirstFail,
    Smallest,
    Largest,
    SmallestLargest,
    LargestSmallest,
    Occurrence,
    MostConstrained,
    MaxRegret,
    DomWDeg,
    Impact,
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueChoice {
    /// Each value in turn, before any other variable is chosen.
    Ascending,
    Min,
    Max,
    Median,
    Middle,
    Random,
    Split,
    ReverseSplit,
    SplitRandom,
    Interval,
    NotMin,
    NotMax,
    NotMedian,
    NotRandom,
}

/// How many failures each run of a restarting search is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Default)]
pub(crate) enum Restarts {
    #[default]
    Never,
    Constant(u64),
    Linear(u64),
    Geometric {
        base: f64,
        scale: u64,
    },
    Luby(u64),
}
