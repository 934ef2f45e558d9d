//! A run that writes a proof. It solves the model with only the reasoning that the proof can follow.

use super::stage::Stage;
use super::{Monitor, OnSolution, explain, preparation, questions, run_stage};
use crate::flatzinc::{self, Error};
use crate::model::{self, Model};
use crate::opb::{Encoding, encode};
use crate::options::{Learning, Options, Relaxation, SetDomains};
use crate::portfolio::Ending;
use crate::presolve::Keep;
use crate::proof::{Proof, decompose};

/// The strategies that make variables of their own.
const UNJUSTIFIED_STRATEGIES: [&str; 2] = ["cores", "small values"];

/// As [`super::answer`]. The monitor's files have the proof, and say whether it has failed.
pub(crate) fn answer_with_proof(
    file: &flatzinc::Model,
    options: &Options,
    monitor: &Monitor,
    on_solution: OnSolution,
) -> Result<Ending, Error> {
    let mut whole =
        model::read_with_journal(file, 0..file.constraint_count()).map_err(|it| it.in_file(file))?;
    if let Some(refused) = refusal(&whole, options) {
        return Err(file.error(file.solve_position(), format!("no proof can be written {refused}")));
    }
    questions::add(file, &mut whole, options)?;
    certify(file, (whole, encode(file)?), options, monitor, on_solution)
}

/// Solves the `whole` model of the file, with a proof about its `encoding`.
fn certify(
    file: &flatzinc::Model,
    (whole, encoding): (Model, Encoding),
    options: &Options,
    monitor: &Monitor,
    on_solution: OnSolution,
) -> Result<Ending, Error> {
    let (mut model, decomposition) =
        decompose(file, &encoding, whole).map_err(|invalid| invalid.in_file(file))?;
    report_limits(&model, options, &Vec::from_iter(decomposition.predicates.iter().map(String::as_str)));
    let files = &monitor.proof;
    let proof = if let Some(stem) = options.proof.as_ref().filter(|_| options.parameters.proof_logging > 0) {
        let Some(layout) = files.begin(stem, file, &encoding) else { return Ok(Ending::Stopped) };
        Some(Proof::new(encoding, layout, decomposition, files.clone(), monitor.signals.stop_flag()))
    } else {
        files.forgo();
        None
    };
    let (restricted, proof) = (&restricted(options), proof.as_ref());
    model.require_assumptions();
    let presolved = preparation::simplify(file, model, Keep::AllSolutions, (restricted, proof), monitor)?;
    let mut ending =
        run_stage(file, &presolved, (restricted, proof), monitor, &mut Stage::default(), on_solution)?;

    let is_unsatisfiable = monitor.progress().solutions == 0;
    let claims_a_proof =
        ending == Ending::Exhausted && (is_unsatisfiable || presolved.model.objective.is_some());
    if let Some(proof) = proof.filter(|_| claims_a_proof) {
        proof.follow_exhaustion();
        ending = if files.is_refuted() { Ending::Exhausted } else { Ending::Stopped };
    }
    let is_concluded = files.conclude().is_ok();
    if is_concluded
        && ending == Ending::Exhausted
        && is_unsatisfiable
        && explain::is_wanted(&presolved.model, options)
    {
        explain::explain(file, &presolved.model, &Options { proof: None, ..options.clone() }, monitor);
    }
    Ok(ending)
}

/// What a proof cannot be about, as the end of a sentence.
fn refusal(model: &Model, options: &Options) -> Option<&'static str> {
    let cases = [
        (options.threads > 1, "on several threads"),
        (options.shard.is_some(), "for a shard"),
        (options.better_than.is_some(), "with a value to beat"),
        (options.known_solution.is_some(), "with a known solution"),
        (!options.assumptions.is_empty(), "under assumptions that are not in the file"),
        (options.pareto, "for a Pareto front"),
        (!model.goals.is_empty() || !options.goals.is_empty(), "for a hierarchy of goals"),
        (preparation::is_steered(model), "for a model with `on_restart`"),
    ];
    cases.into_iter().find_map(|(applies, case)| applies.then_some(case))
}

fn restricted(options: &Options) -> Options {
    let mut options =
        Options { learning: Learning::On, views: true, set_domains: SetDomains::Interval, ..options.clone() };
    for strategy in UNJUSTIFIED_STRATEGIES {
        options.parameters.set_weight(strategy, "0").expect("it names a strategy");
    }
    options
}

/// Says what is decomposed and what is turned off.
fn report_limits(model: &Model, options: &Options, decomposed: &[&str]) {
    if preparation::lists_solutions(model, options) || options.all_optimal {
        log::warn!(
            "the proof covers the first solution or the optimum, and not that all solutions are listed"
        );
    }
    if !decomposed.is_empty() {
        log::info!("proof: decomposed: {}", decomposed.join(", "));
    }
    let has = |is_kind: fn(&model::Kind) -> bool| {
        model.constraints.iter().any(|constraint| is_kind(&constraint.kind))
    };
    let turned_off = [
        (options.learning != Learning::On, "search without learning"),
        (!options.views, "variables in place of views"),
        (options.set_domains != SetDomains::Interval, "exact set domains"),
        (options.presolve, "the rules of presolve that drop solutions or add disjunctives"),
        (
            options.free_search || model.annotations.search.is_none(),
            "the strategies `cores` and `small values`",
        ),
        (
            options.relaxation != Relaxation::Off,
            "all cuts but those by rounding, and the rows of tables, automata and resources",
        ),
        (
            has(|kind| matches!(kind, model::Kind::Cumulative { .. })),
            "all rules of `cumulative` but its timetable",
        ),
        (has(|kind| matches!(kind, model::Kind::Subcircuit { .. })), "the connectivity of circuits"),
    ];
    for (_, reasoning) in turned_off.into_iter().filter(|entry| entry.0) {
        log::info!("proof: turned off: {reasoning}");
    }
}

#[cfg(all(test, not(without_harness)))]
mod tests {
    use std::ops::ControlFlow;

    use super::*;
    use crate::proof::Failure;

    /// Four integers in `1..4` differ, and the second is at most `bound` above the first.
    fn file(bound: i64) -> flatzinc::Model {
        let text = format!(
            "var 1..4: a; var 1..4: b; var 1..4: c; var 1..4: d;
            constraint viewsolve_all_different([a, b, c, d]);
            constraint int_lin_le([1, 1, -1], [b, c, a], {bound});
            constraint int_lin_le([1, -1, -1], [a, b, d], -3);
            solve maximize b;"
        );
        flatzinc::parse(text.as_bytes(), "planted.fzn").unwrap()
    }

    /// An engine whose sum is tighter than the encoding's gives bad reasons, rows and cuts, and a false optimum.
    #[test]
    fn an_engine_that_infers_too_much_gets_no_proof() {
        let folder = tempfile::tempdir().unwrap();
        for (presolve, relaxation) in
            [(false, Relaxation::Off), (false, Relaxation::On), (true, Relaxation::Off)]
        {
            let options =
                Options { proof: Some(folder.path().join("p")), presolve, relaxation, ..Options::default() };
            let [honest, planted] = [2, 0].map(|bound| {
                let (solved, monitor) = (file(bound), Monitor::default());
                let whole = model::read_with_journal(&solved, 0..solved.constraint_count()).ok().unwrap();
                let problem = (whole, encode(&file(2)).unwrap());
                let ending =
                    certify(&solved, problem, &options, &monitor, &mut |_| ControlFlow::Continue(()));
                (ending.unwrap() == Ending::Exhausted, monitor.proof.conclude())
            });
            assert!(matches!(honest, (true, Ok(()))), "{honest:?}");
            assert!(matches!(planted, (false, Err(Failure::Unjustified(_)))), "{planted:?}");
        }
    }
}
