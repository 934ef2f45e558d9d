use rand::prelude::*;

use super::*;
use crate::kernel::{Engine, IntVar, Plain, Read};
use crate::propagator::harness::{Consistency, Spec, check};
use crate::view::{BoolView, IntView, Offset, OneHot, Scale};

fn differ(values: &[i64], exempt: &[i64]) -> bool {
    (0..values.len()).all(|i| exempt.contains(&values[i]) || !values[..i].contains(&values[i]))
}

fn distinct(count: usize, range: std::ops::RangeInclusive<i64>) -> Spec {
    Spec::new(|v, _| differ(v, &[])).ints(count, range)
}

fn post_intervals(e: &mut Engine<Plain>, xs: &[impl IntView]) {
    e.add(DistinctValues::new(xs, Exempt::default()));
    e.add(HallIntervals::new(xs));
}

fn post_sets(e: &mut Engine<Plain>, xs: &[impl IntView], exempt: &[(i64, i64)]) {
    e.add(DistinctValues::new(xs, Exempt(exempt.into())));
    e.add(HallSets::new(xs, Exempt(exempt.into())));
}

#[test]
fn values() {
    for count in [0, 1, 4] {
        check!(distinct(count, -2..=2).rounds(10), |e, x, _| e
            .add(DistinctValues::new(x, Exempt::default())));
    }
}

#[test]
fn values_by_moving_bounds() {
    for range in [-2..=2, 0..=3] {
        check!(distinct(4, range), |e, x, _| e
            .add(DistinctValues::new(x, Exempt::default()).moving_bounds(true)));
    }
}

/// Variables that crowd round zero, and one far away, which decides how values are laid out.
fn crowds() -> impl Iterator<Item = Spec> {
    let crowd = |far: i64| distinct(2, -1..=1).ints(3, -2..=3).ints(1, far..=far + 1).rounds(10);
    [crowd(2), crowd(-65), crowd(1 << 40), distinct(5, 0..=4).rounds(10)].into_iter()
}

#[test]
fn hall_intervals() {
    crowds().for_each(|spec| check!(spec.consistency(Consistency::BoundsZ), |e, x, _| post_intervals(e, x)));
}

#[test]
fn hall_sets() {
    crowds().for_each(|spec| check!(spec.consistency(Consistency::Domain), |e, x, _| post_sets(e, x, &[])));
}

#[test]
fn hall_sets_of_scattered_values() {
    let spec = distinct(4, 0..=3).consistency(Consistency::Domain).rounds(10);
    check!(spec, |e, x, _| post_sets(e, &x.iter().map(|&x| Scale::new(x, 1000)).collect::<Vec<_>>(), &[]));
}

#[test]
fn exempt_values() {
    let spec = Spec::new(|v, _| differ(v, &[0, 3, 4])).ints(5, -1..=3).consistency(Consistency::Domain);
    check!(spec, |e, x, _| post_sets(e, x, &[(0, 0), (3, 4)]));
}

/// `xs[i]` is in `0..=i`, but for the first two, which share `0..=1`: nested Hall sets over many words.
#[test]
fn a_long_staircase_is_fixed_in_both_directions() {
    type Post = fn(&mut Engine<Plain>, &[Offset<IntVar>]);
    let posts: [Post; 2] = [|e, xs| post_intervals(e, xs), |e, xs| post_sets(e, xs, &[])];
    for (post, sign) in posts.into_iter().flat_map(|post| [(post, 1), (post, -1)]) {
        let mut e = Engine::<Plain>::default();
        let xs: Vec<_> = (0..200).map(|i: i64| e.store.new_int(0, i.max(1))).collect();
        let mut views: Vec<_> = xs.iter().map(|&x| Offset::new(if sign > 0 { x } else { -x }, 7)).collect();
        views.shuffle(&mut StdRng::seed_from_u64(1));
        post(&mut e, &views);
        e.propagate().unwrap();
        assert!(xs.iter().zip(0..).skip(2).all(|(x, i)| x.value(&e.store) == Some(i)));
        assert!(e.store.has(xs[0], 0) && e.store.has(xs[0], 1));
    }
}

#[test]
fn inverse() {
    for n in [1, 3, 4] {
        let maps_back = move |xs: &[i64], ys: &[i64]| (0..n).all(|i| ys[xs[i] as usize] == i as i64);
        let spec = Spec::new(move |v, _| maps_back(&v[..n], &v[n..])).ints(2 * n, 0..=n as i64 - 1);
        check!(spec, |e, x, _| e.add(Inverse::new(&x[..n], &x[n..])));
    }
    let spec = Spec::new(|v, _| (0..5).all(|i| v[v[i] as usize] == i as i64)).ints(5, 0..=4);
    check!(spec, |e, x, _| e.add(Inverse::new(x, x)));
}

#[test]
fn booleans_as_integers() {
    let is_one_hot = |row: &[bool]| row.iter().filter(|&&flag| flag).count() == 1;
    let spec = Spec::new(move |_, b| b.chunks(3).all(is_one_hot) && b[..3] != b[3..]).bools(6).rounds(100);
    check!(spec, |e, _, b| {
        let flags: Vec<_> = b.iter().map(|flag| e.store.literal(BoolView::atom(*flag))).collect();
        for row in flags.chunks(3) {
            e.store.add_clause(&mut row.to_vec())?;
            (0..3).try_for_each(|i| e.store.add_clause(&mut vec![!row[i], !row[(i + 1) % 3]]))?;
        }
        let rows: Vec<_> = flags.chunks(3).map(|row| OneHot::new(&mut e.store, row)).collect();
        e.add(DistinctValues::new(&rows, Exempt::default()));
        Ok::<_, crate::kernel::Conflict>(())
    });
}
