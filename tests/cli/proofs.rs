//! `--proof`: what is written, what is refused, and what VeriPB makes of it.

use std::fs;
use std::path::PathBuf;

use rand::prelude::*;
use tempfile::TempDir;

use crate::minizinc::Home;
use crate::models::{ODD_CYCLE, PAIRS, RUCKSACK, unfinishable};
use crate::process::{COMPLETE, Finished, Running, UNSATISFIABLE, piped, run, skip, solver};

/// The place of one proof.
struct Stem(TempDir);

impl Stem {
    fn new() -> Self {
        Self(TempDir::with_prefix("my proofs ").unwrap())
    }

    /// `None` if there is no checker to test with.
    fn with_checker() -> Option<Self> {
        let is_installed = piped("veripb").arg("--version").output().is_ok();
        if !is_installed {
            skip("VIEWSOLVE_REQUIRE_VERIPB", "`veripb` is not installed");
        }
        is_installed.then(Self::new)
    }

    /// The stem has a dot of its own, which must stay.
    fn path(&self, suffix: &str) -> PathBuf {
        self.0.path().join(format!("run.1{suffix}"))
    }

    fn read(&self, suffix: &str) -> String {
        fs::read_to_string(self.path(suffix)).unwrap()
    }

    fn start(&self, flags: &str, model: &str) -> Running {
        Running::start(solver(flags).arg("--proof").arg(self.path(""))).given(model)
    }

    fn solve(&self, flags: &str, model: &str) -> Finished {
        self.start(flags, model).finish()
    }

    /// What the checker verifies, if anything. Elaboration rejects an assumed line.
    fn verdict(&self) -> Option<String> {
        let files = [".kernel", ".opb", ".pbp"].map(|suffix| self.path(suffix));
        let checked = run(piped("veripb").arg("--elaborate").args(files));
        let verified = checked.stdout.lines().find_map(|line| line.strip_prefix("s VERIFIED "));
        verified.filter(|_| checked.code == Some(0)).map(str::to_owned)
    }

    /// How many of the proofs are rejected in which `change` has replaced one line, and how many there are.
    fn rejections(&self, change: impl Fn(&str, &str) -> Option<String>) -> (usize, usize) {
        const MOST_TRIED: usize = 20;
        let proof = self.read(".pbp");
        let lines: Vec<_> = proof.lines().collect();
        let changes =
            lines.windows(2).enumerate().filter_map(|(at, pair)| Some((at, change(pair[0], pair[1])?)));
        let is_rejected = |(at, line): (usize, String)| {
            fs::write(
                self.path(".pbp"),
                [&lines[..at], &[&line], &lines[at + 1..], &[""]].concat().join("\n"),
            )
            .unwrap();
            self.verdict().is_none()
        };
        let outcomes: Vec<_> = changes.take(MOST_TRIED).map(is_rejected).collect();
        fs::write(self.path(".pbp"), &proof).unwrap();
        (outcomes.iter().filter(|&&is_rejected| is_rejected).count(), outcomes.len())
    }
}

/// Minimises the length of a ruler whose five marks have distinct distances. That is 11.
fn ruler() -> String {
    let pairs: Vec<_> = (0..5).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
    let names: Vec<_> = pairs.iter().map(|(i, j)| format!("d{i}{j}")).collect();
    let mut text: String = (0..5).map(|i| format!("var 0..25: m{i} :: output_var;\n")).collect();
    text.extend(names.iter().map(|name| format!("var 1..25: {name};\n")));
    text.extend(
        pairs.iter().map(|(i, j)| format!("constraint int_lin_eq([1,-1,-1], [m{j},m{i},d{i}{j}], 0);\n")),
    );
    text + &format!("constraint viewsolve_all_different([{}]);\nsolve minimize m4;\n", names.join(","))
}

/// A knapsack in three dimensions, on which the relaxation finds cuts.
fn knapsack() -> String {
    let mut rng = StdRng::seed_from_u64(3);
    let items = Vec::from_iter((0..14).map(|i| format!("x{i}"))).join(",");
    let mut text: String = items.split(',').map(|item| format!("var 0..3: {item};\n")).collect();
    let mut numbers = || Vec::from_iter((0..14).map(|_| rng.random_range(11..60).to_string())).join(",");
    text += &format!(
        "var 0..3000: gain :: output_var;\nconstraint int_lin_eq([{},-1], [{items},gain], 0);\n",
        numbers()
    );
    text.extend((0..3).map(|_| format!("constraint int_lin_le([{}], [{items}], 311);\n", numbers())));
    text + "solve maximize gain;\n"
}

#[test]
fn the_checker_verifies_each_kind_of_answer() {
    let Some(stem) = Stem::with_checker() else { return };
    let no_optimum = ODD_CYCLE.replace("satisfy", "minimize x");
    for flags in ["", "-f", "--presolve off --relaxation on", "--learning off --views off"] {
        for (model, status, verdict) in [
            (PAIRS, None, "SATISFIABLE"),
            (ODD_CYCLE, Some(UNSATISFIABLE), "UNSATISFIABLE"),
            (&no_optimum, Some(UNSATISFIABLE), "BOUNDS INF <= obj <= INF"),
            (&ruler(), Some(COMPLETE), "BOUNDS 11 <= obj <= 11"),
        ] {
            assert_eq!(stem.solve(flags, model).answer().status, status);
            assert_eq!(stem.verdict().as_deref(), Some(verdict), "{flags}");
        }
    }
}

/// Each of these has numbers so large that the proof keeps a variable which presolve makes a view.
#[test]
fn large_numbers_are_certified() {
    let Some(stem) = Stem::with_checker() else { return };
    let of_63_bits = "var {0,4611686018427387908}: x; var {4611686018427383815,4611686018427387907}: y;
        constraint int_lin_eq([1,1], [x,y], 4611686018427387907); solve satisfy;";
    let fixed_objective = "var 2147483648..2147483650: x; var {2147483656,2147483660}: y;
        constraint int_lin_eq([-4,1], [x,y], -6442450940);
        constraint viewsolve_mdd([x], [1], [1], [2147483647..2147483649], [0]); solve maximize y;";
    let scaled = "var {-2305843009213693953,-2305843009213693950}: x; var {-1,1,4}: y;
        constraint int_lin_eq([-1,1], [x,y], 2305843009213693954);
        constraint int_div(x, -2305843009213693952, y); solve satisfy;";
    let optimum = "BOUNDS -2147483656 <= obj <= -2147483656";
    for (model, verdict) in [(of_63_bits, "SATISFIABLE"), (fixed_objective, optimum), (scaled, "SATISFIABLE")]
    {
        stem.solve("", model).success();
        assert_eq!(stem.verdict().as_deref(), Some(verdict));
    }
}

#[test]
fn a_maximum_is_the_minimum_of_the_negation() {
    let Some(stem) = Stem::with_checker() else { return };
    let best = stem.solve("-s", RUCKSACK).answer().statistic("objective");
    assert_eq!(stem.verdict(), Some(format!("BOUNDS -{best} <= obj <= -{best}")));
}

#[test]
fn a_stopped_run_proves_the_bounds_that_it_has() {
    let Some(stem) = Stem::with_checker() else { return };
    for flags in ["-t 500", "--stop-at 99999", "-f -v"] {
        let mut running = stem.start(&format!("-s {flags}"), &unfinishable());
        if flags.contains("-v") {
            while running.stderr.wait_for("objective").contains(" -  bound") {}
            running.process.signal("INT");
        }
        let finished = running.finish();
        let (answer, verdict) = (finished.answer(), stem.verdict().expect("it is accepted"));
        let best = if answer.solutions.is_empty() {
            "INF".into()
        } else {
            answer.statistic("objective").to_string()
        };
        assert!(
            verdict.starts_with("BOUNDS 0 ") && verdict.ends_with(&format!(" <= {best}")),
            "{flags}: {verdict}"
        );
    }
}

#[test]
fn a_planted_bad_reason_is_rejected() {
    let Some(stem) = Stem::with_checker() else { return };
    stem.solve("--relaxation off", &ruler()).success();
    assert!(stem.verdict().is_some());
    // The clause of a reason or a nogood loses all its atoms but one.
    let (rejected, tried) = stem.rejections(|line, _| {
        let (clause, hints) = line.strip_prefix("rup ")?.split_once(" >= ")?;
        let words: Vec<_> = clause.split(' ').collect();
        (words.len() > 4).then(|| format!("rup 1 {} >= {hints}", words[1]))
    });
    assert!(tried > 0 && rejected == tried, "{rejected} of {tried}");
}

#[test]
fn a_planted_bad_cut_is_rejected() {
    let Some(stem) = Stem::with_checker() else { return };
    stem.solve("-f --relaxation on", &knapsack()).success();
    assert!(stem.verdict().is_some());
    // A cut is what a division proves. Its right-hand side is raised by one.
    let (rejected, tried) = stem.rejections(|line, derivation| {
        let (terms, degree) = line.strip_prefix("pbc ")?.strip_suffix(" : subproof")?.split_once(">= ")?;
        let raised = degree.parse::<i128>().unwrap() + 1;
        derivation.contains(" d ").then(|| format!("pbc {terms}>= {raised} : subproof"))
    });
    assert!(tried > 0 && rejected == tried, "{rejected} of {tried}");
}

#[test]
fn a_false_bound_is_rejected() {
    let Some(stem) = Stem::with_checker() else { return };
    let claiming = |lower: i64, upper: i64| {
        stem.rejections(|line, _| {
            let step = line.strip_prefix("conclusion BOUNDS ")?.split(' ').nth(2)?;
            Some(format!("conclusion BOUNDS {lower} : {step} {upper};"))
        })
    };
    stem.solve("", &ruler()).success();
    assert_eq!([claiming(11, 11), claiming(12, 12), claiming(10, 10)], [(0, 1), (1, 1), (1, 1)]);
    // The first solution of this search is the longest ruler, and it is claimed to be the best.
    let worst_first =
        ruler().replace("solve ", "solve :: int_search([m4], input_order, indomain_max, complete) ");
    assert_eq!(stem.solve("-s --stop-at 25", &worst_first).answer().statistic("objective"), 25.0);
    assert_eq!([claiming(0, 25), claiming(25, 25)], [(0, 1), (1, 1)]);
}

#[test]
fn no_flag_changes_the_encoding() {
    let stem = Stem::new();
    let flags = ["", "-f -r 7", "--presolve off --views off", "--learning off --relaxation on -a"];
    let [first, others @ ..] = flags.map(|flags| {
        stem.solve(flags, &ruler()).success();
        assert!(!stem.read(".pbp").contains("\na "));
        stem.read(".opb")
    });
    assert!(first.contains("min: ") && others.iter().all(|other| *other == first));
}

#[test]
fn what_no_proof_covers_is_refused_by_name() {
    let stem = Stem::new();
    for (model, phrases) in [
        ("var 1..2: x;\nvar 0.0..1.0: share;\nsolve satisfy;", [":2:", "`share` is a float"]),
        ("var int: size;\nsolve satisfy;", [":1:", "`size` is an unbounded integer"]),
    ] {
        stem.solve("", model).assert_refused(1, &phrases);
    }
    for (flags, phrase) in [("-p 2", "several threads"), ("--shard 1/2", "--shard"), ("--pareto", "--pareto")]
    {
        run(solver(flags).arg("--proof").arg(stem.path(""))).assert_refused(2, &["--proof", phrase]);
    }
    assert_eq!(fs::read_dir(stem.0.path()).unwrap().count(), 0);
}

#[test]
fn the_log_says_what_is_decomposed_and_turned_off() {
    let model =
        "var 1..3: x; var 1..3: y; var 1..2: n; constraint viewsolve_nvalue(n, [x, y]); solve satisfy;";
    let log = Stem::new().solve("-v", model).stderr;
    assert!(log.contains("decomposed: viewsolve_nvalue") && log.contains("turned off: "), "{log}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_no_claim() {
    for suffix in [".opb", ".pbp"] {
        let stem = Stem::new();
        std::os::unix::fs::symlink("/dev/full", stem.path(suffix)).unwrap();
        stem.solve("", ODD_CYCLE).assert_refused(3, &["cannot write", suffix, "No space"]);
    }
    let missing = Running::start(solver("").args(["--proof", "no/such/folder"])).given(PAIRS).finish();
    missing.assert_refused(3, &["cannot write no/such/folder."]);
}

/// The shell limits the size of a file, so the proof fails after its first steps.
#[cfg(target_os = "linux")]
#[test]
fn a_disk_that_fills_up_ends_the_run_without_a_claim() {
    let (stem, mut shell) = (Stem::new(), piped("sh"));
    shell.args([
        "-c",
        "trap '' XFSZ; ulimit -f 1000; exec \"$@\"",
        "sh",
        crate::process::BINARY,
        "-",
        "--proof",
    ]);
    let finished = Running::start(shell.arg(stem.path(""))).given(unfinishable()).finish();
    assert_eq!(finished.code, Some(3), "{}", finished.stderr);
    assert!(finished.stderr.contains(".pbp") && !finished.stdout.contains("====="), "{}", finished.stdout);
    assert!(!stem.read(".pbp").contains("conclusion"));
}

#[test]
fn minizinc_passes_the_flag_on() {
    let (Some(home), Some(stem)) = (Home::new(), Stem::with_checker()) else { return };
    let model = "include \"globals.mzn\"; array [1..4] of var 1..9: x; constraint all_different(x);
        solve minimize sum(x);";
    assert!(home.solve("--proof run", model).success().contains(COMPLETE));
    for suffix in [".opb", ".pbp"] {
        fs::write(stem.path(suffix), home.read(&format!("run{suffix}"))).unwrap();
    }
    assert_eq!(stem.verdict().as_deref(), Some("BOUNDS 10 <= obj <= 10"));
}
