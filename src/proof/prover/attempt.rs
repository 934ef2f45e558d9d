//! One attempt to refute some assumptions from some rows: by propagation, by adding up rows, and by cases.
//!
//! Rows are woken in widening circles, since most conflicts are close to the assumptions.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::domains::{Cause, Conflict, Side};
use super::hall::Distinct;
use super::ledger::Ledger;
use super::rows::Rows;
use super::{cycles, pairs};
use crate::opb::{Kind, Lit, Var};

/// So few rows are all checked before any is propagated.
const FEW_ROWS: usize = 8;
/// Otherwise the rows of the rarest of so many assumptions are.
const COMPARED_ASSUMPTIONS: usize = 4;
/// Rows are searched for a cycle once so many integers' bounds have moved, and each time that this has doubled.
const MOVES_BEFORE_CYCLE_CHECK: usize = 8;

/// Why an attempt has found no conflict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Open {
    /// The rows have a solution under the assumptions.
    Satisfiable,
    /// It has run out of cases, was stopped, or waits for a row.
    Unfinished,
}

/// The memory of an attempt, which the next one uses again.
#[derive(Default)]
pub(super) struct Agenda {
    queue: VecDeque<usize>,
    /// By row.
    states: Vec<State>,
    /// The rows that have been woken.
    woken: Vec<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Asleep,
    Queued,
    Visited,
}

impl Agenda {
    fn clear(&mut self, rows: usize) {
        self.queue.clear();
        self.woken.drain(..).for_each(|row| self.states[row] = State::Asleep);
        self.states.resize(self.states.len().max(rows), State::Asleep);
    }

    #[inline]
    fn wake(&mut self, row: usize) {
        if self.states.len() <= row {
            self.states.resize(row + 1, State::Asleep);
        }
        match std::mem::replace(&mut self.states[row], State::Queued) {
            State::Queued => return,
            State::Asleep => self.woken.push(row),
            State::Visited => {}
        }
        self.queue.push_back(row);
    }

    fn next(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|&row| self.states[row] = State::Visited)
    }
}

pub(super) struct Attempt<'a> {
    pub(super) ledger: &'a mut Ledger,
    pub(super) rows: &'a mut Rows,
    pub(super) agenda: &'a mut Agenda,
    pub(super) distinct: &'a mut [Distinct],
    /// The rows of the encoding that it may use, and the derived ones.
    pub(super) scope: &'a [Range<usize>],
    pub(super) derived: Range<usize>,
    pub(super) effort: Effort,
    pub(super) stop: &'a AtomicBool,
}

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The number of cases that may still be taken.
    pub(super) cases: u64,
    /// Whether cases are taken on the first passing row before any other.
    pub(super) follows_goal: bool,
    /// Whether all rows of the scope are woken before any case is taken.
    pub(super) is_exhaustive: bool,
}

/// The rows that a change wakes. Each reach includes those before it.
#[derive(Clone, Copy)]
enum Reach {
    Literal,
    /// Those with its integer as a term.
    Variable,
    /// Those with any atom of its integer.
    Atoms,
}

/// How far a propagation has got.
struct Progress {
    /// By reach, the first change that has not woken its rows.
    woken: [usize; 3],
    moves: usize,
}

impl Progress {
    fn from_change(first: usize) -> Self {
        Self { woken: [first; 3], moves: 0 }
    }
}

impl Attempt<'_> {
    /// Assumes the literals and finds a conflict. The caller backtracks.
    pub(super) fn refute(&mut self, nogood: &[Lit]) -> Result<Conflict, Open> {
        let first = self.ledger.domains.trail.len();
        let assumed = nogood.iter().try_for_each(|&lit| self.ledger.domains.assign(lit, Cause::Assumed));
        let outcome = assumed.and_then(|()| self.check_nearest(nogood)).and_then(|()| self.count_values());
        if let Err(conflict) = outcome {
            return Ok(conflict);
        } else if self.distinct.iter().any(Distinct::is_waiting) {
            return Err(Open::Unfinished);
        }
        self.agenda.clear(self.rows.all.len());
        match self.widen(first) {
            Ok(()) => self.split(),
            Err(conflict) => Ok(conflict),
        }
    }

    /// Assumes a literal and propagates, perhaps up to a conflict. The caller backtracks.
    pub(super) fn suppose(&mut self, lit: Lit) {
        self.agenda.clear(self.rows.all.len());
        _ = self.assign(lit, Cause::Assumed);
    }

    fn ranges(&self) -> impl Iterator<Item = Range<usize>> + use<'_> {
        self.scope.iter().cloned().chain(Some(self.derived.clone()).filter(|derived| !derived.is_empty()))
    }

    /// Looks for a row that the assumptions violate as they are.
    fn check_nearest(&mut self, nogood: &[Lit]) -> Result<(), Conflict> {
        self.rows.passing().try_for_each(|row| self.slack(row).map(drop))?;
        if self.scope.iter().map(ExactSizeIterator::len).sum::<usize>() <= FEW_ROWS {
            self.scope.iter().cloned().flatten().try_for_each(|row| self.slack(row).map(drop))?;
        }
        let ranges: smallvec::SmallVec<[_; 4]> = self.ranges().collect();
        let mut rarest = None;
        for lit in nogood.iter().rev().take(COMPARED_ASSUMPTIONS) {
            for var in [lit.var(), self.ledger.domains.owner(lit.var())] {
                let count: usize = ranges.iter().map(|range| self.rows.terms.within(var, range).len()).sum();
                if count > 0 && rarest.is_none_or(|(least, _)| count < least) {
                    rarest = Some((count, var));
                }
            }
        }
        let Some((_, var)) = rarest else { return Ok(()) };
        for range in &ranges {
            let rows: smallvec::SmallVec<[_; 16]> = self.rows.terms.within(var, range).into();
            rows.into_iter().try_for_each(|row| self.slack(row as usize).map(drop))?;
        }
        Ok(())
    }

    /// Propagates the changes from `first` on, with ever more rows, until all in the scope are at a fixpoint.
    fn widen(&mut self, first: usize) -> Result<(), Conflict> {
        let mut progress = Progress::from_change(first);
        for reach in [Reach::Literal, Reach::Variable] {
            self.propagate(&mut progress, reach)?;
            // A flag may be true by its definition, although none of that has changed.
            self.wake_neighbours(|kind| kind == Kind::Flag);
            self.propagate(&mut progress, reach)?;
        }
        self.propagate(&mut progress, Reach::Atoms)?;
        self.add_pair()?;
        if self.effort.is_exhaustive {
            self.scope.iter().cloned().flatten().for_each(|row| self.agenda.wake(row));
            self.wake_neighbours(|_| true);
        }
        self.propagate(&mut progress, Reach::Atoms)
    }

    /// Wakes the rows that share an open variable of some kinds with a row that has been woken.
    fn wake_neighbours(&mut self, is_wanted: fn(Kind) -> bool) {
        let domains = &self.ledger.domains;
        let terms = self.agenda.woken.iter().flat_map(|&row| &self.rows.all[row].sum.terms);
        let open = terms
            .map(|term| term.1)
            .filter(|&var| is_wanted(domains.variables.kind(var)) && !domains.is_fixed(var));
        let mut variables: Vec<_> = open.collect();
        variables.sort_unstable();
        variables.dedup();
        variables.into_iter().for_each(|var| self.wake(var, false));
    }

    /// Wakes the rows with a term of `var`, or else those with one of its atoms.
    fn wake(&mut self, var: Var, of_atoms: bool) {
        let occurrences = if of_atoms { &mut self.rows.atoms } else { &mut self.rows.terms };
        for range in self.scope.iter().chain([&self.derived]).filter(|range| !range.is_empty()) {
            occurrences.within(var, range).iter().for_each(|&row| self.agenda.wake(row as usize));
        }
    }

    /// Changes wake the rows of a wider reach only once those of the narrower ones are at a fixpoint.
    fn propagate(&mut self, progress: &mut Progress, widest: Reach) -> Result<(), Conflict> {
        loop {
            self.rows.passing().for_each(|row| self.agenda.wake(row));
            while let Some(row) = self.agenda.next() {
                self.visit(row, progress)?;
            }
            let end = self.ledger.domains.trail.len();
            let mut reaches =
                [Reach::Literal, Reach::Variable, Reach::Atoms].into_iter().take(widest as usize + 1);
            let due = reaches.find(|&reach| progress.woken[reach as usize] < end);
            let Some(reach) = due.filter(|_| !self.stop.load(Relaxed)) else { return Ok(()) };
            let changes =
                &self.ledger.domains.trail[std::mem::replace(&mut progress.woken[reach as usize], end)..];
            let mut variables: smallvec::SmallVec<[_; 32]> =
                changes.iter().map(|change| change.lit.var()).collect();
            if !matches!(reach, Reach::Literal) {
                variables.iter_mut().for_each(|var| *var = self.ledger.domains.owner(*var));
                variables.retain(|var| self.ledger.domains.variables.is_integer(*var));
                variables.sort_unstable();
                variables.dedup();
            }
            variables.into_iter().for_each(|var| self.wake(var, matches!(reach, Reach::Atoms)));
        }
    }

    /// By how much the sum of a row can exceed zero.
    #[inline]
    fn slack(&mut self, row: usize) -> Result<i128, Conflict> {
        self.rows.simplify(self.ledger, row);
        let slack = self.ledger.domains.greatest(&self.rows.all[row].sum);
        if slack < 0 { Err(Conflict { cause: Cause::Row(row, None), lit: None }) } else { Ok(slack) }
    }

    /// Keeps each term of a row within the slack of its greatest value.
    fn visit(&mut self, row: usize, progress: &mut Progress) -> Result<(), Conflict> {
        let slack = self.slack(row)?;
        for index in 0..self.rows.all[row].sum.terms.len() {
            let ((coefficient, var), domains) =
                (self.rows.all[row].sum.terms[index], &mut self.ledger.domains);
            let is_integer = domains.variables.is_integer(var);
            if !is_integer && coefficient.abs() <= slack {
                continue;
            }
            let (min, max) = domains.range(var);
            if coefficient.abs() * (i128::from(max) - i128::from(min)) <= slack {
                continue;
            }
            let (side, best) =
                (Side { var, is_upper: coefficient < 0 }, if coefficient < 0 { -min } else { max });
            let lit = domains.at_least(side, i128::from(best) - slack / coefficient.abs());
            let change = domains.trail.len();
            domains.assign(lit, Cause::Row(row, Some(index)))?;
            progress.moves += usize::from(is_integer);
            if is_integer
                && progress.moves >= MOVES_BEFORE_CYCLE_CHECK
                && progress.moves.is_power_of_two()
                && let Some(sum) = cycles::add_up(self.ledger, &self.rows.all, change)
            {
                let row = self.rows.add_passing(sum);
                self.slack(row)?;
            }
        }
        Ok(())
    }

    fn count_values(&mut self) -> Result<(), Conflict> {
        self.distinct.iter_mut().try_for_each(|distinct| distinct.check(self.ledger))
    }

    /// The woken rows that may still be violated, with the passing ones first.
    fn open_rows(&self) -> Vec<usize> {
        let lasting = self.agenda.woken.iter().copied().filter(|&row| row < self.rows.derived.end);
        self.rows
            .passing()
            .chain(lasting)
            .filter(|&row| self.ledger.domains.is_open(&self.rows.all[row].sum))
            .collect()
    }

    fn add_pair(&mut self) -> Result<(), Conflict> {
        let open = self.open_rows();
        let Some(sum) = pairs::violated_sum(self.ledger, &self.rows.all, &open) else { return Ok(()) };
        Err(Conflict { cause: Cause::Row(self.rows.add_passing(sum), None), lit: None })
    }

    /// From a fixpoint, refutes one case after another.
    fn split(&mut self) -> Result<Conflict, Open> {
        loop {
            let of_goal =
                self.effort.follows_goal.then(|| self.heaviest_literal(self.rows.derived.end)).flatten();
            if of_goal.is_none()
                && let Err(conflict) = self.count_values().and_then(|()| self.add_pair())
            {
                return Ok(conflict);
            } else if self.stop.load(Relaxed) || self.distinct.iter().any(Distinct::is_waiting) {
                return Err(Open::Unfinished);
            }
            let without_case = if self.effort.is_exhaustive { Open::Satisfiable } else { Open::Unfinished };
            let case = of_goal.or_else(|| self.choose()).ok_or(without_case)?;
            self.effort.cases = self.effort.cases.checked_sub(1).ok_or(Open::Unfinished)?;
            let before = self.ledger.domains.trail.len();
            let conflict = self.assign(case, Cause::Assumed).map_or_else(Ok, |()| self.split())?;
            self.ledger.explain_conflict(&self.rows.all, conflict);
            let (lemma, mut premises) = (self.ledger.lemma(), self.ledger.assumptions.clone());
            self.ledger.domains.backtrack(before);
            let has_served = premises.contains(&case);
            premises.retain(|&lit| lit != case);
            let cause = Cause::Lemma(lemma, premises);
            if !has_served {
                return Ok(Conflict { cause, lit: None });
            } else if let Err(conflict) = self.assign(!case, cause) {
                return Ok(conflict);
            }
        }
    }

    fn assign(&mut self, lit: Lit, cause: Cause) -> Result<(), Conflict> {
        let first = self.ledger.domains.trail.len();
        self.ledger.domains.assign(lit, cause)?;
        self.propagate(&mut Progress::from_change(first), Reach::Atoms)
    }

    /// The open literal that does most to satisfy a row that may still be violated.
    fn heaviest_literal(&self, row: usize) -> Option<Lit> {
        let (sum, domains) = (&self.rows.all[row].sum, &self.ledger.domains);
        let flags = sum
            .terms
            .iter()
            .filter(|term| !domains.variables.is_integer(term.1) && !domains.is_fixed(term.1));
        let &(coefficient, var) = flags.max_by_key(|term| term.0.abs())?;
        domains.is_open(sum).then(|| Lit::of(var).is(coefficient > 0))
    }

    /// A literal of the open row with the fewest open variables, or else half of the narrowest integer.
    fn choose(&mut self) -> Option<Lit> {
        let (open, domains) = (self.open_rows(), &self.ledger.domains);
        let open_terms =
            |row: usize| self.rows.all[row].sum.terms.iter().filter(|term| !domains.is_fixed(term.1));
        let literal = |row: usize| Some((open_terms(row).count(), self.heaviest_literal(row)?));
        if let Some((_, lit)) = open.iter().filter_map(|&row| literal(row)).min_by_key(|choice| choice.0) {
            return Some(lit);
        }
        let integers =
            open.iter().flat_map(|&row| open_terms(row)).map(|term| (domains.range(term.1), term.1));
        let ((min, max), var) = integers.min_by_key(|((min, max), _)| max.abs_diff(*min))?;
        let middle = (i128::from(min) + i128::from(max) + 1) >> 1;
        Some(self.ledger.domains.at_least(Side { var, is_upper: false }, middle))
    }
}
