//! The rules that look at the whole model. Adding one is a file and a row of [`RULES`].
//!
//! A rule gets a normalised model, and returns how many changes it has made. It removes a constraint by making
//! it void, and leaves all that follows from a change to normalisation.

mod at_most_one;
mod booleans;
mod cliques;
mod disjunctives;
mod distinct;
mod dominance;
mod dual;
mod elimination;
mod halves;
mod locks;
mod one_hot;
mod parallel;
mod probing;
mod singletons;
mod subsumption;
mod summary;
mod symmetry;

pub(crate) use probing::{Findings, Probe};
pub(crate) use summary::Summary;

use super::Keep::{AllSolutions, AnOptimum};
use super::{Keep, Postsolve, Settings, normalise};
use crate::model::{Model, Unsatisfiable};

/// The repeated rules run at most this often. Each run is linear in the size of the model.
const MAX_ROUNDS: usize = 4;
/// The rounds after the first go over at most this many constraints in all.
const MAX_REVISITED: usize = 300_000;
/// Another round has to be earned by a change for each so many constraints.
const CONSTRAINTS_PER_CHANGE: usize = 100;

/// The number of changes.
type Applied = Result<usize, Unsatisfiable>;

/// What a rule may need beside the model.
struct Context<'a> {
    postsolve: Postsolve,
    probe: Option<Probe<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Once, while the constraints are as the modeller wrote them.
    First,
    /// In rounds, while these rules find enough.
    Repeated,
    /// Once, since these add constraints that would stand in the way of the others.
    Last,
}

/// A rule's name, what it counts, when it runs, what it keeps, and its code.
struct Rule(&'static str, &'static str, Stage, Keep, fn(&mut Model, &mut Context) -> Applied);

/// Symmetry comes before the rules that cover a graph with cliques, since a greedy cover is not symmetric.
#[rustfmt::skip]
const RULES: &[Rule] = {
    use Stage::{First, Last, Repeated};
    &[
        Rule("elimination",     "contradictions",        First,    AllSolutions, |m, _| elimination::refute(m).map(|()| 0)),
        Rule("one-hot",         "integers found",        First,    AllSolutions, |m, _| one_hot::find(m)),
        Rule("probing",         "facts found",           First,    AllSolutions, |m, c| probing::apply(m, c.probe)),
        Rule("parallel sums",   "sums decided",          Repeated, AllSolutions, |m, _| Ok(parallel::decide(m))),
        Rule("subsumption",     "clauses removed",       Repeated, AllSolutions, |m, _| Ok(subsumption::remove(m))),
        Rule("unused halves",   "halves dropped",        Repeated, AnOptimum,    |m, c| Ok(halves::drop_unused(m, &mut c.postsolve))),
        Rule("singletons",      "variables removed",     Repeated, AnOptimum,    |m, c| singletons::remove(m, &mut c.postsolve)),
        Rule("dual reductions", "bounds moved",          Repeated, AnOptimum,    |m, _| dual::reduce(m)),
        Rule("dominance",       "variables fixed",       Repeated, AnOptimum,    |m, _| dominance::fix_dominated(m)),
        Rule("symmetry",        "exchanges broken",      Last,     AnOptimum,    |m, _| symmetry::break_exchanges(m)),
        Rule("all_different",   "constraints found",     Last,     AllSolutions, |m, _| Ok(distinct::find(m))),
        Rule("disjunctives",    "constraints found",     Last,     AllSolutions, |m, _| Ok(disjunctives::find(m))),
        Rule("cliques",         "constraints merged",    Last,     AllSolutions, |m, _| Ok(at_most_one::merge(m))),
    ]
};

/// The names of the rules that need [`Keep::AnOptimum`].
pub(crate) fn rules_that_drop_solutions() -> Vec<&'static str> {
    RULES.iter().filter(|rule| rule.3 == AnOptimum).map(|rule| rule.0).collect()
}

/// Applies the rules that `settings` allow to a normalised model, and leaves it normalised.
pub(super) fn apply(model: &mut Model, settings: Settings, summary: &mut Summary) -> Postsolve {
    let mut context = Context { postsolve: Postsolve::default(), probe: settings.probe };
    let rounds = MAX_ROUNDS.min(1 + MAX_REVISITED / model.constraints.len().max(1));
    let mut run = |wanted: Stage| {
        let mut total = 0;
        for (row, &Rule(name, unit, stage, keeps, apply)) in RULES.iter().enumerate() {
            let is_allowed = keeps <= settings.keep && settings.skipped_rules & (1 << row) == 0;
            if stage != wanted || !is_allowed || model.is_unsatisfiable {
                continue;
            }
            match apply(model, &mut context) {
                Ok(0) => continue,
                Ok(changes) => {
                    summary.count(name, unit, changes);
                    total += changes;
                }
                Err(Unsatisfiable) => {
                    summary.count(name, "contradiction found", 1);
                    model.note(Err(Unsatisfiable));
                }
            }
            normalise(model, settings.views);
        }
        total * CONSTRAINTS_PER_CHANGE > model.constraints.len()
    };
    run(Stage::First);
    for _ in 0..rounds {
        if !run(Stage::Repeated) {
            break;
        }
    }
    if settings.adds_globals {
        run(Stage::Last);
    }
    context.postsolve
}
