use super::{AtMostMax, Divide, Max, Power, Times};
use crate::propagator::harness::{Consistency, Spec, check};
use crate::view::{Constant, Minus};

#[test]
fn max_and_min() {
    let spec = |holds| Spec::new(holds).ints(3, -3..=3).consistency(Consistency::BoundsZ).rounds(60);
    let max: fn(&[i64], &[bool]) -> bool = |v, _| v[0].max(v[1]) == v[2];
    check!(spec(max), |e, x, _| e.add(Max { operands: [x[0], x[1]], result: x[2] }));
    check!(spec(|v, _| v[0].min(v[1]) == v[2]), |e, x, _| {
        e.add(Max { operands: [Minus(x[0]), Minus(x[1])], result: Minus(x[2]) })
    });
}

#[test]
fn at_most_max() {
    for count in [2, 4] {
        let spec = Spec::new(|v, _| v[1..].iter().any(|&x| x >= v[0])).ints(1 + count, -2..=2);
        check!(spec.consistency(Consistency::BoundsZ), |e, x, _| e.add(AtMostMax::new(&x[1..], x[0])));
    }
}

#[test]
fn times() {
    for (factors, products) in [(-4..=4, -12..=12), (0..=6, 0..=30)] {
        let spec = Spec::new(|v, _| v[0] * v[1] == v[2]).ints(2, factors).ints(1, products).rounds(60);
        check!(spec, |e, x, _| e.add(Times(x[0], x[1], x[2])));
    }
}

#[test]
fn divide() {
    let spec = Spec::new(|v, _| v[0].checked_div(v[1]) == Some(v[2])).ints(1, -12..=12).ints(2, -4..=4);
    check!(spec.rounds(80), |e, x, _| e.add(Divide(x[0], x[1], x[2])));
    for divisor in [-3, 1, 2] {
        let spec = Spec::new(move |v, _| v[0] / divisor == v[1]).ints(2, -8..=8).rounds(15);
        check!(spec.consistency(Consistency::BoundsZ), |e, x, _| e.add(Divide(
            x[0],
            Constant(divisor),
            x[1]
        )));
    }
}

fn is_power(base: i64, exponent: i64, result: i64) -> bool {
    let magnified = (0..exponent.abs()).fold(1, |product, _| product * base);
    if exponent < 0 { base != 0 && 1 / magnified == result } else { magnified == result }
}

#[test]
fn power() {
    for (exponents, results) in [(-3..=4, -9..=17), (-3..=3, -2..=2)] {
        let spec = Spec::new(|v, _| is_power(v[0], v[1], v[2])).ints(1, -3..=4).ints(1, exponents);
        check!(spec.ints(1, results), |e, x, _| e.add(Power(x[0], x[1], x[2])));
    }
    for exponent in 1..=4 {
        let spec = Spec::new(move |v, _| is_power(v[0], exponent, v[1])).ints(1, -4..=4).ints(1, -28..=28);
        let spec = spec.consistency(Consistency::BoundsZ).rounds(10);
        check!(spec, |e, x, _| e.add(Power(x[0], Constant(exponent), x[1])));
    }
}
