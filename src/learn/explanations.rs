//! The reasons that one analysis has asked for. A proof needs those very reasons, since a second explanation of the
//! same change may have other atoms.

use std::ops::Range;

use crate::kernel::{Atom, Position};

#[derive(Default)]
pub(crate) struct Explanations {
    atoms: Vec<Atom>,
    conflict: Option<Range<usize>>,
    /// Each change, what was needed of it, and its atoms.
    changes: Vec<(Position, Atom, Range<usize>)>,
    /// By position, its index in `changes`. It may be left over from an earlier analysis.
    indices: Vec<u32>,
}

impl Explanations {
    pub(super) fn clear(&mut self) {
        self.atoms.clear();
        self.changes.clear();
        self.conflict = None;
    }

    fn store(&mut self, atoms: &[Atom]) -> Range<usize> {
        self.atoms.extend_from_slice(atoms);
        self.atoms.len() - atoms.len()..self.atoms.len()
    }

    pub(super) fn note_conflict(&mut self, atoms: &[Atom]) {
        self.conflict = Some(self.store(atoms));
    }

    #[inline(never)]
    pub(super) fn note_change(&mut self, position: Position, needed: Atom, atoms: &[Atom]) {
        self.indices.resize(self.indices.len().max(position as usize + 1), 0);
        self.indices[position as usize] = self.changes.len() as u32;
        let range = self.store(atoms);
        self.changes.push((position, needed, range));
    }

    pub(crate) fn of_conflict(&self) -> Option<&[Atom]> {
        self.conflict.clone().map(|range| &self.atoms[range])
    }

    /// What was needed of a change, and the atoms that imply that. A clause is not asked for its atoms.
    #[inline]
    pub(crate) fn of_change(&self, position: Position) -> Option<(Atom, &[Atom])> {
        let (own, needed, range) = self.changes.get(*self.indices.get(position as usize)? as usize)?;
        (*own == position).then(|| (*needed, &self.atoms[range.clone()]))
    }
}
