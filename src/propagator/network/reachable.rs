//! Every chosen node can be reached from a root over chosen edges.
//!
//! A node that the possible edges do not reach is ruled out. A node or an edge that dominates a chosen node is
//! chosen; in an undirected graph these are the cut vertices and the bridges. Each reason is a minimal cut.

use super::{Edge, incidence};
use crate::kernel::{
    Atom, Conflict, Event, IntVar, Lazy, Mode, Past, Priority, Propagation, Propagator, Status, Store,
    Subscriptions, Trailed,
};
use crate::propagator::graph::{Direction, Dominators, Incidence, Neighbour, Traversal};
use crate::propagator::throttle::Rescanning;
use crate::view::BoolView;

/// What other constraints say about the chosen edges that enter a node. Being the root counts as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entries {
    Any,
    AtMostOne,
}

/// An inference, as the payload of its reason.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inference {
    Unreached(usize),
    NeededNode(usize),
    NeededEdge(usize),
    /// The edge's head dominates its tail, so it cannot be the only way in.
    BackEdge(usize),
}

impl Inference {
    const CASES: [fn(usize) -> Self; 4] =
        [Self::Unreached, Self::NeededNode, Self::NeededEdge, Self::BackEdge];

    #[inline]
    fn reason(self) -> Lazy {
        let (case, index) = match self {
            Self::Unreached(node) => (0, node),
            Self::NeededNode(node) => (1, node),
            Self::NeededEdge(edge) => (2, edge),
            Self::BackEdge(edge) => (3, edge),
        };
        Lazy((index * Self::CASES.len() + case) as u32)
    }

    fn from_payload(payload: u32) -> Self {
        Self::CASES[payload as usize % Self::CASES.len()](payload as usize / Self::CASES.len())
    }
}

/// Other constraints must see to it that a chosen edge has chosen ends, and that a root is chosen. It is domain
/// consistent if the root is known or the graph is undirected.
pub(crate) struct Reachable<B> {
    nodes: Box<[B]>,
    edges: Box<[Edge<B>]>,
    /// If it is directed it has one more node, the *source*, with an edge to each node that may be a root.
    graph: Incidence,
    entries: Entries,
    /// Where all paths start: the source, or else the first node that was seen to be chosen on this branch.
    start: Trailed<Option<usize>>,
    dominators: Dominators,
    /// Scratch, by edge.
    is_open: Vec<bool>,
    /// Scratch, by node: it dominates another that is chosen.
    is_needed: Vec<bool>,
    /// Scratch: the two sides of a cut.
    near: Traversal,
    far: Traversal,
}

impl<B: BoolView> Reachable<B> {
    /// The edges lead one way. Each of the `roots` is a node, and whether it is a root.
    pub(crate) fn from_roots(
        nodes: &[B],
        mut edges: Vec<Edge<B>>,
        roots: impl IntoIterator<Item = (usize, B)>,
        entries: Entries,
    ) -> Self {
        edges.extend(roots.into_iter().map(|(head, chosen)| Edge { tail: nodes.len(), head, chosen }));
        Self::new(nodes, incidence(nodes.len() + 1, &edges, Direction::OneWay), edges, entries)
    }

    /// The edges lead both ways, so any chosen node serves as the root.
    pub(crate) fn connected(nodes: &[B], edges: Vec<Edge<B>>) -> Self {
        Self::new(nodes, incidence(nodes.len(), &edges, Direction::BothWays), edges, Entries::Any)
    }

    fn new(nodes: &[B], graph: Incidence, edges: Vec<Edge<B>>, entries: Entries) -> Self {
        Self {
            nodes: nodes.into(),
            edges: edges.into(),
            entries,
            start: Trailed::default(),
            dominators: Dominators::default(),
            is_open: Vec::new(),
            is_needed: vec![false; graph.nodes()],
            near: Traversal::new(graph.nodes()),
            far: Traversal::new(graph.nodes()),
            graph,
        }
    }

    /// Filters the edges into a node that is reached. A path to it ends with one whose tail it does not dominate.
    fn filter_entries<M: Mode>(
        &self,
        s: &mut Store<M>,
        node: usize,
        is_chosen: bool,
    ) -> Result<(), Conflict> {
        let (mut ways_in, mut last_way) = (0, 0);
        for &Neighbour { node: tail, edge } in self.graph.incoming(node) {
            if !self.is_open[edge] || !self.dominators.reaches(tail) {
                continue;
            } else if !self.dominators.dominates(node, tail) {
                (ways_in, last_way) = (ways_in + 1, edge);
            } else if self.entries == Entries::AtMostOne {
                self.edges[edge].chosen.set(s, false, Inference::BackEdge(edge).reason())?;
            }
        }
        if is_chosen && ways_in == 1 {
            self.edges[last_way].chosen.set(s, true, Inference::NeededEdge(last_way).reason())?;
        }
        Ok(())
    }

    /// Of the chosen nodes beyond the near side, the one that has been chosen longest.
    fn oldest_cut_off(&self, past: &Past) -> usize {
        let is_cut_off = |&node: &usize| !self.near.has_reached(node) && self.nodes[node].is_true(past);
        let cut_off = (0..self.nodes.len()).filter(is_cut_off);
        cut_off
            .min_by_key(|&node| past.locate(self.nodes[node].atom()).0)
            .expect("a chosen node is dominated")
    }
}

impl<B: BoolView> Rescanning for Reachable<B> {
    fn ticks(&self) -> u64 {
        6 * (self.nodes.len() + self.edges.len()) as u64
    }

    fn inputs(&self) -> Option<Vec<IntVar>> {
        let flags = self.nodes.iter().chain(self.edges.iter().map(|edge| &edge.chosen));
        Some(flags.map(|flag| flag.atom().var).collect())
    }
}

impl<B: BoolView> Propagator for Reachable<B> {
    const PRIORITY: Priority = Priority::Quadratic;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.nodes.iter().for_each(|node| node.subscribe(s, Event::Min));
        self.edges.iter().for_each(|edge| edge.chosen.subscribe(s, Event::Max));
        let source = (self.graph.nodes() > self.nodes.len()).then_some(self.nodes.len());
        self.start = Trailed::new(s, source);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        if self.start.get(s).is_none() {
            let first_chosen = self.nodes.iter().position(|node| node.is_true(s));
            self.start.set(s, first_chosen);
        }
        let Some(start) = self.start.get(s) else { return Ok(Status::Fixpoint) };
        self.is_open.clear();
        self.is_open.extend(self.edges.iter().map(|edge| !edge.chosen.is_false(s)));
        self.dominators.find(&self.graph, start, &self.is_open);
        for node in (0..self.nodes.len()).filter(|&node| !self.dominators.reaches(node)) {
            self.nodes[node].set(s, false, Inference::Unreached(node).reason())?;
        }
        self.is_needed.fill(false);
        for (node, dominator) in self.dominators.bottom_up() {
            if self.is_needed[node] {
                self.nodes[node].set(s, true, Inference::NeededNode(node).reason())?;
            }
            let is_chosen = self.nodes[node].is_true(s);
            self.is_needed[dominator] |= is_chosen;
            if is_chosen || self.entries == Entries::AtMostOne {
                self.filter_entries(s, node, is_chosen)?;
            }
        }
        Ok(Status::Fixpoint)
    }

    /// Had the inference gone the other way, a *target* would be cut off. The near side of the cut is all that could
    /// still be reached, and the far side is all that leads to the target without meeting the near side.
    fn explain(&mut self, past: &Past, payload: u32, _: Option<Atom>, out: &mut Vec<Atom>) {
        let start = self.start.get(past.now()).expect("an inference has a start");
        let (lost_node, lost_edge, target) = match Inference::from_payload(payload) {
            Inference::Unreached(node) => (None, None, Some(node)),
            Inference::NeededNode(node) => (Some(node), None, None),
            Inference::NeededEdge(edge) => (None, Some(edge), None),
            Inference::BackEdge(edge) => (Some(self.edges[edge].head), None, Some(self.edges[edge].tail)),
        };
        let is_absent = |node: usize| Some(node) == lost_node || self.nodes[node].is_false(past);
        let is_passable = |step: &Neighbour| {
            Some(step.edge) != lost_edge
                && !self.edges[step.edge].chosen.is_false(past)
                && !is_absent(step.node)
        };
        self.near.exhaust(start, |node| self.graph.outgoing(node).iter().copied().filter(is_passable));
        let target = target.unwrap_or_else(|| {
            let chosen = self.oldest_cut_off(past);
            out.push(self.nodes[chosen].atom());
            chosen
        });
        out.extend(self.nodes.get(start).map(|root| root.atom()));

        // An absent node beside the near side stands for all its edges, so the far side ends there.
        let is_near = |step: &Neighbour| self.near.has_reached(step.node);
        let is_barrier = |node: usize| {
            Some(node) == lost_node || is_absent(node) && self.graph.incoming(node).iter().any(is_near)
        };
        let ways_in = |node: usize| if is_barrier(node) { &[] } else { self.graph.incoming(node) };
        self.far.exhaust(target, |node| ways_in(node).iter().copied().filter(|step| !is_near(step)));
        for &node in self.far.reached().iter().filter(|&&node| Some(node) != lost_node) {
            if is_barrier(node) {
                out.push(self.nodes[node].is(false));
            } else {
                let cut = ways_in(node).iter().filter(|step| is_near(step) && Some(step.edge) != lost_edge);
                out.extend(cut.map(|step| self.edges[step.edge].chosen.is(false)));
            }
        }
    }
}
