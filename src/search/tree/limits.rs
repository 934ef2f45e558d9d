//! Keeps a tree within its means: a slow propagation ends with the budget, and spent literals are used again.

use super::{Budget, Recover, Tree, Verdict};
use crate::kernel::Halt;
use crate::relaxation::Effort;

impl<M: Recover> Tree<M> {
    /// As [`Self::propagate`], but lets the engine pause if it converges slowly.
    #[inline]
    pub(super) fn propagate_or_pause(&mut self, effort: Option<Effort>) -> Result<(), Halt> {
        self.engine.may_pause = true;
        let result = self.propagate(effort);
        self.engine.may_pause = false;
        result
    }

    /// Why search returns after a propagation that was cut short, or `None` if that is to go on.
    #[cold]
    pub(super) fn verdict_on_pause(&self, budget: Budget) -> Option<Verdict> {
        if self.is_stopped() {
            Some(Verdict::Stopped)
        } else {
            (self.work() >= budget.work).then_some(Verdict::Paused)
        }
    }

    /// If learning has made many literals, restarts under the assumptions and frees those that no clause has any
    /// more. The caller must hold no literal that search has made.
    pub(crate) fn recycle_literals(&mut self) {
        let is_due = M::LEARNING && self.engine.store.needs_recycling(self.parameters.literal_limit);
        // A known solution has values for literals, which would be wrong for their next meanings.
        if is_due && !self.is_finished() && !self.check.is_on() {
            self.restart_under_assumptions();
            if let Some(certifier) = &mut self.certifier {
                certifier.forget_literals(&mut self.engine);
            }
            self.engine.store.recycle_literals(self.path.assumptions());
            self.branching.forget_activity();
        }
    }
}
