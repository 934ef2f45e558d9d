//! Decision diagrams as MiniZinc gives them: node 1 is the root, on level 1, and node 0 is the end.

use super::{path, priced_path, push_open, within_limit};
use crate::lower::args::{Ranges, same_length};
use crate::lower::{Builder, Int, Lowered, Refusal};
use crate::propagator::extension::{Arc, Diagram, MAX_ARCS};
use crate::view::IntView;

/// A level with more values than this for each stretch between its labels' ends is read by stretches.
const MAX_VALUES_PER_STRETCH: u64 = 256;

struct Edge {
    from: usize,
    to: u32,
    cost: i64,
    label: Vec<(i64, i64)>,
}

fn malformed<T>(cause: String) -> Lowered<T> {
    Err(Refusal::Invalid(format!("malformed decision diagram: {cause}")))
}

pub(super) fn mdd(
    b: &mut Builder,
    mut xs: Vec<Int>,
    levels: Vec<i64>,
    sources: Vec<i64>,
    labels: Vec<Ranges>,
    targets: Vec<i64>,
) -> Lowered {
    let edges = edges(xs.len(), &levels, &sources, labels, &targets, &vec![0; sources.len()])?;
    let diagram = unroll(b, &mut xs, levels.len(), edges)?;
    path(b, &xs, &diagram)
}

#[expect(clippy::too_many_arguments, reason = "the predicate has them")]
pub(super) fn cost_mdd(
    b: &mut Builder,
    mut xs: Vec<Int>,
    levels: Vec<i64>,
    sources: Vec<i64>,
    labels: Vec<Ranges>,
    targets: Vec<i64>,
    costs: Vec<i64>,
    total: Int,
) -> Lowered {
    let edges = edges(xs.len(), &levels, &sources, labels, &targets, &costs)?;
    let diagram = unroll(b, &mut xs, levels.len(), edges)?;
    if !diagram.is_deterministic() {
        return malformed("two edges that leave one node share a value, so a path has no one cost".into());
    }
    priced_path(b, &xs, &diagram, total)
}

/// The edges, by level from 0.
fn edges(
    length: usize,
    levels: &[i64],
    sources: &[i64],
    labels: Vec<Ranges>,
    targets: &[i64],
    costs: &[i64],
) -> Lowered<Vec<Vec<Edge>>> {
    same_length(("edges' sources", sources), ("edges' labels", &labels))?;
    same_length(("edges' sources", sources), ("edges' targets", targets))?;
    same_length(("edges' sources", sources), ("edges' costs", costs))?;
    if levels.first() != Some(&1) {
        return malformed("node 1 must be the root, on level 1".into());
    }
    let last = length as i64;
    let level = |node: i64| usize::try_from(node - 1).ok().and_then(|index| levels.get(index)).copied();
    let mut edges: Vec<_> = (0..length).map(|_| Vec::new()).collect();
    for (index, label) in labels.into_iter().enumerate() {
        let (from, to) = (sources[index], targets[index]);
        match (level(from), if to == 0 { Some(last + 1) } else { level(to) }) {
            (Some(above), Some(below)) if (1..=last).contains(&above) && below == above + 1 => {
                let edge = Edge { from: from as usize, to: to as u32, cost: costs[index], label: label.0 };
                edges[above as usize - 1].push(edge);
            }
            _ => {
                return malformed(format!(
                    "edge {} goes from node {from} to node {to}, but must lead from a node on one of the \
                     levels 1..{last} to one on the next",
                    index + 1
                ));
            }
        }
    }
    Ok(edges)
}

/// Replaces a variable with wide labels by one that says which stretch it is in.
fn unroll(b: &mut Builder, xs: &mut [Int], nodes: usize, edges: Vec<Vec<Edge>>) -> Lowered<Diagram> {
    let (mut arcs, mut room) = (vec![Vec::new(); nodes + 1], MAX_ARCS);
    for (x, mut edges) in xs.iter_mut().zip(edges) {
        *x = narrow(b, *x, &mut edges)?;
        let origin = x.min(b.store());
        for Edge { from, to, cost, label } in edges {
            for (mut low, high) in label {
                while low <= high {
                    let skipped = low.abs_diff(origin) % 64;
                    let count = (64 - skipped).min(high.abs_diff(low) + 1);
                    let values = u64::MAX >> (64 - count) << skipped;
                    arcs[from].push(Arc { cost, ..Arc::new(to, low - skipped as i64, values) });
                    room = within_limit(room.checked_sub(1))?;
                    low += count as i64;
                }
            }
        }
    }
    let open = |layer: usize, node, out: &mut _| push_open(b, xs[layer], &arcs[node as usize], out);
    within_limit(Diagram::unroll(xs.len(), 1, open, |node| node == 0))
}

/// Cuts the labels to the bounds of `x`, and returns the variable that they are then about.
fn narrow(b: &mut Builder, x: Int, edges: &mut [Edge]) -> Lowered<Int> {
    let (min, max) = (x.min(b.store()), x.max(b.store()));
    for edge in &mut *edges {
        edge.label.retain_mut(|range| {
            *range = (range.0.max(min), range.1.min(max));
            range.0 <= range.1
        });
    }
    let ranges = || edges.iter().flat_map(|edge| &edge.label);
    let mut starts: Vec<_> = ranges().flat_map(|&(low, high)| [low, high + 1]).collect();
    starts.sort_unstable();
    starts.dedup();
    if ranges().all(|&(low, high)| high.abs_diff(low) < MAX_VALUES_PER_STRETCH * starts.len() as u64) {
        return Ok(x);
    }
    let stretch = b.new_int(0, starts.len() as i64 - 2)?;
    for (&start, index) in starts.iter().zip(0..) {
        b.any_of([x.le(start - 1), stretch.ge(index)])?;
        b.any_of([x.ge(start), stretch.le(index - 1)])?;
    }
    let index = |value: i64| starts.partition_point(|&start| start <= value) as i64 - 1;
    for range in edges.iter_mut().flat_map(|edge| &mut edge.label) {
        *range = (index(range.0), index(range.1));
    }
    Ok(stretch)
}
