//! Hierarchies of goals, and Pareto fronts.

use crate::models::{MODES, PAIRS, unfinishable};
use crate::process::{COMPLETE, Running, UNSATISFIABLE, solve, solver};

/// `a + b ≤ 12`, and `wish` says that `b ≥ 5`.
fn budget(goals: &str) -> String {
    format!(
        "var 0..9: a :: output_var; var 0..9: b :: output_var; var bool: wish;
        constraint int_lin_le([1, 1], [a, b], 12); constraint int_le_reif(5, b, wish);
        solve :: goal_hierarchy([{goals}]) satisfy;"
    )
}

const BOTH: &str = "max_goal(a), int_max_goal(b)";

/// The first goal is proved at once, and the second never.
fn hard_second_goal() -> String {
    let solve =
        "var 0..3: easy :: output_var; solve :: goal_hierarchy([max_goal(easy), min_goal(miss)]) satisfy;";
    unfinishable().replace("solve minimize miss;", solve)
}

#[test]
fn a_later_goal_only_breaks_ties() {
    for mode in MODES {
        for (goals, best) in [
            (BOTH, "a = 9;\nb = 3;\n"),
            ("sat_goal(wish), max_goal(7), max_goal(a), min_goal(1.5)", "a = 7;\nb = 5;\n"),
            ("int_min_goal(a), sat_goal(true), sat_goal(wish), min_goal(b)", "a = 0;\nb = 5;\n"),
        ] {
            let run = solve(mode, budget(goals));
            assert_eq!(
                (run.answer().solutions, run.answer().status),
                (vec![best], Some(COMPLETE)),
                "{mode} {goals}"
            );
            assert_eq!(run.stderr, "");
        }
    }
}

#[test]
fn continuous_goals_are_optimised_in_order() {
    let model = "var 0.0..9.0: a :: output_var; var 0.0..9.0: b :: output_var;
        constraint float_lin_le([1.0, 1.0], [a, b], 12.5);
        solve :: goal_hierarchy([float_max_goal(a), max_goal(b)]) satisfy;";
    for mode in MODES {
        let run = solve(mode, model);
        let values =
            run.answer().solutions[0].lines().map(|line| line[4..line.len() - 1].parse::<f64>().unwrap());
        assert!(values.zip([9.0, 3.5]).all(|(value, best)| (value - best).abs() < 1e-4), "{mode}: {run:?}");
        assert_eq!(run.answer().status, Some(COMPLETE), "{mode}");
    }
}

#[test]
fn floats_that_differ_by_rounding_tie() {
    let model = "var 0.0..9.0: b; var bool: exact; var bool: rounded :: output_var; constraint bool_not(exact, rounded);
        constraint float_lin_le_imp([3.0], [b], 4.0, exact); constraint float_le_imp(b, 1.3333333333, rounded);
        solve :: bool_search([exact], input_order, indomain_max, complete)
        :: goal_hierarchy([max_goal(b), sat_goal(rounded)]) satisfy;";
    for mode in MODES {
        assert_eq!(solve(mode, model).success(), "rounded = true;\n----------\n==========\n", "{mode}");
    }
}

#[test]
fn the_log_and_the_statistics_show_each_goal() {
    let run = solve("-s -v", budget(BOTH));
    let statistics =
        ["objective", "goal1", "goal1Bound", "goal2", "goal2Bound"].map(|name| run.answer().statistic(name));
    assert_eq!(statistics, [9.0, 9.0, 9.0, 3.0, 3.0]);
    for phrase in ["goal 1 is 9, which is optimal", "goal 2 of 2", "goal 2 is 3, which is optimal"] {
        assert!(run.stderr.contains(phrase), "{}", run.stderr);
    }
}

#[test]
fn a_later_goal_gets_the_nogoods_of_an_earlier_one() {
    // Search learns that `low = 1` leaves five pigeons four holes, before its first solution.
    let mut model =
        "var 0..1: low :: output_var; var 4..5: holes; constraint int_plus(low, holes, 5);".to_owned();
    for i in 0..5 {
        model += &format!("var 1..5: p{i} :: output_var; constraint int_le(p{i}, holes);");
        (0..i).for_each(|j| model += &format!("constraint int_ne(p{i}, p{j});"));
    }
    model += "solve :: int_search([low, p0, p1, p2, p3], input_order, indomain_max, complete)
        :: goal_hierarchy([min_goal(p0), min_goal(p1)]) satisfy;";
    let run = solve("-v --learning on", model);
    let kept = run.stderr.split("goal 2 of 2, with ").nth(1).unwrap().split(' ').next().unwrap();
    assert!(kept.parse::<u32>().unwrap() > 5, "{}", run.stderr);
    assert_eq!((run.answer().values("p0"), run.answer().values("p1")), (vec![1], vec![2]));
}

#[test]
fn flags_for_an_objective_apply_to_the_hierarchy() {
    let pairs = |flags: &str, goals| {
        let run = solve(flags, budget(goals));
        (
            run.answer().values("a").into_iter().zip(run.answer().values("b")).collect::<Vec<_>>(),
            run.answer().status.is_some(),
        )
    };
    let (improvements, _) = pairs(
        "-a -n 2",
        "max_goal(a), max_goal(b)]) :: seq_search([int_search([a, b], input_order, indomain_min)",
    );
    assert!(improvements.len() > 2 && improvements.is_sorted_by(|x, y| x < y), "{improvements:?}");
    assert_eq!(pairs("-a-o", "max_goal(a), sat_goal(wish)").0.len(), 4);
    assert_eq!(pairs("--better-than 9", BOTH), (vec![], true));
    let (stopped, has_status) = pairs("--stop-at 4", BOTH);
    assert!(stopped[0].0 >= 4 && !has_status);
    let shards = (1..=3).flat_map(|shard| pairs(&format!("--shard {shard}/3"), BOTH).0);
    assert_eq!(shards.max(), Some((9, 3)));

    let folder = tempfile::tempdir().unwrap();
    for (known, flag) in [
        ("a = 9; b = 3;", "known-solution"),
        ("a = 2; b = 9;", "known-solution"),
        ("a = 9; b = 1;", "start-from"),
    ] {
        let path = folder.path().join("known");
        std::fs::write(&path, known).unwrap();
        let run = Running::start(solver("").arg(format!("--{flag}={}", path.display())))
            .given(budget(BOTH))
            .finish();
        assert_eq!((run.answer().values("b"), run.answer().status), (vec![3], Some(COMPLETE)), "{known}");
    }
}

#[test]
fn a_stop_gives_the_best_so_far_and_claims_only_the_earlier_goals() {
    let run = solve("-s --stall-limit 1000", hard_second_goal());
    let answer = run.answer();
    assert_eq!((answer.values("easy"), answer.status), (vec![3], None));
    assert_eq!(
        (answer.statistic("goal1Bound"), answer.statistic("goal2")),
        (3.0, answer.values("miss")[0] as f64)
    );
    assert!(answer.statistic("goal2Bound") < answer.statistic("goal2"));
}

#[test]
fn a_goal_without_a_limit_is_unbounded_only_within_the_earlier_ones() {
    let model = |goals| {
        format!(
            "var int: x :: output_var; var int: y :: output_var; constraint int_le(0, x); constraint int_le(y, x);
            solve :: goal_hierarchy([{goals}]) satisfy;"
        )
    };
    assert_eq!(
        solve("", model("min_goal(x), max_goal(y)")).success(),
        "x = 0;\ny = 0;\n----------\n==========\n"
    );
    assert!(solve("", model("min_goal(x), min_goal(y)")).success().ends_with("=====UNBOUNDED=====\n"));
}

#[test]
fn a_malformed_hierarchy_is_refused() {
    for (goals, phrase) in [
        ("best_goal(a)", "unknown goal `best_goal`"),
        ("a", "such as `min_goal(x)`"),
        ("min_goal(a, b)", "takes 1 argument"),
        ("min_goal({1})", "must be a number"),
        ("min_goal(a)]) :: goal_hierarchy([min_goal(b)", "only one"),
    ] {
        solve("", budget(goals)).assert_refused(1, &[phrase]);
    }
    assert_eq!(solve("-n 2", budget("")).answer().shape(), (2, None));
    let run = solve("", budget(BOTH).replace("satisfy", "maximize b"));
    assert_eq!(run.answer().values("b"), [9]);
    assert!(run.stderr.contains("ignoring `goal_hierarchy`"));
}

#[test]
fn a_front_has_one_solution_for_each_point() {
    for mode in MODES {
        let run = solve(&format!("--pareto -s {mode}"), budget(BOTH));
        let answer = run.answer();
        assert_eq!(
            (answer.values("a"), answer.values("b")),
            (Vec::from_iter((3..=9).rev()), Vec::from_iter(3..=9))
        );
        assert_eq!((answer.status, answer.statistic("solutions")), (Some(COMPLETE), 7.0));
        assert!(!run.stdout.contains("Bound"));
    }
    assert_eq!(solve("--pareto -n 2", budget(BOTH)).answer().shape(), (2, None));
    assert_eq!(solve("--pareto --better-than 9", budget(BOTH)).answer().shape(), (0, Some(UNSATISFIABLE)));
    solve("--pareto", PAIRS).assert_refused(1, &["needs goals"]);
    solve("--pareto --gap 0.1", budget(BOTH)).assert_refused(2, &["cannot be used with"]);
}

#[test]
fn a_front_that_is_cut_short_marks_its_unproved_solution() {
    let run = solve("--pareto --stall-limit 1000", hard_second_goal());
    let (warning, rest) = run.success().split_once('\n').unwrap();
    assert!(
        warning.starts_with("% It is not proved") && rest.ends_with("easy = 3;\n----------\n"),
        "{run:?}"
    );
}
