//! The view `{e + c : e ∈ x}`.

use super::{Blocks, Counted, Size, WordView};
use crate::kernel::{Atom, Because, Conflict, Domains, Event, Mode, Store, Subscriptions};
use crate::view::Offset;

/// A window onto two neighbouring words: the bits of `low` from `shift` on, then those of `high`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window<W> {
    low: W,
    high: W,
    shift: usize,
}

impl<X: Blocks> Blocks for Offset<X> {
    type Word = Window<X::Word>;

    fn word(&self, s: &Domains, block: i64) -> Self::Word {
        let (block, shift) = (block + (-self.offset >> 6), (-self.offset & 63) as usize);
        Window { low: self.inner.word(s, block), high: self.inner.word(s, block + 1), shift }
    }
    fn push_blocks(&self, s: &Domains, out: &mut Vec<i64>) {
        let start = out.len();
        self.inner.push_blocks(s, out);
        for index in start..out.len() {
            out[index] += self.offset >> 6;
            out.extend((self.offset & 63 != 0).then_some(out[index] + 1));
        }
    }
    fn subscribe(&self, s: &mut Subscriptions, event: Event) {
        self.inner.subscribe(s, event);
    }
}

impl<X: Counted> Counted for Offset<X> {
    fn size(&self, blocks: usize) -> Size {
        self.inner.size(blocks)
    }
}

impl<W> Window<W> {
    #[inline]
    fn join(&self, low: u64, high: u64) -> u64 {
        ((u128::from(high) << 64 | u128::from(low)) >> self.shift) as u64
    }
}

impl<W: WordView> WordView for Window<W> {
    #[inline]
    fn known(self, s: &Domains, inside: bool) -> u64 {
        self.join(self.low.known(s, inside), self.high.known(s, inside))
    }
    #[inline]
    fn atom(self, bit: usize, inside: bool) -> Atom {
        let word = if bit + self.shift < 64 { self.low } else { self.high };
        word.atom((bit + self.shift) % 64, inside)
    }
    #[inline]
    fn variable_bits(self) -> u64 {
        self.join(self.low.variable_bits(), self.high.variable_bits())
    }
    #[inline]
    fn decide<M: Mode, B: Because>(
        self,
        s: &mut Store<M>,
        inside: bool,
        bits: u64,
        mut why: impl FnMut(usize) -> B,
    ) -> Result<(), Conflict> {
        let both = u128::from(bits) << self.shift;
        self.low.decide(s, inside, both as u64, |bit| why(bit - self.shift))?;
        self.high.decide(s, inside, (both >> 64) as u64, |bit| why(bit + 64 - self.shift))
    }
}
