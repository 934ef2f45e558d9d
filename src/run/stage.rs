//! What one search of a run leaves to the next. A run has several if it has several goals.

use std::collections::VecDeque;

use super::Values;
use super::scope::Scope;
use crate::kernel::Atom;
use crate::search::Objective;

#[derive(Default)]
pub(super) struct Stage {
    /// The index of the goal, in a hierarchy.
    pub(super) goal: Option<usize>,
    /// The first search makes it.
    pub(super) scope: Option<Scope>,
    /// The best solution so far. A search starts from it, and reports only better ones.
    pub(super) best: Option<Values>,
    /// Present if nogoods are handed on.
    pub(super) nogoods: Option<Nogoods>,
    /// That of the last search.
    pub(super) objective: Option<Objective>,
    /// The solutions of the last search, reported or not.
    pub(super) found: u64,
    /// The last search was stopped by its gap.
    pub(super) is_gap_closed: bool,
}

impl Stage {
    /// What a solution must satisfy to be better than the best.
    fn improvement(&self) -> Atom {
        let rivals = self.objective.as_ref().zip(self.best.as_ref());
        rivals.map_or(Atom::TRUE, |(objective, best)| objective.improving_on(&best.snapshot))
    }

    /// To be called for each solution of the search, before it becomes the best.
    pub(super) fn note_solution(&mut self) {
        self.found += 1;
        let improvement = self.improvement();
        if let Some(nogoods) = &mut self.nogoods {
            nogoods.keep_recent(improvement);
        }
    }

    /// The nogoods of a search that is not exhausted may rest on a part that it left out.
    pub(super) fn note_end(&mut self, is_exhausted: bool) {
        let improvement = self.improvement();
        let Some(nogoods) = &mut self.nogoods else { return };
        if is_exhausted {
            // That no solution is better is the empty nogood, which subsumes the other recent ones.
            nogoods.recent = [Vec::new()].into();
            nogoods.keep_recent(improvement);
        } else {
            nogoods.recent.clear();
            nogoods.kept.clear();
        }
    }
}

/// Nogoods that hold in every search of a run.
///
/// What a search learns holds only under its bounds on the goals, so each nogood is kept together with those.
pub(super) struct Nogoods {
    kept: VecDeque<Vec<Atom>>,
    /// Those learned since the latest solution.
    recent: VecDeque<Vec<Atom>>,
    /// The bounds on the earlier goals.
    pub(super) conditions: Vec<Atom>,
    capacity: usize,
}

fn keep_latest(nogoods: &mut VecDeque<Vec<Atom>>, more: impl Iterator<Item = Vec<Atom>>, capacity: usize) {
    nogoods.extend(more);
    nogoods.drain(..nogoods.len().saturating_sub(capacity));
}

impl Nogoods {
    pub(super) fn new(capacity: usize) -> Self {
        Self { kept: VecDeque::new(), recent: VecDeque::new(), conditions: Vec::new(), capacity }
    }

    pub(super) fn count(&self) -> usize {
        self.kept.len()
    }

    pub(super) fn kept(&self) -> Vec<Vec<Atom>> {
        self.kept.iter().cloned().collect()
    }

    pub(super) fn note(&mut self, learned: &[Box<[Atom]>]) {
        keep_latest(&mut self.recent, learned.iter().map(|nogood| nogood.to_vec()), self.capacity);
    }

    /// Keeps the recent nogoods, which were learned while solutions had to satisfy `improvement`.
    fn keep_recent(&mut self, improvement: Atom) {
        let conditioned = |nogood: Vec<Atom>| [&nogood[..], &self.conditions, &[improvement]].concat();
        keep_latest(&mut self.kept, self.recent.drain(..).map(conditioned), self.capacity);
    }
}
