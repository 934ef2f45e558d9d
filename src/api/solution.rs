//! Solutions and the values in them.

use std::fmt;

use super::Model;
use crate::flatzinc::{self, Assigned, output};
use crate::run::Values;
use crate::value::Value;

impl Value {
    pub(super) fn of(assigned: &Assigned) -> Self {
        match *assigned {
            Assigned::Bool(truth) => Self::Bool(truth),
            Assigned::Int(number) => Self::Int(number),
            Assigned::Float(number) => Self::Float(number),
            Assigned::Set(ref ranges) => Self::set(ranges),
        }
    }

    fn set(ranges: flatzinc::IntSet) -> Self {
        Self::Set(ranges.iter().map(|&(low, high)| low..=high).collect())
    }
}

/// One solution of a model. Cloning it is cheap.
///
/// It displays as FlatZinc output: a line for each output item, then `----------` on a line.
#[derive(Clone)]
pub struct Solution {
    pub(super) model: Model,
    pub(super) values: Values,
}

impl Solution {
    /// The value of the output variable or array called `name`, if there is one.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.evaluate(self.model.0.output(name)?)
    }

    /// The value of the objective or of the first goal, if the model has one.
    pub fn objective(&self) -> Option<Value> {
        self.values.goals.first().map(Value::of)
    }

    /// The value of each goal, the most important first. An objective counts as the only goal.
    pub fn goals(&self) -> Vec<Value> {
        self.values.goals.iter().map(Value::of).collect()
    }

    fn evaluate(&self, item: flatzinc::Value) -> Option<Value> {
        use flatzinc::Value as Item;
        Some(match item {
            Item::Bool(truth) => Value::Bool(truth),
            Item::Int(number) => Value::Int(number),
            Item::Float(number) => Value::Float(number),
            Item::Set(ranges) => Value::set(ranges),
            Item::Var(id) => Value::of(&self.values.of(id)),
            Item::Array(items) => {
                Value::Array(items.iter().map(|item| self.evaluate(item)).collect::<Option<_>>()?)
            }
            Item::FloatSet(_) | Item::Str(_) | Item::Call(..) => return None,
        })
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = String::with_capacity(512);
        output::write_solution(&self.model.0, |id| self.values.of(id), &mut text);
        text.extend([output::SOLUTION_END, "\n"]);
        f.write_str(&text)
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Solution").field(&self.to_string()).finish()
    }
}
