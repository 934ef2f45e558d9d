//! What a tree tells its proof, if it has one.

use super::{Recover, Tree};
use crate::kernel::{Atom, Learning};
use crate::relaxation::Relaxation;
use crate::search::Snapshot;

impl<M: Recover> Tree<M> {
    pub(super) fn start_certifying(&mut self) {
        if let Some(certifier) = &mut self.certifier {
            certifier.attach(&mut self.engine, self.relaxation.as_deref().map(Relaxation::certificates));
            self.learner.keep_explanations();
        }
    }

    /// Brings the proof up to the facts of the root, and so to its bound or its failure.
    pub(crate) fn certify_root(&mut self) {
        if let Some(certifier) = &mut self.certifier {
            certifier.follow_root(&mut self.engine);
        }
    }

    /// To be called before a solution is reported.
    pub(crate) fn certify_solution(&mut self, solution: &Snapshot) {
        if let Some(certifier) = &mut self.certifier {
            certifier.add_solution(solution);
        }
    }

    /// At the root: whether a nogood may be added. Under a proof, propagation has to refute it, in both cases of
    /// `split` if that is given.
    pub(super) fn certify(&mut self, nogood: &[Atom], split: Option<Atom>) -> bool {
        let Some(certifier) = self.certifier.as_mut().filter(|_| !self.is_exhausted) else { return true };
        let certified = certifier.certify(&mut self.engine, nogood, split);
        self.is_exhausted = certified.is_err();
        certified == Ok(true)
    }
}

impl Tree<Learning> {
    /// Logs what analysis has just made of a conflict: the learner's nogood if it `has_nogood`, and else the empty one.
    /// A conflict at the root needs no analysis.
    #[inline]
    pub(super) fn certify_conflict(&mut self, has_nogood: bool) {
        if let (Some(certifier), Some(explanations)) = (&mut self.certifier, self.learner.explanations())
            && self.engine.store.level() > 0
        {
            certifier.follow_deletions(&mut self.engine);
            certifier.learn(
                &mut self.engine,
                explanations,
                if has_nogood { self.learner.nogood() } else { &[] },
                None,
            );
        }
    }

    /// Logs a nogood of decisions, which the learner has just found behind the conflict or else the `implied` atom.
    pub(super) fn certify_decisions(&mut self, nogood: &[Atom], implied: Option<Atom>) {
        if let (Some(certifier), Some(explanations)) = (&mut self.certifier, self.learner.explanations()) {
            certifier.learn(&mut self.engine, explanations, nogood, implied);
        }
    }
}
