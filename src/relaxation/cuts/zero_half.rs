//! Zero-half cuts. If some integer rows add up to even coefficients and an odd bound, half of that bound can be
//! rounded down. The cut is violated if the rows' slacks total less than 1, together with the distances from
//! their bounds of any columns that stay odd. Gaussian elimination modulo 2 looks for such sums.
//!
//! See Koster, Zymolka and Kutschka, *Algorithms to Separate {0,1/2}-Chvátal-Gomory Cuts*, Algorithmica 55, 2009.

use std::cmp::Ordering;

use super::super::program::Program;
use super::super::row::{Row, whole};
use super::base::{Base, OFF_BOUND};
use super::rounding::Rounding;
use super::{Family, Round};

/// A sum whose slack is larger is violated by too little.
const GREATEST_SLACK: f64 = 0.95;

/// The most cuts of one round.
const MOST_CUTS: usize = 100;

/// A sum of rows, modulo 2.
#[derive(Clone)]
struct Parity {
    rows: Vec<usize>,
    /// The columns with odd coefficients that are off their bounds.
    columns: Vec<usize>,
    is_odd: bool,
    slack: f64,
}

/// The distance from a column's value to its nearer bound, and that bound.
fn from_bound(program: &Program, column: usize) -> (f64, f64) {
    let (value, column) = (program.point[column], &program.columns[column]);
    let bound = if column.upper - value < value - column.lower { column.upper } else { column.lower };
    ((value - bound).abs(), if bound.is_finite() { bound } else { 0.0 })
}

impl Parity {
    fn of(index: usize, row: &Row, program: &Program) -> Option<Self> {
        let is_odd = |value: f64| whole(value) & 1 == 1;
        let activity = row.activity(&program.point);
        let slack = Some(row.slack(activity).max(0.0)).filter(|&slack| slack < GREATEST_SLACK)?;
        let side = row.side(row.upper - activity < activity - row.lower);
        let mut parity = Self { rows: vec![index], columns: Vec::new(), is_odd: is_odd(side), slack };
        for &(column, _) in row.terms.iter().filter(|term| is_odd(term.1)) {
            let (distance, bound) = from_bound(program, column);
            parity.is_odd ^= is_odd(bound);
            parity.columns.extend((distance > OFF_BOUND).then_some(column));
        }
        Some(parity)
    }

    fn add(&mut self, other: &Self) {
        self.rows = symmetric_difference(&self.rows, &other.rows);
        self.columns = symmetric_difference(&self.columns, &other.columns);
        self.is_odd ^= other.is_odd;
        self.slack += other.slack;
    }
}

pub(super) fn separate(round: &mut Round) {
    let program = &*round.program;
    let rows = program.pool.active().iter().map(|&index| (index, &program.pool[index]));
    let integral = rows.filter(|(_, row)| row.is_integral);
    let mut sums: Vec<_> = integral.filter_map(|(index, row)| Parity::of(index, row, program)).collect();
    let distances: Vec<_> = (0..program.columns.len()).map(|column| from_bound(program, column).0).collect();
    let mut columns: Vec<_> = sums.iter().flat_map(|sum| &sum.columns).copied().collect();
    round.program.charge(distances.len() + 10 * (sums.len() + columns.len()));
    columns.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]).then(a.cmp(&b)));
    columns.dedup();
    let is_violated = |sum: &Parity| {
        sum.is_odd
            && sum.slack + sum.columns.iter().map(|&column| distances[column]).sum::<f64>() < GREATEST_SLACK
    };
    let mut found: Vec<_> = sums.iter().filter(|sum| is_violated(sum)).map(|sum| sum.rows.clone()).collect();
    for column in columns {
        if found.len() >= MOST_CUTS || !round.has_time() {
            break;
        }
        let has_column = |sum: &Parity| sum.columns.binary_search(&column).is_ok();
        let price = |index: usize| (sums[index].slack.max(OFF_BOUND), sums[index].columns.len());
        let holders = (0..sums.len()).filter(|&index| has_column(&sums[index]));
        let cheapest = holders.min_by(|&a, &b| price(a).partial_cmp(&price(b)).unwrap_or(Ordering::Equal));
        round.program.charge(4 * sums.len());
        let Some(pivot) = cheapest.map(|index| sums.swap_remove(index)) else { continue };
        for sum in sums.iter_mut().filter(|sum| has_column(sum)) {
            sum.add(&pivot);
            round.program.charge(20 + 2 * (sum.rows.len() + sum.columns.len()));
            found.extend(is_violated(sum).then(|| sum.rows.clone()));
        }
        sums.retain(|sum| sum.slack < GREATEST_SLACK);
    }
    found.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    found.dedup();
    for rows in found.into_iter().take(MOST_CUTS) {
        let multipliers: Vec<_> = rows.into_iter().map(|row| (row, 1.0)).collect();
        if let Some(base) = Base::new(&multipliers, round)
            && let Some(rounding) = Rounding::new(&base, (2.0 * base.unit) as i64)
        {
            round.offer_rounded((base, rounding), Family::ZeroHalf);
        }
    }
}

/// The numbers that are in just one of two ascending lists.
fn symmetric_difference(a: &[usize], b: &[usize]) -> Vec<usize> {
    let mut both = [a, b].concat();
    both.sort();
    both.chunk_by(|a, b| a == b).filter(|run| run.len() == 1).map(|run| run[0]).collect()
}
