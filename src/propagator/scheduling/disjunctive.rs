//! `disjunctive`, by overload checking, detectable precedences, edge finding and not-first/not-last.
//! The rules themselves are in [`super::unary_rules`].

use super::backoff::Backoff;
use super::deduction::Deductions;
use super::orders::Orders;
use super::profile::FOREVER;
use super::task::{Backward, Direction, Forward, Task, Window, Zero};
use super::unary_rules::UnaryRules;
use crate::kernel::{Atom, Conflict, Mode, Priority, Propagation, Propagator, Status, Store, Subscriptions};
use crate::view::IntView;

/// The cost of a run, in the unit of one look at a task.
const WORK_PER_TASK: usize = 8;

/// No two tasks with a positive demand overlap.
pub(crate) struct Disjunctive<X, A> {
    tasks: Box<[Task<X, A>]>,
    zero: Zero,
    /// The pauses of a propagator that others make redundant. Any other has `None`, and always runs.
    backoff: Option<Backoff>,
    /// For each direction, the tasks by their earliest start in the last run, which is nearly sorted still.
    orders: [Vec<(i64, usize)>; 2],
    precedences: Option<Orders>,
    windows: Vec<Window>,
    rules: UnaryRules,
    deductions: Deductions,
}

impl<X: IntView, A: IntView> Disjunctive<X, A> {
    pub(crate) fn new(tasks: &[Task<X, A>], zero: Zero) -> Self {
        let order: Vec<_> = (0..tasks.len()).map(|task| (0, task)).collect();
        Self {
            tasks: tasks.into(),
            zero,
            backoff: None,
            orders: [order.clone(), order],
            precedences: None,
            windows: Vec::new(),
            rules: UnaryRules::default(),
            deductions: Deductions::default(),
        }
    }

    /// For when other propagators enforce the constraint: this one pauses while it finds nothing.
    pub(crate) fn redundant(self) -> Self {
        Self { backoff: Some(Backoff::default()), ..self }
    }

    /// For when the tasks have Booleans for their order, which other constraints enforce.
    pub(crate) fn with_orders(self, precedences: Option<Orders>) -> Self {
        Self { precedences, ..self }
    }

    /// Reads the windows, in order of their earliest start.
    fn read<D: Direction, M: Mode>(&mut self, s: &Store<M>) {
        let order = &mut self.orders[usize::from(D::IS_MIRRORED)];
        let window = |task: usize| self.tasks[task].window::<D>(s, task, self.zero);
        for (earliest, task) in order.iter_mut() {
            *earliest = window(*task).map_or(FOREVER, |window| window.earliest);
        }
        order.sort_by_key(|&(earliest, _)| earliest);
        self.windows.clear();
        self.windows.extend(order.iter().map_while(|&(_, task)| window(task)));
        drop_isolated(&mut self.windows);
    }

    /// Returns whether anything was pruned. Each rule runs only if the cheaper ones found nothing.
    fn filter<D: Direction, M: Mode>(&mut self, s: &mut Store<M>) -> Result<bool, Conflict> {
        self.read::<D, M>(s);
        let Self { tasks, windows, rules, deductions, precedences, .. } = self;
        if let Some(orders) = precedences
            && orders.push::<D, M>(s, tasks, windows)?
        {
            return Ok(true);
        }
        deductions.reset(s.keeps_reasons());
        rules.detectable_precedences(windows, deductions);
        if deductions.is_empty() && windows.len() > 2 {
            rules.edge_finding(windows, deductions);
            if deductions.is_empty() {
                rules.not_last(windows, deductions);
            }
        }
        deductions.apply::<D, M>(s, tasks, windows, Atom::TRUE)?;
        Ok(!deductions.is_empty())
    }

    fn filter_both_ways<M: Mode>(&mut self, s: &mut Store<M>) -> Result<bool, Conflict> {
        let pruned_forward = self.filter::<Forward, M>(s)?;
        let some_windows_meet = !self.windows.is_empty();
        let pruned_backward = some_windows_meet && self.filter::<Backward, M>(s)?;
        Ok(pruned_forward || pruned_backward)
    }
}

/// Drops the windows that meet no other. Deep in a search, that is most of them.
fn drop_isolated(windows: &mut Vec<Window>) {
    let (mut kept, mut reach) = (0, -FOREVER);
    for index in 0..windows.len() {
        let window = windows[index];
        let meets_next = windows.get(index + 1).is_some_and(|next| next.earliest < window.latest_end());
        if window.earliest < reach || meets_next {
            windows[kept] = window;
            kept += 1;
        }
        reach = reach.max(window.latest_end());
    }
    windows.truncate(kept);
}

impl<X: IntView, A: IntView> Propagator for Disjunctive<X, A> {
    const PRIORITY: Priority = Priority::Quadratic;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(s, None));
        self.precedences.iter().for_each(|orders| orders.subscribe(s));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        if self.backoff.as_mut().is_some_and(|backoff| backoff.skips(self.tasks.len())) {
            return Ok(Status::Fixpoint);
        }
        let pruned = self.filter_both_ways(s);
        if let Some(backoff) = &mut self.backoff {
            backoff.record(WORK_PER_TASK * self.tasks.len(), pruned);
        }
        pruned.map(|_| Status::NoFixpoint)
    }
}
