//! Rations a redundant propagator by the work that it has wasted. No clock is involved.

use crate::kernel::Conflict;

/// Useless runs in a row that cost nothing.
const GRACE: u64 = 8;
/// Each so many further useless runs add one run's work to the pause.
const MISSES_PER_RUN: u64 = 8;
/// The longest pause, in runs' worth of work.
const MAX_PAUSE: u64 = 16;
/// The useless runs that one run with pruning makes up for.
const PRUNING_CREDIT: u64 = 4;
/// The most work that others are taken to do between two calls. They are incremental, so in a large
/// constraint the pauses grow with its size.
const MAX_EARNED: usize = 128;

#[derive(Default)]
pub(crate) struct Backoff {
    misses: u64,
    /// The work that others must do before the next run.
    debt: u64,
}

impl Backoff {
    /// Whether to skip this run. `earned` estimates the work of others since the last call.
    #[inline]
    pub(crate) fn skips(&mut self, earned: usize) -> bool {
        self.debt = self.debt.saturating_sub(earned.min(MAX_EARNED) as u64);
        self.debt > 0
    }

    /// A failure saves search for certain. Pruning often saves none, so it counts for less.
    pub(crate) fn record(&mut self, work: usize, pruned: Result<bool, Conflict>) {
        self.misses = match pruned {
            Err(Conflict) => self.misses / 4,
            Ok(true) => self.misses.saturating_sub(PRUNING_CREDIT),
            Ok(false) => (self.misses + 1).min(GRACE + MISSES_PER_RUN * MAX_PAUSE),
        };
        self.debt = work as u64 * self.misses.saturating_sub(GRACE) / MISSES_PER_RUN;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs(was_useful: bool) -> usize {
        let mut backoff = Backoff::default();
        let mut runs = 0;
        for _ in 0..100_000 {
            if !backoff.skips(10) {
                backoff.record(100, Ok(was_useful));
                runs += 1;
            }
        }
        runs
    }

    #[test]
    fn useless_work_is_a_small_share_but_never_stops() {
        assert_eq!(runs(true), 100_000);
        assert!((500..800).contains(&runs(false)));
    }
}
