//! The distinct family: `all_different`, `inverse` and `all_equal`.

use rustc_hash::FxHashSet;

use super::args::Ranges;
use super::{Builder, Control, Int, Lowered, Refusal, Strength, Table, with_views};
use crate::kernel::{Lit, Read};
use crate::propagator::distinct::{DistinctValues, Exempt, HallIntervals, HallSets, Inverse};
use crate::view::{IntView, OneHot};

/// A longer permutation gets no clause for each value, since their literals are quadratic in number.
const MAX_COVERED_PERMUTATION: usize = 256;

pub(super) fn register(t: &mut Table) {
    t.add("viewsolve_all_different", |b: &mut Builder, xs: Vec<Int>| all_different(b, &xs, &[]));
    t.add("viewsolve_all_different_except", |b: &mut Builder, xs: Vec<Int>, except: Ranges| {
        all_different(b, &xs, &except.0)
    });
    t.add("viewsolve_all_different_one_hot", all_different_one_hot);
    t.add("viewsolve_inverse", inverse);
    t.relation("viewsolve_all_equal", all_equal);
}

/// Any number of variables may take a value in `except`. Without an annotation it filters bounds,
/// which costs little more than values and can save most of a search.
pub(super) fn all_different(b: &mut Builder, xs: &[Int], except: &[(i64, i64)]) -> Lowered {
    let mut seen = FxHashSet::default();
    xs.iter().filter(|&&x| !seen.insert(x)).try_for_each(|&repeated| b.restrict(repeated, except))?;
    match *xs {
        [] | [_] => return Ok(()),
        [x, y] if except.is_empty() => return b.equal(x, y, !Control::TRUE),
        _ => {}
    }
    // With learning it pays to say that every value of a permutation is taken.
    if b.learning
        && b.strength != Strength::Value
        && except.is_empty()
        && let Some(values) = permuted_values(b, xs)
    {
        values.into_iter().try_for_each(|value| b.any_of(xs.iter().map(|x| IntView::eq(*x, value))))?;
    }
    let exempt = Exempt(except.into());
    with_views!(b, [xs] => {
        b.add(DistinctValues::new(&xs, exempt.clone()))?;
        match b.strength {
            Strength::Value => Ok(()),
            Strength::Bounds | Strength::Unspecified if except.is_empty() => b.add(HallIntervals::new(&xs)),
            _ => b.add(HallSets::new(&xs, exempt)),
        }
    })
}

/// Each row of a matrix is an integer: the column of its one true Boolean.
fn all_different_one_hot(b: &mut Builder, flags: Vec<Lit>, rows: i64) -> Lowered {
    if flags.is_empty() {
        return b.clause([Lit::constant(rows == 0)]);
    }
    let Some(rows) = usize::try_from(rows).ok().filter(|&rows| flags.len().is_multiple_of(rows)) else {
        return Err(Refusal::Invalid(format!("{} Booleans do not make {rows} rows", flags.len())));
    };
    let (mut views, mut variables) = (Vec::new(), Vec::new());
    for row in flags.chunks(flags.len() / rows) {
        if b.has_views() {
            b.sum_equal(row.iter().map(|&flag| (1, flag.into())), 1, Control::TRUE)?;
            views.push(OneHot::new(&mut b.engine.store, row));
        } else {
            let x = b.new_int(0, row.len() as i64 - 1)?;
            for (value, &flag) in (0..).zip(row) {
                b.atom_holds(IntView::eq(x, value), Control::equivalent_to(flag))?;
            }
            variables.push(x);
        }
    }
    if b.has_views() {
        b.add(DistinctValues::new(&views, Exempt::default()))
    } else {
        all_different(b, &variables, &[])
    }
}

/// The values of the variables, if there are no more of them than variables.
fn permuted_values(b: &Builder, xs: &[Int]) -> Option<Vec<i64>> {
    let mut values = Vec::new();
    let count = Some(xs.len()).filter(|&count| count <= MAX_COVERED_PERMUTATION)?;
    for x in xs {
        (x.size(b.store()) <= count as u64).then(|| values.extend(x.values(b.store())))?;
    }
    values.sort_unstable();
    values.dedup();
    (values.len() <= count).then_some(values)
}

/// Each array comes with its first index.
fn inverse(b: &mut Builder, xs: Vec<Int>, first_x: i64, ys: Vec<Int>, first_y: i64) -> Lowered {
    if xs.len() != ys.len() {
        return Err(Refusal::Unsatisfiable);
    }
    let (xs, ys) = (places(b, &xs, first_y)?, places(b, &ys, first_x)?);
    let unscaled = |xs: &[Int]| xs.iter().map(|x| x.unscaled()).collect::<Option<Vec<_>>>();
    match (unscaled(&xs), unscaled(&ys)) {
        (Some(xs), Some(ys)) => b.add(Inverse::new(&xs, &ys))?,
        _ => b.add(Inverse::new(&xs, &ys))?,
    }
    // The domains mirror each other, so a matching on one side serves both.
    match b.strength {
        Strength::Domain => b.add(HallSets::new(&xs, Exempt::default())),
        Strength::Bounds => [xs, ys].iter().try_for_each(|xs| b.add(HallIntervals::new(xs))),
        _ => Ok(()),
    }
}

/// Indices into an equally long array that starts at `first`, as places from 0.
fn places(b: &mut Builder, xs: &[Int], first: i64) -> Lowered<Vec<Int>> {
    let last = first.saturating_add(xs.len() as i64 - 1);
    xs.iter().map(|&x| b.restrict(x, &[(first, last)]).and_then(|()| b.affine(1, x, -first))).collect()
}

/// A chain of equalities has no cycle, so it is domain consistent.
fn all_equal(b: &mut Builder, xs: Vec<Int>, control: Control) -> Lowered {
    let mut differences = Vec::new();
    for pair in xs.windows(2) {
        if b.store().is_true(!control.fails) {
            b.equal(pair[0], pair[1], control)?;
        } else {
            let differs = b.new_bool();
            b.equal(pair[0], pair[1], !Control::equivalent_to(differs))?;
            differences.push(differs);
        }
    }
    b.or(&differences, !control)
}
