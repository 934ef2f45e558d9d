//! Where in the tree the linear relaxation runs, and with how much work.

use super::{Budget, Guide, Recover, Tree};
use crate::kernel::{Atom, Engine, Halt};
use crate::relaxation::{Effort, Relaxation};

impl<M: Recover> Tree<M> {
    pub(crate) fn relaxation(&self) -> Option<&Relaxation> {
        self.relaxation.as_deref()
    }

    #[inline]
    pub(super) fn relaxation_work(&self) -> u64 {
        self.relaxation().map_or(0, Relaxation::work)
    }

    /// What the relaxation may do in the current node. Between two assumptions it does nothing, since one
    /// solve under them all finds as much.
    #[inline]
    pub(super) fn relaxation_effort(&self, guide: Guide, budget: Budget) -> Option<Effort> {
        let relaxation = self.relaxation()?;
        let (level, work) = (self.engine.store.level(), self.work());
        if (1..self.path.assumptions().len()).contains(&level) {
            None
        } else if relaxation.is_insisted() {
            Some(Effort::Granted(u64::MAX))
        } else if matches!(guide, Guide::Point | Guide::Fractional(_)) {
            Some(Effort::Granted(budget.work.saturating_sub(work)))
        } else {
            Some(Effort::Earned { other_work: work - relaxation.work() })
        }
    }

    /// Reaches the engine's fixpoint and, with an `effort`, tightens it by the relaxation.
    #[inline]
    pub(super) fn propagate(&mut self, effort: Option<Effort>) -> Result<(), Halt> {
        if std::mem::take(&mut self.has_conflict) {
            return Err(Halt::Conflict);
        }
        let mut propagate = |engine: &mut Engine<M>| {
            let in_force = self.path.atoms_up_to(engine.store.level()).chain([self.goal.improvement()]);
            // The known solution may well break the restrictions of a subproblem.
            let in_force = in_force.chain((self.restrictions.levels() > 0).then_some(Atom::FALSE));
            let outcome = self.check.propagate(engine, in_force);
            if let Some(certifier) = &mut self.certifier {
                certifier.follow_root(engine);
            }
            outcome
        };
        match self.relaxation.as_mut().zip(effort) {
            Some((relaxation, effort)) => relaxation.propagate(&mut self.engine, effort, propagate),
            None => propagate(&mut self.engine),
        }
    }

    /// Where all discrete variables have just been fixed, solves for the floats of least cost. Returns false
    /// if search is not to go on from this node.
    pub(super) fn optimise_floats(&mut self) -> bool {
        let is_wanted =
            self.point_finder.as_ref().is_some_and(|finder| finder.wants_optimum(&self.engine.store));
        let Some(relaxation) = self.relaxation.as_mut().filter(|_| is_wanted) else { return true };
        relaxation.forget_point();
        let result = self.propagate(Some(Effort::Granted(u64::MAX)));
        self.has_conflict = result == Err(Halt::Conflict);
        result.is_ok()
    }
}
