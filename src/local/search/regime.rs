//! The two ways to get out of a local minimum.

use rand::prelude::*;

use super::moves::{Outcome, TOLERANCE, Terms};
use crate::local::network::Id;
use crate::local::state::State;
use crate::parameters::Parameters;

/// The work of changing a weight.
const WEIGHT_WORK: u64 = 4;
/// No weight grows beyond this, or falls below its inverse.
const MAX_WEIGHT: f64 = 1e9;

/// Accepts no move that makes the score worse. When it is stuck, it raises the weights of what is violated, or that
/// of the cost if nothing is. Raised weights fade.
pub(super) struct Weighting {
    /// The weight of a unit of the cost, and that unit. It is `None` if the cost is to be ignored.
    cost: Option<(f64, f64)>,
    fruitless_moves: u64,
    raises: u64,
    /// The nodes whose weights are above 1.
    raised: Vec<Id>,
}

impl Weighting {
    pub(super) fn new(cost_unit: Option<f64>) -> Self {
        Self { cost: cost_unit.map(|unit| (1.0, unit)), fruitless_moves: 0, raises: 0, raised: Vec::new() }
    }

    pub(super) fn terms(&self, parameters: &Parameters) -> Terms {
        let cost_weight = self.cost.map_or(0.0, |(weight, unit)| weight / unit);
        Terms { cost_weight, threshold: 0.0, focus: parameters.local_weighting_focus }
    }

    pub(super) fn observe(&mut self, outcome: Outcome, state: &mut State, parameters: &Parameters) {
        self.fruitless_moves = if outcome.score < -TOLERANCE { 0 } else { self.fruitless_moves + 1 };
        if self.fruitless_moves < parameters.local_patience + state.violated().len() as u64 {
            return;
        }
        self.fruitless_moves = 0;
        for place in 0..state.violated().len() {
            let node = state.violated()[place];
            self.raised.extend((state.weights[node as usize] == 1.0).then_some(node));
            state.weights[node as usize] += 1.0;
        }
        if let Some((weight, _)) = &mut self.cost {
            *weight += if state.violated().is_empty() { 1.0 } else { 0.0 };
        }
        self.raises += 1;
        if self.raises.is_multiple_of(parameters.local_fading_period) {
            self.fade(state, parameters.local_weight_decay);
        }
    }

    fn fade(&mut self, state: &mut State, decay: f64) {
        state.work += WEIGHT_WORK * self.raised.len() as u64;
        self.raised.retain(|&node| {
            let weight = &mut state.weights[node as usize];
            *weight = (*weight * decay).max(1.0);
            *weight > 1.0
        });
        if let Some((weight, _)) = &mut self.cost {
            *weight = (*weight * decay).max(1.0 / MAX_WEIGHT);
        }
    }
}

/// Accepts a worse score by chance. The temperature is steered so that this chance falls steadily during a round,
/// whatever the scale of the model. Weights rise and fall so that the search keeps coming back to solutions.
pub(super) struct Annealing {
    /// The weight of the cost, or 0 if it is to be ignored.
    cost_weight: f64,
    /// In units of the cost or, without one, of the violations.
    temperature: f64,
    /// The chance of a move uphill at the start of the round.
    first_chance: f64,
    /// The moves uphill since the temperature last changed, and the total of their chances.
    uphill: (u32, f64),
    moves: u64,
    /// Whether it has met a solution since the weights last changed.
    was_feasible: bool,
}

impl Annealing {
    /// The temperature is revised after so many moves uphill, by at most this factor.
    const SAMPLE: u32 = 100;
    const MAX_STEP: f64 = 1.1;

    pub(super) fn new(cost_unit: Option<f64>, first_chance: f64) -> Self {
        let cost_weight = cost_unit.map_or(0.0, |unit| 0.2 / unit);
        let temperature = cost_unit.unwrap_or(1.0) / 10.0;
        Self { cost_weight, temperature, first_chance, uphill: (0, 0.0), moves: 0, was_feasible: false }
    }

    pub(super) fn terms(&self, rng: &mut SmallRng, parameters: &Parameters) -> Terms {
        let scale = if self.cost_weight > 0.0 { self.cost_weight } else { 1.0 };
        let threshold = -self.temperature * scale * f64::from(libm::logf(1.0 - rng.random::<f32>()));
        Terms { cost_weight: self.cost_weight, threshold, focus: parameters.local_annealing_focus }
    }

    /// `progress` is the part of the round that has passed.
    pub(super) fn observe(
        &mut self,
        outcome: Outcome,
        state: &mut State,
        progress: f64,
        parameters: &Parameters,
    ) {
        let rise = if self.cost_weight > 0.0 { outcome.cost_change } else { outcome.score };
        if rise > TOLERANCE {
            self.uphill.0 += 1;
            self.uphill.1 += f64::from(libm::expf((-rise / self.temperature) as f32));
        }
        if self.uphill.0 == Self::SAMPLE {
            let wanted =
                self.first_chance * libm::pow(parameters.local_last_chance / self.first_chance, progress);
            let ratio = wanted * f64::from(Self::SAMPLE) / std::mem::take(&mut self.uphill).1;
            let step = libm::pow(ratio, 0.05).clamp(1.0 / Self::MAX_STEP, Self::MAX_STEP);
            self.temperature = (self.temperature * step).max(1.0 / MAX_WEIGHT);
        }
        self.moves += 1;
        self.was_feasible |= state.violated().is_empty();
        if self.cost_weight > 0.0 && self.moves.is_multiple_of(parameters.local_balance_period) {
            self.balance(state, 1.0 + parameters.local_balance_step);
        }
    }

    fn balance(&mut self, state: &mut State, factor: f64) {
        if std::mem::take(&mut self.was_feasible) {
            self.cost_weight = (self.cost_weight * factor.sqrt().sqrt()).min(MAX_WEIGHT);
            return;
        }
        state.work += WEIGHT_WORK * state.violated().len() as u64;
        self.cost_weight = (self.cost_weight / factor.sqrt().sqrt()).max(1.0 / (MAX_WEIGHT * MAX_WEIGHT));
        for place in 0..state.violated().len() {
            let node = state.violated()[place] as usize;
            state.weights[node] = (state.weights[node] * factor).min(MAX_WEIGHT);
        }
    }
}
