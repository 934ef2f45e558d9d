//! One search tree and its branchers: decide, propagate, recover from a conflict, restart.
//!
//! Which strategy uses a tree, for how long and on which thread, is decided in `portfolio`.

pub(crate) mod branch;
mod debug;
mod float_point;
mod omission;
pub(crate) mod outline;
mod problem;
mod restart;
mod snapshot;
mod statistics;
mod steering;
mod tree;

pub(crate) use debug::Profiler;
pub(crate) use float_point::{Condition, Floats, Linear, Lookup};
pub(crate) use omission::Omission;
pub(crate) use problem::{Gain, Graph, Objective, PostSum, Problem, Summands};
pub(crate) use restart::Restarts;
pub(crate) use snapshot::Snapshot;
pub(crate) use statistics::Statistics;
pub(crate) use steering::{Draw, Recall, Slot, Steering};
pub(crate) use tree::{Budget, Guide, Precedence, Recover, Step, Tree, Verdict};
