//! A tree that reports to the incumbent and hears from it.

use std::mem::take;
use std::rc::Rc;

use super::exchange::{Exchange, Membership};
use super::{Incumbent, LocalModel};
use crate::kernel::{ClauseKind, IntVar};
use crate::parameters::Parameters;
use crate::search::{Budget, Graph, Guide, Problem, Recover, Restarts, Snapshot, Tree, Verdict};
use crate::view::IntView;

/// What strategies know of the model. It does not change during search.
pub(super) struct Structure {
    /// The variables of the annotation or, without one, those that no constraint defines.
    pub(super) decision_variables: Vec<IntVar>,
    pub(super) graph: Graph,
    pub(super) restarts: Restarts,
    /// `relax_and_reconstruct`: variables, and the percentage of them to keep at each restart.
    pub(super) relax_and_reconstruct: Option<(Vec<IntVar>, u32)>,
    /// Very roughly, the work that it takes to fix every variable once.
    pub(super) descent_work: u64,
}

impl Structure {
    fn take_from(problem: &mut Problem, lists_solutions: bool, parameters: &Parameters) -> Self {
        let size = problem.engine.store.var_count() + problem.engine.propagator_count();
        Self {
            decision_variables: take(&mut problem.decision_variables),
            graph: take(&mut problem.graph),
            // A restart would find the same solutions again.
            restarts: if lists_solutions { Restarts::Never } else { problem.restarts },
            relax_and_reconstruct: take(&mut problem.relax_and_reconstruct),
            descent_work: parameters.work(parameters.descent_work_per_item * size as u64),
        }
    }
}

pub(super) struct Worker<'a, M: Recover> {
    pub(super) tree: Tree<M>,
    pub(super) structure: Rc<Structure>,
    pub(super) parameters: Rc<Parameters>,
    pub(super) incumbent: &'a Incumbent<'a>,
    pub(super) local: Option<&'a LocalModel<'a>>,
    /// The name of the strategy that gets the credit for solutions and bounds.
    pub(super) strategy: &'static str,
    /// Another tree might find the solutions that this one lists.
    pub(super) overlaps_others: bool,
    /// The cost of the last solution that this worker found itself.
    own_cost: Option<i64>,
    membership: Option<Membership<'a>>,
}

impl<'a, M: Recover> Worker<'a, M> {
    pub(super) fn new(
        mut problem: Problem,
        seed: u64,
        lists_solutions: bool,
        parameters: Rc<Parameters>,
        incumbent: &'a Incumbent<'a>,
    ) -> Self {
        problem.engine.stop = incumbent.signals.stop_flag();
        let mut worker = Self {
            structure: Rc::new(Structure::take_from(&mut problem, lists_solutions, &parameters)),
            tree: Tree::new(problem, seed, lists_solutions, parameters.clone()),
            parameters,
            incumbent,
            local: None,
            strategy: "search",
            overlaps_others: false,
            own_cost: None,
            membership: None,
        };
        if incumbent.wants_nogoods() {
            worker.tree.start_exporting();
        }
        worker
    }

    /// Makes this worker exchange nogoods with the other members at each restart.
    pub(super) fn join(&mut self, exchange: &'a Exchange) {
        self.membership = Some(exchange.join());
        self.tree.start_exporting();
    }

    pub(super) fn own_cost(&self) -> Option<i64> {
        self.own_cost
    }

    /// As [`Tree::search`]. A solution is reported, and the tree is left ready to find the next.
    pub(super) fn search(&mut self, guide: Guide, budget: Budget) -> Verdict {
        let verdict = self.tree.search(guide, budget);
        if verdict == Verdict::Solution {
            self.report_fault();
            let solution = self.tree.snapshot();
            match self.tree.objective().map(|objective| objective.cost.min(&solution)) {
                Some(cost) => self.accept_improvement(solution, cost),
                None => self.accept_listed(solution),
            }
        }
        verdict
    }

    fn accept_improvement(&mut self, solution: Snapshot, cost: i64) {
        self.own_cost = Some(cost);
        self.report_work();
        self.incumbent.improve(solution.clone(), cost, self.strategy);
        self.tree.improve_on(solution);
    }

    fn accept_listed(&mut self, solution: Snapshot) {
        let has_hidden_branch = self.tree.has_hidden_branch();
        // Two boxes of floats may yield the same point, and a point does not exclude its box.
        let may_recur = has_hidden_branch || self.overlaps_others || self.tree.has_floats();
        self.incumbent.add(solution, self.tree.outputs(), may_recur, self.strategy);
        if !self.incumbent.is_stopped() {
            self.tree.exclude_solution(has_hidden_branch);
        }
    }

    /// Takes up a better solution that another worker has found.
    pub(super) fn catch_up(&mut self) {
        if self.incumbent.cost() != self.tree.best_cost()
            && let Some(best) = self.incumbent.best()
        {
            self.tree.improve_on(best);
        }
    }

    /// Returns to the root, hears from the other workers, and propagates. Says whether to go on.
    pub(super) fn restart(&mut self) -> bool {
        self.tree.restart();
        if self.membership.is_some() {
            self.catch_up();
            self.exchange_nogoods();
        }
        self.tree.propagate_assumptions();
        !self.tree.is_finished()
    }

    fn exchange_nogoods(&mut self) {
        // A nogood may rest on a part that search left out, so the others must hear of that first.
        self.report_omission();
        let Some(membership) = &mut self.membership else { return };
        let exports = self.tree.take_exports();
        self.incumbent.record_nogoods(&exports);
        for nogood in membership.exchange(exports) {
            if M::LEARNING || nogood.len() <= self.parameters.max_plain_import_length {
                let glue = (nogood.len() as u32).min(self.parameters.max_imported_glue);
                self.tree.forbid(&nogood, ClauseKind::Learned { glue });
            }
        }
    }

    /// Tells the incumbent if search has left out a part of the space, after which nothing is proved.
    pub(super) fn report_omission(&self) {
        self.incumbent.note_omission(self.tree.omission());
    }

    pub(super) fn report_work(&mut self) {
        self.report_fault();
        self.incumbent.record(self.tree.take_statistics());
        if self.membership.is_none() {
            self.incumbent.record_nogoods(&self.tree.take_exports());
        }
    }

    /// Ends the run if the known solution was excluded before it, or a better one, was found.
    fn report_fault(&mut self) {
        if let Some(fault) = self.tree.take_fault(|| self.incumbent.best()) {
            self.incumbent.fail(fault);
        }
    }

    /// Ends a turn: reports the work done and a proof or the root's bound, and sheds memory if asked to.
    pub(super) fn report(&mut self) {
        self.tree.recycle_literals();
        self.report_work();
        self.report_omission();
        if self.tree.is_exhausted() {
            self.incumbent.exhaust(self.strategy);
        } else if let Some(bound) = self.tree.root_bound() {
            self.incumbent.raise_bound(bound, self.strategy);
        }
        if self.incumbent.signals.take_shed_request() {
            M::shed_memory(&mut self.tree);
        }
    }
}
