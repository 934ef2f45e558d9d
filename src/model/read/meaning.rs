//! What a rule returns, and the words in which the catalogue says it.

use std::sync::Arc;

use super::args::same_length;
use super::{Read, Reader};
use crate::model::{
    Enforcement, Entry, Float, FloatConstraint, FloatLinear, INFINITY, Indexed, Int, IntDomain, Ints, Kind,
    Linear, Lit, Multiple, Relation, Sense, Set, SetConstraint, SetVar, Strength, ranges,
};

/// A statement about terms.
pub(super) trait Meaning {
    /// Adds the constraints that make the statement hold or fail as `enforcement` says.
    fn state(self, reader: &mut Reader, enforcement: Enforcement) -> Read;
}

impl<K: Into<Kind>> Meaning for K {
    fn state(self, reader: &mut Reader, enforcement: Enforcement) -> Read {
        reader.add(self.into(), enforcement);
        Ok(())
    }
}

impl<M: Meaning> Meaning for Read<M> {
    fn state(self, reader: &mut Reader, enforcement: Enforcement) -> Read {
        self?.state(reader, enforcement)
    }
}

struct Expansion<F>(F);

impl<F: FnOnce(&mut Reader, Enforcement) -> Read> Meaning for Expansion<F> {
    fn state(self, reader: &mut Reader, enforcement: Enforcement) -> Read {
        self.0(reader, enforcement)
    }
}

/// A meaning that takes more than one constraint, or a new variable.
pub(super) fn expansion(expand: impl FnOnce(&mut Reader, Enforcement) -> Read) -> impl Meaning {
    Expansion(expand)
}

pub(super) fn not(meaning: impl Meaning) -> impl Meaning {
    expansion(|reader, enforcement| meaning.state(reader, !enforcement))
}

/// The same constraint, filtered as `strength` says.
pub(super) fn with_strength(strength: Strength, meaning: impl Meaning) -> impl Meaning {
    expansion(move |reader, enforcement| {
        let annotated = std::mem::replace(&mut reader.origin.strength, strength);
        let stated = meaning.state(reader, enforcement);
        reader.origin.strength = annotated;
        stated
    })
}

/// `Σ coefficient · x` stands in the relation to `constant`. No `x` has a scale other than 0 or ±1.
pub(super) fn sum(
    terms: impl IntoIterator<Item = (i64, Int)>,
    relation: Relation,
    constant: i64,
) -> impl Meaning {
    expansion(move |reader, enforcement| {
        let mut linear = Linear::new(relation, constant);
        for (coefficient, x) in terms {
            if linear.add(coefficient, x).is_none() {
                // The offset overflows the constant, so it becomes a fixed variable. Lowering has 128 bits for it.
                let var = reader.model.variables.new_int(IntDomain::interval(x.offset, x.offset));
                reader
                    .model
                    .variables
                    .journal
                    .record(|| Entry::Named(var, vec![(1, Int::constant(x.offset))]));
                linear.terms.push(Multiple { var, coefficient });
                linear.terms.extend(
                    (x.scale != 0).then(|| Multiple { var: x.var, coefficient: coefficient * x.scale }),
                );
            }
        }
        Kind::Linear(linear).state(reader, enforcement)
    })
}

/// `Σ aᵢ·xᵢ` stands in the relation to `y`.
pub(super) fn weighted_sum(
    a: Vec<i64>,
    xs: Vec<impl Into<Int>>,
    relation: Relation,
    y: Int,
) -> Read<impl Meaning> {
    same_length(("coefficients", &a), ("variables", &xs))?;
    Ok(sum(a.into_iter().zip(xs.into_iter().map(Into::into)).chain([(-1, y)]), relation, 0))
}

pub(super) fn equal(x: Int, y: Int) -> impl Meaning {
    sum([(1, x), (-1, y)], Relation::Equal, 0)
}

pub(super) fn at_most(x: Int, y: Int) -> impl Meaning {
    sum([(1, x), (-1, y)], Relation::AtMost, 0)
}

pub(super) fn or(literals: impl IntoIterator<Item = Lit>) -> Kind {
    Kind::Or(literals.into_iter().collect())
}

pub(super) fn odd(literals: impl IntoIterator<Item = Lit>) -> Kind {
    Kind::Odd(literals.into_iter().collect())
}

pub(super) fn negations(literals: Vec<Lit>) -> impl Iterator<Item = Lit> {
    literals.into_iter().map(|lit| !lit)
}

pub(super) fn minus(xs: &[Int]) -> Ints {
    xs.iter().map(|&x| -x).collect()
}

/// `x - origin`, for an argument `x` that is to be compared with the length of an array. A constant that
/// is out of range stays far from any length.
pub(super) fn counted_from(origin: i64, x: Int) -> Int {
    x.map(1, -origin)
        .unwrap_or_else(|| Int::constant(x.offset.saturating_sub(origin).clamp(1 - INFINITY, INFINITY - 1)))
}

/// Indices into an array that starts at `first`, as positions.
pub(super) fn positions(first: i64, xs: &[Int]) -> Ints {
    xs.iter().map(|&x| counted_from(first, x)).collect()
}

pub(super) fn max(operands: impl Into<Ints>, result: Int) -> Kind {
    Kind::Max { operands: operands.into(), result }
}

/// `array[index] = result`, for an array that starts at `first`.
pub(super) fn element(index: Int, first: i64, array: Ints, result: Int) -> Kind {
    Kind::Element { position: counted_from(first, index), array, result }
}

pub(super) fn count(xs: Ints, value: Int, relation: Relation, total: Int) -> Kind {
    Kind::Count { xs, value, relation, total }
}

/// `x ∈ set`.
pub(super) fn contains(x: Int, set: Set) -> Kind {
    match set {
        Set::Variable(set) => SetConstraint::Contains { x, set }.into(),
        Set::Constant(elements) => Kind::Within { x, values: ranges::clamped(&elements) },
    }
}

/// An array whose indices may be elements of a set.
pub(super) fn indexed<T>(first: i64, items: Arc<[T]>) -> Read<Indexed<T>> {
    let limit = SetVar::MAX_ELEMENT / 2;
    if first.abs() > limit {
        Err(format!("a first index is limited to ±{limit}"))
    } else {
        Ok(Indexed { first, items })
    }
}

/// `Σ coefficient · x` compares so with `bound`.
pub(super) fn float_sum(
    terms: impl IntoIterator<Item = (f64, Float)>,
    sense: Sense,
    bound: f64,
) -> FloatConstraint {
    let terms = terms.into_iter().filter(|term| term.0 != 0.0).collect();
    FloatConstraint::Linear(FloatLinear { terms, sense, bound })
}

pub(super) fn weighted_float_sum(
    a: Vec<f64>,
    xs: Vec<Float>,
    sense: Sense,
    bound: f64,
) -> Read<FloatConstraint> {
    same_length(("coefficients", &a), ("variables", &xs))?;
    if a.iter().any(|coefficient| coefficient.is_infinite()) {
        return Err("a coefficient is infinite".to_owned());
    }
    Ok(float_sum(a.into_iter().zip(xs), sense, bound))
}

/// A constant becomes the bound, so that it is compared exactly.
pub(super) fn compare_floats(x: Float, sense: Sense, y: Float) -> FloatConstraint {
    match (x, y) {
        (_, Float::Constant(y)) => float_sum([(1.0, x)], sense, y),
        (Float::Constant(x), _) => float_sum([(-1.0, y)], sense, -x),
        _ => float_sum([(1.0, x), (-1.0, y)], sense, 0.0),
    }
}

pub(super) fn float_max(operands: impl IntoIterator<Item = Float>, result: Float) -> FloatConstraint {
    FloatConstraint::Max { operands: operands.into_iter().collect(), result }
}
