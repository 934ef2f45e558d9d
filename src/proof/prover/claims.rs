//! What a proof has shown, and how its steps reach the file. They do so whole, each time with what they show, so the
//! file can be concluded at any moment.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use super::{End, Proved, Prover};
use crate::opb::{Term, Var};
use crate::proof::files::Claim;
use crate::proof::log::{self, Derived, Id, Polish, TRIVIAL};
use crate::proof::{Failure, Files};

/// Steps are written once they have this many bytes, or show something new.
const BATCH: usize = 1 << 16;

/// Lemmas are deleted once there are this many. A long sum counts as one for each so many terms.
const MOST_LEMMAS: usize = 200_000;
const TERMS_PER_LEMMA: usize = 16;

pub(super) struct Claims {
    cost: Option<Term>,
    /// The inequality that demands a better solution than the best, and the step for that if the file lacks it.
    improvement: Id,
    solution: Option<Vec<u8>>,
    /// What the steps show, and what those in the file do.
    claim: Claim,
    written: Claim,
    discarded_terms: usize,
    has_ended: bool,
    files: Arc<Files>,
    stop: Arc<AtomicBool>,
}

impl Claims {
    pub(super) fn new(cost: Option<Term>, improvement: Id, files: Arc<Files>, stop: Arc<AtomicBool>) -> Self {
        let (claim, written) = Default::default();
        Self {
            cost,
            improvement,
            solution: None,
            claim,
            written,
            discarded_terms: 0,
            has_ended: false,
            files,
            stop,
        }
    }

    pub(super) fn note_discarded_terms(&mut self, terms: usize) {
        self.discarded_terms += terms;
    }
}

impl Prover {
    /// Adds steps, unless the proof has ended. `None` if it has ended now or before.
    #[inline]
    pub(in crate::proof) fn extend<T>(&mut self, steps: impl FnOnce(&mut Self) -> Proved<T>) -> Option<T> {
        if self.claims.has_ended {
            return None;
        }
        let result =
            steps(self).and_then(|result| self.claim_bound().and(self.write_if_due()).map(|()| result));
        result.map_err(|end| self.end(end)).ok()
    }

    #[cold]
    fn end(&mut self, end: End) {
        self.claims.has_ended = true;
        match &end {
            End::Refuted(step) => self.claims.claim.refutation = Some(*step),
            End::Unjustified(inference) => self.claims.files.fail(Failure::Unjustified(inference.clone())),
            End::Satisfied | End::Stopped => {}
        }
        if self.write().is_err() || matches!(end, End::Unjustified(_)) {
            self.claims.stop.store(true, SeqCst);
        }
    }

    /// To be called often, where the caller holds no lemma. Says whether lemmas were deleted.
    #[inline]
    pub(in crate::proof) fn checkpoint(&mut self) -> Proved<bool> {
        let lemmas = self.ledger.log.discarded_count() + self.claims.discarded_terms / TERMS_PER_LEMMA;
        let is_due = lemmas.max(self.ledger.lemmas.len()) > MOST_LEMMAS;
        if is_due {
            self.ledger.log.delete_discarded();
            self.ledger.lemmas.clear();
            self.claims.discarded_terms = 0;
        }
        self.write_if_due().map(|()| is_due)
    }

    #[inline]
    fn write_if_due(&mut self) -> Proved {
        if self.ledger.log.text.len() >= BATCH || self.claims.claim != self.claims.written {
            self.write()
        } else {
            Ok(())
        }
    }

    fn write(&mut self) -> Proved {
        let is_written =
            self.claims.files.append(&self.ledger.log.text, self.claims.solution.take(), self.claims.claim);
        self.ledger.log.text.clear();
        self.claims.written = self.claims.claim;
        if is_written { Ok(()) } else { Err(End::Stopped) }
    }

    /// If the proved bound of the cost has risen, derives it in the cost's own bits, as the conclusion needs it.
    fn claim_bound(&mut self) -> Proved {
        let Some(mut cost) = self.claims.cost else { return Ok(()) };
        let resolved = self.resolve(cost);
        let least = -self.ledger.domains.greatest(&(-resolved).into());
        if self.claims.claim.least.is_some_and(|(claimed, _)| claimed >= least) {
            return Ok(());
        }
        let mut polish = Polish::of(TRIVIAL);
        while cost.scale != 0 && self.rows.views.replaces(&self.ledger, cost.var) {
            let view = self.rows.views.view(&mut self.ledger, cost.var);
            polish.add(cost.scale.abs(), view.ids[usize::from(cost.scale < 0)]);
            cost = view.term.map(cost.scale, cost.offset);
        }
        self.ledger.add_least(&mut polish, 1, cost);
        self.claims.claim.least = Some((least, self.ledger.log.polish(&polish)));
        Ok(())
    }

    /// Logs a solution, by the values of variables that determine all others, unless it is no better than the last.
    pub(in crate::proof) fn add_solution(&mut self, values: &[(Var, i128)]) -> Proved {
        let value =
            |x: Term| x.offset + values.iter().find(|it| it.0 == x.var).map_or(0, |it| x.scale * it.1);
        let best = self.claims.cost.map_or(0, value);
        if self.claims.claim.best.is_some_and(|earlier| earlier <= best) {
            return Ok(());
        }
        self.claims.solution =
            Some(log::solution(&self.ledger.domains.variables, values, self.claims.cost.is_some()));
        self.claims.claim.best = Some(best);
        let cost = self.claims.cost.ok_or(End::Satisfied)?;
        let resolved = self.resolve(cost);
        let is_better = self.variables().at_least(-resolved, 1 - best);
        self.prove(is_better, &[], Some(&Derived { id: self.claims.improvement, sum: -cost + (best - 1) }))
    }
}
