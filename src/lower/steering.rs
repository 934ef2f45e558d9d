//! Turns the functions of `on_restart` into views that search can read and set.

use rustc_hash::FxHashSet;

use super::{Bindings, Int};
use crate::kernel::IntVar;
use crate::model::{Float, Model, Number, Steer, Variable};
use crate::search::{Draw, Recall, Slot, Steering};
use crate::view::float::code;

/// `None` for a model that does not use `on_restart`.
pub(super) fn lower(model: &Model, bindings: &Bindings) -> Option<Box<Steering>> {
    model.annotations.steering.first()?;
    let slot = |number| match number {
        Number::Int(x) => Slot::Int(bindings.int(x)),
        Number::Float(Float::Constant(value)) => Slot::Float(Int::constant(code::of(value))),
        Number::Float(Float::Variable { var, is_negated }) => {
            let x = bindings.floats.variable(var).0;
            Slot::Float(if is_negated { -x } else { x }.into())
        }
    };
    let recall = |input, out| Recall { input: slot(input), out: slot(out) };
    let mut steering = Steering { restarts: model.annotations.restarts, ..Steering::default() };
    for &steer in &model.annotations.steering {
        match steer {
            Steer::Status { out } => steering.statuses.push(slot(Number::Int(out))),
            Steer::Solution { input, out } => steering.solutions.push(recall(input, out)),
            Steer::LastValue { input, out } => steering.last_values.push(recall(input, out)),
            Steer::UniformInt { low, high, out } => {
                steering.draws.push((slot(Number::Int(out)), Draw::Int(low, high)));
            }
            Steer::UniformFloat { low, high, out } => {
                steering.draws.push((slot(Number::Float(out)), Draw::Float(low, high)));
            }
            Steer::Complete { marker } => steering.markers.push(bindings.literal(marker).atom()),
        }
    }
    steering.own_variables = own_variables(model, bindings, &steering);
    Some(Box::new(steering))
}

fn own_variables(model: &Model, bindings: &Bindings, steering: &Steering) -> Vec<Slot> {
    let outs = steering.solutions.iter().map(|recall| recall.out.view().var());
    let excluded: FxHashSet<_> =
        outs.chain(steering.markers.iter().map(|marker| marker.var)).map(IntVar::id).collect();
    let mut slots = Vec::new();
    for declared in model.declared.iter().filter(|declared| !declared.is_introduced) {
        let slot = if matches!(declared.variable, Variable::Float(_)) { Slot::Float } else { Slot::Int };
        let variables = bindings.engine_variables(declared.variable).filter(|x| !excluded.contains(&x.id()));
        slots.extend(variables.map(|x| slot(x.into())));
    }
    slots
}
