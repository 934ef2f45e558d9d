//! Tries one move: chooses its shape and its first change, makes it, and keeps it if it is good enough.

use rand::prelude::*;
use smallvec::SmallVec;

use super::aim::{Aim, Change};
use super::shapes::{Draft, Shape};
use crate::local::network::{Id, Network};
use crate::local::state::{Mark, State};
use crate::parameters::Parameters;

/// The work of a move, beside finding and propagating it.
const MOVE_WORK: u64 = 110;
/// The shares of the shapes are revised after so many moves.
const REVISION_PERIOD: u64 = 1000;
/// What is then left of their records.
const RECORD_DECAY: f64 = 0.9;
/// Changes of the score below this are rounding errors.
pub(super) const TOLERANCE: f64 = 1e-9;

/// How a move is judged. Its *score* is the change in the weighted violations plus that in the weighted cost.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub(super) cost_weight: f64,
    /// The greatest score that is accepted.
    pub(super) threshold: f64,
    /// The share of the moves that start from a violation, if there is one.
    pub(super) focus: f64,
}

/// What a move did, or would have done.
#[derive(Clone, Copy, Default)]
pub(super) struct Outcome {
    pub(super) score: f64,
    pub(super) cost_change: f64,
    pub(super) is_accepted: bool,
}

/// A shape, and how it has fared.
struct Record {
    shape: Shape,
    /// Its improving moves and its work, in which old ones fade.
    gains: f64,
    work: f64,
    share: f64,
    /// Its work divided by its share. The shape for which this is least is next.
    time: f64,
}

pub(super) struct Mover {
    pub(super) rng: SmallRng,
    pub(super) has_solution: bool,
    records: Vec<Record>,
    moves: u64,
    /// The input that is the cost, which moves leave alone; and then those that the move has changed.
    locked: Vec<Id>,
    pinned: usize,
    changes: Vec<(Id, i64)>,
}

impl Mover {
    pub(super) fn new(net: &Network, pinned: Option<Id>, seed: u64) -> Self {
        let record = |shape| Record { shape, gains: 0.0, work: 0.0, share: 1.0, time: 0.0 };
        Self {
            rng: SmallRng::seed_from_u64(seed),
            records: Shape::ALL.into_iter().filter(|shape| shape.applies(net)).map(record).collect(),
            has_solution: false,
            moves: 0,
            locked: Vec::from_iter(pinned),
            pinned: pinned.iter().count(),
            changes: Vec::new(),
        }
    }

    pub(super) fn try_move(
        &mut self,
        net: &Network,
        state: &mut State,
        terms: Terms,
        parameters: &Parameters,
    ) -> Outcome {
        let is_earlier = |&a: &usize, &b: &usize| self.records[a].time.total_cmp(&self.records[b].time);
        let turn = (0..self.records.len()).min_by(is_earlier).expect("a single change is always a move");
        let (shape, start) = (self.records[turn].shape, state.work);
        let outcome = self.attempt(net, state, shape, terms, parameters).unwrap_or_default();
        if outcome.is_accepted {
            state.commit();
        } else {
            state.undo(Mark::default());
        }
        self.locked.truncate(self.pinned);
        state.work += MOVE_WORK;

        let (record, work) = (&mut self.records[turn], (state.work - start) as f64);
        record.gains += f64::from(outcome.is_accepted && outcome.score < -TOLERANCE);
        record.work += work;
        record.time += work / record.share;
        self.moves += 1;
        if self.moves.is_multiple_of(REVISION_PERIOD) {
            self.revise_shares(parameters);
        }
        outcome
    }

    /// Gives each shape a share of the work by its gains for its work.
    fn revise_shares(&mut self, parameters: &Parameters) {
        let rate = |record: &Record| (record.gains + f64::EPSILON) / (record.work + 1.0);
        let best = self.records.iter().map(rate).fold(0.0, f64::max);
        let now = self.records.iter().map(|record| record.time).fold(f64::INFINITY, f64::min);
        for record in &mut self.records {
            record.share = (rate(record) / best).max(parameters.local_least_shape_share);
            (record.gains, record.work) = (record.gains * RECORD_DECAY, record.work * RECORD_DECAY);
            record.time -= now;
        }
    }

    fn attempt(
        &mut self,
        net: &Network,
        state: &mut State,
        shape: Shape,
        terms: Terms,
        parameters: &Parameters,
    ) -> Option<Outcome> {
        let violated =
            state.violated().choose(&mut self.rng).copied().filter(|_| self.rng.random_bool(terms.focus));
        let cost =
            net.cost.filter(|_| terms.cost_weight > 0.0 && self.rng.random_bool(parameters.local_cost_focus));
        let change = self.aim(net, state, |aim| match (violated, cost) {
            (Some(node), _) => aim.at_violation(node),
            (None, Some(cost)) => aim.at_cost(cost),
            (None, None) => aim.at_random(),
        })?;
        let cost = |state: &State| net.cost.map_or(0, |cost| state.term(cost));
        let old_cost = cost(state);
        let judge = |state: &State| {
            let cost_change = (cost(state) - old_cost) as f64;
            let score = state.penalty() + terms.cost_weight * cost_change;
            Outcome { score, cost_change, is_accepted: score <= terms.threshold + TOLERANCE }
        };
        self.make(net, state, shape, change)?;
        if shape == Shape::Chain {
            self.locked.push(net.inputs[change.0].node);
            self.repair(net, state, judge, parameters);
        }
        Some(judge(state))
    }

    /// Completes a change to its shape, and propagates it. `None` if that cannot be done, and nothing has changed.
    fn make(&mut self, net: &Network, state: &mut State, shape: Shape, change: Change) -> Option<()> {
        self.changes.clear();
        let mut draft = Draft {
            net,
            state,
            rng: &mut self.rng,
            changes: &mut self.changes,
            keeps_circuits: self.has_solution,
            work: 0,
        };
        let drafted = draft.complete(shape, change);
        state.work += draft.work;
        drafted.filter(|()| self.changes.iter().all(|change| !self.locked.contains(&change.0)))?;
        self.changes.iter().for_each(|&(node, value)| state.set(net, node, value));
        state.propagate(net);
        Some(())
    }

    fn aim(
        &mut self,
        net: &Network,
        state: &mut State,
        find: impl FnOnce(&mut Aim) -> Option<Change>,
    ) -> Option<Change> {
        let mut aim = Aim { net, state, rng: &mut self.rng, locked: &self.locked, work: 0 };
        let change = find(&mut aim);
        state.work += aim.work;
        change
    }

    /// Extends a move by repairs of what it has violated, each the best of a few, until it is accepted or has
    /// become too long. No input changes twice.
    fn repair(
        &mut self,
        net: &Network,
        state: &mut State,
        judge: impl Fn(&State) -> Outcome,
        parameters: &Parameters,
    ) {
        let mut setbacks = 0;
        for _ in 0..parameters.local_chain_length {
            let before = judge(state);
            let Some(node) = state.newly_violated().next().filter(|_| !before.is_accepted) else { return };
            let mut tried: SmallVec<[(f64, Change); 8]> = SmallVec::new();
            for _ in 0..parameters.local_chain_choices {
                let change = self.aim(net, state, |aim| aim.at_violation(node));
                if let Some(change) = change.filter(|&change| tried.iter().all(|it| it.1 != change)) {
                    let mark = state.mark();
                    tried.extend(
                        self.make(net, state, Shape::Chain, change).map(|()| (judge(state).score, change)),
                    );
                    state.undo(mark);
                }
            }
            let Some(&(score, change)) = tried.iter().min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
            setbacks += u32::from(score > before.score + TOLERANCE);
            if setbacks > parameters.local_chain_setbacks
                || self.make(net, state, Shape::Chain, change).is_none()
            {
                return;
            }
            self.locked.push(net.inputs[change.0].node);
        }
    }
}
