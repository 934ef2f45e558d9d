//! Lets strategies take turns on one thread. Each gets a share of the counted work, which grows with
//! what it has lately gained.
//!
//! This is fair queueing. Each strategy has a virtual time, which a turn advances by its work divided by
//! the strategy's share, and the strategy with the earliest time goes next.

use std::cell::LazyCell;

use super::recipes::Entry;
use super::strategy::Turn;
use super::worker::Worker;
use crate::parameters::Parameters;
use crate::search::Recover;

/// Runs two groups until the search is finished or stopped. The second may be empty.
pub(super) fn run<A: Recover, B: Recover>(
    mut first: StrategyGroup<A>,
    mut second: StrategyGroup<B>,
    thread: usize,
    parameters: &Parameters,
) {
    let mut scheduler = Scheduler { parameters, work: 0, time: 0.0, descent_work: 0, mean_improvement: 0.0 };
    loop {
        let Some(due) = first.next_due(&scheduler) else {
            log::warn!("search ends because no strategy with a share has anything to do");
            break;
        };
        let goes_on = match second.next_due(&scheduler) {
            Some(other) if other.time < due.time => second.take_turn(other, &mut scheduler),
            _ => first.take_turn(due, &mut scheduler),
        };
        if !goes_on {
            break;
        }
    }
    let shares = first.shares(scheduler.work).chain(second.shares(scheduler.work));
    log::info!("thread {thread}: work {}; {}", scheduler.work, Vec::from_iter(shares).join(", "));
}

struct Member<M: Recover> {
    entry: Entry<M>,
    /// A running mean of the gains of its turns, each from 0 to 1.
    gain: f64,
    /// The factor on its base share, as of its last turn.
    promise: f64,
    /// The virtual time at which its last turn ended.
    time: f64,
    /// The work of all its turns.
    work: u64,
}

/// The member of a group whose turn is next, and the virtual time at which that starts.
#[derive(Clone, Copy)]
struct Due {
    index: usize,
    time: f64,
}

/// The strategies that share one worker. The worker is made when the first of them has a turn.
pub(super) struct StrategyGroup<'a, M: Recover> {
    worker: LazyCell<Worker<'a, M>, Box<dyn FnOnce() -> Worker<'a, M> + 'a>>,
    members: Vec<Member<M>>,
    /// The member that had the last turn. The tree is as it left it.
    current: Option<usize>,
}

impl<'a, M: Recover> StrategyGroup<'a, M> {
    pub(super) fn new(entries: Vec<Entry<M>>, make_worker: impl FnOnce() -> Worker<'a, M> + 'a) -> Self {
        let members = entries
            .into_iter()
            .map(|entry| Member { entry, gain: 0.0, promise: 1.0, time: 0.0, work: 0 })
            .collect();
        Self { worker: LazyCell::new(Box::new(make_worker)), members, current: None }
    }

    /// For the log: each strategy that has had a turn, with its part of the `total` work.
    fn shares(&self, total: u64) -> impl Iterator<Item = String> {
        let share =
            move |it: &Member<M>| format!("{} {:.0} %", it.entry.name, 100.0 * it.work as f64 / total as f64);
        self.members.iter().filter(|member| member.work > 0).map(share)
    }

    fn next_due(&mut self, scheduler: &Scheduler) -> Option<Due> {
        let mut is_ready = |member: &Member<M>| match LazyCell::get_mut(&mut self.worker) {
            Some(worker) => Turn::run(worker, 0, |turn| member.entry.strategy.is_ready(turn)),
            None => scheduler.may_make_worker(),
        };
        // A member that has not been ready starts at the present time, so that it saves up no turns.
        let due = |(index, member): (usize, &Member<M>)| Due { index, time: member.time.max(scheduler.time) };
        let ready = self.members.iter().enumerate().filter(|(_, member)| is_ready(member));
        ready.map(due).min_by(|a, b| a.time.total_cmp(&b.time))
    }

    /// Gives a member its turn, and says whether the run goes on.
    fn take_turn(&mut self, due: Due, scheduler: &mut Scheduler) -> bool {
        let worker = LazyCell::force_mut(&mut self.worker);
        if let Some(previous) = self.current.replace(due.index)
            && previous != due.index
        {
            Turn::run(worker, 0, |turn| self.members[previous].entry.strategy.suspend(turn));
        }
        let member = &mut self.members[due.index];
        worker.strategy = member.entry.name;
        worker.catch_up();
        scheduler.descent_work = worker.structure.descent_work;

        let before = Standing::of(worker);
        let strategy = &mut member.entry.strategy;
        Turn::run(worker, before.work + scheduler.turn_length(), |turn| {
            // The worker may be new, or have just heard of a solution.
            if strategy.is_ready(turn) {
                strategy.run(turn);
            }
        });
        worker.report();
        member.promise = Turn::run(worker, 0, |turn| member.entry.strategy.promise(turn));
        scheduler.account(member, due.time, before, Standing::of(worker));
        !worker.tree.is_finished()
    }
}

/// Where a worker stands, before or after a turn.
#[derive(Clone, Copy)]
struct Standing {
    work: u64,
    best_cost: Option<i64>,
    /// The cost of the last solution that it found itself. Only those count as its gain.
    own_cost: Option<i64>,
    bound: i64,
}

impl Standing {
    fn of<M: Recover>(worker: &Worker<M>) -> Self {
        let tree = &worker.tree;
        let bound = tree.root_bound().unwrap_or(0);
        Self { work: tree.work(), best_cost: tree.best_cost(), own_cost: worker.own_cost(), bound }
    }
}

/// The record of a thread's turns, from which their lengths and the strategies' shares follow.
struct Scheduler<'a> {
    parameters: &'a Parameters,
    /// The work of all turns so far.
    work: u64,
    /// The virtual time at which the last turn started.
    time: f64,
    /// The work of a descent in the worker that had the last turn.
    descent_work: u64,
    /// A running mean of the steps by which solutions have improved the cost. Zero before the first.
    mean_improvement: f64,
}

impl Scheduler<'_> {
    fn least_charge(&self) -> u64 {
        self.parameters.work(self.parameters.least_turn_charge)
    }

    /// The first worker is made at once. A second waits until lowering the model again is a small part of
    /// the run.
    fn may_make_worker(&self) -> bool {
        let delay = self.parameters.second_engine_descents * self.descent_work.max(self.least_charge());
        self.work == 0 || self.work > delay
    }

    fn turn_length(&self) -> u64 {
        let parameters = self.parameters;
        let shortest = parameters.work(parameters.shortest_turn);
        shortest.max(parameters.turn_descents * self.descent_work).max(self.work / parameters.turns_per_run)
    }

    /// Charges `member` for a turn that started at the virtual time `start`, and credits it with its gain.
    fn account<M: Recover>(&mut self, member: &mut Member<M>, start: f64, before: Standing, after: Standing) {
        let gain = (self.solution_gain(before, after) + bound_gain(before, after)).min(1.0);
        member.gain += self.parameters.gain_rate * (gain - member.gain);
        let share = member.entry.base_share * member.promise + self.parameters.reward_share * member.gain;
        let work = (after.work - before.work).max(self.least_charge());
        member.time = start + work as f64 / share;
        (self.work, member.work) = (self.work + work, member.work + work);
        self.time = start;
    }

    /// From 0 to 1: how a turn's improvement of the cost compares with the recent ones, which it then joins.
    fn solution_gain(&mut self, before: Standing, after: Standing) -> f64 {
        match (before.best_cost, after.own_cost) {
            (None, Some(_)) => self.parameters.first_solution_gain,
            (Some(old), Some(new)) if new < old => {
                let step = old.abs_diff(new) as f64;
                let rate = if self.mean_improvement == 0.0 { 1.0 } else { self.parameters.improvement_rate };
                self.mean_improvement += rate * (step - self.mean_improvement);
                (step / self.mean_improvement).sqrt().min(1.0)
            }
            _ => 0.0,
        }
    }
}

/// The square root of the part of the gap that a turn has closed from below. The root lets small steps count.
fn bound_gain(before: Standing, after: Standing) -> f64 {
    let Some(cost) = after.best_cost else { return 0.0 };
    let gap = cost.abs_diff(before.bound).max(1);
    (after.bound.abs_diff(before.bound) as f64 / gap as f64).sqrt()
}
