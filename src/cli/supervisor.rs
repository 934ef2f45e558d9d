//! Solves on a second thread while this one watches the clock, the signals and the memory.
//!
//! The supervisor ends the output itself and never joins the solver. So a stop takes the same short
//! time whether the solver is waiting for input, parsing, posting or deep in one propagator.

use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{env, panic, thread};

use viewsolve::{Handle, Solver, Statistics, Status};

use super::failure::Failure;
use super::flags::Flags;
use super::live::{self, LiveLine};
use super::memory::{MemoryMonitor, Pressure};
use super::printer::Printer;
use super::signals;

/// How often the output is flushed and the limits are checked.
const TICK: Duration = Duration::from_millis(10);
/// How long the supervisor waits for a stopped search to report its final statistics.
const STOP_TIMEOUT: Duration = Duration::from_millis(20);
const SOLVER_STACK_BYTES: usize = 32 << 20;

/// Whether any thread has panicked. One of several workers can, while the others search on.
static HAS_PANICKED: AtomicBool = AtomicBool::new(false);

/// What the two threads share.
struct Run {
    flags: Flags,
    start: Instant,
    printer: Mutex<Printer>,
    /// Set once the model is read, with the time that reading took.
    solver: OnceLock<(Handle, Duration)>,
}

/// What the solver's thread returns.
type SolverResult = Result<Status, viewsolve::Error>;

/// Solves the model that `flags` name, and prints the answer. Time counts from `start`.
pub(super) fn solve(flags: Flags, start: Instant) -> Result<(), Failure> {
    let interrupted = signals::catch().map_err(Failure::cannot("catch signals"))?;
    let report_panic = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        report_panic(panic);
        HAS_PANICKED.store(true, Relaxed);
    }));
    let mut memory = MemoryMonitor::new(flags.memory_limit());
    // Never dropped: the system takes memory back faster than the allocator does.
    let run =
        ManuallyDrop::new(Arc::new(Run { flags, start, printer: Mutex::default(), solver: OnceLock::new() }));

    let (sender, results) = mpsc::channel();
    let shared = Arc::clone(&run);
    let thread = thread::Builder::new().name("solver".into()).stack_size(SOLVER_STACK_BYTES);
    thread.spawn(move || sender.send(shared.read_and_solve())).map_err(Failure::cannot("start a thread"))?;

    let result = run.watch(&results, &interrupted, &mut memory);
    live::erase();
    let mut printer = run.printer();
    let handle = run.solver.get().map(|(handle, _)| handle);
    if let Some(candidate) = handle.and_then(Handle::candidate) {
        printer.accept_candidate(&candidate);
    }
    let explanation = handle.and_then(Handle::explanation);
    let status = match result {
        _ if HAS_PANICKED.load(Relaxed) => Err(Failure::Panic),
        Some(result) => result.map_err(Failure::Solver),
        // A solver that is still explaining has its proof.
        None if explanation.is_some() => Ok(Status::Unsatisfiable),
        None => run.conclude_proof().map(|()| printer.unproven_status()),
    };
    let has_answer = status.is_ok() || printer.unproven_status() == Status::Satisfied;
    let statistics = (run.flags.statistics && has_answer).then(|| run.statistics(&mut memory));
    let written =
        printer.finish(explanation.filter(|_| status.is_ok()), status.as_ref().ok().copied(), statistics);
    status.and(written.map_err(Failure::Output))
}

impl Run {
    /// Reads and solves the model. This is the body of the solver's thread.
    fn read_and_solve(&self) -> SolverResult {
        let model = self.flags.read_model()?;
        self.log("read the model");
        let withhold = model.has_objective() && !self.flags.prints_improvements() && !self.flags.pareto;
        let solver = Solver::new(&model, self.flags.options());
        // A solver that has the only reference frees what it no longer needs of the file.
        drop(model);
        self.solver.get_or_init(|| (solver.handle(), self.start.elapsed()));
        // No input should cause a panic, so the tests ask a debug build for one.
        let panics = cfg!(debug_assertions) && env::var_os("VIEWSOLVE_TEST_PANIC").is_some();
        let outcome = solver.solve(|solution| {
            let mut printer = self.printer();
            let flow = printer.accept(solution, withhold);
            assert!(!panics, "VIEWSOLVE_TEST_PANIC is set");
            if self.flags.point_limit() == Some(printer.solutions()) { ControlFlow::Break(()) } else { flow }
        })?;
        Ok(outcome.status)
    }

    /// Waits for the solver's result. There is none after a panic, or if a stopped solver is slow.
    fn watch(
        &self,
        results: &Receiver<SolverResult>,
        interrupted: &AtomicBool,
        memory: &mut MemoryMonitor,
    ) -> Option<SolverResult> {
        let time_limit = self.flags.time_limit().unwrap_or(Duration::MAX);
        let watches_memory = self.flags.statistics || self.flags.memory_limit().is_some();
        let mut live_line = LiveLine::on_terminal();
        let reason = loop {
            match results.recv_timeout(time_limit.saturating_sub(self.start.elapsed()).min(TICK)) {
                Err(RecvTimeoutError::Timeout) => {}
                result => return result.ok(),
            }
            if HAS_PANICKED.load(Relaxed) {
                break "a panic";
            }
            if interrupted.load(Relaxed) {
                break "a signal";
            }
            if self.start.elapsed() >= time_limit {
                break "the time limit";
            }
            if watches_memory && !self.is_within_memory_limit(memory) {
                break "the memory limit";
            }
            // The printer stays locked, so that no solution is written into the live line.
            let mut printer = self.printer();
            if printer.flush().is_break() {
                break "the end of the output";
            }
            if let Some(line) = &mut live_line {
                line.update(self.start.elapsed(), self.solver.get().map(|(handle, _)| handle));
            }
        };
        self.log(&format!("stopped by {reason}"));
        let (handle, _) = self.solver.get()?;
        handle.stop();
        let is_searching = !handle.statistics().solve_time.is_zero();
        results.recv_timeout(if is_searching { STOP_TIMEOUT } else { Duration::ZERO }).ok()
    }

    /// Ends the proof of a solver that is not waited for.
    fn conclude_proof(&self) -> Result<(), Failure> {
        match self.solver.get() {
            _ if !self.flags.writes_proof() => {}
            Some((handle, _)) => handle.conclude_proof()?,
            None => log::warn!("no proof is written, since the run has ended before the model was read"),
        }
        Ok(())
    }

    /// Takes a sample, and asks the solver to free memory if the limit is near.
    fn is_within_memory_limit(&self, memory: &mut MemoryMonitor) -> bool {
        let pressure = memory.measure();
        if let (Pressure::High, Some((handle, _))) = (pressure, self.solver.get()) {
            self.log("shedding memory");
            handle.shed_memory();
        }
        if let (Pressure::OverLimit, Some(limit)) = (pressure, self.flags.memory_limit()) {
            log::warn!("stopping at the memory limit of {} MB", limit >> 20);
        }
        pressure != Pressure::OverLimit
    }

    fn statistics(&self, memory: &mut MemoryMonitor) -> Statistics {
        let (mut statistics, reading) = match self.solver.get() {
            Some((handle, reading)) => (handle.statistics(), *reading),
            None => (Statistics::default(), self.start.elapsed()),
        };
        memory.measure();
        statistics.init_time += reading;
        statistics.peak_memory = memory.peak();
        statistics
    }

    fn log(&self, event: &str) {
        log::info!("{event} after {:.2} s", self.start.elapsed().as_secs_f64());
    }

    /// A poisoned lock is taken anyway, so that a panic does not lose the solutions found before it.
    fn printer(&self) -> MutexGuard<'_, Printer> {
        self.printer.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
