//! What became of each variable and constraint of one model.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::instance::Instance;
use super::{Trace, trace};
use crate::flatzinc::{Error, Model, Value, VarId};
use crate::kernel::{Atom, IntVar, Lit, Posted, Relation};
use crate::lower::bindings::Binding;
use crate::lower::{Int, Request, table};

/// The views, the constraints, and the size of the problem with and without views.
pub(crate) fn show_lowering(model: &Model, request: Request) -> Result<String, Error> {
    let table = table();
    let lowered = trace(model, &table, request)?;
    let views = views(model, &lowered);
    let mut text = "Views\n".to_owned();
    text.extend(views.iter().map(|line| format!("  {line}\n")));
    text += "Constraints\n";
    for ((number, constraint), posted) in (1..).zip(model.constraints()).zip(&lowered.posted) {
        text += &format!("  {number} {}: {}\n", constraint.name, describe(posted));
    }
    let silent = lowered.posted.iter().filter(|posted| posted.is_empty()).count();
    text += &format!("Summary\n  {} of {} variables became views\n", views.len(), model.variable_count());
    text += &format!("  {silent} of {} constraints posted nothing\n", model.constraint_count());
    let other = trace(model, &table, Request { views: !request.views, ..request })?;
    let (with, without) = if request.views { (&lowered, &other) } else { (&other, &lowered) };
    Ok(text + &format!("  with views: {}\n  without views: {}\n", size(with), size(without)))
}

fn size(trace: &Trace) -> String {
    let (variables, propagators) =
        (trace.builder.store().var_count() - 1, trace.builder.engine.propagator_count());
    let clauses = trace.posted.iter().flatten().filter(|posted| posted.name == "Clause").count();
    format!("{variables} variables, {propagators} propagators, {clauses} clauses")
}

fn describe(posted: &[Posted]) -> String {
    let mut counts = IndexMap::<Posted, usize>::new();
    posted.iter().for_each(|&item| *counts.entry(item).or_default() += 1);
    let part = |(item, count): (Posted, usize)| {
        let Instance { base, views, .. } = item.into();
        if count == 1 { format!("{base} over {views}") } else { format!("{count} × {base} over {views}") }
    };
    if counts.is_empty() {
        "nothing".to_owned()
    } else {
        Vec::from_iter(counts.into_iter().map(part)).join("; ")
    }
}

/// A definition for each integer and Boolean of the model that has no variable of its own.
fn views(model: &Model, trace: &Trace) -> Vec<String> {
    let s = trace.builder.store();
    let ids = || model.variable_ids();
    let scalar = |id| match trace.bindings.of(Value::Var(id))? {
        Binding::Int(x) => Some(x),
        Binding::Bool(lit) => Some(Int::from(lit)),
        _ => None,
    };
    // By variable of the engine: the first of the model's that is the same, or the set that it is part of.
    let mut owners = FxHashMap::<usize, VarId>::default();
    for id in ids().filter(|&id| scalar(id).is_none()) {
        owners.extend(trace.bindings.variables(id).map(|x| (x.id(), id)));
    }
    for id in ids() {
        if let Some(x) = scalar(id).and_then(Int::identity).filter(|&x| !x.is_negated() && s.owner(x) == x) {
            owners.entry(x.id()).or_insert(id);
        }
    }
    let name = |x: IntVar| match owners.get(&x.id()) {
        Some(&id) if scalar(id).is_none() => format!("[a member of {}]", model.variable(id).name),
        Some(&id) => model.variable(id).name.to_owned(),
        None => format!("{:?}", x.positive()),
    };
    let statement = |Atom { var, relation, value }| {
        let sign = match relation {
            Relation::Ge if var.is_negated() => "≤",
            Relation::Ge => "≥",
            Relation::Eq => "=",
            Relation::Ne => "≠",
        };
        format!("[{} {sign} {}]", name(var), var.orient(value))
    };
    let definition = |id| {
        let x = scalar(id).filter(|x| owners.get(&x.var().id()) != Some(&id))?;
        let var = x.var().positive();
        let base = s.meaning(Lit::from_var(var)).map_or_else(|| name(var), statement);
        let view = match (x.var().orient(x.scale()), x.offset) {
            (scale, offset) if var == IntVar::ONE => (scale + offset).to_string(),
            (-1, 1) if s.is_boolean(var) => format!("¬{base}"),
            (scale, offset) => affine(scale, &base, offset),
        };
        Some(format!("{} = {view}", model.variable(id).name))
    };
    ids().filter_map(definition).collect()
}

fn affine(scale: i64, base: &str, offset: i64) -> String {
    let term = match scale {
        1 => base.to_owned(),
        -1 => format!("-{base}"),
        _ => format!("{scale}·{base}"),
    };
    match offset {
        0 => term,
        1.. => format!("{term} + {offset}"),
        _ => format!("{term} - {}", offset.unsigned_abs()),
    }
}
