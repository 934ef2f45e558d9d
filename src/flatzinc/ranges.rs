//! Sets of integers or floats as sorted lists of disjoint inclusive ranges.

/// An end of a range. Floats are never NaN.
pub(crate) trait Bound: Copy + PartialOrd {
    /// Whether a range that starts at `next` leaves no gap after one that ends at `self`.
    fn touches(self, next: Self) -> bool;
}

impl Bound for i64 {
    fn touches(self, next: Self) -> bool {
        next <= self.saturating_add(1)
    }
}

impl Bound for f64 {
    fn touches(self, next: Self) -> bool {
        next <= self
    }
}

fn larger<T: Bound>(a: T, b: T) -> T {
    if a < b { b } else { a }
}

/// Drops empty ranges, sorts the rest and merges those that touch.
pub(crate) fn normalise<T: Bound>(ranges: &mut Vec<(T, T)>) {
    ranges.retain(|(low, high)| low <= high);
    ranges.sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    ranges.dedup_by(|next, kept| {
        let merges = kept.1.touches(next.0);
        if merges {
            kept.1 = larger(kept.1, next.1);
        }
        merges
    });
}

pub(super) fn intersection<'a, T: Bound>(mut a: &'a [(T, T)], mut b: &'a [(T, T)]) -> Vec<(T, T)> {
    let mut common = Vec::new();
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        let ends_first = if x.1 < y.1 { &mut a } else { &mut b };
        let (low, high) = (larger(x.0, y.0), ends_first[0].1);
        if low <= high {
            common.push((low, high));
        }
        *ends_first = &ends_first[1..];
    }
    common
}

/// Whether `set` holds every value from `low` to `high`.
pub(super) fn covers<T: Bound>(set: &[(T, T)], (low, high): (T, T)) -> bool {
    set.get(set.partition_point(|range| range.1 < low)).is_some_and(|range| range.0 <= low && high <= range.1)
}
