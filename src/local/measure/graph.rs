//! Cycles of successors, paths through layers, and the shapes of subgraphs.

use petgraph::unionfind::UnionFind;
use smallvec::{SmallVec, smallvec};

use super::{SCAN_WORK, SORT_WORK};
use crate::model::{Edge, Shape, ranges};

/// The number of cycles beyond the first, not counting loops. Each successor is a position.
pub(super) fn subtours(next: &[i64]) -> i64 {
    let mut walks: SmallVec<[u32; 256]> = smallvec![0; next.len()];
    let mut cycles = 0;
    for (walk, start) in (1..).zip(0..next.len()) {
        let mut node = start;
        while walks[node] == 0 {
            walks[node] = walk;
            node = next[node] as usize;
        }
        cycles += i64::from(walks[node] == walk && next[node] as usize != node);
    }
    (cycles - 1).max(0)
}

/// A graph in which each operand chooses an edge by its label.
#[derive(Debug)]
pub(in crate::local) struct Layers {
    /// The edges of each operand in turn. They start again if there are fewer lists than operands.
    pub(in crate::local) levels: Vec<Vec<Edge>>,
    /// The number of the last node.
    pub(in crate::local) nodes: usize,
    pub(in crate::local) start: usize,
    pub(in crate::local) ends: Vec<usize>,
}

impl Layers {
    /// The least number of wrong labels on a path, and then the least cost.
    pub(super) fn nearest_path(&self, values: &[i64], work: &mut u64) -> (i64, i64) {
        // By the parity of the depth and the node: the last depth at which it was reached, and how well.
        let mut reached = [0, 1].map(|_| vec![(usize::MAX, (0, 0)); self.nodes + 1]);
        reached[0][self.start].0 = 0;
        for (depth, (&value, edges)) in values.iter().zip(self.levels.iter().cycle()).enumerate() {
            *work += 2 * SCAN_WORK * edges.len() as u64;
            for edge in edges {
                let (when, (wrong, cost)) = reached[depth % 2][edge.from as usize];
                let offer = (wrong + i64::from(!ranges::has(&edge.label, value)), cost + edge.cost);
                let target = &mut reached[(depth + 1) % 2][edge.to as usize];
                if when == depth && (target.0 != depth + 1 || offer < target.1) {
                    *target = (depth + 1, offer);
                }
            }
        }
        let ends = self.ends.iter().map(|&end| reached[values.len() % 2][end]);
        ends.filter(|end| end.0 == values.len()).map(|end| end.1).min().unwrap_or((1, 0))
    }
}

/// The operands say which nodes are chosen, then which edges, and then which nodes are roots if the shape has any.
#[derive(Debug)]
pub(in crate::local) struct Graph {
    pub(in crate::local) nodes: usize,
    pub(in crate::local) edges: Box<[(usize, usize)]>,
    pub(in crate::local) shape: Shape,
}

impl Graph {
    /// The number of cycles, parts or nodes that keep the subgraph from having its shape.
    pub(super) fn faults(&self, values: &[i64], work: &mut u64) -> i64 {
        let (nodes, rest) = values.split_at(self.nodes);
        let (flags, roots) = rest.split_at(self.edges.len());
        let edges: Vec<_> = self.edges.iter().zip(flags).filter(|it| *it.1 == 1).map(|it| *it.0).collect();
        *work += SORT_WORK * (edges.len() + self.nodes) as u64;
        let chosen = || (0..self.nodes).filter(|&node| nodes[node] == 1);
        let mut parts = UnionFind::new(self.nodes);
        let cycles = edges.iter().filter(|&&(tail, head)| !parts.union(tail, head)).count();
        let surplus_parts = || chosen().filter(|&node| parts.find(node) == node).count().abs_diff(1);
        let faults = match self.shape {
            Shape::Forest => cycles,
            Shape::Connected => surplus_parts(),
            Shape::Tree => cycles + surplus_parts(),
            Shape::Acyclic => {
                let mut entries = vec![0; self.nodes];
                edges.iter().for_each(|&(_, head)| entries[head] += 1);
                spread(&edges, entries).iter().filter(|&&left| left > 0).count()
            }
            Shape::Reachable { .. } | Shape::Arborescence { .. } => {
                let left = spread(&edges, roots.iter().map(|&is_root| 1 - is_root).collect());
                chosen().filter(|&node| left[node] > 0).count()
            }
        };
        faults as i64
    }
}

/// A node is reached once so many edges from reached nodes enter it as it `needs`. Gives what each still needs.
fn spread(edges: &[(usize, usize)], mut needs: Vec<i64>) -> Vec<i64> {
    let mut edges = edges.to_vec();
    edges.sort_unstable();
    let mut reached: Vec<_> = (0..needs.len()).filter(|&node| needs[node] == 0).collect();
    while let Some(node) = reached.pop() {
        let first = edges.partition_point(|edge| edge.0 < node);
        for &(_, head) in edges[first..].iter().take_while(|edge| edge.0 == node) {
            needs[head] -= 1;
            reached.extend((needs[head] == 0).then_some(head));
        }
    }
    needs
}
