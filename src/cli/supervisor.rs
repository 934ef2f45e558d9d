//! Solves on a second thread while this one watches the clock, the signals and the memory.
//!
//! The supervisor ends the output itself and never joins the solver. So a stop takes the same short
//! time whether the solver is waiting for input, parsing, posting or deep in one propagator.

use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{env, panic, thread};

use viewsolve::{Handle, Solver, Statistics, Status};

use super::failure::Failure;
use super::flags::Flags;
use super::memory::{Gauge, Pressure};
use super::printer::Printer;
use super::signals;

/// How often the output is flushed and the limits are checked.
const TICK: Duration = Duration::from_millis(10);
/// How long a stopped search gets to hand in its last counts.
const GRACE: Duration = Duration::from_millis(20);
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

/// The solver's last word.
type Verdict = Result<Status, viewsolve::Error>;

/// Solves the model that `flags` name, and prints the answer. Time counts from `start`.
pub(super) fn solve(flags: Flags, start: Instant) -> Result<(), Failure> {
    let interrupted = signals::catch().map_err(Failure::cannot("catch signals"))?;
    let report_panic = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        report_panic(panic);
        HAS_PANICKED.store(true, Relaxed);
    }));
    let mut memory = Gauge::new(flags.memory_limit());
    // Never dropped: the system takes memory back faster than the allocator does.
    let run =
        ManuallyDrop::new(Arc::new(Run { flags, start, printer: Mutex::default(), solver: OnceLock::new() }));

    let (sender, verdicts) = mpsc::channel();
    let shared = Arc::clone(&run);
    let thread = thread::Builder::new().name("solver".into()).stack_size(SOLVER_STACK_BYTES);
    thread.spawn(move || sender.send(shared.work())).map_err(Failure::cannot("start a thread"))?;

    let verdict = run.watch(&verdicts, &interrupted, &mut memory);
    let mut printer = run.printer();
    let status = match verdict {
        _ if HAS_PANICKED.load(Relaxed) => Err(Failure::Panic),
        Some(verdict) => verdict.map_err(Failure::Solver),
        None => Ok(printer.unproven_status()),
    };
    let has_answer = status.is_ok() || printer.unproven_status() == Status::Satisfied;
    let statistics = (run.flags.statistics && has_answer).then(|| run.statistics(&mut memory));
    let written = printer.finish(status.as_ref().ok().copied(), statistics);
    status.and(written.map_err(Failure::Output))
}

impl Run {
    /// The solver's thread.
    fn work(&self) -> Verdict {
        let model = ManuallyDrop::new(self.flags.read_model()?);
        self.log("read the model");
        let withhold = model.has_objective() && !self.flags.prints_improvements();
        let solver = Solver::new(&model, self.flags.options());
        self.solver.get_or_init(|| (solver.handle(), self.start.elapsed()));
        // No input should cause a panic, so the tests ask a debug build for one.
        let panics = cfg!(debug_assertions) && env::var_os("VIEWSOLVE_TEST_PANIC").is_some();
        let outcome = solver.solve(|solution| {
            let flow = self.printer().accept(solution, withhold);
            assert!(!panics, "VIEWSOLVE_TEST_PANIC is set");
            flow
        })?;
        Ok(outcome.status)
    }

    /// Waits for the solver's verdict. There is none after a panic, or if a stopped solver is slow.
    fn watch(
        &self,
        verdicts: &Receiver<Verdict>,
        interrupted: &AtomicBool,
        memory: &mut Gauge,
    ) -> Option<Verdict> {
        let time_limit = self.flags.time_limit().unwrap_or(Duration::MAX);
        let watches_memory = self.flags.statistics || self.flags.memory_limit().is_some();
        let reason = loop {
            match verdicts.recv_timeout(time_limit.saturating_sub(self.start.elapsed()).min(TICK)) {
                Err(RecvTimeoutError::Timeout) => {}
                verdict => return verdict.ok(),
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
            if watches_memory && !self.keeps_memory_limit(memory) {
                break "the memory limit";
            }
            if self.printer().flush().is_break() {
                break "the end of the output";
            }
        };
        self.log(&format!("stopped by {reason}"));
        let (handle, _) = self.solver.get()?;
        handle.stop();
        let is_searching = !handle.statistics().solve_time.is_zero();
        verdicts.recv_timeout(if is_searching { GRACE } else { Duration::ZERO }).ok()
    }

    fn keeps_memory_limit(&self, memory: &mut Gauge) -> bool {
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

    fn log(&self, event: &str) {
        log::info!("{event} after {:.2} s", self.start.elapsed().as_secs_f64());
    }

    /// A panic in the solver must not lose the solutions that it has found.
    fn printer(&self) -> MutexGuard<'_, Printer> {
        self.printer.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
