//! The linear program: its columns and rows, the simplex that follows the engine's bounds, and its point.

use std::sync::atomic::{AtomicBool, Ordering};

use super::column::{Column, Kind};
use super::pool::{Pool, Timing};
use super::row::Row;
use crate::kernel::{Domains, IntVar, Read};
use crate::lp::{Limits, Simplex, Status, Var};
use crate::view::float::{FloatVar, FloatView};

/// The simplex works for about this long between two looks at the stop flag.
const INSTALMENT: u64 = 5_000_000;

/// One visit to a number takes about this many units of the search's work.
pub(super) const WORK_PER_VISIT: u64 = 3;

/// The simplex goes on past the greatest cost by this share of it, so that rounding leaves a proof.
const CUTOFF_MARGIN: f64 = 1e-9;

/// For an integer cost, it also goes on by this much.
const INTEGER_CUTOFF_MARGIN: f64 = 1e-4;

/// What is minimised.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) column: usize,
    /// The cost is this times the column: 1 or -1.
    sign: f64,
    /// An equation and its multiplier. Added to the cost, it replaces the column by the terms that define it.
    pub(super) definition: Option<(usize, f64)>,
    /// The cost less the objective of the simplex.
    offset: f64,
    /// The scale and the offset that make it the model's cost.
    view: (f64, f64),
}

impl Cost {
    pub(super) fn in_model(self, cost: f64) -> f64 {
        self.view.0 * cost + self.view.1
    }
}

pub(super) struct Program {
    pub(super) columns: Vec<Column>,
    pub(super) pool: Pool,
    pub(super) simplex: Simplex,
    pub(super) cost: Option<Cost>,
    /// By column: its value in the last optimum.
    pub(super) point: Vec<f64>,
    /// The point is only the start of a ray.
    pub(super) is_unbounded: bool,
    /// Whether its rows have certificates.
    pub(super) certifies: bool,
    /// By column: the variable whose bounds the simplex follows, and the bounds that it has been given.
    followed: Vec<(IntVar, [i64; 2])>,
    /// The numbers that were visited outside the simplex and the pool.
    visits: u64,
}

impl Program {
    /// `cost` is a column, with the scale and the offset that make it the model's cost.
    pub(super) fn new(
        columns: Vec<Column>,
        mut rows: Vec<(Row, Timing)>,
        cost: Option<(usize, i64, i64)>,
    ) -> Self {
        let cost = cost.map(|(column, scale, shift)| {
            let (sign, view) = (scale.signum() as f64, (scale.abs() as f64, shift as f64));
            let mut cost = Cost { column, sign, definition: None, offset: 0.0, view };
            // A long row in every basis is slow, and the simplex perturbs only the costs that it can see.
            if let Some((index, coefficient)) = sole_equation(&rows, column) {
                let (row, timing) = &mut rows[index];
                *timing = Timing::Lazy;
                cost.definition = Some((index, -sign / coefficient));
                cost.offset = sign * row.upper / coefficient;
            }
            cost
        });
        let pool = Pool::new(rows, columns.len());
        Self {
            point: vec![0.0; columns.len()],
            is_unbounded: false,
            certifies: false,
            columns,
            pool,
            simplex: Simplex::new(),
            cost,
            followed: Vec::new(),
            visits: 0,
        }
    }

    /// Counted work, in the units of search.
    pub(super) fn work(&self) -> u64 {
        WORK_PER_VISIT * (self.visits + self.pool.work + self.simplex.work())
    }

    pub(super) fn charge(&mut self, visits: usize) {
        self.visits += visits as u64;
    }

    /// Fills the simplex. A run in which the relaxation is never asked does not pay for this.
    fn load(&mut self) {
        let mut costs = vec![0.0; self.columns.len()];
        if let Some(cost) = self.cost {
            match cost.definition {
                None => costs[cost.column] = cost.sign,
                Some((row, multiplier)) => {
                    for &(column, value) in self.pool[row].terms.iter().filter(|term| term.0 != cost.column) {
                        costs[column] = multiplier * value;
                    }
                }
            }
        }
        for (index, (column, cost)) in self.columns.iter().zip(costs).enumerate() {
            self.simplex.add_column(cost, column.lower, column.upper);
            // The cost keeps its first bounds. Held up by the bound that the program itself has proved, it would
            // make every feasible point optimal.
            let is_cost = self.cost.is_some_and(|cost| cost.column == index);
            self.followed.push(match column.kind.var() {
                Some(x) if !is_cost => (x, [i64::MAX; 2]),
                _ => (IntVar::ONE, [1, -1]),
            });
        }
        self.pool.activate_eager(&mut self.simplex);
        self.charge(20 * self.columns.len());
    }

    /// Gives the simplex the bounds of the current node.
    pub(super) fn follow(&mut self, s: &Domains) {
        if self.followed.len() < self.columns.len() {
            self.load();
        }
        for (index, (x, known)) in self.followed.iter_mut().enumerate() {
            let bounds = [s.lower(*x), s.lower(-*x)];
            if bounds != *known {
                *known = bounds;
                let (lower, upper) = self.columns[index].kind.bounds(s);
                self.simplex.set_bounds(Var::Column(index), lower, upper);
            }
        }
        self.charge(self.columns.len() / 2 + 10);
    }

    /// Takes over the bounds that the root has gained.
    pub(super) fn tighten_columns(&mut self, root: &Domains) {
        for column in &mut self.columns {
            *column = Column::new(column.kind, root);
        }
        self.charge(self.columns.len());
    }

    /// The variable whose lower bound is the least cost.
    pub(super) fn cost_variable(&self) -> Option<IntVar> {
        let cost = self.cost?;
        self.columns[cost.column].kind.var().map(|x| if cost.sign < 0.0 { -x } else { x })
    }

    /// The least cost that the engine allows.
    pub(super) fn least_cost(&self, s: &Domains) -> Option<f64> {
        let cost = self.cost?;
        let (lower, upper) = self.columns[cost.column].kind.bounds(s);
        Some(if cost.sign < 0.0 { -upper } else { lower })
    }

    /// A node whose program costs more than this has no solution that search still wants.
    pub(super) fn cutoff(&self, s: &Domains) -> f64 {
        let (Some(cost), Some(x)) = (self.cost, self.cost_variable()) else { return f64::INFINITY };
        let greatest = match self.columns[cost.column].kind {
            Kind::Integer(_) => s.upper(x) as f64 + INTEGER_CUTOFF_MARGIN,
            _ => FloatVar(x).max(s),
        };
        greatest + CUTOFF_MARGIN * greatest.abs().max(1.0)
    }

    /// How far the objective is from the cut-off. That may be a mere bound of the domain, so the objective's
    /// magnitude limits it.
    pub(super) fn gap(&self, s: &Domains) -> f64 {
        (self.cutoff(s) - self.objective()).min(self.objective().abs().max(1.0))
    }

    /// The cost at the simplex's current basis.
    pub(super) fn objective(&self) -> f64 {
        self.simplex.objective() + self.offset()
    }

    /// The cost less the objective of the simplex.
    pub(super) fn offset(&self) -> f64 {
        self.cost.map_or(0.0, |cost| cost.offset)
    }

    /// Limits for the simplex, with a cut-off on the cost.
    pub(super) fn limits(&self, cutoff: f64, pivots: u64, work: u64) -> Limits {
        Limits { work, pivots, cutoff: cutoff - self.offset() }
    }

    /// Solves until [`Self::work`] reaches `deadline` or `stop` is raised. An optimum or an unbounded ray's
    /// start becomes the point.
    pub(super) fn solve(&mut self, cutoff: f64, deadline: u64, stop: &AtomicBool) -> Status {
        loop {
            let left = deadline.saturating_sub(self.work()) / WORK_PER_VISIT;
            let status = self.simplex.solve(self.limits(cutoff, u64::MAX, left.min(INSTALMENT)));
            if matches!(status, Status::Optimal | Status::Unbounded) {
                self.is_unbounded = status == Status::Unbounded;
                self.read_point();
            }
            if status != Status::LimitReached || left <= INSTALMENT || stop.load(Ordering::Relaxed) {
                return status;
            }
        }
    }

    fn read_point(&mut self) {
        for (column, value) in self.point.iter_mut().enumerate() {
            *value = self.simplex.value(Var::Column(column));
        }
        if let Some(cost) = self.cost.filter(|cost| cost.definition.is_some()) {
            let (lower, upper) = self.simplex.bounds(Var::Column(cost.column));
            self.point[cost.column] = (cost.sign * self.objective()).max(lower).min(upper);
        }
        self.charge(self.point.len() / 2);
    }
}

/// The row in which `column` occurs and its coefficient there, if there is only one and it is an equation.
fn sole_equation(rows: &[(Row, Timing)], column: usize) -> Option<(usize, f64)> {
    let mut occurrences = rows.iter().enumerate().filter_map(|(index, (row, _))| {
        let position = row.terms.binary_search_by_key(&column, |term| term.0).ok()?;
        Some((index, row.terms[position].1))
    });
    let first = occurrences.next()?;
    (rows[first.0].0.is_equation() && occurrences.next().is_none()).then_some(first)
}
