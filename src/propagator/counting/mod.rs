//! Filtering for counting constraints beyond their sums over atoms, which lowering posts.

mod cardinality;
mod count;
mod nvalue;

pub(crate) use cardinality::{Cardinality, Choice};
pub(crate) use count::Count;
pub(crate) use nvalue::{AtLeastValues, AtMostValues};
