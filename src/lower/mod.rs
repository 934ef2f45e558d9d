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
mod decompose;
mod distinct;
mod domain_sum;
mod duplicates;
mod element;
mod extension;
mod find_views;
#[cfg(test)]
mod fitting_tests;
mod float;
mod folded;
mod goal;
mod known;
mod linear;
mod member;
mod order;
mod packing;
mod pairwise;
mod report;
mod routing;
mod scheduling;
mod set;
mod specialised;
mod sum;
mod summands;
mod table;

pub(crate) use bindings::Bindings;
use builder::{Builder, Control, Int, Lowered, Refusal, Strength, with_views};
pub(crate) use decompose::Savings;
use find_views::Views;
pub(crate) use report::{list_derivations, show_lowering};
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
    /// Without views, each becomes a variable and a propagator.
    pub(crate) views: bool,
    /// Overrides the kernel's choice.
    pub(crate) bitset_limit: Option<u16>,
}

pub(crate) struct Lowering {
    pub(crate) problem: Problem,
    pub(crate) bindings: Bindings,
    pub(crate) savings: Savings,
    /// The names of the search annotations that were not understood.
    pub(crate) ignored: Vec<String>,
}

pub(crate) fn lower(model: &Model, request: Request) -> Result<Lowering, Error> {
    let (mut b, bindings, model_variables) = bind(model, request)?;
    post_constraints(model, &bindings, &mut b)?;
    folded::strengthen(model, &bindings, &mut b);
    let savings = if request.views { b.savings } else { Savings::default() };
    let (problem, ignored) = goal::problem(model, &bindings, b, model_variables, request)?;
    Ok(Lowering { problem, bindings, savings, ignored })
}

/// A builder that has the model's variables, their bindings, and how many variables those took.
fn bind(model: &Model, request: Request) -> Result<(Builder, Bindings, usize), Error> {
    let mut b = Builder::default();
    b.decomposition = (!request.views).then(Default::default);
    b.engine.store.bitset_limit = request.bitset_limit.unwrap_or(b.store().bitset_limit);
    b.sets.exact = request.exact_sets;
    let views = if request.views { Views::find(model) } else { Views::none(model) };
    let bindings = Bindings::new(model, views, &mut b)?;
    let model_variables = b.store().var_count();
    b.learning = request.learning;
    b.duplicates = request.free_search.then(Default::default);
    Ok((b, bindings, model_variables))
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
    specialised::register(&mut table);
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
