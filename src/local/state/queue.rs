//! The nodes that are to be computed again.

use crate::local::network::{Id, Network};

/// It yields a node of the lowest level first.
pub(super) struct Queue {
    /// By level: the first of its waiting nodes, or 0.
    heads: Vec<Id>,
    /// By node: the next that waits at its level, or 0, or [`Self::IDLE`].
    next: Vec<Id>,
    /// A bit for each level that has a node.
    levels: Vec<u64>,
    /// No word of those bits before this one has a bit set.
    first_word: usize,
}

impl Queue {
    const IDLE: Id = Id::MAX;

    pub(super) fn new(net: &Network) -> Self {
        let levels = net.nodes.iter().map(|node| node.level as usize + 1).max().unwrap_or(0);
        let next = vec![Self::IDLE; net.nodes.len()];
        Self { heads: vec![0; levels], next, levels: vec![0; levels.div_ceil(64)], first_word: 0 }
    }

    #[inline]
    pub(super) fn push(&mut self, node: Id, level: u32) {
        let level = level as usize;
        if self.next[node as usize] == Self::IDLE {
            self.next[node as usize] = std::mem::replace(&mut self.heads[level], node);
            self.levels[level / 64] |= 1 << (level % 64);
            self.first_word = self.first_word.min(level / 64);
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Id> {
        while *self.levels.get(self.first_word)? == 0 {
            self.first_word += 1;
        }
        let word = &mut self.levels[self.first_word];
        let head = &mut self.heads[self.first_word * 64 + word.trailing_zeros() as usize];
        let node = *head;
        *head = std::mem::replace(&mut self.next[node as usize], Self::IDLE);
        if *head == 0 {
            *word &= *word - 1;
        }
        Some(node)
    }
}
