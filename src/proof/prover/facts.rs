//! What is proved of single variables: their bounds, holes and gaps, and that some are views.

use num_integer::Integer;

use super::views::View;
use super::{End, Proved, Prover, Support};
use crate::opb::{Lit, Term, Var};
use crate::proof::log::{Derived, Id};

/// A view is at most so large, or so many times as large as its variable. Rewriting a row then cannot overflow.
const MODERATE: i128 = 1 << 28;
const MOST_GROWTH: i128 = 4;

impl Prover {
    #[inline]
    pub(in crate::proof) fn is_proved(&self, lit: Lit) -> bool {
        self.ledger.domains.is_true(lit)
    }

    /// Adds the unit clause of a literal, which has to be proved.
    #[inline]
    pub(in crate::proof) fn push_unit(&mut self, lit: Lit, hints: &mut Vec<Id>) -> Proved {
        if !self.is_proved(lit) {
            return Err(End::Unjustified("a fact of the root".to_owned()));
        }
        hints.extend((lit != Lit::TRUE).then(|| self.ledger.unit(lit)));
        Ok(())
    }

    /// Takes in a literal, given its unit clause.
    pub(in crate::proof) fn settle(&mut self, lit: Lit, unit: Id) -> Proved {
        self.ledger.settle(lit, unit).map_err(End::Refuted)
    }

    /// Derives the clause of a nogood for good.
    fn forbid(&mut self, nogood: &[Lit], supports: &[Support], given: Option<&Derived>) -> Proved<Id> {
        self.search.explain(&mut self.ledger, &mut self.rows, nogood, supports, given)?;
        Ok(self.ledger.conclude(nogood))
    }

    pub(in crate::proof) fn prove(
        &mut self,
        lit: Lit,
        supports: &[Support],
        given: Option<&Derived>,
    ) -> Proved {
        if self.is_proved(lit) {
            return Ok(());
        }
        let unit = self.forbid(&[!lit], supports, given)?;
        self.settle(lit, unit)
    }

    /// Derives a contradiction, which ends the proof.
    pub(in crate::proof) fn refute(&mut self, supports: &[Support]) -> Proved {
        self.prove(Lit::FALSE, supports, None)
    }

    /// Proves that `x` has no value from `low` to `high`.
    pub(in crate::proof) fn exclude(
        &mut self,
        x: Term,
        low: i128,
        high: i128,
        supports: &[Support],
    ) -> Proved {
        match x.scale {
            0 => return self.prove((!(low..=high).contains(&x.offset)).into(), supports, None),
            ..0 => return self.exclude(-x, -high, -low, supports),
            _ => {}
        }
        let (domains, (min, max)) = (&self.ledger.domains, self.ledger.domains.range(x.var));
        let first =
            Integer::div_ceil(&(low - x.offset), &x.scale).clamp(min.into(), i128::from(max) + 1) as i64;
        let last =
            Integer::div_floor(&(high - x.offset), &x.scale).clamp(i128::from(min) - 1, max.into()) as i64;
        if domains.values(x.var, first).next().is_none_or(|value| value > last) {
            return Ok(());
        }
        let is_one_value = first == last;
        // A gap takes in those that it overlaps.
        let first = domains.gap(x.var, first).map_or(first, |gap| gap.0);
        let last = domains.gap(x.var, last).map_or(last, |gap| gap.1);
        let (own, variables) = (Term::from(x.var), self.variables());
        let lit = if first == min {
            if last == max { Lit::FALSE } else { variables.at_least(own, i128::from(last) + 1) }
        } else if last == max {
            !variables.at_least(own, first.into())
        } else if is_one_value {
            !variables.equal(own, first.into())
        } else {
            let inside = [variables.at_least(own, first.into()), variables.at_least(-own, (-last).into())];
            let across = self.forbid(&inside, supports, None)?;
            self.ledger.domains.add_gap(x.var, first, last, across);
            return Ok(());
        };
        self.prove(lit, supports, None)
    }

    /// Proves that two terms are equal, and makes the variable of one a view if it can be.
    pub(in crate::proof) fn equate(&mut self, a: Term, b: Term, supports: &[Support]) -> Proved {
        if a == b {
            return Ok(());
        }
        let view = self.solve(a, b).or_else(|| self.solve(b, a));
        let difference = view.map_or(a - b, |(var, term)| Term::from(var) - term).merged();
        let sides =
            [self.derive(difference.clone(), supports, None)?, self.derive(-difference, supports, None)?];
        let Some((var, term)) = view else {
            return sides.into_iter().try_for_each(|side| self.add_row(side));
        };
        self.hand_over_domain(var, term, &sides)?;
        self.rows.views.add(var, View { term, ids: sides.map(|side| side.id) });
        self.rows.hand_over(&self.ledger, var, term.var);
        Ok(())
    }

    /// The variable of `own` and what it equals, if it can be a view. A flag can only be one of a literal.
    fn solve(&self, own: Term, other: Term) -> Option<(Var, Term)> {
        let (domains, variables) = (&self.ledger.domains, &self.ledger.domains.variables);
        let term = other.map(own.scale, -own.scale * own.offset);
        let is_literal =
            !variables.is_integer(term.var) && matches!((term.scale, term.offset), (1, 0) | (-1, 1));
        let is_solved = own.scale.abs() == 1 && term.scale != 0 && domains.owner(term.var) != own.var;
        let fits = variables.is_integer(own.var) || is_literal && domains.owner(own.var) == own.var;
        let most = MODERATE.max(MOST_GROWTH * variables.magnitude(&own.var.into()));
        (is_solved && fits && variables.magnitude(&term.into()) <= most).then_some((own.var, term))
    }

    /// Gives a term the bounds of the variable that becomes a view of it. The `sides` say that they are equal.
    fn hand_over_domain(&mut self, var: Var, term: Term, sides: &[Derived; 2]) -> Proved {
        let (min, max) = self.ledger.domains.range(var);
        for (side, term, bound) in [(&sides[1], term, min), (&sides[0], -term, -max)] {
            let lit = self.variables().at_least(term, bound.into());
            self.prove(lit, &[], Some(side))?;
        }
        Ok(())
    }
}
