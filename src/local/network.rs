//! The model as a graph of functions. It is built once, and only read by the threads that search it.
//!
//! A node computes a number from its operands. Its *value* is that number clamped to its range, and the rest is its
//! *excess*. So a constraint is a node too: a clause is a sum with the range `1..`. An assignment is a solution if
//! no node has an excess.

use std::ops::{Neg, Range};
use std::sync::Arc;

use smallvec::SmallVec;

use super::measure::Measure;
use crate::model::ranges::{self, Ranges};
use crate::model::{Int, IntVar, Ints};

/// No term and no sum has a greater magnitude, so that a few of them can be added without a check.
pub(super) const LIMIT: i64 = 1 << 60;
/// The result of a function where it has none. It is outside every range.
pub(super) const UNDEFINED: i64 = 2 * LIMIT;

/// The number of a node. A node comes after those that it reads, unless it is [late](Op::Element).
pub(super) type Id = u32;

/// `scale · node + offset`. The scale is zero exactly for a constant, whose node is the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Term {
    pub(super) node: Id,
    pub(super) scale: i64,
    pub(super) offset: i64,
}

impl Term {
    pub(super) const fn constant(value: i64) -> Self {
        Self { node: 0, scale: 0, offset: value }
    }

    pub(super) const fn of(node: Id) -> Self {
        Self { node, scale: 1, offset: 0 }
    }

    pub(super) fn is_constant(self) -> bool {
        self.scale == 0
    }

    #[inline]
    pub(super) fn at(self, value: i64) -> i64 {
        self.scale * value + self.offset
    }

    /// The value of the node at which the term, which is no constant, has `value`.
    #[inline]
    pub(super) fn preimage(self, value: i64) -> Option<i64> {
        let rest = value - self.offset;
        if self.scale == 1 { Some(rest) } else { (rest % self.scale == 0).then(|| rest / self.scale) }
    }

    /// The negation of a truth value.
    pub(super) fn not(self) -> Self {
        Self { offset: 1 - self.offset, ..-self }
    }
}

impl Neg for Term {
    type Output = Self;
    fn neg(self) -> Self {
        Self { node: self.node, scale: -self.scale, offset: -self.offset }
    }
}

/// What a node computes. An index is into the network's list of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    Constant,
    /// A variable that moves change.
    Input(u32),
    /// A function of the sum of the operands.
    Sum(Test),
    /// The total weight of the items of a tally that have one value.
    Counter(u32),
    /// Whether the operand, a plain node, has this value.
    Equals(i64),
    /// Whether the operand, a plain node, has at most this value.
    AtMost(i64),
    /// The second operand if the first is 1, and otherwise the third.
    Choose,
    Max,
    Times,
    Divide,
    Remainder,
    Power,
    /// The cell of an array at the operand. If it `is_late`, the cells may depend on the node itself, as the load
    /// at a stop of a route does on the load at the one before.
    Element {
        array: u32,
        is_late: bool,
    },
    /// How far the operand is from a set.
    Distance(u32),
    /// The row of a table that starts with the operands, or -1.
    Row(u32),
    Measure(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    Itself,
    IsAtMostZero,
    IsZero,
    IsOdd,
    /// The quotient by this positive number, rounded down.
    Floor(u32),
}

impl Test {
    #[inline]
    pub(super) fn apply(self, sum: i64) -> i64 {
        match self {
            Self::Itself => sum,
            Self::IsAtMostZero => (sum <= 0).into(),
            Self::IsZero => (sum == 0).into(),
            Self::IsOdd => sum & 1,
            Self::Floor(divisor) => sum.div_euclid(divisor.into()),
        }
    }
}

pub(super) struct Node {
    pub(super) op: Op,
    pub(super) min: i64,
    pub(super) max: i64,
    /// It is above the levels of all that the node reads, but for the cells of a late element.
    pub(super) level: u32,
    /// Roughly by how much a move changes it, and at least 1. Excesses are compared in these units.
    pub(super) unit: f32,
    pub(super) operands: Range<u32>,
}

impl Node {
    /// Whether it is a truth value that may be either. If nothing reads it, moves need not keep it up to date.
    pub(super) fn is_open_question(&self) -> bool {
        let is_truth = match self.op {
            Op::Sum(test) => matches!(test, Test::IsAtMostZero | Test::IsZero | Test::IsOdd),
            op => matches!(op, Op::Equals(_) | Op::AtMost(_)),
        };
        is_truth && (self.min, self.max) == (0, 1)
    }
}

/// What has to be done when a node changes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Edge {
    /// Add to a sum.
    Add { node: Id, scale: i64 },
    /// Add to a sum that nothing reads, so that only its excess matters.
    Check { node: Id, scale: i64 },
    /// Compute a node again.
    Wake(Id),
    /// Compute a maximum again, if this operand was or has become the greatest.
    Max { node: Id, operand: u32 },
    /// Move an item from one counter to another.
    Item { tally: u32, item: u32 },
    /// Compute again the elements that are at the cell whose list starts at this address.
    Cell(u32),
    /// Compute again the nodes among these atoms that test for the old or the new value.
    Equals(u32),
    /// Compute again the nodes among these atoms whose thresholds were crossed.
    Thresholds(u32),
    /// Tell a measure of an operand.
    Argument { node: Id, slot: u32 },
}

/// A variable that is searched.
pub(super) struct Input {
    pub(super) node: Id,
    pub(super) var: IntVar,
    /// Its values, if they are not all those in the range of its node.
    pub(super) values: Option<Ranges>,
    /// The groups that it is in, each with its place there.
    pub(super) groups: SmallVec<[(u32, u32); 2]>,
    /// The one of those that is a permutation and stays one, since all moves of its members only exchange values.
    pub(super) home: Option<(u32, u32)>,
}

pub(super) struct Array {
    pub(super) cells: Box<[Term]>,
    /// Unless all cells are constants: where the lists of their readers start, in the memory beyond that of the nodes.
    pub(super) lists: Option<u32>,
    pub(super) level: u32,
    pub(super) bounds: (i64, i64),
    /// The model's array, kept so that its address names no other.
    pub(super) source: Option<Ints>,
}

/// Weighted items, and a counter for each of some values.
pub(super) struct Tally {
    pub(super) items: Box<[(Term, i64)]>,
    /// In ascending order.
    pub(super) values: Box<[i64]>,
    /// The counter of the first value. The others follow it.
    pub(super) first: Id,
    /// Item `i` weighs `i + 1`, so that a counter says which item has its value.
    pub(super) is_index: bool,
}

impl Tally {
    #[inline]
    pub(super) fn counter(&self, value: i64) -> Option<Id> {
        let guess = value.wrapping_sub(*self.values.first()?) as usize;
        let is_right = self.values.get(guess) == Some(&value);
        let place = if is_right { guess } else { self.values.binary_search(&value).ok()? };
        Some(self.first + place as Id)
    }
}

/// Distinct rows in lexicographic order.
pub(super) struct Table {
    pub(super) cells: Arc<[i64]>,
    pub(super) arity: usize,
}

impl Table {
    pub(super) fn rows(&self) -> usize {
        self.cells.len() / self.arity
    }

    pub(super) fn row(&self, row: usize) -> &[i64] {
        &self.cells[row * self.arity..][..self.arity]
    }

    /// A row that starts with `key`.
    pub(super) fn find(&self, key: &[i64]) -> Option<usize> {
        let (mut low, mut high) = (0, self.rows());
        while low < high {
            let middle = low.midpoint(high);
            match self.row(middle)[..key.len()].cmp(key) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }
}

/// Terms of inputs, and constants, that it makes sense to exchange values among.
pub(super) struct Group {
    pub(super) members: Box<[Term]>,
    pub(super) kind: GroupKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GroupKind {
    /// The members are successors, which count from 0. The node has an excess if they make several cycles.
    Circuit(Id),
    /// The members must differ.
    Distinct,
    /// A constraint counts or adds the members.
    Counted,
    /// The members only have like values.
    Alike,
}

/// A constraint on terms of inputs that may only be there to break a symmetry.
pub(super) struct Order {
    /// The node that has an excess if it is violated.
    pub(super) node: Id,
    pub(super) xs: Box<[Term]>,
    pub(super) kind: OrderKind,
}

pub(super) enum OrderKind {
    /// `xs` come lexicographically before these.
    Before(Box<[Term]>),
    /// These values first occur among `xs` in this order.
    Precede(Arc<[i64]>),
}

#[derive(Default)]
pub(crate) struct Network {
    pub(super) nodes: Vec<Node>,
    pub(super) operands: Vec<Term>,
    /// By node, and one more: where its edges start.
    pub(super) first_edges: Vec<u32>,
    pub(super) edges: Vec<Edge>,
    /// Lists of the atoms about one node, each with its value and in that order.
    pub(super) atoms: Vec<Box<[(i64, Id)]>>,
    pub(super) inputs: Vec<Input>,
    pub(super) arrays: Vec<Array>,
    pub(super) tallies: Vec<Tally>,
    pub(super) sets: Vec<Ranges>,
    pub(super) tables: Vec<Table>,
    /// Each with the address of a copy of its operands, in the memory beyond that of the nodes.
    pub(super) measures: Vec<(Measure, u32)>,
    /// The size of that memory.
    pub(super) extra_memory: u32,
    pub(super) late_elements: Vec<Id>,
    pub(super) groups: Vec<Group>,
    pub(super) orders: Vec<Order>,
    /// The variables of the model that are no views or atoms, the searched ones first.
    pub(super) variables: Vec<(IntVar, Term)>,
    /// What is minimised, if that is an integer.
    pub(super) cost: Option<Term>,
    /// The same as a term of the model.
    pub(super) total: Option<Int>,
    /// No constraint is left out.
    pub(super) is_whole: bool,
}

impl Network {
    /// Whether every assignment without a violation solves the model.
    #[cfg(test)]
    pub(crate) fn is_whole(&self) -> bool {
        self.is_whole
    }

    pub(crate) fn has_cost(&self) -> bool {
        self.cost.is_some()
    }

    /// Roughly the work that it took to build.
    pub(crate) fn building_work(&self) -> u64 {
        const NODE_WORK: usize = 700;
        const EDGE_WORK: usize = 120;
        (NODE_WORK * self.nodes.len() + EDGE_WORK * self.edges.len()) as u64
    }

    #[inline]
    pub(super) fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    #[inline]
    pub(super) fn operands(&self, node: &Node) -> &[Term] {
        &self.operands[node.operands.start as usize..node.operands.end as usize]
    }

    #[inline]
    pub(super) fn edges(&self, id: Id) -> &[Edge] {
        &self.edges[self.first_edges[id as usize] as usize..self.first_edges[id as usize + 1] as usize]
    }

    pub(super) fn measure(&self, id: Id) -> &(Measure, u32) {
        let Op::Measure(index) = self.node(id).op else { unreachable!("only a measure has arguments") };
        &self.measures[index as usize]
    }

    pub(super) fn bounds(&self, term: Term) -> (i64, i64) {
        let node = self.node(term.node);
        let (first, last) = (term.at(node.min), term.at(node.max));
        (first.min(last), first.max(last))
    }

    /// The least and the greatest value of any of the terms.
    pub(super) fn hull(&self, terms: impl IntoIterator<Item = Term>) -> (i64, i64) {
        let bounds = terms.into_iter().map(|term| self.bounds(term));
        bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
    }

    /// Whether a constant or a term of an input may have the value.
    pub(super) fn allows(&self, term: Term, value: i64) -> bool {
        match self.input(term.node) {
            Some(input) => term.preimage(value).is_some_and(|value| self.nearest(input, value) == value),
            None => term.offset == value,
        }
    }

    /// The index of the input that the node is.
    #[inline]
    pub(super) fn input(&self, id: Id) -> Option<usize> {
        if let Op::Input(index) = self.node(id).op { Some(index as usize) } else { None }
    }

    /// The value of an input that is nearest to `value`.
    pub(super) fn nearest(&self, input: usize, value: i64) -> i64 {
        let Input { node, values, .. } = &self.inputs[input];
        let value = value.clamp(self.node(*node).min, self.node(*node).max);
        values.as_ref().map_or(value, |values| nearest(values, value))
    }
}

/// The element of a set, which is not empty, that is nearest to `value`.
pub(super) fn nearest(set: &[ranges::Range], value: i64) -> i64 {
    let place = set.partition_point(|range| range.1 < value);
    let around = &set[place.saturating_sub(1)..set.len().min(place + 1)];
    let candidates = around.iter().map(|&(low, high)| value.clamp(low, high));
    candidates.min_by_key(|candidate| candidate.abs_diff(value)).expect("the set is not empty")
}
