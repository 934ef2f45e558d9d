//! Finds the set variables that only name an operation on two sets, so that it can be counted.
//!
//! Flattening turns `card(x intersect y)` into a variable for the intersection. Kept as a formula, it
//! costs no Boolean for each element. Operations on the same two sets compose into one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::argument::SMALL;
use super::ranges::{self, Operation, Range};
use super::universe::Universes;
use crate::flatzinc::{Model, Value, VarId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operand<'m> {
    Variable(VarId),
    Constant(&'m [Range]),
}

#[derive(Clone, Copy)]
pub(super) struct Formula<'m> {
    pub(super) operation: Operation,
    /// Two different sets, neither of them a formula.
    pub(super) operands: [Operand<'m>; 2],
}

pub(super) type Formulas<'m> = FxHashMap<VarId, Formula<'m>>;

pub(super) fn formulas<'m>(model: &'m Model, universes: &Universes) -> Formulas<'m> {
    let mut needed = needed_as_variables(model);
    let mut formulas = Formulas::default();
    for constraint in model.constraints().filter(|constraint| constraint.args.len() == 3) {
        let Some(operation) = Operation::named(constraint.name) else { continue };
        let operand = |index| match constraint.args.get(index) {
            Value::Var(id) if universes.contains_key(&id) => Some(Operand::Variable(id)),
            Value::Set(elements) if ranges::size(elements) <= SMALL => Some(Operand::Constant(elements)),
            _ => None,
        };
        let (Some(x), Some(y), Some(Operand::Variable(z))) = (operand(0), operand(1), operand(2)) else {
            continue;
        };
        let Some(formula) = compose(operation, [x, y], &formulas) else { continue };
        let [x, y] = formula.operands.map(|operand| match operand {
            Operand::Variable(id) => {
                needed.insert(id);
                &universes[&id][..]
            }
            Operand::Constant(elements) => elements,
        });
        let excess = || Operation::Diff.apply(&formula.operation.universe(x, y), &universes[&z]);
        if !needed.contains(&z) && model.variable(z).assigned.is_none() && excess().is_empty() {
            formulas.insert(z, formula);
        }
    }
    formulas
}

/// The variables that are more than the result of one operation, an operand, or counted.
fn needed_as_variables(model: &Model) -> FxHashSet<VarId> {
    fn insert_all(value: Value, needed: &mut FxHashSet<VarId>) {
        match value {
            Value::Var(id) => _ = needed.insert(id),
            Value::Array(items) | Value::Call(_, items) => items.iter().for_each(|x| insert_all(x, needed)),
            _ => {}
        }
    }
    let mut needed: FxHashSet<_> = model.output_variables().into_iter().collect();
    insert_all(Value::Array(model.solve_annotations()), &mut needed);
    let mut results = FxHashSet::default();
    for constraint in model.constraints().filter(|constraint| constraint.name != "set_card") {
        match (Operation::named(constraint.name), constraint.args.iter().nth(2)) {
            (Some(_), Some(Value::Var(z))) if !results.insert(z) => _ = needed.insert(z),
            (Some(_), _) => {}
            (None, _) => insert_all(Value::Array(constraint.args), &mut needed),
        }
    }
    needed
}

/// `operation` on these operands as one formula, if only two sets are behind them.
fn compose<'m>(
    operation: Operation,
    operands: [Operand<'m>; 2],
    known: &Formulas<'m>,
) -> Option<Formula<'m>> {
    let inner = operands.map(|operand| match operand {
        Operand::Variable(id) if let Some(&formula) = known.get(&id) => formula,
        _ => Formula { operation: Operation::Union, operands: [operand; 2] },
    });
    let leaves = [inner[0].operands, inner[1].operands].concat();
    let (x, y) = (leaves[0], *leaves.iter().find(|&&leaf| leaf != leaves[0])?);
    if leaves.iter().any(|&leaf| leaf != x && leaf != y) {
        return None;
    }
    let agrees = |candidate: &Formula| {
        [(true, true), (true, false), (false, true)].into_iter().all(|(in_x, in_y)| {
            let keeps = |Formula { operation, operands }| {
                let [first, second] = operands.map(|operand| if operand == x { in_x } else { in_y });
                operation.keeps(first, second)
            };
            keeps(*candidate) == operation.keeps(keeps(inner[0]), keeps(inner[1]))
        })
    };
    let forms = |operation| [[x, y], [y, x]].map(|operands| Formula { operation, operands });
    Operation::ALL.into_iter().flat_map(forms).find(agrees)
}
