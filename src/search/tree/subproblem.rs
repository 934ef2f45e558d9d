//! Search in a *subproblem*: the problem under restrictions, each on a level of its own above the root.
//!
//! Unlike assumptions, restrictions are taken for granted. Conflict analysis never looks behind them, so its cost and
//! its clauses are those of the subproblem. The clauses hold only there, and go when it is left.
//!
//! A subproblem starts from the root without assumptions, and its search proves nothing about the problem.

use super::{Recover, Tree};
use crate::kernel::{Atom, ClauseId, Halt, IntVar, Lit, Reason};
use crate::search::Snapshot;

/// The work that an atom or a precedence is charged, beside its propagation.
const ATOM_WORK: u64 = 20;
const PRECEDENCE_WORK: u64 = 200;

/// `first + offset ≤ second`, for two different variables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    pub(crate) first: IntVar,
    pub(crate) offset: i32,
    pub(crate) second: IntVar,
}

#[derive(Default)]
pub(super) struct Restrictions {
    levels: usize,
    /// Each with its level.
    precedences: Vec<(usize, Precedence)>,
    /// The first clause that was learned under restrictions. It is set while there are any.
    first_clause: Option<ClauseId>,
}

impl Restrictions {
    #[inline]
    pub(super) fn levels(&self) -> usize {
        self.levels
    }
}

impl<M: Recover> Tree<M> {
    /// Takes back all decisions, and makes the atoms and the precedences one more restriction. Returns false, and does
    /// without it, if propagation refutes it or converges too slowly.
    pub(crate) fn restrict(&mut self, atoms: &[Atom], precedences: &[Precedence]) -> bool {
        let level = self.restrictions.levels;
        self.return_to_restriction(level);
        self.charge(ATOM_WORK * atoms.len() as u64 + PRECEDENCE_WORK * precedences.len() as u64);
        if let Err(halt) = self.engine.propagate_or_pause() {
            self.has_conflict = halt == Halt::Conflict;
            self.is_exhausted |= self.has_conflict && level == 0;
            return false;
        }
        let (store, restrictions) = (&mut self.engine.store, &mut self.restrictions);
        restrictions.first_clause.get_or_insert(store.clauses.next_id());
        store.push_level();
        let posted =
            atoms.iter().try_for_each(|&atom| store.post(atom, Reason::Unexplained)).and_then(|()| {
                precedences.iter().try_for_each(|&precedence| {
                    restrictions.precedences.push((level + 1, precedence));
                    store.add_difference(Lit::TRUE, precedence.first, precedence.offset, precedence.second)
                })
            });
        if !precedences.is_empty() {
            store.sort_links();
        }
        if posted.is_err() || self.engine.propagate_or_pause().is_err() {
            self.return_to_restriction(level);
            return false;
        }
        self.restrictions.levels += 1;
        self.path.assume([Atom::TRUE]);
        true
    }

    /// Keeps only the first so many restrictions, under which no search has run, and forgets all that was learned.
    pub(crate) fn lift_restrictions(&mut self, kept: usize) {
        self.return_to_restriction(kept);
        if let Some(first) = self.restrictions.first_clause.take() {
            self.engine.store.clauses.truncate(first);
        }
    }

    fn return_to_restriction(&mut self, level: usize) {
        self.backtrack(level);
        self.path.cut_at(level);
        (self.has_conflict, self.restrictions.levels) = (false, level);
        while let Some((_, link)) = self.restrictions.precedences.pop_if(|(added_at, _)| *added_at > level) {
            self.engine.store.remove_difference(link.first, link.offset, link.second);
        }
    }

    /// Takes the values that [`Guide::BestSolution`](super::Guide::BestSolution) tries first from `solution`.
    pub(crate) fn follow(&mut self, solution: Snapshot) {
        self.goal.follow(solution);
    }
}
