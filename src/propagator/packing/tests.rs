use super::subset_sums::SubsetSums;
use super::*;
use crate::kernel::{Engine, IntVar, Plain};
use crate::propagator::harness::{Consistency, Spec, check};
use crate::propagator::scheduling::Zero;
use crate::view::{Constant, IntView, Minus};

/// The matrices have a row for each box.
fn are_apart(origins: &[i64], sizes: &[i64], axes: usize, zero: Zero) -> bool {
    let boxes = origins.chunks(axes).zip(sizes.chunks(axes));
    let counted: Vec<_> = boxes.filter(|(_, size)| zero == Zero::Counts || !size.contains(&0)).collect();
    let precedes =
        |a: usize, b: usize| (0..axes).any(|i| counted[a].0[i] + counted[a].1[i] <= counted[b].0[i]);
    (0..counted.len()).all(|a| (0..a).all(|b| precedes(a, b) || precedes(b, a)))
}

fn rigid_boxes(sizes: &'static [i64], axes: usize, consistency: Consistency) {
    let spec = Spec::new(move |v, _| are_apart(v, sizes, axes, Zero::Counts));
    check!(spec.ints(sizes.len(), -1..=2).consistency(consistency), |e, x, _| {
        let extents = x.iter().zip(sizes).map(|(&origin, &size)| Extent { origin, size: Constant(size) });
        e.add(NonOverlap::new(extents.collect(), axes, Zero::Counts))
    });
}

#[test]
fn two_boxes_are_bounds_consistent() {
    rigid_boxes(&[2, 3, 3, 2], 2, Consistency::BoundsZ);
    rigid_boxes(&[3, 3, 2, 3, 4, 2], 3, Consistency::BoundsZ);
}

#[test]
fn many_boxes() {
    rigid_boxes(&[2, 1, 1, 3, 2, 2, 0, 2], 2, Consistency::Checking);
    rigid_boxes(&[3, 2, 1, 2, 3, 2, 3, 3, 2], 3, Consistency::Checking);
}

#[test]
fn an_overlap_among_many_boxes_is_found_after_several_runs() {
    for (second, overlaps) in [(0, true), (2, false)] {
        let mut engine = Engine::<Plain>::default();
        let columns = [0, second].into_iter().chain((2..1500).map(|index| 2 * index));
        let extent = |at| Extent { origin: engine.store.new_int(at, at), size: Constant(2) };
        let extents = columns.flat_map(|column| [column, 0]).map(extent).collect::<Vec<_>>();
        // The first notes are taken last to first, and the boxes are then filtered first to last.
        engine.add(NonOverlap::new(extents.into_iter().rev().collect(), 2, Zero::Counts));
        assert_eq!(engine.propagate().is_err(), overlaps);
        assert!(engine.steps >= 2);
    }
}

#[test]
fn elastic_boxes() {
    for (zero, axes) in [(Zero::Counts, 2), (Zero::Vanishes, 2), (Zero::Vanishes, 3)] {
        let count = 2 * axes;
        let spec = Spec::new(move |v, _| are_apart(&v[..count], &v[count..], axes, zero));
        check!(spec.ints(count, 0..=2).ints(count, 0..=3).rounds(25), |e, x, _| {
            let extents = x.iter().zip(&x[count..]).map(|(&origin, &size)| Extent { origin, size });
            e.add(NonOverlap::new(extents.collect(), axes, zero))
        });
    }
}

#[test]
fn gaps_hold_no_sum() {
    let (mut sums, mut found) = (SubsetSums::default(), 0);
    for weights in [&[1, 2, 9, 10, 10][..], &[4, 4, 5, 5, 6], &[3], &[2, 7, 7, 20]] {
        sums.reset(weights.iter().copied());
        for omitted in (0..weights.len()).map(Some).chain([None]) {
            let kept = weights.iter().enumerate().filter(|&(place, _)| Some(place) != omitted);
            let all = kept
                .fold(vec![0], |all, (_, weight)| all.iter().flat_map(|&sum| [sum, sum + weight]).collect());
            for (low, high) in (-1..40).flat_map(|low| (low..low + 3).map(move |high| (low, high))) {
                if let Some((below, above)) = sums.gap(low, high, omitted) {
                    assert!(
                        below < low && high < above && all.iter().all(|&sum| sum <= below || above <= sum)
                    );
                    found += 1;
                }
            }
        }
    }
    assert!(found > 200);
}

fn items<X: IntView>(bins: &[X], weights: &[i64]) -> Vec<Item<X>> {
    bins.iter().zip(weights).map(|(&bin, &weight)| Item { bin, weight }).collect()
}

/// The bins are numbered from -1, and their loads follow the items.
fn bins_spec(weights: &'static [i64], bins: usize) -> Spec {
    let load = move |v: &[i64], bin| {
        weights.iter().zip(v).filter(|item| *item.1 == bin).map(|item| item.0).sum::<i64>()
    };
    let spec =
        Spec::new(move |v, _| v[weights.len()..].iter().zip(-1..).all(|(&given, bin)| given == load(v, bin)));
    spec.ints(weights.len(), -1..=bins as i64 - 2).ints(bins, 0..=weights.iter().sum())
}

#[test]
fn bin_loads() {
    check!(bins_spec(&[1, 2, 1, 2], 3).order_dependent(), |e, x, _| e.add(BinLoads::new(
        &items(x, &[1, 2, 1, 2]),
        &x[4..],
        -1
    )));
}

#[test]
fn bin_loads_with_count() {
    const WEIGHTS: &[i64] = &[3, 1, 4, 3, 2];
    check!(bins_spec(WEIGHTS, 2).rounds(80).order_dependent(), |e, x, _| {
        e.add(BinLoads::new(&items(x, WEIGHTS), &x[5..], -1));
        e.add(BinCount::new(&items(x, WEIGHTS), &x[5..], -1))
    });
}

type Packed = (Engine<Plain>, Vec<Item<IntVar>>, Vec<IntVar>);

/// The items and the loads after propagation, unless that fails.
fn packed(weights: &[i64], loads: &[(i64, i64)]) -> Option<Packed> {
    let mut e = Engine::<Plain>::default();
    let bins: Vec<_> = weights.iter().map(|_| e.store.new_int(1, loads.len() as i64)).collect();
    let loads: Vec<_> = loads.iter().map(|&(min, max)| e.store.new_int(min, max)).collect();
    let items = items(&bins, weights);
    e.add(BinLoads::new(&items, &loads, 1));
    e.add(BinCount::new(&items, &loads, 1));
    e.propagate().is_ok().then_some((e, items, loads))
}

#[test]
fn sums_of_candidates_prune_loads_and_items() {
    let (e, _, loads) = packed(&[10, 10, 10, 2], &[(3, 19), (0, 32)]).unwrap();
    assert_eq!((loads[0].min(&e.store), loads[0].max(&e.store)), (10, 12));
    let (e, items, _) = packed(&[10, 10, 10, 2], &[(20, 20), (0, 32)]).unwrap();
    assert_eq!(items[3].bin.value(&e.store), Some(2));
}

#[test]
fn too_few_bins_fail_though_the_volume_fits() {
    assert!(packed(&[7, 7, 4, 4, 4], &[(0, 10); 3]).is_none());
    assert!(packed(&[7, 7, 4, 4, 3], &[(0, 10); 3]).is_some());
}

#[test]
fn more_items_and_bins_than_a_word_has_bits() {
    let mut loads = [(0, 0); 70];
    loads[66] = (0, 130);
    let (e, items, loads) = packed(&[1; 130], &loads).unwrap();
    assert!(items.iter().all(|item| item.bin.value(&e.store) == Some(67)));
    assert_eq!(loads[66].value(&e.store), Some(130));
}

const WEIGHTS: [i64; 4] = [2, 1, 3, 0];
const PROFITS: [i64; 4] = [3, 1, 2, 1];

#[test]
fn knapsack_bound() {
    use crate::propagator::linear::SumEqual;
    use crate::view::Scale;
    let total = |factors: [i64; 4], v: &[i64]| factors.iter().zip(v).map(|(a, x)| a * x).sum::<i64>();
    let spec = Spec::new(move |v, _| total(WEIGHTS, v) == v[4] && total(PROFITS, v) == v[5]);
    check!(spec.ints(4, 0..=2).ints(2, 2..=9).order_dependent(), |e, x, _| {
        e.add(KnapsackBound::new(&WEIGHTS, &PROFITS, &x[..4], x[4], x[5]));
        let minus: Vec<_> = x.iter().map(|&x| Minus(x)).collect();
        e.add(KnapsackBound::new(&WEIGHTS, &PROFITS, &minus[..4], minus[4], minus[5]));
        for (factors, total) in [(WEIGHTS, x[4]), (PROFITS, x[5])] {
            let terms = factors
                .iter()
                .zip(x)
                .filter(|term| *term.0 > 0)
                .map(|(&a, x)| Scale::new(x.affine().unwrap(), a));
            e.add(SumEqual::new(
                terms.chain([Scale::new(-total.affine().unwrap(), 1)]).collect::<Box<[_]>>(),
                0,
            ));
        }
    });
}

#[test]
fn knapsack_bounds_the_profit_and_fixes_items() {
    let mut e = Engine::<Plain>::default();
    let counts = [(); 3].map(|()| e.store.new_int(0, 1));
    let (weight, profit) = (e.store.new_int(0, 5), e.store.new_int(12, 100));
    e.add(KnapsackBound::new(&[2, 4, 4], &[10, 4, 1], &counts, weight, profit));
    e.propagate().unwrap();
    let s = &e.store;
    assert_eq!((profit.max(s), counts[0].value(s), counts[2].value(s)), (13, Some(1), Some(0)));
}
