//! Which propagator runs next, and the notes that wait for it.

use std::collections::VecDeque;

use super::Status;

/// The class of a propagator's running time. Cheaper classes run first, and each is first in, first
/// out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    Constant,
    Linear,
    Quadratic,
    Slowest,
}

impl Priority {
    const COUNT: usize = 4;

    /// The estimated cost of a run for every [`VARIABLES_PER_COST`] variables.
    fn cost_factor(self) -> usize {
        match self {
            Self::Constant => 0,
            Self::Linear => 1,
            Self::Quadratic => 4,
            Self::Slowest => 8,
        }
    }
}

const VARIABLES_PER_COST: usize = 8;

/// The note of a subscriber that wants none.
pub(super) const NO_NOTE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Subscriber {
    pub(super) propagator: u32,
    pub(super) note: u32,
}

// The flags of a propagator's state. Waking sets `WOKEN` whatever the state, and queues only a
// propagator that was idle, so one test covers those that are queued, running or subsumed.
const IDLE: u8 = 0;
const WOKEN: u8 = 1;
const RUNNING: u8 = 2;
const SUBSUMED: u8 = 4;

/// The inbox of all propagators that take no notes. It is always empty.
const NO_INBOX: u32 = 0;

/// What the queue knows of one propagator.
#[derive(Clone, Copy)]
struct Slot {
    state: u8,
    priority: Priority,
    /// Two of the propagator's views share a variable, so its claims are not trusted.
    shares_variables: bool,
    /// A guess at the cost of a run, from its priority and the number of its variables.
    cost: u8,
    /// The index of its list of notes in [`Queue::inboxes`].
    inbox: u32,
}

pub(super) struct Queue {
    slots: Vec<Slot>,
    /// For each priority, the propagators that are due to run.
    waiting: [VecDeque<u32>; Priority::COUNT],
    inboxes: Vec<Vec<u32>>,
    pub(super) running: Option<u32>,
    /// The propagators that are subsumed on the current branch, in the order in which they became so.
    subsumed: Vec<u32>,
}

impl Default for Queue {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            waiting: Default::default(),
            inboxes: vec![Vec::new()],
            running: None,
            subsumed: Vec::new(),
        }
    }
}

impl Queue {
    /// Numbers and queues a new propagator.
    pub(super) fn add(&mut self, priority: Priority) -> u32 {
        let propagator = self.slots.len() as u32;
        self.slots.push(Slot { state: IDLE, priority, shares_variables: false, cost: 0, inbox: NO_INBOX });
        self.wake(propagator);
        propagator
    }

    /// Guesses the cost of a run from the number of the propagator's variables.
    pub(super) fn estimate_cost(&mut self, propagator: u32, variables: usize) {
        let slot = &mut self.slots[propagator as usize];
        slot.cost =
            u8::try_from(variables * slot.priority.cost_factor() / VARIABLES_PER_COST).unwrap_or(u8::MAX);
    }

    pub(super) fn distrust_claims(&mut self, propagator: u32) {
        self.slots[propagator as usize].shares_variables = true;
    }

    /// Leaves a note for the first run, in an inbox that is made if need be.
    pub(super) fn leave_first_note(&mut self, propagator: u32, note: u32) {
        let slot = &mut self.slots[propagator as usize];
        if slot.inbox == NO_INBOX {
            slot.inbox = self.inboxes.len() as u32;
            self.inboxes.push(Vec::new());
        }
        self.inboxes[slot.inbox as usize].push(note);
    }

    #[inline]
    pub(super) fn take_note(&mut self, propagator: u32) -> Option<u32> {
        self.inboxes[self.slots[propagator as usize].inbox as usize].pop()
    }

    #[inline(always)]
    pub(super) fn wake(&mut self, propagator: u32) {
        let slot = &mut self.slots[propagator as usize];
        if slot.state == IDLE {
            self.waiting[slot.priority as usize].push_back(propagator);
        }
        slot.state |= WOKEN;
    }

    #[inline(always)]
    pub(super) fn wake_all(&mut self, subscribers: &[Subscriber]) {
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

    /// Drops the repeats among the notes, which pile up while cheaper propagators keep the queue busy.
    pub(super) fn drop_repeated_notes(&mut self) {
        for inbox in &mut self.inboxes {
            inbox.sort_unstable();
            inbox.dedup();
        }
    }

    /// Gives a propagator that will not run again for now its `state`, and drops its notes.
    #[inline]
    fn leave_queue(&mut self, propagator: u32, state: u8) {
        let slot = &mut self.slots[propagator as usize];
        slot.state = state;
        if slot.inbox != NO_INBOX {
            self.inboxes[slot.inbox as usize].clear();
        }
    }

    /// The next propagator to run. [`Self::finish`] must follow.
    #[inline]
    pub(super) fn start(&mut self) -> Option<u32> {
        let propagator = self.waiting.iter_mut().find_map(VecDeque::pop_front)?;
        self.slots[propagator as usize].state = RUNNING;
        self.running = Some(propagator);
        Some(propagator)
    }

    /// Ends the run of a propagator. `status` is `None` if it failed.
    #[inline]
    pub(super) fn finish(&mut self, propagator: u32, status: Option<Status>) {
        self.running = None;
        let slot = &mut self.slots[propagator as usize];
        let woke_itself = slot.state & WOKEN != 0;
        let may_prune_more = |status| slot.shares_variables || status == Status::NoFixpoint;
        match status {
            Some(status) if woke_itself && may_prune_more(status) => {
                slot.state = IDLE;
                self.wake(propagator);
            }
            Some(Status::Subsumed) => {
                self.leave_queue(propagator, SUBSUMED);
                self.subsumed.push(propagator);
            }
            _ => self.leave_queue(propagator, IDLE),
        }
    }

    #[inline]
    pub(super) fn cost(&self, propagator: u32) -> u64 {
        self.slots[propagator as usize].cost.into()
    }

    pub(super) fn is_subsumed(&self, propagator: usize) -> bool {
        self.slots[propagator].state & SUBSUMED != 0
    }

    /// Queues every propagator that is not subsumed.
    #[cfg(test)]
    pub(super) fn wake_everyone(&mut self) {
        (0..self.slots.len() as u32).for_each(|propagator| self.wake(propagator));
    }

    pub(super) fn checkpoint(&self) -> u32 {
        self.subsumed.len() as u32
    }

    /// Revives the propagators that were subsumed since the checkpoint, and empties the queue.
    pub(super) fn restore(&mut self, checkpoint: u32) {
        for propagator in self.subsumed.drain(checkpoint as usize..) {
            self.slots[propagator as usize].state = IDLE;
        }
        for priority in 0..self.waiting.len() {
            while let Some(propagator) = self.waiting[priority].pop_front() {
                self.leave_queue(propagator, IDLE);
            }
        }
    }
}
