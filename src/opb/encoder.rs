//! Turns formulas into rows. A flag for a part of a formula is true exactly if that part is.

use rustc_hash::FxHashMap;

use super::formula::{Formula, all, any, any_true, eq, implies};
use super::{Item, Kind, Lit, Row, Sum, Term, Var, Variables};
use crate::flatzinc::{IntSet, Position};

/// A bound of greater magnitude stands for none.
pub(super) const LARGEST_BOUND: i128 = i64::MAX as i128 - 2;
/// No row has a greater magnitude, which leaves a proof room to combine rows.
const LARGEST_ROW: i128 = 1 << 120;
/// The most terms in all rows, and the most values or pairs that one definition lists.
const MOST_TERMS: usize = 1 << 26;
const MOST_LISTED: usize = 1 << 22;

#[derive(Default)]
pub(super) struct Encoder {
    pub(super) variables: Variables,
    pub(super) rows: Vec<Row>,
    pub(super) names: FxHashMap<Sum, Term>,
    /// The domains of the integers that have gaps.
    sparse: FxHashMap<Var, Vec<(i64, i64)>>,
    terms: usize,
    /// Of the current item: its first row, whether it is wide, and why it cannot be encoded.
    first_row: usize,
    is_wide: bool,
    refusal: Option<&'static str>,
}

/// Rows.
impl Encoder {
    /// Gives the rows since the last call, or the reason why some are missing.
    pub(super) fn end_item(&mut self, position: Position) -> Result<Item, String> {
        let rows = std::mem::replace(&mut self.first_row, self.rows.len())..self.rows.len();
        let item = Item { position, rows, is_wide: std::mem::take(&mut self.is_wide) };
        self.refusal.map_or(Ok(item), |cause| Err(cause.to_owned()))
    }

    pub(super) fn mark_as_wide(&mut self) {
        self.is_wide = true;
    }

    /// Whether so many things may be listed. If not, the item is refused.
    pub(super) fn has_room(&mut self, count: u128) -> bool {
        if count > MOST_LISTED as u128 || self.terms > MOST_TERMS {
            self.refusal = Some("its encoding is too large");
        }
        self.refusal.is_none()
    }

    /// Refuses the item if a number in the sum is too large.
    fn is_moderate(&mut self, sum: &Sum) -> bool {
        if self.variables.magnitude(sum) > LARGEST_ROW {
            self.refusal = Some("its encoding needs sums beyond 120 bits");
        }
        self.refusal.is_none()
    }

    pub(super) fn require(&mut self, formula: Formula) {
        self.require_if(Lit::TRUE, formula);
    }

    /// Makes `flag` true exactly if the formula is.
    pub(super) fn tie(&mut self, flag: Lit, formula: Formula) {
        let formula = self.simplified(formula);
        self.require_if(flag, formula.clone());
        self.require_if(!flag, !formula);
    }

    pub(super) fn require_if(&mut self, guard: Lit, formula: Formula) {
        if guard == Lit::FALSE {
            return;
        }
        match self.simplified(formula) {
            Formula::Lit(lit) => self.row(Lit::TRUE, (Term::from(!guard) + lit - 1).merged()),
            Formula::Same(a, b) => self.require_if(guard, all([any_true([a, !b]), any_true([!a, b])])),
            Formula::NonNegative(sum) => self.row(guard, *sum),
            Formula::Zero(sum) => [(*sum).clone(), -*sum].into_iter().for_each(|sum| self.row(guard, sum)),
            Formula::NonZero(sum) => {
                let beyond = |sum: Sum| Formula::NonNegative(Box::new(sum - 1));
                self.require_if(guard, any([beyond((*sum).clone()), beyond(-*sum)]));
            }
            Formula::All(parts) => parts.into_iter().for_each(|part| self.require_if(guard, part)),
            Formula::Any(mut parts) => match parts[..] {
                [Formula::Lit(excuse), _] if guard == Lit::TRUE => self.require_if(!excuse, parts.remove(1)),
                _ => {
                    let count = self.count(parts);
                    self.row(Lit::TRUE, (count + !guard - 1).merged());
                }
            },
        }
    }

    fn row(&mut self, guard: Lit, sum: Sum) {
        self.terms += sum.terms.len();
        if self.is_moderate(&sum) && self.has_room(0) && self.variables.range(&sum).0 < 0 {
            self.rows.push(Row { guard, sum });
        }
    }

    /// A literal that is true exactly if the formula is.
    pub(super) fn literal(&mut self, formula: Formula) -> Lit {
        match self.simplified(formula) {
            Formula::Lit(lit) => lit,
            formula => {
                let flag = self.new_flag();
                self.tie(flag, formula);
                flag
            }
        }
    }

    /// How many of the formulas are true.
    pub(super) fn count(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Sum {
        formulas.into_iter().map(|formula| self.literal(formula)).sum()
    }

    /// The same formula without constant parts, and with a literal for each comparison of one variable.
    fn simplified(&mut self, formula: Formula) -> Formula {
        match formula {
            Formula::NonNegative(ref sum) | Formula::Zero(ref sum) if !self.is_moderate(sum) => true.into(),
            Formula::NonNegative(ref sum) => match (sum.as_term(), self.variables.range(sum)) {
                (Some(term), _) => self.variables.at_least(term, 0).into(),
                (None, (low, high)) if low >= 0 || high < 0 => (low >= 0).into(),
                _ => formula,
            },
            Formula::Zero(ref sum) => match (sum.as_term(), self.variables.range(sum)) {
                (Some(term), _) => self.variables.equal(term, 0).into(),
                (None, (low, high)) if low > 0 || high < 0 => false.into(),
                _ => formula,
            },
            Formula::NonZero(sum) => !self.simplified(Formula::Zero(sum)),
            Formula::All(parts) => self.joined(parts, Lit::TRUE, Formula::All),
            Formula::Any(parts) => self.joined(parts, Lit::FALSE, Formula::Any),
            Formula::Same(a, b) if a.var() == Var::NONE => b.is(a == Lit::TRUE).into(),
            Formula::Same(a, b) if b.var() == Var::NONE => a.is(b == Lit::TRUE).into(),
            Formula::Lit(_) | Formula::Same(..) => formula,
        }
    }

    /// A conjunction or a disjunction, to which a `neutral` part adds nothing.
    fn joined(&mut self, parts: Vec<Formula>, neutral: Lit, join: fn(Vec<Formula>) -> Formula) -> Formula {
        let mut kept = Vec::with_capacity(parts.len());
        for part in parts {
            match self.simplified(part) {
                Formula::Lit(lit) if lit == neutral => {}
                Formula::Lit(lit) if lit == !neutral => return lit.into(),
                part => kept.push(part),
            }
        }
        if kept.len() > 1 { join(kept) } else { kept.pop().unwrap_or(neutral.into()) }
    }
}

/// New variables. A definition that leaves one undetermined must not be negated.
impl Encoder {
    pub(super) fn new_flag(&mut self) -> Lit {
        Lit::of(self.variables.push(Kind::Flag))
    }

    pub(super) fn new_integer(&mut self, min: i128, max: i128) -> Term {
        if max.max(-min) > LARGEST_BOUND {
            self.refusal = Some("its encoding needs integers beyond 64 bits");
            return 0.into();
        }
        match max - min {
            ..=0 => min.into(),
            1 => Term::from(self.new_flag()).map(1, min),
            _ => self.variables.push(Kind::Integer { min: min as i64, max: max as i64 }).into(),
        }
    }

    /// An integer that the caller will keep within `ranges`, which are not empty.
    pub(super) fn new_integer_in(&mut self, ranges: IntSet) -> Term {
        let x = self.new_integer(ranges[0].0.into(), ranges[ranges.len() - 1].1.into());
        if ranges.len() > 1 {
            self.sparse.insert(x.var, ranges.to_vec());
        }
        x
    }

    /// A term that equals the sum.
    pub(super) fn name(&mut self, sum: Sum) -> Term {
        let sum = sum.merged();
        let name = sum.as_term().or_else(|| self.names.get(&sum).copied()).unwrap_or_else(|| {
            let (min, max) = self.variables.range(&sum);
            self.new_integer(min, max)
        });
        self.require(eq(name, sum.clone()));
        self.names.insert(sum, name);
        name
    }

    /// A term that equals `then` if the condition is true, and else `otherwise`.
    pub(super) fn choose(&mut self, condition: Lit, then: Term, otherwise: Term) -> Term {
        if condition.var() == Var::NONE {
            return if condition == Lit::TRUE { then } else { otherwise };
        } else if let Some((then, otherwise)) = then.as_constant().zip(otherwise.as_constant()) {
            return Term::from(condition).map(then - otherwise, otherwise);
        }
        let [(a, b), (c, d)] = [then, otherwise].map(|term| self.bounds(term));
        let chosen = self.new_integer(a.min(c), b.max(d));
        self.require(all([implies(condition, eq(chosen, then)), implies(!condition, eq(chosen, otherwise))]));
        chosen
    }
}

/// Domains.
impl Encoder {
    pub(super) fn bounds(&self, x: Term) -> (i128, i128) {
        self.variables.range(&x.into())
    }

    /// The ranges of the variable of `x`, or one value for a constant.
    fn ranges(&self, x: Term) -> Vec<(i64, i64)> {
        let (min, max) = if x.scale == 0 { (0, 0) } else { self.variables.bounds(x.var) };
        self.sparse.get(&x.var).cloned().unwrap_or_else(|| vec![(min as i64, max as i64)])
    }

    /// The number of values of `x`.
    pub(super) fn size(&self, x: Term) -> u128 {
        size(&self.ranges(x))
    }

    pub(super) fn values(&mut self, x: Term) -> Vec<i128> {
        self.elements(&self.ranges(x)).into_iter().map(|value| x.scale * value + x.offset).collect()
    }

    pub(super) fn elements(&mut self, set: IntSet) -> Vec<i128> {
        let set = if self.has_room(size(set)) { set } else { &[] };
        set.iter().flat_map(|&(min, max)| i128::from(min)..=max.into()).collect()
    }

    /// Each two indices below `count`, the smaller first.
    pub(super) fn pairs(&mut self, count: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let count = if self.has_room((count as u128).pow(2) / 2) { count } else { 0 };
        (0..count).flat_map(|second| (0..second).map(move |first| (first, second)))
    }
}

pub(super) fn size(set: IntSet) -> u128 {
    set.iter().map(|&(min, max)| u128::from(max.abs_diff(min)) + 1).sum()
}
