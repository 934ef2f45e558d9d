//! *Links*: the binary constraints `y ≥ x + c` and `y ≠ x + c`, run straight from adjacency lists.
//!
//! They are the most common constraints, and so small that a place in the propagator queue would cost
//! more than running them. Each has a guard, which is a literal, and must hold if that is true.

use std::collections::VecDeque;

use super::pool::Pool;
use super::{Atom, Conflict, Difference, INFINITY, IntVar, Lit, Mode, Multiple, Read, Reason, Store};

/// Most differences end at their first comparison, so they count for less than other work.
const DIFFERENCES_PER_TICK: u64 = 2;

/// In the list of `x`: `guard → to ≥ x + offset`, or `guard → to ≠ x + offset`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Link {
    to: IntVar,
    guard: Lit,
    offset: i32,
}

impl Link {
    /// The same constraint from its other end, `-from ≥ -to + offset` or the like with `≠`.
    fn reversed(self, from: IntVar) -> (IntVar, Self) {
        (-self.to, Self { to: -from, ..self })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Difference,
    Disequality,
}

/// A link in the list of its guard.
#[derive(Clone, Copy)]
struct Guarded {
    from: IntVar,
    to: IntVar,
    offset: i32,
    kind: Kind,
}

#[derive(Default)]
pub(super) struct Links {
    /// For each side, the differences to run when its lower bound rises.
    differences: Pool<Link>,
    /// For each variable, the disequalities to run when it becomes fixed.
    disequalities: Pool<Link>,
    /// For each literal, the links to run when it becomes true.
    guarded: Pool<Guarded>,
    /// The queue of sides whose differences have yet to run.
    raised: VecDeque<IntVar>,
    /// For each side, whether it has differences and is not in `raised` already.
    can_enqueue: Vec<bool>,
    /// The fixed variables whose disequalities have yet to run.
    fixed: Vec<IntVar>,
    /// The number of links.
    pub(super) count: usize,
}

impl Links {
    #[inline(always)]
    pub(super) fn bound_raised(&mut self, x: IntVar) {
        if let Some(can_enqueue @ true) = self.can_enqueue.get_mut(x.side()) {
            *can_enqueue = false;
            self.raised.push_back(x);
        }
    }

    #[inline]
    pub(super) fn fixed(&mut self, x: IntVar) {
        if !self.disequalities.is_empty(x.id()) {
            self.fixed.push(x);
        }
    }

    /// Whether `lit` is the guard of a link.
    pub(super) fn has_guard(&self, lit: Lit) -> bool {
        !self.guarded.is_empty(lit.index())
    }

    pub(super) fn compact(&mut self) {
        self.differences.compact();
        self.disequalities.compact();
        self.guarded.compact();
    }

    /// Queues the raised bounds, and all that they may raise, in topological order. A long chain of
    /// differences then settles in one pass, instead of one for each link.
    pub(super) fn sort_queue(&mut self) {
        // A depth-first search along the unguarded differences. The order is its reverse postorder.
        let mut is_visited = vec![false; self.differences.keys()];
        let (mut finished, mut stack) = (VecDeque::new(), Vec::new());
        for start in std::mem::take(&mut self.raised) {
            let mut entering = Some(start);
            loop {
                if let Some(x) = entering.filter(|x| !self.differences.is_empty(x.side()))
                    && !std::mem::replace(&mut is_visited[x.side()], true)
                {
                    stack.push((x, self.differences.range(x.side())));
                }
                let Some((x, links)) = stack.last_mut() else { break };
                let unguarded = links.map(|i| self.differences.item(i)).find(|link| link.guard == Lit::TRUE);
                entering = unguarded.map(|link| link.to);
                if entering.is_none() {
                    self.can_enqueue[x.side()] = false;
                    finished.push_front(*x);
                    stack.pop();
                }
            }
        }
        self.raised = finished;
    }

    #[inline]
    pub(super) fn clear_queues(&mut self) {
        while let Some(x) = self.raised.pop_front() {
            self.can_enqueue[x.side()] = true;
        }
        self.fixed.clear();
    }
}

impl<M: Mode> Store<M> {
    /// Adds `guard → to ≥ from + offset` at the root, for two different variables.
    pub(crate) fn add_difference(
        &mut self,
        guard: Lit,
        from: IntVar,
        offset: i32,
        to: IntVar,
    ) -> Result<(), Conflict> {
        let link = Link { to, guard, offset };
        self.log_link(
            ["Difference", "Implies<Lit, Difference>"],
            guard,
            from.is_negated() != to.is_negated(),
        );
        self.register(from, link, Kind::Difference);
        for (from, link) in [(from, link), link.reversed(from)] {
            if self.links.differences.is_empty(from.side()) {
                self.links.can_enqueue.resize(self.links.can_enqueue.len().max(from.side() + 1), false);
                self.links.can_enqueue[from.side()] = true;
                self.agenda.mark_listened_to(from);
            }
            self.links.differences.push(from.side(), link);
        }
        self.run_both_ways(from, link, Kind::Difference)
    }

    /// Takes back an unguarded [`Self::add_difference`]. Such a link may also be added above the root, if it is
    /// taken back with its level.
    pub(crate) fn remove_difference(&mut self, from: IntVar, offset: i32, to: IntVar) {
        let link = Link { to, guard: Lit::TRUE, offset };
        self.links.count -= 1;
        for (from, link) in [(from, link), link.reversed(from)] {
            self.links.differences.remove(from.side(), |other| *other == link);
        }
    }

    /// Makes a long chain of new differences settle in one pass.
    pub(crate) fn sort_links(&mut self) {
        self.links.sort_queue();
    }

    /// Adds `guard → to ≠ from + offset` at the root, for two different variables with finite bounds.
    pub(crate) fn add_disequality(
        &mut self,
        guard: Lit,
        from: IntVar,
        offset: i32,
        to: IntVar,
    ) -> Result<(), Conflict> {
        let link = Link { to, guard, offset };
        let ends = [(from, link), link.reversed(from)];
        // A Boolean raises no event when it becomes fixed, so a clause for each of its values is used.
        if let Some(&(boolean, link)) = ends.iter().find(|(x, _)| self.is_boolean(*x)) {
            return (self.lower(boolean)..=self.upper(boolean)).try_for_each(|value| {
                let atoms = [Atom::ne(boolean, value), Atom::ne(link.to, value + i64::from(offset))];
                let [first, second] = atoms.map(|atom| self.literal(atom));
                self.add_clause(&mut vec![!guard, first, second])
            });
        }
        self.log_link(
            ["Disequality", "Implies<Lit, Disequality>"],
            guard,
            from.is_negated() != to.is_negated(),
        );
        self.register(from, link, Kind::Disequality);
        for (from, link) in ends {
            // The lists are by variable and not by side, so the link is stated of the unnegated `from`.
            let link = if from.is_negated() { Link { to: -link.to, offset: -offset, guard } } else { link };
            self.links.disequalities.push(from.id(), link);
        }
        self.run_both_ways(from, link, Kind::Disequality)
    }

    /// Counts a new link, and lists it under its guard unless that is true already.
    fn register(&mut self, from: IntVar, Link { to, guard, offset }: Link, kind: Kind) {
        self.links.count += 1;
        if !self.is_true(guard) {
            self.links.guarded.push(guard.index(), Guarded { from, to, offset, kind });
        }
    }

    /// Runs the links of one queued variable, and returns whether there was one.
    #[inline]
    pub(super) fn run_links(&mut self) -> Result<bool, Conflict> {
        if let Some(x) = self.links.fixed.pop() {
            let value = self.lower(x);
            self.ticks += self.links.disequalities.range(x.id()).len() as u64;
            for index in self.links.disequalities.range(x.id()) {
                self.run_disequality(x, value, self.links.disequalities.item(index))?;
            }
        } else if let Some(x) = self.links.raised.pop_front() {
            self.links.can_enqueue[x.side()] = true;
            let bound = self.lower(x);
            if bound == -INFINITY {
                return Ok(true);
            }
            self.ticks += self.links.differences.range(x.side()).len() as u64 / DIFFERENCES_PER_TICK;
            for index in self.links.differences.range(x.side()) {
                self.run_difference(x, bound, self.links.differences.item(index))?;
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Runs the links whose guard has become true.
    #[inline]
    pub(super) fn run_guarded(&mut self, guard: Lit) -> Result<(), Conflict> {
        for index in self.links.guarded.range(guard.index()) {
            let Guarded { from, to, offset, kind } = self.links.guarded.item(index);
            self.run_both_ways(from, Link { to, guard, offset }, kind)?;
        }
        Ok(())
    }

    fn run_both_ways(&mut self, from: IntVar, link: Link, kind: Kind) -> Result<(), Conflict> {
        for (from, link) in [(from, link), link.reversed(from)] {
            let bound = self.lower(from);
            match kind {
                Kind::Difference if bound != -INFINITY => self.run_difference(from, bound, link)?,
                Kind::Disequality if bound == self.upper(from) => self.run_disequality(from, bound, link)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Given `from ≥ bound`, raises the other end if the guard is true, or else makes the guard false
    /// if the other end cannot follow.
    #[inline(always)]
    fn run_difference(&mut self, from: IntVar, bound: i64, link: Link) -> Result<(), Conflict> {
        let Link { to, guard, offset } = link;
        let least = bound.saturating_add(offset.into());
        if least <= self.lower(to) {
            return Ok(());
        }
        if self.is_true(guard) {
            return self.raise(to, least, Reason::Difference { from, guard, offset });
        }
        let max = self.upper(to);
        if least <= max || max == INFINITY {
            return Ok(());
        }
        self.post_literal(!guard, || [Atom::ge(from, bound), Atom::le(to, max)])
    }

    /// Given `from = value`, removes a value from the other end if the guard is true, or else makes the
    /// guard false if the other end is fixed to that value.
    #[inline(always)]
    fn run_disequality(&mut self, from: IntVar, value: i64, link: Link) -> Result<(), Conflict> {
        let Link { to, guard, offset } = link;
        let taken = value.saturating_add(offset.into());
        if self.is_true(guard) {
            self.post(Atom::ne(to, taken), Reason::Fixed { var: from, guard })
        } else if self.lower(to) == taken && self.upper(to) == taken {
            self.post_literal(!guard, || [Atom::eq(from, value), Atom::eq(to, taken)])
        } else {
            Ok(())
        }
    }

    /// Pushes the differences whose guard is true.
    pub(super) fn active_differences(&self, out: &mut Vec<Difference>) {
        for side in 0..self.links.differences.keys() {
            for link in self.links.differences.list(side).iter().filter(|link| self.is_true(link.guard)) {
                out.push(Difference {
                    from: Multiple { var: IntVar(side as u32), scale: 1 },
                    to: Multiple { var: link.to, scale: 1 },
                    offset: link.offset.into(),
                    because: vec![link.guard.atom()],
                });
            }
        }
    }
}
