//! Neighbourhoods that keep most arcs of a tour. Times, loads and vehicles are all free, since the arcs imply them.

use indexmap::IndexSet;
use rand::prelude::*;

use super::{Context, Neighbourhood};
use crate::view::IntView;

/// The work that is charged for each node.
const NODE_WORK: u64 = 30;
/// Round each near node, at most so many consecutive arcs are freed.
const MAX_STRING: usize = 4;

/// Which arcs are freed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    /// Those at the nodes near one node (Christiaens and Vanden Berghe, 2020).
    NearNodes,
    /// A few runs of consecutive ones.
    Segments,
    /// Any, so that the pieces between them can be joined in another order.
    Arcs,
}

impl Choice {
    pub(super) const ALL: [Self; 3] = [Self::NearNodes, Self::Segments, Self::Arcs];
}

/// Frees the arcs out of about `size` nodes.
pub(super) fn neighbourhood(
    context: &mut Context,
    tour: usize,
    choice: Choice,
    size: usize,
) -> Neighbourhood {
    let Context { plan, base, parameters, rng, work, .. } = context;
    let (tour, base) = (&plan.outline.tours[tour], *base);
    let nodes = tour.next.len();
    *work += NODE_WORK * nodes as u64;
    let next: Vec<_> = tour.next.iter().map(|x| x.min(base) as usize).collect();
    let mut previous = vec![0; nodes];
    next.iter().enumerate().for_each(|(node, &after)| previous[after] = node);

    let seed = rng.random_range(0..nodes);
    let mut anchors = Vec::new();
    if let Choice::NearNodes = choice {
        anchors.extend([seed].into_iter().chain(tour.nearest[seed].iter().map(|&node| node as usize)));
    }
    let mut others: Vec<_> = (0..nodes).collect();
    others.shuffle(rng);
    let longest = match choice {
        Choice::NearNodes => rng.random_range(2..=MAX_STRING),
        Choice::Segments => size.div_ceil(rng.random_range(1..=parameters.max_segments)),
        Choice::Arcs => 1,
    };
    let mut freed = IndexSet::new();
    for anchor in anchors.into_iter().chain(others) {
        if freed.len() >= size {
            break;
        }
        let first = (0..longest / 2).fold(anchor, |node, _| previous[node]);
        freed.extend(std::iter::successors(Some(first), |&node| Some(next[node])).take(longest));
    }
    Neighbourhood {
        kept: (0..nodes)
            .filter(|node| !freed.contains(node))
            .map(|node| tour.next[node].eq(next[node] as i64))
            .collect(),
        freed: freed.iter().map(|&node| tour.next[node].var().positive()).collect(),
        order: Vec::new(),
    }
}
