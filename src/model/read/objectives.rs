//! Reads what is to be optimised: the objective of the solve item, or the goals of `goal_hierarchy`.

use super::Read;
use super::args::{FromValue, Scalar};
use crate::flatzinc::{self, Array, Goal, Value};
use crate::model::{Assigned, Cost, Float, Model, Objective, Quantity};

pub(super) fn read(file: &flatzinc::Model, model: &mut Model) -> Read {
    let hierarchies = file.goal_hierarchies();
    let (value, is_maximised) = match file.goal() {
        Goal::Minimize(value) => (value, false),
        Goal::Maximize(value) => (value, true),
        Goal::Satisfy => {
            model.goals = goals(file, model, &hierarchies)?;
            model.objective = model.goals.first().cloned();
            return Ok(());
        }
    };
    if !hierarchies.is_empty() {
        let warning = "ignoring `goal_hierarchy`, which needs `satisfy` in place of an objective";
        model.annotations.warnings.insert(warning.to_owned());
    }
    model.objective = Some(read_objective(file, model, value, is_maximised)?);
    Ok(())
}

/// `hierarchies` has the arguments of each such annotation.
fn goals(file: &flatzinc::Model, model: &Model, hierarchies: &[Array]) -> Read<Vec<Objective>> {
    let goals = match hierarchies {
        [] => return Ok(Vec::new()),
        [args] if let [Value::Array(goals)] = Vec::from_iter(args.iter())[..] => goals,
        [_] => return Err("`goal_hierarchy` takes one array of goals".to_owned()),
        _ => return Err("there can be only one `goal_hierarchy`; list all goals in it".to_owned()),
    };
    let goal = |goal| {
        let Value::Call(name, args) = goal else {
            return Err(format!(
                "a goal is an annotation such as `min_goal(x)`, not {}",
                file.describe(goal)
            ));
        };
        let is_maximised = match name {
            "min_goal" | "int_min_goal" | "float_min_goal" => false,
            "max_goal" | "int_max_goal" | "float_max_goal" | "sat_goal" => true,
            _ => return Err(format!("unknown goal `{name}`; expected `min_goal`, `max_goal` or `sat_goal`")),
        };
        match args.len() {
            1 => read_objective(file, model, args.get(0), is_maximised),
            given => Err(format!("`{name}` takes 1 argument, not {given}")),
        }
    };
    goals.iter().map(goal).collect()
}

/// The error says why `value` cannot be optimised.
pub(crate) fn read_objective(
    file: &flatzinc::Model,
    model: &Model,
    value: Value,
    is_maximised: bool,
) -> Result<Objective, String> {
    let refusal = || format!("the objective must be a number, but it is {}", file.describe(value));
    let cost = match (Scalar::from_value(value, &model.declared), Float::from_value(value, &model.declared)) {
        (Some(Scalar(x)), _) => Cost::of(if is_maximised { -x } else { x }),
        (_, Some(x)) if !matches!(value, Value::Int(_)) => Cost::Float(if is_maximised { -x } else { x }),
        _ => return Err(refusal()),
    };
    let quantity = match value {
        Value::Var(id) => Quantity::Variable(id),
        Value::Bool(truth) => Quantity::Constant(Assigned::Bool(truth)),
        Value::Int(number) => Quantity::Constant(Assigned::Int(number)),
        Value::Float(number) => Quantity::Constant(Assigned::Float(number)),
        _ => return Err(refusal()),
    };
    Ok(Objective { cost, is_maximised, unit: None, quantity })
}
