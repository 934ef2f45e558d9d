//! Finds a minimal set of the modeller's constraints that has no solution.
//!
//! Each question is a run of its own on a part of the file. So a global constraint needs no reified form, and keeps
//! its full strength.

use std::ops::ControlFlow;

use super::groups::Groups;
use super::shrink::{Answer, Shrinker};
use super::{Inquiry, core, work};
use crate::flatzinc::Value;
use crate::model::Quantity;
use crate::portfolio::{self, Ending, LocalModel, Observer};
use crate::presolve::Keep;
use crate::ray::has_small_solution;
use crate::run::{Monitor, settings};
use crate::search::{Snapshot, Statistics};

pub(super) struct Conflict<'a> {
    inquiry: &'a Inquiry<'a>,
    groups: Groups<'a>,
}

impl<'a> Conflict<'a> {
    /// Publishes all constraints as the conflict.
    pub(super) fn whole(inquiry: &'a Inquiry<'a>) -> Self {
        let Inquiry { file, model, options, .. } = *inquiry;
        let objective =
            model.goals.first().or(model.objective.as_ref()).filter(|_| options.better_than.is_some());
        let bounded = objective
            .and_then(|goal| if let Quantity::Variable(id) = goal.quantity { Some(id) } else { None });
        let assumed = options.assumptions.iter().filter_map(|(name, _)| file.scalar(name));
        let conflict = Self { inquiry, groups: Groups::new(file, assumed.chain(bounded.map(Value::Var))) };
        conflict.publish(&conflict.groups.all());
        conflict
    }

    pub(super) fn shrink(&self) {
        let parameters = &self.inquiry.options.parameters;
        let mut ask = |members: &[usize], work| {
            let answer = if self.inquiry.is_stopped() { Answer::Stopped } else { self.decide(members, work) };
            if let Answer::Conflict(members) = &answer {
                self.publish(members);
            }
            answer
        };
        let work = parameters.explanation_work.saturating_add(self.inquiry.proof_work);
        let mut shrinker = Shrinker::new(self.groups.all(), work, parameters.explanation_growth, &mut ask);
        // Whole constraints of the source go first, so that the conflict names few of them.
        shrinker.drop_families(&self.groups.families());
        let is_minimal = shrinker.finish();
        self.inquiry.publish(|explanation| explanation.is_minimal = is_minimal);
    }

    fn publish(&self, members: &[usize]) {
        let time = self.inquiry.monitor.start().elapsed().as_secs_f64();
        log::info!("{time:8.2} s  a conflict of {} constraints", members.len());
        let given = core::bound(self.inquiry).map(|bound| format!("It is taken as given that {bound}."));
        let remarks = given.into_iter().chain(self.groups.advice(members).map(str::to_owned)).collect();
        let conflict = Some(self.groups.describe(members));
        self.inquiry.publish(|explanation| (explanation.conflict, explanation.remarks) = (conflict, remarks));
    }

    fn decide(&self, members: &[usize], work: u64) -> Answer {
        let inquiry = self.inquiry;
        let simplified = inquiry.read(self.groups.constraints(members).into_iter()).and_then(|mut model| {
            model.require_assumptions();
            inquiry.simplify(model, Keep::AnOptimum)
        });
        let Some(model) = simplified else { return Answer::Undecidable };
        let settings = settings(&model, inquiry.options);
        let Some((lowered, scope)) = inquiry.lower(&model, !settings.starts_plain()) else {
            return Answer::Undecidable;
        };
        let lower_again =
            |learning| scope.apply(inquiry.lower(&model, learning).expect("it was lowered before").0.problem);
        let mut question = Question { monitor: inquiry.monitor, work_left: work, has_solution: false };
        let local = &LocalModel::new(&model, &lowered.bindings);
        let signals = inquiry.monitor.signals.clone();
        let ending = portfolio::solve(
            scope.apply(lowered.problem),
            &lower_again,
            local,
            settings,
            signals,
            &mut question,
        );
        let is_refuted = match ending {
            Ok(Ending::Exhausted) => true,
            Ok(Ending::Incomplete(omission)) => {
                omission.is_overflow() && scope.is_whole() && has_small_solution(&model, None)
            }
            _ => false,
        };
        if question.has_solution {
            Answer::Solution
        } else if is_refuted {
            Answer::Conflict(members.to_vec())
        } else if question.work_left == 0 {
            Answer::Unknown
        } else {
            Answer::Undecidable
        }
    }
}

/// Ends a search at its first solution, or when its work is spent.
struct Question<'a> {
    monitor: &'a Monitor,
    work_left: u64,
    has_solution: bool,
}

impl Observer for Question<'_> {
    fn solution(&mut self, _: &Snapshot, _: &'static str) -> ControlFlow<()> {
        self.has_solution = true;
        ControlFlow::Break(())
    }

    fn bound(&mut self, _: i64, _: &'static str) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn worked(&mut self, statistics: Statistics) {
        self.work_left = self.work_left.saturating_sub(work(&statistics));
        self.monitor.progress().search.merge(statistics);
        if self.work_left == 0 {
            self.monitor.signals.end_search();
        }
    }
}
