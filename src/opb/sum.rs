//! Variables, literals and linear expressions.

use std::ops::{Add, AddAssign, Mul, Neg, Not, Sub};

use smallvec::SmallVec;

/// An integer, or a flag with the values 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub(crate) u32);

impl Var {
    /// It only fills the place of a variable in a constant.
    pub(crate) const NONE: Self = Self(0);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A flag or its negation, which differ in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    pub(crate) const TRUE: Self = Self::of(Var::NONE);
    pub(crate) const FALSE: Self = Self(Self::TRUE.0 ^ 1);

    #[inline]
    pub(crate) const fn of(flag: Var) -> Self {
        Self(flag.0 << 1)
    }

    /// The literal itself if `holds`, and else its negation.
    #[inline]
    pub(crate) fn is(self, holds: bool) -> Self {
        if holds { self } else { !self }
    }

    #[inline]
    pub(crate) fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl From<bool> for Lit {
    fn from(truth: bool) -> Self {
        Self::TRUE.is(truth)
    }
}

/// `scale · var + offset`. The scale is zero exactly for a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) var: Var,
    pub(crate) scale: i128,
    pub(crate) offset: i128,
}

impl Term {
    pub(crate) fn as_constant(self) -> Option<i128> {
        (self.scale == 0).then_some(self.offset)
    }

    /// `scale · self + offset`.
    pub(crate) fn map(self, scale: i128, offset: i128) -> Self {
        let var = if scale == 0 { Var::NONE } else { self.var };
        Self { var, scale: times(scale, self.scale), offset: plus(times(scale, self.offset), offset) }
    }
}

impl From<i128> for Term {
    fn from(offset: i128) -> Self {
        Self { var: Var::NONE, scale: 0, offset }
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Self { var, scale: 1, offset: 0 }
    }
}

/// The literal as 0 or 1.
impl From<Lit> for Term {
    fn from(lit: Lit) -> Self {
        let positive = if lit.var() == Var::NONE { Self::from(1) } else { Self::from(lit.var()) };
        if lit.is_negated() { positive.map(-1, 1) } else { positive }
    }
}

impl Neg for Term {
    type Output = Self;
    fn neg(self) -> Self {
        Self { var: self.var, scale: -self.scale, offset: -self.offset }
    }
}

/// The result of all arithmetic that involves a number this large, so that an overflow cannot go unnoticed.
pub(super) const OVERFLOW: i128 = 1 << 125;

#[inline]
pub(super) fn plus(a: i128, b: i128) -> i128 {
    if a.abs().max(b.abs()) < OVERFLOW { a + b } else { OVERFLOW }
}

#[inline]
pub(super) fn times(a: i128, b: i128) -> i128 {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => i128::from(a) * i128::from(b),
        _ => a.saturating_mul(b).clamp(-OVERFLOW, OVERFLOW),
    }
}

/// `Σ coefficient · var + constant`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sum {
    pub(crate) terms: SmallVec<[(i128, Var); 3]>,
    pub(crate) constant: i128,
}

impl Sum {
    /// The same sum with ascending, distinct variables and no coefficient of zero.
    pub(crate) fn merged(mut self) -> Self {
        self.terms.sort_unstable_by_key(|term| term.1);
        self.terms.dedup_by(|next, kept| {
            if next.1 == kept.1 {
                kept.0 = plus(kept.0, next.0);
            }
            next.1 == kept.1
        });
        self.terms.retain(|term| term.0 != 0);
        self
    }

    /// Adds `factor · other`.
    pub(crate) fn add_times(&mut self, factor: i128, other: &Self) {
        self.terms.extend(other.terms.iter().map(|&(coefficient, var)| (times(factor, coefficient), var)));
        self.constant = plus(self.constant, times(factor, other.constant));
    }

    /// The term that a merged sum is, if it has at most one variable.
    pub(crate) fn as_term(&self) -> Option<Term> {
        match self.terms[..] {
            [] => Some(self.constant.into()),
            [(scale, var)] => Some(Term { var, scale, offset: self.constant }),
            _ => None,
        }
    }
}

impl<T: Into<Term>> From<T> for Sum {
    fn from(term: T) -> Self {
        let Term { var, scale, offset } = term.into();
        Self { terms: (scale != 0).then_some((scale, var)).into_iter().collect(), constant: offset }
    }
}

impl<T: Into<Sum>> AddAssign<T> for Sum {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.extend_from_slice(&other.terms);
        self.constant = plus(self.constant, other.constant);
    }
}

impl Neg for Sum {
    type Output = Self;
    fn neg(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.0 = -term.0);
        Self { constant: -self.constant, ..self }
    }
}

impl<T: Into<Sum>> std::iter::Sum<T> for Sum {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        let mut total = Self::default();
        parts.for_each(|part| total += part);
        total
    }
}

impl Mul<i128> for Term {
    type Output = Self;
    fn mul(self, factor: i128) -> Self {
        self.map(factor, 0)
    }
}

macro_rules! sums_of {
    ($($left:ty),+) => {$(
        impl<T: Into<Sum>> Add<T> for $left {
            type Output = Sum;
            fn add(self, other: T) -> Sum {
                let mut sum = Sum::from(self);
                sum += other;
                sum
            }
        }

        impl<T: Into<Sum>> Sub<T> for $left {
            type Output = Sum;
            fn sub(self, other: T) -> Sum {
                Sum::from(self) + -other.into()
            }
        }
    )+};
}
sums_of!(Sum, Term);
