//! Optimises several goals, by one search for each.
//!
//! A search ends by bounding its goal in the model, so the later ones only break its ties. All searches lower the
//! same variables, which lets each start from the best solution and the nogoods of those before it.

use super::stage::{Nogoods, Stage};
use super::{Monitor, OnSolution, cost, run_stage};
use crate::flatzinc::{self, Assigned, Error};
use crate::kernel::Atom;
use crate::model::{
    Constraint, Cost, Float, FloatConstraint, FloatLinear, Kind, Linear, Multiple, Objective, Relation, Sense,
};
use crate::options::Options;
use crate::portfolio::Ending;
use crate::presolve::Presolved;
use crate::view::IntView;
use crate::view::float::code;

// The bound on a float goal is widened by such a share of its magnitude, or of 1 if that is larger.

/// Solutions that tie in a float goal may differ by rounding, so a proof has to cover this much more.
const TIE_SLACK: f64 = 1e-9;
/// A solution meets its constraints within a tolerance, so its goal may be this much better than any exact one.
const TOLERANCE_SLACK: f64 = 1e-6;

/// As [`run`](super::run), for a model with goals.
pub(super) fn run(
    file: &flatzinc::Model,
    presolved: &mut Presolved,
    options: &Options,
    monitor: &Monitor,
    on_solution: OnSolution,
) -> Result<Ending, Error> {
    let model = &presolved.model;
    monitor.progress().goals = vec![(None, None); model.goals.len()];
    // With floats, a nogood holds only within tolerances that depend on the objective. A known solution is to be
    // checked against each inference as it is made.
    let keeps_nogoods = model.variables.floats().len() == 0 && options.known_solution.is_none();
    let nogoods = keeps_nogoods.then(|| Nogoods::new(options.parameters.max_kept_nogoods));
    let mut hierarchy = Hierarchy {
        own_constraints: model.constraints.len(),
        file,
        presolved,
        options,
        monitor,
        stage: Stage { nogoods, ..Stage::default() },
        settled: Vec::new(),
    };
    if options.pareto { hierarchy.list_front(on_solution) } else { hierarchy.optimise(on_solution) }
}

/// A goal whose search has ended.
struct Settled {
    cost: i64,
    /// The goal is no worse than that.
    as_good: Atom,
    /// The goal is better than that, by more than rounding can explain.
    better: Atom,
}

struct Hierarchy<'a> {
    file: &'a flatzinc::Model,
    presolved: &'a mut Presolved,
    options: &'a Options,
    monitor: &'a Monitor,
    /// The model's constraints after so many are the bounds on the settled goals.
    own_constraints: usize,
    stage: Stage,
    settled: Vec<Settled>,
}

impl Hierarchy<'_> {
    /// Finds the lexicographic optimum. It is [`Ending::Exhausted`] only if every goal is proved.
    fn optimise(&mut self, on_solution: OnSolution) -> Result<Ending, Error> {
        let mut overall = Ending::Exhausted;
        self.settled.clear();
        for goal in 0..self.presolved.model.goals.len() {
            let mut ending = self.optimise_goal(goal, on_solution)?;
            let goes_on = match ending {
                Ending::Exhausted | Ending::Incomplete(_) => true,
                Ending::Stopped => self.stage.is_gap_closed,
                Ending::Unbounded => false,
            };
            if !goes_on || self.stage.best.is_none() {
                return Ok(ending);
            }
            if goal > 0 && self.stage.found == 0 && ending != Ending::Stopped {
                log::warn!(
                    "nothing is proved of goal {}: the earlier ones are met only within a tolerance",
                    goal + 1
                );
                ending = Ending::Stopped;
            }
            self.settle(ending == Ending::Exhausted);
            if ending != Ending::Exhausted {
                overall = ending;
            }
            let is_last = self.settled.len() == self.presolved.model.goals.len();
            if !is_last && self.monitor.signals.is_stop_requested() {
                return Ok(Ending::Stopped);
            }
        }
        Ok(overall)
    }

    /// After a float goal, a first search keeps that goal exactly, so that the slack of the next does not show in a
    /// solution that can do without it.
    fn optimise_goal(&mut self, goal: usize, on_solution: OnSolution) -> Result<Ending, Error> {
        let is_float = |goal: &Objective| matches!(goal.cost, Cost::Float(Float::Variable { .. }));
        if !self.presolved.model.goals[..goal].iter().any(is_float) {
            return self.search(goal, 0.0, on_solution);
        }
        let is_finished = |ending| matches!(ending, Ending::Exhausted | Ending::Incomplete(_));
        // Optima must be listed by only one search.
        if !self.options.all_optimal {
            let ending = self.search(goal, 0.0, on_solution)?;
            if !is_finished(ending) {
                return Ok(ending);
            }
        }
        match self.search(goal, TIE_SLACK, on_solution)? {
            ending if is_finished(ending) && self.stage.found == 0 => {
                self.search(goal, TOLERANCE_SLACK, on_solution)
            }
            ending => Ok(ending),
        }
    }

    /// Optimises one goal while the earlier ones stay as good as they are, floats within the `slack`.
    fn search(&mut self, goal: usize, slack: f64, on_solution: OnSolution) -> Result<Ending, Error> {
        let model = &mut self.presolved.model;
        model.constraints.truncate(self.own_constraints);
        for (earlier, settled) in model.goals.iter().zip(&self.settled) {
            let bound = at_most(&earlier.cost, settled.cost, slack);
            model.constraints.extend(bound.map(|kind| Constraint::new(kind, self.file.solve_position())));
        }
        model.objective = Some(model.goals[goal].clone());
        if let Some(nogoods) = &mut self.stage.nogoods {
            nogoods.conditions = self.settled.iter().map(|settled| settled.as_good).collect();
        }
        self.stage.goal = Some(goal);
        let kept = self.stage.nogoods.as_ref().map_or(0, Nogoods::count);
        self.log(&format!(
            "goal {} of {}, with {kept} nogoods kept",
            goal + 1,
            self.presolved.model.goals.len()
        ));
        run_stage(self.file, self.presolved, (self.options, None), self.monitor, &mut self.stage, on_solution)
    }

    /// Records the value that the last search has reached.
    fn settle(&mut self, is_proved: bool) {
        let (Some(objective), Some(best)) = (&self.stage.objective, &self.stage.best) else { return };
        let (goal, cost) = (self.settled.len(), objective.cost.min(&best.snapshot));
        let value = cost::as_number(&best.goals[goal]);
        self.log(&format!(
            "goal {} is {value}, which is {}",
            goal + 1,
            if is_proved { "optimal" } else { "not proved" }
        ));
        if is_proved && !self.options.pareto {
            self.monitor.progress().goals[goal].1 = Some(best.goals[goal].clone());
        }
        self.settled.push(Settled {
            cost,
            as_good: objective.cost.le(cost),
            better: objective.below(cost, None),
        });
    }

    /// Lists the points that no other dominates. Among the solutions that beat each listed point in some goal,
    /// the lexicographic optimum is such a point.
    fn list_front(&mut self, on_solution: OnSolution) -> Result<Ending, Error> {
        let mut front: Vec<Vec<Assigned>> = Vec::new();
        loop {
            let ending = self.optimise(on_solution)?;
            let (Ending::Exhausted, Some(mut point), Some(scope)) =
                (ending, self.stage.best.take(), &mut self.stage.scope)
            else {
                return Ok(ending);
            };
            if front.contains(&point.goals) {
                log::warn!("the listing ends without a proof, because rounding brings the same point back");
                return Ok(Ending::Stopped);
            }
            scope.exclude(self.settled.iter().map(|settled| !settled.better).collect());
            front.push(point.goals.clone());
            self.monitor.progress().solutions += 1;
            point.is_candidate = false;
            if on_solution(point).is_break() {
                return Ok(Ending::Stopped);
            }
        }
    }

    fn log(&self, event: &str) {
        log::info!("{:8.2} s  {event}", self.monitor.start().elapsed().as_secs_f64());
    }
}

/// The constraint that `cost` is at most `bound`, which it has reached. A constant needs none.
fn at_most(cost: &Cost, bound: i64, slack: f64) -> Option<Kind> {
    match *cost {
        Cost::Int { total, .. } if total.as_constant().is_none() => {
            let limit = (i128::from(bound) - i128::from(total.offset)) / i128::from(total.scale.abs());
            let mut sum = Linear::new(Relation::AtMost, limit as i64);
            sum.terms.push(Multiple { var: total.var, coefficient: total.scale.signum() });
            Some(Kind::Linear(sum))
        }
        Cost::Float(x @ Float::Variable { .. }) => {
            let value = code::upper(bound);
            let bound = value + slack * value.abs().max(1.0);
            Some(
                FloatConstraint::Linear(FloatLinear {
                    terms: [(1.0, x)].into(),
                    sense: Sense::AtMost,
                    bound,
                })
                .into(),
            )
        }
        _ => None,
    }
}
