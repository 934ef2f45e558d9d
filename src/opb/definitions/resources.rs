//! Tasks on a resource, boxes that do not overlap, items in bins, and knapsacks.

use super::counting::covering_values;
use super::{Family, weighted};
use crate::opb::formula::{Formula, all, any, eq, ge, indexes, le, lt};
use crate::opb::{Args, Encoder, Sum, Term};

pub(super) const DEFINITIONS: Family = &[
    ("viewsolve_cumulative", cumulative),
    ("viewsolve_disjunctive", |e, a| {
        let (starts, durations, present) = (a.ints(0), a.ints(1), a.bools(2));
        let task =
            |i: usize| Cuboid { extents: vec![(starts[i], durations[i])], is_absent: (!present[i]).into() };
        all([non_negative(&durations), apart(e, (0..starts.len()).map(task).collect(), a.switch(3))])
    }),
    ("viewsolve_diffn", |e, a| {
        let [xs, ys, widths, heights] = [0, 1, 2, 3].map(|index| a.ints(index));
        let rectangle = |i: usize| Cuboid::present(vec![(xs[i], widths[i]), (ys[i], heights[i])]);
        apart(e, (0..xs.len()).map(rectangle).collect(), a.switch(4))
    }),
    ("viewsolve_diffn_k", |e, a| {
        let extents: Vec<_> = a.ints(0).into_iter().zip(a.ints(1)).collect();
        apart(
            e,
            extents.chunks(a.number(2) as usize).map(|row| Cuboid::present(row.to_vec())).collect(),
            a.switch(3),
        )
    }),
    ("viewsolve_bin_packing", |e, a| {
        let bins = covering_values(e, &a.ints(1)).into_iter();
        all(bins.map(|bin| le(load(e, a, bin), a.int(0))).chain([ge(a.int(0), 0)]))
    }),
    ("viewsolve_bin_packing_capa", |e, a| each_load(e, a, le)),
    ("viewsolve_bin_packing_load", |e, a| each_load(e, a, eq)),
    ("viewsolve_knapsack", |_, a| {
        let totals = [(0, 3), (1, 4)]
            .map(|(factors, total)| eq(weighted(a.numbers(factors), a.ints(2)), a.int(total)));
        all([all(totals), non_negative(&a.ints(2)), non_negative(&[a.int(3), a.int(4)])])
    }),
];

/// Up to so many pairs of a task and a time, a resource has a row for each time.
const MOST_TASK_TIMES: i128 = 100_000;

fn non_negative(xs: &[Term]) -> Formula {
    all(xs.iter().map(|&x| ge(x, 0)))
}

/// The load is highest when some task starts, so on a long horizon only those times are looked at.
fn cumulative(e: &mut Encoder, a: Args) -> Formula {
    let (starts, durations, demands, present, capacity) =
        (a.ints(0), a.ints(1), a.ints(2), a.bools(3), a.int(4));
    let span = |i: usize| (e.bounds(starts[i]).0, e.bounds(starts[i]).1 + e.bounds(durations[i]).1);
    let Some((begin, end)) = (0..starts.len()).map(span).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else {
        return true.into();
    };
    let times = if (end - begin) * starts.len() as i128 <= MOST_TASK_TIMES {
        (begin..end).map(Term::from).collect()
    } else {
        e.mark_as_wide();
        if e.has_room((starts.len() as u128).pow(2)) { starts.clone() } else { Vec::new() }
    };
    for time in times {
        let used = |i: usize| {
            let runs =
                e.literal(all([present[i].into(), le(starts[i], time), lt(time, starts[i] + durations[i])]));
            e.choose(runs, demands[i], 0.into())
        };
        let load: Sum = (0..starts.len()).filter(|&i| demands[i] != 0.into()).map(used).sum();
        e.require(le(load, capacity));
    }
    all([non_negative(&durations), non_negative(&demands), ge(capacity, 0)])
}

/// A box in any number of dimensions.
struct Cuboid {
    /// Its origin and its size along each axis.
    extents: Vec<(Term, Term)>,
    is_absent: Formula,
}

impl Cuboid {
    fn present(extents: Vec<(Term, Term)>) -> Self {
        Self { extents, is_absent: false.into() }
    }
}

/// Of any two boxes, one ends before the other begins along some axis. Unless that is strict, it does not count a
/// box with a size of 0.
fn apart(e: &mut Encoder, boxes: Vec<Cuboid>, is_strict: bool) -> Formula {
    for (i, j) in e.pairs(boxes.len()) {
        let mut ways = Vec::new();
        for (own, other) in [(&boxes[i], &boxes[j]), (&boxes[j], &boxes[i])] {
            ways.push(own.is_absent.clone());
            for (&(origin, size), &(next, _)) in own.extents.iter().zip(&other.extents) {
                ways.push(le(origin + size, next));
                ways.extend((!is_strict).then(|| eq(size, 0)));
            }
        }
        e.require(any(ways));
    }
    true.into()
}

/// The total weight of the items in a bin.
fn load(e: &mut Encoder, a: Args, bin: Term) -> Sum {
    weighted(a.numbers(2), a.ints(1).into_iter().map(|x| e.literal(eq(x, bin))))
}

/// Every item is in a bin of the first argument, and each load agrees with its entry there.
fn each_load(e: &mut Encoder, a: Args, agrees: fn(Sum, Term) -> Formula) -> Formula {
    let (entries, first) = (a.ints(0), a.number(3));
    let are_placed = all(a.ints(1).into_iter().map(|bin| indexes(bin, first, entries.len())));
    all((first..).zip(entries).map(|(bin, entry)| agrees(load(e, a, bin.into()), entry)).chain([are_placed]))
}
