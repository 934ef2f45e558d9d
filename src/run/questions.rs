//! Adds to a model what the options ask of it: goals and assumptions.

use crate::flatzinc::{self, Error};
use crate::model::{Model, read_assumption, read_objective};
use crate::options::{Goal, Options};
use crate::value::Value;

pub(super) fn add(file: &flatzinc::Model, model: &mut Model, options: &Options) -> Result<(), Error> {
    add_goals(file, model, options)
        .and_then(|()| add_assumptions(file, model, options))
        .map_err(|cause| file.error(file.solve_position(), cause))
}

fn find<'f>(file: &'f flatzinc::Model, name: &str) -> Result<flatzinc::Value<'f>, String> {
    file.scalar(name).ok_or_else(|| format!("the model has no variable `{name}`"))
}

fn add_goals(file: &flatzinc::Model, model: &mut Model, options: &Options) -> Result<(), String> {
    if !options.goals.is_empty() {
        let read = |goal: &Goal| match goal {
            Goal::Minimize(name) => read_objective(file, model, find(file, name)?, false),
            Goal::Maximize(name) => read_objective(file, model, find(file, name)?, true),
        };
        model.goals = options.goals.iter().map(read).collect::<Result<_, _>>()?;
        model.objective = model.goals.first().cloned();
    }
    if options.pareto && model.goals.is_empty() {
        let cause =
            "a Pareto front needs goals, as in `solve :: goal_hierarchy([min_goal(x), max_goal(y)]) satisfy`";
        model.goals.push(model.objective.clone().ok_or(cause)?);
    }
    match options.stop_at {
        Some(_) if model.objective.is_none() => Err("a value to stop at needs an objective".to_owned()),
        Some(Value::Set(_) | Value::Array(_)) => Err("a value to stop at must be a number".to_owned()),
        _ => Ok(()),
    }
}

fn add_assumptions(file: &flatzinc::Model, model: &mut Model, options: &Options) -> Result<(), String> {
    for (name, value) in &options.assumptions {
        let x = find(file, name)?;
        let assumption = match *value {
            Value::Bool(truth) => read_assumption(model, name, x, flatzinc::Value::Bool(truth)),
            Value::Int(number) => read_assumption(model, name, x, flatzinc::Value::Int(number)),
            _ => None,
        };
        let cause = || format!("the assumption on `{name}` must give an integer or a Boolean its value");
        model.assumptions.push(assumption.ok_or_else(cause)?);
    }
    Ok(())
}
