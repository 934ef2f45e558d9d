//! Subgraphs and flows. Directed and undirected forms are the same propagators, on other lists of neighbours.

use super::pairwise::total;
use super::{Bindings, Builder, Lowered};
use crate::kernel::Read;
use crate::model::{self, FlowArc, GraphEdge, Network, Shape, Subgraph};
use crate::propagator::graph::{Direction, WeightedArc};
use crate::propagator::network::{Acyclic, Edge, Entries, FlowCost, Reachable};
use crate::propagator::scheduling::MAX_MAGNITUDE;
use crate::view::IntView;

/// A network whose nodes times arcs exceed this is left to its sums, since one search for its cheapest flow
/// could take seconds.
const MAX_NETWORK_SIZE: usize = 1 << 24;

pub(super) fn subgraph(b: &mut Builder, terms: &Bindings, subgraph: &Subgraph) -> Lowered {
    let nodes = terms.literals(&subgraph.nodes);
    let edge =
        |&GraphEdge { tail, head, chosen }: &GraphEdge| Edge { tail, head, chosen: terms.literal(chosen) };
    let edges: Vec<_> =
        subgraph.edges.iter().map(edge).filter(|edge| !b.store().is_true(!edge.chosen)).collect();
    let possible = |roots: &[model::Lit]| -> Vec<_> {
        terms.literals(roots).into_iter().enumerate().filter(|root| !b.store().is_true(!root.1)).collect()
    };
    let size = nodes.len() + edges.len();
    match &subgraph.shape {
        Shape::Acyclic => b.add(Acyclic::new(nodes.len(), edges, Direction::OneWay)),
        Shape::Forest => b.add(Acyclic::new(nodes.len(), edges, Direction::BothWays)),
        Shape::Connected => b.add_rescanning(size, Reachable::connected(&nodes, edges)),
        Shape::Tree => {
            b.add(Acyclic::new(nodes.len(), edges.clone(), Direction::BothWays))?;
            b.add_rescanning(size, Reachable::connected(&nodes, edges))
        }
        Shape::Reachable { roots } => {
            b.add_rescanning(size, Reachable::from_roots(&nodes, edges, possible(roots), Entries::Any))
        }
        Shape::Arborescence { roots } => {
            b.add_rescanning(size, Reachable::from_roots(&nodes, edges, possible(roots), Entries::AtMostOne))
        }
    }
}

/// The constraint is redundant, so it is left out if its numbers are too large or only values are to propagate.
pub(super) fn network(b: &mut Builder, terms: &Bindings, network: &Network) -> Lowered {
    let (Network { arcs, balances, .. }, s) = (network, b.store());
    let (flows, cost) = (terms.ints(&network.flows), terms.int(network.cost));
    let bounds = flows.iter().flat_map(|flow| [flow.min(s), flow.max(s)]);
    let amounts = total(bounds.chain(balances.iter().copied()).map(i64::abs));
    let weights = total(arcs.iter().map(|arc| arc.weight.abs()));
    let fits = amounts.max(weights) <= MAX_MAGNITUDE.into() && b.is_bounded(cost);
    if !fits || arcs.len() * balances.len() > MAX_NETWORK_SIZE || b.strength == super::Strength::Value {
        return Ok(());
    }
    let arcs: Vec<_> =
        arcs.iter().map(|&FlowArc { tail, head, weight }| WeightedArc { tail, head, weight }).collect();
    b.add(FlowCost::new(&arcs, balances, &flows, cost))
}
