//! Makes nodes from terms. Each gets the bounds that its operands imply, and none is made where a view will do.

use std::sync::Arc;

use super::Builder;
use crate::local::measure::Measure;
use crate::local::network::{Array, LIMIT, Node, Op, Tally, Term, Test};
use crate::model::Ints;
use crate::model::ranges::Ranges;

/// The unit of a node that may jump anywhere within these bounds.
pub(super) fn unit_of((min, max): (i64, i64)) -> f32 {
    ((max - min) as f32 / 4.0).max(1.0)
}

impl Builder<'_> {
    pub(super) fn node(&mut self, op: Op, operands: &[Term], (min, max): (i64, i64), unit: f32) -> Term {
        let first = self.net.operands.len() as u32;
        self.net.operands.extend(operands);
        let (level, operands) = (self.level_above(operands), first..self.net.operands.len() as u32);
        self.net.nodes.push(Node { op, min, max, level, unit: unit.max(1.0), operands });
        self.is_read.push(false);
        Term::of(self.net.nodes.len() as u32 - 1)
    }

    /// The level of a node that reads these terms, which are noted as read.
    fn level_above(&mut self, terms: &[Term]) -> u32 {
        terms.iter().for_each(|term| self.is_read[term.node as usize] = true);
        terms.iter().map(|term| self.net.node(term.node).level + 1).max().unwrap_or(0)
    }

    fn mean_unit(&self, terms: &[Term]) -> f32 {
        let units = terms.iter().map(|term| term.scale.abs() as f32 * self.net.node(term.node).unit);
        units.sum::<f32>() / terms.iter().filter(|term| !term.is_constant()).count().max(1) as f32
    }

    pub(super) fn constant(&mut self, value: i128) -> Term {
        Term::constant(self.number(value))
    }

    /// A bound on every number that computing the term meets.
    fn magnitude(&self, node: u32, scale: i128, offset: i128) -> i128 {
        let Node { min, max, .. } = *self.net.node(node);
        scale.abs().saturating_mul(min.abs().max(max.abs()).max(1).into()).saturating_add(offset.abs())
    }

    /// `scale · term + offset`.
    pub(super) fn map(&mut self, term: Term, scale: i64, offset: i64) -> Term {
        let offset = i128::from(scale) * i128::from(term.offset) + i128::from(offset);
        let scale = i128::from(scale) * i128::from(term.scale);
        match self.number(self.magnitude(term.node, scale, offset)) {
            0 => Term::constant(0),
            _ if scale == 0 => Term::constant(offset as i64),
            _ => Term { node: term.node, scale: scale as i64, offset: offset as i64 },
        }
    }

    /// The terms without their offsets, followed by one constant; and the bounds of their sum.
    fn addends(&mut self, terms: &[Term]) -> (Vec<Term>, (i64, i64)) {
        let magnitudes =
            terms.iter().map(|term| self.magnitude(term.node, term.scale.into(), term.offset.into()));
        if self.number(magnitudes.fold(0, i128::saturating_add)) == 0 {
            return (vec![Term::constant(0)], (0, 0));
        }
        let variable = terms.iter().filter(|term| !term.is_constant());
        let mut addends: Vec<_> = variable.map(|&term| Term { offset: 0, ..term }).collect();
        addends.push(Term::constant(terms.iter().map(|term| term.offset).sum()));
        let bounds = addends.iter().map(|&term| self.net.bounds(term));
        let bounds = bounds.fold((0, 0), |(low, high), (min, max)| (low + min, high + max));
        (addends, bounds)
    }

    pub(super) fn sum(&mut self, terms: &[Term]) -> Term {
        self.test(Test::Itself, terms)
    }

    /// A function of the sum of the terms.
    pub(super) fn test(&mut self, test: Test, terms: &[Term]) -> Term {
        let (addends, (min, max)) = self.addends(terms);
        let truth = |builder: &mut Self, op, operands: &[Term]| builder.node(op, operands, (0, 1), 1.0);
        match (test, &addends[..]) {
            _ if min == max => Term::constant(test.apply(min)),
            (Test::Itself, &[term, constant]) => Term { offset: constant.offset, ..term },
            (Test::Itself | Test::Floor(_), _) => {
                let divisor = if let Test::Floor(divisor) = test { divisor as f32 } else { 1.0 };
                let unit = self.mean_unit(&addends) / divisor;
                self.node(Op::Sum(test), &addends, (test.apply(min), test.apply(max)), unit)
            }
            (Test::IsZero, &[term, constant]) => match term.preimage(-constant.offset) {
                Some(value) => truth(self, Op::Equals(value), &[Term::of(term.node)]),
                None => Term::constant(0),
            },
            (Test::IsAtMostZero, &[term, constant]) => {
                let (bound, operand) =
                    ((-constant.offset).div_euclid(term.scale.abs()), [Term::of(term.node)]);
                match term.scale > 0 {
                    true => truth(self, Op::AtMost(bound), &operand),
                    false => truth(self, Op::AtMost(-bound - 1), &operand).not(),
                }
            }
            _ => truth(self, Op::Sum(test), &addends),
        }
    }

    /// The sum divided by a positive number, rounded down.
    pub(super) fn floor(&mut self, terms: &[Term], divisor: i64) -> Term {
        let small = u32::try_from(divisor).ok().filter(|&divisor| divisor > 0);
        self.is_too_large |= small.is_none();
        self.test(small.filter(|&divisor| divisor > 1).map_or(Test::Itself, Test::Floor), terms)
    }

    /// Demands that the sum passes a test that gives a truth value.
    pub(super) fn require(&mut self, test: Test, terms: &[Term]) {
        let (term, min, max) = match test {
            Test::IsAtMostZero => (self.sum(terms), -LIMIT, 0),
            Test::IsZero => (self.sum(terms), 0, 0),
            _ => (self.test(test, terms), 1, 1),
        };
        self.confine(term, min, max);
    }

    /// Demands that the term is within `min..=max`, and gives a term that always is.
    pub(super) fn confine(&mut self, term: Term, min: i64, max: i64) -> Term {
        let (min, max) = (min.clamp(-LIMIT, LIMIT), max.clamp(-LIMIT, LIMIT));
        let (low, high) = self.net.bounds(term);
        if min > max {
            self.confine(Term::constant(1), 0, 0);
            return term;
        } else if min <= low && high <= max {
            return term;
        }
        let (min, max) = (low.clamp(min, max), high.clamp(min, max));
        let is_own = !self.is_read[term.node as usize] && term.scale.abs() == 1;
        if !is_own || term.offset.abs().max(min.abs()).max(max.abs()) > LIMIT / 4 {
            return self.node(Op::Sum(Test::Itself), &[term], (min, max), self.mean_unit(&[term]));
        }
        let ends = [min, max].map(|end| (end - term.offset) * term.scale);
        let node = &mut self.net.nodes[term.node as usize];
        (node.min, node.max) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        term
    }

    pub(super) fn max(&mut self, operands: &[Term]) -> Term {
        let bounds = operands.iter().map(|&term| self.net.bounds(term));
        let (min, max) = bounds.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).unwrap_or((0, 0));
        match operands.iter().find(|&&term| self.net.bounds(term).0 == min) {
            Some(&top) if operands.iter().all(|&it| it == top || self.net.bounds(it).1 <= min) => top,
            _ => self.node(Op::Max, operands, (min, max), self.mean_unit(operands)),
        }
    }

    pub(super) fn choose(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        if condition.is_constant() {
            return if condition.offset == 1 { then } else { otherwise };
        }
        let (bounds, unit) = (self.net.hull([then, otherwise]), self.mean_unit(&[then, otherwise]));
        self.node(Op::Choose, &[condition, then, otherwise], bounds, unit)
    }

    pub(super) fn times(&mut self, x: Term, y: Term) -> Term {
        if let Some((factor, other)) = [(x, y), (y, x)].into_iter().find(|pair| pair.0.is_constant()) {
            return self.map(other, factor.offset, 0);
        }
        let ((a, b), (c, d)) = (self.net.bounds(x), self.net.bounds(y));
        let mut corners =
            [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| x.saturating_mul(y).clamp(-LIMIT, LIMIT));
        corners.sort_unstable();
        self.function(Op::Times, &[x, y], (corners[0], corners[3]))
    }

    /// A node whose unit follows from its bounds.
    pub(super) fn function(&mut self, op: Op, operands: &[Term], bounds: (i64, i64)) -> Term {
        self.node(op, operands, bounds, unit_of(bounds))
    }

    /// How far a term is from a set that [`Self::set`] has made.
    pub(super) fn distance(&mut self, term: Term, set: Ranges) -> Term {
        let Some(&(first, _)) = set.first() else { return Term::constant(1) };
        let (min, max) = self.net.bounds(term);
        let farthest = (first - min).abs().max((first - max).abs()).min(LIMIT);
        self.net.sets.push(set);
        self.node(
            Op::Distance(self.net.sets.len() as u32 - 1),
            &[term],
            (0, farthest),
            self.mean_unit(&[term]),
        )
    }

    pub(super) fn measure(
        &mut self,
        measure: Measure,
        operands: &[Term],
        bounds: (i64, i64),
        unit: f32,
    ) -> Term {
        self.net.measures.push((measure, self.net.extra_memory));
        self.net.extra_memory += operands.len() as u32;
        self.node(Op::Measure(self.net.measures.len() as u32 - 1), operands, bounds, unit)
    }

    /// Demands that a measure is 0, and gives its node.
    pub(super) fn forbid(&mut self, measure: Measure, operands: &[Term], unit: f32) -> Term {
        self.measure(measure, operands, (0, 0), unit)
    }

    /// A counter for each of the ascending values. No weight is negative.
    pub(super) fn tally(&mut self, items: &[(Term, i64)], values: Vec<i64>, is_index: bool) -> Vec<Term> {
        let total = self.number(items.iter().map(|item| i128::from(item.1)).sum());
        let level = self.level_above(&Vec::from_iter(items.iter().map(|item| item.0)));
        let (op, first) = (Op::Counter(self.net.tallies.len() as u32), self.net.nodes.len() as u32);
        let unit = total as f32 / items.len().max(1) as f32;
        let counters = values.iter().map(|_| self.node(op, &[], (0, total), unit)).collect();
        self.net.nodes[first as usize..].iter_mut().for_each(|node| node.level = level);
        self.net.tallies.push(Tally { items: items.into(), values: values.into(), first, is_index });
        counters
    }

    /// For each position below `length`: which of the terms has it, counting from 1, or 0 if none does.
    pub(super) fn holders(&mut self, terms: &[Term], length: usize) -> Vec<Term> {
        let items: Vec<_> = terms.iter().copied().zip(1..).collect();
        self.tally(&items, (0..length as i64).collect(), true)
    }

    pub(super) fn array(&mut self, cells: Vec<Term>) -> u32 {
        let bounds = self.net.hull(cells.iter().copied());
        let lists = cells.iter().any(|cell| !cell.is_constant()).then(|| self.lists(cells.len()));
        let level = self.level_above(&cells);
        self.net.arrays.push(Array { cells: cells.into(), lists, level, bounds, source: None });
        self.net.arrays.len() as u32 - 1
    }

    pub(super) fn constant_array(&mut self, values: impl IntoIterator<Item = i64>) -> u32 {
        let cells = values.into_iter().map(|value| self.constant(value.into())).collect();
        self.array(cells)
    }

    /// The network's array for one of the model. Many elements may share it.
    pub(super) fn shared_array(&mut self, xs: &Ints) -> u32 {
        if let Some(&array) = self.arrays.get(&xs.as_ptr()) {
            return array;
        }
        let cells = self.ints(xs);
        let array = self.array(cells);
        self.net.arrays[array as usize].source = Some(Arc::clone(xs));
        self.arrays.insert(xs.as_ptr(), array);
        array
    }

    /// An array whose cells need not have terms yet.
    pub(super) fn late_array(&mut self, xs: Ints) -> u32 {
        let bounds = xs.iter().map(|&x| self.window_of(x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (cells, lists) = (vec![Term::constant(0); xs.len()].into(), Some(self.lists(xs.len())));
        self.net.arrays.push(Array {
            cells,
            lists,
            level: 0,
            bounds: bounds.unwrap_or((0, 0)),
            source: None,
        });
        self.late_arrays.push((self.net.arrays.len() as u32 - 1, xs));
        self.net.arrays.len() as u32 - 1
    }

    pub(super) fn fill_late_arrays(&mut self) {
        for (array, xs) in std::mem::take(&mut self.late_arrays) {
            self.net.arrays[array as usize].cells = self.ints(&xs).into();
        }
    }

    fn lists(&mut self, cells: usize) -> u32 {
        self.net.extra_memory += cells as u32;
        self.net.extra_memory - cells as u32
    }

    pub(super) fn element(&mut self, array: u32, position: Term) -> Term {
        let Array { ref cells, level, bounds, .. } = self.net.arrays[array as usize];
        let (last, is_late) = (cells.len() as i64 - 1, self.late_arrays.iter().any(|late| late.0 == array));
        let position = self.confine(position, 0, last);
        if last < 0 {
            return Term::constant(0);
        }
        let term = self.function(Op::Element { array, is_late }, &[position], bounds);
        let node = &mut self.net.nodes[term.node as usize];
        node.level = node.level.max(level);
        self.net.late_elements.extend(is_late.then_some(term.node));
        term
    }
}
