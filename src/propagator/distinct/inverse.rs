//! `inverse`: `xs[i] = j ↔ ys[j] = i`.

use crate::kernel::{
    Cell, Event, Mode, Priority, Propagation, Propagator, Status, Store, Subscriptions, set_bits,
};
use crate::propagator::bitset;
use crate::view::IntView;

/// Between longer arrays only fixed values are passed on, since the rest takes quadratic memory.
const MAX_MIRRORED: usize = 8192;

/// Keeps the two arrays' domains the transposes of each other. All lie within `0..count`.
pub(crate) struct Inverse<X> {
    /// One array, and then the other.
    xs: Box<[X]>,
    /// By variable, `words` cells: the values that the other array has not been told the loss of.
    known: Cell,
    words: usize,
}

impl<X: IntView> Inverse<X> {
    pub(crate) fn new(xs: &[X], ys: &[X]) -> Self {
        debug_assert_eq!(xs.len(), ys.len());
        let words = if xs.len() > MAX_MIRRORED { 0 } else { xs.len().div_ceil(64) };
        Self { xs: [xs, ys].concat().into(), known: Cell::default(), words }
    }
}

impl<X: IntView> Propagator for Inverse<X> {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        let count = self.xs.len() / 2;
        self.known = s.cells.allocate(self.xs.iter().flat_map(|_| bitset::full(count).take(self.words)));
        self.xs.iter().enumerate().for_each(|(note, x)| x.subscribe_noted(s, Event::Domain, note));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let (count, words) = (self.xs.len() / 2, self.words);
        while let Some(note) = s.next_note() {
            let note = note as usize;
            let (x, index) = (self.xs[note], if note < count { note } else { note - count });
            let others = if note < count { count } else { 0 };
            if let Some(value) = x.value(s) {
                self.xs[others + value as usize].fix(s, index as i64, || [x.eq(value)])?;
            }
            for word in 0..words {
                let cell = self.known.at(note * words + word);
                let known = s.cells.get(cell);
                let lost = known & !x.bits(s, 64 * word as i64);
                if lost == 0 {
                    continue;
                }
                s.cells.set(cell, known ^ lost);
                for value in set_bits(lost).map(|bit| 64 * word + bit) {
                    self.xs[others + value].remove(s, index as i64, || [x.ne(value as i64)])?;
                    // The loss need not come back as an echo.
                    let mirror = self.known.at((others + value) * words + index / 64);
                    let rest = s.cells.get(mirror) & !(1 << (index % 64));
                    s.cells.set(mirror, rest);
                }
            }
        }
        Ok(Status::Fixpoint)
    }
}
