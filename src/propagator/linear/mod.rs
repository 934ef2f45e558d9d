//! Sums. None of them has coefficients: those are scale views.

mod domain;
mod equal;
mod less_equal;
mod long;
mod not_equal;
mod term;
#[cfg(test)]
mod tests;

pub(crate) use domain::DomainSum;
pub(crate) use equal::SumEqual;
pub(crate) use less_equal::SumAtMost;
pub(crate) use long::LongSumAtMost;
pub(crate) use not_equal::SumNotEqual;
pub(crate) use term::{Term, Terms, WideTerm};
