//! The decomposition of Schulte and Tack, for `--views off`: a view becomes a new variable, and a
//! propagator ties that to the original. With views on, every method returns what it was given.
//!
//! A view stays where no variable can stand for it, as on a term of a sum that needs 128 bits.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::sum::Sum;
use super::{Builder, Control, Int, Lowered};
use crate::kernel::{IntVar, Lit, Multiple, Read};
use crate::propagator::equal::Equal;
use crate::view::float::FloatVar;
use crate::view::{IntView, Offset, Scale};

/// A view whose values make more runs than this stays, since its variable would store every gap.
const MAX_RUNS: usize = 4096;

/// The variables that stand for views, so that equal views share one.
#[derive(Default)]
pub(super) struct Decomposition {
    /// By view and size: a propagator may rely on a root domain that has shrunk since the last use.
    ints: FxHashMap<(Int, u64), IntVar>,
    literals: FxHashMap<Lit, Lit>,
}

/// What views made unnecessary: for the model's own variables, and for the terms of sums.
#[derive(Clone, Copy, Default)]
pub(crate) struct Savings {
    pub(crate) variables: u64,
    pub(crate) propagators: u64,
}

impl Builder {
    #[inline]
    pub(super) fn has_views(&self) -> bool {
        self.decomposition.is_none()
    }

    /// `x`, or without views a variable that is equal to it.
    #[inline]
    pub(super) fn plain(&mut self, x: Int) -> Int {
        if self.has_views() { x } else { self.stand_in(x).map_or(x, Int::from) }
    }

    #[inline]
    pub(super) fn plain_all<'a>(&mut self, xs: &'a [Int]) -> Cow<'a, [Int]> {
        if self.has_views() { xs.into() } else { xs.iter().map(|&x| self.plain(x)).collect() }
    }

    /// As [`Self::plain`], for a view without a scale.
    #[inline]
    pub(super) fn plain_offset(&mut self, x: Offset<IntVar>) -> Offset<IntVar> {
        self.plain(Offset::new(Scale::new(x.inner, 1), x.offset)).unscaled().expect("no scale was added")
    }

    /// The ends of a link, which is the same constraint with them swapped and negated.
    #[inline]
    pub(super) fn plain_ends(&mut self, from: IntVar, to: IntVar) -> (IntVar, IntVar) {
        match self.has_views() {
            true => (from, to),
            false if from.is_negated() && to.is_negated() => (-to, -from),
            false => (self.plain(from.into()).var(), self.plain(to.into()).var()),
        }
    }

    /// The two sides of `x + y = total` as an equality.
    #[inline]
    pub(super) fn plain_sides(&mut self, x: IntVar, y: IntVar, total: i64) -> (IntVar, Offset<IntVar>) {
        match self.has_views() {
            true => (x, Offset::new(-y, total)),
            false if x.is_negated() => (-x, self.plain_offset(Offset::new(y, -total))),
            false => (x, self.plain_offset(Offset::new(-y, total))),
        }
    }

    /// The terms of a sum that fits in 64 bits.
    #[inline]
    pub(super) fn plain_terms<'a>(&mut self, sum: &'a Sum) -> Cow<'a, Sum> {
        if self.has_views() {
            let views = sum.terms.iter().filter(|term| term.scale != 1 || term.var.is_negated()).count();
            self.savings.variables += views as u64;
            self.savings.propagators += views as u64;
            return Cow::Borrowed(sum);
        }
        let terms = sum.scaled().map(|term| self.plain(Offset::new(term, 0)));
        let terms = terms.map(|x| Multiple { var: x.var(), scale: x.scale() }).collect();
        Cow::Owned(Sum { terms, constant: sum.constant })
    }

    /// Posts the parts of one propagator, whose views of its arguments are its own affair.
    pub(super) fn as_one(&mut self, post: impl FnOnce(&mut Self) -> Lowered) -> Lowered {
        let (decomposition, savings) = (self.decomposition.take(), self.savings);
        let posted = post(self);
        (self.decomposition, self.savings) = (decomposition, savings);
        posted
    }

    #[inline]
    pub(super) fn plain_control(&mut self, Control { holds, fails }: Control) -> Control {
        let plain = self.plain_literal(holds);
        Control { holds: plain, fails: if fails == !holds { !plain } else { self.plain_literal(fails) } }
    }

    /// `lit`, or without views a Boolean variable that two clauses make equal to it.
    #[inline]
    pub(super) fn plain_literal(&mut self, lit: Lit) -> Lit {
        let Some(decomposition) = &mut self.decomposition else { return lit };
        let s = &mut self.engine.store;
        if !lit.var().is_negated() || s.is_true(lit) || s.is_true(!lit) {
            return lit;
        }
        *decomposition.literals.entry(lit).or_insert_with(|| {
            let copy = s.new_bool();
            for clause in [[!copy, lit], [copy, !lit]] {
                s.add_clause(&mut clause.to_vec()).expect("both literals are free");
            }
            copy
        })
    }

    #[inline]
    pub(super) fn plain_literals<'a>(&mut self, literals: &'a [Lit]) -> Cow<'a, [Lit]> {
        if self.has_views() {
            literals.into()
        } else {
            literals.iter().map(|&lit| self.plain_literal(lit)).collect()
        }
    }

    /// The variable for `x`, unless it needs none or can have none.
    #[cold]
    fn stand_in(&mut self, x: Int) -> Option<IntVar> {
        let is_identity = x.identity().is_some_and(|var| !var.is_negated());
        if is_identity || x.is_fixed(self.store()) {
            return None;
        }
        let key = (x, x.size(self.store()));
        if let Some(&known) = self.decomposition.as_ref()?.ints.get(&key)
            && known.size(self.store()) == key.1
        {
            return Some(known);
        }
        let runs = self.runs(x)?;
        let y = self.engine.store.new_int(runs[0].0, runs[runs.len() - 1].1);
        y.restrict(&mut self.engine.store, &runs).expect("the runs are within the bounds");
        self.engine.add(Equal(x, Int::from(y)));
        if self.floats.variables.binary_search_by_key(&x.var().id(), |y| y.0.id()).is_ok() {
            self.floats.stand_ins.push(FloatVar(y));
        }
        self.decomposition.as_mut()?.ints.insert(key, y);
        Some(y)
    }

    /// The values of `x` as ranges, if these are few enough.
    pub(super) fn runs(&self, x: Int) -> Option<Vec<(i64, i64)>> {
        let s = self.store();
        let run = |start: i64| (start, x.run_end(s, start));
        let next = |&(_, end): &(i64, i64)| (end < x.max(s)).then(|| run(x.next(s, end + 1)));
        let runs: Vec<_> = std::iter::successors(Some(run(x.min(s))), next).take(MAX_RUNS + 1).collect();
        (runs.len() <= MAX_RUNS).then_some(runs)
    }
}
