//! Where a search starts: from the solution of an earlier search, or from values that an earlier run printed.

use super::known_solution::has_value;
use super::scope::Scope;
use super::trial::{Finding, Trial};
use super::{Monitor, preparation, request};
use crate::flatzinc::{self, Array, Value, clip, is_made_up, readable_items};
use crate::kernel::{Atom, Domains, IntVar, Read};
use crate::lower::{Bindings, Lowering, lower};
use crate::model::{Model, Variable};
use crate::options::Options;
use crate::relaxation::Binding;
use crate::search::{Problem, Snapshot};
use crate::view::IntView;

/// Makes the `scope` start from the last solution in `text`, and gives that solution if it is one of the model.
/// If not, its values are hints.
pub(super) fn resume(
    text: &str,
    file: &flatzinc::Model,
    model: &Model,
    lowered: &Lowering,
    scope: &mut Scope,
    options: &Options,
    monitor: &Monitor,
) -> Option<Snapshot> {
    let Some(Printed { discrete, floats }) =
        Printed::read(text, file, &lowered.bindings, &lowered.problem.engine.store)
    else {
        log::warn!(
            "the file to start from has no value for any output of this model, so search starts afresh"
        );
        return None;
    };
    scope.hints = [&discrete[..], &floats].concat();
    // A listing finds the solution by its hints. With `on_restart`, only a run's own values make one.
    if preparation::lists_solutions(model, options) || preparation::is_steered(model) {
        return None;
    }
    scope.start = complete(&discrete, model, scope, options, monitor);
    if scope.start.is_none() && !monitor.signals.is_stop_requested() {
        log::warn!("the solution to start from does not fit this run, so its values serve as hints");
    }
    scope.start.clone()
}

/// A solution within the `scope` in which the atoms are true, if one is found soon.
pub(super) fn complete(
    atoms: &[Atom],
    model: &Model,
    scope: &Scope,
    options: &Options,
    monitor: &Monitor,
) -> Option<Snapshot> {
    let problem = scope.apply(lower(model, request(options, true)).ok()?.problem);
    match Trial::new(problem, options, monitor).solve(atoms, options.parameters.completion_work) {
        Finding::Solution(solution) => Some(solution),
        Finding::Core(_) | Finding::Unknown => None,
    }
}

/// The values of the last solution in some output, as far as they fit the model's outputs.
#[derive(Default)]
struct Printed {
    discrete: Vec<Atom>,
    /// These meet the constraints only within a tolerance, so they are never more than hints.
    floats: Vec<Atom>,
}

impl Printed {
    /// `None` if no value fits. The model may have changed since, so anything else is passed over.
    fn read(text: &str, file: &flatzinc::Model, bindings: &Bindings, domains: &Domains) -> Option<Self> {
        let models = readable_items(text);
        let items: Vec<_> = models.iter().filter_map(name_and_values).collect();
        let mut strays: Vec<_> = items.iter().filter(|(name, _)| file.output(name).is_none()).collect();
        let (mut printed, mut fits, mut lacking) = (Self::default(), false, Vec::new());
        for (name, output, _) in file.outputs() {
            let outputs =
                if let Value::Array(array) = output { array.iter().collect() } else { vec![output] };
            // MiniZinc 2.10 gives some arrays another name in FlatZinc, so those are recognised by their length.
            let item = items.iter().find(|item| item.0 == name).or_else(|| {
                let place =
                    strays.iter().position(|item| is_made_up(name) && item.1.len() == outputs.len())?;
                Some(strays.remove(place))
            });
            let pairs = outputs.iter().zip(item.iter().flat_map(|item| item.1.iter()));
            let count =
                pairs.filter_map(|(&output, value)| printed.add(output, value, bindings, domains)).count();
            fits |= count > 0;
            lacking.extend((count < outputs.len()).then_some(name));
        }
        if fits && !lacking.is_empty() {
            log::warn!("the file to start from lacks readable values for {}", clip(&lacking.join(", ")));
        }
        fits.then_some(printed)
    }

    fn add(&mut self, output: Value, value: Value, bindings: &Bindings, domains: &Domains) -> Option<()> {
        if let Value::Var(id) = output
            && let Variable::Float(x) = bindings.declared(id)
        {
            let value = match value {
                Value::Float(value) => value,
                Value::Int(value) => value as f64,
                _ => return None,
            };
            self.floats.extend([bindings.float(x).ge(value), bindings.float(x).le(value)]);
        } else {
            self.discrete.extend(has_value(output, value, bindings, domains)?);
        }
        Some(())
    }
}

fn name_and_values(item: &flatzinc::Model) -> Option<(&str, Array<'_>)> {
    let Value::Call(name, arguments) = item.solve_annotations().iter().next()? else { return None };
    if let Value::Array(values) = arguments.iter().next()? { Some((name, values)) } else { None }
}

/// Makes search try the values of `solution` first, and want only solutions that are at least as good.
pub(super) fn impose(solution: &Snapshot, problem: &mut Problem) {
    let store = &problem.engine.store;
    let is_float = problem.floats.by_variable(store);
    let variables = (0..problem.model_variables).map(IntVar::from_id);
    let discrete =
        variables.filter(|&x| !is_float[x.id()] && store.owner(x) == x).map(|x| x.eq(solution.lower(x)));
    let floats = problem.floats.variables.iter().map(|x| x.0).filter(|&x| solution.covers(x));
    problem.hints =
        discrete.chain(floats.flat_map(|x| [x.ge(solution.lower(x)), x.le(solution.lower(x))])).collect();
    // With floats, search might not find the same solution again, and would then have none to improve.
    if let Some(cost) = problem.objective.as_ref().map(|objective| objective.cost)
        && problem.floats.variables.is_empty()
    {
        problem.forbid(&[!cost.le(cost.min(solution))]);
    }
}
