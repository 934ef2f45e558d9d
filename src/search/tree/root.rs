//! Adds at the root what holds for all solutions that are still wanted: facts, nogoods, shorter clauses
//! and new sums.

use rustc_hash::FxHashSet;

use super::{Recover, Tree};
use crate::kernel::{Atom, ClauseId, ClauseKind, Halt, IntVar, Learning, Lit, Read};
use crate::search::PostSum;
use crate::view::IntView;

impl<M: Recover> Tree<M> {
    /// The least cost that the root allows, if there is an objective.
    pub(crate) fn root_bound(&self) -> Option<i64> {
        Some(self.objective()?.cost.min(&self.engine.store.present().root()))
    }

    /// Imposes `atom` at the root, and offers it to other workers.
    pub(crate) fn require(&mut self, atom: Atom) {
        self.require_by_cases(atom, None);
    }

    /// As [`Self::require`], for an atom that propagation gives in both cases of `split`.
    pub(crate) fn require_by_cases(&mut self, atom: Atom, split: Option<Atom>) {
        debug_assert_eq!(self.engine.store.level(), 0);
        if !self.certify(&[!atom], split) {
            return;
        }
        self.check_nogood(&[!atom], "a simplification of the root");
        self.learner.export(&[!atom]);
        self.is_exhausted |= self.post_fails(atom);
    }

    /// Adds, at the root, that the atoms are not all true.
    pub(crate) fn forbid(&mut self, nogood: &[Atom], kind: ClauseKind) {
        self.check_nogood(nogood, "a clause added at the root");
        let store = &mut self.engine.store;
        if self.is_exhausted || nogood.iter().any(|&atom| store.entails(!atom)) {
            return;
        }
        let mut clause: Vec<_> = nogood.iter().map(|&atom| !store.literal(atom)).collect();
        if self.certifier.is_some() && !self.certify_clause(&mut clause) {
            return;
        }
        self.is_exhausted |= self.engine.store.add_clause_as(&mut clause, kind).is_err();
        self.learner.count_clause(&clause, kind);
    }

    /// Leaves a clause as it will be stored, by which a proof knows it. Says whether the proof has it.
    fn certify_clause(&mut self, clause: &mut Vec<Lit>) -> bool {
        loop {
            clause.retain(|&lit| !self.engine.store.is_true(!lit));
            let mut seen = FxHashSet::default();
            clause.retain(|&lit| seen.insert(lit));
            let nogood: Vec<_> = clause.iter().map(|&lit| (!lit).atom()).collect();
            let is_certified = self.certify(&nogood, None);
            // Certifying propagates the root, which may have made more literals false.
            if !is_certified
                || self.is_exhausted
                || !nogood.iter().any(|&atom| self.engine.store.entails(atom))
            {
                return is_certified;
            }
        }
    }

    /// From now on, keeps the nogoods that are worth sending to other workers.
    pub(crate) fn start_exporting(&mut self) {
        self.learner.start_exporting(self.shared_variables);
    }

    /// Offers a nogood to the other workers, whatever its length.
    pub(crate) fn export(&mut self, nogood: &[Atom]) {
        self.learner.export(nogood);
    }

    /// At most so many open atoms that other trees know too, each on another variable, the most active first.
    pub(crate) fn most_active_atoms(&self, count: usize) -> Vec<Atom> {
        let store = &self.engine.store;
        let is_open = |&lit: &Lit| !store.is_true(lit) && !store.is_true(!lit);
        let atoms = self
            .branching
            .by_activity()
            .into_iter()
            .filter(is_open)
            .map(|lit| store.meaning(lit).unwrap_or(lit.atom()));
        let mut seen = FxHashSet::default();
        atoms
            .filter(|atom| atom.var.id() < self.shared_variables && seen.insert(atom.var.id()))
            .take(count)
            .collect()
    }

    /// The nogoods for other workers since the last call.
    pub(crate) fn take_exports(&mut self) -> Vec<Box<[Atom]>> {
        self.learner.take_exports()
    }
}

impl Tree<Learning> {
    /// A new variable that is at least the sum of `terms`. The caller has proved that this sum exceeds
    /// that of their lower bounds by at least `excess`, which is positive.
    pub(crate) fn add_total(&mut self, terms: &[IntVar], excess: i64, post: PostSum) -> IntVar {
        let all_least: Vec<_> = terms.iter().map(|&x| x.le(self.engine.store.lower(x))).collect();
        self.check_nogood(&all_least, "a core");
        let store = &mut self.engine.store;
        let low = terms.iter().map(|&x| store.lower(x)).sum::<i64>() + excess;
        let high = terms.iter().map(|&x| store.upper(x)).sum::<i64>();
        self.is_exhausted |= low > high;
        let total = store.new_int(low, high.max(low));
        self.check.define_sum(total, terms);
        post(&mut self.engine, &[terms, &[-total]].concat());
        total
    }

    /// From the root's fixpoint, shortens the good learned clauses, the latest first, until the work reaches
    /// `deadline`. Each is tried once (vivification; Luo, Li, Xiao, Manyà and Lü, 2017).
    pub(crate) fn vivify(&mut self, deadline: u64) {
        let (mut shortened, mut replaced) = (Vec::new(), Vec::new());
        // Nothing is learned in this loop, so the clauses stay where they are.
        for (clause, glue) in self.clauses_to_vivify().into_iter().rev() {
            if !self.has_time(deadline) {
                break;
            }
            self.engine.store.clauses.set_vivified(clause);
            let literals = self.engine.store.clauses.literals(clause).to_vec();
            if let Some((nogood, implied)) = self.refute_negation(&literals)
                && nogood.len() < literals.len()
            {
                self.certify_decisions(&nogood, implied);
                shortened.push((glue.min(nogood.len() as u32), nogood));
                replaced.push(clause);
            }
            self.engine.store.backtrack(0);
        }
        if !replaced.is_empty() {
            self.engine.store.delete_clauses(&replaced);
        }
        for (glue, nogood) in shortened {
            self.forbid(&nogood, ClauseKind::Learned { glue });
        }
    }

    /// The good learned clauses that have not been tried, each with its glue.
    fn clauses_to_vivify(&self) -> Vec<(ClauseId, u32)> {
        let clauses = &self.engine.store.clauses;
        let with_glue = |clause| match clauses.kind(clause) {
            ClauseKind::Learned { glue } if glue <= self.parameters.max_vivified_glue => Some((clause, glue)),
            _ => None,
        };
        clauses.ids().filter_map(with_glue).filter(|&(clause, _)| !clauses.is_vivified(clause)).collect()
    }

    /// Makes the literals false one by one until propagation objects. Returns the negations that the
    /// objection needs, as a nogood, and the literal that has become true if there was no conflict.
    fn refute_negation(&mut self, literals: &[Lit]) -> Option<(Vec<Atom>, Option<Atom>)> {
        let mut decisions = Vec::new();
        let at_levels = |decisions: &[Atom], levels: Vec<usize>| -> Vec<Atom> {
            levels.iter().map(|level| decisions[level - 1]).collect()
        };
        for &lit in literals {
            let engine = &mut self.engine;
            if engine.store.is_true(lit) {
                let mut nogood = at_levels(&decisions, self.learner.levels_behind(engine, lit.atom()));
                nogood.push(!lit.atom());
                return Some((nogood, Some(lit.atom())));
            } else if !engine.store.is_true(!lit) {
                engine.store.decide(!lit.atom());
                decisions.push(!lit.atom());
                match engine.propagate_or_pause() {
                    Ok(()) => {}
                    Err(Halt::Stopped) => return None,
                    Err(Halt::Conflict) => {
                        return Some((
                            at_levels(&decisions, self.learner.levels_behind_conflict(engine)),
                            None,
                        ));
                    }
                }
            }
        }
        None
    }
}
