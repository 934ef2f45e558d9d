//! Turns a model into variables, views and propagators.
//!
//! First the views that flattening turned into variables are found again. Then every constraint is
//! posted by its line in the [`Table`]. One that only defined a view is by then a tautology and
//! posts nothing, so finding views can never change the answers.

mod annotations;
mod args;
mod arithmetic;
mod bindings;
mod boolean;
mod builder;
#[cfg(test)]
mod builtin_tests;
mod compare;
mod counting;
mod distinct;
mod domain_sum;
mod duplicates;
mod element;
mod extension;
mod find_views;
#[cfg(test)]
mod fitting_tests;
mod float;
mod goal;
mod linear;
mod member;
mod order;
mod packing;
mod pairwise;
mod routing;
mod scheduling;
mod set;
mod sum;
mod summands;
mod table;

pub(crate) use bindings::Bindings;
use builder::{Builder, Control, Int, Lowered, Refusal, Strength, with_views};
use table::Table;

use crate::flatzinc::{Error, Model};
use crate::search::Problem;

/// What the problem is to be fit for.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) learning: bool,
    pub(crate) free_search: bool,
    pub(crate) float_step: Option<f64>,
    /// Whether set variables get ROBDD domains.
    pub(crate) exact_sets: bool,
    /// Overrides the kernel's choice.
    pub(crate) bitset_limit: Option<u16>,
}

pub(crate) struct Lowering {
    pub(crate) problem: Problem,
    pub(crate) bindings: Bindings,
    /// The names of the search annotations that were not understood.
    pub(crate) ignored: Vec<String>,
}

pub(crate) fn lower(model: &Model, request: Request) -> Result<Lowering, Error> {
    let mut b = Builder::default();
    b.engine.store.bitset_limit = request.bitset_limit.unwrap_or(b.store().bitset_limit);
    b.sets.exact = request.exact_sets;
    let bindings = Bindings::new(model, find_views::Views::find(model), &mut b)?;
    let model_variables = b.store().var_count();
    b.learning = request.learning;
    b.duplicates = request.free_search.then(Default::default);
    post_constraints(model, &bindings, &mut b)?;
    let (problem, ignored) = goal::problem(model, &bindings, b, model_variables, request)?;
    Ok(Lowering { problem, bindings, ignored })
}

fn table() -> Table {
    let mut table = Table::default();
    arithmetic::register(&mut table);
    boolean::register(&mut table);
    compare::register(&mut table);
    counting::register(&mut table);
    extension::register(&mut table);
    distinct::register(&mut table);
    element::register(&mut table);
    float::register(&mut table);
    order::register(&mut table);
    packing::register(&mut table);
    routing::register(&mut table);
    scheduling::register(&mut table);
    set::register(&mut table);
    table
}

/// Each name that can be lowered, with each of its numbers of arguments.
#[cfg(test)]
pub(crate) fn signatures() -> Vec<(String, usize)> {
    let table = table();
    table.rules.iter().flat_map(|(name, rules)| rules.iter().map(|rule| (name.clone(), rule.arity))).collect()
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
