//! An order of a file's constraints that depends only on what they say.

use std::cmp::Ordering;

use crate::flatzinc::{Array, Constraint, Model, Value};

/// These indices of constraints, sorted by their last variable and then by their text. A compiler declares a
/// variable when it first needs it, so related constraints stay together and definitions come before uses.
pub(super) fn canonical(file: &Model, indices: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    let mut keys: Vec<_> =
        indices.map(|index| (last_variable(file.constraint(index).args), index as u32)).collect();
    keys.sort_unstable();
    for ties in keys.chunk_by_mut(|a, b| a.0 == b.0) {
        ties.sort_by(|a, b| {
            compare_constraints(file.constraint(a.1 as usize), file.constraint(b.1 as usize))
        });
    }
    keys.into_iter().map(|(_, index)| index as usize)
}

fn last_variable(values: Array) -> u32 {
    let last = |value| match value {
        Value::Var(id) => id.0,
        Value::Array(items) => last_variable(items),
        _ => 0,
    };
    values.iter().map(last).max().unwrap_or(0)
}

fn compare_constraints(a: Constraint, b: Constraint) -> Ordering {
    let by_name = if a.predicate == b.predicate { Ordering::Equal } else { a.name.cmp(b.name) };
    by_name
        .then_with(|| compare_arrays(a.args, b.args))
        .then_with(|| compare_arrays(a.annotations, b.annotations))
        .then_with(|| a.defines.cmp(&b.defines))
}

fn compare_arrays(a: Array, b: Array) -> Ordering {
    if a.identity() == b.identity() {
        return Ordering::Equal;
    }
    let first_difference = || a.iter().zip(b.iter()).map(|(x, y)| compare(x, y)).find(|order| order.is_ne());
    a.len().cmp(&b.len()).then_with(|| first_difference().unwrap_or(Ordering::Equal))
}

fn compare(a: Value, b: Value) -> Ordering {
    let bits = |&(low, high): &(f64, f64)| (low.to_bits(), high.to_bits());
    match (a, b) {
        (Value::Var(x), Value::Var(y)) => x.cmp(&y),
        (Value::Bool(x), Value::Bool(y)) => x.cmp(&y),
        (Value::Int(x), Value::Int(y)) => x.cmp(&y),
        (Value::Float(x), Value::Float(y)) => x.total_cmp(&y),
        (Value::Set(x), Value::Set(y)) => x.cmp(y),
        (Value::FloatSet(x), Value::FloatSet(y)) => x.iter().map(bits).cmp(y.iter().map(bits)),
        (Value::Array(x), Value::Array(y)) => compare_arrays(x, y),
        (Value::Str(x), Value::Str(y)) => x.cmp(y),
        (Value::Call(f, x), Value::Call(g, y)) => f.cmp(g).then_with(|| compare_arrays(x, y)),
        _ => rank(a).cmp(&rank(b)),
    }
}

/// Orders values of different types.
fn rank(value: Value) -> u8 {
    match value {
        Value::Bool(_) => 0,
        Value::Int(_) => 1,
        Value::Float(_) => 2,
        Value::Set(_) => 3,
        Value::FloatSet(_) => 4,
        Value::Var(_) => 5,
        Value::Array(_) => 6,
        Value::Str(_) => 7,
        Value::Call(..) => 8,
    }
}
