//! The table from a constraint's name to its derivation.
//!
//! A rule is a function of the builder and the constraint's arguments. The types of its parameters
//! say how the arguments are read and checked.

use std::rc::Rc;

use indexmap::IndexMap;

use super::args::{Args, Form, Parameter};
use super::{Bindings, Builder, Lowered, Refusal, Strength};
use crate::flatzinc::{Constraint, Model, Value, nearest};

/// A function whose parameters after the builder are all [`Parameter`]s.
pub(super) trait Derivation<Parameters>: 'static {
    const PARAMETERS: usize;
    /// The names of the parameters' types.
    fn types() -> Vec<&'static str>;
    fn call(&self, b: &mut Builder, args: &mut Args) -> Lowered;
}

macro_rules! derivations {
    ($(($($parameter:ident)+))+) => {$(
        impl<F, $($parameter: Parameter),+> Derivation<($($parameter,)+)> for F
        where
            F: Fn(&mut Builder, $($parameter),+) -> Lowered + 'static,
        {
            const PARAMETERS: usize = [$(stringify!($parameter)),+].len();
            fn types() -> Vec<&'static str> {
                vec![$(std::any::type_name::<$parameter>()),+]
            }
            fn call(&self, b: &mut Builder, args: &mut Args) -> Lowered {
                self(b, $($parameter::take(args)?),+)
            }
        }
    )+};
}
derivations! {
    (A) (A B) (A B C) (A B C D) (A B C D E) (A B C D E G) (A B C D E G H) (A B C D E G H I) (A B C D E G H I J)
}

type Post = Rc<dyn Fn(&mut Builder, &mut Args) -> Lowered>;
type Types = fn() -> Vec<&'static str>;

pub(super) struct Rule {
    pub(super) arity: usize,
    pub(super) types: Types,
    form: Form,
    post: Post,
}

#[derive(Default)]
pub(super) struct Table {
    /// A name has one rule for each number of arguments.
    pub(super) rules: IndexMap<String, Vec<Rule>, rustc_hash::FxBuildHasher>,
}

impl Table {
    /// A constraint with one form.
    pub(super) fn add<P, D: Derivation<P>>(&mut self, name: &str, derivation: D) {
        self.insert(
            name,
            &[("", Form::Plain, D::PARAMETERS)],
            D::types,
            Rc::new(move |b, args| derivation.call(b, args)),
        );
    }

    /// `name`, `name_reif` and `name_imp`. The last parameter is their [`Control`](super::Control).
    pub(super) fn relation<P, D: Derivation<P>>(&mut self, name: &str, derivation: D) {
        let n = D::PARAMETERS;
        let forms = [("", Form::Plain, n - 1), ("_reif", Form::Reified, n), ("_imp", Form::Implied, n)];
        self.insert(name, &forms, D::types, Rc::new(move |b, args| derivation.call(b, args)));
    }

    /// `name` and `name_imp`, for a Boolean function whose result is the control.
    pub(super) fn function<P, D: Derivation<P>>(&mut self, name: &str, derivation: D) {
        let forms = [("", Form::Reified, D::PARAMETERS), ("_imp", Form::Implied, D::PARAMETERS)];
        self.insert(name, &forms, D::types, Rc::new(move |b, args| derivation.call(b, args)));
    }

    fn insert(&mut self, name: &str, forms: &[(&str, Form, usize)], types: Types, post: Post) {
        for &(suffix, form, arity) in forms {
            self.rules.entry([name, suffix].concat()).or_default().push(Rule {
                arity,
                types,
                form,
                post: post.clone(),
            });
        }
    }

    pub(super) fn rules(&self, name: &str) -> &[Rule] {
        self.rules.get(name).map_or(&[], Vec::as_slice)
    }

    /// Posts a constraint by the one of its name's `rules` that fits.
    pub(super) fn post(
        &self,
        rules: &[Rule],
        model: &Model,
        constraint: Constraint,
        bindings: &Bindings,
        b: &mut Builder,
    ) -> Lowered {
        let (name, given) = (constraint.name, constraint.args.len());
        let Some(rule) = rules.iter().find(|rule| rule.arity == given) else {
            return Err(Refusal::Invalid(match rules.last() {
                Some(rule) => format!("`{name}` takes {} arguments, not {given}", rule.arity),
                None => self.unknown(name),
            }));
        };
        b.strength = constraint.annotations.iter().find_map(strength).unwrap_or_default();
        (rule.post)(b, &mut Args { model, bindings, constraint, form: rule.form, taken: 0 })
    }

    fn unknown(&self, name: &str) -> String {
        let guess = nearest(name, self.rules.keys().map(String::as_str));
        let guess = guess.map_or(String::new(), |guess| format!(" (did you mean `{guess}`?)"));
        format!(
            "unknown constraint `{name}`{guess}; if the file was compiled for another solver, \
             compile it again with `minizinc -c --solver viewsolve`"
        )
    }
}

pub(super) fn strength(annotation: Value) -> Option<Strength> {
    match annotation {
        Value::Call("domain" | "domain_propagation", _) => Some(Strength::Domain),
        Value::Call("bounds" | "bounds_propagation" | "boundsZ" | "boundsR" | "boundsD", _) => {
            Some(Strength::Bounds)
        }
        Value::Call("value_propagation", _) => Some(Strength::Value),
        _ => None,
    }
}
