//! A set variable as the interval between its required and its possible elements.

use super::{Blocks, Counted, Size, WordView};
use crate::kernel::{
    Atom, Because, Conflict, Domains, Event, Mode, Robdd, SetVar, SetWord, Store, Subscriptions,
};

/// For an interval domain this is the identity. For an exact domain it is a channelling view: reads
/// see the convex hull, and an update narrows the diagram, which may move both ends of the hull. As
/// one type serves both, exact domains cost no second copy of any propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hull<X = SetVar> {
    pub(crate) var: X,
    pub(crate) exact: Option<Robdd>,
}

impl Blocks for Hull {
    type Word = Hull<SetWord>;

    fn word(&self, s: &Domains, block: i64) -> Self::Word {
        Hull { var: s.set_word(self.var, block), exact: self.exact }
    }
    fn push_blocks(&self, s: &Domains, out: &mut Vec<i64>) {
        out.extend(s.set_words(self.var).iter().map(|word| word.block));
    }
    fn subscribe(&self, s: &mut Subscriptions, event: Event) {
        s.add_set(self.var, event);
        if self.exact.is_some() {
            s.distrust_claims();
        }
    }
}

impl Counted for Hull {
    fn size(&self, _: usize) -> Size {
        Size::new(self.var.cardinality, 0)
    }
}

impl WordView for Hull<SetWord> {
    #[inline]
    fn known(self, s: &Domains, inside: bool) -> u64 {
        s.known(self.var, inside)
    }
    #[inline]
    fn atom(self, bit: usize, inside: bool) -> Atom {
        self.var.literal(bit, inside).atom()
    }
    #[inline]
    fn variable_bits(self) -> u64 {
        self.var.universe
    }

    #[inline]
    fn decide<M: Mode, B: Because>(
        self,
        s: &mut Store<M>,
        inside: bool,
        bits: u64,
        why: impl FnMut(usize) -> B,
    ) -> Result<(), Conflict> {
        let new = bits & !self.known(s, inside);
        if new == 0 {
            return Ok(());
        }
        s.decide_members(self.var, inside, new, why)?;
        self.exact.map_or(Ok(()), |domain| s.tighten_hull(domain))
    }
}
