//! Variables that take different values.
//!
//! [`DistinctValues`] is the constraint itself. [`HallIntervals`] and [`HallSets`] are posted beside
//! it for stronger filtering, and leave the fixed variables to it.

mod hall_intervals;
mod hall_sets;
mod inverse;
mod sweep;
#[cfg(test)]
mod tests;
mod value_graph;
mod values;

pub(crate) use hall_intervals::HallIntervals;
pub(crate) use hall_sets::HallSets;
pub(crate) use inverse::Inverse;
pub(crate) use values::{DistinctValues, Exempt};
