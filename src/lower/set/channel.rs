//! Constraints that tie sets to integers, to Booleans, or to each other's indices.

use super::argument::{MAX_ELEMENT, SMALL, Set, card, check_universe};
use super::contains;
use super::ranges::{self, Operation};
use crate::kernel::{Lit, Read};
use crate::lower::{Builder, Control, Int, Lowered, Refusal};
use crate::propagator::set::{SymmetricDifference, Union, array_frame};
use crate::view::set::{BoolsAsSet, Empty, Hull, Singleton};
use crate::view::{IntView, Offset};

/// A channel with more pairs than this is posted over views. Clauses are faster, but take a literal
/// and about 400 bytes for each pair.
const MAX_CLAUSE_PAIRS: usize = if cfg!(test) { 4 } else { 1 << 20 };

/// An array with the index that the model gives its first item.
struct Indexed<T> {
    first: i64,
    items: Vec<T>,
}

impl<T: Copy> Indexed<T> {
    fn new(first: i64, items: Vec<T>) -> Lowered<Self> {
        if first.abs() > MAX_ELEMENT / 2 {
            return Err(Refusal::Invalid(format!("a first index is limited to ±{}", MAX_ELEMENT / 2)));
        }
        Ok(Self { first, items })
    }

    fn get(&self, index: i64) -> Option<T> {
        self.items.get(usize::try_from(index.checked_sub(self.first)?).ok()?).copied()
    }

    fn iter(&self) -> impl Iterator<Item = (i64, T)> {
        (self.first..).zip(self.items.iter().copied())
    }

    /// Leaves `set` only the elements that are indices.
    fn confine(&self, b: &mut Builder, set: Hull) -> Lowered {
        let mut beyond = b.members(set).into_iter().filter(|&(index, _)| self.get(index).is_none());
        beyond.try_for_each(|(_, member)| b.require((!member).atom()))
    }
}

fn indexed_sets(b: &mut Builder, first: i64, sets: &[Set]) -> Lowered<Indexed<Hull>> {
    Indexed::new(first, sets.iter().map(|set| b.set_variable(set)).collect::<Lowered<_>>()?)
}

/// `set = {i : bools[i]}`. A Boolean that is nothing else has become the membership itself.
pub(super) fn link_to_booleans(b: &mut Builder, set: Set, first: i64, bools: Vec<Lit>) -> Lowered {
    let (set, bools) = (b.set_variable(&set)?, Indexed::new(first, bools)?);
    bools.confine(b, set)?;
    bools.iter().try_for_each(|(i, lit)| b.odd(&[lit, !b.store().member(set.var, i)], Control::TRUE))
}

/// `xs[i] = j ↔ i ∈ sets[j]`. So `{xs[i]}` is the `i`-th column of memberships, seen as a set.
pub(super) fn int_set_channel(
    b: &mut Builder,
    xs: Vec<Int>,
    first_x: i64,
    sets: Vec<Set>,
    first_set: i64,
) -> Lowered {
    let (xs, sets) = (Indexed::new(first_x, xs)?, indexed_sets(b, first_set, &sets)?);
    b.reserve(xs.items.len(), sets.items.len())?;
    sets.items.iter().try_for_each(|&set| xs.confine(b, set))?;
    for (i, x) in xs.iter() {
        b.require(x.ge(first_set))?;
        b.require(x.le(first_set + sets.items.len() as i64 - 1))?;
        let column: Vec<_> = sets.items.iter().map(|set| b.store().member(set.var, i)).collect();
        if xs.items.len() * sets.items.len() <= MAX_CLAUSE_PAIRS || !b.has_views() {
            let mut cases = (first_set..).zip(column);
            cases.try_for_each(|(j, member)| b.atom_holds(x.eq(j), Control::equivalent_to(member)))?;
        } else {
            let column = Offset::new(BoolsAsSet(column.into()), first_set);
            b.add(SymmetricDifference::new(b.store(), Singleton(x), column, Empty))?;
        }
    }
    b.sum_equal(sets.items.iter().map(|&set| (1, card(set))), xs.items.len() as i64, Control::TRUE)
}

/// `j ∈ f[i] ↔ i ∈ g[j]`, as two clauses on the sets as Booleans.
pub(super) fn inverse(b: &mut Builder, f: Vec<Set>, first_f: i64, g: Vec<Set>, first_g: i64) -> Lowered {
    let (f, g) = (indexed_sets(b, first_f, &f)?, indexed_sets(b, first_g, &g)?);
    for (from, to) in [(&f, &g), (&g, &f)] {
        for (i, set) in from.iter() {
            for (j, member) in b.members(set) {
                b.clause([!member, to.get(j).map_or(Lit::FALSE, |other| b.store().member(other.var, i))])?;
            }
        }
    }
    let sizes = f.items.iter().map(|&set| (1, card(set))).chain(g.items.iter().map(|&set| (-1, card(set))));
    b.sum_equal(sizes, 0, Control::TRUE)
}

/// `indices = {i : xs[i] ∈ image}`: a reified membership for each index.
pub(super) fn roots(b: &mut Builder, xs: Vec<Int>, first: i64, indices: Set, image: Set) -> Lowered {
    let (xs, indices) = (Indexed::new(first, xs)?, b.set_variable(&indices)?);
    xs.confine(b, indices)?;
    xs.iter().try_for_each(|(i, x)| {
        contains(b, x, image.clone(), Control::equivalent_to(b.store().member(indices.var, i)))
    })
}

/// `image = {xs[i] : i ∈ indices}`. For constant indices it is a union of singletons.
pub(super) fn range(b: &mut Builder, xs: Vec<Int>, first: i64, indices: Set, image: Set) -> Lowered {
    let (xs, indices, image) = (Indexed::new(first, xs)?, b.set_variable(&indices)?, b.set_variable(&image)?);
    xs.confine(b, indices)?;
    b.at_most(card(image), card(indices), Control::TRUE)?;
    let chosen: Vec<_> =
        b.members(indices).into_iter().filter_map(|(i, lit)| Some((xs.get(i)?, lit))).collect();
    if chosen.iter().all(|&(_, is_chosen)| b.store().is_true(is_chosen)) {
        return values(b, &chosen.iter().map(|&(x, _)| x).collect::<Vec<_>>(), image);
    }
    for &(x, is_chosen) in &chosen {
        contains(b, x, Set::Variable(image), Control::implied_by(is_chosen))?;
    }
    let members = b.members(image);
    b.reserve(members.len(), chosen.len())?;
    for (value, member) in members {
        let mut supports = vec![!member];
        for &(x, is_chosen) in &chosen {
            if x.contains(b.store(), value) {
                let (support, has_value) = (b.new_bool(), b.literal(x.eq(value)));
                b.or(&[!is_chosen, !has_value], !Control::equivalent_to(support))?;
                supports.push(support);
            }
        }
        b.clause(supports)?;
    }
    Ok(())
}

/// `⋃{x} = set`.
fn values(b: &mut Builder, xs: &[Int], set: Hull) -> Lowered {
    let universe = b.universe(set);
    xs.iter().try_for_each(|&x| b.restrict(x, &universe))?;
    b.reserve(xs.len(), array_frame(b.store(), &[set], &Empty).len())?;
    match xs.iter().map(|&x| b.plain_singleton(x)).collect::<Lowered<Option<Vec<_>>>>()? {
        Some(singletons) => b.add(Union::new(b.store(), &singletons, set))?,
        None => b.add(Union::new(b.store(), &xs.iter().copied().map(Singleton).collect::<Vec<_>>(), set))?,
    }
    b.require(card(set).le(xs.len() as i64))
}

/// `⋃{x} = ⋃{y}`. If the values are too many for a set, each variable equals one of the other side.
pub(super) fn same(b: &mut Builder, xs: &[Int], ys: &[Int]) -> Lowered {
    let cover = |xs: &[Int]| {
        let is_narrow = xs.iter().all(|&x| b.is_bounded(x) && x.size(b.store()) <= SMALL as u64);
        is_narrow.then(|| ranges::merged(xs.iter().flat_map(|&x| b.domain(x))))
    };
    let universe = match (cover(xs), cover(ys)) {
        (Some(first), Some(second)) => Some(Operation::Intersect.apply(&first, &second)),
        (first, second) => first.or(second),
    };
    if let Some(universe) = universe.filter(|universe| check_universe(universe).is_ok()) {
        let set = b.new_set(&universe)?;
        return values(b, xs, set).and_then(|()| values(b, ys, set));
    }
    b.reserve(xs.len(), 4 * ys.len())?;
    let mut columns = vec![Vec::new(); ys.len()];
    for &x in xs {
        let row: Vec<_> = ys.iter().map(|_| b.new_bool()).collect();
        for ((&y, &is_equal), column) in ys.iter().zip(&row).zip(&mut columns) {
            b.equal(x, y, Control::equivalent_to(is_equal))?;
            column.push(is_equal);
        }
        b.clause(row)?;
    }
    columns.into_iter().try_for_each(|column| b.clause(column))
}
