//! A FlatZinc constraint solver built on derived propagators.
#![allow(dead_code, unused_imports)]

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
