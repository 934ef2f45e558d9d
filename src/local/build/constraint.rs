//! The nodes of each kind of constraint. A result that is still open is defined, and any other is checked.

use std::sync::Arc;

use super::Builder;
use crate::local::measure::{Boxes, Graph, Measure, TASK_SLOTS};
use crate::local::network::{GroupKind, LIMIT, Op, Order, OrderKind, Term, Test};
use crate::model::ranges::{self, Ranges};
use crate::model::{
    Constraint, Enforcement, Extent, Int, Ints, Item, Kind, Linear, Lit, Loads, Occurrences, Relation, Shape,
    Subgraph, Task,
};

/// Each value gets a counter if there are at most so many for each item, and so many more.
const COUNTERS_PER_ITEM: i64 = 16;
const SPARE_COUNTERS: i64 = 64;
/// With more boxes than this, computing all their overlaps would delay a stop.
const MAX_BOXES: usize = 3000;
/// The values of a position are held against the gaps of the result only if they are at most so many.
const MAX_SCANNED_POSITIONS: usize = 2048;

impl Builder<'_> {
    pub(super) fn post(&mut self, constraint: &Constraint) {
        let is_plain = constraint.enforcement == Enforcement::ALWAYS;
        match &constraint.kind {
            Kind::Linear(sum) if is_plain => self.linear(sum),
            Kind::Count { xs, value, relation: Relation::Equal, total } if is_plain => {
                let matches = self.matches(xs, *value);
                self.equate_sum(*total, &matches);
            }
            Kind::Table { xs, cells } if is_plain => self.table(xs, cells),
            Kind::Automaton { xs, automaton, cost } if is_plain => self.automaton(xs, automaton, *cost),
            Kind::Lex { xs, ys } if is_plain => self.lex(xs, ys, false),
            Kind::Lex { xs, ys } if constraint.enforcement == Enforcement::NEVER => self.lex(ys, xs, true),
            kind @ (Kind::Linear(_)
            | Kind::Or(_)
            | Kind::Odd(_)
            | Kind::Within { .. }
            | Kind::Count { .. }
            | Kind::Occurs { .. }
            | Kind::Lex { .. }
            | Kind::Table { .. }
            | Kind::Automaton { .. }) => self.enforce(kind, constraint.enforcement),

            Kind::Max { operands, result } => {
                let operands = self.ints(operands);
                let value = self.max(&operands);
                self.equate(*result, value);
            }
            Kind::Times { x, y, result } => {
                let (x, y) = (self.int(*x), self.int(*y));
                let value = self.times(x, y);
                self.equate(*result, value);
            }
            Kind::Divide { x, y, result } => self.binary(Op::Divide, [*x, *y], *result),
            Kind::Remainder { x, y, result } => self.binary(Op::Remainder, [*x, *y], *result),
            Kind::Power { x, y, result } => self.binary(Op::Power, [*x, *y], *result),
            Kind::Element { position, array, result } => {
                let (cells, term) = (self.shared_array(array), self.int(*position));
                let value = self.element(cells, term);
                match self.avoids_gaps(*position, array, *result) {
                    true => self.equate_within_bounds(*result, value),
                    false => self.equate(*result, value),
                }
            }

            Kind::AllDifferent { xs, except } => {
                let xs = self.ints(xs);
                self.all_different(&xs, except);
            }
            Kind::AllDifferentRows { flags, columns } => self.all_different_rows(flags, *columns),
            Kind::Inverse { xs, ys } => self.inverse(xs, ys),
            Kind::Subcircuit { next } => {
                let next = self.positions(next);
                self.all_different(&next, &[].into());
                let subtours = self.forbid(Measure::Subtours, &next, 1.0);
                self.group(&next, GroupKind::Circuit(subtours.node));
            }
            Kind::Subgraph(subgraph) => self.subgraph(subgraph),

            Kind::Among { xs, values, total } => {
                let (xs, set) = (self.counted(xs), self.set(values.iter().copied()));
                let distances: Vec<_> = xs.into_iter().map(|x| self.distance(x, set.clone())).collect();
                let matches: Vec<_> =
                    distances.into_iter().map(|it| self.test(Test::IsZero, &[it])).collect();
                self.equate_sum(*total, &matches);
            }
            Kind::DistinctCount { xs, total } => self.distinct_count(xs, *total),
            Kind::Cardinality { xs, cover } => self.cardinality(xs, cover),

            Kind::ArgMax { xs, position } => {
                let xs = self.ints(xs);
                let value = self.measure(Measure::ArgMax, &xs, (0, (xs.len() as i64 - 1).max(0)), 1.0);
                self.equate(*position, value);
            }
            Kind::Precede { xs, chain } => self.precede(xs, chain.as_ref()),
            Kind::Sort { xs, sorted } => {
                let operands = [self.ints(xs), self.ints(sorted)].concat();
                self.forbid(Measure::Unsorted, &operands, 1.0);
            }

            Kind::Cumulative { tasks, capacity } => self.cumulative(tasks, *capacity),
            Kind::Disjunctive { tasks, is_strict, is_redundant: false } => {
                let operands = tasks.iter().flat_map(|task| [task.present.into(), task.start, task.duration]);
                self.boxes(&Vec::from_iter(operands), Boxes { axes: 1, is_strict: *is_strict });
            }
            Kind::NoOverlap { extents, axes, is_strict } => {
                let mut operands = Vec::new();
                for item in extents.chunks(*axes) {
                    operands.push(Int::constant(1));
                    operands.extend(item.iter().flat_map(|&Extent { origin, size }| [origin, size]));
                }
                self.boxes(&operands, Boxes { axes: *axes, is_strict: *is_strict });
            }
            Kind::BinPacking { items, loads } => self.bin_packing(items, loads),
            Kind::Knapsack { items, weight, profit } => {
                let counts = self.counted(&Vec::from_iter(items.iter().map(|item| item.count)));
                let factors = items.iter().map(|item| [item.weight, item.profit]);
                for (side, total) in [weight, profit].into_iter().enumerate() {
                    let terms = counts.iter().zip(factors.clone()).map(|(&x, by)| self.map(x, by[side], 0));
                    let terms: Vec<_> = terms.collect();
                    self.equate_sum(*total, &terms);
                }
            }
            Kind::Diagram { xs, diagram, cost } => self.diagram(xs, diagram, *cost),

            // Other constraints imply these.
            Kind::AllDifferentFolds { .. }
            | Kind::Network(_)
            | Kind::Disjunctive { is_redundant: true, .. } => {}
            Kind::Set(_) | Kind::Float(_) => self.net.is_whole = false,
        }
    }

    /// A reifiable constraint as a test of a sum.
    fn condition(&mut self, kind: &Kind) -> (Test, Vec<Term>) {
        let some =
            |flags: Vec<Term>| flags.into_iter().map(|flag| -flag).chain([Term::constant(1)]).collect();
        match kind {
            Kind::Linear(sum) => (test_of(sum.relation), self.difference(sum, None)),
            Kind::Or(literals) => (Test::IsAtMostZero, some(self.literals(literals))),
            Kind::Odd(literals) => (Test::IsOdd, self.literals(literals)),
            Kind::Within { x, values } => {
                let (x, set) = (self.int(*x), self.set(values.iter().copied()));
                (Test::IsAtMostZero, vec![self.distance(x, set)])
            }
            Kind::Count { xs, value, relation, total } => {
                (test_of(*relation), [self.matches(xs, *value), vec![-self.int(*total)]].concat())
            }
            Kind::Occurs { xs, value } => (Test::IsAtMostZero, some(self.matches(xs, *value))),
            Kind::Lex { xs, ys } => {
                let operands = [self.ints(xs), self.ints(ys)].concat();
                let measure = Measure::Lex { split: xs.len() };
                (Test::IsAtMostZero, vec![self.measure(measure, &operands, (0, xs.len() as i64 + 1), 1.0)])
            }
            Kind::Table { xs, cells } => (Test::IsAtMostZero, vec![-self.row(xs, cells)]),
            Kind::Automaton { xs, automaton, .. } => (Test::IsAtMostZero, self.rejections(xs, automaton).0),
            _ => unreachable!("no other kind of integer constraint is reifiable"),
        }
    }

    /// Whether a reifiable constraint holds.
    pub(super) fn truth(&mut self, kind: &Kind) -> Term {
        let (test, terms) = self.condition(kind);
        self.test(test, &terms)
    }

    fn enforce(&mut self, kind: &Kind, enforcement: Enforcement) {
        let (test, mut terms) = self.condition(kind);
        if enforcement == Enforcement::ALWAYS {
            return self.require(test, &terms);
        } else if enforcement == Enforcement::NEVER && test == Test::IsAtMostZero {
            terms.iter_mut().for_each(|term| *term = -*term);
            terms.push(Term::constant(1));
            return self.require(test, &terms);
        }
        let truth = self.test(test, &terms);
        match enforcement.equivalent() {
            Some(flag) => self.equate(flag.into(), truth),
            None => {
                for (flag, wanted) in [(enforcement.holds, truth), (enforcement.fails, truth.not())] {
                    if flag != Lit::FALSE {
                        let terms = [self.literal(flag), -wanted];
                        self.require(Test::IsAtMostZero, &terms);
                    }
                }
            }
        }
    }

    /// The terms of the left side less the right side, without the one that is `skipped`.
    fn difference(&mut self, sum: &Linear, skipped: Option<usize>) -> Vec<Term> {
        let kept = sum.terms.iter().enumerate().filter(|term| Some(term.0) != skipped);
        let mut terms: Vec<_> = kept.map(|(_, &term)| self.int(term.into())).collect();
        terms.push(self.constant(-i128::from(sum.constant)));
        terms
    }

    fn linear(&mut self, sum: &Linear) {
        let open = sum.terms.iter().position(|&term| self.is_open(term.into()));
        let open = open.filter(|_| sum.relation == Relation::Equal);
        let terms = self.difference(sum, open);
        if terms.len() > 3 {
            self.group(&Vec::from_iter(terms.iter().map(|term| Term::of(term.node))), GroupKind::Counted);
        }
        match open {
            Some(place) => self.equate_sum(-Int::from(sum.terms[place]), &terms),
            None => self.require(test_of(sum.relation), &terms),
        }
    }

    pub(super) fn equate_sum(&mut self, total: Int, terms: &[Term]) {
        let sum = self.sum(terms);
        self.equate(total, sum);
    }

    /// A function whose result is given the bounds of the variable, and so is out of them where it is undefined.
    fn binary(&mut self, op: Op, operands: [Int; 2], result: Int) {
        let (operands, bounds) = (self.ints(&operands), self.window_of(result));
        let value = self.function(op, &operands, bounds);
        self.equate(result, value);
    }

    /// Whether every cell that the position can select is a constant that the result may be.
    fn avoids_gaps(&self, position: Int, array: &[Int], result: Int) -> bool {
        let (positions, results) = (self.variables.domain(position.var), self.variables.domain(result.var));
        let is_allowed = |value: i64| {
            let cell =
                usize::try_from(position.at(value)).ok().and_then(|place| array.get(place)?.as_constant());
            cell.is_some_and(|cell| results.contains(cell))
        };
        let is_short = positions.max().abs_diff(positions.min()) < MAX_SCANNED_POSITIONS as u64;
        let mut values = positions.ranges().flat_map(|(low, high)| low..=high);
        results.has_gaps() && !result.is_proper_view() && is_short && values.all(is_allowed)
    }

    /// The terms of variables whose values a constraint counts.
    fn counted(&mut self, xs: &[Int]) -> Vec<Term> {
        let terms = self.ints(xs);
        self.group(&terms, GroupKind::Counted);
        terms
    }

    /// Whether each of `xs` equals `value`.
    fn matches(&mut self, xs: &[Int], value: Int) -> Vec<Term> {
        let (xs, value) = (self.counted(xs), self.int(value));
        xs.into_iter().map(|x| self.test(Test::IsZero, &[x, -value])).collect()
    }

    /// The terms, as positions in their own array.
    fn positions(&mut self, xs: &[Int]) -> Vec<Term> {
        self.ints(xs).into_iter().map(|x| self.confine(x, 0, xs.len() as i64 - 1)).collect()
    }

    /// The values between the bounds of the items, if they are few enough to have counters.
    fn few_values(&self, items: &[(Term, i64)]) -> Option<Vec<i64>> {
        let (min, max) = self.net.hull(items.iter().map(|item| item.0));
        (max - min < COUNTERS_PER_ITEM * items.len() as i64 + SPARE_COUNTERS).then(|| (min..=max).collect())
    }

    /// Demands that the items of each value, but for the excepted ones, weigh at most `capacity`.
    fn limit_each_value(&mut self, items: &[(Term, i64)], capacity: i64, except: &Ranges) {
        if let Some(mut values) = self.few_values(items) {
            values.retain(|&value| !ranges::has(except, value));
            self.tally(items, values, false).into_iter().for_each(|load| _ = self.confine(load, 0, capacity));
        } else {
            let (terms, weights): (Vec<_>, Vec<_>) = items.iter().copied().unzip();
            let total = self.number(weights.iter().map(|&weight| i128::from(weight)).sum());
            let capacity = self.number(capacity.min(total).into());
            let measure = Measure::Overflow { weights: weights.into(), capacity, except: except.clone() };
            self.forbid(measure, &terms, total as f32 / terms.len() as f32);
        }
    }

    fn all_different(&mut self, xs: &[Term], except: &Ranges) {
        self.group_distinct(xs, !except.is_empty());
        self.limit_each_value(&each_once(xs), 1, except);
    }

    fn all_different_rows(&mut self, flags: &[Lit], columns: usize) {
        let flags = self.literals(flags);
        let rows = flags.chunks(columns.max(1)).map(|row| (row.to_vec(), 1));
        let column = |column| (Vec::from_iter(flags.iter().copied().skip(column).step_by(columns)), 0);
        for (line, least) in rows.chain((0..columns).map(column)) {
            self.group(&line, GroupKind::Counted);
            let sum = self.sum(&line);
            self.confine(sum, least, 1);
        }
    }

    fn inverse(&mut self, xs: &Ints, ys: &Ints) {
        let is_open = |xs: &Ints| xs.iter().any(|&x| self.is_open(x));
        let (xs, ys) = if is_open(xs) { (ys, xs) } else { (xs, ys) };
        let terms = self.positions(xs);
        self.all_different(&terms, &[].into());
        if ys.iter().any(|&y| self.is_open(y)) {
            for (&y, holder) in ys.iter().zip(self.holders(&terms, ys.len())) {
                let place = self.map(holder, 1, -1);
                self.equate(y, place);
            }
        } else {
            let array = self.shared_array(ys);
            for (place, x) in (0..).zip(terms) {
                let terms = [self.element(array, x), Term::constant(-place)];
                let is_back = self.test(Test::IsZero, &terms);
                self.confine(is_back, 1, 1);
            }
        }
    }

    fn subgraph(&mut self, Subgraph { nodes, edges, shape }: &Subgraph) {
        let mut flags: Vec<_> = nodes.iter().copied().chain(edges.iter().map(|edge| edge.chosen)).collect();
        if let Shape::Reachable { roots } | Shape::Arborescence { roots } = shape {
            flags.extend(roots);
        }
        let (operands, edges) = (self.literals(&flags), edges.iter().map(|it| (it.tail, it.head)).collect());
        self.forbid(
            Measure::Misshapen(Graph { nodes: nodes.len(), edges, shape: shape.clone() }),
            &operands,
            1.0,
        );
    }

    fn distinct_count(&mut self, xs: &[Int], total: Int) {
        let xs = self.counted(xs);
        let (items, count) = (each_once(&xs), xs.len() as i64);
        let terms = if let Some(values) = self.few_values(&items) {
            let counters = self.tally(&items, values, false);
            counters.into_iter().map(|counter| self.test(Test::IsAtMostZero, &[counter]).not()).collect()
        } else {
            let repeats =
                Measure::Overflow { weights: vec![1; xs.len()].into(), capacity: 1, except: [].into() };
            vec![Term::constant(count), -self.measure(repeats, &xs, (0, count), 1.0)]
        };
        self.equate_sum(total, &terms);
    }

    fn cardinality(&mut self, xs: &[Int], cover: &[(i64, Occurrences)]) {
        let mut cover = cover.to_vec();
        cover.sort_by_key(|entry| entry.0);
        let entries: Vec<_> = cover.chunk_by(|a, b| a.0 == b.0).collect();
        let items = each_once(&self.counted(xs));
        let counters = self.tally(&items, entries.iter().map(|same| same[0].0).collect(), false);
        for (same, counter) in entries.into_iter().zip(counters) {
            self.is_read[counter.node as usize] = same.len() > 1;
            for &(_, occurrences) in same {
                match occurrences {
                    Occurrences::Exactly(count) => self.equate(count, counter),
                    Occurrences::Between(min, max) => _ = self.confine(counter, min, max),
                }
            }
        }
    }

    fn bin_packing(&mut self, items: &[Item], loads: &Loads) {
        let bins = self.counted(&Vec::from_iter(items.iter().map(|item| item.bin)));
        let mut items: Vec<_> = bins.into_iter().zip(items.iter().map(|item| item.weight)).collect();
        let (first, count) = match loads {
            Loads::Exactly { first, loads } => (*first, loads.len()),
            Loads::AtMost { first, capacities } => (*first, capacities.len()),
            Loads::EachAtMost(capacity) => return self.limit_each_value(&items, *capacity, &[].into()),
        };
        let first = self.number(first.into());
        let last = first + count as i64 - 1;
        items.iter_mut().for_each(|item| item.0 = self.confine(item.0, first, last));
        for (bin, load) in self.tally(&items, (first..=last).collect(), false).into_iter().enumerate() {
            match loads {
                Loads::Exactly { loads, .. } => self.equate(loads[bin], load),
                Loads::AtMost { capacities, .. } => _ = self.confine(load, 0, capacities[bin]),
                Loads::EachAtMost(_) => unreachable!("its bins have no numbers"),
            }
        }
    }

    fn lex(&mut self, xs: &[Int], ys: &[Int], is_strict: bool) {
        let (xs, ys) = (self.ints(xs), self.ints(ys));
        // With a least value appended, `xs` is at most `ys` only if it was less.
        let end: &[Term] = if is_strict { &[Term::constant(-LIMIT - 1)] } else { &[] };
        let node =
            self.forbid(Measure::Lex { split: xs.len() + end.len() }, &[&xs, end, &ys].concat(), 1.0).node;
        if xs.len() == ys.len() && xs.iter().chain(&ys).all(|&term| self.is_direct(term)) {
            self.net.orders.push(Order { node, xs: xs.into(), kind: OrderKind::Before(ys.into()) });
        }
    }

    fn precede(&mut self, xs: &[Int], chain: Option<&Arc<[i64]>>) {
        let xs = self.ints(xs);
        chain.into_iter().flat_map(|chain| chain.iter()).for_each(|&value| _ = self.number(value.into()));
        let node = self.forbid(Measure::Precede(chain.cloned()), &xs, 1.0).node;
        let greatest = xs.iter().map(|&x| self.net.bounds(x).1).max().unwrap_or(0);
        let few = (greatest <= COUNTERS_PER_ITEM * xs.len() as i64).then(|| (1..=greatest).collect());
        if let Some(chain) = chain.cloned().or(few).filter(|_| xs.iter().all(|&x| self.is_direct(x))) {
            self.net.orders.push(Order { node, xs: xs.into(), kind: OrderKind::Precede(chain) });
        }
    }

    fn cumulative(&mut self, tasks: &[Task], capacity: Int) {
        if tasks.is_empty() {
            return;
        }
        let mut operands = Vec::with_capacity(TASK_SLOTS * tasks.len() + 1);
        let (mut reach, mut height, mut area) = (0, 0, 0.0);
        for task in tasks {
            let (demand, present) = (self.int(task.demand), self.literal(task.present));
            let task = [self.int(task.start), self.int(task.duration), self.times(demand, present)];
            let [start, duration, demand] = task.map(|term| self.net.bounds(term));
            reach = reach.max(i128::from(start.0.abs().max(start.1.abs()) + duration.1.abs()));
            height += i128::from(demand.1.abs());
            area += duration.0.max(1) as f32 * demand.0.max(1) as f32;
            operands.extend(task);
        }
        self.number(height.saturating_mul(2 * reach + 1));
        let capacity = self.int(capacity);
        operands.push(self.confine(capacity, 0, LIMIT));
        self.forbid(Measure::Overload, &operands, area / tasks.len() as f32 / 2.0);
    }

    fn boxes(&mut self, operands: &[Int], boxes: Boxes) {
        let operands = self.ints(operands);
        let items = operands.chunks(1 + 2 * boxes.axes);
        self.is_too_large |= items.len() > MAX_BOXES;
        let least_size =
            |item: &[Term]| item[2..].iter().step_by(2).map(|&size| self.net.bounds(size).0).min();
        let sizes: f32 = items.clone().filter_map(least_size).map(|size| size as f32).sum();
        self.forbid(Measure::Overlap(boxes), &operands, sizes / items.len().max(1) as f32 / 2.0);
    }
}

/// The test of the left side less the right side.
fn test_of(relation: Relation) -> Test {
    match relation {
        Relation::AtMost => Test::IsAtMostZero,
        Relation::Equal => Test::IsZero,
    }
}

/// The terms as items of weight 1.
fn each_once(terms: &[Term]) -> Vec<(Term, i64)> {
    terms.iter().map(|&term| (term, 1)).collect()
}
