//! The one test harness for all propagators.
//!
//! A test gives a [`Spec`] and a way to post the constraint. [`check!`] instantiates that over
//! three kinds of view and searches seeded random instances in both modes, with holes, constants,
//! shared variables and literals that stand for atoms. At each node it compares the domains, the
//! propagator's claims and every reason with brute force.

mod explore;
mod instance;
mod reasons;
mod sets;
mod tests;
mod theorems;

use std::ops::RangeInclusive;
use std::rc::Rc;

pub(crate) use instance::{AffineViews, MirroredViews, PlainViews, Views};
pub(crate) use sets::{ExactSets, MappedSets, PlainSets, check_sets};

use crate::kernel::{Conflict, Engine, Plain};

/// How much a propagator claims to remove, if its variables are distinct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Consistency {
    /// It only rejects full assignments that are no solution.
    Checking,
    /// Each bound has a support among the integers between the others' bounds. Scale views weaken this.
    BoundsZ,
    Domain,
}

type Predicate = Rc<dyn Fn(&[i64], &[bool]) -> bool>;

/// A constraint on some integers and Booleans.
#[derive(Clone)]
pub(crate) struct Spec {
    ints: Vec<RangeInclusive<i64>>,
    bools: usize,
    sets: sets::SetSpec,
    holds: Predicate,
    consistency: Consistency,
    rounds: u64,
    is_monotone: bool,
    condenses: bool,
}

impl Spec {
    pub(crate) fn new(holds: impl Fn(&[i64], &[bool]) -> bool + 'static) -> Self {
        let consistency = Consistency::Checking;
        Self {
            ints: Vec::new(),
            bools: 0,
            sets: Default::default(),
            holds: Rc::new(holds),
            consistency,
            rounds: 40,
            is_monotone: true,
            condenses: false,
        }
    }

    /// Appends integer arguments whose domains are subsets of `range`.
    pub(crate) fn ints(mut self, count: usize, range: RangeInclusive<i64>) -> Self {
        self.ints.extend(std::iter::repeat_n(range, count));
        self
    }

    pub(crate) fn bools(self, count: usize) -> Self {
        Self { bools: self.bools + count, ..self }
    }

    pub(crate) fn consistency(self, consistency: Consistency) -> Self {
        Self { consistency, ..self }
    }

    /// The number of random instances for each kind of view. `HARNESS_EFFORT` multiplies it.
    pub(crate) fn rounds(self, rounds: u64) -> Self {
        Self { rounds, ..self }
    }

    /// For filtering that depends on the order of events: it need not match a fresh copy's, and a
    /// run that no event asked for may find more.
    pub(crate) fn order_dependent(self) -> Self {
        Self { is_monotone: false, ..self }
    }

    /// Condenses the history of every other level, as a slow propagation would.
    pub(crate) fn condensing(self) -> Self {
        Self { condenses: true, ..self }
    }

    /// `control → constraint`, with the control as a new last Boolean.
    pub(crate) fn implied(self) -> Self {
        self.controlled(|control, holds| !control || holds)
    }

    /// `control ↔ constraint`, with the control as a new last Boolean.
    pub(crate) fn reified(self) -> Self {
        self.controlled(|control, holds| control == holds)
    }

    fn controlled(self, combine: fn(bool, bool) -> bool) -> Self {
        let (inner, last) = (self.holds.clone(), self.sets.memberships() + self.bools);
        Self { holds: Rc::new(move |xs, bs| combine(bs[last], inner(xs, &bs[..last]))), ..self.bools(1) }
    }

    /// Tests one kind of view. Use [`check!`].
    pub(crate) fn run<V: Views, R: Posted>(
        &self,
        post: impl Fn(&mut Engine<Plain>, &[V::Int], &[V::Bool]) -> R,
    ) {
        explore::run(self, V::SHAPES, &|engine, ints, bools, _| {
            let ints: Vec<_> = ints.iter().map(|&x| V::int(x)).collect();
            let bools: Vec<_> = bools.iter().map(|&atom| V::bool(engine, atom)).collect();
            post(engine, &ints, &bools).into_result()
        });
    }
}

/// What posting may return.
pub(crate) trait Posted {
    fn into_result(self) -> Result<(), Conflict>;
}

impl Posted for () {
    fn into_result(self) -> Result<(), Conflict> {
        Ok(())
    }
}

impl Posted for Result<(), Conflict> {
    fn into_result(self) -> Self {
        self
    }
}

/// `check!(spec, |engine, ints, bools| engine.add(..))`: the closure is compiled once for each kind of view.
macro_rules! check {
    ($spec:expr, $post:expr) => {{
        let spec = &$spec;
        spec.run::<$crate::propagator::harness::PlainViews, _>($post);
        spec.run::<$crate::propagator::harness::MirroredViews, _>($post);
        spec.run::<$crate::propagator::harness::AffineViews, _>($post);
    }};
}
pub(crate) use check;
