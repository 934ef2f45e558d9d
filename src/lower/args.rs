//! Reads a constraint's arguments as the types that its line in the table asks for.

use super::bindings::Binding;
use super::{Bindings, Control, Int, Lowered, Refusal};
use crate::flatzinc::{Constraint, Model, Value};
use crate::kernel::{INFINITY, Lit};

/// What a rule's [`Control`] parameter stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// No argument: the constraint holds.
    Plain,
    Reified,
    Implied,
}

pub(super) struct Args<'a> {
    pub(super) model: &'a Model,
    pub(super) bindings: &'a Bindings,
    pub(super) constraint: Constraint<'a>,
    pub(super) form: Form,
    pub(super) taken: usize,
}

/// A type that a value of the model can be read as.
pub(super) trait FromValue: Sized {
    /// With its article, and in the plural.
    const NAMES: (&'static str, &'static str);
    fn from_value(value: Value, bindings: &Bindings) -> Option<Self>;
}

/// A parameter of a rule.
pub(super) trait Parameter: Sized {
    fn take(args: &mut Args) -> Lowered<Self>;
}

impl<'a> Args<'a> {
    fn next(&mut self) -> Value<'a> {
        self.taken += 1;
        self.constraint.args.get(self.taken - 1)
    }

    fn mismatch(&self, expected: &str, verb: &str, found: Value) -> Refusal {
        let found = match found {
            Value::Int(value) if !in_range(value) => {
                format!("{value}, beyond the limit of ±{}", INFINITY - 1)
            }
            _ => self.model.describe(found).to_owned(),
        };
        let (index, name) = (self.taken, self.constraint.name);
        Refusal::Invalid(format!("argument {index} of `{name}` must be {expected}, but it {verb} {found}"))
    }
}

impl<T: FromValue> Parameter for T {
    fn take(args: &mut Args) -> Lowered<Self> {
        let value = args.next();
        T::from_value(value, args.bindings).ok_or_else(|| args.mismatch(T::NAMES.0, "is", value))
    }
}

impl<T: FromValue> Parameter for Vec<T> {
    fn take(args: &mut Args) -> Lowered<Self> {
        let expected = || format!("an array of {}", T::NAMES.1);
        let array = match args.next() {
            Value::Array(array) => array,
            other => return Err(args.mismatch(&expected(), "is", other)),
        };
        let mut items = Vec::with_capacity(array.len());
        for value in array.iter() {
            items.push(
                T::from_value(value, args.bindings)
                    .ok_or_else(|| args.mismatch(&expected(), "holds", value))?,
            );
        }
        Ok(items)
    }
}

impl Parameter for Control {
    fn take(args: &mut Args) -> Lowered<Self> {
        Ok(match args.form {
            Form::Plain => Self::TRUE,
            Form::Reified => Self::equivalent_to(Lit::take(args)?),
            Form::Implied => Self::implied_by(Lit::take(args)?),
        })
    }
}

fn in_range(value: i64) -> bool {
    value.unsigned_abs() < INFINITY as u64
}

/// A constant. A Boolean reads as 0 or 1.
impl FromValue for i64 {
    const NAMES: (&str, &str) = ("an integer constant", "integer constants");
    fn from_value(value: Value, _: &Bindings) -> Option<Self> {
        match value {
            Value::Int(value) => in_range(value).then_some(value),
            Value::Bool(value) => Some(value.into()),
            _ => None,
        }
    }
}

impl FromValue for bool {
    const NAMES: (&str, &str) = ("a Boolean constant", "Boolean constants");
    fn from_value(value: Value, _: &Bindings) -> Option<Self> {
        if let Value::Bool(value) = value { Some(value) } else { None }
    }
}

impl FromValue for Int {
    const NAMES: (&str, &str) = ("an integer", "integers");
    fn from_value(value: Value, bindings: &Bindings) -> Option<Self> {
        match (value, bindings.of(value)) {
            (Value::Int(value), _) => in_range(value).then(|| Self::constant(value)),
            (_, Some(Binding::Int(x))) => Some(x),
            _ => None,
        }
    }
}

impl FromValue for Lit {
    const NAMES: (&str, &str) = ("a Boolean", "Booleans");
    fn from_value(value: Value, bindings: &Bindings) -> Option<Self> {
        match (value, bindings.of(value)) {
            (Value::Bool(value), _) => Some(Self::constant(value)),
            (_, Some(Binding::Bool(lit))) => Some(lit),
            _ => None,
        }
    }
}

/// An integer, or a Boolean as 0 or 1, for a predicate that serves both types.
#[derive(Clone, Copy)]
pub(super) struct Scalar(pub(super) Int);

impl FromValue for Scalar {
    const NAMES: (&str, &str) = ("an integer or a Boolean", "integers or Booleans");
    fn from_value(value: Value, bindings: &Bindings) -> Option<Self> {
        Int::from_value(value, bindings).or_else(|| Lit::from_value(value, bindings).map(Int::from)).map(Self)
    }
}

/// Literals or scalars as integers.
pub(super) fn ints(items: impl IntoIterator<Item = impl Into<Int>>) -> Vec<Int> {
    items.into_iter().map(Into::into).collect()
}

impl From<Scalar> for Int {
    fn from(scalar: Scalar) -> Self {
        scalar.0
    }
}

/// A constant set: sorted, disjoint ranges. An end that is open is ±[`INFINITY`].
#[derive(Clone)]
pub(super) struct Ranges(pub(super) Vec<(i64, i64)>);

impl Ranges {
    pub(super) fn clamped(ranges: &[(i64, i64)]) -> Self {
        let clamp = |value: i64| value.clamp(-INFINITY, INFINITY);
        Self(ranges.iter().map(|&(low, high)| (clamp(low), clamp(high))).collect())
    }
}

impl FromValue for Ranges {
    const NAMES: (&str, &str) = ("a constant set of integers", "constant sets of integers");
    fn from_value(value: Value, _: &Bindings) -> Option<Self> {
        if let Value::Set(ranges) = value { Some(Self::clamped(ranges)) } else { None }
    }
}

/// Refuses two arrays that should be of one length but are not.
pub(super) fn same_length<A, B>((first, a): (&str, &[A]), (second, b): (&str, &[B])) -> Lowered {
    if a.len() == b.len() {
        return Ok(());
    }
    let (m, n) = (a.len(), b.len());
    Err(Refusal::Invalid(format!(
        "the {first} and the {second} must be equally many, but there are {m} and {n}"
    )))
}
