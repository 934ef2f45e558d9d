//! The linear relaxation: a linear program whose solutions include those of the model.
//!
//! Where propagation has come to rest, the program is solved within the node's bounds. Its optimum bounds the
//! cost, its reduced costs bound the variables, and its *point* tells search where to go.
//!
//! | to learn about | read |
//! |---|---|
//! | where rows come from | `linearise`, `builder`, `encoding`, `decimal` |
//! | the program | `column`, `halfspace`, `row`, `pool`, `program` |
//! | one node | `node`, `upkeep` |
//! | why no inference rests on a float | `proof`, `multipliers` |
//! | what a proof is told | `certificate` |
//! | cutting planes | `cuts`, `rounds` |
//! | when it runs | `pace`, `merit` |
//! | what it tells search | `advice`, `branching` |

mod advice;
#[cfg(test)]
mod audit;
mod branching;
mod builder;
mod certificate;
mod column;
mod counts;
mod cuts;
mod decimal;
mod encoding;
mod halfspace;
mod linearise;
mod merit;
mod multipliers;
mod node;
mod pace;
mod pool;
mod program;
mod proof;
mod rounds;
mod row;
mod scatter;
#[cfg(test)]
mod tests;
mod upkeep;

use std::sync::Arc;

use advice::Point;
#[cfg(test)]
pub(crate) use audit::Audit;
use branching::Branching;
pub(crate) use branching::Rule;
use builder::{Builder, Term};
pub(crate) use certificate::{Basis, Certificate, Certificates, Multiples, Premise};
pub(crate) use counts::Counts;
use cuts::{Graphs, Separator};
pub(crate) use linearise::{Binding, Usage, linearise};
use merit::{Integrality, Merit};
pub(crate) use node::Effort;
use pace::Pace;
use pool::Timing;
use program::Program;
use proof::{Enforcer, Inequality, Prover};
use rounds::Rounds;
#[cfg(test)]
pub(crate) use row::Origin;
use upkeep::Upkeep;

use crate::kernel::{Engine, Handle, Mode};

/// The relaxation of one engine's problem. [`Builder`] makes it.
pub(crate) struct Relaxation {
    program: Program,
    prover: Prover,
    enforcer: Handle<Enforcer>,
    /// The inequality of the last duals, with the simplex's count of pivots. It serves until the next pivot.
    last_bound: Option<(u64, Arc<Inequality>)>,
    separator: Separator,
    rounds: Rounds,
    pace: Pace,
    point: Point,
    branching: Branching,
    merit: Merit,
    counts: Counts,
    /// The counts when they were last taken.
    reported: Counts,
    /// It is to be solved in every node.
    is_insisted: bool,
    /// The model is a linear program, perhaps with integers, or it has floats. Either way, search has little
    /// else to go by.
    states_model: bool,
    /// Present if each constraint of the model is a row.
    integrality: Option<Integrality>,
}

impl Relaxation {
    fn new<M: Mode>(program: Program, graphs: Graphs, engine: &mut Engine<M>) -> Self {
        Self {
            prover: Prover::new(&program.columns),
            enforcer: engine.add_with_handle(Enforcer::default()),
            last_bound: None,
            separator: Separator::new(graphs, program.columns.len()),
            rounds: Rounds::default(),
            pace: Pace::default(),
            point: Point::new(&program.columns),
            branching: Branching::default(),
            merit: Merit::default(),
            counts: Counts::default(),
            reported: Counts::default(),
            is_insisted: false,
            states_model: true,
            integrality: None,
            program,
        }
    }

    /// Counted work, in the units of search. It leaves out what the engine counts itself.
    #[inline]
    pub(crate) fn work(&self) -> u64 {
        self.program.work()
    }

    pub(crate) fn certificates(&self) -> Certificates {
        Certificates(self.enforcer)
    }

    pub(crate) fn counts(&self) -> Counts {
        Counts { pivots: self.program.simplex.pivots(), ..self.counts }
    }

    /// The counts since the last call.
    pub(crate) fn take_counts(&mut self) -> Counts {
        let counts = self.counts();
        counts.since(std::mem::replace(&mut self.reported, counts))
    }

    #[inline]
    pub(crate) fn is_insisted(&self) -> bool {
        self.is_insisted
    }

    pub(crate) fn states_model(&self) -> bool {
        self.states_model
    }

    pub(crate) fn is_mixed_program(&self) -> bool {
        self.integrality == Some(Integrality::Mixed)
    }

    fn upkeep(&self) -> Upkeep {
        if self.states_model || self.is_insisted { Upkeep::Thorough } else { Upkeep::Lean }
    }

    /// From 0 to 1: how well it has served as a guide. `best` is the cost of the best solution.
    pub(crate) fn merit(&self, best: Option<f64>) -> f64 {
        let least =
            self.integrality.map_or(0.0, |it| it.least_merit(self.program.cost.is_some(), self.work()));
        self.merit.get(self.counts.bound, best, self.work()).max(least)
    }
}
