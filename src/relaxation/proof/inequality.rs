//! One exact inequality over the engine's variables: what it implies, and why.

use super::super::Multiples;
use super::super::column::{FLOAT_REACH, Kind, product_down};
use super::super::halfspace::Halfspace;
use super::super::program::Program;
use crate::kernel::{Atom, Domains, INFINITY, IntVar, Past, Read};
use crate::view::float::{FloatVar, FloatView, code, round};

/// The least float cost is raised only by more than this share of its magnitude, or of 1.
const LEAST_FLOAT_GAIN: f64 = 1e-8;

/// `weight · x`, with a positive weight. Only the lower bound of `x` counts against the inequality.
#[derive(Clone, Copy, Debug)]
struct Term {
    weight: i128,
    x: IntVar,
    is_float: bool,
}

impl Term {
    /// The least value of the term if the engine's lower bound on `x` is `lower`.
    #[inline]
    fn least_from(self, lower: i64) -> Option<i128> {
        if self.is_float {
            let lower = code::lower(lower).min(FLOAT_REACH);
            (lower >= -FLOAT_REACH).then(|| product_down(self.weight, lower))
        } else {
            (lower > -INFINITY).then(|| self.weight * i128::from(lower))
        }
    }

    #[inline]
    fn least(self, s: &impl Read) -> Option<i128> {
        self.least_from(s.lower(self.x))
    }

    /// What follows for an integer if the term is at most `most`, unless that is known.
    #[inline]
    fn integer_cap(self, most: i128, s: &Domains) -> Option<Atom> {
        let upper = s.upper(self.x);
        if upper < INFINITY && self.weight * i128::from(upper) <= most {
            return None;
        }
        let cap = most.div_euclid(self.weight).max((1 - INFINITY).into());
        (cap < (upper.min(INFINITY - 1)).into()).then(|| Atom::le(self.x, cap as i64))
    }

    /// As [`Self::integer_cap`], for a float.
    fn float_cap(self, most: i128, s: &Domains) -> Option<Atom> {
        let cap = round::above(most as f64 / self.weight as f64);
        let x = FloatVar(self.x);
        (x.max(s) - cap > LEAST_FLOAT_GAIN * cap.abs().max(1.0)).then(|| x.le(cap))
    }
}

/// `Σ terms ≤ bound`, over distinct variables. It holds in every node, so it may outlive the one that gave it.
#[derive(Debug, Default)]
pub(in super::super) struct Inequality {
    terms: Vec<Term>,
    bound: i128,
    /// The variable of the term that stands for the negated cost.
    negated_cost: Option<IntVar>,
    /// For a proof, the rows that it is the sum of.
    pub(in super::super) multiples: Option<Multiples>,
}

impl Inequality {
    /// Auxiliaries give way to their least values, and so do terms that can vary by at most `negligible`.
    pub(super) fn new(sum: Halfspace, negligible: i128, program: &Program) -> Self {
        let Halfspace { terms, mut bound } = sum;
        let term = |(index, weight): (usize, i128)| {
            let column = &program.columns[index];
            let is_negligible =
                weight.abs() <= negligible && column.range(weight).is_some_and(|r| r <= negligible);
            match column.kind.var() {
                Some(x) if !is_negligible && column.constant().is_none() => Some(Term {
                    weight: weight.abs(),
                    x: if weight < 0 { -x } else { x },
                    is_float: matches!(column.kind, Kind::Float(_)),
                }),
                _ => {
                    bound -= column.least(weight).expect("the column has both bounds, or no weight");
                    None
                }
            }
        };
        let terms = terms.into_iter().filter_map(term).collect();
        Self { terms, bound, negated_cost: program.cost_variable().map(|cost| -cost), multiples: None }
    }

    pub(in super::super) fn len(&self) -> usize {
        self.terms.len()
    }

    /// The new bounds that follow, or `None` if the inequality is violated. Of the floats, only the cost gets
    /// a bound, and only at the root: the others would gain thin slices, which make the simplex unsteady.
    pub(in super::super) fn consequences(&self, s: &Domains, is_root: bool) -> Option<Vec<Atom>> {
        let (mut slack, mut unbounded) = (self.bound, None);
        for &term in &self.terms {
            match term.least(s) {
                Some(least) => slack -= least,
                None if unbounded.replace(term).is_some() => return Some(Vec::new()),
                None => {}
            }
        }
        let cap = |term: Term, most| match term.is_float {
            false => term.integer_cap(most, s),
            true if is_root && Some(term.x) == self.negated_cost => term.float_cap(most, s),
            true => None,
        };
        match unbounded {
            Some(term) => Some(cap(term, slack).into_iter().collect()),
            None if slack < 0 => None,
            None => Some(self.terms.iter().filter_map(|&term| cap(term, slack + term.least(s)?)).collect()),
        }
    }

    /// Pushes lower bounds that imply `needed`, a new upper bound, or that violate the inequality.
    ///
    /// The bounds usually add up to more than is needed. This *surplus* pays for leaving out the terms that have
    /// risen least since the root, and what is left of it weakens the bounds of the others.
    pub(super) fn explain(&self, past: &Past, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let (supposed, root) = (needed.map(|atom| !atom), past.now());
        let mut surplus = -self.bound - 1;
        let mut risen = Vec::new();
        for &term in &self.terms {
            let is_supposed = supposed.filter(|atom| atom.var == term.x);
            let lower = is_supposed.map_or_else(|| past.lower(term.x), |atom| atom.value);
            let least = term.least_from(lower).expect("a term that was added up has a lower bound");
            surplus += least;
            if is_supposed.is_none() && lower > root.root_lower(term.x) {
                let rise =
                    term.least_from(root.root_lower(term.x)).map_or(i128::MAX, |at_root| least - at_root);
                risen.push((rise, term, lower));
            }
        }
        debug_assert!(surplus >= 0 || self.terms.iter().any(|term| term.is_float));
        risen.sort_unstable_by_key(|entry| entry.0);
        for (rise, term, mut lower) in risen {
            if rise <= surplus {
                surplus -= rise.max(0);
                continue;
            }
            // The cost's bound is the same in the whole tree, so weakening it gains nothing.
            if !term.is_float && term.weight <= surplus && Some(term.x) != self.negated_cost {
                let steps = (surplus / term.weight).min(i128::from(lower) + i128::from(INFINITY - 1));
                surplus -= steps * term.weight;
                lower = (i128::from(lower) - steps) as i64;
            }
            out.push(Atom::ge(term.x, lower));
        }
    }
}
