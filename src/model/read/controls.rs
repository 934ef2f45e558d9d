//! Reads the constraints that direct the solver. They post nothing, so they are not in the catalogue.

use super::args::{FromValue, NamedBooleans, Scalar};
use super::meaning::{Meaning, expansion};
use super::{Read, Table};
use crate::flatzinc::Value;
use crate::model::{Assumption, Float, Int, Lit, Model, Number, Position, Steer};

/// Makes the call that sets its second argument to an earlier value of its first.
type Recall = fn(Number, Number) -> Steer;

pub(super) fn add(t: &mut Table) {
    t.add("fzn_assume", |NamedBooleans(booleans)| assume(booleans));

    t.add("fzn_on_restart_status", |out: Int| steer(Steer::Status { out }));
    t.add("fzn_on_restart_complete", |marker: Lit| steer(Steer::Complete { marker }));
    t.add("fzn_on_restart_uniform_int", |low: i64, high: i64, out: Int| {
        draw(low <= high, Steer::UniformInt { low, high, out })
    });
    t.add("fzn_on_restart_uniform_float", |low: f64, high: f64, out: Float| {
        draw(low <= high && low.is_finite() && high.is_finite(), Steer::UniformFloat { low, high, out })
    });
    let recalls: [(_, Recall); 2] = [
        ("sol", |input, out| Steer::Solution { input, out }),
        ("last_val", |input, out| Steer::LastValue { input, out }),
    ];
    for (function, recall) in recalls {
        let name = |of_type| format!("fzn_on_restart_{function}_{of_type}");
        let of_ints = move |input: Int, out: Int| steer(recall(Number::Int(input), Number::Int(out)));
        t.add(&name("int"), of_ints);
        t.add(&name("bool"), move |input: Lit, out: Lit| of_ints(input.into(), out.into()));
        t.add(&name("float"), move |input: Float, out: Float| {
            steer(recall(Number::Float(input), Number::Float(out)))
        });
    }
}

fn assume(booleans: Vec<(String, Lit)>) -> impl Meaning {
    expansion(|reader, _| {
        let position = reader.origin.position;
        let assumption = |(name, lit): (String, Lit)| Assumption { name, x: lit.into(), value: 1, position };
        reader.model.assumptions.extend(booleans.into_iter().map(assumption));
        Ok(())
    })
}

fn steer(steer: Steer) -> impl Meaning {
    expansion(move |reader, _| {
        reader.model.annotations.steering.push(steer);
        Ok(())
    })
}

fn draw(is_valid: bool, uniform: Steer) -> Read<impl Meaning> {
    let cause = "the range of a uniform draw must be finite and not empty";
    is_valid.then(|| steer(uniform)).ok_or_else(|| cause.to_owned())
}

/// The assumption that `x` has `value`. `None` unless both are integers or Booleans.
pub(crate) fn read_assumption(model: &Model, name: &str, x: Value, value: Value) -> Option<Assumption> {
    let (Scalar(x), value) =
        (Scalar::from_value(x, &model.declared)?, i64::from_value(value, &model.declared)?);
    Some(Assumption { name: name.to_owned(), x, value, position: Position::default() })
}
