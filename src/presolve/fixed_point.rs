//! Computes in integers the floats that can only be multiples of a unit, such as a sum of prices in cents.
//!
//! Such a float is `unit · n` for an integer `n`. Sums, maxima, look-ups, products and comparisons of them become
//! constraints on the integers, where rounding, learning and cuts are stronger, and a better objective is a whole
//! unit better. Each float stays, tied to its integer, to be printed and for the constraints that still need it.

use std::collections::VecDeque;
use std::sync::Arc;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use crate::estimate::fraction;
use crate::model::{
    Arguments, Constraint, Cost, Enforcement, Float, FloatConstraint, FloatLinear, FloatVar, FloatVariable,
    Int, IntDomain, Ints, Kind, Linear, Model, Position, Relation, Rounding, Sense, Variable, Variables,
};

type Ratio = num_rational::Ratio<i128>;

/// No sum spans more units, so one unit is far more than its rounding error, and the rule for ties agrees.
const MOST_UNITS: i128 = 10_000_000_000;

/// No unit has a larger numerator or denominator, so that nothing overflows.
const LARGEST_PART: i128 = 1_000_000_000;

/// A declared bound may have been computed, so it is taken to be up to this many units too tight.
const BOUND_SLACK: f64 = 1e-3;

/// `unit · count`. The count has bounds, and the unit may have any sign.
#[derive(Clone, Copy)]
struct Fixed {
    unit: Ratio,
    count: Int,
}

impl Fixed {
    fn times(self, factor: Ratio) -> Option<Self> {
        Some(Self { unit: moderate(self.unit * factor)?, ..self })
    }
}

/// Numbers as multiples of one positive unit.
#[derive(Clone)]
struct Multiples {
    unit: Ratio,
    counts: Ints,
    /// The least and the greatest value of any count, and of their sum.
    hull: (i128, i128),
    sum: (i128, i128),
}

fn moderate(ratio: Ratio) -> Option<Ratio> {
    (ratio.numer().abs().max(*ratio.denom()) <= LARGEST_PART).then_some(ratio)
}

fn exact(constant: f64) -> Option<Ratio> {
    fraction(constant)
        .and_then(|(numerator, denominator)| moderate(Ratio::new(numerator.into(), denominator.into())))
}

pub(super) fn convert(model: &mut Model) {
    let Model { variables, constraints, objective, goals, is_unsatisfiable: false, .. } = model else {
        return;
    };
    let mut occurrences = vec![Vec::new(); variables.floats().len()];
    let mut agenda = VecDeque::new();
    let mut unknowns = FxHashMap::<usize, usize>::default();
    for (index, constraint) in constraints.iter().enumerate() {
        let Kind::Float(float) = &constraint.kind else { continue };
        let count = unknowns.entry(index).or_default();
        float.variables(&mut |x| {
            if let Variable::Float(x) = x {
                occurrences[x.index()].push(index);
                *count += 1;
            }
        });
        agenda.extend((*count == 1).then_some(index));
    }
    let mut converter = Converter {
        known: vec![None; occurrences.len()],
        variables,
        arrays: FxHashMap::default(),
        ties: Vec::new(),
    };
    // A constraint is looked at when all but one of its floats are known, and again when all are.
    while let Some(index) = agenda.pop_front() {
        let Some(x) = converter.convert(&mut constraints[index]) else { continue };
        for &other in &occurrences[x.index()] {
            let count = unknowns.entry(other).and_modify(|count| *count -= 1).or_default();
            agenda.extend((*count <= 1).then_some(other));
        }
    }
    for objective in objective.iter_mut().chain(goals) {
        if let Cost::Float(cost @ Float::Variable { .. }) = objective.cost
            && let Some(Multiples { unit, counts, .. }) = converter.multiples([converter.fixed(cost)])
        {
            objective.cost = Cost::of(counts[0]);
            objective.unit = Some((*unit.numer() as f64, *unit.denom() as f64));
        }
    }
    constraints.append(&mut converter.ties);
}

struct Converter<'a> {
    variables: &'a mut Variables,
    /// By float.
    known: Vec<Option<Fixed>>,
    /// The arrays of look-ups, by address. Holding an array keeps its address from being used again.
    arrays: FxHashMap<*const Float, (Arc<[Float]>, Multiples)>,
    ties: Vec<Constraint>,
}

impl Converter<'_> {
    fn fixed(&self, x: Float) -> Option<Fixed> {
        match x {
            Float::Constant(value) => Some(Fixed { unit: exact(value)?, count: Int::constant(1) }),
            Float::Variable { var, is_negated } => self.known[var.index()]?.times(sign(is_negated)),
        }
    }

    fn unknown(&self, x: Float) -> Option<(FloatVar, bool)> {
        let Float::Variable { var, is_negated } = x else { return None };
        self.known[var.index()].is_none().then_some((var, is_negated))
    }

    fn bounds(&self, count: Int) -> Option<(i128, i128)> {
        let (min, max) = self.variables.bounds(count);
        min.zip(max).filter(|&(min, max)| max.max(-min) <= MOST_UNITS)
    }

    /// The numbers in their greatest common unit, if there are some, all are fixed-point and none is too large.
    fn multiples(&self, numbers: impl IntoIterator<Item = Option<Fixed>>) -> Option<Multiples> {
        let numbers: Vec<_> = numbers.into_iter().collect::<Option<_>>()?;
        let common = numbers.iter().try_fold(Ratio::ZERO, |common, Fixed { unit, .. }| {
            moderate(Ratio::new(common.numer().gcd(unit.numer()), common.denom().lcm(unit.denom())))
        })?;
        let unit = if common == Ratio::ZERO { Ratio::ONE } else { common };
        let count = |number: &Fixed| number.count.map((number.unit / unit).to_integer().try_into().ok()?, 0);
        let counts: Ints = numbers.iter().map(count).collect::<Option<_>>()?;
        let bounds: Vec<_> = counts.iter().map(|&count| self.bounds(count)).collect::<Option<_>>()?;
        let hull = bounds.iter().copied().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let sum = bounds.iter().fold((0, 0), |sum, bounds| (sum.0 + bounds.0, sum.1 + bounds.1));
        Some(Multiples { unit, counts, hull, sum })
    }

    /// The terms of `sum`, and its negated bound, each times `factor`.
    fn summands<'t>(
        &self,
        terms: impl Iterator<Item = &'t (f64, Float)>,
        bound: f64,
        factor: Ratio,
    ) -> Option<(Multiples, Linear)> {
        let terms = terms.copied().chain([(-1.0, Float::Constant(bound))]);
        let summands = self.multiples(
            terms.map(|(coefficient, x)| self.fixed(x)?.times(exact(coefficient)?)?.times(factor)),
        )?;
        let mut sum = Linear::new(Relation::Equal, 0);
        summands.counts.iter().try_for_each(|&count| sum.add(1, count))?;
        let size: i128 = summands
            .counts
            .iter()
            .flat_map(|&count| self.bounds(count))
            .map(|(min, max)| max.max(-min))
            .sum();
        (size <= MOST_UNITS).then_some((summands, sum))
    }

    /// Rewrites the constraint over integers if it can. Returns the float that has become known by that.
    fn convert(&mut self, constraint: &mut Constraint) -> Option<FloatVar> {
        let Kind::Float(float) = &constraint.kind else { return None };
        let position = constraint.position;
        let (kind, (var, count)) = match **float {
            FloatConstraint::Rounded { rounding: Rounding::Exact, x, result } => {
                let (var, is_negated) = self.unknown(x)?;
                self.bounds(result)?;
                self.known[var.index()] = Some(Fixed { unit: sign(is_negated), count: result });
                return Some(var);
            }
            FloatConstraint::Linear(ref sum) => {
                let Some(place) = sum.terms.iter().position(|term| self.unknown(term.1).is_some()) else {
                    constraint.kind = Kind::Linear(self.comparison(sum)?);
                    return None;
                };
                if sum.sense != Sense::Equal || constraint.enforcement != Enforcement::ALWAYS {
                    return None;
                }
                let (coefficient, result) = sum.terms[place];
                let factor = -exact(coefficient).filter(|&factor| factor != Ratio::ZERO)?.recip();
                let others = sum.terms[..place].iter().chain(&sum.terms[place + 1..]);
                let (summands, mut equation) = self.summands(others, sum.bound, factor)?;
                let defined = self.define(result, summands.unit, summands.sum, position)?;
                equation.add(-1, defined.1).expect("a variable fits in a sum");
                (Kind::Linear(equation), defined)
            }
            FloatConstraint::Max { ref operands, result } => {
                let Multiples { unit, counts, hull, .. } =
                    self.multiples(operands.iter().map(|&x| self.fixed(x)))?;
                let defined = self.define(result, unit, hull, position)?;
                (Kind::Max { operands: counts, result: defined.1 }, defined)
            }
            FloatConstraint::Element { position: index, ref array, result } => {
                let Multiples { unit, counts, hull, .. } = self.array(array)?;
                let defined = self.define(result, unit, hull, position)?;
                (Kind::Element { position: index, array: counts, result: defined.1 }, defined)
            }
            FloatConstraint::Times { x, y, result } => {
                let (x, y) = (self.multiples([self.fixed(x)])?, self.multiples([self.fixed(y)])?);
                let corners = [x.hull.0, x.hull.1].map(|x| [x * y.hull.0, x * y.hull.1]);
                let hull = (*corners.as_flattened().iter().min()?, *corners.as_flattened().iter().max()?);
                let defined = self.define(result, moderate(x.unit * y.unit)?, hull, position)?;
                (Kind::Times { x: x.counts[0], y: y.counts[0], result: defined.1 }, defined)
            }
            _ => return None,
        };
        (constraint.kind, constraint.defines) = (kind, Some(count.var));
        Some(var)
    }

    fn comparison(&self, sum: &FloatLinear) -> Option<Linear> {
        let (_, whole) = self.summands(sum.terms.iter(), sum.bound, Ratio::ONE)?;
        Some(match sum.sense {
            Sense::Equal => whole,
            Sense::AtMost => Linear { relation: Relation::AtMost, ..whole },
            Sense::Below => Linear { relation: Relation::AtMost, constant: whole.constant - 1, ..whole },
        })
    }

    fn array(&mut self, array: &Arc<[Float]>) -> Option<Multiples> {
        if let Some((_, multiples)) = self.arrays.get(&array.as_ptr()) {
            return Some(multiples.clone());
        }
        let multiples = self.multiples(array.iter().map(|&x| self.fixed(x)))?;
        self.arrays.insert(array.as_ptr(), (array.clone(), multiples.clone()));
        Some(multiples)
    }

    /// Makes `x`, unless it is known, a multiple of `unit`. Returns its variable, and the new count within `hull`.
    fn define(
        &mut self,
        x: Float,
        unit: Ratio,
        hull: (i128, i128),
        position: Position,
    ) -> Option<(FloatVar, Int)> {
        let (var, is_negated) = self.unknown(x)?;
        let (FloatVariable { min, max, .. }, unit) = (self.variables.float(var), unit * sign(is_negated));
        let (numerator, denominator) = (*unit.numer() as f64, *unit.denom() as f64);
        let ends = [min, max].map(|end| end * denominator / numerator);
        let min = hull.0.max((ends[0].min(ends[1]) - BOUND_SLACK).ceil() as i128);
        let max = hull.1.min((ends[0].max(ends[1]) + BOUND_SLACK).floor() as i128);
        if min > max || hull.1.max(-hull.0) > MOST_UNITS {
            return None;
        }
        let count = self.variables.new_int(IntDomain::interval(min as i64, max as i64)).into();
        self.known[var.index()] = Some(Fixed { unit, count });
        let whole = self
            .variables
            .new_float(FloatVariable { min: min as f64, max: max as f64, stands_for: None })
            .into();
        let terms = [(denominator, var.into()), (-numerator, whole)].into();
        let ties = [
            FloatConstraint::Rounded { rounding: Rounding::Exact, x: whole, result: count },
            FloatConstraint::Linear(FloatLinear { terms, sense: Sense::Equal, bound: 0.0 }),
        ];
        self.ties.extend(ties.map(|tie| Constraint::new(tie.into(), position)));
        Some((var, count))
    }
}

fn sign(is_negated: bool) -> Ratio {
    if is_negated { -Ratio::ONE } else { Ratio::ONE }
}
