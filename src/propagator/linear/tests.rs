use super::*;
use crate::kernel::{Lit, Multiple};
use crate::propagator::Implies;
use crate::propagator::harness::{Consistency, PlainViews, Spec, check};
use crate::view::{Constant, Not};

fn sum(count: usize, holds: fn(i64) -> bool) -> Spec {
    Spec::new(move |v, _| holds(v.iter().sum())).ints(count, -3..=4)
}

#[test]
fn at_most() {
    let spec = sum(3, |total| total <= 1).consistency(Consistency::Domain);
    check!(spec, |e, x, _| e.add(SumAtMost::new([x[0], x[1], x[2]], 1)));
    check!(spec.implied(), |e, x, b| e.add(Implies::new(b[0], SumAtMost::new([x[0], x[1], x[2]], 1))));
}

#[test]
fn long_at_most() {
    let spec = sum(5, |total| total <= -2).consistency(Consistency::Domain);
    check!(spec, |e, x, _| {
        let sum = LongSumAtMost::new(&mut e.store, x, -2);
        e.add(sum);
    });
    check!(spec.implied(), |e, x, b| {
        let sum = LongSumAtMost::new(&mut e.store, x, -2);
        e.add(Implies::new(b[0], sum));
    });
}

#[test]
fn equal() {
    let spec = sum(3, |total| total == 2).consistency(Consistency::BoundsZ);
    check!(spec, |e, x, _| e.add(SumEqual::new([x[0], x[1], x[2]], 2)));
    check!(spec.reified().consistency(Consistency::Checking).order_dependent(), |e, x, b| {
        e.add(Implies::new(b[0], SumEqual::new([x[0], x[1], x[2]], 2)));
        e.add(Implies::new(Not(b[0]), SumNotEqual::new([x[0], x[1], x[2]], 2)));
    });
}

#[test]
fn not_equal() {
    let spec = sum(3, |total| total != 2).consistency(Consistency::Domain);
    check!(spec, |e, x, _| e.add(SumNotEqual::new([x[0], x[1], x[2]], 2)));
    check!(Spec::new(|_, _| false), |e, _, _| e.add(SumNotEqual::new([Constant(2)], 2)));
}

#[test]
fn products_beyond_64_bits() {
    const BIG: i64 = 1 << 61;
    let wide = |x: &[_]| -> Box<[_]> {
        let term = |(&var, scale)| WideTerm { multiple: Multiple { var, scale }, infinity_exponent: 100 };
        x.iter().zip([BIG, 3 * BIG, 2 * BIG]).map(term).collect()
    };
    let spec =
        |holds: fn(i64) -> bool| Spec::new(move |v, _| holds(v[0] + 3 * v[1] + 2 * v[2])).ints(3, -5..=6);
    let total = 7 * i128::from(BIG);
    spec(|t| t <= 7).run::<PlainViews, _>(|e, x, _| e.add(SumAtMost::new(wide(x), total)));
    spec(|t| t == 7).run::<PlainViews, _>(|e, x, _| e.add(SumEqual::new(wide(x), total)));
    spec(|t| t != 7).run::<PlainViews, _>(|e, x, _| e.add(SumNotEqual::new(wide(x), total)));
}

#[test]
fn guarded_links() {
    let same = |x: &[crate::kernel::IntVar]| x[0].id() == x[1].id();
    let spec = |holds: fn(i64) -> bool| {
        Spec::new(move |v, _| holds(v[1] - v[0])).ints(2, -2..=3).implied().rounds(150)
    };
    spec(|d| d >= 1).consistency(Consistency::Domain).run::<PlainViews, _>(|e, x, b: &[Lit]| match same(x) {
        true => {
            e.add(Implies::new(b[0], SumAtMost::new([x[0], -x[1]], -1)));
            Ok(())
        }
        false => e.store.add_difference(b[0], x[0], 1, x[1]),
    });
    spec(|d| d != 1).consistency(Consistency::Domain).run::<PlainViews, _>(|e, x, b: &[Lit]| match same(x) {
        true => {
            e.add(Implies::new(b[0], SumNotEqual::new([x[0], -x[1]], -1)));
            Ok(())
        }
        false => e.store.add_disequality(b[0], x[0], 1, x[1]),
    });
}
