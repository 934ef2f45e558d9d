//! Runs about a part of the solutions: shards, a value to beat, all optima, and a known solution.

use std::collections::BTreeSet;

use crate::models::{RUCKSACK, digits};
use crate::process::{COMPLETE, UNSATISFIABLE, solve};

/// The four assignments with `x = 0` are optimal.
const TIED: &str = "var 0..3: x :: output_var; var 0..3: y :: output_var; var 0..3: z :: output_var;
var 0..9: gain; var bool: unprinted;
constraint int_lin_eq([1, 1, 1], [x, y, z], 3);
constraint int_lin_eq([1, 2, 2, -1], [x, y, z, gain], 0);
solve maximize gain;";

const MODES: [&str; 5] = ["", "--learning on", "--learning off", "-f", "-p 3"];

#[test]
fn all_optimal_solutions_are_printed_once() {
    for mode in MODES {
        let finished = solve(&format!("-a-o --verify {mode}"), TIED);
        let answer = finished.answer();
        assert_eq!(answer.shape(), (4, Some(COMPLETE)), "{mode}");
        assert_eq!(answer.values("x"), [0; 4]);
        assert_eq!(BTreeSet::from_iter(answer.values("y")), BTreeSet::from([0, 1, 2, 3]));
    }
}

#[test]
fn the_shards_list_each_solution_once_between_them() {
    let model = digits(3);
    let mut all = Vec::new();
    // The division does not depend on how each shard searches.
    for (number, mode) in (1..).zip(MODES) {
        let finished = solve(&format!("-a --shard {number}/5 {mode}"), &model);
        let answer = finished.answer();
        assert!((150..250).contains(&answer.solutions.len()), "{} in shard {number}", answer.solutions.len());
        assert_eq!(answer.status, Some(COMPLETE));
        all.extend(answer.solutions.iter().map(|solution| solution.to_string()));
    }
    assert_eq!((all.len(), BTreeSet::from_iter(&all).len()), (1000, 1000));
}

#[test]
fn some_shard_has_the_optimum() {
    let best = |number| solve(&format!("--shard {number}/3"), RUCKSACK).answer().values("usefulness");
    assert_eq!((1..=3).flat_map(best).max(), Some(24));
    for bad in ["0/3", "4/3", "3", "1/0", "1/99999"] {
        solve(&format!("--shard {bad}"), RUCKSACK).assert_refused(2, &["such as 3/8"]);
    }
}

#[test]
fn only_solutions_that_beat_the_value_are_printed() {
    assert_eq!(solve("-a --better-than 23", RUCKSACK).answer().values("usefulness"), [24]);
    assert_eq!(solve("--better-than 24", RUCKSACK).answer().shape(), (0, Some(UNSATISFIABLE)));
    solve("--better-than 2.5", RUCKSACK).assert_refused(1, &["an objective of the same type"]);
    solve("--better-than 2", digits(1)).assert_refused(1, &["needs an objective"]);
}

#[test]
fn a_known_solution_is_guarded() {
    let folder = tempfile::tempdir().unwrap();
    let guarding = |mode: &str, known: &str| {
        let path = folder.path().join("known");
        std::fs::write(&path, known).unwrap();
        solve(&format!("{mode} --known-solution {}", path.display()), TIED)
    };
    for mode in MODES {
        let printed =
            "x = 9;\n----------\n% best\nx = 0;\ny = 1;\nz = 2;\nother = array1d(1..1, [4]);\n----------\n";
        assert_eq!(guarding(mode, printed).answer().status, Some(COMPLETE), "{mode}");
        // What is no solution has to be excluded, which shows that the guard bites.
        guarding(mode, "x = 2; y = 2; z = 2;").assert_refused(4, &["known solution is excluded by", "Sum"]);
    }
    guarding("", "x = 7;").assert_refused(4, &["a declared domain"]);
    guarding("", "w = 1;").assert_refused(1, &["names no output"]);
    guarding("", "x = [1, 2];").assert_refused(1, &["`x` has the wrong type or length"]);
}
