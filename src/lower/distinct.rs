//! `all_different` and `inverse`.

use rustc_hash::FxHashSet;

use super::groups::neighbour_groups;
use super::linear::{equal, sum_equal};
use super::{Builder, Control, Int, Lowered, Strength, with_views};
use crate::kernel::Lit;
use crate::model;
use crate::propagator::LARGE_SCOPE;
use crate::propagator::distinct::{DistinctValues, Exempt, HallIntervals, HallSets, Inverse};
use crate::view::{Fold, Folded, IntView, OneHot};

/// A longer permutation gets no clause for each value, since their literals are quadratic in number.
const MAX_COVERED_PERMUTATION: usize = 256;

/// Any number of variables may take a value in `except`. Without an annotation it filters bounds,
/// which costs little more than values and can save most of a search.
pub(super) fn all_different(b: &mut Builder, xs: &[Int], except: &[(i64, i64)]) -> Lowered {
    let mut seen = FxHashSet::default();
    xs.iter().filter(|&&x| !seen.insert(x)).try_for_each(|&repeated| b.restrict(repeated, except))?;
    match *xs {
        [] | [_] => return Ok(()),
        [x, y] if except.is_empty() => return equal(b, x, y, !Control::TRUE),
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
        for group in neighbour_groups(&xs, |x| (x.min(b.store()), x.max(b.store()))) {
            b.add(DistinctValues::new(&group, exempt.clone()).moving_bounds(group.len() > LARGE_SCOPE))?;
        }
        match b.strength {
            Strength::Value => Ok(()),
            Strength::Bounds | Strength::Unspecified if except.is_empty() => {
                b.add_rescanning(xs.len(), HallIntervals::new(&xs))
            }
            _ => b.add_rescanning(xs.len(), HallSets::new(&xs, exempt)),
        }
    })
}

/// Each row of a matrix is an integer: the column of its one true Boolean.
pub(super) fn all_different_rows(b: &mut Builder, flags: &[Lit], columns: usize) -> Lowered {
    let mut rows = Vec::new();
    for row in flags.chunks(columns) {
        sum_equal(b, row.iter().map(|&flag| (1, flag.into())), 1, Control::TRUE)?;
        rows.push(OneHot::new(&mut b.engine.store, row));
    }
    b.add(DistinctValues::new(&rows, Exempt::default()))
}

/// The constraint is redundant, and the reasons of folded views list holes, so learning goes without it.
pub(super) fn all_different_folds(
    b: &mut Builder,
    folds: impl Iterator<Item = (model::Fold, Int)>,
) -> Lowered {
    let view = |(fold, x)| match fold {
        model::Fold::Abs => Folded(Fold::Abs, x),
        model::Fold::Remainder(divisor) => Folded(Fold::Remainder(divisor), x),
    };
    if b.learning {
        Ok(())
    } else {
        b.add(DistinctValues::new(&Vec::from_iter(folds.map(view)), Exempt::default()))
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

/// `xs[i] = j` exactly if `ys[j] = i`.
pub(super) fn inverse(b: &mut Builder, xs: Vec<Int>, ys: Vec<Int>) -> Lowered {
    let unscaled = |xs: &[Int]| xs.iter().map(|x| x.unscaled()).collect::<Option<Vec<_>>>();
    match (unscaled(&xs), unscaled(&ys)) {
        (Some(xs), Some(ys)) => b.add(Inverse::new(&xs, &ys))?,
        _ => b.add(Inverse::new(&xs, &ys))?,
    }
    // The domains mirror each other, so a matching on one side serves both.
    match b.strength {
        Strength::Domain => b.add_rescanning(xs.len(), HallSets::new(&xs, Exempt::default())),
        Strength::Bounds => {
            [xs, ys].iter().try_for_each(|xs| b.add_rescanning(xs.len(), HallIntervals::new(xs)))
        }
        _ => Ok(()),
    }
}
