//! `on_restart`, warm starts, and the flags that say where a run starts and stops.

use std::collections::BTreeSet;

use crate::models::{MODES, PAIRS, RUCKSACK, unfinishable};
use crate::process::{COMPLETE, Finished, Running, UNKNOWN, UNSATISFIABLE, solve, solver};

/// Declares `status`, and a Boolean for each of its values.
fn statuses() -> String {
    let flag = |(value, name)| format!("var bool: {name}; constraint int_eq_reif(status, {value}, {name});");
    let flags: String = (1..).zip(["start", "unknown", "unsat", "sat", "opt"]).map(flag).collect();
    format!(
        "var 1..5: status; constraint fzn_on_restart_status(status); {flags}
        var bool: done; constraint fzn_on_restart_complete(done) :: defines_var(done);"
    )
}

/// `x` starts at 3, and is 2 more after each solution.
fn climb(rest: &str) -> String {
    format!(
        "{} var 0..9: x :: output_var; var 0..9: old; constraint fzn_on_restart_sol_int(x, old);
        constraint int_eq_imp(x, 3, start); var bool: later; constraint bool_not(start, later);
        constraint int_lin_eq_imp([1, -1], [x, old], 2, later); {rest}",
        statuses()
    )
}

#[test]
fn each_run_sees_the_last_solution_until_the_model_is_complete() {
    for mode in MODES {
        for (rest, values, status) in [
            ("constraint bool_le(unsat, done); solve satisfy;", &[3, 5, 7, 9][..], Some(COMPLETE)),
            (
                "var bool: five; constraint int_eq_reif(x, 5, five); constraint bool_le(five, done); solve satisfy;",
                &[3, 5],
                Some(COMPLETE),
            ),
            // Search makes the marker true, but nothing forces it.
            (
                "solve :: bool_search([done], input_order, indomain_max, complete) satisfy;",
                &[3, 5, 7, 9],
                None,
            ),
            // The run after 5 fails, and so would all others. But other values of `old` would leave solutions.
            ("constraint int_ne(x, 7); solve satisfy;", &[3, 5], None),
        ] {
            let run = solve(&format!("-a {mode}"), climb(rest));
            assert_eq!(
                (&run.answer().values("x")[..], run.answer().status),
                (values, status),
                "{mode}: {rest}"
            );
            assert_eq!(run.stderr.contains("only repeats runs"), status.is_none());
        }
    }
}

#[test]
fn a_failed_run_proves_nothing_unless_it_needs_no_set_value() {
    for mode in MODES {
        let run = solve(
            mode,
            climb(
                "constraint int_ne(x, 3); constraint bool_le(unsat, done); constraint int_le(x, 1); solve satisfy;",
            ),
        );
        assert_eq!(run.answer().status, Some(UNSATISFIABLE), "{mode}");
        let run = solve(mode, format!("{} constraint bool_eq(sat, true); solve satisfy;", statuses()));
        assert_eq!(run.answer().status, Some(UNKNOWN), "{mode}");
    }
}

#[test]
fn the_status_tells_a_run_that_was_cut_off_from_one_that_was_exhausted() {
    // In the first run, six pigeons have five holes.
    let mut pigeons = format!("{} var 1..5: seen :: output_var = status;", statuses());
    for i in 0..6 {
        pigeons += &format!("var 1..6: p{i}; constraint int_le_imp(p{i}, 5, start);");
        (0..i).for_each(|j| pigeons += &format!("constraint int_ne(p{i}, p{j});"));
    }
    let best = format!(
        "{} var 0..9: x; constraint int_le_imp(x, 4, start); var 1..5: seen :: output_var = status;",
        statuses()
    );
    for mode in ["--learning on --presolve off", "--learning off --presolve off"] {
        let seen = |model: String| solve(mode, model).answer().values("seen");
        assert_eq!(seen(format!("{pigeons} solve :: restart_constant(2) satisfy;")), [2]);
        assert_eq!(seen(format!("{pigeons} solve satisfy;")), [3]);
        assert_eq!(seen(format!("{best} solve :: restart_luby(9) maximize x;")), [4]);
        assert_eq!(seen(format!("{best} solve maximize x;")), [5]);
    }
}

#[test]
fn a_last_value_counts_the_runs_that_fail_too() {
    let model = "var 0..99: before; var 1..100: run :: output_var; var 1..9: x; var 1..9: y; var bool: bad;
        constraint fzn_on_restart_last_val_int(run, before); constraint int_plus(before, 1, run);
        constraint set_in_reif(run, {2, 3, 5}, bad);
        constraint int_lt_imp(x, y, bad); constraint int_lt_imp(y, x, bad);
        solve satisfy;";
    for mode in MODES {
        assert_eq!(solve(&format!("-n 4 {mode}"), model).answer().values("run"), [1, 4, 6, 7], "{mode}");
    }
}

#[test]
fn floats_and_booleans_are_recalled() {
    let model = format!(
        "{} var 0.0..8.0: heat :: output_var; var 0.0..8.0: old; var bool: on :: output_var; var bool: was_on;
        constraint fzn_on_restart_FUNCTION_float(heat, old); constraint fzn_on_restart_FUNCTION_bool(on, was_on);
        var bool: later; constraint bool_not(start, later); constraint bool_le(start, on);
        constraint float_eq_imp(heat, 8.0, start); constraint float_lin_eq_imp([2.0, -1.0], [heat, old], 0.0, later);
        constraint bool_ne_imp(on, was_on, later); solve satisfy;",
        statuses()
    );
    for function in ["sol", "last_val"] {
        let run = solve("-n 3", model.replace("FUNCTION", function));
        let expected =
            ["heat = 8.0;\non = true;\n", "heat = 4.0;\non = false;\n", "heat = 2.0;\non = true;\n"];
        assert_eq!(run.answer().solutions, expected, "{function}");
    }
}

#[test]
fn draws_cover_their_range_and_follow_the_seed() {
    let model = "var int: n :: output_var; constraint fzn_on_restart_uniform_int(-1, 2, n);
        var float: f :: output_var; constraint fzn_on_restart_uniform_float(2.0, 3.0, f); solve satisfy;";
    let draws = |seed| solve(&format!("-n 40 -r {seed}"), model);
    assert_eq!(BTreeSet::from_iter(draws(1).answer().values("n")), BTreeSet::from([-1, 0, 1, 2]));
    assert_eq!(draws(1).success().matches("f = 2.").count(), 40);
    assert!(draws(1).success() == draws(1).success() && draws(1).success() != draws(2).success());
    solve("", model.replace("-1, 2", "2, 1")).assert_refused(1, &["not empty"]);
}

#[test]
fn a_warm_start_gives_floats_their_values() {
    let model = "var 0.0..9.0: x :: output_var; var 0.0..9.0: y :: output_var; constraint float_le(x, y);
        solve :: warm_start([x, 2.0, y], [1.25, 2.0, 7.5]) satisfy;";
    for mode in MODES {
        let run = solve(mode, model);
        assert_eq!(
            (run.answer().solutions, run.stderr.as_str()),
            (vec!["x = 1.25;\ny = 7.5;\n"], ""),
            "{mode}"
        );
        assert!(solve(mode, model.replace("7.5", "0.5")).success().starts_with("x = 1.25;"), "{mode}");
    }
}

fn start_from(output: &str, flags: &str, model: &str) -> Finished {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, output).unwrap();
    Running::start(solver(flags).arg("--start-from").arg(file.path())).given(model).finish()
}

#[test]
fn a_run_continues_from_the_last_whole_solution_of_a_killed_one() {
    let earlier = solve("-i -f --stop-at 60", unfinishable());
    let last = *earlier.answer().solutions.last().unwrap();
    let miss = *earlier.answer().values("miss").last().unwrap();
    assert!(miss <= 60 && earlier.answer().status.is_none());
    let cut_off = format!("{}miss = 0;\nx = array1d(1..90,[1,", earlier.stdout);
    for mode in MODES {
        let run = start_from(&cut_off, &format!("-i --stop-at {miss} {mode}"), &unfinishable());
        assert_eq!((run.answer().solutions, run.stderr.as_str()), (vec![last], ""), "{mode}");
    }
    let optimal = solve("", RUCKSACK);
    assert_eq!(start_from(&optimal.stdout, "-i", RUCKSACK).success(), optimal.success());
}

#[test]
fn a_start_that_does_not_fit_is_a_hint() {
    let run = start_from("gone = 4;\nx = 2;\ny = 1;\nrecord = (a: 1);\n----------\n", "", PAIRS);
    assert_eq!(run.answer().solutions, ["x = 2;\ny = 3;\n"]);
    assert!(run.stderr.contains("serve as hints"));
    let run = start_from("x = 2;\ny = 3;\n----------\n", "-a", PAIRS);
    assert_eq!((run.answer().solutions[0], run.answer().shape()), ("x = 2;\ny = 3;\n", (3, Some(COMPLETE))));
    for nothing in ["", "=====UNKNOWN=====\n", "Ready after 120 minutes.\n----------\n"] {
        let run = start_from(nothing, "", RUCKSACK);
        assert!(run.answer().status == Some(COMPLETE) && run.stderr.contains("starts afresh"), "{run:?}");
    }
    let renamed =
        "var 1..3: c :: output_var; array [1..2] of var 0..9: X_INTRODUCED_3_ :: output_array([1..2]);
        solve satisfy;";
    let run = start_from("c = Green;\ngrid = \n[|    A: B: \n | 0: 8, 5\n |];\n----------\n", "", renamed);
    assert!(run.success().contains("[8,5]") && run.stderr.contains("readable values for c\n"), "{run:?}");
    let floats = "var 0.0..9.0: x :: output_var; var set of 1..5: s :: output_var; solve satisfy;";
    assert_eq!(start_from("x = 0.1; s = {2,4};", "", floats).answer().solutions, ["x = 0.1;\ns = {2,4};\n"]);
    solve("--start-from missing.txt", PAIRS).assert_refused(2, &["--start-from"]);
}

#[test]
fn a_run_stops_at_the_first_objective_that_is_good_enough() {
    let model = "var -9..9: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) maximize x;";
    for (target, last, status) in [("-3", -3, None), ("2.5", 3, None), ("10", 9, Some(COMPLETE))] {
        let run = solve(&format!("--stop-at {target} --relaxation off"), model);
        assert_eq!((run.answer().values("x"), run.answer().status), (vec![last], status));
    }
    solve("--stop-at 3", PAIRS).assert_refused(1, &["needs an objective"]);
}

#[test]
fn a_run_that_has_stalled_ends_with_its_best_solution() {
    for mode in ["", "-f -p 2"] {
        solve(&format!("-s --stall-limit 100 {mode}"), unfinishable()).answer().assert_best_so_far("miss");
    }
    assert_eq!(solve("--stall-limit 100000", RUCKSACK).answer().status, Some(COMPLETE));
}
