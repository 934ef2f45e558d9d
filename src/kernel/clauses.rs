//! Clauses, propagated by two watched literals in both modes.
//!
//! The scheme is that of Moskewicz, Madigan, Zhao, Zhang and Malik, *Chaff: Engineering an Efficient
//! SAT Solver*, DAC 2001. The search for a new watch is circular, as in Gent, *Optimal Implementation
//! of Watched Literals and More General Techniques*, JAIR 48, 2013.

use super::{Conflict, Lit, Mode, Read, Reason, Store};

/// Where a clause starts in the arena. It is valid until the next [`Store::delete_clauses`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ClauseId(u32);

/// Stands in a watch for a binary clause, which is not in the arena: its other literal is the blocker.
const BINARY: ClauseId = ClauseId(u32::MAX);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClauseKind {
    /// Part of the model.
    Model,
    /// Excludes solutions that have been reported.
    Blocking,
    /// Follows from the model. `glue` is the number of decision levels among its literals, which is
    /// also known as the literal block distance.
    Learned { glue: u32 },
    /// Follows from the restrictions of a subproblem, and is deleted with them.
    Local,
}

// A clause is a header of four words and then its literals, of which the first two are watched.
// While a clause is the reason of a literal, that literal is its first.
const LEN: usize = 0;
const KIND: usize = 1;
const ACTIVITY: usize = 2;
/// The index at which the last search for a watch ended. [`Store::delete_clauses`] borrows this word.
const CURSOR: usize = 3;
const HEADER: usize = 4;

/// The index of the first literal that is not watched.
const FIRST_UNWATCHED: usize = 2;

// The word of the kind. A learned clause adds its glue to `LEARNED`, and `VIVIFIED` is a flag.
const MODEL: u32 = 0;
const BLOCKING: u32 = 1;
const LOCAL: u32 = 2;
const LEARNED: u32 = 3;
const VIVIFIED: u32 = 1 << 31;

/// The ticks that fetching a watch list costs, beside one for each watch.
const TICKS_PER_WATCH_LIST: u64 = 2;

#[derive(Clone, Copy)]
struct Watch {
    /// A literal of the clause: while it is true, the clause need not be fetched.
    blocker: Lit,
    clause: ClauseId,
}

#[derive(Default)]
pub(crate) struct Clauses {
    /// The clauses, one after another. Header words are stored as `Lit`s too, so that a clause's
    /// literals are a plain slice.
    arena: Vec<Lit>,
    /// For each literal, the clauses that watch its negation, and so need a visit when it becomes true.
    watches: Vec<Vec<Watch>>,
    /// Watches visited so far.
    pub(crate) visits: u64,
}

impl Clauses {
    fn header(&self, clause: ClauseId, field: usize) -> u32 {
        self.arena[clause.0 as usize + field].0
    }

    fn set_header(&mut self, clause: ClauseId, field: usize, word: u32) {
        self.arena[clause.0 as usize + field] = Lit(word);
    }

    #[inline]
    pub(crate) fn literals(&self, clause: ClauseId) -> &[Lit] {
        &self.arena[clause.0 as usize + HEADER..][..self.header(clause, LEN) as usize]
    }

    pub(crate) fn kind(&self, clause: ClauseId) -> ClauseKind {
        match self.header(clause, KIND) & !VIVIFIED {
            MODEL => ClauseKind::Model,
            BLOCKING => ClauseKind::Blocking,
            LOCAL => ClauseKind::Local,
            word => ClauseKind::Learned { glue: word - LEARNED },
        }
    }

    pub(crate) fn set_kind(&mut self, clause: ClauseId, kind: ClauseKind) {
        let word = match kind {
            ClauseKind::Model => MODEL,
            ClauseKind::Blocking => BLOCKING,
            ClauseKind::Local => LOCAL,
            ClauseKind::Learned { glue } => LEARNED + glue,
        };
        self.set_header(clause, KIND, word);
    }

    /// Whether vivification has already tried to shorten the clause.
    pub(crate) fn is_vivified(&self, clause: ClauseId) -> bool {
        self.header(clause, KIND) & VIVIFIED != 0
    }

    pub(crate) fn set_vivified(&mut self, clause: ClauseId) {
        self.set_header(clause, KIND, self.header(clause, KIND) | VIVIFIED);
    }

    pub(crate) fn activity(&self, clause: ClauseId) -> f32 {
        f32::from_bits(self.header(clause, ACTIVITY))
    }

    pub(crate) fn set_activity(&mut self, clause: ClauseId, activity: f32) {
        self.set_header(clause, ACTIVITY, activity.to_bits());
    }

    #[cfg(test)]
    pub(super) fn is_empty(&self) -> bool {
        self.watches.is_empty()
    }

    /// The clauses in the arena, oldest first. Binary clauses are among them only if they are
    /// deletable.
    pub(crate) fn ids(&self) -> impl Iterator<Item = ClauseId> {
        self.ids_from(ClauseId(0))
    }

    fn ids_from(&self, first: ClauseId) -> impl Iterator<Item = ClauseId> {
        let at = |start: usize| (start < self.arena.len()).then_some(ClauseId(start as u32));
        std::iter::successors(at(first.0 as usize), move |&clause| {
            at(clause.0 as usize + HEADER + self.literals(clause).len())
        })
    }

    /// The id that the next clause in the arena will get.
    pub(crate) fn next_id(&self) -> ClauseId {
        ClauseId(self.arena.len() as u32)
    }

    /// Deletes the clauses from `first` on, none of which is a reason. It visits only the watches beside theirs.
    pub(crate) fn truncate(&mut self, first: ClauseId) {
        let watched = |clause| &self.literals(clause)[..FIRST_UNWATCHED];
        let mut literals: Vec<_> = self.ids_from(first).flat_map(watched).copied().collect();
        literals.sort_unstable();
        literals.dedup();
        for lit in literals {
            self.watches[(!lit).index()].retain(|watch| watch.clause == BINARY || watch.clause.0 < first.0);
        }
        self.arena.truncate(first.0 as usize);
    }

    /// The literals that binary clauses make true when `lit` is.
    pub(crate) fn implied_by(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let watches = self.watches.get(lit.index()).into_iter().flatten();
        watches.filter(|watch| watch.clause == BINARY).map(|watch| watch.blocker)
    }

    /// Deletes the binary clauses that hold in the root's `domains`.
    pub(super) fn drop_satisfied_binaries(&mut self, domains: &impl Read) {
        for (index, watches) in (0..).zip(&mut self.watches) {
            let holds = |watch: &Watch| domains.is_true(!Lit(index)) || domains.is_true(watch.blocker);
            watches.retain(|watch| watch.clause != BINARY || !holds(watch));
        }
    }

    /// Stores a clause of two or more literals, and returns it as a reason for the first.
    pub(crate) fn attach(&mut self, literals: &[Lit], kind: ClauseKind) -> Reason {
        self.attach_as(literals, kind, literals.len() == 2)
    }

    /// As [`Self::attach`], but a binary clause goes into the arena too, so that it can be deleted.
    pub(crate) fn attach_deletable(&mut self, literals: &[Lit], kind: ClauseKind) -> Reason {
        self.attach_as(literals, kind, false)
    }

    #[inline]
    fn attach_as(&mut self, literals: &[Lit], kind: ClauseKind, only_in_watches: bool) -> Reason {
        let highest = literals.iter().map(|lit| lit.index() | 1).max().unwrap_or(0);
        if self.watches.len() <= highest {
            self.watches.resize_with(highest + 1, Vec::new);
        }
        let (first, second) = (literals[0], literals[1]);
        let (clause, reason) = if only_in_watches {
            (BINARY, Reason::Implied(!second))
        } else {
            let clause = ClauseId(u32::try_from(self.arena.len()).expect("clauses fit in 2^32 words"));
            let mut header = [Lit(0); HEADER];
            header[LEN] = Lit(literals.len() as u32);
            header[CURSOR] = Lit(FIRST_UNWATCHED as u32);
            self.arena.extend(header);
            self.arena.extend_from_slice(literals);
            self.set_kind(clause, kind);
            (clause, Reason::Clause(clause))
        };
        self.watches[(!first).index()].push(Watch { blocker: second, clause });
        self.watches[(!second).index()].push(Watch { blocker: first, clause });
        reason
    }
}

impl<M: Mode> Store<M> {
    /// Adds a clause of the model at the root. `literals` is used as scratch.
    pub(crate) fn add_clause(&mut self, literals: &mut Vec<Lit>) -> Result<(), Conflict> {
        self.add_clause_as(literals, ClauseKind::Model)
    }

    /// As [`Self::add_clause`], for a clause of any kind.
    pub(crate) fn add_clause_as(
        &mut self,
        literals: &mut Vec<Lit>,
        kind: ClauseKind,
    ) -> Result<(), Conflict> {
        debug_assert_eq!(self.level(), 0);
        literals.retain(|&lit| !self.is_true(!lit));
        literals.sort_unstable();
        literals.dedup();
        let is_satisfied = literals.iter().any(|&lit| self.is_true(lit));
        // Sorting has put each literal next to its negation.
        let is_tautology = literals.windows(2).any(|pair| pair[0] == !pair[1]);
        if is_satisfied || is_tautology {
            return Ok(());
        }
        match literals[..] {
            [] => Err(Conflict),
            [unit] => self.post_literal(unit, Reason::Unexplained),
            _ => {
                self.log_post("Clause", || literals.iter().any(|lit| lit.var().is_negated()));
                self.clauses.attach(literals, kind);
                Ok(())
            }
        }
    }

    /// Visits the clauses and guarded links of every literal that has become true.
    #[inline]
    pub(super) fn run_clauses(&mut self) -> Result<(), Conflict> {
        while let Some(&lit) = self.literal_trail.get(self.literals_seen) {
            self.literals_seen += 1;
            if let Some(watches) = self.clauses.watches.get_mut(lit.index()).filter(|w| !w.is_empty()) {
                let mut watches = std::mem::take(watches);
                self.ticks += watches.len() as u64 + TICKS_PER_WATCH_LIST;
                self.clauses.visits += watches.len() as u64;
                let result = self.visit_watches(lit, &mut watches);
                self.clauses.watches[lit.index()] = watches;
                result?;
            }
            self.run_guarded(lit)?;
        }
        Ok(())
    }

    /// Visits the clauses in which `!lit` is watched, now that it is false. Each one is satisfied,
    /// moves its watch to another literal, or implies its other watched literal. The watches that stay
    /// are moved to the front of the list.
    #[inline]
    fn visit_watches(&mut self, lit: Lit, watches: &mut Vec<Watch>) -> Result<(), Conflict> {
        let (mut next, mut kept) = (0, 0);
        // Most watches have a true blocker, and those before the first other one need not move.
        while watches.get(next).is_some_and(|watch| self.is_true(watch.blocker)) {
            (next, kept) = (next + 1, kept + 1);
        }
        let mut result = Ok(());
        while let Some(&watch) = watches.get(next) {
            next += 1;
            let Watch { blocker: mut other, clause } = watch;
            if self.is_true(other) {
                watches[kept] = watch;
                kept += 1;
                continue;
            }
            let mut reason = Reason::Implied(lit);
            if clause != BINARY {
                let truth = &self.domains.truth;
                let (header, rest) = self.clauses.arena[clause.0 as usize..].split_at_mut(HEADER);
                let literals = &mut rest[..header[LEN].index()];
                // One of the two watched literals is `!lit`, so this is the other, without a branch.
                other = Lit(literals[0].0 ^ literals[1].0 ^ (!lit).0);
                if !truth[other.index()] {
                    (literals[0], literals[1]) = (other, !lit);
                    let cursor = header[CURSOR].index();
                    let not_false = |&index: &usize| !truth[(!literals[index]).index()];
                    let replacement = (cursor..literals.len())
                        .find(not_false)
                        .or_else(|| (FIRST_UNWATCHED..cursor).find(not_false));
                    if let Some(index) = replacement {
                        header[CURSOR] = Lit(index as u32);
                        literals.swap(1, index);
                        self.clauses.watches[(!literals[1]).index()].push(Watch { blocker: other, clause });
                        continue;
                    }
                }
                reason = Reason::Clause(clause);
            }
            // Either `other` is true, or all the rest of the clause is false and it has to be.
            watches[kept] = Watch { blocker: other, clause };
            kept += 1;
            result = self.post_literal(other, reason);
            if result.is_err() {
                break;
            }
        }
        if next == watches.len() {
            watches.truncate(kept);
        } else {
            watches.drain(kept..next);
        }
        result
    }

    /// Deletes the given clauses, oldest first, except those that are reasons now, and compacts the rest.
    pub(crate) fn delete_clauses(&mut self, doomed: &[ClauseId]) {
        const DELETED: u32 = u32::MAX;
        let clauses = &mut self.clauses;
        for &clause in doomed {
            clauses.set_header(clause, CURSOR, DELETED);
        }
        // A clause that is the reason of a change has to stay, so its mark is taken off again.
        let mut reasons: Vec<&mut ClauseId> = Vec::new();
        for change in &mut self.history.changes {
            if let Reason::Clause(clause) = &mut change.reason {
                clauses.set_header(*clause, CURSOR, FIRST_UNWATCHED as u32);
                reasons.push(clause);
            }
        }

        // Each surviving clause is copied, and leaves its new place in the cursor of the old copy.
        let mut arena = Vec::with_capacity(clauses.arena.len());
        for clause in clauses.ids().collect::<Vec<_>>() {
            if clauses.header(clause, CURSOR) != DELETED {
                let place = arena.len() as u32;
                arena.extend_from_slice(
                    &clauses.arena[clause.0 as usize..][..HEADER + clauses.literals(clause).len()],
                );
                clauses.set_header(clause, CURSOR, place);
            }
        }
        let old = std::mem::replace(&mut clauses.arena, arena);
        // Points an id at the new copy, and says whether there is one.
        let relocate = |clause: &mut ClauseId| {
            clause.0 = old[clause.0 as usize + CURSOR].0;
            clause.0 != DELETED
        };
        for clause in reasons {
            relocate(clause);
        }
        for watches in &mut clauses.watches {
            watches.retain_mut(|watch| watch.clause == BINARY || relocate(&mut watch.clause));
        }
    }
}
