//! What the prover knows of the variables: first what it has proved, and then what follows from some assumptions.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::opb::{Kind, Lit, Sum, Var, Variables};
use crate::proof::log::Id;

/// A variable or its negation, and so its lower or its upper bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Side {
    pub(super) var: Var,
    pub(super) is_upper: bool,
}

impl Side {
    /// The side that keeps `coefficient · var` from being greater.
    #[inline]
    pub(super) fn limiting((coefficient, var): (i128, Var)) -> Self {
        Self { var, is_upper: coefficient > 0 }
    }

    #[inline]
    fn index(self) -> usize {
        2 * self.var.index() + usize::from(self.is_upper)
    }

    /// Converts between a value of the variable and the same value of the side.
    #[inline]
    fn orient(self, value: i64) -> i64 {
        if self.is_upper { -value } else { value }
    }
}

pub(super) enum Meaning {
    /// The side is at least this much.
    Bound(Side, i64),
    Equal(Var, i64),
    NotEqual(Var, i64),
}

/// Why a literal is true, or why there is a conflict.
#[derive(Clone)]
pub(super) enum Cause {
    Assumed,
    /// The checker has it as a clause of its own.
    Unit(Id),
    /// The row with this index, for its term with that one. A conflict has no term.
    Row(usize, Option<usize>),
    /// The clause with this index in the definition of `[x = v]`.
    Definition(Var, usize),
    /// This inequality propagates it once the literals are true.
    Lemma(Id, Vec<Lit>),
}

/// The indices in the definition of `[x = v]`.
pub(super) const NOT_BELOW: usize = 0;
pub(super) const NOT_ABOVE: usize = 1;
pub(super) const IF_BETWEEN: usize = 2;

/// The cause makes a literal true that is false, or else is violated.
pub(super) struct Conflict {
    pub(super) cause: Cause,
    pub(super) lit: Option<Lit>,
}

pub(super) struct Change {
    pub(super) lit: Lit,
    pub(super) cause: Cause,
}

/// Both bounds of a variable are values of it.
pub(super) struct Domains {
    pub(super) variables: Variables,
    /// By side: its bound, and each change of that with the bound that it has replaced.
    bounds: Vec<i64>,
    histories: Vec<SmallVec<[(u32, i64); 1]>>,
    /// By integer and value, the change that removed it or the one that fixed it.
    holes: FxHashMap<(Var, i64), u32>,
    fixings: FxHashMap<Var, u32>,
    /// By integer, in ascending order: the ends of a gap, and the clause that leads across it. All are proved.
    gaps: FxHashMap<Var, Vec<(i64, i64, Id)>>,
    /// By variable, the number of its holes and gaps.
    openings: Vec<u32>,
    pub(super) trail: Vec<Change>,
    /// So many of the changes are proved.
    pub(super) proved: usize,
}

impl Domains {
    pub(super) fn new(variables: Variables) -> Self {
        let mut domains = Self {
            variables,
            bounds: Vec::new(),
            histories: Vec::new(),
            holes: FxHashMap::default(),
            fixings: FxHashMap::default(),
            gaps: FxHashMap::default(),
            openings: Vec::new(),
            trail: Vec::new(),
            proved: 0,
        };
        domains.take_in_variables();
        domains.bounds[Lit::TRUE.index()] = 1;
        domains
    }

    fn take_in_variables(&mut self) {
        for var in (self.openings.len() as u32..self.variables.next().0).map(Var) {
            let (min, max) = self.variables.bounds(var);
            self.bounds.extend([min as i64, -max as i64]);
            self.histories.resize(self.bounds.len(), SmallVec::new());
            self.openings.push(0);
        }
    }

    pub(super) fn new_flag(&mut self) -> Lit {
        let flag = self.variables.push(Kind::Flag);
        self.take_in_variables();
        Lit::of(flag)
    }

    #[inline]
    pub(super) fn meaning(&self, lit: Lit) -> Meaning {
        let is_upper = lit.is_negated();
        let (var, value) = match self.variables.kind(lit.var()) {
            Kind::Equal { x, value, .. } if is_upper => return Meaning::NotEqual(x, value),
            Kind::Equal { x, value, .. } => return Meaning::Equal(x, value),
            Kind::AtLeast { x, value } => (x, value),
            Kind::Flag | Kind::Integer { .. } => (lit.var(), 1),
        };
        Meaning::Bound(Side { var, is_upper }, if is_upper { 1 - value } else { value })
    }

    #[inline]
    pub(super) fn owner(&self, var: Var) -> Var {
        self.variables.owner(var)
    }

    /// Whether `strong` is a bound that implies `weak` whatever the domain is.
    #[inline]
    pub(super) fn is_bound_beyond(&self, strong: Lit, weak: Lit) -> bool {
        match (self.meaning(strong), self.meaning(weak)) {
            (Meaning::Bound(side, value), Meaning::Bound(other, least)) => side == other && value >= least,
            (Meaning::Bound(side, value), Meaning::NotEqual(x, hole)) => {
                side.var == x && value > side.orient(hole)
            }
            _ => false,
        }
    }

    #[inline]
    fn bound(&self, side: Side) -> i64 {
        self.bounds[side.index()]
    }

    /// The least and the greatest value of any variable, an atom included.
    #[inline(always)]
    pub(super) fn range(&self, var: Var) -> (i64, i64) {
        let bounds =
            |var| (self.bound(Side { var, is_upper: false }), -self.bound(Side { var, is_upper: true }));
        let (is_true, may_be_true) = match self.variables.kind(var) {
            Kind::Flag | Kind::Integer { .. } => return bounds(var),
            Kind::AtLeast { x, value } => (bounds(x).0 >= value, bounds(x).1 >= value),
            Kind::Equal { x, value, .. } => (bounds(x) == (value, value), self.has(x, value)),
        };
        (is_true.into(), may_be_true.into())
    }

    pub(super) fn is_fixed(&self, var: Var) -> bool {
        let (min, max) = self.range(var);
        min == max
    }

    /// The greatest value of a sum.
    #[inline]
    pub(super) fn greatest(&self, sum: &Sum) -> i128 {
        let greatest = |&(coefficient, var): &(i128, Var)| {
            let (min, max) = self.range(var);
            coefficient * i128::from(if coefficient > 0 { max } else { min })
        };
        sum.constant + sum.terms.iter().map(greatest).sum::<i128>()
    }

    /// Whether a sum may still be negative.
    pub(super) fn is_open(&self, sum: &Sum) -> bool {
        let least = |&(coefficient, var): &(i128, Var)| {
            let (min, max) = self.range(var);
            coefficient * i128::from(if coefficient > 0 { min } else { max })
        };
        sum.constant + sum.terms.iter().map(least).sum::<i128>() < 0
    }

    #[inline]
    pub(super) fn is_true(&self, lit: Lit) -> bool {
        match self.meaning(lit) {
            Meaning::Bound(side, value) => self.bound(side) >= value,
            Meaning::Equal(x, value) => self.range(x) == (value, value),
            Meaning::NotEqual(x, value) => !self.has(x, value),
        }
    }

    #[inline]
    pub(super) fn has(&self, var: Var, value: i64) -> bool {
        let is_within = |is_upper| self.bound(Side { var, is_upper }) <= Side { var, is_upper }.orient(value);
        is_within(false)
            && is_within(true)
            && self.hole(var, value).is_none()
            && self.gap(var, value).is_none()
    }

    #[inline]
    fn has_openings(&self, x: Var) -> bool {
        self.openings.get(x.index()).is_some_and(|&count| count > 0)
    }

    #[inline]
    fn hole(&self, x: Var, value: i64) -> Option<usize> {
        self.has_openings(x).then(|| self.holes.get(&(x, value)).map(|&change| change as usize))?
    }

    /// The ends and the clause of the gap that a value lies in.
    #[inline]
    pub(super) fn gap(&self, x: Var, value: i64) -> Option<(i64, i64, Id)> {
        let gaps = self.has_openings(x).then(|| self.gaps.get(&x))??;
        gaps.get(gaps.partition_point(|gap| gap.1 < value)).copied().filter(|gap| gap.0 <= value)
    }

    /// Takes in a gap that lies within the bounds, and overlaps only gaps that it contains.
    pub(super) fn add_gap(&mut self, x: Var, first: i64, last: i64, id: Id) {
        let gaps = self.gaps.entry(x).or_default();
        let contained = gaps.partition_point(|gap| gap.0 < first)..gaps.partition_point(|gap| gap.0 <= last);
        gaps.splice(contained, [(first, last, id)]);
        self.openings[x.index()] += 1;
    }

    /// The values of `x` from `from` on, in ascending order.
    pub(super) fn values(&self, x: Var, from: i64) -> impl Iterator<Item = i64> {
        let (min, max) = self.range(x);
        let outside_gaps = move |mut value: i64| {
            while let Some((_, last, _)) = self.gap(x, value) {
                value = last + 1;
            }
            (value <= max).then_some(value)
        };
        let candidates =
            std::iter::successors(outside_gaps(from.max(min)), move |&value| outside_gaps(value + 1));
        candidates.filter(move |&value| self.hole(x, value).is_none())
    }

    /// The last change of a bound among those before `end`.
    #[inline]
    pub(super) fn bound_before(&self, side: Side, end: usize) -> Option<usize> {
        let history = &self.histories[side.index()];
        history[..history.partition_point(|entry| (entry.0 as usize) < end)]
            .last()
            .map(|entry| entry.0 as usize)
    }

    /// The first change that made `lit` true, which it is. There is none for a value in a gap.
    pub(super) fn locate(&self, lit: Lit) -> Option<usize> {
        let (side, value) = match self.meaning(lit) {
            Meaning::Bound(side, value) => (side, value),
            Meaning::Equal(x, _) => return Some(self.fixings[&x] as usize),
            Meaning::NotEqual(x, value) if let Some(change) = self.hole(x, value) => return Some(change),
            Meaning::NotEqual(x, value) if self.gap(x, value).is_some() => return None,
            Meaning::NotEqual(var, value) => {
                let side = Side { var, is_upper: value > self.range(var).1 };
                (side, side.orient(value) + 1)
            }
        };
        let history = &self.histories[side.index()];
        history[..history.partition_point(|entry| entry.1 < value)].last().map(|entry| entry.0 as usize)
    }

    /// Whether `lit` was true before the change at `end`.
    #[inline]
    pub(super) fn was_true(&self, lit: Lit, end: usize) -> bool {
        self.is_true(lit) && (end == self.trail.len() || self.locate(lit).is_none_or(|change| change < end))
    }

    /// The literal that says that a side is at least `value`.
    pub(super) fn at_least(&mut self, side: Side, value: i128) -> Lit {
        let term = crate::opb::Term::from(side.var);
        self.variables.at_least(if side.is_upper { -term } else { term }, value)
    }

    /// Makes a literal true, and whatever follows from that for its variable.
    pub(super) fn assign(&mut self, lit: Lit, cause: Cause) -> Result<(), Conflict> {
        if self.is_true(lit) {
            return Ok(());
        } else if self.is_true(!lit) {
            return Err(Conflict { cause, lit: Some(lit) });
        }
        let x = self.record(lit, cause);
        if let (Kind::Equal { reached, passed, .. }, false) =
            (self.variables.kind(lit.var()), lit.is_negated())
        {
            for (bound, clause) in [(reached, NOT_BELOW), (!passed, NOT_ABOVE)] {
                if !self.is_true(bound) {
                    self.record(bound, Cause::Definition(lit.var(), clause));
                }
            }
        } else if self.variables.is_integer(x) {
            [false, true].into_iter().for_each(|is_upper| self.skip_openings(Side { var: x, is_upper }));
            let (min, max) = self.range(x);
            if min == max {
                let has_value = self.variables.equal(x.into(), min.into());
                self.record(has_value, Cause::Definition(has_value.var(), IF_BETWEEN));
            }
        }
        Ok(())
    }

    /// Moves a bound on to the next value.
    fn skip_openings(&mut self, side: Side) {
        loop {
            let (x, bound) = (side.var, self.bound(side));
            let (beyond, cause) = if let Some(change) = self.hole(x, side.orient(bound)) {
                (bound + 1, Cause::Definition(self.trail[change].lit.var(), IF_BETWEEN))
            } else if let Some((first, last, id)) = self.gap(x, side.orient(bound)) {
                let (near, far) = if side.is_upper { (-last, -first) } else { (first, last) };
                (far + 1, Cause::Lemma(id, vec![self.at_least(side, near.into())]))
            } else {
                return;
            };
            let lit = self.at_least(side, beyond.into());
            self.record(lit, cause);
        }
    }

    /// Enters one change, and gives its variable.
    fn record(&mut self, lit: Lit, cause: Cause) -> Var {
        let change = self.trail.len() as u32;
        match self.meaning(lit) {
            Meaning::Bound(side, value) => {
                let previous = std::mem::replace(&mut self.bounds[side.index()], value);
                self.histories[side.index()].push((change, previous));
            }
            Meaning::Equal(x, _) => _ = self.fixings.insert(x, change),
            Meaning::NotEqual(x, value) => {
                self.holes.insert((x, value), change);
                self.openings[x.index()] += 1;
            }
        }
        self.trail.push(Change { lit, cause });
        self.owner(lit.var())
    }

    /// Keeps only so many changes.
    pub(super) fn backtrack(&mut self, length: usize) {
        while self.trail.len() > length {
            let Change { lit, .. } = self.trail.pop().expect("the trail is longer");
            match self.meaning(lit) {
                Meaning::Bound(side, _) => {
                    self.bounds[side.index()] = self.histories[side.index()].pop().expect("it has changed").1;
                }
                Meaning::Equal(..) => {}
                Meaning::NotEqual(x, value) => {
                    self.holes.remove(&(x, value));
                    self.openings[x.index()] -= 1;
                }
            }
        }
    }
}
