//! `diffn`, pair by pair: one of two rectangles lies before the other along some axis. When only one
//! such way is left, it is enforced. Nothing is stored for a pair, so memory is linear.

use crate::kernel::{
    Atom, Conflict, Domains, Event, Mode, Priority, Propagation, Propagator, Status, Store, Subscriptions,
    because,
};
use crate::propagator::scheduling::{Worklist, Zero};
use crate::view::IntView;

/// By axis. Sizes are not negative, and no number exceeds
/// [`MAX_MAGNITUDE`](crate::propagator::scheduling::MAX_MAGNITUDE).
#[derive(Clone, Copy)]
pub(crate) struct Rectangle<X, A> {
    pub(crate) origin: [X; 2],
    pub(crate) size: [A; 2],
}

impl<X: IntView, A: IntView> Rectangle<X, A> {
    #[inline]
    fn earliest_end(&self, s: &Domains, axis: usize) -> i64 {
        self.origin[axis].min(s) + self.size[axis].min(s)
    }
}

/// A way for two rectangles not to overlap.
#[derive(Clone, Copy)]
enum Escape<X, A> {
    /// `start + length ≤ next`.
    Before { start: X, length: A, next: X },
    /// The size is below the least one that counts.
    Flat { size: A, least: i64 },
}

impl<X: IntView, A: IntView> Escape<X, A> {
    #[inline]
    fn is_open(self, s: &Domains) -> bool {
        match self {
            Self::Before { start, length, next } => start.min(s) + length.min(s) <= next.max(s),
            Self::Flat { size, least } => size.min(s) < least,
        }
    }

    /// Pushes why this way is not open. The two positions share what there is to spare.
    fn push_closed(self, s: &Domains, out: &mut Vec<Atom>) {
        match self {
            Self::Before { start, length, next } => {
                let (least, latest) = (length.min(s), next.max(s));
                let point = latest + (start.min(s) + least - latest - 1) / 2;
                out.extend([start.ge(point + 1 - least), length.ge(least), next.le(point)]);
            }
            Self::Flat { size, least } => out.push(size.ge(least)),
        }
    }
}

/// No two rectangles overlap.
pub(crate) struct NonOverlap<X, A> {
    rectangles: Box<[Rectangle<X, A>]>,
    zero: Zero,
    changed: Worklist,
}

impl<X: IntView, A: IntView> NonOverlap<X, A> {
    pub(crate) fn new(rectangles: &[Rectangle<X, A>], zero: Zero) -> Self {
        Self { rectangles: rectangles.into(), zero, changed: Worklist::new(rectangles.len()) }
    }

    /// Filters the pairs of one rectangle. Most are seen at a glance to have two ways, or to be apart.
    #[inline]
    fn filter<M: Mode>(&self, s: &mut Store<M>, index: usize) -> Result<(), Conflict> {
        let own = &self.rectangles[index];
        // If these change meanwhile, the rectangle comes up again.
        let bounds = [0, 1].map(|axis| (own.earliest_end(s, axis), own.origin[axis].max(s)));
        for (place, other) in self.rectangles.iter().enumerate() {
            let ways = |axis: usize| {
                let (end, latest) = bounds[axis];
                u8::from(end <= other.origin[axis].max(s)) + u8::from(other.earliest_end(s, axis) <= latest)
            };
            if ways(0) + ways(1) < 2
                && place != index
                && !self.changed.contains(place)
                && may_meet(s, own, other)
            {
                self.separate(s, own, other)?;
            }
        }
        Ok(())
    }

    fn separate<M: Mode>(
        &self,
        s: &mut Store<M>,
        p: &Rectangle<X, A>,
        q: &Rectangle<X, A>,
    ) -> Result<(), Conflict> {
        let sides = [(p, q, 0), (q, p, 0), (p, q, 1), (q, p, 1)];
        let escapes = sides.map(|(first, second, axis)| {
            let (start, size) = (first.origin[axis], first.size[axis]);
            let before = Escape::Before { start, length: size, next: second.origin[axis] };
            [before, Escape::Flat { size, least: self.zero.least_size() }]
        });
        let escapes = escapes.as_flattened();
        let mut open = (0..escapes.len()).filter(|&way| escapes[way].is_open(s));
        let (only, None) = (open.next(), open.next()) else { return Ok(()) };
        let why = |last: [Atom; 2]| {
            because(move |s, out| {
                (0..escapes.len())
                    .filter(|&way| Some(way) != only)
                    .for_each(|way| escapes[way].push_closed(s, out));
                out.extend(last);
            })
        };
        match only.map(|way| escapes[way]) {
            None => Err(s.fail(why([Atom::TRUE; 2]))),
            Some(Escape::Flat { size, least }) => size.set_max(s, least - 1, why([Atom::TRUE; 2])),
            Some(Escape::Before { start, length, next }) => {
                let (earliest, least, latest) = (start.min(s), length.min(s), next.max(s));
                next.set_min(s, earliest + least, why([start.ge(earliest), length.ge(least)]))?;
                start.set_max(s, latest - least, why([next.le(latest), length.ge(least)]))?;
                length.set_max(s, latest - earliest, why([start.ge(earliest), next.le(latest)]))
            }
        }
    }
}

#[inline]
fn may_meet<X: IntView, A: IntView>(s: &Domains, p: &Rectangle<X, A>, q: &Rectangle<X, A>) -> bool {
    let reaches = |first: &Rectangle<X, A>, second: &Rectangle<X, A>, axis: usize| {
        first.origin[axis].max(s) + first.size[axis].max(s) > second.origin[axis].min(s)
    };
    reaches(p, q, 0) && reaches(q, p, 0) && reaches(p, q, 1) && reaches(q, p, 1)
}

impl<X: IntView, A: IntView> Propagator for NonOverlap<X, A> {
    const PRIORITY: Priority = Priority::Linear;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        for (index, rectangle) in self.rectangles.iter().enumerate() {
            rectangle.origin.iter().for_each(|x| x.subscribe_noted(s, Event::Bounds, index));
            rectangle.size.iter().for_each(|size| size.subscribe_noted(s, Event::Min, index));
        }
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        while let Some(note) = s.next_note() {
            self.changed.push(note as usize);
        }
        while let Some(index) = self.changed.pop() {
            self.filter(s, index)?;
        }
        Ok(Status::NoFixpoint)
    }
}
