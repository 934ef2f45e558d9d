//! Statements about sums, in which the definitions are written.

use std::ops::Not;

use super::{Lit, Sum};
use crate::flatzinc::IntSet;

#[derive(Clone)]
pub(super) enum Formula {
    Lit(Lit),
    /// The two literals have the same truth.
    Same(Lit, Lit),
    /// Each of these three has a merged sum.
    NonNegative(Box<Sum>),
    Zero(Box<Sum>),
    NonZero(Box<Sum>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl From<Lit> for Formula {
    fn from(lit: Lit) -> Self {
        Self::Lit(lit)
    }
}

impl From<bool> for Formula {
    fn from(truth: bool) -> Self {
        Self::Lit(truth.into())
    }
}

impl Not for Formula {
    type Output = Self;
    fn not(self) -> Self {
        match self {
            Self::Lit(lit) => Self::Lit(!lit),
            Self::Same(a, b) => Self::Same(a, !b),
            Self::NonNegative(sum) => Self::NonNegative(Box::new(-*sum - 1)),
            Self::Zero(sum) => Self::NonZero(sum),
            Self::NonZero(sum) => Self::Zero(sum),
            Self::All(parts) => any(parts.into_iter().map(Not::not)),
            Self::Any(parts) => all(parts.into_iter().map(Not::not)),
        }
    }
}

pub(super) fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::All(parts.into_iter().collect())
}

pub(super) fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::Any(parts.into_iter().collect())
}

pub(super) fn all_true(literals: impl IntoIterator<Item = Lit>) -> Formula {
    all(literals.into_iter().map(Formula::Lit))
}

pub(super) fn any_true(literals: impl IntoIterator<Item = Lit>) -> Formula {
    any(literals.into_iter().map(Formula::Lit))
}

pub(super) fn implies(condition: impl Into<Formula>, consequence: impl Into<Formula>) -> Formula {
    any([!condition.into(), consequence.into()])
}

pub(super) fn ge(a: impl Into<Sum>, b: impl Into<Sum>) -> Formula {
    Formula::NonNegative(Box::new((a.into() - b).merged()))
}

pub(super) fn le(a: impl Into<Sum>, b: impl Into<Sum>) -> Formula {
    ge(b, a)
}

pub(super) fn lt(a: impl Into<Sum>, b: impl Into<Sum>) -> Formula {
    !ge(a, b)
}

pub(super) fn eq(a: impl Into<Sum>, b: impl Into<Sum>) -> Formula {
    Formula::Zero(Box::new((a.into() - b).merged()))
}

pub(super) fn between(x: impl Into<Sum> + Clone, min: i128, max: i128) -> Formula {
    if min == max { eq(x, min) } else { all([ge(x.clone(), min), le(x, max)]) }
}

/// `x` is an index of an array that starts at `first` and has this length.
pub(super) fn indexes(x: impl Into<Sum> + Clone, first: i128, length: usize) -> Formula {
    between(x, first, first + length as i128 - 1)
}

pub(super) fn within(x: impl Into<Sum> + Copy, values: IntSet) -> Formula {
    any(values.iter().map(|&(min, max)| between(x, min.into(), max.into())))
}
