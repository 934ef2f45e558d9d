//! The solutions from which neighbourhoods start.
//!
//! While attempts improve, the *base* is the best solution. When they stall, every other attempt asks only for
//! another solution: at first one as good, and later one a little worse. When that too has long gained nothing, an
//! *episode* ends, and the next starts from one of a few good solutions that are unlike each other.

use rand::prelude::*;
use rand::rngs::SmallRng;

use super::Plan;
use crate::kernel::Read;
use crate::parameters::Parameters;
use crate::search::{Objective, Restarts, Snapshot};
use crate::view::IntView;

/// What an attempt looks for.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    Better,
    /// A solution that differs from the base. `may_worsen` says whether the cost was drawn from the tolerance.
    Other {
        greatest_cost: i64,
        may_worsen: bool,
    },
}

pub(super) struct Trajectory {
    base: Snapshot,
    /// Good solutions that are unlike each other, the best first.
    pool: Vec<Snapshot>,
    /// The attempts since the best solution last improved or the episode began.
    stalled: u64,
    /// The attempts since the base last improved.
    fruitless: u64,
    /// The episodes since the best solution last improved.
    episodes: u64,
    /// By how much a solution may be worse than the base. It seeks the size at which a given share is accepted.
    tolerance: f64,
    /// A running mean of the steps by which the base has improved.
    mean_step: f64,
}

impl Trajectory {
    pub(super) fn new(best: Snapshot) -> Self {
        Self {
            pool: vec![best.clone()],
            base: best,
            stalled: 0,
            fruitless: 0,
            episodes: 0,
            tolerance: 0.0,
            mean_step: 0.0,
        }
    }

    pub(super) fn base(&self) -> &Snapshot {
        &self.base
    }

    /// Hears of the `best` solution of the run, and ends an episode that is stuck. Says whether the base has jumped.
    pub(super) fn choose_base(
        &mut self,
        best: &Snapshot,
        plan: &Plan,
        rng: &mut SmallRng,
        parameters: &Parameters,
    ) -> bool {
        let cost = |solution: &Snapshot| plan.objective.cost.min(solution);
        if cost(best) < cost(&self.pool[0]) {
            (self.stalled, self.episodes) = (0, 0);
            self.remember(best.clone(), plan, parameters);
            let has_jumped = cost(best) < cost(&self.base);
            if has_jumped {
                self.base = best.clone();
            }
            return has_jumped;
        }
        let length =
            Restarts::Luby(parameters.count(parameters.episode_attempts)).allowance(self.episodes + 1);
        if self.stalled < length {
            return false;
        }
        (self.stalled, self.episodes) = (0, self.episodes + 1);
        self.remember(self.base.clone(), plan, parameters);
        let mut draw = || rng.random_range(0..self.pool.len());
        self.base = self.pool[draw().min(draw())].clone();
        true
    }

    /// Of two solutions that are alike the pool keeps the better, or else the newer.
    fn remember(&mut self, solution: Snapshot, plan: &Plan, parameters: &Parameters) {
        let cost = |solution: &Snapshot| plan.objective.cost.min(solution);
        let most_differences = (parameters.pool_distance * plan.decisions.len() as f64) as usize;
        let is_alike = |other: &Snapshot| {
            plan.decisions
                .iter()
                .filter(|&&x| other.lower(x) != solution.lower(x))
                .nth(most_differences)
                .is_none()
        };
        if self.pool.iter().any(|other| cost(other) < cost(&solution) && is_alike(other)) {
            return;
        }
        self.pool.retain(|other| !is_alike(other));
        self.pool.insert(self.pool.partition_point(|other| cost(other) < cost(&solution)), solution);
        self.pool.truncate(parameters.pool_size);
    }

    pub(super) fn aim(&self, objective: &Objective, rng: &mut SmallRng, parameters: &Parameters) -> Aim {
        let has_stalled = |attempts| self.episodes > 0 || self.stalled >= parameters.count(attempts);
        if !has_stalled(parameters.attempts_before_equal) || !rng.random_bool(parameters.other_solution_share)
        {
            return Aim::Better;
        }
        let (cost, may_worsen) =
            (objective.cost.min(&self.base), has_stalled(parameters.attempts_before_worse));
        let slack = if may_worsen { self.tolerance * -(1.0 - rng.random::<f64>()).ln() } else { 0.0 };
        Aim::Other {
            greatest_cost: objective.cost_of(objective.value_of(cost) + slack).max(cost),
            may_worsen,
        }
    }

    /// The longer nothing improves, the longer an attempt may search.
    pub(super) fn failures(&self, parameters: &Parameters) -> u64 {
        let extra = self.fruitless / parameters.neighbourhood_attempts_per_failure;
        (parameters.neighbourhood_failures + extra).min(parameters.max_neighbourhood_failures)
    }

    /// Moves to the solution of an attempt. Returns its gain, which is 1 for a usual step of improvement.
    pub(super) fn record(
        &mut self,
        aim: Aim,
        found: Option<Snapshot>,
        objective: &Objective,
        parameters: &Parameters,
    ) -> f64 {
        let value = |solution: &Snapshot| objective.value_of(objective.cost.min(solution));
        let step = found.as_ref().map(|found| value(&self.base) - value(found));
        self.base = found.unwrap_or_else(|| self.base.clone());
        (self.stalled, self.fruitless) = (self.stalled + 1, self.fruitless + 1);
        if let Aim::Other { may_worsen: true, .. } = aim {
            let has_worsened = step.is_some_and(|step| step < 0.0);
            let error = parameters.worsening_share - f64::from(has_worsened);
            let least = parameters.least_tolerance
                * self.mean_step.max(1.0).min(value(&self.base).abs().max(f64::EPSILON));
            self.tolerance = (self.tolerance * (parameters.tolerance_rate * error).exp())
                .clamp(least, least.max(value(&self.base).abs()));
        }
        let Some(step) = step.filter(|&step| step > 0.0) else { return 0.0 };
        self.fruitless = 0;
        let rate = if self.mean_step == 0.0 { 1.0 } else { parameters.improvement_rate };
        self.mean_step += rate * (step - self.mean_step);
        step / self.mean_step
    }
}
