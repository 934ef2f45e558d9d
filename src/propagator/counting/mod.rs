//! Filtering for counting constraints beyond their sums over atoms, which lowering posts.

mod cardinality;
mod nvalue;

pub(crate) use cardinality::{Cardinality, Choice};
pub(crate) use nvalue::{AtLeastValues, AtMostValues};
