//! Reads FlatZinc into a compact [`Model`] and prints solutions.
//!
//! A front end knows only its syntax. It hands what it reads to the builder, which resolves
//! names, checks declarations, replaces other libraries' constraints by ours, and packs the model.

mod alias;
mod builder;
mod cell;
mod declare;
mod diagnose;
mod error;
mod json;
mod json_node;
pub(crate) mod limits;
mod model;
mod name;
pub(crate) mod output;
mod ranges;
mod solution;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod token;
mod value;

pub(crate) use diagnose::nearest;
pub use error::Error;
pub(crate) use error::{Position, clip};
pub(crate) use model::{Constraint, Domain, Goal, Model, is_made_up};
pub(crate) use ranges::normalise;
pub(crate) use solution::{parse_solution, readable_items};
pub(crate) use value::{Array, Assigned, IntSet, Value, VarId};

use source::Source;

/// Reads a model, as text or as JSON according to its content. `file_name` only labels errors.
pub(crate) fn parse(bytes: &[u8], file_name: &str) -> Result<Model, Error> {
    let text = source::decode(bytes).map_err(|fault| Error::new(file_name, "", *fault))?;
    let model = if json::is_json(&text) {
        json::read(&text)
    } else {
        text::read(&text).map_err(|fault| diagnose::with_likely_cause(fault, &text, file_name))
    };
    match model {
        Ok(model) => Ok(Model { source: Source::new(file_name, &text), ..model }),
        Err(fault) => Err(Error::new(file_name, &text, *fault)),
    }
}

/// Refuses a file that is too long, before it is read.
pub(crate) fn check_length(bytes: u64, file_name: &str) -> Result<(), Error> {
    source::check_size(bytes.try_into().unwrap_or(usize::MAX))
        .map_err(|fault| Error::new(file_name, "", *fault))
}
