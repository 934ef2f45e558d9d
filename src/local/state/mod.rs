//! The values of a network's nodes under one assignment.
//!
//! A move sets inputs and propagates, which computes only the nodes whose operands have changed, level by level.
//! It is then committed or undone. All that it writes is in one memory with one trail.

#[cfg(test)]
mod oracle;
mod queue;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use queue::Queue;
use smallvec::SmallVec;

use super::measure::Measure;
use super::network::{Edge, Id, Network, Node, Op, Term, Test, UNDEFINED, nearest};
use crate::model::IntVar;

// The words of memory that each node has.
const VALUE: usize = 0;
const EXCESS: usize = 1;
/// The sum of a sum or a counter, the total of a measure, or the position of an element.
const SUM: usize = 2;
/// The next element that reads the same cell, or 0.
const NEXT: usize = 3;
const WORDS: usize = 4;

// The work that each step is charged: an estimate of its time in nanoseconds.
const EDGE_WORK: u64 = 7;
const NODE_WORK: u64 = 22;
const OPERAND_WORK: u64 = 2;
const ROW_WORK: u64 = 60;
/// A step takes that time once more for each so many nodes, up to so many times, as less of them fits the cache.
const CACHED_NODES: u64 = 50_000;
const MAX_SLOWDOWN: u64 = 2;

/// A propagation computes each late element at most so often on average. They may form a cycle with no fixpoint.
const LATE_VISITS: usize = 12;
/// An excess of more units than this counts by its logarithm, so that it does not drown all others.
const LINEAR_UNITS: f64 = 1024.0;

fn address(node: Id, word: usize) -> usize {
    node as usize * WORDS + word
}

/// A point that [`State::undo`] returns to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    trail: usize,
    touched: usize,
    penalty: f64,
}

pub(crate) struct State {
    memory: Vec<i64>,
    /// Where the memory beyond that of the nodes starts.
    extra: usize,
    trail: Vec<(u32, i64)>,
    queue: Queue,
    late_visits_left: usize,
    /// By node. One of weight 0 does not count as violated.
    pub(super) weights: Vec<f64>,
    /// The change in the weighted violations since the last commit.
    penalty: f64,
    /// The nodes whose excess has changed since the last commit, with repeats.
    touched: Vec<Id>,
    /// The nodes that had an excess at the last commit, and by node its place there plus 1, or 0.
    violated: Vec<Id>,
    places: Vec<u32>,
    pub(super) work: u64,
    /// What an edge and a node are charged in this network.
    edge_work: u64,
    node_work: u64,
}

impl State {
    /// It has no values until it is [reset](Self::reset).
    pub(crate) fn new(net: &Network) -> Self {
        let extra = net.nodes.len() * WORDS;
        let size = (net.nodes.len() as u64).min(MAX_SLOWDOWN * CACHED_NODES);
        let slowed = |work: u64| work + work * size / CACHED_NODES;
        Self {
            memory: vec![0; extra + net.extra_memory as usize],
            extra,
            trail: Vec::new(),
            queue: Queue::new(net),
            late_visits_left: 0,
            weights: vec![1.0; net.nodes.len()],
            penalty: 0.0,
            touched: Vec::new(),
            violated: Vec::new(),
            places: vec![0; net.nodes.len()],
            work: 0,
            edge_work: slowed(EDGE_WORK),
            node_work: slowed(NODE_WORK),
        }
    }

    #[inline]
    pub(super) fn value(&self, node: Id) -> i64 {
        self.memory[address(node, VALUE)]
    }

    #[inline]
    pub(super) fn term(&self, term: Term) -> i64 {
        term.at(self.value(term.node))
    }

    #[inline]
    pub(super) fn excess(&self, node: Id) -> i64 {
        self.memory[address(node, EXCESS)]
    }

    /// The sum of a sum's operands or of a counter's items.
    #[inline]
    pub(super) fn sum(&self, node: Id) -> i64 {
        self.memory[address(node, SUM)]
    }

    /// The values of a measure's operands.
    fn arguments(&self, node: &Node, copy: u32) -> &[i64] {
        &self.memory[self.extra + copy as usize..][..node.operands.len()]
    }

    /// The measure of a node that is one, and the values of its operands.
    pub(super) fn measure<'a>(&'a self, net: &'a Network, id: Id) -> (&'a Measure, &'a [i64]) {
        let (measure, copy) = net.measure(id);
        (measure, self.arguments(net.node(id), *copy))
    }

    pub(super) fn penalty(&self) -> f64 {
        self.penalty
    }

    pub(super) fn violated(&self) -> &[Id] {
        &self.violated
    }

    /// The nodes that the move so far has made violated, the latest first and with repeats.
    pub(super) fn newly_violated(&self) -> impl Iterator<Item = Id> {
        let is_new = |&node: &Id| self.is_violated(node) && self.places[node as usize] == 0;
        self.touched.iter().rev().copied().filter(is_new)
    }

    fn is_violated(&self, node: Id) -> bool {
        self.excess(node) != 0 && self.weights[node as usize] > 0.0
    }

    pub(super) fn inputs(&self, net: &Network) -> Vec<i64> {
        net.inputs.iter().map(|input| self.value(input.node)).collect()
    }

    pub(super) fn variables(&self, net: &Network) -> Vec<(IntVar, i64)> {
        net.variables.iter().map(|&(var, term)| (var, self.term(term))).collect()
    }

    /// Computes everything from these values of the inputs. If that is stopped, it gives `None` and has no values.
    pub(super) fn reset(&mut self, net: &Network, inputs: &[i64], stop: &AtomicBool) -> Option<()> {
        self.memory.fill(0);
        self.violated.drain(..).for_each(|node| self.places[node as usize] = 0);
        // A late element reads cells that are not computed yet.
        for (id, node) in (0..).zip(&net.nodes) {
            self.memory[address(id, VALUE)] = node.min;
        }
        for (id, node) in (0..).zip(&net.nodes) {
            if stop.load(Relaxed) {
                return None;
            }
            self.prepare(net, id, node);
            let result = match node.op {
                Op::Input(index) => inputs[index as usize],
                _ => self.compute(net, id, node),
            };
            self.memory[address(id, VALUE)] = result.clamp(node.min, node.max);
            self.set_excess(id, node, result - self.value(id));
            self.work += NODE_WORK + OPERAND_WORK * node.operands.len() as u64;
            self.trail.clear();
        }
        net.late_elements.iter().for_each(|&id| self.queue.push(id, net.node(id).level));
        self.propagate(net);
        self.commit();
        Some(())
    }

    /// Fills the memory that moves keep up to date for a node.
    fn prepare(&mut self, net: &Network, id: Id, node: &Node) {
        match node.op {
            Op::Sum(_) => {
                self.memory[address(id, SUM)] = net.operands(node).iter().map(|&term| self.term(term)).sum();
            }
            Op::Counter(tally) if net.tallies[tally as usize].first == id => {
                let tally = &net.tallies[tally as usize];
                for &(term, weight) in &tally.items {
                    if let Some(counter) = tally.counter(self.term(term)) {
                        self.memory[address(counter, SUM)] += weight;
                    }
                }
            }
            Op::Element { .. } => self.memory[address(id, SUM)] = -1,
            Op::Measure(index) => {
                let (measure, copy) = &net.measures[index as usize];
                for (slot, &term) in net.operands(node).iter().enumerate() {
                    self.memory[self.extra + *copy as usize + slot] = self.term(term);
                }
                let mut work = 0;
                self.memory[address(id, SUM)] = measure.whole(self.arguments(node, *copy), &mut work);
                self.work += work;
            }
            _ => {}
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { trail: self.trail.len(), touched: self.touched.len(), penalty: self.penalty }
    }

    /// The default mark is that of the last commit.
    pub(super) fn undo(&mut self, mark: Mark) {
        for (address, old) in self.trail.drain(mark.trail..).rev() {
            self.memory[address as usize] = old;
        }
        self.touched.truncate(mark.touched);
        self.penalty = mark.penalty;
    }

    pub(super) fn commit(&mut self) {
        while let Some(node) = self.touched.pop() {
            match (self.is_violated(node), self.places[node as usize]) {
                (true, 0) => {
                    self.violated.push(node);
                    self.places[node as usize] = self.violated.len() as u32;
                }
                (false, place @ 1..) => {
                    self.violated.swap_remove(place as usize - 1);
                    if let Some(&moved) = self.violated.get(place as usize - 1) {
                        self.places[moved as usize] = place;
                    }
                    self.places[node as usize] = 0;
                }
                _ => {}
            }
        }
        self.trail.clear();
        self.penalty = 0.0;
    }

    /// Gives an input a value in its range. The other nodes follow when the state is next propagated.
    pub(super) fn set(&mut self, net: &Network, node: Id, value: i64) {
        let old = self.value(node);
        if old != value {
            self.write(address(node, VALUE), value);
            self.notify(net, node, old, value);
        }
    }

    pub(super) fn propagate(&mut self, net: &Network) {
        self.late_visits_left = LATE_VISITS * net.late_elements.len();
        while let Some(id) = self.queue.pop() {
            let node = net.node(id);
            let result = self.compute(net, id, node);
            let value = result.max(node.min).min(node.max);
            self.work += self.node_work;
            self.set_excess(id, node, result - value);
            self.set(net, id, value);
        }
    }

    #[inline]
    fn write(&mut self, address: usize, value: i64) {
        self.trail.push((address as u32, std::mem::replace(&mut self.memory[address], value)));
    }

    #[inline]
    fn set_excess(&mut self, id: Id, node: &Node, excess: i64) {
        let old = self.excess(id);
        if old != excess {
            self.write(address(id, EXCESS), excess);
            self.touched.push(id);
            self.penalty += self.weights[id as usize] * (violation(excess, node) - violation(old, node));
        }
    }

    /// Adds to the sum of a node, and gives the new sum.
    #[inline]
    fn add(&mut self, node: Id, step: i64) -> i64 {
        let sum = self.sum(node) + step;
        self.write(address(node, SUM), sum);
        sum
    }

    #[inline]
    fn wake(&mut self, net: &Network, id: Id) {
        self.queue.push(id, net.node(id).level);
    }

    fn notify(&mut self, net: &Network, source: Id, old: i64, new: i64) {
        let edges = net.edges(source);
        self.work += self.edge_work * edges.len() as u64;
        for &edge in edges {
            match edge {
                Edge::Add { node: id, scale } => {
                    let (node, sum) = (net.node(id), self.add(id, scale * (new - old)));
                    let test = if let Op::Sum(test) = node.op { test } else { Test::Itself };
                    if test.apply(sum) != self.value(id) + self.excess(id) {
                        self.queue.push(id, node.level);
                    }
                }
                Edge::Check { node: id, scale } => {
                    let (node, sum) = (net.node(id), self.add(id, scale * (new - old)));
                    self.set_excess(id, node, sum - sum.max(node.min).min(node.max));
                }
                Edge::Wake(node) => self.wake(net, node),
                Edge::Max { node, operand } => {
                    let (term, max) = (net.operands[operand as usize], self.value(node) + self.excess(node));
                    if term.at(new) > max || term.at(old) == max {
                        self.wake(net, node);
                    }
                }
                Edge::Item { tally, item } => {
                    let tally = &net.tallies[tally as usize];
                    let (term, weight) = tally.items[item as usize];
                    for (value, step) in [(old, -weight), (new, weight)] {
                        if let Some(counter) = tally.counter(term.at(value)) {
                            self.add(counter, step);
                            self.wake(net, counter);
                        }
                    }
                }
                Edge::Cell(list) => self.wake_readers(net, list),
                Edge::Equals(atoms) => {
                    self.wake_atoms(net, atoms, old, old);
                    self.wake_atoms(net, atoms, new, new);
                }
                Edge::Thresholds(atoms) => self.wake_atoms(net, atoms, old.min(new), old.max(new) - 1),
                Edge::Argument { node, slot } => self.change_argument(net, node, slot as usize, new),
            }
        }
    }

    fn wake_atoms(&mut self, net: &Network, atoms: u32, first: i64, last: i64) {
        let atoms = &net.atoms[atoms as usize];
        let from = atoms.partition_point(|atom| atom.0 < first);
        atoms[from..].iter().take_while(|atom| atom.0 <= last).for_each(|atom| self.wake(net, atom.1));
        self.work += EDGE_WORK;
    }

    fn wake_readers(&mut self, net: &Network, list: u32) {
        let mut reader = self.memory[self.extra + list as usize] as Id;
        while reader != 0 {
            let is_late = matches!(net.node(reader).op, Op::Element { is_late: true, .. });
            // A late element that is left behind is only a poor guess: its constraint is checked by another node.
            if !is_late || self.late_visits_left > 0 {
                self.late_visits_left -= usize::from(is_late);
                self.wake(net, reader);
            }
            reader = self.memory[address(reader, NEXT)] as Id;
        }
    }

    fn change_argument(&mut self, net: &Network, id: Id, slot: usize, value: i64) {
        let node = net.node(id);
        let (measure, copy) = net.measure(id);
        let mut work = 0;
        let before = measure.share(self.arguments(node, *copy), slot, &mut work);
        self.write(self.extra + *copy as usize + slot, net.operands(node)[slot].at(value));
        let after = measure.share(self.arguments(node, *copy), slot, &mut work);
        self.add(id, after - before);
        self.work += work;
        self.queue.push(id, node.level);
    }

    /// The result of a node, before it is clamped.
    #[inline]
    fn compute(&mut self, net: &Network, id: Id, node: &Node) -> i64 {
        match node.op {
            Op::Sum(test) => test.apply(self.sum(id)),
            Op::Counter(_) => self.sum(id),
            Op::Element { array, .. } => {
                let (array, position) = (&net.arrays[array as usize], self.term(net.operands(node)[0]));
                if let Some(lists) = array.lists.filter(|_| position != self.sum(id)) {
                    self.move_reader(id, self.extra + lists as usize, position);
                }
                self.term(array.cells[position as usize])
            }
            Op::Measure(index) => {
                let ((measure, copy), mut work) = (&net.measures[index as usize], 0);
                if measure.is_incremental() {
                    return self.sum(id);
                }
                let total = measure.whole(self.arguments(node, *copy), &mut work);
                self.work += work;
                total
            }
            op => {
                self.work += OPERAND_WORK * node.operands.len() as u64;
                self.work += if matches!(op, Op::Row(_)) { ROW_WORK } else { 0 };
                self.function(net, id, node)
            }
        }
    }

    /// The result of a node from the values of what it reads, and nothing else that moves keep up to date.
    #[inline]
    fn function(&self, net: &Network, id: Id, node: &Node) -> i64 {
        let operands = net.operands(node);
        let values = || operands.iter().map(|&term| self.term(term));
        let operand = |index: usize| self.term(operands[index]);
        match node.op {
            Op::Constant => 0,
            Op::Input(_) => self.value(id),
            Op::Sum(test) => test.apply(values().sum()),
            Op::Counter(tally) => {
                let tally = &net.tallies[tally as usize];
                let items = tally.items.iter().filter(|item| tally.counter(self.term(item.0)) == Some(id));
                items.map(|item| item.1).sum()
            }
            Op::Equals(value) => (operand(0) == value).into(),
            Op::AtMost(value) => (operand(0) <= value).into(),
            Op::Choose => operand(2 - operand(0) as usize),
            Op::Max => values().max().unwrap_or(UNDEFINED),
            Op::Times => operand(0).saturating_mul(operand(1)).clamp(-UNDEFINED, UNDEFINED),
            Op::Divide => operand(0).checked_div(operand(1)).unwrap_or(UNDEFINED),
            Op::Remainder => operand(0).checked_rem(operand(1)).unwrap_or(UNDEFINED),
            Op::Power => {
                power(operand(0), operand(1)).map_or(UNDEFINED, |it| it.clamp(-UNDEFINED, UNDEFINED))
            }
            Op::Element { array, .. } => self.term(net.arrays[array as usize].cells[operand(0) as usize]),
            Op::Distance(set) => (operand(0) - nearest(&net.sets[set as usize], operand(0))).abs(),
            Op::Row(table) => {
                let key: SmallVec<[i64; 8]> = values().collect();
                net.tables[table as usize].find(&key).map_or(-1, |row| row as i64)
            }
            Op::Measure(index) => net.measures[index as usize].0.whole(&Vec::from_iter(values()), &mut 0),
        }
    }

    /// Takes an element from the list of the cell that it has read, and puts it on that of `position`.
    fn move_reader(&mut self, id: Id, lists: usize, position: i64) {
        if let Ok(old) = usize::try_from(self.sum(id)) {
            let mut link = lists + old;
            while self.memory[link] != i64::from(id) {
                link = address(self.memory[link] as Id, NEXT);
                self.work += OPERAND_WORK;
            }
            self.write(link, self.memory[address(id, NEXT)]);
        }
        let head = lists + position as usize;
        self.write(address(id, NEXT), self.memory[head]);
        self.write(head, id.into());
        self.write(address(id, SUM), position);
        self.work += NODE_WORK;
    }
}

/// How much an excess counts. Where the unit is large, half of one is added, so that a small excess is still felt.
#[inline]
fn violation(excess: i64, node: &Node) -> f64 {
    if excess == 0 {
        return 0.0;
    }
    let unit = f64::from(node.unit);
    let units = (excess.abs() as f64 + 0.5 * (unit - 1.0)) / unit;
    if units <= LINEAR_UNITS { units } else { LINEAR_UNITS * (1.0 + libm::log(units / LINEAR_UNITS)) }
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        0 if exponent < 0 => None,
        -1..=1 if exponent != 0 => Some(if exponent % 2 == 0 { base * base } else { base }),
        _ if exponent < 0 => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}
