//! The short nogoods that workers send each other.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::kernel::Atom;

struct Message {
    author: usize,
    nogood: Arc<[Atom]>,
}

#[derive(Default)]
struct Log {
    /// The latest messages, the oldest first.
    messages: VecDeque<Message>,
    /// How many have ever been added.
    total: usize,
    members: usize,
}

pub(super) struct Exchange {
    log: Mutex<Log>,
    /// A worker that falls further behind than this misses the oldest messages.
    capacity: usize,
}

impl Exchange {
    pub(super) fn new(capacity: usize) -> Self {
        Self { log: Mutex::default(), capacity }
    }

    fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn join(&self) -> Membership<'_> {
        let mut log = self.log();
        log.members += 1;
        Membership { exchange: self, number: log.members, read: 0 }
    }
}

/// One worker's access to the exchange.
#[derive(Clone, Copy)]
pub(super) struct Membership<'a> {
    exchange: &'a Exchange,
    number: usize,
    /// The log's total when this member last read it.
    read: usize,
}

impl Membership<'_> {
    /// What the others have published since the last call.
    pub(super) fn receive(&mut self) -> Vec<Arc<[Atom]>> {
        let log = self.exchange.log();
        let first_unread = log.messages.len().saturating_sub(log.total - self.read);
        let foreign = log.messages.range(first_unread..).filter(|message| message.author != self.number);
        self.read = log.total;
        foreign.map(|message| message.nogood.clone()).collect()
    }

    pub(super) fn publish(self, own: Vec<Box<[Atom]>>) {
        let mut log = self.exchange.log();
        log.total += own.len();
        log.messages
            .extend(own.into_iter().map(|nogood| Message { author: self.number, nogood: nogood.into() }));
        let excess = log.messages.len().saturating_sub(self.exchange.capacity);
        log.messages.drain(..excess);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::IntVar;

    /// Sends a nogood for each value, and returns the values of those that arrive.
    fn send(member: &mut Membership, values: &[i64]) -> Vec<i64> {
        let own = values.iter().map(|&value| [Atom::ge(IntVar::ONE, value)].into()).collect();
        let news = member.receive();
        member.publish(own);
        news.iter().map(|nogood| nogood[0].value).collect()
    }

    #[test]
    fn a_member_hears_the_latest_nogoods_of_the_others_once() {
        let exchange = Exchange::new(3);
        let (mut first, mut second) = (exchange.join(), exchange.join());
        assert!(send(&mut first, &[1, 2, 3, 4]).is_empty());
        assert_eq!(send(&mut second, &[5]), [2, 3, 4]);
        assert_eq!(send(&mut first, &[]), [5]);
        assert!(send(&mut second, &[]).is_empty());
    }
}
