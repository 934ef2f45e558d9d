//! The functions of integers that are not linear.

use super::{Family, negated};
use crate::opb::formula::{Formula, all, any, eq, ge, implies, le, lt};
use crate::opb::{Args, Encoder, Sum, Term, bit_count};

pub(super) const DEFINITIONS: Family = &[
    ("int_max", |_, a| maximum(&[a.int(0), a.int(1)], a.int(2))),
    ("int_min", |_, a| maximum(&[-a.int(0), -a.int(1)], -a.int(2))),
    ("int_abs", |_, a| maximum(&[a.int(0), -a.int(0)], a.int(1))),
    ("array_int_maximum", |_, a| maximum(&a.ints(1), a.int(0))),
    ("array_int_minimum", |_, a| maximum(&negated(a.ints(1)), -a.int(0))),
    ("int_times", |e, a| product(e, a.int(0), a.int(1), a.int(2).into())),
    ("int_div", |e, a| {
        let remainder = like_or_smaller(e, a.int(1));
        division(e, a.int(0), a.int(1), a.int(2), remainder)
    }),
    ("int_mod", |e, a| {
        let quotient = like_or_smaller(e, a.int(0));
        division(e, a.int(0), a.int(1), quotient, a.int(2))
    }),
    ("int_pow", power),
    ("int_pow_fixed", power),
];

/// A factor with more values is taken bit by bit.
const MOST_CASES: u128 = 1024;

/// Any base but -1, 0 and 1 has no higher power within 64 bits.
const LARGEST_EXPONENT: u32 = 63;

fn maximum(xs: &[Term], result: Term) -> Formula {
    all(xs.iter().map(|&x| le(x, result)).chain([any(xs.iter().map(|&x| ge(x, result)))]))
}

/// `x · y = result`.
fn product(e: &mut Encoder, x: Term, y: Term, result: Sum) -> Formula {
    let (x, y) = if e.size(x) <= e.size(y) { (x, y) } else { (y, x) };
    if e.size(x) <= MOST_CASES {
        return all(e
            .values(x)
            .into_iter()
            .map(|value| implies(eq(x, value), eq(y * value, result.clone()))));
    }
    e.mark_as_wide();
    let (min, max) = e.bounds(x);
    let (mut digits, mut partial_products) = (Sum::from(min), Sum::from(y * min));
    for place in 0..bit_count(min, max) {
        let bit = e.new_flag();
        digits += Term::from(bit) * (1 << place);
        partial_products += e.choose(bit, y, 0.into()) * (1 << place);
    }
    all([eq(x, digits), eq(partial_products, result)])
}

/// A new integer that can be as far from zero as `x`, on either side.
fn like_or_smaller(e: &mut Encoder, x: Term) -> Term {
    let (min, max) = e.bounds(x);
    e.new_integer(min.min(-max), max.max(-min))
}

/// The remainder has the sign of `x`, and is nearer to zero than `y`.
fn division(e: &mut Encoder, x: Term, y: Term, quotient: Term, remainder: Term) -> Formula {
    let is_smaller_than = |y: Term| all([lt(remainder, y), lt(-y, remainder)]);
    all([
        product(e, y, quotient, x - remainder),
        implies(ge(x, 0), ge(remainder, 0)),
        implies(le(x, 0), le(remainder, 0)),
        implies(ge(y, 0), is_smaller_than(y)),
        implies(le(y, 0), is_smaller_than(-y)),
    ])
}

/// A negative power is rounded towards zero.
fn power(e: &mut Encoder, a: Args) -> Formula {
    let (base, exponent, result) = (a.int(0), a.int(1), a.int(2));
    if exponent.as_constant() == Some(2) {
        return product(e, base, base, result.into());
    }
    let (half, is_odd) = (like_or_smaller(e, exponent), e.new_flag());
    e.require(eq(exponent, half * 2 + is_odd));
    let given = |value: i128| match value {
        -1 => eq(result, Term::from(is_odd).map(-2, 1)),
        0 => any([all([eq(exponent, 0), eq(result, 1)]), all([ge(exponent, 1), eq(result, 0)])]),
        1 => eq(result, 1),
        _ => {
            let powers =
                (0..=LARGEST_EXPONENT).map_while(|n| Some((n, i64::try_from(value.checked_pow(n)?).ok()?)));
            let cases =
                powers.map(|(n, power)| all([eq(exponent, i128::from(n)), eq(result, i128::from(power))]));
            any(cases.chain([all([lt(exponent, 0), eq(result, 0)])]))
        }
    };
    for value in e.values(base) {
        e.require(implies(eq(base, value), given(value)));
    }
    true.into()
}
