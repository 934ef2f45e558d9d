//! Clause learning: conflict analysis over atoms, and the store of what it has learned.

mod analysis;
mod database;
mod minimize;

pub(crate) use analysis::Analysis;
pub(crate) use database::Database;
