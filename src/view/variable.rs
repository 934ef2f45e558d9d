//! The identity view.

use super::{Affine, IntView};
use crate::kernel::{Atom, Domains, Event, IntVar, Past, Read, Relation};

impl IntView for IntVar {
    #[inline]
    fn min(self, s: &impl Read) -> i64 {
        s.lower(self)
    }
    #[inline]
    fn max(self, s: &impl Read) -> i64 {
        s.upper(self)
    }
    #[inline]
    fn contains(self, s: &impl Read, value: i64) -> bool {
        s.has(self, value)
    }
    #[inline]
    fn size(self, s: &Domains) -> u64 {
        s.size(self)
    }
    #[inline]
    fn next(self, s: &Domains, value: i64) -> i64 {
        s.skip_holes(self, value.max(s.lower(self)))
    }
    #[inline]
    fn previous(self, s: &Domains, value: i64) -> i64 {
        -(-self).next(s, value.saturating_neg())
    }
    #[inline]
    fn run_end(self, s: &Domains, value: i64) -> i64 {
        s.end_of_run(self, value)
    }
    #[inline]
    fn run_start(self, s: &Domains, value: i64) -> i64 {
        -s.end_of_run(-self, -value)
    }
    #[inline]
    fn bits(self, s: &Domains, from: i64) -> u64 {
        s.bits(self, from)
    }

    #[inline]
    fn ge(self, value: i64) -> Atom {
        Atom::ge(self, value)
    }
    #[inline]
    fn le(self, value: i64) -> Atom {
        Atom::le(self, value)
    }
    #[inline]
    fn eq(self, value: i64) -> Atom {
        Atom::eq(self, value)
    }

    #[inline]
    fn needed_min(self, needed: Atom) -> i64 {
        needed.value
    }
    #[inline]
    fn needed_max(self, needed: Atom) -> i64 {
        -needed.value
    }
    #[inline]
    fn needed_hole(self, needed: Atom) -> i64 {
        // A Boolean records the loss of a value as a new bound.
        let value =
            if needed.relation == Relation::Ge { needed.var.orient(needed.value - 1) } else { needed.value };
        self.orient(value)
    }
    fn push_domain(self, past: &Past, out: &mut Vec<Atom>) {
        past.push_domain(self, out);
    }

    #[inline]
    fn trigger(self, event: Event) -> (IntVar, Event) {
        (self, event)
    }
    #[inline]
    fn affine(self) -> Option<Affine> {
        Some(self.into())
    }
}
