//! The parts of the public interface that the binary does not use.

use std::ops::ControlFlow::{Break, Continue};
use std::time::Duration;

use viewsolve::{Error, Goal, Model, Options, Outcome, Solver, Status, Value};

use crate::models::{PAIRS, RUCKSACK, hopeless, unfinishable};

fn solver(text: &str, time_limit: Option<Duration>) -> Solver {
    let mut options = Options::default();
    (options.verify, options.time_limit) = (true, time_limit);
    Solver::new(&Model::from_bytes(text, "m.fzn").unwrap(), options)
}

fn finish(solver: Solver) -> Outcome {
    solver.solve(|_| Continue(())).unwrap()
}

#[test]
fn output_items_are_typed_values() {
    let text = "var 2..2: x :: output_var; var bool: b :: output_var = true; var 1..1: hidden;
        array [1..2] of var int: a :: output_array([1..1, 1..2]) = [x, -7];
        array [1..1] of var set of int: s :: output_array([1..1]) = [{1, 2, 5}];
        solve satisfy;";
    let solution = finish(solver(text, None)).solution.unwrap();
    assert_eq!(solution.get("b"), Some(Value::Bool(true)));
    assert_eq!(solution.get("a"), Some(Value::Array(vec![Value::Int(2), Value::Int(-7)])));
    assert_eq!(solution.get("s"), Some(Value::Array(vec![Value::Set(vec![1..=2, 5..=5])])));
    assert_eq!((solution.get("hidden"), solution.objective()), (None, None));
}

#[test]
fn the_callback_can_end_the_run() {
    let outcome = solver(&unfinishable(), None).solve(|_| Break(())).unwrap();
    assert_eq!((outcome.status, outcome.statistics.solutions), (Status::Satisfied, 1));
    assert_eq!(outcome.solution.unwrap().get("miss"), outcome.statistics.objective);
}

#[test]
fn the_time_limit_ends_a_long_run_and_does_not_prolong_a_short_one() {
    let outcome = finish(solver(&hopeless(), Some(Duration::from_millis(100))));
    assert_eq!((outcome.status, outcome.solution.is_none()), (Status::Unknown, true));
    assert_eq!(finish(solver(RUCKSACK, Some(Duration::MAX))).status, Status::Complete);
}

#[test]
fn a_stop_before_the_start_is_not_lost() {
    let solver = solver(&hopeless(), None);
    solver.handle().stop();
    assert_eq!(finish(solver).status, Status::Unknown);
}

#[test]
fn the_clock_stops_with_the_run() {
    let solver = solver(PAIRS, None);
    let handle = solver.handle();
    assert_eq!(finish(solver).statistics.solve_time, handle.statistics().solve_time);
}

#[test]
fn errors_tell_an_unreadable_file_from_an_invalid_one() {
    assert!(matches!(Model::from_path("missing.fzn"), Err(Error::Read { .. })));
    let result = solver("\nconstraint oracle(1); solve satisfy;", None).solve(|_| Continue(()));
    assert!(matches!(result, Err(Error::Invalid(diagnostic)) if diagnostic.line() == 2));
}

#[test]
fn a_late_dead_end_is_not_met_under_every_earlier_choice() {
    let idle: String = (0..12).map(|i| format!("var 0..1: idle{i};")).collect();
    let text = format!(
        "var 0..1: first; {idle} var 1..2: x; var 1..2: y; var 1..2: z;
        constraint int_ne(x, y); constraint int_ne(y, z); constraint int_ne(x, z);
        solve :: int_search([first], input_order, indomain_min, complete) satisfy;"
    );
    let mut options = Options::default();
    options.learning = viewsolve::Learning::Off;
    let outcome = finish(Solver::new(&Model::from_bytes(text, "late.fzn").unwrap(), options));
    assert_eq!(outcome.status, Status::Unsatisfiable);
    assert!(outcome.statistics.failures <= 2 * 14, "{} failures", outcome.statistics.failures);
}

/// The public types can be shared between threads, or this does not compile.
const _: fn() = || {
    fn shared<T: Send + Sync + 'static>() {}
    shared::<(Model, Solver, viewsolve::Handle, Outcome, Error)>();
};

#[test]
fn goals_and_assumptions_name_variables_and_elements() {
    let text = "var 0..5: a; var 0..5: b; var 0.0..1.0: f; array [1..2] of var int: x :: output_array([1..2]) = [a, b];
        constraint int_lt(a, b); solve minimize b;";
    let ask = |goals, assumptions: &[(&str, Value)]| {
        let mut options = Options::default();
        options.goals = goals;
        options.assumptions =
            assumptions.iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
        Solver::new(&Model::from_bytes(text, "m.fzn").unwrap(), options).solve(|_| Continue(()))
    };
    let goals = vec![Goal::Maximize("x[1]".into()), Goal::Minimize("f".into())];
    let outcome = ask(goals, &[("b", Value::Int(3))]).unwrap();
    assert_eq!(outcome.solution.unwrap().goals()[0], Value::Int(2));
    assert_eq!((outcome.status, outcome.statistics.goals.len()), (Status::Complete, 2));
    let outcome = ask(Vec::new(), &[("a", Value::Int(1)), ("x[2]", Value::Int(0))]).unwrap();
    assert_eq!(outcome.explanation.unwrap().core.unwrap(), ["x[2]"]);
    for (name, value) in
        [("c", Value::Int(1)), ("x[3]", Value::Int(1)), ("f", Value::Int(1)), ("a", Value::Float(1.0))]
    {
        assert!(
            matches!(ask(Vec::new(), &[(name, value)]), Err(Error::Invalid(error)) if error.to_string().contains(name))
        );
    }
}
