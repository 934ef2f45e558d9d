//! Making atoms true: the only code that shrinks a domain.
//!
//! Each update fails if the domain would become empty. Otherwise it records the change, sets the
//! literals that the change decides, and wakes the subscribers.

use super::history::{Change, Failure};
use super::holes::{Shape, set_bits};
use super::store::SavedBound;
use super::{
    Atom, Because, Conflict, INFINITY, IntVar, Lit, Mode, Position, ROOT, Read, Reason, Relation, Store,
};

impl<M: Mode> Store<M> {
    /// Makes `atom` true.
    #[inline(always)]
    pub(crate) fn post(&mut self, atom: Atom, why: impl Because) -> Result<(), Conflict> {
        if self.entails(atom) {
            return Ok(());
        }
        let reason = self.keep_reason(why);
        self.enforce(atom, reason)
    }

    /// Makes `lit` true.
    #[inline(always)]
    pub(crate) fn post_literal(&mut self, lit: Lit, why: impl Because) -> Result<(), Conflict> {
        if self.is_true(lit) {
            return Ok(());
        }
        if let Some(reason) = why.as_stored().filter(|_| !self.keeps_reasons() && self.logs_root()) {
            self.log_clause(lit, reason);
        }
        let reason = self.keep_reason(why);
        if self.is_true(!lit) { Err(self.wipe_out(lit.atom(), reason)) } else { self.assign(lit, reason) }
    }

    /// Reports that the atoms of `why` contradict the constraint.
    #[inline]
    pub(crate) fn fail(&mut self, why: impl Because) -> Conflict {
        self.history.failure = Failure { atom: None, reason: self.keep_reason(why) };
        Conflict
    }

    /// Evaluates a reason once, for several inferences of the same run.
    #[inline(always)]
    pub(crate) fn keep_reason(&mut self, why: impl Because) -> Reason {
        if self.keeps_reasons() { why.store(&mut self.history, &self.domains) } else { Reason::Unexplained }
    }

    /// A lazy reason for several inferences of this run, so that conflict analysis explains it only
    /// once. The propagator is asked with no needed atom, and with the domains as they are now.
    #[inline]
    pub(crate) fn share_lazy(&self, payload: u32) -> Reason {
        Reason::Shared { propagator: self.history.running, payload, position: self.next_position() }
    }

    /// Runs `body` with the true atom `guard` added to every reason that is not lazy.
    #[inline]
    pub(crate) fn guarded<R>(&mut self, guard: Atom, body: impl FnOnce(&mut Self) -> R) -> R {
        if !M::LEARNING {
            return body(self);
        }
        debug_assert!(self.history.guard.is_none(), "guards do not nest");
        self.history.guard = Some(guard);
        let result = body(self);
        self.history.guard = None;
        result
    }

    /// As [`Self::post`], for an `atom` that is known not to be true yet.
    #[inline(always)]
    pub(crate) fn enforce(&mut self, atom: Atom, reason: Reason) -> Result<(), Conflict> {
        match atom.relation {
            Relation::Ge => self.raise(atom.var, atom.value, reason),
            Relation::Eq => self.fix(atom.var, atom.value, reason),
            Relation::Ne => self.remove(atom.var, atom.value, reason),
        }
    }

    /// Makes `lit` true, which is neither true nor false. A literal that stands for an atom is set by
    /// making that atom true.
    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, mut reason: Reason) -> Result<(), Conflict> {
        if let Some(atom) = self.domains.meaning(lit) {
            // The history will record the atom, but these two kinds of reason are worked out later from
            // the bound that was inferred, which is the literal's.
            match reason {
                Reason::Lazy { ref mut via, .. } => *via = Some(lit),
                Reason::Difference { from, guard, offset } if M::LEARNING => {
                    let bound = Atom::ge(from, lit.atom().value - i64::from(offset));
                    reason = self.history.store_atoms(|out| out.extend([guard.atom(), bound]));
                }
                _ => {}
            }
            return self.enforce(atom, reason);
        }
        let position = self.record(lit.atom(), reason, ROOT);
        self.set_literal(lit, position);
        Ok(())
    }

    /// Marks `lit` as true since the change at `position`, and queues it for the clauses.
    #[inline]
    pub(super) fn set_literal(&mut self, lit: Lit, position: Position) {
        self.domains.truth[lit.index()] = true;
        self.domains.lower[lit.index()] += 1;
        if M::LEARNING || self.level_stamp == 0 {
            self.history.last[lit.index()] = position;
        }
        if self.level_stamp == 0 {
            self.domains.root[lit.index()] += 1;
        }
        self.literal_trail.push(lit);
        if self.agenda.has_listeners(lit.var()) {
            self.notify_bound(lit.var(), 1);
            self.mirror_member(lit);
        }
    }

    /// Raises the lower bound of `x` to `bound`, which is above it, and then on to the next value.
    pub(super) fn raise(&mut self, x: IntVar, bound: i64, reason: Reason) -> Result<(), Conflict> {
        let (old, max) = (self.lower(x), self.upper(x));
        if bound > max || bound == INFINITY {
            return Err(self.wipe_out(Atom::ge(x, bound), reason));
        }
        let new = match self.domains.shapes[x.id()] {
            Shape::Boolean | Shape::Literal { .. } | Shape::Member { .. } => {
                return self.assign(Lit::from_var(x), reason);
            }
            Shape::Interval => bound,
            _ => self.domains.skip_holes(x, bound),
        };
        // The reason implies only `bound`. The rest of the way is a change with a reason of its own.
        if M::LEARNING && new != bound {
            self.move_bound(x, bound, reason);
            self.move_bound(x, new, Reason::SkippedHoles);
        } else {
            self.move_bound(x, new, reason);
        }
        self.notify_bound(x, new.wrapping_sub(old));
        self.notify_domain(x.positive(), new == max);
        Ok(())
    }

    /// Fixes `x` to `value`. `x` is not negated, and is not fixed to `value` yet.
    fn fix(&mut self, x: IntVar, value: i64, reason: Reason) -> Result<(), Conflict> {
        if !self.has(x, value) || value.abs() == INFINITY {
            return Err(self.wipe_out(Atom::eq(x, value), reason));
        }
        if self.domains.is_boolean(x) {
            return self.assign(Lit::from_var(if value == 1 { x } else { -x }), reason);
        }
        self.record_value(x, value, reason);
        for (side, new) in [(x, value), (-x, -value)] {
            let old = self.lower(side);
            if new > old {
                self.move_bound(side, new, Reason::Fixed { var: x, guard: Lit::TRUE });
                self.notify_bound(side, new.wrapping_sub(old));
            }
        }
        self.agenda.wake_domain(x);
        self.notify_fixed(x);
        Ok(())
    }

    /// Removes `value` from `x`. `x` is not negated, and has that value.
    pub(super) fn remove(&mut self, x: IntVar, value: i64, reason: Reason) -> Result<(), Conflict> {
        debug_assert!(value.abs() != INFINITY, "infinity is not a value");
        let (min, max) = (self.lower(x), self.upper(x));
        if min == max {
            return Err(self.wipe_out(Atom::ne(x, value), reason));
        }
        if value != min && value != max {
            let position = self.record(Atom::ne(x, value), reason, ROOT);
            self.domains.make_holes(x, value, 1);
            self.sweep_value(x, value, false, position);
            self.agenda.wake_domain(x);
            return Ok(());
        }
        let (side, bound) = if value == min { (x, min + 1) } else { (-x, 1 - max) };
        if !self.keeps_reasons() || self.domains.is_boolean(x) {
            return self.raise(side, bound, reason);
        }
        // The reason implies only that the value goes, so the move of the bound is a second change.
        let position = self.record(Atom::ne(x, value), reason, ROOT);
        self.sweep_value(x, value, false, position);
        self.raise(side, self.domains.skip_holes(side, bound), Reason::SkippedHoles)
    }

    /// Removes `from + i` from `x` for each bit `i`, at once. No reasons are being kept.
    pub(crate) fn remove_bits(&mut self, x: IntVar, from: i64, bits: u64) -> Result<(), Conflict> {
        debug_assert!(!self.keeps_reasons());
        let mut bits = bits & self.domains.bits(x, from);
        let is_at_most_one_value = bits & bits.wrapping_sub(1) == 0;
        if x.is_negated() || is_at_most_one_value || self.domains.is_boolean(x) {
            return set_bits(bits)
                .try_for_each(|i| self.post(Atom::ne(x, from + i as i64), Reason::Unexplained));
        }
        // A bound must never be a hole, so the bounds are taken out of `bits`, and are moved afterwards.
        let (min, max) = (self.lower(x), self.upper(x));
        let mut take = |bound: i64| {
            let bit = u32::try_from(bound.saturating_sub(from)).ok().and_then(|i| 1u64.checked_shl(i));
            let taken = bits & bit.unwrap_or(0);
            bits ^= taken;
            taken != 0
        };
        let (loses_min, loses_max) = (take(min), take(max));
        if bits != 0 {
            if self.logs_root() {
                set_bits(bits).for_each(|i| self.log_gap(x, from + i as i64, from + i as i64));
            }
            self.domains.make_holes(x, from, bits);
            if self.values.has_entries(x) {
                set_bits(bits).for_each(|i| self.sweep_value(x, from + i as i64, false, ROOT));
            }
        }
        if loses_min {
            self.raise(x, min + 1, Reason::Unexplained)?;
        }
        if loses_max {
            self.raise(-x, 1 - max, Reason::Unexplained)?;
        }
        if !loses_min && !loses_max {
            self.agenda.wake_domain(x);
        }
        Ok(())
    }

    /// Removes `low..=high` from `x`, at a cost that does not depend on the width. No reasons are
    /// being kept.
    pub(crate) fn remove_range(&mut self, x: IntVar, low: i64, high: i64) -> Result<(), Conflict> {
        debug_assert!(!self.keeps_reasons());
        if x.is_negated() {
            return self.remove_range(-x, high.saturating_neg(), low.saturating_neg());
        }
        if low > high {
            Ok(())
        } else if low <= self.lower(x) {
            self.post(Atom::ge(x, high.saturating_add(1)), Reason::Unexplained)
        } else if high >= self.upper(x) {
            self.post(Atom::le(x, low - 1), Reason::Unexplained)
        } else {
            if self.domains.skip_holes(x, low) <= high {
                if self.logs_root() {
                    self.log_gap(x, low, high);
                }
                self.domains.make_holes_in_range(x, low, high);
                self.sweep_values(x, low, high);
                self.agenda.wake_domain(x);
            }
            Ok(())
        }
    }

    /// Sets the lower bound of `x`, saves the old one for backtracking, records the change and sweeps
    /// the literals. It wakes no one.
    #[inline(always)]
    fn move_bound(&mut self, x: IntVar, new: i64, reason: Reason) {
        let old = std::mem::replace(&mut self.domains.lower[x.side()], new);
        let last = self.history.last[x.side()];
        let is_first_on_level = last < self.level_stamp;
        if is_first_on_level {
            self.bound_trail.push(SavedBound { var: x, last, bound: old });
            if !M::LEARNING {
                self.history.last[x.side()] = self.bound_trail.len() as u32;
            }
        } else if self.level_stamp == 0 {
            self.domains.root[x.side()] = new;
        }
        let position = self.record(Atom::ge(x, new), reason, last);
        if M::LEARNING {
            self.history.last[x.side()] = position;
        }
        if self.values.has_entries(x) {
            self.sweep(x, old, new, position);
        }
    }

    /// Appends a change to the history, if reasons are being kept, and returns its position.
    #[inline(always)]
    fn record(&mut self, atom: Atom, reason: Reason, previous: Position) -> Position {
        if !self.keeps_reasons() {
            if self.logs_root() {
                self.log_change(atom, reason);
            }
            return ROOT;
        }
        let position = self.next_position();
        self.history.changes.push(Change { atom, reason, previous, level: self.level() as u32 });
        position
    }

    /// Records that `x = value`, and sets the literal that says so.
    #[inline]
    fn record_value(&mut self, x: IntVar, value: i64, reason: Reason) {
        let position = self.record(Atom::eq(x, value), reason, ROOT);
        if M::LEARNING || self.level_stamp == 0 {
            self.history.fixed_at[x.id()] = position;
        }
        self.sweep_value(x, value, true, position);
    }

    #[inline(always)]
    fn notify_bound(&mut self, x: IntVar, rise: i64) {
        self.agenda.wake_bound(x, rise, &mut self.domains);
        self.links.bound_raised(x);
    }

    #[inline(always)]
    fn notify_domain(&mut self, x: IntVar, bounds_met: bool) {
        self.agenda.wake_domain(x);
        if bounds_met {
            self.record_value(x, self.lower(x), Reason::BoundsMet);
            self.notify_fixed(x);
        }
    }

    #[inline]
    fn notify_fixed(&mut self, x: IntVar) {
        self.agenda.wake_fixed(x);
        self.links.fixed(x);
    }

    /// Records the conflict that `atom` was inferred but would leave its variable no value.
    #[inline(never)]
    fn wipe_out(&mut self, atom: Atom, reason: Reason) -> Conflict {
        let beyond = |x: IntVar, value: i64| value >= INFINITY && self.upper(x) == INFINITY;
        let overflows = match atom.relation {
            Relation::Ge => beyond(atom.var, atom.value),
            Relation::Eq => beyond(atom.var, atom.value) || beyond(-atom.var, atom.value.saturating_neg()),
            Relation::Ne => false,
        };
        self.overflowed = self.overflowed.or(overflows.then_some(atom.var));
        self.history.failure = Failure { atom: Some(atom), reason };
        Conflict
    }
}
