//! Base propagators, each written once over views. Lowering derives their variants.

pub(crate) mod boolean;
pub(crate) mod counting;
pub(crate) mod equal;
pub(crate) mod graph;
#[cfg(test)]
pub(crate) mod harness;
pub(crate) mod linear;
pub(crate) mod order;
pub(crate) mod packing;
mod reify;
pub(crate) mod routing;
pub(crate) mod scheduling;

pub(crate) use reify::{Implies, Reifiable};
