//! The universes of a model's set variables: as declared, or else as their definitions imply.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::argument::check_universe;
use super::ranges::{self, Operation, Range};
use crate::flatzinc::{Constraint, Domain, Error, Model, Value, VarId};
use crate::lower::{Builder, Refusal};

/// How many definitions deep a universe is sought, against the order of the file.
const INFERENCE_ROUNDS: usize = 16;

/// In the order of declaration.
pub(super) type Universes<'m> = IndexMap<VarId, Cow<'m, [Range]>, FxBuildHasher>;

pub(super) fn universes<'m>(model: &'m Model, b: &mut Builder) -> Result<Universes<'m>, Error> {
    let ids = model.variable_ids();
    let ids: Vec<_> = ids.filter(|&id| matches!(model.variable(id).domain, Domain::Set(_))).collect();
    let mut known = Universes::default();
    for &id in &ids {
        if let Domain::Set(Some(universe)) = model.variable(id).domain {
            known.insert(id, universe.into());
        }
    }
    for _ in 0..INFERENCE_ROUNDS {
        if known.len() == ids.len() {
            break;
        }
        let assignments = ids.iter().filter_map(|&id| Some((Value::Var(id), model.variable(id).assigned?)));
        assignments.for_each(|(x, value)| bound(model, &mut known, x, |known| cover(known, value)));
        model.constraints().for_each(|constraint| infer(model, &mut known, constraint));
    }
    for &id in &ids {
        let variable = model.variable(id);
        let checked = known.get(&id).map(|universe| check_universe(universe)).unwrap_or_else(|| {
            let name = variable.name;
            Err(Refusal::Invalid(format!(
                "the set variable `{name}` needs a finite universe, as in `var set of 1..10: {name}`"
            )))
        });
        b.settle(checked, model, variable.position)?;
    }
    known.sort_unstable_by_key(|id, _| id.index());
    Ok(known)
}

/// All elements that a set, or an array of sets, may hold.
fn cover(known: &Universes, value: Value) -> Option<Vec<Range>> {
    match value {
        Value::Set(ranges) => Some(ranges.to_vec()),
        Value::Var(id) => known.get(&id).map(|universe| universe.to_vec()),
        Value::Array(sets) => {
            let parts: Option<Vec<_>> = sets.iter().map(|set| cover(known, set)).collect();
            parts.map(|parts| ranges::merged(parts.concat()))
        }
        _ => None,
    }
}

/// Gives `set` this universe if it has none.
fn bound(
    model: &Model,
    known: &mut Universes,
    set: Value,
    universe: impl FnOnce(&Universes) -> Option<Vec<Range>>,
) {
    if let Value::Var(id) = set
        && model.variable(id).domain == Domain::Set(None)
        && !known.contains_key(&id)
        && let Some(universe) = universe(known).filter(|universe| check_universe(universe).is_ok())
    {
        known.insert(id, universe.into());
    }
}

fn infer(model: &Model, known: &mut Universes, constraint: Constraint) {
    let args: Vec<_> = constraint.args.iter().collect();
    let mut within = |set, superset| bound(model, known, set, |known| cover(known, superset));
    match (constraint.name, &args[..]) {
        ("set_eq", &[x, y]) => [(x, y), (y, x)].into_iter().for_each(|(x, y)| within(x, y)),
        ("set_subset", &[x, y]) | ("set_superset", &[y, x]) | ("set_diff", &[y, _, x]) => within(x, y),
        ("set_intersect", &[x, y, z]) => [x, y].into_iter().for_each(|operand| within(z, operand)),
        ("array_set_element" | "array_var_set_element", &[_, xs, z])
        | ("viewsolve_array_union" | "viewsolve_array_intersect", &[xs, z]) => within(z, xs),
        ("set_union" | "set_symdiff", &[x, y, z]) => {
            bound(model, known, z, |known| {
                Some(Operation::Union.apply(&cover(known, x)?, &cover(known, y)?))
            });
        }
        _ => {}
    }
}
