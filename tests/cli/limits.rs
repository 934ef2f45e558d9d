//! Extreme files, under caps on memory and processor time.

use std::fs::File;
use std::process::Command;

use crate::process::{BINARY, COMPLETE, Finished, Running, piped, run};

/// The binary, with 512 MB of address space and a minute of processor time.
fn capped() -> Command {
    let mut command = piped("sh");
    command.args(["-c", r#"ulimit -v 524288; ulimit -t 60; exec "$0" "$@""#, BINARY, "--verify"]);
    command
}

fn solve_capped(model: &str) -> Finished {
    Running::start(capped().arg("-")).given(model).finish()
}

#[test]
fn deep_nesting_is_refused_with_the_limit() {
    let nested = "[".repeat(20_000) + &"]".repeat(20_000);
    for model in [
        format!("solve :: f({nested}) satisfy;"),
        format!("solve :: {}", "f(".repeat(1_000_000)),
        format!(r#"{{"solve": {{"method": "satisfy", "ann": [{{"id": "f", "args": [{nested}]}}]}}}}"#),
    ] {
        solve_capped(&model).assert_refused(1, &["the limit of 100 "]);
    }
}

#[test]
fn nesting_below_the_limit_is_solved() {
    let search = "int_search([x], input_order, indomain_max, complete)";
    let (open, close) = ("seq_search([".repeat(48), "])".repeat(48));
    let run = solve_capped(&format!("var 1..5: x :: output_var; solve :: {open}{search}{close} satisfy;"));
    assert_eq!(run.answer().values("x"), [5]);
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let sparse = folder.path().join("sparse.fzn");
    File::create(&sparse).unwrap().set_len((1 << 31) + 1).unwrap();
    run(capped().arg(sparse)).assert_refused(1, &["the limit of 2147483648 bytes"]);
}

#[test]
fn sizes_and_values_past_a_limit_are_refused() {
    for (item, phrase) in [
        ("array [1..9000000000000000000] of int: a = [1];", "but has 1"),
        (
            "array [1..1] of int: a :: output_array([1..4000000000, 1..4000000000]) = [1];",
            "but the array has 1",
        ),
        ("var 0..9223372036854775808: x;", "64 bits"),
        ("var 9223372036854775807..9223372036854775807: x;", "limit"),
        ("var 0.0..1e999: x;", "64 bits"),
        (&format!("constraint int_le({});", "1,".repeat(70_000)), "the limit of 65535 "),
    ] {
        solve_capped(&format!("{item} solve satisfy;")).assert_refused(1, &["<stdin>:1:", phrase]);
    }
}

#[test]
fn wide_domains_cost_nothing() {
    let run = solve_capped(
        "var -4000000000000000000..4000000000000000000: x :: output_var;
        var {-4000000000000000000, 7, 3000000000000000000}: y;
        constraint int_ne(x, 5);
        constraint set_in(x, 0..4000000000000000000);
        constraint int_lt(x, y);
        solve :: int_search([x], input_order, indomain_reverse_split, complete) maximize x;",
    );
    assert_eq!(run.answer().values("x"), [2_999_999_999_999_999_999]);
    assert_eq!(run.answer().status, Some(COMPLETE));
}

#[test]
fn long_chains_do_not_overflow_the_stack() {
    const LINKS: i64 = 30_000;
    let each = |item: fn(i64, i64) -> String| (1..=LINKS).map(|i| item(i, i - 1)).collect::<String>();
    let variables = each(|i, _| format!("var {i}..{}: x{i} :: output_var;", i + 9));
    for (links, last) in [
        (each(|i, previous| format!("var int: x{i} :: output_var = x{previous};")), 0),
        (
            variables.clone()
                + &each(|i, previous| format!("constraint int_lin_eq([1,-1],[x{i},x{previous}],1);")),
            LINKS,
        ),
        (variables + &each(|i, previous| format!("constraint int_lt(x{previous},x{i});")), LINKS),
    ] {
        let run = solve_capped(&format!(
            "var 0..9: x0; {links} constraint int_le(x{LINKS},{last}); solve satisfy;"
        ));
        assert_eq!(run.answer().values(&format!("x{LINKS}")), [last]);
    }
}

#[test]
fn a_long_sum_and_a_deep_search_are_solved() {
    let names: Vec<_> = (0..10_000).map(|i| format!("x{i}")).collect();
    let variables: String = names.iter().map(|name| format!("var 0..1: {name} :: output_var;")).collect();
    let sum = format!("constraint int_lin_eq({:?}, [{}], 10);", vec![1; names.len()], names.join(","));
    let search = format!("int_search([{}], input_order, indomain_min, complete)", names.join(","));
    let run = solve_capped(&format!("{variables} {sum} solve :: {search} satisfy;"));
    assert_eq!(run.answer().solutions[0].matches("= 1;").count(), 10);
}
