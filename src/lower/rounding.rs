//! Roundings of the demands on a resource under which tasks that fit together still do: *dual feasible functions*
//! (Fekete and Schepers, 2001).
//!
//! Three tasks of demand 2 fill a capacity of 7, so each may as well count as a third of it.

/// Greater capacities are left alone, which keeps every product small.
const MAX_CAPACITY: i64 = 1 << 20;
/// A capacity is divided into at most so many parts.
const MAX_PARTS: i64 = 10;
/// The thresholds that are tried are the demands of so many tasks.
const MAX_THRESHOLDS: usize = 50;
/// A rounding has to raise the share of the capacity that the tasks take by this factor.
const LEAST_GAIN: f64 = 1.03;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    capacity: i64,
    rule: Rule,
}

#[derive(Clone, Copy, Debug)]
enum Rule {
    /// A demand becomes a whole number of so many parts of the capacity.
    Parts(i64),
    /// A demand below this counts as nothing, and so one that leaves less than this counts as everything.
    Threshold(i64),
}

impl Rounding {
    /// The rounding that gives tasks of these durations and demands the most energy, if that is clearly more than they
    /// have.
    pub(super) fn best(sizes: &[(i64, i64)], capacity: i64) -> Option<Self> {
        if !(2..=MAX_CAPACITY).contains(&capacity) {
            return None;
        }
        let energy = |of: &dyn Fn(i64) -> i64| {
            sizes.iter().map(|&(duration, demand)| duration as f64 * of(demand) as f64).sum::<f64>()
                / of(capacity) as f64
        };
        let thresholds = sizes.iter().map(|size| size.1).filter(|demand| (1..=capacity / 2).contains(demand));
        let rules =
            (2..=MAX_PARTS).map(Rule::Parts).chain(thresholds.take(MAX_THRESHOLDS).map(Rule::Threshold));
        let rated = rules.map(|rule| Self { capacity, rule }).map(|it| (it, energy(&|demand| it.of(demand))));
        let (best, most) = rated.max_by(|a, b| a.1.total_cmp(&b.1))?;
        (most > LEAST_GAIN * energy(&|demand| demand)).then_some(best)
    }

    /// The rounded demand. The rounded capacity is that of a demand which takes all of it.
    pub(super) fn of(self, demand: i64) -> i64 {
        let (capacity, demand) = (self.capacity, demand.min(self.capacity));
        match self.rule {
            Rule::Parts(parts) if (parts + 1) * demand % capacity == 0 => parts * demand,
            Rule::Parts(parts) => (parts + 1) * demand / capacity * capacity,
            Rule::Threshold(least) if demand < least => 0,
            Rule::Threshold(least) if demand > capacity - least => capacity,
            Rule::Threshold(_) => demand,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// By induction, this makes any demands that fit together fit when they are rounded.
    #[test]
    fn two_demands_never_count_for_more_than_their_sum() {
        for capacity in 2..=30 {
            for rule in (2..=MAX_PARTS).map(Rule::Parts).chain((1..=capacity / 2).map(Rule::Threshold)) {
                let rounding = Rounding { capacity, rule };
                for (a, b) in (0..=capacity).flat_map(|a| (0..=capacity - a).map(move |b| (a, b))) {
                    assert!(rounding.of(a) + rounding.of(b) <= rounding.of(a + b), "{rounding:?} {a} {b}");
                }
            }
        }
    }

    #[test]
    fn only_room_that_no_task_can_use_is_worth_rounding() {
        let rounding = Rounding::best(&[(5, 2); 6], 7).unwrap();
        assert_eq!(3 * rounding.of(2), rounding.of(7));
        assert!(Rounding::best(&[(5, 2); 6], 8).is_none());
    }
}
