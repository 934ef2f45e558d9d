//! Turns what search finds into checked solutions, progress lines and the decision to stop.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use super::stage::Stage;
use super::{Monitor, OnSolution, cost, preparation};
use crate::check::Checker;
use crate::flatzinc::{self, Assigned, Error, VarId};
use crate::kernel::Atom;
use crate::lower::Bindings;
use crate::model::{self, Model, Quantity, Variable};
use crate::options::Options;
use crate::portfolio::Observer;
use crate::presolve::Postsolve;
use crate::ray::has_ray;
use crate::relaxation::{Binding, Counts};
use crate::search::{Gain, Snapshot, Statistics};
use crate::view::IntView;
use crate::view::float::FloatView;

/// A later float goal has to gain this share of its magnitude, or of 1 if that is larger. Less may come only from
/// the slack in the bounds on the earlier ones.
const LEAST_LATER_GAIN: f64 = 1e-7;

/// A solution, as the values of the model's variables.
#[derive(Clone)]
pub(crate) struct Values {
    bindings: Arc<Bindings>,
    pub(super) snapshot: Snapshot,
    /// By integer of the model, its value after postsolve. It is empty if postsolve has nothing to do.
    restored: Arc<[i64]>,
    /// The value of each goal of a hierarchy, or else of the objective if there is one.
    pub(crate) goals: Vec<Assigned>,
    /// It is a step towards a point of a Pareto front, and another solution may dominate it.
    pub(crate) is_candidate: bool,
}

impl Values {
    pub(crate) fn of(&self, id: VarId) -> Assigned {
        let restored = match self.bindings.declared(id) {
            Variable::Int(var) => self.restored.get(var.index()),
            Variable::Float(_) | Variable::Set(_) => None,
        };
        match (self.bindings.value(id, &self.snapshot), restored) {
            (Assigned::Bool(_), Some(&value)) => Assigned::Bool(value == 1),
            (_, Some(&value)) => Assigned::Int(value),
            (value, None) => value,
        }
    }
}

pub(super) struct Reporter<'a> {
    pub(super) file: &'a flatzinc::Model,
    pub(super) model: &'a Model,
    pub(super) postsolve: &'a Postsolve,
    pub(super) options: &'a Options,
    pub(super) monitor: &'a Monitor,
    pub(super) bindings: Arc<Bindings>,
    pub(super) checker: Option<Checker<'a>>,
    pub(super) on_solution: OnSolution<'a>,
    pub(super) start: Instant,
    pub(super) stage: &'a mut Stage,
    /// The optimum is known, and other solutions that are as good are being listed.
    pub(super) lists_optima: bool,
    /// A ray has been found.
    pub(super) is_unbounded: bool,
    /// The first solution that failed its check.
    pub(super) error: Option<Error>,
}

/// An objective or a bound as a float, which is NaN if there is none.
fn number(value: &Option<Assigned>) -> f64 {
    value.as_ref().map_or(f64::NAN, cost::as_number)
}

impl Reporter<'_> {
    /// The last improvement.
    pub(super) fn best(&self) -> Option<&Snapshot> {
        self.stage.best.as_ref().map(|best| &best.snapshot)
    }

    fn prints_as_best(&self, solution: &Snapshot) -> bool {
        let is_same = |best, id| self.bindings.value(id, best) == self.bindings.value(id, solution);
        self.best().is_some_and(|best| self.model.outputs.iter().all(|&id| is_same(best, id)))
    }

    /// A search that starts from a solution finds that one first.
    fn improves(&self, solution: &Snapshot) -> bool {
        let Some((objective, best)) = self.stage.objective.as_ref().zip(self.best()) else { return true };
        let [new, old] = [solution, best].map(|solution| objective.cost.min(solution));
        let is_later_float = matches!(objective.gain, Gain::Float(_)) && self.stage.goal > Some(0);
        if is_later_float {
            let [new, old] = [new, old].map(|cost| objective.value_of(cost));
            old - new > LEAST_LATER_GAIN * old.abs().max(1.0)
        } else {
            new < old
        }
    }

    fn values(&self, solution: &Snapshot) -> Values {
        let mut values = Values {
            bindings: self.bindings.clone(),
            snapshot: solution.clone(),
            restored: self.postsolve.restore(|var| self.bindings.variable(var).min(solution)).into(),
            goals: Vec::new(),
            is_candidate: self.options.pareto,
        };
        let value = |goal: &model::Objective| match &goal.quantity {
            Quantity::Variable(id) => values.of(*id),
            Quantity::Constant(value) => value.clone(),
        };
        let goals =
            if self.model.goals.is_empty() { self.model.objective.as_slice() } else { &self.model.goals };
        values.goals = goals.iter().map(value).collect();
        values
    }

    /// Checks a solution and hands it on.
    fn report(&mut self, solution: &Snapshot) -> ControlFlow<()> {
        let values = self.values(solution);
        if let Some(Err(error)) = self.checker.as_ref().map(|checker| checker.verify(&|id| values.of(id))) {
            self.error = Some(error);
            return ControlFlow::Break(());
        }
        let mut progress = self.monitor.progress();
        progress.solutions += u64::from(!values.is_candidate);
        progress.solved_at = self.options.stall_limit.map(|_| Instant::now());
        progress.objective = values.goals.get(self.stage.goal.unwrap_or(0)).cloned();
        progress.goals.iter_mut().zip(&values.goals).for_each(|(shown, value)| shown.0 = Some(value.clone()));
        drop(progress);
        let is_good_enough = self.is_optimising() && self.is_good_enough(&values);
        if self.is_optimising() {
            self.stage.best = Some(values.clone());
        }
        if (self.on_solution)(values).is_continue() && !is_good_enough {
            return ControlFlow::Continue(());
        }
        // The whole run ends here, and not only the search for this goal.
        self.monitor.stop();
        ControlFlow::Break(())
    }

    fn is_optimising(&self) -> bool {
        self.model.objective.is_some() && !self.lists_optima
    }

    fn is_good_enough(&self, values: &Values) -> bool {
        let first_goal = self.model.goals.first().or(self.model.objective.as_ref());
        let target = self.options.stop_at.as_ref().filter(|_| !self.options.pareto);
        first_goal.zip(target).is_some_and(|(goal, target)| cost::reaches(goal, &values.goals[0], target))
    }

    /// Whether a ray leads from the solution to ever better ones.
    pub(super) fn has_ray(&self, solution: &Snapshot) -> bool {
        let value = |x| match x {
            Variable::Int(x) => self.bindings.variable(x).min(solution) as f64,
            Variable::Float(x) => self.bindings.float(x).min(solution),
            Variable::Set(_) => f64::NAN,
        };
        // A ray would take the values that a restart sets for free ones.
        !preparation::is_steered(self.model)
            && has_ray(self.model, &value, &|| self.monitor.signals.is_stop_requested())
    }

    /// Logs the objective and its bound, and says whether they are close enough.
    fn gap_is_closed(&self, strategy: &str) -> bool {
        let (objective, bound) = {
            let progress = self.monitor.progress();
            (number(&progress.objective), number(&progress.bound))
        };
        let gap = if objective == bound { 0.0 } else { ((objective - bound) / objective).abs() };
        let show = |value: f64| if value.is_nan() { "-".to_owned() } else { value.to_string() };
        let (time, percent) = (self.start.elapsed().as_secs_f64(), (1e4 * gap).round() / 100.0);
        log::info!(
            "{time:8.2} s  objective {:>10}  bound {:>10}  gap {:>6} %  {strategy}",
            show(objective),
            show(bound),
            show(percent)
        );
        // A gap of zero is about to become a proof.
        !self.options.pareto && self.options.gap.is_some_and(|limit| 0.0 < gap && gap <= limit)
    }
}

impl Observer for Reporter<'_> {
    fn solution(&mut self, solution: &Snapshot, strategy: &'static str) -> ControlFlow<()> {
        if !self.is_optimising() {
            if !(self.lists_optima && self.prints_as_best(solution)) {
                self.report(solution)?;
            }
            let count = self.monitor.progress().solutions;
            let is_enough = !self.lists_optima && self.options.solutions.is_some_and(|limit| count >= limit);
            return if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        }
        self.stage.note_solution();
        if self.improves(solution) {
            self.report(solution)?;
        }
        // An unbounded objective gives solutions without end, so ever fewer are tried, and none once it has a bound.
        let is_bounded = self.monitor.progress().search.relaxation.bound.is_some();
        self.is_unbounded = self.stage.found.is_power_of_two() && !is_bounded && self.has_ray(solution);
        self.stage.is_gap_closed |= self.gap_is_closed(strategy);
        if self.stage.is_gap_closed || self.is_unbounded {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn bound(&mut self, bound: i64, strategy: &'static str) -> ControlFlow<()> {
        let bound = self.model.objective.as_ref().map(|objective| cost::value(objective, bound));
        let mut progress = self.monitor.progress();
        // In a Pareto front, a bound holds only for the points that are not yet listed.
        if let Some(goal) = self.stage.goal.filter(|_| !self.options.pareto) {
            progress.goals[goal].1.clone_from(&bound);
        }
        progress.bound = bound;
        drop(progress);
        self.stage.is_gap_closed |= self.gap_is_closed(strategy);
        if self.stage.is_gap_closed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn wants_nogoods(&self) -> bool {
        self.stage.nogoods.is_some() && self.is_optimising()
    }

    fn learned(&mut self, learned: &[Box<[Atom]>]) {
        if let Some(nogoods) = &mut self.stage.nogoods {
            nogoods.note(learned);
        }
    }

    fn worked(&mut self, statistics: Statistics) {
        let mut progress = self.monitor.progress();
        let is_first = progress.search.relaxation.nodes == 0 && statistics.relaxation.nodes > 0;
        progress.search.merge(statistics);
        let Counts { bound, pivots, cuts, .. } = progress.search.relaxation;
        // The relaxation bounds only the solutions that are better than the best.
        let sign = if self.model.objective.as_ref().is_some_and(|objective| objective.is_maximised) {
            -1.0
        } else {
            1.0
        };
        let best = sign * number(&progress.objective);
        let in_model =
            |bound| self.model.objective.as_ref().map_or(bound, |objective| objective.scaled(bound));
        progress.relaxation_bound = bound.map(|bound| sign * in_model(bound).min(best));
        if is_first || statistics.relaxation.cuts > 0 {
            let bound = progress.relaxation_bound.map_or("-".to_owned(), |bound| format!("{bound:.3}"));
            let time = self.start.elapsed().as_secs_f64();
            log::info!("{time:8.2} s  relaxation: bound {bound}, {pivots} pivots, {cuts} cuts");
        }
    }
}
