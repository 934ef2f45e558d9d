//! Constraints on the order of values in arrays. Their mirror images are minus views.

mod arg_max;
mod lex;
mod precede;
mod precede_chain;
mod sort;

pub(crate) use arg_max::ArgMax;
pub(crate) use lex::Lex;
pub(crate) use precede::Precede;
pub(crate) use precede_chain::PrecedeChain;
pub(crate) use sort::SortedBelow;
