//! Adds up rows with the simplex's multipliers.

use super::super::column::{ALLOWANCE, Column};
use super::super::halfspace::Halfspace;
use super::super::multipliers::{Multipliers, Scaled, drop_noise, power_of_two_below};
use super::super::program::Program;
use super::super::row::whole;
use super::super::scatter::Scatter;
use super::Inequality;
use crate::kernel::Domains;

/// The magnitudes of all terms of a sum stay below this, so nothing overflows 128 bits.
const LARGEST_TOTAL: f64 = (1u128 << 122) as f64;

/// No whole multiplier is larger.
const LARGEST_MULTIPLIER: f64 = (1u64 << 62) as f64;

/// On a column whose bounds are further apart, a rounded multiplier may lose too much.
const WIDE: f64 = 1e6;

/// A term that can change the cost by less than this is replaced by its least value.
const NEGLIGIBLE_COST: f64 = 1e-12;

/// In a sum of inexact rows, the coefficients of a column without bounds may be changed by this share, so
/// that they cancel. Nothing else could keep a rounding error from being multiplied by infinity.
const UNBOUNDED_TOLERANCE: f64 = 1e-9;

/// A sum of floats, with what bounds its error.
#[derive(Clone, Copy, Default)]
struct Total {
    value: f64,
    /// The sum of the terms' magnitudes.
    size: f64,
    count: f64,
}

pub(in super::super) struct Prover {
    exact: Scatter<i128>,
    real: Scatter<Total>,
    has_wide_columns: bool,
}

impl Prover {
    pub(in super::super) fn new(columns: &[Column]) -> Self {
        let has_wide_columns = columns.iter().any(|column| column.upper - column.lower > WIDE);
        Self { exact: Scatter::new(columns.len()), real: Scatter::new(columns.len()), has_wide_columns }
    }

    /// The inequality that bounds the cost, from the current duals.
    pub(in super::super) fn bound(&mut self, program: &mut Program, s: &Domains) -> Inequality {
        let mut multipliers = in_pool(program, program.simplex.duals());
        multipliers.extend(program.cost.and_then(|cost| cost.definition));
        program.charge(program.pool.active().len());
        self.prove(multipliers, program, s)
    }

    /// The inequality that an infeasible program violates.
    pub(in super::super) fn refutation(&mut self, program: &mut Program, s: &Domains) -> Inequality {
        let multipliers = in_pool(program, program.simplex.farkas_ray());
        self.prove(multipliers, program, s)
    }

    /// A positive multiplier takes a row's upper side, and a negative one its lower side.
    pub(in super::super) fn prove(
        &mut self,
        mut multipliers: Multipliers,
        program: &mut Program,
        s: &Domains,
    ) -> Inequality {
        let pool = &program.pool;
        multipliers.retain(|&(row, multiplier)| pool[row].side(multiplier > 0.0).is_finite());
        drop_noise(&mut multipliers, pool);
        let total: f64 =
            multipliers.iter().map(|&(row, multiplier)| multiplier.abs() * pool[row].magnitude).sum();
        if !total.is_normal() {
            return Inequality::default();
        }
        let limit = LARGEST_TOTAL / total;
        let mut multiples = None;
        let (sum, factor) = if multipliers.iter().all(|&(row, _)| pool[row].is_exact) {
            let largest = multipliers.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
            let limit = limit.min(LARGEST_MULTIPLIER / largest);
            let rational = self.has_wide_columns.then(|| Scaled::rational(&multipliers, limit)).flatten();
            let scaled = rational.unwrap_or_else(|| Scaled::rounded(&multipliers, limit));
            let certified = |&(row, multiplier): &(usize, i64)| {
                Some((multiplier.abs().into(), pool[row].certificate(multiplier > 0)?))
            };
            multiples = program.certifies.then(|| scaled.rows.iter().map(certified).collect()).flatten();
            (self.add_exactly(&scaled.rows, program), scaled.factor)
        } else {
            let factor = power_of_two_below(limit);
            (self.add_safely(&multipliers, factor, program, s), factor)
        };
        let visits: usize = multipliers.iter().map(|&(row, _)| 4 + pool[row].terms.len()).sum();
        program.charge(visits + 4 * sum.terms.len());
        let negligible = (NEGLIGIBLE_COST * factor).min(LARGEST_TOTAL * NEGLIGIBLE_COST) as i128;
        let mut inequality = Inequality::new(sum, negligible, program);
        inequality.multiples = multiples;
        inequality
    }

    fn add_exactly(&mut self, multipliers: &[(usize, i64)], program: &Program) -> Halfspace {
        let mut bound = 0;
        for &(row, multiplier) in multipliers {
            let (row, multiplier) = (&program.pool[row], i128::from(multiplier));
            bound += multiplier * whole(row.side(multiplier > 0));
            for &(column, value) in &row.terms {
                *self.exact.entry(column) += multiplier * whole(value);
            }
        }
        Halfspace { terms: self.exact.take(), bound }
    }

    /// Adds in floating point, and moves the bound outward by all that the errors can amount to.
    fn add_safely(
        &mut self,
        multipliers: &[(usize, f64)],
        factor: f64,
        program: &Program,
        s: &Domains,
    ) -> Halfspace {
        let mut sum = Halfspace::at_most(0);
        for &(row, multiplier) in multipliers {
            let (row, multiplier) = (&program.pool[row], multiplier * factor);
            let side = multiplier * row.side(multiplier > 0.0);
            sum.bound += (side + ALLOWANCE * side.abs()).ceil() as i128;
            for &(column, value) in &row.terms {
                let (total, term) = (self.real.entry(column), multiplier * value);
                *total = Total {
                    value: total.value + term,
                    size: total.size + term.abs(),
                    count: total.count + 1.0,
                };
            }
        }
        for (index, total) in self.real.take() {
            let (weight, loss) = whole_weight(total, &program.columns[index], s);
            sum.terms.push((index, weight));
            sum.bound += loss;
        }
        sum
    }
}

/// A whole weight for a column whose true weight is near `total`, and by how much their product with the
/// column may exceed the true one.
fn whole_weight(total: Total, column: &Column, s: &Domains) -> (i128, i128) {
    let error = 1.0 + total.size * (ALLOWANCE + total.count * f64::EPSILON);
    // A weight below the true one errs only where the column is negative, and one above only where it is positive.
    let (shift, reach) = match (-column.lower).total_cmp(&column.upper).is_le() {
        true => (-error, -column.lower),
        false => (error, column.upper),
    };
    let weight = total.value + shift;
    let (lower, upper) = column.kind.bounds(s);
    let lacks_bound = reach.is_infinite() || (if weight > 0.0 { lower } else { upper }).is_infinite();
    if lacks_bound && total.value.abs() <= UNBOUNDED_TOLERANCE * total.size {
        (0, 0)
    } else if reach.is_infinite() {
        (total.value as i128, 0)
    } else {
        (weight as i128, (3.0 * error * reach.max(0.0)).ceil() as i128)
    }
}

/// The simplex's multipliers have the opposite sign, and number only the active rows.
fn in_pool(program: &Program, multipliers: impl Iterator<Item = (usize, f64)>) -> Multipliers {
    multipliers.map(|(row, multiplier)| (program.pool.active()[row], -multiplier)).collect()
}
