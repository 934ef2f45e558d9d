//! Distinct values, and counts of values.

use super::Family;
use crate::flatzinc::IntSet;
use crate::opb::formula::{Formula, all, any, eq, ge, implies, indexes, le, lt, within};
use crate::opb::{Args, Encoder, Sum, Term};

pub(super) const DEFINITIONS: Family = &[
    ("viewsolve_all_different", |e, a| all_different(e, &a.ints(0), &[])),
    ("viewsolve_all_different_except", |e, a| all_different(e, &a.ints(0), a.values(1))),
    ("viewsolve_all_different_one_hot", one_hot),
    ("viewsolve_all_equal", |_, a| all(a.ints(0).windows(2).map(|pair| eq(pair[0], pair[1])))),
    ("viewsolve_inverse", inverse),
    ("viewsolve_count_eq", |e, a| eq(a.int(2), count(e, a))),
    ("viewsolve_specialised_count", |e, a| eq(a.int(2), count(e, a))),
    ("viewsolve_count_neq", |e, a| !eq(a.int(2), count(e, a))),
    ("viewsolve_count_geq", |e, a| ge(a.int(2), count(e, a))),
    ("viewsolve_count_gt", |e, a| lt(count(e, a), a.int(2))),
    ("viewsolve_count_leq", |e, a| le(a.int(2), count(e, a))),
    ("viewsolve_count_lt", |e, a| lt(a.int(2), count(e, a))),
    ("viewsolve_member", |_, a| occurs(&a.ints(0), a.int(1))),
    ("viewsolve_among", |e, a| eq(a.int(0), e.count(a.ints(1).into_iter().map(|x| within(x, a.values(2)))))),
    ("viewsolve_nvalue", |e, a| eq(a.int(0), distinct_count(e, &a.ints(1)))),
    ("viewsolve_global_cardinality", |e, a| cardinality(e, a, [a.ints(2), a.ints(2)], a.switch(3))),
    ("viewsolve_global_cardinality_low_up", |e, a| cardinality(e, a, [a.ints(2), a.ints(3)], a.switch(4))),
];

/// Listing the values of some variables is smaller than comparing them, up to so many for each pair.
const MOST_VALUES_PER_PAIR: u128 = 32;

/// The values that any of the variables has, if they are few.
pub(super) fn few_values(e: &mut Encoder, xs: &[Term]) -> Option<Vec<Term>> {
    let total: u128 = xs.iter().map(|&x| e.size(x)).sum();
    (total <= MOST_VALUES_PER_PAIR * (xs.len() as u128).pow(2) / 2).then(|| {
        let mut values: Vec<_> = xs.iter().flat_map(|&x| e.values(x)).collect();
        values.sort_unstable();
        values.dedup();
        values.into_iter().map(Term::from).collect()
    })
}

/// Terms among which are all the values that the variables take.
pub(super) fn covering_values(e: &mut Encoder, xs: &[Term]) -> Vec<Term> {
    let values = few_values(e, xs).unwrap_or_else(|| xs.to_vec());
    if e.has_room(values.len() as u128 * xs.len() as u128) { values } else { Vec::new() }
}

pub(super) fn occurs(xs: &[Term], value: Term) -> Formula {
    any(xs.iter().map(|&x| eq(x, value)))
}

pub(super) fn occurrences(e: &mut Encoder, xs: &[Term], value: Term) -> Sum {
    e.count(xs.iter().map(|&x| eq(x, value)))
}

fn count(e: &mut Encoder, a: Args) -> Sum {
    occurrences(e, &a.ints(0), a.int(1))
}

pub(super) fn all_different(e: &mut Encoder, xs: &[Term], except: IntSet) -> Formula {
    match few_values(e, xs) {
        Some(values) if e.has_room(values.len() as u128 * xs.len() as u128) => all(values
            .into_iter()
            .map(|value| any([within(value, except), le(occurrences(e, xs, value), 1)]))),
        _ => all(e.pairs(xs.len()).map(|(i, j)| any([within(xs[i], except), !eq(xs[i], xs[j])]))),
    }
}

/// Each row of the matrix has one true entry, and each column at most one.
fn one_hot(_: &mut Encoder, a: Args) -> Formula {
    let (flags, rows) = (a.bools(0), a.number(1));
    if flags.is_empty() {
        return (rows == 0).into();
    }
    let width = flags.len() / rows as usize;
    let in_rows = flags.chunks(width).map(|row| eq(row.iter().copied().sum::<Sum>(), 1));
    let in_columns =
        (0..width).map(|first| le(flags[first..].iter().copied().step_by(width).sum::<Sum>(), 1));
    all(in_rows.chain(in_columns))
}

/// The argument after each array is its first index.
fn inverse(e: &mut Encoder, a: Args) -> Formula {
    for (from, to) in [(0, 2), (2, 0)] {
        let (xs, ys, first) = (a.ints(from), a.ints(to), a.number(to + 1));
        for (i, x) in (a.number(from + 1)..).zip(xs) {
            let leads_back = (first..).zip(&ys).map(|(j, &y)| implies(eq(x, j), eq(y, i)));
            if e.has_room((ys.len() as u128).pow(2)) {
                e.require(all(leads_back.chain([indexes(x, first, ys.len())])));
            }
        }
    }
    true.into()
}

fn distinct_count(e: &mut Encoder, xs: &[Term]) -> Sum {
    match few_values(e, xs) {
        Some(values) => e.count(values.into_iter().map(|value| occurs(xs, value))),
        None if e.has_room((xs.len() as u128).pow(2)) => {
            e.count((0..xs.len()).map(|i| !occurs(&xs[..i], xs[i])))
        }
        None => Sum::default(),
    }
}

/// The count of each value of the cover is within its bounds. A closed cover allows no other value.
fn cardinality(e: &mut Encoder, a: Args, [lows, highs]: [Vec<Term>; 2], is_closed: bool) -> Formula {
    let (xs, cover) = (a.ints(0), a.ints(1));
    for (i, &value) in cover.iter().enumerate() {
        let count = occurrences(e, &xs, value);
        e.require(all([ge(count.clone(), lows[i]), le(count, highs[i])]));
    }
    all(xs.iter().filter(|_| is_closed).map(|&x| occurs(&cover, x)))
}
