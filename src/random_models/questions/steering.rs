//! Search that the model steers with `on_restart`.

use std::collections::BTreeSet;

use rand::prelude::*;

use super::{Judgement, Subject, ask, declare_total, expect, integer, total};
use crate::{Options, Solution, Status};

/// The status `SAT`. In the run after it, a draw decides for each of some variables whether it keeps its value.
const SATISFIED: i64 = 4;

/// Every other run is free, so the search must find all that it would without steering.
fn neighbourhoods(mut subject: Subject) -> Judgement {
    let sum = subject.sum();
    let lists = subject.solutions.len() <= 60 && subject.rng.random_ratio(1, 3);
    // A listing would print each solution again for other values of these.
    let shown = if lists { "" } else { " :: output_var" };
    let kept: Vec<_> = (0..3).map(|_| subject.int()).collect();
    let mut items = declare_total("cost", &sum);
    items += &format!(
        "var 1..5: status{shown}; constraint fzn_on_restart_status(status);
        var bool: is_after; constraint int_eq_reif(status, {SATISFIED}, is_after);
        var 0..100000: before; var 1..100001: run{shown};
        constraint fzn_on_restart_last_val_int(run, before); constraint int_plus(before, 1, run);\n"
    );
    let function = if subject.faulty { "uniform_int(0, 1," } else { "sol_int({x}," };
    for (i, x) in kept.iter().enumerate() {
        let call = function.replace("{x}", &format!("x{x}"));
        items += &format!(
            "var int: sol{i}{shown}; constraint fzn_on_restart_{call} sol{i});
            var 1..3: draw{i}; constraint fzn_on_restart_uniform_int(1, 3, draw{i});
            var bool: keeps{i}; constraint int_eq_reif(draw{i}, 1, keeps{i});
            var bool: same{i}; constraint int_eq_reif(x{x}, sol{i}, same{i});
            constraint bool_clause([same{i}], [is_after, keeps{i}]);\n"
        );
    }
    // Without restarts, an optimisation has only one run.
    let restarts = if subject.rng.random_ratio(3, 4) { ":: restart_luby(3)" } else { "" };
    let text =
        subject.text(&items, &format!("{restarts} {}", if lists { "satisfy" } else { "minimize cost" }));
    let best = subject.solutions.iter().map(|solution| total(&sum, solution)).min();
    let mut has_steered = false;
    let adjust = |options: &mut Options| options.solutions = None;
    subject.in_each_mode(&text, adjust, |options, solutions, outcome| {
        expect(
            "the status",
            outcome.status,
            if best.is_some() { Status::Complete } else { Status::Unsatisfiable },
        )?;
        if lists {
            let distinct: BTreeSet<_> = solutions.iter().map(Solution::to_string).collect();
            return expect("the solutions", [solutions.len(), distinct.len()], [subject.solutions.len(); 2]);
        }
        expect("the optimum", solutions.last().map(|last| integer(last, "cost")), best)?;
        for pair in solutions.windows(2).filter(|_| options.threads == 1) {
            let runs = integer(&pair[1], "run") - integer(&pair[0], "run");
            expect("runs are counted up", runs >= 0, true)?;
            if runs > 0 {
                has_steered = true;
                expect("the run is after a solution", integer(&pair[1], "status") >= SATISFIED, runs == 1)?;
                for (i, x) in kept.iter().enumerate() {
                    expect(
                        "sol",
                        integer(&pair[1], &format!("sol{i}")),
                        integer(&pair[0], &format!("x{x}")),
                    )?;
                }
            }
        }
        Ok(())
    })?;
    Ok(has_steered || lists && subject.solutions.len() > 1)
}

#[test]
fn steered_search_reads_its_last_solution_and_loses_none() {
    ask(100, neighbourhoods);
}
