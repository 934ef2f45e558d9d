//! Booleans as a set: a view on several variables. Its inverse is
//! [`Domains::member`], which gives each membership of a set variable as a literal.

use std::sync::Arc;

use super::{Blocks, WordView};
use crate::kernel::{Atom, Domains, Event, Lit, Subscriptions};
use crate::view::BoolView;

/// `{i : bools[i]}`, counting from 0. It has no cardinality, which would be a sum and so no view.
#[derive(Clone, Debug)]
pub(crate) struct BoolsAsSet(pub(crate) Arc<[Lit]>);

/// The first `len` literals, and false ones after them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoolsWord {
    bools: [Lit; 64],
    len: usize,
}

impl Blocks for BoolsAsSet {
    type Word = BoolsWord;

    fn word(&self, _: &Domains, block: i64) -> BoolsWord {
        let chunk = usize::try_from(block).ok().and_then(|block| self.0.chunks(64).nth(block)).unwrap_or(&[]);
        let mut word = BoolsWord { bools: [Lit::FALSE; 64], len: chunk.len() };
        word.bools[..chunk.len()].copy_from_slice(chunk);
        word
    }
    fn push_blocks(&self, _: &Domains, out: &mut Vec<i64>) {
        out.extend(0..self.0.len().div_ceil(64) as i64);
    }
    fn subscribe(&self, s: &mut Subscriptions, event: Event) {
        self.0.iter().for_each(|b| b.subscribe(s, event));
    }
}

impl WordView for BoolsWord {
    #[inline]
    fn known(self, s: &Domains, inside: bool) -> u64 {
        let beyond = if inside { 0 } else { !self.variable_bits() };
        let is_known = |b: &Lit| if inside { b.is_true(s) } else { b.is_false(s) };
        self.bools[..self.len].iter().rfold(0, |word, b| word << 1 | u64::from(is_known(b))) | beyond
    }
    #[inline]
    fn atom(self, bit: usize, inside: bool) -> Atom {
        (if inside { self.bools[bit] } else { !self.bools[bit] }).atom()
    }
    #[inline]
    fn variable_bits(self) -> u64 {
        u64::MAX.unbounded_shr(64 - self.len as u32)
    }
}
