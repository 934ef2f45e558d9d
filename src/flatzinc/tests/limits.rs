use super::{error, model, show};
use crate::flatzinc::Value;
use crate::flatzinc::limits::{MAX_ARGUMENTS, MAX_INTERSECTED_RANGES, MAX_NESTING};

fn assert_over(text: &str, limit: usize) {
    let message = error(text).to_string();
    assert!(message.contains(&format!("the limit of {limit} ")), "{message}");
}

#[test]
fn nesting_is_bounded_in_both_formats() {
    let arrays = |depth: usize| "[".repeat(depth - 1) + &"]".repeat(depth - 1);
    let text = |depth| format!("solve :: f({}) satisfy;", arrays(depth));
    let json = |depth| {
        format!(
            r#"{{"solve": {{"method": "satisfy", "ann": [{{"id": "f", "args": [{}]}}]}}}}"#,
            arrays(depth)
        )
    };
    for file in [&text as &dyn Fn(usize) -> String, &json] {
        let deepest = model(&file(MAX_NESTING));
        assert_eq!(show(Value::Array(deepest.solve_annotations())), format!("[f({})]", arrays(MAX_NESTING)));
        assert_over(&file(MAX_NESTING + 1), MAX_NESTING);
        assert_over(&file(100_000), MAX_NESTING);
    }
    assert_over(&format!("solve :: {}", "f(".repeat(100_000)), MAX_NESTING);
}

#[test]
fn the_number_of_arguments_is_bounded() {
    let file = |count| format!("constraint p({}); solve satisfy;", "1,".repeat(count));
    assert_eq!(model(&file(MAX_ARGUMENTS)).constraint(0).args.len(), MAX_ARGUMENTS);
    assert_over(&file(MAX_ARGUMENTS + 1), MAX_ARGUMENTS);
    assert_over(&format!("constraint p(){};", "::a".repeat(MAX_ARGUMENTS + 1)), MAX_ARGUMENTS);
}

#[test]
fn declared_sizes_allocate_nothing() {
    let message = error("array [1..9000000000000000000] of int: a = [1]; solve satisfy;").to_string();
    assert!(message.contains("but has 1"), "{message}");
    let wide = model("var set of 1..9000000000000000000: s; solve satisfy;");
    assert_eq!(wide.arena.int_ranges.len(), 1);
}

#[test]
fn element_domains_cannot_multiply_a_small_file() {
    let count = MAX_INTERSECTED_RANGES.isqrt() + 2;
    let evens: String = (0..count).map(|i| format!("{},", 2 * i)).collect();
    let variables: String = (0..count).map(|i| format!("var 0..99999: x{i};")).collect();
    let members: String = (0..count).map(|i| format!("x{i},")).collect();
    let text = format!("{variables} array [1..{count}] of var {{{evens}}}: a = [{members}]; solve satisfy;");
    assert_over(&text, MAX_INTERSECTED_RANGES);
}
