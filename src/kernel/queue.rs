//! Which propagator runs next, and the notes that wait for it.

use std::collections::VecDeque;

use super::Status;

/// Cheaper propagators run first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    Constant,
    Linear,
    Quadratic,
    Slowest,
}

pub(super) const NO_NOTE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Subscriber {
    pub(super) propagator: u32,
    pub(super) note: u32,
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

pub(super) struct Queue {
    slots: Vec<Slot>,
    waiting: [VecDeque<u32>; 4],
    inboxes: Vec<Vec<u32>>,
    pub(super) running: Option<u32>,
    /// On the current branch, in order.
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
        self.slots.push(Slot { state: 0, priority, shares_variables: false, weight: 0, inbox: 0 });
        self.wake(propagator);
        propagator
    }

    /// Guesses the cost of a run from the number of the propagator's variables.
    pub(super) fn weigh(&mut self, propagator: u32, variables: usize) {
        let slot = &mut self.slots[propagator as usize];
        slot.weight = (variables * [0, 1, 4, 8][slot.priority as usize] / 8).min(255) as u8;
    }

    pub(super) fn distrust_claims(&mut self, propagator: u32) {
        self.slots[propagator as usize].shares_variables = true;
    }

    /// Leaves a note for the first run, in an inbox that is made if need be.
    pub(super) fn leave_first_note(&mut self, propagator: u32, note: u32) {
        let slot = &mut self.slots[propagator as usize];
        if slot.inbox == 0 {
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
        if slot.state == 0 {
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

    #[inline]
    fn settle(&mut self, propagator: u32, state: u8) {
        let slot = &mut self.slots[propagator as usize];
        slot.state = state;
        if slot.inbox != 0 {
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

    #[inline]
    pub(super) fn finish(&mut self, propagator: u32, status: Option<Status>) {
        self.running = None;
        let slot = &mut self.slots[propagator as usize];
        let woke_itself = slot.state & WOKEN != 0;
        match status {
            Some(status) if woke_itself && (slot.shares_variables || status == Status::NoFixpoint) => {
                slot.state = 0;
                self.wake(propagator);
            }
            Some(Status::Subsumed) => {
                self.settle(propagator, SUBSUMED);
                self.subsumed.push(propagator);
            }
            _ => self.settle(propagator, 0),
        }
    }

    #[inline]
    pub(super) fn weight(&self, propagator: u32) -> u64 {
        self.slots[propagator as usize].weight.into()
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

    pub(super) fn restore(&mut self, checkpoint: u32) {
        for propagator in self.subsumed.drain(checkpoint as usize..) {
            self.slots[propagator as usize].state = 0;
        }
        for priority in 0..self.waiting.len() {
            while let Some(propagator) = self.waiting[priority].pop_front() {
                self.settle(propagator, 0);
            }
        }
    }
}
