//! A circuit is strongly connected. This propagator hands the graph to a [`Search`], and turns the
//! deductions of that into prunings and reasons.

use super::node_sets::{NodeSets, contains, difference, empty_set, insert};
use super::search::{Cut, Deduction, Premises, Search};
use crate::kernel::{
    Atom, Conflict, Domains, Event, IntVar, Mode, Priority, Propagation, Propagator, Read, Status, Store,
    Subscriptions, because,
};
use crate::propagator::throttle::Rescanning;
use crate::view::IntView;

/// Filtering that is redundant beside [`NoSubtours`](super::NoSubtours). It depends on the root of
/// the search, which moves on with every run.
pub(crate) struct Connected<X> {
    next: Box<[X]>,
    search: Search,
    root: usize,
    /// The arcs before any decision. Only these need a place in a reason.
    initial_arcs: NodeSets,
    /// Scratch: the nodes of a cut, with its exit.
    inside_cut: Box<[u64]>,
}

impl<X: IntView> Connected<X> {
    /// Its matrices take half a byte for each pair of nodes.
    pub(crate) const MAX_NODES: usize = 8192;

    pub(crate) fn new(next: &[X]) -> Self {
        let n = next.len();
        Self {
            next: next.into(),
            search: Search::new(n),
            root: 0,
            initial_arcs: NodeSets::new(n),
            inside_cut: empty_set(n),
        }
    }

    /// Copies the domains, after removing the arcs into skipped nodes.
    fn read_graph<M: Mode>(&mut self, s: &mut Store<M>) -> Result<(), Conflict> {
        let Search { arcs, required, skipped, .. } = &mut self.search;
        required.fill(0);
        skipped.fill(0);
        for (node, x) in self.next.iter().enumerate() {
            if !x.contains(s, node as i64) {
                insert(required, node);
            } else if x.is_fixed(s) {
                insert(skipped, node);
            }
        }
        for (tail, x) in self.next.iter().enumerate().filter(|&(tail, _)| !contains(skipped, tail)) {
            for ((word, skipped), from) in arcs[tail].iter_mut().zip(&*skipped).zip((0..).step_by(64)) {
                let heads = x.bits(s, from);
                *word = heads & !skipped;
                let next = &self.next;
                x.remove_bits(s, from, heads & skipped, |head| move || [next[head as usize].eq(head)])?;
            }
        }
        if s.level() == 0 {
            self.initial_arcs.clone_from(arcs);
        }
        Ok(())
    }

    fn push_premises(&mut self, s: &Domains, premises_index: usize, out: &mut Vec<Atom>) {
        let Premises { cuts, required } = &self.search.premises[premises_index];
        out.extend(required.iter().flatten().map(|&node| self.next[node].ne(node as i64)));
        for Cut { nodes, exit } in cuts {
            let nodes = &self.search.order[nodes.clone()];
            self.inside_cut.fill(0);
            nodes.iter().chain(exit).for_each(|&node| insert(&mut self.inside_cut, node));
            for &tail in nodes {
                let x = self.next[tail];
                let heads = difference(&self.initial_arcs[tail], &self.inside_cut).map(|head| head as i64);
                let mut missing = heads.filter(|&head| !x.contains(s, head)).map(|head| x.ne(head));
                match x.value(s) {
                    Some(head) => out.extend(missing.next().map(|_| x.eq(head))),
                    None => out.extend(missing),
                }
            }
        }
    }
}

impl<X: IntView> Rescanning for Connected<X> {
    fn ticks(&self) -> u64 {
        (self.next.len() * (8 + 2 * self.inside_cut.len())) as u64
    }

    fn inputs(&self) -> Option<Vec<IntVar>> {
        None
    }
}

impl<X: IntView> Propagator for Connected<X> {
    const PRIORITY: Priority = Priority::Quadratic;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.next.iter().for_each(|x| x.subscribe(s, Event::Domain));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        self.read_graph(s)?;
        // A root with one successor has one subtree, about which the rules say little.
        let is_root = |&node: &usize| contains(&self.search.required, node) && !self.next[node].is_fixed(s);
        let Some(root) = (self.root + 1..self.next.len()).chain(0..self.next.len()).find(is_root) else {
            return Ok(Status::NoFixpoint);
        };
        self.root = root;
        self.search.run(root);

        // Consecutive deductions often have the same premises, and then share one reason.
        let mut kept = None;
        for index in 0..self.search.deductions.len() {
            let Deduction { tail, head, is_forced, premises_index } = self.search.deductions[index];
            let arc = self.next[tail].eq(head as i64);
            let atom = if is_forced { arc } else { !arc };
            if s.entails(atom) {
                continue;
            }
            let reason = match kept {
                Some((known, reason)) if known == premises_index => reason,
                _ => s.keep_reason(because(|s, out| self.push_premises(s, premises_index, out))),
            };
            kept = Some((premises_index, reason));
            s.enforce(atom, reason)?;
        }
        Ok(Status::NoFixpoint)
    }
}
