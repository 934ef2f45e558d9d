//! The installed solver, driven by MiniZinc.
//!
//! `VIEWSOLVE_MINIZINC` names the MiniZinc to use, if it is not the one on the path.

use std::ffi::OsString;
use std::path::Path;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

use crate::models::unfinishable;
use crate::process::{BINARY, COMPLETE, Finished, UNSATISFIABLE, piped, run, skip};

const PAIRS: &str = "var 1..3: x; var 1..3: y; constraint x < y; solve satisfy;";
const CLIMB: &str = "var 1..4: x; var 1..4: y; constraint x != y;
    solve :: int_search([x, y], input_order, indomain_min) maximize 3 * x + y;";

/// A home directory, with spaces in its path, in which the solver is installed.
pub struct Home {
    folder: TempDir,
    minizinc: OsString,
}

impl Home {
    /// `None` if there is no MiniZinc to test with.
    pub fn new() -> Option<Self> {
        let minizinc = env::var_os("VIEWSOLVE_MINIZINC").unwrap_or("minizinc".into());
        if piped(&minizinc).arg("--version").output().is_err() {
            skip("VIEWSOLVE_REQUIRE_MINIZINC", "MiniZinc is not installed");
            return None;
        }
        // On the binary's file system, so that it can be linked. A fresh copy may be "busy" to run.
        let folder = TempDir::with_prefix_in("my home ", env!("CARGO_TARGET_TMPDIR")).unwrap();
        let binary = folder.path().join(Path::new(BINARY).file_name().unwrap());
        fs::hard_link(BINARY, &binary).unwrap();
        let flag = if cfg!(unix) { "--install" } else { "--install=solvers" };
        run(piped(binary).arg(flag).env("HOME", folder.path()).current_dir(&folder)).success();
        Some(Self { folder, minizinc })
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    pub fn minizinc(&self, words: &str) -> Finished {
        let mut command = piped(&self.minizinc);
        command.args(["--solver", "viewsolve"]).args(words.split_whitespace()).current_dir(&self.folder);
        run(command
            .env("HOME", self.folder.path())
            .env("MZN_SOLVER_PATH", self.folder.path().join("solvers")))
    }

    pub fn solve(&self, flags: &str, model: &str) -> Finished {
        self.write("model.mzn", model);
        self.minizinc(&format!("--verify {flags} model.mzn"))
    }
}

/// The messages of one type in the output of `--json-stream`.
fn messages(run: &Finished, kind: &str) -> Vec<Value> {
    let all = serde_json::Deserializer::from_str(run.success()).into_iter::<Value>().map(Result::unwrap);
    all.filter(|message| message["type"] == kind).collect()
}

#[test]
fn the_readme_example_is_solved_without_a_warning() {
    let Some(home) = Home::new() else { return };
    let run = home.solve("", include_str!("../../examples/dinner.mzn"));
    assert!(run.success().ends_with("Ready after 120 minutes.\n----------\n==========\n"), "{run:?}");
    assert_eq!(run.stderr, "");
}

#[test]
fn the_installed_library_is_used() {
    let Some(home) = Home::new() else { return };
    let model = "include \"globals.mzn\"; array[1..4] of var 1..4: x; constraint circuit(x); solve satisfy;";
    let run = home.solve("-a", model);
    assert_eq!((run.answer().shape(), run.stderr.as_str()), ((6, Some(COMPLETE)), ""));
    assert!(home.minizinc("-c --output-fzn-to-stdout model.mzn").success().contains("viewsolve_circuit"));
}

#[test]
fn standard_and_extra_flags_get_through() {
    let Some(home) = Home::new() else { return };
    assert_eq!(home.solve("-n 2", PAIRS).answer().shape(), (2, None));
    let flags = "-a -f -p 2 -r 7 --learning off --gap 0.5 --memory-limit 4000 --time-limit 100000";
    assert_eq!(home.solve(flags, PAIRS).answer().shape(), (3, Some(COMPLETE)));
    let impossible = "array[1..3] of var 1..2: x; constraint forall(i in 1..3)(x[i] != x[i mod 3 + 1]);";
    assert_eq!(home.solve("", impossible).answer().shape(), (0, Some(UNSATISFIABLE)));
}

#[test]
fn the_json_stream_has_solutions_statistics_and_the_status() {
    let Some(home) = Home::new() else { return };
    let run = home.solve("--json-stream --output-mode json --output-objective -i -s", CLIMB);
    let solutions = messages(&run, "solution");
    assert!(solutions.len() > 1);
    assert_eq!(
        solutions.last().unwrap()["output"]["json"],
        serde_json::json!({"x": 4, "y": 3, "_objective": 15})
    );
    assert_eq!(messages(&run, "status")[0]["status"], "OPTIMAL_SOLUTION");
    assert!(messages(&run, "statistics").iter().any(|message| message["statistics"]["objectiveBound"] == 15));
}

#[test]
fn a_solution_checker_sees_every_solution() {
    let Some(home) = Home::new() else { return };
    home.write(
        "model.mzc.mzn",
        r#"int: x; int: y; output [if x + 1 = y then "ADJACENT" else "APART" endif];"#,
    );
    let run = home.solve("-a model.mzc.mzn", PAIRS);
    if run.success().contains("checking not supported") {
        return skip("VIEWSOLVE_REQUIRE_MINIZINC", "this MiniZinc was built without solution checking");
    }
    assert_eq!(["ADJACENT", "APART"].map(|verdict| run.success().matches(verdict).count()), [2, 1]);
}

#[test]
fn the_best_solution_survives_minizinc_s_time_limit() {
    let Some(home) = Home::new() else { return };
    home.write("hard.fzn", &unfinishable());
    let run = home.minizinc("--solver-time-limit 3000 hard.fzn");
    assert!(run.success().contains("miss = ") && run.success().ends_with("----------\n"), "{run:?}");
}

#[test]
fn a_refusal_reaches_the_user() {
    let Some(home) = Home::new() else { return };
    let run = home.solve("", "predicate oracle(var int: x); var 1..3: x; constraint oracle(x);");
    assert!(
        run.stdout.contains("=====ERROR=====") && run.stderr.contains("unknown constraint `oracle`"),
        "{run:?}"
    );
}

#[test]
fn native_set_constraints_hold_in_a_model_that_asks_for_no_sets() {
    let Some(home) = Home::new() else { return };
    let model = r#"include "nosets.mzn"; include "disjoint.mzn";
        var set of 1..2: s; var set of 1..2: t;
        constraint disjoint(s, t) /\ max(s) = 2 /\ exists(setarray2bools([t]));
        solve satisfy;"#;
    assert_eq!(home.solve("-a", model).success(), "s = 2..2;\nt = 1..1;\n----------\n==========\n");
}

#[test]
fn rows_of_booleans_are_different_integers() {
    let Some(home) = Home::new() else { return };
    let model = r#"include "all_different_one_hot.mzn";
        array [0..1, 2..4] of var bool: flags; constraint all_different_one_hot(flags); solve satisfy;"#;
    assert_eq!(home.solve("-a", model).success().matches("----------").count(), 6);
}

#[test]
fn specialisations_are_posted_over_constant_views() {
    let Some(home) = Home::new() else { return };
    let model = r#"include "specialised.mzn";
        var 0..4: i; var 0..9: x; var 0..9: y; var bool: b;
        constraint specialised_element(i, array1d(2..4, [7, 3, 1]), x);
        constraint specialised_sum_le(x, y, 6);
        constraint b <-> specialised_eq(y, 3);
        constraint specialised_count([i, x, y], 3, 3) \/ not b;
        constraint specialised_count([i, x], y, 2);
        solve satisfy;"#;
    assert_eq!(
        home.solve("-a", model).success(),
        "i = 3;\nx = 3;\ny = 3;\nb = true;\n----------\n==========\n"
    );
}

#[test]
fn a_model_can_name_the_search_annotations_that_are_not_standard() {
    let Some(home) = Home::new() else { return };
    // `y` gets its largest value only if it is chosen before `x`.
    let model = |search: &str| {
        format!(
            r#"include "viewsolve.mzn"; var 1..5: x; var 2..4: y; constraint x + y <= 7;
            function ann: largest_of(array [int] of var int: xs, ann: choice) = int_search(xs, choice, indomain_max);
            solve :: {search} satisfy;"#
        )
    };
    let each_alone = "[largest_of([y], input_order), largest_of([x], input_order)]";
    for search in [
        "largest_of([x, y], smallest_largest)",
        "largest_of([x, y], largest_smallest)",
        "largest_of([y], random_order)",
        &format!("priority_search([x, y], {each_alone}, input_order, complete)"),
    ] {
        let run = home.solve("", &model(search));
        assert_eq!((run.answer().values("y"), run.stderr.as_str()), (vec![4], ""), "{search}");
    }
    let run = home.solve("", &model("relax_and_reconstruct([x, y], 50, [3, 3]) :: restart_luby(10)"));
    assert_eq!((run.success(), run.stderr.as_str()), ("x = 3;\ny = 3;\n----------\n", ""));
}

#[test]
fn the_library_names_parameters_as_the_standard_library_does() {
    const FLAG: &str = "--warn-non-authoritative-names";
    let Some(home) = Home::new() else { return };
    // The flag is new in MiniZinc 2.10.
    if run(piped(&home.minizinc).arg("--help")).success().contains(FLAG) {
        let run = home.solve(FLAG, &format!(r#"include "globals.mzn"; include "viewsolve.mzn"; {PAIRS}"#));
        assert_eq!((run.answer().solutions.len(), run.stderr.as_str()), (1, ""));
    }
}
