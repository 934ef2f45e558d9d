//! Finds the Booleans that only name something that the engine has a literal for: a comparison of an integer
//! with a constant, or a set's membership.

use crate::model::{
    Atom, Constraint, Definition, Enforcement, Int, Kind, Lit, Model, SetConstraint, Strength, Variables,
};

pub(super) fn define(model: &mut Model) {
    for constraint in &mut model.constraints {
        let is_free =
            |flag: &Lit| flag.as_constant().is_none() && model.variables.definition(flag.var()).is_none();
        if let Some(flag) = constraint.enforcement.equivalent().filter(is_free)
            && let Some(definition) = definition(&model.variables, constraint, flag)
        {
            model.variables.journal.argue_from([constraint.position]);
            model.variables.define(flag.var(), Some(definition));
            constraint.enforcement = Enforcement::VOID;
        }
    }
}

/// The definition of the variable of `flag`, which is true exactly if the constraint holds.
fn definition(variables: &Variables, constraint: &Constraint, flag: Lit) -> Option<Definition> {
    match &constraint.kind {
        Kind::Linear(sum)
            if constraint.strength != Strength::Specialised && super::normalise::is_negatable(sum) =>
        {
            let [term] = sum.terms[..] else { return None };
            let is_integer =
                variables.definition(term.var).is_none() && !variables.domain(term.var).is_boolean();
            let atom = Atom {
                x: Int::from(term),
                relation: sum.relation,
                value: sum.constant,
                is_negated: flag.is_negated(),
            };
            (is_integer && term.coefficient.abs() == 1).then_some(Definition::Atom(atom))
        }
        Kind::Set(constraint) if let SetConstraint::Contains { x, set } = **constraint => {
            Some(Definition::Member { set, element: x.as_constant()?, is_inside: !flag.is_negated() })
        }
        _ => None,
    }
}
