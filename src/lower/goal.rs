//! Completes the problem with its objective, its annotations, and an order for all other variables.

use super::branchers::Branchers;
use super::linear::Sum;
use super::outline::outline;
use super::{Bindings, Int, Lowerer, Lowering, Request, float, steering};
use crate::kernel::{Atom, Domains, Engine, IntVar, Learning};
use crate::model::{Cost, Hint, Model, Multiple, ValueChoice, VariableChoice};
use crate::propagator::linear::LongSumAtMost;
use crate::relaxation::linearise;
use crate::search::branch::{Brancher, FailedFirst, Labelling, Selector, Sequence};
use crate::search::outline::Outline;
use crate::search::{Gain, Objective, Problem, Summands};
use crate::view::IntView;

/// The default search looks at this many variables for a decision, so that it scales.
const DEFAULT_WINDOW: usize = 1000;
/// Reasoning about the terms of a shorter objective gains nothing over its bounds.
const MIN_SUMMANDS: usize = 3;

pub(super) fn complete(
    model: &Model,
    lowerer: Lowerer,
    model_variables: usize,
    request: Request,
) -> Lowering {
    let Lowerer { mut builder, bindings, mut floats, .. } = lowerer;
    let shared_variables = if builder.proves { builder.store().var_count() } else { model_variables };
    let keeps_relaxation = request.relaxation.filter(|_| !builder.is_unsatisfiable);
    let relaxation = keeps_relaxation
        .and_then(|usage| linearise(model, &bindings, &mut builder.engine, usage, request.certifies));
    let domains = &mut *builder.engine.store;
    let mut branchers = Branchers::new(model, &bindings);
    let annotation = model.annotations.search.as_ref().map(|search| branchers.brancher(domains, search));
    let adapts = annotation.is_none() || request.free_search;
    let objective = model.objective.as_ref().map(|objective| match objective.cost {
        Cost::Float(cost) => float::objective(&bindings, cost, request.float_step),
        Cost::Int { total, ref terms, constant } => Objective {
            cost: bindings.int(total),
            gain: Gain::Whole(
                objective.unit.and(request.float_step).map_or(1, |step| objective.units_from(step).max(1)),
            ),
            summands: adapts.then(|| summands(&bindings, domains, terms, constant)).flatten(),
        },
    });
    floats.searched = std::mem::take(&mut branchers.floats);
    let is_float = float::finish(&mut floats, model, &bindings, objective.as_ref(), domains);

    let cost = objective.as_ref().map(|objective| objective.cost);
    let is_decision = |x: &IntVar| !is_float[x.id()] && cost.is_none_or(|cost| cost.var().id() != x.id());
    let decisions = free_once(domains, undefined(model, &bindings).filter(is_decision));
    let choice = if adapts { VariableChoice::DomWDeg } else { VariableChoice::InputOrder };
    let selector = branchers.selector(domains, decisions.iter().map(|&x| x.into()).collect(), choice);
    let first = if adapts { selector.within(DEFAULT_WINDOW) } else { selector };
    let completion = completion(domains, first, &decisions, cost, is_float);

    // Fixed outputs stay: two lowerings may fix different ones, and their solutions are compared by these.
    let outputs = model.outputs.iter().flat_map(|&id| bindings.engine_variables(bindings.declared(id)));
    let neighbourhood = model.annotations.neighbourhood.as_ref();
    let decision_variables =
        if annotation.is_some() { free_once(domains, branchers.variables) } else { decisions };
    let problem = Problem {
        outline: match request.neighbourhoods {
            true => outline(model, &bindings, domains, &decision_variables),
            false => Outline::default(),
        },
        decision_variables,
        completion: if adapts || request.learning {
            completion
        } else {
            Box::new(FailedFirst::new(completion))
        },
        outputs: each_once(domains, outputs),
        hints: hints(model, &bindings, domains),
        relaxation: relaxation.map(Box::new),
        relax_and_reconstruct: neighbourhood.map(|(xs, percentage)| {
            (xs.iter().map(|&x| bindings.int(x).var().positive()).collect(), *percentage)
        }),
        restarts: model.annotations.restarts,
        steering: steering::lower(model, &bindings),
        counts_failures: branchers.counts_failures,
        graph: branchers.graph.into_inner().unwrap_or_default(),
        is_unsatisfiable: builder.is_unsatisfiable,
        engine: builder.engine,
        floats,
        model_variables,
        shared_variables,
        objective,
        annotation,
        known_solution: None,
        profiler: None,
        certifier: None,
    };
    Lowering { problem, bindings }
}

/// The engine's variables behind those of the file that no constraint defines, the modeller's own first.
fn undefined(model: &Model, bindings: &Bindings) -> impl Iterator<Item = IntVar> {
    let of_kind = |is_introduced| {
        model.declared.iter().filter(move |d| !d.is_defined && d.is_introduced == is_introduced)
    };
    of_kind(false).chain(of_kind(true)).flat_map(|declared| bindings.engine_variables(declared.variable))
}

/// Labels the decisions as `first` chooses them, then the cost, and then all else but the floats.
fn completion(
    domains: &mut Domains,
    first: Selector,
    decisions: &[IntVar],
    cost: Option<Int>,
    is_float: Vec<bool>,
) -> Box<dyn Brancher> {
    let mut is_placed = is_float;
    decisions.iter().for_each(|x| is_placed[x.id()] = true);
    let others = (0..domains.var_count()).map(IntVar::from_id).filter(|&x| domains.owner(x) == x);
    let rest = cost.into_iter().chain(others.map(Int::from)).filter(|x| !is_placed[x.var().id()]).collect();
    let rest = Selector::new(domains, rest, VariableChoice::InputOrder, Vec::new());
    let labelling =
        |variables| Box::new(Labelling { variables, value: ValueChoice::Min }) as Box<dyn Brancher>;
    Box::new(Sequence::new(domains, vec![labelling(first), labelling(rest)]))
}

fn hints(model: &Model, bindings: &Bindings, domains: &Domains) -> Vec<Atom> {
    let mut atoms = Vec::new();
    for hint in &model.annotations.hints {
        match hint {
            Hint::Int(x, value) => atoms.push(bindings.int(*x).eq(*value)),
            Hint::Float(x, value) => {
                let x = bindings.floats.variable(*x);
                atoms.extend([x.ge(*value), x.le(*value)]);
            }
            Hint::Set(set, elements) => atoms.extend(bindings.set_value_atoms(domains, *set, elements)),
        }
    }
    atoms
}

/// The variables that are not fixed, each once, in their order.
fn free_once(domains: &Domains, xs: impl IntoIterator<Item = IntVar>) -> Vec<IntVar> {
    each_once(domains, xs.into_iter().filter(|x| !x.is_fixed(domains)))
}

fn each_once(domains: &Domains, xs: impl IntoIterator<Item = IntVar>) -> Vec<IntVar> {
    let mut seen = vec![false; domains.var_count()];
    xs.into_iter().filter(|x| !std::mem::replace(&mut seen[x.id()], true)).collect()
}

/// `None` unless `Σ terms + constant` is long enough, and can be computed in 64 bits.
fn summands(bindings: &Bindings, domains: &Domains, terms: &[Multiple], constant: i64) -> Option<Summands> {
    let terms = terms.iter().map(|term| (term.coefficient, bindings.variable(term.var)));
    let sum = Sum::new(domains, terms, -constant).ok().filter(|sum| sum.terms.len() >= MIN_SUMMANDS)?;
    let terms = sum.terms.iter().map(|term| (term.var, term.scale)).collect();
    Some(Summands { terms, constant: -sum.narrow(domains)?, post_at_most_zero })
}

fn post_at_most_zero(engine: &mut Engine<Learning>, terms: &[IntVar]) {
    let sum = LongSumAtMost::new(&mut engine.store, terms, 0);
    engine.add(sum);
}
