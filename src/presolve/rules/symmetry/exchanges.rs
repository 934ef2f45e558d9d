//! Finds automorphisms that swap vertices in pairs, such as those that exchange two rows of a matrix.
//!
//! It never backtracks, so it may miss some. Each one that it returns has been checked against the graph.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Vertex};
use super::partition::{Mismatch, Partition, is_right, left, original, right};

/// The arcs and vertices that the search may visit: this many, and so many more for each arc of the graph.
const LEAST_WORK: usize = 200_000;
const WORK_PER_ARC: usize = 12;
/// An exchange that is found earns so much more, up to so much in all.
const WORK_PER_EXCHANGE: usize = 200_000;
const MAX_EARNED_WORK: usize = 6_000_000;

/// Disjoint pairs of vertices, each with the lower one first.
pub(super) type Exchange = Vec<[Vertex; 2]>;

/// Tries to relate each of the first `wanted` vertices to an earlier one. It prefers the nearest, so that
/// interchangeable rows are exchanged with their neighbours, which is what orders them all.
pub(super) fn find(graph: &Graph, wanted: usize) -> Vec<Exchange> {
    let mut partition = Partition::new(graph, LEAST_WORK + WORK_PER_ARC * graph.arc_count());
    let mut exchanges = Vec::new();
    if partition.refine().is_err() {
        return exchanges;
    }
    // For each cell, the vertices that no exchange had related to an earlier one when their turn came.
    let mut leaders = FxHashMap::<usize, Vec<Vertex>>::default();
    let mut is_related = vec![false; graph.colours.len()];
    for vertex in 0..wanted as Vertex {
        if partition.budget == 0 {
            break;
        } else if is_related[vertex as usize] || partition.is_matched(left(vertex)) {
            continue;
        }
        let earlier = leaders.entry(partition.cell_of(left(vertex))).or_default();
        // In a matrix, the second row starts below the first leader, and all else is next to the last one.
        let partners = earlier.last().into_iter().chain(earlier.first().filter(|_| earlier.len() > 1));
        let found = partners.filter_map(|&partner| attempt(graph, &mut partition, partner, vertex));
        if let Some(exchange) = found.min_by_key(Vec::len) {
            exchange.iter().for_each(|pair| is_related[pair[1] as usize] = true);
            exchanges.push(exchange);
            partition.budget +=
                if exchanges.len() * WORK_PER_EXCHANGE <= MAX_EARNED_WORK { WORK_PER_EXCHANGE } else { 0 };
        }
        earlier.push(vertex);
    }
    exchanges
}

/// An automorphism that exchanges `a` and `b`. The partition is left as it was.
fn attempt(graph: &Graph, partition: &mut Partition, a: Vertex, b: Vertex) -> Option<Exchange> {
    let cell_count = partition.cell_count();
    let images = partition.exchange(a, b).and_then(|()| complete(partition, cell_count));
    partition.undo(cell_count);
    let images = images.ok()?;
    let image = |vertex| images.get(&vertex).copied().unwrap_or(vertex);
    let is_involution = images.iter().all(|(&from, &to)| image(to) == from);
    let mut pairs: Exchange =
        images.iter().filter(|(from, to)| from < to).map(|(&from, &to)| [from, to]).collect();
    pairs.sort_unstable();
    (is_involution && graph.is_automorphism(images.keys().copied(), image)).then_some(pairs)
}

/// Pairs up each vertex whose two copies the cells from `first_new` on have parted, and leaves all others in
/// place. Returns where each moved vertex goes.
fn complete(partition: &mut Partition, first_new: usize) -> Result<FxHashMap<Vertex, Vertex>, Mismatch> {
    let (mut images, mut cell) = (FxHashMap::default(), first_new);
    while cell < partition.cell_count() {
        partition.spend(partition.members(cell).len())?;
        // Pairing the least with the least keeps the order within two rows, and so moves no column.
        let mut vertices: Vec<_> = partition.members(cell).iter().map(|&twin| original(twin)).collect();
        vertices.sort_unstable();
        for vertex in vertices {
            let is_in_place = partition.cell_of(left(vertex)) == partition.cell_of(right(vertex));
            if is_in_place || images.contains_key(&vertex) {
                continue;
            }
            let members = partition.members(partition.cell_of(left(vertex)));
            let candidates = members.iter().filter(|&&twin| is_right(twin)).map(|&twin| original(twin));
            let maps_back =
                |&other: &Vertex| partition.cell_of(left(other)) == partition.cell_of(right(vertex));
            let partner = candidates.filter(maps_back).min().ok_or(Mismatch)?;
            partition.spend(members.len())?;
            partition.exchange(vertex, partner)?;
            images.extend([(vertex, partner), (partner, vertex)]);
        }
        cell += 1;
    }
    Ok(images)
}

#[cfg(test)]
mod tests {
    use super::super::graph::Arc;
    use super::*;

    /// The cells of a matrix, row by row, and then a vertex for each row and each column.
    fn matrix(rows: u32, columns: u32, colour_of_row: fn(u32) -> u32) -> Graph {
        let cells = rows * columns;
        let lines = |cell| {
            [cells + cell / columns, cells + rows + cell % columns].map(|to| (cell, Arc { to, label: 0 }))
        };
        let colours = (0..cells)
            .map(|_| 0)
            .chain((0..rows).map(|row| 2 + colour_of_row(row)))
            .chain((0..columns).map(|_| 1));
        Graph::new(colours.collect(), &Vec::from_iter((0..cells).flat_map(lines)))
    }

    fn first_pairs(graph: &Graph, cells: usize) -> Vec<([Vertex; 2], usize)> {
        find(graph, cells).iter().map(|exchange| (exchange[0], exchange.len())).collect()
    }

    #[test]
    fn neighbouring_columns_and_rows_are_exchanged() {
        let columns = [([0, 1], 4), ([1, 2], 4), ([2, 3], 4)];
        assert_eq!(
            first_pairs(&matrix(3, 4, |_| 0), 12),
            [&columns[..], &[([0, 4], 5), ([4, 8], 5)]].concat()
        );
    }

    #[test]
    fn a_row_of_another_colour_stays() {
        assert_eq!(first_pairs(&matrix(3, 2, |row| row % 2), 6), [([0, 1], 4), ([0, 4], 3)]);
    }

    #[test]
    fn vertices_that_only_look_alike_are_not_exchanged() {
        // A triangle and a square: every vertex has two neighbours.
        let edges = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 6), (6, 3)];
        let graph = Graph::new(vec![0; 7], &edges.map(|(from, to)| (from, Arc { to, label: 0 })));
        let exchanges = find(&graph, 7);
        assert!(exchanges.len() >= 3 && exchanges.iter().flatten().all(|&[a, b]| (a < 3) == (b < 3)));
    }
}
