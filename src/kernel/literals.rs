//! Literals that stand for atoms about integers, made on demand.
//!
//! Such a literal is only a cache of its atom's truth. It has no change or reason of its own: when a
//! bound moves, a *sweep* sets the literals that the bound has crossed.
//!
//! Clauses watch these literals rather than the bounds themselves, because a moving bound then visits
//! only the watches of the values that it crosses, and not those of all its values.

use super::holes::Shape;
use super::{Atom, IntVar, Lit, Mode, Position, ROOT, Read, Relation, Store};

/// Stands in an [`Entry`] for a literal that has not been made.
const NONE: Lit = Lit::TRUE;

/// Once one in this many values of a variable has an entry, all get one, and look-up needs no search.
const DENSE_FROM_ONE_IN: u64 = 4;

/// A table that spans more values than this is *wide*, and does not keep empty entries as readily.
const MAX_NARROW_TABLE: u64 = 4096;

/// What is known about one value of a variable.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) value: i64,
    /// The literal of `[x ≥ value]`.
    ge: Lit,
    /// The literal of `[x = value]`.
    eq: Lit,
    /// The last change that said `[x ≠ value]`. It may be left over from another branch.
    pub(super) removed_at: Position,
}

impl Entry {
    fn new(value: i64) -> Self {
        Self { value, ge: NONE, eq: NONE, removed_at: ROOT }
    }
}

/// For each variable, the entries of some of its values, in ascending order.
#[derive(Default)]
pub(super) struct ValueTable(Vec<Vec<Entry>>);

/// The index of the first entry at or above `value`. If every value has an entry, no search is needed.
#[inline]
fn index_of(entries: &[Entry], value: i64) -> usize {
    let Some(first) = entries.first().filter(|first| first.value < value) else { return 0 };
    let guess = value.abs_diff(first.value) as usize;
    match entries.get(guess) {
        Some(entry) if entry.value == value => guess,
        _ => entries.partition_point(|entry| entry.value < value),
    }
}

impl ValueTable {
    #[inline]
    fn of(&self, x: IntVar) -> &[Entry] {
        self.0.get(x.id()).map_or(&[], Vec::as_slice)
    }

    #[inline]
    pub(super) fn has_entries(&self, x: IntVar) -> bool {
        !self.of(x).is_empty()
    }

    #[inline]
    fn get(&self, x: IntVar, value: i64) -> Option<&Entry> {
        let entries = self.of(x);
        entries.get(index_of(entries, value)).filter(|entry| entry.value == value)
    }

    #[inline]
    pub(super) fn removed_at(&self, x: IntVar, value: i64) -> Position {
        self.get(x, value).map_or(ROOT, |entry| entry.removed_at)
    }

    pub(super) fn between(&self, x: IntVar, low: i64, high: i64) -> impl Iterator<Item = &Entry> {
        let entries = self.of(x);
        entries[index_of(entries, low)..].iter().take_while(move |entry| entry.value <= high)
    }

    /// At the root, takes the freed literals out of their entries, and drops the entries that are left empty. A
    /// narrow table that has every value keeps them all.
    pub(super) fn forget(&mut self, is_freed: impl Fn(Lit) -> bool) {
        for entries in &mut self.0 {
            for lit in entries.iter_mut().flat_map(|entry| [&mut entry.ge, &mut entry.eq]) {
                if is_freed(*lit) {
                    *lit = NONE;
                }
            }
            let span = entries.first().zip(entries.last()).map(|(low, high)| high.value.abs_diff(low.value));
            if span.is_some_and(|span| span >= MAX_NARROW_TABLE.min(entries.len() as u64)) {
                entries.retain(|entry| entry.ge != NONE || entry.eq != NONE);
            }
        }
    }
}

impl<M: Mode> Store<M> {
    /// The entry of `value`, which is made if there is none.
    #[inline]
    fn entry(&mut self, x: IntVar, value: i64) -> &mut Entry {
        let mut index = index_of(self.values.of(x), value);
        if self.values.of(x).get(index).is_none_or(|entry| entry.value != value) {
            index = self.insert_entry(x, value, index);
        }
        &mut self.values.0[x.id()][index]
    }

    #[cold]
    fn insert_entry(&mut self, x: IntVar, value: i64, index: usize) -> usize {
        if self.values.0.len() <= x.id() {
            self.values.0.resize_with(x.id() + 1, Vec::new);
        }
        let (min, max) = (self.domains.root_lower(x), self.domains.root_upper(x));
        let entries = &mut self.values.0[x.id()];
        if entries.is_empty() {
            entries.reserve_exact(1);
        }
        entries.insert(index, Entry::new(value));
        let (min, max) = (min.min(entries[0].value), max.max(entries[entries.len() - 1].value));
        // A wide table that grows at its end, as when values are listed, would leave each sweep all the empty
        // entries to cross.
        let is_wide_append = max.abs_diff(min) >= MAX_NARROW_TABLE && index + 1 == entries.len();
        if !is_wide_append && max.abs_diff(min) / DENSE_FROM_ONE_IN < entries.len() as u64 {
            let mut dense: Vec<_> = (min..=max).map(Entry::new).collect();
            for &entry in entries.iter() {
                dense[(entry.value - min) as usize] = entry;
            }
            *entries = dense;
        }
        index_of(entries, value)
    }

    /// The literal that is true exactly when `atom` is. At the root, atoms that are equivalent in the
    /// current domain share one literal. Above the root, the domain is no guide, as backtracking widens
    /// it.
    pub(crate) fn literal(&mut self, atom: Atom) -> Lit {
        let Atom { var, value, .. } = atom;
        let (min, max) = (self.domains.root_lower(var), self.domains.root_upper(var));
        let at_root = self.level() == 0;
        match atom.relation {
            Relation::Ne => !self.literal(!atom),
            Relation::Ge if value <= min => Lit::TRUE,
            _ if value < min || value > max => Lit::FALSE,
            Relation::Ge if self.domains.is_boolean(var) => Lit::from_var(var),
            Relation::Ge if var.is_negated() => !self.literal(!atom),
            Relation::Ge if at_root => {
                self.find_or_make_literal(Atom::ge(var, self.domains.skip_holes(var, value)))
            }
            Relation::Eq if at_root && !self.has(var, value) => Lit::FALSE,
            Relation::Eq if at_root || self.domains.is_boolean(var) => match value {
                _ if value == min => self.literal(Atom::le(var, value)),
                _ if value == max => self.literal(Atom::ge(var, value)),
                _ => self.find_or_make_literal(atom),
            },
            _ => self.find_or_make_literal(atom),
        }
    }

    /// The literal of `atom`, if one has been made.
    #[inline]
    pub(crate) fn known_literal(&self, atom: Atom) -> Option<Lit> {
        if self.domains.is_boolean(atom.var) {
            return (atom.relation == Relation::Ge).then(|| Lit::from_var(atom.var));
        }
        let is_negation = atom.relation == Relation::Ne || atom.var.is_negated();
        let Atom { var, relation, value } = if is_negation { !atom } else { atom };
        let entry = self.values.get(var, value)?;
        let lit = if relation == Relation::Ge { entry.ge } else { entry.eq };
        (lit != NONE).then_some(if is_negation { !lit } else { lit })
    }

    /// Finds or makes the literal of `[x ≥ v]` or `[x = v]`, for an unnegated integer `x`.
    fn find_or_make_literal(&mut self, atom: Atom) -> Lit {
        let Atom { var, relation, value } = atom;
        let slot: fn(&mut Entry) -> &mut Lit =
            if relation == Relation::Ge { |m| &mut m.ge } else { |m| &mut m.eq };
        let known = *slot(self.entry(var, value));
        if known != NONE {
            return known;
        }
        let lit = self.new_literal(Shape::Literal { var, relation, value });
        *slot(self.entry(var, value)) = lit;
        // If the atom is decided already, the literal takes its value as of the change that decided it.
        for (lit, atom) in [(lit, atom), (!lit, !atom)] {
            if self.entails(atom) {
                debug_assert!(M::LEARNING, "without a history, literals are made at the root");
                self.backdate(lit, self.present().locate(atom).0);
            }
        }
        lit
    }

    /// Sets the literals that the bound of `x` has crossed on its way from `old` to `new`.
    #[inline]
    pub(super) fn sweep(&mut self, x: IntVar, old: i64, new: i64, position: Position) {
        // `[x ≥ v]` is decided for `low < v ≤ high`, and `[x = v]` for all but the new bound.
        let (low, high) = if x.is_negated() { (-new, -old) } else { (old, new) };
        let bound = x.orient(new);
        let mut index = index_of(self.values.of(x), low);
        while let Some(&Entry { value, ge, eq, .. }) =
            self.values.of(x).get(index).filter(|entry| entry.value <= high)
        {
            if ge != NONE && value != low {
                self.set_literal(if x.is_negated() { !ge } else { ge }, position);
            }
            if eq != NONE && value != bound && !self.is_true(!eq) {
                self.set_literal(!eq, position);
            }
            index += 1;
        }
    }

    /// Sets the literal of `[x = value]` to `truth`, if there is one and it is free.
    #[inline]
    pub(super) fn sweep_value(&mut self, x: IntVar, value: i64, truth: bool, position: Position) {
        // A removal in the history is entered in the table, so that `Past` can find it by its value.
        let is_recorded_removal = M::LEARNING && position != ROOT && !truth;
        let eq = if is_recorded_removal {
            let entry = self.entry(x, value);
            entry.removed_at = position;
            entry.eq
        } else {
            self.values.get(x, value).map_or(NONE, |entry| entry.eq)
        };
        let lit = if truth { eq } else { !eq };
        if eq != NONE && !self.is_true(lit) {
            self.set_literal(lit, position);
        }
    }

    /// Sets the literals of `[x = v]` to false for all `v` in `low..=high`, without a history.
    pub(super) fn sweep_values(&mut self, x: IntVar, low: i64, high: i64) {
        let mut index = index_of(self.values.of(x), low);
        while let Some(&Entry { eq, .. }) = self.values.of(x).get(index).filter(|entry| entry.value <= high) {
            if eq != NONE && !self.is_true(!eq) {
                self.set_literal(!eq, ROOT);
            }
            index += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::kernel::{Atom, Learning, Store};

    #[test]
    fn only_a_narrow_table_gets_empty_entries_as_it_grows_at_its_end() {
        for (width, entries) in [(1000, 1001), (10_000, 5000)] {
            let mut s = Store::<Learning>::default();
            let x = s.new_int(0, width);
            for value in 1..=width / 2 {
                s.literal(Atom::ge(x, value));
            }
            assert_eq!(s.values.of(x).len(), entries);
        }
    }
}
