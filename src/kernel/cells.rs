//! Words of state that backtracking restores.

/// A handle to one trailed word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cell(u32);

impl Cell {
    /// The `offset`-th of the cells that were allocated together with this one.
    #[inline]
    pub(crate) fn at(self, offset: usize) -> Self {
        Self(self.0 + offset as u32)
    }
}

struct Saved {
    cell: Cell,
    stamp: u32,
    word: u64,
}

/// The trailed words of all domains and propagators. A word is saved at most once a level.
#[derive(Default)]
pub(crate) struct Cells {
    words: Vec<u64>,
    /// The length of the trail after the word's last save.
    stamps: Vec<u32>,
    trail: Vec<Saved>,
    /// Words with a stamp at least this large are saved already. Zero at the root.
    level_stamp: u32,
}

impl Cells {
    /// Allocates consecutive cells and returns the first.
    pub(crate) fn allocate(&mut self, words: impl IntoIterator<Item = u64>) -> Cell {
        let first = Cell(u32::try_from(self.words.len()).expect("fewer than 2^32 trailed words"));
        self.words.extend(words);
        self.stamps.resize(self.words.len(), 0);
        first
    }

    #[inline]
    pub(crate) fn get(&self, cell: Cell) -> u64 {
        self.words[cell.0 as usize]
    }

    #[inline]
    pub(crate) fn slice(&self, first: Cell, len: usize) -> &[u64] {
        &self.words[first.0 as usize..][..len]
    }

    #[inline]
    pub(crate) fn set(&mut self, cell: Cell, word: u64) {
        let index = cell.0 as usize;
        let old = std::mem::replace(&mut self.words[index], word);
        let stamp = &mut self.stamps[index];
        if *stamp < self.level_stamp {
            self.trail.push(Saved { cell, stamp: *stamp, word: old });
            *stamp = self.trail.len() as u32;
        }
    }

    /// Starts a level and returns what [`Self::restore`] needs to undo it.
    pub(super) fn checkpoint(&mut self) -> Checkpoint {
        let len = self.trail.len() as u32;
        Checkpoint { len, level_stamp: std::mem::replace(&mut self.level_stamp, len + 1) }
    }

    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        for saved in self.trail.drain(checkpoint.len as usize..).rev() {
            self.words[saved.cell.0 as usize] = saved.word;
            self.stamps[saved.cell.0 as usize] = saved.stamp;
        }
        self.level_stamp = checkpoint.level_stamp;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    len: u32,
    level_stamp: u32,
}
