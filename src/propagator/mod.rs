//! Base propagators, each written once over views. Lowering derives their variants.

mod absences;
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
pub(crate) mod order;
pub(crate) mod packing;
mod reify;
pub(crate) mod routing;
pub(crate) mod scheduling;
pub(crate) mod set;

pub(crate) use absences::Absences;
pub(crate) use reify::{Implies, Reifiable};

/// All indices below `len`, from `start` on and then round. A search for a watch that goes on where the
/// last one ended takes linear time over a whole branch (Gent, 2013).
#[inline]
fn round_from(start: usize, len: usize) -> impl Iterator<Item = usize> {
    (start..start + len).map(move |index| if index < len { index } else { index - len })
}
