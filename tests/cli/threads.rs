//! Several threads: how they differ, and that they can be made to repeat a run.

use std::collections::BTreeSet;

use crate::models::{digits, unfinishable};
use crate::process::{COMPLETE, solve};

/// Short rounds, so that a quick run has many meetings.
const LOCKSTEP: &str = "--deterministic --parameter work_divisor=30 --parameter count_divisor=10";

/// The shortest Golomb ruler with so many marks.
fn ruler(marks: usize) -> String {
    let pairs = || (0..marks).flat_map(|b| (0..b).map(move |a| (a, b)));
    let mut text: String =
        (0..marks).map(|i| format!("var 0..{}: m{i} :: output_var;\n", marks * marks)).collect();
    text.extend(pairs().map(|(a, b)| format!("var 1..{}: d{a}_{b};\n", marks * marks)));
    text.extend(
        pairs().map(|(a, b)| format!("constraint int_lin_eq([1, 1, -1], [m{a}, d{a}_{b}, m{b}], 0);\n")),
    );
    let distances = Vec::from_iter(pairs().map(|(a, b)| format!("d{a}_{b}"))).join(",");
    let all = Vec::from_iter((0..marks).map(|i| format!("m{i}"))).join(",");
    text + &format!(
        "constraint int_eq(m0, 0); constraint viewsolve_all_different([{distances}]);
        solve :: int_search([{all}], input_order, indomain_max, complete) minimize m{};",
        marks - 1
    )
}

/// The solutions and the counts of a run, without its times.
fn transcript(flags: &str, model: &str) -> Vec<String> {
    let run = solve(&format!("{LOCKSTEP} -s {flags}"), model);
    let varies = |line: &str| line.contains("Time=") || line.contains("Mem=");
    run.success().lines().filter(|line| !varies(line)).map(str::to_owned).collect()
}

#[test]
fn threads_in_lockstep_repeat_a_run() {
    let (optimisation, listing) = (ruler(7), digits(4));
    for (flags, model) in [
        ("-a -f -p 4", &optimisation),
        ("-a -p 3", &optimisation),
        ("-a -p 3 --learning off", &optimisation),
        ("-a -p 3", &listing),
        ("-n 5000 -p 2 --learning on", &listing),
    ] {
        let first = transcript(flags, model);
        assert!(first.iter().any(|line| line == COMPLETE) || flags.contains("-n"), "{flags}");
        assert!(model == &listing || first.iter().any(|line| line == "m6 = 25;"), "{flags}");
        (0..2).for_each(|_| assert!(transcript(flags, model) == first, "{flags}"));
    }
}

#[test]
fn a_stop_in_lockstep_keeps_the_best_solution() {
    let flags = "-s -f -p 3 -t 500 --deterministic --parameter least_round=1e12";
    solve(flags, unfinishable()).answer().assert_best_so_far("miss");
}

#[test]
fn no_two_threads_do_the_same_work() {
    for threads in [8, 32] {
        let run = solve(&format!("{LOCKSTEP} -v -f -p {threads}"), ruler(7));
        let lines =
            run.stderr.lines().filter_map(|line| line.strip_prefix("% thread ")?.split_once(": work "));
        let (work, mixes): (BTreeSet<_>, BTreeSet<_>) =
            lines.filter_map(|(_, rest)| rest.split_once(';')).unzip();
        assert!(work.len() == threads && mixes.len() >= 8, "{}", run.stderr);
    }
}
