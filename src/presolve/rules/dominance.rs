//! Dominated columns: fixes a variable whose every use another one serves as well and no dearer (Gamrath, Koch,
//! Martin, Miltenberger and Weninger, 2015).
//!
//! If one move takes no more of any row than another, a step of the second can be traded for a step of the first. So
//! in some optimal solution the second is not made at all, or the first is made in full. If the first in full
//! satisfies every row that the second helps, the second is needless in that case too.

use super::Applied;
use super::dual::{Obstacle, for_each_obstacle};
use super::locks::{ByMove, Half, Move};
use crate::model::{Int, Kind, Lit, Model, Multiple, Variables};

/// The entries of columns that may be compared: this many, and so many more for each entry.
const LEAST_WORK: usize = 1_000_000;
const WORK_PER_ENTRY: usize = 20;

struct Row {
    terms: Vec<Multiple>,
    /// By how much the terms can exceed their limit at most. `None` if no values satisfy it for certain.
    excess: Option<i128>,
}

/// The inequalities that always hold, by row and by variable.
struct Matrix {
    rows: Vec<Row>,
    /// By variable, its rows in ascending order, each with its coefficient.
    columns: Vec<Vec<(u32, i64)>>,
    /// The moves that something else may object to.
    is_locked: ByMove<bool>,
}

pub(super) fn fix_dominated(model: &mut Model) -> Applied {
    let matrix = Matrix::of(model);
    let mut work = LEAST_WORK + WORK_PER_ENTRY * matrix.columns.iter().map(Vec::len).sum::<usize>();
    let (variables, mut fixed) = (&mut model.variables, 0);
    for needless in variables.ints().flat_map(Move::both) {
        // Undoing it in the end must harm only the rows that it helps, which a sum that defines something is not.
        let helped = || {
            matrix.column(needless).filter(|entry| entry.1 < 0).map(|entry| &matrix.rows[entry.0 as usize])
        };
        if matrix.is_locked[-needless]
            || span(variables, needless).is_none()
            || helped().any(|row| row.excess.is_none())
        {
            continue;
        }
        let Some(shortest) = helped().min_by_key(|row| row.terms.len()) else { continue };
        let dominates = |other: Move| {
            work = work.saturating_sub(
                1 + matrix.columns[other.var.index()].len() + matrix.columns[needless.var.index()].len(),
            );
            let is_candidate = work > 0 && other.var != needless.var && !matrix.is_locked[other];
            is_candidate && span(variables, other).is_some_and(|span| matrix.replaces(other, span, needless))
        };
        if shortest.terms.iter().map(|&term| -Move::raising(term)).any(dominates) {
            let least = variables.bounds(needless.term()).0.expect("it has a span") as i64;
            variables.confine(needless.term(), least, least)?;
            fixed += 1;
        } else if work == 0 {
            break;
        }
    }
    Ok(fixed)
}

/// The number of steps that a move can make, if there is one, they are finitely many, and no gap is in their way.
fn span(variables: &Variables, direction: Move) -> Option<i128> {
    let (Some(min), Some(max)) = variables.bounds(direction.term()) else { return None };
    let is_plain =
        variables.definition(direction.var).is_none() && !variables.domain(direction.var).has_gaps();
    (is_plain && min < max).then_some(max - min)
}

impl Matrix {
    fn of(model: &Model) -> Self {
        let (variables, mut rows) = (&model.variables, Vec::new());
        let mut is_locked = ByMove::new(variables, false);
        for_each_obstacle(model, |obstacle| match obstacle {
            Obstacle::Constraint(half) => match inequality(half) {
                Some((terms, limit)) => {
                    let excess = variables.sum_bounds(&terms).1.and_then(|high| high.checked_sub(limit));
                    rows.push(Row { terms, excess });
                }
                None => half.for_each_lock(|locked| is_locked[locked] = true),
            },
            Obstacle::Sum(terms) => rows.push(Row { terms: terms.to_vec(), excess: None }),
            Obstacle::Locked(locked) => is_locked[locked] = true,
        });
        let mut columns = vec![Vec::new(); variables.ints().len()];
        for (row, index) in rows.iter().zip(0..) {
            for &Multiple { var, coefficient } in &row.terms {
                let column: &mut Vec<(u32, i64)> = &mut columns[var.index()];
                if column.last().is_some_and(|last| last.0 == index) {
                    Move::both(var).into_iter().for_each(|repeated| is_locked[repeated] = true);
                }
                column.push((index, coefficient));
            }
        }
        Self { rows, columns, is_locked }
    }

    /// What a step adds to each row.
    fn column(&self, direction: Move) -> impl Iterator<Item = (u32, i64)> {
        let sign = if direction.is_down { -1 } else { 1 };
        self.columns[direction.var.index()].iter().map(move |&(row, coefficient)| (row, sign * coefficient))
    }

    fn entry(&self, direction: Move, row: u32) -> i64 {
        let column = &self.columns[direction.var.index()];
        let coefficient =
            column.binary_search_by_key(&row, |entry| entry.0).map_or(0, |place| column[place].1);
        if direction.is_down { -coefficient } else { coefficient }
    }

    /// Whether `better`, which can make `span` steps, makes `worse` needless.
    fn replaces(&self, better: Move, span: i128, worse: Move) -> bool {
        let serves = |(row, coefficient): (u32, i64)| {
            let own = self.entry(better, row);
            let satisfies =
                |excess: i128| span.checked_mul((-own).into()).is_some_and(|relief| relief >= excess);
            own <= coefficient && (coefficient > 0 || self.rows[row as usize].excess.is_some_and(satisfies))
        };
        self.column(worse).all(serves) && self.column(better).all(|(row, own)| own <= self.entry(worse, row))
    }
}

/// A sum or a clause that always holds, as terms and their limit.
fn inequality(half: Half) -> Option<(Vec<Multiple>, i128)> {
    if half.condition != Lit::TRUE {
        None
    } else if let (Kind::Or(literals), true) = (half.kind, half.truth) {
        let negations = || literals.iter().map(|&lit| -Int::from(lit));
        let terms =
            negations().filter(|x| x.scale != 0).map(|x| Multiple { var: x.var, coefficient: x.scale });
        Some((terms.collect(), -1 - negations().map(|x| i128::from(x.offset)).sum::<i128>()))
    } else {
        half.inequality().map(|(terms, limit)| (terms.collect(), limit))
    }
}
