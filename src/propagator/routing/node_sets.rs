//! Sets of nodes as rows of bits, so that a search handles 64 arcs at a time.

use std::ops::{Index, IndexMut};

use crate::kernel::set_bits;

/// One set of nodes for each node, in a single allocation.
#[derive(Clone)]
pub(super) struct NodeSets {
    words: Box<[u64]>,
    width: usize,
}

impl NodeSets {
    pub(super) fn new(nodes: usize) -> Self {
        let width = nodes.div_ceil(64);
        Self { words: vec![0; nodes * width].into(), width }
    }

    /// Adds the set of `from` to that of `to`.
    #[inline]
    pub(super) fn merge(&mut self, from: usize, to: usize) {
        for word in 0..self.width {
            self.words[to * self.width + word] |= self.words[from * self.width + word];
        }
    }
}

impl Index<usize> for NodeSets {
    type Output = [u64];
    #[inline]
    fn index(&self, node: usize) -> &[u64] {
        &self.words[node * self.width..][..self.width]
    }
}

impl IndexMut<usize> for NodeSets {
    #[inline]
    fn index_mut(&mut self, node: usize) -> &mut [u64] {
        &mut self.words[node * self.width..][..self.width]
    }
}

pub(super) fn empty_set(nodes: usize) -> Box<[u64]> {
    vec![0; nodes.div_ceil(64)].into()
}

#[inline]
pub(super) fn contains(set: &[u64], node: usize) -> bool {
    set[node / 64] >> (node % 64) & 1 == 1
}

#[inline]
pub(super) fn insert(set: &mut [u64], node: usize) {
    set[node / 64] |= 1 << (node % 64);
}

#[inline]
fn members(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, word)| set_bits(word).map(move |bit| 64 * index + bit))
}

#[inline]
pub(super) fn intersection(a: &[u64], b: &[u64]) -> impl Iterator<Item = usize> {
    members(a.iter().zip(b).map(|(a, b)| a & b))
}

#[inline]
pub(super) fn difference(a: &[u64], b: &[u64]) -> impl Iterator<Item = usize> {
    members(a.iter().zip(b).map(|(a, b)| a & !b))
}
