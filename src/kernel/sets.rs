//! Set variables: which elements are known to be inside and outside, and a cardinality.
//!
//! Each membership is a Boolean, so clauses and conflict analysis need nothing new. The kernel
//! mirrors the Booleans into two trailed words for each *block* of 64 consecutive integers that the
//! universe touches, and propagators filter those.

use super::holes::{Shape, set_bits};
use super::{Because, Cell, Conflict, Domains, IntVar, Lit, Mode, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SetVar {
    /// An ordinary integer, which a propagator ties to the members. The set's subscribers are in
    /// its lists: `Min` also fires for a new element inside, and `Max` for a new one outside.
    pub(crate) cardinality: IntVar,
    first_word: u32,
    words: u32,
}

/// The part of a set that lies in one block: bit `i` stands for the integer `64 · block + i`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SetWord {
    pub(crate) block: i64,
    /// The elements that have a Boolean. The others are outside.
    pub(crate) universe: u64,
    first_member: u32,
    /// The elements inside, and then those outside.
    cells: Cell,
}

impl SetWord {
    /// The literal that says that this bit's element is inside.
    #[inline]
    pub(crate) fn member(self, bit: usize) -> Lit {
        let rank = (self.universe & ((1 << bit) - 1)).count_ones();
        if self.universe >> bit & 1 == 0 { Lit::FALSE } else { Lit(self.first_member + 2 * rank) }
    }

    /// The literal that says that this bit's element is inside, or outside.
    #[inline]
    pub(crate) fn literal(self, bit: usize, inside: bool) -> Lit {
        if inside { self.member(bit) } else { !self.member(bit) }
    }

    /// The elements of the universe with their literals, ascending.
    pub(crate) fn members(self) -> impl Iterator<Item = (i64, Lit)> {
        set_bits(self.universe).map(move |bit| (64 * self.block + bit as i64, self.member(bit)))
    }

    #[inline]
    pub(super) fn cell(self, inside: bool) -> Cell {
        self.cells.at((!inside).into())
    }
}

/// The blocks that sorted, disjoint ranges touch, each with its elements as bits.
pub(crate) fn words_of(ranges: &[(i64, i64)]) -> Vec<(i64, u64)> {
    let mut words: Vec<(i64, u64)> = Vec::new();
    for element in ranges.iter().flat_map(|&(low, high)| low..=high) {
        match words.last_mut() {
            Some((block, bits)) if *block == element >> 6 => *bits |= 1 << (element & 63),
            _ => words.push((element >> 6, 1 << (element & 63))),
        }
    }
    words
}

impl Domains {
    /// The words of `set`, by ascending block.
    #[inline]
    pub(crate) fn set_words(&self, set: SetVar) -> &[SetWord] {
        &self.set_words[set.first_word as usize..][..set.words as usize]
    }

    /// The word of `set` in any block. Beyond the universe, everything in it is outside.
    #[inline]
    pub(crate) fn set_word(&self, set: SetVar, block: i64) -> SetWord {
        let words = self.set_words(set);
        let guess = words.first().and_then(|first| words.get(block.wrapping_sub(first.block) as usize));
        match guess {
            Some(&word) if word.block == block => word,
            _ => (words.binary_search_by_key(&block, |word| word.block))
                .map_or(SetWord { block, ..self.set_words[0] }, |index| words[index]),
        }
    }

    /// The elements that are known to be inside, or known to be outside.
    #[inline]
    pub(crate) fn known(&self, word: SetWord, inside: bool) -> u64 {
        self.cells.get(word.cell(inside))
    }

    /// The elements of the universe with their literals, ascending.
    pub(crate) fn members(&self, set: SetVar) -> impl Iterator<Item = (i64, Lit)> {
        self.set_words(set).iter().flat_map(|word| word.members())
    }

    /// The literal of `[element ∈ set]`.
    #[inline]
    pub(crate) fn member(&self, set: SetVar, element: i64) -> Lit {
        self.set_word(set, element >> 6).member((element & 63) as usize)
    }
}

impl<M: Mode> Store<M> {
    /// A set of some of the elements in the sorted, disjoint ranges. It costs by their number.
    pub(crate) fn new_set(&mut self, universe: &[(i64, i64)]) -> SetVar {
        let blocks = words_of(universe);
        // Never a Boolean, whose `Fixed` subscribers would be woken with the set's.
        let size = blocks.iter().map(|(_, bits)| i64::from(bits.count_ones())).sum();
        let cardinality = self.push_var(0, size, Shape::Interval);
        if self.set_words.is_empty() {
            // The first word stands for every block that a universe misses.
            self.push_word(0, 0, cardinality);
        }
        let first_word = self.set_words.len() as u32;
        blocks.iter().for_each(|&(block, universe)| self.push_word(block, universe, cardinality));
        SetVar { cardinality, first_word, words: blocks.len() as u32 }
    }

    fn push_word(&mut self, block: i64, universe: u64, cardinality: IntVar) {
        let cells = self.cells.allocate([0, !universe]);
        let first_member = IntVar::from_id(self.var_count()).0;
        for bit in set_bits(universe) {
            let member = self.push_var(0, 1, Shape::Member { cardinality, cells, bit: bit as u8 });
            self.agenda.set_heard(member);
            self.agenda.set_heard(-member);
        }
        self.set_words.push(SetWord { block, universe, first_member, cells });
    }

    /// Puts the elements of `new` inside, or outside: at once, unless each needs its reason `why(bit)`.
    /// None of them is there yet.
    #[inline(never)]
    pub(crate) fn decide_members<B: Because>(
        &mut self,
        word: SetWord,
        inside: bool,
        mut new: u64,
        mut why: impl FnMut(usize) -> B,
    ) -> Result<(), Conflict> {
        let clashes = new & self.known(word, !inside);
        if clashes != 0 {
            new = 1 << clashes.trailing_zeros();
        } else if !self.keeps_reasons() {
            // The first Boolean wakes the subscribers, and the others find their bits set.
            let known = self.known(word, inside);
            self.cells.set(word.cell(inside), known | new & (new - 1));
            set_bits(new).for_each(|bit| self.set_literal(word.literal(bit, inside), 0));
            return Ok(());
        }
        set_bits(new).try_for_each(|bit| self.post_literal(word.literal(bit, inside), why(bit)))
    }

    /// If the newly true `lit` is a membership, copies it into its word.
    #[inline]
    pub(super) fn mirror_member(&mut self, lit: Lit) {
        let Shape::Member { cardinality, cells, bit } = self.domains.shapes[lit.var().id()] else { return };
        let is_outside = lit.var().is_negated();
        let cell = cells.at(is_outside.into());
        let word = self.cells.get(cell);
        if word >> bit & 1 == 0 {
            self.cells.set(cell, word | 1 << bit);
            self.agenda.wake_set(if is_outside { -cardinality } else { cardinality });
        }
    }
}
