//! Subtour prevention (Caseau and Laburthe, 1997): a chain of fixed arcs may close into a cycle
//! only if it holds every required node.

use crate::kernel::{
    Atom, Cell, Conflict, Event, Lazy, Mode, Past, Priority, Propagation, Propagator, Read, Status, Store,
    Subscriptions, because,
};
use crate::view::IntView;

const NONE: usize = usize::MAX;

/// Trailed numbers, by node.
#[derive(Clone, Copy, Default)]
struct Trailed(Cell);

impl Trailed {
    fn new(s: &mut Subscriptions, numbers: impl IntoIterator<Item = usize>) -> Self {
        Self(s.cells.allocate(numbers.into_iter().map(|number| number as u64)))
    }

    #[inline]
    fn get<M>(self, s: &Store<M>, node: usize) -> usize {
        s.cells.get(self.0.at(node)) as usize
    }

    #[inline]
    fn set<M>(self, s: &mut Store<M>, node: usize, number: usize) {
        s.cells.set(self.0.at(node), number as u64);
    }
}

/// The nodes that are not skipped form one cycle. Fixing an arc costs constant time.
pub(crate) struct NoSubtours<X> {
    next: Box<[X]>,
    /// The tail of the fixed arc into each node.
    previous: Trailed,
    /// For the first and the last node of a chain, the other one.
    other_end: Trailed,
    /// For the first node of a chain, its number of nodes.
    length: Trailed,
    is_required: Trailed,
    required_count: Cell,
    /// The first node of the chain that holds all required nodes, if there is one.
    closable: Cell,
    /// The first and last nodes of the chains that were kept from closing, for lazy reasons.
    kept_open: Vec<(u32, u32)>,
    /// How many entries of `kept_open` are on the current branch.
    kept_open_len: Cell,
    on_chain: Vec<bool>,
}

impl<X: IntView> NoSubtours<X> {
    pub(crate) fn new(next: &[X]) -> Self {
        Self {
            next: next.into(),
            previous: Trailed::default(),
            other_end: Trailed::default(),
            length: Trailed::default(),
            is_required: Trailed::default(),
            required_count: Cell::default(),
            closable: Cell::default(),
            kept_open: Vec::new(),
            kept_open_len: Cell::default(),
            on_chain: vec![false; next.len()],
        }
    }

    /// The fixed arcs that lead from `first` to `last`.
    fn arcs(next: &[X], s: &impl Read, first: usize, last: usize) -> impl Iterator<Item = (usize, usize)> {
        let arc = move |tail: usize| (tail != last).then(|| (tail, next[tail].min(s) as usize));
        std::iter::successors(arc(first), move |&(_, head)| arc(head))
    }

    fn mark_chain(&mut self, s: &impl Read, first: usize, last: usize) {
        self.on_chain.fill(false);
        self.on_chain[first] = true;
        Self::arcs(&self.next, s, first, last).for_each(|(_, head)| self.on_chain[head] = true);
    }

    /// Counts a node that cannot be skipped, once.
    fn require<M: Mode>(&mut self, s: &mut Store<M>, node: usize) {
        if self.is_required.get(s, node) == 0 {
            self.is_required.set(s, node, 1);
            let count = s.cells.get(self.required_count);
            s.cells.set(self.required_count, count + 1);
        }
    }

    /// Forbids the arc that closes the chain from `first`, if a required node lies outside it.
    fn keep_open<M: Mode>(&mut self, s: &mut Store<M>, first: usize) -> Result<(), Conflict> {
        if self.length.get(s, first) as u64 == s.cells.get(self.required_count) {
            s.cells.set(self.closable, first as u64);
            return Ok(());
        }
        let (last, entry) = (self.other_end.get(s, first), s.cells.get(self.kept_open_len));
        if s.keeps_reasons() {
            self.kept_open.truncate(entry as usize);
            self.kept_open.push((first as u32, last as u32));
            s.cells.set(self.kept_open_len, entry + 1);
        }
        self.next[last].remove(s, first as i64, Lazy(entry as u32))
    }

    /// Looks again at the chain that could close, after more nodes have become required.
    fn review_closable<M: Mode>(&mut self, s: &mut Store<M>) -> Result<(), Conflict> {
        let first = s.cells.get(self.closable) as usize;
        if first == NONE {
            return Ok(());
        }
        s.cells.set(self.closable, NONE as u64);
        if self.previous.get(s, first) == NONE { self.keep_open(s, first) } else { Ok(()) }
    }

    /// Joins the chain that ends at `tail` to the one that starts at `head`.
    fn join<M: Mode>(&mut self, s: &mut Store<M>, tail: usize, head: usize) -> Propagation {
        let arc = self.next[tail].eq(head as i64);
        match self.previous.get(s, head) {
            NONE => self.previous.set(s, head, tail),
            known if known == tail => return Ok(Status::Fixpoint),
            rival => return Err(s.fail(|| [arc, self.next[rival].eq(head as i64)])),
        }
        let (first, last) = (self.other_end.get(s, tail), self.other_end.get(s, head));
        if first == head {
            return self.close(s, first, tail);
        }
        self.next[head].remove(s, head as i64, || [arc])?;
        self.require(s, head);
        self.other_end.set(s, first, last);
        self.other_end.set(s, last, first);
        self.length.set(s, first, self.length.get(s, first) + self.length.get(s, head));
        self.keep_open(s, first)?;
        Ok(Status::Fixpoint)
    }

    /// Skips every node outside a chain that has become a cycle.
    fn close<M: Mode>(&mut self, s: &mut Store<M>, first: usize, last: usize) -> Propagation {
        self.mark_chain(s, first, last);
        let cycle = s.keep_reason(because(|s, out| {
            let arcs = Self::arcs(&self.next, s, first, last).chain([(last, first)]);
            out.extend(arcs.map(|(tail, head)| self.next[tail].eq(head as i64)));
        }));
        for (node, x) in self.next.iter().enumerate().filter(|&(node, _)| !self.on_chain[node]) {
            x.fix(s, node as i64, cycle)?;
        }
        Ok(Status::Subsumed)
    }
}

impl<X: IntView> Propagator for NoSubtours<X> {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        let nodes = 0..self.next.len();
        self.previous = Trailed::new(s, nodes.clone().map(|_| NONE));
        self.other_end = Trailed::new(s, nodes.clone());
        self.length = Trailed::new(s, nodes.clone().map(|_| 1));
        self.is_required = Trailed::new(s, nodes.map(|_| 0));
        self.required_count = s.cells.allocate([0]);
        self.closable = s.cells.allocate([NONE as u64]);
        self.kept_open_len = s.cells.allocate([0]);
        for (node, x) in self.next.iter().enumerate() {
            let may_be_skipped = x.contains(&**s, node as i64);
            x.subscribe_noted(s, if may_be_skipped { Event::Domain } else { Event::Fixed }, node);
        }
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        while let Some(node) = s.next_note().map(|note| note as usize) {
            let x = self.next[node];
            if x.contains(s, node as i64) {
                continue;
            }
            self.require(s, node);
            if let Some(head) = x.value(s)
                && self.join(s, node, head as usize)? == Status::Subsumed
            {
                return Ok(Status::Subsumed);
            }
            self.review_closable(s)?;
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&mut self, past: &Past, entry: u32, _: Option<Atom>, out: &mut Vec<Atom>) {
        let (first, last) = self.kept_open[entry as usize];
        let (first, last) = (first as usize, last as usize);
        // The chain is still fixed, and the current domains are quicker to read.
        self.mark_chain(past.now(), first, last);
        let arcs = Self::arcs(&self.next, past.now(), first, last);
        out.extend(arcs.map(|(tail, head)| self.next[tail].eq(head as i64)));
        let outside = self.next.iter().enumerate().filter(|&(node, _)| !self.on_chain[node]);
        let required = outside.map(|(node, x)| x.ne(node as i64));
        let witness =
            [past.root(), *past].iter().find_map(|s| required.clone().find(|&atom| s.entails(atom)));
        out.push(witness.expect("a required node outside the chain"));
    }
}
