//! The size of a union is at most the sum of the sizes, less the elements that are known to repeat.

use super::{array_frame, rows};
use crate::kernel::{
    Atom, Domains, Event, Lazy, Mode, Past, Priority, Propagation, Propagator, Status, Store, Subscriptions,
};
use crate::view::IntView;
use crate::view::set::{Counted, Empty, Size, WordView};

/// `|⋃ xs| ≥ n`, for finite sets.
pub(crate) struct UnionSize<X: Counted> {
    xs: Box<[X]>,
    rows: Box<[X::Word]>,
    /// `|x|` for each set, and `−n`. Their sum is at least the number of repeats.
    terms: Box<[Size]>,
}

impl<X: Counted> UnionSize<X> {
    pub(crate) fn new(s: &Domains, xs: &[X], n: Size) -> Self {
        let blocks = array_frame(s, xs, &Empty);
        let terms = xs.iter().map(|x| x.size(blocks.len())).chain([n.subtracted_from(0)]).collect();
        Self { xs: xs.into(), rows: rows(s, xs, &blocks), terms }
    }

    fn rows(&self) -> impl Iterator<Item = &[X::Word]> {
        self.rows.chunks(self.xs.len().max(1))
    }
}

/// The elements that are in two of the words, and how many memberships are not an element's first.
#[inline]
fn repeats(words: impl Iterator<Item = u64>) -> (u64, i64) {
    let (_, twice, count) = words.fold((0, 0, 0), |(once, twice, count), word| {
        (once | word, twice | once & word, count + i64::from((once & word).count_ones()))
    });
    (twice, count)
}

impl<X: Counted> Propagator for UnionSize<X> {
    const PRIORITY: Priority = Priority::Linear;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.xs.iter().for_each(|x| x.subscribe(s, Event::Domain));
        self.terms[self.xs.len()].subscribe(s, Event::Max);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let repeated: i64 = self.rows().map(|row| repeats(row.iter().map(|x| x.known(s, true))).1).sum();
        let slack = self.terms.iter().map(|term| term.max(s)).sum::<i64>() - repeated;
        for (index, term) in self.terms.iter().enumerate() {
            term.set_min(s, term.max(s) - slack.max(-1), Lazy(index as u32))?;
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&mut self, past: &Past, raised: u32, _: Option<Atom>, out: &mut Vec<Atom>) {
        let others = self.terms.iter().enumerate().filter(|&(index, _)| index != raised as usize);
        out.extend(others.map(|(_, term)| term.le(term.max(past))));
        for row in self.rows() {
            let inside: Vec<_> = row.iter().map(|x| x.known_before(past, true)).collect();
            let (twice, _) = repeats(inside.iter().copied());
            row.iter().zip(inside).for_each(|(x, inside)| x.push_atoms(true, inside & twice, out));
        }
    }
}
