//! Exact inequalities over the columns, and the steps that make them simpler or stronger.

use num_integer::Integer;

use super::column::{Binary, Column};

/// A cut with a larger weight is rounded to one with smaller weights.
const LARGEST_CUT_WEIGHT: i128 = 1 << 30;

/// A term of a cut is dropped if the largest weight is more than this many times its own.
const WIDEST_RATIO: i128 = 1 << 23;

/// `Σ weight · column ≤ bound`.
#[derive(Clone, Debug, Default)]
pub(super) struct Halfspace {
    pub(super) terms: Vec<(usize, i128)>,
    pub(super) bound: i128,
}

impl Halfspace {
    pub(super) fn at_most(bound: i128) -> Self {
        Self { terms: Vec::new(), bound }
    }

    pub(super) fn add_binary(&mut self, weight: i128, binary: Binary) {
        if binary.is_negated() {
            self.bound -= weight;
        }
        self.terms.push((binary.column(), if binary.is_negated() { -weight } else { weight }));
    }

    /// Leaves the columns ascending, distinct and not fixed, and no weight zero.
    pub(super) fn merge(&mut self, columns: &[Column]) {
        self.terms.sort_unstable_by_key(|term| term.0);
        self.terms.dedup_by(|next, first| {
            let is_same = next.0 == first.0;
            if is_same {
                first.1 += next.1;
            }
            is_same
        });
        self.terms.retain(|&(column, weight)| match columns[column].constant() {
            Some(value) => {
                self.bound -= weight * value;
                false
            }
            None => weight != 0,
        });
    }

    /// Whether the left side is whole in every solution.
    pub(super) fn is_integral(&self, columns: &[Column]) -> bool {
        self.terms.iter().all(|&(column, _)| columns[column].is_integer())
    }

    /// The greatest divisor of `multiple` and all weights.
    pub(super) fn common_divisor(&self, multiple: i128) -> i128 {
        let mut divisor = multiple.abs();
        for (_, weight) in &self.terms {
            if divisor == 1 {
                break;
            }
            divisor = weight.gcd(&divisor);
        }
        divisor.max(1)
    }

    /// Divides by a divisor of all weights. A whole left side lets the bound be rounded down.
    pub(super) fn divide(&mut self, divisor: i128, is_integral: bool) {
        for (_, weight) in &mut self.terms {
            *weight /= divisor;
        }
        self.bound =
            if is_integral { self.bound.div_euclid(divisor) } else { -(-self.bound).div_euclid(divisor) };
    }

    /// Divides by as much as loses nothing, and gives the divisor.
    pub(super) fn reduce(&mut self, columns: &[Column]) -> i128 {
        let is_integral = self.is_integral(columns);
        let divisor = self.common_divisor(if is_integral { 0 } else { self.bound });
        self.divide(divisor, is_integral);
        divisor
    }

    /// By how much the left side can exceed the bound. If that is not positive, the inequality says nothing.
    pub(super) fn excess(&self, columns: &[Column]) -> Option<i128> {
        let least = self.terms.iter().map(|&(column, weight)| columns[column].least(-weight));
        Some(-least.sum::<Option<i128>>()? - self.bound)
    }

    /// Shrinks each weight that is so large that one step of its integer satisfies the inequality. That keeps
    /// the integer solutions and loses fractional ones. `excess` is positive.
    pub(super) fn tighten(&mut self, excess: i128, columns: &[Column]) {
        for (column, weight) in &mut self.terms {
            let removed = *weight - (*weight).clamp(-excess, excess);
            if columns[*column].is_integer()
                && let Some(least) = columns[*column].least(-removed)
            {
                *weight -= removed;
                self.bound += least;
            }
        }
    }

    /// Makes the weights of a cut small enough for the simplex, and gives the divisor. The bounds of the columns
    /// pay for each rounding, and it fails if a column has none.
    pub(super) fn shrink(&mut self, columns: &[Column]) -> Option<i128> {
        let largest = self.terms.iter().map(|term| term.1.abs()).max().unwrap_or(0);
        let divisor = ((largest / LARGEST_CUT_WEIGHT + 1) as u128).next_power_of_two() as i128;
        for (column, weight) in &mut self.terms {
            let below = *weight - weight.rem_euclid(divisor);
            let is_nearer_below = *weight - below <= divisor / 2;
            let [nearer, other] =
                if is_nearer_below { [below, below + divisor] } else { [below + divisor, below] };
            let preferred = if weight.abs() < largest / WIDEST_RATIO { 0 } else { nearer };
            let paid = |rounded: i128| Some((rounded, columns[*column].least(*weight - rounded)?));
            let (rounded, least) = [preferred, nearer, other].into_iter().find_map(paid)?;
            *weight = rounded;
            self.bound -= least;
        }
        self.terms.retain(|term| term.1 != 0);
        self.divide(divisor, self.is_integral(columns));
        Some(divisor)
    }
}
