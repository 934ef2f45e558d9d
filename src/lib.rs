//! A FlatZinc constraint solver built on derived propagators.
//!
//! Read a [`Model`], choose [`Options`], and run a [`Solver`]. It hands each [`Solution`] to a
//! callback and returns an [`Outcome`]. A [`Handle`] watches or stops the run from another thread.
//! Progress and warnings go to the [`log`] crate.
//!
//! ```
//! use std::ops::ControlFlow;
//! use std::time::Duration;
//! use viewsolve::{Model, Options, Solver, Status, Value};
//!
//! let text = "
//!     var 0..9: x :: output_var;
//!     var 0..9: y :: output_var;
//!     constraint int_lin_eq([3, 5], [x, y], 29);
//!     solve maximize x;";
//! let model = Model::from_bytes(text, "coins.fzn")?;
//!
//! let mut options = Options::default();
//! options.time_limit = Some(Duration::from_secs(60));
//! let outcome = Solver::new(&model, options).solve(|solution| {
//!     print!("{solution}");
//!     ControlFlow::Continue(())
//! })?;
//!
//! assert_eq!(outcome.status, Status::Complete);
//! let best = outcome.solution.expect("a complete run has a solution");
//! assert_eq!((best.objective(), best.get("y")), (Some(Value::Int(8)), Some(Value::Int(1))));
//! # Ok::<(), viewsolve::Error>(())
//! ```
//!
//! A model can be asked again, with other [goals](Options::goals) or under [assumptions](Options::assumptions).
//!
//! ```
//! use std::ops::ControlFlow::Continue;
//! use viewsolve::{Goal, Model, Options, Solver, Value};
//!
//! let text = "
//!     var 0..9: x; var 0..9: y; var bool: b;
//!     constraint int_lin_le([1, 1], [x, y], 12);
//!     solve satisfy;";
//! let model = Model::from_bytes(text, "budget.fzn")?;
//!
//! let mut options = Options::default();
//! options.goals = vec![Goal::Maximize("x".into()), Goal::Maximize("y".into())];
//! let best = Solver::new(&model, options).solve(|_| Continue(()))?.solution.unwrap();
//! assert_eq!(best.goals(), [Value::Int(9), Value::Int(3)]);
//!
//! let mut options = Options::default();
//! options.assumptions =
//!     vec![("x".into(), Value::Int(7)), ("b".into(), Value::Bool(true)), ("y".into(), Value::Int(6))];
//! let explanation = Solver::new(&model, options).solve(|_| Continue(()))?.explanation.unwrap();
//! assert_eq!(explanation.core.unwrap(), ["x", "y"]);
//! # Ok::<(), viewsolve::Error>(())
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod check;
mod estimate;
mod flatzinc;
mod kernel;
mod learn;
mod local;
mod lower;
mod lp;
mod model;
mod opb;
mod options;
mod parameters;
mod portfolio;
mod presolve;
mod proof;
mod propagator;
#[cfg(test)]
mod random_models;
mod ray;
mod relaxation;
mod report;
mod run;
mod search;
mod value;
mod view;

pub use api::{
    Error, Handle, Model, Outcome, Solution, Solver, Statistics, Status, list_derivations, show_lowering,
};
pub use flatzinc::Error as Diagnostic;
pub use options::{Goal, Learning, Options, Relaxation, SetDomains};
pub use run::Explanation;
pub use value::Value;

/// The entry point when `scripts/random-models` builds the crate as a program.
#[cfg(test)]
fn main() {
    random_models::main();
}
