//! The search loop that both modes share: propagate, decide, and recover from a conflict.
//!
//! A [`Tree`] is an engine and a few parts, each of which owns its state:
//!
//! | part | holds |
//! |---|---|
//! | [`Path`] | the assumptions and branches that lead to the current node |
//! | [`Restrictions`] | what confines search to a subproblem, if anything does |
//! | [`Goal`] | the objective, the best solution, and the bound that the next one must meet |
//! | [`Branching`] | the branchers, and what they remember of conflicts |
//! | [`Learner`] | conflict analysis, the learned clauses, and the nogoods for other workers |
//! | [`Outputs`] | the printed variables, by which listed solutions differ |
//! | [`Relaxation`] | the linear program, if there is one |
//! | [`Certifier`] | the proof, if one is written |
//! | [`Effort`] | the counts of work, and the statistics |
//!
//! The tree's methods only coordinate these parts, and nothing outside this folder can change one.

mod assumptions;
mod branching;
mod certified;
mod effort;
mod goal;
mod learner;
mod limits;
mod outputs;
mod path;
mod recover;
mod relaxed;
mod replay;
mod root;
mod solutions;
mod subproblem;

use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

use branching::Branching;
pub(crate) use branching::Guide;
pub(crate) use effort::Budget;
use effort::Effort;
use goal::Goal;
use learner::Learner;
use outputs::Outputs;
use path::Path;
pub(crate) use path::Step;
use rand::rngs::SmallRng;
pub(crate) use recover::Recover;
pub(crate) use subproblem::Precedence;
use subproblem::Restrictions;

use super::debug::{Node, Profiler, SolutionCheck};
use super::float_point::PointFinder;
use super::{Objective, Problem, Snapshot, Statistics};
use crate::kernel::{Atom, Domains, Engine, Halt, Mode, Read, Reason, Store};
use crate::learn::GlueTrend;
use crate::parameters::Parameters;
use crate::proof::Certifier;
use crate::relaxation::Relaxation;

/// An engine with more variables than this is freed on a thread of its own.
const LARGE_ENGINE: usize = 20_000;

/// Why a search has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Every variable is fixed, or is a float for which a point was found.
    Solution,
    /// The budget is spent, at a fixpoint or, above the root, in a propagation that converges very slowly. Search
    /// can go on from here.
    Paused,
    /// No solution is left that satisfies the assumptions up to this index.
    Refuted(usize),
    /// No solution is left at all.
    Exhausted,
    /// The stop flag was raised.
    Stopped,
}

pub(crate) struct Tree<M: Mode> {
    engine: Engine<M>,
    /// The variables below this number are the model's, and the same in every tree of a run.
    model_variables: usize,
    /// Those below this number are the same in every tree with the purpose of this one.
    shared_variables: usize,
    /// A conflict has been found outside propagation, and search has yet to recover from it.
    has_conflict: bool,
    is_exhausted: bool,
    path: Path,
    restrictions: Restrictions,
    goal: Goal,
    branching: Branching,
    learner: Learner,
    outputs: Outputs,
    effort: Effort,
    /// Present if the model has floats.
    point_finder: Option<Box<PointFinder>>,
    relaxation: Option<Box<Relaxation>>,
    check: SolutionCheck,
    profiler: Option<Box<Profiler>>,
    certifier: Option<Box<Certifier>>,
    parameters: Rc<Parameters>,
}

/// Freeing a large engine takes long, and the run's status must not wait for it.
impl<M: Mode> Drop for Tree<M> {
    fn drop(&mut self) {
        if self.engine.store.var_count() > LARGE_ENGINE {
            let engine = std::mem::take(&mut self.engine);
            _ = std::thread::Builder::new().spawn(move || drop(engine));
        }
    }
}

impl<M: Recover> Tree<M> {
    /// A tree at its root. It obeys the stop flag of the problem's engine.
    pub(crate) fn new(
        problem: Problem,
        seed: u64,
        lists_solutions: bool,
        parameters: Rc<Parameters>,
    ) -> Self {
        let mut engine = problem.engine.into_mode();
        engine.seal();
        let mut branching =
            Branching::new(&mut engine.store, problem.hints, problem.annotation, problem.completion, seed);
        if problem.counts_failures {
            branching.count_failures(engine.store.var_count());
        }
        let listed = lists_solutions.then_some(&problem.outputs[..]);
        let mut tree = Self {
            point_finder: PointFinder::new(problem.floats, listed, &mut engine),
            outputs: Outputs::new(&mut engine.store, problem.outputs, lists_solutions),
            engine,
            model_variables: problem.model_variables,
            shared_variables: problem.shared_variables,
            has_conflict: false,
            is_exhausted: problem.is_unsatisfiable,
            path: Path::default(),
            restrictions: Restrictions::default(),
            goal: Goal::new(problem.objective, problem.shared_variables),
            branching,
            learner: Learner::new(parameters.clone()),
            effort: Effort::default(),
            relaxation: problem.relaxation,
            check: SolutionCheck::default(),
            profiler: problem.profiler,
            certifier: problem.certifier,
            parameters,
        };
        tree.start_certifying();
        if let Some(known) = problem.known_solution {
            tree.start_checking(known);
        }
        tree
    }

    /// Searches on from the current node.
    ///
    /// Invariant: every solution that is still wanted and satisfies the assumptions lies below the
    /// current node, or in a part of the tree that recovery will reach.
    pub(crate) fn search(&mut self, guide: Guide, budget: Budget) -> Verdict {
        while !self.is_exhausted {
            let relaxed = self.relaxation_work();
            let verdict = match self.propagate_or_pause(self.relaxation_effort(guide, budget)) {
                // A resumed search solves its node again. If that could spend the budget, it would never move on.
                Ok(()) => self.descend(guide, budget.extended(self.relaxation_work() - relaxed)),
                Err(Halt::Conflict) => self.fail(),
                Err(Halt::Stopped) => self.verdict_on_pause(budget),
            };
            if let Some(verdict) = verdict {
                return verdict;
            }
        }
        Verdict::Exhausted
    }

    /// From a fixpoint, makes the next assumption or decision, or says why there is none.
    #[inline]
    fn descend(&mut self, guide: Guide, budget: Budget) -> Option<Verdict> {
        let store = &mut self.engine.store;
        let level = store.level();
        if let Some(&assumption) = self.path.assumptions().get(level) {
            if store.entails(!assumption) {
                return Some(Verdict::Refuted(level));
            } else if store.entails(assumption) {
                store.push_level();
            } else {
                store.decide(assumption);
            }
            return None;
        }
        // The engine looks at the flag only while it propagates, and a decision may wake no propagator.
        if self.is_stopped() {
            return Some(Verdict::Stopped);
        }
        if self.failures() >= budget.failures || self.work() >= budget.work {
            return Some(Verdict::Paused);
        }
        let relaxation = self.relaxation.as_deref_mut();
        if let Some(atom) =
            self.branching.choose(&mut self.engine.store, guide, &self.goal, relaxation, &self.parameters)
            && !self.is_left_to_simplex(atom)
        {
            self.decide(atom);
        } else if self.optimise_floats() && self.has_float_point() {
            self.profile(Node::Solved);
            return Some(Verdict::Solution);
        }
        None
    }

    /// Counts a conflict and moves to the next node, or says why there is none.
    #[inline]
    fn fail(&mut self) -> Option<Verdict> {
        self.profile(Node::Failed);
        self.effort.count_failure();
        self.branching.blame(&self.engine);
        let verdict = M::recover(self)?;
        self.is_exhausted = verdict == Verdict::Exhausted;
        Some(verdict)
    }

    fn decide(&mut self, atom: Atom) {
        self.profile(Node::Branch(atom));
        let is_completion = self.outputs.are_fixed(&mut self.engine.store);
        self.path.push(Step { atom, is_decision: true, is_completion });
        self.engine.store.decide(atom);
        self.effort.count_decision(self.engine.store.level());
    }

    /// Undoes every level above `level`. The caller shortens the path.
    fn backtrack(&mut self, level: usize) {
        self.branching.before_backtrack(&self.engine.store, level);
        self.engine.store.backtrack(level);
    }

    /// Makes `atom` true without a reason, and says whether that is a conflict. With learning this is
    /// sound only at the root.
    #[inline]
    fn post_fails(&mut self, atom: Atom) -> bool {
        self.engine.store.post(atom, Reason::Unexplained).is_err()
    }

    /// Returns to the root, drops the assumptions, and demands a better solution than the best.
    pub(crate) fn backtrack_to_root(&mut self) {
        self.restart_under_assumptions();
        self.path.drop_assumptions();
    }

    /// As [`Self::backtrack_to_root`], but the next search makes the same assumptions again.
    fn restart_under_assumptions(&mut self) {
        self.is_exhausted |= self.has_conflict && self.engine.store.level() == 0;
        self.has_conflict = false;
        self.backtrack(0);
        self.path.drop_steps();
        if let Some(profiler) = &mut self.profiler {
            profiler.restart();
        }
        self.is_exhausted |= self.post_fails(self.goal.improvement());
    }

    /// As [`Self::backtrack_to_root`], and counts as a restart in the statistics if search had branched.
    pub(crate) fn restart(&mut self) {
        if !self.path.steps().is_empty() {
            self.effort.count_restart();
        }
        self.backtrack_to_root();
    }

    /// Takes back the decisions that a restart would not make again (van der Tak, Ramos and Heule, 2011).
    pub(crate) fn restart_partly(&mut self) {
        let decisions = self.path.steps().iter().map(|step| step.atom);
        let level =
            self.path.assumptions().len() + self.branching.repeated_decisions(&self.engine.store, decisions);
        self.effort.count_restart();
        self.backtrack(level);
        self.path.truncate_to(level);
    }

    #[inline]
    fn profile(&mut self, node: Node) {
        let Some(profiler) = &mut self.profiler else { return };
        // Plain search leaves a solution by failing, which is not a node of its own.
        let leaves_solution = !M::LEARNING && profiler.take_was_solution() && node == Node::Failed;
        if !leaves_solution {
            profiler.node(self.engine.store.level(), node);
        }
    }
}

/// What a tree shows of its parts.
impl<M: Recover> Tree<M> {
    pub(crate) fn store(&self) -> &Store<M> {
        &self.engine.store
    }

    pub(crate) fn shared_variables(&self) -> usize {
        self.shared_variables
    }

    pub(crate) fn assumptions(&self) -> &[Atom] {
        self.path.assumptions()
    }

    /// The branches from the assumptions to the current node.
    pub(crate) fn steps(&self) -> &[Step] {
        self.path.steps()
    }

    pub(crate) fn objective(&self) -> Option<&Objective> {
        self.goal.objective()
    }

    /// The best solution of an optimisation problem that this tree knows of.
    pub(crate) fn best(&self) -> Option<&Snapshot> {
        self.goal.best()
    }

    pub(crate) fn best_cost(&self) -> Option<i64> {
        self.goal.best_cost()
    }

    /// The source of all random choices on this tree, with the domains that they are about.
    pub(crate) fn rng_and_domains(&mut self) -> (&mut SmallRng, &Domains) {
        (self.branching.rng(), &self.engine.store)
    }

    /// Whether no solution is left, or no better one.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    fn is_stopped(&self) -> bool {
        self.engine.stop.load(Relaxed)
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.is_exhausted || self.is_stopped()
    }

    /// Whether to go on in a span of work that ends at `deadline`.
    pub(crate) fn has_time(&self, deadline: u64) -> bool {
        !self.is_finished() && self.work() < deadline
    }

    pub(crate) fn glue(&self) -> &GlueTrend {
        self.learner.glue()
    }

    pub(crate) fn failures(&self) -> u64 {
        self.effort.failures()
    }

    /// Counted work, in units of very roughly a nanosecond. It is the same on every machine.
    #[inline]
    pub(crate) fn work(&self) -> u64 {
        self.effort.work(&self.engine, self.learner.steps()) + self.relaxation_work()
    }

    /// Counts work that was done outside the tree on its behalf.
    pub(crate) fn charge(&mut self, work: u64) {
        self.effort.charge(work);
    }

    /// A budget of so many more failures, which also ends when the work reaches `deadline`.
    pub(crate) fn budget(&self, failures: u64, deadline: u64) -> Budget {
        Budget { failures: self.failures().saturating_add(failures), work: deadline }
    }

    /// The statistics since the last call. The profiler is brought up to date too.
    pub(crate) fn take_statistics(&mut self) -> Statistics {
        if let Some(profiler) = &mut self.profiler {
            profiler.flush();
        }
        let relaxation =
            self.relaxation.as_mut().map(|relaxation| relaxation.take_counts()).unwrap_or_default();
        Statistics { relaxation, ..self.effort.take_statistics(&self.engine) }
    }
}
