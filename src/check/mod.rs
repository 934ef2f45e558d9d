//! Evaluates a model on a full assignment, straight from the definitions of its constraints.
//!
//! Nothing here is shared with propagators or lowering, so a fault in those cannot hide itself. The one
//! exception is the arithmetic of [`crate::estimate`], which is held against rational numbers instead.
//! To cover a new predicate, add a line to its family's table; a new family goes in [`FAMILIES`].

mod args;
mod boolean;
mod control;
mod counting;
mod determined;
mod distinct;
mod element;
mod extension;
mod float;
mod graph;
mod int;
mod order;
mod packing;
mod routing;
mod scheduling;
mod set;
mod set_global;
#[cfg(test)]
mod tests;

use crate::flatzinc::output::write_value;
use crate::flatzinc::{Assigned, Constraint, Domain, Error, Model, Value, VarId, clip};
use args::Args;
use determined::Determined;

/// Whether a predicate holds of its arguments.
type Definition = fn(&Args) -> bool;

/// Predicates by name. Their `_reif` and `_imp` forms need no entries.
type Family = &'static [(&'static str, Definition)];

const FAMILIES: &[Family] = &[
    boolean::DEFINITIONS,
    control::DEFINITIONS,
    element::DEFINITIONS,
    float::DEFINITIONS,
    int::DEFINITIONS,
    counting::DEFINITIONS,
    extension::DEFINITIONS,
    distinct::DEFINITIONS,
    graph::DEFINITIONS,
    order::DEFINITIONS,
    packing::DEFINITIONS,
    routing::DEFINITIONS,
    scheduling::DEFINITIONS,
    set::DEFINITIONS,
    set_global::DEFINITIONS,
];

/// How a constraint uses its definition.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Plain,
    /// An extra last argument is true exactly if the definition holds.
    Reified,
    /// The definition holds if an extra last argument is true.
    Implied,
}

/// The name of a predicate without the suffix of its form, and the form.
fn split_form(name: &str) -> (&str, Form) {
    let suffixed = |(suffix, form)| Some((name.strip_suffix(suffix)?, form));
    [("_reif", Form::Reified), ("_imp", Form::Implied)]
        .into_iter()
        .find_map(suffixed)
        .unwrap_or((name, Form::Plain))
}

fn resolve(name: &str) -> Option<(Definition, Form)> {
    [(name, Form::Plain), split_form(name)].into_iter().find_map(|(base, form)| {
        let (_, definition) = FAMILIES.iter().copied().flatten().find(|(known, _)| *known == base)?;
        Some((*definition, form))
    })
}

/// Checks solutions of one model.
pub(crate) struct Checker<'m> {
    model: &'m Model,
    /// Indexed by predicate. `None` marks an unknown one.
    definitions: Vec<Option<(Definition, Form)>>,
}

impl<'m> Checker<'m> {
    pub(crate) fn new(model: &'m Model) -> Self {
        Self { model, definitions: model.predicates().map(resolve).collect() }
    }

    /// Fails at the first declaration or constraint that `value` violates or that cannot be evaluated.
    pub(crate) fn verify(&self, value: &dyn Fn(VarId) -> Assigned) -> Result<(), Error> {
        self.model.variable_ids().try_for_each(|id| self.variable(id, value))?;
        let determined = Determined::new(self.model, value);
        self.model
            .constraints()
            .try_for_each(|constraint| self.constraint(constraint, determined.as_ref(), value))
    }

    fn variable(&self, id: VarId, value: &dyn Fn(VarId) -> Assigned) -> Result<(), Error> {
        let (variable, own) = (self.model.variable(id), value(id));
        let in_domain = match (variable.domain, &own) {
            (Domain::Bool, Assigned::Bool(_)) => true,
            (Domain::Int(domain), &Assigned::Int(x)) => set::contains(domain, x.into()),
            (Domain::Float(domain), &Assigned::Float(x)) => {
                x.is_finite() && float::Leeway::Granted.within_any(x, domain)
            }
            (Domain::Set(universe), Assigned::Set(elements)) => {
                set::is_normal(elements) && universe.is_none_or(|universe| set::is_subset(elements, universe))
            }
            _ => false,
        };
        let is_own =
            |other| args::evaluate(other, value).is_some_and(|x| float::Leeway::Granted.same(&own, &x));
        let problem = match variable.assigned {
            _ if !in_domain => "is outside its domain".to_owned(),
            Some(other) if !is_own(other) => {
                format!("differs from its right-hand side, {}", show(other, value))
            }
            _ => return Ok(()),
        };
        let cause =
            format!("wrong solution: `{}` = {} {problem}", variable.name, show(Value::Var(id), value));
        Err(self.model.error(variable.position, cause))
    }

    fn constraint(
        &self,
        constraint: Constraint,
        determined: Option<&Determined>,
        value: &dyn Fn(VarId) -> Assigned,
    ) -> Result<(), Error> {
        let holds_as_assigned = self.holds(constraint, value)?;
        if determined.and_then(|determined| determined.verdict(constraint)).unwrap_or(holds_as_assigned) {
            return Ok(());
        }
        let shown: Vec<_> = constraint.args.iter().map(|arg| show(arg, value)).collect();
        let cause = format!("wrong solution: `{}({})` does not hold", constraint.name, shown.join(", "));
        Err(self.model.error(constraint.position, cause))
    }

    /// Fails if the constraint cannot be evaluated.
    pub(crate) fn holds(
        &self,
        constraint: Constraint,
        value: &dyn Fn(VarId) -> Assigned,
    ) -> Result<bool, Error> {
        let Constraint { name, position, .. } = constraint;
        let fail = |cause| Err(self.model.error(position, cause));
        let Some((definition, form)) = self.definitions[constraint.predicate as usize] else {
            return fail(format!("cannot verify `{name}`: the predicate is unknown"));
        };
        let mut args = Args::new(constraint.args, value);
        let must_hold = form == Form::Plain || args.take_control();
        let satisfied = (form == Form::Implied && !must_hold) || definition(&args) == must_hold;
        if let Some((index, expected)) = args.mismatch() {
            return fail(format!("cannot verify `{name}`: argument {} must be {expected}", index + 1));
        }
        Ok(satisfied)
    }
}

fn show(item: Value, value: &dyn Fn(VarId) -> Assigned) -> String {
    let mut text = String::new();
    write_value(item, &value, &mut text);
    clip(&text)
}
