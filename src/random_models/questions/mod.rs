//! Asks random models more than their solve item does, and holds each answer against brute force.
//!
//! A question is a function of a [`Subject`]. Where that is `faulty`, the question gives the solver something
//! slightly different from what it judges, and must then complain about some model.

mod conflicts;
mod goals;
mod steering;

use std::ops::ControlFlow;
use std::time::Duration;

use rand::prelude::*;

use super::draft::{Draft, Term, join, number};
use super::modes::Mode;
use super::oracle::Known;
use crate::flatzinc::Assigned;
use crate::{Model, Options, Outcome, Solution, Solver, Value};

const BRUTE_FORCE_NODES: u64 = 10_000;
/// Sums of such values are far from any limit.
const MAX_MAGNITUDE: i64 = 1 << 20;

/// Whether the model has reached what the question is about, or else the complaint.
type Judgement = Result<bool, String>;

/// A model whose solutions are all known. It has no objective, and prints every variable.
struct Subject {
    draft: Draft,
    /// The values of the variables in each solution.
    solutions: Vec<Vec<Assigned>>,
    /// The variables that are integers.
    ints: Vec<usize>,
    modes: Vec<Mode>,
    rng: SmallRng,
    faulty: bool,
}

/// `Σ coefficient · variable`.
type Sum = Vec<(i64, usize)>;

fn total(sum: &Sum, solution: &[Assigned]) -> i64 {
    sum.iter().map(|&(coefficient, x)| coefficient * number(&solution[x]).expect("it is an integer")).sum()
}

/// The items that make `name` the value of the sum.
fn declare_total(name: &str, sum: &Sum) -> String {
    let coefficients = join(sum.iter().map(|term| term.0).chain([-1]), ",");
    let xs = join(sum.iter().map(|term| format!("x{}", term.1)).chain([name.to_owned()]), ",");
    let limit = MAX_MAGNITUDE * MAX_MAGNITUDE;
    format!(
        "var -{limit}..{limit}: {name} :: output_var;\nconstraint int_lin_eq([{coefficients}], [{xs}], 0);\n"
    )
}

fn integer(solution: &Solution, name: &str) -> i64 {
    match solution.get(name) {
        Some(Value::Int(value)) => value,
        other => panic!("`{name}` is {other:?}"),
    }
}

impl Subject {
    fn new(seed: u64, faulty: bool) -> Option<Self> {
        let case = super::case(seed);
        if case.draft.has_floats() || case.has_values_from(MAX_MAGNITUDE) {
            return None;
        }
        let mut draft = Draft { objective: None, ..case.draft };
        draft.annotations.retain(|it| !matches!(it, Term::Call(name, _) if name == "relax_and_reconstruct"));
        draft.variables.iter_mut().for_each(|variable| variable.is_output = true);
        let known =
            Some(Known::by_brute_force(&draft, BRUTE_FORCE_NODES)).filter(|known| known.is_complete)?;
        let is_int = |&x: &usize| matches!(draft.variables[x].planted, Assigned::Int(_));
        let ints: Vec<_> = (0..draft.variables.len()).filter(is_int).collect();
        let mut solutions = known.assignments;
        // Brute force records the planted solution first, and then meets it again.
        if solutions.iter().skip(1).any(|other| *other == solutions[0]) {
            solutions.remove(0);
        }
        let rng = SmallRng::seed_from_u64(seed);
        (!ints.is_empty()).then_some(Self { draft, solutions, ints, modes: case.modes, rng, faulty })
    }

    fn int(&mut self) -> usize {
        *self.ints.choose(&mut self.rng).expect("there is an integer")
    }

    /// A value from the domain of the integer `x`.
    fn value_of(&mut self, x: usize) -> i64 {
        self.draft.variables[x].values.choose(&mut self.rng).and_then(number).unwrap_or(0)
    }

    fn sum(&mut self) -> Sum {
        (0..self.rng.random_range(1..=5)).map(|_| (self.rng.random_range(-3..=3), self.int())).collect()
    }

    /// The model with more items, and another end for its solve item.
    fn text(&self, items: &str, ending: &str) -> String {
        let text = self.draft.to_string();
        let (rest, solve) = text.rsplit_once("solve ").expect("there is a solve item");
        format!("{rest}{items}solve {} {ending};\n", solve.trim_end().trim_end_matches("satisfy;"))
    }

    /// Solves `text` in each mode, and passes the solutions and the outcome to `judge`.
    fn in_each_mode(
        &self,
        text: &str,
        adjust: impl Fn(&mut Options),
        mut judge: impl FnMut(&Options, &[Solution], &Outcome) -> Result<(), String>,
    ) -> Result<(), String> {
        let model = Model::from_bytes(text, "random.fzn").map_err(|error| format!("{error}\n{text}"))?;
        self.modes.iter().try_for_each(|mode| {
            let mut options = Options { time_limit: Some(Duration::from_secs(60)), ..mode.options() };
            adjust(&mut options);
            let mut solutions = Vec::new();
            let outcome = Solver::new(&model, options.clone()).solve(|solution| {
                solutions.push(solution.clone());
                ControlFlow::Continue(())
            });
            let judged =
                outcome.map_err(|error| error.to_string()).and_then(|it| judge(&options, &solutions, &it));
            judged.map_err(|complaint| format!("{complaint}\n% with {mode}\n{text}"))
        })
    }
}

fn expect<T: PartialEq + std::fmt::Debug>(what: &str, found: T, right: T) -> Result<(), String> {
    if found == right { Ok(()) } else { Err(format!("{what}: {found:?} instead of {right:?}")) }
}

/// Asks so many seeds' models, of which a tenth must reach the question's subject, and then plants the fault.
fn ask(seeds: u64, question: fn(Subject) -> Judgement) {
    let effort: u64 = std::env::var("HARNESS_EFFORT").map_or(1, |text| text.parse().expect("a number"));
    // Medium models have the conflicts, so half the seeds are theirs.
    let all = (1..=seeds * effort).map(|index| if index % 2 == 0 { 10 * index + 5 } else { index });
    let judge = |seed, faulty| Subject::new(seed, faulty).map_or(Ok(false), question);
    let has_reached =
        |&seed: &u64| judge(seed, false).unwrap_or_else(|complaint| panic!("% seed {seed}: {complaint}"));
    let reached = all.clone().filter(has_reached).count() as u64;
    assert!(reached >= seeds * effort / 10, "only {reached} models reach it");
    assert!(all.into_iter().any(|seed| judge(seed, true).is_err()), "the planted fault goes unnoticed");
}
