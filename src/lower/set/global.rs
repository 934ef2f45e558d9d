//! Global constraints on arrays of sets.

use super::algebra::{count, disjoint};
use super::argument::{Set, card};
use super::exact;
use super::ranges::{self, Operation};
use crate::lower::args::{ints, same_length};
use crate::lower::order::lex_lesseq;
use crate::lower::{Builder, Control, Int, Lowered, Refusal};
use crate::propagator::set::{Disjoint, Union, UnionSize};
use crate::view::set::{Complement, Counted, Size};

pub(super) fn array_union(b: &mut Builder, xs: Vec<Set>, z: Set) -> Lowered {
    let (xs, z) = b.hulls_and(xs, z)?;
    b.add(Union::new(b.store(), &xs, z))?;
    xs.iter().try_for_each(|&x| b.at_most(card(x), card(z), Control::TRUE))?;
    b.add(UnionSize::new(b.store(), &xs, z.size(0)))
}

/// The intersection of no sets is undefined.
pub(super) fn array_intersect(b: &mut Builder, xs: Vec<Set>, z: Set) -> Lowered {
    if xs.is_empty() {
        return Err(Refusal::Unsatisfiable);
    }
    let (xs, z) = b.hulls_and(xs, z)?;
    if let Some(universe) = b.universe_for_complements(&[&xs[..], &[z]].concat()) {
        let parts: Vec<_> = xs.iter().map(|&x| b.plain_complement(x, &universe)).collect::<Lowered<_>>()?;
        let whole = b.plain_complement(z, &universe)?;
        b.add(Union::new(b.store(), &parts, whole))?;
    } else {
        b.add(Union::new(b.store(), &xs.iter().copied().map(Complement).collect::<Vec<_>>(), Complement(z)))?;
    }
    xs.iter().try_for_each(|&x| b.at_most(card(z), card(x), Control::TRUE))
}

/// More than two sets partition their union, which bounds the sum of their sizes.
pub(super) fn all_disjoint(b: &mut Builder, xs: Vec<Set>) -> Lowered {
    if let [x, y] = &xs[..] {
        return disjoint(b, x.clone(), y.clone());
    }
    let xs = b.hulls(xs)?;
    let union = b.new_set(&ranges::merged(xs.iter().flat_map(|&x| b.universe(x))))?;
    partition(b, xs.into_iter().map(Set::Variable).collect(), Set::Variable(union))
}

pub(super) fn partition(b: &mut Builder, xs: Vec<Set>, whole: Set) -> Lowered {
    let (xs, whole) = b.hulls_and(xs, whole)?;
    b.add(Disjoint::new(b.store(), &xs))?;
    b.add(Union::new(b.store(), &xs, whole))?;
    b.sum_equal(xs.iter().map(|&x| (1, card(x))).chain([(-1, card(whole))]), 0, Control::TRUE)
}

/// No two sets share more than one element.
pub(super) fn at_most_one(b: &mut Builder, xs: Vec<Set>) -> Lowered {
    let xs: Vec<_> = xs.iter().map(|x| b.set_variable(x)).collect::<Lowered<_>>()?;
    let words: usize = xs.iter().map(|x| b.store().set_words(x.var).len().max(1)).sum();
    b.reserve(xs.len(), 2 * words)?;
    for (index, &x) in xs.iter().enumerate() {
        for &y in &xs[..index] {
            let shared = Size::new(b.new_bool().var(), 0);
            count(b, Operation::Intersect, y, x, shared)?;
        }
    }
    Ok(())
}

/// A linear equation over the set as Booleans.
pub(super) fn weighted_sum(
    b: &mut Builder,
    values: Vec<i64>,
    weights: Vec<i64>,
    set: Set,
    total: Int,
) -> Lowered {
    same_length(("values", &values), ("weights", &weights))?;
    let set = b.set_variable(&set)?;
    let weights: Vec<_> = values.into_iter().zip(weights).collect();
    exact::absorb_sum(b, set, &weights, total)?;
    let term = |&(value, weight): &(i64, i64)| (weight, b.store().member(set.var, value).into());
    let terms: Vec<_> = weights.iter().map(term).chain([(-1, total)]).collect();
    b.sum_equal(terms, 0, Control::TRUE)
}

/// The first set that has just one of the two elements has `before`. That is a lexicographic order
/// on the sets as Booleans (Law and Lee, 2004).
pub(super) fn value_precede(b: &mut Builder, before: i64, after: i64, xs: Vec<Set>) -> Lowered {
    let xs: Vec<_> = xs.iter().map(|x| b.set_variable(x)).collect::<Lowered<_>>()?;
    let [afters, befores] = [after, before].map(|e| ints(xs.iter().map(|x| b.store().member(x.var, e))));
    lex_lesseq(b, &afters, &befores, Control::TRUE)
}
