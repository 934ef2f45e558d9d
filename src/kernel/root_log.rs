//! What happens at the root, in order, for a proof to follow. Changes there have no place in the history.

use smallvec::SmallVec;

use super::{Atom, ClauseId, Engine, IntVar, Lit, Mode, Reason, Relation, Store};

pub(crate) enum RootFact {
    /// The atom follows from a constraint and the earlier facts. A link also says which variable it comes from.
    /// A failure is a change to [`Atom::FALSE`].
    Change { atom: Atom, from: IntVar },
    /// Likewise that `x` has no value from `first` to `last`.
    Gap { x: IntVar, first: i64, last: i64 },
    /// All literals of this clause but the first are false.
    Clause(SmallVec<[Lit; 4]>),
}

#[derive(Default)]
pub(super) struct RootLog {
    /// Each with the propagator that was running.
    facts: Vec<(RootFact, Option<u32>)>,
}

impl<M: Mode> Store<M> {
    /// From now on the root is logged, and every change above it keeps its own reason.
    pub(crate) fn start_root_log(&mut self) {
        self.root_log = Some(Box::default());
    }

    /// The facts since the last call.
    #[inline]
    pub(crate) fn take_root_log(&mut self) -> Vec<(RootFact, Option<u32>)> {
        self.root_log.as_mut().map(|log| std::mem::take(&mut log.facts)).unwrap_or_default()
    }

    /// Whether a change that has no reason is to be logged.
    #[inline(always)]
    pub(super) fn logs_root(&self) -> bool {
        M::LEARNING && self.root_log.is_some()
    }

    fn log_fact(&mut self, fact: RootFact) {
        if let Some(log) = &mut self.root_log {
            log.facts.push((fact, self.agenda.queue.running));
        }
    }

    /// The calls take only what fits in registers, so that the updates which contain them copy nothing.
    #[inline(always)]
    pub(super) fn log_change(&mut self, atom: Atom, reason: Reason) {
        let from = if let Reason::Difference { from, .. } = reason { from } else { atom.var };
        self.log_atom(atom.var, atom.relation, atom.value, from);
    }

    #[cold]
    #[inline(never)]
    fn log_atom(&mut self, var: IntVar, relation: Relation, value: i64, from: IntVar) {
        self.log_fact(RootFact::Change { atom: Atom { var, relation, value }, from });
    }

    /// Logs the clause of a reason, if it is one.
    #[inline(always)]
    pub(super) fn log_clause(&mut self, implied: Lit, reason: Reason) {
        match reason {
            Reason::Clause(clause) => self.log_long_clause(clause),
            Reason::Implied(cause) => self.log_binary_clause(implied, !cause),
            _ => {}
        }
    }

    #[cold]
    #[inline(never)]
    fn log_long_clause(&mut self, clause: ClauseId) {
        self.log_fact(RootFact::Clause(self.clauses.literals(clause).into()));
    }

    #[cold]
    #[inline(never)]
    fn log_binary_clause(&mut self, implied: Lit, other: Lit) {
        self.log_fact(RootFact::Clause([implied, other][..].into()));
    }

    /// A gap that continues the last one joins it.
    #[cold]
    #[inline(never)]
    pub(super) fn log_gap(&mut self, x: IntVar, first: i64, last: i64) {
        let Some(log) = &mut self.root_log else { return };
        match log.facts.last_mut() {
            Some((RootFact::Gap { x: same, last: end, .. }, running))
                if (*same, *end + 1, *running) == (x, first, self.agenda.queue.running) =>
            {
                *end = last;
            }
            _ => self.log_fact(RootFact::Gap { x, first, last }),
        }
    }
}

impl<M: Mode> Engine<M> {
    /// Logs the conflict in which a propagation at the root has just ended.
    #[cold]
    #[inline(never)]
    pub(super) fn log_failure(&mut self) {
        let failure = self.store.history.failure;
        self.store.agenda.queue.running = self.failed_propagator();
        failure
            .atom
            .into_iter()
            .chain([Atom::FALSE])
            .for_each(|atom| self.store.log_change(atom, failure.reason));
        self.store.agenda.queue.running = None;
    }
}
