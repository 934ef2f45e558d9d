//! First-UIP conflict analysis, on the history of domain changes.
//!
//! A conflict is a set of true atoms that cannot all hold: a *nogood*. Analysis replaces the latest of
//! them by its reason, again and again, until only one is left from the conflict's level. That one is
//! the first unique implication point, and the negation of the nogood is the learned clause.
//!
//! Each change that takes part remembers the weakest atom that the conflict needs of it. That is the
//! atom that its reason is asked for, and the one that enters the learned clause.
//!
//! See Marques-Silva and Sakallah, *GRASP: A Search Algorithm for Propositional Satisfiability*, IEEE
//! Transactions on Computers 48, 1999; and Ohrimenko, Stuckey and Codish, *Propagation via Lazy Clause
//! Generation*, Constraints 14, 2009.

use super::Explanations;
use crate::kernel::{Atom, ClauseId, Engine, Learning, Position, Reason, Relation, Store};

/// What the current analysis knows of a change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Unseen,
    /// In the nogood, or waiting to be resolved.
    Needed,
    /// Minimisation has found that it follows from the nogood.
    Redundant,
    /// Minimisation has failed to show that.
    Irredundant,
}

/// The working memory of conflict analysis, and the result of the last one.
#[derive(Default)]
pub(crate) struct Analysis {
    /// For each position in the history, its state.
    pub(super) states: Vec<State>,
    /// For each position whose state is `Needed`, the weakest atom that the nogood needs of that
    /// change.
    pub(super) needs: Vec<Atom>,
    /// Every position whose state is not `Unseen`.
    pub(super) touched: Vec<Position>,
    /// The changes before this one need no reason: they hold at the root, or throughout a subproblem.
    pub(super) first_open: Position,
    /// The needed changes from this one on are to be resolved, and the earlier ones go into the nogood.
    first_resolved: Position,
    /// The needed positions below the conflict's level.
    pub(super) earlier: Vec<Position>,
    /// The number of unresolved positions on the conflict's level.
    unresolved: usize,
    /// The last reason to be expanded among those whose atoms do not depend on the needed atom.
    /// Consecutive changes often share such a reason, and its atoms are then marked already.
    last_shared: Option<Reason>,
    /// The atoms of reasons that have been expanded but not marked yet.
    pub(super) pending: Vec<Atom>,
    /// For each side, the strongest bound in the nogood. All are `i64::MIN` between uses.
    pub(super) strongest: Vec<i64>,

    /// True atoms that cannot all hold. The first is the only one of the conflict's level, and the
    /// second is the latest of the rest.
    pub(crate) nogood: Vec<Atom>,
    /// The level of the second atom: the lowest on which the learned clause propagates.
    pub(crate) backjump_level: usize,
    /// The number of decision levels in the nogood, also known as its literal block distance.
    pub(crate) glue: u32,
    /// The atoms that were resolved away.
    pub(crate) resolved: Vec<Atom>,
    /// The clauses that served as reasons.
    pub(crate) clauses: Vec<ClauseId>,
    /// The reasons that were asked for, if a proof needs them.
    pub(crate) explanations: Option<Box<Explanations>>,
    /// Atoms visited so far, as a measure of work.
    pub(crate) steps: u64,
}

/// Restates `need` as an atom that the reason of `change` can explain. If `need` is `[x ≠ v]` and the
/// change moved a bound past `v`, that is the weakest bound that passes `v`.
#[inline]
pub(super) fn in_terms_of_change(need: Atom, change: Atom) -> Atom {
    if need.relation == Relation::Ne && change.relation == Relation::Ge {
        Atom::ge(change.var, change.var.orient(need.value) + 1)
    } else {
        need
    }
}

impl Analysis {
    /// Derives a nogood from the engine's conflict, which takes the levels up to `floor` for granted. Returns false
    /// if those are inconsistent.
    pub(crate) fn analyze(&mut self, engine: &mut Engine<Learning>, floor: usize) -> bool {
        if engine.store.level() <= floor {
            return false;
        }
        self.begin(&engine.store, floor);
        self.explain_conflict(engine);
        if let Reason::Clause(clause) = engine.conflict_reason() {
            self.clauses.push(clause);
        }
        // A propagator may find a conflict some levels after it arose, so the conflict's level is that
        // of its latest atom, which need not be the current one.
        let latest = self.pending.iter().map(|&atom| engine.store.present().locate(atom).0).max();
        let Some(mut position) = latest.filter(|&latest| latest >= self.first_open) else { return false };
        self.first_resolved =
            engine.store.first_change_above(engine.store.change(position).level as usize - 1);
        loop {
            self.mark_pending(&engine.store);
            while self.states[position as usize] != State::Needed {
                position -= 1;
            }
            if self.unresolved == 1 {
                // The change at `position` is the first unique implication point.
                break;
            }
            self.resolve(engine, position);
        }
        self.minimize(engine);
        self.build_nogood(&engine.store, position);
        true
    }

    /// The levels of the decisions that the true `atom` follows from, the latest first.
    pub(crate) fn levels_behind(&mut self, engine: &mut Engine<Learning>, atom: Atom) -> Vec<usize> {
        self.begin(&engine.store, 0);
        self.pending.push(atom);
        self.resolve_to_decisions(engine)
    }

    /// As [`Self::levels_behind`], for the engine's conflict.
    pub(crate) fn levels_behind_conflict(&mut self, engine: &mut Engine<Learning>) -> Vec<usize> {
        self.begin(&engine.store, 0);
        self.explain_conflict(engine);
        self.resolve_to_decisions(engine)
    }

    /// Resolves the pending atoms on every level, until only decisions are left, and returns their
    /// levels.
    fn resolve_to_decisions(&mut self, engine: &mut Engine<Learning>) -> Vec<usize> {
        let mut levels = Vec::new();
        self.mark_pending(&engine.store);
        for position in (1..engine.store.next_position()).rev() {
            if self.states[position as usize] == State::Needed {
                let change = engine.store.change(position);
                if change.reason.is_explained() {
                    self.resolve(engine, position);
                } else {
                    levels.push(change.level as usize);
                }
                self.mark_pending(&engine.store);
            }
        }
        levels
    }

    /// Forgets the last analysis.
    fn begin(&mut self, store: &Store<Learning>, floor: usize) {
        self.first_open = store.first_change_above(floor);
        self.first_resolved = self.first_open;
        for position in self.touched.drain(..) {
            self.states[position as usize] = State::Unseen;
        }
        let len = self.states.len().max(store.next_position() as usize);
        self.states.resize(len, State::Unseen);
        self.needs.resize(len, Atom::TRUE);
        self.unresolved = 0;
        self.last_shared = None;
        self.earlier.clear();
        self.pending.clear();
        self.resolved.clear();
        self.clauses.clear();
        if let Some(explanations) = &mut self.explanations {
            explanations.clear();
        }
    }

    /// Makes the atoms of the conflict pending. None is yet.
    fn explain_conflict(&mut self, engine: &mut Engine<Learning>) {
        engine.explain_conflict(&mut self.pending);
        if let Some(explanations) = &mut self.explanations {
            explanations.note_conflict(&self.pending);
        }
    }

    /// Adds to the pending atoms those that imply what is needed of the change at `position`.
    #[inline(always)]
    pub(super) fn explain(&mut self, engine: &mut Engine<Learning>, position: Position, need: Atom) {
        let (start, need) =
            (self.pending.len(), in_terms_of_change(need, engine.store.change(position).atom));
        engine.explain(position, need, &mut self.pending);
        if let Some(explanations) = &mut self.explanations {
            explanations.note_change(position, need, &self.pending[start..]);
        }
    }

    /// Replaces the change at `position` by its reason.
    #[inline]
    fn resolve(&mut self, engine: &mut Engine<Learning>, position: Position) {
        let (need, change) = (self.needs[position as usize], engine.store.change(position));
        self.states[position as usize] = State::Unseen;
        self.unresolved -= 1;
        self.resolved.push(need);
        if let Reason::Clause(clause) = change.reason {
            self.clauses.push(clause);
            return self.mark_clause(&engine.store, clause);
        }
        let may_be_shared = matches!(change.reason, Reason::Atoms { .. } | Reason::Shared { .. });
        let is_marked_already =
            may_be_shared && self.last_shared.replace(change.reason) == Some(change.reason);
        if !is_marked_already {
            self.explain(engine, position, need);
        }
    }

    /// Marks the change behind each pending atom.
    #[inline]
    fn mark_pending(&mut self, store: &Store<Learning>) {
        self.steps += self.pending.len() as u64;
        while let Some(atom) = self.pending.pop() {
            self.mark(store, store.present().locate(atom));
        }
    }

    /// Marks the changes behind the false literals of a reason. This spares the most common reason its way through atoms.
    #[inline]
    fn mark_clause(&mut self, store: &Store<Learning>, clause: ClauseId) {
        let literals = &store.clauses.literals(clause)[1..];
        self.steps += literals.len() as u64;
        literals.iter().for_each(|&lit| self.mark(store, store.present().locate_literal(!lit)));
    }

    /// Marks the change at `position` as needed for `atom`.
    #[inline(always)]
    fn mark(&mut self, store: &Store<Learning>, (position, atom): (Position, Atom)) {
        let index = position as usize;
        if position < self.first_open {
            return;
        }
        if self.states[index] == State::Unseen {
            self.states[index] = State::Needed;
            self.needs[index] = atom;
            self.touched.push(position);
            if position >= self.first_resolved {
                self.unresolved += 1;
            } else {
                self.earlier.push(position);
            }
        } else if self.needs[index] != atom {
            // Two different atoms rest on one change of a bound, and the stronger implies both.
            let [old, new] =
                [self.needs[index], atom].map(|need| in_terms_of_change(need, store.change(position).atom));
            self.needs[index] = if old.value > new.value { old } else { new };
        }
    }

    /// Writes the result: the needed atoms, latest first, with their backjump level and glue.
    fn build_nogood(&mut self, store: &Store<Learning>, unique_implication_point: Position) {
        self.earlier.push(unique_implication_point);
        self.drop_weaker_bounds(store);
        self.earlier.sort_unstable_by(|a, b| b.cmp(a));
        let level = |position: &Position| store.change(*position).level;
        self.backjump_level = self.earlier.get(1).map_or(0, level) as usize;
        self.glue = self.earlier.chunk_by(|a, b| level(a) == level(b)).count() as u32;
        self.nogood.clear();
        self.nogood.extend(self.earlier.iter().map(|&position| self.needs[position as usize]));
    }
}
