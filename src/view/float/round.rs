//! Arithmetic that rounds upward. Rounding downward is the same under negation.
//!
//! A model says `0.1` and means a tenth, and MiniZinc prints the bounds that it computes with 16
//! digits. So an operation allows for a few units in the last place of its operands as well as for
//! its own rounding, and `0.1 + 0.2 = 0.3` is not refuted. Only *short* numbers, such as 3 or 0.25,
//! are taken as exact, and an exact result of theirs is left as it is.

/// The relative error that one operation allows for.
const ALLOWANCE: f64 = 8.0 * f64::EPSILON;

/// Whether `value` has at most 26 significant bits, so that the product of two such is exact.
#[inline]
fn is_short(value: f64) -> bool {
    value.to_bits() & ((1 << 27) - 1) == 0
}

/// An upper bound on a number of which `value` is a close approximation.
#[inline]
pub(crate) fn above(value: f64) -> f64 {
    debug_assert!(!value.is_nan());
    let value = if value < f64::MIN { f64::MIN } else { value };
    value + (value.abs() * ALLOWANCE + f64::MIN_POSITIVE)
}

/// An upper bound on what an operand stands for.
#[inline]
pub(crate) fn operand_up(value: f64) -> f64 {
    if is_short(value) { value } else { above(value) }
}

#[inline]
pub(crate) fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if is_short(a) & is_short(b) && sum - a == b && sum - b == a {
        return sum;
    }
    (if sum > f64::MIN { sum } else { f64::MIN }) + (a.abs() * ALLOWANCE + b.abs() * ALLOWANCE)
}

/// Zero times infinity is zero: an infinite bound is not a value.
#[inline]
pub(crate) fn mul_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    if a == 0.0 || b == 0.0 {
        0.0
    } else if is_short(a) & is_short(b) && product.is_normal() {
        product
    } else {
        above(product)
    }
}

/// At most one of the operands is infinite.
#[inline]
pub(crate) fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if a == 0.0 {
        0.0
    } else if is_short(a) & is_short(b) & is_short(quotient) && quotient * b == a && a.is_normal() {
        if quotient.is_finite() { quotient } else { above(quotient) }
    } else {
        above(quotient)
    }
}

/// Bounds on the square root of `value`, which is not negative.
#[inline]
pub(crate) fn sqrt_bounds(value: f64) -> (f64, f64) {
    let root = value.sqrt();
    if is_short(root) && root * root == value { (root, root) } else { (-above(-root), above(root)) }
}

/// An upper bound on `function(argument)`, for an elementary function from `libm`. Those are within
/// a few units in the last place, and exact where they map 0 or 1 to 0 or 1.
#[inline]
pub(crate) fn apply_up(function: impl Fn(f64) -> f64, argument: f64) -> f64 {
    let result = function(argument);
    let is_trivial = |value: f64| value == 0.0 || value.abs() == 1.0;
    if is_trivial(argument) && is_trivial(result) { result } else { above(result) }
}

#[inline]
pub(crate) fn mul_down(a: f64, b: f64) -> f64 {
    -mul_up(-a, b)
}

#[inline]
pub(crate) fn div_down(a: f64, b: f64) -> f64 {
    -div_up(-a, b)
}

#[inline]
pub(crate) fn apply_down(function: impl Fn(f64) -> f64, argument: f64) -> f64 {
    -apply_up(|x| -function(x), argument)
}
