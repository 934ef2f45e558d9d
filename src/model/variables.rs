//! The variables of a model: their domains, and the definitions of those that are only views.

use num_integer::Integer;

use super::ranges::{self, Range, Ranges};
use super::{
    Entry, FloatVar, Formula, INFINITY, Int, IntDomain, IntVar, Journal, Lit, Multiple, Position, Relation,
    SetVar, Unsatisfiable, in_range,
};

/// What an integer or Boolean variable stands for, if the engine needs no variable of its own for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    /// A view of another variable. That of a Boolean is a literal.
    Affine(Int),
    /// The Boolean is true exactly if the atom is.
    Atom(Atom),
    /// The Boolean is true exactly if the set's holding the element is `is_inside`.
    Member { set: SetVar, element: i64, is_inside: bool },
}

/// `x ≤ value` or `x = value`, or the negation of that, for an `x` that is no Boolean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Atom {
    pub(crate) x: Int,
    pub(crate) relation: Relation,
    pub(crate) value: i64,
    pub(crate) is_negated: bool,
}

struct IntVariable {
    domain: IntDomain,
    definition: Option<Box<Definition>>,
}

#[derive(Clone, Copy)]
pub(crate) struct FloatVariable {
    pub(crate) min: f64,
    pub(crate) max: f64,
    /// The multiple of an earlier float that this one replaces, if views are off.
    pub(crate) stands_for: Option<(f64, FloatVar)>,
}

pub(crate) struct SetVariable {
    /// The elements that the set may hold, once they are known.
    pub(crate) universe: Option<Ranges>,
    /// The operation that the set only names, if it needs no variable of its own.
    pub(crate) formula: Option<Formula>,
    /// The name and the place of the declaration, for errors about the universe.
    pub(crate) name: Box<str>,
    pub(crate) position: Position,
}

pub(crate) struct Variables {
    ints: Vec<IntVariable>,
    floats: Vec<FloatVariable>,
    sets: Vec<SetVariable>,
    /// The integers that were narrowed or defined since [`Self::next_change`] last ran dry.
    changes: Vec<IntVar>,
    pub(crate) journal: Journal,
}

impl Default for Variables {
    fn default() -> Self {
        let one = IntVariable { domain: IntDomain::interval(1, 1), definition: None };
        Self {
            ints: vec![one],
            floats: Vec::new(),
            sets: Vec::new(),
            changes: Vec::new(),
            journal: Journal::default(),
        }
    }
}

impl Variables {
    pub(crate) fn new_int(&mut self, domain: IntDomain) -> IntVar {
        self.ints.push(IntVariable { domain, definition: None });
        IntVar(self.ints.len() as u32 - 1)
    }

    pub(crate) fn new_bool(&mut self) -> Lit {
        Lit::of(self.new_int(IntDomain::interval(0, 1)))
    }

    pub(crate) fn new_float(&mut self, variable: FloatVariable) -> FloatVar {
        self.floats.push(variable);
        FloatVar(self.floats.len() as u32 - 1)
    }

    pub(crate) fn new_set(&mut self, variable: SetVariable) -> SetVar {
        self.sets.push(variable);
        SetVar(self.sets.len() as u32 - 1)
    }

    /// All integers and Booleans, starting with [`IntVar::ONE`].
    pub(crate) fn ints(&self) -> impl ExactSizeIterator<Item = IntVar> + use<> {
        (0..self.ints.len() as u32).map(IntVar)
    }

    pub(crate) fn floats(&self) -> impl ExactSizeIterator<Item = FloatVar> + use<> {
        (0..self.floats.len() as u32).map(FloatVar)
    }

    pub(crate) fn sets(&self) -> impl ExactSizeIterator<Item = SetVar> + use<> {
        (0..self.sets.len() as u32).map(SetVar)
    }

    /// For a variable with a definition, this may have values that the definition has lost since.
    pub(crate) fn domain(&self, var: IntVar) -> &IntDomain {
        &self.ints[var.index()].domain
    }

    /// Whether `var` has the values 0 and 1, and no definition.
    pub(crate) fn is_free_boolean(&self, var: IntVar) -> bool {
        self.domain(var).is_boolean() && self.definition(var).is_none()
    }

    pub(crate) fn float(&self, var: FloatVar) -> FloatVariable {
        self.floats[var.index()]
    }

    pub(crate) fn set(&self, var: SetVar) -> &SetVariable {
        &self.sets[var.index()]
    }

    /// It is known once presolve has begun.
    pub(crate) fn universe(&self, var: SetVar) -> &[Range] {
        self.set(var).universe.as_deref().expect("a set without a universe is refused first")
    }

    pub(crate) fn set_mut(&mut self, var: SetVar) -> &mut SetVariable {
        &mut self.sets[var.index()]
    }

    pub(crate) fn definition(&self, var: IntVar) -> Option<Definition> {
        self.ints[var.index()].definition.as_deref().copied()
    }

    /// Gives `var` a definition, or takes it away. The caller has made the two domains agree.
    pub(crate) fn define(&mut self, var: IntVar, definition: Option<Definition>) {
        self.ints[var.index()].definition = definition.map(Box::new);
        self.changes.push(var);
        if let Some(definition) = definition {
            self.journal.record(|| Entry::Defined(var, definition));
        }
    }

    pub(crate) fn next_change(&mut self) -> Option<IntVar> {
        self.changes.pop()
    }

    pub(crate) fn view_of(&self, var: IntVar) -> Option<Int> {
        if let Some(Definition::Affine(x)) = self.definition(var) { Some(x) } else { None }
    }

    /// `x` as a constant, or as a view of a variable that is no view itself. It stops short of that where
    /// the composed view would overflow.
    pub(crate) fn resolve(&mut self, mut x: Int) -> Int {
        while let Some(inner) = self.halve_path(x.var) {
            let Some(composed) = inner.map(x.scale, x.offset) else { return x };
            x = composed;
        }
        let fixed = self.domain(x.var).value().and_then(|value| Int::constant(value).map(x.scale, x.offset));
        fixed.unwrap_or(x)
    }

    /// The variable that `var` is a view of and that is no view itself, or else `var`.
    pub(crate) fn root(&mut self, mut var: IntVar) -> IntVar {
        while let Some(view) = self.halve_path(var) {
            var = view.var;
        }
        var
    }

    /// The view that defines `var`, after making it skip a step. This keeps chains of views short.
    fn halve_path(&mut self, var: IntVar) -> Option<Int> {
        let view = self.view_of(var)?;
        let Some(shorter) = self.view_of(view.var).and_then(|inner| inner.map(view.scale, view.offset))
        else {
            return Some(view);
        };
        **self.ints[var.index()].definition.as_mut()? = Definition::Affine(shorter);
        Some(shorter)
    }

    pub(crate) fn resolve_literal(&mut self, lit: Lit) -> Lit {
        self.resolve(lit.into()).as_literal().expect("a Boolean is only ever defined as a literal")
    }

    /// The least and the greatest value of `x`. `None` stands for no bound.
    pub(crate) fn bounds(&self, x: Int) -> (Option<i128>, Option<i128>) {
        let domain = self.domain(x.var);
        let image = |bound: i64| (bound.abs() != INFINITY).then(|| x.at(bound));
        let (first, last) = (image(domain.min()), image(domain.max()));
        if x.scale < 0 { (last, first) } else { (first, last) }
    }

    /// The least and the greatest value of a sum. `None` stands for no bound, or for one beyond 128 bits.
    pub(crate) fn sum_bounds(&self, terms: &[Multiple]) -> (Option<i128>, Option<i128>) {
        let add = |total: Option<i128>, bound: Option<i128>| total?.checked_add(bound?);
        terms.iter().fold((Some(0), Some(0)), |(low, high), &term| {
            let (min, max) = self.bounds(term.into());
            (add(low, min), add(high, max))
        })
    }

    /// Whether the engine can compute `x` as a view: every value on the way is in range, and no infinite
    /// bound is shifted or scaled.
    pub(crate) fn fits(&self, x: Int) -> bool {
        let is_within_range = |x: Int| {
            let (min, max) = self.bounds(x);
            min.and_then(in_range).is_some() && max.and_then(in_range).is_some()
        };
        let only_negates = x.scale.abs() == 1 && x.offset == 0;
        only_negates || is_within_range(x) && is_within_range(Int { offset: 0, ..x })
    }

    /// Removes `low..=high` from the values of `x`. An end at ±[`INFINITY`] is open.
    pub(crate) fn remove(&mut self, x: Int, (low, high): Range) -> Result<(), Unsatisfiable> {
        let x = self.resolve(x);
        if let Some(value) = x.as_constant() {
            return if (low..=high).contains(&value) { Err(Unsatisfiable) } else { Ok(()) };
        }
        let range = preimage(x, (low, high));
        if self.ints[x.var.index()].domain.remove(range)? {
            self.changes.push(x.var);
            self.journal.record(|| Entry::Removed(x.var, range));
        }
        self.view_of(x.var).map_or(Ok(()), |view| self.remove(view, range))
    }

    /// Leaves `x` only the `values`, which are [`clamped`](ranges::clamped).
    pub(crate) fn restrict(&mut self, x: Int, values: &[Range]) -> Result<(), Unsatisfiable> {
        ranges::complement(values).try_for_each(|range| self.remove(x, range))
    }

    /// Leaves `x` only the values in `min..=max`. An end at ±[`INFINITY`] is open.
    pub(crate) fn confine(&mut self, x: Int, min: i64, max: i64) -> Result<(), Unsatisfiable> {
        if min > max { Err(Unsatisfiable) } else { self.restrict(x, &[(min, max)]) }
    }

    pub(crate) fn make_true(&mut self, lit: Lit) -> Result<(), Unsatisfiable> {
        self.remove(lit.into(), (0, 0))
    }
}

/// The values of the variable at which `x`, which is no constant, is in the range.
fn preimage(x: Int, (low, high): Range) -> Range {
    let (x, low, high) = if x.scale < 0 { (-x, -high, -low) } else { (x, low, high) };
    let (scale, offset) = (i128::from(x.scale), i128::from(x.offset));
    let clamp = |value: i128| value.clamp((-INFINITY).into(), INFINITY.into()) as i64;
    let first =
        if low <= -INFINITY { low } else { clamp(Integer::div_ceil(&(i128::from(low) - offset), &scale)) };
    let last =
        if high >= INFINITY { high } else { clamp(Integer::div_floor(&(i128::from(high) - offset), &scale)) };
    (first, last)
}
