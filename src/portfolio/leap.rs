//! Where solution after solution improves by a hair, asks for larger steps.
//!
//! A *leap* is a series of short searches, in the same order as before, each under the assumption of a much lower
//! cost. It only skips solutions that later ones would have beaten. Search then goes on from where it was.

use super::worker::Worker;
use crate::search::{Guide, Objective, Recover, Tree, Verdict};
use crate::view::IntView;

/// A tree's best cost, as a number, and its counts when it found that solution.
#[derive(Clone, Copy)]
struct Mark {
    value: f64,
    failures: u64,
    work: u64,
}

impl Mark {
    fn of<M: Recover>(tree: &Tree<M>) -> Option<Self> {
        let value = tree.objective()?.value_of(tree.best_cost()?);
        Some(Self { value, failures: tree.failures(), work: tree.work() })
    }
}

/// The solutions that a worker has found since it last considered a leap.
#[derive(Default)]
pub(super) struct Streak {
    start: Option<Mark>,
    solutions: u64,
    /// Each leap in a row that has found nothing doubles the length of a streak, and what the next may take.
    fruitless_leaps: u32,
}

/// To be called after each better solution that search with this guide has found.
pub(super) fn leap_if_creeping<M: Recover>(worker: &mut Worker<M>, guide: Guide) {
    let (Some(now), Some(bound)) = (Mark::of(&worker.tree), worker.tree.root_bound()) else { return };
    let (streak, parameters) = (&mut worker.streak, &worker.parameters);
    let start = *streak.start.get_or_insert(now);
    streak.solutions += 1;
    if streak.solutions <= parameters.count(parameters.streak_solutions) << streak.fruitless_leaps {
        return;
    }
    let solutions = std::mem::take(&mut streak.solutions);
    streak.start = None;
    let (Some(objective), gain) = (worker.tree.objective().cloned(), start.value - now.value) else { return };
    if now.value - objective.value_of(bound) <= parameters.least_streaks_ahead * gain {
        return;
    }
    let allowance = |spent: u64| spent / solutions * parameters.leap_allowance;
    let descents = parameters.overtime_descents * worker.structure.descent_work;
    let leap = Leap {
        objective,
        guide,
        least_step: gain / solutions as f64 * parameters.leap_allowance as f64,
        failures: (parameters.leap_failures + allowance(now.failures - start.failures))
            << streak.fruitless_leaps,
        work: (descents + allowance(now.work - start.work)) << streak.fruitless_leaps,
    };
    let (assumptions, position) = (worker.tree.assumptions().to_vec(), worker.tree.steps().to_vec());
    let has_gained = leap.run(worker, gain);
    worker.streak.fruitless_leaps = if has_gained { 0 } else { worker.streak.fruitless_leaps + 1 };
    if assumptions.is_empty() {
        M::return_to(&mut worker.tree, &position);
    } else {
        worker.tree.assume(assumptions);
    }
}

struct Leap {
    objective: Objective,
    guide: Guide,
    /// Smaller steps are left to the ordinary search.
    least_step: f64,
    /// The allowance of each search.
    failures: u64,
    work: u64,
}

impl Leap {
    /// The step doubles after a solution, and stays within half of the gap. It leaves the tree at the root, and says
    /// whether it has found a solution.
    fn run<M: Recover>(&self, worker: &mut Worker<M>, mut step: f64) -> bool {
        let (objective, mut has_gained) = (&self.objective, false);
        worker.tree.backtrack_to_root();
        while !worker.tree.is_finished() {
            let tree = &mut worker.tree;
            let (low, high) = (objective.cost.min(tree.store()), objective.cost.max(tree.store()));
            step = step.min(0.5 * (objective.value_of(high) - objective.value_of(low)));
            let target = objective.cost_of(objective.value_of(high) - step).max(low);
            if target >= high || step <= self.least_step {
                break;
            }
            tree.assume([objective.cost.le(target)]);
            let budget = tree.budget(self.failures, tree.work() + self.work);
            let verdict = worker.search_without_leaps(self.guide, budget);
            worker.tree.backtrack_to_root();
            match verdict {
                Verdict::Solution => (step, has_gained) = (2.0 * step, true),
                Verdict::Refuted(_) => worker.tree.require(!objective.cost.le(target)),
                _ => step /= worker.parameters.probe_step_shrinkage.max(2) as f64,
            }
        }
        has_gained
    }
}
