//! Has VeriPB check the proof of a run, and holds its verdict against what the run has claimed.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::draft::{Declaration, Draft};
use super::oracle::Cost;
use crate::Status;

/// The name of the departure.
pub(super) const PROOF: &str = "--proof";

/// The place for the proofs of this thread.
pub(super) fn stem() -> PathBuf {
    std::env::temp_dir().join(format!("viewsolve-{}-{:?}", std::process::id(), std::thread::current().id()))
}

/// Whether `veripb` runs. If not, it says that the test is skipped, or fails if that is not allowed.
pub(super) fn has_checker() -> bool {
    use std::io::Write;
    let runs = Command::new("veripb").arg("--version").output().is_ok_and(|output| output.status.success());
    assert!(
        runs || std::env::var_os("VIEWSOLVE_REQUIRE_VERIPB").is_none_or(|value| value != "1"),
        "`veripb` does not run"
    );
    if !runs {
        // The test harness keeps what `eprintln!` prints to itself.
        _ = writeln!(
            std::io::stderr(),
            "SKIPPED the proofs of random models, since `veripb` is not installed"
        );
    }
    runs
}

/// Gives every integer its bounds in its declaration, as a proof needs it.
pub(super) fn bound_integers(draft: &mut Draft) {
    for variable in &mut draft.variables {
        let is_set = matches!(variable.planted, crate::flatzinc::Assigned::Set(_));
        if !is_set && variable.declaration != Declaration::Alias {
            variable.declaration = Declaration::Domain;
        }
    }
}

/// What VeriPB has verified, such as `UNSATISFIABLE`, or else its complaint. The files are removed.
pub(super) fn verdict(stem: &Path) -> Result<String, String> {
    let files = ["opb", "pbp"].map(|extension| stem.with_extension(extension));
    let output = Command::new("veripb")
        .env_remove("RUST_BACKTRACE")
        .args(&files)
        .output()
        .map_err(|error| format!("veripb: {error}"))?;
    let has_assumption = std::fs::read_to_string(&files[1]).is_ok_and(|text| text.contains("\na "));
    files.iter().for_each(|file| _ = std::fs::remove_file(file));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let verified = text.lines().find_map(|line| line.strip_prefix("s VERIFIED "));
    verified.filter(|_| output.status.success() && !has_assumption).map(str::to_owned).ok_or(text.clone())
}

/// Whether a verdict says all that a run with this status and this last cost claims.
pub(super) fn supports(verdict: &str, status: Status, cost: Option<Cost>) -> bool {
    match (status, cost) {
        (Status::Unsatisfiable, _) => ["UNSATISFIABLE", "BOUNDS INF <= obj <= INF"].contains(&verdict),
        (Status::Complete, Some(Cost::Int(cost))) => verdict == format!("BOUNDS {cost} <= obj <= {cost}"),
        (_, Some(Cost::Int(cost))) => verdict.ends_with(&format!(" <= obj <= {cost}")),
        (Status::Complete | Status::Satisfied, _) => verdict == "SATISFIABLE",
        _ => true,
    }
}

#[test]
fn the_proofs_of_the_first_seeds_are_accepted() {
    if has_checker() {
        let tally = super::try_seeds(0..300, vec![PROOF.to_owned()]);
        assert!(tally.certified > 200 && tally.proofs > 400, "{tally:?}");
        // In this one, a bound gives a value only together with the root's other bound.
        assert_eq!(super::try_seeds(5527..5528, vec![PROOF.to_owned()]).certified, 1);
    }
}
