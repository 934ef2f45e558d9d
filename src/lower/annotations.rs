//! Turns the solve item's annotations into branchers.

use std::collections::BTreeSet;

use super::args::{FromValue, Scalar};
use super::{Bindings, Int, set};
use crate::flatzinc::{Array, Value};
use crate::kernel::{Atom, Domains, IntVar};
use crate::search::branch::{
    Brancher, Hints, Labelling, Prioritised, Selector, Sequence, SetLabelling, ValueChoice, VariableChoice,
};
use crate::search::{Graph, Restarts};
use crate::view::IntView;
use crate::view::float::FloatVar;

/// What the annotations say beside the branchers.
#[derive(Default)]
pub(super) struct Directions {
    pub(super) variables: Vec<IntVar>,
    pub(super) floats: Vec<FloatVar>,
    pub(super) restarts: Restarts,
    pub(super) hints: Vec<Atom>,
    pub(super) relaxation: Option<(Vec<IntVar>, u32)>,
    pub(super) counts_failures: bool,
    /// The names of the annotations that were not understood.
    pub(super) ignored: BTreeSet<String>,
}

pub(super) struct Reader<'a> {
    pub(super) bindings: &'a Bindings,
    pub(super) domains: &'a mut Domains,
    pub(super) graph: &'a dyn Fn(&Domains) -> std::rc::Rc<Graph>,
    pub(super) directions: Directions,
}

impl Reader<'_> {
    /// The brancher that runs all of these annotations in order, if any of them branches.
    pub(super) fn sequence(&mut self, annotations: Array) -> Option<Box<dyn Brancher>> {
        let mut parts: Vec<_> = annotations.iter().filter_map(|annotation| self.read(annotation)).collect();
        if parts.len() > 1 { Some(Box::new(Sequence::new(self.domains, parts))) } else { parts.pop() }
    }

    fn read(&mut self, annotation: Value) -> Option<Box<dyn Brancher>> {
        let Value::Call(name, args) = annotation else { return None };
        let understood = self.interpret(name, &args.iter().collect::<Vec<_>>());
        understood.unwrap_or_else(|| {
            self.directions.ignored.insert(name.to_owned());
            None
        })
    }

    /// `None` if the annotation is not understood, and `Some(None)` if it does not branch.
    fn interpret(&mut self, name: &str, args: &[Value]) -> Option<Option<Box<dyn Brancher>>> {
        use Value::{Array, Call, Float, Int};
        let scale = |scale: i64| scale.max(1) as u64;
        match (name, args) {
            ("int_search" | "bool_search", &[Array(xs), Call(variable, _), Call(value, _), ..]) => {
                let xs = self.scalars(xs)?;
                self.directions.variables.extend(xs.iter().map(|x| x.var().positive()));
                let value = self.known(value, value_choice(value), ValueChoice::Min);
                return Some(Some(Box::new(Labelling { variables: self.selector(xs, variable), value })));
            }
            ("float_search", &[Array(xs), precision, Call(variable, _), Call(value, _), ..]) => {
                return self.float_search(xs, precision, variable, value).map(Some);
            }
            ("set_search", &[Array(sets), Call(variable, _), Call(value, _), ..]) => {
                return Some(Some(Box::new(self.set_labelling(sets, variable, value)?)));
            }
            ("seq_search" | "warm_start_array", &[Array(parts)]) => return Some(self.sequence(parts)),
            ("priority_search", &[Array(xs), Array(searches), Call(variable, _), ..])
                if xs.len() == searches.len() =>
            {
                let variables = self.selector(self.scalars(xs)?, variable);
                let nothing = |domains: &mut Domains| Box::new(Hints::new(domains, Vec::new()));
                let searches = searches
                    .iter()
                    .map(|search| self.read(search).unwrap_or_else(|| nothing(self.domains)))
                    .collect();
                return Some(Some(Box::new(Prioritised::new(self.domains, variables, searches))));
            }
            (
                "warm_start" | "warm_start_int" | "warm_start_bool" | "warm_start_set",
                &[Array(xs), Array(values)],
            ) => {
                let of_sets = || set::search::hints(self.bindings, self.domains, xs, values);
                let hints = self.hints(xs, values).or_else(of_sets)?;
                self.directions.hints.extend(hints);
            }
            ("relax_and_reconstruct", &[Array(xs), Int(percentage), ref start @ ..]) => {
                let variables = self.scalars(xs)?.iter().map(|x| x.var().positive()).collect();
                self.directions.relaxation = Some((variables, percentage.clamp(0, 100) as u32));
                if let &[Array(values)] = start {
                    let hints = self.hints(xs, values)?;
                    self.directions.hints.extend(hints);
                }
            }
            ("restart_none", []) => self.directions.restarts = Restarts::Never,
            ("restart_constant", &[Int(s)]) => self.directions.restarts = Restarts::Constant(scale(s)),
            ("restart_linear", &[Int(s)]) => self.directions.restarts = Restarts::Linear(scale(s)),
            ("restart_luby", &[Int(s)]) => self.directions.restarts = Restarts::Luby(scale(s)),
            ("restart_geometric", &[Float(base), Int(s)]) => {
                self.directions.restarts = Restarts::Geometric { base: base.max(1.0), scale: scale(s) };
            }
            _ => return None,
        }
        Some(None)
    }

    fn scalars(&self, array: Array) -> Option<Vec<Int>> {
        array.iter().map(|value| Some(Scalar::from_value(value, self.bindings)?.0)).collect()
    }

    fn hints(&self, xs: Array, values: Array) -> Option<Vec<Atom>> {
        let hint = |(x, value): (Int, Value)| Some(x.eq(i64::from_value(value, self.bindings)?));
        self.scalars(xs)?.into_iter().zip(values.iter()).map(hint).collect()
    }

    pub(super) fn known<T>(&mut self, name: &str, choice: Option<T>, default: T) -> T {
        if choice.is_none() {
            self.directions.ignored.insert(name.to_owned());
        }
        choice.unwrap_or(default)
    }

    fn set_labelling(&mut self, sets: Array, variable: &str, value: &str) -> Option<SetLabelling> {
        let sets = set::search::variables(self.bindings, sets)?;
        let s = &*self.domains;
        let members = |&set| s.members(set).map(|(_, member)| member.var());
        self.directions.variables.extend(sets.iter().flat_map(members));
        // A set is in the constraints that any of its free members is in.
        let free_member = |set| members(set).find(|x| !x.is_fixed(s)).unwrap_or(IntVar::ONE);
        let samples: Vec<_> = sets.iter().map(free_member).collect();
        let (choice, degrees) = self.choice(variable, samples.into_iter());
        let value = self.known(value, value_choice(value), ValueChoice::Min);
        Some(SetLabelling::new(self.domains, sets, choice, value, degrees))
    }

    fn selector(&mut self, xs: Vec<Int>, name: &str) -> Selector {
        let (choice, degrees) = self.choice(name, xs.iter().map(|x| x.var()));
        Selector::new(self.domains, xs, choice, degrees)
    }

    /// The variable choice of this name, with the degrees of `xs` if it needs them.
    pub(super) fn choice(
        &mut self,
        name: &str,
        xs: impl Iterator<Item = IntVar>,
    ) -> (VariableChoice, Vec<u32>) {
        let choice = self.known(name, variable_choice(name), VariableChoice::InputOrder);
        self.directions.counts_failures |= choice == VariableChoice::DomWDeg;
        let mut degrees = Vec::new();
        if choice.needs_degrees() {
            let graph = (self.graph)(self.domains);
            degrees.extend(xs.map(|x| graph.degree(self.domains.owner(x)) as u32));
        }
        (choice, degrees)
    }
}

fn variable_choice(name: &str) -> Option<VariableChoice> {
    Some(match name {
        "input_order" => VariableChoice::InputOrder,
        "first_fail" => VariableChoice::FirstFail,
        "anti_first_fail" => VariableChoice::AntiFirstFail,
        "smallest" => VariableChoice::Smallest,
        "largest" => VariableChoice::Largest,
        "smallest_largest" => VariableChoice::SmallestLargest,
        "largest_smallest" => VariableChoice::LargestSmallest,
        "occurrence" => VariableChoice::Occurrence,
        "most_constrained" => VariableChoice::MostConstrained,
        "max_regret" => VariableChoice::MaxRegret,
        "dom_w_deg" => VariableChoice::DomWDeg,
        "impact" => VariableChoice::Impact,
        "random" | "random_order" => VariableChoice::Random,
        _ => return None,
    })
}

pub(super) fn value_choice(name: &str) -> Option<ValueChoice> {
    Some(match name {
        "indomain" => ValueChoice::Ascending,
        "indomain_min" => ValueChoice::Min,
        "indomain_max" => ValueChoice::Max,
        "indomain_median" => ValueChoice::Median,
        "indomain_middle" => ValueChoice::Middle,
        "indomain_random" => ValueChoice::Random,
        "indomain_split" => ValueChoice::Split,
        "indomain_reverse_split" => ValueChoice::ReverseSplit,
        "indomain_split_random" => ValueChoice::SplitRandom,
        "indomain_interval" => ValueChoice::Interval,
        "outdomain_min" => ValueChoice::NotMin,
        "outdomain_max" => ValueChoice::NotMax,
        "outdomain_median" => ValueChoice::NotMedian,
        "outdomain_random" => ValueChoice::NotRandom,
        _ => return None,
    })
}
