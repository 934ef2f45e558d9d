//! The rows of the linear program. Each holds in every solution that the engine has not yet excluded at the root.

use std::sync::Arc;

use super::certificate::{Basis, Certificate};
use super::column::{Column, Kind};
use super::cuts::Family;
use super::halfspace::Halfspace;

/// The whole numbers up to this magnitude are exact as floats.
pub(super) const LARGEST_WHOLE: i128 = 1 << f64::MANTISSA_DIGITS;

/// A row is violated if the point is further from it than this.
const FEASIBILITY_TOLERANCE: f64 = 1e-7;

/// Why a row holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// It follows from the model's constraint with this index.
    Constraint(usize),
    /// It ties the literals of an integer's atoms to the integer and to each other.
    Encoding,
    Cut(Family),
}

/// `lower ≤ Σ coefficient · column ≤ upper`. A side without a bound is infinite.
#[derive(Clone, Debug)]
pub(super) struct Row {
    /// The columns are ascending and distinct.
    pub(super) terms: Box<[(usize, f64)]>,
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) origin: Origin,
    /// All its numbers are whole and exact. If not, each stands for a real that is within a rounding error.
    pub(super) is_whole: bool,
    /// It is whole, and all its columns are integers.
    pub(super) is_integral: bool,
    /// It is whole, and none of its columns is a float.
    pub(super) is_exact: bool,
    /// The Euclidean norm of the coefficients.
    pub(super) norm: f64,
    /// At least the magnitudes of its bounds and of all its terms together. It keeps proofs from overflowing.
    pub(super) magnitude: f64,
    /// For a proof, those of its upper and its lower side.
    pub(super) certificates: [Option<Arc<Certificate>>; 2],
}

impl Row {
    /// A row of inexact numbers, whose terms are in order.
    pub(super) fn real(
        terms: Vec<(usize, f64)>,
        sides: (f64, f64),
        origin: Origin,
        columns: &[Column],
    ) -> Self {
        let finite = |side: f64| if side.is_finite() { side.abs() } else { 0.0 };
        let reach: f64 = terms.iter().map(|&(column, value)| value.abs() * columns[column].reach()).sum();
        Self {
            norm: terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt().max(f64::MIN_POSITIVE),
            magnitude: reach + finite(sides.0) + finite(sides.1),
            terms: terms.into(),
            lower: sides.0,
            upper: sides.1,
            origin,
            is_whole: false,
            is_integral: false,
            is_exact: false,
            certificates: [None, None],
        }
    }

    /// The row on which the left side of `sum` is at most `width` below its bound, or any amount without one.
    fn whole(sum: &Halfspace, width: Option<i128>, origin: Origin, columns: &[Column]) -> Option<Self> {
        let exact = |value: i128| (value.abs() <= LARGEST_WHOLE).then_some(value as f64);
        let terms = sum.terms.iter().map(|&(column, weight)| Some((column, exact(weight)?)));
        let lower = width.and_then(|width| exact(sum.bound - width)).unwrap_or(f64::NEG_INFINITY);
        let is_float = |&(column, _): &(usize, i128)| matches!(columns[column].kind, Kind::Float(_));
        Some(Self {
            is_whole: true,
            is_integral: sum.is_integral(columns),
            is_exact: !sum.terms.iter().any(is_float),
            norm: if sum.terms.is_empty() {
                1.0
            } else {
                sum.terms.iter().map(|t| (t.1 as f64).powi(2)).sum::<f64>().sqrt()
            },
            ..Self::real(terms.collect::<Option<_>>()?, (lower, exact(sum.bound)?), origin, columns)
        })
    }

    /// The strongest simple form of an inequality. There is none if it says nothing, or a number is too large.
    pub(super) fn inequality(mut sum: Halfspace, origin: Origin, columns: &[Column]) -> Option<Self> {
        sum.merge(columns);
        match sum.excess(columns) {
            Some(..=0) => return None,
            Some(excess) => sum.tighten(excess, columns),
            None => {}
        }
        sum.reduce(columns);
        Self::whole(&sum, None, origin, columns)
    }

    /// As [`Self::inequality`], for a left side that is also at most `width` below the bound.
    pub(super) fn range(mut sum: Halfspace, width: i128, origin: Origin, columns: &[Column]) -> Option<Self> {
        sum.merge(columns);
        let (is_integral, lower) = (sum.is_integral(columns), sum.bound - width);
        let divisor = sum.common_divisor(if is_integral { 0 } else { num_integer::gcd(sum.bound, lower) });
        sum.divide(divisor, is_integral);
        let width = sum.bound + (-lower).div_euclid(divisor);
        if width < 0 {
            return Self::whole(&Halfspace::at_most(-1), None, origin, columns);
        }
        let says_nothing = sum.terms.is_empty() && (0..=width).contains(&sum.bound);
        if says_nothing { None } else { Self::whole(&sum, Some(width), origin, columns) }
    }

    /// As [`Self::inequality`], and rounds large weights. With a `basis` for the sum, it gets a certificate.
    pub(super) fn cut(
        mut sum: Halfspace,
        family: Family,
        basis: Option<Basis>,
        columns: &[Column],
    ) -> Option<Self> {
        let exact = basis.map(|basis| Certificate::new(&sum, basis, columns));
        sum.merge(columns);
        let scale = sum.reduce(columns) * sum.shrink(columns)?;
        let shrunk = exact.map(|source| Certificate::new(&sum, Basis::Scaled { source, scale }, columns));
        let row = Self::inequality(sum, Origin::Cut(family), columns)?;
        Some(if let Some(shrunk) = shrunk { row.certified(Basis::Simplified(shrunk), columns) } else { row })
    }

    /// The same whole row, whose sides have certificates.
    pub(super) fn certified(self, basis: Basis, columns: &[Column]) -> Self {
        let mut sides = self.halfspaces().map(|side| Certificate::new(&side, basis.clone(), columns));
        let certificates = [sides.next(), sides.next()];
        drop(sides);
        Self { certificates, ..self }
    }

    /// The certificate of [`Self::side`].
    pub(super) fn certificate(&self, is_positive: bool) -> Option<Arc<Certificate>> {
        self.certificates[usize::from(!is_positive)].clone()
    }

    pub(super) fn is_cut(&self) -> bool {
        matches!(self.origin, Origin::Cut(_))
    }

    pub(super) fn is_equation(&self) -> bool {
        self.lower == self.upper
    }

    /// The bound that the row has as an inequality `≤`, after multiplying it by a number of this sign.
    #[inline]
    pub(super) fn side(&self, is_positive: bool) -> f64 {
        if is_positive { self.upper } else { self.lower }
    }

    /// The one or two inequalities that a whole row consists of.
    pub(super) fn halfspaces(&self) -> impl Iterator<Item = Halfspace> {
        let signs = [1, -1].into_iter().filter(|&sign| self.is_whole && self.side(sign > 0).is_finite());
        signs.map(|sign| Halfspace {
            terms: self.terms.iter().map(|&(column, value)| (column, sign * whole(value))).collect(),
            bound: sign * whole(self.side(sign > 0)),
        })
    }

    #[inline]
    pub(super) fn activity(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, value)| value * point[column]).sum()
    }

    /// How far the activity is from the nearer bound. It is negative if the row is violated.
    pub(super) fn slack(&self, activity: f64) -> f64 {
        (self.upper - activity).min(activity - self.lower)
    }

    /// The distance from the point to the row, if the point violates it.
    pub(super) fn efficacy(&self, point: &[f64]) -> Option<f64> {
        Some(-self.slack(self.activity(point)) / self.norm)
            .filter(|&distance| distance > FEASIBILITY_TOLERANCE)
    }
}

/// A number of a whole row.
#[inline]
pub(super) fn whole(value: f64) -> i128 {
    (value as i64).into()
}
