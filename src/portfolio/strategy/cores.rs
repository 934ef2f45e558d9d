//! Core-guided search for an objective that is a sum: OLL (Morgado, Dodaro and Marques-Silva, 2014)
//! on integers, with stratification and delayed rewriting (Gange, Berg, Demirović and Stuckey, 2020).
//!
//! It assumes that every term is at its least value. A set of terms for which that fails is a core,
//! and is replaced by one new term, its total, which is known to be larger.

use super::{Strategy, Turn};
use crate::kernel::{Atom, IntVar, Learning, Read};
use crate::parameters::Parameters;
use crate::search::{Guide, PostSum, Summands, Verdict};
use crate::view::IntView;

// The work that is charged for each term in a search for a core, and in a probe for exclusive groups.
const TERM_WORK: u64 = 30;
const PROBED_TERM_WORK: u64 = 2;
/// A smaller exclusive group is an ordinary core.
const MIN_GROUP_SIZE: usize = 3;

pub(in crate::portfolio) fn new(_: &Parameters) -> Box<dyn Strategy<Learning>> {
    Box::new(Cores { sum: None })
}

struct Cores {
    /// Made in the first turn.
    sum: Option<Reformulation>,
}

impl Strategy<Learning> for Cores {
    fn is_ready(&self, turn: &Turn<Learning>) -> bool {
        turn.objective().is_some_and(|objective| objective.summands.is_some())
    }

    fn run(&mut self, turn: &mut Turn<Learning>) {
        let Some(objective) = turn.objective().cloned() else { return };
        let Some(summands) = &objective.summands else { return };
        let sum = self.sum.get_or_insert_with(|| Reformulation::new(summands, turn));
        while turn.has_time() && turn.restart() && sum.harden(turn, objective.cost) {
            sum.assume_least(turn);
            match turn.search(Guide::BestSolution, turn.parameters.core_failures) {
                Verdict::Refuted(index) => {
                    let core = turn.core(index);
                    let core = trim(core, turn);
                    if turn.restart() {
                        sum.rewrite(&core, 1, turn);
                    }
                }
                Verdict::Solution => sum.assume_more(turn.parameters),
                _ => {}
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Term {
    var: IntVar,
    weight: i64,
    /// A new total is not assumed until the other terms have no core left.
    is_delayed: bool,
}

/// The objective as the cores so far have rewritten it.
///
/// Invariant: the cost is at least `constant + Σ weight · var`.
struct Reformulation {
    terms: Vec<Term>,
    constant: i64,
    /// Only terms of at least this weight are assumed, so that the first cores raise the bound most.
    stratum: i64,
    post_at_most_zero: PostSum,
}

impl Reformulation {
    /// Starts from the model's sum, and rewrites the exclusive groups of its terms.
    fn new(summands: &Summands, turn: &mut Turn<Learning>) -> Self {
        let term = |&(var, weight)| Term { var, weight, is_delayed: false };
        let mut sum = Self {
            terms: summands.terms.iter().map(term).collect(),
            constant: summands.constant,
            stratum: summands.terms.iter().map(|&(_, weight)| weight).max().unwrap_or(1),
            post_at_most_zero: summands.post_at_most_zero,
        };
        for group in exclusive_groups(&sum.terms, turn) {
            if turn.restart() {
                sum.rewrite(&group, group.len() - 1, turn);
            }
        }
        sum
    }

    /// Imposes the lower bound of the sum on the cost. A term can rise only by what is left of the gap, so
    /// that gives it an upper bound. Says whether the search goes on.
    fn harden(&self, turn: &mut Turn<Learning>, cost: impl IntView) -> bool {
        let store = turn.store();
        let least = |term: &Term| store.lower(term.var);
        let bound = self.constant + self.terms.iter().map(|term| term.weight * least(term)).sum::<i64>();
        let gap = cost.max(store).saturating_sub(bound);
        let caps = self.terms.iter().map(|term| term.var.le(least(term).saturating_add(gap / term.weight)));
        let atoms: Vec<_> = std::iter::once(cost.ge(bound)).chain(caps).collect();
        for atom in atoms {
            if !turn.is_finished() && !turn.store().entails(atom) {
                turn.require(atom);
            }
        }
        turn.propagate();
        !turn.is_finished()
    }

    /// Assumes that each term of the stratum is at its least value.
    fn assume_least(&self, turn: &mut Turn<Learning>) {
        let assumed = self.terms.iter().filter(|term| !term.is_delayed && term.weight >= self.stratum);
        let atoms: Vec<_> = assumed.map(|term| term.var.le(turn.store().lower(term.var))).collect();
        turn.assume(atoms);
        turn.charge(TERM_WORK * self.terms.len() as u64);
    }

    /// Admits more terms to the assumptions: the delayed ones if there are any, else the next stratum.
    fn assume_more(&mut self, parameters: &Parameters) {
        if !self.terms.iter().any(|term| term.is_delayed) {
            let lighter = self.terms.iter().map(|term| term.weight).filter(|&weight| weight < self.stratum);
            let ceiling = (self.stratum / parameters.stratum_ratio).max(1);
            self.stratum = lighter.max().map_or(1, |weight| weight.min(ceiling));
        }
        for term in &mut self.terms {
            term.is_delayed = false;
        }
    }

    /// At the root, moves the weight that the terms of `core` have in common to their total. Each atom
    /// of `core` is the upper bound of a term, and at least `violated` of them are false.
    fn rewrite(&mut self, core: &[Atom], violated: usize, turn: &mut Turn<Learning>) {
        if let [only] = *core {
            return turn.require(!only);
        }
        let is_outdated = core.iter().any(|&atom| turn.store().entails(!atom));
        if is_outdated {
            return;
        }
        // An upper bound is an atom on the negated variable.
        let mut members: Vec<_> = core.iter().map(|atom| -atom.var).collect();
        members.sort_unstable_by_key(|x| x.side());
        let is_member = |term: &Term| members.binary_search_by_key(&term.var.side(), |x| x.side()).is_ok();
        let weights = self.terms.iter().filter(|term| is_member(term)).map(|term| term.weight);
        let Some(weight) = weights.min() else { return };
        for term in self.terms.iter_mut().filter(|term| is_member(term)) {
            term.weight -= weight;
        }
        self.terms.retain(|term| term.weight > 0);
        let total = turn.add_total(&members, violated as i64, self.post_at_most_zero);
        self.terms.push(Term { var: total, weight, is_delayed: true });
        exhaust(total, turn);
    }
}

/// Raises the least value of a new total for as long as a short search refutes it (Ansótegui, Bonet, Gabàs and
/// Levy, 2013).
fn exhaust(total: IntVar, turn: &mut Turn<Learning>) {
    while turn.has_time() && turn.restart() && !total.is_fixed(turn.store()) {
        let least = total.le(turn.store().lower(total));
        turn.assume([least]);
        let Verdict::Refuted(_) = turn.search(Guide::BestSolution, turn.parameters.core_trim_failures) else {
            return;
        };
    }
}

/// Disjoint groups of assumptions of which, by propagation alone, at most one can hold
/// (Ignatiev, Morgado and Marques-Silva, 2019). Each is worth many cores.
fn exclusive_groups(terms: &[Term], turn: &mut Turn<Learning>) -> Vec<Vec<Atom>> {
    turn.restart();
    let store = turn.store();
    let free = terms.iter().filter(|term| !term.var.is_fixed(store)).take(turn.parameters.max_probed_terms);
    let atoms: Vec<_> = free.map(|term| term.var.le(store.lower(term.var))).collect();
    let cliques = disjoint_cliques(&exclusions(&atoms, turn), atoms.len());
    cliques.iter().map(|clique| clique.iter().map(|&index| atoms[index]).collect()).collect()
}

/// For each of the first atoms, as many as there is time for: the indices of those that it refutes, ascending.
fn exclusions(atoms: &[Atom], turn: &mut Turn<Learning>) -> Vec<Vec<usize>> {
    // This happens once in a run, so it may take as much work again as the run has by the end of this turn.
    let deadline = turn.deadline().saturating_mul(2);
    let mut exclusions = Vec::new();
    for &atom in atoms {
        if !turn.has_time_until(deadline) {
            break;
        }
        turn.backtrack_to_root();
        turn.assume([atom]);
        let is_consistent = turn.propagate();
        let is_excluded = |&other: &usize| is_consistent && turn.store().entails(!atoms[other]);
        exclusions.push((0..atoms.len()).filter(is_excluded).collect());
        turn.charge(PROBED_TERM_WORK * atoms.len() as u64);
    }
    exclusions
}

/// Greedily, disjoint sets of indices below `count` in which each member excludes all earlier ones.
fn disjoint_cliques(exclusions: &[Vec<usize>], count: usize) -> Vec<Vec<usize>> {
    let excludes = |a: usize, b: usize| exclusions.get(a).is_some_and(|list| list.binary_search(&b).is_ok());
    let (mut cliques, mut is_taken) = (Vec::new(), vec![false; count]);
    for (first, others) in exclusions.iter().enumerate() {
        if is_taken[first] {
            continue;
        }
        let mut clique = vec![first];
        for &other in others {
            if !is_taken[other] && clique.iter().all(|&member| excludes(other, member)) {
                clique.push(other);
            }
        }
        if clique.len() >= MIN_GROUP_SIZE {
            clique.iter().for_each(|&index| is_taken[index] = true);
            cliques.push(clique);
        }
    }
    cliques
}

/// Drops the assumptions of a core without which a short search still refutes the rest.
fn trim(core: Vec<Atom>, turn: &mut Turn<Learning>) -> Vec<Atom> {
    let trimmed_sizes = 2..=turn.parameters.max_trimmed_core;
    let (mut needed, mut untested) = (Vec::new(), core);
    while trimmed_sizes.contains(&(needed.len() + untested.len()))
        && turn.has_time()
        && let Some(candidate) = untested.pop()
    {
        turn.backtrack_to_root();
        turn.assume(needed.iter().chain(&untested).copied());
        if let Verdict::Refuted(index) = turn.search(Guide::BestSolution, turn.parameters.core_trim_failures)
        {
            let smaller = turn.core(index);
            untested.retain(|atom| smaller.contains(atom));
            needed.retain(|atom| smaller.contains(atom));
        } else {
            needed.push(candidate);
        }
    }
    [needed, untested].concat()
}
