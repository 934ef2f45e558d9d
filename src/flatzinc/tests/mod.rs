//! Tests of reading and printing, through [`parse`].

mod printing;
mod text;

use super::{Assigned, Model, Value, VarId, output, parse};

fn model(text: &str) -> Model {
    parse(text.as_bytes(), "m.fzn").unwrap_or_else(|error| panic!("{error}"))
}

/// `value` in FlatZinc syntax, with variable number `n` shown as `1000 + n`.
fn show(value: Value) -> String {
    let mut text = String::new();
    output::write_value(value, &|id: VarId| Assigned::Int(1000 + i64::from(id.0)), &mut text);
    text
}
