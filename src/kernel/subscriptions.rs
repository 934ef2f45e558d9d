//! How a new propagator says which events wake it.

use std::ops::{Deref, DerefMut};

use super::agenda::Agenda;
use super::queue::{NO_NOTE, Subscriber};
use super::{Domains, Event, IntVar, Mode, Priority, Read, SetVar, Slack, Store};

/// Where a new propagator says what wakes it. It also gives access to the root domains.
pub(crate) struct Subscriptions<'a> {
    domains: &'a mut Domains,
    agenda: &'a mut Agenda,
    /// The unfixed variables subscribed to so far.
    scope: &'a mut Vec<IntVar>,
    propagator: u32,
    /// Whether one of them is negated, for the reports on lowering.
    pub(super) has_negation: bool,
    counts_own_work: bool,
}

impl<'a> Subscriptions<'a> {
    /// Registers and queues a new propagator.
    pub(super) fn open<M: Mode>(
        store: &'a mut Store<M>,
        scope: &'a mut Vec<IntVar>,
        priority: Priority,
    ) -> Self {
        let propagator = store.agenda.queue.add(priority);
        scope.clear();
        Self {
            domains: &mut store.domains,
            agenda: &mut store.agenda,
            scope,
            propagator,
            has_negation: false,
            counts_own_work: false,
        }
    }

    /// Leaves the scope sorted and without repeats. A repeat means that two views share a variable.
    pub(super) fn close(mut self) {
        let subscriptions = self.scope.len();
        self.scope.sort_unstable_by_key(|x| x.id());
        self.scope.dedup();
        if !self.counts_own_work {
            self.agenda.queue.estimate_cost(self.propagator, self.scope.len());
        }
        if self.scope.len() < subscriptions {
            self.distrust_claims();
        }
    }

    /// Wakes the propagator on an event. With a `note`, each such event also leaves the note for
    /// [`Store::next_note`]; so does subscribing, which makes the first run see every note.
    pub(crate) fn add(&mut self, trigger: (IntVar, Event), note: Option<u32>) {
        let x = trigger.0;
        if self.domains.lower(x) != self.domains.upper(x) {
            self.scope.push(self.domains.representative(x));
            self.has_negation |= x.is_negated();
        }
        self.watch(trigger, note);
    }

    /// As [`Self::add`], for a variable that is in the scope already, so that it does not count as
    /// shared.
    pub(crate) fn watch(&mut self, trigger: (IntVar, Event), note: Option<u32>) {
        let subscriber = Subscriber { propagator: self.propagator, note: note.unwrap_or(NO_NOTE) };
        self.agenda.listen(self.domains, trigger, subscriber);
        if let Some(note) = note {
            self.agenda.queue.leave_first_note(self.propagator, note);
        }
    }

    /// As [`Self::add`], for a set. `Min` is a new element inside or a higher least cardinality,
    /// `Max` is the mirror image, and any other event but `Never` is both.
    pub(crate) fn add_set(&mut self, set: SetVar, event: Event) {
        let subscriber = Subscriber { propagator: self.propagator, note: NO_NOTE };
        self.scope.push(set.cardinality);
        for (side, opposite_event) in [(set.cardinality, Event::Max), (-set.cardinality, Event::Min)] {
            if event != opposite_event && event != Event::Never {
                self.agenda.listen_to_set(side, subscriber);
            }
        }
    }

    /// Makes the engine ignore the propagator's claims of a fixpoint or of subsumption after a run that
    /// woke it. This is for a view whose updates may change more than was asked, as with a shared
    /// variable.
    pub(crate) fn distrust_claims(&mut self) {
        self.agenda.queue.distrust_claims(self.propagator);
    }

    /// Says that the propagator adds its work to the store's ticks, so that the engine charges no estimate.
    pub(crate) fn count_own_work(&mut self) {
        self.counts_own_work = true;
    }

    /// A slack that starts at `initial`, and falls by a term's weight for each unit that the lower bound
    /// of its variable rises. The caller rules out overflow.
    pub(crate) fn track_slack(
        &mut self,
        initial: i64,
        terms: impl IntoIterator<Item = (IntVar, i64)>,
    ) -> Slack {
        let slack = Slack::new(self.domains, initial);
        for (x, weight) in terms {
            self.add((x, Event::Never), None);
            self.agenda.add_slack_term(x, weight, slack, self.propagator);
        }
        slack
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
