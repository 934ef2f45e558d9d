//! Collects the rows of a model, in terms of the engine's variables.

use std::ops::{Bound, RangeBounds};

use rustc_hash::FxHashMap;

use super::column::{ALLOWANCE, Binary, Column, Kind};
use super::cuts::{Arborescence, Arc, Circuit, Graphs};
use super::halfspace::Halfspace;
use super::pool::Timing;
use super::program::Program;
use super::row::{LARGEST_WHOLE, Origin, Row};
use super::{Basis, Relaxation, decimal, encoding};
use crate::kernel::{Domains, Engine, IntVar, Lit, Mode};
use crate::view::Affine;
use crate::view::float::FloatVar;

/// A real row is left out if a coefficient's magnitude is above this, or below its reciprocal.
const LARGEST_REAL: f64 = 1e30;

/// What a row's coefficient multiplies.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Term {
    Int(Affine),
    Float(FloatVar),
    /// From [`Builder::auxiliary`].
    Auxiliary(usize),
}

impl From<Affine> for Term {
    fn from(x: Affine) -> Self {
        Self::Int(x)
    }
}

impl From<IntVar> for Term {
    fn from(x: IntVar) -> Self {
        Self::Int(x.into())
    }
}

impl From<Lit> for Term {
    fn from(lit: Lit) -> Self {
        Self::Int(lit.into())
    }
}

impl From<FloatVar> for Term {
    fn from(x: FloatVar) -> Self {
        Self::Float(x)
    }
}

/// A row as it was given. It is simplified at the end, when the root's bounds are tightest.
enum Draft {
    Inequality(Halfspace),
    /// The left side is also at most this far below the bound.
    Range(Halfspace, i128),
    Real(Vec<(usize, f64)>, (f64, f64)),
}

/// Builds a [`Relaxation`].
///
/// Every solution of the model must satisfy every row, for some values of the auxiliaries. Nothing else
/// is required: a row may repeat a variable, hold constants, or be redundant, and one whose numbers are
/// too large is left out. A literal that stands for an atom is tied to its integer without being asked.
pub(crate) struct Builder {
    columns: Vec<Kind>,
    /// By the number of a variable.
    column_of: FxHashMap<usize, usize>,
    drafts: Vec<(Draft, Origin, Timing)>,
    graphs: Graphs,
    /// The column that is minimised, with its scale and offset.
    cost: Option<(usize, i64, i64)>,
    origin: Origin,
    terms: usize,
    /// Whether the rows get certificates. They must then be whole, and have only integers.
    pub(super) certifies: bool,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            columns: Vec::new(),
            column_of: FxHashMap::default(),
            drafts: Vec::new(),
            graphs: Graphs::default(),
            cost: None,
            origin: Origin::Constraint(0),
            terms: 0,
            certifies: false,
        }
    }
}

impl Builder {
    /// The rows from here on come from the model's constraint with this index.
    pub(crate) fn begin(&mut self, constraint: usize) {
        self.origin = Origin::Constraint(constraint);
    }

    /// The number of terms in all rows so far.
    pub(crate) fn terms(&self) -> usize {
        self.terms
    }

    /// A new real from 0 to 1 that only the relaxation knows, such as the flow along an edge.
    pub(crate) fn auxiliary(&mut self) -> Term {
        self.columns.push(Kind::Auxiliary);
        Term::Auxiliary(self.columns.len() - 1)
    }

    /// `Σ coefficient · term` is within `range`, such as `..=5`, `1..` or `1..=1`.
    pub(crate) fn row<T: Into<Term>>(
        &mut self,
        terms: impl IntoIterator<Item = (i64, T)>,
        range: impl RangeBounds<i64>,
        timing: Timing,
    ) {
        let side = |bound: Bound<&i64>, inward: i128| match bound {
            Bound::Included(&value) => Some(i128::from(value)),
            Bound::Excluded(&value) => Some(i128::from(value) + inward),
            Bound::Unbounded => None,
        };
        let terms = terms.into_iter().map(|(coefficient, term)| (coefficient.into(), term.into()));
        self.whole_row(terms, side(range.start_bound(), 1), side(range.end_bound(), -1), timing);
    }

    /// As [`Self::row`], for numbers that stand for reals within the engine's rounding error. An end that
    /// the range excludes is included.
    pub(crate) fn real_row<T: Into<Term>>(
        &mut self,
        terms: impl IntoIterator<Item = (f64, T)>,
        range: impl RangeBounds<f64>,
        timing: Timing,
    ) {
        let [lower, upper] = [range.start_bound(), range.end_bound()].map(|bound| match bound {
            Bound::Included(&value) | Bound::Excluded(&value) => value.is_finite().then_some(value),
            Bound::Unbounded => None,
        });
        let terms: Vec<(f64, Term)> = terms.into_iter().map(|(value, term)| (value, term.into())).collect();
        let numbers =
            [lower, upper].map(|side| side.unwrap_or(0.0)).into_iter().chain(terms.iter().map(|t| t.0));
        if let Some(multiples) = decimal::whole_multiples(numbers) {
            let whole_terms = multiples[2..].iter().zip(&terms).map(|(&multiple, term)| (multiple, term.1));
            if self.whole_row(
                whole_terms,
                lower.and(Some(multiples[0])),
                upper.and(Some(multiples[1])),
                timing,
            ) {
                return;
            }
        }
        self.inexact_row(
            &terms,
            (lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY)),
            timing,
        );
    }

    pub(crate) fn at_most_one(&mut self, literals: impl IntoIterator<Item = Lit>, timing: Timing) {
        self.row(literals.into_iter().map(|lit| (1, lit)), ..=1, timing);
    }

    /// Some literal is true.
    pub(crate) fn clause(&mut self, literals: impl IntoIterator<Item = Lit>, timing: Timing) {
        self.row(literals.into_iter().map(|lit| (1, lit)), 1.., timing);
    }

    /// The true arcs, each a tail, a head and a literal, enter and leave each of the nodes once. Those
    /// that are not loops form one cycle at most.
    pub(crate) fn circuit(&mut self, nodes: usize, arcs: impl IntoIterator<Item = (usize, usize, Lit)>) {
        let mut degrees = vec![Vec::new(); 2 * nodes];
        let mut circuit = Circuit { nodes, arcs: Vec::new() };
        for (tail, head, lit) in arcs.into_iter().filter(|arc| arc.2 != Lit::FALSE) {
            degrees[tail].push((1, lit));
            degrees[nodes + head].push((1, lit));
            let column = self.column(Kind::Integer(lit.var().positive()));
            circuit.arcs.push(Arc { tail, head, chosen: Binary::new(column, lit.var().is_negated()) });
        }
        for degree in degrees {
            self.row(degree, 1..=1, Timing::Eager);
        }
        self.graphs.circuits.push(circuit);
    }

    /// One chosen arc enters each chosen node, none enters another, and they lead to all chosen nodes from one more
    /// node after the last. An arc is a tail, another node as its head, and a literal or an auxiliary. This adds
    /// only the cuts.
    pub(crate) fn arborescence(&mut self, nodes: &[Lit], arcs: Vec<(usize, usize, Term)>) {
        let mut binary = |term: Term| match self.resolve(term) {
            // The column of a constant is that of the variable that is always 1.
            (column, 0, value) => Binary::new(column, value == 0),
            (column, scale, _) => Binary::new(column, scale < 0),
        };
        let nodes = nodes.iter().map(|&node| binary(node.into())).collect();
        let arcs =
            arcs.into_iter().map(|(tail, head, chosen)| Arc { tail, head, chosen: binary(chosen) }).collect();
        self.graphs.arborescences.push(Arborescence::new(nodes, arcs));
    }

    /// Sets the objective. The equation that defines it is an ordinary row.
    pub(crate) fn minimise(&mut self, cost: impl Into<Term>) {
        self.cost = Some(self.resolve(cost.into())).filter(|&(_, scale, _)| scale != 0);
    }

    /// The relaxation for this engine, which is at its root. There is none if no row says anything.
    pub(crate) fn finish<M: Mode>(mut self, engine: &mut Engine<M>) -> Option<Relaxation> {
        let mut program = self.program(&engine.store)?;
        program.certifies = self.certifies;
        Some(Relaxation::new(program, if self.certifies { Graphs::default() } else { self.graphs }, engine))
    }

    fn program(&mut self, root: &Domains) -> Option<Program> {
        self.origin = Origin::Encoding;
        let variables: Vec<_> = self.columns.iter().filter_map(|kind| kind.var()).collect();
        encoding::tie_literals(self, &variables, root);
        let columns: Vec<_> = self.columns.iter().map(|&kind| Column::new(kind, root)).collect();
        let rows = self.drafts.drain(..).filter_map(|(draft, origin, timing)| {
            let row = match draft {
                Draft::Inequality(sum) => Row::inequality(sum, origin, &columns)?,
                Draft::Range(sum, width) => Row::range(sum, width, origin, &columns)?,
                Draft::Real(terms, sides) => Row::real(terms, sides, origin, &columns),
            };
            let basis = if let Origin::Constraint(index) = origin {
                Basis::Constraint(index)
            } else {
                Basis::Encoding
            };
            Some((if self.certifies { row.certified(basis, &columns) } else { row }, timing))
        });
        let rows: Vec<_> = rows.collect();
        (!rows.is_empty()).then(|| Program::new(columns, rows, self.cost))
    }

    pub(super) fn has_column(&self, x: IntVar) -> bool {
        self.column_of.contains_key(&x.id())
    }

    fn column(&mut self, kind: Kind) -> usize {
        let x = kind.var().expect("an auxiliary has its column from the start");
        *self.column_of.entry(x.id()).or_insert_with(|| {
            self.columns.push(kind);
            self.columns.len() - 1
        })
    }

    /// The term as a column, a scale and an offset.
    fn resolve(&mut self, term: Term) -> (usize, i64, i64) {
        self.terms += 1;
        match term {
            Term::Int(x) if x.var().positive() == IntVar::ONE => {
                (self.column(Kind::Integer(IntVar::ONE)), 0, x.var().orient(x.scale()) + x.offset)
            }
            Term::Int(x) => {
                (self.column(Kind::Integer(x.var().positive())), x.var().orient(x.scale()), x.offset)
            }
            Term::Float(FloatVar(x)) => (self.column(Kind::Float(FloatVar(x.positive()))), x.orient(1), 0),
            Term::Auxiliary(column) => (column, 1, 0),
        }
    }

    /// Returns false, and adds no row, if a number is too large.
    fn whole_row(
        &mut self,
        terms: impl Iterator<Item = (i128, Term)>,
        lower: Option<i128>,
        upper: Option<i128>,
        timing: Timing,
    ) -> bool {
        let (sign, bound) = match (lower, upper) {
            (_, Some(upper)) => (1, upper),
            (Some(lower), None) => (-1, -lower),
            (None, None) => return true,
        };
        let mut sum = Halfspace::at_most(bound);
        for (coefficient, term) in terms {
            let (column, scale, offset) = self.resolve(term);
            let [weight, constant] = [scale, offset].map(|factor| sign * coefficient * i128::from(factor));
            if weight.abs() > LARGEST_WHOLE || constant.abs() > LARGEST_WHOLE.pow(2) >> u32::BITS {
                return false;
            }
            sum.terms.push((column, weight));
            sum.bound -= constant;
        }
        let draft = match lower.zip(upper) {
            Some((lower, upper)) => Draft::Range(sum, upper - lower),
            None => Draft::Inequality(sum),
        };
        self.drafts.push((draft, self.origin, timing));
        true
    }

    /// Adding inexact numbers could cancel their digits and leave only error. So offsets widen the sides, and
    /// a row in which a variable has both signs is left out.
    fn inexact_row(&mut self, terms: &[(f64, Term)], (mut lower, mut upper): (f64, f64), timing: Timing) {
        let mut entries = Vec::with_capacity(terms.len());
        for &(value, term) in terms.iter().filter(|term| term.0 != 0.0) {
            let (column, scale, offset) = self.resolve(term);
            entries.extend((scale != 0).then_some((column, value * scale as f64)));
            if offset != 0 {
                let constant = value * offset as f64;
                lower -= constant + ALLOWANCE * (constant.abs() + lower.abs());
                upper -= constant - ALLOWANCE * (constant.abs() + upper.abs());
            }
        }
        entries.sort_by_key(|entry| entry.0);
        let repeats = || entries.chunk_by(|a, b| a.0 == b.0);
        let is_tame = |repeats: &[(usize, f64)]| {
            let in_range = |value: f64| (1.0 / LARGEST_REAL..=LARGEST_REAL).contains(&value);
            repeats.len() <= 2 && repeats.iter().all(|entry| in_range(entry.1 * repeats[0].1.signum()))
        };
        if repeats().all(is_tame) && lower <= upper {
            let merged = repeats().map(|repeats| (repeats[0].0, repeats.iter().map(|entry| entry.1).sum()));
            self.drafts.push((Draft::Real(merged.collect(), (lower, upper)), self.origin, timing));
        }
    }
}
