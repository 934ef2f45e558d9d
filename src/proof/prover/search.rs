//! Chooses the rows from which a nogood is derived: those that the caller suggests, and if they fail, all.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use smallvec::SmallVec;

use super::attempt::{Agenda, Attempt, Effort, Open};
use super::hall::Distinct;
use super::ledger::Ledger;
use super::rows::Rows;
use super::{End, Proved, inequalities};
use crate::opb::Lit;
use crate::proof::log::Derived;

/// The cases that an attempt may take in each round: from suggested rows, and then from all.
const ROUNDS: [(u64, Option<u64>); 5] = [
    (0, None),
    (1 << 8, Some(0)),
    (1 << 12, Some(1 << 10)),
    (1 << 16, Some(1 << 14)),
    (1 << 22, Some(1 << 18)),
];

/// Those that may be taken along a goal.
const CASES_PER_TERM: u64 = 8;

/// Rows of the encoding that may suffice for a nogood.
#[derive(Clone, Default)]
pub(in crate::proof) struct Support {
    rows: SmallVec<[Range<usize>; 1]>,
    /// The groups of terms that they keep distinct.
    distinct: Range<usize>,
}

impl Support {
    pub(in crate::proof) fn of(ranges: impl Iterator<Item = Range<usize>>) -> Self {
        let mut rows: SmallVec<[_; 1]> = ranges.collect();
        rows.dedup_by(|next, kept| (kept.end == next.start).then(|| kept.end = next.end).is_some());
        Self { rows, distinct: 0..0 }
    }

    pub(super) fn everything(rows: &Rows) -> Self {
        Self::of(std::iter::once(0..rows.derived.start))
    }

    pub(super) fn rows(&self) -> &[Range<usize>] {
        &self.rows
    }
}

pub(super) struct Search {
    agenda: Agenda,
    distinct: Vec<Distinct>,
    stop: Arc<AtomicBool>,
}

impl Search {
    pub(super) fn new(stop: Arc<AtomicBool>) -> Self {
        Self { agenda: Agenda::default(), distinct: Vec::new(), stop }
    }

    pub(super) fn note_distinct(&mut self, support: &mut Support, distinct: Distinct) {
        let first = if support.distinct.is_empty() { self.distinct.len() } else { support.distinct.start };
        self.distinct.push(distinct);
        support.distinct = first..self.distinct.len();
    }

    /// Leaves the ledger with the hints that refute a nogood.
    pub(super) fn explain(
        &mut self,
        ledger: &mut Ledger,
        rows: &mut Rows,
        nogood: &[Lit],
        supports: &[Support],
        given: Option<&Derived>,
    ) -> Proved {
        let everything = Support::everything(rows);
        let mut candidates: SmallVec<[_; 4]> = supports.iter().collect();
        // With one support there is no other that would need no cases.
        for &(cases, with_all_rows) in &ROUNDS[usize::from(supports.len() <= 1)..] {
            let mut place = 0;
            let effort = Effort { cases, follows_goal: false, is_exhaustive: true };
            while let Some(&support) = candidates.get(place) {
                match self.attempt(ledger, rows, (nogood, given), Some(support), effort)? {
                    Ok(()) => return Ok(()),
                    Err(Open::Satisfiable) => _ = candidates.remove(place),
                    Err(Open::Unfinished) => place += 1,
                }
            }
            let Some(cases) = with_all_rows else { continue };
            let follows_goal = given.is_some() || !rows.passing().is_empty();
            let effort = Effort { cases, follows_goal, is_exhaustive: true };
            match self.attempt(ledger, rows, (nogood, given), Some(&everything), effort)? {
                Ok(()) => return Ok(()),
                Err(Open::Satisfiable) => break,
                Err(Open::Unfinished) => {}
            }
        }
        let atoms: Vec<_> = nogood.iter().map(|&lit| describe(ledger, lit)).collect();
        Err(End::Unjustified(format!("the nogood [{}]", atoms.join(", "))))
    }

    /// Tries to refute a nogood by cases on the first passing row. Says whether the ledger has the hints.
    pub(super) fn follow_goal(
        &mut self,
        ledger: &mut Ledger,
        rows: &mut Rows,
        claim: (&[Lit], Option<&Derived>),
        support: Option<&Support>,
    ) -> Proved<bool> {
        let cases = CASES_PER_TERM * rows.all[rows.derived.end].sum.terms.len() as u64;
        let effort = Effort { cases, follows_goal: true, is_exhaustive: false };
        Ok(self.attempt(ledger, rows, claim, support, effort)?.is_ok())
    }

    /// The index of the candidate that the derived rows make true first, if `lit` is true.
    pub(super) fn first_implied(
        &mut self,
        ledger: &mut Ledger,
        rows: &mut Rows,
        lit: Lit,
        candidates: impl Iterator<Item = Lit>,
    ) -> Option<usize> {
        let (lasting, derived) = (rows.all.len(), rows.derived.clone());
        let effort = Effort { cases: 0, follows_goal: false, is_exhaustive: false };
        let (agenda, stop) = (&mut self.agenda, &self.stop);
        Attempt { ledger, rows, agenda, distinct: &mut [], scope: &[], derived, effort, stop }.suppose(lit);
        let implied = candidates.enumerate().filter(|&(_, other)| ledger.domains.is_true(other));
        let first = implied.min_by_key(|&(_, other)| ledger.domains.locate(other));
        ledger.domains.backtrack(ledger.domains.proved);
        rows.truncate(lasting);
        first.map(|(index, _)| index)
    }

    /// Without a support it uses only passing rows, and with one also the derived ones.
    fn attempt(
        &mut self,
        ledger: &mut Ledger,
        rows: &mut Rows,
        (nogood, given): (&[Lit], Option<&Derived>),
        support: Option<&Support>,
        effort: Effort,
    ) -> Proved<Result<(), Open>> {
        let lasting = rows.all.len();
        let (derived, none) = (support.map_or(0..0, |_| rows.derived.clone()), Support::default());
        let support = support.unwrap_or(&none);
        loop {
            given.into_iter().for_each(|given| _ = rows.add_passing(given.clone()));
            let mut attempt = Attempt {
                ledger,
                rows,
                agenda: &mut self.agenda,
                distinct: &mut self.distinct[support.distinct.clone()],
                scope: &support.rows,
                derived: derived.clone(),
                effort,
                stop: &self.stop,
            };
            let outcome = attempt.refute(nogood).map(|conflict| ledger.explain_conflict(&rows.all, conflict));
            ledger.domains.backtrack(ledger.domains.proved);
            rows.truncate(lasting);
            if outcome.is_err() && self.stop.load(Relaxed) {
                return Err(End::Stopped);
            } else if outcome.is_ok() || !self.derive_wanted(ledger, rows, support)? {
                return Ok(outcome);
            }
        }
    }

    /// Derives the inequalities that Hall's theorem has asked for, and says whether there were any.
    fn derive_wanted(&mut self, ledger: &mut Ledger, rows: &mut Rows, support: &Support) -> Proved<bool> {
        let (mut has_derived, by_rows) = (false, [Support { distinct: 0..0, ..support.clone() }]);
        for group in support.distinct.clone() {
            for value in std::mem::take(&mut self.distinct[group].wanted) {
                let vacancy = self.distinct[group].vacancy(&mut ledger.domains.variables, value);
                let Derived { id, .. } = inequalities::derive(self, ledger, rows, vacancy, &by_rows, None)?;
                self.distinct[group].at_most_once.insert(value, id);
                has_derived = true;
            }
        }
        Ok(has_derived)
    }
}

/// A literal as the encoding names it.
fn describe(ledger: &Ledger, lit: Lit) -> String {
    use super::domains::Meaning::{Bound, Equal, NotEqual};
    match ledger.domains.meaning(lit) {
        Bound(side, value) if side.is_upper => format!("x{} ≤ {}", side.var.0, -value),
        Bound(side, value) => format!("x{} ≥ {value}", side.var.0),
        Equal(x, value) => format!("x{} = {value}", x.0),
        NotEqual(x, value) => format!("x{} ≠ {value}", x.0),
    }
}
