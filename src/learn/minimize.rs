//! Recursive minimisation: drops the atoms of a nogood that the others imply.
//!
//! See Sörensson and Biere, *Minimizing Learned Clauses*, SAT 2009.

use super::analysis::{Analysis, State, in_terms_of_change};
use crate::kernel::{Atom, Engine, IntVar, Learning, Position, Reason, Relation, Store};

/// The longest chain of reasons that is followed from an atom of the nogood.
const MAX_DEPTH: u32 = 24;
/// Lazy reasons can be long and are computed anew each time, so they are followed less far.
const MAX_LAZY_DEPTH: u32 = 1;

impl Analysis {
    /// Removes the earlier atoms that follow from others by their reasons.
    pub(super) fn minimize(&mut self, engine: &mut Engine<Learning>) {
        let mut earlier = std::mem::take(&mut self.earlier);
        let (mut levels, mut shared_levels) = (0, 0);
        for bit in earlier.iter().map(|&position| level_bit(&engine.store, position)) {
            (levels, shared_levels) = (levels | bit, shared_levels | levels & bit);
        }
        // A change rests on another of its level, so an atom that is alone on its level does not follow from the rest.
        earlier.retain(|&position| {
            let is_alone = shared_levels & level_bit(&engine.store, position) == 0;
            is_alone || !self.is_implied(engine, position, self.needs[position as usize], levels, 0)
        });
        self.earlier = earlier;
    }

    /// Whether `need`, which the change at `position` made true, follows from earlier atoms of the
    /// nogood. `levels` has the [`level_bit`]s of the nogood: a change on any other level rests on a
    /// decision that the nogood lacks.
    fn is_implied(
        &mut self,
        engine: &mut Engine<Learning>,
        position: Position,
        need: Atom,
        levels: u64,
        depth: u32,
    ) -> bool {
        let change = engine.store.change(position);
        match change.reason {
            Reason::Decision | Reason::Unexplained => false,
            Reason::Lazy { .. } | Reason::Shared { .. } if depth >= MAX_LAZY_DEPTH => false,
            _ if depth >= MAX_DEPTH => false,
            // Most attempts fail at one of the first literals, so a clause is not written out.
            Reason::Clause(clause) => (1..engine.store.clauses.literals(clause).len()).all(|index| {
                let lit = !engine.store.clauses.literals(clause)[index];
                self.follows(engine, engine.store.present().locate_literal(lit), levels, depth)
            }),
            _ => {
                let start = self.pending.len();
                self.explain(engine, position, need);
                let implied = (start..self.pending.len()).all(|index| {
                    self.follows(engine, engine.store.present().locate(self.pending[index]), levels, depth)
                });
                self.pending.truncate(start);
                implied
            }
        }
    }

    /// Whether an atom of a reason, with its position, is in the nogood or follows from it.
    #[inline(always)]
    fn follows(
        &mut self,
        engine: &mut Engine<Learning>,
        (position, atom): (Position, Atom),
        levels: u64,
        depth: u32,
    ) -> bool {
        self.steps += 1;
        if position < self.first_open {
            return true;
        }
        match self.states[position as usize] {
            State::Needed => implies(self.needs[position as usize], atom, engine.store.change(position).atom),
            State::Redundant => true,
            State::Irredundant => false,
            State::Unseen => {
                // The answer is kept for any later need, so it is found for the change's own atom.
                let whole = engine.store.change(position).atom;
                let is_on_a_level_of_nogood = levels & level_bit(&engine.store, position) != 0;
                let implied =
                    is_on_a_level_of_nogood && self.is_implied(engine, position, whole, levels, depth + 1);
                self.states[position as usize] = if implied { State::Redundant } else { State::Irredundant };
                self.touched.push(position);
                implied
            }
        }
    }

    /// Removes the atoms that a later bound of the same variable implies.
    pub(super) fn drop_weaker_bounds(&mut self, store: &Store<Learning>) {
        self.strongest.resize(2 * store.var_count(), i64::MIN);
        let bounds = self.earlier.iter().map(|&position| self.needs[position as usize]);
        for bound in bounds.filter(|need| need.relation == Relation::Ge) {
            let strongest = &mut self.strongest[bound.var.side()];
            *strongest = bound.value.max(*strongest);
        }
        // The last position is the implication point, which must stay.
        let last = self.earlier.last().copied();
        self.earlier.retain(|&position| {
            let Atom { var, relation, value } = self.needs[position as usize];
            let strongest = |side: IntVar| self.strongest[side.side()];
            let is_implied = match relation {
                Relation::Ge => strongest(var) != value,
                Relation::Ne => strongest(var) > value || strongest(-var) > -value,
                Relation::Eq => false,
            };
            Some(position) == last || !is_implied
        });
        for &position in &self.earlier {
            self.strongest[self.needs[position as usize].var.side()] = i64::MIN;
        }
    }
}

/// The level of a change as one bit of a word. Levels that are 64 apart share a bit, which only costs a
/// needless search.
fn level_bit(store: &Store<Learning>, position: Position) -> u64 {
    1 << (store.change(position).level % 64)
}

/// Whether `need` implies `atom`, where `change` is the first to make each of them true.
#[inline]
fn implies(need: Atom, atom: Atom, change: Atom) -> bool {
    let is_stronger_bound =
        || need.relation == Relation::Ge && need.value >= in_terms_of_change(atom, change).value;
    need == atom || is_stronger_bound()
}
