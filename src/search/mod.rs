//! Search: the order of decisions, the two ways to leave a dead end, and the strategies on top.
//!
//! A [`Tree`](tree::Tree) is one engine with its search loop. A [`Worker`](worker::Worker) ties a
//! tree to what all share, the [`Incumbent`]. Strategies take turns on a worker, and [`solve`]
//! decides which of them run on which thread.

mod activity;
pub(crate) mod branch;
mod duel;
mod exchange;
mod guard;
mod incumbent;
mod observer;
mod portfolio;
mod problem;
mod profiler;
mod recover;
mod restart;
mod route;
mod shard;
mod signals;
mod snapshot;
mod split;
mod strategy;
mod team;
mod tree;
mod tuning;
mod witness;
mod worker;

use incumbent::Incumbent;
pub(crate) use observer::{Observer, Statistics};
pub(crate) use portfolio::{Ending, Engines, Settings, solve};
pub(crate) use problem::{Gain, Graph, Objective, Problem, Summands};
pub(crate) use profiler::Profiler;
pub(crate) use restart::Restarts;
pub(crate) use shard::foreign_parts;
pub(crate) use signals::Signals;
pub(crate) use snapshot::Snapshot;
pub(crate) use tuning::Tuning;
pub(crate) use witness::{Condition, Floats, Linear};
