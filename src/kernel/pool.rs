//! Many short lists in one allocation.

use std::ops::Range;

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
}

/// Lists keyed by small integers. A list that outgrows its power-of-two slot moves to the end.
pub(super) struct Pool<T> {
    spans: Vec<Span>,
    capacities: Vec<u8>,
    items: Vec<T>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { spans: Vec::new(), capacities: Vec::new(), items: Vec::new() }
    }
}

impl<T: Copy> Pool<T> {
    /// Where the list lies, for loops that cannot borrow the pool: see [`Self::item`].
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
            self.capacities.resize(key + 1, 0);
        }
        let old = self.range(key);
        // Class 0 has no slot; class k has one of 2^(k-1) items.
        let class = self.capacities[key];
        if old.len() == (1 << class) >> 1 {
            let start = self.items.len();
            self.items.extend_from_within(old);
            self.items.resize(start + (1 << class), item);
            self.spans[key].start = u32::try_from(start).expect("fewer than 2^32 list items");
            self.capacities[key] += 1;
        }
        let end = self.range(key).end;
        self.items[end] = item;
        self.spans[key].len += 1;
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
