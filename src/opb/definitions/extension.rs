//! Tables, automata and decision diagrams.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Family;
use crate::opb::formula::{Formula, all, all_true, any, any_true, eq, implies, within};
use crate::opb::{Args, Encoder, Lit, Sum, Term};

pub(super) const DEFINITIONS: Family = &[
    ("viewsolve_table", |_, a| {
        let xs = a.ints(0);
        any(a.numbers(1).chunks(xs.len()).map(|row| all(xs.iter().zip(row).map(|(&x, &value)| eq(x, value)))))
    }),
    ("viewsolve_regular", |e, a| Graph::of_automaton(a, deterministic(a, None)).accepts(e, &a.ints(0))),
    ("viewsolve_cost_regular", |e, a| {
        Graph::of_automaton(a, deterministic(a, Some(a.numbers(6)))).accepts_at(e, &a.ints(0), a.int(7))
    }),
    ("viewsolve_regular_nfa", |e, a| {
        let targets = a.sets(3).into_iter().map(|set| (e.elements(set.universe), 0)).collect();
        Graph::of_automaton(a, targets).accepts(e, &a.ints(0))
    }),
    ("viewsolve_mdd", |e, a| Graph::of_diagram(a, None).accepts(e, &a.ints(0))),
    ("viewsolve_cost_mdd", |e, a| {
        Graph::of_diagram(a, Some(a.numbers(5))).accepts_at(e, &a.ints(0), a.int(6))
    }),
];

/// For each state and then each letter: the states that it leads to, and its cost.
type Transitions = Vec<(Vec<i128>, i128)>;

/// The target 0 stands for no transition.
fn deterministic(a: Args, costs: Option<Vec<i128>>) -> Transitions {
    let cost = |index: usize| costs.as_ref().map_or(0, |costs| costs[index]);
    let transition = |(index, to): (usize, i128)| (Vec::from_iter((to != 0).then_some(to)), cost(index));
    a.numbers(3).into_iter().enumerate().map(transition).collect()
}

/// The values that label an edge.
type Label = Vec<(i64, i64)>;

/// A word is accepted if it spells a path from the start to an end.
struct Graph {
    /// By node: the label of its edge for each target and cost.
    edges: BTreeMap<i128, BTreeMap<(i128, i128), Label>>,
    start: i128,
    ends: Label,
}

impl Graph {
    fn of_automaton(a: Args, transitions: Transitions) -> Self {
        let mut graph = Self { edges: BTreeMap::new(), start: a.number(4), ends: a.values(5).to_vec() };
        let (first, last) = a.values(2)[0];
        for (state, row) in (1..).zip(transitions.chunks((last - first + 1) as usize)) {
            for (letter, (targets, cost)) in (first..=last).zip(row) {
                targets.iter().for_each(|&to| graph.label(state, to, *cost).push((letter, letter)));
            }
        }
        graph
    }

    fn of_diagram(a: Args, costs: Option<Vec<i128>>) -> Self {
        let mut graph = Self { edges: BTreeMap::new(), start: 1, ends: vec![(0, 0)] };
        let (labels, targets) = (a.sets(3), a.numbers(4));
        for (edge, from) in a.numbers(2).into_iter().enumerate() {
            let cost = costs.as_ref().map_or(0, |costs| costs[edge]);
            graph.label(from, targets[edge], cost).extend(labels[edge].universe);
        }
        graph
    }

    fn label(&mut self, from: i128, to: i128, cost: i128) -> &mut Label {
        self.edges.entry(from).or_default().entry((to, cost)).or_default()
    }

    /// Follows the word. `take` is given an edge's cost and whether it is open, and says whether it is taken.
    fn walk(
        &self,
        e: &mut Encoder,
        xs: &[Term],
        mut take: impl FnMut(&mut Encoder, usize, i128, Formula) -> Formula,
    ) -> Formula {
        let mut reached = BTreeMap::from([(self.start, Lit::TRUE)]);
        for (layer, &x) in xs.iter().enumerate() {
            let (mut entries, mut matches) = (BTreeMap::<i128, Vec<Formula>>::new(), FxHashMap::default());
            for (node, is_reached) in reached.into_iter().filter(|&(_, is_reached)| is_reached != Lit::FALSE)
            {
                for (&(to, cost), label) in self.edges.get(&node).into_iter().flatten() {
                    let has_label = *matches.entry(label).or_insert_with(|| e.literal(within(x, label)));
                    entries.entry(to).or_default().push(take(
                        e,
                        layer,
                        cost,
                        all_true([is_reached, has_label]),
                    ));
                }
            }
            reached = entries.into_iter().map(|(node, edges)| (node, e.literal(any(edges)))).collect();
            reached.retain(|_, _| e.has_room(0));
        }
        let is_end =
            |node: i128| self.ends.iter().any(|&(min, max)| (min.into()..=max.into()).contains(&node));
        any_true(reached.into_iter().filter(|&(node, _)| is_end(node)).map(|(_, is_reached)| is_reached))
    }

    fn accepts(&self, e: &mut Encoder, xs: &[Term]) -> Formula {
        self.walk(e, xs, |_, _, _, is_open| is_open)
    }

    /// Exactly one open edge is taken for each letter, and those cost `total`.
    fn accepts_at(&self, e: &mut Encoder, xs: &[Term], total: Term) -> Formula {
        let (mut taken, mut costs) = (vec![Sum::default(); xs.len()], Sum::default());
        let accepts = self.walk(e, xs, |e, layer, cost, is_open| {
            let is_taken = e.new_flag();
            e.require(implies(is_taken, is_open));
            taken[layer] += is_taken;
            costs += Term::from(is_taken) * cost;
            is_taken.into()
        });
        all(taken.into_iter().map(|count| eq(count, 1)).chain([accepts, eq(costs, total)]))
    }
}
