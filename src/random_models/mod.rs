//! Differential testing on random models. `docs/testing.md` says what is drawn and what is compared.

mod draft;
mod draw;
mod encoding;
mod judge;
mod local;
mod modes;
mod oracle;
mod presolve;
mod programs;
mod proofs;
#[cfg(not(without_harness))]
mod questions;
#[cfg(not(without_harness))]
mod rationals;
mod regressions;
mod rows;
mod shrink;
mod tests;

use std::ops::Range;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use draw::Size;
use judge::{Case, Tally};
use modes::Mode;

static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

/// The place and the message of the last panic. Its payload loses both on the way out of a worker's thread.
fn last_panic() -> String {
    LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

fn record_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let print = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let (text, mut last) =
                (panic.to_string(), LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner));
            if *last != text && !text.contains("a scoped thread panicked") {
                *last = text;
                print(panic);
            }
        }));
    });
}

/// A seed decides the model, its size and the modes.
fn case(seed: u64) -> Case {
    let size = match seed % 100 {
        0 => Size::Large,
        rest if rest % 10 == 5 => Size::Medium,
        _ => Size::Small,
    };
    let draft = if seed % 10 == 7 { draw::patterned(seed) } else { draw::draw(seed, size) };
    let time_limit = Duration::from_millis(if size == Size::Large { 100 } else { 15 });
    Case { draft, modes: Mode::draw(seed), patience: Duration::from_secs(60), time_limit }
}

/// Tests one seed, with the departures in `always` added to each of its modes. A failure is shrunk, and described
/// as a FlatZinc file.
fn try_seed(seed: u64, always: &[String], tally: &mut Tally) -> Result<(), String> {
    record_panics();
    let mut case = case(seed);
    if always.iter().any(|name| name == proofs::PROOF) {
        if case.draft.has_floats() || case.draft.to_string().contains("float") {
            return Ok(());
        }
        proofs::bound_integers(&mut case.draft);
        encoding::compare_each_constraint(&case.draft);
    }
    for mode in &mut case.modes {
        always.iter().for_each(|name| mode.add(name));
    }
    let Err(fault) = case.judge(tally) else { return Ok(()) };
    let hasty = Case { patience: Duration::from_secs(2), ..case };
    let (case, fault) = shrink::shrink(hasty, fault, |case| case.judge(&mut Tally::default()).err());
    let detail = fault.detail.replace('\n', "\n%   ");
    Err(format!("% seed {seed}: {}: {detail}\n% with {}\n{}", fault.kind, case.modes[fault.mode], case.draft))
}

/// A seed that takes longer has met a loop that does not look at the stop flag.
const HANG: Duration = Duration::from_secs(300);
const MAX_FAILURES: usize = 10;

/// Tests the seeds, prints the failures, and fails if there are any.
fn try_seeds(seeds: Range<u64>, always: Vec<String>) -> Tally {
    let (start, (sender, started)) = (Instant::now(), mpsc::channel());
    let runner = std::thread::spawn(move || {
        let (mut tally, mut failures) = (Tally::default(), 0);
        for (done, seed) in (1..).zip(seeds) {
            _ = sender.send(seed);
            if let Err(report) = try_seed(seed, &always, &mut tally) {
                println!("{report}");
                failures += 1;
            }
            if failures == MAX_FAILURES {
                break;
            } else if done % 10_000 == 0 {
                println!("% {done} models, {failures} failures, {:.0?}", start.elapsed());
            }
        }
        (tally, failures)
    });
    let mut seed = 0;
    loop {
        match started.recv_timeout(HANG) {
            Ok(next) => seed = next,
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => panic!("seed {seed} hangs:\n{}", case(seed).draft),
        }
    }
    let (tally, failures) = runner.join().unwrap_or_else(|_| panic!("the test itself fails on seed {seed}"));
    println!("% up to seed {seed}: {failures} failures, {tally:?}");
    assert_eq!(failures, 0);
    tally
}

/// The program that `scripts/random-models` builds. Its arguments are a number of models, the first seed, and
/// departures for every run.
pub(crate) fn main() {
    let number =
        |index, default| std::env::args().nth(index).map_or(default, |text| text.parse().expect("a number"));
    let first = number(2, 0);
    try_seeds(first..first + number(1, 10_000), std::env::args().skip(3).collect());
}
