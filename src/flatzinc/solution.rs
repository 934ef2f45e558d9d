//! Reads a solution as a solver prints it, or as MiniZinc does for a model without an output item.

use super::output::SOLUTION_END;
use super::{Error, Model};

/// Reads the last solution in `text`. Each item becomes a solve annotation `name([values])` of an
/// otherwise empty model, so that the FlatZinc parser reads the values and reports their errors.
pub(crate) fn parse_solution(text: &str) -> Result<Model, Error> {
    parse_annotations(&annotations(text).concat())
}

/// As [`parse_solution`], with a model for each item that can be read.
pub(crate) fn readable_items(text: &str) -> Vec<Model> {
    annotations(text).iter().filter_map(|annotation| parse_annotations(annotation).ok()).collect()
}

fn parse_annotations(annotations: &str) -> Result<Model, Error> {
    super::parse(format!("solve {annotations} satisfy;").as_bytes(), "the known solution")
}

/// What follows the last line of dashes was cut off, unless there is no such line.
fn annotations(text: &str) -> Vec<String> {
    let last = text.rsplit(SOLUTION_END).nth(1).unwrap_or(text);
    let lines: Vec<_> = last.lines().filter(|line| !line.starts_with(['%', '='])).collect();
    let annotation = |item: &str| {
        let (name, value) = item.split_once('=').unwrap_or((item, "?"));
        let values = value.split_once('[').map_or(value, |(_, rest)| rest.trim_end_matches([']', ')', ' ']));
        format!(":: {}([{}])\n", name.trim(), elements(values).join(","))
    };
    lines.join(" ").split(';').filter(|item| !item.trim().is_empty()).map(annotation).collect()
}

/// The elements of an array's text, without the bars between rows and the indices that end in a colon.
fn elements(array: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |character| {
        depth += i32::from(matches!(character, '{' | '(')) - i32::from(matches!(character, '}' | ')'));
        depth == 0 && matches!(character, ',' | '|')
    };
    let values = array.split(is_separator).filter_map(|part| part.rsplit(':').next()).map(str::trim);
    // An absent value keeps its place, as a name that is no value.
    values
        .filter(|value| !value.is_empty())
        .map(|value| if value == "<>" { "absent" } else { value })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layout_of_an_array_gives_its_elements_in_order() {
        for array in [
            "array2d(1..2,0..1,[1,{2,4},3..5,-6])",
            "[| 1, {2,4}\n | 3..5, -6\n |]",
            "[|    0: 1:\n | A: 1, {2,4}\n | B: 3..5, -6\n |]",
            "[(1,0): 1, (1,1): {2,4}, (2,0): 3..5, (2,1): -6]",
        ] {
            let text = format!("x = 0;\n----------\nx = {array};\n----------\nx = [7, ");
            assert_eq!(annotations(&text), [":: x([1,{2,4},3..5,-6])\n"], "{array}");
        }
    }
}
