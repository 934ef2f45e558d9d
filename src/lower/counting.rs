//! The counting family. A count is a sum over the literals of `[xᵢ = v]`; propagators are added
//! only for what such sums cannot see.

use std::collections::BTreeMap;

use super::boolean::or;
use super::linear::{equal, sum_at_most, sum_equal};
use super::member::member;
use super::{Builder, Control, Int, Lowered, Strength, with_views};
use crate::kernel::{Lit, Read};
use crate::model::Relation;
use crate::propagator::counting::{AtLeastValues, AtMostValues, Cardinality, Choice, Count};
use crate::view::IntView;

/// The most literals that one constraint makes for values that it does not name.
const MAX_VALUE_LITERALS: u64 = 100_000;

/// `#{i : xᵢ = y}` stands in the relation to `n`.
pub(super) fn count(
    b: &mut Builder,
    xs: &[Int],
    y: Int,
    relation: Relation,
    n: Int,
    control: Control,
) -> Lowered {
    // The sum leaves `y` the values that cannot have that count.
    let wants_values = b.strength == Strength::Domain && !y.is_fixed(b.store());
    if wants_values && relation == Relation::Equal && control == Control::TRUE {
        b.add(Count::new(xs, y, n))?;
    }
    let terms = excess(b, xs, y, n)?;
    match relation {
        Relation::Equal => sum_equal(b, terms, 0, control),
        Relation::AtMost => sum_at_most(b, terms, 0, control),
    }
}

/// The literals of `xᵢ = y`. Where one side is fixed, that is an atom.
fn matches(b: &mut Builder, xs: &[Int], y: Int) -> Lowered<Vec<Lit>> {
    let is_equal = |&x: &Int| match (x.value(b.store()), y.value(b.store())) {
        (_, Some(value)) => Ok(b.literal(x.eq(value))),
        (Some(value), _) => Ok(b.literal(y.eq(value))),
        _ => {
            let flag = b.new_bool();
            equal(b, x, y, Control::equivalent_to(flag)).map(|()| flag)
        }
    };
    xs.iter().map(is_equal).collect()
}

/// The terms of `#{i : xᵢ = y} − n`.
fn excess(b: &mut Builder, xs: &[Int], y: Int, n: Int) -> Lowered<Vec<(i64, Int)>> {
    Ok(matches(b, xs, y)?.into_iter().map(|lit| (1, lit.into())).chain([(-1, n)]).collect())
}

/// A literal that is true exactly if one of `literals` is.
fn any(b: &mut Builder, literals: &[Lit]) -> Lowered<Lit> {
    match *literals {
        [] => Ok(Lit::FALSE),
        [only] => Ok(only),
        _ => {
            let result = b.new_bool();
            or(b, literals, Control::equivalent_to(result)).map(|()| result)
        }
    }
}

fn total_size(b: &Builder, xs: &[Int]) -> u64 {
    xs.iter().fold(0, |total, x| total.saturating_add(x.size(b.store())))
}

/// Some of `xs` equals `y`.
pub(super) fn occurs(b: &mut Builder, xs: &[Int], y: Int, control: Control) -> Lowered {
    let literals = matches(b, xs, y)?;
    or(b, &literals, control)?;
    // The disjunction alone leaves `y` the values that no variable has.
    let cost = y.size(b.store()).saturating_mul(xs.len().max(1) as u64);
    if !y.is_fixed(b.store()) && cost <= MAX_VALUE_LITERALS {
        for value in y.values(b.store()).collect::<Vec<_>>() {
            b.any_of(xs.iter().map(|&x| x.eq(value)).chain([y.ne(value), (!control.holds).atom()]))?;
        }
    }
    Ok(())
}

pub(super) fn among(b: &mut Builder, xs: Vec<Int>, values: &[(i64, i64)], n: Int) -> Lowered {
    let mut terms = vec![(-1, n)];
    for x in xs {
        let is_counted = b.new_bool();
        member(b, x, values, Control::equivalent_to(is_counted))?;
        terms.push((1, is_counted.into()));
    }
    sum_equal(b, terms, 0, Control::TRUE)
}

/// How `nvalue` is posted.
struct ValueCounting {
    /// A sum over "some variable takes `v`". It sees the union of the domains and the fixed values,
    /// and its literals make good clauses.
    on_atoms: bool,
    /// The propagators for disjoint intervals and for repeats.
    on_intervals: bool,
}

impl ValueCounting {
    fn choose(b: &Builder, xs: &[Int]) -> Self {
        let on_atoms = total_size(b, xs) <= MAX_VALUE_LITERALS;
        let is_asked_for = matches!(b.strength, Strength::Bounds | Strength::Domain);
        Self { on_atoms, on_intervals: !on_atoms || !b.learning || is_asked_for }
    }
}

pub(super) fn distinct_count(b: &mut Builder, xs: Vec<Int>, n: Int) -> Lowered {
    let ValueCounting { on_atoms, on_intervals } = ValueCounting::choose(b, &xs);
    if on_atoms {
        let mut takers = BTreeMap::<i64, Vec<Lit>>::new();
        for &x in &xs {
            for value in x.values(b.store()).collect::<Vec<_>>() {
                takers.entry(value).or_default().push(b.literal(x.eq(value)));
            }
        }
        let used: Vec<_> = takers.values().map(|literals| any(b, literals)).collect::<Lowered<_>>()?;
        sum_equal(b, used.into_iter().map(|lit| (1, lit.into())).chain([(-1, n)]), 0, Control::TRUE)?;
    }
    if on_intervals {
        with_views!(b, [xs] => {
            b.add_rescanning(xs.len(), AtMostValues::new(&xs, n))?;
            b.add(AtLeastValues::new(&xs, n))?;
        });
    }
    Ok(())
}

/// How often a value has to occur.
#[derive(Clone, Copy)]
pub(super) enum Occurrences {
    Exactly(Int),
    Between(i64, i64),
}

pub(super) fn cardinality(b: &mut Builder, xs: &[Int], cover: &[(i64, Occurrences)]) -> Lowered {
    let mut bins = Bins::new();
    for &(value, occurrences) in cover {
        let count = match occurrences {
            Occurrences::Exactly(count) => count,
            Occurrences::Between(low, high) => b.new_int(low.max(0), high.min(xs.len() as i64))?,
        };
        equal(b, *bins.entry(value).or_insert(count), count, Control::TRUE)?;
    }
    count_values(b, xs, &bins)?;
    // The values add up to the same, whether by variable or by count. That ties free counts together.
    let has_free_count =
        cover.iter().any(|(_, count)| matches!(count, Occurrences::Exactly(n) if !n.is_fixed(b.store())));
    let are_small = bins.keys().all(|&value| i32::try_from(value).is_ok());
    if has_free_count && are_small && is_covered(b, xs, &bins) {
        let by_count = bins.iter().map(|(&value, &count)| (value, count));
        sum_equal(b, by_count.chain(xs.iter().map(|&x| (-1, x))), 0, Control::TRUE)?;
    }
    Ok(())
}

/// The count of each distinct value of a cover.
type Bins = BTreeMap<i64, Int>;

/// Posts a sum for each value, the total of the counts and, on request, the flow.
fn count_values(b: &mut Builder, xs: &[Int], bins: &Bins) -> Lowered {
    for (&value, &count) in bins {
        let terms = excess(b, xs, Int::constant(value), count)?;
        sum_equal(b, terms, 0, Control::TRUE)?;
    }
    let surely_counted = xs.iter().filter(|&&x| is_covered(b, &[x], bins)).count();
    sum_at_most(b, bins.values().map(|&count| (-1, count)), -(surely_counted as i64), Control::TRUE)?;
    sum_at_most(b, bins.values().map(|&count| (1, count)), xs.len() as i64, Control::TRUE)?;
    if matches!(b.strength, Strength::Bounds | Strength::Domain) {
        post_flow(b, xs, bins)?;
    }
    Ok(())
}

fn is_covered(b: &Builder, xs: &[Int], bins: &Bins) -> bool {
    let is_narrow = |x: &Int| x.size(b.store()) <= bins.len() as u64;
    xs.iter().all(|x| is_narrow(x) && x.values(b.store()).all(|value| bins.contains_key(&value)))
}

/// The values outside the cover share one more bin.
fn post_flow(b: &mut Builder, xs: &[Int], bins: &Bins) -> Lowered {
    let lists_values = total_size(b, xs) <= MAX_VALUE_LITERALS;
    let mut items = Vec::new();
    for &x in xs {
        let mut literals: Vec<_> = bins.keys().map(|&value| b.literal(x.eq(value))).collect();
        let is_outside = if lists_values || is_covered(b, &[x], bins) {
            let others: Vec<_> = x.values(b.store()).filter(|value| !bins.contains_key(value)).collect();
            let others: Vec<_> = others.into_iter().map(|value| b.literal(x.eq(value))).collect();
            any(b, &others)?
        } else {
            !any(b, &literals)?
        };
        literals.push(is_outside);
        let choices = literals.into_iter().enumerate().map(|(bin, is_taken)| Choice { bin, is_taken });
        items.push(choices.filter(|choice| !b.store().is_true(!choice.is_taken)).collect());
    }
    let mut counts: Vec<_> = bins.values().copied().collect();
    counts.push(b.new_int(0, xs.len() as i64)?);
    sum_equal(b, counts.iter().map(|&count| (1, count)), xs.len() as i64, Control::TRUE)?;
    b.add(Cardinality::new(items, &counts))
}
