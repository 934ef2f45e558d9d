//! Element over an array of constants, a word at a time.
//!
//! The propagator remembers both domains as trailed bitsets. As the compact-table algorithm does, it
//! works from the values that a domain has lost or from those that it has kept, whichever are fewer.

use std::sync::Arc;

use super::Lookup;
use crate::kernel::{
    Atom, Conflict, Engine, Event, Lazy, Mode, Past, Priority, Propagation, Propagator, Status, Store,
    Subscriptions, TrailedArray, set_bits,
};
use crate::propagator::MissingValues;
use crate::view::IntView;

// The notes that say which of the two variables changed.
const INDEX: usize = 0;
const RESULT: usize = 1;

// The payloads of the lazy reasons.
const RESULT_MIN: u32 = 0;
const RESULT_MAX: u32 = 1;
const RESULT_HOLE: u32 = 2;
const INDEX_MIN: u32 = 3;
const INDEX_MAX: u32 = 4;

/// A domain as the last run left it.
struct Seen {
    words: TrailedArray<u64>,
    /// The values that a run is working on, in as many words as `words` has.
    scratch: Box<[u64]>,
}

impl Seen {
    fn new<M: Mode>(s: &mut Store<M>, words: Box<[u64]>) -> Self {
        Self { words: TrailedArray::new(s, words.iter().copied()), scratch: words }
    }

    /// Catches up with the domain of `x`, where word `i` begins at the value `start(i)`. If fewer
    /// values are lost than kept, it leaves the lost ones in `scratch` and returns true. Otherwise it
    /// leaves the kept ones there.
    #[inline]
    fn update<M: Mode>(&mut self, s: &mut Store<M>, x: impl IntView, start: impl Fn(usize) -> i64) -> bool {
        let (mut lost, mut kept) = (0, 0);
        for (word, scratch) in self.scratch.iter_mut().enumerate() {
            let old = self.words.get(s, word);
            *scratch = if old == 0 { 0 } else { old & !x.bits(s, start(word)) };
            if *scratch != 0 {
                self.words.set(s, word, old ^ *scratch);
            }
            lost += scratch.count_ones();
            kept += (old ^ *scratch).count_ones();
        }
        if lost >= kept {
            self.scratch.copy_from_slice(self.words.slice(s, 0, self.scratch.len()));
        }
        lost < kept
    }

    /// The numbers of the first and the last bit that are set.
    fn bounds<M: Mode>(&self, s: &Store<M>) -> Option<(i64, i64)> {
        let words = self.words.slice(s, 0, self.scratch.len());
        let (first, last) =
            (words.iter().position(|&word| word != 0)?, words.iter().rposition(|&word| word != 0)?);
        let number = |word: usize, bit: u32| 64 * word as i64 + i64::from(bit);
        Some((number(first, words[first].trailing_zeros()), number(last, words[last].ilog2())))
    }

    /// Clears `bits` in a word, and returns those of them that were set.
    #[inline]
    fn take<M: Mode>(&self, s: &mut Store<M>, word: usize, bits: u64) -> u64 {
        let old = self.words.get(s, word);
        if old & bits != 0 {
            self.words.set(s, word, old & !bits);
        }
        old & bits
    }
}

/// `array[index] = result`. It is domain consistent on the index, and on the result too if `makes_holes` is set.
///
/// Invariant between runs: the seen values are exactly those at the seen positions.
pub(crate) struct ConstantElement<I, Y> {
    index: I,
    array: Arc<Lookup>,
    result: Y,
    makes_holes: bool,
    positions: Seen,
    /// A bit for each slot of the [`Lookup`].
    values: Seen,
}

impl<I: IntView, Y: IntView> ConstantElement<I, Y> {
    pub(crate) fn post<M: Mode>(
        engine: &mut Engine<M>,
        index: I,
        array: Arc<Lookup>,
        result: Y,
        makes_holes: bool,
    ) -> Result<(), Conflict> {
        let (s, length) = (&mut engine.store, array.slots.len());
        let runs = array.values.chunk_by(|a, b| a + 1 == *b);
        result.restrict(s, &runs.map(|run| (run[0], run[run.len() - 1])).collect::<Vec<_>>())?;
        index.restrict(s, &[(0, length as i64 - 1)])?;
        let all = (0..length).step_by(64).map(|start| u64::MAX >> (start + 64).saturating_sub(length));
        let positions = Seen::new(s, all.collect());
        let values = Seen::new(s, array.windows.iter().map(|window| window.bits).collect());
        engine.add(Self { index, array, result, makes_holes, positions, values });
        Ok(())
    }

    /// Removes the positions of the values that the result has lost.
    fn filter_index<M: Mode>(&mut self, s: &mut Store<M>) -> Result<(), Conflict> {
        let (array, result) = (&*self.array, self.result);
        let are_lost = self.values.update(s, result, |word| array.windows[word].from);
        self.positions.scratch.fill(0);
        for (window, &bits) in array.windows.iter().zip(&self.values.scratch) {
            for rank in set_bits(bits).map(|bit| window.rank(bit)) {
                for &(word, mask) in array.masks(rank..rank + 1) {
                    self.positions.scratch[word as usize] |= mask;
                }
            }
        }
        for word in 0..self.positions.scratch.len() {
            let bits = self.positions.scratch[word];
            self.positions.scratch[word] = self.positions.take(s, word, if are_lost { bits } else { !bits });
        }
        if s.keeps_reasons() {
            // The bounds move first, so that a position beyond them needs no change of its own.
            let (min, max) = self.positions.bounds(s).unwrap_or((array.slots.len() as i64, -1));
            self.index.set_min(s, min, Lazy(INDEX_MIN))?;
            self.index.set_max(s, max, Lazy(INDEX_MAX))?;
        }
        for (word, &unsupported) in self.positions.scratch.iter().enumerate() {
            let why = |position| move || [result.ne(array.value_at(position))];
            self.index.remove_bits(s, 64 * word as i64, unsupported, why)?;
        }
        Ok(())
    }

    /// Each of the positions was gone already, or its value was.
    fn explain_positions(&self, past: &Past, first: i64, last: i64, out: &mut Vec<Atom>) {
        for position in first..=last {
            let atom = match self.index.contains(past, position) {
                true => self.result.ne(self.array.value_at(position)),
                false => self.index.ne(position),
            };
            out.extend((out.last() != Some(&atom)).then_some(atom));
        }
    }

    /// Removes the values that have lost their last position.
    fn filter_result<M: Mode>(&mut self, s: &mut Store<M>) -> Result<(), Conflict> {
        let array = &*self.array;
        let are_lost = self.positions.update(s, self.index, |word| 64 * word as i64);
        self.values.scratch.fill(0);
        for (word, &bits) in self.positions.scratch.iter().enumerate() {
            for slot in set_bits(bits).map(|bit| array.slots[64 * word + bit] as usize) {
                self.values.scratch[slot / 64] |= 1 << (slot % 64);
            }
        }
        let (mut min, mut max) = (i64::MAX, i64::MIN);
        for (word, window) in array.windows.iter().enumerate() {
            let is_unsupported = |&bit: &usize| {
                let masks = array.masks(window.rank(bit)..window.rank(bit) + 1);
                masks.iter().all(|&(at, mask)| self.positions.words.get(s, at as usize) & mask == 0)
            };
            let unsupported = match self.values.scratch[word] {
                suspects if are_lost => set_bits(suspects).filter(is_unsupported).map(|bit| 1 << bit).sum(),
                supported => !supported,
            };
            self.values.scratch[word] = self.values.take(s, word, unsupported);
            let kept = self.values.words.get(s, word);
            if kept != 0 {
                min = min.min(window.from + i64::from(kept.trailing_zeros()));
                max = window.from + i64::from(kept.ilog2());
            }
        }
        // The bounds move first, so that a value beyond them needs no change of its own.
        self.result.set_min(s, min, Lazy(RESULT_MIN))?;
        self.result.set_max(s, max, Lazy(RESULT_MAX))?;
        if !self.makes_holes {
            return Ok(());
        }
        (array.windows.iter().zip(&self.values.scratch)).try_for_each(|(window, &bits)| {
            self.result.remove_bits(s, window.from, bits, |_| Lazy(RESULT_HOLE))
        })
    }
}

impl<I: IntView, Y: IntView> Propagator for ConstantElement<I, Y> {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.index.subscribe_noted(s, Event::Domain, INDEX);
        self.result.subscribe_noted(s, Event::Domain, RESULT);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let (index, result) = (self.index, self.result);
        if let Some(position) = index.value(s) {
            result.fix(s, self.array.value_at(position), || [index.eq(position)])?;
            return Ok(Status::Subsumed);
        }
        let mut changed = [false; 2];
        while let Some(note) = s.next_note() {
            changed[note as usize] = true;
        }
        if changed[RESULT] {
            self.filter_index(s)?;
        }
        // Without holes, a new bound of the result may be no value of the array.
        if changed[INDEX] || !self.makes_holes {
            self.filter_result(s)?;
        }
        Ok(if result.is_fixed(s) { Status::Subsumed } else { Status::Fixpoint })
    }

    /// The index had lost every position of the values that the change removed, or the reverse.
    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let (index, result, needed) =
            (self.index, self.result, needed.expect("only changes have lazy reasons"));
        let (low, high) = match payload {
            INDEX_MIN => {
                out.push(index.ge(index.min(past)));
                return self.explain_positions(past, index.min(past), index.needed_min(needed) - 1, out);
            }
            INDEX_MAX => {
                out.push(index.le(index.max(past)));
                return self.explain_positions(past, index.needed_max(needed) + 1, index.max(past), out);
            }
            RESULT_MIN => {
                out.push(result.ge(result.min(past)));
                (result.min(past), result.needed_min(needed) - 1)
            }
            RESULT_MAX => {
                out.push(result.le(result.max(past)));
                (result.needed_max(needed) + 1, result.max(past))
            }
            _ => (result.needed_hole(needed), result.needed_hole(needed)),
        };
        let mut missing_values = MissingValues::new(past, self.index);
        for &(word, mask) in self.array.masks(self.array.ranks(low, high)) {
            set_bits(mask).for_each(|bit| missing_values.add(64 * i64::from(word) + bit as i64, out));
        }
        missing_values.finish(out);
    }
}
