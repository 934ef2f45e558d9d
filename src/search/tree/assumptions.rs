//! Search under assumptions: atoms that hold until the next return to the root, and whose other branches
//! are not searched. What is learned under them holds without them.

use super::{Budget, Guide, Recover, Tree, Verdict};
use crate::kernel::{Atom, ClauseKind, Halt, Learning, Read};

/// The work that trying an assumption is charged, beside its propagation.
const ASSUMPTION_WORK: u64 = 60;

impl<M: Recover> Tree<M> {
    /// Adds assumptions, which the next search makes in order. Search must not have branched.
    pub(crate) fn assume(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        self.path.assume(atoms);
    }

    /// At the root: a new atom that implies all the `atoms`. As an assumption it imposes them together, before any
    /// propagator runs.
    pub(crate) fn add_selector(&mut self, atoms: &[Atom]) -> Atom {
        let selector = self.engine.store.new_bool().atom();
        for &atom in atoms {
            self.forbid(&[selector, !atom], ClauseKind::Model);
        }
        self.charge(ASSUMPTION_WORK * atoms.len() as u64);
        selector
    }

    /// From the root's fixpoint, assumes each atom that propagation does not refute. Leaving the others
    /// out frees just the variables that stand in the way of a solution.
    pub(crate) fn assume_where_consistent(&mut self, atoms: &[Atom]) {
        let mut refusals = 0;
        for &atom in atoms {
            if self.engine.store.entails(atom) || self.engine.store.entails(!atom) {
                continue;
            }
            self.engine.store.decide(atom);
            self.charge(ASSUMPTION_WORK);
            match self.engine.propagate_or_pause() {
                Ok(()) => self.path.assume([atom]),
                Err(halt) => {
                    self.engine.store.backtrack(self.path.assumptions().len());
                    refusals += 1;
                    if halt == Halt::Stopped || refusals > self.parameters.max_refused_values {
                        return;
                    }
                }
            }
        }
    }

    /// Makes the assumptions and decides nothing. Says whether propagation allows them. Then it is at a fixpoint
    /// under them all, unless it converges very slowly.
    pub(crate) fn propagate_assumptions(&mut self) -> bool {
        self.search(Guide::Annotation, Budget::NOTHING) == Verdict::Paused
    }

    /// Turns the first decision into an assumption, so that another tree can search its other branch.
    /// Returns the steps from the earlier assumptions to that decision, which is the last of them.
    pub(crate) fn give_away_branch(&mut self) -> Option<Vec<Atom>> {
        self.path.assume_first_decision()
    }
}

impl Tree<Learning> {
    /// After [`Verdict::Refuted`] with this index: assumptions that cannot all hold, the refuted one first.
    pub(crate) fn core(&mut self, index: usize) -> Vec<Atom> {
        let assumptions = self.path.assumptions();
        let levels = self.learner.levels_behind(&mut self.engine, !assumptions[index]);
        let indices = std::iter::once(index).chain(levels.into_iter().map(|level| level - 1));
        indices.map(|index| assumptions[index]).collect()
    }
}
