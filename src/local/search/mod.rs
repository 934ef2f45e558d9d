//! One thread's local search. It runs in rounds of growing length. Each starts from the best solution, if there is
//! one, under the regime that has so far done most for its work.

mod aim;
mod moves;
mod orders;
mod regime;
mod shapes;
mod start;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rand::prelude::*;

use super::network::{Network, Term};
use super::state::State;
use crate::model::IntVar;
use crate::parameters::Parameters;
use moves::Mover;
use regime::{Annealing, Weighting};

// The work of copying an input, and of reading one from a solution.
const COPY_WORK: u64 = 2;
const ADOPTION_WORK: u64 = 20;
/// A round takes at least so many times the work of starting it.
const MIN_ROUND_RESETS: u64 = 20;

enum Regime {
    Weighting(Weighting),
    Annealing(Annealing),
}

struct Round {
    regime: Regime,
    /// The work at which it starts and ends.
    span: Range<u64>,
    has_improved: bool,
}

/// How a regime has fared.
#[derive(Clone, Copy, Default)]
struct Record {
    /// Its rounds that improved the best solution, in which old ones fade.
    wins: f64,
    /// Its work, each round's divided by its wins at the time. The regime for which this is least is next.
    time: f64,
}

struct Best {
    inputs: Vec<i64>,
    cost: i64,
    /// It was found here, and has not been taken yet.
    is_new: bool,
}

pub(crate) struct Search {
    net: Arc<Network>,
    state: State,
    mover: Mover,
    /// `None` if the state has no values, or the last round is over.
    round: Option<Round>,
    /// Of weighting and of annealing.
    records: [Record; 2],
    best: Option<Best>,
    /// The cost, if it is an input. It then only bounds other things, and is held `stride` below the best.
    pinned: Option<Term>,
    stride: i64,
    ignores_orders: bool,
}

impl Search {
    pub(crate) fn new(net: Arc<Network>, seed: u64) -> Self {
        let pinned = net.cost.filter(|cost| net.input(cost.node).is_some());
        Self {
            state: State::new(&net),
            mover: Mover::new(&net, pinned.map(|cost| cost.node), seed),
            round: None,
            records: Default::default(),
            best: None,
            pinned,
            stride: 1,
            ignores_orders: !net.orders.is_empty(),
            net,
        }
    }

    /// All its work so far, in units of very roughly a nanosecond.
    pub(crate) fn work(&self) -> u64 {
        self.state.work
    }

    /// The cost of the best solution that it knows.
    pub(crate) fn cost(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.cost)
    }

    /// Hears of a solution. If that is the best, the next round starts from it.
    pub(crate) fn adopt(&mut self, value: impl Fn(IntVar) -> i64) {
        let Some(total) = self.net.total else { return };
        let cost = total.at(value(total.var)) as i64;
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            let inputs =
                self.net.inputs.iter().enumerate().map(|(index, it)| self.net.nearest(index, value(it.var)));
            let inputs: Vec<_> = inputs.collect();
            self.state.work += ADOPTION_WORK * inputs.len() as u64;
            if self.best.replace(Best { inputs, cost, is_new: false }).is_none() {
                self.round = None;
            }
        }
    }

    /// Forgets its best solution, which has turned out to be none, and starts afresh.
    pub(crate) fn forget(&mut self) {
        (self.best, self.round) = (None, None);
    }

    /// Moves until it has done so much more work, or is stopped, or has found the first solution.
    pub(crate) fn run(&mut self, work: u64, parameters: &Parameters, stop: &AtomicBool) {
        let (net, deadline) = (&*self.net.clone(), self.work().saturating_add(work));
        let had_solution = self.best.is_some();
        while self.work() < deadline && !stop.load(Relaxed) && had_solution == self.best.is_some() {
            let Some(Round { regime, span, .. }) =
                self.round.as_mut().filter(|it| self.state.work < it.span.end)
            else {
                self.round = self.next_round(parameters, stop);
                self.note_solution();
                continue;
            };
            let terms = match regime {
                Regime::Weighting(weighting) => weighting.terms(parameters),
                Regime::Annealing(annealing) => annealing.terms(&mut self.mover.rng, parameters),
            };
            let outcome = self.mover.try_move(net, &mut self.state, terms, parameters);
            match regime {
                Regime::Weighting(weighting) => weighting.observe(outcome, &mut self.state, parameters),
                Regime::Annealing(annealing) => {
                    let progress = (self.state.work - span.start) as f64 / (span.end - span.start) as f64;
                    annealing.observe(outcome, &mut self.state, progress.min(1.0), parameters);
                }
            }
            self.note_solution();
        }
    }

    /// The values of the variables, if it has found a better solution since it was last asked.
    pub(crate) fn take_solution(&mut self, stop: &AtomicBool) -> Option<Vec<(IntVar, i64)>> {
        let (net, best) = (&*self.net, self.best.as_mut().filter(|best| best.is_new)?);
        best.is_new = false;
        let (current, mut inputs) = (self.state.inputs(net), best.inputs.clone());
        if self.ignores_orders {
            self.state.work += orders::sort(net, &mut inputs, stop);
        }
        let round = self.round.take();
        self.state.reset(net, &inputs, stop)?;
        let is_solution = self.state.violated().is_empty()
            && net.orders.iter().all(|order| self.state.excess(order.node) == 0)
            && net.cost.is_none_or(|cost| self.state.term(cost) <= best.cost);
        if !is_solution {
            (self.ignores_orders, self.best) = (false, None);
            return None;
        }
        let values = self.state.variables(net);
        self.round = self.state.reset(net, &current, stop).and(round);
        Some(values)
    }

    /// Keeps the assignment if it is the best solution, and then asks for a better one.
    fn note_solution(&mut self) {
        let (net, state) = (&*self.net, &mut self.state);
        let Some(round) = self.round.as_mut().filter(|_| state.violated().is_empty()) else { return };
        let cost = net.cost.map_or(0, |cost| state.term(cost));
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            self.best = Some(Best { inputs: state.inputs(net), cost, is_new: true });
            state.work += COPY_WORK * net.inputs.len() as u64;
            round.has_improved = true;
            // The first solution ends a round that has ignored the cost.
            round.span.end = if self.mover.has_solution { round.span.end } else { state.work };
        }
        if let Some((pinned, value)) = self.pinned.zip(self.pinned_value()) {
            self.state.set(net, pinned.node, value);
            self.state.propagate(net);
            self.state.commit();
            // The stride doubles while it costs nothing.
            self.stride = if self.state.violated().is_empty() { self.stride.saturating_mul(2) } else { 1 };
        }
    }

    /// The value for the input that is the cost: somewhat better than the best, or the worst if there is none.
    fn pinned_value(&self) -> Option<i64> {
        let cost = self.pinned?;
        let (input, (min, max)) = (self.net.input(cost.node)?, self.net.bounds(cost));
        let wanted =
            self.best.as_ref().map_or(max, |best| best.cost.saturating_sub(self.stride).clamp(min, max));
        let value = (wanted - cost.offset).div_euclid(cost.scale.abs()) * cost.scale.signum();
        let Some(values) = &self.net.inputs[input].values else { return Some(value) };
        let is_better = |other: &i64| cost.at(*other) <= wanted;
        let near = values.iter().map(|&(low, high)| value.clamp(low, high)).filter(is_better);
        near.max_by_key(|&other| cost.at(other))
    }

    /// Ends the round, and starts another. `None` if that is stopped.
    fn next_round(&mut self, parameters: &Parameters, stop: &AtomicBool) -> Option<Round> {
        let net = &*self.net;
        let last = self.round.take();
        if let Some(Round { regime, span, has_improved }) = &last {
            let record = &mut self.records[usize::from(matches!(regime, Regime::Annealing(_)))];
            record.wins = record.wins * parameters.local_record_decay + f64::from(*has_improved);
            record.time += (span.end - span.start) as f64 / (parameters.local_prior_wins + record.wins);
        }
        // A few violations that outlast a round are often a trap.
        let is_trapped = self.state.violated().len() <= parameters.local_trap_violations
            && self.mover.rng.random_bool(parameters.local_trap_chance);
        let mut inputs = match &self.best {
            Some(best) => best.inputs.clone(),
            None if last.is_some() && !is_trapped => self.state.inputs(net),
            None => start::random_inputs(net, &mut self.mover.rng),
        };
        (self.stride, self.mover.has_solution) = (1, self.best.is_some());
        if let Some((input, value)) =
            self.pinned.and_then(|cost| net.input(cost.node)).zip(self.pinned_value())
        {
            inputs[input] = value;
        }
        self.state.weights.fill(1.0);
        for order in net.orders.iter().filter(|_| self.ignores_orders) {
            self.state.weights[order.node as usize] = 0.0;
        }
        let before = self.work();
        self.state.reset(net, &inputs, stop)?;

        let cost = net.cost.filter(|_| self.best.is_some() && self.pinned.is_none());
        let unit = cost.map(|cost| (cost.scale.abs() as f64 * f64::from(net.node(cost.node).unit)).max(1.0));
        let [weighting, annealing] = self.records;
        let regime = match annealing.time < weighting.time {
            true => Regime::Annealing(Annealing::new(unit, &mut self.mover.rng, parameters)),
            false => Regime::Weighting(Weighting::new(unit, &mut self.mover.rng, parameters)),
        };
        let shortest =
            parameters.work(parameters.local_first_round).max(MIN_ROUND_RESETS * (self.work() - before));
        let length = shortest.max((self.work() as f64 * parameters.local_round_share) as u64);
        Some(Round { regime, span: self.work()..self.work() + length, has_improved: false })
    }

    #[cfg(test)]
    pub(crate) fn state(&self) -> &State {
        &self.state
    }
}
