//! Branching on the atoms that took part in recent conflicts (VSIDS; Moskewicz et al., 2001).

use crate::kernel::{Domains, IntVar, Lit, Read};

/// The place of a variable that is not in the heap.
const ABSENT: u32 = u32::MAX;
/// All scores are scaled down once the increment passes this, so that none overflows.
const MAX_INCREMENT: f64 = 1e100;

#[derive(Clone, Copy)]
struct Entry {
    score: f64,
    /// The index in the heap.
    place: u32,
    /// Whether it is in the heap or set aside.
    is_known: bool,
    /// The value that it had last.
    phase: bool,
}

/// Scores of Boolean variables, of which most stand for atoms about integers.
pub(crate) struct Activity {
    /// One for each variable up to the last that was bumped.
    entries: Vec<Entry>,
    /// Variables, the highest score first.
    heap: Vec<u32>,
    /// Variables that were found fixed, each with the level at that time.
    aside: Vec<(u32, u32)>,
    /// What a bump adds. It grows after each conflict, which makes all earlier bumps count for less.
    increment: f64,
    growth: f64,
}

impl Activity {
    /// `decay` is what is left of a score after a conflict.
    pub(crate) fn new(decay: f64) -> Self {
        Self { entries: Vec::new(), heap: Vec::new(), aside: Vec::new(), increment: 1.0, growth: 1.0 / decay }
    }

    #[inline]
    pub(crate) fn bump(&mut self, lit: Lit) {
        let id = lit.var().id();
        if self.entries.len() <= id {
            self.entries.resize(id + 1, Entry { score: 0.0, place: ABSENT, is_known: false, phase: false });
        }
        let entry = &mut self.entries[id];
        entry.score += self.increment;
        if !std::mem::replace(&mut entry.is_known, true) {
            entry.phase = !lit.var().is_negated();
            self.insert(id as u32);
        } else if entry.place != ABSENT {
            let place = entry.place as usize;
            self.sift_up(place, id as u32);
        }
    }

    /// Ends a conflict.
    pub(crate) fn decay(&mut self) {
        self.increment *= self.growth;
        if self.increment > MAX_INCREMENT {
            self.entries.iter_mut().for_each(|entry| entry.score /= self.increment);
            self.increment = 1.0;
        }
    }

    /// Saves the phases of the literals `undone` by a backtrack to `level`, and returns to the heap the
    /// variables that may be free again.
    pub(crate) fn backtrack(&mut self, level: usize, undone: &[Lit]) {
        for lit in undone {
            if let Some(entry) = self.entries.get_mut(lit.var().id()) {
                entry.phase = !lit.var().is_negated();
            }
        }
        while let Some((id, _)) = self.aside.pop_if(|&mut (_, fixed_at)| fixed_at as usize > level) {
            self.insert(id);
        }
    }

    /// The free variable with the highest score, as the literal that was true last.
    pub(crate) fn best(&mut self, domains: &Domains, level: usize) -> Option<Lit> {
        loop {
            let id = *self.heap.first()?;
            let lit = Lit::from_var(IntVar::from_id(id as usize));
            if !domains.is_true(lit) && !domains.is_true(!lit) {
                return Some(if self.entries[id as usize].phase { lit } else { !lit });
            }
            self.aside.push((id, level as u32));
            self.entries[id as usize].place = ABSENT;
            let last = self.heap.pop()?;
            if !self.heap.is_empty() {
                self.sift_down(last);
            }
        }
    }

    pub(crate) fn score_of(&self, lit: Lit) -> f64 {
        self.entries.get(lit.var().id()).map_or(0.0, |entry| entry.score)
    }

    /// The variables that have a score, the highest first.
    pub(crate) fn ranking(&self) -> Vec<Lit> {
        let mut ids: Vec<_> = (0..self.entries.len()).filter(|&id| self.entries[id].is_known).collect();
        ids.sort_by(|&a, &b| self.entries[b].score.total_cmp(&self.entries[a].score));
        ids.into_iter().map(|id| Lit::from_var(IntVar::from_id(id))).collect()
    }

    fn insert(&mut self, id: u32) {
        self.heap.push(id);
        self.sift_up(self.heap.len() - 1, id);
    }

    #[inline]
    fn score(&self, id: u32) -> f64 {
        self.entries[id as usize].score
    }

    #[inline]
    fn put(&mut self, place: usize, id: u32) {
        self.heap[place] = id;
        self.entries[id as usize].place = place as u32;
    }

    fn sift_up(&mut self, mut place: usize, id: u32) {
        while place > 0 && self.score(self.heap[(place - 1) / 2]) < self.score(id) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, id);
    }

    /// Puts `id` at the top and lets it sink.
    fn sift_down(&mut self, id: u32) {
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let right_wins =
                self.heap.get(2 * place + 2).is_some_and(|&right| self.score(right) > self.score(left));
            let child = 2 * place + 1 + usize::from(right_wins);
            if self.score(self.heap[child]) <= self.score(id) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, id);
    }
}
