//! Adaptive large neighbourhood search (Shaw, 1998; Ropke and Pisinger, 2006): keeps most of a solution, and searches
//! the rest briefly.
//!
//! It has a tree of its own, so it neither disturbs the search for a proof nor is bound by that tree's demand for a
//! better solution.
//!
//! | file | decides |
//! |---|---|
//! | [`trajectory`] | which solution to start from, and how good the next has to be |
//! | [`kinds`] | which kind of neighbourhood to try, and how large |
//! | [`values`], [`tours`], [`schedules`] | what a neighbourhood of each kind keeps |
//! | [`attempt`] | how one is searched |

mod attempt;
mod kinds;
mod schedules;
#[cfg(test)]
mod tests;
mod tours;
mod trajectory;
mod values;
mod walk;

use std::mem::take;
use std::rc::Rc;

use rand::prelude::*;
use rand::rngs::SmallRng;

use super::{Strategy, Turn};
use crate::kernel::{Atom, Domains, IntVar};
use crate::parameters::Parameters;
use crate::search::outline::Outline;
use crate::search::{Graph, Objective, Precedence, Problem, Recover, Snapshot, Tree};
use attempt::Attempt;
use kinds::{Kind, Kinds};
use trajectory::Trajectory;

/// The work that lowering the model is charged, in descents.
const LOWERING_DESCENTS: u64 = 5;
/// The work that an attempt is charged at least.
const ATTEMPT_WORK: u64 = 3000;
/// Search makes literals, which slow every later attempt. So the model is lowered anew once the tree has so many times
/// the variables that it began with, and so many more.
const MAX_GROWTH: usize = 3;
const MAX_EXTRA_VARIABLES: usize = 5000;

pub(in crate::portfolio) fn new<M: Recover>(_: &Parameters) -> Box<dyn Strategy<M>> {
    Box::new(Neighbourhoods::<M> { search: None })
}

struct Neighbourhoods<M: Recover> {
    /// Made in the first turn.
    search: Option<Search<M>>,
}

impl<M: Recover> Strategy<M> for Neighbourhoods<M> {
    fn is_ready(&self, turn: &Turn<M>) -> bool {
        turn.best().is_some()
            && turn.structure.decision_variables.len() >= turn.parameters.min_neighbourhood_variables
            && turn.work() >= LOWERING_DESCENTS * turn.structure.descent_work
    }

    fn promise(&self, turn: &Turn<M>) -> f64 {
        turn.promise_of_improving()
    }

    fn run(&mut self, turn: &mut Turn<M>) {
        let Some(best) = turn.best().cloned() else { return };
        let search = self.search.get_or_insert_with(|| {
            let (tree, plan) = lower(turn);
            Search::on(tree, plan, best, turn.parameters)
        });
        while turn.has_time() && !search.tree.is_finished() {
            search.step(turn);
        }
        turn.record(search.tree.take_statistics());
    }
}

/// What neighbourhoods know of the model.
struct Plan {
    objective: Objective,
    decisions: Vec<IntVar>,
    graph: Graph,
    outline: Outline,
}

/// What a kind of neighbourhood may look at when it chooses.
struct Context<'a> {
    plan: &'a Plan,
    /// The solution of which most is kept.
    base: &'a Snapshot,
    domains: &'a Domains,
    parameters: &'a Parameters,
    rng: &'a mut SmallRng,
    work: u64,
}

/// What is kept of a solution.
#[derive(Default)]
struct Neighbourhood {
    kept: Vec<Atom>,
    order: Vec<Precedence>,
    /// Variables that are free to change.
    freed: Vec<IntVar>,
}

/// A large neighbourhood that stays in force for many attempts within it. Each of those then propagates only the
/// region, and not the whole model.
struct Region {
    kind: usize,
    /// The candidates of that kind that are free in the region.
    members: Vec<u32>,
    attempts_left: u32,
}

struct Search<M: Recover> {
    tree: Tree<M>,
    /// The number of the tree's variables when it was new.
    first_size: usize,
    plan: Plan,
    kinds: Kinds,
    trajectory: Trajectory,
    region: Option<Region>,
}

impl<M: Recover> Search<M> {
    fn on(tree: Tree<M>, plan: Plan, best: Snapshot, parameters: &Parameters) -> Self {
        Self {
            first_size: tree.store().var_count(),
            kinds: Kinds::new(&plan, parameters),
            trajectory: Trajectory::new(best),
            region: None,
            tree,
            plan,
        }
    }

    /// Makes one attempt, and reports its solution if that is the best of the run.
    fn step(&mut self, turn: &mut Turn<M>) {
        let parameters = turn.parameters;
        if self.tree.store().var_count() > MAX_GROWTH * self.first_size + MAX_EXTRA_VARIABLES {
            turn.record(self.tree.take_statistics());
            ((self.tree, self.plan), self.region) = (lower(turn), None);
        }
        turn.catch_up();
        let best = turn.best().cloned().expect("it was ready");
        if self.trajectory.choose_base(&best, &self.plan, turn.rng(), parameters) {
            self.region = None;
        }
        let (start, base) = (self.tree.work(), self.trajectory.base().clone());
        self.tree.charge(ATTEMPT_WORK);
        let (kind, neighbourhood) = self.choose(&base, parameters);
        let aim = self.trajectory.aim(&self.plan.objective, turn.rng(), parameters);
        let attempt = Attempt {
            objective: &self.plan.objective,
            guide: self.kinds.guide(kind, turn.rng(), parameters),
            failures: self.trajectory.failures(parameters),
            work: parameters.work(parameters.neighbourhood_work)
                + parameters.overtime_descents * turn.structure.descent_work,
            parameters,
        };
        let outcome = attempt.run(&mut self.tree, &base, aim, neighbourhood);

        let work = self.tree.work() - start;
        turn.charge(work);
        outcome.solution.iter().for_each(|solution| turn.offer(solution.clone()));
        let gain = self.trajectory.record(aim, outcome.solution, &self.plan.objective, parameters);
        self.kinds.record(kind, attempt.guide, (gain, work), outcome.is_complete, parameters);
    }

    /// The kind of the next attempt and its neighbourhood. The tree is left under the region, if there is one.
    fn choose(&mut self, base: &Snapshot, parameters: &Parameters) -> (usize, Neighbourhood) {
        self.region.take_if(|region| region.attempts_left == 0);
        self.tree.lift_restrictions(usize::from(self.region.is_some()));
        let index = self.region.as_ref().map_or_else(|| self.kinds.next(parameters), |region| region.kind);
        let (kind, size) = self.kinds.get(index);
        let neighbourhood = match kind {
            Kind::Order(choice) => {
                self.look(base, parameters, |it| schedules::neighbourhood(it, choice, size))
            }
            Kind::Arcs(tour, choice) => {
                self.look(base, parameters, |it| tours::neighbourhood(it, tour, choice, size))
            }
            Kind::Values(choice) => {
                let mut members = match &mut self.region {
                    Some(region) => {
                        region.attempts_left -= 1;
                        region.members.clone()
                    }
                    None => self.enter_region(index, choice, size, base, parameters),
                };
                self.look(base, parameters, |it| choice.neighbourhood(it, &mut members, size))
            }
        };
        (index, neighbourhood)
    }

    /// Restricts the tree to a region, if neighbourhoods of this size are small parts of the model. Returns the
    /// candidates that are left.
    fn enter_region(
        &mut self,
        kind: usize,
        choice: values::Choice,
        size: usize,
        base: &Snapshot,
        parameters: &Parameters,
    ) -> Vec<u32> {
        let all = choice.candidates(&self.plan, self.tree.store());
        let region_size = parameters.region_factor * size;
        if 2 * region_size > all.len() {
            return all;
        }
        let mut members = all.clone();
        let region = self.look(base, parameters, |it| choice.neighbourhood(it, &mut members, region_size));
        if !self.tree.restrict(&region.kept, &[]) {
            return all;
        }
        members.sort_unstable();
        self.region =
            Some(Region { kind, members: members.clone(), attempts_left: parameters.region_attempts });
        members
    }

    /// Lets `choose` see the tree's domains, and charges its work.
    fn look(
        &mut self,
        base: &Snapshot,
        parameters: &Parameters,
        choose: impl FnOnce(&mut Context) -> Neighbourhood,
    ) -> Neighbourhood {
        let (rng, domains) = self.tree.rng_and_domains();
        let mut context = Context { plan: &self.plan, base, domains, parameters, rng, work: 0 };
        let (neighbourhood, work) = (choose(&mut context), context.work);
        self.tree.charge(work);
        neighbourhood
    }
}

fn lower<M: Recover>(turn: &mut Turn<M>) -> (Tree<M>, Plan) {
    let (tree, plan) =
        prepare(turn.lower_for_neighbourhoods(), turn.rng().random(), turn.shared_parameters());
    turn.charge(LOWERING_DESCENTS * turn.structure.descent_work + tree.work());
    (tree, plan)
}

/// A tree at the fixpoint of its root.
fn prepare<M: Recover>(mut problem: Problem, seed: u64, parameters: Rc<Parameters>) -> (Tree<M>, Plan) {
    let plan = Plan {
        objective: problem.objective.clone().expect("only an optimisation problem has a best solution"),
        decisions: take(&mut problem.decision_variables),
        graph: take(&mut problem.graph),
        outline: take(&mut problem.outline),
    };
    let mut tree = Tree::new(problem, seed, false, parameters);
    tree.propagate_assumptions();
    (tree, plan)
}
