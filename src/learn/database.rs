//! Decides which learned clauses to keep: those that were used lately, and those with little *glue*, which
//! is the number of levels in a clause when it is learned (Audemard and Simon, 2009).

use std::rc::Rc;

use crate::kernel::{Atom, ClauseId, ClauseKind, Conflict, Learning, Lit, Read, Reason, Store};
use crate::parameters::Parameters;

/// All activities are scaled down once the increment passes this, so that none overflows.
const MAX_INCREMENT: f32 = 1e20;

pub(crate) struct Database {
    /// What a use adds to a clause's activity. It grows, so that old uses fade.
    increment: f32,
    /// The number of stored clauses that may be deleted, and of their literals.
    clauses: usize,
    literals: usize,
    /// The number of clauses that block listed solutions, since the last deletion.
    blocking: usize,
    /// The number of clauses at which some are deleted.
    limit: usize,
    /// Memory has run short, so the limit no longer rises in place of a deletion.
    is_short_of_memory: bool,
    /// Scratch space for the clause that is being stored.
    clause: Vec<Lit>,
    parameters: Rc<Parameters>,
}

impl Database {
    pub(crate) fn new(parameters: Rc<Parameters>) -> Self {
        Self {
            increment: 1.0,
            clauses: 0,
            literals: 0,
            blocking: 0,
            limit: parameters.clause_limit,
            is_short_of_memory: false,
            clause: Vec::new(),
            parameters,
        }
    }

    /// Stores the negation of `nogood` and propagates it. All its atoms are true but the first, and
    /// the second is the latest.
    pub(crate) fn assert(
        &mut self,
        store: &mut Store<Learning>,
        nogood: &[Atom],
        kind: ClauseKind,
    ) -> Result<(), Conflict> {
        if nogood.len() == 1 {
            return store.post(!nogood[0], Reason::Unexplained);
        }
        self.clause.clear();
        self.clause.extend(nogood.iter().map(|&atom| !store.literal(atom)));
        let reason = match kind {
            // There is one for each solution, so they must not pile up.
            ClauseKind::Blocking | ClauseKind::Local => store.clauses.attach_deletable(&self.clause, kind),
            _ => store.clauses.attach(&self.clause, kind),
        };
        if let Reason::Clause(clause) = reason {
            store.clauses.set_activity(clause, self.increment);
            self.count(nogood.len(), kind);
        }
        store.post_literal(self.clause[0], reason)
    }

    /// Counts a clause that was stored.
    pub(crate) fn count(&mut self, len: usize, kind: ClauseKind) {
        match kind {
            ClauseKind::Learned { .. } => {
                (self.clauses, self.literals) = (self.clauses + 1, self.literals + len)
            }
            ClauseKind::Blocking => self.blocking += 1,
            ClauseKind::Model | ClauseKind::Local => {}
        }
    }

    /// Rewards the clauses that took part in a conflict.
    pub(crate) fn reward(&mut self, store: &mut Store<Learning>, used: &[ClauseId]) {
        let clauses = &mut store.clauses;
        for &clause in used {
            clauses.set_activity(clause, clauses.activity(clause) + self.increment);
        }
        self.increment *= 1.0 / self.parameters.clause_decay;
        if self.increment > MAX_INCREMENT {
            for clause in clauses.ids().collect::<Vec<_>>() {
                clauses.set_activity(clause, clauses.activity(clause) / self.increment);
            }
            self.increment = 1.0;
        }
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.clauses + self.blocking >= self.limit
            || self.literals >= self.parameters.literals_per_clause * self.limit
    }

    /// Deletes clauses or, if they are a cache that is worth keeping, raises the limit. No conflict may
    /// be pending.
    pub(crate) fn make_room(&mut self, store: &mut Store<Learning>, is_cache: bool) {
        let parameters = &self.parameters;
        let is_mostly_blocking = 2 * self.blocking > self.limit;
        let cache_may_grow = !self.is_short_of_memory
            && self.limit < parameters.max_cached_clauses
            && self.literals < parameters.max_cached_literals;
        if is_mostly_blocking {
            // Listed solutions have filled the store, which is no reason for it to grow.
            self.delete(store, 0.0);
        } else if is_cache && cache_may_grow {
            self.limit += (self.limit as f64 * parameters.cache_growth) as usize;
        } else {
            self.limit = parameters
                .max_clause_limit
                .min(self.limit + self.limit.isqrt() * parameters.clause_limit_growth);
            self.delete(store, parameters.deleted_share);
        }
    }

    /// Deletes most clauses and halves the limit. No conflict may be pending.
    pub(crate) fn shed_memory(&mut self, store: &mut Store<Learning>) {
        // A limit of zero would never grow again.
        self.limit = (self.limit / 2).max(1);
        self.is_short_of_memory = true;
        self.delete(store, self.parameters.shed_share);
    }

    /// Deletes this share of the learned clauses, and all clauses that have become useless.
    fn delete(&mut self, store: &mut Store<Learning>, share: f64) {
        let (clauses, root) = (&store.clauses, store.present().root());
        let (mut doomed, mut learned, mut blocking) = (Vec::new(), Vec::new(), Vec::<ClauseId>::new());
        for clause in clauses.ids() {
            let literals = clauses.literals(clause);
            let holds_at_root = literals.iter().any(|&lit| store.is_true(lit) && root.is_true(lit));
            match clauses.kind(clause) {
                _ if holds_at_root => doomed.push(clause),
                ClauseKind::Model | ClauseKind::Local => {}
                ClauseKind::Learned { glue } => learned.push((glue, clause)),
                ClauseKind::Blocking => {
                    // When a subtree is finished, its clause subsumes those of the solutions in it.
                    let subsumed = |older: &mut ClauseId| {
                        literals.iter().all(|lit| clauses.literals(*older).contains(lit))
                    };
                    while let Some(older) = blocking.pop_if(subsumed) {
                        doomed.push(older);
                    }
                    blocking.push(clause);
                }
            }
        }
        let is_low = |glue| glue <= self.parameters.protected_glue;
        let protects_low_glue = 2 * learned.iter().filter(|&&(glue, _)| is_low(glue)).count() < learned.len();
        // The bits of floats that are not negative are ordered as the floats are.
        learned.sort_by_key(|&(glue, clause)| {
            (protects_low_glue && is_low(glue), clauses.activity(clause).to_bits())
        });
        let (dropped, kept) = learned.split_at((learned.len() as f64 * share) as usize);
        doomed.extend(dropped.iter().map(|&(_, clause)| clause));
        self.clauses = kept.len();
        self.literals = kept.iter().map(|&(_, clause)| clauses.literals(clause).len()).sum();
        self.blocking = 0;
        store.delete_clauses(&doomed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clauses_of_finished_subtrees_leave_nothing_behind() {
        let (mut store, mut database) = (Store::<Learning>::default(), Database::new(Rc::default()));
        let (outer, limit) = (store.new_bool(), database.limit);
        let inner: Vec<_> = (0..limit).map(|_| store.new_bool()).collect();
        store.decide(outer.atom());
        for lit in inner {
            assert!(database.assert(&mut store, &[lit.atom(), outer.atom()], ClauseKind::Blocking).is_ok());
        }
        store.backtrack(0);
        assert!(store.post(!outer.atom(), Reason::Unexplained).is_ok() && database.is_full());
        database.make_room(&mut store, true);
        assert_eq!(store.clauses.ids().count() + store.clauses.implied_by(outer).count(), 0);
        assert_eq!(database.limit, limit);
    }
}
