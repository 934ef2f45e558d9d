//! Mixed-integer rounding, with the choice of divisor and complements of Marchand and Wolsey, *Aggregation and
//! Mixed Integer Rounding to Solve MIPs*, Operations Research 49, 2001.
//!
//! Divide `Σ weight · item ≤ bound` by `d`, and let `r` be the remainder of the bound. The integers' weights and
//! the bound may then be rounded down, if each weight keeps the part of its own remainder that exceeds `r`, and
//! each continuous item keeps a negative weight, both divided by `d - r`.

use super::super::Basis;
use super::super::halfspace::Halfspace;
use super::super::program::Program;
use super::Round;
use super::base::{Base, Item, OFF_BOUND};

/// The most weights that are tried as divisors, and the most items that are tried from their other bound.
const MOST_DIVISORS: usize = 8;
const MOST_COMPLEMENTS: usize = 12;

/// The best divisor is also tried halved, up to this many times.
const HALVINGS: u32 = 3;

/// The bound's remainder is at least this share of the divisor away from both ends.
const LEAST_FRACTION: f64 = 0.005;

/// A weight that is this many times smaller than the largest may be a rounding error, and is no divisor.
const NOISE_RATIO: i128 = 1 << 24;

/// The rounding by one divisor. All results are multiplied by `divisor - remainder`, which keeps them whole.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    divisor: i64,
    remainder: i64,
    bound: i128,
}

impl Rounding {
    /// There is none if it would gain too little, or a free item's weight would need rounding.
    pub(super) fn new(base: &Base, divisor: i64) -> Option<Self> {
        let wide = Some(i128::from(divisor)).filter(|&divisor| divisor > 0)?;
        let remainder = base.bound.rem_euclid(wide) as i64;
        let gains = (LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&(remainder as f64 / divisor as f64));
        let is_valid = base.items.iter().all(|item| !item.is_free || item.weight % wide == 0);
        let bound = base.bound.div_euclid(wide) * i128::from(divisor - remainder);
        (gains && is_valid).then_some(Self { divisor, remainder, bound })
    }

    #[inline]
    fn coefficient(self, item: &Item) -> i64 {
        let weight = i64::try_from(item.weight).expect("the weights of a base are scaled to fit");
        if !item.is_integer {
            return weight.min(0);
        }
        let (quotient, rest) = (weight.div_euclid(self.divisor), weight.rem_euclid(self.divisor));
        quotient * (self.divisor - self.remainder) + (rest - self.remainder).max(0)
    }

    /// An estimate of the distance by which the cut removes the point.
    fn efficacy(self, base: &Base) -> f64 {
        let (mut violation, mut squares) = (-(self.bound as f64), 0.0);
        for item in &base.items {
            let coefficient = self.coefficient(item) as f64;
            violation += coefficient * item.value;
            squares += (coefficient * item.norm).powi(2);
        }
        violation / squares.sqrt().max(1.0)
    }

    pub(super) fn cut(self, base: &Base, round: &mut Round) -> Halfspace {
        base.expand(|index| self.coefficient(&base.items[index]).into(), self.bound, round)
    }

    /// Why the cut holds. A weight is rounded down if its remainder is small, and else up at the cost of an excess.
    pub(super) fn basis(self, base: &Base, program: &Program) -> Basis {
        let (divisor, remainder) = (self.divisor.into(), self.remainder.into());
        let (mut excess, mut premises) = (Vec::new(), base.equations.clone());
        for item in &base.items {
            match item.weight.rem_euclid(divisor) {
                0 => {}
                rest if rest <= remainder => premises.push((rest, item.is_not_negative(program))),
                rest => excess.push((divisor - rest, item.is_not_negative(program))),
            }
        }
        Basis::Rounded { divisor, remainder, excess, base: premises }
    }
}

/// Among some roundings of `base`, that with the most violated cut, and the base as it needs it.
pub(super) fn best_cut(mut base: Base, round: &mut Round) -> Option<(Base, Rounding)> {
    let is_interior = |item: &Item| item.is_integer && (item.value > OFF_BOUND || item.is_free);
    let mut interior: Vec<_> =
        (0..base.items.len()).filter(|&index| is_interior(&base.items[index])).collect();
    interior.sort_by(|&a, &b| base.items[b].value.total_cmp(&base.items[a].value));
    let largest = interior.iter().map(|&index| base.items[index].weight.abs()).max()?;
    let mut divisors = Vec::new();
    for weight in interior.iter().map(|&index| base.items[index].weight.abs()) {
        if divisors.len() < MOST_DIVISORS
            && weight > largest / NOISE_RATIO
            && !divisors.contains(&(weight as i64))
        {
            divisors.push(weight as i64);
        }
    }
    let mut rate = |base: &Base, divisor: i64| {
        round.program.charge(5 + 3 * base.items.len());
        Rounding::new(base, divisor).map(|rounding| (rounding.efficacy(base), rounding))
    };
    let better = |a: (f64, Rounding), b: (f64, Rounding)| if b.0 > a.0 { b } else { a };
    let mut best = divisors.into_iter().filter_map(|divisor| rate(&base, divisor)).reduce(better)?;
    let divisor = best.1.divisor;
    best = (1..=HALVINGS).filter_map(|halvings| rate(&base, divisor >> halvings)).fold(best, better);
    for index in interior.into_iter().take(MOST_COMPLEMENTS) {
        if base.complement(index).is_some() {
            match rate(&base, best.1.divisor) {
                Some(rated) if rated.0 > best.0 => best = rated,
                _ => base.complement(index)?,
            }
        }
    }
    (best.0 > 0.0).then_some((base, best.1))
}
