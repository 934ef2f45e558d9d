//! The arguments of a constraint, as terms, literals and sets.

use super::encoder::size;
use super::{Declared, Lit, Term, Var};
use crate::flatzinc::{Array, Domain, IntSet, Model, Value};

/// A set variable or a constant.
#[derive(Clone, Copy)]
pub(super) struct Set<'m> {
    /// The elements that it may have.
    pub(super) universe: IntSet<'m>,
    /// The flag of the first of those, unless it has them all.
    pub(super) first: Option<Var>,
}

impl Set<'_> {
    pub(super) fn has(self, element: i128) -> Lit {
        let place = self.universe.partition_point(|&(_, max)| i128::from(max) < element);
        match (self.universe.get(place).map(|&(min, _)| element - i128::from(min)), self.first) {
            (None | Some(..0), _) => Lit::FALSE,
            (Some(_), None) => Lit::TRUE,
            (Some(offset), Some(first)) => {
                Lit::of(Var(first.0 + size(&self.universe[..place]) as u32 + offset as u32))
            }
        }
    }
}

/// They are numbered from 0.
#[derive(Clone, Copy)]
pub(super) struct Args<'m> {
    file: &'m Model,
    declared: &'m [Declared],
    items: Array<'m>,
    /// Their number, without the control of a reified form.
    pub(super) len: usize,
}

impl<'m> Args<'m> {
    pub(super) fn new(file: &'m Model, declared: &'m [Declared], items: Array<'m>) -> Self {
        Self { file, declared, items, len: items.len() }
    }

    pub(super) fn without_items(file: &'m Model, declared: &'m [Declared]) -> Self {
        Self::new(file, declared, file.solve_annotations().emptied())
    }

    /// A Boolean counts as 0 or 1.
    pub(super) fn term(self, value: Value) -> Term {
        match value {
            Value::Int(number) => i128::from(number).into(),
            Value::Bool(truth) => i128::from(truth).into(),
            Value::Var(id) if let Declared::Number(term) = self.declared[id.index()] => term,
            _ => unreachable!("{value:?} is an integer or a Boolean"),
        }
    }

    fn literal(self, value: Value) -> Lit {
        let term = self.term(value);
        term.as_constant().map_or(Lit::of(term.var), |constant| (constant == 1).into())
    }

    /// `None` for a number.
    pub(super) fn as_set(self, value: Value<'m>) -> Option<Set<'m>> {
        match value {
            Value::Set(universe) => Some(Set { universe, first: None }),
            Value::Var(id) => match (self.file.variable(id).domain, self.declared[id.index()]) {
                (Domain::Set(Some(universe)), Declared::Set { first, .. }) => {
                    Some(Set { universe, first: Some(first) })
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn raw(self, index: usize) -> Value<'m> {
        self.items.get(index)
    }

    pub(super) fn array(self, index: usize) -> impl ExactSizeIterator<Item = Value<'m>> {
        let Value::Array(elements) = self.raw(index) else { unreachable!("argument {index} is an array") };
        elements.iter()
    }

    pub(super) fn int(self, index: usize) -> Term {
        self.term(self.raw(index))
    }

    pub(super) fn ints(self, index: usize) -> Vec<Term> {
        self.array(index).map(|value| self.term(value)).collect()
    }

    pub(super) fn bool(self, index: usize) -> Lit {
        self.literal(self.raw(index))
    }

    pub(super) fn bools(self, index: usize) -> Vec<Lit> {
        self.array(index).map(|value| self.literal(value)).collect()
    }

    pub(super) fn set(self, index: usize) -> Set<'m> {
        self.as_set(self.raw(index)).expect("the argument is a set")
    }

    pub(super) fn sets(self, index: usize) -> Vec<Set<'m>> {
        self.array(index).map(|value| self.as_set(value).expect("the element is a set")).collect()
    }

    /// A constant integer.
    pub(super) fn number(self, index: usize) -> i128 {
        self.int(index).offset
    }

    pub(super) fn numbers(self, index: usize) -> Vec<i128> {
        self.array(index).map(|value| self.term(value).offset).collect()
    }

    /// A constant Boolean.
    pub(super) fn switch(self, index: usize) -> bool {
        self.bool(index) == Lit::TRUE
    }

    /// A constant set.
    pub(super) fn values(self, index: usize) -> IntSet<'m> {
        self.set(index).universe
    }
}
