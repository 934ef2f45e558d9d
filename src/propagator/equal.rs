//! `x = y`.

use crate::kernel::{
    Atom, Conflict, Difference, Domains, Event, Lazy, Mode, Multiple, Past, Priority, Propagation,
    Propagator, Status, Store, Subscriptions, because,
};
use crate::propagator::Reifiable;
use crate::view::IntView;

/// Domains wider than this share only their bounds, until they have shrunk.
pub(crate) const MAX_SCANNED_WIDTH: u64 = 4096;

/// `x = y`, domain consistent.
pub(crate) struct Equal<X, Y>(pub(crate) X, pub(crate) Y);

// The payloads of the lazy reasons, by the bound that was inferred.
const Y_MIN: u32 = 0;
const Y_MAX: u32 = 1;
const X_MIN: u32 = 2;
const X_MAX: u32 = 3;

/// The payloads of an equality's lazy reasons are below this.
pub(crate) const EQUAL_PAYLOADS: u32 = 4;

/// Narrows `to` to the domain of `from`. Its two bounds get these lazy reasons.
#[inline]
fn copy_domain<M: Mode>(
    s: &mut Store<M>,
    from: impl IntView,
    to: impl IntView,
    [min_payload, max_payload]: [u32; 2],
) -> Result<(), Conflict> {
    let (min, max) = (from.min(s), from.max(s));
    // With learning, a value is copied as two bounds. A conflict that needs only one of them then
    // gives a more general clause.
    if min == max && !M::LEARNING {
        return to.fix(s, min, || [from.eq(min)]);
    }
    to.set_min(s, min, Lazy(min_payload))?;
    to.set_max(s, max, Lazy(max_payload))?;
    let width = max.abs_diff(min);
    if width < 64 || width < MAX_SCANNED_WIDTH && from.run_end(s, min) < max {
        for start in (min..=max).step_by(64) {
            let missing = to.bits(s, start) & !from.bits(s, start);
            to.remove_bits(s, start, missing, |value| move || [from.ne(value)])?;
        }
    }
    Ok(())
}

/// Pushes `x ≥ y` as two differences: one raises `x`, and the other lowers `y`.
pub(crate) fn push_at_least(x: impl IntView, y: impl IntView, because: &[Atom], out: &mut Vec<Difference>) {
    if let (Some(x), Some(y)) = (x.affine(), y.affine()) {
        for (from, to) in [(y, x), (-x, -y)] {
            out.push(Difference {
                from: Multiple { var: from.var(), scale: from.scale() },
                to: Multiple { var: to.var(), scale: to.scale() },
                offset: i128::from(from.offset) - i128::from(to.offset),
                because: because.to_vec(),
            });
        }
    }
}

impl<X: IntView, Y: IntView> Propagator for Equal<X, Y> {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.0.subscribe(s, Event::Domain);
        self.1.subscribe(s, Event::Domain);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let Self(x, y) = *self;
        copy_domain(s, x, y, [Y_MIN, Y_MAX])?;
        copy_domain(s, y, x, [X_MIN, X_MAX])?;
        Ok(if x.is_fixed(s) && x.value(s) == y.value(s) { Status::Subsumed } else { Status::NoFixpoint })
    }

    fn explain(&mut self, _: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let (Self(x, y), needed) = (self, needed.expect("only changes have lazy reasons"));
        out.push(match payload {
            Y_MIN => x.ge(y.needed_min(needed)),
            Y_MAX => x.le(y.needed_max(needed)),
            X_MIN => y.ge(x.needed_min(needed)),
            _ => y.le(x.needed_max(needed)),
        });
    }

    fn differences(&self, _: &Domains, out: &mut Vec<Difference>) {
        push_at_least(self.0, self.1, &[], out);
        push_at_least(self.1, self.0, &[], out);
    }
}

impl<X: IntView, Y: IntView> Reifiable for Equal<X, Y> {
    #[inline(always)]
    fn check<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let Self(x, y) = *self;
        match (x.value(s), y.value(s)) {
            (Some(v), Some(w)) if v == w => return Ok(Status::Subsumed),
            (Some(v), _) if !y.contains(s, v) => return Err(s.fail(|| [x.eq(v), y.ne(v)])),
            (_, Some(w)) if !x.contains(s, w) => return Err(s.fail(|| [y.eq(w), x.ne(w)])),
            (None, None) => {}
            _ => return Ok(Status::Fixpoint),
        }
        let (low, high) = (x.min(s).max(y.min(s)), x.max(s).min(y.max(s)));
        let is_too_wide = high.saturating_sub(low) >= MAX_SCANNED_WIDTH as i64;
        let share_a_value = || (low..=high).step_by(64).any(|start| x.bits(s, start) & y.bits(s, start) != 0);
        if is_too_wide || share_a_value() {
            return Ok(Status::Fixpoint);
        }
        Err(s.fail(because(|s, out| {
            out.push(if x.min(s) == low { x.ge(low) } else { y.ge(low) });
            out.push(if x.max(s) == high { x.le(high) } else { y.le(high) });
            out.extend((low..=high).map(|v| if x.contains(s, v) { y.ne(v) } else { x.ne(v) }));
        })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::{Engine, Learning};
    use crate::propagator::Implies;
    use crate::propagator::harness::{Consistency, Spec, check};

    #[test]
    fn a_bound_of_a_copied_value_is_explained_by_that_bound() {
        let mut engine = Engine::<Learning>::default();
        let [x, y] = [(); 2].map(|()| engine.store.new_int(0, 9));
        engine.add(Equal(x, y));
        engine.propagate().unwrap();
        engine.store.decide(Atom::eq(x, 5));
        engine.propagate().unwrap();
        let (needed, mut reason) = (Atom::ge(y, 3), Vec::new());
        engine.explain(engine.store.present().locate(needed).0, needed, &mut reason);
        assert_eq!(reason, [Atom::ge(x, 3)]);
    }

    #[test]
    fn equal() {
        let spec =
            Spec::new(|v, _| v[0] == v[1]).ints(2, -4..=4).consistency(Consistency::Domain).rounds(100);
        check!(spec, |e, x, _| e.add(Equal(x[0], x[1])));
        check!(spec.implied(), |e, x, b| e.add(Implies::new(b[0], Equal(x[0], x[1]))));
    }
}
