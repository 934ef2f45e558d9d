//! The counting family. A count is a sum over the literals of `[xᵢ = v]`; propagators are added
//! only for what such sums cannot see.

use std::collections::BTreeMap;

use super::args::{Ranges, Scalar, ints, same_length};
use super::{Builder, Control, Int, Lowered, Strength, Table, with_views};
use crate::kernel::{Lit, Read};
use crate::propagator::counting::{AtLeastValues, AtMostValues, Cardinality, Choice, Count};
use crate::view::IntView;

/// The most literals that one constraint makes for values that it does not name.
const MAX_VALUE_LITERALS: u64 = 100_000;

pub(super) fn register(t: &mut Table) {
    t.relation("viewsolve_count_eq", count);
    t.relation("viewsolve_count_neq", |b: &mut Builder, xs: Vec<Int>, y: Int, n: Int, c: Control| {
        excess(b, &xs, y, n).and_then(|terms| b.sum_equal(terms, 0, !c))
    });
    // The names say how `n` compares with the count.
    t.relation("viewsolve_count_geq", |b: &mut Builder, xs: Vec<Int>, y: Int, n: Int, c: Control| {
        excess(b, &xs, y, n).and_then(|terms| b.sum_at_most(terms, 0, c))
    });
    t.relation("viewsolve_count_gt", |b: &mut Builder, xs: Vec<Int>, y: Int, n: Int, c: Control| {
        excess(b, &xs, y, n).and_then(|terms| b.sum_at_most(terms, -1, c))
    });
    t.relation("viewsolve_count_leq", |b: &mut Builder, xs: Vec<Int>, y: Int, n: Int, c: Control| {
        excess(b, &xs, y, n).and_then(|terms| b.sum_at_most(terms, -1, !c))
    });
    t.relation("viewsolve_count_lt", |b: &mut Builder, xs: Vec<Int>, y: Int, n: Int, c: Control| {
        excess(b, &xs, y, n).and_then(|terms| b.sum_at_most(terms, 0, !c))
    });
    t.relation("viewsolve_member", |b: &mut Builder, xs: Vec<Scalar>, y: Scalar, c: Control| {
        member(b, &ints(xs), y.0, c)
    });
    t.add("viewsolve_among", among);
    t.add("viewsolve_nvalue", nvalue);
    t.add("viewsolve_global_cardinality", cardinality);
    t.add("viewsolve_global_cardinality_low_up", cardinality_in_ranges);
}

/// `#{i : xᵢ = y} = n`. The sum leaves `y` the values that cannot have that count.
pub(super) fn count(b: &mut Builder, xs: Vec<Int>, y: Int, n: Int, control: Control) -> Lowered {
    if b.strength == Strength::Domain && control == Control::TRUE && !y.is_fixed(b.store()) {
        let (xs, y, n) = (b.plain_all(&xs), b.plain(y), b.plain(n));
        b.add(Count::new(&xs, y, n))?;
    }
    excess(b, &xs, y, n).and_then(|terms| b.sum_equal(terms, 0, control))
}

/// The literals of `xᵢ = y`. Where one side is fixed, that is an atom.
fn matches(b: &mut Builder, xs: &[Int], y: Int) -> Lowered<Vec<Lit>> {
    let is_equal = |&x: &Int| match (x.value(b.store()), y.value(b.store())) {
        (_, Some(value)) => Ok(b.literal(x.eq(value))),
        (Some(value), _) => Ok(b.literal(y.eq(value))),
        _ => {
            let flag = b.new_bool();
            b.equal(x, y, Control::equivalent_to(flag)).map(|()| flag)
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
            b.or(literals, Control::equivalent_to(result)).map(|()| result)
        }
    }
}

fn total_size(b: &Builder, xs: &[Int]) -> u64 {
    xs.iter().fold(0, |total, x| total.saturating_add(x.size(b.store())))
}

fn member(b: &mut Builder, xs: &[Int], y: Int, control: Control) -> Lowered {
    let literals = matches(b, xs, y)?;
    b.or(&literals, control)?;
    // The disjunction alone leaves `y` the values that no variable has.
    let cost = y.size(b.store()).saturating_mul(xs.len().max(1) as u64);
    if !y.is_fixed(b.store()) && cost <= MAX_VALUE_LITERALS {
        for value in y.values(b.store()).collect::<Vec<_>>() {
            b.any_of(xs.iter().map(|&x| x.eq(value)).chain([y.ne(value), (!control.holds).atom()]))?;
        }
    }
    Ok(())
}

fn among(b: &mut Builder, n: Int, xs: Vec<Int>, Ranges(values): Ranges) -> Lowered {
    let mut terms = vec![(-1, n)];
    for x in xs {
        let is_counted = b.new_bool();
        b.member(x, &values, Control::equivalent_to(is_counted))?;
        terms.push((1, is_counted.into()));
    }
    b.sum_equal(terms, 0, Control::TRUE)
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

fn nvalue(b: &mut Builder, n: Int, xs: Vec<Int>) -> Lowered {
    b.restrict(n, &[(xs.len().min(1) as i64, xs.len() as i64)])?;
    let ValueCounting { on_atoms, on_intervals } = ValueCounting::choose(b, &xs);
    if on_atoms {
        let mut takers = BTreeMap::<i64, Vec<Lit>>::new();
        for &x in &xs {
            for value in x.values(b.store()).collect::<Vec<_>>() {
                takers.entry(value).or_default().push(b.literal(x.eq(value)));
            }
        }
        let used: Vec<_> = takers.values().map(|literals| any(b, literals)).collect::<Lowered<_>>()?;
        b.sum_equal(used.into_iter().map(|lit| (1, lit.into())).chain([(-1, n)]), 0, Control::TRUE)?;
    }
    if on_intervals {
        with_views!(b, [xs] => {
            b.add(AtMostValues::new(&xs, n))?;
            b.add(AtLeastValues::new(&xs, n))?;
        });
    }
    Ok(())
}

fn cardinality(b: &mut Builder, xs: Vec<Int>, cover: Vec<i64>, counts: Vec<Int>, is_closed: bool) -> Lowered {
    same_length(("values", &cover), ("counts", &counts))?;
    let bins = count_values(b, &xs, &cover, &counts, is_closed)?;
    // The values add up to the same, whether by variable or by count. That ties free counts together.
    let is_small = |&value: &i64| i32::try_from(value).is_ok();
    if is_covered(b, &xs, &bins)
        && cover.iter().all(is_small)
        && counts.iter().any(|n| !n.is_fixed(b.store()))
    {
        let by_count = bins.iter().map(|(&value, &count)| (value, count));
        b.sum_equal(by_count.chain(xs.iter().map(|&x| (-1, x))), 0, Control::TRUE)?;
    }
    Ok(())
}

fn cardinality_in_ranges(
    b: &mut Builder,
    xs: Vec<Int>,
    cover: Vec<i64>,
    lows: Vec<i64>,
    highs: Vec<i64>,
    is_closed: bool,
) -> Lowered {
    same_length(("values", &cover), ("lower bounds", &lows))?;
    same_length(("values", &cover), ("upper bounds", &highs))?;
    let counts = lows.iter().zip(highs).map(|(&low, high)| b.new_int(low.max(0), high.min(xs.len() as i64)));
    let counts: Vec<_> = counts.collect::<Lowered<_>>()?;
    count_values(b, &xs, &cover, &counts, is_closed).map(drop)
}

/// The count of each distinct value of a cover.
type Bins = BTreeMap<i64, Int>;

/// Posts a sum for each value, the total of the counts and, on request, the flow.
fn count_values(
    b: &mut Builder,
    xs: &[Int],
    cover: &[i64],
    counts: &[Int],
    is_closed: bool,
) -> Lowered<Bins> {
    let mut bins = Bins::new();
    for (&value, &count) in cover.iter().zip(counts) {
        b.restrict(count, &[(0, xs.len() as i64)])?;
        b.equal(*bins.entry(value).or_insert(count), count, Control::TRUE)?;
    }
    if is_closed {
        let values: Vec<_> = bins.keys().map(|&value| (value, value)).collect();
        xs.iter().try_for_each(|&x| b.restrict(x, &values))?;
    }
    for (&value, &count) in &bins {
        let terms = excess(b, xs, Int::constant(value), count)?;
        b.sum_equal(terms, 0, Control::TRUE)?;
    }
    let surely_counted = xs.iter().filter(|&&x| is_covered(b, &[x], &bins)).count();
    b.sum_at_most(bins.values().map(|&count| (-1, count)), -(surely_counted as i64), Control::TRUE)?;
    b.sum_at_most(bins.values().map(|&count| (1, count)), xs.len() as i64, Control::TRUE)?;
    if matches!(b.strength, Strength::Bounds | Strength::Domain) {
        post_flow(b, xs, &bins)?;
    }
    Ok(bins)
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
    b.sum_equal(counts.iter().map(|&count| (1, count)), xs.len() as i64, Control::TRUE)?;
    b.add(Cardinality::new(items, &counts))
}
