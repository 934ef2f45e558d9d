//! Makes a run on several threads the same each time.
//!
//! Threads then change what they share only at *meetings*, which they hold after fixed amounts of counted work. At a
//! meeting each makes its changes in the order of the threads' numbers, while all others wait. So whatever a thread
//! reads between two meetings does not depend on how fast the others are.

use std::cell::{Cell, RefCell};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::Incumbent;
use crate::parameters::Parameters;

#[derive(Default)]
struct Meeting {
    /// The meetings that have ended.
    number: u64,
    arrived: usize,
    /// The thread that makes its changes next.
    speaker: usize,
    /// A thread has ended, so no other is to wait for it.
    is_dissolved: bool,
}

pub(super) struct Lockstep {
    threads: usize,
    meeting: Mutex<Meeting>,
    changed: Condvar,
}

impl Lockstep {
    pub(super) fn new(threads: usize) -> Self {
        Self { threads, meeting: Mutex::default(), changed: Condvar::new() }
    }

    /// Announces a change of the meeting, and waits until it `is_ready` or dissolved.
    fn wait<'a>(
        &self,
        meeting: MutexGuard<'a, Meeting>,
        is_ready: impl Fn(&Meeting) -> bool,
    ) -> MutexGuard<'a, Meeting> {
        self.changed.notify_all();
        self.changed
            .wait_while(meeting, |it| !it.is_dissolved && !is_ready(it))
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn lock(&self) -> MutexGuard<'_, Meeting> {
        self.meeting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for all threads, runs `action` in this one's turn, and waits until all have had theirs.
    fn meet(&self, thread: usize, action: impl FnOnce()) {
        let mut meeting = self.lock();
        meeting.arrived += 1;
        meeting = self.wait(meeting, |it| it.arrived == self.threads && it.speaker == thread);
        action();
        let number = meeting.number;
        meeting.speaker += 1;
        if meeting.speaker == self.threads {
            *meeting =
                Meeting { number: number + 1, is_dissolved: meeting.is_dissolved, ..Meeting::default() };
        }
        drop(self.wait(meeting, |it| it.number > number));
    }

    pub(super) fn dissolve(&self) {
        self.lock().is_dissolved = true;
        self.changed.notify_all();
    }
}

type Change<'a> = Box<dyn FnOnce(&Incumbent) + 'a>;

/// One thread's way to change what all share: at once, or in lockstep at the next meeting.
pub(super) struct Courier<'a> {
    incumbent: &'a Incumbent<'a>,
    lockstep: Option<&'a Lockstep>,
    thread: usize,
    pending: RefCell<Vec<Change<'a>>>,
    /// The work of the thread so far, and that at its last meeting.
    work: Cell<u64>,
    met_at: Cell<u64>,
}

impl<'a> Courier<'a> {
    pub(super) fn new(incumbent: &'a Incumbent<'a>, lockstep: Option<&'a Lockstep>, thread: usize) -> Self {
        Self {
            incumbent,
            lockstep,
            thread,
            pending: RefCell::default(),
            work: Cell::new(0),
            met_at: Cell::new(0),
        }
    }

    pub(super) fn is_in_lockstep(&self) -> bool {
        self.lockstep.is_some()
    }

    #[inline]
    pub(super) fn send(&self, change: impl FnOnce(&Incumbent) + 'a) {
        match self.lockstep {
            Some(_) => self.pending.borrow_mut().push(Box::new(change)),
            None => change(self.incumbent),
        }
    }

    /// Counts more work of this thread, and attends each meeting that is then due.
    pub(super) fn advance(&self, work: u64, parameters: &Parameters) {
        self.work.set(self.work.get() + work);
        while self.is_in_lockstep() && !self.incumbent.is_stopped() {
            let last = self.met_at.get();
            let due = last + parameters.work(parameters.least_round).max(last / parameters.rounds_per_run);
            if self.work.get() < due {
                return;
            }
            self.met_at.set(due);
            self.meet(|| ());
        }
    }

    /// Attends the next meeting, and there makes the pending changes and runs `action`.
    pub(super) fn meet(&self, action: impl FnOnce()) {
        let Some(lockstep) = self.lockstep else { return action() };
        lockstep.meet(self.thread, || {
            self.pending.take().into_iter().for_each(|change| change(self.incumbent));
            action();
        });
    }

    /// Makes the last changes of this thread, and stops the others.
    pub(super) fn leave(&self) {
        // After a stop the others may have had their last meeting, and a best solution must not wait for one.
        if self.incumbent.is_stopped() || std::thread::panicking() {
            self.lockstep.inspect(|lockstep| lockstep.dissolve());
        }
        self.meet(|| self.incumbent.signals.end_search());
        self.lockstep.inspect(|lockstep| lockstep.dissolve());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_act_in_the_order_of_their_numbers_however_fast_they_are() {
        let (lockstep, log) = (&Lockstep::new(3), &Mutex::new(Vec::new()));
        std::thread::scope(|scope| {
            for thread in [2, 0, 1] {
                scope.spawn(move || {
                    (0..50).for_each(|_| lockstep.meet(thread, || log.lock().unwrap().push(thread)))
                });
            }
        });
        assert_eq!(*log.lock().unwrap(), [0, 1, 2].repeat(50));
    }

    #[test]
    fn no_thread_waits_for_one_that_has_ended() {
        let (lockstep, mut has_acted) = (Lockstep::new(2), false);
        std::thread::scope(|scope| {
            scope.spawn(|| lockstep.meet(1, || has_acted = true));
            lockstep.dissolve();
        });
        assert!(has_acted);
    }
}
