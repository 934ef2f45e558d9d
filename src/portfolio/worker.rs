//! A tree that reports to the incumbent and hears from it.

use std::mem::take;
use std::rc::Rc;

use super::exchange::{Exchange, Membership};
use super::leap::{Streak, leap_if_creeping};
use super::{Courier, Incumbent, LocalModel, Lower, Shared, Thread};
use crate::kernel::{Atom, ClauseKind, IntVar};
use crate::parameters::Parameters;
use crate::search::{Budget, Guide, Problem, Recover, Restarts, Snapshot, Tree, Verdict};
use crate::view::IntView;

/// What strategies know of the model. It does not change during search.
pub(super) struct Structure {
    /// The variables of the annotation or, without one, those that no constraint defines.
    pub(super) decision_variables: Vec<IntVar>,
    /// The variables below this number are the model's.
    pub(super) model_variables: usize,
    /// The variables that are printed, by which the solutions of a satisfaction problem differ.
    outputs: Vec<IntVar>,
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
            model_variables: problem.model_variables,
            outputs: if problem.objective.is_none() { problem.outputs.clone() } else { Vec::new() },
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
    /// It is read directly, and changed through the courier.
    pub(super) incumbent: &'a Incumbent<'a>,
    pub(super) courier: Rc<Courier<'a>>,
    pub(super) local: &'a LocalModel<'a>,
    pub(super) lower: Lower<'a>,
    /// The number of its thread, and that of all.
    pub(super) place: (usize, usize),
    /// The name of the strategy that gets the credit for solutions and bounds.
    pub(super) strategy: &'static str,
    /// Another tree might find the solutions that this one lists.
    pub(super) overlaps_others: bool,
    /// The tree's work when its best solution last changed.
    pub(super) improved_at: u64,
    pub(super) streak: Streak,
    /// The cost of the last solution that this worker found itself.
    own_cost: Option<i64>,
    /// The part of the tree's work that the courier has counted.
    counted_work: u64,
    membership: Option<Membership<'a>>,
}

impl<'a, M: Recover> Worker<'a, M> {
    pub(super) fn new(
        mut problem: Problem,
        Thread { shared, plan, parameters, courier }: &Thread<'a>,
    ) -> Self {
        let Shared { settings, incumbent, local, lower, .. } = *shared;
        problem.engine.stop = incumbent.signals.stop_flag();
        let structure = Rc::new(Structure::take_from(&mut problem, settings.lists_solutions, parameters));
        let mut tree = Tree::new(problem, plan.seed, settings.lists_solutions, parameters.clone());
        if incumbent.wants_nogoods() {
            tree.start_exporting();
        }
        Self {
            tree,
            structure,
            parameters: parameters.clone(),
            incumbent,
            courier: courier.clone(),
            local,
            lower,
            place: (plan.number, settings.threads),
            strategy: "search",
            overlaps_others: false,
            improved_at: 0,
            streak: Streak::default(),
            own_cost: None,
            counted_work: 0,
            membership: None,
        }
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
        let verdict = self.search_without_leaps(guide, budget);
        if verdict == Verdict::Solution {
            leap_if_creeping(self, guide);
        }
        verdict
    }

    pub(super) fn search_without_leaps(&mut self, guide: Guide, budget: Budget) -> Verdict {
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

    pub(super) fn accept_improvement(&mut self, solution: Snapshot, cost: i64) {
        self.own_cost = Some(cost);
        self.report_work();
        // A later goal keeps a nogood under the bound that is in force when it arrives, so they go first.
        self.send_nogoods();
        self.tree.end_check_at(&solution);
        self.tree.certify_solution(&solution);
        let (copy, strategy) = (solution.clone(), self.strategy);
        self.courier.send(move |incumbent| incumbent.improve(copy, cost, strategy));
        self.adopt(solution);
    }

    fn adopt(&mut self, solution: Snapshot) {
        self.improved_at = self.tree.work();
        self.tree.improve_on(solution);
    }

    fn accept_listed(&mut self, solution: Snapshot) {
        let has_hidden_branch = self.tree.has_hidden_branch();
        // Two boxes of floats may yield the same point, and a point does not exclude its box.
        let may_recur = has_hidden_branch || self.overlaps_others || self.tree.has_floats();
        self.report_listed(solution, may_recur);
        if !self.incumbent.is_stopped() {
            self.tree.exclude_solution(has_hidden_branch);
        }
    }

    /// Reports a solution of a satisfaction problem.
    pub(super) fn report_listed(&mut self, solution: Snapshot, may_recur: bool) {
        self.tree.end_check_at(&solution);
        self.tree.certify_solution(&solution);
        let (structure, strategy) = (self.structure.clone(), self.strategy);
        self.courier.send(move |incumbent| incumbent.add(solution, &structure.outputs, may_recur, strategy));
    }

    /// Takes up a better solution that another worker has found.
    pub(super) fn catch_up(&mut self) {
        let is_better = |cost| self.tree.best_cost().is_none_or(|own| cost < own);
        if self.incumbent.cost().is_some_and(is_better)
            && let Some(best) = self.incumbent.best()
        {
            self.adopt(best);
        }
    }

    /// In lockstep, attends the meetings that its work has made due.
    pub(super) fn keep_step(&mut self) {
        let work = self.tree.work();
        self.courier.advance(work - std::mem::replace(&mut self.counted_work, work), &self.parameters);
    }

    /// Returns to the root, hears from the other workers, and propagates. Says whether to go on.
    pub(super) fn restart(&mut self) -> bool {
        self.tree.restart();
        if self.membership.is_some() {
            self.send_nogoods();
            self.keep_step();
            self.receive_nogoods();
            self.catch_up();
        }
        self.tree.propagate_assumptions();
        !self.tree.is_finished()
    }

    fn send_nogoods(&mut self) {
        // A nogood may rest on a part that search left out, so the others must hear of that first.
        self.report_omission();
        let (nogoods, membership) = (self.tree.take_exports(), self.membership);
        let model_variables = self.structure.model_variables;
        if !nogoods.is_empty() {
            self.courier.send(move |incumbent| {
                incumbent.record_nogoods(nogoods.iter().filter(|nogood| is_within(nogood, model_variables)));
                membership.inspect(|membership| membership.publish(nogoods));
            });
        }
    }

    fn receive_nogoods(&mut self) {
        for nogood in self.membership.iter_mut().flat_map(Membership::receive) {
            let is_worth_keeping = M::LEARNING || nogood.len() <= self.parameters.max_plain_import_length;
            if is_worth_keeping && is_within(&nogood, self.tree.shared_variables()) {
                let glue = (nogood.len() as u32).min(self.parameters.max_imported_glue);
                self.tree.forbid(&nogood, ClauseKind::Learned { glue });
            }
        }
    }

    /// Tells the incumbent if search has left out a part of the space, after which nothing is proved.
    pub(super) fn report_omission(&self) {
        if let omission @ Some(_) = self.tree.omission() {
            self.courier.send(move |incumbent| incumbent.note_omission(omission));
        }
    }

    pub(super) fn report_work(&mut self) {
        self.report_fault();
        let statistics = self.tree.take_statistics();
        self.courier.send(move |incumbent| incumbent.record(statistics));
    }

    /// Ends the run if the known solution was excluded before it, or a better one, was found.
    fn report_fault(&mut self) {
        if let Some(best) = self.tree.is_checking().then(|| self.incumbent.best()).flatten() {
            self.tree.end_check_at(&best);
        }
        if let Some(fault) = self.tree.take_fault() {
            self.courier.send(move |incumbent| incumbent.fail(fault));
        }
    }

    /// Ends a turn: reports the work done and a proof or the root's bound, and sheds memory if asked to.
    pub(super) fn report(&mut self) {
        self.tree.certify_root();
        self.report_work();
        self.send_nogoods();
        let strategy = self.strategy;
        if self.tree.is_exhausted() {
            self.courier.send(move |incumbent| incumbent.exhaust(strategy));
        } else if let Some(bound) = self.tree.root_bound() {
            self.courier.send(move |incumbent| incumbent.raise_bound(bound, strategy));
        }
        self.keep_step();
        self.tree.recycle_literals();
        if self.incumbent.signals.take_shed_request() {
            M::shed_memory(&mut self.tree);
        }
    }
}

/// Whether a nogood is about the first so many variables only.
fn is_within(nogood: &[Atom], variables: usize) -> bool {
    nogood.iter().all(|atom| atom.var.id() < variables)
}
