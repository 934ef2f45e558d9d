//! The packing family. The cumulative relaxations of `diffn` are tasks over the boxes' own views.

use super::groups::neighbour_groups;
use super::linear::sum_equal;
use super::pairwise::{Precedence, one_of, pairs, total};
use super::scheduling::{Task, cumulative};
use super::{Builder, Control, Int, Lowered, Refusal, with_views};
use crate::kernel::Lit;
use crate::propagator::packing::{BinCount, BinLoads, Extent, Item, KnapsackBound, NonOverlap};
use crate::propagator::scheduling::{MAX_MAGNITUDE, Zero};
use crate::view::{Constant, IntView};

/// Bins of one capacity each get a load unless there are so many more of them than items.
const MAX_SPARE_BINS: usize = 1000;

/// For a proof, up to so many boxes get a Boolean for each way in which two of them can be apart.
const MAX_SEPARATED_BOXES: usize = 40;

/// A box along each axis.
type Cuboid<'a> = &'a [Extent<Int, Int>];

pub(super) fn no_overlap(b: &mut Builder, extents: &[Extent<Int, Int>], axes: usize, zero: Zero) -> Lowered {
    let s = b.store();
    let counts = |cuboid: &Cuboid| zero == Zero::Counts || cuboid.iter().all(|e| e.size.value(s) != Some(0));
    let boxes: Vec<_> = extents.chunks(axes).filter(counts).collect();
    let mut groups = vec![boxes];
    for axis in 0..axes {
        // A negative size reaches back from the origin, so such a box is kept together with all others.
        let window = |cuboid: Cuboid| match cuboid[axis] {
            Extent { size, .. } if size.min(s) < 0 => (i64::MIN, i64::MAX),
            Extent { origin, size } => (origin.min(s), origin.max(s).saturating_add(size.max(s))),
        };
        groups = groups.iter().flat_map(|group| neighbour_groups(group, window)).collect();
    }
    groups.iter().try_for_each(|group| keep_apart(b, group, axes, zero))
}

fn keep_apart(b: &mut Builder, boxes: &[Cuboid], axes: usize, zero: Zero) -> Lowered {
    let (s, extents) = (b.store(), boxes.concat());
    let is_within = |x: Int, least: i64| least <= x.min(s) && x.max(s) <= MAX_MAGNITUDE;
    let is_ordinary = |e: &Extent<Int, Int>| is_within(e.origin, -MAX_MAGNITUDE) && is_within(e.size, 0);
    if boxes.len() <= 2 || !extents.iter().all(is_ordinary) {
        return separate_pairs(b, boxes, zero);
    }
    if b.proves && boxes.len() <= MAX_SEPARATED_BOXES {
        separate_pairs(b, boxes, zero)?;
    } else {
        post_non_overlap(b, extents, axes, zero)?;
    }
    (0..axes).try_for_each(|axis| project(b, boxes, axis))
}

fn post_non_overlap(b: &mut Builder, extents: Vec<Extent<Int, Int>>, axes: usize, zero: Zero) -> Lowered {
    let sizes = extents.iter().map(|e| e.size.value(b.store()).map(Constant));
    if let Some(sizes) = sizes.collect::<Option<Vec<_>>>()
        && let Some(origins) = b.variables(&extents.iter().map(|e| e.origin).collect::<Vec<_>>())
    {
        let rigid = origins.into_iter().zip(sizes).map(|(origin, size)| Extent { origin, size });
        return b.add(NonOverlap::new(rigid.collect(), axes, zero));
    }
    b.add(NonOverlap::new(extents, axes, zero))
}

fn separate_pairs(b: &mut Builder, boxes: &[Cuboid], zero: Zero) -> Lowered {
    pairs(boxes)?.try_for_each(|(p, q)| {
        let orders = p.iter().zip(*q).flat_map(|(p, q)| [(p, q), (q, p)]);
        let ways: Vec<_> = orders
            .map(|(first, second)| Precedence {
                start: first.origin,
                length: first.size,
                next: second.origin,
            })
            .collect();
        let excuses: Vec<_> =
            ways.iter().filter(|_| zero == Zero::Vanishes).map(|way| way.length.eq(0)).collect();
        one_of(b, &ways, &excuses).map(drop)
    })
}

/// The boxes that a plane across `axis` cuts fit side by side in it. Of a cross-section with several sides, only
/// the least area counts.
fn project(b: &mut Builder, boxes: &[Cuboid], axis: usize) -> Lowered {
    let s = b.store();
    let across: Vec<_> = (0..boxes[0].len()).filter(|&other| other != axis).collect();
    let span = |other: usize| {
        let extents = || boxes.iter().map(|cuboid| cuboid[other]);
        let high = extents().map(|e| e.origin.max(s) + e.size.max(s)).max().unwrap_or(0);
        high - extents().map(|e| e.origin.min(s)).min().unwrap_or(0)
    };
    let area =
        |side: &dyn Fn(usize) -> i64| across.iter().map(|&other| side(other)).fold(1, i64::saturating_mul);
    let task = |cuboid: &Cuboid| Task {
        start: cuboid[axis].origin,
        duration: cuboid[axis].size,
        demand: match across[..] {
            [other] => cuboid[other].size,
            _ => Int::constant(area(&|other| cuboid[other].size.min(s)).min(MAX_MAGNITUDE)),
        },
        present: Lit::TRUE,
    };
    let tasks: Vec<_> = boxes.iter().map(task).collect();
    if total(tasks.iter().flat_map(|task| [task.duration.max(s), task.demand.max(s)])) > MAX_MAGNITUDE.into()
    {
        return Ok(());
    }
    // All the demands together fit within the limit, so a greater capacity would say no more.
    let capacity = Int::constant(area(&span).min(MAX_MAGNITUDE));
    cumulative(b, &tasks, capacity)
}

fn total_weight(weights: &[i64]) -> Lowered<i64> {
    let sum = total(weights.iter().copied());
    if sum > MAX_MAGNITUDE.into() {
        return Err(Refusal::Invalid(format!("weights must not total more than {MAX_MAGNITUDE}")));
    }
    Ok(sum as i64)
}

/// Any number names a bin. If the numbers are many, the bins are the moments of a cumulative resource.
pub(super) fn bin_packing(b: &mut Builder, capacity: i64, bins: Vec<Int>, weights: Vec<i64>) -> Lowered {
    total_weight(&weights)?;
    b.require(Int::constant(capacity).ge(0))?;
    let first = bins.iter().map(|bin| bin.min(b.store())).min().unwrap_or(0);
    let last = bins.iter().map(|bin| bin.max(b.store())).max().unwrap_or(0);
    let count = usize::try_from(last.abs_diff(first) + 1).unwrap_or(usize::MAX);
    if count <= bins.len() + MAX_SPARE_BINS && count * bins.len() <= BinLoads::<Int>::MAX_PAIRS {
        return bin_packing_capa(b, &vec![capacity; count], bins, weights, first);
    }
    let task = |(start, weight)| Task {
        start,
        duration: Int::constant(1),
        demand: Int::constant(weight),
        present: Lit::TRUE,
    };
    cumulative(b, &bins.into_iter().zip(weights).map(task).collect::<Vec<_>>(), Int::constant(capacity))
}

pub(super) fn bin_packing_capa(
    b: &mut Builder,
    capacities: &[i64],
    bins: Vec<Int>,
    weights: Vec<i64>,
    first: i64,
) -> Lowered {
    let sum = total_weight(&weights)?;
    let loads = capacities.iter().map(|&capacity| b.new_int(0, capacity.min(sum))).collect::<Lowered<_>>()?;
    bin_packing_load(b, loads, bins, weights, first)
}

pub(super) fn bin_packing_load(
    b: &mut Builder,
    loads: Vec<Int>,
    bins: Vec<Int>,
    weights: Vec<i64>,
    first: i64,
) -> Lowered {
    let (sum, limit) = (total_weight(&weights)?, BinLoads::<Int>::MAX_PAIRS);
    if bins.len().saturating_mul(loads.len()) > limit || first.checked_add(loads.len() as i64).is_none() {
        return Err(Refusal::Invalid(format!(
            "items times bins must not exceed {limit}, nor a bin's number 64 bits"
        )));
    }
    loads.iter().try_for_each(|&load| b.restrict(load, &[(0, sum)]))?;
    sum_equal(b, loads.iter().map(|&load| (1, load)), sum, Control::TRUE)?;
    let (bins, weights): (Vec<_>, Vec<_>) =
        bins.into_iter().zip(weights).filter(|&(_, weight)| weight > 0).unzip();
    with_views!(b, [bins, loads] => {
        let items: Vec<_> = bins.iter().zip(&weights).map(|(&bin, &weight)| Item { bin, weight }).collect();
        b.add(BinLoads::new(&items, &loads, first))?;
        // The count's reason names the whole packing, and on unit weights the sum of the loads is as strong.
        if b.learning || weights.iter().all(|&weight| weight == 1) {
            return Ok(());
        }
        b.add(BinCount::new(&items, &loads, first))
    })
}

pub(super) fn knapsack(
    b: &mut Builder,
    weights: Vec<i64>,
    profits: Vec<i64>,
    counts: Vec<Int>,
    weight: Int,
    profit: Int,
) -> Lowered {
    let mut magnitude = 1i128;
    for (factors, sum) in [(&weights, weight), (&profits, profit)] {
        let terms = || factors.iter().copied().zip(counts.iter().copied());
        sum_equal(b, terms().chain([(-1, sum)]), 0, Control::TRUE)?;
        let largest = terms()
            .chain([(1, sum)])
            .map(|(a, x)| i128::from(a.max(1)) * i128::from(x.max(b.store()).max(1)));
        magnitude = magnitude.saturating_mul(largest.fold(0, i128::saturating_add));
    }
    let is_ordinary = weights.iter().chain(&profits).all(|&factor| factor >= 0);
    if !is_ordinary || magnitude > MAX_MAGNITUDE.into() || counts.len() > KnapsackBound::<Int>::MAX_ITEMS {
        return Ok(());
    }
    let above = [counts, vec![weight, profit]].concat();
    let below = above.iter().map(|&x| -x).collect();
    [above, below].into_iter().try_for_each(|xs: Vec<Int>| {
        let n = weights.len();
        with_views!(b, [xs] => b.add(KnapsackBound::new(&weights, &profits, &xs[..n], xs[n], xs[n + 1])))
    })
}
