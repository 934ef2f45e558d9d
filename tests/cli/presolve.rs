//! Presolve as a user meets it: what it may drop, and when it may not.

use crate::process::solve;

/// Three interchangeable integers with different values, which are interchangeable too.
fn colouring(goal: &str) -> String {
    format!(
        "var 1..4: x :: output_var; var 1..4: y :: output_var; var 1..4: z :: output_var;
        constraint int_ne(x, y); constraint int_ne(y, z); constraint int_ne(x, z); solve {goal};"
    )
}

fn count_solutions(flags: &str, model: &str) -> usize {
    solve(flags, model).success().matches("----------").count()
}

#[test]
fn the_log_says_what_each_rule_did() {
    let log = |flags| solve(flags, colouring("satisfy")).stderr;
    assert!(log("-v").contains("presolve: symmetry: 5 exchanges broken"), "{}", log("-v"));
    assert!(!log("-v --presolve off").contains("symmetry"));
    assert!(log("-v --presolve off").contains("presolve: 3 of 3 integers and Booleans are left"));
}

#[test]
fn no_solution_is_dropped_from_a_list_or_from_the_shards() {
    assert_eq!(count_solutions("-a", &colouring("satisfy")), 24);
    assert_eq!(count_solutions("--all-optimal", &colouring("minimize x")), 6);
    let shards = ["-a --shard 1/3", "-a -f --shard 2/3", "-a --shard 3/3"];
    assert_eq!(shards.map(|flags| count_solutions(flags, &colouring("satisfy"))).iter().sum::<usize>(), 24);
}

#[test]
fn an_annotation_and_a_warm_start_get_their_solution() {
    let expected = "x = 4;\ny = 3;\nz = 2;\n----------\n";
    let annotated = colouring(":: int_search([x, y, z], input_order, indomain_max, complete) satisfy");
    assert_eq!(solve("", annotated).success(), expected);
    assert_eq!(solve("-f", colouring(":: warm_start([x, y, z], [4, 3, 2]) satisfy")).success(), expected);
}

#[test]
fn a_known_solution_turns_off_the_rules_that_could_drop_it() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "x = 4;\ny = 3;\nz = 2;\n----------\n").unwrap();
    let run = solve(&format!("--known-solution {}", file.path().display()), colouring("satisfy"));
    assert_eq!(run.code, Some(0));
    assert!(
        run.stderr.contains("turned off: unused halves, singletons, dual reductions, dominance, symmetry")
    );
}

#[test]
fn what_is_left_open_is_computed_for_printing() {
    let model = "var 0..5: x; var 0..5: y; var bool: near :: output_var; var bool: far :: output_var;
        var 0..9: spare :: output_var; var int: twice :: output_var;
        constraint int_lin_le_reif([1, -1], [x, y], 2, near); constraint int_lin_le_reif([1, 1], [x, y], 8, far);
        constraint bool_clause([near, far], []); constraint int_lin_eq([1, 2, 1], [x, y, spare], 9);
        constraint int_lin_eq([2, -1], [spare, twice], 0); solve minimize x;";
    let run = solve("-v --verify", model);
    assert!(run.stderr.contains("unused halves") && run.stderr.contains("singletons: 1"), "{}", run.stderr);
    assert!(run.stdout.starts_with("near = true;\nfar = true;\n") && run.stdout.ends_with("==========\n"));
}

#[test]
fn symmetry_refutes_pigeons_without_search() {
    const PIGEONS: usize = 30;
    let mut model: String = (0..PIGEONS).map(|pigeon| format!("var 2..{PIGEONS}: p{pigeon};\n")).collect();
    for (a, b) in (0..PIGEONS).flat_map(|a| (0..a).map(move |b| (a, b))) {
        model += &format!("constraint int_ne(p{a}, p{b});\n");
    }
    // Bit 10 is the rule that would find the `all_different`.
    let run = solve(
        "-s -t 60000 --relaxation off --parameter skipped_presolve_rules=1024",
        model + "solve satisfy;",
    );
    assert!(
        run.stdout.starts_with("=====UNSATISFIABLE=====") && run.stdout.contains("nodes=0\n"),
        "{}",
        run.stdout
    );
}

#[test]
fn the_rows_and_the_elements_of_a_design_are_ordered() {
    let mut model: String = (0..4).map(|i| format!("var set of 1..5: s{i};\n")).collect();
    model.extend((0..4).map(|i| format!("constraint set_card(s{i}, 2);\n")));
    model.extend((0..4).flat_map(|a| (0..a).map(move |b| format!("constraint set_ne(s{a}, s{b});\n"))));
    let run = solve("-v --verify", model + "solve satisfy;");
    assert!(
        run.stderr.contains("symmetry: 7 exchanges broken") && run.answer().solutions.len() == 1,
        "{run:?}"
    );
}

#[test]
fn a_good_that_another_replaces_is_not_bought() {
    let model = "var 0..9: a :: output_var; var 0..9: b :: output_var; var 0..9: c :: output_var; var int: cost;
        constraint int_lin_le([-3, -2, -1], [a, b, c], -7); constraint int_lin_le([-1, -1, -4], [a, b, c], -6);
        constraint int_lin_eq([4, 5, 3, -1], [a, b, c, cost], 0); solve minimize cost;";
    let run = solve("-v --verify", model);
    assert!(run.stderr.contains("dominance: 1 variables fixed"), "{}", run.stderr);
    assert_eq!(run.stdout, "a = 2;\nb = 0;\nc = 1;\n----------\n==========\n");
}
