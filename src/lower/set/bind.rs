//! What each set variable of the model is in the engine.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::argument::{Set, card, check_memberships};
use super::formula::{Formulas, Operand, formulas};
use super::ranges::{self, Range};
use super::universe::universes;
use crate::flatzinc::{Error, Model, Value, VarId};
use crate::kernel::{IntVar, Lit, Read, SetVar, SetWord};
use crate::lower::args::FromValue;
use crate::lower::{Bindings, Builder, Control, Lowered, Refusal};
use crate::view::IntView;

#[derive(Default)]
pub(in crate::lower) struct SetBindings {
    sets: FxHashMap<VarId, Set>,
    /// A copy of the engine's, with which to read a solution.
    words: FxHashMap<SetVar, Box<[SetWord]>>,
}

impl SetBindings {
    /// Makes a variable for each set that is no formula, once all are known to be within the limits.
    pub(in crate::lower) fn new(model: &Model, b: &mut Builder) -> Result<Self, Error> {
        let mut bindings = Self::default();
        let universes = universes(model, b)?;
        if universes.is_empty() {
            return Ok(bindings);
        }
        let formulas = formulas(model, &universes);
        let variables = || universes.iter().filter(|(id, _)| !formulas.contains_key(id));
        let mut total = 0;
        for (&id, universe) in variables() {
            total += ranges::size(universe);
            b.settle(check_memberships(total), model, model.variable(id).position)?;
        }
        for (&id, universe) in variables() {
            let Ok(x) = b.new_set(universe) else { unreachable!("the total is within the limit") };
            bindings.words.insert(x.var, b.store().set_words(x.var).into());
            bindings.sets.insert(id, Set::Variable(x));
        }
        bindings.bind_formulas(formulas);
        bindings.fix_cardinalities(model, b);
        Ok(bindings)
    }

    fn bind_formulas(&mut self, formulas: Formulas) {
        for (id, formula) in formulas {
            let operands = formula.operands.map(|operand| match operand {
                Operand::Variable(id) => self.sets[&id].clone(),
                Operand::Constant(elements) => Set::Constant(elements.into()),
            });
            self.sets.insert(id, Set::Formula(formula.operation, Arc::new(operands)));
        }
    }

    /// Constant cardinalities go first, because they let other constraints take a simpler form.
    fn fix_cardinalities(&self, model: &Model, b: &mut Builder) {
        for constraint in model.constraints().filter(|c| c.name == "set_card" && c.args.len() == 2) {
            if let (Some(&Set::Variable(x)), Value::Int(size @ 0..)) =
                (self.get(constraint.args.get(0)), constraint.args.get(1))
            {
                b.is_unsatisfiable |= b.require(card(x).eq(size)).is_err();
            }
        }
    }

    pub(in crate::lower) fn get(&self, value: Value) -> Option<&Set> {
        if let Value::Var(id) = value { self.sets.get(&id) } else { None }
    }

    /// A set as Booleans: the variables of the model that only say whether a set has an element.
    pub(in crate::lower) fn memberships(&self, model: &Model, b: &Builder) -> Vec<(VarId, Lit)> {
        let mut found = Vec::new();
        let mut bind = |flag, set, element: Option<i64>| {
            if let (Value::Var(flag), Some(Set::Variable(x)), Some(element)) = (flag, self.get(set), element)
                && model.variable(flag).domain == crate::flatzinc::Domain::Bool
            {
                found.push((flag, b.store().member(x.var, element)));
            }
        };
        for constraint in model.constraints().take_while(|_| b.has_views() && !self.sets.is_empty()) {
            let mut args = constraint.args.iter();
            match (constraint.name, args.next(), args.next(), args.next()) {
                ("set_in_reif", Some(Value::Int(element)), Some(set), Some(flag)) => {
                    bind(flag, set, Some(element));
                }
                (
                    "viewsolve_link_set_to_booleans",
                    Some(set),
                    Some(Value::Int(first)),
                    Some(Value::Array(flags)),
                ) => {
                    flags.iter().zip(0..).for_each(|(flag, index)| bind(flag, set, first.checked_add(index)));
                }
                _ => {}
            }
        }
        found
    }

    /// The value of a set variable in a solution.
    pub(in crate::lower) fn value(&self, id: VarId, solution: &impl Read) -> Vec<Range> {
        self.evaluate(&self.sets[&id], solution)
    }

    fn evaluate(&self, set: &Set, solution: &impl Read) -> Vec<Range> {
        match set {
            Set::Constant(elements) => elements.to_vec(),
            Set::Variable(_) => {
                let inside = self.members(set).filter(|&(_, member)| solution.is_true(member));
                ranges::merged(inside.map(|(element, _)| (element, element)))
            }
            Set::Formula(operation, operands) => operation
                .apply(&self.evaluate(&operands[0], solution), &self.evaluate(&operands[1], solution)),
        }
    }

    /// The Booleans that decide a variable of the model. There are none unless it is a set.
    pub(in crate::lower) fn variables(&self, id: VarId) -> impl Iterator<Item = IntVar> {
        self.sets.get(&id).into_iter().flat_map(|set| self.members(set)).map(|(_, member)| member.var())
    }

    fn members(&self, set: &Set) -> impl Iterator<Item = (i64, Lit)> {
        let parts =
            if let Set::Formula(_, operands) = set { &operands[..] } else { std::slice::from_ref(set) };
        let words = |part: &Set| if let Set::Variable(x) = part { &self.words[&x.var][..] } else { &[] };
        parts.iter().flat_map(words).flat_map(|word| word.members())
    }

    /// Imposes the right-hand side of the declaration of `set`.
    pub(in crate::lower) fn assign(set: &Set, value: Value, bindings: &Bindings, b: &mut Builder) -> Lowered {
        let value = Set::from_value(value, bindings);
        let value = value.ok_or_else(|| Refusal::Invalid("the value of a set must be a set".to_owned()))?;
        super::equal(b, set.clone(), value, Control::TRUE)
    }
}
