//! Cutting planes: inequalities that every integer solution satisfies and the point does not.
//!
//! Floats only choose which cut to try. Each is then derived in whole numbers from rows and the root's bounds.
//! Under a proof there are only those that round: the first, Gomory's and zero-half.
//!
//! | family | comes from | file |
//! |---|---|---|
//! | mixed-integer rounding | a row, with others added to remove continuous columns | `aggregation`, `rounding` |
//! | cover | the same sums, read as knapsacks | `cover` |
//! | Gomory | a row of the tableau, rounded | `gomory` |
//! | zero-half | rows whose sum has even coefficients and an odd bound | `zero_half` |
//! | clique | binaries that exclude each other | `clique` |
//! | implied bound | what a binary propagates | `probing` |
//! | subtour | a small cut in a circuit's graph | `subtour` |
//! | directed | a small cut in an arborescence's graph | `directed` |

mod aggregation;
mod base;
mod clique;
mod cover;
mod directed;
mod gomory;
mod probing;
mod rounding;
mod subtour;
mod zero_half;

use base::Base;
use clique::Conflicts;
pub(super) use directed::Arborescence;
use probing::Implications;
use rounding::Rounding;
pub(super) use subtour::{Arc, Circuit};

use super::Basis;
use super::halfspace::Halfspace;
use super::program::Program;
use super::row::Row;
use super::scatter::Scatter;
use super::upkeep::Upkeep;
use crate::kernel::{Engine, Mode};

/// A cut that is nearer to the point than this is not worth its row.
const LEAST_EFFICACY: f64 = 1e-4;

/// A cut has at most this many terms, and one more for every few columns. The cuts of graphs are exempt.
const MOST_TERMS: usize = 150;
const COLUMNS_PER_EXTRA_TERM: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    Rounding,
    Cover,
    Gomory,
    ZeroHalf,
    Clique,
    ImpliedBound,
    Subtour,
    Directed,
}

/// The constraints that have too many rows to list.
#[derive(Default)]
pub(super) struct Graphs {
    pub(super) circuits: Vec<Circuit>,
    pub(super) arborescences: Vec<Arborescence>,
}

/// One search for cuts at the program's point.
struct Round<'a> {
    program: &'a mut Program,
    sum: &'a mut Scatter<i128>,
    cuts: Vec<Row>,
    /// The family that is running must end when the program's work reaches this.
    deadline: u64,
}

impl Round<'_> {
    fn has_time(&self) -> bool {
        self.program.work() < self.deadline
    }

    /// Keeps a valid inequality if it cuts off the point. Returns whether it does.
    fn offer(&mut self, cut: Halfspace, family: Family) -> bool {
        self.offer_certified(cut, family, None)
    }

    /// As [`Self::offer`], for the cut of a rounding.
    fn offer_rounded(&mut self, (base, rounding): (Base, Rounding), family: Family) -> bool {
        let basis = self.program.certifies.then(|| rounding.basis(&base, self.program));
        let cut = rounding.cut(&base, self);
        self.offer_certified(cut, family, basis)
    }

    fn offer_certified(&mut self, cut: Halfspace, family: Family, basis: Option<Basis>) -> bool {
        self.program.charge(10 * cut.terms.len());
        let Program { columns, point, .. } = &*self.program;
        let most_terms = MOST_TERMS + columns.len() / COLUMNS_PER_EXTRA_TERM;
        let is_useful = |row: &Row| {
            let is_sparse =
                row.terms.len() <= most_terms || matches!(family, Family::Subtour | Family::Directed);
            is_sparse && row.efficacy(point).is_some_and(|efficacy| efficacy >= LEAST_EFFICACY)
        };
        Row::cut(cut, family, basis, columns).filter(is_useful).map(|row| self.cuts.push(row)).is_some()
    }
}

/// Finds cuts, and keeps what it has learned of the model from one round to the next.
pub(super) struct Separator {
    graphs: Graphs,
    conflicts: Option<Conflicts>,
    implications: Implications,
    sum: Scatter<i128>,
}

impl Separator {
    pub(super) fn new(graphs: Graphs, columns: usize) -> Self {
        Self { graphs, conflicts: None, implications: Implications::default(), sum: Scatter::new(columns) }
    }

    /// The cuts that are worth looking for in any node.
    pub(super) fn in_tree(&mut self, program: &mut Program) -> Vec<Row> {
        let mut round = Round { program, sum: &mut self.sum, cuts: Vec::new(), deadline: u64::MAX };
        for circuit in &self.graphs.circuits {
            circuit.separate(&mut round);
        }
        for arborescence in &self.graphs.arborescences {
            arborescence.separate(&mut round);
        }
        round.cuts
    }

    /// Cuts of the other families, each of which may spend `work`. The engine is at the root's fixpoint, and the
    /// simplex at the point.
    pub(super) fn at_root<M: Mode>(
        &mut self,
        program: &mut Program,
        engine: &mut Engine<M>,
        upkeep: Upkeep,
        work: u64,
    ) -> Vec<Row> {
        program.tighten_columns(&engine.store);
        let conflicts =
            (!program.certifies).then(|| self.conflicts.get_or_insert_with(|| Conflicts::in_rows(program)));
        let mut round = Round { program, sum: &mut self.sum, cuts: Vec::new(), deadline: 0 };
        let mut run = |separate: &mut dyn FnMut(&mut Round)| {
            round.deadline = round.program.work().saturating_add(work);
            separate(&mut round);
        };
        if let Some(conflicts) = conflicts {
            run(&mut |round| self.implications.separate(round, conflicts, engine));
            run(&mut |round| conflicts.separate(round));
        }
        // These add up rows, so their cuts are dense and slow every pivot.
        if upkeep == Upkeep::Thorough {
            run(&mut aggregation::separate);
            run(&mut gomory::separate);
            run(&mut zero_half::separate);
        }
        round.cuts
    }
}
