//! The two ways to get out of a local minimum.

use std::f64::consts::FRAC_1_SQRT_2;

use rand::prelude::*;

use super::moves::{Outcome, TOLERANCE, Terms};
use crate::local::network::Id;
use crate::local::state::State;
use crate::parameters::Parameters;

/// The work of changing a weight.
const WEIGHT_WORK: u64 = 4;
/// The limits of the weights.
const MAX_WEIGHT: f64 = 1e9;
const MIN_COST_WEIGHT: f64 = 1e-24;
/// The weight of a unit of the cost until annealing knows its scale. It only breaks ties.
const TIE_WEIGHT: f64 = 1e-4;

/// Accepts no move that makes the score worse. When it is stuck, it raises the weights of what is violated, or that
/// of the cost if nothing is. Raised weights fade.
pub(super) struct Weighting {
    /// The weight of a unit of the cost, and that unit. It is `None` if the cost is to be ignored.
    cost: Option<(f64, f64)>,
    /// So many moves without a gain, and one more for each violation, mean that it is stuck.
    patience: u64,
    fruitless_moves: u64,
    raises: u64,
    /// The nodes whose weights are above 1.
    raised: Vec<Id>,
}

impl Weighting {
    pub(super) fn new(cost_unit: Option<f64>, rng: &mut SmallRng, parameters: &Parameters) -> Self {
        let patience = (parameters.local_patience as f64
            / libm::pow(parameters.local_patience_spread, rng.random())) as u64;
        Self {
            cost: cost_unit.map(|unit| (1.0, unit)),
            patience,
            fruitless_moves: 0,
            raises: 0,
            raised: Vec::new(),
        }
    }

    pub(super) fn terms(&self, parameters: &Parameters) -> Terms {
        let cost_weight = self.cost.map_or(0.0, |(weight, unit)| weight / unit);
        Terms { cost_weight, threshold: 0.0, focus: parameters.local_weighting_focus }
    }

    pub(super) fn observe(&mut self, outcome: Outcome, state: &mut State, parameters: &Parameters) {
        self.fruitless_moves = if outcome.score < -TOLERANCE { 0 } else { self.fruitless_moves + 1 };
        if self.fruitless_moves < self.patience + state.violated().len() as u64 {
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
            *weight = (*weight * decay).max(TIE_WEIGHT);
        }
    }
}

/// Accepts a worse score by chance. The temperature is steered so that this chance falls steadily during a round,
/// whatever the scale of the model. Weights rise and fall so that the search keeps coming back to solutions.
pub(super) struct Annealing {
    /// The weight of the cost, or 0 if it is to be ignored.
    cost_weight: f64,
    /// In units of the cost or, without one, of the violations. It is 0 until the first sample is full.
    temperature: f64,
    /// The chance of a move uphill at the start of the round.
    first_chance: f64,
    /// How far the moves since the temperature last changed would go uphill.
    rises: Vec<f32>,
    /// The moves since the weights last changed, and the progress of the round at that time.
    moves: u64,
    balanced_at: f64,
    /// Whether it has met a solution since the weights last changed.
    was_feasible: bool,
}

impl Annealing {
    /// The temperature is revised after so many moves uphill.
    const SAMPLE: usize = 64;
    /// The power of its error by which it is then corrected, and the greatest such factor.
    const DAMPING: f64 = 0.04;
    const MAX_STEP: f64 = 1.1;

    pub(super) fn new(cost_unit: Option<f64>, rng: &mut SmallRng, parameters: &Parameters) -> Self {
        let hottest = if cost_unit.is_some() {
            parameters.local_first_chance
        } else {
            parameters.local_first_unsolved_chance
        };
        let first_chance = hottest / libm::pow(parameters.local_chance_spread, rng.random());
        let cost_weight = cost_unit.map_or(0.0, |unit| TIE_WEIGHT / unit);
        Self {
            cost_weight,
            temperature: 0.0,
            first_chance,
            rises: Vec::new(),
            moves: 0,
            balanced_at: 0.0,
            was_feasible: false,
        }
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
        self.rises.extend((rise > TOLERANCE).then_some(rise as f32));
        if self.rises.len() == Self::SAMPLE {
            let fall = parameters.local_last_chance / self.first_chance;
            self.steer(self.first_chance * libm::pow(fall, progress), parameters);
            self.rises.clear();
        }
        self.moves += 1;
        self.was_feasible |= state.violated().is_empty();
        let is_due = self.moves >= parameters.local_balance_period
            || progress >= self.balanced_at + parameters.local_balance_interval;
        if self.cost_weight > 0.0 && is_due {
            (self.moves, self.balanced_at) = (0, progress);
            self.balance(state, 1.0 + parameters.local_balance_step);
        }
    }

    /// The mean chance of the sample's moves at a temperature.
    fn chance(&self, temperature: f64) -> f64 {
        let chances = self.rises.iter().map(|rise| libm::expf(-rise / temperature as f32));
        f64::from(chances.sum::<f32>()) / self.rises.len() as f64
    }

    fn steer(&mut self, wanted: f64, parameters: &Parameters) {
        if self.temperature > 0.0 {
            let step = libm::pow(wanted / self.chance(self.temperature), Self::DAMPING);
            let temperature = self.temperature * step.clamp(1.0 / Self::MAX_STEP, Self::MAX_STEP);
            self.temperature = temperature.clamp(TOLERANCE, 1.0 / (TOLERANCE * TOLERANCE));
            return;
        }
        let hottest = f64::from(self.rises.iter().copied().fold(0.0, f32::max));
        let mut temperatures = std::iter::successors(Some(hottest), |it| Some(it * FRAC_1_SQRT_2));
        self.temperature = temperatures.find(|&it| self.chance(it) <= wanted).unwrap_or(hottest);
        if self.cost_weight > 0.0 {
            self.cost_weight = 1.0 / (self.temperature * parameters.local_first_penalty);
        }
    }

    /// Shifts weight to the cost while search meets solutions, and to what is violated while it does not.
    fn balance(&mut self, state: &mut State, factor: f64) {
        if std::mem::take(&mut self.was_feasible) {
            self.cost_weight = (self.cost_weight * factor).min(MAX_WEIGHT);
            return;
        }
        self.cost_weight = (self.cost_weight / factor).max(MIN_COST_WEIGHT);
        state.work += WEIGHT_WORK * state.violated().len() as u64;
        for place in 0..state.violated().len() {
            let node = state.violated()[place] as usize;
            state.weights[node] = (state.weights[node] * factor).min(MAX_WEIGHT);
        }
    }
}
