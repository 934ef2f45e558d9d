//! Functions of many operands. Most say how far a global constraint is from holding, and are 0 exactly if it does.

mod graph;
mod overlap;

use std::sync::Arc;

use rand::prelude::*;

pub(super) use graph::{Graph, Layers};
pub(super) use overlap::{Boxes, TASK_SLOTS};

use crate::model::ranges::{self, Ranges};

// The work of an operand in a scan, and in a sort.
const SCAN_WORK: u64 = 3;
const SORT_WORK: u64 = 30;

#[derive(Debug)]
pub(super) enum Measure {
    /// By how much the weights of the operands with one value exceed the capacity, summed over the values that
    /// are not excepted. It is for values that are too many to have a counter each.
    Overflow {
        weights: Box<[i64]>,
        capacity: i64,
        except: Ranges,
    },
    /// The operands are successors. The number of cycles beyond the first, not counting loops.
    Subtours,
    /// How many operands before `split` must fall for them to be lexicographically at most the others.
    Lex {
        split: usize,
    },
    /// The position of the first greatest operand.
    ArgMax,
    /// The number of values of the chain that occur too early. No chain stands for 1, 2, 3, ...
    Precede(Option<Arc<[i64]>>),
    /// In how many places the second half of the operands differs from the first when that is sorted.
    Unsorted,
    /// The area above the capacity. The operands are a start, a duration and a demand for each task, and the capacity.
    Overload,
    Overlap(Boxes),
    /// The fewest operands that must change for them to spell a path.
    Detours(Arc<Layers>),
    /// The least cost of the paths that need so few.
    PathCost(Arc<Layers>),
    Misshapen(Graph),
}

impl Measure {
    /// Whether [`Self::share`] gives the change that an operand makes.
    pub(super) fn is_incremental(&self) -> bool {
        matches!(self, Self::Overload | Self::Overlap(_))
    }

    /// If it is incremental, a part of the whole such that the rest does not depend on the operand in `slot`.
    pub(super) fn share(&self, values: &[i64], slot: usize, work: &mut u64) -> i64 {
        match self {
            Self::Overload if slot == values.len() - 1 => overlap::overload(values, work),
            Self::Overload => overlap::overload_by(values, slot / TASK_SLOTS, work),
            Self::Overlap(boxes) => boxes.overlap_of(values, slot / boxes.slots(), work),
            _ => 0,
        }
    }

    pub(super) fn whole(&self, values: &[i64], work: &mut u64) -> i64 {
        let size = values.len() as u64;
        *work += match self {
            Self::Overflow { .. } | Self::Unsorted => SORT_WORK * size,
            Self::Subtours | Self::ArgMax | Self::Precede(_) | Self::Misshapen(_) => SCAN_WORK * size,
            _ => 0,
        };
        match self {
            Self::Overflow { weights, capacity, except } => {
                let items = values.iter().zip(weights).filter(|item| !ranges::has(except, *item.0));
                let mut items: Vec<_> = items.map(|(&value, &weight)| (value, weight)).collect();
                items.sort_unstable();
                let loads = items.chunk_by(|a, b| a.0 == b.0).map(|run| run.iter().map(|item| item.1).sum());
                loads.map(|load: i64| (load - capacity).max(0)).sum()
            }
            Self::Subtours => graph::subtours(values),
            Self::Lex { split } => {
                let (xs, ys) = values.split_at(*split);
                let mut count = 0;
                for (x, y) in xs.iter().zip(ys) {
                    *work += 1;
                    if x < y {
                        return count;
                    }
                    count += i64::from(x > y);
                }
                count + i64::from(xs.len() > ys.len())
            }
            Self::ArgMax => (0..values.len()).rev().max_by_key(|&i| values[i]).map_or(-1, |i| i as i64),
            Self::Precede(chain) => premature(values, chain.as_deref(), work).len() as i64,
            Self::Unsorted => {
                let (xs, ys) = values.split_at(values.len() / 2);
                let mut xs = xs.to_vec();
                xs.sort_unstable();
                xs.iter().zip(ys).filter(|(x, y)| x != y).count() as i64
            }
            Self::Overload => overlap::overload(values, work),
            Self::Overlap(boxes) => boxes.overlap(values, work),
            Self::Detours(layers) => layers.nearest_path(values, work).0,
            Self::PathCost(layers) => layers.nearest_path(values, work).1,
            Self::Misshapen(graph) => graph.faults(values, work),
        }
    }

    /// If the operand places a task or a box: its least value from `from` on at which that clashes with no other.
    pub(super) fn next_fit(&self, values: &[i64], slot: usize, from: i64, work: &mut u64) -> i64 {
        match self {
            Self::Overload if slot.is_multiple_of(TASK_SLOTS) && slot + 1 < values.len() => {
                overlap::next_start(values, slot / TASK_SLOTS, from, work)
            }
            Self::Overlap(boxes) if slot % boxes.slots() % 2 == 1 => {
                boxes.next_origin(values, slot, from, work)
            }
            _ => from,
        }
    }

    /// An operand, and a value for it that may lower the measure. `None` if it knows no better than chance. `least`
    /// gives the least value of an operand.
    pub(super) fn suggest(
        &self,
        values: &[i64],
        least: impl Fn(usize) -> i64,
        rng: &mut SmallRng,
        work: &mut u64,
    ) -> Option<(usize, i64)> {
        match self {
            Self::Lex { split } => {
                let (xs, ys) = values.split_at(*split);
                let first = xs.iter().zip(ys).position(|(x, y)| x != y)?;
                let place = if rng.random() { first } else { rng.random_range(0..=first) };
                let gap = i64::from(place < first || rng.random());
                Some(if rng.random() { (place, ys[place] - gap) } else { (split + place, xs[place] + gap) })
            }
            Self::Precede(chain) => {
                let (place, missing) = *premature(values, chain.as_deref(), work).choose(rng)?;
                Some((if rng.random() { place } else { rng.random_range(0..=place) }, missing))
            }
            Self::Overload => overlap::relieve(values, least, rng, work),
            Self::Overlap(boxes) => boxes.separate(values, rng, work),
            _ => None,
        }
    }
}

/// The places where a value of the chain first occurs before the one ahead of it has, each with that other value.
fn premature(values: &[i64], chain: Option<&[i64]>, work: &mut u64) -> Vec<(usize, i64)> {
    let Some(chain) = chain else {
        let mut greatest = 0;
        let jumps = values.iter().enumerate().filter_map(|(place, &value)| {
            let next = greatest + 1;
            greatest = value.max(greatest);
            (value > next).then_some((place, next))
        });
        return jumps.collect();
    };
    let mut first = |value: i64| {
        let place = values.iter().position(|&other| other == value);
        *work += place.unwrap_or(values.len()) as u64;
        place
    };
    let firsts: Vec<_> = chain.iter().map(|&value| first(value)).collect();
    let fault = |i: usize| firsts[i].filter(|&place| firsts[i - 1].is_none_or(|ahead| ahead >= place));
    (1..chain.len()).filter_map(|i| Some((fault(i)?, chain[i - 1]))).collect()
}
