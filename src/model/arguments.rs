//! Visits or rewrites the terms of a constraint, whatever its kind.

use std::sync::Arc;

use super::{
    Annotations, Constraint, Enforcement, Extent, Float, FloatConstraint, FloatLinear, Fold, GraphEdge, Hint,
    Indexed, Int, IntVar, Ints, Item, Kind, KnapsackItem, Labelling, Linear, Lit, Loads, Network, Number,
    Occurrences, Search, Set, SetConstraint, SetVar, Shape, Steer, Subgraph, Task, Variable,
};

/// A replacement for each integer and Boolean term.
pub(crate) trait Rewrite {
    fn int(&mut self, x: Int) -> Int;
    fn literal(&mut self, lit: Lit) -> Lit;
    fn linear(&mut self, linear: &mut Linear);
    /// The replacements of an array's terms. An array that several constraints share should stay shared.
    fn ints(&mut self, xs: &Ints) -> Ints;
}

/// Something that is made of terms.
pub(crate) trait Arguments {
    /// Calls `visit` for each occurrence of a variable. A constant is none.
    fn variables(&self, visit: &mut impl FnMut(Variable));

    /// As [`Self::variables`], for the integers and Booleans alone.
    fn for_each_int(&self, mut visit: impl FnMut(IntVar)) {
        self.variables(&mut |variable| {
            if let Variable::Int(var) = variable {
                visit(var);
            }
        });
    }

    /// Sets and floats are left as they are.
    fn rewrite(&mut self, _with: &mut impl Rewrite) {}
}

impl Arguments for Int {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        if self.var != IntVar::ONE {
            visit(Variable::Int(self.var));
        }
    }

    fn rewrite(&mut self, with: &mut impl Rewrite) {
        *self = with.int(*self);
    }
}

impl Arguments for Lit {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        Int::from(self.var()).variables(visit);
    }

    fn rewrite(&mut self, with: &mut impl Rewrite) {
        *self = with.literal(*self);
    }
}

impl Arguments for Linear {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        self.terms.iter().for_each(|term| visit(Variable::Int(term.var)));
    }

    fn rewrite(&mut self, with: &mut impl Rewrite) {
        with.linear(self);
    }
}

impl Arguments for Ints {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        self[..].variables(visit);
    }

    fn rewrite(&mut self, with: &mut impl Rewrite) {
        *self = with.ints(self);
    }
}

impl Arguments for SetVar {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        visit(Variable::Set(*self));
    }
}

impl Arguments for Set {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        if let Self::Variable(var) = self {
            var.variables(visit);
        }
    }
}

impl Arguments for Arc<[Set]> {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        self[..].variables(visit);
    }
}

impl Arguments for Float {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        if let Self::Variable { var, .. } = *self {
            visit(Variable::Float(var));
        }
    }
}

impl Arguments for Arc<[Float]> {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        self[..].variables(visit);
    }
}

impl Arguments for FloatLinear {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        self.terms.iter().for_each(|(_, x)| x.variables(visit));
    }
}

impl<T: Arguments> Arguments for [T] {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        self.iter().for_each(|item| item.variables(visit));
    }

    fn rewrite(&mut self, with: &mut impl Rewrite) {
        self.iter_mut().for_each(|item| item.rewrite(with));
    }
}

impl<T: Arguments> Arguments for Option<T> {
    fn variables(&self, visit: &mut impl FnMut(Variable)) {
        self.as_slice().variables(visit);
    }

    fn rewrite(&mut self, with: &mut impl Rewrite) {
        self.as_mut_slice().rewrite(with);
    }
}

/// Implements [`Arguments`] for a type from the patterns of its values, each with the parts that hold terms.
macro_rules! parts {
    ($type:ty: $($pattern:pat => [$($part:ident),*],)+) => {
        impl Arguments for $type {
            fn variables(&self, visit: &mut impl FnMut(Variable)) {
                match self {
                    $($pattern => { $($part.variables(visit);)* })+
                }
            }

            fn rewrite(&mut self, with: &mut impl Rewrite) {
                match self {
                    $($pattern => { $($part.rewrite(with);)* })+
                }
            }
        }
    };
}

parts! { Constraint: Self { kind, enforcement: Enforcement { holds, fails }, .. } => [kind, holds, fails], }

parts! { Kind:
    Self::Linear(linear) => [linear],
    Self::Or(literals) | Self::Odd(literals) => [literals],
    Self::Within { x, .. } => [x],
    Self::Max { operands, result } => [operands, result],
    Self::Times { x, y, result }
    | Self::Divide { x, y, result }
    | Self::Remainder { x, y, result }
    | Self::Power { x, y, result } => [x, y, result],
    Self::Element { position, array, result } => [position, array, result],
    Self::AllDifferent { xs, .. } | Self::Precede { xs, .. } | Self::Table { xs, .. } => [xs],
    Self::AllDifferentRows { flags, .. } => [flags],
    Self::AllDifferentFolds { folds } => [folds],
    Self::Inverse { xs, ys } | Self::Lex { xs, ys } | Self::Sort { xs, sorted: ys } => [xs, ys],
    Self::Subcircuit { next } => [next],
    Self::Subgraph(subgraph) => [subgraph],
    Self::Network(network) => [network],
    Self::Count { xs, value, total, .. } => [xs, value, total],
    Self::Occurs { xs, value } => [xs, value],
    Self::Among { xs, total, .. } | Self::DistinctCount { xs, total } => [xs, total],
    Self::Cardinality { xs, cover } => [xs, cover],
    Self::ArgMax { xs, position } => [xs, position],
    Self::Cumulative { tasks, capacity } => [tasks, capacity],
    Self::Disjunctive { tasks, .. } => [tasks],
    Self::NoOverlap { extents, .. } => [extents],
    Self::BinPacking { items, loads } => [items, loads],
    Self::Knapsack { items, weight, profit } => [items, weight, profit],
    Self::Automaton { xs, cost: None, .. } | Self::Diagram { xs, cost: None, .. } => [xs],
    Self::Automaton { xs, cost: Some(cost), .. } | Self::Diagram { xs, cost: Some(cost), .. } => [xs, cost],
    Self::Set(constraint) => [constraint],
    Self::Float(constraint) => [constraint],
}

parts! { SetConstraint:
    Self::Contains { x, set } | Self::Singleton { x, set } => [x, set],
    Self::Subset { x, y } | Self::Equal { x, y } | Self::AtMost { x, y } => [x, y],
    Self::Combine { x, y, result, .. } => [x, y, result],
    Self::Size { set, size: x }
    | Self::Minimum { set, result: x, .. }
    | Self::WeightedSum { set, total: x, .. } => [set, x],
    Self::Element { position, array, result } => [position, array, result],
    Self::Union { parts, whole, .. } | Self::Disjoint { parts, whole: Some(whole) } => [parts, whole],
    Self::Disjoint { parts: sets, whole: None } | Self::AtMostOneShared { sets } => [sets],
    Self::Channel { xs: Indexed { items: xs, .. }, sets: Indexed { items: sets, .. } } => [xs, sets],
    Self::Inverse { f: Indexed { items: f, .. }, g: Indexed { items: g, .. } } => [f, g],
    Self::Image { xs: Indexed { items: xs, .. }, indices, image } => [xs, indices, image],
    Self::SameValues { xs, ys } => [xs, ys],
    Self::Complement { set, complement } => [set, complement],
}

parts! { FloatConstraint:
    Self::Linear(linear) => [linear],
    Self::Within { x, .. } => [x],
    Self::Max { operands, result } => [operands, result],
    Self::Element { position, array, result } => [position, array, result],
    Self::Rounded { x, result, .. } => [x, result],
    Self::Times { x, y, result } | Self::Divide { x, y, result } | Self::Power { x, y, result } => [x, y, result],
    Self::Apply { x, result, .. } => [x, result],
}

parts! { Subgraph: Self { nodes, edges, shape } => [nodes, edges, shape], }
parts! { GraphEdge: Self { chosen, .. } => [chosen], }
parts! { Shape:
    Self::Acyclic | Self::Forest | Self::Connected | Self::Tree => [],
    Self::Reachable { roots } | Self::Arborescence { roots } => [roots],
}
parts! { Network: Self { flows, cost, .. } => [flows, cost], }

parts! { Annotations:
    Self { search, hints, neighbourhood, steering, .. } => [search, hints, neighbourhood, steering],
}
parts! { Steer:
    Self::Status { out } | Self::UniformInt { out, .. } => [out],
    Self::Solution { input, out } | Self::LastValue { input, out } => [input, out],
    Self::UniformFloat { out, .. } => [out],
    Self::Complete { marker } => [marker],
}
parts! { Number:
    Self::Int(x) => [x],
    Self::Float(x) => [x],
}
parts! { Search:
    Self::Ints(Labelling { xs, .. }) => [xs],
    Self::Sets(Labelling { xs, .. }) => [xs],
    Self::Floats { .. } => [],
    Self::Sequence(searches) => [searches],
    Self::Priority { xs, searches, .. } => [xs, searches],
}
parts! { Hint:
    Self::Int(x, _) => [x],
    Self::Float(..) => [],
    Self::Set(set, _) => [set],
}
parts! { (Vec<Int>, u32): (xs, _) => [xs], }

parts! { Task: Self { start, duration, demand, present } => [start, duration, demand, present], }
parts! { Extent: Self { origin, size } => [origin, size], }
parts! { Item: Self { bin, .. } => [bin], }
parts! { KnapsackItem: Self { count, .. } => [count], }
parts! { (Fold, Int): (_, x) => [x], }
parts! { (i64, Occurrences):
    (_, Occurrences::Exactly(count)) => [count],
    (_, Occurrences::Between(..)) => [],
}
parts! { Loads:
    Self::Exactly { loads, .. } => [loads],
    Self::AtMost { .. } | Self::EachAtMost(_) => [],
}
