//! The seeds that every test run tries, and checks that random models reach what they should.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::draft::Term;
use super::draw::{SIGNATURES, Size, draw};
use super::judge::{Fault, Tally};
use super::{case, shrink, try_seed, try_seeds};

#[test]
fn the_first_seeds_pass() {
    let tally = try_seeds(0..400, Vec::new());
    assert!(
        tally.brute_forced > 250 && tally.satisfiable > 250 && tally.runs_of_100_conflicts > 0,
        "{tally:?}"
    );
}

#[test]
fn every_constraint_of_lowering_is_drawn() {
    let mut missing: BTreeSet<_> = SIGNATURES.iter().cloned().collect();
    for seed in 0..20_000 {
        for (constraint, _) in draw(seed, Size::Small).constraints {
            let Term::Call(name, args) = constraint else { unreachable!() };
            missing.remove(&(name, args.len()));
        }
        if missing.is_empty() {
            return;
        }
    }
    panic!("these need a recipe in src/random_models/draw: {missing:?}");
}

/// Keeps the lines that `-v` would print.
struct Transcript(Mutex<String>);

impl log::Log for Transcript {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        // The last line of a thread names every strategy that had a turn, whatever came of it.
        let line = Some(format!("{}\n", record.args())).filter(|line| !line.starts_with("thread "));
        self.0.lock().unwrap().extend(line);
    }

    fn flush(&self) {}
}

#[test]
fn every_strategy_finds_a_solution_or_a_bound() {
    static TRANSCRIPT: Transcript = Transcript(Mutex::new(String::new()));
    log::set_logger(&TRANSCRIPT).unwrap();
    log::set_max_level(log::LevelFilter::Info);
    let mut missing = crate::portfolio::strategy_names();
    missing.extend(["split tree", "search goes on without learning"]);
    for seed in (5..20_000).step_by(10).take_while(|_| {
        let transcript = std::mem::take(&mut *TRANSCRIPT.0.lock().unwrap());
        missing.retain(|strategy| !transcript.contains(strategy));
        !missing.is_empty()
    }) {
        try_seed(seed, &[], &mut Tally::default()).unwrap_or_else(|report| panic!("{report}"));
    }
    log::set_max_level(log::LevelFilter::Off);
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn a_failure_shrinks_to_its_cause() {
    let judge = |case: &super::Case| {
        let fault = Fault { kind: "planted", detail: String::new(), mode: 0 };
        case.draft
            .constraints
            .iter()
            .any(|constraint| constraint.0.to_string().contains("int_le"))
            .then_some(fault)
    };
    let (large, fault) =
        (0..).step_by(100).map(case).find_map(|case| Some((case.clone(), judge(&case)?))).unwrap();
    let (small, _) = shrink::shrink(large, fault, judge);
    assert_eq!((small.draft.constraints.len(), small.draft.variables.len(), small.modes.len()), (1, 0, 1));
}
