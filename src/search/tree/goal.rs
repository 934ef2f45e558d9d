//! Branch and bound: the objective, the best solution, and what the next solution must satisfy.

use crate::kernel::{Atom, IntVar};
use crate::search::{Objective, Snapshot};
use crate::view::IntView;

pub(super) struct Goal {
    objective: Option<Objective>,
    /// Only an optimisation problem has a best solution.
    best: Option<Snapshot>,
    improvement: Atom,
    /// A solution from a tree with another purpose may mean something else by the variables from this number on.
    shared_variables: usize,
}

impl Goal {
    pub(super) fn new(objective: Option<Objective>, shared_variables: usize) -> Self {
        Self { objective, best: None, improvement: Atom::TRUE, shared_variables }
    }

    pub(super) fn objective(&self) -> Option<&Objective> {
        self.objective.as_ref()
    }

    pub(super) fn best(&self) -> Option<&Snapshot> {
        self.best.as_ref()
    }

    pub(super) fn best_cost(&self) -> Option<i64> {
        Some(self.objective()?.cost.min(self.best()?))
    }

    /// What every further solution must satisfy: that it is better than the best, if there is one.
    #[inline]
    pub(super) fn improvement(&self) -> Atom {
        self.improvement
    }

    /// What a solution must satisfy to be better than `solution`. Without an objective, none is.
    pub(super) fn improvement_on(&self, solution: &Snapshot) -> Option<Atom> {
        self.objective().map(|objective| objective.improving_on(solution))
    }

    pub(super) fn set_best(&mut self, solution: Snapshot) {
        if let Some(improvement) = self.improvement_on(&solution) {
            (self.best, self.improvement) = (Some(solution), improvement);
        }
    }

    /// Makes `solution` the source of values, without demanding a better one.
    pub(super) fn follow(&mut self, solution: Snapshot) {
        self.best = Some(solution);
    }

    /// The best solution, if its value of `x` is worth trying again. That of the cost is not.
    #[inline]
    pub(super) fn best_for(&self, x: IntVar) -> Option<&Snapshot> {
        let is_cost = self.objective().is_some_and(|objective| objective.cost.var().id() == x.id());
        self.best().filter(|best| !is_cost && best.covers(x) && x.id() < self.shared_variables)
    }
}
