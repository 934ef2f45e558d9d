//! What a model with `on_restart` reads from one run of its search, and sets for the next.

use rand::prelude::*;

use super::Restarts;
use crate::kernel::{Atom, Read};
use crate::view::float::code;
use crate::view::{Affine, IntView};

/// A float whose domain has at most so many codes has one value, which rounding has blurred.
const BLURRED_CODES: u64 = 64;

#[derive(Default)]
pub(crate) struct Steering {
    pub(crate) statuses: Vec<Slot>,
    pub(crate) last_values: Vec<Recall>,
    pub(crate) draws: Vec<(Slot, Draw)>,
    pub(crate) solutions: Vec<Recall>,
    /// The search is complete once one of these has had to be true.
    pub(crate) markers: Vec<Atom>,
    /// The variables that the modeller has declared, but for the markers and the results of `sol`.
    pub(crate) own_variables: Vec<Slot>,
    pub(crate) restarts: Restarts,
}

/// `out` is set to an earlier value of `input`.
pub(crate) struct Recall {
    pub(crate) input: Slot,
    pub(crate) out: Slot,
}

/// A number that can be read and set. The value of a float is its code.
#[derive(Clone, Copy)]
pub(crate) enum Slot {
    Int(Affine),
    Float(Affine),
}

impl Slot {
    pub(crate) fn view(self) -> Affine {
        let (Self::Int(x) | Self::Float(x)) = self;
        x
    }

    /// Its value, if it has only one.
    pub(crate) fn value(self, s: &impl Read) -> Option<i64> {
        match self {
            Self::Int(x) => x.value(s),
            Self::Float(x) => {
                let (min, max) = (x.min(s), x.max(s));
                let nearest_number = || (min.midpoint(max) & !1).clamp(min, max);
                (min <= max && min.abs_diff(max) < BLURRED_CODES).then(nearest_number)
            }
        }
    }

    /// The atoms that give it this value. A float has only bounds.
    pub(crate) fn atoms(self, value: i64) -> impl Iterator<Item = Atom> {
        let (first, second) = match self {
            Self::Int(x) => (x.eq(value), None),
            Self::Float(x) => (x.ge(value), Some(x.le(value))),
        };
        std::iter::once(first).chain(second)
    }
}

/// A uniform distribution, ends included.
#[derive(Clone, Copy)]
pub(crate) enum Draw {
    Int(i64, i64),
    Float(f64, f64),
}

impl Draw {
    /// A value for a [`Slot`] of the same type.
    pub(crate) fn sample(self, rng: &mut SmallRng) -> i64 {
        match self {
            Self::Int(low, high) => rng.random_range(low..=high),
            Self::Float(low, high) => {
                // The width of the range may overflow, so it is never computed.
                let share: f64 = rng.random();
                code::of((low * (1.0 - share) + high * share).clamp(low, high))
            }
        }
    }
}
