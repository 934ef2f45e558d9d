//! The commands of `docs/modelling.md`, and the experimental parts of MiniZinc 2.10, through the real driver.

use crate::minizinc::Home;
use crate::process::{COMPLETE, Finished};

const PAGE: &str = include_str!("../../docs/modelling.md");
const MODEL: &str = include_str!("../../examples/workshop.mzn");

#[test]
fn the_page_shows_its_model_and_what_each_command_prints() {
    assert!(PAGE.contains(&format!("```minizinc\n{MODEL}```")));
    let Some(home) = Home::new() else { return };
    home.write("workshop.mzn", MODEL);
    let sessions: Vec<_> =
        PAGE.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(sessions.len() >= 4);
    for command in sessions.iter().flat_map(|session| session.split("$ minizinc --solver viewsolve ").skip(1))
    {
        let (words, output) = command.split_once('\n').unwrap();
        let run = home.minizinc(words);
        assert_eq!((run.success(), run.stderr.as_str()), (output, ""), "{words}");
    }
}

/// `None` with a MiniZinc that lacks the `included` file.
fn solve_with(home: &Home, included: &str, flags: &str, model: &str) -> Option<Finished> {
    let run = home.solve(flags, &format!("include \"experimental/{included}.mzn\"; {model}"));
    (!run.stderr.contains("Cannot open file")).then_some(run)
}

#[test]
fn a_core_is_shown_as_the_model_s_expressions() {
    let model =
        "var 1..6: a; var 1..6: b; var bool: c; constraint a < b; constraint assume([a > 3, c, b < 4]);";
    let Some(run) = Home::new().and_then(|home| solve_with(&home, "assume", "", model)) else { return };
    assert!(run.success().contains("a > 3, b < 4"), "{run:?}");
}

#[test]
fn every_function_of_on_restart_compiles_and_runs() {
    let model = "var 0..9: n; var bool: b; var 0.0..9.0: f; var set of 1..3: s;
        var 0..1: coin = uniform_on_restart(0, 1); constraint uniform_on_restart(0.0, 1.0) <= 1.0 + coin;
        constraint if status() = START then n = 1 /\\ b /\\ f = 1.0 /\\ s = {1} else
            n = sol(n) + last_val(n) /\\ b != sol(b) /\\ b != last_val(b) /\\ f = sol(f) /\\ f = last_val(f)
            /\\ s = sol(s) /\\ s = last_val(s) endif;
        constraint n = 4 -> complete();
        output [\"n = \\(n);\\n\"];";
    let Some(home) = Home::new() else { return };
    for flags in ["-a", "-a -f -p 2 --learning off"] {
        let Some(run) = solve_with(&home, "on_restart", flags, model) else { return };
        assert_eq!(
            (run.answer().values("n"), run.answer().status),
            (vec![1, 2, 4], Some(COMPLETE)),
            "{run:?}"
        );
    }
}
