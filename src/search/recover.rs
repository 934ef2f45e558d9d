//! The two ways to leave a dead end: take the other branch, or learn a clause and jump back.

use super::tree::{Tree, Verdict};
use crate::kernel::{Atom, ClauseKind, Learning, Plain, Read, Reason};

/// Restarts keep what plain search has refuted only as clauses up to this length.
const MAX_RESTART_NOGOOD: usize = 40;

/// A branch on the way to the current node.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) atom: Atom,
    /// A decision, with a level of its own, as opposed to the refutation of one.
    pub(super) is_open: bool,
    /// It was made after all outputs were fixed.
    pub(super) is_completion: bool,
}

pub(super) trait Recover {
    /// Moves from a conflict to the next node, or gives the reason why there is none.
    fn recover(&mut self) -> Option<Verdict>;

    /// Moves on from a solution that has been reported, so that the same decisions do not recur.
    /// With `by_values`, its outputs are excluded however they are reached, if the mode can do that.
    fn exclude_solution(&mut self, by_values: bool);

    /// Makes a new `improvement` take effect.
    fn tighten(&mut self);

    /// Backtracks to the root, keeping what can be kept of the part already searched.
    fn leave_path(&mut self);
}

impl Recover for Tree<Plain> {
    fn recover(&mut self) -> Option<Verdict> {
        let Some(step) = std::iter::from_fn(|| self.path.pop()).find(|step| step.is_open) else {
            let assumed = self.engine.store.level().checked_sub(1);
            return Some(assumed.map_or(Verdict::Exhausted, Verdict::Refuted));
        };
        let store = &mut self.engine.store;
        store.backtrack(store.level() - 1);
        self.path.push(Step { atom: !step.atom, is_open: false, ..step });
        self.statistics.nodes += 1;
        self.is_failed = [!step.atom, self.improvement]
            .into_iter()
            .any(|atom| store.post(atom, Reason::Decision).is_err());
        None
    }

    fn exclude_solution(&mut self, _: bool) {
        while let Some(step) = self.path.pop_if(|step| step.is_completion) {
            self.backtrack(self.engine.store.level() - usize::from(step.is_open));
        }
        self.is_failed = true;
    }

    fn tighten(&mut self) {
        self.is_failed =
            self.is_failed || self.engine.store.post(self.improvement, Reason::Decision).is_err();
    }

    /// Each refutation is a nogood with the decisions above it (Lecoutre et al., 2007).
    fn leave_path(&mut self) {
        self.backtrack(0);
        let store = &mut self.engine.store;
        let mut negated_decisions = Vec::new();
        for step in self.path.iter().filter(|_| self.assumptions.is_empty()) {
            if negated_decisions.len() == MAX_RESTART_NOGOOD {
                break;
            }
            let lit = store.literal(step.atom);
            if step.is_open {
                negated_decisions.push(!lit);
            } else {
                self.is_exhausted |=
                    store.add_clause(&mut [&negated_decisions[..], &[lit]].concat()).is_err();
            }
        }
    }
}

impl Tree<Learning> {
    /// Jumps back to `level` and propagates the clause that forbids the analysis' nogood.
    fn assert_nogood(&mut self, level: usize, kind: ClauseKind) {
        self.statistics.backjumps += u64::from(level + 1 < self.engine.store.level());
        self.backtrack(level);
        self.path.truncate(level.saturating_sub(self.assumptions.len()));
        self.database.tidy(&mut self.engine.store);
        self.is_failed = self.database.assert(&mut self.engine.store, &self.analysis.nogood, kind).is_err();
    }
}

impl Recover for Tree<Learning> {
    fn recover(&mut self) -> Option<Verdict> {
        if !self.analysis.analyze(&mut self.engine) {
            return Some(Verdict::Exhausted);
        }
        self.statistics.nogoods += 1;
        self.database.reward(&mut self.engine.store, &self.analysis.clauses);
        self.assert_nogood(self.analysis.backjump_level, ClauseKind::Learned { glue: self.analysis.glue });
        if let Some(activity) = &mut self.activity {
            let store = &self.engine.store;
            let involved = self.analysis.resolved.iter().chain(&self.analysis.nogood);
            involved.filter_map(|&atom| store.known_literal(atom)).for_each(|lit| activity.bump(lit));
            activity.decay();
        }
        None
    }

    fn exclude_solution(&mut self, by_values: bool) {
        let store = &self.engine.store;
        if by_values {
            let differences: Vec<_> = self.outputs.iter().map(|&x| Atom::ne(x, store.lower(x))).collect();
            self.restart();
            let store = &mut self.engine.store;
            let mut clause = differences.into_iter().map(|atom| store.literal(atom)).collect();
            self.is_exhausted |= store.add_clause(&mut clause).is_err();
            return;
        }
        let nogood = &mut self.analysis.nogood;
        nogood.clear();
        nogood.extend(self.path.iter().rev().filter(|step| !step.is_completion).map(|step| step.atom));
        match nogood.len().checked_sub(1) {
            Some(level) => self.assert_nogood(level, ClauseKind::Blocking),
            None => self.is_exhausted = true,
        }
    }

    fn tighten(&mut self) {
        self.restart();
    }

    fn leave_path(&mut self) {
        self.backtrack(0);
    }
}
