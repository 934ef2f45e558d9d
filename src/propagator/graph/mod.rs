//! Graph algorithms for propagators. They keep their memory between runs, and know nothing of views.

mod adjacency;
mod components;

pub(crate) use adjacency::Adjacency;
pub(crate) use components::Components;
