//! Guesses what the author of a rejected file meant.

use std::path::Path;

use super::error::Fault;

/// Longer names get no suggestion: comparing two names takes quadratic time.
const MAX_COMPARED_BYTES: usize = 100;

/// The candidate that `name` most likely misspells, if any is close. Ties go to the earliest.
pub(crate) fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > MAX_COMPARED_BYTES {
        return None;
    }
    let tolerated = name.len().div_ceil(3).min(4);
    let name = name.to_ascii_lowercase();
    candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerated)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerated && distance < name.len())
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

pub(super) const CUT_OFF: &str = "the file looks cut off; compile or copy it again";

/// The cure for a MiniZinc model given in place of FlatZinc.
pub(super) fn run_minizinc(model: &str) -> String {
    format!("this looks like MiniZinc, not FlatZinc; run `minizinc --solver viewsolve {model}`")
}

/// The cure for a MiniZinc data file given in place of FlatZinc.
pub(super) fn run_minizinc_with_data(data: &str) -> String {
    format!("this looks like MiniZinc data, not FlatZinc; run `minizinc --solver viewsolve model.mzn {data}`")
}

/// Replaces the cure of a fault in FlatZinc text when the file as a whole explains it better.
pub(super) fn near_miss(fault: Box<Fault>, text: &str, file_name: &str) -> Box<Fault> {
    let extension = Path::new(file_name).extension().unwrap_or_default();
    let named = |wanted: &str| extension.eq_ignore_ascii_case(wanted);
    let argument = |wanted: &str| match named(wanted) {
        true if file_name.contains(' ') => format!("\"{file_name}\""),
        true => file_name.to_owned(),
        false => format!("file.{wanted}"),
    };
    let mut lines =
        text.lines().map(str::trim_start).filter(|line| !line.is_empty() && !line.starts_with('%'));
    let Some(first_line) = lines.clone().next() else {
        return Fault::new(fault.at, "the file is empty")
            .with_cure("a model needs at least `solve satisfy;`");
    };
    if named("mzn") || lines.any(is_minizinc_only) {
        fault.with_cure(run_minizinc(&argument("mzn")))
    } else if named("dzn") || is_assignment(first_line) {
        fault.with_cure(run_minizinc_with_data(&argument("dzn")))
    } else if !text[fault.at.offset()..].trim_end().contains([';', '\n']) {
        fault.with_cure(CUT_OFF)
    } else {
        fault
    }
}

fn is_minizinc_only(line: &str) -> bool {
    ["include ", "include\"", "output ", "output[", "enum ", "function ", "constraint forall", "/*"]
        .iter()
        .any(|start| line.starts_with(start))
}

fn is_assignment(line: &str) -> bool {
    let after_name = line.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    after_name.len() < line.len() && after_name.trim_start().starts_with('=')
}
