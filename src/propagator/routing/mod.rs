//! Circuits through a graph that is given by a successor variable for each node.
//!
//! The propagators are for `subcircuit`, where a node that is its own successor is *skipped*, and
//! one that cannot be is *required*. `circuit` is the case where all nodes are required. Nodes
//! count from 0, and the successors must be confined to them before posting.

mod connected;
mod node_sets;
mod search;
mod subtours;
#[cfg(test)]
mod tests;

pub(crate) use connected::Connected;
pub(crate) use subtours::NoSubtours;
