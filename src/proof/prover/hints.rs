//! The hints of one clause: inequalities on which the checker propagates, in order, from the clause's negation.

use crate::opb::Lit;
use crate::proof::log::Id;

#[derive(Default)]
pub(in crate::proof) struct Hints {
    pub(in crate::proof) ids: Vec<Id>,
    /// By literal, the number of the last clause for which the checker would have made it true.
    stamps: Vec<u32>,
    clause: u32,
}

impl Hints {
    pub(in crate::proof) fn clear(&mut self) {
        self.ids.clear();
        self.clause = self.clause.checked_add(1).unwrap_or_else(|| {
            self.stamps.clear();
            1
        });
        self.suppose(Lit::TRUE);
    }

    /// Whether the checker has made the literal true by now.
    #[inline]
    pub(in crate::proof) fn has(&self, lit: Lit) -> bool {
        self.stamps.get(lit.index()) == Some(&self.clause)
    }

    /// Notes a literal that is true without a hint.
    #[inline]
    pub(in crate::proof) fn suppose(&mut self, lit: Lit) {
        if self.stamps.len() <= lit.index() {
            self.stamps.resize(2 * lit.index() + 2, 0);
        }
        self.stamps[lit.index()] = self.clause;
    }

    /// Adds the inequality that makes `lit` true next.
    #[inline]
    pub(in crate::proof) fn cite(&mut self, id: Id, lit: Lit) {
        self.ids.push(id);
        self.suppose(lit);
    }
}

/// A hash of a set of literals, which does not depend on their order. If two collide, the checker rejects the proof.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::proof) struct Key(u64);

impl Key {
    #[inline]
    pub(in crate::proof) fn of(literals: impl IntoIterator<Item = Lit>) -> Self {
        literals.into_iter().fold(Self::default(), Self::with)
    }

    /// The mixing is that of SplitMix64 (Steele, Lea and Flood, 2014).
    #[inline]
    pub(in crate::proof) fn with(self, lit: Lit) -> Self {
        let mut bits = lit.index() as u64;
        bits = bits.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        Self(self.0.wrapping_add(bits ^ bits >> 31))
    }
}
