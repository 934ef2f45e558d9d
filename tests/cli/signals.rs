//! SIGINT and SIGTERM in each phase of a run.

use std::io::{Read, Write};
use std::thread;
use std::time::Duration;

use crate::models::{bulky, digits, unfinishable};
use crate::process::{Finished, PROMPTLY, Process, Running, UNKNOWN, solver};

#[track_caller]
fn interrupt(running: Running, signal: &str) -> Finished {
    running.process.signal(signal);
    let run = running.finish();
    assert!(run.waited < PROMPTLY, "it took {:?}", run.waited);
    run
}

/// A run that has logged a solution.
fn searching(flags: &str) -> Running {
    let mut running = Running::start(&mut solver(&format!("-s -v {flags}"))).given(unfinishable());
    // The bound may be logged first, and then the objective is a dash.
    while running.stderr.wait_for("objective").contains(" -  bound") {}
    running
}

#[test]
fn a_signal_in_search_keeps_the_best_solution() {
    for (signal, flags) in [("INT", ""), ("TERM", ""), ("TERM", "-i"), ("INT", "-p 3")] {
        interrupt(searching(flags), signal).answer().assert_best_so_far("miss");
    }
}

#[test]
fn a_second_signal_loses_nothing() {
    let running = searching("");
    running.process.signal("INT");
    interrupt(running, "TERM").answer().assert_best_so_far("miss");
}

#[test]
fn a_signal_before_search_gives_unknown() {
    let model = bulky();
    for phase in ["reading", "parsing", "posting"] {
        // A pipe holds less than the model, so once it is fed the process is up and reading.
        let mut running = Running::start(&mut solver("-s -v"));
        running.feed(&model);
        if phase != "reading" {
            running.stdin = None;
        }
        if phase == "posting" {
            running.stderr.wait_for("read the model");
        }
        let run = interrupt(running, "TERM");
        assert_eq!(run.answer().shape(), (0, Some(UNKNOWN)), "{phase}");
        assert!(run.answer().statistic("initTime") > 0.0);
    }
}

#[test]
fn a_signal_in_a_flood_of_solutions_cuts_none_in_half() {
    let mut running = Running::start(&mut solver("-a -s")).given(digits(30));
    running.stdout.wait_for("----------");
    let run = interrupt(running, "INT");
    assert_eq!(run.answer().shape(), (run.answer().statistic("solutions") as usize, None));
}

#[test]
fn a_signal_ends_a_run_whose_output_nobody_reads() {
    // One solution is more than a pipe holds.
    let zeros = vec![0; 600_000];
    let model =
        format!("array [1..600000] of var int: a :: output_array([1..600000]) = {zeros:?}; solve satisfy;");
    let mut process = Process::start(&mut solver(""));
    process.0.stdin.take().unwrap().write_all(model.as_bytes()).unwrap();
    process.0.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    process.signal("TERM");
    assert_eq!(process.wait(), Some(3));
}

#[test]
fn memory_is_shed_before_the_limit_is_reached() {
    let running = searching("--learning on");
    thread::sleep(Duration::from_millis(100));
    let usual = interrupt(running, "INT").answer().statistic("peakMem");
    let flags = format!("-v --learning on --memory-limit {}", (1.1 * usual).ceil());
    let mut running = Running::start(&mut solver(&flags)).given(unfinishable());
    running.stderr.wait_for("shedding");
    assert_ne!(interrupt(running, "INT").answer().shape(), (0, None));
}
