//! Time and memory limits, failing output, and a panic.

use std::io::{BufRead, BufReader};
use std::time::{Duration, Instant};

use crate::models::{PAIRS, RUCKSACK, bulky, digits, hopeless, unfinishable};
use crate::process::{Answer, COMPLETE, PROMPTLY, Running, UNKNOWN, UNSATISFIABLE, solve, solver};

#[test]
fn the_time_limit_keeps_the_best_solution() {
    let start = Instant::now();
    let run = solve("-s -t 2000", unfinishable());
    let limit = Duration::from_secs(2);
    assert!(start.elapsed() >= limit && run.waited < limit + PROMPTLY, "{run:?}");
    run.answer().assert_best_so_far("miss");
    assert_eq!(run.answer().solutions.len(), 1);
}

#[test]
fn a_limit_that_comes_before_any_solution_gives_unknown() {
    for (flags, model) in
        [("-t 200", hopeless()), ("-t -35", hopeless()), ("-p 2 -t 200", hopeless()), ("-t 50", bulky())]
    {
        let run = solve(&format!("-s {flags}"), model);
        assert_eq!((run.answer().shape(), run.answer().statistic("solutions")), ((0, Some(UNKNOWN)), 0.0));
        assert!(run.waited < PROMPTLY, "{run:?}");
    }
}

#[test]
fn the_time_limit_covers_waiting_for_input() {
    let run = Running::start(&mut solver("-s -t 100")).finish();
    assert_eq!(run.answer().shape(), (0, Some(UNKNOWN)));
    assert!(run.answer().statistic("initTime") >= 0.1 && run.waited < PROMPTLY, "{run:?}");
}

#[test]
fn the_time_limit_covers_one_long_propagation() {
    // Bounds reasoning alone would take about 2^60 steps.
    let model = "var 0..4000000000000000000: x; var 0..4000000000000000000: y; var 0..1: z;
        constraint int_lin_le([1, -1, 1], [x, y, z], -1);
        constraint int_lin_le([-1, 1, 1], [x, y, z], -1);
        solve satisfy;";
    let run = solve("-t 200", model);
    assert!(matches!(run.answer().status, Some(UNKNOWN | UNSATISFIABLE)) && run.waited < PROMPTLY, "{run:?}");
}

#[test]
fn a_flood_of_solutions_is_cut_between_two() {
    let run = solve("-a -s -t 1000", digits(30));
    let answer = run.answer();
    assert_eq!((answer.status, answer.statistic("solutions")), (None, answer.solutions.len() as f64));
    assert!(answer.solutions.iter().all(|solution| solution.lines().count() == 30));
}

#[test]
fn limits_of_zero_and_huge_limits_stop_nothing() {
    for flags in
        ["-t 0 --memory-limit 0 --gap 0", "-t 9223372036854775807 --memory-limit 18446744073709551615"]
    {
        assert_eq!(solve(flags, RUCKSACK).answer().shape(), (1, Some(COMPLETE)));
    }
}

#[test]
fn the_memory_limit_stops_the_run_and_says_why() {
    let run = solve("--memory-limit 1", hopeless());
    assert_eq!(run.answer().shape(), (0, Some(UNKNOWN)));
    assert_eq!(run.stderr, "warning: stopping at the memory limit of 1 MB\n");
}

#[test]
fn the_memory_limit_covers_reading() {
    let mut running = Running::start(&mut solver("-s --memory-limit 50"));
    let megabyte = " ".repeat(1 << 20);
    assert!((0..1000).any(|_| !running.feed(&megabyte)), "it took a gigabyte");
    let run = running.finish();
    assert_eq!(run.answer().shape(), (0, Some(UNKNOWN)));
    assert!(run.answer().statistic("peakMem") >= 50.0 && run.stderr.contains("memory limit of 50 MB"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    let running = Running::start(solver("-a").stdout(writer)).given(digits(30));
    assert!(BufReader::new(reader).lines().next().unwrap().unwrap().starts_with("x0 = "));
    let run = running.finish();
    assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    // The write that fails is the last, the solver's own, and the supervisor's.
    for (flags, model) in [("", PAIRS.to_owned()), ("-a", digits(30)), ("-i", unfinishable())] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let run = Running::start(solver(flags).stdout(full)).given(model).finish();
        run.assert_refused(3, &["cannot write the output", "No space left"]);
    }
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only a debug build panics on request")]
fn a_panic_keeps_the_best_solution_and_claims_no_proof() {
    for flags in ["-s", "-s -i", "-s -p 3"] {
        let run = Running::start(solver(flags).env("VIEWSOLVE_TEST_PANIC", "1")).given(RUCKSACK).finish();
        assert_eq!(run.code, Some(4), "{run:?}");
        assert!(run.stderr.contains("a bug in viewsolve"), "{run:?}");
        Answer::read(&run.stdout).assert_best_so_far("usefulness");
    }
}
