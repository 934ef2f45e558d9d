//! The constraints of a file that direct the solver: assumptions, and the values that each restart sets.

use super::{Float, Int, Lit, Position};

/// Every solution has `x = value`. If there is none, a core says which assumptions are to blame.
#[derive(Clone)]
pub(crate) struct Assumption {
    /// The name that was passed, even if its variable becomes a view.
    pub(crate) name: String,
    /// A variable of the file, or a constant. Presolve does not rewrite it.
    pub(crate) x: Int,
    pub(crate) value: i64,
    pub(crate) position: Position,
}

/// A term of either numeric type. A Boolean is 0 or 1.
#[derive(Clone, Copy)]
pub(crate) enum Number {
    Int(Int),
    Float(Float),
}

/// One call of a function of `on_restart`. To all stages but search, each `out` is a free variable.
#[derive(Clone, Copy)]
pub(crate) enum Steer {
    /// How the last run ended.
    Status { out: Int },
    /// The value of `input` in the latest solution.
    Solution { input: Number, out: Number },
    /// The value that `input` last had, in a solution or not.
    LastValue { input: Number, out: Number },
    /// A draw from `low..=high`, which is not empty.
    UniformInt { low: i64, high: i64, out: Int },
    /// The same, between finite ends.
    UniformFloat { low: f64, high: f64, out: Float },
    /// The search is complete once the marker has had to be true.
    Complete { marker: Lit },
}
