//! A sum of rows, rewritten over quantities that are never negative. Rounding and covers both start here.
//!
//! For any multipliers, `Σ multiplier · (row's terms - row's activity) = 0`. Each column and each activity is
//! then measured from the bound that is nearer to the point, which gives `Σ weight · distance ≤ bound`.
//!
//! A row that is not whole is multiplied first and then rounded outward, which loses next to nothing.

use std::rc::Rc;

use super::super::certificate::{Premise, variable_of};
use super::super::column::{ALLOWANCE, Column};
use super::super::halfspace::Halfspace;
use super::super::multipliers::Scaled;
use super::super::program::Program;
use super::super::row::{Row, whole};
use super::super::scatter::Scatter;
use super::Round;

/// The weights total about this much: enough to make rounding the multipliers harmless, and exact as floats.
const TOTAL_WEIGHT: f64 = (1u64 << 48) as f64;

/// A quantity that is further from zero than this is off its bound.
pub(super) const OFF_BOUND: f64 = 1e-6;

/// The side of a row that is not whole is at most this, once it is multiplied.
const LARGEST_SIDE: f64 = (1u128 << 100) as f64;

/// What an item measures.
#[derive(Clone, Copy)]
enum Var {
    Column(usize),
    /// The activity of the row with this index in the pool.
    Row(usize),
    /// The left side of the base's rounded row with this index.
    Rounded(usize),
}

/// `factor · var + offset`, which is not negative unless it is free.
#[derive(Clone, Copy)]
pub(super) struct Item {
    var: Var,
    factor: i128,
    offset: i128,
    /// Its coefficient in the inequality.
    pub(super) weight: i128,
    /// Its value at the point.
    pub(super) value: f64,
    /// Its greatest value.
    pub(super) range: Option<i128>,
    /// The norm of its coefficients over the columns.
    pub(super) norm: f64,
    pub(super) is_integer: bool,
    /// It is an integer without any bound.
    pub(super) is_free: bool,
}

impl Item {
    /// Why it is not negative, in a program that certifies.
    pub(super) fn is_not_negative(&self, program: &Program) -> Premise {
        let row = match self.var {
            Var::Column(column) => {
                let x = variable_of(&program.columns[column]);
                return Premise::Least(if self.factor < 0 { -x } else { x });
            }
            Var::Row(row) => program.pool[row].certificate(self.factor < 0),
            Var::Rounded(_) => None,
        };
        Premise::Row(row.expect("each row is whole and has certificates"))
    }
}

/// `Σ weight · item ≤ bound`.
#[derive(Clone)]
pub(super) struct Base {
    pub(super) items: Vec<Item>,
    pub(super) bound: i128,
    /// What the multipliers were multiplied by.
    pub(super) unit: f64,
    rounded: Vec<Rc<Halfspace>>,
    /// For a proof: the multiples of equations that add up to it.
    pub(super) equations: Vec<(i128, Premise)>,
}

/// A multiple of a row that is not whole: `sign` times the left side of a whole inequality that the row implies.
struct RoundedRow {
    sum: Halfspace,
    sign: i128,
}

impl RoundedRow {
    /// It takes the side that is nearer to the point. There is none if a column has no bound.
    fn new(row: &Row, multiplier: i64, program: &Program) -> Option<Self> {
        let activity = row.activity(&program.point);
        let is_upper =
            if row.is_equation() { multiplier > 0 } else { row.upper - activity < activity - row.lower };
        let factor = multiplier.abs() as f64 * if is_upper { 1.0 } else { -1.0 };
        let side = Some(factor * row.side(is_upper)).filter(|side| side.abs() <= LARGEST_SIDE)?;
        let mut sum = Halfspace::at_most((side + ALLOWANCE * side.abs()).ceil() as i128);
        for &(index, value) in &row.terms {
            let (column, product) = (&program.columns[index], factor * value);
            let error = 1 + (ALLOWANCE * product.abs()).ceil() as i128;
            // The weight errs in a known direction, by at most twice the error, and a bound pays for that.
            let shift = if -column.lower <= column.upper { -error } else { error };
            sum.terms.push((index, product as i128 + shift));
            sum.bound -= column.least(-2 * shift)?.min(0);
        }
        Some(Self { sum, sign: if is_upper == (multiplier > 0) { 1 } else { -1 } })
    }
}

impl Base {
    /// There is none if a continuous column has no bound, or any column of a row that is not whole.
    pub(super) fn new(multipliers: &[(usize, f64)], round: &mut Round) -> Option<Self> {
        let program = &*round.program;
        let total: f64 =
            multipliers.iter().map(|&(row, multiplier)| multiplier.abs() * program.pool[row].norm).sum();
        let limit = Some(TOTAL_WEIGHT / total).filter(|limit| limit.is_normal())?;
        let scaled =
            Scaled::rational(multipliers, limit).unwrap_or_else(|| Scaled::rounded(multipliers, limit));
        let mut base = Self {
            items: Vec::new(),
            bound: 0,
            unit: scaled.factor,
            rounded: Vec::new(),
            equations: Vec::new(),
        };
        let mut visits = 0;
        let inexact = scaled.rows.iter().filter(|&&(index, _)| !program.pool[index].is_whole);
        let rounded =
            inexact.map(|&(index, multiplier)| RoundedRow::new(&program.pool[index], multiplier, program));
        for rounded in rounded.collect::<Option<Vec<_>>>()? {
            visits += 10 + 8 * rounded.sum.terms.len();
            base.add_rounded(rounded, round.sum, &program.point);
        }
        for &(index, multiplier) in scaled.rows.iter().filter(|&&(index, _)| program.pool[index].is_whole) {
            let row = &program.pool[index];
            for &(column, value) in &row.terms {
                *round.sum.entry(column) += i128::from(multiplier) * whole(value);
            }
            base.add_row(index, row, -i128::from(multiplier), &program.point);
            visits += 10 + 3 * row.terms.len();
        }
        let terms = round.sum.take();
        let is_bounded = terms.iter().filter(|term| term.1 != 0).all(|&(index, weight)| {
            base.add_column(index, &program.columns[index], weight, program.point[index]).is_some()
        });
        round.program.charge(visits + 8 * terms.len());
        is_bounded.then_some(base)
    }

    fn add_row(&mut self, index: usize, row: &Row, weight: i128, point: &[f64]) {
        if row.is_equation() {
            self.bound -= weight * whole(row.upper);
            self.equations.extend(row.certificate(weight < 0).map(|side| (weight.abs(), Premise::Row(side))));
            return;
        }
        let activity = row.activity(point);
        let is_from_upper = row.upper - activity < activity - row.lower;
        let (sign, side) = (if is_from_upper { -1 } else { 1 }, row.side(is_from_upper));
        self.bound -= weight * whole(side);
        self.items.push(Item {
            var: Var::Row(index),
            factor: sign,
            offset: -sign * whole(side),
            weight: sign * weight,
            value: (activity - side).abs(),
            range: (row.upper - row.lower).is_finite().then(|| whole(row.upper) - whole(row.lower)),
            norm: row.norm,
            is_integer: row.is_integral,
            is_free: false,
        });
    }

    fn add_rounded(&mut self, row: RoundedRow, total: &mut Scatter<i128>, point: &[f64]) {
        let RoundedRow { sum, sign } = row;
        sum.terms.iter().for_each(|&(column, weight)| *total.entry(column) += sign * weight);
        self.bound += sign * sum.bound;
        // A continuous slack of positive weight would drop out of every cut.
        if sign < 0 {
            let activity: f64 = sum.terms.iter().map(|&(column, weight)| weight as f64 * point[column]).sum();
            self.items.push(Item {
                var: Var::Rounded(self.rounded.len()),
                factor: -1,
                offset: sum.bound,
                weight: -1,
                value: (sum.bound as f64 - activity).max(0.0),
                range: None,
                norm: sum.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt(),
                is_integer: false,
                is_free: false,
            });
            self.rounded.push(sum.into());
        }
    }

    fn add_column(&mut self, index: usize, column: &Column, weight: i128, value: f64) -> Option<()> {
        if let Some(constant) = column.constant() {
            self.bound -= weight * constant;
            return Some(());
        }
        // A float's bound is not whole, so it is multiplied by the weight before it is rounded.
        let unit = if column.is_integer() { 1 } else { weight.abs() };
        let factor = if column.upper - value < value - column.lower { -unit } else { unit };
        let least = column.least(factor);
        let offset = -least.or(column.is_integer().then_some(0))?;
        let weight = if column.is_integer() { weight * factor } else { weight.signum() * factor.signum() };
        self.bound += weight * offset;
        self.items.push(Item {
            var: Var::Column(index),
            factor,
            offset,
            weight,
            value: factor as f64 * value + offset as f64,
            range: column.range(factor),
            norm: unit as f64,
            is_integer: column.is_integer(),
            is_free: least.is_none(),
        });
        Some(())
    }

    /// Measures an item from its other bound, if it has one.
    pub(super) fn complement(&mut self, index: usize) -> Option<()> {
        let item = &mut self.items[index];
        let range = item.range?;
        self.bound -= item.weight * range;
        (item.factor, item.offset) = (-item.factor, range - item.offset);
        (item.weight, item.value) = (-item.weight, range as f64 - item.value);
        Some(())
    }

    /// `Σ coefficient(item) · item ≤ bound`, over the columns. No coefficient is much larger than its weight.
    pub(super) fn expand(
        &self,
        coefficient: impl Fn(usize) -> i128,
        mut bound: i128,
        round: &mut Round,
    ) -> Halfspace {
        for (index, item) in self.items.iter().enumerate() {
            let coefficient = coefficient(index);
            bound -= coefficient * item.offset;
            match item.var {
                _ if coefficient == 0 => {}
                Var::Column(column) => *round.sum.entry(column) += coefficient * item.factor,
                Var::Rounded(row) => {
                    for &(column, weight) in &self.rounded[row].terms {
                        *round.sum.entry(column) += coefficient * item.factor * weight;
                    }
                }
                Var::Row(row) => {
                    for &(column, value) in &round.program.pool[row].terms {
                        *round.sum.entry(column) += coefficient * item.factor * whole(value);
                    }
                }
            }
        }
        Halfspace { terms: round.sum.take(), bound }
    }
}
