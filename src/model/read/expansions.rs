//! The rules that are longer than a line: they regroup their arguments, or add several constraints.

use std::sync::Arc;

use super::args::same_length;
use super::meaning::{Meaning, contains, equal, expansion, indexed, not, or, sum, with_strength};
use super::{Read, Reader};
use crate::model::{
    Enforcement, Entry, Extent, Indexed, Int, IntDomain, Ints, Item, Kind, KnapsackItem, Lit, Loads,
    Occurrences, Relation, Set, SetConstraint, Strength, Task, ranges,
};

/// A new Boolean that is true exactly if the meaning holds.
pub(super) fn reify(reader: &mut Reader, meaning: impl Meaning) -> Read<Lit> {
    let flag = reader.model.variables.new_bool();
    meaning.state(reader, Enforcement::equivalent_to(flag)).map(|()| flag)
}

/// A chain of inequalities has no cycle, so it is domain consistent.
pub(super) fn increasing(xs: Ints, is_strict: bool) -> impl Meaning {
    let in_order =
        move |pair: &[Int]| sum([(1, pair[0]), (-1, pair[1])], Relation::AtMost, -i64::from(is_strict));
    expansion(move |reader, _| xs.windows(2).try_for_each(|pair| reader.require(in_order(pair))))
}

/// So is a chain of equalities.
pub(super) fn all_equal(xs: Ints) -> impl Meaning {
    expansion(move |reader, enforcement| {
        let mut links = xs.windows(2).map(|pair| equal(pair[0], pair[1]));
        if enforcement.fails == Lit::FALSE {
            return links.try_for_each(|link| link.state(reader, enforcement));
        }
        let differences = links.map(|link| reify(reader, not(link))).collect::<Read<Vec<_>>>()?;
        not(or(differences)).state(reader, enforcement)
    })
}

/// A circuit is a subcircuit that skips no node.
pub(super) fn circuit(next: Ints) -> impl Meaning {
    expansion(move |reader, _| {
        reader.narrow(|variables| {
            (0..).zip(&*next).try_for_each(|(node, &x)| variables.remove(x, (node, node)))
        });
        reader.require(Kind::Subcircuit { next })
    })
}

/// The position in the flattened array is tied to the row and the column by a domain consistent sum. That
/// and the element share one variable, so together they are domain consistent.
pub(super) fn matrix_element(row: Int, column: Int, width: i64, array: Ints, result: Int) -> impl Meaning {
    expansion(move |reader, _| {
        let length = array.len() as i64;
        if length == 0 {
            return reader.require(or([]));
        } else if width <= 0 || length % width != 0 {
            return Err(format!("{length} elements do not make rows of {width}"));
        }
        reader.narrow(|variables| variables.confine(row, 0, length / width - 1));
        reader.narrow(|variables| variables.confine(column, 0, width - 1));
        let position = match reader.cells.get(&(row, column, width)) {
            Some(&known) => known,
            None => new_cell(reader, row, column, width, length)?,
        };
        reader.require(Kind::Element { position, array, result })
    })
}

fn new_cell(reader: &mut Reader, row: Int, column: Int, width: i64, length: i64) -> Read<Int> {
    let var = reader.model.variables.new_int(IntDomain::interval(0, length - 1));
    reader.model.variables.journal.record(|| Entry::Named(var, vec![(width, row), (1, column)]));
    let cell = var.into();
    reader.cells.insert((row, column, width), cell);
    let defines = reader.origin.defines.take();
    reader.require(with_strength(
        Strength::Domain,
        sum([(width, row), (1, column), (-1, cell)], Relation::Equal, 0),
    ))?;
    reader.origin.defines = defines;
    Ok(cell)
}

pub(super) fn all_different_rows(flags: Vec<Lit>, rows: i64) -> Read<Kind> {
    if flags.is_empty() {
        return Ok(or([Lit::constant(rows == 0)]));
    }
    match usize::try_from(rows) {
        Ok(rows) if flags.len().is_multiple_of(rows) => {
            Ok(Kind::AllDifferentRows { columns: flags.len() / rows, flags: flags.into() })
        }
        _ => Err(format!("{} Booleans do not make {rows} rows", flags.len())),
    }
}

pub(super) fn cardinality(
    xs: Ints,
    values: Vec<i64>,
    counts: Vec<Int>,
    is_closed: bool,
) -> Read<impl Meaning> {
    same_length(("values", &values), ("counts", &counts))?;
    Ok(covered(xs, values.into_iter().zip(counts.into_iter().map(Occurrences::Exactly)).collect(), is_closed))
}

pub(super) fn cardinality_in_ranges(
    xs: Ints,
    values: Vec<i64>,
    lows: Vec<i64>,
    highs: Vec<i64>,
    is_closed: bool,
) -> Read<impl Meaning> {
    same_length(("values", &values), ("lower bounds", &lows))?;
    same_length(("values", &values), ("upper bounds", &highs))?;
    let counts = lows.into_iter().zip(highs).map(|(low, high)| Occurrences::Between(low, high));
    Ok(covered(xs, values.into_iter().zip(counts).collect(), is_closed))
}

/// A closed cover allows no other value.
fn covered(xs: Ints, cover: Box<[(i64, Occurrences)]>, is_closed: bool) -> impl Meaning {
    expansion(move |reader, _| {
        if is_closed {
            let values = ranges::merged(cover.iter().map(|&(value, _)| (value, value)));
            reader.narrow(|variables| xs.iter().try_for_each(|&x| variables.restrict(x, &values)));
        }
        reader.require(Kind::Cardinality { xs, cover })
    })
}

pub(super) fn tasks(
    starts: &[Int],
    durations: &[Int],
    demands: &[Int],
    present: &[Lit],
) -> Read<Box<[Task]>> {
    same_length(("starts", starts), ("durations", durations))?;
    same_length(("starts", starts), ("demands", demands))?;
    same_length(("starts", starts), ("presences", present))?;
    let task =
        |i: usize| Task { start: starts[i], duration: durations[i], demand: demands[i], present: present[i] };
    Ok((0..starts.len()).map(task).collect())
}

pub(super) fn no_overlap(
    xs: Vec<Int>,
    ys: Vec<Int>,
    widths: Vec<Int>,
    heights: Vec<Int>,
    is_strict: bool,
) -> Read<Kind> {
    for (name, array) in [("y positions", &ys), ("widths", &widths), ("heights", &heights)] {
        same_length(("x positions", &xs), (name, array))?;
    }
    let extents = (0..xs.len()).flat_map(|i| [(xs[i], widths[i]), (ys[i], heights[i])]);
    let extents = extents.map(|(origin, size)| Extent { origin, size }).collect();
    Ok(Kind::NoOverlap { extents, axes: 2, is_strict })
}

/// The matrices have a row for each box.
pub(super) fn no_overlap_in_space(
    origins: Vec<Int>,
    sizes: Vec<Int>,
    axes: i64,
    is_strict: bool,
) -> Read<Kind> {
    same_length(("positions", &origins), ("sizes", &sizes))?;
    let extents = origins.iter().zip(sizes).map(|(&origin, size)| Extent { origin, size });
    match usize::try_from(axes) {
        Ok(1) => {
            // Along a second axis, they all overlap.
            let level = Extent { origin: Int::constant(0), size: Int::constant(1) };
            Ok(Kind::NoOverlap {
                extents: extents.flat_map(|own| [own, level]).collect(),
                axes: 2,
                is_strict,
            })
        }
        Ok(1..) if origins.is_empty() => Ok(or([Lit::TRUE])),
        Ok(axes @ 2..) if origins.len().is_multiple_of(axes) => {
            Ok(Kind::NoOverlap { extents: extents.collect(), axes, is_strict })
        }
        _ => Err(format!("{} positions do not make rows of {axes}", origins.len())),
    }
}

pub(super) fn bin_packing(bins: Vec<Int>, weights: Vec<i64>, loads: Loads) -> Read<Kind> {
    same_length(("items", &bins), ("weights", &weights))?;
    if weights.iter().any(|&weight| weight < 0) {
        return Err("weights must not be negative".to_owned());
    }
    let items = bins.into_iter().zip(weights).map(|(bin, weight)| Item { bin, weight }).collect();
    Ok(Kind::BinPacking { items, loads })
}

pub(super) fn knapsack(
    weights: Vec<i64>,
    profits: Vec<i64>,
    counts: Vec<Int>,
    weight: Int,
    profit: Int,
) -> Read<Kind> {
    same_length(("items", &counts), ("weights", &weights))?;
    same_length(("items", &counts), ("profits", &profits))?;
    let item = |i: usize| KnapsackItem { count: counts[i], weight: weights[i], profit: profits[i] };
    Ok(Kind::Knapsack { items: (0..counts.len()).map(item).collect(), weight, profit })
}

/// `set = {i : flags[i]}`.
fn has_exactly(reader: &mut Reader, set: &Set, flags: &Indexed<Lit>) -> Read {
    let indices = ranges::merged([(flags.first, flags.first + flags.items.len() as i64 - 1)]);
    reader.require(SetConstraint::Subset { x: set.clone(), y: Set::Constant(indices.into()) })?;
    (flags.first..).zip(&*flags.items).try_for_each(|(index, &flag)| {
        contains(Int::constant(index), set.clone()).state(reader, Enforcement::equivalent_to(flag))
    })
}

pub(super) fn link_set_to_booleans(set: Set, first: i64, flags: Arc<[Lit]>) -> impl Meaning {
    expansion(move |reader, _| has_exactly(reader, &set, &indexed(first, flags)?))
}

/// `indices = {i : xs[i] ∈ image}`.
pub(super) fn roots(xs: Ints, first: i64, indices: Set, image: Set) -> impl Meaning {
    expansion(move |reader, _| {
        let flags = xs.iter().map(|&x| reify(reader, contains(x, image.clone()))).collect::<Read<_>>()?;
        has_exactly(reader, &indices, &indexed(first, flags)?)
    })
}

/// The first set that has just one of the two elements has `before`. That is a lexicographic order on the
/// sets as Booleans (Law and Lee, 2004).
pub(super) fn value_precede_set(before: i64, after: i64, sets: Vec<Set>) -> impl Meaning {
    expansion(move |reader, _| {
        let mut memberships = |element| -> Read<Ints> {
            let member =
                |set: &Set| reify(reader, contains(Int::constant(element), set.clone())).map(Int::from);
            sets.iter().map(member).collect()
        };
        let order = Kind::Lex { xs: memberships(after)?, ys: memberships(before)? };
        reader.require(order)
    })
}
