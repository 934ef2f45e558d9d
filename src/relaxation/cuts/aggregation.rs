//! Sums of a few rows, from which rounding and covers make cuts.
//!
//! Rounding gains little while a column that is not binary lies between its bounds. So such a column is
//! eliminated, by adding a row that is tight at the point. A *variable bound* such as `x ≤ 40·b` is preferred
//! to a column's own bound even in a tie, since it brings the binary in. That yields the flow covers.

use super::super::column::{Column, is_fractional};
use super::super::multipliers::Multipliers;
use super::super::program::Program;
use super::super::scatter::Scatter;
use super::base::{Base, OFF_BOUND};
use super::{Family, Round, cover, rounding};

/// The most rows in one sum, beside variable bounds.
const MOST_ROWS: usize = 6;

/// A row is used if the point is no further from it than this.
const GREATEST_SLACK: f64 = 0.1;

/// A coefficient that is less than this share of the largest has cancelled.
const CANCELLED: f64 = 1e-9;

/// A row with a column's coefficient in it.
#[derive(Clone, Copy)]
struct Occurrence {
    row: usize,
    coefficient: f64,
    /// How far the column can move before the row is tight.
    distance: f64,
}

/// What the rows say about a column that is not binary.
#[derive(Clone, Default)]
struct Uses {
    /// The nearest variable bounds, from below and from above.
    bounds: [Option<Occurrence>; 2],
    /// The other rows that are nearly tight.
    rows: Vec<Occurrence>,
}

struct Aggregator {
    uses: Vec<Uses>,
    /// The coefficients of the current sum.
    sum: Scatter<f64>,
}

pub(super) fn separate(round: &mut Round) {
    let Program { columns, point, .. } = &*round.program;
    if !columns.iter().zip(point).any(|(column, &value)| column.is_integer() && is_fractional(value)) {
        return;
    }
    let (mut aggregator, mut starts) = Aggregator::new(round.program);
    // A round that runs out of time should not always miss the same rows.
    let turn = round.program.simplex.pivots() as usize % starts.len().max(1);
    starts.rotate_left(turn);
    for start in starts {
        if round.has_time() {
            aggregator.grow(start, round);
            aggregator.sum.take();
        }
    }
}

impl Aggregator {
    /// Also gives the rows to start from, each with the sign that makes its tight side an upper bound.
    fn new(program: &mut Program) -> (Self, Multipliers) {
        let mut uses = vec![Uses::default(); program.columns.len()];
        let (mut starts, mut visits) = (Vec::new(), uses.len());
        let is_binary = |column: usize| program.columns[column].is_binary();
        for (index, row) in program.pool.rows().enumerate() {
            visits += 4 + 2 * row.terms.len();
            let activity = row.activity(&program.point);
            let slack = row.slack(activity).max(0.0);
            let is_upper = row.upper - activity <= activity - row.lower;
            let is_variable_bound = matches!(*row.terms, [(a, _), (b, _)] if is_binary(a) != is_binary(b));
            let is_near = slack <= GREATEST_SLACK * row.norm && !row.is_cut();
            for &(column, coefficient) in row.terms.iter().filter(|term| !is_binary(term.0)) {
                let occurrence = Occurrence { row: index, coefficient, distance: slack / coefficient.abs() };
                if is_variable_bound {
                    let nearest = &mut uses[column].bounds[usize::from(is_upper == (coefficient > 0.0))];
                    if nearest.is_none_or(|nearest| occurrence.distance < nearest.distance) {
                        *nearest = Some(occurrence);
                    }
                } else if is_near {
                    uses[column].rows.push(occurrence);
                }
            }
            if is_near && !is_variable_bound {
                starts.push((index, if is_upper { 1.0 } else { -1.0 }));
                starts.extend(row.is_equation().then_some((index, if is_upper { -1.0 } else { 1.0 })));
            }
        }
        program.charge(visits);
        (Self { sum: Scatter::new(uses.len()), uses }, starts)
    }

    /// Adds rows to `start` until the sum gives a cut.
    fn grow(&mut self, start: (usize, f64), round: &mut Round) {
        let (mut rows, mut next) = (Vec::new(), Some(start));
        while let Some((row, multiplier)) = next.filter(|_| rows.len() < MOST_ROWS) {
            rows.push((row, multiplier));
            for &(column, value) in &round.program.pool[row].terms {
                *self.sum.entry(column) += multiplier * value;
            }
            let (multipliers, elimination) = self.examine(&rows, round.program);
            next = elimination;
            let Some(base) = Base::new(&multipliers, round) else { continue };
            let cover = !round.program.certifies
                && cover::lifted_cover(base.clone(), round)
                    .is_some_and(|cut| round.offer(cut, Family::Cover));
            let rounded =
                rounding::best_cut(base, round).is_some_and(|cut| round.offer_rounded(cut, Family::Rounding));
            if cover || rounded {
                return;
            }
        }
    }

    /// The rows with the variable bounds that suit their sum, and the row that eliminates the column which is
    /// furthest from all its bounds.
    fn examine(&self, rows: &[(usize, f64)], program: &mut Program) -> (Multipliers, Option<(usize, f64)>) {
        let largest = self.sum.iter().map(|(_, weight)| weight.abs()).fold(0.0, f64::max);
        let (mut multipliers, mut furthest, mut elimination) = (rows.to_vec(), OFF_BOUND, None);
        let mut visits = 0;
        for (index, weight) in self.sum.iter().filter(|(_, weight)| weight.abs() > CANCELLED * largest) {
            let (uses, column) = (&self.uses[index], &program.columns[index]);
            let cancel = |occurrence: &Occurrence| (occurrence.row, -weight / occurrence.coefficient);
            let (distance, bound) = nearest_bound(column, program.point[index], uses, weight);
            multipliers.extend(bound.as_ref().map(cancel));
            visits += 4;
            if distance > furthest {
                let unused =
                    uses.rows.iter().filter(|occurrence| rows.iter().all(|used| used.0 != occurrence.row));
                let cost = |it: &Occurrence| (it.distance.max(OFF_BOUND), program.pool[it.row].terms.len());
                if let Some(best) =
                    unused.min_by(|a, b| cost(a).partial_cmp(&cost(b)).expect("a distance is a number"))
                {
                    (furthest, elimination) = (distance, Some(cancel(best)));
                }
                visits += uses.rows.len();
            }
        }
        program.charge(visits);
        (multipliers, elimination)
    }
}

/// The distance from `value` to the nearest bound, and that bound if it is a variable one. In a tie the side wins
/// on which a column of this `weight` drops out of the cut.
fn nearest_bound(column: &Column, value: f64, uses: &Uses, weight: f64) -> (f64, Option<Occurrence>) {
    let side = |own: f64, variable: Option<Occurrence>| match variable {
        Some(bound) if bound.distance <= own + OFF_BOUND => (bound.distance, Some(bound)),
        _ => (own, None),
    };
    let (below, above) =
        (side(value - column.lower, uses.bounds[0]), side(column.upper - value, uses.bounds[1]));
    let preference = OFF_BOUND.copysign(weight);
    if below.0 < above.0 + preference { below } else { above }
}
