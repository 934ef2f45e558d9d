//! Tests from the outside: through the real binary, through MiniZinc, and through the public interface.
//!
//! They are one program, because each program costs a link.

mod aliases;
mod compatibility;
mod docs;
mod explanations;
mod files;
mod globals;
mod goals;
mod growth;
mod help;
mod install;
mod layout;
mod library;
#[cfg(unix)]
mod limits;
#[cfg(unix)]
mod live;
mod minizinc;
mod modelling;
mod models;
mod omissions;
mod parameters;
mod pitfalls;
mod presolve;
mod process;
mod profiler;
mod proofs;
mod protocol;
mod relaxation;
mod scope;
#[cfg(unix)]
mod signals;
mod steering;
mod stopping;
mod threads;
mod views;
