//! Why an atom became true.

use super::{Atom, ClauseId, Domains, IntVar, Lit, Position, history::History};

/// A domain would have become empty. The store remembers why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Conflict;

/// Why a change happened, as the history stores it. Only `Atoms` is written out at once. The others are
/// turned into atoms if and when conflict analysis asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// Search chose the atom, and it starts a level: see [`Store::decide`](super::Store::decide).
    Decision,
    /// No reason is kept, because none will be asked for: the atom holds at the root, or the engine
    /// is not learning. If such a change does enter the history, analysis treats it as an assumption.
    Unexplained,
    /// The atoms are a slice of the history's arena.
    Atoms { start: u32, len: u32 },
    /// The propagator will explain the change from its `payload`. If it set a literal that stands for
    /// the changed atom, `via` is that literal, and is what it is asked to explain.
    Lazy { propagator: u32, payload: u32, via: Option<Lit> },
    /// As `Lazy`, for several changes at once, with the domains as they were before `position`.
    Shared { propagator: u32, payload: u32, position: Position },
    /// All other literals of the clause are false.
    Clause(ClauseId),
    /// This literal is true, and implies the change by a binary clause.
    Implied(Lit),
    /// `guard` is true, and the raised variable is at least `from + offset`.
    Difference { from: IntVar, guard: Lit, offset: i32 },
    /// `guard` is true and `var` is fixed. This serves a disequality, and the bounds of a variable that
    /// was assigned a value.
    Fixed { var: IntVar, guard: Lit },
    /// The bound moved on over values that were already removed.
    SkippedHoles,
    /// The variable has a value because its bounds met.
    BoundsMet,
}

impl Reason {
    /// Whether conflict analysis can replace the change by the atoms that caused it.
    #[inline]
    pub(crate) fn is_explained(self) -> bool {
        !matches!(self, Self::Decision | Self::Unexplained)
    }
}

/// What a propagator gives as the cause of an inference or a failure. It is evaluated only when
/// learning, and only on a real change. There are four forms:
///
/// - a closure that returns atoms: `|| [x.ge(3), y.le(5)]`;
/// - [`because`], for a closure that reads the domains as they are before the change;
/// - [`Lazy`], for [`Propagator::explain`](super::Propagator::explain) to fill in on demand;
/// - a [`Conflict`], which reuses the reason of the failure that produced it.
///
/// Every atom must be true before the change, and together with the constraint they imply it.
pub(crate) trait Because {
    fn store(self, history: &mut History, domains: &Domains) -> Reason;

    /// The reason, if it needs no evaluation.
    #[inline(always)]
    fn as_stored(&self) -> Option<Reason> {
        None
    }
}

impl<F: FnOnce() -> I, I: IntoIterator<Item = Atom>> Because for F {
    #[inline]
    fn store(self, history: &mut History, _: &Domains) -> Reason {
        history.store_atoms(|atoms| atoms.extend(self()))
    }
}

struct WithDomains<F>(F);

/// A reason that reads the domains and pushes its atoms. The vector holds other reasons too, which the
/// closure must leave alone.
#[inline]
pub(crate) fn because(write: impl FnOnce(&Domains, &mut Vec<Atom>)) -> impl Because {
    WithDomains(write)
}

impl<F: FnOnce(&Domains, &mut Vec<Atom>)> Because for WithDomains<F> {
    #[inline]
    fn store(self, history: &mut History, domains: &Domains) -> Reason {
        history.store_atoms(|atoms| (self.0)(domains, atoms))
    }
}

/// A reason that is only a number, the *payload*. If conflict analysis ever needs the atoms, it hands
/// the payload back to the propagator that is running now.
#[derive(Clone, Copy)]
pub(crate) struct Lazy(pub(crate) u32);

impl Because for Lazy {
    #[inline]
    fn store(self, history: &mut History, _: &Domains) -> Reason {
        Reason::Lazy { propagator: history.running, payload: self.0, via: None }
    }
}

impl Because for Conflict {
    #[inline]
    fn store(self, history: &mut History, _: &Domains) -> Reason {
        debug_assert!(history.failure.atom.is_none(), "only `Store::fail` gives a reusable reason");
        history.failure.reason
    }
}

/// A reason from [`Store::keep_reason`](super::Store::keep_reason), shared by several inferences.
impl Because for Reason {
    #[inline]
    fn store(self, _: &mut History, _: &Domains) -> Reason {
        self
    }

    #[inline(always)]
    fn as_stored(&self) -> Option<Reason> {
        Some(*self)
    }
}
