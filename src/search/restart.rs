//! How long each run of a restarting search may be.

pub(crate) use crate::model::Restarts;
use crate::parameters::Parameters;

impl Restarts {
    /// The allowance of run number `run`, counted from 1.
    pub(crate) fn allowance(self, run: u64) -> u64 {
        let failures = match self {
            Self::Never => u64::MAX,
            Self::Constant(scale) => scale,
            Self::Linear(scale) => scale.saturating_mul(run),
            Self::Geometric { base, scale } => (scale as f64 * base.powf(run as f64)) as u64,
            Self::Luby(scale) => scale.saturating_mul(luby(run)),
        };
        failures.max(1)
    }

    /// As [`Self::allowance`], for a search that has to end. Short runs that keep no nogoods could repeat for ever,
    /// so run 2ᵏ then lasts at least 2ᵏ failures.
    pub(crate) fn growing_allowance(self, run: u64, parameters: &Parameters) -> u64 {
        let keeps_no_nogoods = run > parameters.count(parameters.restarts_with_nogoods);
        self.allowance(run).max(if keeps_no_nogoods && run.is_power_of_two() { run } else { 0 })
    }
}

/// 1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman, 1993).
fn luby(mut index: u64) -> u64 {
    // Each block ends at an index 2ᵏ − 1, and the sequence then repeats from its start.
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences() {
        let first = |restarts: Restarts| (1..=8).map(|run| restarts.allowance(run)).collect::<Vec<_>>();
        assert_eq!(first(Restarts::Luby(10)), [10, 10, 20, 10, 10, 20, 40, 10]);
        assert_eq!(first(Restarts::Linear(3))[..3], [3, 6, 9]);
        assert_eq!(first(Restarts::Geometric { base: 1.5, scale: 100 })[..3], [150, 225, 337]);
        assert_eq!(first(Restarts::Constant(0))[..2], [1, 1]);
    }
}
