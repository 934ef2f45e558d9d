//! Counts of values.

use std::collections::BTreeSet;

use super::set::contains;
use super::{Args, Family};

pub(super) const DEFINITIONS: Family = &[
    ("viewsolve_count_eq", |a| a.int(2) == count(a, a.int(1))),
    ("viewsolve_specialised_count", |a| a.int(2) == count(a, a.int(1))),
    ("viewsolve_count_neq", |a| a.int(2) != count(a, a.int(1))),
    ("viewsolve_count_geq", |a| a.int(2) >= count(a, a.int(1))),
    ("viewsolve_count_gt", |a| a.int(2) > count(a, a.int(1))),
    ("viewsolve_count_leq", |a| a.int(2) <= count(a, a.int(1))),
    ("viewsolve_count_lt", |a| a.int(2) < count(a, a.int(1))),
    ("viewsolve_member", |a| count(a, a.int(1)) > 0),
    ("viewsolve_among", |a| a.int(0) == a.each_int(1).filter(|&x| contains(&a.set(2), x)).count() as i128),
    ("viewsolve_nvalue", |a| a.int(0) == BTreeSet::from_iter(a.each_int(1)).len() as i128),
    ("viewsolve_global_cardinality", |a| counts_within(a, 2, 2, a.bool(3))),
    ("viewsolve_global_cardinality_low_up", |a| counts_within(a, 2, 3, a.bool(4))),
];

/// How often the first argument holds `value`.
fn count(args: &Args, value: i128) -> i128 {
    args.each_int(0).filter(|&x| x == value).count() as i128
}

/// Whether the count of each value of the cover lies between the arguments `lows` and `highs`.
fn counts_within(args: &Args, lows: usize, highs: usize, is_closed: bool) -> bool {
    let cover = args.ints(1);
    let mut ranges = cover.iter().zip(args.each_int(lows).zip(args.each_int(highs)));
    args.same_length(1, lows)
        && args.same_length(1, highs)
        && ranges.all(|(&value, (low, high))| (low..=high).contains(&count(args, value)))
        && (!is_closed || args.each_int(0).all(|x| cover.contains(&x)))
}

#[cfg(test)]
mod tests {
    use crate::check::tests::assert_verdict;

    #[test]
    fn verdicts() {
        for (name, good, bad) in [
            ("viewsolve_count_eq", "[5,6,5],5,2", "[5,6,5],6,2"),
            ("viewsolve_count_neq", "[5,6,5],5,1", "[],5,0"),
            ("viewsolve_count_geq", "[5,6,5],5,2", "[5,6,5],5,1"),
            ("viewsolve_count_gt", "[5,6,5],5,3", "[5,6,5],5,2"),
            ("viewsolve_count_leq", "[5,6,5],5,2", "[5,6,5],5,3"),
            ("viewsolve_count_lt", "[5,6,5],5,1", "[5,6,5],5,2"),
            ("viewsolve_member", "[true,false],false", "[1,3],2"),
            ("viewsolve_nvalue", "2,[5,6,5]", "1,[]"),
            ("viewsolve_global_cardinality", "[5,6,5],[5,5],[2,2],false", "[5,6,5],[5],[2],true"),
            (
                "viewsolve_global_cardinality_low_up",
                "[5,6],[6,5],[0,1],[1,3],true",
                "[5,5],[5],[0],[1],false",
            ),
        ] {
            assert_verdict(name, good, true);
            assert_verdict(name, bad, false);
        }
    }
}
