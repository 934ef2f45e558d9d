//! Converts between the objective's value and the cost that search minimises, which for a float is its code.

use crate::kernel::INFINITY;
use crate::model::{Assigned, Cost, Objective};
use crate::value::Value;
use crate::view::float::code;

/// The cost where the objective is `value`, rounded up to whole units. `None` for a value that the objective cannot have.
pub(super) fn at(objective: &Objective, value: &Assigned) -> Option<i64> {
    let in_units = |value: f64| {
        let cost = objective.units_from(if objective.is_maximised { -value } else { value });
        (!value.is_nan()).then_some(cost.clamp(1 - INFINITY, INFINITY - 1))
    };
    let cost = match (&objective.cost, value) {
        (_, &Assigned::Int(value)) if objective.unit.is_some() => return in_units(value as f64),
        (_, &Assigned::Float(value)) if objective.unit.is_some() => return in_units(value),
        (Cost::Float(_), &Assigned::Int(value)) => code::of(value as f64),
        (Cost::Float(_), &Assigned::Float(value)) if !value.is_nan() => code::of(value),
        (Cost::Int { .. }, &Assigned::Int(value)) => value.clamp(1 - INFINITY, INFINITY - 1),
        _ => return None,
    };
    Some(if objective.is_maximised { -cost } else { cost })
}

/// The objective's value at a bound on the cost.
pub(super) fn value(objective: &Objective, cost: i64) -> Assigned {
    match (&objective.cost, objective.is_maximised) {
        (Cost::Float(_), false) => Assigned::Float(code::lower(cost)),
        (Cost::Float(_), true) => Assigned::Float(code::upper(-cost)),
        (Cost::Int { .. }, is_maximised) => {
            let value = if is_maximised { -cost } else { cost };
            objective.unit.map_or(Assigned::Int(value), |_| Assigned::Float(objective.scaled(value as f64)))
        }
    }
}

/// An objective or a bound as a float.
pub(super) fn as_number(value: &Assigned) -> f64 {
    match *value {
        Assigned::Bool(truth) => truth.into(),
        Assigned::Int(value) => value as f64,
        Assigned::Float(value) => value,
        Assigned::Set(_) => f64::NAN,
    }
}

/// Whether the objective's `value` is at least as good as `target`.
pub(super) fn reaches(objective: &Objective, value: &Assigned, target: &Value) -> bool {
    let order = match (value, target) {
        (Assigned::Int(value), Value::Int(target)) => value.partial_cmp(target),
        (_, &Value::Int(target)) => as_number(value).partial_cmp(&(target as f64)),
        (_, Value::Float(target)) => as_number(value).partial_cmp(target),
        (_, &Value::Bool(target)) => as_number(value).partial_cmp(&target.into()),
        _ => None,
    };
    order.is_some_and(|order| if objective.is_maximised { order.is_ge() } else { order.is_le() })
}
