//! For a proof: why each row holds. Rows then have certificates, and there are only rows that can have one.

use std::sync::Arc;

use super::column::Column;
use super::halfspace::Halfspace;
use super::proof::Enforcer;
use crate::kernel::{Engine, Handle, IntVar, Mode};

/// `Σ weight · variable ≤ bound`, and what that follows from.
#[derive(Debug)]
pub(crate) struct Certificate {
    pub(crate) terms: Vec<(i128, IntVar)>,
    pub(crate) bound: i128,
    pub(crate) basis: Basis,
}

/// Each may also use the bounds at the root.
#[derive(Clone, Debug)]
pub(crate) enum Basis {
    /// The model's constraint with this index.
    Constraint(usize),
    /// The meaning of the literals.
    Encoding,
    /// An inequality with the same integer solutions.
    Simplified(Arc<Certificate>),
    /// An inequality that is `scale` times this one, but for rounding.
    Scaled { source: Arc<Certificate>, scale: i128 },
    /// Mixed-integer rounding. For some whole `t` and some `s`, the `base` adds up to `divisor · t - s ≤ b`, where `b`
    /// leaves this remainder, and the `excess` to `s ≥ 0`. Their factors are not negative.
    Rounded { divisor: i128, remainder: i128, excess: Vec<(i128, Premise)>, base: Vec<(i128, Premise)> },
}

#[derive(Clone, Debug)]
pub(crate) enum Premise {
    Row(Arc<Certificate>),
    /// The variable is at least its lower bound at the root.
    Least(IntVar),
}

/// Rows, each with a positive multiplier.
pub(crate) type Multiples = Arc<[(i128, Arc<Certificate>)]>;

impl Certificate {
    pub(super) fn new(sum: &Halfspace, basis: Basis, columns: &[Column]) -> Arc<Self> {
        let term = |&(column, weight): &(usize, i128)| (weight, variable_of(&columns[column]));
        Arc::new(Self { terms: sum.terms.iter().map(term).collect(), bound: sum.bound, basis })
    }
}

pub(super) fn variable_of(column: &Column) -> IntVar {
    column.kind.var().expect("a certified program has no auxiliaries")
}

impl Basis {
    /// The certificates that it refers to.
    pub(crate) fn premises(&self) -> impl Iterator<Item = &Arc<Certificate>> {
        let (source, lists): (_, [&[_]; 2]) = match self {
            Self::Constraint(_) | Self::Encoding => (None, [&[], &[]]),
            Self::Simplified(source) | Self::Scaled { source, .. } => (Some(source), [&[], &[]]),
            Self::Rounded { excess, base, .. } => (None, [excess, base]),
        };
        let rows = lists.into_iter().flatten().filter_map(|(_, premise)| match premise {
            Premise::Row(row) => Some(row),
            Premise::Least(_) => None,
        });
        source.into_iter().chain(rows)
    }
}

/// Finds the rows behind the relaxation's reasons.
#[derive(Clone, Copy)]
pub(crate) struct Certificates(pub(super) Handle<Enforcer>);

impl Certificates {
    /// The rows whose sum a reason rests on, if this is the relaxation's propagator. Without a payload, it is the
    /// sum that was enforced last.
    pub(crate) fn behind<M: Mode>(
        self,
        engine: &Engine<M>,
        propagator: u32,
        payload: Option<u32>,
    ) -> Option<Multiples> {
        self.0.is(propagator).then(|| engine.propagator(self.0).enforced(payload)?.multiples.clone())?
    }
}
