//! Element constraints, and functions of one variable as tables.

use super::linear::equal;
use super::{Bindings, Builder, Control, Int, Lowered, Strength, with_views};
use crate::kernel::{Domains, IntVar, Read};
use crate::model::{Arguments, Definition, Kind, Model, Relation};
use crate::propagator::element::{ConstantElement, Element};
use crate::view::{IntView, Offset};

/// `array[index] = result`, where `index` is confined to the positions of the array.
pub(super) fn element(b: &mut Builder, index: Int, array: &[Int], result: Int) -> Lowered {
    let entry = |value: i64| array[value as usize];
    if let Some(value) = index.value(b.store()) {
        return equal(b, entry(value), result, Control::TRUE);
    }
    let (position, values) = enumerate(b, index);
    let (mut entries, s): (Vec<_>, _) = (values.map(entry).collect(), b.store());
    // An entry that cannot be chosen must not make an array of constants look variable.
    for i in (0..entries.len()).filter(|&i| !position.contains(s, i as i64)) {
        if !entries[i].is_fixed(s) {
            entries[i] = Int::constant(0);
        }
    }
    if let Some(constants) = entries.iter().map(|x| x.value(s)).collect() {
        return constant_element(b, position, constants, result);
    }
    // With learning, each hole is a change to record, and few of them lead anywhere.
    let makes_holes = match b.strength {
        Strength::Unspecified => !b.learning,
        strength => strength == Strength::Domain,
    };
    let result = [result];
    with_views!(b, [entries, result] => b.add(Element::new(position, &entries, result[0], makes_holes)))
}

/// By variable of the engine: whether some constraint may read more of it than its bounds. With learning, each hole is
/// a change to record, so none is made that nothing reads.
pub(super) fn where_holes_matter(model: &Model, terms: &Bindings, domains: &Domains) -> Vec<bool> {
    let mut matter = vec![false; domains.var_count()];
    let mut mark = |var| matter[domains.owner(terms.variable(var).var()).id()] = true;
    for constraint in &model.constraints {
        match &constraint.kind {
            _ if constraint.strength == Strength::Domain => constraint.for_each_int(&mut mark),
            Kind::Linear(sum) if sum.relation == Relation::AtMost || sum.terms.len() > 2 => {}
            Kind::Max { .. }
            | Kind::Times { .. }
            | Kind::Divide { .. }
            | Kind::Cumulative { .. }
            | Kind::Disjunctive { .. } => {}
            Kind::Element { position, .. } => position.for_each_int(&mut mark),
            kind => kind.for_each_int(&mut mark),
        }
    }
    model
        .variables
        .ints()
        .filter(|&var| matches!(model.variables.definition(var), Some(Definition::Atom(_))))
        .for_each(mark);
    matter
}

/// `result = function(x)`, domain consistent, at a cost of the width of the variable behind `x`.
pub(super) fn tabulate(b: &mut Builder, x: Int, function: impl Fn(i64) -> i64, result: Int) -> Lowered {
    let (position, values) = enumerate(b, x);
    constant_element(b, position, values.map(function).collect(), result)
}

/// Numbers the values between the bounds of the variable behind `x`, and lists their images. A
/// strided or reversed index so becomes a plain one into a shorter array.
fn enumerate(b: &Builder, x: Int) -> (Offset<IntVar>, impl Iterator<Item = i64> + use<>) {
    let var = x.var().positive();
    let (min, max) = (b.store().lower(var), b.store().upper(var));
    (Offset::new(var, -min), (min..=max).map(move |value| x.var().orient(value) * x.scale() + x.offset))
}

fn constant_element(b: &mut Builder, position: Offset<IntVar>, array: Vec<i64>, result: Int) -> Lowered {
    let lookup = b.lookup(array);
    let makes_holes = b.strength == Strength::Domain || b.holes_matter.get(result.var().id()) != Some(&false);
    let result = [result];
    Ok(
        with_views!(b, [result] => ConstantElement::post(&mut b.engine, position, lookup, result[0], makes_holes))?,
    )
}
