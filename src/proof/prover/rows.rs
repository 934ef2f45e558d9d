//! The inequalities from which the prover argues, and where each variable occurs in them.

use std::ops::Range;

use smallvec::SmallVec;

use super::ledger::Ledger;
use super::views::Views;
use crate::opb::{Lit, Sum, Term, Var};
use crate::proof::log::{Derived, Polish};

/// Indices of rows.
#[derive(Clone, Default)]
struct List {
    rows: SmallVec<[u32; 4]>,
    is_unsorted: bool,
}

#[derive(Default)]
pub(super) struct Occurrences(Vec<List>);

impl Occurrences {
    fn add(&mut self, var: Var, row: u32) {
        if self.0.len() <= var.index() {
            self.0.resize(var.index() + 1, List::default());
        }
        let list = &mut self.0[var.index()];
        if list.rows.last() != Some(&row) {
            list.is_unsorted |= list.rows.last() > Some(&row);
            list.rows.push(row);
        }
    }

    fn take(&mut self, var: Var) -> SmallVec<[u32; 4]> {
        self.0.get_mut(var.index()).map(|list| std::mem::take(list).rows).unwrap_or_default()
    }

    /// Those of the variable's rows that are in `range`.
    #[inline]
    pub(super) fn within(&mut self, var: Var, range: &Range<usize>) -> &[u32] {
        let Some(List { rows, is_unsorted }) = self.0.get_mut(var.index()) else { return &[] };
        if std::mem::take(is_unsorted) {
            rows.sort();
            rows.dedup();
        }
        let rest = &rows[rows.partition_point(|&row| (row as usize) < range.start)..];
        &rest[..rest.partition_point(|&row| (row as usize) < range.end)]
    }
}

#[derive(Clone, Copy, Default)]
struct Upkeep {
    /// The number of proved changes and views when the row was last simplified.
    simplified_at: u32,
    /// Its inequality was derived for it alone, and can be deleted when it is replaced.
    is_own: bool,
}

/// The encoding's rows come first, then those that were derived for good, and last those of the current attempt.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) all: Vec<Derived>,
    upkeep: Vec<Upkeep>,
    /// The indices of the middle kind.
    pub(super) derived: Range<usize>,
    /// By variable: the lasting rows with a term of it, and those with one of its atoms.
    pub(super) terms: Occurrences,
    pub(super) atoms: Occurrences,
    pub(super) views: Views,
}

impl Rows {
    pub(super) fn new(ledger: &Ledger, encoded: impl Iterator<Item = Derived>) -> Self {
        let mut rows = Self::default();
        encoded.for_each(|row| rows.add(ledger, row));
        rows.derived.start = rows.derived.end;
        rows
    }

    /// Adds a row for good. No attempt is under way.
    pub(super) fn add(&mut self, ledger: &Ledger, row: Derived) {
        let index = self.add_passing(row);
        self.derived.end = index + 1;
        (0..self.all[index].sum.terms.len())
            .for_each(|term| self.list(ledger, self.all[index].sum.terms[term].1, index));
    }

    /// Adds a row for the current attempt, and gives its index.
    pub(super) fn add_passing(&mut self, row: Derived) -> usize {
        self.all.push(row);
        self.upkeep.push(Upkeep::default());
        self.all.len() - 1
    }

    pub(super) fn passing(&self) -> Range<usize> {
        self.derived.end..self.all.len()
    }

    /// Keeps only so many rows.
    pub(super) fn truncate(&mut self, length: usize) {
        self.all.truncate(length);
        self.upkeep.truncate(length);
    }

    fn list(&mut self, ledger: &Ledger, var: Var, row: usize) {
        self.terms.add(var, row as u32);
        let owner = ledger.domains.owner(var);
        if owner != var {
            self.atoms.add(owner, row as u32);
        }
    }

    /// Lists the rows of a new view under its variable.
    pub(super) fn hand_over(&mut self, ledger: &Ledger, view: Var, var: Var) {
        self.terms.take(view).into_iter().for_each(|row| self.list(ledger, var, row as usize));
        self.atoms.take(view).into_iter().for_each(|row| self.atoms.add(ledger.domains.owner(var), row));
        self.views.count += 1;
    }

    /// Rewrites a row without its views, and without the literals that are proved to be of no help to it.
    #[inline]
    pub(super) fn simplify(&mut self, ledger: &mut Ledger, index: usize) {
        let now = (ledger.domains.proved + self.views.count) as u32;
        if std::mem::replace(&mut self.upkeep[index].simplified_at, now) != now {
            self.rewrite(ledger, index);
        }
    }

    fn rewrite(&mut self, ledger: &mut Ledger, index: usize) {
        let Some((polish, sum)) = rewritten(&mut self.views, ledger, &self.all[index]) else { return };
        let id = ledger.log.polish(&polish);
        let old = std::mem::replace(&mut self.all[index], Derived { id, sum });
        if index >= self.derived.end {
            ledger.log.discard(id);
            return;
        } else if std::mem::replace(&mut self.upkeep[index].is_own, true) {
            ledger.log.discard(old.id);
        }
        let is_new = |var: &Var| super::ledger::coefficient_of(*var, &old.sum) == 0;
        let new: Vec<_> = self.all[index].sum.terms.iter().map(|term| term.1).filter(is_new).collect();
        new.into_iter().for_each(|var| self.list(ledger, var, index));
    }

    /// The inequality of a lasting row, as one that is never deleted.
    pub(super) fn keep(&mut self, index: usize) -> Derived {
        self.upkeep[index].is_own = false;
        self.all[index].clone()
    }
}

/// The literal that makes the term of a flag small, if it is proved.
fn proved_loss(ledger: &Ledger, (coefficient, var): (i128, Var)) -> Option<Lit> {
    Some(Lit::of(var).is(coefficient < 0))
        .filter(|&lit| !ledger.domains.variables.is_integer(var) && ledger.is_proved(lit))
}

/// `None` if the row is as simple as it can be.
fn rewritten(views: &mut Views, ledger: &mut Ledger, row: &Derived) -> Option<(Polish, Sum)> {
    let is_outdated =
        |&term: &(i128, Var)| views.replaces(ledger, term.1) || proved_loss(ledger, term).is_some();
    row.sum.terms.iter().find(|term| is_outdated(term))?;
    let (mut polish, mut sum) = (Polish::of(row.id), Sum::from(row.sum.constant));
    for &(scale, var) in &row.sum.terms {
        let mut x = Term { var, scale, offset: 0 };
        while x.scale != 0 && views.replaces(ledger, x.var) {
            let view = views.view(ledger, x.var);
            polish.add(x.scale.abs(), view.ids[usize::from(x.scale > 0)]);
            x = view.term.map(x.scale, x.offset);
        }
        sum += x;
    }
    let mut sum = sum.merged();
    sum.terms.retain(|&mut term| {
        let Some(lit) = proved_loss(ledger, term) else { return true };
        polish.add(term.0.abs(), ledger.unit(lit));
        sum.constant += term.0.min(0);
        false
    });
    Some((polish, sum))
}
