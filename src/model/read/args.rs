//! Reads a constraint's arguments as the types that its rule asks for.

use std::any::{Any, TypeId};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Read, Reader};
use crate::flatzinc::{self, Array, Value};
use crate::model::ranges::{self, Ranges};
use crate::model::{Declared, Float, INFINITY, Int, Ints, Lit, Set, Variable};

/// A shorter array is read again for each constraint, which is cheaper than looking it up.
const MIN_SHARED_LENGTH: usize = 8;

/// The type of a parameter. One that takes a variable also takes a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Int,
    Bool,
    IntOrBool,
    Float,
    Set,
    IntConstant,
    BoolConstant,
    FloatConstant,
    IntSetConstant,
    FloatSetConstant,
    Array(&'static Type),
}

impl Type {
    /// Its name with an article, and in the plural.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Int => ("an integer", "integers"),
            Self::Bool => ("a Boolean", "Booleans"),
            Self::IntOrBool => ("an integer or a Boolean", "integers or Booleans"),
            Self::Float => ("a float", "floats"),
            Self::Set => ("a set of integers", "sets of integers"),
            Self::IntConstant => ("an integer constant", "integer constants"),
            Self::BoolConstant => ("a Boolean constant", "Boolean constants"),
            Self::FloatConstant => ("a float constant", "float constants"),
            Self::IntSetConstant => ("a constant set of integers", "constant sets of integers"),
            Self::FloatSetConstant => ("a constant set of floats", "constant sets of floats"),
            Self::Array(_) => ("an array", "arrays"),
        }
    }

    fn describe(self) -> String {
        match self {
            Self::Array(item) => format!("an array of {}", item.names().1),
            _ => self.names().0.to_owned(),
        }
    }
}

/// The arrays that have been read, by their identity in the file and the type of their items.
pub(super) type SharedArrays = FxHashMap<((u32, u32), TypeId), Box<dyn Any>>;

/// The arguments of one constraint, to be taken in order.
pub(super) struct Args<'a> {
    pub(super) file: &'a flatzinc::Model,
    pub(super) reader: &'a mut Reader,
    pub(super) constraint: flatzinc::Constraint<'a>,
    pub(super) taken: usize,
}

impl<'a> Args<'a> {
    fn next(&mut self) -> Value<'a> {
        self.taken += 1;
        self.constraint.args.get(self.taken - 1)
    }

    fn next_array<T: FromValue>(&mut self) -> Read<Array<'a>> {
        match self.next() {
            Value::Array(array) => Ok(array),
            other => Err(self.mismatch(Vec::<T>::TYPE, "is", other)),
        }
    }

    fn items<T: FromValue, U: From<T>>(&self, array: Array) -> Read<Vec<U>> {
        let mut items = Vec::with_capacity(array.len());
        for value in array.iter() {
            let item = T::from_value(value, &self.reader.model.declared);
            items.push(item.ok_or_else(|| self.mismatch(Vec::<T>::TYPE, "holds", value))?.into());
        }
        Ok(items)
    }

    /// The next argument, as an array that every constraint that names it shares.
    fn shared<T: FromValue, U: From<T> + 'static>(&mut self) -> Read<Arc<[U]>> {
        let array = self.next_array::<T>()?;
        if array.len() < MIN_SHARED_LENGTH {
            return Ok(self.items::<T, U>(array)?.into());
        }
        let key = (array.identity(), TypeId::of::<(T, U)>());
        if let Some(known) = self.reader.arrays.get(&key).and_then(|known| known.downcast_ref()) {
            return Ok(Arc::clone(known));
        }
        let items: Arc<[U]> = self.items::<T, U>(array)?.into();
        self.reader.arrays.insert(key, Box::new(items.clone()));
        Ok(items)
    }

    #[cold]
    fn mismatch(&self, expected: Type, verb: &str, found: Value) -> String {
        let found = match found {
            Value::Int(value) if !in_range(value) => {
                format!("{value}, beyond the limit of ±{}", INFINITY - 1)
            }
            _ => self.file.describe(found).to_owned(),
        };
        let (index, name, expected) = (self.taken, self.constraint.name, expected.describe());
        format!("argument {index} of `{name}` must be {expected}, but it {verb} {found}")
    }
}

/// A parameter of a rule.
pub(super) trait Parameter: Sized {
    const TYPE: Type;
    fn take(args: &mut Args) -> Read<Self>;
}

/// A type that one value of the file can be read as.
pub(super) trait FromValue: Sized + 'static {
    const KIND: Type;
    fn from_value(value: Value, declared: &[Declared]) -> Option<Self>;
}

impl<T: FromValue> Parameter for T {
    const TYPE: Type = T::KIND;
    fn take(args: &mut Args) -> Read<Self> {
        let value = args.next();
        T::from_value(value, &args.reader.model.declared).ok_or_else(|| args.mismatch(T::KIND, "is", value))
    }
}

impl<T: FromValue> Parameter for Vec<T> {
    const TYPE: Type = Type::Array(&T::KIND);
    fn take(args: &mut Args) -> Read<Self> {
        let array = args.next_array::<T>()?;
        args.items::<T, T>(array)
    }
}

impl<T: FromValue> Parameter for Arc<[T]> {
    const TYPE: Type = Vec::<T>::TYPE;
    fn take(args: &mut Args) -> Read<Self> {
        args.shared::<T, T>()
    }
}

/// An array of integers or Booleans, each Boolean as 0 or 1.
pub(super) struct Scalars(pub(super) Ints);

impl Parameter for Scalars {
    const TYPE: Type = Vec::<Scalar>::TYPE;
    fn take(args: &mut Args) -> Read<Self> {
        args.shared::<Scalar, Int>().map(Self)
    }
}

/// An array of Booleans, each as 0 or 1.
pub(super) struct Booleans(pub(super) Ints);

impl Parameter for Booleans {
    const TYPE: Type = Vec::<Lit>::TYPE;
    fn take(args: &mut Args) -> Read<Self> {
        args.shared::<Lit, Int>().map(Self)
    }
}

/// An array of Booleans, each with the name under which it was passed.
pub(super) struct NamedBooleans(pub(super) Vec<(String, Lit)>);

impl Parameter for NamedBooleans {
    const TYPE: Type = Vec::<Lit>::TYPE;
    fn take(args: &mut Args) -> Read<Self> {
        let array = args.next_array::<Lit>()?;
        let name = |value| match value {
            Value::Var(id) => args.file.name(id).to_owned(),
            constant => (constant == Value::Bool(true)).to_string(),
        };
        Ok(Self(array.iter().map(name).zip(args.items::<Lit, Lit>(array)?).collect()))
    }
}

fn in_range(value: i64) -> bool {
    value.unsigned_abs() < INFINITY as u64
}

fn declaration(value: Value, declared: &[Declared]) -> Option<Declared> {
    if let Value::Var(id) = value { Some(declared[id.index()]) } else { None }
}

/// A Boolean reads as 0 or 1.
impl FromValue for i64 {
    const KIND: Type = Type::IntConstant;
    fn from_value(value: Value, _: &[Declared]) -> Option<Self> {
        match value {
            Value::Int(value) => in_range(value).then_some(value),
            Value::Bool(value) => Some(value.into()),
            _ => None,
        }
    }
}

impl FromValue for bool {
    const KIND: Type = Type::BoolConstant;
    fn from_value(value: Value, _: &[Declared]) -> Option<Self> {
        if let Value::Bool(value) = value { Some(value) } else { None }
    }
}

impl FromValue for f64 {
    const KIND: Type = Type::FloatConstant;
    fn from_value(value: Value, _: &[Declared]) -> Option<Self> {
        match value {
            Value::Float(value) => Some(value),
            Value::Int(value) => Some(value as f64),
            _ => None,
        }
    }
}

impl FromValue for Int {
    const KIND: Type = Type::Int;
    fn from_value(value: Value, declared: &[Declared]) -> Option<Self> {
        match (value, declaration(value, declared)) {
            (Value::Int(value), _) => in_range(value).then(|| Self::constant(value)),
            (_, Some(Declared { variable: Variable::Int(var), is_boolean: false, .. })) => Some(var.into()),
            _ => None,
        }
    }
}

impl FromValue for Lit {
    const KIND: Type = Type::Bool;
    fn from_value(value: Value, declared: &[Declared]) -> Option<Self> {
        match (value, declaration(value, declared)) {
            (Value::Bool(value), _) => Some(Self::constant(value)),
            (_, Some(Declared { variable: Variable::Int(var), is_boolean: true, .. })) => Some(Self::of(var)),
            _ => None,
        }
    }
}

/// An integer, or a Boolean as 0 or 1, for a predicate that serves both types.
#[derive(Clone, Copy)]
pub(super) struct Scalar(pub(super) Int);

impl FromValue for Scalar {
    const KIND: Type = Type::IntOrBool;
    fn from_value(value: Value, declared: &[Declared]) -> Option<Self> {
        Int::from_value(value, declared).or_else(|| Lit::from_value(value, declared).map(Int::from)).map(Self)
    }
}

impl From<Scalar> for Int {
    fn from(scalar: Scalar) -> Self {
        scalar.0
    }
}

impl FromValue for Float {
    const KIND: Type = Type::Float;
    fn from_value(value: Value, declared: &[Declared]) -> Option<Self> {
        match declaration(value, declared) {
            Some(Declared { variable: Variable::Float(var), .. }) => Some(var.into()),
            _ => f64::from_value(value, declared).map(Self::Constant),
        }
    }
}

impl FromValue for Set {
    const KIND: Type = Type::Set;
    fn from_value(value: Value, declared: &[Declared]) -> Option<Self> {
        match (value, declaration(value, declared)) {
            (Value::Set(elements), _) => Some(Self::Constant(elements.into())),
            (_, Some(Declared { variable: Variable::Set(var), .. })) => Some(Self::Variable(var)),
            _ => None,
        }
    }
}

/// A constant set as values of an integer: see [`ranges::clamped`].
#[derive(Clone)]
pub(super) struct Values(pub(super) Ranges);

impl FromValue for Values {
    const KIND: Type = Type::IntSetConstant;
    fn from_value(value: Value, _: &[Declared]) -> Option<Self> {
        if let Value::Set(elements) = value { Some(Self(ranges::clamped(elements))) } else { None }
    }
}

/// A constant set of floats.
pub(super) struct FloatRanges(pub(super) Box<[(f64, f64)]>);

impl FromValue for FloatRanges {
    const KIND: Type = Type::FloatSetConstant;
    fn from_value(value: Value, _: &[Declared]) -> Option<Self> {
        let is_open = |end: i64| end.unsigned_abs() >= i64::MAX as u64;
        let end = |end: i64| if is_open(end) { end as f64 * f64::INFINITY } else { end as f64 };
        match value {
            Value::FloatSet(ranges) => Some(Self(ranges.into())),
            Value::Set(ranges) => Some(Self(ranges.iter().map(|&(min, max)| (end(min), end(max))).collect())),
            _ => None,
        }
    }
}

/// Refuses two arrays that should be of one length but are not.
pub(super) fn same_length<A, B>((first, a): (&str, &[A]), (second, b): (&str, &[B])) -> Read {
    let (m, n) = (a.len(), b.len());
    if m == n {
        Ok(())
    } else {
        Err(format!("the {first} and the {second} must be equally many, but there are {m} and {n}"))
    }
}
