//! Constant sets as sorted ranges that do not touch. Costs go by the number of ranges.

pub(super) type Range = (i64, i64);

/// The binary operations of FlatZinc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::lower) enum Operation {
    Intersect,
    Union,
    Diff,
    Symdiff,
}

impl Operation {
    pub(super) const ALL: [Self; 4] = [Self::Intersect, Self::Union, Self::Diff, Self::Symdiff];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Intersect => "set_intersect",
            Self::Union => "set_union",
            Self::Diff => "set_diff",
            Self::Symdiff => "set_symdiff",
        }
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|operation| operation.name() == name)
    }

    /// Whether an element with these memberships is in the result.
    pub(super) fn keeps(self, x: bool, y: bool) -> bool {
        match self {
            Self::Intersect => x && y,
            Self::Union => x || y,
            Self::Diff => x && !y,
            Self::Symdiff => x != y,
        }
    }

    pub(super) fn apply(self, x: &[Range], y: &[Range]) -> Vec<Range> {
        // Between two neighbouring cuts, no membership changes.
        let mut cuts: Vec<_> =
            x.iter().chain(y).flat_map(|&(low, high)| [low.into(), i128::from(high) + 1]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let pieces = cuts.windows(2).map(|pair| (pair[0] as i64, (pair[1] - 1) as i64));
        merged(pieces.filter(|&(low, _)| self.keeps(has(x, low), has(y, low))))
    }

    /// The elements that the result may have, if the operands are subsets of these.
    pub(super) fn universe(self, x: &[Range], y: &[Range]) -> Vec<Range> {
        match self {
            Self::Intersect => self.apply(x, y),
            Self::Diff => x.to_vec(),
            Self::Union | Self::Symdiff => Self::Union.apply(x, y),
        }
    }
}

pub(super) fn has(set: &[Range], element: i64) -> bool {
    set.get(set.partition_point(|range| range.1 < element)).is_some_and(|range| range.0 <= element)
}

/// The number of elements, or `i64::MAX` if there are more.
pub(super) fn size(set: &[Range]) -> i64 {
    let exact: i128 = set.iter().map(|&(low, high)| i128::from(high) - i128::from(low) + 1).sum();
    exact.try_into().unwrap_or(i64::MAX)
}

pub(super) fn elements(set: &[Range]) -> impl Iterator<Item = i64> {
    set.iter().flat_map(|&(low, high)| low..=high)
}

/// The union of ranges in any order.
pub(super) fn merged(ranges: impl IntoIterator<Item = Range>) -> Vec<Range> {
    let mut ranges: Vec<_> = ranges.into_iter().collect();
    crate::flatzinc::normalise(&mut ranges);
    ranges
}

/// The elements of some words, each given with its block.
pub(super) fn from_words(words: impl IntoIterator<Item = (i64, u64)>) -> Vec<Range> {
    merged(words.into_iter().flat_map(|(block, mut bits)| {
        std::iter::from_fn(move || {
            let start = (bits != 0).then(|| bits.trailing_zeros())?;
            let end = start + (bits >> start).trailing_ones();
            bits &= u64::MAX.unbounded_shl(end);
            Some((64 * block + i64::from(start), 64 * block + i64::from(end - 1)))
        })
    }))
}
