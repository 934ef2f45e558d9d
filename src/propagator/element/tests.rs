use std::sync::Arc;

use super::{ConstantElement, Element, Lookup};
use crate::propagator::harness::{Consistency, Spec, check};
use crate::view::BoolAsInt;

fn check_constants(array: Vec<i64>, results: std::ops::RangeInclusive<i64>, rounds: u64) {
    let (lookup, length) = (Arc::new(Lookup::new(&array)), array.len() as i64);
    let spec = Spec::new(move |v, _| array.get(v[0] as usize) == Some(&v[1]));
    let spec = spec.ints(1, -1..=length).ints(1, results).rounds(rounds);
    check!(spec, |e, x, _| ConstantElement::post(e, x[0], lookup.clone(), x[1], false));
    let spec = spec.consistency(Consistency::Domain);
    check!(spec, |e, x, _| ConstantElement::post(e, x[0], lookup.clone(), x[1], true));
}

#[test]
fn constants() {
    check_constants(vec![], 0..=1, 2);
    check_constants(vec![2], 0..=3, 5);
    check_constants(vec![1, 0, 0, 1, 1], 0..=1, 40);
    check_constants(vec![3, -2, 0, 3, 1, 5, -2, 4, 2], -3..=8, 80);
}

#[test]
fn constants_over_several_words() {
    check_constants((0..140).map(|i| i * i % 11).collect(), 0..=10, 8);
    check_constants(vec![70, -70, 0, 63, 64, -7, 70, -6, 1], -70..=70, 8);
}

fn selects(v: &[i64], _: &[bool]) -> bool {
    v[2..].get(v[0] as usize) == Some(&v[1])
}

#[test]
fn variables() {
    for length in [0, 1, 3] {
        let spec = Spec::new(selects).ints(1, -1..=3).ints(1 + length, -2..=2).rounds(5 + 20 * length as u64);
        check!(spec, |e, x, _| e.add(Element::new(x[0], &x[2..], x[1], false)));
        let spec = spec.consistency(Consistency::Domain);
        check!(spec, |e, x, _| e.add(Element::new(x[0], &x[2..], x[1], true)));
    }
}

#[test]
fn variables_over_several_words() {
    let spec = Spec::new(selects).ints(1, 0..=2).ints(1, -2..=66).ints(1, -2..=0).ints(2, 62..=65);
    let spec = spec.consistency(Consistency::Domain).rounds(6);
    check!(spec, |e, x, _| e.add(Element::new(x[0], &x[2..], x[1], true)));
}

#[test]
fn booleans() {
    let spec = Spec::new(|v, b| b[1..].get(v[0] as usize) == Some(&b[0])).ints(1, 0..=3).bools(5);
    check!(spec.consistency(Consistency::Domain), |e, x, b| {
        let array: Vec<_> = b[1..].iter().copied().map(BoolAsInt).collect();
        e.add(Element::new(x[0], &array, BoolAsInt(b[0]), false));
    });
}
