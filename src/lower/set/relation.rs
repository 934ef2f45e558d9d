//! Relations between sets, and membership. All but the order are [`Subset`] and [`NonEmpty`].

use std::sync::Arc;

use super::argument::{SMALL, Set, card};
use super::exact;
use super::ranges::{self, Operation};
use crate::kernel::{Lit, Read};
use crate::lower::args::{Ranges, ints};
use crate::lower::order::lex_lesseq;
use crate::lower::{Builder, Control, Int, Lowered};
use crate::propagator::set::{Differ, Meet, NonEmpty, Subset};
use crate::view::IntView;
use crate::view::set::{Complement, Hull, Singleton};

/// `x ∈ set` is `{x} ⊆ set`, and its negation is `{x} ⊆ ¬set`.
pub(super) fn contains(b: &mut Builder, x: Int, set: Set, control: Control) -> Lowered {
    if let Set::Constant(elements) = set {
        return b.member(x, &Ranges::clamped(&elements).0, control);
    }
    let set = b.set_variable(&set)?;
    if let Some(element) = x.value(b.store()) {
        return b.atom_holds(b.store().member(set.var, element).atom(), control);
    }
    let is_narrow = |b: &Builder| b.is_bounded(x) && x.size(b.store()) <= SMALL as u64;
    if b.store().is_true(control.holds) || !is_narrow(b) {
        b.member(x, &b.universe(set), Control::implied_by(control.holds))?;
    }
    b.any_of([(!control.holds).atom(), card(set).ge(1)])?;
    let (s, x) = (b.store(), Singleton(x));
    let (inside, outside) = if is_narrow(b) {
        (Subset::new(s, x, set), Subset::new(s, x, Complement(set)))
    } else {
        (Subset::within_superset(s, x, set), Subset::within_superset(s, x, Complement(set)))
    };
    b.add_if(control.holds, inside)?;
    b.add_if(control.fails, outside)
}

pub(super) fn subset(b: &mut Builder, x: Set, y: Set, control: Control) -> Lowered {
    let [x, y] = b.hulls_of([x, y])?;
    if b.store().is_true(control.fails) {
        exact::absorb_count(b, Operation::Diff, x, y, |size| size > 0)?;
    }
    b.add_if(control.holds, Subset::new(b.store(), x, y))?;
    b.at_most(card(x), card(y), Control::implied_by(control.holds))?;
    b.add_if(control.fails, NonEmpty::new(b.store(), Meet(x, Complement(y))))
}

pub(super) fn equal(b: &mut Builder, x: Set, y: Set, control: Control) -> Lowered {
    let [x, y] = b.hulls_of([x, y])?;
    if b.store().is_true(control.fails) {
        exact::absorb_count(b, Operation::Symdiff, x, y, |size| size > 0)?;
    }
    b.add_if(control.holds, Subset::new(b.store(), x, y))?;
    b.add_if(control.holds, Subset::new(b.store(), y, x))?;
    b.equal(card(x), card(y), Control::implied_by(control.holds))?;
    b.add_if(control.fails, NonEmpty::new(b.store(), Differ(x, y)))
}

/// The sorted elements of `x` come lexicographically before those of `y`, or are the same.
///
/// At the first element where two sets differ, the lesser has ended, or else it has the element. So
/// this is the order of two words with the digits "goes on" and "lacks it" for each element. Of sets
/// of one size, neither ends first.
pub(super) fn precedes(b: &mut Builder, x: Set, y: Set, control: Control) -> Lowered {
    let [x, y] = b.hulls_of([x, y])?;
    exact::absorb_order(b, x, y, control)?;
    let universe = Operation::Union.apply(&b.universe(x), &b.universe(y));
    b.reserve(2, ranges::size(&universe) as usize)?;
    let same_size = card(x).is_fixed(b.store()) && card(x).value(b.store()) == card(y).value(b.store());
    let mut word = |set: Hull| -> Lowered<Vec<Int>> {
        let continuations = if same_size { None } else { Some(continuations(b, set)?) };
        let digits = ranges::elements(&universe).flat_map(|element| {
            let goes_on = continuations.as_ref().map(|all| {
                all.get(all.partition_point(|later| later.0 < element)).map_or(Lit::FALSE, |later| later.1)
            });
            goes_on.into_iter().chain([!b.store().member(set.var, element)])
        });
        Ok(ints(digits))
    };
    let (xs, ys) = (word(x)?, word(y)?);
    lex_lesseq(b, &xs, &ys, control)
}

/// For each element of the universe, whether the set has that element or a greater one.
fn continuations(b: &mut Builder, set: Hull) -> Lowered<Arc<[(i64, Lit)]>> {
    if let Some(known) = b.sets.continuations.get(&set) {
        return Ok(known.clone());
    }
    let mut members = b.members(set);
    for index in (1..members.len()).rev() {
        let goes_on = b.new_bool();
        b.or(&[members[index - 1].1, members[index].1], Control::equivalent_to(goes_on))?;
        members[index - 1].1 = goes_on;
    }
    if let Some(&(_, has_any)) = members.first() {
        b.atom_holds(card(set).ge(1), Control::equivalent_to(has_any))?;
    }
    Ok(b.sets.continuations.entry(set).or_insert(members.into()).clone())
}
