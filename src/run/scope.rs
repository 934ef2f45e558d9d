//! The part of the search space that a run is about, which is the same for each of its lowerings.

use super::{cost, known_solution, request, start};
use crate::flatzinc::{self, Assigned, Error, parse_solution};
use crate::kernel::Atom;
use crate::lower::{Lowering, Request, lower};
use crate::model::Model;
use crate::options::Options;
use crate::portfolio::foreign_parts;
use crate::search::{Objective, Problem, Snapshot};
use crate::value::Value;
use crate::view::IntView;

#[derive(Default)]
pub(super) struct Scope {
    /// Conjunctions of atoms about the model's variables, whose solutions are not wanted.
    excluded: Vec<Vec<Atom>>,
    /// Nogoods that exclude nothing more.
    pub(super) implied: Vec<Vec<Atom>>,
    /// Values to try before those of the model's own warm start.
    pub(super) hints: Vec<Atom>,
    /// A solution to start from, in place of any hints.
    pub(super) start: Option<Snapshot>,
    pub(super) known_solution: Option<Vec<Atom>>,
    ignores_objective: bool,
}

impl Scope {
    pub(super) fn new(
        file: &flatzinc::Model,
        model: &Model,
        options: &Options,
        lowered: &Lowering,
    ) -> Result<Self, Error> {
        let refuse = |cause: &str| file.error(file.solve_position(), cause);
        let Lowering { bindings, problem, .. } = lowered;
        let mut scope = Self::default();
        if let Some((number, count)) = options.shard {
            if !(1..=count).contains(&number) || count > Options::MAX_SHARDS {
                return Err(refuse(&format!("there is no shard {number} of {count}")));
            }
            // Every shard has to make the same division, however it goes on to search.
            let request = Request { free_search: false, relaxation: None, ..request(options, false) };
            let lowered = lower(model, request).map_err(|invalid| invalid.in_file(file))?;
            scope.excluded = foreign_parts(lowered.problem, number as usize - 1, count as usize);
        }
        if let Some(value) = &options.better_than {
            let value = match *value {
                Value::Int(value) => Some(Assigned::Int(value)),
                Value::Float(value) => Some(Assigned::Float(value)),
                _ => None,
            };
            let cost = model
                .objective
                .as_ref()
                .zip(value)
                .and_then(|(objective, value)| cost::at(objective, &value));
            let Some((objective, cost)) = problem.objective.as_ref().zip(cost) else {
                return Err(refuse("a value to beat needs an objective of the same type"));
            };
            scope.excluded.push(vec![
                !objective.below(cost, problem.floats.cost_error_at(cost, &problem.engine.store)),
            ]);
        }
        if let Some(text) = &options.known_solution {
            let atoms = known_solution::atoms(file, &parse_solution(text)?, bindings, &problem.engine.store)?;
            scope.known_solution = Some(atoms);
        }
        Ok(scope)
    }

    /// From now on the solutions that are as good as `best` are all that is wanted.
    pub(super) fn keep_only_optima(&mut self, objective: &Objective, best: &Snapshot) {
        self.excluded.push(vec![!objective.cost.le(objective.cost.min(best))]);
        (self.ignores_objective, self.known_solution, self.start) = (true, None, None);
    }

    /// From now on no solution is wanted in which all the atoms are true.
    pub(super) fn exclude(&mut self, atoms: Vec<Atom>) {
        self.excluded.push(atoms);
    }

    /// Whether every solution of the model is wanted.
    pub(super) fn is_whole(&self) -> bool {
        self.excluded.is_empty()
    }

    pub(super) fn apply(&self, mut problem: Problem) -> Problem {
        self.excluded.iter().chain(&self.implied).for_each(|nogood| problem.forbid(nogood));
        problem.hints.splice(..0, self.hints.iter().copied());
        if let Some(solution) = &self.start {
            start::impose(solution, &mut problem);
        }
        problem.objective.take_if(|_| self.ignores_objective);
        Problem { known_solution: self.known_solution.clone(), ..problem }
    }
}
