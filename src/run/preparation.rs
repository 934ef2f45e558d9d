//! Reads and presolves a file, as far as the options allow.

use super::{Monitor, probing, questions};
use crate::flatzinc::{self, Error};
use crate::model::{self, Model};
use crate::options::Options;
use crate::presolve::{Keep, Presolved, Probe, Settings, Views, presolve, rules_that_drop_solutions};
use crate::proof::Proof;

pub(crate) fn prepare(
    file: &flatzinc::Model,
    options: &Options,
    monitor: &Monitor,
) -> Result<Presolved, Error> {
    let mut model = model::read(file).map_err(|invalid| invalid.in_file(file))?;
    questions::add(file, &mut model, options)?;
    model.require_assumptions();
    simplify(file, model, Keep::AnOptimum, (options, None), monitor)
}

/// Presolves a model of `file`, and keeps at least what is `needed`. With a proof, the model has a journal.
pub(super) fn simplify(
    file: &flatzinc::Model,
    model: Model,
    needed: Keep,
    (options, proof): (&Options, Option<&Proof>),
    monitor: &Monitor,
) -> Result<Presolved, Error> {
    let probe: Probe = &|model| probing::probe(model, options, proof, monitor.signals.stop_flag());
    // Probing changes the domains by which an annotation chooses. Shards must divide the same model, with or
    // without free search. A value that `on_restart` sets must have its effects even if its run then fails.
    let may_probe = !obeys_annotation(&model, options) && options.shard.is_none() && !is_steered(&model);
    let settings = Settings {
        views: if options.views { Views::Find } else { Views::Decompose },
        keep: keep(&model, options).min(needed),
        adds_globals: !is_led(&model, options),
        probe: may_probe.then_some(probe),
        skipped_rules: options.parameters.skipped_presolve_rules,
    };
    let presolved = presolve(model, settings).map_err(|invalid| invalid.in_file(file))?;
    proof.inspect(|proof| proof.follow_presolve(&presolved.model));
    Ok(presolved)
}

pub(super) fn lists_solutions(model: &Model, options: &Options) -> bool {
    model.objective.is_none() && options.solutions != Some(1)
}

pub(super) fn is_steered(model: &Model) -> bool {
    !model.annotations.steering.is_empty()
}

fn obeys_annotation(model: &Model, options: &Options) -> bool {
    model.annotations.search.is_some() && (!options.free_search || lists_solutions(model, options))
}

/// Whether the modeller's search is to run on the modeller's constraints. Shards do not ask whether the annotation is
/// obeyed, since that may differ between them.
fn is_led(model: &Model, options: &Options) -> bool {
    if options.shard.is_some() {
        model.annotations.search.is_some()
    } else {
        obeys_annotation(model, options)
    }
}

fn keep(model: &Model, options: &Options) -> Keep {
    let wants_every_solution =
        lists_solutions(model, options) || options.all_optimal || options.shard.is_some();
    let has_start = !model.annotations.hints.is_empty() || options.start_from.is_some();
    // The rules that drop solutions know only one objective, and would take a value that a restart sets for a choice.
    let wants_certain_solutions =
        obeys_annotation(model, options) || has_start || model.goals.len() > 1 || is_steered(model);
    if !options.presolve
        || is_led(model, options) && model.constraints.len() > options.parameters.max_annotated_presolve
    {
        Keep::Constraints
    } else if wants_every_solution || wants_certain_solutions {
        Keep::AllSolutions
    } else if options.known_solution.is_some() {
        let names = rules_that_drop_solutions().join(", ");
        log::warn!("these rules of presolve may drop the known solution, and are turned off: {names}");
        Keep::AllSolutions
    } else {
        Keep::AnOptimum
    }
}
