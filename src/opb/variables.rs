//! The variables of an encoding, and the inequalities that define them.

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::sum::{OVERFLOW, plus, times};
use super::write::bit_count;
use super::{Lit, Sum, Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Flag,
    /// `min` plus a binary number. It has at least three values.
    Integer {
        min: i64,
        max: i64,
    },
    /// The flag `[x ≥ value]`.
    AtLeast {
        x: Var,
        value: i64,
    },
    /// The flag `[x = value]`, with the literals `[x ≥ value]` and `[x > value]`.
    Equal {
        x: Var,
        value: i64,
        reached: Lit,
        passed: Lit,
    },
}

pub(crate) struct Variables {
    kinds: Vec<Kind>,
    /// The flags of [`Kind::AtLeast`] and of [`Kind::Equal`], by integer and value.
    bounds: FxHashMap<(Var, i64), Var>,
    values: FxHashMap<(Var, i64), Var>,
}

impl Default for Variables {
    fn default() -> Self {
        Self { kinds: vec![Kind::Flag], bounds: FxHashMap::default(), values: FxHashMap::default() }
    }
}

impl Variables {
    /// The variable that is made next.
    pub(crate) fn next(&self) -> Var {
        Var(self.kinds.len() as u32)
    }

    pub(crate) fn push(&mut self, kind: Kind) -> Var {
        self.kinds.push(kind);
        Var(self.kinds.len() as u32 - 1)
    }

    #[inline]
    pub(crate) fn kind(&self, var: Var) -> Kind {
        self.kinds[var.index()]
    }

    /// The integer that `var` is an atom of, or else `var`.
    #[inline]
    pub(crate) fn owner(&self, var: Var) -> Var {
        match self.kind(var) {
            Kind::AtLeast { x, .. } | Kind::Equal { x, .. } => x,
            Kind::Flag | Kind::Integer { .. } => var,
        }
    }

    #[inline]
    pub(crate) fn is_integer(&self, var: Var) -> bool {
        matches!(self.kind(var), Kind::Integer { .. })
    }

    /// The least and the greatest value that a variable was made with.
    #[inline]
    pub(crate) fn bounds(&self, var: Var) -> (i128, i128) {
        if let Kind::Integer { min, max } = self.kind(var) { (min.into(), max.into()) } else { (0, 1) }
    }

    /// The least and the greatest value of a sum.
    pub(crate) fn range(&self, sum: &Sum) -> (i128, i128) {
        range(sum, |var| self.bounds(var))
    }

    /// At least the magnitude of any part of a sum, whatever its bits are.
    pub(crate) fn magnitude(&self, sum: &Sum) -> i128 {
        let largest = |&(coefficient, var): &(i128, Var)| {
            let (min, max) = self.bounds(var);
            times(coefficient.abs(), 3 * max.max(-min))
        };
        sum.terms.iter().map(largest).fold(sum.constant.abs(), plus)
    }

    /// Whether no number in a sum has overflowed, or would if it were evaluated.
    pub(crate) fn is_exact(&self, sum: &Sum) -> bool {
        self.magnitude(sum) < OVERFLOW
    }

    /// The literal of `term ≥ value`.
    pub(crate) fn at_least(&mut self, term: Term, value: i128) -> Lit {
        let value = match term.scale {
            0 => return (term.offset >= value).into(),
            ..0 => return !self.at_least(-term, 1 - value),
            1 => value - term.offset,
            scale => Integer::div_ceil(&(value - term.offset), &scale),
        };
        let (x, (min, max)) = (term.var, self.bounds(term.var));
        if value <= min || value > max {
            return (value <= min).into();
        } else if !self.is_integer(x) {
            return Lit::of(x);
        }
        let (value, next) = (value as i64, self.next());
        let flag = *self.bounds.entry((x, value)).or_insert(next);
        if flag == next {
            self.push(Kind::AtLeast { x, value });
        }
        Lit::of(flag)
    }

    /// The literal of `term = value`.
    pub(crate) fn equal(&mut self, term: Term, value: i128) -> Lit {
        let value = match term.scale {
            0 => return (term.offset == value).into(),
            1 => value - term.offset,
            scale if (value - term.offset) % scale == 0 => (value - term.offset) / scale,
            _ => return Lit::FALSE,
        };
        let (x, (min, max)) = (term.var, self.bounds(term.var));
        if value < min || value > max {
            return Lit::FALSE;
        } else if !self.is_integer(x) {
            return Lit::of(x).is(value == 1);
        } else if let Some(&flag) = self.values.get(&(x, value as i64)) {
            return Lit::of(flag);
        }
        let [reached, passed] = [value, value + 1].map(|bound| self.at_least(x.into(), bound));
        let flag = self.push(Kind::Equal { x, value: value as i64, reached, passed });
        self.values.insert((x, value as i64), flag);
        Lit::of(flag)
    }

    /// One inequality for "if `guard` is true, `sum` is not negative". With a false guard, any bits satisfy it.
    pub(crate) fn guarded(&self, guard: Lit, sum: Sum) -> Sum {
        if guard == Lit::TRUE {
            return sum;
        }
        let shortfall = (-self.least_of_bits(&sum)).max(0);
        (sum + Term::from(!guard) * shortfall).merged()
    }

    /// The least value of a sum whatever its bits are, even if they put an integer beyond its bounds.
    pub(crate) fn least_of_bits(&self, sum: &Sum) -> i128 {
        let of_bits = |var| {
            let (min, max) = self.bounds(var);
            (min, min + (1 << bit_count(min, max)) - 1)
        };
        range(sum, of_bits).0
    }

    /// The sums that a variable's meaning keeps from being negative.
    pub(crate) fn definition(&self, var: Var) -> Vec<Sum> {
        let (own, flag) = (Term::from(var), Lit::of(var));
        let clause = |literals: &[Lit]| (literals.iter().copied().sum::<Sum>() - 1).merged();
        match self.kind(var) {
            Kind::Flag => Vec::new(),
            Kind::Integer { min, max } => vec![own - i128::from(min), -own + i128::from(max)],
            Kind::AtLeast { x, value } => {
                let excess = Term::from(x) - i128::from(value);
                vec![self.guarded(flag, excess.clone()), self.guarded(!flag, -excess - 1)]
            }
            Kind::Equal { reached, passed, .. } => {
                vec![clause(&[!flag, reached]), clause(&[!flag, !passed]), clause(&[flag, !reached, passed])]
            }
        }
    }
}

fn range(sum: &Sum, bounds: impl Fn(Var) -> (i128, i128)) -> (i128, i128) {
    sum.terms.iter().fold((sum.constant, sum.constant), |(low, high), &(coefficient, var)| {
        let (min, max) = bounds(var);
        let (first, last) = (times(coefficient, min), times(coefficient, max));
        (plus(low, first.min(last)), plus(high, first.max(last)))
    })
}
