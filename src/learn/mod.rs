//! Clause learning: conflict analysis over atoms, and the database of learned clauses.

mod analysis;
mod database;
mod explanations;
mod glue;
mod minimize;

pub(crate) use analysis::Analysis;
pub(crate) use database::Database;
pub(crate) use explanations::Explanations;
pub(crate) use glue::GlueTrend;
