//! Replaces each variable that is fixed, or is a view, by what it stands for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{
    Arguments, Constraint, Cost, Definition, Entry, INFINITY, Int, IntDomain, IntVar, Ints, Kind, Linear,
    Lit, Model, Multiple, Objective, Position, Relation, Rewrite, Variables, in_range,
};

/// A term stays as it is where its replacement would overflow.
pub(in crate::presolve) fn linear(variables: &mut Variables, linear: &mut Linear) {
    let is_free_root = |term: &Multiple| {
        variables.view_of(term.var).is_none() && variables.domain(term.var).value().is_none()
    };
    if !linear.terms.iter().all(is_free_root) {
        for term in std::mem::take(&mut linear.terms) {
            if linear.add(term.coefficient, variables.resolve(term.var.into())).is_none() {
                linear.terms.push(term);
            }
        }
    }
    linear.merge_terms();
}

/// Afterwards no term is over a view, and every term [fits](Variables::fits). Where that cannot be, a variable
/// and an equation take the place of the term.
pub(in crate::presolve) fn everywhere(model: &mut Model) {
    let Model { variables, constraints, objective, goals, annotations, .. } = model;
    let mut substitution = Substitution {
        variables,
        position: Position::default(),
        equations: Vec::new(),
        arrays: SharedArrays::default(),
    };
    substitution.variables.ints().for_each(|var| substitution.flatten_definition(var));
    for constraint in constraints.iter_mut() {
        substitution.position = constraint.position;
        constraint.rewrite(&mut substitution);
    }
    annotations.rewrite(&mut substitution);
    for Objective { cost, .. } in objective.iter_mut().chain(goals) {
        if let Cost::Int { total, .. } = *cost {
            *cost = Cost::of(substitution.int(total));
        }
    }
    constraints.extend(substitution.equations);
}

struct Substitution<'a> {
    variables: &'a mut Variables,
    /// That of the constraint being rewritten.
    position: Position,
    equations: Vec<Constraint>,
    arrays: SharedArrays,
}

impl Substitution<'_> {
    fn as_view(&mut self, x: Int) -> Option<Int> {
        let view = self.variables.resolve(x);
        (self.variables.view_of(view.var).is_none() && self.variables.fits(view)).then_some(view)
    }

    fn flatten_definition(&mut self, var: IntVar) {
        let Some(definition) = self.variables.view_of(var) else { return };
        let view = self.as_view(definition);
        self.variables.define(var, view.map(Definition::Affine));
        if view.is_none() {
            self.equations.push(equation(var, definition, self.position));
        }
    }
}

impl Rewrite for Substitution<'_> {
    fn int(&mut self, x: Int) -> Int {
        self.as_view(x).unwrap_or_else(|| {
            let var = variable_like(self.variables, x);
            self.variables.journal.record(|| Entry::Named(var, vec![(1, x)]));
            self.equations.push(equation(var, x, self.position));
            var.into()
        })
    }

    fn literal(&mut self, lit: Lit) -> Lit {
        self.variables.resolve_literal(lit)
    }

    fn linear(&mut self, sum: &mut Linear) {
        linear(self.variables, sum);
    }

    fn ints(&mut self, xs: &Ints) -> Ints {
        SharedArrays::rewrite(self, |this| &mut this.arrays, xs)
    }
}

/// A new variable with the bounds of `x`, as far as those are in range.
pub(in crate::presolve) fn variable_like(variables: &mut Variables, x: Int) -> IntVar {
    let (min, max) = variables.bounds(x);
    let (min, max) =
        (min.and_then(in_range).unwrap_or(-INFINITY), max.and_then(in_range).unwrap_or(INFINITY));
    variables.new_int(IntDomain::interval(min, max))
}

/// `var = x`, for an `x` that is no constant.
pub(in crate::presolve) fn equation(var: IntVar, x: Int, position: Position) -> Constraint {
    let mut sum = Linear::new(Relation::Equal, x.offset);
    sum.terms.extend([Multiple { var: x.var, coefficient: -x.scale }, Multiple { var, coefficient: 1 }]);
    Constraint::new(Kind::Linear(sum), position)
}

/// By address: an array that several constraints share, which this keeps alive, and its replacement.
#[derive(Default)]
pub(in crate::presolve) struct SharedArrays(FxHashMap<*const Int, (Ints, Ints)>);

impl SharedArrays {
    /// Rewrites an array once, however many constraints have it. `arrays` finds the memory of `rewrite`.
    pub(in crate::presolve) fn rewrite<R: Rewrite>(
        rewrite: &mut R,
        arrays: fn(&mut R) -> &mut Self,
        xs: &Ints,
    ) -> Ints {
        if let Some((_, known)) = arrays(rewrite).0.get(&xs.as_ptr()) {
            return known.clone();
        }
        let rewritten: Ints = xs.iter().map(|&x| rewrite.int(x)).collect();
        let rewritten = if rewritten == *xs { xs.clone() } else { rewritten };
        let own_references = if Arc::ptr_eq(xs, &rewritten) { 2 } else { 1 };
        if Arc::strong_count(xs) > own_references {
            arrays(rewrite).0.insert(xs.as_ptr(), (xs.clone(), rewritten.clone()));
        }
        rewritten
    }
}
