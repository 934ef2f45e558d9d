//! Gives each node the edges to those that read it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use crate::local::network::{Edge, Id, Network, Op, Term, Test};

/// A shorter maximum is computed again whenever an operand changes.
const MIN_FILTERED_OPERANDS: usize = 3;

/// `None` if it is stopped.
pub(super) fn connect(net: &mut Network, is_read: &[bool], stop: &AtomicBool) -> Option<()> {
    let mut edges = Vec::with_capacity(net.operands.len());
    let mut add = |source: Term, edge| edges.extend((!source.is_constant()).then_some((source.node, edge)));
    let (mut lists, mut atoms) = (FxHashMap::default(), Vec::<Vec<_>>::new());
    let is_needed = needed(net);
    for (id, node) in (0..).zip(&net.nodes).filter(|&(id, _)| is_needed[id as usize]) {
        if stop.load(Relaxed) {
            return None;
        }
        for (slot, &term) in (0..).zip(net.operands(node)) {
            match node.op {
                Op::Sum(Test::Itself) if !is_read[id as usize] => {
                    add(term, Edge::Check { node: id, scale: term.scale });
                }
                Op::Sum(_) => add(term, Edge::Add { node: id, scale: term.scale }),
                Op::Equals(value) | Op::AtMost(value) => {
                    let is_equality = matches!(node.op, Op::Equals(_));
                    let list = *lists.entry((term.node, is_equality)).or_insert_with(|| {
                        let list = atoms.len() as u32;
                        add(term, if is_equality { Edge::Equals(list) } else { Edge::Thresholds(list) });
                        atoms.push(Vec::new());
                        list
                    });
                    atoms[list as usize].push((value, id));
                }
                Op::Max if node.operands.len() >= MIN_FILTERED_OPERANDS => {
                    add(term, Edge::Max { node: id, operand: node.operands.start + slot });
                }
                Op::Measure(_) => add(term, Edge::Argument { node: id, slot }),
                _ => add(term, Edge::Wake(id)),
            }
        }
    }
    for (tally, items) in (0..).zip(net.tallies.iter().map(|tally| &tally.items)) {
        (0..).zip(items).for_each(|(item, &(term, _))| add(term, Edge::Item { tally, item }));
    }
    for (lists, cells) in net.arrays.iter().filter_map(|array| Some((array.lists?, &array.cells))) {
        (lists..).zip(cells).for_each(|(list, &cell)| add(cell, Edge::Cell(list)));
    }
    atoms.iter_mut().for_each(|list| list.sort_unstable());
    net.atoms = atoms.into_iter().map(Vec::into_boxed_slice).collect();
    arrange(net, &edges, stop)
}

/// By node: whether a violation or the cost can depend on it.
fn needed(net: &Network) -> Vec<bool> {
    let mut is_needed: Vec<_> = net.nodes.iter().map(|node| !node.is_open_question()).collect();
    let items = net.tallies.iter().flat_map(|tally| &tally.items).map(|item| &item.0);
    let cells = net.arrays.iter().filter(|array| array.lists.is_some()).flat_map(|array| &array.cells);
    items.chain(cells).chain(&net.cost).for_each(|term| is_needed[term.node as usize] = true);
    for (id, node) in net.nodes.iter().enumerate().rev() {
        if is_needed[id] {
            net.operands(node).iter().for_each(|term| is_needed[term.node as usize] = true);
        }
    }
    is_needed
}

/// Sorts the edges by their sources, by counting.
fn arrange(net: &mut Network, edges: &[(Id, Edge)], stop: &AtomicBool) -> Option<()> {
    let mut ends = vec![0; net.nodes.len() + 1];
    edges.iter().for_each(|&(source, _)| ends[source as usize] += 1);
    (1..ends.len()).for_each(|node| ends[node] += ends[node - 1]);
    net.edges = vec![Edge::Wake(0); edges.len()];
    for &(source, edge) in edges.iter().rev().take_while(|_| !stop.load(Relaxed)) {
        ends[source as usize] -= 1;
        net.edges[ends[source as usize] as usize] = edge;
    }
    net.first_edges = ends;
    (!stop.load(Relaxed)).then_some(())
}
