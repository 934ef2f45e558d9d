//! `diffn` and `diffn_k`, pair by pair: one of two boxes lies before the other along some axis. When only one
//! such way is left, it is enforced. Nothing is stored for a pair, so memory is linear.

use crate::kernel::{
    Atom, Conflict, Domains, Event, Mode, Priority, Propagation, Propagator, Status, Store, Subscriptions,
    because,
};
use crate::propagator::scheduling::{Worklist, Zero};
use crate::propagator::throttle::charge_pass;
use crate::view::IntView;

/// A run ends after this many pairs and leaves the rest to the next, so that a stop is seen in time.
const MAX_PAIRS_PER_RUN: usize = 1 << 20;

/// Where a box lies along one axis. The size is not negative, and no number exceeds
/// [`MAX_MAGNITUDE`](crate::propagator::scheduling::MAX_MAGNITUDE).
#[derive(Clone, Copy)]
pub(crate) struct Extent<X, A> {
    pub(crate) origin: X,
    pub(crate) size: A,
}

impl<X: IntView, A: IntView> Extent<X, A> {
    #[inline]
    fn earliest_end(&self, s: &Domains) -> i64 {
        self.origin.min(s) + self.size.min(s)
    }

    /// Whether it can end after `other` begins.
    #[inline]
    fn may_reach(&self, s: &Domains, other: &Self) -> bool {
        self.origin.max(s) + self.size.max(s) > other.origin.min(s)
    }
}

/// A way for two boxes not to overlap.
#[derive(Clone, Copy)]
enum Separation<X, A> {
    /// `start + length ≤ next`.
    Before { start: X, length: A, next: X },
    /// The size is below the least one that counts.
    Flat { size: A, least: i64 },
}

impl<X: IntView, A: IntView> Separation<X, A> {
    #[inline]
    fn is_open(self, s: &Domains) -> bool {
        match self {
            Self::Before { start, length, next } => start.min(s) + length.min(s) <= next.max(s),
            Self::Flat { size, least } => size.min(s) < least,
        }
    }

    /// Pushes why this way is not open. If the bounds miss by more than one, both are weakened by half
    /// of the excess.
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

/// No two boxes overlap.
pub(crate) struct NonOverlap<X, A> {
    /// One box after another, each along all axes.
    extents: Box<[Extent<X, A>]>,
    axes: usize,
    zero: Zero,
    changed: Worklist,
    /// Along the first two axes, the greatest size of any box.
    greatest_sizes: [i64; 2],
}

impl<X: IntView, A: IntView> NonOverlap<X, A> {
    /// There are at least two `axes`.
    pub(crate) fn new(extents: Vec<Extent<X, A>>, axes: usize, zero: Zero) -> Self {
        Self {
            changed: Worklist::new(extents.len() / axes),
            extents: extents.into(),
            axes,
            zero,
            greatest_sizes: [0; 2],
        }
    }

    /// Whether the box has so much room along the first two axes that it can pass any other on both.
    #[inline]
    fn is_loose(&self, s: &Domains, index: usize) -> bool {
        let mut extents = self.extents[index * self.axes..].iter().zip(self.greatest_sizes);
        extents.all(|(extent, size)| extent.earliest_end(s) + size <= extent.origin.max(s) + 1)
    }

    /// Filters the pairs that one box is in. Most pairs are skipped by a quick test, because they
    /// still have two ways to be apart along the first two axes, or cannot meet.
    #[inline]
    fn filter<M: Mode>(&self, s: &mut Store<M>, index: usize) -> Result<(), Conflict> {
        let own = &self.extents[index * self.axes..][..self.axes];
        // If these change meanwhile, the box comes up again.
        let bounds = [0, 1].map(|axis| (own[axis].earliest_end(s), own[axis].origin.max(s)));
        for (place, other) in self.extents.chunks_exact(self.axes).enumerate() {
            let ways = |axis: usize| {
                let (end, latest) = bounds[axis];
                u8::from(end <= other[axis].origin.max(s)) + u8::from(other[axis].earliest_end(s) <= latest)
            };
            let has_a_choice = ways(0) + ways(1) >= 2;
            // A box that is queued will look at this pair when its turn comes.
            if has_a_choice || place == index || self.changed.contains(place) {
                continue;
            }
            if own.iter().zip(other).all(|(p, q)| p.may_reach(s, q) && q.may_reach(s, p)) {
                self.separate(s, own, other)?;
            }
        }
        Ok(())
    }

    /// Fails if two boxes have no way to be apart, and enforces the way if they have only one.
    fn separate<M: Mode>(
        &self,
        s: &mut Store<M>,
        p: &[Extent<X, A>],
        q: &[Extent<X, A>],
    ) -> Result<(), Conflict> {
        let least = self.zero.least_size();
        let ways = |first: &Extent<X, A>, second: &Extent<X, A>| {
            let before = Separation::Before { start: first.origin, length: first.size, next: second.origin };
            [before, Separation::Flat { size: first.size, least }]
        };
        let along_axes = p.iter().zip(q).map(|(p, q)| [ways(p, q), ways(q, p)]);
        let mut only = None;
        for separations in along_axes.clone() {
            for &way in separations.as_flattened() {
                if way.is_open(s) && only.replace(way).is_some() {
                    return Ok(());
                }
            }
        }
        let why = |last: [Atom; 2]| {
            let along_axes = along_axes.clone();
            because(move |s, out| {
                for separations in along_axes {
                    let closed = separations.as_flattened().iter().filter(|way| !way.is_open(s));
                    closed.for_each(|way| way.push_closed(s, out));
                }
                out.extend(last);
            })
        };
        match only {
            None => Err(s.fail(why([Atom::TRUE; 2]))),
            Some(Separation::Flat { size, least }) => size.set_max(s, least - 1, why([Atom::TRUE; 2])),
            Some(Separation::Before { start, length, next }) => {
                let (earliest, least, latest) = (start.min(s), length.min(s), next.max(s));
                next.set_min(s, earliest + least, why([start.ge(earliest), length.ge(least)]))?;
                start.set_max(s, latest - least, why([next.le(latest), length.ge(least)]))?;
                length.set_max(s, latest - earliest, why([start.ge(earliest), next.le(latest)]))
            }
        }
    }
}

impl<X: IntView, A: IntView> Propagator for NonOverlap<X, A> {
    const PRIORITY: Priority = Priority::Linear;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        for (place, extent) in self.extents.iter().enumerate() {
            extent.origin.subscribe_noted(s, Event::Bounds, place / self.axes);
            extent.size.subscribe_noted(s, Event::Min, place / self.axes);
            if let Some(greatest) = self.greatest_sizes.get_mut(place % self.axes) {
                *greatest = extent.size.max(&**s).max(*greatest);
            }
        }
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        while let Some(note) = s.next_note() {
            self.changed.push(note as usize);
        }
        let (boxes, mut pairs) = (self.extents.len() / self.axes, 0);
        while let Some(index) = self.changed.pop() {
            if self.is_loose(s, index) {
                continue;
            }
            charge_pass(s, boxes);
            self.filter(s, index)?;
            pairs += boxes;
            if pairs > MAX_PAIRS_PER_RUN {
                s.run_again();
                break;
            }
        }
        Ok(Status::NoFixpoint)
    }
}
