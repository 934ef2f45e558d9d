//! Which constraint of the model an inference comes from, and so which rows justify it.

use smallvec::SmallVec;

use crate::kernel::{Domains, Engine, IntVar, Plain};
use crate::model::{Arguments, Constraint, Int, Kind};
use crate::proof::presolve::Dictionary;
use crate::proof::prover::{Prover, Support};
use crate::relaxation::Binding;

pub(super) type Supports = SmallVec<[Support; 2]>;

#[derive(Default)]
pub(super) struct Origins {
    /// By constraint.
    supports: Vec<Support>,
    /// By propagator, its constraint. That of a set's size has none.
    of_propagator: Vec<Option<u32>>,
    /// By variable of the engine that is no literal of another: its constraints, ascending.
    of_variable: Vec<SmallVec<[u32; 4]>>,
    /// The variables of the last constraint.
    pub(super) last_scope: Vec<IntVar>,
}

impl Origins {
    /// The propagators so far have no constraint.
    pub(super) fn after(engine: &Engine<Plain>) -> Self {
        Self { of_propagator: vec![None; engine.next_propagator()], ..Self::default() }
    }

    /// Takes in the constraint that has just been posted.
    pub(super) fn add(
        &mut self,
        prover: &mut Prover,
        dictionary: &Dictionary,
        constraint: &Constraint,
        (engine, bindings): (&Engine<Plain>, &dyn Binding),
    ) {
        let (index, mut support) = (self.supports.len() as u32, dictionary.support(&[constraint.position]));
        let (groups, exempt): (&[&[Int]], _) = match &constraint.kind {
            Kind::AllDifferent { xs, except } => (&[xs], Some(except)),
            Kind::Inverse { xs, ys } => (&[xs, ys], None),
            Kind::Subcircuit { next } => (&[next], None),
            _ => (&[], None),
        };
        for xs in groups {
            let terms = xs.iter().map(|&x| dictionary.resolved(prover, x)).collect();
            prover.note_distinct(&mut support, terms, exempt.cloned().unwrap_or_default());
        }
        self.supports.push(support);
        self.of_propagator.resize(engine.next_propagator(), Some(index));
        self.of_variable.resize(engine.store.var_count(), SmallVec::new());
        self.last_scope.clear();
        constraint.for_each_int(|var| {
            let x = engine.store.owner(bindings.int(var.into()).var());
            if x != IntVar::ONE && self.of_variable[x.id()].last() != Some(&index) {
                self.of_variable[x.id()].push(index);
                self.last_scope.push(x);
            }
        });
    }

    pub(super) fn of_constraint(&self, index: usize) -> &[Support] {
        &self.supports[index..=index]
    }

    pub(super) fn of_last(&self) -> &[Support] {
        &self.supports[self.supports.len().saturating_sub(1)..]
    }

    pub(super) fn of_propagator(&self, propagator: u32) -> &[Support] {
        let index = self.of_propagator.get(propagator as usize).copied().flatten();
        index.map_or(&[], |index| self.of_constraint(index as usize))
    }

    /// The constraints that have all the variables. Clauses and links do not say where they come from.
    pub(super) fn with_all(
        &self,
        domains: &Domains,
        variables: impl Iterator<Item = IntVar> + Clone,
    ) -> Supports {
        let lists = variables
            .filter_map(|x| self.of_variable.get(domains.owner(x).id()))
            .filter(|list| !list.is_empty());
        let rarest = lists.clone().min_by_key(|list| list.len()).into_iter().flatten();
        let common = rarest.filter(|index| lists.clone().all(|list| list.binary_search(index).is_ok()));
        common.map(|&index| self.supports[index as usize].clone()).collect()
    }
}
