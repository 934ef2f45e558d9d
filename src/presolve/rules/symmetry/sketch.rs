//! Turns nodes that point to terms into a graph, with vertices for the variables and for their values.
//!
//! A *class* is a set of variables whose values are only compared for equality, with each other and with
//! constants. Its values get vertices that an automorphism may exchange. Any other value is a number, which
//! stays what it is.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::graph::{Arc, Graph, Vertex};
use crate::model::{Int, IntVar, Variables};

/// A larger model is not searched, which bounds the time and the memory of the rule.
const MAX_LINKS: usize = 200_000;
/// A variable with a wider domain belongs to no class, since each of its values would be an edge.
const MAX_CLASS_WIDTH: u64 = 100;

/// What a vertex is, and the numbers that it must share with one that it is exchanged for.
type Colour = (&'static str, Vec<i64>);

#[derive(Clone, Copy)]
pub(super) struct Node(u32);

#[derive(Clone, Copy)]
enum Target {
    Node(Node),
    Number(Int),
    /// A term that is only compared for equality, with those that have the same `anchor`. That is one of them.
    Name {
        term: Int,
        anchor: Int,
    },
}

#[derive(Default)]
pub(super) struct Sketch {
    palette: FxHashMap<Colour, u32>,
    /// The colour of each node.
    nodes: Vec<u32>,
    /// Each from a node, with the role that the target has in it. Targets with the same role are unordered.
    links: Vec<(Node, i64, Target)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    /// A value of the class that this variable stands for.
    Value(IntVar, i64),
    Variable(IntVar),
}

pub(super) struct Drawing {
    pub(super) graph: Graph,
    /// What the first vertices stand for, in ascending order. The others are nodes and constants.
    pub(super) meanings: Vec<Meaning>,
    classes: Vec<Option<IntVar>>,
}

impl Drawing {
    pub(super) fn class_of(&self, var: IntVar) -> Option<IntVar> {
        self.classes[var.index()]
    }
}

impl Sketch {
    pub(super) fn is_too_large(&self) -> bool {
        self.links.len() > MAX_LINKS
    }

    pub(super) fn node(&mut self, name: &'static str, numbers: impl IntoIterator<Item = i64>) -> Node {
        let colour = intern(&mut self.palette, (name, Vec::from_iter(numbers)));
        self.nodes.push(colour);
        Node(self.nodes.len() as u32 - 1)
    }

    /// A node that no automorphism moves.
    pub(super) fn unique_node(&mut self) -> Node {
        self.node("unique", [self.nodes.len() as i64])
    }

    /// One of the unordered parts of `whole`.
    pub(super) fn part(&mut self, whole: Node, numbers: impl IntoIterator<Item = i64>) -> Node {
        let part = self.node("part", numbers);
        self.link(whole, 0, part);
        part
    }

    pub(super) fn link(&mut self, node: Node, role: i64, other: Node) {
        self.links.push((node, role, Target::Node(other)));
    }

    /// Gives a node a colour of its own, so that no automorphism moves it.
    pub(super) fn pin(&mut self, Node(node): Node) {
        self.nodes[node as usize] = intern(&mut self.palette, ("pinned", vec![node.into()]));
    }

    pub(super) fn number(&mut self, node: Node, role: i64, term: impl Into<Int>) {
        self.links.push((node, role, Target::Number(term.into())));
    }

    /// Gives each term a role of its own, from 0 up.
    pub(super) fn ordered(&mut self, node: Node, terms: impl IntoIterator<Item = Int>) {
        terms.into_iter().zip(0..).for_each(|(term, role)| self.number(node, role, term));
    }

    pub(super) fn name(&mut self, node: Node, role: i64, term: Int, anchor: Int) {
        self.links.push((node, role, Target::Name { term, anchor }));
    }

    /// `None` if a term is over a view, whose variable would have no vertex.
    pub(super) fn draw(mut self, variables: &Variables) -> Option<Drawing> {
        let mut is_used = vec![false; variables.ints().len()];
        for &(_, _, target) in &self.links {
            if let Target::Number(term) | Target::Name { term, .. } = target {
                is_used[term.var.index()] |= term.as_constant().is_none();
            }
        }
        let used = || variables.ints().filter(|var| is_used[var.index()]);
        if used().any(|var| variables.definition(var).is_some()) {
            return None;
        }
        let classes = self.classes(variables, &is_used);
        let values = |var: IntVar| {
            let of_class = move |class| {
                variables
                    .domain(var)
                    .ranges()
                    .flat_map(|(low, high)| low..=high)
                    .map(move |value| Meaning::Value(class, value))
            };
            classes[var.index()].into_iter().flat_map(of_class)
        };
        // A constant that is compared with a class names one of its values. Its anchor is `x + offset`.
        let named = |target| match target {
            Target::Name { term, anchor } => Some(Meaning::Value(
                classes[anchor.var.index()]?,
                term.as_constant()?.wrapping_sub(anchor.offset),
            )),
            _ => None,
        };
        let mut meanings: Vec<_> = used().flat_map(values).take(MAX_LINKS + 1).collect();
        if meanings.len() > MAX_LINKS {
            return None;
        }
        meanings
            .extend(self.links.iter().filter_map(|link| named(link.2)).chain(used().map(Meaning::Variable)));
        meanings.sort_unstable();
        meanings.dedup();

        let mut colours: Vec<_> =
            meanings.iter().map(|&it| intern(&mut self.palette, colour(variables, &classes, it))).collect();
        let first_node = colours.len() as Vertex;
        colours.extend(&self.nodes);
        let vertex = |meaning| meanings.binary_search(&meaning).expect("it was listed") as Vertex;
        let (mut labels, mut constants, mut edges) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        for &(Node(node), role, target) in &self.links {
            let (to, view) = match target {
                _ if let Some(value) = named(target) => (vertex(value), None),
                Target::Node(Node(part)) => (first_node + part, None),
                Target::Name { term, .. } if classes[term.var.index()].is_some() => {
                    (vertex(Meaning::Variable(term.var)), None)
                }
                Target::Number(term) | Target::Name { term, .. } if let Some(value) = term.as_constant() => {
                    let constant = constants.entry(value).or_insert_with(|| {
                        colours.push(intern(&mut self.palette, ("constant", vec![value])));
                        colours.len() as Vertex - 1
                    });
                    (*constant, None)
                }
                Target::Number(term) | Target::Name { term, .. } => {
                    (vertex(Meaning::Variable(term.var)), Some((term.scale, term.offset)))
                }
            };
            edges.push((first_node + node, Arc { to, label: intern(&mut labels, (role, view)) }));
        }
        let label = intern(&mut labels, (0, None));
        for var in used() {
            edges.extend(
                values(var).map(|value| (vertex(Meaning::Variable(var)), Arc { to: vertex(value), label })),
            );
        }
        Some(Drawing { graph: Graph::new(colours, &edges), meanings, classes })
    }

    /// By variable, the one that stands for its class, if it has one.
    fn classes(&self, variables: &Variables, is_used: &[bool]) -> Vec<Option<IntVar>> {
        let mut sets = UnionFind::<usize>::new(is_used.len());
        // The class of the variable that is always 1 holds all that are numbers.
        let numbers = IntVar::ONE.index();
        for var in variables.ints() {
            let domain = variables.domain(var);
            if !is_used[var.index()]
                || domain.is_boolean()
                || domain.max().abs_diff(domain.min()) > MAX_CLASS_WIDTH
            {
                sets.union(var.index(), numbers);
            }
        }
        for &(_, _, target) in &self.links {
            match target {
                Target::Number(term) => _ = sets.union(term.var.index(), numbers),
                Target::Name { term, anchor } if term.as_constant().is_none() => {
                    sets.union(term.var.index(), anchor.var.index());
                    if (term.scale, term.offset) != (1, anchor.offset) {
                        sets.union(term.var.index(), numbers);
                    }
                }
                Target::Name { .. } | Target::Node(_) => {}
            }
        }
        let sets = sets.into_labeling();
        sets.iter().map(|&set| (set != sets[numbers]).then(|| IntVar::from_index(set))).collect()
    }
}

fn colour(variables: &Variables, classes: &[Option<IntVar>], meaning: Meaning) -> Colour {
    match meaning {
        Meaning::Value(..) => ("value", Vec::new()),
        Meaning::Variable(var) if classes[var.index()].is_some() => ("member of a class", Vec::new()),
        Meaning::Variable(var) => {
            ("variable", variables.domain(var).ranges().flat_map(<[i64; 2]>::from).collect())
        }
    }
}

/// Numbers keys in the order in which they are first seen.
fn intern<K: std::hash::Hash + Eq>(numbers: &mut FxHashMap<K, u32>, key: K) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(key).or_insert(next)
}
