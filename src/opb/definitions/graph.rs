//! Circuits, subgraphs and flows.

use super::counting::all_different;
use super::{Family, weighted};
use crate::opb::formula::{Formula, all, all_true, any, any_true, eq, implies, indexes, lt};
use crate::opb::{Args, Encoder, Lit, Sum, Term};

pub(super) const DEFINITIONS: Family = &[
    ("viewsolve_circuit", |e, a| circuit(e, a, false)),
    ("viewsolve_subcircuit", |e, a| circuit(e, a, true)),
    ("viewsolve_dag", |e, a| Subgraph::read(e, a).is_acyclic(e)),
    ("viewsolve_connected", |e, a| Subgraph::read(e, a).is_connected(e)),
    ("viewsolve_tree", |e, a| Subgraph::read(e, a).is_tree(e)),
    ("viewsolve_dreachable", |e, a| Subgraph::read(e, a).is_spanned_from(e, a.int(5))),
    ("viewsolve_dtree", |e, a| {
        let graph = Subgraph::read(e, a);
        all([graph.has_tree_size(), graph.is_spanned_from(e, a.int(5))])
    }),
    ("viewsolve_path", |e, a| {
        let graph = Subgraph::read(e, a);
        all([graph.is_tree(e), graph.has_ends(e, [a.int(5), a.int(6)])])
    }),
    ("viewsolve_dpath", |e, a| {
        let graph = Subgraph::read(e, a);
        all([
            graph.has_tree_size(),
            graph.is_spanned_from(e, a.int(5)),
            graph.has_ends(e, [a.int(5), a.int(6)]),
        ])
    }),
    ("viewsolve_network_flow_cost", flow_cost),
];

/// For each of the literals, whether it is the first that is true.
fn first_true(e: &mut Encoder, literals: &[Lit]) -> Vec<Lit> {
    let mut is_taken = Lit::FALSE;
    let is_first = |&lit: &Lit| {
        let is_first = e.literal(all_true([lit, !is_taken]));
        is_taken = e.literal(any_true([lit, is_taken]));
        is_first
    };
    literals.iter().map(is_first).collect()
}

/// The successors are distinct. The nodes on the tour are numbered along it, from 0 at the first. The arc back to
/// that one arrives at the length of the tour.
fn circuit(e: &mut Encoder, a: Args, may_skip: bool) -> Formula {
    let next: Vec<_> = a.ints(0).into_iter().map(|x| x.map(1, -a.number(1))).collect();
    let moves_on = (0..).zip(&next).map(|(node, &x): (i128, _)| !eq(x, node));
    let is_visited: Vec<_> = moves_on
        .map(|moves_on| {
            if may_skip {
                e.literal(moves_on)
            } else {
                e.require(moves_on);
                Lit::TRUE
            }
        })
        .collect();
    let (is_first, length) = (first_true(e, &is_visited), e.name(is_visited.iter().copied().sum()));
    let (mut places, mut arrivals) = (Vec::new(), Vec::new());
    for (&is_first, &is_visited) in is_first.iter().zip(&is_visited) {
        let place = if is_first == Lit::TRUE { 0.into() } else { e.new_integer(0, next.len() as i128 - 1) };
        e.require(all([implies(is_first, eq(place, 0)), implies(!is_visited, eq(place, 0))]));
        places.push(place);
        arrivals.push(e.choose(is_first, length, place));
    }
    for (i, j) in e.pairs(next.len()).flat_map(|(i, j)| [(i, j), (j, i)]) {
        e.require(implies(eq(next[i], j as i128), eq(arrivals[j], places[i] + 1)));
    }
    all([all(next.iter().map(|&x| indexes(x, 0, next.len()))), all_different(e, &next, &[])])
}

/// The place of the node with this number. The third argument is the number of the first, and the fourth has one
/// entry for each.
fn place(a: Args, number: i128) -> Option<usize> {
    usize::try_from(number - a.number(2)).ok().filter(|&node| node < a.array(3).len())
}

/// The tail and the head of each edge, if both are nodes.
fn ends(a: Args) -> impl Iterator<Item = Option<(usize, usize)>> {
    a.numbers(0).into_iter().zip(a.numbers(1)).map(move |(tail, head)| place(a, tail).zip(place(a, head)))
}

fn flow_cost(_: &mut Encoder, a: Args) -> Formula {
    let mut outflows = vec![Sum::default(); a.array(3).len()];
    for (ends, flow) in ends(a).zip(a.ints(5)) {
        let Some((tail, head)) = ends else { return false.into() };
        outflows[tail] += flow;
        outflows[head] += -flow;
    }
    let are_balanced = outflows.into_iter().zip(a.numbers(3)).map(|(outflow, balance)| eq(outflow, balance));
    all(are_balanced.chain([eq(weighted(a.numbers(4), a.ints(5)), a.int(6))]))
}

struct Subgraph {
    first: i128,
    /// Whether each node is chosen.
    nodes: Vec<Lit>,
    /// The tail, the head, and whether it is chosen.
    edges: Vec<(usize, usize, Lit)>,
}

impl Subgraph {
    /// An edge with an end that is no node is not chosen.
    fn read(e: &mut Encoder, a: Args) -> Self {
        let mut edges = Vec::new();
        for (ends, is_chosen) in ends(a).zip(a.bools(4)) {
            match ends {
                Some((tail, head)) => edges.push((tail, head, is_chosen)),
                None => e.require((!is_chosen).into()),
            }
        }
        Self { first: a.number(2), nodes: a.bools(3), edges }
    }

    fn ranks(&self, e: &mut Encoder) -> Vec<Term> {
        self.nodes.iter().map(|_| e.new_integer(0, self.nodes.len() as i128 - 1)).collect()
    }

    /// For each node, whether `x` is its number.
    fn named_by(&self, e: &mut Encoder, x: Term) -> Vec<Lit> {
        e.require(indexes(x, self.first, self.nodes.len()));
        (self.first..).take(self.nodes.len()).map(|number| e.literal(eq(x, number))).collect()
    }

    /// Each chosen edge leads to a chosen node of a higher rank.
    fn is_acyclic(&self, e: &mut Encoder) -> Formula {
        let ranks = self.ranks(e);
        let ascends = |tail: usize, head: usize| all([self.nodes[head].into(), lt(ranks[tail], ranks[head])]);
        all(self.edges.iter().map(|&(tail, head, is_chosen)| implies(is_chosen, ascends(tail, head))))
    }

    /// The root and the ends of each chosen edge are chosen. Each other chosen node is entered from a lower rank.
    fn is_spanned(&self, e: &mut Encoder, is_root: &[Lit], is_directed: bool) -> Formula {
        let ranks = self.ranks(e);
        let mut ways: Vec<Vec<Formula>> = is_root.iter().map(|&is_root| vec![is_root.into()]).collect();
        for &(tail, head, is_chosen) in &self.edges {
            e.require(implies(is_chosen, all_true([self.nodes[tail], self.nodes[head]])));
            for (from, to) in [(tail, head), (head, tail)].into_iter().take(if is_directed { 1 } else { 2 }) {
                ways[to].push(all([is_chosen.into(), lt(ranks[from], ranks[to])]));
            }
        }
        let is_reached = |(node, ways): (usize, Vec<Formula>)| {
            all([implies(is_root[node], self.nodes[node]), implies(self.nodes[node], any(ways))])
        };
        all(ways.into_iter().enumerate().map(is_reached))
    }

    fn is_spanned_from(&self, e: &mut Encoder, root: Term) -> Formula {
        let is_root = self.named_by(e, root);
        self.is_spanned(e, &is_root, true)
    }

    fn is_connected(&self, e: &mut Encoder) -> Formula {
        let is_root = first_true(e, &self.nodes);
        all([any_true(self.nodes.clone()), self.is_spanned(e, &is_root, false)])
    }

    fn has_tree_size(&self) -> Formula {
        eq(self.nodes.iter().copied().sum::<Sum>(), self.edges.iter().map(|edge| edge.2).sum::<Sum>() + 1)
    }

    fn is_tree(&self, e: &mut Encoder) -> Formula {
        all([self.has_tree_size(), self.is_connected(e)])
    }

    /// With an edge between the two ends, each chosen node would have two.
    fn has_ends(&self, e: &mut Encoder, ends: [Term; 2]) -> Formula {
        let [is_source, is_sink] = ends.map(|end| self.named_by(e, end));
        let mut degrees: Vec<_> =
            is_source.into_iter().zip(is_sink).map(|(a, b)| Term::from(a) + b).collect();
        for &(tail, head, is_chosen) in &self.edges {
            degrees[tail] += is_chosen;
            degrees[head] += is_chosen;
        }
        all(degrees.into_iter().zip(&self.nodes).map(|(degree, &node)| eq(degree, Term::from(node) * 2)))
    }
}
