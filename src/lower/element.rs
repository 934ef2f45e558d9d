//! The element builtins, in one and two dimensions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::args::{Scalar, ints};
use super::{Builder, Control, Int, Lowered, Refusal, Strength, Table, with_views};
use crate::kernel::{IntVar, Lit, Read};
use crate::propagator::element::{ConstantElement, Element, Lookup};
use crate::view::{IntView, Offset};

pub(super) fn register(t: &mut Table) {
    for name in ["array_int_element", "array_var_int_element"] {
        t.add(name, |b: &mut Builder, i: Int, xs: Vec<Int>, y: Int| b.element(i, 1, &xs, y));
    }
    for name in ["array_bool_element", "array_var_bool_element"] {
        t.add(name, |b: &mut Builder, i: Int, xs: Vec<Lit>, y: Lit| b.element(i, 1, &ints(xs), y.into()));
    }
    t.add("viewsolve_element", |b: &mut Builder, i: Int, first: i64, xs: Vec<Scalar>, y: Scalar| {
        b.element(i, first, &ints(xs), y.0)
    });
    t.add("viewsolve_element2d", element2d);
}

/// What element constraints have in common with earlier ones.
#[derive(Default)]
pub(super) struct Shared {
    lookups: FxHashMap<Vec<i64>, Arc<Lookup>>,
    /// By row, column and width: the position in the flattened array.
    cells: FxHashMap<(Int, Int, i64), Int>,
}

/// The position in the flattened array is tied to the row and the column by a domain consistent
/// sum. That and the element share one variable, so together they are domain consistent.
#[expect(clippy::too_many_arguments, reason = "those of the predicate")]
fn element2d(
    b: &mut Builder,
    row: Int,
    first_row: i64,
    column: Int,
    first_column: i64,
    width: i64,
    array: Vec<Scalar>,
    result: Scalar,
) -> Lowered {
    let length = array.len() as i64;
    if length == 0 {
        return Err(Refusal::Unsatisfiable);
    } else if width <= 0 || length % width != 0 {
        return Err(Refusal::Invalid(format!("{length} elements do not make rows of {width}")));
    }
    let row = b.position(row, first_row, length / width)?;
    let column = b.position(column, first_column, width)?;
    let cell = match (row.value(b.store()), column.value(b.store())) {
        (Some(row), _) => b.affine(1, column, row * width)?,
        (_, Some(column)) => b.affine(width, row, column)?,
        _ if let Some(&cell) = b.elements.cells.get(&(row, column, width)) => cell,
        _ => {
            let cell = b.new_int(0, length - 1)?;
            let strength = std::mem::replace(&mut b.strength, Strength::Domain);
            b.sum_equal([(width, row), (1, column), (-1, cell)], 0, Control::TRUE)?;
            b.strength = strength;
            b.elements.cells.insert((row, column, width), cell);
            cell
        }
    };
    b.element(cell, 0, &ints(array), result.0)
}

impl Builder {
    fn confine(&mut self, index: Int, first: i64, length: i64) -> Lowered {
        self.require(index.ge(first))?;
        self.require(index.le(first.saturating_add(length - 1)))
    }

    /// `index - first`, which must be a position among `length`.
    pub(super) fn position(&mut self, index: Int, first: i64, length: i64) -> Lowered<Int> {
        self.confine(index, first, length)?;
        self.affine(1, index, -first)
    }

    /// `array[index - first] = result`.
    pub(super) fn element(&mut self, index: Int, first: i64, array: &[Int], result: Int) -> Lowered {
        self.confine(index, first, array.len() as i64)?;
        let entry = |value: i64| array[(value - first) as usize];
        if let Some(value) = index.value(self.store()) {
            return self.equal(entry(value), result, Control::TRUE);
        }
        let (position, values) = self.enumerate(index);
        let (mut entries, s): (Vec<_>, _) = (values.map(entry).collect(), self.store());
        // An entry that cannot be chosen must not make an array of constants look variable.
        for i in (0..entries.len()).filter(|&i| !position.contains(s, i as i64)) {
            if !entries[i].is_fixed(s) {
                entries[i] = Int::constant(0);
            }
        }
        if let Some(constants) = entries.iter().map(|x| x.value(s)).collect() {
            return self.constant_element(position, constants, result);
        }
        // With learning, each hole is a change to record, and few of them lead anywhere.
        let makes_holes = match self.strength {
            Strength::Unspecified => !self.learning,
            strength => strength == Strength::Domain,
        };
        let (position, result) = (self.plain_offset(position), [result]);
        with_views!(self, [entries, result] => self.add(Element::new(position, &entries, result[0], makes_holes)))
    }

    /// `result = function(x)`, domain consistent, at a cost of the width of the variable behind `x`.
    pub(super) fn tabulate(&mut self, x: Int, function: impl Fn(i64) -> i64, result: Int) -> Lowered {
        let (position, values) = self.enumerate(x);
        self.constant_element(position, values.map(function).collect(), result)
    }

    /// Numbers the values between the bounds of the variable behind `x`, and lists their images. A
    /// strided or reversed index so becomes a plain one into a shorter array.
    fn enumerate(&self, x: Int) -> (Offset<IntVar>, impl Iterator<Item = i64> + use<>) {
        let var = x.var().positive();
        let (min, max) = (self.store().lower(var), self.store().upper(var));
        (Offset::new(var, -min), (min..=max).map(move |value| x.var().orient(value) * x.scale() + x.offset))
    }

    fn constant_element(&mut self, position: Offset<IntVar>, array: Vec<i64>, result: Int) -> Lowered {
        let lookups = &mut self.elements.lookups;
        let lookup = lookups.entry(array).or_insert_with_key(|array| Arc::new(Lookup::new(array))).clone();
        let (position, result) = (self.plain_offset(position), [result]);
        Ok(
            with_views!(self, [result] => ConstantElement::post(&mut self.engine, position, lookup, result[0]))?,
        )
    }
}
