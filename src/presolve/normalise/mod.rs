//! Brings a model into the normal form that all later stages rely on, and keeps its solutions.
//!
//! The rules here look at one constraint at a time, and run to a fixpoint. None removes a variable: one that
//! the engine need not have gets a [`Definition`](crate::model::Definition).

mod agenda;
mod boolean;
mod bounds;
mod duplicates;
mod linear;
pub(super) mod substitute;
mod tighten;
mod views;

use agenda::Agenda;
pub(super) use linear::is_negatable;

use super::{Views, drop_void};
use crate::model::{Constraint, Enforcement, Kind, Model, Unsatisfiable, Variables, ranges};

/// Afterwards each term is a view that the engine can compute, of a variable that is no view itself. The one
/// exception is a term of a sum whose replacement would overflow.
pub(super) fn normalise(model: &mut Model, views: Views) {
    if !model.is_unsatisfiable {
        let outcome = simplify_to_fixpoint(model, views);
        model.note(outcome);
    }
    if model.is_unsatisfiable {
        model.constraints.clear();
    }
    drop_void(model);
    substitute::everywhere(model);
}

fn simplify_to_fixpoint(model: &mut Model, views: Views) -> Result<(), Unsatisfiable> {
    let mut agenda = Agenda::new(model);
    loop {
        while let Some(round) = agenda.next_round(model) {
            let mut simplifier = Simplifier { variables: &mut model.variables, views };
            round
                .into_iter()
                .try_for_each(|index| simplifier.simplify(&mut model.constraints[index as usize]))?;
        }
        let rewritten = duplicates::link(&mut model.constraints, &mut model.variables.journal);
        if !agenda.restart(rewritten, model) {
            return Ok(());
        }
    }
}

/// Applies the rules that look at one constraint.
struct Simplifier<'a> {
    variables: &'a mut Variables,
    views: Views,
}

/// What is left to do with a constraint once a rule has seen it.
enum Verdict {
    Keep,
    /// The domains and definitions now say all that it does.
    Absorbed,
    /// It is true, or false, whatever values its variables take.
    Decided(bool),
    /// It is equivalent to this simpler one.
    Becomes(Kind),
}

impl Simplifier<'_> {
    fn simplify(&mut self, constraint: &mut Constraint) -> Result<(), Unsatisfiable> {
        let Enforcement { holds, fails } = constraint.enforcement;
        let (holds, fails) = (self.variables.resolve_literal(holds), self.variables.resolve_literal(fails));
        constraint.enforcement = Enforcement { holds, fails };
        if constraint.enforcement == Enforcement::VOID {
            return Ok(());
        }
        self.variables.journal.argue_from([constraint.position]);
        match self.verdict(constraint)? {
            Verdict::Keep => return Ok(()),
            Verdict::Absorbed => {}
            Verdict::Decided(true) => self.variables.make_true(!constraint.enforcement.fails)?,
            Verdict::Decided(false) => self.variables.make_true(!constraint.enforcement.holds)?,
            Verdict::Becomes(kind) => {
                constraint.kind = kind;
                return self.simplify(constraint);
            }
        }
        constraint.enforcement = Enforcement::VOID;
        Ok(())
    }

    fn verdict(&mut self, constraint: &mut Constraint) -> Result<Verdict, Unsatisfiable> {
        let Constraint { kind, enforcement, strength, .. } = constraint;
        match kind {
            Kind::Linear(sum) => linear::simplify(self, sum, enforcement, *strength),
            Kind::Or(literals) => boolean::simplify_or(self, literals, *enforcement),
            Kind::Odd(literals) => boolean::simplify_odd(self, literals, *enforcement),
            Kind::Within { x, values } => match (self.variables.resolve(*x).as_constant(), *enforcement) {
                (Some(value), _) => Ok(Verdict::Decided(ranges::has(values, value))),
                (_, Enforcement::ALWAYS) => self.variables.restrict(*x, values).map(|()| Verdict::Absorbed),
                (_, Enforcement::NEVER) => values
                    .iter()
                    .try_for_each(|&range| self.variables.remove(*x, range))
                    .map(|()| Verdict::Absorbed),
                _ => Ok(Verdict::Keep),
            },
            _ => bounds::of_function(self.variables, kind).map(|()| Verdict::Keep),
        }
    }
}
