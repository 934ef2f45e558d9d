//! Holds local search against `check` and brute force, and what it keeps up to date against what it would compute.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rand::prelude::*;

use super::draft::Draft;
use super::draw::{Size, draw, patterned};
use super::oracle::Known;
use crate::Options;
use crate::check::Checker;
use crate::flatzinc::{self, Assigned};
use crate::local::{Network, Search, State};
use crate::model::{Definition, IntVar, Model, Relation, Variable};
use crate::parameters::Parameters;
use crate::run::{Monitor, prepare};

const SEEDS: u64 = 2500;
const BRUTE_FORCE_NODES: u64 = 300;
const RANDOM_ASSIGNMENTS: usize = 10;
const TURNS: usize = 8;
const TURN_WORK: u64 = 4000;

type Values = BTreeMap<IntVar, i64>;

/// A model of integers and Booleans.
struct Trial {
    seed: u64,
    draft: Draft,
    file: flatzinc::Model,
    model: Model,
}

fn trials() -> impl Iterator<Item = (Trial, Network)> {
    let effort = std::env::var("HARNESS_EFFORT").map_or(1, |effort| effort.parse().expect("a number"));
    (0..SEEDS * effort).filter_map(|seed| {
        let draft = if seed % 10 == 7 { patterned(seed) } else { draw(seed, Size::Small) };
        (!draft.has_floats()).then_some(())?;
        let file = flatzinc::parse(draft.to_string().as_bytes(), "local.fzn").unwrap();
        // Both keep all solutions, so no variable is left to postsolve.
        let options = Options { presolve: seed % 10 == 7, all_optimal: true, ..Options::default() };
        let model = prepare(&file, &options, &Monitor::default()).ok()?.model;
        let network = Network::of(&model, &AtomicBool::new(false))?;
        let has_only_ints = model.declared.iter().all(|it| matches!(it.variable, Variable::Int(_)));
        (has_only_ints && network.is_whole()).then_some((Trial { seed, draft, file, model }, network))
    })
}

impl Trial {
    fn value(&self, var: IntVar, values: &Values) -> i64 {
        let at = |x: crate::model::Int| x.at(self.value(x.var, values)) as i64;
        match self.model.variables.definition(var) {
            Some(Definition::Affine(x)) => at(x),
            Some(Definition::Atom(atom)) => {
                let holds =
                    at(atom.x) == atom.value || atom.relation == Relation::AtMost && at(atom.x) < atom.value;
                (holds != atom.is_negated).into()
            }
            _ => self.model.variables.domain(var).value().unwrap_or_else(|| values[&var]),
        }
    }

    fn is_solution(&self, values: &Values) -> bool {
        let assigned = |id: flatzinc::VarId| {
            let declared = self.model.declared[id.index()];
            let Variable::Int(var) = declared.variable else { unreachable!("there are only integers") };
            let value = self.value(var, values);
            if declared.is_boolean { Assigned::Bool(value == 1) } else { Assigned::Int(value) }
        };
        Checker::new(&self.file).verify(&assigned).is_ok()
    }

    /// The assignments that brute force finds, of the file's variables that are the draft's.
    fn solutions(&self) -> Vec<Values> {
        let int = |(declared, value): (&crate::model::Declared, &Assigned)| match (declared.variable, value) {
            (Variable::Int(var), Assigned::Int(value)) => Some((var, *value)),
            (Variable::Int(var), Assigned::Bool(value)) => Some((var, (*value).into())),
            _ => None,
        };
        let known = Known::by_brute_force(&self.draft, BRUTE_FORCE_NODES);
        let values = |it: &Vec<Assigned>| self.model.declared.iter().zip(it).filter_map(int).collect();
        known.assignments.iter().take(RANDOM_ASSIGNMENTS).map(values).collect()
    }

    /// Gives the number of assignments without a violation that it has met.
    fn judge(&self, network: Network) -> Result<usize, String> {
        let (mut rng, mut state, mut solutions) =
            (SmallRng::seed_from_u64(self.seed), State::new(&network), 0);
        let mut starts = self.solutions();
        starts.resize(starts.len() + RANDOM_ASSIGNMENTS, Values::new());
        for start in starts {
            let value = |var| start.get(&var).copied().unwrap_or_else(|| rng.random_range(-3..=6));
            let (values, is_accepted) = state.evaluate(&network, value);
            let values = Values::from_iter(values);
            // Only the file's own variables say whether the file is satisfied.
            let is_own =
                |var: &IntVar| self.model.declared.iter().any(|it| it.variable == Variable::Int(*var));
            let is_known =
                !start.is_empty() && values.iter().all(|(var, it)| is_own(var) && start.get(var) == Some(it));
            if is_accepted && !self.is_solution(&values) {
                return Err(format!("{values:?} violates nothing"));
            } else if !is_accepted && is_known && self.is_solution(&values) {
                return Err(format!("the solution {values:?} has a violation"));
            }
            solutions += usize::from(is_accepted);
        }
        let (network, stop) = (Arc::new(network), &AtomicBool::new(false));
        let mut parameters = Parameters::default();
        (parameters.work_divisor, parameters.local_patience, parameters.local_balance_period) = (5000, 2, 2);
        let mut search = Search::new(network.clone(), self.seed);
        for _ in 0..TURNS {
            search.run(TURN_WORK, &parameters, stop);
            if let Some(node) = search.state().first_wrong_node(&network) {
                return Err(format!("{node} is out of date"));
            }
            match search.take_solution(stop).map(Values::from_iter) {
                Some(values) if !self.is_solution(&values) => return Err(format!("{values:?} is found")),
                found => solutions += usize::from(found.is_some()),
            }
        }
        Ok(solutions)
    }
}

#[test]
fn exactly_the_solutions_have_no_violation_and_moves_keep_every_kind_of_node_up_to_date() {
    let kinds = "Itself IsAtMostZero IsZero IsOdd Floor Counter Equals AtMost Max Times Divide Remainder Power \
                 Element Distance Row Subtours Lex ArgMax Precede Unsorted Overload Overlap Detours PathCost Misshapen";
    let (mut missing, mut solved) = (BTreeSet::from_iter(kinds.split_whitespace()), 0);
    for (trial, network) in trials() {
        network.kinds().iter().for_each(|kind| _ = missing.remove(kind.as_str()));
        let verdict = trial.judge(network);
        solved += usize::from(
            verdict.unwrap_or_else(|fault| panic!("seed {}: {fault}\n{}", trial.seed, trial.draft)) > 0,
        );
    }
    assert!(
        missing.is_empty() && solved > 200,
        "{solved} are solved, and these are not reached: {missing:?}"
    );
}

#[test]
fn planted_faults_are_caught() {
    type Fault = fn(&mut Network);
    let faults: [(Fault, &str); 3] = [
        (Network::plant_wrong_edges, "is out of date"),
        (|network| network.plant_wrong_sums(1), "violates nothing"),
        (|network| network.plant_wrong_sums(-1), "has a violation"),
    ];
    for (plant, symptom) in faults {
        let is_caught = |(trial, mut network): (Trial, Network)| {
            plant(&mut network);
            trial.judge(network).is_err_and(|fault| fault.contains(symptom))
        };
        assert!(trials().any(is_caught), "{symptom}");
    }
}
