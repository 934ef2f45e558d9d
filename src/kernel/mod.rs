//! The kernel: domains, the trail, clauses and the propagation loop.
//!
//! There is one kind of variable. A Boolean is an integer in `0..=1`, and a [`Lit`] is a Boolean or its
//! negation. Every change to a domain makes an [`Atom`] true. In [`Learning`] mode the change and its
//! [`Reason`] are kept, so that a conflict can be traced back to decisions.
//!
//! A good order to read the files in:
//!
//! - `atom`, `domains`, `holes` and `trailed` hold the state, and `store` undoes it level by level;
//! - `update` is the only code that shrinks a domain;
//! - `propagator`, `subscriptions`, `agenda`, `queue` and `engine` run the propagators;
//! - `clauses`, `literals` and `links` are the constraints that the kernel runs itself;
//! - `reason`, `history` and `explain` serve conflict analysis;
//! - `condense` and `recycle` bound the memory that learning takes;
//! - `root_log` serves a proof.

mod agenda;
mod atom;
mod clauses;
mod condense;
mod cycles;
mod debug_solution;
mod domains;
mod engine;
mod explain;
mod history;
mod holes;
mod journal;
mod links;
mod literals;
mod outside;
mod pool;
mod propagator;
mod queue;
mod reason;
mod recycle;
mod robdd;
mod root_log;
mod sets;
mod store;
mod subscriptions;
mod trailed;
mod update;

pub(crate) use agenda::{Event, Slack};
pub(crate) use atom::{Atom, INFINITY, IntVar, Lit, Relation};
pub(crate) use clauses::{ClauseId, ClauseKind, Clauses};
pub(crate) use cycles::{Difference, Multiple};
pub(crate) use debug_solution::DebugSolution;
pub(crate) use domains::{Domains, Read};
pub(crate) use engine::{Engine, Halt};
pub(crate) use history::{Past, Position, ROOT};
pub(crate) use holes::set_bits;
pub(crate) use journal::Posted;
pub(crate) use outside::Handle;
pub(crate) use propagator::{Propagation, Propagator, Status};
pub(crate) use queue::Priority;
pub(crate) use reason::{Because, Conflict, Lazy, Reason, because};
pub(crate) use robdd::{MAX_EXACT_UNIVERSE, Robdd};
pub(crate) use root_log::RootFact;
pub(crate) use sets::{SetVar, SetWord, words_of};
pub(crate) use store::{Learning, Mode, Plain, Store};
pub(crate) use subscriptions::Subscriptions;
pub(crate) use trailed::{Trailed, TrailedArray};
