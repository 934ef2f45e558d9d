//! Local search: changes a full assignment a little at a time, to lessen its weighted violations and its cost.
//!
//! | file | job |
//! |---|---|
//! | [`orient`] | decides which variables are searched, and from what the others are computed |
//! | [`build`] | turns the model into a [`Network`] in that order |
//! | [`measure`] | the violations of the global constraints that are no sums |
//! | [`state`] | the value of each node, kept up to date as moves are made and undone |
//! | [`search`] | proposes moves, and accepts or refuses them |
//!
//! Nothing here is trusted. Constraints on sets and floats are left out, and the caller checks each solution.

mod build;
mod measure;
mod network;
mod orient;
mod search;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use network::Network;
pub(crate) use search::Search;
#[cfg(test)]
pub(crate) use state::State;
