//! All that a strategy can see and do.
//!
//! A strategy never touches the engine, the incumbent or another thread. Every solution that it finds is
//! reported, and every fact that it adds is checked against the known solution, if there is one.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rand::rngs::SmallRng;

use crate::kernel::{Atom, ClauseKind, IntVar, Learning, Plain, Read, Store};
use crate::parameters::Parameters;
use crate::portfolio::LocalModel;
use crate::portfolio::Purpose;
use crate::portfolio::worker::{Structure, Worker};
use crate::relaxation::{Relaxation, Rule};
use crate::search::{Guide, Objective, PostSum, Problem, Recover, Snapshot, Statistics, Step, Verdict};
use crate::view::IntView;

/// The use of a worker's tree until its work reaches a deadline.
pub(in crate::portfolio) struct Turn<'t, 'a, M: Recover> {
    pub(super) structure: &'t Structure,
    pub(super) parameters: &'t Parameters,
    worker: &'t mut Worker<'a, M>,
    deadline: u64,
}

impl<'a, M: Recover> Turn<'_, 'a, M> {
    /// Lends `worker` to `action` until its work reaches `deadline`.
    pub(in crate::portfolio) fn run<T>(
        worker: &mut Worker<'a, M>,
        deadline: u64,
        action: impl FnOnce(&mut Turn<'_, 'a, M>) -> T,
    ) -> T {
        let (structure, parameters) = (worker.structure.clone(), worker.parameters.clone());
        action(&mut Turn { structure: &structure, parameters: &parameters, worker, deadline })
    }

    // Time, which is counted work.

    /// Whether to go on: the deadline is ahead, and the search is neither finished nor stopped.
    pub(super) fn has_time(&self) -> bool {
        self.has_time_until(self.deadline)
    }

    pub(super) fn has_time_until(&self, deadline: u64) -> bool {
        self.worker.tree.has_time(deadline)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.worker.tree.is_finished()
    }

    pub(super) fn deadline(&self) -> u64 {
        self.deadline
    }

    /// Moves the deadline. The scheduler charges the whole turn, so the strategy's next one comes that much later.
    pub(super) fn extend(&mut self, work: u64) {
        self.deadline = self.deadline.saturating_add(work);
    }

    pub(super) fn work(&self) -> u64 {
        self.worker.tree.work()
    }

    pub(super) fn failures(&self) -> u64 {
        self.worker.tree.failures()
    }

    /// Counts the strategy's own work: an estimate of its time in nanoseconds.
    pub(super) fn charge(&mut self, work: u64) {
        self.worker.tree.charge(work);
    }

    /// The flag that long work outside the tree has to poll.
    pub(super) fn stop_flag(&self) -> Arc<AtomicBool> {
        self.worker.incumbent.signals.stop_flag()
    }

    // What is known.

    pub(super) fn local_model(&self) -> &'a LocalModel<'a> {
        self.worker.local
    }

    /// The domains at the current node.
    pub(super) fn store(&self) -> &Store<M> {
        self.worker.tree.store()
    }

    /// Whether `x` is the code of a float.
    pub(super) fn is_float(&self, x: IntVar) -> bool {
        self.worker.tree.is_float(x)
    }

    pub(super) fn objective(&self) -> Option<&Objective> {
        self.worker.tree.objective()
    }

    /// The best solution of an optimisation problem.
    pub(super) fn best(&self) -> Option<&Snapshot> {
        self.worker.tree.best()
    }

    pub(super) fn relaxation(&self) -> Option<&Relaxation> {
        self.worker.tree.relaxation()
    }

    /// The [promise](super::Strategy::promise) of a strategy that the linear relaxation guides.
    pub(super) fn promise_of_relaxation(&self) -> f64 {
        let best = self
            .objective()
            .zip(self.worker.tree.best_cost())
            .map(|(objective, cost)| objective.value_of(cost));
        let merit = self.relaxation().map_or(0.0, |relaxation| relaxation.merit(best));
        let Parameters { least_relaxation_promise: least, greatest_relaxation_promise: greatest, .. } =
            *self.parameters;
        let promise = least * libm::pow(greatest / least, merit);
        // Only where the rows are the whole model does the point lead to a first solution.
        let is_premature = self.lacks_first_solution()
            && !self.relaxation().is_some_and(|it| it.states_model() || it.is_mixed_program());
        if is_premature { promise.min(self.parameters.premature_relaxation_promise) } else { promise }
    }

    /// From 0 to 1: the share of the run that has passed since the best solution last changed.
    pub(super) fn staleness(&self) -> f64 {
        1.0 - self.worker.improved_at as f64 / self.work().max(1) as f64
    }

    /// From 0 to 1: how near a proof seems. It is far if the learned clauses span many decisions.
    pub(super) fn hope_of_proof(&self) -> f64 {
        let Parameters { hopeful_glue, hopeless_glue, .. } = *self.parameters;
        let Some(glue) = self.worker.tree.glue().usual() else { return 0.5 };
        let hope = libm::log(hopeless_glue / glue) / libm::log(hopeless_glue / hopeful_glue);
        if hope > 0.0 { hope.min(1.0) } else { 0.0 }
    }

    /// The [promise](super::Strategy::promise) of a strategy that only looks for better solutions.
    pub(super) fn promise_of_improving(&self) -> f64 {
        let Parameters { least_improving_promise: least, greatest_improving_promise: greatest, .. } =
            *self.parameters;
        let fresh = self.parameters.fresh_hope;
        let wasted = self.hope_of_proof() * (fresh + (1.0 - fresh) * self.staleness());
        greatest * libm::pow(least / greatest, wasted)
    }

    /// The [promise](super::Strategy::promise) of a strategy that is good at finding a first solution. An optimisation
    /// problem nearly always has one, and little else is of use until it is found.
    pub(super) fn promise_of_constructing(&self, factor: f64) -> f64 {
        if self.lacks_first_solution() { factor } else { 1.0 }
    }

    fn lacks_first_solution(&self) -> bool {
        self.objective().is_some() && self.best().is_none()
    }

    /// The number of this thread, and that of all.
    pub(super) fn place(&self) -> (usize, usize) {
        self.worker.place
    }

    /// The atoms by which the threads divide a proof, once one has proposed some.
    pub(super) fn split(&self) -> Option<Arc<[Atom]>> {
        self.worker.incumbent.split()
    }

    /// At the root: proposes at most so many of the most active atoms.
    pub(super) fn propose_split(&mut self, atoms: usize) {
        let atoms = self.worker.tree.most_active_atoms(atoms).into();
        self.worker.courier.send(move |incumbent| incumbent.propose_split(atoms));
    }

    /// As [`Self::forbid`], and tells the other workers.
    pub(super) fn forbid_for_all(&mut self, nogood: &[Atom]) {
        self.forbid(nogood);
        self.worker.tree.export(nogood);
    }

    /// How much longer a turn of branch and cut is. It is little unless the relaxation is promising.
    pub(super) fn overtime_of_relaxation(&self) -> u64 {
        let parameters = self.parameters;
        let most =
            parameters.work(parameters.cut_turn) as f64 + parameters.cut_turn_share * self.work() as f64;
        (most * self.promise_of_relaxation() / parameters.greatest_relaxation_promise) as u64
    }

    /// The guide of a search that is to finish a tree by the relaxation. Pseudo-costs know only the rows, so they
    /// are better than conflicts only if the rows are the whole model.
    pub(super) fn proving_guide(&self) -> Guide {
        match self.relaxation().is_some_and(Relaxation::states_model) {
            true => Guide::Fractional(Rule::Prove),
            false => Guide::Point,
        }
    }

    /// Whether the recent clauses are worse than usual.
    pub(super) fn is_glue_rising(&self) -> bool {
        self.worker.tree.glue().is_rising(self.parameters)
    }

    pub(super) fn has_assumptions(&self) -> bool {
        !self.worker.tree.assumptions().is_empty()
    }

    pub(super) fn rng(&mut self) -> &mut SmallRng {
        self.worker.tree.rng_and_domains().0
    }

    // Moving in the tree.

    /// Returns to the root without assumptions, hears from the other workers, and propagates. Says whether
    /// the search goes on.
    pub(super) fn restart(&mut self) -> bool {
        self.worker.restart()
    }

    /// As [`Self::restart`], so that the part of the tree that is finished is not searched again. Learning
    /// has its clauses for that; plain search adds nogoods. `runs` counts the strategy's runs so far.
    pub(super) fn restart_with_nogoods(&mut self, runs: u64) {
        let position = if M::LEARNING { None } else { self.position() };
        self.restart();
        let is_early = runs < self.parameters.count(self.parameters.restarts_with_nogoods);
        let depth = if is_early { self.parameters.restart_nogood_depth } else { 0 };
        self.worker.tree.forbid_refuted(&position.unwrap_or_default(), depth);
    }

    /// Only returns to the root and drops the assumptions.
    pub(super) fn backtrack_to_root(&mut self) {
        self.worker.tree.backtrack_to_root();
    }

    /// The steps from the root to the current node, unless they depend on assumptions.
    pub(super) fn position(&self) -> Option<Vec<Step>> {
        (!self.has_assumptions()).then(|| self.worker.tree.steps().to_vec())
    }

    /// At the root: adds assumptions for the next search.
    pub(super) fn assume(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        self.worker.tree.assume(atoms);
    }

    /// At the root: a new atom that implies all the `atoms`, so that they can be assumed at once.
    pub(super) fn add_selector(&mut self, atoms: &[Atom]) -> Atom {
        self.worker.tree.add_selector(atoms)
    }

    /// After a restart: assumes each atom that propagation does not refute.
    pub(super) fn assume_where_consistent(&mut self, atoms: &[Atom]) {
        self.worker.tree.assume_where_consistent(atoms);
    }

    /// Makes the assumptions and decides nothing. Says whether propagation allows them.
    pub(super) fn propagate(&mut self) -> bool {
        self.worker.tree.propagate_assumptions()
    }

    /// Searches on for at most so many failures, and not past the deadline.
    pub(super) fn search(&mut self, guide: Guide, failures: u64) -> Verdict {
        self.worker.search(guide, self.worker.tree.budget(failures, self.deadline))
    }

    /// After a restart: searches briefly where all the atoms hold, and says whether it has found a solution. It makes them
    /// true at once, and so propagates only once.
    pub(super) fn complete(&mut self, atoms: &[Atom], failures: u64, work: u64) -> bool {
        let tree = &mut self.worker.tree;
        let is_solved = tree.restrict(atoms, &[])
            && tree.search(Guide::BestSolution, tree.budget(failures, tree.work() + work))
                == Verdict::Solution;
        let solution = is_solved.then(|| tree.snapshot());
        tree.lift_restrictions(0);
        solution.into_iter().for_each(|solution| self.offer(solution));
        is_solved
    }

    /// As [`Self::search`], for an attempt that is wasted unless it ends. It may pass the deadline a little.
    pub(super) fn search_with_overtime(&mut self, guide: Guide, failures: u64) -> Verdict {
        let overtime = self.parameters.overtime_descents * self.structure.descent_work;
        self.worker.search(guide, self.worker.tree.budget(failures, self.deadline.saturating_add(overtime)))
    }

    /// As [`Self::search_with_overtime`], where each node solves a linear program. It may take several turns' work.
    pub(super) fn search_long(&mut self, guide: Guide, failures: u64) -> Verdict {
        let overtime = (self.parameters.dive_overtime
            * self.promise_of_relaxation().min(1.0)
            * self.work() as f64) as u64;
        self.worker.search(guide, self.worker.tree.budget(failures, self.deadline.saturating_add(overtime)))
    }

    // Working beside the tree.

    /// The model, lowered anew for a tree that searches only neighbourhoods and obeys the run's stop flag.
    pub(super) fn lower_for_neighbourhoods(&self) -> Problem {
        let mut problem = (self.worker.lower)(Purpose {
            learning: M::LEARNING,
            neighbourhoods: true,
            wants_relaxation: false,
        });
        problem.engine.stop = self.worker.incumbent.signals.stop_flag();
        Problem { hints: Vec::new(), known_solution: None, ..problem }
    }

    pub(super) fn shared_parameters(&self) -> Rc<Parameters> {
        self.worker.parameters.clone()
    }

    /// Takes up a better solution that another worker has found.
    pub(super) fn catch_up(&mut self) {
        self.worker.keep_step();
        self.worker.catch_up();
    }

    /// Reports a solution of a subproblem, unless it does not improve on the best.
    pub(super) fn offer(&mut self, solution: Snapshot) {
        let Some(objective) = self.objective() else { return self.worker.report_listed(solution, true) };
        if self.best().is_none_or(|best| solution.entails(objective.improving_on(best))) {
            let cost = objective.cost.min(&solution);
            self.worker.accept_improvement(solution, cost);
        }
    }

    /// Adds the counts of such a tree to those of the run.
    pub(super) fn record(&mut self, statistics: Statistics) {
        let statistics = Statistics { relaxation: Default::default(), ..statistics };
        self.worker.courier.send(move |incumbent| incumbent.record(statistics));
    }

    // Conclusions, at the root.

    /// Adds an atom that every solution still wanted satisfies.
    pub(super) fn require(&mut self, atom: Atom) {
        self.worker.tree.require(atom);
    }

    /// As [`Self::require`], for an atom that propagation gives in both cases of `split`.
    pub(super) fn require_by_cases(&mut self, atom: Atom, split: Atom) {
        self.worker.tree.require_by_cases(atom, Some(split));
    }

    /// Adds for good that no solution still wanted satisfies all the atoms.
    pub(super) fn forbid(&mut self, nogood: &[Atom]) {
        self.worker.tree.forbid(nogood, ClauseKind::Model);
    }
}

impl Turn<'_, '_, Plain> {
    /// Goes back to a [`Self::position`], as far as what is known by now allows.
    pub(super) fn return_to(&mut self, position: &[Step]) {
        self.worker.tree.return_to(position);
    }
}

impl Turn<'_, '_, Learning> {
    /// After [`Verdict::Refuted`] with this index: assumptions that cannot all hold.
    pub(super) fn core(&mut self, index: usize) -> Vec<Atom> {
        self.worker.tree.core(index)
    }

    /// At the root: a new variable that is at least the sum of `terms`, which exceeds that of their lower
    /// bounds by at least `excess`.
    pub(super) fn add_total(&mut self, terms: &[IntVar], excess: i64, post: PostSum) -> IntVar {
        self.worker.tree.add_total(terms, excess, post)
    }

    /// From a pause without assumptions: takes back the decisions that a restart would not make again.
    pub(super) fn restart_partly(&mut self) {
        self.worker.tree.restart_partly();
    }

    /// After a restart: shortens good learned clauses until the deadline.
    pub(super) fn vivify(&mut self) {
        self.worker.tree.vivify(self.deadline);
    }
}
