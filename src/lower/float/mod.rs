//! The float builtins. Each is posted twice: as propagators, and as a condition that search tests on
//! a point before it is printed.

mod compare;
mod decompose;
mod function;
#[cfg(test)]
mod tests;
mod variable;

use function::{binary, inverse, unary};
pub(super) use variable::{Float, objective};

use super::args::same_length;
use super::{Builder, Control, Int, Refusal, Table};
use crate::propagator::float::{Atan, Cosh, Rounding, Sense, Sin, Sinh, Square, Tan};
use crate::view::float::Interval;
use compare::FloatRanges;

pub(super) fn register(t: &mut Table) {
    use std::f64::consts::{FRAC_PI_2, LN_2, LN_10, PI};
    for (name, sense, holds) in [
        ("eq", Sense::Equal, true),
        ("ne", Sense::Equal, false),
        ("le", Sense::AtMost, true),
        ("lt", Sense::Below, true),
    ] {
        let signed = move |c: Control| if holds { c } else { !c };
        t.relation(&format!("float_{name}"), move |b: &mut Builder, x: Float, y: Float, c: Control| {
            b.float_compare(x, sense, y, signed(c))
        });
        let linear = move |b: &mut Builder, a: Vec<f64>, xs: Vec<Float>, bound: f64, c: Control| {
            same_length(("coefficients", &a), ("variables", &xs))?;
            b.float_sum(a.into_iter().zip(xs), sense, bound, signed(c))
        };
        t.relation(&format!("float_lin_{name}"), linear);
    }
    t.relation("float_plus", |b: &mut Builder, x: Float, y: Float, z: Float, c: Control| {
        b.float_sum([(1.0, x), (1.0, y), (-1.0, z)], Sense::Equal, 0.0, c)
    });
    t.relation("float_in", |b: &mut Builder, x: Float, min: f64, max: f64, c: Control| {
        b.float_within(x, &[(min, max)], c)
    });
    t.relation("float_set_in", |b: &mut Builder, x: Float, set: FloatRanges, c: Control| {
        b.float_within(x, &set.0, c)
    });
    t.relation("float_dom", |b: &mut Builder, x: Float, ends: Vec<f64>, c: Control| match ends.as_chunks() {
        (pairs, []) => b.float_within(x, &pairs.iter().map(|&[min, max]| (min, max)).collect::<Vec<_>>(), c),
        _ => Err(Refusal::Invalid(format!("the bounds must come in pairs, but there are {}", ends.len()))),
    });

    t.add("float_max", |b: &mut Builder, x: Float, y: Float, z: Float| b.float_max(&[x, y], z));
    t.add("float_min", |b: &mut Builder, x: Float, y: Float, z: Float| b.float_max(&[-x, -y], -z));
    t.add("float_abs", |b: &mut Builder, x: Float, z: Float| {
        b.float_within(z, &[(0.0, f64::INFINITY)], Control::TRUE)?;
        b.float_max(&[x, -x], z)
    });
    t.add("array_float_maximum", |b: &mut Builder, z: Float, xs: Vec<Float>| b.float_max(&xs, z));
    t.add("array_float_minimum", |b: &mut Builder, z: Float, xs: Vec<Float>| {
        b.float_max(&xs.into_iter().map(|x| -x).collect::<Vec<_>>(), -z)
    });
    t.add("array_float_element", Builder::float_element);
    t.add("array_var_float_element", Builder::float_element);

    t.add("int2float", |b: &mut Builder, n: Int, x: Float| b.rounded(Rounding::Exact, x, n));
    t.add("float_floor", |b: &mut Builder, x: Float, n: Int| b.rounded(Rounding::Down, x, n));
    t.add("float_ceil", |b: &mut Builder, x: Float, n: Int| b.rounded(Rounding::Up, x, n));
    t.add("float_round", |b: &mut Builder, x: Float, n: Int| b.rounded(Rounding::Nearest, x, n));

    t.add("float_times", binary(|v| v[0] * v[1], Builder::float_product));
    t.add("float_div", binary(|v| v[0] / v[1], Builder::float_quotient));
    t.add("float_pow", binary(|v| v[0].powf(v[1]), Builder::float_power));

    t.add("float_exp", unary(|v| v[0].exp(), |b, x, y| b.exponential(1.0, x, y)));
    t.add("float_sin", unary(|v| v[0].sin(), |b, x, y| b.graph(Sin, x, y)));
    t.add("float_cos", unary(|v| v[0].cos(), Builder::cosine));
    t.add("float_tan", unary(|v| v[0].tan(), |b, x, y| b.graph(Tan, x, y)));
    t.add("float_atan", unary(|v| v[0].atan(), |b, x, y| b.graph(Atan, x, y)));
    t.add("float_sinh", unary(|v| v[0].sinh(), |b, x, y| b.graph(Sinh, x, y)));
    t.add("float_cosh", unary(|v| v[0].cosh(), |b, x, y| b.graph(Cosh, x, y)));
    t.add("float_tanh", unary(|v| v[0].tanh(), Builder::hyperbolic_tangent));

    // An inverse is the function with its variables swapped, on the branch of its principal values.
    let (all, not_negative) = (Interval::ALL, Interval::NOT_NEGATIVE);
    t.add("float_sqrt", inverse(|v| v[0].sqrt(), not_negative, |b, x, y| b.graph(Square, x, y)));
    t.add("float_ln", inverse(|v| v[0].ln(), all, |b, x, y| b.exponential(1.0, x, y)));
    t.add("float_log2", inverse(|v| v[0].log2(), all, |b, x, y| b.exponential(LN_2, x, y)));
    t.add("float_log10", inverse(|v| v[0].log10(), all, |b, x, y| b.exponential(LN_10, x, y)));
    t.add(
        "float_asin",
        inverse(|v| v[0].asin(), Interval::new(-FRAC_PI_2, FRAC_PI_2), |b, x, y| b.graph(Sin, x, y)),
    );
    t.add("float_acos", inverse(|v| v[0].acos(), Interval::new(0.0, PI), Builder::cosine));
    t.add("float_asinh", inverse(|v| v[0].asinh(), all, |b, x, y| b.graph(Sinh, x, y)));
    t.add("float_acosh", inverse(|v| v[0].acosh(), not_negative, |b, x, y| b.graph(Cosh, x, y)));
    t.add("float_atanh", inverse(|v| v[0].atanh(), all, Builder::hyperbolic_tangent));
}
