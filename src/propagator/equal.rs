//! `x = y`.

use crate::kernel::{
    Atom, Conflict, Difference, Domains, Event, Mode, Multiple, Priority, Propagation, Propagator, Status,
    Store, Subscriptions, because,
};
use crate::propagator::Reifiable;
use crate::view::IntView;

/// Domains wider than this share only their bounds, until they have shrunk.
pub(crate) const MAX_SCANNED_WIDTH: u64 = 4096;

/// `x = y`, domain consistent.
pub(crate) struct Equal<X, Y>(pub(crate) X, pub(crate) Y);

/// Narrows `to` to the domain of `from`.
#[inline]
fn copy_domain<M: Mode>(s: &mut Store<M>, from: impl IntView, to: impl IntView) -> Result<(), Conflict> {
    let (min, max) = (from.min(s), from.max(s));
    if min == max {
        return to.fix(s, min, || [from.eq(min)]);
    }
    to.set_min(s, min, || [from.ge(min)])?;
    to.set_max(s, max, || [from.le(max)])?;
    if max.abs_diff(min) < MAX_SCANNED_WIDTH {
        for start in (min..=max).step_by(64) {
            let missing = to.bits(s, start) & !from.bits(s, start);
            to.remove_bits(s, start, missing, |value| move || [from.ne(value)])?;
        }
    }
    Ok(())
}

/// Pushes `x ≥ y` in both of the directions in which it moves bounds.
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
        copy_domain(s, x, y)?;
        copy_domain(s, y, x)?;
        Ok(if x.is_fixed(s) && x.value(s) == y.value(s) { Status::Subsumed } else { Status::NoFixpoint })
    }

    fn differences(&self, _: &Domains, out: &mut Vec<Difference>) {
        push_at_least(self.0, self.1, &[], out);
        push_at_least(self.1, self.0, &[], out);
    }
}

impl<X: IntView, Y: IntView> Reifiable for Equal<X, Y> {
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
        let narrow = high.saturating_sub(low) < MAX_SCANNED_WIDTH as i64;
        if !narrow || (low..=high).step_by(64).any(|start| x.bits(s, start) & y.bits(s, start) != 0) {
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
    use crate::propagator::Implies;
    use crate::propagator::harness::{Consistency, Spec, check};

    #[test]
    fn equal() {
        let spec =
            Spec::new(|v, _| v[0] == v[1]).ints(2, -4..=4).consistency(Consistency::Domain).rounds(100);
        check!(spec, |e, x, _| e.add(Equal(x[0], x[1])));
        check!(spec.implied(), |e, x, b| e.add(Implies::new(b[0], Equal(x[0], x[1]))));
    }
}
