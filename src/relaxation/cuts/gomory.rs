//! Gomory's mixed-integer cuts. In the tableau's row of a fractional integer, every other variable is at a bound,
//! so rounding that row always cuts off the point.

use super::super::multipliers::drop_noise;
use super::base::Base;
use super::{Family, Round, rounding};
use crate::lp::Var;

/// The most rows of the tableau that one round tries.
const MOST_ROWS: usize = 100;

/// A value that is nearer to a whole number gives a cut with wild coefficients.
const LEAST_FRACTION: f64 = 0.01;

pub(super) fn separate(round: &mut Round) {
    let program = &*round.program;
    let fraction = |column: usize| (program.point[column] - program.point[column].round()).abs();
    let is_candidate =
        |&column: &usize| program.columns[column].is_integer() && fraction(column) >= LEAST_FRACTION;
    let mut candidates: Vec<_> = (0..program.columns.len()).filter(is_candidate).collect();
    candidates.sort_by(|&a, &b| fraction(b).total_cmp(&fraction(a)));
    for column in candidates.into_iter().take(MOST_ROWS) {
        if !round.has_time() {
            return;
        }
        let program = &mut *round.program;
        let Some(row) = program.simplex.tableau_row(Var::Column(column)) else { continue };
        let mut multipliers = row.map(|(row, multiplier)| (program.pool.active()[row], multiplier)).collect();
        drop_noise(&mut multipliers, &program.pool);
        if let Some(cut) = Base::new(&multipliers, round).and_then(|base| rounding::best_cut(base, round)) {
            round.offer_rounded(cut, Family::Gomory);
        }
    }
}
