//! Refutes cycles such as `x < y < x`, round which bounds would creep for as long as domains are wide.

use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::{Atom, Domains, INFINITY, IntVar, Read};

/// `scale · var`, with a positive scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Multiple {
    pub(crate) var: IntVar,
    pub(crate) scale: i64,
}

/// `to ≥ from + offset`, which holds because the atoms are true.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub(crate) from: Multiple,
    pub(crate) to: Multiple,
    pub(crate) offset: i128,
    pub(crate) because: Vec<Atom>,
}

impl Difference {
    /// How far this difference would raise `to`. A creeping bound was set by one with no slack,
    /// up to rounding, so the others are left out.
    fn excess(&self, domains: &Domains) -> Option<i128> {
        let lower = |m: Multiple| i128::from(m.scale) * i128::from(domains.lower(m.var));
        let excess = lower(self.from).checked_add(self.offset)?.checked_sub(lower(self.to))?;
        (domains.lower(self.from.var) != -INFINITY && excess > -i128::from(self.to.scale)).then_some(excess)
    }
}

/// The atoms behind a cycle whose offsets add up to more than zero, if one is pushing bounds now.
pub(super) fn find_positive_cycle(domains: &Domains, differences: &[Difference]) -> Option<Vec<Atom>> {
    let mut graph = DiGraph::<(), (&Difference, i128)>::new();
    let mut nodes = FxHashMap::default();
    for difference in differences {
        if let Some(excess) = difference.excess(domains) {
            let [from, to] = [difference.from, difference.to]
                .map(|m| *nodes.entry(m).or_insert_with(|| graph.add_node(())));
            graph.add_edge(from, to, (difference, excess));
        }
    }
    let mut component = vec![0; graph.node_count()];
    for (number, members) in kosaraju_scc(&graph).iter().enumerate() {
        members.iter().for_each(|node| component[node.index()] = number);
    }
    let inside = |edge: &&petgraph::graph::Edge<_>| {
        component[edge.source().index()] == component[edge.target().index()]
    };
    let pushing = graph.raw_edges().iter().filter(inside).max_by_key(|edge| edge.weight.1)?;
    let (_, path) = astar(&graph, pushing.target(), |node| node == pushing.source(), |_| 1, |_| 0)?;
    let strongest =
        |pair: &[_]| graph.edges_connecting(pair[0], pair[1]).map(|e| e.weight().0).max_by_key(|d| d.offset);
    let cycle: Vec<&Difference> = path.windows(2).filter_map(strongest).chain([pushing.weight.0]).collect();
    let total = cycle.iter().try_fold(0i128, |sum, difference| sum.checked_add(difference.offset))?;
    (total > 0).then(|| cycle.iter().flat_map(|difference| difference.because.iter().copied()).collect())
}
