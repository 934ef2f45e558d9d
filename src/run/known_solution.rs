//! Turns a solution that the user knows into atoms, which no inference may then exclude.

use crate::flatzinc::{Error, Model, Value};
use crate::kernel::{Atom, Domains, INFINITY};
use crate::lower::Bindings;
use crate::model::Variable;
use crate::view::IntView;

/// What `solution`, from [`parse_solution`](crate::flatzinc::parse_solution), says of the outputs of `file`.
/// Other names are passed over, since another solver's FlatZinc has its own.
pub(super) fn atoms(
    file: &Model,
    solution: &Model,
    bindings: &Bindings,
    domains: &Domains,
) -> Result<Vec<Atom>, Error> {
    let refuse = |cause: String| file.error(file.solve_position(), cause);
    if file.variable_ids().any(|id| matches!(bindings.declared(id), Variable::Float(_))) {
        return Err(refuse("a known solution cannot be guarded in a model with floats".to_owned()));
    }
    let (mut atoms, mut is_named) = (Vec::new(), false);
    for item in solution.solve_annotations().iter() {
        let Value::Call(name, arguments) = item else { continue };
        let (Some(output), Some(Value::Array(values))) = (file.output(name), arguments.iter().next()) else {
            continue;
        };
        let outputs = if let Value::Array(array) = output { array.iter().collect() } else { vec![output] };
        let pairs = outputs.iter().zip(values.iter());
        match pairs
            .map(|(&output, value)| has_value(output, value, bindings, domains))
            .collect::<Option<Vec<_>>>()
        {
            Some(known) if outputs.len() == values.len() => atoms.extend(known.concat()),
            _ => {
                return Err(refuse(format!(
                    "the known solution's value of `{name}` has the wrong type or length"
                )));
            }
        }
        is_named = true;
    }
    if is_named {
        Ok(atoms)
    } else {
        Err(refuse("the known solution names no output of this model".to_owned()))
    }
}

/// The atoms that give `output` this value. `None` if it is of another type.
pub(super) fn has_value(
    output: Value,
    value: Value,
    bindings: &Bindings,
    domains: &Domains,
) -> Option<Vec<Atom>> {
    let variable = if let Value::Var(id) = output { Some(bindings.declared(id)) } else { None };
    match (variable, value) {
        (Some(Variable::Set(set)), Value::Set(elements)) => {
            Some(bindings.set_value_atoms(domains, set, elements))
        }
        (Some(Variable::Int(var)), _) => Some(vec![bindings.variable(var).eq(integer(value)?)]),
        (None, Value::Set(_)) => Some(Vec::new()),
        (None, _) => Some(vec![Atom::constant(integer(output)? == integer(value)?)]),
        _ => None,
    }
}

fn integer(value: Value) -> Option<i64> {
    match value {
        Value::Int(value) if value.unsigned_abs() < INFINITY as u64 => Some(value),
        Value::Bool(value) => Some(value.into()),
        _ => None,
    }
}
