//! Base propagators, each written once over views. Lowering derives their variants.

pub(crate) mod boolean;
pub(crate) mod equal;
pub(crate) mod graph;
#[cfg(test)]
pub(crate) mod harness;
pub(crate) mod linear;
mod reify;

pub(crate) use reify::{Implies, Reifiable};
