//! Reads the solve item: the objective, the annotations, and the order for all other variables.

use std::cell::OnceCell;
use std::rc::Rc;

use super::annotations::{Directions, Reader};
use super::args::{FromValue, Scalar};
use super::{Bindings, Builder, Int, Request, float, summands};
use crate::flatzinc::{Error, Goal, Model, Value};
use crate::kernel::{Domains, IntVar};
use crate::search::branch::{
    Brancher, FailedFirst, Labelling, Selector, Sequence, ValueChoice, VariableChoice,
};
use crate::search::{Gain, Graph, Objective, Problem};
use crate::view::IntView;

/// The default search looks at this many variables for a decision, so that it scales.
const DEFAULT_WINDOW: usize = 1000;

/// Completes the problem. Also returns the names of the annotations that it ignores.
pub(super) fn problem(
    model: &Model,
    bindings: &Bindings,
    mut b: Builder,
    model_variables: usize,
    request: Request,
) -> Result<(Problem, Vec<String>), Error> {
    let objective = objective(model, bindings, b.store(), request)?;
    let shared_graph = OnceCell::new();
    let graph =
        |domains: &Domains| shared_graph.get_or_init(|| Rc::new(graph(model, bindings, domains))).clone();
    let domains = &mut *b.engine.store;
    let mut reader = Reader { bindings, domains, graph: &graph, directions: Directions::default() };
    let annotation = reader.sequence(model.solve_annotations());
    let Directions { variables, floats, restarts, hints, relaxation, counts_failures, ignored } =
        reader.directions;
    b.floats.searched = floats;
    let is_float = b.floats.finish(model, bindings, objective.as_ref(), domains);

    // Fixed ones stay: two lowerings may fix different ones, and their solutions are compared by these.
    let outputs =
        each_once(domains, model.output_variables().into_iter().flat_map(|id| bindings.variables(id)));
    let ids = model.variable_ids();
    let mut undefined: Vec<_> = ids.filter(|&id| !model.variable(id).defined).collect();
    undefined.sort_by_key(|&id| model.variable(id).introduced);
    let undefined = undefined.into_iter().flat_map(|id| bindings.variables(id));
    let undefined = undefined.filter(|x| !is_float[x.id()]);
    let cost = objective.as_ref().map(|objective| objective.cost);
    let undefined =
        distinct(domains, undefined.filter(|x| cost.is_none_or(|cost| cost.var().id() != x.id())));
    let adapts = annotation.is_none() || request.free_search;
    let mut parts = Vec::new();
    if adapts {
        let graph = graph(domains);
        let degrees = undefined.iter().map(|&x| graph.degree(x) as u32).collect();
        let selector = Selector::new(
            domains,
            undefined.iter().map(|&x| x.into()).collect(),
            VariableChoice::DomWDeg,
            degrees,
        );
        parts.push(
            Box::new(Labelling { variables: selector.within(DEFAULT_WINDOW), value: ValueChoice::Min }) as _,
        );
    } else {
        parts.push(in_order(domains, undefined.iter().map(|&x| x.into()).collect()));
    }
    let rest = (0..domains.var_count()).map(IntVar::from_id).filter(|&x| domains.owner(x) == x);
    let mut is_placed = is_float;
    undefined.iter().for_each(|x| is_placed[x.id()] = true);
    let rest = cost.into_iter().chain(rest.map(Int::from)).filter(|x| !is_placed[x.var().id()]).collect();
    parts.push(in_order(domains, rest));
    let completion = Box::new(Sequence::new(domains, parts));

    let problem = Problem {
        completion: if adapts || request.learning {
            completion
        } else {
            Box::new(FailedFirst::new(completion))
        },
        decision_variables: if annotation.is_some() { distinct(domains, variables) } else { undefined },
        graph: shared_graph.into_inner().and_then(Rc::into_inner).unwrap_or_default(),
        is_unsatisfiable: b.is_unsatisfiable,
        engine: b.engine,
        floats: b.floats,
        counts_failures: counts_failures || adapts,
        model_variables,
        objective,
        outputs,
        annotation,
        restarts,
        hints,
        relaxation,
        known_solution: None,
        profiler: None,
    };
    Ok((problem, ignored.into_iter().collect()))
}

fn in_order(domains: &mut Domains, xs: Vec<Int>) -> Box<dyn Brancher> {
    let variables = Selector::new(domains, xs, VariableChoice::InputOrder, Vec::new());
    Box::new(Labelling { variables, value: ValueChoice::Min })
}

/// The variables that are not fixed, each once, in their order.
fn distinct(domains: &Domains, xs: impl IntoIterator<Item = IntVar>) -> Vec<IntVar> {
    each_once(domains, xs.into_iter().filter(|x| !x.is_fixed(domains)))
}

fn each_once(domains: &Domains, xs: impl IntoIterator<Item = IntVar>) -> Vec<IntVar> {
    let mut seen = vec![false; domains.var_count()];
    xs.into_iter().filter(|x| !std::mem::replace(&mut seen[x.id()], true)).collect()
}

fn objective(
    model: &Model,
    bindings: &Bindings,
    domains: &Domains,
    request: Request,
) -> Result<Option<Objective>, Error> {
    let (value, is_maximised) = match model.goal() {
        Goal::Satisfy => return Ok(None),
        Goal::Minimize(value) => (value, false),
        Goal::Maximize(value) => (value, true),
    };
    if let Some(objective) = float::objective(value, is_maximised, bindings, request.float_step) {
        return Ok(Some(objective));
    }
    let Some(Scalar(x)) = Scalar::from_value(value, bindings) else {
        let cause = format!("the objective must be a number, but it is {}", model.describe(value));
        return Err(model.error(model.solve_position(), cause));
    };
    let cost = if is_maximised { -x } else { x };
    let is_wanted = request.free_search || model.solve_annotations().is_empty();
    Ok(Some(Objective {
        cost,
        gain: Gain::One,
        summands: is_wanted.then(|| summands::find(model, bindings, domains, cost)).flatten(),
    }))
}

fn graph(model: &Model, bindings: &Bindings, domains: &Domains) -> Graph {
    let mut graph = Graph { scopes: Vec::new(), occurrences: vec![Vec::new(); domains.var_count()] };
    let mut scope = Vec::new();
    for constraint in model.constraints() {
        let mut add = |value| {
            if let Value::Var(id) = value {
                scope.extend(
                    bindings.variables(id).filter(|x| !x.is_fixed(domains)).map(|x| domains.owner(x)),
                );
            }
        };
        constraint.args.iter().for_each(|arg| {
            if let Value::Array(array) = arg { array.iter().for_each(&mut add) } else { add(arg) }
        });
        scope.sort_unstable_by_key(|x| x.id());
        scope.dedup();
        // A constraint on one variable only defined a view or a domain.
        if scope.len() > 1 {
            scope.iter().for_each(|x| graph.occurrences[x.id()].push(graph.scopes.len() as u32));
            graph.scopes.push(scope[..].into());
        }
        scope.clear();
    }
    graph
}
