//! Set arguments, how they become variables, and the limits on their size.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ranges::{self, Operation, Range};
use crate::flatzinc::Value;
use crate::kernel::{Lit, MAX_EXACT_UNIVERSE};
use crate::lower::args::FromValue;
use crate::lower::{Bindings, Builder, Int, Lowered, Refusal};
use crate::propagator::set::{Count, Exact};
use crate::view::IntView;
use crate::view::set::{Counted, Hull};

/// The most elements in the universe of one set variable.
pub(super) const MAX_UNIVERSE: i64 = 1 << 20;

/// The most memberships in a model: those of all set variables, and what constraints add to them.
pub(super) const MAX_MEMBERSHIPS: i64 = 1 << 24;

/// The greatest magnitude of an element of a set variable.
pub(super) const MAX_ELEMENT: i64 = 1 << 62;

/// Constants and integer domains up to this size are spelled out without a second thought.
pub(super) const SMALL: i64 = 4096;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::lower) enum Set {
    Variable(Hull),
    Constant(Arc<[Range]>),
    /// A variable of the model that only names an operation on two variables or small constants.
    Formula(Operation, Arc<[Set; 2]>),
}

impl FromValue for Set {
    const NAMES: (&str, &str) = ("a set of integers", "sets of integers");
    fn from_value(value: Value, bindings: &Bindings) -> Option<Self> {
        match value {
            Value::Set(ranges) => Some(Self::Constant(ranges.into())),
            _ => bindings.set(value).cloned(),
        }
    }
}

/// What the set constraints of one model have in common.
#[derive(Default)]
pub(in crate::lower) struct Shared {
    /// Whether new variables get ROBDD domains.
    pub(in crate::lower) exact: bool,
    memberships: i64,
    /// The variables that have been made for constants and formulas.
    variables: FxHashMap<Set, Hull>,
    /// By set and then by element of its universe: whether the set has that element or a greater one.
    pub(super) continuations: FxHashMap<Hull, Arc<[(i64, Lit)]>>,
    /// The position of a set in the order of some subsets.
    pub(super) ranks: FxHashMap<(Hull, super::order::Subsets), Int>,
}

/// Refuses a universe that no variable may have.
pub(super) fn check_universe(universe: &[Range]) -> Lowered {
    let cause = if ranges::size(universe) > MAX_UNIVERSE {
        format!("this set may hold more than {MAX_UNIVERSE} elements, which is the limit for a set variable")
    } else if universe.iter().any(|&(low, high)| low < -MAX_ELEMENT || high > MAX_ELEMENT) {
        format!("the elements of a set variable are limited to ±{MAX_ELEMENT}")
    } else {
        return Ok(());
    };
    Err(Refusal::Invalid(cause))
}

/// Refuses a model with too many memberships.
pub(super) fn check_memberships(total: i64) -> Lowered {
    if total <= MAX_MEMBERSHIPS {
        return Ok(());
    }
    Err(Refusal::Invalid(format!(
        "the model's sets need more than {MAX_MEMBERSHIPS} memberships in all, which is the limit"
    )))
}

/// The cardinality as an integer argument.
pub(super) fn card(x: Hull) -> Int {
    x.var.cardinality.into()
}

impl Builder {
    /// Counts a table of about one membership for each cell against the limit, before it is built.
    pub(super) fn reserve(&mut self, rows: usize, columns: usize) -> Lowered {
        let cells = i64::try_from(rows.saturating_mul(columns)).unwrap_or(i64::MAX);
        self.sets.memberships = self.sets.memberships.saturating_add(cells);
        check_memberships(self.sets.memberships)
    }

    pub(super) fn new_set(&mut self, universe: &[Range]) -> Lowered<Hull> {
        let size = ranges::size(universe) as usize;
        self.reserve(1, size)?;
        let var = self.engine.store.new_set(universe);
        let exact = (self.sets.exact && size <= MAX_EXACT_UNIVERSE).then(|| self.engine.store.new_robdd(var));
        let set = Hull { var, exact };
        match exact {
            Some(domain) => self.add(Exact(var, domain)),
            None => self.add(Count::new(self.store(), set, set.size(0))),
        }?;
        Ok(set)
    }

    pub(super) fn universe(&self, x: Hull) -> Vec<Range> {
        ranges::from_words(self.store().set_words(x.var).iter().map(|word| (word.block, word.universe)))
    }

    /// Each element of the universe with the literal that puts it inside.
    pub(super) fn members(&self, x: Hull) -> Vec<(i64, Lit)> {
        self.store().members(x.var).collect()
    }

    /// The argument as a variable, with all its elements.
    pub(super) fn set_variable(&mut self, set: &Set) -> Lowered<Hull> {
        if let Set::Constant(elements) = set {
            check_universe(elements)?;
        }
        self.spell_out(set)
    }

    fn spell_out(&mut self, set: &Set) -> Lowered<Hull> {
        let made = match set {
            Set::Variable(x) => return Ok(*x),
            _ if let Some(&x) = self.sets.variables.get(set) => return Ok(x),
            Set::Constant(elements) => {
                let x = self.new_set(elements)?;
                self.members(x).into_iter().try_for_each(|(_, member)| self.require(member.atom()))?;
                self.require(card(x).eq(ranges::size(elements)))?;
                x
            }
            Set::Formula(operation, operands) => {
                let (x, y) = (self.spell_out(&operands[0])?, self.spell_out(&operands[1])?);
                let z = self.new_set(&operation.universe(&self.universe(x), &self.universe(y)))?;
                super::algebra::combine_variables(self, *operation, x, y, z)?;
                z
            }
        };
        self.sets.variables.insert(set.clone(), made);
        Ok(made)
    }

    /// The arguments of a constraint that treats alike all neighbouring elements with the same
    /// memberships. If a constant is large, only the first of each such run stays in the constants.
    pub(super) fn thinned(&mut self, mut sets: Vec<Set>) -> Lowered<Vec<Set>> {
        if sets.iter().all(|set| !matches!(set, Set::Constant(elements) if ranges::size(elements) > SMALL)) {
            return Ok(sets);
        }
        let mut kept = Vec::new();
        for set in &sets {
            let (ranges, is_constant) = match set {
                Set::Constant(elements) => (elements.to_vec(), true),
                _ => self.spell_out(set).map(|x| (self.universe(x), false))?,
            };
            for (low, high) in ranges {
                let after = high.saturating_add(1);
                kept.extend([(low, if is_constant { low } else { high }), (after, after)]);
            }
        }
        let kept = ranges::merged(kept);
        for set in &mut sets {
            if let Set::Constant(elements) = set {
                *elements = Operation::Intersect.apply(elements, &kept).into();
                self.reserve(1, ranges::size(elements) as usize / 64)?;
            }
        }
        Ok(sets)
    }

    /// [`Self::thinned`] arguments as variables.
    pub(super) fn hulls(&mut self, sets: Vec<Set>) -> Lowered<Vec<Hull>> {
        self.thinned(sets)?.iter().map(|set| self.spell_out(set)).collect()
    }

    /// [`Self::hulls`] for a fixed number of arguments.
    pub(super) fn hulls_of<const N: usize>(&mut self, sets: [Set; N]) -> Lowered<[Hull; N]> {
        let hulls = self.hulls(sets.into())?;
        Ok(std::array::from_fn(|index| hulls[index]))
    }

    /// [`Self::hulls`] for an array and one more set.
    pub(super) fn hulls_and(&mut self, mut xs: Vec<Set>, z: Set) -> Lowered<(Vec<Hull>, Hull)> {
        xs.push(z);
        let mut xs = self.hulls(xs)?;
        let z = xs.pop().expect("it was pushed");
        let blocks = crate::propagator::set::array_frame(self.store(), &xs, &z).len();
        self.reserve(xs.len(), blocks)?;
        Ok((xs, z))
    }
}
