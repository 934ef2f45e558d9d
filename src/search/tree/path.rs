//! The assumptions and branches that lead from the root to the current node.

use crate::kernel::{Atom, Relation};

/// A branch on the way to the current node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) atom: Atom,
    /// A decision has a level of its own, and its other branch is still to be searched. Any other step
    /// follows from the decisions before it, for all solutions that are still wanted.
    pub(crate) is_decision: bool,
    /// The step only completes a solution: it was made after all outputs were fixed, or to find a point
    /// in a box of floats. Its other branch would print nothing new.
    pub(crate) is_completion: bool,
}

impl Step {
    /// Whether both steps refute a bound of the same variable. The later one then implies the earlier.
    #[inline]
    fn is_like(&self, other: &Self) -> bool {
        let is_refuted_bound = |step: &Self| !step.is_decision && step.atom.relation == Relation::Ge;
        is_refuted_bound(self)
            && is_refuted_bound(other)
            && (self.atom.var, self.is_completion) == (other.atom.var, other.is_completion)
    }
}

/// The first levels belong to the assumptions, one each, and the others to the decisions among the steps.
/// Search never takes the other branch of an assumption.
#[derive(Default)]
pub(super) struct Path {
    assumptions: Vec<Atom>,
    steps: Vec<Step>,
    /// So many of the first assumptions, and of the first steps, are known not to be hidden branches.
    visible_assumptions: usize,
    visible_steps: usize,
}

impl Path {
    #[inline]
    pub(super) fn assumptions(&self) -> &[Atom] {
        &self.assumptions
    }

    #[inline]
    pub(super) fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The atoms that are in force at `level`. Later assumptions have not been made yet.
    #[inline]
    pub(super) fn atoms_up_to(&self, level: usize) -> impl Iterator<Item = Atom> {
        self.assumptions.iter().copied().take(level).chain(self.steps.iter().map(|step| step.atom))
    }

    /// The decisions and then the assumptions, which together imply the current node.
    pub(super) fn choices(&self) -> impl Iterator<Item = Atom> {
        let decisions = self.steps.iter().filter(|step| step.is_decision).map(|step| step.atom);
        decisions.chain(self.assumptions.iter().copied())
    }

    pub(super) fn assume(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        self.assumptions.extend(atoms);
    }

    /// Keeps only the first so many assumptions.
    pub(super) fn cut_at(&mut self, level: usize) {
        self.assumptions.truncate(level);
        self.visible_assumptions = 0;
        self.drop_steps();
    }

    pub(super) fn drop_assumptions(&mut self) {
        self.assumptions.clear();
        self.visible_assumptions = 0;
    }

    /// Appends a step that is not true yet. It replaces the last one if it implies that, so a variable whose
    /// values are refuted in order takes one step and not one for each value.
    #[inline]
    pub(super) fn push(&mut self, step: Step) {
        self.steps.pop_if(|last| step.is_like(last));
        self.visible_steps = self.visible_steps.min(self.steps.len());
        self.steps.push(step);
    }

    /// Whether an assumption, or a step other than a completion, is on an atom that `is_hidden`. It reads only
    /// what is new since the last call, so `is_hidden` must always be the same.
    pub(super) fn has_hidden_branch(&mut self, is_hidden: impl Fn(Atom) -> bool) -> bool {
        let new_assumptions = &self.assumptions[self.visible_assumptions..];
        self.visible_assumptions += new_assumptions.iter().take_while(|&&atom| !is_hidden(atom)).count();
        let known = self.visible_steps.min(self.steps.len());
        let is_visible = |step: &&Step| step.is_completion || !is_hidden(step.atom);
        self.visible_steps = known + self.steps[known..].iter().take_while(is_visible).count();
        self.visible_assumptions < self.assumptions.len() || self.visible_steps < self.steps.len()
    }

    pub(super) fn mark_last_as_completion(&mut self) {
        self.steps.last_mut().expect("a step was just made").is_completion = true;
    }

    pub(super) fn drop_steps(&mut self) {
        self.steps.clear();
    }

    /// Removes the last decision and all that follows it, and returns that decision.
    #[inline]
    pub(super) fn pop_decision(&mut self) -> Option<Step> {
        std::iter::from_fn(|| self.steps.pop()).find(|step| step.is_decision)
    }

    /// Removes the last step if it only completes a solution.
    pub(super) fn pop_completion(&mut self) -> Option<Step> {
        self.steps.pop_if(|step| step.is_completion)
    }

    /// Keeps the steps up to `level`. Only for learning, where every step is a decision.
    pub(super) fn truncate_to(&mut self, level: usize) {
        self.steps.truncate(level.saturating_sub(self.assumptions.len()));
    }

    /// The level of the last decision before completion. Only for learning, as [`Self::truncate_to`].
    pub(super) fn level_before_completion(&self) -> usize {
        self.assumptions.len() + self.steps.iter().take_while(|step| !step.is_completion).count()
    }

    /// Turns the first decision into an assumption, unless it only completes a solution. Returns the atoms
    /// of the steps up to it, of which it is the last.
    pub(super) fn assume_first_decision(&mut self) -> Option<Vec<Atom>> {
        let first = self.steps.iter().position(|step| step.is_decision)?;
        if self.steps[first].is_completion {
            return None;
        }
        self.assumptions.push(self.steps[first].atom);
        self.visible_steps = 0;
        Some(self.steps.drain(..=first).map(|step| step.atom).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::kernel::IntVar;

    fn step(id: usize, atom: fn(IntVar, i64) -> Atom, value: i64, is_decision: bool) -> Step {
        Step { atom: atom(IntVar::from_id(id), value), is_decision, is_completion: false }
    }

    #[test]
    fn values_that_are_refuted_in_order_take_one_step() {
        let mut path = Path::default();
        path.push(step(1, Atom::ge, 0, true));
        (1..100).for_each(|value| path.push(step(1, Atom::ge, value, false)));
        path.push(step(1, Atom::le, 200, false));
        let expected =
            [step(1, Atom::ge, 0, true), step(1, Atom::ge, 99, false), step(1, Atom::le, 200, false)];
        assert_eq!(path.steps(), expected);
    }

    #[test]
    fn each_step_is_read_once_and_a_hidden_one_is_found_after_backtracking() {
        let (mut path, reads) = (Path::default(), Cell::new(0));
        let is_hidden = |atom: Atom| {
            reads.set(reads.get() + 1);
            atom.var.id() == 2
        };
        for value in 0..100 {
            path.push(step(1, Atom::eq, value, true));
            assert!(!path.has_hidden_branch(is_hidden));
            path.pop_decision();
            path.push(step(1, Atom::ne, value, false));
        }
        assert_eq!(reads.get(), 199);
        path.drop_steps();
        path.push(step(2, Atom::eq, 0, true));
        assert!(path.has_hidden_branch(is_hidden));
        path.assume_first_decision();
        assert!(path.has_hidden_branch(is_hidden));
        path.drop_assumptions();
        assert!(!path.has_hidden_branch(is_hidden));
    }
}
