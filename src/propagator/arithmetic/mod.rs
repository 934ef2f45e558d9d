//! Non-linear arithmetic on bounds. Each rule is written for one sign and one direction; minus
//! views give the others.

mod divide;
mod max;
mod max_of_many;
mod power;
#[cfg(test)]
mod tests;
mod times;

pub(crate) use divide::Divide;
pub(crate) use max::Max;
pub(crate) use max_of_many::AtMostMax;
pub(crate) use power::{Power, power};
pub(crate) use times::Times;

use crate::kernel::{Atom, INFINITY, Read};
use crate::view::IntView;

/// The product of two bounds. It is infinite if it does not fit, or if a factor is and the other is not 0.
#[inline]
fn product(a: i64, b: i64) -> i64 {
    a.saturating_mul(b).clamp(-INFINITY, INFINITY)
}

/// The greatest absolute value.
#[inline]
pub(crate) fn magnitude(x: impl IntView, s: &impl Read) -> i64 {
    x.max(s).max(-x.min(s))
}

/// `|x| ≤ limit`.
#[inline]
fn within(x: impl IntView, limit: i64) -> [Atom; 2] {
    [x.ge(-limit), x.le(limit)]
}
