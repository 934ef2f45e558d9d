//! Search: the order of decisions, the two ways to leave a dead end, and the strategies on top.

mod activity;
pub(crate) mod branch;
mod incumbent;
mod problem;
mod recover;
mod restart;
mod tree;
mod worker;

pub(crate) use incumbent::{Incumbent, Observer, Snapshot, Statistics};
pub(crate) use problem::{Graph, Objective, Problem};
pub(crate) use restart::Restarts;
pub(crate) use worker::{Ending, Settings, solve};
