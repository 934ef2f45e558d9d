//! The current domains, as propagators read them.

use super::holes::{Gaps, Shape};
use super::robdd::Diagram;
use super::trailed::TrailedWords;
use super::{Atom, INFINITY, IntVar, Lit, Relation, SetWord};

/// Domains at some moment: now, or in the [`Past`](super::Past) that a lazy reason looks at.
pub(crate) trait Read {
    /// The lower bound of `x`.
    fn lower(&self, x: IntVar) -> i64;

    /// Whether `value` is in the domain of `x`.
    fn has(&self, x: IntVar, value: i64) -> bool;

    #[inline]
    fn upper(&self, x: IntVar) -> i64 {
        -self.lower(-x)
    }

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        self.entails(lit.atom())
    }

    /// Whether `atom` holds for every value that is left.
    #[inline(always)]
    fn entails(&self, atom: Atom) -> bool {
        let Atom { var, value, .. } = atom;
        match atom.relation {
            Relation::Ge => self.lower(var) >= value,
            Relation::Eq => self.lower(var) == value && self.upper(var) == value,
            Relation::Ne => !self.has(var, value),
        }
    }
}

/// The domains of all variables, and all other trailed state.
///
/// Invariant: both bounds of a variable are in its domain. Holes outside the bounds mean nothing.
pub(crate) struct Domains {
    /// For each side, its lower bound. That of `-x` is the negated upper bound of `x`.
    pub(super) lower: Vec<i64>,
    /// For each side, its lower bound before any decision.
    pub(super) root: Vec<i64>,
    /// For each literal, whether it is true. This repeats the Booleans' bounds in a byte each, which
    /// keeps the clause loop in the cache.
    pub(super) truth: Vec<bool>,
    /// For each variable, how its domain is stored.
    pub(super) shapes: Vec<Shape>,
    pub(super) gaps: Gaps,
    pub(super) set_words: Vec<SetWord>,
    pub(super) diagrams: Vec<Diagram>,
    /// Domains with more values than this keep their holes as sorted gaps.
    pub(crate) bitset_limit: u16,
    pub(super) trailed: TrailedWords,
}

/// The default of [`Domains::bitset_limit`]. A bitset of this many values takes 64 words.
const BITSET_LIMIT: u16 = 4096;

impl Default for Domains {
    /// There is one variable from the start, [`IntVar::ONE`].
    fn default() -> Self {
        Self {
            lower: vec![1, -1],
            root: vec![1, -1],
            truth: vec![true, false],
            shapes: vec![Shape::Boolean],
            gaps: Gaps::default(),
            set_words: Vec::new(),
            diagrams: Vec::new(),
            bitset_limit: BITSET_LIMIT,
            trailed: TrailedWords::default(),
        }
    }
}

impl Domains {
    pub(super) fn push(&mut self, min: i64, max: i64, shape: Shape) -> IntVar {
        debug_assert!(-INFINITY <= min && min <= max && max <= INFINITY);
        self.lower.extend([min, -max]);
        self.root.extend([min, -max]);
        self.truth.extend([false, false]);
        self.shapes.push(shape);
        IntVar::from_id(self.shapes.len() - 1)
    }

    pub(crate) fn var_count(&self) -> usize {
        self.shapes.len()
    }

    #[inline]
    pub(crate) fn is_boolean(&self, x: IntVar) -> bool {
        matches!(self.shapes[x.id()], Shape::Boolean | Shape::Literal { .. } | Shape::Member { .. })
    }

    /// The atom about an integer that `lit` stands for, or `None` if `lit` is a Boolean in its own
    /// right.
    #[inline]
    pub(crate) fn meaning(&self, lit: Lit) -> Option<Atom> {
        let Shape::Literal { var, relation, value } = self.shapes[lit.var().id()] else { return None };
        let atom = Atom { var, relation, value };
        Some(if lit.var().is_negated() { !atom } else { atom })
    }

    /// The integer that `x` is a literal of, or else `x` itself, without its negation.
    pub(crate) fn owner(&self, x: IntVar) -> IntVar {
        self.meaning(Lit::from_var(x)).map_or(x, |atom| atom.var).positive()
    }

    /// As [`Self::owner`], but the memberships of a set all give the set's cardinality. Two variables
    /// with the same result may change together, so a propagator on both has a shared variable.
    pub(crate) fn representative(&self, x: IntVar) -> IntVar {
        if let Shape::Member { cardinality, .. } = self.shapes[x.id()] { cardinality } else { self.owner(x) }
    }

    /// The lower bound before any decision.
    #[inline]
    pub(crate) fn root_lower(&self, x: IntVar) -> i64 {
        self.root[x.side()]
    }

    /// The upper bound before any decision.
    #[inline]
    pub(crate) fn root_upper(&self, x: IntVar) -> i64 {
        -self.root_lower(-x)
    }
}

impl Read for Domains {
    #[inline]
    fn lower(&self, x: IntVar) -> i64 {
        self.lower[x.side()]
    }

    #[inline(always)]
    fn has(&self, x: IntVar, value: i64) -> bool {
        self.lower(x) <= value && value <= self.upper(x) && !self.is_hole(x.positive(), x.orient(value))
    }

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        self.truth[lit.index()]
    }
}
