//! Who listens to which variable.

use super::pool::Pool;
use super::queue::{Queue, Subscriber};
use super::{Cell, Cells, Domains, IntVar, Mode, Store};

/// A kind of change to a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// The lower bound rose.
    Min,
    /// The upper bound fell.
    Max,
    Bounds,
    Fixed,
    /// Any value was removed.
    Domain,
    /// None: for a variable that the propagator only writes, or watches in another way.
    Never,
}

impl Event {
    /// The same event on the negated variable.
    #[inline]
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Min => Self::Max,
            Self::Max => Self::Min,
            other => other,
        }
    }
}

/// A trailed quantity that the kernel lowers as lower bounds rise. It wakes its propagator only
/// when it is below a threshold, so a long sum is neither recomputed nor run for nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gauge(pub(super) Cell);

impl Gauge {
    #[inline]
    pub(crate) fn reading(self, domains: &Domains) -> i64 {
        domains.cells.get(self.0) as i64
    }

    #[inline]
    pub(crate) fn wake_below(self, domains: &mut Domains, threshold: i64) {
        domains.cells.set(self.0.at(1), threshold as u64);
    }
}

#[derive(Clone, Copy)]
struct Drain {
    weight: i64,
    gauge: Gauge,
    propagator: u32,
}

#[derive(Default)]
pub(super) struct Agenda {
    /// By side.
    on_bound: Pool<Subscriber>,
    /// By side.
    drains: Pool<Drain>,
    /// By variable. Booleans use their two bounds instead.
    on_fixed: Pool<Subscriber>,
    on_domain: Pool<Subscriber>,
    /// By side: whether anything but clauses has ever listened to the bound.
    heard: Vec<bool>,
    pub(super) queue: Queue,
}

impl Agenda {
    #[inline]
    pub(super) fn is_heard(&self, x: IntVar) -> bool {
        self.heard.get(x.side()) == Some(&true)
    }

    pub(super) fn set_heard(&mut self, x: IntVar) {
        if self.heard.len() <= x.side() {
            self.heard.resize(x.side() + 1, false);
        }
        self.heard[x.side()] = true;
    }

    #[inline(always)]
    pub(super) fn wake_bound(&mut self, x: IntVar, rise: i64, cells: &mut Cells) {
        self.queue.wake_all(self.on_bound.list(x.side()));
        for &Drain { weight, gauge: Gauge(cell), propagator } in self.drains.list(x.side()) {
            let reading = cells.get(cell) as i64 - weight * rise;
            cells.set(cell, reading as u64);
            // A running propagator has yet to set its threshold.
            if reading < cells.get(cell.at(1)) as i64 || self.queue.running == Some(propagator) {
                self.queue.wake(propagator);
            }
        }
    }

    /// A set has a new element inside or, if its `cardinality` is negated, outside.
    #[inline]
    pub(super) fn wake_set(&mut self, cardinality: IntVar) {
        self.queue.wake_all(self.on_bound.list(cardinality.side()));
    }

    #[inline(always)]
    pub(super) fn wake_domain(&mut self, x: IntVar) {
        self.queue.wake_all(self.on_domain.list(x.id()));
    }

    #[inline(always)]
    pub(super) fn wake_fixed(&mut self, x: IntVar) {
        self.queue.wake_all(self.on_fixed.list(x.id()));
    }

    pub(super) fn compact(&mut self) {
        [&mut self.on_bound, &mut self.on_fixed, &mut self.on_domain].into_iter().for_each(Pool::compact);
        self.drains.compact();
    }

    /// Makes the trigger wake the subscriber.
    pub(super) fn listen(&mut self, domains: &Domains, trigger: (IntVar, Event), subscriber: Subscriber) {
        self.for_lists(domains, trigger, |pool, key| pool.push(key, subscriber));
    }

    /// As [`Self::listen`], for the side of a set's cardinality that [`Self::wake_set`] is given.
    pub(super) fn listen_to_set(&mut self, side: IntVar, subscriber: Subscriber) {
        self.set_heard(side);
        self.on_bound.push(side.side(), subscriber);
    }

    /// Makes the gauge fall by `weight` for each unit that the lower bound of `x` rises.
    pub(super) fn drain(&mut self, x: IntVar, weight: i64, gauge: Gauge, propagator: u32) {
        self.set_heard(x);
        self.drains.push(x.side(), Drain { weight, gauge, propagator });
    }

    /// Applies `edit` to each list that `event` on `x` wakes.
    fn for_lists(
        &mut self,
        domains: &Domains,
        (x, event): (IntVar, Event),
        edit: impl Fn(&mut Pool<Subscriber>, usize),
    ) {
        let sides: &[IntVar] = match event {
            _ if domains.root_lower(x) == -domains.root_lower(-x) => &[],
            Event::Never => &[],
            Event::Min => &[x],
            Event::Max => &[-x],
            Event::Fixed if !domains.is_boolean(x) => return edit(&mut self.on_fixed, x.id()),
            Event::Domain if !domains.is_boolean(x) => return edit(&mut self.on_domain, x.id()),
            _ => &[x, -x],
        };
        for &side in sides {
            self.set_heard(side);
            edit(&mut self.on_bound, side.side());
        }
    }
}

impl<M: Mode> Store<M> {
    /// Takes one of the running propagator's notes, which include those for its own changes and may
    /// repeat. Notes that are left when it claims a fixpoint or fails are dropped.
    #[inline]
    pub(crate) fn next_note(&mut self) -> Option<u32> {
        self.agenda.queue.take_note(self.history.running)
    }

    /// Moves a watch of the running propagator. Backtracking does not move it back.
    pub(crate) fn move_watch(&mut self, note: u32, from: (IntVar, Event), to: (IntVar, Event)) {
        let subscriber = Subscriber { propagator: self.history.running, note };
        self.agenda.for_lists(&self.domains, from, |pool, key| pool.remove(key, |s| *s == subscriber));
        self.agenda.listen(&self.domains, to, subscriber);
    }
}
