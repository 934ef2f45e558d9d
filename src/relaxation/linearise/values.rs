//! The literals `[x = v]`, and the constraints that choose distinct values.

use std::collections::BTreeMap;

use super::super::Timing;
use super::{Lineariser, Usage};
use crate::kernel::{Lit, Relation};
use crate::model::ranges::{self, Range};
use crate::view::{Affine, IntView};

/// A variable with more values gets no literal for each.
const MOST_VALUES: u64 = 2000;

/// Nor do the variables of a constraint that have more values together.
const MOST_VALUES_IN_ALL: u64 = 50_000;

/// The values of a variable in ascending order, each with its literal.
pub(super) type Values = Vec<(i64, Lit)>;

impl Lineariser<'_> {
    /// The literal of `[x = value]`.
    pub(super) fn has_value(&mut self, x: Affine, value: i64) -> Option<Lit> {
        let lit =
            (self.encodes || self.store.is_boolean(x.var())).then(|| self.store.literal(x.eq(value)))?;
        self.encoded.insert(x.var().id());
        Some(lit)
    }

    pub(super) fn values(&mut self, x: Affine) -> Option<Values> {
        if self.bounds(x).is_none() || x.size(self.store) > MOST_VALUES {
            return None;
        }
        let values: Vec<_> = x.values(self.store).collect();
        values.into_iter().map(|value| Some((value, self.has_value(x, value)?))).collect()
    }

    pub(super) fn values_of_all(&mut self, xs: &[Affine]) -> Option<Vec<Values>> {
        let total = xs.iter().fold(0u64, |total, x| total.saturating_add(x.size(self.store)));
        (total <= MOST_VALUES_IN_ALL).then(|| xs.iter().map(|&x| self.values(x)).collect())?
    }

    /// For each value of any of the variables, the literals of those that may take it.
    pub(super) fn takers(&mut self, xs: &[Affine]) -> Option<BTreeMap<i64, Vec<Lit>>> {
        let mut takers: BTreeMap<i64, Vec<Lit>> = BTreeMap::new();
        for (value, lit) in self.values_of_all(xs)?.into_iter().flatten() {
            takers.entry(value).or_default().push(lit);
        }
        Some(takers)
    }

    /// Notes that a term of a row is the literal of a value, if it is.
    pub(super) fn note_value_literal(&mut self, term: Affine) {
        if let Some(atom) =
            self.store.meaning(Lit::from_var(term.var())).filter(|atom| atom.relation != Relation::Ge)
        {
            self.encoded.insert(atom.var.id());
        }
    }

    /// Whether at least half of the variables have values that are columns.
    pub(super) fn are_encoded(&self, xs: &[Affine]) -> bool {
        let is_encoded = |x: &&Affine| self.encoded.contains(&x.var().id()) || self.store.is_boolean(x.var());
        self.usage == Usage::Everywhere
            || self.encodes && 2 * xs.iter().filter(is_encoded).count() >= xs.len()
    }

    pub(super) fn all_different(&mut self, xs: &[Affine], except: &[Range]) -> Option<()> {
        if except.is_empty() {
            self.permuted_sums(xs);
        }
        let Some(takers) = self.are_encoded(xs).then(|| self.takers(xs)).flatten() else {
            return if except.is_empty() { self.sum_of_distinct(xs) } else { None };
        };
        let takes_every_value = except.is_empty() && takers.len() == xs.len();
        for (_, literals) in takers.into_iter().filter(|(value, _)| !ranges::has(except, *value)) {
            if takes_every_value {
                self.equation(literals.into_iter().map(|lit| (1, lit)), 1);
            } else {
                self.builder.at_most_one(literals, Timing::Eager);
            }
        }
        Some(())
    }

    /// Distinct integers total at least what they do if each, in the order of their least values, takes the first
    /// that is free. The same holds from above.
    fn sum_of_distinct(&mut self, xs: &[Affine]) -> Option<()> {
        (!self.builder.certifies).then_some(())?;
        for xs in [xs.to_vec(), xs.iter().map(|&x| -x).collect()] {
            let mut leasts: Vec<_> = xs.iter().map(|&x| self.least(x)).collect::<Option<_>>()?;
            leasts.sort_unstable();
            let (mut total, mut free) = (0i64, i64::MIN);
            for least in leasts {
                total = total.checked_add(least.max(free))?;
                free = least.max(free).checked_add(1)?;
            }
            self.builder.row(xs.into_iter().map(|x| (1, x)), total.., Timing::Lazy);
        }
        Some(())
    }

    /// Each side is a permutation. Only if the values of both are columns must they agree.
    pub(super) fn inverse(&mut self, xs: &[Affine], ys: &[Affine]) -> Option<()> {
        if !self.are_encoded(xs) || !self.are_encoded(ys) {
            self.all_different(xs, &[]);
            return self.all_different(ys, &[]);
        }
        self.permuted_sums(xs);
        self.permuted_sums(ys);
        let forward = self.values_of_all(xs)?;
        self.values_of_all(ys)?;
        for (i, values) in forward.into_iter().enumerate() {
            for (j, lit) in values {
                let back = self.has_value(*ys.get(j as usize)?, i as i64)?;
                self.equation([(1, lit), (-1, back)], 0);
            }
        }
        Some(())
    }

    pub(super) fn subcircuit(&mut self, next: &[Affine]) -> Option<()> {
        let successors = self.values_of_all(next)?.into_iter().enumerate();
        let arcs = successors
            .flat_map(|(tail, heads)| heads.into_iter().map(move |(head, lit)| (tail, head as usize, lit)));
        self.builder.circuit(next.len(), arcs.filter(|arc| arc.1 < next.len()));
        Some(())
    }
}
