//! What reading and presolve conclude about a model, in order, for a proof to follow. It is empty unless asked for.

use std::sync::Arc;

use smallvec::SmallVec;

use super::ranges::Range;
use super::{Constraint, Definition, Int, IntVar, Linear, Position};

/// But for the premises and the names, each follows from the last premises and the entries before it.
pub(crate) enum Entry {
    /// The items at these places in the file are what the next entries follow from.
    Premises(SmallVec<[Position; 3]>),
    /// The variable has no value in the range.
    Removed(IntVar, Range),
    Defined(IntVar, Definition),
    /// A new variable stands for the sum of these multiples.
    Named(IntVar, Vec<(i64, Int)>),
    /// A rule has made this clause or sum.
    Stated(Box<Constraint>),
    /// The argument ends in an inequality that is false.
    Argued(Arc<Argument>),
    Contradiction,
}

/// How an inequality is derived.
#[derive(Debug)]
pub(crate) enum Argument {
    /// The sum is at most its constant, by the item at this place or else by the domains.
    Given(Linear, Option<Position>),
    /// Two inequalities, each times a factor that is not negative.
    Sum([(i128, Arc<Argument>); 2]),
    /// An inequality divided by a divisor of all its coefficients, and rounded.
    Quotient(Arc<Argument>, i128),
}

#[derive(Default)]
pub(crate) struct Journal(Option<Vec<Entry>>);

impl Journal {
    pub(crate) fn started() -> Self {
        Self(Some(Vec::new()))
    }

    pub(crate) fn is_kept(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        self.0.as_deref().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn record(&mut self, entry: impl FnOnce() -> Entry) {
        if let Some(entries) = &mut self.0 {
            entries.push(entry());
        }
    }

    /// The next entries follow from the items at these places.
    #[inline]
    pub(crate) fn argue_from<const N: usize>(&mut self, positions: [Position; N]) {
        self.record(|| Entry::Premises(positions[..].into()));
    }

    pub(crate) fn state(&mut self, constraint: &Constraint) {
        self.record(|| Entry::Stated(Box::new(constraint.clone())));
    }
}
