//! Solutions, status lines and statistics under each standard flag.

use std::collections::HashSet;

use crate::models::{ODD_CYCLE, PAIRS, RUCKSACK, digits, unfinishable};
use crate::process::{COMPLETE, Running, UNSATISFIABLE, run, solve, solver, viewsolve};

#[test]
fn the_readme_example_prints_its_optimum_and_nothing_else() {
    let run = run(&mut viewsolve("examples/rucksack.fzn"));
    let best = "tent = 1;\nstove = 1;\nfuel = 1;\ncamera = 1;\nbook = 0;\nrope = 0;\nusefulness = 24;\n";
    assert_eq!((run.success(), run.stderr.as_str()), (&*format!("{best}----------\n==========\n"), ""));
}

#[test]
fn flags_choose_how_many_solutions_are_printed() {
    for (flags, shape) in [
        ("", (1, None)),
        ("-i", (1, None)),
        ("-n 2", (2, None)),
        ("-a -n 2", (2, None)),
        ("-a", (3, Some(COMPLETE))),
        ("-n 0", (3, Some(COMPLETE))),
        ("-n 4", (3, Some(COMPLETE))),
        ("-n 1 -n 4 -a -a", (3, Some(COMPLETE))),
    ] {
        assert_eq!(solve(flags, PAIRS).answer().shape(), shape, "{flags}");
    }
}

#[test]
fn every_way_to_search_gives_the_same_answers() {
    for flags in ["--learning auto", "--learning on", "--learning off", "-f", "-p 3", "-f -p 2 -r 7"] {
        assert_eq!(solve(&format!("-a {flags}"), PAIRS).answer().shape(), (3, Some(COMPLETE)), "{flags}");
        assert_eq!(solve(flags, ODD_CYCLE).answer().shape(), (0, Some(UNSATISFIABLE)), "{flags}");
        let run = solve(flags, RUCKSACK);
        assert_eq!((run.answer().values("usefulness"), run.answer().status), (vec![24], Some(COMPLETE)));
    }
}

#[test]
fn improvements_are_printed_on_request() {
    for flags in ["-i", "-a", "-a -n 1"] {
        let run = solve(flags, RUCKSACK);
        let values = run.answer().values("usefulness");
        assert!(values.len() > 1 && values.is_sorted_by(|a, b| a < b), "{values:?}");
        assert_eq!((values.last(), run.answer().status), (Some(&24), Some(COMPLETE)));
    }
}

#[test]
fn degenerate_models_have_a_status() {
    assert_eq!(solve("-a", "solve satisfy;").success(), "----------\n==========\n");
    assert_eq!(solve("", "solve minimize 3;").success(), "----------\n==========\n");
    assert_eq!(solve("", "var 1..0: x; solve minimize x;").answer().shape(), (0, Some(UNSATISFIABLE)));
}

#[test]
fn hidden_variables_do_not_repeat_a_solution() {
    let model = "var 1..9: hidden; var 1..2: x :: output_var;
        solve :: int_search([hidden, x], input_order, indomain_min, complete) satisfy;";
    assert_eq!(solve("-a", model).answer().values("x"), [1, 2]);
}

#[test]
fn many_solutions_arrive_whole_and_once_each() {
    let run = solve("-a", digits(4));
    let answer = run.answer();
    assert_eq!(answer.shape(), (10_000, Some(COMPLETE)));
    assert_eq!(answer.solutions.iter().collect::<HashSet<_>>().len(), 10_000);
}

#[test]
fn a_solution_is_flushed_while_the_search_goes_on() {
    let mut running = Running::start(&mut solver("-i")).given(unfinishable());
    running.stdout.wait_for("----------");
    assert!(running.process.0.try_wait().unwrap().is_none());
}

#[test]
fn statistics_have_the_standard_names() {
    let run = solve("-s -i", RUCKSACK);
    let answer = run.answer();
    for name in ["initTime", "solveTime", "variables", "propagators", "propagations", "nodes", "peakDepth"] {
        assert!(answer.statistic(name) > 0.0, "{name}");
    }
    for name in ["failures", "restarts", "nogoods", "backjumps"] {
        assert_eq!(answer.statistic(name).fract(), 0.0, "{name}");
    }
    assert_eq!(["objective", "objectiveBound"].map(|name| answer.statistic(name)), [24.0; 2]);
    assert_eq!(answer.statistic("solutions"), answer.solutions.len() as f64);
    assert!((0.5..500.0).contains(&answer.statistic("peakMem")));
}

#[test]
fn without_a_solution_there_is_no_objective_statistic() {
    let run = solve("-s", ODD_CYCLE.replace("satisfy", "minimize x"));
    assert_eq!((run.answer().status, run.answer().statistic("solutions")), (Some(UNSATISFIABLE), 0.0));
    assert!(!run.stdout.contains("objective="));
}

#[test]
fn the_log_goes_to_standard_error() {
    let (quiet, verbose) = (solve("", RUCKSACK), solve("-v", RUCKSACK));
    assert_eq!(quiet.success(), verbose.success());
    assert!(verbose.stderr.lines().any(|line| line.contains("objective") && line.contains(" 24 ")));
}

#[test]
fn an_unknown_search_annotation_is_a_warning() {
    let run = solve("", PAIRS.replace("solve", "solve :: dowsing(x)"));
    assert_eq!(run.answer().shape(), (1, None));
    assert!(run.stderr.starts_with("warning: ") && run.stderr.contains("dowsing"), "{}", run.stderr);
}

#[test]
fn the_seed_decides_the_run() {
    let model = "var 1..1000000: x :: output_var;
        solve :: int_search([x], input_order, indomain_random, complete) satisfy;";
    let [largest, again, wrapped, other] = ["18446744073709551615", "18446744073709551615", "-1", "1"]
        .map(|seed| solve(&format!("-r {seed}"), model).answer().values("x"));
    assert_eq!((&largest, &largest), (&again, &wrapped));
    assert_ne!(largest, other);
}

#[test]
fn a_gap_ends_the_run_without_a_proof() {
    // Every solution is within the gap of the trivial bound, which is zero.
    let run = solve("-s --gap 1", unfinishable());
    run.answer().assert_best_so_far("miss");
    assert!(run.answer().statistic("objectiveBound") < run.answer().statistic("objective"));
}
