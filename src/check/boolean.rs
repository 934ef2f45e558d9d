//! The Boolean builtins.

use super::Family;
use super::int::compare_linear;

pub(super) const DEFINITIONS: Family = &[
    ("bool_eq", |a| a.bool(0) == a.bool(1)),
    ("bool_not", |a| a.bool(0) != a.bool(1)),
    ("bool_ne", |a| a.bool(0) != a.bool(1)),
    ("bool_le", |a| a.bool(0) <= a.bool(1)),
    ("bool_lt", |a| !a.bool(0) & a.bool(1)),
    ("bool_and", |a| (a.bool(0) & a.bool(1)) == a.result(2)),
    ("bool_or", |a| (a.bool(0) | a.bool(1)) == a.result(2)),
    ("bool_xor", |a| (a.bool(0) ^ a.bool(1)) == a.result(2)),
    ("bool_clause", |a| a.each_bool(0).any(|x| x) || a.each_bool(1).any(|x| !x)),
    ("bool_lin_eq", |a| compare_linear(a).is_eq()),
    ("bool_lin_le", |a| compare_linear(a).is_le()),
    ("bool2int", |a| i128::from(a.bool(0)) == a.int(1)),
    ("array_bool_and", |a| a.each_bool(0).all(|x| x) == a.result(1)),
    ("array_bool_or", |a| a.each_bool(0).any(|x| x) == a.result(1)),
    ("array_bool_xor", |a| a.each_bool(0).filter(|&x| x).count() % 2 == 1),
];
