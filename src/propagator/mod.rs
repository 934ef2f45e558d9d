//! Base propagators, each written once over views. Lowering derives their variants.

pub(crate) mod arithmetic;
mod bitset;
pub(crate) mod boolean;
pub(crate) mod counting;
pub(crate) mod distinct;
pub(crate) mod element;
pub(crate) mod equal;
pub(crate) mod extension;
pub(crate) mod float;
pub(crate) mod graph;
#[cfg(test)]
pub(crate) mod harness;
pub(crate) mod linear;
pub(crate) mod member;
mod missing_values;
pub(crate) mod network;
pub(crate) mod order;
pub(crate) mod packing;
mod reify;
pub(crate) mod routing;
pub(crate) mod scheduling;
pub(crate) mod set;
mod throttle;

pub(crate) use missing_values::MissingValues;
pub(crate) use reify::{Implies, Reifiable};
pub(crate) use throttle::{LARGE_SCOPE, Rescanning, Throttled};

/// All indices below `len`, starting at `start` and wrapping round. A search for a watch that resumes
/// where the last one ended takes linear time over a whole branch: see Gent, *Optimal Implementation of
/// Watched Literals and More General Techniques*, JAIR 48, 2013.
#[inline]
fn round_from(start: usize, len: usize) -> impl Iterator<Item = usize> {
    (start..start + len).map(move |index| if index < len { index } else { index - len })
}
