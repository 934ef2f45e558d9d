//! Turns a model into variables, views and propagators.
//!
//! First the views that flattening turned into variables are found again. Then every constraint is
//! posted by its line in the [`Table`]. One that only defined a view is by then a tautology and
//! posts nothing, so finding views can never change the answers.

mod args;
mod bindings;
mod boolean;
mod builder;
mod compare;
mod counting;
mod find_views;
mod linear;
mod order;
mod routing;
mod sum;
mod table;

pub(crate) use bindings::Bindings;
use builder::{Builder, Control, Int, Lowered, Refusal, Strength, with_views};
use table::Table;

use crate::flatzinc::{Error, Model};

fn table() -> Table {
    let mut table = Table::default();
    boolean::register(&mut table);
    compare::register(&mut table);
    counting::register(&mut table);
    order::register(&mut table);
    routing::register(&mut table);
    table
}

/// Posts all constraints. After a contradiction it only looks for errors in the rest.
fn post_constraints(model: &Model, bindings: &Bindings, b: &mut Builder) -> Result<(), Error> {
    let table = table();
    let rules: Vec<_> = model.predicates().map(|name| table.rules(name)).collect();
    for constraint in model.constraints() {
        let posted = table.post(rules[constraint.predicate as usize], model, constraint, bindings, b);
        b.settle(posted, model, constraint.position)?;
    }
    Ok(())
}
