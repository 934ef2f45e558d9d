//! Constraints on very many variables, and variables with very many values.

use crate::process::{COMPLETE, UNSATISFIABLE, solve};

const ENGINES: [&str; 2] = ["--learning on", "--learning off"];

/// `a² + b² = c²` with `0 < a < b` and `c > 100`. For `a = 1` there is no solution, and bounds creep for ever.
fn squares(domain: &str, goal: &str) -> String {
    let names = ["a", "b", "c"];
    let declarations =
        names.map(|x| format!("var {domain}: {x} :: output_var; var int: {x}2 :: is_defined_var;")).concat();
    let squares =
        names.map(|x| format!("constraint int_times({x}, {x}, {x}2) :: defines_var({x}2);")).concat();
    format!(
        "{declarations}\n{squares} constraint int_lt(0, a); constraint int_lt(a, b); constraint int_lt(100, c);
         constraint int_lin_eq([1, 1, -1], [a2, b2, c2], 0); solve {goal};"
    )
}

#[test]
fn vast_and_unbounded_integers_are_searched_outward_from_small_values() {
    for (domain, engine) in
        ["int", "-2000000000..2000000000"].into_iter().flat_map(|d| ENGINES.map(|e| (d, e)))
    {
        assert_eq!(solve(engine, squares(domain, "satisfy")).answer().solutions.len(), 1);
        let optimum = solve(engine, squares(domain, "minimize c"));
        assert!(optimum.stdout.contains("c = 101;") && optimum.stdout.contains(COMPLETE), "{optimum:?}");
    }
}

/// Variables with these domains in the array `x`, searched in order.
fn model(domains: impl Iterator<Item = (usize, usize)>, constraint: &str) -> String {
    let (declarations, names): (String, Vec<_>) = domains
        .zip(0..)
        .map(|((min, max), i)| (format!("var {min}..{max}: x{i};\n"), format!("x{i}")))
        .unzip();
    format!(
        "{declarations}array [1..{}] of var int: x = [{}];
         constraint {constraint}; solve :: int_search(x, input_order, indomain_min, complete) satisfy;",
        names.len(),
        names.join(",")
    )
}

#[test]
fn large_constraints_are_solved_and_a_clash_anywhere_in_them_is_found() {
    const COUNT: usize = 1100;
    let (zeros, ones) = (vec!["0"; COUNT].join(","), vec!["1"; COUNT].join(","));
    for constraint in [
        "viewsolve_all_different(x)".to_owned(),
        format!("viewsolve_nvalue({COUNT}, x)"),
        format!("viewsolve_diffn(x, [{zeros}], [{ones}], [{ones}], true)"),
    ] {
        for flags in ENGINES.map(|engine| format!("--presolve off --relaxation off {engine}")) {
            let windows = (0..COUNT).map(|i| (i, i + 2));
            assert_eq!(solve(&flags, model(windows, &constraint)).answer().solutions.len(), 1);
            // The first group ends near here.
            for clash in [127, 128] {
                let windows = (0..COUNT).map(|i| i - usize::from(i == clash + 1)).map(|value| (value, value));
                assert_eq!(solve(&flags, model(windows, &constraint)).answer().status, Some(UNSATISFIABLE));
            }
        }
    }
}

#[test]
fn a_first_descent_is_not_cut_off_by_the_end_of_its_turn() {
    let count = 1050;
    let permutation = model((0..count).map(|_| (1, count)), "viewsolve_all_different(x)");
    for engine in ENGINES {
        let run = solve(&format!("-f -s --presolve off --relaxation off {engine}"), &permutation);
        assert!(run.answer().statistic("nodes") < count as f64, "{run:?}");
    }
}

#[test]
fn an_objective_that_creeps_is_asked_for_larger_steps() {
    let integers = "var 0..100000000: a; var 0..100000000: b; var int: gain :: output_var;
        constraint int_lin_le([1, 1], [a, b], 150000000); constraint int_lin_eq([2, 1, -1], [a, b, gain], 0);
        solve :: int_search([a, b], input_order, indomain_min, complete) maximize gain;";
    let floats = "var 0.0..100.0: a; var 0.0..100.0: b; var float: gain :: output_var;
        constraint float_times(a, b, gain); constraint float_lin_le([1.0, 1.0], [a, b], 300.0);
        solve :: float_search([a, b], 0.001, input_order, indomain_split, complete) maximize gain;";
    for flags in ["", "--learning off", "--learning off -p 2", "--learning on"] {
        for (model, optimum) in [(integers, 250_000_000.0), (floats, 10_000.0)] {
            let run = solve(&format!("-s -t 60000 --relaxation off {flags}"), model);
            let answer = run.answer();
            assert!((answer.statistic("objective") - optimum).abs() < 0.1, "{flags}: {run:?}");
            assert!(
                answer.status == Some(COMPLETE) && answer.statistic("solutions") < 2000.0,
                "{flags}: {run:?}"
            );
        }
    }
}
