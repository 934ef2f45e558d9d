//! For a proof: how the two inequalities of a row are derived from the model's.

use std::sync::Arc;

use crate::model::{Argument, Linear, Position, Relation};

/// That the row's sum is at most its constant, and for an equation that it is at least that. Without a journal there
/// is neither.
#[derive(Clone, Debug, Default)]
pub(super) struct Arguments {
    pub(super) at_most: Option<Arc<Argument>>,
    at_least: Option<Arc<Argument>>,
}

impl Arguments {
    pub(super) fn given(sum: &Linear, position: Option<Position>) -> Self {
        let given = |sum| Some(Arc::new(Argument::Given(sum, position)));
        let at_least = if sum.relation == Relation::Equal { given(sum.mirrored()) } else { None };
        Self { at_most: given(sum.clone()), at_least }
    }

    /// Those of the row times a number of this sign.
    pub(super) fn times(&self, sign: i128) -> Self {
        let Self { at_most, at_least } = self.clone();
        if sign < 0 { Self { at_most: at_least, at_least: at_most } } else { Self { at_most, at_least } }
    }

    /// Those of `a · self + b · other`.
    pub(super) fn combined(&self, a: i128, other: &Self, b: i128) -> Self {
        let (first, second) = (self.times(a), other.times(b));
        let sum = |x: Option<_>, y: Option<_>| Some(Arc::new(Argument::Sum([(a.abs(), x?), (b.abs(), y?)])));
        Self { at_most: sum(first.at_most, second.at_most), at_least: sum(first.at_least, second.at_least) }
    }

    pub(super) fn divided(self, divisor: i128) -> Self {
        let quotient =
            |dividend| if divisor == 1 { dividend } else { Arc::new(Argument::Quotient(dividend, divisor)) };
        Self { at_most: self.at_most.map(quotient), at_least: self.at_least.map(quotient) }
    }

    /// Those of the equation that an inequality makes with its `opposite`.
    pub(super) fn meeting(&self, opposite: &Self) -> Self {
        Self { at_most: self.at_most.clone(), at_least: opposite.at_most.clone() }
    }
}
