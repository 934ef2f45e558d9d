//! Writes solutions in batches, each of which ends with a whole solution.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};
use std::ops::ControlFlow;

use viewsolve::{Explanation, Solution, Statistics, Status, Value};

use super::live;

/// The solver's thread writes a batch of this size itself, so the search waits for a slow reader.
const FULL_BATCH_BYTES: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Printer {
    batch: String,
    /// The best solution, if only the best is to be printed.
    withheld: Option<Solution>,
    solutions: u64,
    /// Those of the last solution.
    goals: Vec<Value>,
    /// Set at the end and at a failed write. Nothing is printed afterwards.
    is_closed: bool,
    error: Option<io::Error>,
}

impl Printer {
    /// Takes a solution to print soon or, if `withhold`, at the end unless a better one comes.
    pub(super) fn accept(&mut self, solution: &Solution, withhold: bool) -> ControlFlow<()> {
        if self.is_closed {
            return ControlFlow::Break(());
        }
        // Only `--all-optimal` repeats the goals' values, once they are proved. Each such solution is printed.
        let goals = solution.goals();
        if withhold && self.goals == goals {
            if let Some(first) = self.withheld.take() {
                self.append(&first);
            }
            self.append(solution);
        } else if withhold {
            self.withheld = Some(solution.clone());
        } else {
            self.append(solution);
        }
        self.solutions += 1;
        self.goals = goals;
        if self.batch.len() >= FULL_BATCH_BYTES { self.flush() } else { ControlFlow::Continue(()) }
    }

    /// Takes the solution with which a Pareto front was cut short, unless it has just been printed as a point.
    pub(super) fn accept_candidate(&mut self, candidate: &Solution) {
        if candidate.goals() != self.goals {
            self.batch += "% It is not proved that no other solution dominates the next one.\n";
            let _ = self.accept(candidate, false);
        }
    }

    pub(super) fn solutions(&self) -> u64 {
        self.solutions
    }

    /// Writes the batch. Breaks if no more can be written.
    pub(super) fn flush(&mut self) -> ControlFlow<()> {
        if !self.is_closed && !self.batch.is_empty() {
            live::erase();
            let mut out = io::stdout().lock();
            self.error = out.write_all(self.batch.as_bytes()).and_then(|()| out.flush()).err();
            self.is_closed = self.error.is_some();
            self.batch.clear();
        }
        if self.is_closed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// The status of a run that has proved nothing.
    pub(super) fn unproven_status(&self) -> Status {
        if self.solutions > 0 { Status::Satisfied } else { Status::Unknown }
    }

    /// Ends the output. Returns the first error of any write.
    pub(super) fn finish(
        &mut self,
        explanation: Option<Explanation>,
        status: Option<Status>,
        statistics: Option<Statistics>,
    ) -> io::Result<()> {
        if let Some(best) = self.withheld.take() {
            self.append(&best);
        }
        if let Some(explanation) = explanation {
            self.append(&explanation);
        }
        if let Some(line) = status.and_then(Status::line) {
            self.batch.extend([line, "\n"]);
        }
        if let Some(mut statistics) = statistics {
            // A solver that is still running may have counted a solution that never got here.
            statistics.solutions = self.solutions;
            statistics.objective = self.goals.first().cloned();
            for (index, (value, _)) in statistics.goals.iter_mut().enumerate() {
                *value = self.goals.get(index).cloned();
            }
            self.append(&statistics);
        }
        let _ = self.flush();
        self.is_closed = true;
        self.error.take().map_or(Ok(()), Err)
    }

    fn append(&mut self, item: &impl Display) {
        write!(self.batch, "{item}").expect("a string takes any text");
    }
}
