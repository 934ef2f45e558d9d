//! Tasks that share a resource.
//!
//! Every rule is written for one direction of time. The other is the same rule on the minus view
//! of a task's end: see [`task::Backward`].

mod backoff;
mod deduction;
mod disjunctive;
mod energy;
mod orders;
mod profile;
mod task;
#[cfg(test)]
mod tests;
mod theta;
mod timetable;
mod unary_rules;
mod worklist;

pub(crate) use backoff::Backoff;
pub(crate) use disjunctive::Disjunctive;
pub(crate) use energy::TimetableEdgeFinding;
pub(crate) use orders::Orders;
pub(crate) use task::{MAX_MAGNITUDE, Task, Zero};
pub(crate) use timetable::Timetable;
pub(crate) use worklist::Worklist;
