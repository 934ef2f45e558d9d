//! Which propagators a change of a variable wakes.
//!
//! A *side* is a variable or its negation, and so stands for one bound: see [`IntVar::side`].

use super::pool::Pool;
use super::queue::{Queue, Subscriber};
use super::{Domains, IntVar, Mode, Store, Trailed, TrailedArray};

/// A kind of change to a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// The lower bound rose.
    Min,
    /// The upper bound fell.
    Max,
    /// Either bound moved.
    Bounds,
    /// Only one value is left.
    Fixed,
    /// Any value was removed.
    Domain,
    /// No change wakes the propagator. This is for a variable that it only writes, or that it watches
    /// through [`Subscriptions::watch`](super::Subscriptions::watch).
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

/// The slack of a linear inequality, which the kernel lowers as the lower bounds of its terms rise.
/// The propagator wakes only when the slack is below a threshold, so a long sum is neither added up
/// again nor run when it can prune nothing.
///
/// The slack and the threshold share one handle, which keeps a [`SlackTerm`] at 16 bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slack(TrailedArray<i64>);

impl Slack {
    /// The threshold starts at zero.
    pub(super) fn new(domains: &mut Domains, initial: i64) -> Self {
        Self(TrailedArray::new(domains, [initial, 0]))
    }

    #[inline]
    fn value(self) -> Trailed<i64> {
        self.0.at(0)
    }

    #[inline]
    fn threshold(self) -> Trailed<i64> {
        self.0.at(1)
    }

    #[inline]
    pub(crate) fn get(self, domains: &Domains) -> i64 {
        self.value().get(domains)
    }

    /// From now on, the propagator wakes only if the slack falls below `threshold`.
    #[inline]
    pub(crate) fn wake_below(self, domains: &mut Domains, threshold: i64) {
        self.threshold().set(domains, threshold);
    }
}

/// In the list of a side: `slack` falls by `weight` for each unit that the side's lower bound rises.
#[derive(Clone, Copy)]
struct SlackTerm {
    weight: i64,
    slack: Slack,
    propagator: u32,
}

/// The subscribers of every variable, and the queue that they enter when woken.
#[derive(Default)]
pub(super) struct Agenda {
    /// For each side, the propagators to wake when its lower bound rises.
    on_bound: Pool<Subscriber>,
    /// For each side, the slacks that its lower bound counts against.
    slack_terms: Pool<SlackTerm>,
    /// For each variable, the propagators to wake when it becomes fixed. A Boolean is fixed whenever a
    /// bound moves, so its subscribers are in `on_bound` instead.
    on_fixed: Pool<Subscriber>,
    /// For each variable other than a Boolean, the propagators to wake when it loses any value.
    on_domain: Pool<Subscriber>,
    /// For each side, whether anything but clauses has ever listened to it. Most literals are in
    /// clauses only, and this lets them skip the lists above.
    has_listeners: Vec<bool>,
    /// How often an integer has lost values.
    domain_events: u64,
    pub(super) queue: Queue,
}

impl Agenda {
    #[inline]
    pub(super) fn has_listeners(&self, x: IntVar) -> bool {
        self.has_listeners.get(x.side()) == Some(&true)
    }

    pub(super) fn mark_listened_to(&mut self, x: IntVar) {
        if self.has_listeners.len() <= x.side() {
            self.has_listeners.resize(x.side() + 1, false);
        }
        self.has_listeners[x.side()] = true;
    }

    /// The lower bound of `x` has risen by `rise`.
    #[inline(always)]
    pub(super) fn wake_bound(&mut self, x: IntVar, rise: i64, domains: &mut Domains) {
        self.queue.wake_all(self.on_bound.list(x.side()));
        for &SlackTerm { weight, slack, propagator } in self.slack_terms.list(x.side()) {
            let left = slack.get(domains) - weight * rise;
            slack.value().set(domains, left);
            // A running propagator has yet to set its threshold, so the old one says nothing.
            let is_running = self.queue.running == Some(propagator);
            if left < slack.threshold().get(domains) || is_running {
                self.queue.wake(propagator);
            }
        }
    }

    /// Wakes the subscribers of a set that has a new element inside or, if `cardinality` is negated, a
    /// new element outside.
    #[inline]
    pub(super) fn wake_set(&mut self, cardinality: IntVar) {
        self.queue.wake_all(self.on_bound.list(cardinality.side()));
    }

    #[inline(always)]
    pub(super) fn wake_domain(&mut self, x: IntVar) {
        self.domain_events += 1;
        self.queue.wake_all(self.on_domain.list(x.id()));
    }

    #[inline(always)]
    pub(super) fn wake_fixed(&mut self, x: IntVar) {
        self.queue.wake_all(self.on_fixed.list(x.id()));
    }

    /// Packs the lists, once the model is posted.
    pub(super) fn compact(&mut self) {
        self.on_bound.compact();
        self.on_fixed.compact();
        self.on_domain.compact();
        self.slack_terms.compact();
    }

    /// Makes `trigger`, an event on a variable, wake `subscriber`.
    pub(super) fn listen(&mut self, domains: &Domains, trigger: (IntVar, Event), subscriber: Subscriber) {
        self.for_lists(domains, trigger, |pool, key| pool.push(key, subscriber));
    }

    /// As [`Self::listen`], for the side of a set's cardinality that [`Self::wake_set`] is given.
    pub(super) fn listen_to_set(&mut self, side: IntVar, subscriber: Subscriber) {
        self.mark_listened_to(side);
        self.on_bound.push(side.side(), subscriber);
    }

    /// Makes the slack fall by `weight` for each unit that the lower bound of `x` rises.
    pub(super) fn add_slack_term(&mut self, x: IntVar, weight: i64, slack: Slack, propagator: u32) {
        self.mark_listened_to(x);
        self.slack_terms.push(x.side(), SlackTerm { weight, slack, propagator });
    }

    /// Applies `edit` to each list that `event` on `x` wakes.
    fn for_lists(
        &mut self,
        domains: &Domains,
        (x, event): (IntVar, Event),
        edit: impl Fn(&mut Pool<Subscriber>, usize),
    ) {
        let is_constant = domains.root_lower(x) == domains.root_upper(x);
        let sides: &[IntVar] = match event {
            _ if is_constant => &[],
            Event::Never => &[],
            Event::Min => &[x],
            Event::Max => &[-x],
            Event::Fixed if !domains.is_boolean(x) => return edit(&mut self.on_fixed, x.id()),
            Event::Domain if !domains.is_boolean(x) => return edit(&mut self.on_domain, x.id()),
            _ => &[x, -x],
        };
        for &side in sides {
            self.mark_listened_to(side);
            edit(&mut self.on_bound, side.side());
        }
    }
}

impl<M: Mode> Store<M> {
    /// Takes one of the running propagator's notes. A *note* is a number that the propagator chose when
    /// it subscribed, and it says which variable changed. The propagator's own changes leave notes too,
    /// and a note may repeat. Notes that are left when it claims a fixpoint or fails are dropped.
    #[inline]
    pub(crate) fn next_note(&mut self) -> Option<u32> {
        self.agenda.queue.take_note(self.history.running)
    }

    /// Has the running propagator run again if it returns [`Status::NoFixpoint`](super::Status::NoFixpoint), so
    /// that it can do long work in parts, between which the engine sees a stop.
    pub(crate) fn run_again(&mut self) {
        self.agenda.queue.wake(self.history.running);
    }

    /// A count that rises with each change of a domain. Only its rise within one level has a meaning.
    pub(crate) fn change_count(&self) -> u64 {
        self.agenda.domain_events + self.literal_trail.len() as u64
    }

    /// Makes the running propagator's subscription with this `note` listen to `to` instead of `from`.
    /// As with the watches of a clause, backtracking does not move it back.
    pub(crate) fn move_watch(&mut self, note: u32, from: (IntVar, Event), to: (IntVar, Event)) {
        let subscriber = Subscriber { propagator: self.history.running, note };
        self.agenda.for_lists(&self.domains, from, |pool, key| pool.remove(key, |s| *s == subscriber));
        self.agenda.listen(&self.domains, to, subscriber);
    }
}
