//! `--explain-unsat`, and the cores of `assume`.

use crate::models::{MODES, PAIRS, hopeless};
use crate::process::{COMPLETE, Finished, Running, UNSATISFIABLE, solve, solver};

const MINIMAL: &str = "% These constraints conflict, and each of them is needed for that:\n";

/// The lines that name the members of a conflict.
fn members(run: &Finished) -> Vec<&str> {
    assert!(run.success().ends_with(&format!("{UNSATISFIABLE}\n")), "{run:?}");
    run.stdout.lines().filter_map(|line| line.strip_prefix("%   ")).collect()
}

const CYCLE: &str = "var 1..9: x; var 1..9: y; var 1..9: z;
var 2..18: total :: var_is_introduced :: is_defined_var;
constraint int_plus(x, y, total) :: defines_var(total);
constraint int_ne(x, z);
constraint int_lt(total, z);
constraint all_different_int([x, y, z]);
constraint int_le(z, y);
solve satisfy;";

#[test]
fn without_names_the_lines_are_shown_but_no_definition() {
    for mode in MODES {
        let run = solve(&format!("--explain-unsat {mode}"), CYCLE);
        assert_eq!(members(&run), ["line 5: int_lt(total, z)", "line 7: int_le(z, y)"], "{mode}");
        assert!(run.stdout.starts_with(MINIMAL) && run.stdout.contains("--keep-paths"));
    }
    assert_eq!(solve("", CYCLE).answer().shape(), (0, Some(UNSATISFIABLE)));
    assert_eq!(solve("--explain-unsat -a", PAIRS).answer().shape(), (3, Some(COMPLETE)));
}

#[test]
fn names_and_paths_group_the_constraints() {
    let path = |i| {
        format!(
            r#"mzn_path("/a/m.mzn|7|12|7|40|ca|forall;/a/m.mzn|7|19|7|19|i={i};/a/m.mzn|7|30|7|39|bin|'<';")"#
        )
    };
    let model = format!(
        r#"var 1..9: x; var 1..9: y; var 1..9: z; var 1..9: w;
        constraint int_lt(x, y) :: {}; constraint int_lt(y, z) :: {}; constraint int_lt(z, w) :: {};
        constraint int_le(z, 5) :: mzn_constraint_name("limits") :: mzn_expression_name("high");
        constraint int_le(4, x) :: mzn_constraint_name("limits"); constraint int_le(2, w) :: mzn_constraint_name("limits");
        solve satisfy;"#,
        path(1),
        path(2),
        path(3)
    );
    let run = solve("--explain-unsat", model);
    assert_eq!(members(&run), [r#""limits" "high""#, r#""limits""#, "m.mzn:7.30-39 for i=1; i=2"]);
}

#[test]
fn a_definition_that_nothing_uses_is_blamed_only_for_its_domain() {
    let model = |domain| {
        format!(
            "var 1..3: x; var 1..3: y; var {domain}: most :: var_is_introduced :: is_defined_var;
            constraint int_max(x, y, most) :: defines_var(most);\nconstraint int_lt(x, y);\nconstraint int_le(y, x);
            solve satisfy;"
        )
    };
    assert_eq!(members(&solve("--explain-unsat", model("1..3"))).len(), 2);
    let run = solve("--explain-unsat", model("1..1").replace("int_le(y, x)", "int_le(x, y)"));
    assert_eq!(members(&run), ["line 2: int_max(x, y, most) :: defines_var(most)", "line 3: int_lt(x, y)"]);
    let run = solve("--explain-unsat", model("1..0"));
    assert!(members(&run).is_empty() && run.stdout.starts_with("% No constraint is to blame"));
}

#[test]
fn a_constraint_is_not_blamed_for_the_domain_of_a_variable_that_it_uses() {
    let model = "var 1..9: x; var 1..9: y; var 2..18: sum :: var_is_introduced :: is_defined_var;
        var 0..3: most :: var_is_introduced :: is_defined_var; var 0..99: cost :: output_var = most;
        constraint int_plus(x, y, sum) :: defines_var(sum);
        constraint int_max(sum, 0, most) :: defines_var(most);
        constraint int_le(0, cost);
        constraint int_lin_le([1, -1], [x, y], -2);
        solve satisfy;";
    let run = solve("--explain-unsat", model);
    let blamed: Vec<_> = members(&run).iter().map(|member| &member[..6]).collect();
    assert_eq!(blamed, ["line 6", "line 4"]);
    assert!(run.stdout.starts_with(MINIMAL) && run.stdout.contains("; cost in 0..3\n"), "{run:?}");
}

#[test]
fn variables_that_the_compiler_has_merged_are_named() {
    let model = "var 1..9: X_INTRODUCED_1_; var 1..9: X_INTRODUCED_2_; var 1..9: X_INTRODUCED_3_;
        array [1..4] of var int: x :: output_array([0..1, 1..2]) =
            [X_INTRODUCED_1_, X_INTRODUCED_2_, X_INTRODUCED_2_, X_INTRODUCED_3_];
        constraint all_different_int(x); solve satisfy;";
    let run = solve("--explain-unsat", model);
    for remark in ["makes equal: x[0,2] = x[1,1]\n", "given: x[0,1], x[0,2], x[1,1] and 1 more in 1..9\n"] {
        assert!(run.success().contains(remark), "{run:?}");
    }
}

#[test]
fn a_value_to_beat_is_explained_too() {
    let model = "var 1..9: x; var 1..9: y; var bool: small; var bool: idle;
        constraint int_lt(x, y);\nconstraint int_le_reif(y, 5, small);\nconstraint fzn_assume([idle, small]);
        solve maximize x;";
    let run = solve("--explain-unsat --better-than 4", model);
    assert_eq!(members(&run).len(), 3);
    assert!(run.stdout.contains("given that x > 4") && run.stdout.contains("%%%mzn-core: [small, x > 4]\n"));
    solve("--explain-unsat --shard 1/2", model).assert_refused(2, &["cannot be used with"]);
}

/// Two constraints conflict, and whether the second is needed is out of reach.
fn hard_to_minimise() -> String {
    let named = hopeless().replace(");\n", ") :: mzn_constraint_name(\"split\");\n");
    let more = "var bool: on; var bool: off;
        constraint bool_not(on, off) :: mzn_constraint_name(\"split\");
        constraint bool_and(on, off, true) :: mzn_constraint_name(\"planted\"); solve satisfy;";
    named.replace("solve satisfy;", more)
}

#[test]
fn a_stop_gives_the_smallest_conflict_so_far() {
    let check = |run: Finished| {
        assert_eq!(members(&run), [r#""split""#, r#""planted""#]);
        assert!(run.stdout.starts_with("% These constraints conflict, but the set may not be minimal:\n"));
    };
    check(solve("--explain-unsat -t 3000", hard_to_minimise()));
    #[cfg(unix)]
    {
        let mut running = Running::start(&mut solver("--explain-unsat -v")).given(hard_to_minimise());
        running.stderr.wait_for("a conflict of");
        running.process.signal("INT");
        check(running.finish());
    }
}

fn assuming(assumptions: &str) -> String {
    format!(
        "var 1..6: a :: output_var; var 1..6: b; var bool: high; var bool: low; var bool: free; var bool: same = low;
        constraint int_lt(a, b); constraint int_lt_reif(3, a, high); constraint int_lt_reif(b, 4, low);
        constraint fzn_assume([{assumptions}]); solve satisfy;"
    )
}

#[test]
fn a_core_has_the_names_that_were_passed() {
    let unsatisfiable = assuming("free").replace("solve", "constraint int_le(b, a); solve");
    for mode in MODES {
        for (model, core) in [
            (assuming("free, high]); constraint fzn_assume([true, same"), "high, same"),
            (assuming("free, false"), "false"),
            (unsatisfiable.clone(), ""),
        ] {
            assert_eq!(
                solve(mode, model).success(),
                format!("%%%mzn-core: [{core}]\n{UNSATISFIABLE}\n"),
                "{mode}"
            );
        }
        let mut values = solve(&format!("-a {mode}"), assuming("high, free")).answer().values("a");
        values.sort_unstable();
        assert_eq!(values, [4, 5]);
    }
    assert_eq!(solve("--shard 1/2", assuming("high, low")).answer().shape(), (0, Some(UNSATISFIABLE)));
}
