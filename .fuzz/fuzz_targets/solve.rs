//! Any bytes, read as text or as JSON, lowered, and searched briefly. A panic, a hang, a huge
//! allocation and a solution that fails its check are all faults.
#![no_main]

use std::ops::ControlFlow;
use std::time::Duration;

use viewsolve::{Error, Learning, Model, Options, Solver};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let outcome = Model::from_bytes(bytes, "fuzz.fzn").and_then(|model| {
        let mut options = Options::default();
        // The length chooses the mode, so that a failing input is an ordinary file.
        options.learning = if bytes.len() % 2 == 0 { Learning::On } else { Learning::Off };
        options.free_search = bytes.len() % 4 >= 2;
        options.solutions = Some(3);
        options.time_limit = Some(Duration::from_millis(5));
        options.verify = true;
        Solver::new(&model, options).solve(|solution| {
            assert!(solution.to_string().ends_with("----------\n"));
            ControlFlow::Continue(())
        })
    });
    match outcome {
        Err(Error::WrongSolution(diagnostic)) => panic!("{diagnostic}"),
        Err(error) => assert!(!error.to_string().is_empty()),
        Ok(_) => {}
    }
});
