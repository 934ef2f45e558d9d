//! Derives nogoods and inequalities from the rows of the encoding.
//!
//! It is a small solver that writes down what it does. To derive a nogood, it assumes the literals and looks for a
//! conflict among the rows that it is pointed to.
//!
//! | part | job |
//! |---|---|
//! | `domains` | what is proved or assumed of each variable, and why |
//! | `ledger`, `hints` | from a conflict to the steps of a lemma |
//! | `rows`, `views` | the inequalities, rewritten without views |
//! | `attempt` | propagation and cases, which justify most propagators |
//! | `hall`, `cycles`, `pairs`, `separable` | the arguments that need sums of rows |
//! | `search` | which rows to try, and for how long |
//! | `facts`, `inequalities` | what holds for good |
//! | `claims` | solutions, bounds, and the way into the file |

mod attempt;
mod claims;
mod cycles;
mod domains;
mod facts;
mod hall;
mod hints;
mod inequalities;
mod ledger;
mod pairs;
mod rows;
mod search;
mod separable;
mod views;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use claims::Claims;
use domains::Domains;
pub(super) use hints::{Hints, Key};
pub(super) use inequalities::Addend;
use ledger::Ledger;
use rows::Rows;
use search::Search;
pub(super) use search::Support;

use super::Files;
use super::log::{Derived, Id, Log};
use crate::model::ranges::Ranges;
use crate::opb::{Encoding, Layout, Lit, Term, Variables};

/// Why a proof takes no more steps.
pub(super) enum End {
    /// This step is a contradiction.
    Refuted(Id),
    /// A problem without an objective has a solution.
    Satisfied,
    /// The run was stopped, or the file takes no more.
    Stopped,
    /// This inference could not be derived.
    Unjustified(String),
}

pub(super) type Proved<T = ()> = Result<T, End>;

pub(super) struct Prover {
    ledger: Ledger,
    rows: Rows,
    search: Search,
    claims: Claims,
}

impl Prover {
    pub(super) fn new(encoding: Encoding, layout: Layout, files: Arc<Files>, stop: Arc<AtomicBool>) -> Self {
        let Encoding { variables, rows, cost, .. } = encoding;
        // The file's first step is the best solution.
        let last = layout.first_row + rows.len() as Id - Id::from(cost.is_none());
        let log = Log::new(last, layout.definitions);
        let ledger = Ledger::new(Domains::new(variables), log);
        let numbered = (layout.first_row..).zip(rows);
        let rows = numbered
            .map(|(id, row)| Derived { id, sum: ledger.domains.variables.guarded(row.guard, row.sum) });
        Self {
            rows: Rows::new(&ledger, rows),
            ledger,
            search: Search::new(stop.clone()),
            claims: Claims::new(cost, last, files, stop),
        }
    }

    pub(super) fn variables(&mut self) -> &mut Variables {
        &mut self.ledger.domains.variables
    }

    /// The same term over a variable that is no view. All that the prover is given has to be in that form.
    pub(super) fn resolve(&mut self, x: Term) -> Term {
        self.rows.views.resolve(&mut self.ledger, x)
    }

    /// Lets an attempt from `support` count the values of terms that its rows keep distinct.
    pub(super) fn note_distinct(&mut self, support: &mut Support, xs: Vec<Term>, exempt: Ranges) {
        self.search.note_distinct(support, hall::Distinct::new(xs, exempt));
    }

    /// The lemma that is known for a nogood. It can be used until the next [`Self::checkpoint`].
    #[inline]
    pub(super) fn known_lemma(&self, key: Key) -> Option<Id> {
        self.ledger.lemmas.get(&key).copied()
    }

    /// Derives a lemma for a nogood, and remembers it. It may use the `given` inequality too.
    pub(super) fn lemma(
        &mut self,
        nogood: &[Lit],
        supports: &[Support],
        given: Option<&Derived>,
    ) -> Proved<Id> {
        self.search.explain(&mut self.ledger, &mut self.rows, nogood, supports, given)?;
        let id = self.ledger.lemma();
        self.ledger.lemmas.insert(Key::of(nogood.iter().copied()), id);
        Ok(id)
    }

    /// Writes the clause of a nogood, to which the caller has found the hints.
    pub(super) fn clause(&mut self, nogood: &[Lit], hints: &Hints) -> Id {
        self.ledger.clause(nogood, &hints.ids)
    }

    /// Adds the hints by which `strong` makes a `weak` literal about its variable true.
    #[inline]
    pub(super) fn weaken(&mut self, strong: Lit, weak: Lit, hints: &mut Hints) -> Proved {
        if self.ledger.domains.is_bound_beyond(strong, weak) {
            self.ledger.weaken(strong, weak, hints);
        } else if !hints.has(weak) {
            // It takes the proved domain too, as from `x ≤ 0` to `x = 0`.
            let known = self.known_lemma(Key::of([strong, !weak]));
            hints.cite(known.map_or_else(|| self.lemma(&[strong, !weak], &[], None), Ok)?, weak);
        }
        Ok(())
    }

    /// Lets [`Self::derive`] find the clause of a nogood of two literals, which is never deleted.
    pub(super) fn remember_pair(&mut self, nogood: [Lit; 2], id: Id) {
        self.ledger.pairs.insert(Key::of(nogood), id);
    }

    /// Deletes clauses that [`Self::clause`] has written.
    pub(super) fn delete(&mut self, ids: impl IntoIterator<Item = Id>) {
        self.ledger.log.delete(ids);
    }
}
