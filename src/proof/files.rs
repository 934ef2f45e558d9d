//! The two files of a proof, which any thread can bring to a valid end.
//!
//! The checker tests a solution against all inequalities that it has, so only the best one is logged, and as the
//! first step. Its place is kept free until the end. What follows from demanding a better solution than an earlier
//! one follows all the more from that step.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::log::{Id, longest_solution};
use crate::flatzinc;
use crate::opb::{Encoding, Layout};

const HEADER: &str = "pseudo-Boolean proof version 3.0\n";
/// The first step until there is a solution. With an objective it takes a number, as that solution will.
const PLACEHOLDER: &str = "pol 1";
const PLACEHOLDER_WITHOUT_OBJECTIVE: &str = "core id 1";

/// Why there is no complete proof.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Write {
        path: PathBuf,
        cause: Arc<io::Error>,
    },
    /// The prover could not derive this inference.
    Unjustified(String),
}

/// What the steps so far have shown.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Claim {
    /// The cost of the last solution, which is 0 without an objective.
    pub(super) best: Option<i128>,
    /// With an objective: a cost that no better solution is below, and the step that says so.
    pub(super) least: Option<(i128, Id)>,
    /// The step that says that there is no solution, or no better one.
    pub(super) refutation: Option<Id>,
}

#[derive(Default)]
struct State {
    /// The open `.pbp` file.
    steps: Option<(PathBuf, File)>,
    has_objective: bool,
    claim: Claim,
    /// The step that logs the last solution.
    solution: Option<Vec<u8>>,
    has_ended: bool,
    failure: Option<Failure>,
}

#[derive(Default)]
pub(crate) struct Files(Mutex<State>);

fn with_suffix(stem: &Path, suffix: &str) -> PathBuf {
    let mut name = stem.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn failed_at(path: &Path) -> impl FnOnce(io::Error) -> Failure {
    move |cause| Failure::Write { path: path.to_owned(), cause: Arc::new(cause) }
}

impl Files {
    /// Writes the encoding and opens the proof. `None` if that fails, or the run has ended meanwhile.
    pub(crate) fn begin(&self, stem: &Path, file: &flatzinc::Model, encoding: &Encoding) -> Option<Layout> {
        let mut state = Some(self.state()).filter(|state| !state.has_ended)?;
        let [opb, pbp] = [".opb", ".pbp"].map(|suffix| with_suffix(stem, suffix));
        // An earlier proof is emptied first, so that it never lies beside another encoding.
        let opened = File::create(&pbp).map_err(failed_at(&pbp)).and_then(|steps| {
            let layout = File::create(&opb).and_then(|mut out| encoding.write(file, &mut out));
            Ok((steps, layout.map_err(failed_at(&opb))?))
        });
        let (steps, layout) = opened.map_err(|failure| state.failure = Some(failure)).ok()?;
        (state.steps, state.has_objective) = (Some((pbp, steps)), encoding.cost.is_some());
        let first = if state.has_objective { PLACEHOLDER } else { PLACEHOLDER_WITHOUT_OBJECTIVE };
        let room = " ".repeat(longest_solution(&encoding.variables));
        state.write(format!("{HEADER}{first}{room};\n").as_bytes()).then_some(layout)
    }

    /// Adds whole steps, which together with the earlier ones and a new `solution` show `claim`. Says whether more can
    /// follow.
    pub(super) fn append(&self, steps: &[u8], solution: Option<Vec<u8>>, claim: Claim) -> bool {
        let mut state = self.state();
        let is_written = state.write(steps);
        if is_written {
            (state.claim, state.solution) = (claim, solution.or(state.solution.take()));
        }
        is_written
    }

    /// Notes that no file is wanted after all.
    pub(crate) fn forgo(&self) {
        self.state().has_ended = true;
    }

    pub(crate) fn fail(&self, failure: Failure) {
        self.state().failure.get_or_insert(failure);
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.state().failure.is_some()
    }

    /// Whether the steps show that there is no solution, or none better than their last.
    pub(crate) fn is_refuted(&self) -> bool {
        self.state().claim.refutation.is_some()
    }

    /// Ends the proof with what it has shown. Later steps are dropped.
    pub(crate) fn conclude(&self) -> Result<(), Failure> {
        let mut state = self.state();
        let was_open = !std::mem::replace(&mut state.has_ended, true);
        if was_open && state.steps.is_some() {
            if let Some(solution) = state.solution.take() {
                state.replace_first_step(&solution);
            }
            let conclusion = conclusion(state.claim, state.has_objective);
            state.write(
                format!("output NONE;\nconclusion {conclusion};\nend pseudo-Boolean proof;\n").as_bytes(),
            );
            state.steps = None;
        } else if was_open && state.failure.is_none() {
            log::warn!("no proof is written, since the run has ended before the model was encoded");
        }
        state.failure.clone().map_or(Ok(()), Err)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn write(&mut self, text: &[u8]) -> bool {
        self.access(|file| file.write_all(text))
    }

    fn replace_first_step(&mut self, step: &[u8]) {
        let blanks = vec![b' '; PLACEHOLDER_WITHOUT_OBJECTIVE.len().saturating_sub(step.len())];
        self.access(|file| {
            file.seek(SeekFrom::Start(HEADER.len() as u64))?;
            file.write_all(&[step, &blanks].concat())?;
            file.seek(SeekFrom::End(0)).map(drop)
        });
    }

    /// After a failure the file is closed as it is, without a conclusion. Says whether it is still open.
    fn access(&mut self, action: impl FnOnce(&mut File) -> io::Result<()>) -> bool {
        let Some((path, file)) = &mut self.steps else { return false };
        if let Err(failure) = action(file).map_err(failed_at(path)) {
            (self.steps, self.failure) = (None, Some(failure));
        }
        self.steps.is_some()
    }
}

fn conclusion(Claim { best, least, refutation }: Claim, has_objective: bool) -> String {
    let upper = best.map_or("INF".to_owned(), |cost| cost.to_string());
    match (has_objective, refutation, least) {
        (true, Some(step), _) => format!("BOUNDS {upper} : {step} {upper}"),
        (true, None, Some((cost, step))) => format!("BOUNDS {cost} : {step} {upper}"),
        (false, ..) if best.is_some() => "SAT".to_owned(),
        (false, Some(step), _) => format!("UNSAT : {step}"),
        _ => "NONE".to_owned(),
    }
}
