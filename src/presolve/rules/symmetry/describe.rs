//! Describes each constraint by nodes that say all that it does, and no more about the order of its arguments.

use super::sets::{Absences, SetNodes};
use super::sketch::{Node, Sketch};
use crate::model::ranges::Range;
use crate::model::{
    Arguments, Constraint, Enforcement, Int, Kind, Linear, Lit, Loads, Model, Occurrences, Relation, Task,
    Transitions,
};
use crate::presolve::rules::locks::integer_cost;

// The roles of a constraint's literals. Those of its arguments are not negative.
const HOLDS: i64 = -1;
const FAILS: i64 = -2;

/// A longer array of constants is described by its address, so that its entries take no nodes.
const MAX_LISTED_ENTRIES: usize = 32;

/// `None` if the model is too large.
pub(super) fn describe(model: &Model, absences: &Absences) -> Option<Sketch> {
    let mut sketch = Sketch::default();
    let objective = sketch.unique_node();
    sketch.ordered(objective, integer_cost(model));
    let mut sets = SetNodes::new(&mut sketch, &model.variables, absences);
    for constraint in &model.constraints {
        match &constraint.kind {
            Kind::Linear(sum) => linear(&mut sketch, sum, constraint.enforcement),
            Kind::Set(on_sets) if let Some(node) = sets.describe(&mut sketch, on_sets) => {
                enforce(&mut sketch, node, constraint.enforcement);
            }
            kind => {
                sets.pin(&mut sketch, kind);
                let node = arguments(&mut sketch, constraint);
                enforce(&mut sketch, node, constraint.enforcement);
            }
        }
        if sketch.is_too_large() {
            return None;
        }
    }
    sets.finish(&mut sketch);
    Some(sketch)
}

fn enforce(s: &mut Sketch, node: Node, Enforcement { holds, fails }: Enforcement) {
    for (role, lit, usual) in [(HOLDS, holds, Lit::TRUE), (FAILS, fails, Lit::FALSE)] {
        if lit != usual {
            s.number(node, role, lit);
        }
    }
}

/// A sum can be written with either sign, so it is described in a way that does not depend on which it has.
fn linear(s: &mut Sketch, sum: &Linear, enforcement: Enforcement) {
    let mut weighted = |name, sum: &Linear, enforcement| {
        let node = s.node(name, [sum.constant]);
        sum.terms.iter().for_each(|&term| s.number(node, 0, term));
        enforce(s, node, enforcement);
    };
    let compared = match sum.terms[..] {
        [x] if x.coefficient.abs() == 1 => Some([x.var.into(), Int::constant(x.coefficient * sum.constant)]),
        [x, y] if x.coefficient == -y.coefficient && sum.constant == 0 => Some([x.var.into(), y.var.into()]),
        _ => None,
    };
    match (sum.relation, compared) {
        (Relation::AtMost, _) => {
            for (sum, condition) in [(sum, enforcement.holds), (&sum.opposite(), enforcement.fails)] {
                if condition != Lit::FALSE {
                    weighted("at most", sum, Enforcement::implied_by(condition));
                }
            }
        }
        (Relation::Equal, None) => {
            [sum, &sum.mirrored()].into_iter().for_each(|sum| weighted("total", sum, enforcement))
        }
        (Relation::Equal, Some(pair)) => {
            let node = s.node("equal", []);
            names(s, node, &pair, anchor(&pair));
            enforce(s, node, enforcement);
        }
    }
}

/// The node of any constraint but a sum.
fn arguments(s: &mut Sketch, constraint: &Constraint) -> Node {
    match &constraint.kind {
        Kind::Or(literals) => unordered(s, "or", [], literals.iter().map(|&lit| lit.into()), None),
        Kind::Odd(literals) => unordered(s, "odd", [], literals.iter().map(|&lit| lit.into()), None),
        Kind::Within { x, values } => unordered(s, "within", ends(values), [*x], None),
        Kind::Max { operands, result } => unordered(s, "max", [], operands.iter().copied(), Some(*result)),
        Kind::Times { x, y, result } => unordered(s, "times", [], [*x, *y], Some(*result)),
        Kind::Among { xs, values, total } => {
            unordered(s, "among", ends(values), xs.iter().copied(), Some(*total))
        }
        Kind::Divide { x, y, result } => ordered(s, "divide", [], [*x, *y, *result]),
        Kind::Remainder { x, y, result } => ordered(s, "remainder", [], [*x, *y, *result]),
        Kind::Table { xs, cells } => ordered(s, "table", [address(cells)], xs.iter().copied()),
        Kind::Automaton { xs, automaton, cost: None }
            if let Transitions::Deterministic { targets, .. } = &automaton.transitions =>
        {
            let shape =
                [address(targets), automaton.first_letter, automaton.letters as i64, automaton.start.into()];
            ordered(s, "automaton", shape.into_iter().chain(ends(&automaton.accepting)), xs.iter().copied())
        }

        Kind::Element { position, array, result } if array.len() <= MAX_LISTED_ENTRIES => {
            let node = ordered(s, "element", [], [*result]);
            s.name(node, 1, *position, *position);
            for (&entry, index) in array.iter().zip(0..) {
                value_part(s, node, [], (index, *position), Some(entry));
            }
            node
        }
        Kind::Element { position, array, result } if array.iter().all(|x| x.as_constant().is_some()) => {
            ordered(s, "lookup", [address(array)], [*position, *result])
        }
        Kind::Element { position, array, result } => {
            ordered(s, "long element", [], [*position, *result].into_iter().chain(array.iter().copied()))
        }

        Kind::AllDifferent { xs, except } if except.is_empty() => {
            let node = s.node("all different", []);
            names(s, node, xs, anchor(xs));
            node
        }
        Kind::AllDifferent { xs, except } => {
            unordered(s, "all different except", ends(except), xs.iter().copied(), None)
        }
        Kind::DistinctCount { xs, total } => {
            let node = s.node("distinct count", []);
            names(s, node, xs, anchor(xs));
            s.number(node, 1, *total);
            node
        }
        Kind::Count { xs, value, relation, total } => {
            let node = occurrences(s, "count", [(*relation == Relation::Equal).into()], xs, *value);
            s.number(node, 2, *total);
            node
        }
        Kind::Occurs { xs, value } => occurrences(s, "occurs", [], xs, *value),
        Kind::Cardinality { xs, cover } => {
            let (node, anchor) = (s.node("cardinality", []), anchor(xs));
            names(s, node, xs, anchor);
            for &(value, occurrences) in cover {
                match occurrences {
                    Occurrences::Exactly(count) => value_part(s, node, [], (value, anchor), Some(count)),
                    Occurrences::Between(low, high) => {
                        value_part(s, node, [low, high], (value, anchor), None)
                    }
                }
            }
            node
        }
        Kind::BinPacking { items, loads } => {
            let anchor = anchor(&Vec::from_iter(items.iter().map(|item| item.bin)));
            let node = s.node(
                "bin packing",
                if let Loads::EachAtMost(capacity) = loads { Some(*capacity) } else { None },
            );
            items.iter().for_each(|item| s.name(node, item.weight, item.bin, anchor));
            match loads {
                Loads::Exactly { first, loads } => {
                    loads
                        .iter()
                        .zip(*first..)
                        .for_each(|(&load, bin)| value_part(s, node, [], (bin, anchor), Some(load)));
                }
                Loads::AtMost { first, capacities } => {
                    capacities
                        .iter()
                        .zip(*first..)
                        .for_each(|(&most, bin)| value_part(s, node, [most], (bin, anchor), None));
                }
                Loads::EachAtMost(_) => {}
            }
            node
        }

        Kind::Cumulative { tasks, capacity } => {
            let node = ordered(s, "cumulative", [], [*capacity]);
            rows(s, node, tasks.iter().map(task))
        }
        Kind::Disjunctive { tasks, is_strict, .. } => {
            let node = s.node("disjunctive", [(*is_strict).into()]);
            rows(s, node, tasks.iter().map(task))
        }
        Kind::Knapsack { items, weight, profit } => {
            let node = ordered(s, "knapsack", [], [*weight, *profit]);
            rows(
                s,
                node,
                items.iter().map(|item| [item.count, Int::constant(item.weight), Int::constant(item.profit)]),
            )
        }

        // Any other constraint keeps each of its integers in place.
        kind => {
            let (node, mut terms) = (s.unique_node(), Vec::new());
            kind.for_each_int(|var| terms.push(var.into()));
            s.ordered(node, terms);
            node
        }
    }
}

fn ordered(
    s: &mut Sketch,
    name: &'static str,
    numbers: impl IntoIterator<Item = i64>,
    terms: impl IntoIterator<Item = Int>,
) -> Node {
    let node = s.node(name, numbers);
    s.ordered(node, terms);
    node
}

fn unordered(
    s: &mut Sketch,
    name: &'static str,
    numbers: impl IntoIterator<Item = i64>,
    operands: impl IntoIterator<Item = Int>,
    result: Option<Int>,
) -> Node {
    let node = ordered(s, name, numbers, result);
    operands.into_iter().for_each(|x| s.number(node, 1, x));
    node
}

/// Gives `node` an unordered part for each row, whose own terms are ordered.
fn rows<const N: usize>(s: &mut Sketch, node: Node, rows: impl Iterator<Item = [Int; N]>) -> Node {
    for row in rows {
        let part = s.part(node, []);
        s.ordered(part, row);
    }
    node
}

fn task(&Task { start, duration, demand, present }: &Task) -> [Int; 4] {
    [start, duration, demand, present.into()]
}

/// The first of some terms that are compared with each other that is no constant.
fn anchor(xs: &[Int]) -> Int {
    xs.iter().copied().find(|x| x.as_constant().is_none()).unwrap_or(Int::constant(0))
}

fn names(s: &mut Sketch, node: Node, xs: &[Int], anchor: Int) {
    xs.iter().for_each(|&x| s.name(node, 0, x, anchor));
}

fn occurrences(
    s: &mut Sketch,
    name: &'static str,
    numbers: impl IntoIterator<Item = i64>,
    xs: &[Int],
    value: Int,
) -> Node {
    let (node, anchor) = (s.node(name, numbers), anchor(&[anchor(xs), value]));
    names(s, node, xs, anchor);
    s.name(node, 1, value, anchor);
    node
}

/// A part that says something of one value: it has these numbers, and perhaps a term.
fn value_part(
    s: &mut Sketch,
    whole: Node,
    numbers: impl IntoIterator<Item = i64>,
    (value, anchor): (i64, Int),
    term: Option<Int>,
) {
    let part = s.part(whole, numbers);
    s.ordered(part, term);
    s.name(part, 1, Int::constant(value), anchor);
}

fn ends(set: &[Range]) -> impl Iterator<Item = i64> {
    set.iter().flat_map(|&(low, high)| [low, high])
}

/// Constraints that name the same array of the file share it, so equal addresses mean equal contents.
fn address<T>(array: &[T]) -> i64 {
    array.as_ptr().addr() as i64
}
