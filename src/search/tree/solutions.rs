//! What a tree does with solutions: recognises one, hands it out and moves on from it; and checks its
//! inferences against one that is known.

use super::{Budget, Guide, Recover, Tree, Verdict};
use crate::kernel::{Atom, IntVar, Read};
use crate::search::Snapshot;
use crate::search::debug::SolutionCheck;
use crate::search::float_point::Outcome;
use crate::search::omission::{Cause, Omission};

/// The work that a snapshot is charged, for each variable.
const SNAPSHOT_WORK: u64 = 2;

impl<M: Recover> Tree<M> {
    /// Whether a node where no brancher has a decision is a solution. With floats it is one only if a
    /// point of its box satisfies the constraints. If not, search has moved on.
    pub(super) fn has_float_point(&mut self) -> bool {
        let Some(finder) = &mut self.point_finder else { return true };
        let store = &mut self.engine.store;
        let outcome =
            finder.examine(store, self.goal.improvement(), self.relaxation.as_deref(), &self.engine.stop);
        self.effort.charge(finder.take_work());
        match outcome {
            Outcome::Found => return true,
            Outcome::Divide(atom) => self.decide(atom),
            Outcome::Narrow(atom) => {
                self.decide(atom);
                self.path.mark_last_as_completion();
            }
            Outcome::Refuted(atoms) => {
                store.fail(|| atoms);
                self.has_conflict = true;
            }
            Outcome::GivenUp(omission) => {
                finder.note_omission(omission);
                store.fail(|| self.path.choices());
                self.has_conflict = true;
            }
        }
        false
    }

    /// Whether a decision would only split the floats of a linear program. The simplex finds its optimum at once,
    /// where bisection would come to it by tiny steps.
    #[inline]
    pub(super) fn is_left_to_simplex(&mut self, decision: Atom) -> bool {
        self.point_finder.as_ref().is_some_and(|finder| finder.is_in_linear_program(decision.var))
            && self.branching.are_only_floats_left(&mut self.engine.store, &self.parameters)
    }

    /// After [`Verdict::Solution`]: the values of the model's variables, and of any others that can guide the
    /// search for a better one.
    pub(crate) fn snapshot(&mut self) -> Snapshot {
        let variables = if self.objective().is_some() { self.shared_variables } else { self.model_variables };
        self.charge(SNAPSHOT_WORK * variables as u64);
        match &self.point_finder {
            Some(finder) => finder.snapshot(variables, &self.engine.store),
            None => Snapshot::of(variables, |x| self.engine.store.lower(x)),
        }
    }

    /// A part of the search space that this tree has left out, if there is one.
    pub(crate) fn omission(&self) -> Option<Omission> {
        let overflow = |variable| Omission { cause: Cause::IntegerOverflow, variable };
        let of_floats = self.point_finder.as_ref().and_then(|finder| finder.omission());
        of_floats.or(self.engine.store.overflowed.map(overflow))
    }

    /// Takes `solution`, from this tree or another, as the best. From now on only better ones are found.
    pub(crate) fn improve_on(&mut self, solution: Snapshot) {
        self.goal.set_best(solution);
        M::impose_improvement(self);
    }

    /// The variables that are printed.
    pub(crate) fn outputs(&self) -> &[IntVar] {
        self.outputs.variables()
    }

    /// Whether both sides of a branch on `atom` may lead to the same printed values.
    pub(crate) fn is_hidden(&self, atom: Atom) -> bool {
        self.outputs.is_hidden(atom.var)
    }

    /// Whether another branch of this tree may lead to the printed values of the current solution.
    pub(crate) fn has_hidden_branch(&mut self) -> bool {
        self.path.has_hidden_branch(|atom| self.outputs.is_hidden(atom.var))
    }

    /// Whether `x` is the code of a float.
    pub(crate) fn is_float(&self, x: IntVar) -> bool {
        self.point_finder.as_ref().is_some_and(|finder| finder.is_float(x))
    }

    pub(crate) fn has_floats(&self) -> bool {
        self.point_finder.is_some()
    }

    /// Moves on from a listed solution. The argument is the result of [`Self::has_hidden_branch`].
    pub(crate) fn exclude_solution(&mut self, has_hidden_branch: bool) {
        let by_values = has_hidden_branch && self.outputs.are_fixed(&mut self.engine.store);
        M::exclude_solution(self, by_values);
    }

    /// Starts to check inferences against the solution of which `known` fixes a part. A search finds the
    /// values of its other variables.
    pub(super) fn start_checking(&mut self, known: Vec<Atom>) {
        self.check = SolutionCheck::new(&self.engine.store, &known);
        if self.is_exhausted || known.iter().any(|&atom| self.engine.store.entails(!atom)) {
            self.check.blame("lowering or a declared domain");
        }
        self.assume(known);
        match self.search(Guide::Annotation, Budget::UNLIMITED) {
            Verdict::Solution => self.check.complete_from(&self.engine.store),
            Verdict::Stopped => {}
            _ => self.check.blame("the search for its other variables"),
        }
        self.backtrack_to_root();
    }

    /// To be called with every nogood that is to hold from now on.
    pub(super) fn check_nogood(&mut self, nogood: &[Atom], source: &str) {
        self.check.nogood(&self.engine.store, self.goal.improvement(), nogood, source);
    }

    pub(crate) fn is_checking(&self) -> bool {
        self.check.is_on()
    }

    /// Once a solution is `found` that is as good as the known one, excluding that is no fault, and checking ends.
    pub(crate) fn end_check_at(&mut self, found: &Snapshot) {
        let is_wanted = |atom| self.check.satisfies(&self.engine.store, atom);
        if self.check.is_on() && !self.goal.improvement_on(found).is_some_and(is_wanted) {
            self.check = SolutionCheck::default();
        }
    }

    /// What has excluded the known solution, if anything has.
    pub(crate) fn take_fault(&mut self) -> Option<String> {
        self.check.take_fault()
    }
}
