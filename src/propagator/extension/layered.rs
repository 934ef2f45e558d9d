//! `regular` and `mdd`, domain consistent, on a layered graph (Pesant, 2004), with the minimal reasons
//! of Gange, Stuckey and Szymanek, *MDD propagators with explanation* (2011).

use super::Diagram;
use super::bundles::{Bundle, Layer};
use super::columns::{Columns, Recalled, Values};
use crate::kernel::{
    Atom, Cell, Conflict, Domains, Mode, Past, Priority, Propagation, Propagator, Status, Store,
    Subscriptions,
};
use crate::propagator::bitset;
use crate::view::IntView;

/// The values of the variables spell a path of the diagram, which has one.
pub(crate) struct LayeredGraph<X> {
    columns: Columns<X>,
    layers: Box<[Layer]>,
    widths: Box<[usize]>,
    /// A bit for each node that is on a path.
    nodes: Cell,
    /// The layers that have lost a value, and those that have lost a node after them.
    changed: Vec<usize>,
    behind: Vec<usize>,
    scratch: Vec<u64>,
    recalled: Recalled,
}

impl<X: IntView> LayeredGraph<X> {
    pub(crate) fn new(xs: &[X], diagram: &Diagram) -> Self {
        let mut after = 0..1;
        let layers = diagram.layers.iter().zip(&diagram.alphabets).zip(&diagram.widths[1..]);
        let layers = layers.map(|((arcs, alphabet), width)| {
            let before = after.clone();
            after = before.end..before.end + width.div_ceil(64);
            Layer {
                bundles: Bundle::gather(arcs, alphabet),
                live: Cell::default(),
                before,
                after: after.clone(),
            }
        });
        Self {
            columns: Columns::new(xs, &diagram.alphabets),
            layers: layers.collect(),
            widths: diagram.widths.as_slice().into(),
            nodes: Cell::default(),
            changed: Vec::new(),
            behind: Vec::new(),
            scratch: Vec::new(),
            recalled: Recalled::default(),
        }
    }

    /// Drops the nodes and values of a layer that none of its arcs needs. Returns whether nodes
    /// went before it, and after it.
    #[inline(always)]
    fn revise<M: Mode>(&mut self, s: &mut Store<M>, index: usize) -> Result<(bool, bool), Conflict> {
        let (layer, blocks) = (&self.layers[index], self.columns.blocks(index));
        if layer.after.end - layer.before.start + blocks.len() != 3 {
            return self.revise_wide(s, index);
        }
        let cells = [self.nodes.at(layer.before.start), self.nodes.at(layer.after.start)];
        let [from, to] = [s.cells.get(cells[0]), s.cells.get(cells[1])];
        let values = self.columns.known_in(s, blocks.start);
        let [mut found_from, mut found_to, mut found_values] = [[0]; 3];
        layer.scan(s, [&[from], &[to], &[values]], [&mut found_from, &mut found_to, &mut found_values]);
        if found_from == [0] {
            return Err(self.columns.fail(s));
        } else if values & !found_values[0] != 0 {
            self.columns.prune(s, Values { block: blocks.start, bits: values & !found_values[0] })?;
        }
        Ok((shrink(s, cells[0], &found_from), shrink(s, cells[1], &found_to)))
    }

    /// The same where the nodes on one side, or the values, take more than a word.
    #[inline(never)]
    fn revise_wide<M: Mode>(&mut self, s: &mut Store<M>, index: usize) -> Result<(bool, bool), Conflict> {
        let (layer, blocks) = (&self.layers[index], self.columns.blocks(index));
        let (before, nodes) = (layer.before.len(), layer.before.len() + layer.after.len());
        self.scratch.clear();
        self.scratch.extend_from_slice(s.cells.slice(self.nodes.at(layer.before.start), nodes));
        self.scratch.extend_from_slice(self.columns.known(s, blocks.clone()));
        self.scratch.resize(2 * (nodes + blocks.len()), 0);
        let (left, found) = self.scratch.split_at_mut(nodes + blocks.len());
        let (found_nodes, found_values) = found.split_at_mut(nodes);
        let (found_from, found_to) = found_nodes.split_at_mut(before);
        let values = &left[nodes..];
        layer.scan(s, [&left[..before], &left[before..nodes], values], [found_from, found_to, found_values]);
        if found_from.iter().all(|&word| word == 0) {
            return Err(self.columns.fail(s));
        }
        for (block, bits) in blocks.zip(values.iter().zip(&*found_values).map(|(left, found)| left & !found))
        {
            if bits != 0 {
                self.columns.prune(s, Values { block, bits })?;
            }
        }
        let cells = [self.nodes.at(layer.before.start), self.nodes.at(layer.after.start)];
        Ok((shrink(s, cells[0], found_from), shrink(s, cells[1], found_to)))
    }
}

/// Writes words to consecutive cells, and returns whether that changed any.
#[inline(always)]
fn shrink(s: &mut Domains, first: Cell, words: &[u64]) -> bool {
    let mut has_changed = false;
    for (index, &word) in words.iter().enumerate() {
        if s.cells.get(first.at(index)) != word {
            s.cells.set(first.at(index), word);
            has_changed = true;
        }
    }
    has_changed
}

impl<X: IntView> Propagator for LayeredGraph<X> {
    const PRIORITY: Priority = Priority::Linear;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.columns.subscribe(s);
        self.nodes = s.cells.allocate(self.widths.iter().flat_map(|&width| bitset::full(width)));
        self.layers
            .iter_mut()
            .for_each(|layer| layer.live = s.cells.allocate(bitset::full(layer.bundles.len())));
    }

    /// Losses spread forward and then back. Going back takes no node from a later layer.
    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        self.changed.clear();
        self.behind.clear();
        while let Some(layer) = s.next_note() {
            if self.columns.refresh_column(s, layer as usize) {
                self.changed.push(layer as usize);
            }
        }
        self.changed.sort_unstable_by(|a, b| b.cmp(a));
        while let Some(layer) = self.changed.pop() {
            let (is_lost_before, is_lost_after) = self.revise(s, layer)?;
            if is_lost_before {
                self.behind.push(layer - 1);
            }
            if is_lost_after && self.changed.last() != Some(&(layer + 1)) {
                self.changed.push(layer + 1);
            }
        }
        while let Some(layer) = self.behind.pop() {
            if self.revise(s, layer)?.0 && self.behind.last() != Some(&(layer - 1)) {
                self.behind.push(layer - 1);
            }
        }
        Ok(Status::Fixpoint)
    }

    /// Marks the nodes that could reach the end. Then walks from the start over all values, and
    /// cites a lost one only where it would lead to a marked node.
    fn explain(&mut self, past: &Past, payload: u32, _: Option<Atom>, out: &mut Vec<Atom>) {
        self.columns.recall(payload, &mut self.recalled);
        let Recalled { left, assumed } = &mut self.recalled;
        let words = self.layers.last().map_or(0, |layer| layer.after.end);
        self.scratch.clear();
        self.scratch.resize(2 * words + left.len(), 0);
        let (marked, rest) = self.scratch.split_at_mut(words);
        let (walked, cited) = rest.split_at_mut(words);
        (marked[words - 1], walked[0]) = (1, 1);
        for (index, layer) in self.layers.iter().enumerate().rev() {
            let (from, to) = marked[layer.before.start..].split_at_mut(layer.before.len());
            let left = &left[self.columns.blocks(index)];
            for bundle in layer.bundles.iter().filter(|bundle| bundle.is_open(left)) {
                from[bundle.from as usize] |= bundle.sources_of(to);
            }
        }
        for (index, layer) in self.layers.iter().enumerate() {
            let (from, to) = walked[layer.before.start..].split_at_mut(layer.before.len());
            let (blocks, marked) = (self.columns.blocks(index), &marked[layer.after.clone()]);
            let (assumed, cited) = (&mut assumed[blocks.clone()], &mut cited[blocks.clone()]);
            if from.iter().all(|&word| word == 0) {
                break;
            } else if *assumed != left[blocks] {
                for bundle in
                    layer.bundles.iter().filter(|b| from[b.from as usize] & b.sources_of(marked) != 0)
                {
                    cited[bundle.block as usize] |= bundle.values & assumed[bundle.block as usize];
                }
                self.columns.cite(past, index, cited, out);
                assumed.iter_mut().zip(cited).for_each(|(assumed, cited)| *assumed &= !*cited);
            }
            for bundle in layer.bundles.iter().filter(|bundle| bundle.is_open(assumed)) {
                let sources = from[bundle.from as usize] & bundle.sources;
                to[bundle.to as usize] |= sources.rotate_left(bundle.rotation);
            }
        }
    }
}
