//! The live line, on a pseudo-terminal.

use std::fs::{File, OpenOptions};
use std::io::Read;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::models::{RUCKSACK, unfinishable};
use crate::process::{Finished, Running, solve, solver};

/// Runs with standard error on a terminal, and interrupts the run once that shows `awaited`.
fn on_terminal(model: &str, awaited: Option<&str>) -> (Finished, String) {
    let controller = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&controller).and_then(|()| unlockpt(&controller)).unwrap();
    let name = ptsname(&controller, Vec::new()).unwrap().into_string().unwrap();
    let terminal = OpenOptions::new().write(true).open(name).unwrap();
    let running = Running::start(solver("-t 60000").stderr(terminal)).given(model);
    let (mut screen, mut shown, mut byte) = (File::from(controller), String::new(), [0]);
    // Reading fails once the process has closed the terminal.
    while screen.read(&mut byte).is_ok_and(|count| count > 0) {
        shown.push(byte[0].into());
        if awaited.is_some_and(|awaited| shown.ends_with(awaited)) {
            running.process.signal("INT");
        }
    }
    (running.finish(), shown)
}

#[test]
fn a_long_run_shows_one_line_and_erases_it() {
    let (run, shown) = on_terminal(&unfinishable(), Some(" %"));
    assert_eq!(run.answer().shape(), (1, None));
    let lines: Vec<_> = shown.split('\r').filter(|line| !line.is_empty()).collect();
    let [.., last, eraser] = lines[..] else { panic!("{shown:?}") };
    let seconds: f64 = lines[0].split(' ').next().unwrap().parse().unwrap();
    assert!(seconds >= 2.0 && !shown.contains('\n'), "{shown:?}");
    assert!([" s  objective ", "  bound ", "  gap "].iter().all(|word| last.contains(word)), "{shown:?}");
    assert_eq!(eraser, " ".repeat(last.trim_end().len()));
}

#[test]
fn a_short_run_and_a_pipe_show_nothing() {
    assert_eq!(on_terminal(RUCKSACK, None).1, "");
    assert_eq!(solve("-t 2500", unfinishable()).stderr, "");
}
