//! The part of an integer's interface that filtering by value needs. Some views can offer no more.

use super::IntView;
use crate::kernel::{Atom, Conflict, Domains, Event, Mode, Reason, Store, Subscriptions};

/// An integer that is known only by which values it can take.
pub(crate) trait ValueView: Copy + Send + 'static {
    /// The value, if only one is left.
    fn sole_value(self, s: &Domains) -> Option<i64>;
    /// Pushes true atoms that imply the sole value, which is `value`.
    fn explain_value(self, s: &Domains, value: i64, out: &mut Vec<Atom>);
    /// Removes whatever maps to `value`.
    fn exclude<M: Mode>(self, s: &mut Store<M>, value: i64, why: Reason) -> Result<(), Conflict>;
    /// As [`Self::exclude`], but it may move a bound that is at `value`. `why` then has to give that bound too.
    fn move_past<M: Mode>(self, s: &mut Store<M>, value: i64, why: Reason) -> Result<(), Conflict> {
        self.exclude(s, value, why)
    }
    /// Subscribes so that `note` is left whenever the view becomes fixed, and perhaps at other times
    /// too.
    fn subscribe_fixed(self, s: &mut Subscriptions, note: u32);
}

impl<X: IntView> ValueView for X {
    #[inline(always)]
    fn sole_value(self, s: &Domains) -> Option<i64> {
        self.value(s)
    }
    #[inline(always)]
    fn explain_value(self, _: &Domains, value: i64, out: &mut Vec<Atom>) {
        out.push(self.eq(value));
    }
    #[inline(always)]
    fn exclude<M: Mode>(self, s: &mut Store<M>, value: i64, why: Reason) -> Result<(), Conflict> {
        self.remove(s, value, why)
    }
    #[inline]
    fn move_past<M: Mode>(self, s: &mut Store<M>, value: i64, why: Reason) -> Result<(), Conflict> {
        if value == self.min(s) {
            self.set_min(s, value + 1, why)
        } else if value == self.max(s) {
            self.set_max(s, value - 1, why)
        } else {
            self.remove(s, value, why)
        }
    }
    #[inline(always)]
    fn subscribe_fixed(self, s: &mut Subscriptions, note: u32) {
        s.add(self.trigger(Event::Fixed), Some(note));
    }
}
