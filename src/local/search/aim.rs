//! Finds an input to change. From a node that should have another value, it walks down to an operand that could
//! bring that about, and so on until it meets an input.

use rand::prelude::*;

use crate::local::network::{Id, LIMIT, Network, Node, Op, Table, Tally, Term, Test, nearest};
use crate::local::state::State;

// The work of a step down, and of passing over an operand.
const STEP_WORK: u64 = 35;
const SCAN_WORK: u64 = 3;
/// Late elements may lead round in a circle.
const MAX_STEPS: usize = 300;
/// The best of so many cells or rows is aimed for.
const DRAWS: usize = 6;
/// Up to this many values, all are equally likely. In a wider range most steps are short.
const NARROW_RANGE: i64 = 256;

/// An input by its index, and a value that it may take but does not have.
pub(super) type Change = (usize, i64);

/// A node, and the value in its range that is wanted of it.
type Goal = (Id, i64);

pub(super) struct Aim<'a> {
    pub(super) net: &'a Network,
    pub(super) state: &'a State,
    pub(super) rng: &'a mut SmallRng,
    /// The nodes of the inputs that are not to change.
    pub(super) locked: &'a [Id],
    pub(super) work: u64,
}

impl Aim<'_> {
    pub(super) fn at_random(&mut self) -> Option<Change> {
        let input = self.net.inputs.choose(self.rng)?;
        let goal = self.elsewhere(Term::of(input.node))?;
        self.descend(goal)
    }

    pub(super) fn at_violation(&mut self, id: Id) -> Option<Change> {
        let node = self.net.node(id);
        self.descend((id, if self.state.excess(id) > 0 { node.max } else { node.min }))
    }

    pub(super) fn at_cost(&mut self, cost: Term) -> Option<Change> {
        let unit = f64::from(self.net.node(cost.node).unit) * cost.scale.abs() as f64;
        let step = ((2.0 * unit * self.rng.random::<f64>()) as i64).clamp(1, LIMIT);
        let goal = self.towards(cost, self.state.term(cost) - step)?;
        self.descend(goal)
    }

    fn descend(&mut self, (mut id, mut wanted): Goal) -> Option<Change> {
        for _ in 0..MAX_STEPS {
            self.work += STEP_WORK;
            if let Some(input) = self.net.input(id) {
                return self.settle(input, id, wanted).map(|value| (input, value));
            }
            (id, wanted) = self.step(id, self.net.node(id), wanted)?;
        }
        None
    }

    /// A new value for an input, at `wanted` or else past the gap that this is in.
    fn settle(&self, input: usize, id: Id, wanted: i64) -> Option<i64> {
        let (current, Some(values)) = (self.state.value(id), &self.net.inputs[input].values) else {
            return Some(wanted);
        };
        Some(match wanted > current {
            true => values.get(values.partition_point(|range| range.1 < wanted))?.0.max(wanted),
            false => values[..values.partition_point(|range| range.0 <= wanted)].last()?.1.min(wanted),
        })
    }

    /// The goal that takes a term to `wanted`, or as far that way as it goes. `None` if it cannot move.
    #[inline]
    fn towards(&self, term: Term, wanted: i64) -> Option<Goal> {
        self.shift(term, wanted.saturating_sub(self.state.term(term)))
    }

    #[inline]
    fn shift(&self, term: Term, step: i64) -> Option<Goal> {
        let (node, value) = (self.net.node(term.node), self.state.value(term.node));
        let direction = step.signum() * term.scale.signum();
        if direction == 0 || value == if direction > 0 { node.max } else { node.min } {
            return None;
        }
        let distance = step.unsigned_abs().div_ceil(term.scale.unsigned_abs()).min(2 * LIMIT as u64) as i64;
        let wanted = (value + direction * distance).clamp(node.min, node.max);
        (!self.locked.contains(&term.node)).then_some((term.node, wanted))
    }

    /// The goal that takes a term to some other value.
    fn elsewhere(&mut self, term: Term) -> Option<Goal> {
        let (&Node { min, max, .. }, value) = (self.net.node(term.node), self.state.value(term.node));
        if min == max || self.locked.contains(&term.node) {
            return None;
        }
        let wanted =
            if max - min <= NARROW_RANGE && self.rng.random_ratio(7, 8) || self.rng.random_ratio(1, 4) {
                let other = self.rng.random_range(min..max);
                other + i64::from(other >= value)
            } else {
                let longest = 1 << self.rng.random_range(0..=(max - min).ilog2());
                let step = self.rng.random_range(1..=longest);
                let is_up = value == min || value < max && self.rng.random();
                if is_up { max.min(value + step) } else { min.max(value - step) }
            };
        Some((term.node, wanted))
    }

    /// The first goal that `goal_of` gives for one of the items, starting from a random one.
    fn first<T>(&mut self, items: &[T], goal_of: impl Fn(&mut Self, &T) -> Option<Goal>) -> Option<Goal> {
        let (before, after) = items.split_at(self.rng.random_range(0..items.len().max(1)));
        after.iter().chain(before).find_map(|item| {
            self.work += SCAN_WORK;
            goal_of(self, item)
        })
    }

    fn any(&mut self, terms: &[Term]) -> Option<Goal> {
        self.first(terms, |aim, &term| aim.elsewhere(term))
    }

    fn step(&mut self, id: Id, node: &Node, wanted: i64) -> Option<Goal> {
        let (net, state) = (self.net, self.state);
        let (operands, current) = (net.operands(node), state.value(id) + state.excess(id));
        match node.op {
            Op::Constant | Op::Input(_) => None,
            Op::Sum(test) => {
                let sum = match test {
                    Test::Itself => wanted,
                    Test::IsAtMostZero => 1 - wanted,
                    Test::IsZero if wanted == 1 => 0,
                    Test::IsZero | Test::IsOdd => return self.any(operands),
                    Test::Floor(divisor) => {
                        let rest = if wanted < current { divisor - 1 } else { 0 };
                        wanted.saturating_mul(divisor.into()).saturating_add(rest.into())
                    }
                };
                let step = sum.saturating_sub(state.sum(id));
                self.first(operands, |aim, &term| aim.shift(term, step))
            }
            Op::Counter(tally) => self.recount(&net.tallies[tally as usize], id, wanted),
            Op::Equals(value) if wanted == 1 => self.towards(operands[0], value),
            Op::AtMost(value) => self.towards(operands[0], value + 1 - wanted),
            Op::Choose => {
                let changed = self.towards(operands[2 - state.term(operands[0]) as usize], wanted);
                changed.filter(|_| self.rng.random_ratio(3, 4)).or_else(|| self.elsewhere(operands[0]))
            }
            Op::Max => self.first(operands, |aim, &term| {
                aim.towards(term, wanted).filter(|_| wanted > current || state.term(term) > wanted)
            }),
            Op::Times => self
                .first(&[(0, 1), (1, 0)], |aim, &(own, other)| {
                    let factor = state.term(operands[other]);
                    aim.towards(operands[own], wanted.checked_div(factor)?)
                })
                .or_else(|| self.any(operands)),
            Op::Element { array, .. } => {
                self.reselect(operands[0], &net.arrays[array as usize].cells, wanted)
            }
            Op::Distance(set) if wanted < current => {
                self.towards(operands[0], nearest(&net.sets[set as usize], state.term(operands[0])))
            }
            Op::Row(table) if wanted >= 0 => {
                self.enter(&net.tables[table as usize], operands, wanted, current)
            }
            Op::Measure(_) if wanted < current => {
                let ((measure, values), least) =
                    (state.measure(net, id), |slot| net.bounds(operands[slot]).0);
                let suggestion = measure.suggest(values, least, self.rng, &mut self.work);
                suggestion
                    .and_then(|(slot, value)| self.towards(operands[slot], value))
                    .or_else(|| self.any(operands))
            }
            _ => self.any(operands),
        }
    }

    /// Moves an item to the counter, or from it to one that has room.
    fn recount(&mut self, tally: &Tally, id: Id, wanted: i64) -> Option<Goal> {
        let (net, state, value) = (self.net, self.state, tally.values[(id - tally.first) as usize]);
        if tally.is_index && wanted > 0 && state.excess(id) <= 0 {
            return self.towards(tally.items.get(wanted as usize - 1)?.0, value);
        } else if wanted > state.sum(id) {
            return self.first(&tally.items, |aim, item| aim.towards(item.0, value));
        }
        self.first(&tally.items, |aim, &(term, weight)| {
            let anywhere = (state.term(term) == value).then(|| aim.elsewhere(term)).flatten()?;
            let roomy = aim.first(&tally.values, |aim, &other| {
                let counter = tally.counter(other)?;
                (state.sum(counter) + weight <= net.node(counter).max).then(|| aim.towards(term, other))?
            });
            Some(roomy.filter(|_| aim.rng.random_ratio(3, 4)).unwrap_or(anywhere))
        })
    }

    /// Changes the cell that an element reads, or moves it to a cell that is nearer to the wanted value.
    fn reselect(&mut self, position: Term, cells: &[Term], wanted: i64) -> Option<Goal> {
        let (state, (min, max)) = (self.state, self.net.bounds(position));
        let changed = self.towards(cells[state.term(position) as usize], wanted);
        if changed.is_some() && self.rng.random() {
            return changed;
        }
        self.work += DRAWS as u64 * 3 * SCAN_WORK;
        let drawn: [_; DRAWS] = std::array::from_fn(|_| self.rng.random_range(min..=max));
        let others = drawn.into_iter().filter(|&place| place != state.term(position));
        let best = others.min_by_key(|&place| state.term(cells[place as usize]).abs_diff(wanted));
        best.and_then(|place| self.towards(position, place)).or(changed)
    }

    /// Takes an operand to the wanted row or, if they are in none now, to one that is near.
    fn enter(&mut self, table: &Table, operands: &[Term], wanted: i64, current: i64) -> Option<Goal> {
        let state = self.state;
        let distance = |&row: &usize| {
            operands.iter().zip(table.row(row)).filter(|it| state.term(*it.0) != *it.1).count()
        };
        let draws = if table.rows() == 0 { 0 } else { 2 * DRAWS };
        self.work += (draws * operands.len()) as u64 * SCAN_WORK;
        let near = (0..draws).map(|_| self.rng.random_range(0..table.rows())).min_by_key(distance)?;
        let row = table.row(if current < 0 { near } else { wanted as usize });
        let cells: Vec<_> = operands.iter().zip(row).collect();
        self.first(&cells, |aim, &(&term, &value)| aim.towards(term, value))
    }
}
