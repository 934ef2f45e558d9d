//! A FlatZinc constraint solver built on derived propagators.
