//! Comparisons and linear constraints: all of them are one of two sums.

use super::args::{ints, same_length};
use super::{Builder, Control, Int, Lowered, Table};
use crate::kernel::Lit;

pub(super) fn register(t: &mut Table) {
    t.relation("int_eq", |b: &mut Builder, x: Int, y: Int, c: Control| b.equal(x, y, c));
    t.relation("int_ne", |b: &mut Builder, x: Int, y: Int, c: Control| b.equal(x, y, !c));
    t.relation("int_le", |b: &mut Builder, x: Int, y: Int, c: Control| b.at_most(x, y, c));
    t.relation("int_ge", |b: &mut Builder, x: Int, y: Int, c: Control| b.at_most(y, x, c));
    t.relation("int_lt", |b: &mut Builder, x: Int, y: Int, c: Control| b.at_most(y, x, !c));
    t.relation("int_gt", |b: &mut Builder, x: Int, y: Int, c: Control| b.at_most(x, y, !c));
    t.relation("int_plus", |b: &mut Builder, x: Int, y: Int, z: Int, c: Control| {
        b.sum_equal([(1, x), (1, y), (-1, z)], 0, c)
    });

    t.relation("int_lin_le", |b: &mut Builder, a: Vec<i64>, xs: Vec<Int>, y: Int, c: Control| {
        b.sum_at_most(excess(a, xs, y)?, 0, c)
    });
    t.relation("int_lin_eq", |b: &mut Builder, a: Vec<i64>, xs: Vec<Int>, y: Int, c: Control| {
        b.sum_equal(excess(a, xs, y)?, 0, c)
    });
    t.relation("int_lin_ne", |b: &mut Builder, a: Vec<i64>, xs: Vec<Int>, y: Int, c: Control| {
        b.sum_equal(excess(a, xs, y)?, 0, !c)
    });
    t.relation("bool_lin_le", |b: &mut Builder, a: Vec<i64>, xs: Vec<Lit>, y: Int, c: Control| {
        b.sum_at_most(excess(a, ints(xs), y)?, 0, c)
    });
    t.relation("bool_lin_eq", |b: &mut Builder, a: Vec<i64>, xs: Vec<Lit>, y: Int, c: Control| {
        b.sum_equal(excess(a, ints(xs), y)?, 0, c)
    });
}

/// The terms of `Σ aᵢ·xᵢ − y`.
fn excess(coefficients: Vec<i64>, xs: Vec<Int>, y: Int) -> Lowered<impl Iterator<Item = (i64, Int)>> {
    same_length(("coefficients", &coefficients), ("variables", &xs))?;
    Ok(coefficients.into_iter().zip(xs).chain([(-1, y)]))
}

impl Builder {
    /// `x = y`.
    pub(super) fn equal(&mut self, x: Int, y: Int, control: Control) -> Lowered {
        self.sum_equal([(1, x), (-1, y)], 0, control)
    }

    /// `x ≤ y`.
    pub(super) fn at_most(&mut self, x: Int, y: Int, control: Control) -> Lowered {
        self.sum_at_most([(1, x), (-1, y)], 0, control)
    }
}
