//! The integer builtins.

use std::cmp::Ordering;

use super::{Args, Family};

pub(super) const DEFINITIONS: Family = &[
    ("int_eq", |a| a.int(0) == a.int(1)),
    ("int_ne", |a| a.int(0) != a.int(1)),
    ("int_le", |a| a.int(0) <= a.int(1)),
    ("int_lt", |a| a.int(0) < a.int(1)),
    ("int_ge", |a| a.int(0) >= a.int(1)),
    ("int_gt", |a| a.int(0) > a.int(1)),
    ("int_lin_eq", |a| compare_linear(a).is_eq()),
    ("int_lin_ne", |a| compare_linear(a).is_ne()),
    ("int_lin_le", |a| compare_linear(a).is_le()),
    ("int_abs", |a| a.int(0).abs() == a.int(1)),
    ("viewsolve_specialised_eq", |a| a.int(0) == a.int(1)),
    ("viewsolve_specialised_sum_le", |a| a.int(0) + a.int(1) <= a.int(2)),
    ("int_plus", |a| a.int(0) + a.int(1) == a.int(2)),
    ("int_times", |a| a.int(0) * a.int(1) == a.int(2)),
    ("int_div", |a| a.int(0).checked_div(a.int(1)) == Some(a.int(2))),
    ("int_mod", |a| a.int(0).checked_rem(a.int(1)) == Some(a.int(2))),
    ("int_min", |a| a.int(0).min(a.int(1)) == a.int(2)),
    ("int_max", |a| a.int(0).max(a.int(1)) == a.int(2)),
    ("int_pow", |a| power(a.int(0), a.int(1)) == Some(a.int(2))),
    ("int_pow_fixed", |a| power(a.int(0), a.int(1)) == Some(a.int(2))),
    ("array_int_minimum", |a| a.each_int(1).min() == Some(a.int(0))),
    ("array_int_maximum", |a| a.each_int(1).max() == Some(a.int(0))),
];

/// Compares `coefficients · variables` with the right side, exactly.
pub(super) fn compare_linear(args: &Args) -> Ordering {
    args.same_length(0, 1);
    // The true difference is `wraps * 2^128 + difference`.
    let (mut wraps, mut difference) = (0, -args.int(2));
    for term in args.each_int(0).zip(args.each_int(1)).map(|(coefficient, x)| coefficient * x) {
        let (sum, wrapped) = difference.overflowing_add(term);
        difference = sum;
        if wrapped {
            wraps += term.signum();
        }
    }
    (wraps, difference).cmp(&(0, 0))
}

/// `None` if the power is undefined, or too large to equal any value.
fn power(base: i128, exponent: i128) -> Option<i128> {
    match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (-1, _) => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        (0, ..0) => None,
        (0, _) | (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}
