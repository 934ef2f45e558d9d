//! Many short lists in one allocation.

use std::ops::Range;

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
}

/// Lists keyed by small integers. Each list has a slot in `items`, and one that outgrows its slot moves
/// to a larger one at the end.
pub(super) struct Pool<T> {
    spans: Vec<Span>,
    /// For each list, `k` if its slot holds `2^k` items, or 0 if the slot is exactly as long as the
    /// list.
    log_capacities: Vec<u8>,
    items: Vec<T>,
    /// The least size of a new slot. A slot of one item is not known to be free once its list is empty, so after
    /// [`Self::compact`], when watches move, slots are larger.
    least_capacity: usize,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { spans: Vec::new(), log_capacities: Vec::new(), items: Vec::new(), least_capacity: 1 }
    }
}

impl<T: Copy> Pool<T> {
    /// The indices of a list's items, to pass to [`Self::item`] in a loop that cannot borrow the pool.
    #[inline]
    pub(super) fn range(&self, key: usize) -> Range<usize> {
        let Span { start, len } = self.spans.get(key).copied().unwrap_or_default();
        start as usize..start as usize + len as usize
    }

    #[inline]
    pub(super) fn item(&self, index: usize) -> T {
        self.items[index]
    }

    #[inline]
    pub(super) fn list(&self, key: usize) -> &[T] {
        &self.items[self.range(key)]
    }

    #[inline]
    pub(super) fn is_empty(&self, key: usize) -> bool {
        self.range(key).is_empty()
    }

    /// One more than the highest key that has had an item.
    pub(super) fn keys(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn push(&mut self, key: usize, item: T) {
        if key >= self.spans.len() {
            self.spans.resize(key + 1, Span::default());
            self.log_capacities.resize(key + 1, 0);
        }
        let old = self.range(key);
        let is_full = self.log_capacities[key] == 0 || old.len() == 1 << self.log_capacities[key];
        if is_full {
            let capacity = (old.len() + 1).next_power_of_two().max(self.least_capacity);
            let start = self.items.len();
            self.items.extend_from_within(old);
            self.items.resize(start + capacity, item);
            self.spans[key].start = u32::try_from(start).expect("fewer than 2^32 list items");
            self.log_capacities[key] = capacity.ilog2() as u8;
        }
        let end = self.range(key).end;
        self.items[end] = item;
        self.spans[key].len += 1;
    }

    /// Lays the lists out in the order of their keys, with no space between them.
    pub(super) fn compact(&mut self) {
        let mut items = Vec::with_capacity(self.spans.iter().map(|span| span.len as usize).sum());
        for key in 0..self.keys() {
            let start = items.len() as u32;
            items.extend_from_slice(self.list(key));
            self.spans[key].start = start;
        }
        self.log_capacities.fill(0);
        self.items = items;
        self.least_capacity = 2;
    }

    /// Removes the first matching item, without keeping the order.
    pub(super) fn remove(&mut self, key: usize, matches: impl Fn(&T) -> bool) {
        let range = self.range(key);
        let list = &mut self.items[range];
        if let Some(index) = list.iter().position(matches) {
            list[index] = list[list.len() - 1];
            self.spans[key].len -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_that_moves_to_and_fro_takes_no_more_room() {
        let mut pool = Pool::default();
        pool.push(0, 'a');
        pool.compact();
        for from in (0..100).map(|step| step % 2) {
            pool.remove(from, |_| true);
            pool.push(1 - from, 'a');
        }
        assert_eq!((pool.list(0), pool.list(1), pool.items.len()), (&['a'][..], &[][..], 5));
    }
}
