//! What each predicate means. A predicate of the catalogue that is neither a float's nor a restart's has a line in
//! one of these tables, and its `_reif` and `_imp` forms need none.

mod arithmetic;
mod builtins;
mod counting;
mod extension;
mod graph;
mod order;
mod resources;
mod sets;

use super::formula::{Formula, eq};
use super::{Args, Encoder, Sum, Term};
use crate::flatzinc::Value;

/// The formula that is true if a predicate holds of its arguments.
type Definition = fn(&mut Encoder, Args) -> Formula;

type Family = &'static [(&'static str, Definition)];

const FAMILIES: &[Family] = &[
    builtins::DEFINITIONS,
    arithmetic::DEFINITIONS,
    counting::DEFINITIONS,
    extension::DEFINITIONS,
    graph::DEFINITIONS,
    order::DEFINITIONS,
    resources::DEFINITIONS,
    sets::DEFINITIONS,
];

/// The Boolean functions, each with the number of its operands. One more argument is the result.
const FUNCTIONS: [(&str, usize); 5] =
    [("bool_and", 2), ("bool_or", 2), ("bool_xor", 2), ("array_bool_and", 1), ("array_bool_or", 1)];

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// It holds. With more than so many arguments, it is reified.
    Plain(usize),
    /// An extra last argument is true exactly if it holds.
    Reified,
    /// It holds if an extra last argument is true.
    Implied,
}

#[derive(Clone, Copy)]
pub(super) struct Predicate(Definition, Form);

pub(super) fn find(name: &str) -> Option<Predicate> {
    let operands =
        FUNCTIONS.iter().find(|function| function.0 == name).map_or(usize::MAX, |function| function.1);
    let readings = [("", Form::Plain(operands)), ("_reif", Form::Reified), ("_imp", Form::Implied)];
    readings.into_iter().find_map(|(suffix, form)| {
        let base = name.strip_suffix(suffix)?;
        let (_, definition) = FAMILIES.iter().copied().flatten().find(|(known, _)| *known == base)?;
        Some(Predicate(*definition, form))
    })
}

impl Predicate {
    pub(super) fn state(self, e: &mut Encoder, mut args: Args) {
        let Self(definition, form) = self;
        if matches!(form, Form::Plain(operands) if args.len <= operands) {
            let formula = definition(e, args);
            return e.require(formula);
        }
        args.len -= 1;
        let (control, formula) = (args.bool(args.len), definition(e, args));
        if form == Form::Implied { e.require_if(control, formula) } else { e.tie(control, formula) }
    }
}

/// Two numbers, Booleans or sets are the same.
pub(super) fn same_value<'m>(e: &mut Encoder, a: Args<'m>, x: Value<'m>, y: Value<'m>) -> Formula {
    match a.as_set(x).zip(a.as_set(y)) {
        Some((x, y)) => sets::equal(e, x, y),
        None => eq(a.term(x), a.term(y)),
    }
}

/// `Σ weight · x`.
fn weighted(weights: Vec<i128>, xs: impl IntoIterator<Item = impl Into<Term>>) -> Sum {
    weights.into_iter().zip(xs).map(|(weight, x)| x.into() * weight).sum()
}

fn negated(xs: Vec<Term>) -> Vec<Term> {
    xs.into_iter().map(|x| -x).collect()
}
