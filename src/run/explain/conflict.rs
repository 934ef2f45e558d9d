//! Finds a minimal set of the modeller's constraints that has no solution.
//!
//! Each question is a run of its own on a part of the file. So a global constraint needs no reified form, and keeps
//! its full strength.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::groups::Groups;
use super::shrink::{Answer, Shrinker};
use super::{Inquiry, core, work};
use crate::flatzinc::Value;
use crate::model::Quantity;
use crate::portfolio::{self, Ending, LocalModel, Observer, Purpose};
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
        conflict.publish(&conflict.groups.all(), false);
        conflict
    }

    pub(super) fn shrink(&self) {
        let mut ask = |members: &[usize], work| {
            let answer = self.decide(members, work);
            if let Answer::Conflict(members) = &answer {
                self.publish(members, false);
            }
            answer
        };
        let mut shrinker = self.shrinker(self.groups.all(), &mut ask);
        // Whole constraints of the source go first, so that the conflict names few of them.
        shrinker.drop_families(&self.groups.families());
        let (mut minimal, mut tried) = (shrinker.finish(), FxHashSet::default());
        while let Some(members) = minimal {
            self.publish(&members, true);
            // A definition is shown only once it is known to do more than define, so these steps are not published.
            let fairer = self.shift_blame(&members, &mut tried);
            minimal = fairer
                .and_then(|it| self.shrinker(it, &mut |members, work| self.decide(members, work)).finish());
        }
    }

    fn allowance(&self) -> u64 {
        self.inquiry.options.parameters.explanation_work.saturating_add(self.inquiry.proof_work)
    }

    fn shrinker<'s>(
        &self,
        members: Vec<usize>,
        ask: &'s mut dyn FnMut(&[usize], u64) -> Answer,
    ) -> Shrinker<'s> {
        Shrinker::new(members, self.allowance(), self.inquiry.options.parameters.explanation_growth, ask)
    }

    /// A member may be needed only for a definition that comes with it, and whose domain is to blame. This gives a
    /// conflict in which its definitions replace such a member. No member is `tried` twice, or comes back.
    fn shift_blame(&self, members: &[usize], tried: &mut FxHashSet<usize>) -> Option<Vec<usize>> {
        members.iter().find_map(|&member| {
            if !tried.insert(member) {
                return None;
            }
            let mut others: Vec<_> = members.iter().copied().filter(|&other| other != member).collect();
            let mut definitions = self.groups.own_definitions(member, &others);
            definitions.retain(|definition| !tried.contains(definition));
            definitions.first()?;
            others.append(&mut definitions);
            others.sort_unstable();
            others.dedup();
            matches!(self.decide(&others, self.allowance()), Answer::Conflict(_)).then_some(others)
        })
    }

    fn publish(&self, members: &[usize], is_minimal: bool) {
        let time = self.inquiry.monitor.start().elapsed().as_secs_f64();
        log::info!(
            "{time:8.2} s  a {}conflict of {} constraints",
            if is_minimal { "minimal " } else { "" },
            members.len()
        );
        let given = core::bound(self.inquiry).map(|bound| format!("It is taken as given that {bound}."));
        let remarks = given.into_iter().chain(self.groups.remarks(members)).collect();
        let conflict = Some(self.groups.describe(members));
        self.inquiry.publish(|it| (it.conflict, it.is_minimal, it.remarks) = (conflict, is_minimal, remarks));
    }

    fn decide(&self, members: &[usize], work: u64) -> Answer {
        let inquiry = self.inquiry;
        if inquiry.is_stopped() {
            return Answer::Stopped;
        }
        let simplified = inquiry.read(self.groups.constraints(members).into_iter()).and_then(|mut model| {
            model.require_assumptions();
            inquiry.simplify(model, Keep::AnOptimum)
        });
        let Some(model) = simplified else { return Answer::Undecidable };
        let settings = settings(&model, inquiry.options);
        let Some((lowered, scope)) = inquiry.lower(&model, !settings.starts_plain()) else {
            return Answer::Undecidable;
        };
        let lower_again = |purpose: Purpose| {
            scope.apply(inquiry.lower(&model, purpose.learning).expect("it was lowered before").0.problem)
        };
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
