//! The rows of a table that the domains still allow, in the reversible sparse bitset of *Compact-Table*
//! (Demeulenaere et al., 2016).

use super::Tuples;
use super::columns::{Columns, Values};
use crate::kernel::{Cell, Domains, Mode, Store, Subscriptions, set_bits};
use crate::view::IntView;

/// A value keeps a word for every 64 rows if at least one word in this many is not zero.
const MAX_DENSE_WASTE: usize = 4;

/// The rows with some value: a slice of `Supports::words` and of `Supports::places`.
#[derive(Clone, Copy, Default)]
struct Support {
    start: u32,
    len: u32,
    /// The word in which a live row was last found, and its place.
    residue: (u64, u32),
}

/// For each value, its rows. Rare values keep only their nonzero words, so memory is linear in the table.
pub(super) struct Supports {
    /// By block: the index of the support of its bit 0.
    firsts: Box<[u32]>,
    supports: Box<[Support]>,
    words: Box<[u64]>,
    places: Box<[u32]>,
}

impl Supports {
    fn new(tuples: &Tuples) -> Self {
        let (mut firsts, mut supports, mut words, mut places) = (vec![], vec![], vec![], vec![]);
        let width = tuples.len().div_ceil(64);
        for (column, alphabet) in tuples.alphabets.iter().enumerate() {
            let first_block = firsts.len();
            for &(_, bits) in &alphabet.0 {
                firsts.push(supports.len() as u32);
                supports.resize(supports.len() + bits.ilog2() as usize + 1, Support::default());
            }
            let mut cells: Vec<_> = tuples.rows.iter().map(|row| row[column]).zip(0u32..).collect();
            cells.sort_unstable();
            for rows in cells.chunk_by(|a, b| a.0 == b.0) {
                let (start, groups) = (words.len(), || rows.chunk_by(|a, b| a.1 / 64 == b.1 / 64));
                if groups().count() * MAX_DENSE_WASTE >= width {
                    places.extend(0..width as u32);
                    words.resize(start + width, 0);
                    rows.iter().for_each(|&(_, row)| words[start + row as usize / 64] |= 1 << (row % 64));
                } else {
                    places.extend(groups().map(|group| group[0].1 / 64));
                    words
                        .extend(groups().map(|group| group.iter().fold(0, |w, cell| w | 1 << (cell.1 % 64))));
                }
                let block = alphabet.block_of(rows[0].0);
                let index = firsts[first_block + block] as usize + (rows[0].0 - alphabet.0[block].0) as usize;
                let (len, residue) = ((words.len() - start) as u32, (words[start], places[start]));
                supports[index] = Support { start: start as u32, len, residue };
            }
        }
        Self { firsts: firsts.into(), supports: supports.into(), words: words.into(), places: places.into() }
    }

    /// Visits the place and the word of a value's rows, for at least the places in `wanted`, which
    /// are some of `0..width`.
    #[inline(always)]
    pub(super) fn visit(
        &self,
        value: usize,
        (wanted, width): (&[u32], usize),
        mut visit: impl FnMut(usize, u64),
    ) {
        let Support { start, len, .. } = self.supports[value];
        let words = &self.words[start as usize..][..len as usize];
        if words.len() == width {
            wanted.iter().for_each(|&place| visit(place as usize, words[place as usize]));
        } else {
            words
                .iter()
                .zip(&self.places[start as usize..])
                .for_each(|(&word, &at)| visit(at as usize, word));
        }
    }

    /// The numbers by which `visit` knows the values.
    #[inline(always)]
    pub(super) fn numbers(&self, values: Values) -> impl Iterator<Item = usize> + use<> {
        let first = self.firsts[values.block] as usize;
        set_bits(values.bits).map(move |bit| first + bit)
    }

    /// Finds a new residue for a value, if it has a live row.
    fn renew(&mut self, value: usize, live: &[u64], nonzero: &[u32]) -> bool {
        let support = &mut self.supports[value];
        let words = &self.words[support.start as usize..][..support.len as usize];
        let is_live = |&(word, place): &(u64, u32)| word & live[place as usize] != 0;
        let found = if words.len() == live.len() {
            nonzero.iter().map(|&place| (words[place as usize], place)).find(is_live)
        } else {
            words.iter().copied().zip(self.places[support.start as usize..].iter().copied()).find(is_live)
        };
        found.map(|residue| support.residue = residue).is_some()
    }
}

pub(super) struct Rows<X> {
    pub(super) columns: Columns<X>,
    pub(super) supports: Supports,
    /// A bit for each row that is still possible.
    live: Cell,
    /// The rows that were live before any decision.
    pub(super) root: Box<[u64]>,
    /// The places of the words of `live`. The first `nonzero` are those that are not zero.
    places: Box<[u32]>,
    nonzero: Cell,
    /// Scratch, by place: the rows of some values.
    mask: Box<[u64]>,
    lost: Vec<Values>,
}

impl<X: IntView> Rows<X> {
    pub(super) fn new(xs: &[X], tuples: &Tuples) -> Self {
        let width = tuples.len().div_ceil(64);
        Self {
            columns: Columns::new(xs, &tuples.alphabets),
            supports: Supports::new(tuples),
            live: Cell::default(),
            root: (0..width)
                .map(|place| u64::MAX >> (64 * place + 64).saturating_sub(tuples.len()))
                .collect(),
            places: (0..width as u32).collect(),
            nonzero: Cell::default(),
            mask: vec![0; width].into(),
            lost: Vec::new(),
        }
    }

    pub(super) fn subscribe(&mut self, s: &mut Subscriptions) {
        self.columns.subscribe(s);
        self.live = s.cells.allocate(self.root.iter().copied());
        self.nonzero = s.cells.allocate([self.root.len() as u64]);
    }

    #[inline]
    pub(super) fn is_empty(&self, s: &Domains) -> bool {
        s.cells.get(self.nonzero) == 0
    }

    /// Drops the rows with the values that a column has lost. Returns whether there were any.
    #[inline]
    pub(super) fn update<M: Mode>(&mut self, s: &mut Store<M>, column: usize) -> bool {
        self.lost.clear();
        let mut surplus = 0;
        for block in self.columns.blocks(column) {
            let bits = self.columns.refresh(s, block);
            surplus += self.columns.known_in(s, block).count_ones() as i32 - bits.count_ones() as i32;
            self.lost.extend((bits != 0).then_some(Values { block, bits }));
        }
        if self.lost.is_empty() {
            return false;
        }
        // The mask is made from the lost values or from the rest, whichever are fewer.
        let wanted = &self.places[..s.cells.get(self.nonzero) as usize];
        let (mask, width) = (&mut self.mask[..], self.root.len());
        wanted.iter().for_each(|&place| mask[place as usize] = 0);
        let mut add = |values| {
            for value in self.supports.numbers(values) {
                self.supports.visit(value, (wanted, width), |place, word| mask[place] |= word);
            }
        };
        if surplus > 0 {
            self.lost.iter().copied().for_each(add);
        } else {
            for block in self.columns.blocks(column) {
                add(Values { block, bits: self.columns.known_in(s, block) });
            }
        }
        let has_shrunk = self.intersect(s, if surplus > 0 { u64::MAX } else { 0 });
        if s.level() == 0 {
            self.root.copy_from_slice(s.cells.slice(self.live, width));
        }
        has_shrunk
    }

    /// Keeps the rows in `mask ^ flip`.
    fn intersect(&mut self, s: &mut Domains, flip: u64) -> bool {
        let (mut nonzero, mut has_shrunk) = (s.cells.get(self.nonzero) as usize, false);
        for index in (0..nonzero).rev() {
            let place = self.places[index] as usize;
            let old = s.cells.get(self.live.at(place));
            let new = old & (self.mask[place] ^ flip);
            if new != old {
                has_shrunk = true;
                s.cells.set(self.live.at(place), new);
                if new == 0 {
                    nonzero -= 1;
                    self.places.swap(index, nonzero);
                }
            }
        }
        s.cells.set(self.nonzero, nonzero as u64);
        has_shrunk
    }

    /// The known values of a block that are in no live row.
    #[inline]
    pub(super) fn unsupported(&mut self, s: &Domains, block: usize) -> u64 {
        let live = s.cells.slice(self.live, self.root.len());
        let nonzero = &self.places[..s.cells.get(self.nonzero) as usize];
        let (first, mut unsupported) = (self.supports.firsts[block] as usize, 0);
        for bit in set_bits(self.columns.known_in(s, block)) {
            let (word, place) = self.supports.supports[first + bit].residue;
            if word & live[place as usize] == 0 && !self.supports.renew(first + bit, live, nonzero) {
                unsupported |= 1 << bit;
            }
        }
        unsupported
    }

    /// The number of live rows: all of them, or those with one value.
    pub(super) fn count(&self, s: &Domains, value: Option<usize>) -> u64 {
        let live = s.cells.slice(self.live, self.root.len());
        let nonzero = &self.places[..s.cells.get(self.nonzero) as usize];
        let mut count = 0;
        let mut add = |place: usize, word: u64| count += u64::from((live[place] & word).count_ones());
        match value {
            Some(value) => self.supports.visit(value, (nonzero, live.len()), add),
            None => nonzero.iter().for_each(|&place| add(place as usize, u64::MAX)),
        }
        count
    }
}
