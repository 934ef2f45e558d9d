//! A FlatZinc constraint solver built on derived propagators.
#![allow(dead_code, unused_imports)]

mod api;
mod check;
mod flatzinc;
mod kernel;
mod learn;
mod lower;
mod options;
mod propagator;
mod run;
mod search;
mod view;

pub use api::{Error, Handle, Model, Outcome, Solution, Solver, Statistics, Status, Value};
pub use flatzinc::Error as Diagnostic;
pub use options::{Learning, Options};
