//! Everything that propagators read and change, and the levels that backtracking undoes.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::agenda::Agenda;
use super::history::History;
use super::holes::Shape;
use super::links::Links;
use super::literals::ValueTable;
use super::recycle::Recycler;
use super::root_log::RootLog;
use super::{Atom, Clauses, Domains, IntVar, Lit, Position, ROOT, Read, Reason, trailed};

/// Whether reasons are kept. It is a type parameter, so the engine without learning is compiled with no
/// code for reasons.
pub(crate) trait Mode: Sized + Send + 'static {
    const LEARNING: bool;

    /// Calls whichever of the two functions takes a store in this mode. A trait object cannot have a
    /// generic method, so this is how generic code reaches the right one of its two methods.
    fn select<C: ?Sized, R>(
        context: &mut C,
        store: &mut Store<Self>,
        plain: impl FnOnce(&mut C, &mut Store<Plain>) -> R,
        learning: impl FnOnce(&mut C, &mut Store<Learning>) -> R,
    ) -> R;
}

/// The mode that keeps no reasons.
pub(crate) enum Plain {}
/// The mode that keeps a history of changes with their reasons, for conflict analysis.
pub(crate) enum Learning {}

impl Mode for Plain {
    const LEARNING: bool = false;

    #[inline]
    fn select<C: ?Sized, R>(
        context: &mut C,
        store: &mut Store<Self>,
        plain: impl FnOnce(&mut C, &mut Store<Plain>) -> R,
        _: impl FnOnce(&mut C, &mut Store<Learning>) -> R,
    ) -> R {
        plain(context, store)
    }
}

impl Mode for Learning {
    const LEARNING: bool = true;

    #[inline]
    fn select<C: ?Sized, R>(
        context: &mut C,
        store: &mut Store<Self>,
        _: impl FnOnce(&mut C, &mut Store<Plain>) -> R,
        learning: impl FnOnce(&mut C, &mut Store<Learning>) -> R,
    ) -> R {
        learning(context, store)
    }
}

/// The ticks that a change of a bound or a literal costs, to make and to undo.
const TICKS_PER_CHANGE: u64 = 3;
/// Those that each entry of the history costs beside that. A bound may have many on one level.
const TICKS_PER_RECORD: u64 = 3;

/// A bound and its entry in `History::last`, as they were before their first change on a level.
pub(super) struct SavedBound {
    pub(super) var: IntVar,
    pub(super) last: Position,
    pub(super) bound: i64,
}

/// The lengths of all trails when a level began.
#[derive(Clone, Copy)]
pub(super) struct Level {
    bounds: u32,
    pub(super) literals: u32,
    pub(super) changes: u32,
    pub(super) arena: u32,
    subsumed: u32,
    gaps: u32,
    trailed: trailed::Checkpoint,
    level_stamp: u32,
}

/// The domains with their trails, the history, and the constraints that the kernel runs itself.
pub(crate) struct Store<M> {
    pub(super) domains: Domains,
    pub(super) history: History,
    pub(super) values: ValueTable,
    pub(super) agenda: Agenda,
    pub(super) links: Links,
    pub(crate) clauses: Clauses,
    pub(super) bound_trail: Vec<SavedBound>,
    /// The true literals in order. It is also the queue of the clause loop.
    pub(super) literal_trail: Vec<Lit>,
    /// How many of the true literals the clause loop has seen.
    pub(super) literals_seen: usize,
    /// For each level, the literals whose atoms became true on it but which were made later. They
    /// cannot be put in the middle of `literal_trail`, so backtracking unsets them from here.
    pub(super) backdated: Vec<Vec<Lit>>,
    pub(super) levels: Vec<Level>,
    pub(super) recycler: Recycler,
    /// A bound whose `history.last` is at least this has been saved on the current level. It is zero at
    /// the root, where nothing is saved.
    pub(super) level_stamp: u32,
    /// A branch was cut off only because this variable would not fit in 64 bits: no proof holds.
    pub(crate) overflowed: Option<IntVar>,
    /// A measure of work that is the same on any machine. It counts the watches, links and variables
    /// that were visited, and the changes that were undone.
    pub(crate) ticks: u64,
    /// What has been posted, if a report asks for it.
    pub(crate) journal: Option<Vec<super::Posted>>,
    /// Present if a proof follows the root.
    pub(super) root_log: Option<Box<RootLog>>,
    mode: PhantomData<M>,
}

impl<M> Default for Store<M> {
    fn default() -> Self {
        Self {
            domains: Domains::default(),
            history: History::default(),
            values: ValueTable::default(),
            agenda: Agenda::default(),
            links: Links::default(),
            clauses: Clauses::default(),
            bound_trail: Vec::new(),
            literal_trail: Vec::new(),
            literals_seen: 0,
            backdated: Vec::new(),
            levels: Vec::new(),
            recycler: Recycler::default(),
            level_stamp: 0,
            overflowed: None,
            ticks: 0,
            journal: None,
            root_log: None,
            mode: PhantomData,
        }
    }
}

impl<M: Mode> Store<M> {
    /// The same store in another mode. The root has no history, so nothing needs converting.
    pub(super) fn into_mode<N: Mode>(self) -> Store<N> {
        assert_eq!(self.level(), 0, "the mode changes only at the root");
        Store {
            domains: self.domains,
            history: self.history,
            values: self.values,
            agenda: self.agenda,
            links: self.links,
            clauses: self.clauses,
            literal_trail: self.literal_trail,
            literals_seen: self.literals_seen,
            overflowed: self.overflowed,
            recycler: self.recycler,
            ..Store::default()
        }
    }

    pub(super) fn push_var(&mut self, min: i64, max: i64, shape: Shape) -> IntVar {
        self.history.last.extend([ROOT, ROOT]);
        self.history.fixed_at.push(ROOT);
        self.domains.push(min, max, shape)
    }

    /// A variable with the values `min..=max`. A side without a bound is ±[`INFINITY`](super::INFINITY).
    pub(crate) fn new_int(&mut self, min: i64, max: i64) -> IntVar {
        self.push_var(min, max, if (min, max) == (0, 1) { Shape::Boolean } else { Shape::Interval })
    }

    pub(crate) fn new_bool(&mut self) -> Lit {
        Lit::from_var(self.new_int(0, 1))
    }

    /// The number of decisions in force.
    #[inline]
    pub(crate) fn level(&self) -> usize {
        self.levels.len()
    }

    /// Whether changes get a reason: only when learning, and never at the root.
    #[inline]
    pub(crate) fn keeps_reasons(&self) -> bool {
        M::LEARNING && self.level_stamp != 0
    }

    /// Starts a level. Propagation must have reached its fixpoint.
    pub(crate) fn push_level(&mut self) {
        let level = Level {
            bounds: self.bound_trail.len() as u32,
            literals: self.literal_trail.len() as u32,
            changes: self.next_position(),
            arena: self.history.arena.len() as u32,
            subsumed: self.agenda.queue.checkpoint(),
            gaps: self.domains.gaps.checkpoint(),
            trailed: self.domains.trailed.checkpoint(),
            level_stamp: self.level_stamp,
        };
        self.level_stamp = if M::LEARNING { level.changes } else { level.bounds + 1 };
        self.levels.push(level);
    }

    /// Starts a level with the decision `atom`, which must be neither true nor false.
    pub(crate) fn decide(&mut self, atom: Atom) {
        debug_assert!(!self.entails(atom), "{atom:?} is true already");
        self.push_level();
        self.post(atom, Reason::Decision).expect("a decision is not false");
    }

    /// The decision that starts `level`, if there is one. Only the learning mode records it.
    pub(crate) fn decision(&self, level: usize) -> Option<Atom> {
        let first = self.history.changes.get(self.levels[level - 1].changes as usize)?;
        (first.level as usize == level && !first.reason.is_explained()).then_some(first.atom)
    }

    /// The position of the first change above `level`.
    pub(crate) fn first_change_above(&self, level: usize) -> Position {
        self.levels.get(level).map_or(self.next_position(), |level| level.changes)
    }

    /// The literals that became true above `level`.
    pub(crate) fn literals_above(&self, level: usize) -> &[Lit] {
        self.levels.get(level).map_or(&[], |level| &self.literal_trail[level.literals as usize..])
    }

    /// Undoes every level above `level`.
    pub(crate) fn backtrack(&mut self, level: usize) {
        let Some(&undone) = self.levels.get(level) else { return };
        let changes =
            self.bound_trail.len() + self.literal_trail.len() - (undone.bounds + undone.literals) as usize;
        self.ticks += TICKS_PER_CHANGE * changes as u64;
        let Domains { lower, truth, .. } = &mut self.domains;
        for saved in self.bound_trail.drain(undone.bounds as usize..).rev() {
            lower[saved.var.side()] = saved.bound;
            self.history.last[saved.var.side()] = saved.last;
        }
        let mut unset = |lit: Lit| {
            truth[lit.index()] = false;
            lower[lit.index()] -= 1;
        };
        self.literal_trail.drain(undone.literals as usize..).for_each(&mut unset);
        self.literals_seen = undone.literals as usize;
        if M::LEARNING {
            for literals in self.backdated.iter_mut().take(self.levels.len() + 1).skip(level + 1) {
                literals.drain(..).for_each(&mut unset);
            }
            self.ticks += TICKS_PER_RECORD * u64::from(self.next_position() - undone.changes);
            self.history.changes.truncate(undone.changes as usize);
            self.history.arena.truncate(undone.arena as usize);
        }
        self.domains.gaps.restore(undone.gaps);
        self.domains.trailed.restore(undone.trailed);
        self.agenda.queue.restore(undone.subsumed);
        self.links.clear_queues();
        self.level_stamp = undone.level_stamp;
        self.levels.truncate(level);
    }

    /// Makes a new literal true as of the earlier change at `position`.
    pub(super) fn backdate(&mut self, lit: Lit, position: Position) {
        self.domains.truth[lit.index()] = true;
        self.domains.lower[lit.index()] += 1;
        self.history.last[lit.index()] = position;
        let level = self.change(position).level as usize;
        if level == 0 {
            self.domains.root[lit.index()] += 1;
            return;
        }
        if self.backdated.len() <= level {
            self.backdated.resize_with(level + 1, Vec::new);
        }
        self.backdated[level].push(lit);
    }
}

impl<M> Deref for Store<M> {
    type Target = Domains;
    #[inline]
    fn deref(&self) -> &Domains {
        &self.domains
    }
}

impl<M> DerefMut for Store<M> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Domains {
        &mut self.domains
    }
}

impl<M> Read for Store<M> {
    #[inline]
    fn lower(&self, x: IntVar) -> i64 {
        self.domains.lower(x)
    }

    #[inline]
    fn has(&self, x: IntVar, value: i64) -> bool {
        self.domains.has(x, value)
    }

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        self.domains.is_true(lit)
    }
}
