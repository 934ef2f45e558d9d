//! The two ways to leave a dead end: take the other branch, or learn a clause and jump back.

use super::effort::Effort;
use super::learner::WorkDone;
use super::{Step, Tree, Verdict};
use crate::kernel::{Atom, ClauseKind, Learning, Mode, Plain, Read};

/// All that the two modes of search do differently.
pub(crate) trait Recover: Mode {
    /// Moves from a conflict to the next node, or says why there is none.
    fn recover(tree: &mut Tree<Self>) -> Option<Verdict>;

    /// Moves on from a solution that has been reported, so that the same decisions do not recur.
    /// With `by_values`, its outputs are excluded however they are reached, if the mode can do that.
    fn exclude_solution(tree: &mut Tree<Self>, by_values: bool);

    /// Makes search demand a better solution than the one that has just become the best.
    fn impose_improvement(tree: &mut Tree<Self>);

    /// From the root, goes back to the node that these steps led to, unless learned clauses will lead there.
    fn return_to(tree: &mut Tree<Self>, position: &[Step]);

    /// Gives up what memory it can.
    fn shed_memory(tree: &mut Tree<Self>);
}

impl Recover for Plain {
    #[inline]
    fn recover(tree: &mut Tree<Self>) -> Option<Verdict> {
        let level = tree.engine.store.level();
        let Some(decision) = tree.path.pop_decision() else {
            // Only the levels of assumptions are left.
            return Some(level.checked_sub(1).map_or(Verdict::Exhausted, Verdict::Refuted));
        };
        tree.engine.store.backtrack(level - 1);
        tree.path.push(Step { atom: !decision.atom, is_decision: false, ..decision });
        tree.effort.count_refutation();
        // Backtracking may have undone the improvement, which was posted at a deeper node.
        tree.has_conflict = tree.post_fails(!decision.atom) || tree.post_fails(tree.goal.improvement());
        None
    }

    fn exclude_solution(tree: &mut Tree<Self>, _by_values: bool) {
        undo_completion(tree);
        tree.has_conflict = true;
    }

    fn impose_improvement(tree: &mut Tree<Self>) {
        // If there is a conflict, recovery from it posts the improvement.
        if !tree.has_conflict {
            // Going on among the tiny boxes round a float solution would improve it by tiny steps.
            undo_completion(tree);
            tree.has_conflict = tree.post_fails(tree.goal.improvement());
        }
    }

    fn return_to(tree: &mut Tree<Self>, position: &[Step]) {
        tree.return_to(position);
    }

    fn shed_memory(_: &mut Tree<Self>) {}
}

/// Takes back the steps that only completed the current solution.
fn undo_completion(tree: &mut Tree<Plain>) {
    while let Some(step) = tree.path.pop_completion() {
        if step.is_decision {
            tree.backtrack(tree.engine.store.level() - 1);
        }
    }
}

impl Recover for Learning {
    fn recover(tree: &mut Tree<Self>) -> Option<Verdict> {
        let floor = tree.restrictions.levels();
        let Some((level, kind)) = tree.learner.analyze(&mut tree.engine, floor) else {
            if floor > 0 {
                return Some(Verdict::Refuted(floor - 1));
            }
            tree.check_nogood(&[], "the last conflict's analysis");
            tree.certify_conflict(false);
            return Some(Verdict::Exhausted);
        };
        let improvement = tree.goal.improvement();
        if floor == 0 {
            tree.check.nogood(&tree.engine.store, improvement, tree.learner.nogood(), "a learned clause");
            tree.certify_conflict(true);
        }
        tree.effort.count_nogood();
        backjump(tree, level, kind);

        // Floats are split only after all other variables are fixed, so their atoms get no activity.
        let is_discrete =
            |atom: &Atom| tree.point_finder.as_ref().is_none_or(|finder| !finder.is_float(atom.var));
        let involved = tree.learner.involved().filter(is_discrete);
        tree.branching
            .bump(involved.filter_map(|atom| tree.engine.store.known_literal(atom)), &tree.parameters);
        None
    }

    fn exclude_solution(tree: &mut Tree<Self>, by_values: bool) {
        let store = &tree.engine.store;
        if by_values {
            let values: Vec<_> =
                tree.outputs.variables().iter().map(|&x| Atom::eq(x, store.lower(x))).collect();
            tree.restart_under_assumptions();
            return tree.forbid(&values, ClauseKind::Model);
        }
        match tree.learner.block_decisions(store, tree.path.level_before_completion()) {
            Some(level) => backjump(tree, level, ClauseKind::Blocking),
            None => tree.is_exhausted = true,
        }
    }

    fn impose_improvement(tree: &mut Tree<Self>) {
        // The improvement has no reason, so it can only be posted at the root.
        tree.restart_under_assumptions();
    }

    fn return_to(_: &mut Tree<Self>, _: &[Step]) {}

    fn shed_memory(tree: &mut Tree<Self>) {
        // A pending conflict may rest on a clause that would be deleted.
        if !tree.has_conflict {
            tree.learner.shed_memory(&mut tree.engine.store);
        }
    }
}

/// Jumps back to `level`, and propagates the clause that forbids the learner's nogood.
fn backjump(tree: &mut Tree<Learning>, level: usize, kind: ClauseKind) {
    let skips_a_level = level + 1 < tree.engine.store.level();
    if skips_a_level {
        tree.effort.count_backjump();
    }
    tree.backtrack(level);
    tree.path.truncate_to(level);
    // A deletion would move the clauses of a subproblem, which are known by their place.
    if tree.learner.is_full() && kind != ClauseKind::Local {
        let work = WorkDone { in_all: tree.work(), on_watches: Effort::watching_work(&tree.engine) };
        tree.learner.make_room(&mut tree.engine.store, work, tree.branching.has_fixed_order());
    }
    tree.has_conflict = tree.learner.assert_nogood(&mut tree.engine.store, kind).is_err();
}
