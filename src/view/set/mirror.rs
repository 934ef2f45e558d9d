//! The view `{−1 − e : e ∈ x}`.

use super::{Blocks, Counted, Size, WordView};
use crate::kernel::{Atom, Because, Conflict, Domains, Event, Mode, Store, Subscriptions};

/// The elements in reverse order. Unlike plain negation, this maps whole blocks to whole blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mirror<X>(pub(crate) X);

impl<X: Blocks> Blocks for Mirror<X> {
    type Word = Mirror<X::Word>;

    fn word(&self, s: &Domains, block: i64) -> Self::Word {
        Mirror(self.0.word(s, -1 - block))
    }
    fn push_blocks(&self, s: &Domains, out: &mut Vec<i64>) {
        let start = out.len();
        self.0.push_blocks(s, out);
        out[start..].iter_mut().for_each(|block| *block = -1 - *block);
    }
    fn subscribe(&self, s: &mut Subscriptions, event: Event) {
        self.0.subscribe(s, event);
    }
}

impl<X: Counted> Counted for Mirror<X> {
    fn size(&self, blocks: usize) -> Size {
        self.0.size(blocks)
    }
}

impl<W: WordView> WordView for Mirror<W> {
    #[inline]
    fn known(self, s: &Domains, inside: bool) -> u64 {
        self.0.known(s, inside).reverse_bits()
    }
    #[inline]
    fn atom(self, bit: usize, inside: bool) -> Atom {
        self.0.atom(63 - bit, inside)
    }
    #[inline]
    fn variable_bits(self) -> u64 {
        self.0.variable_bits().reverse_bits()
    }
    #[inline]
    fn decide<M: Mode, B: Because>(
        self,
        s: &mut Store<M>,
        inside: bool,
        bits: u64,
        mut why: impl FnMut(usize) -> B,
    ) -> Result<(), Conflict> {
        self.0.decide(s, inside, bits.reverse_bits(), |bit| why(63 - bit))
    }
}
