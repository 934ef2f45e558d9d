//! The typed problem: variables, terms that are views of them, and normalised constraints.
//!
//! [`read`] is the only place that knows the names of FlatZinc. A variant is its base constraint over
//! other views, so `int_min(x, y, z)` is `Max([-x, -y], -z)` from here on, and every later stage
//! handles the base constraint alone.

mod arguments;
mod constraint;
mod control;
mod domain;
mod extension;
mod float;
mod goal;
mod graph;
mod journal;
mod linear;
pub(crate) mod ranges;
mod read;
mod set;
mod term;
mod variables;

pub(crate) use arguments::{Arguments, Rewrite};
pub(crate) use constraint::{
    Constraint, Enforcement, Extent, Fold, Item, Kind, KnapsackItem, Loads, Occurrences, Strength, Task,
};
pub(crate) use control::{Assumption, Number, Steer};
pub(crate) use domain::{INFINITY, IntDomain, Unsatisfiable, in_range};
pub(crate) use extension::{Automaton, Diagram, Edge, Transitions};
pub(crate) use float::{Float, FloatConstraint, FloatLinear, FloatVar, Function, Rounding, Sense};
pub(crate) use goal::{
    Annotations, Cost, Hint, Labelling, Objective, Quantity, Restarts, Search, ValueChoice, VariableChoice,
};
pub(crate) use graph::{FlowArc, GraphEdge, Network, Shape, Subgraph};
pub(crate) use journal::{Argument, Entry, Journal};
pub(crate) use linear::{Linear, Multiple, Relation};
pub(crate) use read::{
    Signature, Type, read, read_assumption, read_objective, read_part, read_with_journal, signatures,
};
pub(crate) use set::{Formula, Indexed, Operation, Set, SetConstraint, SetVar};
pub(crate) use term::{Int, IntVar, Ints, Lit, Variable};
pub(crate) use variables::{Atom, Definition, FloatVariable, SetVariable, Variables};

use std::sync::Arc;

use crate::flatzinc;
pub(crate) use crate::flatzinc::{Assigned, Position, VarId};

/// A problem. It is built and presolved once, and then only read, by every thread and both engines.
#[derive(Default)]
pub(crate) struct Model {
    pub(crate) variables: Variables,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) objective: Option<Objective>,
    /// The goals of a hierarchy, the most important first. Each becomes the `objective` in turn.
    pub(crate) goals: Vec<Objective>,
    /// In the order of the file. They constrain nothing before [`Self::require_assumptions`].
    pub(crate) assumptions: Vec<Assumption>,
    pub(crate) annotations: Annotations,
    /// By variable of the file.
    pub(crate) declared: Arc<[Declared]>,
    /// The variables that a solution prints, each once.
    pub(crate) outputs: Vec<VarId>,
    /// The printed arrays that have several dimensions: the length of each, and the elements row by row.
    pub(crate) matrices: Vec<(Vec<usize>, Vec<Option<VarId>>)>,
    /// A contradiction is known. The constraints may then break their invariants, and are not to be read.
    pub(crate) is_unsatisfiable: bool,
}

impl Model {
    /// Makes the assumptions hold in every solution.
    pub(crate) fn require_assumptions(&mut self) {
        for index in 0..self.assumptions.len() {
            let Assumption { x, value, position, .. } = self.assumptions[index];
            self.variables.journal.argue_from([position]);
            let confined = self.variables.confine(x, value, value);
            self.note(confined);
        }
    }

    /// Remembers a contradiction, which follows from the journal's last premises.
    pub(crate) fn note(&mut self, outcome: Result<(), Unsatisfiable>) {
        if outcome.is_err() {
            self.is_unsatisfiable = true;
            self.variables.journal.record(|| Entry::Contradiction);
        }
    }
}

/// A variable of the file.
#[derive(Clone, Copy)]
pub(crate) struct Declared {
    pub(crate) variable: Variable,
    /// Its values are printed as `true` and `false`.
    pub(crate) is_boolean: bool,
    /// The compiler made it.
    pub(crate) is_introduced: bool,
    /// The compiler says that some constraint determines it.
    pub(crate) is_defined: bool,
}

/// Why the input is refused, and where in the file.
#[derive(Debug)]
pub(crate) struct Invalid {
    pub(crate) position: Position,
    pub(crate) cause: String,
}

impl Invalid {
    /// The error for the user, which shows the line of `file`.
    pub(crate) fn in_file(self, file: &flatzinc::Model) -> flatzinc::Error {
        file.error(self.position, self.cause)
    }
}
