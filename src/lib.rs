//! A FlatZinc constraint solver built on derived propagators.
#![allow(dead_code, unused_imports)]

mod check;
mod flatzinc;
mod kernel;
mod lower;
mod propagator;
mod view;
