//! Reads the annotations of constraints and of the solve item.

use super::args::{FromValue, Scalar};
use crate::flatzinc::{Array, Value};
use crate::model::{
    Annotations, Declared, Float, Hint, Int, Labelling, Restarts, Search, Set, Strength, ValueChoice,
    VariableChoice,
};

pub(super) fn strength(annotation: Value) -> Option<Strength> {
    let Value::Call(name, _) = annotation else { return None };
    match name {
        "domain" | "domain_propagation" => Some(Strength::Domain),
        "bounds" | "bounds_propagation" | "boundsZ" | "boundsR" | "boundsD" => Some(Strength::Bounds),
        "value_propagation" => Some(Strength::Value),
        _ => None,
    }
}

pub(super) fn read(annotations: Array, declared: &[Declared], read: &mut Annotations) {
    read.search = AnnotationReader { declared, read }.sequence(annotations);
    if read.neighbourhood.is_some() && read.restarts == Restarts::Never {
        read.warnings.insert(
            "`relax_and_reconstruct` acts only at a restart, so it needs an annotation such as `restart_luby(100)`".to_owned(),
        );
    }
}

/// An annotation that is unknown, or whose arguments do not fit it.
struct NotUnderstood;

struct AnnotationReader<'a> {
    declared: &'a [Declared],
    read: &'a mut Annotations,
}

impl AnnotationReader<'_> {
    /// The search that runs all of these annotations in order, if any of them branches.
    fn sequence(&mut self, annotations: Array) -> Option<Search> {
        let mut parts: Vec<_> = annotations.iter().filter_map(|annotation| self.search(annotation)).collect();
        if parts.len() > 1 { Some(Search::Sequence(parts)) } else { parts.pop() }
    }

    fn search(&mut self, annotation: Value) -> Option<Search> {
        let Value::Call(name, args) = annotation else { return None };
        self.interpret(name, &args.iter().collect::<Vec<_>>())
            .unwrap_or_else(|NotUnderstood| self.ignore(name))
    }

    fn ignore<T>(&mut self, name: &str) -> Option<T> {
        self.read.warnings.insert(format!("ignoring the search annotation `{name}`"));
        None
    }

    /// Gives the annotation's search if it branches, and otherwise records what it says.
    fn interpret(&mut self, name: &str, args: &[Value]) -> Result<Option<Search>, NotUnderstood> {
        use Value::{Array, Call};
        Ok(Some(match (name, args) {
            ("int_search" | "bool_search", &[Array(xs), Call(variable, _), Call(value, _), ..]) => {
                Search::Ints(self.labelling(self.ints(xs)?, variable, value, ValueChoice::Min))
            }
            ("set_search", &[Array(sets), Call(variable, _), Call(value, _), ..]) => {
                let variable_of = |set| if let Set::Variable(var) = set { Some(var) } else { None };
                let sets = self.items(sets)?.into_iter().filter_map(variable_of).collect();
                Search::Sets(self.labelling(sets, variable, value, ValueChoice::Min))
            }
            ("float_search", &[Array(xs), precision, Call(variable, _), Call(value, _), ..]) => {
                let variable_of = |x| if let Float::Variable { var, .. } = x { Some(var) } else { None };
                let precision = self.item(precision)?;
                let xs = self.items(xs)?.into_iter().filter_map(variable_of).collect();
                Search::Floats {
                    labelling: self.labelling(xs, variable, value, ValueChoice::Split),
                    precision,
                }
            }
            ("seq_search" | "warm_start_array", &[Array(parts)]) => return Ok(self.sequence(parts)),
            ("priority_search", &[Array(xs), Array(searches), Call(variable, _), ..])
                if xs.len() == searches.len() =>
            {
                let (xs, variable) = (self.ints(xs)?, self.variable_choice(variable));
                let searches =
                    searches.iter().map(|search| self.search(search).unwrap_or(Search::Sequence(Vec::new())));
                Search::Priority { xs, variable, searches: searches.collect() }
            }
            _ => return self.record(name, args).map(|()| None),
        }))
    }

    fn record(&mut self, name: &str, args: &[Value]) -> Result<(), NotUnderstood> {
        use Value::{Array, Float, Int};
        let scale = |scale: i64| scale.max(1) as u64;
        match (name, args) {
            (
                "warm_start" | "warm_start_int" | "warm_start_bool" | "warm_start_float" | "warm_start_set",
                &[Array(xs), Array(values)],
            ) => {
                self.hint(xs, values)?;
            }
            ("relax_and_reconstruct", &[Array(xs), Int(percentage), ref start @ ..]) => {
                self.read.neighbourhood = Some((self.ints(xs)?, percentage.clamp(0, 100) as u32));
                if let &[Array(values)] = start {
                    self.hint(xs, values)?;
                }
            }
            // The hierarchy is read with the objective.
            ("empty_annotation", []) | ("goal_hierarchy", _) => {}
            ("restart_none", []) => self.read.restarts = Restarts::Never,
            ("restart_constant", &[Int(s)]) => self.read.restarts = Restarts::Constant(scale(s)),
            ("restart_linear", &[Int(s)]) => self.read.restarts = Restarts::Linear(scale(s)),
            ("restart_luby", &[Int(s)]) => self.read.restarts = Restarts::Luby(scale(s)),
            ("restart_geometric", &[Float(base), Int(s)]) => {
                self.read.restarts = Restarts::Geometric { base: base.max(1.0), scale: scale(s) };
            }
            _ => return Err(NotUnderstood),
        }
        Ok(())
    }

    fn hint(&mut self, xs: Array, values: Array) -> Result<(), NotUnderstood> {
        let mut hints = Vec::new();
        for (x, value) in xs.iter().zip(values.iter()) {
            match (self.item(x), value) {
                (Ok(Set::Constant(_)), _) => {}
                (Ok(Set::Variable(set)), Value::Set(elements)) => hints.push(Hint::Set(set, elements.into())),
                _ if let Ok(Float::Variable { var, .. }) = self.item(x) => {
                    hints.push(Hint::Float(var, self.item(value)?));
                }
                _ if matches!(x, Value::Float(_)) => {}
                _ => hints.push(Hint::Int(self.item::<Scalar>(x)?.0, self.item(value)?)),
            }
        }
        self.read.hints.extend(hints);
        Ok(())
    }

    fn item<T: FromValue>(&self, value: Value) -> Result<T, NotUnderstood> {
        T::from_value(value, self.declared).ok_or(NotUnderstood)
    }

    fn items<T: FromValue>(&self, array: Array) -> Result<Vec<T>, NotUnderstood> {
        array.iter().map(|value| self.item(value)).collect()
    }

    fn ints(&self, array: Array) -> Result<Vec<Int>, NotUnderstood> {
        array.iter().map(|value| self.item::<Scalar>(value).map(Int::from)).collect()
    }

    fn labelling<T>(
        &mut self,
        xs: Vec<T>,
        variable: &str,
        value: &str,
        default: ValueChoice,
    ) -> Labelling<T> {
        let variable = self.variable_choice(variable);
        Labelling {
            xs,
            variable,
            value: value_choice(value).or_else(|| self.ignore(value)).unwrap_or(default),
        }
    }

    fn variable_choice(&mut self, name: &str) -> VariableChoice {
        variable_choice(name).or_else(|| self.ignore(name)).unwrap_or(VariableChoice::InputOrder)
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

fn value_choice(name: &str) -> Option<ValueChoice> {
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
