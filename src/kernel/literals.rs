//! Literals that stand for atoms about integers, made on demand.
//!
//! Such a literal is only a cache of its atom's truth, so that clauses test one byte. It has no
//! change or reason of its own: when a bound moves, the literals that it crosses are swept.

use super::holes::Shape;
use super::{Atom, IntVar, Lit, Mode, Position, Read, Relation, Store};

/// Stands in a [`Mark`] for a literal that has not been made.
const NONE: Lit = Lit::TRUE;

/// What is known about one value of a variable.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) value: i64,
    ge: Lit,
    eq: Lit,
    /// The change that last removed this value singly.
    pub(super) removed_at: Position,
}

impl Mark {
    fn new(value: i64) -> Self {
        Self { value, ge: NONE, eq: NONE, removed_at: 0 }
    }
}

/// By variable, its marks in ascending order of value.
#[derive(Default)]
pub(super) struct Marks(Vec<Vec<Mark>>);

/// The index of the first mark at or above `value`: direct if the marks are dense.
#[inline]
fn index_of(marks: &[Mark], value: i64) -> usize {
    let Some(first) = marks.first().filter(|first| first.value < value) else { return 0 };
    let guess = value.abs_diff(first.value) as usize;
    match marks.get(guess) {
        Some(mark) if mark.value == value => guess,
        _ => marks.partition_point(|mark| mark.value < value),
    }
}

impl Marks {
    #[inline]
    fn of(&self, x: IntVar) -> &[Mark] {
        self.0.get(x.id()).map_or(&[], Vec::as_slice)
    }

    #[inline]
    pub(super) fn any(&self, x: IntVar) -> bool {
        !self.of(x).is_empty()
    }

    #[inline]
    fn get(&self, x: IntVar, value: i64) -> Option<&Mark> {
        let marks = self.of(x);
        marks.get(index_of(marks, value)).filter(|mark| mark.value == value)
    }

    #[inline]
    pub(super) fn removed_at(&self, x: IntVar, value: i64) -> Position {
        self.get(x, value).map_or(0, |mark| mark.removed_at)
    }

    pub(super) fn between(&self, x: IntVar, low: i64, high: i64) -> impl Iterator<Item = &Mark> {
        let marks = self.of(x);
        marks[index_of(marks, low)..].iter().take_while(move |mark| mark.value <= high)
    }
}

impl<M: Mode> Store<M> {
    #[inline]
    fn mark(&mut self, x: IntVar, value: i64) -> &mut Mark {
        let mut index = index_of(self.marks.of(x), value);
        if self.marks.of(x).get(index).is_none_or(|mark| mark.value != value) {
            index = self.insert_mark(x, value, index);
        }
        &mut self.marks.0[x.id()][index]
    }

    #[cold]
    fn insert_mark(&mut self, x: IntVar, value: i64, index: usize) -> usize {
        if self.marks.0.len() <= x.id() {
            self.marks.0.resize_with(x.id() + 1, Vec::new);
        }
        let (min, max) = (self.domains.root_lower(x), -self.domains.root_lower(-x));
        let marks = &mut self.marks.0[x.id()];
        if marks.is_empty() {
            marks.reserve_exact(1);
        }
        marks.insert(index, Mark::new(value));
        let (min, max) = (min.min(marks[0].value), max.max(marks[marks.len() - 1].value));
        // Once a quarter of the values have a mark, all get one, and look-up needs no search.
        if max.abs_diff(min) / 4 < marks.len() as u64 {
            let mut dense: Vec<_> = (min..=max).map(Mark::new).collect();
            marks.iter().for_each(|mark| dense[(mark.value - min) as usize] = *mark);
            *marks = dense;
        }
        index_of(marks, value)
    }

    /// The literal that is true exactly when `atom` is.
    pub(crate) fn literal(&mut self, atom: Atom) -> Lit {
        let Atom { var, value, .. } = atom;
        let (min, max) = (self.domains.root_lower(var), -self.domains.root_lower(-var));
        let at_root = self.level() == 0;
        match atom.relation {
            Relation::Ne => !self.literal(!atom),
            Relation::Ge if value <= min => Lit::TRUE,
            _ if value < min || value > max => Lit::FALSE,
            Relation::Ge if self.domains.is_boolean(var) => Lit::from_var(var),
            Relation::Ge if var.is_negated() => !self.literal(!atom),
            Relation::Ge if at_root => self.named(Atom::ge(var, self.domains.skip_holes(var, value))),
            Relation::Eq if at_root && !self.has(var, value) => Lit::FALSE,
            Relation::Eq if at_root || self.domains.is_boolean(var) => match value {
                _ if value == min => self.literal(Atom::le(var, value)),
                _ if value == max => self.literal(Atom::ge(var, value)),
                _ => self.named(atom),
            },
            _ => self.named(atom),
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
        let mark = self.marks.get(var, value)?;
        let lit = if relation == Relation::Ge { mark.ge } else { mark.eq };
        (lit != NONE).then_some(if is_negation { !lit } else { lit })
    }

    /// Finds or makes the literal of `[x ≥ v]` or `[x = v]`, for an unnegated integer `x`.
    fn named(&mut self, atom: Atom) -> Lit {
        let Atom { var, relation, value } = atom;
        let slot: fn(&mut Mark) -> &mut Lit =
            if relation == Relation::Ge { |m| &mut m.ge } else { |m| &mut m.eq };
        let known = *slot(self.mark(var, value));
        if known != NONE {
            return known;
        }
        let lit = Lit::from_var(self.push_var(0, 1, Shape::Literal { var, relation, value }));
        *slot(self.mark(var, value)) = lit;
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
        let mut index = index_of(self.marks.of(x), low);
        while let Some(&Mark { value, ge, eq, .. }) =
            self.marks.of(x).get(index).filter(|mark| mark.value <= high)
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
        let eq = if M::LEARNING && position != 0 && !truth {
            let mark = self.mark(x, value);
            mark.removed_at = position;
            mark.eq
        } else {
            self.marks.get(x, value).map_or(NONE, |mark| mark.eq)
        };
        let lit = if truth { eq } else { !eq };
        if eq != NONE && !self.is_true(lit) {
            self.set_literal(lit, position);
        }
    }

    /// Sets the literals of `[x = v]` to false for all `v` in `low..=high`, without a history.
    pub(super) fn sweep_values(&mut self, x: IntVar, low: i64, high: i64) {
        let mut index = index_of(self.marks.of(x), low);
        while let Some(&Mark { eq, .. }) = self.marks.of(x).get(index).filter(|mark| mark.value <= high) {
            if eq != NONE && !self.is_true(!eq) {
                self.set_literal(!eq, 0);
            }
            index += 1;
        }
    }
}
