//! Subset, equality and membership, from [`Subset`] and [`NonEmpty`].

use super::argument::{SMALL, Set, card};
use super::exact;
use super::ranges::Operation;
use crate::kernel::{Lit, Read};
use crate::lower::args::Ranges;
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
    if let Some(x) = b.plain_singleton(x)? {
        b.add_if(control.holds, Subset::new(b.store(), x, set))?;
        return meets_complement(b, control.fails, x, set);
    }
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
    if x.var == y.var {
        return b.clause([!control.fails]);
    } else if b.store().is_true(control.fails) {
        exact::absorb_count(b, Operation::Diff, x, y, |size| size > 0)?;
    }
    b.add_if(control.holds, Subset::new(b.store(), x, y))?;
    b.at_most(card(x), card(y), Control::implied_by(control.holds))?;
    meets_complement(b, control.fails, x, y)
}

/// `guard → x ⊈ y`.
fn meets_complement(b: &mut Builder, guard: Lit, x: Hull, y: Hull) -> Lowered {
    if let Some(universe) = b.universe_for_complements(&[x, y]).filter(|_| !b.store().is_true(!guard)) {
        let rest = b.plain_complement(y, &universe)?;
        return b.add_if(guard, NonEmpty::new(b.store(), Meet(x, rest)));
    }
    b.add_if(guard, NonEmpty::new(b.store(), Meet(x, Complement(y))))
}

pub(super) fn equal(b: &mut Builder, x: Set, y: Set, control: Control) -> Lowered {
    let [x, y] = b.hulls_of([x, y])?;
    if x.var == y.var {
        return b.clause([!control.fails]);
    } else if b.store().is_true(control.fails) {
        exact::absorb_count(b, Operation::Symdiff, x, y, |size| size > 0)?;
    }
    b.add_if(control.holds, Subset::new(b.store(), x, y))?;
    b.add_if(control.holds, Subset::new(b.store(), y, x))?;
    b.equal(card(x), card(y), Control::implied_by(control.holds))?;
    b.add_if(control.fails, NonEmpty::new(b.store(), Differ(x, y)))
}
