//! Solves on a second thread while this one watches the clock, the signals and the memory.
//!
//! The supervisor ends the output itself and never joins the solver. So a stop takes the same short
//! time whether the solver is waiting for input, parsing, posting or deep in one propagator.

use std::io::{self, Stdout};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use viewsolve::{Handle, Model, Solver, Statistics, Status};

use super::failure::Failure;
use super::flags::Flags;
use super::memory::{Gauge, Pressure};
use super::printer::Printer;
use super::signals;

/// How often the output is flushed and the limits are checked.
const TICK: Duration = Duration::from_millis(10);
/// How long a stopped solver gets to hand in its last counts.
const GRACE: Duration = Duration::from_millis(20);
const SOLVER_STACK_BYTES: usize = 32 << 20;

/// What the two threads share.
struct Run {
    flags: Flags,
    start: Instant,
    printer: Mutex<Printer<Stdout>>,
    /// Set once the model is read, with the time that reading took.
    solver: OnceLock<(Handle, Duration)>,
}

/// The solver's last word. The channel closes without one if the solver panics.
type Verdict = Result<Status, viewsolve::Error>;

/// Solves the model that `flags` name, and prints the answer. Time counts from `start`.
pub(super) fn solve(flags: Flags, start: Instant) -> Result<(), Failure> {
    let interrupted = signals::catch().map_err(Failure::cannot("catch signals"))?;
    let mut memory = Gauge::new(flags.memory_limit());
    let printer = Mutex::new(Printer::new(io::stdout()));
    // Never dropped: the system takes memory back faster than the allocator does.
    let run = ManuallyDrop::new(Arc::new(Run { flags, start, printer, solver: OnceLock::new() }));

    let (sender, verdicts) = mpsc::channel();
    let shared = Arc::clone(&run);
    let thread = thread::Builder::new().name("solver".into()).stack_size(SOLVER_STACK_BYTES);
    thread.spawn(move || sender.send(shared.work())).map_err(Failure::cannot("start a thread"))?;

    let verdict = run.watch(&verdicts, &interrupted, &mut memory);
    let mut printer = run.printer();
    let status = match verdict {
        Ok(verdict) => verdict.map_err(Failure::Solver),
        Err(RecvTimeoutError::Timeout) => Ok(printer.unproven_status()),
        Err(RecvTimeoutError::Disconnected) => Err(Failure::Panic),
    };
    let has_answer = status.is_ok() || printer.unproven_status() == Status::Satisfied;
    let statistics = (run.flags.statistics && has_answer).then(|| run.statistics(&mut memory));
    let written = printer.finish(status.as_ref().ok().copied(), statistics);
    status.and(written.map_err(Failure::Output))
}

impl Run {
    /// The solver's thread.
    fn work(&self) -> Verdict {
        let model = ManuallyDrop::new(match self.flags.file.as_deref() {
            Some(path) if path != Path::new("-") => Model::from_path(path)?,
            _ => Model::from_reader(io::stdin(), "<stdin>")?,
        });
        log::info!("{:8.2} s  read the model", self.start.elapsed().as_secs_f64());
        let withhold = model.has_objective() && !self.flags.prints_improvements();
        let solver = Solver::new(&model, self.flags.options());
        self.solver.get_or_init(|| (solver.handle(), self.start.elapsed()));
        Ok(solver.solve(|solution| self.printer().accept(solution, withhold))?.status)
    }

    /// Waits for the solver's verdict. Times out if the run is stopped and none comes soon.
    fn watch(
        &self,
        verdicts: &Receiver<Verdict>,
        interrupted: &AtomicBool,
        memory: &mut Gauge,
    ) -> Result<Verdict, RecvTimeoutError> {
        let time_limit = self.flags.time_limit().unwrap_or(Duration::MAX);
        let watches_memory = self.flags.statistics || self.flags.memory_limit().is_some();
        let reason = loop {
            match verdicts.recv_timeout(time_limit.saturating_sub(self.start.elapsed()).min(TICK)) {
                Err(RecvTimeoutError::Timeout) => {}
                verdict => return verdict,
            }
            if interrupted.load(Relaxed) {
                break "a signal";
            }
            if self.start.elapsed() >= time_limit {
                break "the time limit";
            }
            if watches_memory && !self.keeps_memory_limit(memory) {
                break "the memory limit";
            }
            if self.printer().flush().is_break() {
                break "the end of the output";
            }
        };
        log::info!("{:8.2} s  stopped by {reason}", self.start.elapsed().as_secs_f64());
        let Some((handle, _)) = self.solver.get() else { return Err(RecvTimeoutError::Timeout) };
        handle.stop();
        verdicts.recv_timeout(GRACE)
    }

    fn keeps_memory_limit(&self, memory: &mut Gauge) -> bool {
        let pressure = memory.measure();
        if let (Pressure::High, Some((handle, _))) = (pressure, self.solver.get()) {
            log::info!("{:8.2} s  memory is short, so shedding some", self.start.elapsed().as_secs_f64());
            handle.shed_memory();
        }
        if let (Pressure::OverLimit, Some(limit)) = (pressure, self.flags.memory_limit()) {
            log::warn!("stopping at the memory limit of {} MB", limit >> 20);
        }
        pressure != Pressure::OverLimit
    }

    fn statistics(&self, memory: &mut Gauge) -> Statistics {
        let (mut statistics, reading) = match self.solver.get() {
            Some((handle, reading)) => (handle.statistics(), *reading),
            None => (Statistics::default(), self.start.elapsed()),
        };
        memory.measure();
        statistics.init_time += reading;
        statistics.peak_memory = memory.peak();
        statistics
    }

    /// A panic in the solver must not lose the solutions that it has found.
    fn printer(&self) -> MutexGuard<'_, Printer<Stdout>> {
        self.printer.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
