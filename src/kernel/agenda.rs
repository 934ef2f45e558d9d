//! Who listens to which variable, and who runs next.

use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};

use super::pool::Pool;
use super::{Cell, Cells, Domains, IntVar, Mode, Read, SetVar, Status, Store};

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

/// Cheaper propagators run first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    Constant,
    Linear,
    Quadratic,
    Slowest,
}

const NO_NOTE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Subscriber {
    propagator: u32,
    note: u32,
}

/// A trailed quantity that the kernel lowers as lower bounds rise. It wakes its propagator only
/// when it is below a threshold, so a long sum is neither recomputed nor run for nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gauge(Cell);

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

const WOKEN: u8 = 1;
const RUNNING: u8 = 2;
const SUBSUMED: u8 = 4;

#[derive(Clone, Copy)]
struct Slot {
    /// Zero when idle.
    state: u8,
    priority: Priority,
    /// Two of the propagator's views share a variable, so its claims are not trusted.
    shares_variables: bool,
    /// A guess at the cost of a run, from its priority and the number of its variables.
    weight: u8,
    /// Index into the inboxes, of which the first belongs to all that take no notes.
    inbox: u32,
}

struct Queue {
    slots: Vec<Slot>,
    waiting: [VecDeque<u32>; 4],
    inboxes: Vec<Vec<u32>>,
    running: Option<u32>,
}

impl Default for Queue {
    fn default() -> Self {
        Self { slots: Vec::new(), waiting: Default::default(), inboxes: vec![Vec::new()], running: None }
    }
}

impl Queue {
    #[inline(always)]
    fn wake(&mut self, propagator: u32) {
        let slot = &mut self.slots[propagator as usize];
        if slot.state == 0 {
            self.waiting[slot.priority as usize].push_back(propagator);
        }
        slot.state |= WOKEN;
    }

    #[inline(always)]
    fn wake_all(&mut self, subscribers: &[Subscriber]) {
        for &Subscriber { propagator, note } in subscribers {
            if note != NO_NOTE {
                let slot = self.slots[propagator as usize];
                if slot.state & SUBSUMED == 0 {
                    self.inboxes[slot.inbox as usize].push(note);
                }
            }
            self.wake(propagator);
        }
    }

    #[inline]
    fn settle(&mut self, propagator: u32, state: u8) {
        let slot = &mut self.slots[propagator as usize];
        slot.state = state;
        if slot.inbox != 0 {
            self.inboxes[slot.inbox as usize].clear();
        }
    }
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
    queue: Queue,
    subsumed: Vec<u32>,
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

    /// The next propagator to run. [`Self::finish`] must follow.
    #[inline]
    pub(super) fn start(&mut self) -> Option<u32> {
        let propagator = self.queue.waiting.iter_mut().find_map(VecDeque::pop_front)?;
        self.queue.slots[propagator as usize].state = RUNNING;
        self.queue.running = Some(propagator);
        Some(propagator)
    }

    #[inline]
    pub(super) fn finish(&mut self, propagator: u32, status: Option<Status>) {
        self.queue.running = None;
        let slot = &mut self.queue.slots[propagator as usize];
        let woke_itself = slot.state & WOKEN != 0;
        match status {
            Some(status) if woke_itself && (slot.shares_variables || status == Status::NoFixpoint) => {
                slot.state = 0;
                self.queue.wake(propagator);
            }
            Some(Status::Subsumed) => {
                self.queue.settle(propagator, SUBSUMED);
                self.subsumed.push(propagator);
            }
            _ => self.queue.settle(propagator, 0),
        }
    }

    #[inline]
    pub(super) fn weight(&self, propagator: u32) -> u64 {
        self.queue.slots[propagator as usize].weight.into()
    }

    pub(super) fn is_subsumed(&self, propagator: usize) -> bool {
        self.queue.slots[propagator].state & SUBSUMED != 0
    }

    /// Queues every propagator that is not subsumed.
    #[cfg(test)]
    pub(super) fn wake_everyone(&mut self) {
        (0..self.queue.slots.len() as u32).for_each(|propagator| self.queue.wake(propagator));
    }

    pub(super) fn compact(&mut self) {
        [&mut self.on_bound, &mut self.on_fixed, &mut self.on_domain].into_iter().for_each(Pool::compact);
        self.drains.compact();
    }

    pub(super) fn checkpoint(&self) -> u32 {
        self.subsumed.len() as u32
    }

    pub(super) fn restore(&mut self, checkpoint: u32) {
        for propagator in self.subsumed.drain(checkpoint as usize..) {
            self.queue.slots[propagator as usize].state = 0;
        }
        for priority in 0..self.queue.waiting.len() {
            while let Some(propagator) = self.queue.waiting[priority].pop_front() {
                self.queue.settle(propagator, 0);
            }
        }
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

/// Where a new propagator says what wakes it. It also gives access to the root domains.
pub(crate) struct Subscriptions<'a> {
    domains: &'a mut Domains,
    agenda: &'a mut Agenda,
    /// The unfixed variables subscribed to so far.
    scope: &'a mut Vec<IntVar>,
    propagator: u32,
    pub(super) has_negation: bool,
}

impl<'a> Subscriptions<'a> {
    /// Registers and queues a new propagator.
    pub(super) fn open<M: Mode>(
        store: &'a mut Store<M>,
        scope: &'a mut Vec<IntVar>,
        priority: Priority,
    ) -> Self {
        let queue = &mut store.agenda.queue;
        let propagator = queue.slots.len() as u32;
        queue.slots.push(Slot { state: 0, priority, shares_variables: false, weight: 0, inbox: 0 });
        queue.wake(propagator);
        scope.clear();
        Self {
            domains: &mut store.domains,
            agenda: &mut store.agenda,
            scope,
            propagator,
            has_negation: false,
        }
    }

    /// Leaves the scope sorted and without repeats, and remembers whether it had any.
    pub(super) fn close(self) {
        let subscriptions = self.scope.len();
        self.scope.sort_unstable_by_key(|x| x.id());
        self.scope.dedup();
        let slot = &mut self.agenda.queue.slots[self.propagator as usize];
        slot.weight = (self.scope.len() * [0, 1, 4, 8][slot.priority as usize] / 8).min(255) as u8;
        slot.shares_variables |= self.scope.len() < subscriptions;
    }

    /// Wakes the propagator on an event. With a `note`, each such event also leaves the note for
    /// [`Store::next_note`]; so does subscribing, which makes the first run see every note.
    pub(crate) fn add(&mut self, trigger: (IntVar, Event), note: Option<u32>) {
        let x = trigger.0;
        if self.domains.lower(x) != self.domains.upper(x) {
            self.scope.push(self.domains.family(x));
            self.has_negation |= x.is_negated();
        }
        self.watch(trigger, note);
    }

    /// As [`Self::add`], for a variable that is subscribed already.
    pub(crate) fn watch(&mut self, trigger: (IntVar, Event), note: Option<u32>) {
        let subscriber = Subscriber { propagator: self.propagator, note: note.unwrap_or(NO_NOTE) };
        self.agenda.for_lists(self.domains, trigger, |pool, key| pool.push(key, subscriber));
        self.leave_first_note(note);
    }

    /// As [`Self::add`], for a set. `Min` is a new element inside or a higher least cardinality,
    /// `Max` is the mirror image, and any other event but `Never` is both.
    pub(crate) fn add_set(&mut self, set: SetVar, event: Event) {
        let subscriber = Subscriber { propagator: self.propagator, note: NO_NOTE };
        self.scope.push(set.cardinality);
        for (side, other) in [(set.cardinality, Event::Max), (-set.cardinality, Event::Min)] {
            if event != other && event != Event::Never {
                self.agenda.set_heard(side);
                self.agenda.on_bound.push(side.side(), subscriber);
            }
        }
    }

    /// For a view whose updates may change more than was asked, as a shared variable's do.
    pub(crate) fn distrust_claims(&mut self) {
        self.agenda.queue.slots[self.propagator as usize].shares_variables = true;
    }

    fn leave_first_note(&mut self, note: Option<u32>) {
        if let Some(note) = note {
            let Queue { slots, inboxes, .. } = &mut self.agenda.queue;
            let slot = &mut slots[self.propagator as usize];
            if slot.inbox == 0 {
                slot.inbox = inboxes.len() as u32;
                inboxes.push(Vec::new());
            }
            inboxes[slot.inbox as usize].push(note);
        }
    }

    /// A gauge that starts at `reading` and falls by `weight` for each unit that the lower bound of
    /// a variable rises. Its threshold starts at zero. The caller rules out overflow.
    pub(crate) fn gauge(&mut self, reading: i64, weights: impl IntoIterator<Item = (IntVar, i64)>) -> Gauge {
        let gauge = Gauge(self.domains.cells.allocate([reading as u64, 0]));
        for (x, weight) in weights {
            self.add((x, Event::Never), None);
            self.agenda.set_heard(x);
            self.agenda.drains.push(x.side(), Drain { weight, gauge, propagator: self.propagator });
        }
        gauge
    }
}

impl Deref for Subscriptions<'_> {
    type Target = Domains;
    fn deref(&self) -> &Domains {
        self.domains
    }
}

impl DerefMut for Subscriptions<'_> {
    fn deref_mut(&mut self) -> &mut Domains {
        self.domains
    }
}

impl<M: Mode> Store<M> {
    /// Takes one of the running propagator's notes, which include those for its own changes and may
    /// repeat. Notes that are left when it claims a fixpoint or fails are dropped.
    #[inline]
    pub(crate) fn next_note(&mut self) -> Option<u32> {
        let queue = &mut self.agenda.queue;
        queue.inboxes[queue.slots[self.history.running as usize].inbox as usize].pop()
    }

    /// Moves a watch of the running propagator. Backtracking does not move it back.
    pub(crate) fn move_watch(&mut self, note: u32, from: (IntVar, Event), to: (IntVar, Event)) {
        let subscriber = Subscriber { propagator: self.history.running, note };
        self.agenda.for_lists(&self.domains, from, |pool, key| pool.remove(key, |s| *s == subscriber));
        self.agenda.for_lists(&self.domains, to, |pool, key| pool.push(key, subscriber));
    }
}
