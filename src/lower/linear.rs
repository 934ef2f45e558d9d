//! Chooses the cheapest form for a sum: an atom, clauses, a link, or a propagator over plain or
//! scale views.

use super::sum::{Sum, is_finite};
use super::{Builder, Control, Int, Lowered, Strength};
use crate::kernel::{Atom, INFINITY, IntVar, Lit, Multiple, Read};
use crate::propagator::boolean::AtLeast;
use crate::propagator::equal::{Equal, MAX_SCANNED_WIDTH};
use crate::propagator::linear::{LongSumAtMost, SumAtMost, SumEqual, SumNotEqual};
use crate::view::IntView;

/// Evaluates the body with the terms as a vector of variables or, if it takes that, of scale views.
macro_rules! with_terms {
    ($sum:ident, $terms:ident => $body:expr) => {
        if $sum.is_unit() {
            let $terms: Vec<_> = $sum.variables().collect();
            $body
        } else {
            let $terms: Vec<_> = $sum.scaled().collect();
            $body
        }
    };
}

/// The offset of a link, which must survive negation.
fn link_offset(constant: i128) -> Option<i32> {
    i32::try_from(constant).ok().filter(|&offset| offset != i32::MIN)
}

impl Builder {
    /// `Σ aᵢ·xᵢ ≤ bound`.
    pub(super) fn sum_at_most(
        &mut self,
        terms: impl IntoIterator<Item = (i64, Int)>,
        bound: i64,
        control: Control,
    ) -> Lowered {
        let sum = Sum::new(self.store(), terms, bound)?;
        if self.link_duplicate(false, &sum, control)? {
            return Ok(());
        }
        if control.fails != Lit::FALSE {
            self.post_at_most(control.fails, Sum { constant: -sum.constant - 1, ..sum.negated() })?;
        }
        self.post_at_most(control.holds, sum)
    }

    /// `Σ aᵢ·xᵢ = total`.
    pub(super) fn sum_equal(
        &mut self,
        terms: impl IntoIterator<Item = (i64, Int)>,
        total: i64,
        control: Control,
    ) -> Lowered {
        let mut sum = Sum::new(self.store(), terms, total)?;
        let (low, high) = sum.range(self.store());
        if !(low..=high).contains(&sum.constant) || !sum.reduce() {
            return self.clause([!control.holds]);
        }
        match sum.terms[..] {
            [] => self.clause([!control.fails]),
            [term] if let Some(value) = finite(sum.constant) => self.atom_holds(term.var.eq(value), control),
            [first, second] if self.store().is_boolean(first.var) && sum.narrow(self.store()).is_some() => {
                self.equal_by_cases(first, second, sum.constant as i64, control)
            }
            [first, second] if self.store().is_boolean(second.var) && sum.narrow(self.store()).is_some() => {
                self.equal_by_cases(second, first, sum.constant as i64, control)
            }
            _ if self.link_duplicate(true, &sum, control)? => Ok(()),
            _ => {
                self.post_not_equal(control.fails, &sum)?;
                self.post_equal(control.holds, sum)
            }
        }
    }

    pub(super) fn atom_holds(&mut self, atom: Atom, control: Control) -> Lowered {
        match control {
            Control::TRUE => self.require(atom),
            _ if control == !Control::TRUE => self.require(!atom),
            _ => {
                let lit = self.literal(atom);
                self.clause([!control.holds, lit])?;
                self.clause([!control.fails, !lit])
            }
        }
    }

    /// `flag + other = total` is an atom for each value of the Boolean `flag`.
    fn equal_by_cases(&mut self, flag: Multiple, other: Multiple, total: i64, control: Control) -> Lowered {
        let other = crate::view::Scale::new(other.var, other.scale);
        let low = self.store().lower(flag.var);
        [low, low + 1].into_iter().try_for_each(|value| {
            let (elsewhere, atom) = (flag.var.ne(value), other.eq(total - value * flag.scale));
            self.any_of([elsewhere, (!control.holds).atom(), atom])?;
            self.any_of([elsewhere, (!control.fails).atom(), !atom])
        })
    }

    fn post_at_most(&mut self, guard: Lit, mut sum: Sum) -> Lowered {
        if self.store().is_true(!guard) {
            return Ok(());
        }
        self.bound_open_variables(guard, &sum)?;
        sum.reduce();
        let (low, high) = sum.range(self.store());
        if high <= sum.constant {
            return Ok(());
        } else if low > sum.constant {
            return self.clause([!guard]);
        }
        let narrow = sum.narrow(self.store());
        if narrow.is_some() && self.post_as_clauses(guard, &mut sum, high)? {
            return Ok(());
        }
        if let ([x, y], true, Some(offset)) = (&sum.terms[..], sum.is_unit(), link_offset(-sum.constant)) {
            let (guard, (from, to)) = (self.plain_literal(guard), self.plain_ends(x.var, -y.var));
            return Ok(self.engine.store.add_difference(guard, from, offset, to)?);
        }
        let Some(bound) = sum.narrow(self.store()) else {
            let terms: Box<[_]> = sum.wide(self.store()).collect();
            return match terms[..] {
                [term] if let Some(value) = finite(sum.constant) => {
                    self.atom_holds(term.multiple.var.le(value), Control::implied_by(guard))
                }
                _ => self.add_if(guard, SumAtMost::new(terms, sum.constant)),
            };
        };
        // Watching pays when few of the Booleans need to be false.
        let false_count = (high - i128::from(bound)) as usize;
        let counts = sum.is_unit() && sum.variables().all(|x| self.store().is_boolean(x));
        if counts
            && narrow == Some(bound)
            && self.store().is_true(guard)
            && 4 * (false_count + 1) <= sum.terms.len()
        {
            let negations: Vec<_> = sum.variables().map(|x| !Lit::from_var(x)).collect();
            let negations = self.plain_literals(&negations);
            return self.add(AtLeast::new(&negations, false_count));
        }
        let sum = self.plain_terms(&sum);
        with_terms!(sum, terms => match terms[..] {
            [x, y] => self.add_if(guard, SumAtMost::new([x, y], bound)),
            [x, y, z] => self.add_if(guard, SumAtMost::new([x, y, z], bound)),
            _ => {
                let long = LongSumAtMost::new(&mut self.engine.store, &terms, bound);
                self.add_if(guard, long)
            }
        })
    }

    /// Posts `sum ≤ constant` in a simpler form if Booleans decide it, and says whether it did.
    /// Otherwise it may still tighten coefficients.
    fn post_as_clauses(&mut self, guard: Lit, sum: &mut Sum, high: i128) -> Lowered<bool> {
        let s = &self.engine.store;
        // A term with at least this coefficient satisfies the sum by leaving its maximum.
        let excess = (high - sum.constant) as i64;
        let below_max = |term: &Multiple| term.var.le(s.upper(term.var) - 1);
        if let [term] = sum.terms[..] {
            return self
                .atom_holds(term.var.le(sum.constant as i64), Control::implied_by(guard))
                .map(|()| true);
        } else if sum.terms.iter().all(|term| term.scale >= excess) {
            let atoms: Vec<_> = sum.terms.iter().map(below_max).chain([(!guard).atom()]).collect();
            return self.any_of(atoms).map(|()| true);
        }
        let is_flag = |term: &Multiple| s.is_boolean(term.var);
        if let (2, Some(index)) = (sum.terms.len(), sum.terms.iter().position(is_flag)) {
            let (flag, other) = (sum.terms[index], sum.scaled().nth(1 - index).expect("two terms"));
            for value in [s.lower(flag.var), s.upper(flag.var)] {
                let atom = other.le(sum.constant as i64 - value * flag.scale);
                self.any_of([(!guard).atom(), flag.var.le(value - 1), atom])?;
            }
            return Ok(true);
        }
        // A "big M" is a guard in disguise.
        let big = sum.terms.iter().position(|term| is_flag(term) && term.scale >= excess);
        if let Some(index) = big.filter(|_| s.is_true(guard) && sum.terms.len() == 3) {
            let flag = sum.terms.remove(index);
            let constant = sum.constant - i128::from(s.upper(flag.var) * flag.scale);
            return self
                .post_at_most(Lit::from_var(flag.var), Sum { constant, ..sum.clone() })
                .map(|()| true);
        }
        for term in sum.terms.iter_mut().filter(|term| term.scale > excess) {
            sum.constant -= i128::from((term.scale - excess) * s.upper(term.var));
            term.scale = excess;
        }
        Ok(false)
    }

    fn post_equal(&mut self, guard: Lit, sum: Sum) -> Lowered {
        if self.store().is_true(!guard) {
            return Ok(());
        }
        if sum.narrow(self.store()).is_none() {
            self.bound_open_variables(guard, &sum)?;
            self.bound_open_variables(guard, &sum.negated())?;
        }
        if let ([x, y], true) = (&sum.terms[..], sum.is_unit() && self.store().is_true(guard)) {
            self.copy_wide_holes(x.var, y.var, sum.constant)?;
            self.copy_wide_holes(y.var, x.var, sum.constant)?;
        }
        let Some(total) = sum.narrow(self.store()) else {
            return match sum.terms[..] {
                [x, y] if sum.is_unit() && sum.constant == 0 => {
                    let (x, y) = self.plain_sides(x.var, y.var, 0);
                    self.add_if(guard, Equal(x, y))
                }
                _ => self
                    .add_if(guard, SumEqual::new(sum.wide(self.store()).collect::<Box<[_]>>(), sum.constant)),
            };
        };
        if let ([x, y], true) = (&sum.terms[..], sum.is_unit()) {
            let (x, y) = self.plain_sides(x.var, y.var, total);
            return self.add_if(guard, Equal(x, y));
        }
        if self.strength == Strength::Domain && self.store().is_true(guard) && self.filter_domains(&sum)? {
            return Ok(());
        }
        let (guard, sum) = (self.plain_literal(guard), self.plain_terms(&sum));
        with_terms!(sum, terms => match terms[..] {
            [x, y] => self.add_if(guard, SumEqual::new([x, y], total)),
            [x, y, z] => self.add_if(guard, SumEqual::new([x, y, z], total)),
            _ => self.as_one(|b| {
                b.post_at_most(guard, sum.negated())?;
                b.post_at_most(guard, Sum::clone(&sum))
            }),
        })
    }

    /// For `from + to = total`. Propagation shares only the bounds of wide domains, so search would have
    /// to try every value of a declared gap.
    fn copy_wide_holes(&mut self, from: IntVar, to: IntVar, total: i128) -> Lowered {
        let s = self.store();
        let is_wide = s.upper(from).abs_diff(s.lower(from)) >= MAX_SCANNED_WIDTH;
        let runs = (is_wide && is_finite(s, from) && is_finite(s, to)).then(|| self.runs(from.into()));
        let Some(runs) = runs.flatten().filter(|runs| runs.len() > 1) else { return Ok(()) };
        let image = |&(low, high): &(i64, i64)| {
            let first = (total - i128::from(high)).max(s.lower(to).into());
            let last = (total - i128::from(low)).min(s.upper(to).into());
            (first <= last).then_some((first as i64, last as i64))
        };
        self.restrict(to.into(), &runs.iter().rev().filter_map(image).collect::<Vec<_>>())
    }

    fn post_not_equal(&mut self, guard: Lit, sum: &Sum) -> Lowered {
        if self.store().is_true(!guard) {
            return Ok(());
        }
        let Some(total) = sum.narrow(self.store()) else {
            return self
                .add_if(guard, SumNotEqual::new(sum.wide(self.store()).collect::<Box<[_]>>(), sum.constant));
        };
        if let ([x, y], true, Some(offset)) = (&sum.terms[..], sum.is_unit(), link_offset(sum.constant)) {
            let (guard, (from, to)) = (self.plain_literal(guard), self.plain_ends(-x.var, y.var));
            return Ok(self.engine.store.add_disequality(guard, from, offset, to)?);
        }
        let sum = self.plain_terms(sum);
        self.add_if(guard, SumNotEqual::new(sum.scaled().collect::<Box<[_]>>(), total))
    }

    /// Most variables without bounds are defined by a sum. Bounding them first lets it use 64 bits.
    fn bound_open_variables(&mut self, guard: Lit, sum: &Sum) -> Lowered {
        if !self.store().is_true(guard) || sum.variables().all(|x| is_finite(self.store(), x)) {
            return Ok(());
        }
        sum.missing_bounds(self.store()).into_iter().try_for_each(|atom| self.require(atom))
    }
}

fn finite(value: i128) -> Option<i64> {
    (value.unsigned_abs() < INFINITY as u128).then_some(value as i64)
}
