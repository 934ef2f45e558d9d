//! The table of declared names.

use std::hash::{BuildHasher, BuildHasherDefault, Hasher};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::cell::Cell;

/// What each name stands for, in declaration order.
pub(super) type Names<'s> = IndexMap<&'s str, Cell, BuildHasherDefault<NameHasher>>;

/// Hashes names that differ only in their last digit to neighbouring buckets.
///
/// Compilers number their names (`X_INTRODUCED_41_`) and use them roughly in order. Scattering
/// those over a large table costs a cache miss each, which would be most of the time to parse.
#[derive(Default)]
pub(super) struct NameHasher(u64);

impl Hasher for NameHasher {
    #[inline]
    fn write(&mut self, name: &[u8]) {
        let (stem, last, salt) = match name {
            [stem @ .., last, b'_'] => (stem, *last, 1 << 8),
            [stem @ .., last] => (stem, *last, 0),
            [] => return,
        };
        // The table picks a bucket by the low bits, and tells neighbours apart by the top seven.
        let offset = u64::from(last) << 57 | (u64::from(last) + salt);
        self.0 = FxBuildHasher.hash_one(stem).wrapping_add(offset);
    }

    /// Ignores the terminator that follows every string.
    fn write_u8(&mut self, _: u8) {}

    fn finish(&self) -> u64 {
        self.0
    }
}
