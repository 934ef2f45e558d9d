//! What happens at the root, in order, for a proof to follow. Changes there have no place in the history.

use std::cell::Cell;

use smallvec::SmallVec;

use super::engine::Moment;
use super::{Atom, Engine, Halt, IntVar, Lit, Mode, Reason, Store};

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
    running: Cell<Option<u32>>,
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
            log.facts.push((fact, log.running.get()));
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn log_change(&mut self, atom: Atom, reason: Reason) {
        let from = if let Reason::Difference { from, .. } = reason { from } else { atom.var };
        self.log_fact(RootFact::Change { atom, from });
    }

    /// Logs the clause of a reason, if it is one.
    #[cold]
    #[inline(never)]
    pub(super) fn log_clause(&mut self, implied: Lit, reason: Reason) {
        match reason {
            Reason::Clause(clause) => self.log_fact(RootFact::Clause(self.clauses.literals(clause).into())),
            Reason::Implied(cause) => self.log_fact(RootFact::Clause([implied, !cause][..].into())),
            _ => {}
        }
    }

    /// A gap that continues the last one joins it.
    #[cold]
    #[inline(never)]
    pub(super) fn log_gap(&mut self, x: IntVar, first: i64, last: i64) {
        let Some(log) = &mut self.root_log else { return };
        match log.facts.last_mut() {
            Some((RootFact::Gap { x: same, last: end, .. }, running))
                if (*same, *end + 1, *running) == (x, first, log.running.get()) =>
            {
                *end = last;
            }
            _ => self.log_fact(RootFact::Gap { x, first, last }),
        }
    }
}

impl<M: Mode> Engine<M> {
    /// As [`Self::propagate`] at the root, and logs which propagator each fact comes from, and a failure.
    #[cold]
    #[inline(never)]
    pub(super) fn propagate_logging(&mut self) -> Result<(), Halt> {
        let result = self.propagate_with(|engine, moment, propagator| {
            let running = (moment == Moment::Before).then_some(propagator as u32);
            engine.store.root_log.iter().for_each(|log| log.running.set(running));
        });
        if result == Err(Halt::Conflict) {
            let failure = self.store.history.failure;
            failure
                .atom
                .into_iter()
                .chain([Atom::FALSE])
                .for_each(|atom| self.store.log_change(atom, failure.reason));
        }
        self.store.root_log.iter().for_each(|log| log.running.set(None));
        result
    }
}
