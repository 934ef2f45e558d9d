//! Tasks that overload a resource, and boxes that overlap. A change to one costs a scan of the others.

use rand::prelude::*;

use super::{SCAN_WORK, SORT_WORK};
use crate::local::network::LIMIT;

/// A task is a start, a duration and a demand.
pub(in crate::local) const TASK_SLOTS: usize = 3;
/// So many tasks or boxes are drawn in search of one that is at fault.
const DRAWS: usize = 8;
/// A deeper overlap of two boxes counts as this, so that no total overflows.
const MAX_DEPTH: i64 = 1 << 32;

type Task = [i64; TASK_SLOTS];

fn tasks_and_capacity(values: &[i64]) -> (&[Task], i64) {
    (values.as_chunks().0, values[values.len() - 1])
}

/// The load of the tasks but for the `skipped` one, as stretches `(from, to, load)` that cover `from..to`.
fn profile(
    tasks: &[Task],
    skipped: Option<usize>,
    (from, to): (i64, i64),
    work: &mut u64,
) -> impl Iterator<Item = (i64, i64, i64)> + use<> {
    let mut changes = vec![(to, 0)];
    for (index, &[start, duration, demand]) in tasks.iter().enumerate() {
        let (start, end) = (start.max(from), (start + duration).min(to));
        if start < end && demand > 0 && Some(index) != skipped {
            changes.extend([(start, demand), (end, -demand)]);
        }
    }
    changes.sort_unstable();
    *work += SCAN_WORK * tasks.len() as u64 + SORT_WORK * changes.len() as u64;
    let (mut time, mut load) = (from, 0);
    changes.into_iter().filter_map(move |(next, change)| {
        let stretch = (time < next).then_some((time, next, load));
        (time, load) = (next, load + change);
        stretch
    })
}

fn horizon(tasks: &[Task]) -> (i64, i64) {
    let from = tasks.iter().map(|task| task[0]).min().unwrap_or(0);
    (from, tasks.iter().map(|task| task[0] + task[1]).fold(from, i64::max))
}

pub(super) fn overload(values: &[i64], work: &mut u64) -> i64 {
    let (tasks, capacity) = tasks_and_capacity(values);
    let stretches = profile(tasks, None, horizon(tasks), work);
    stretches.map(|(from, to, load)| (to - from) * (load - capacity).max(0)).sum()
}

/// By how much the overload would fall without this task.
pub(super) fn overload_by(values: &[i64], task: usize, work: &mut u64) -> i64 {
    let (tasks, capacity) = tasks_and_capacity(values);
    let [start, duration, demand] = tasks[task];
    if duration <= 0 || demand <= 0 {
        return 0;
    }
    let stretches = profile(tasks, Some(task), (start, start + duration), work);
    stretches.map(|(from, to, load)| (to - from) * (load + demand - capacity).clamp(0, demand)).sum()
}

/// Moves a task that overloads the resource to where it next fits, or shrinks it, or raises the capacity.
pub(super) fn relieve(
    values: &[i64],
    least: impl Fn(usize) -> i64,
    rng: &mut SmallRng,
    work: &mut u64,
) -> Option<(usize, i64)> {
    let (tasks, capacity) = tasks_and_capacity(values);
    let active: Vec<_> = (0..tasks.len()).filter(|&task| tasks[task][2] > 0).collect();
    let task = active.sample(rng, DRAWS).copied().find(|&task| overload_by(values, task, work) > 0)?;
    let (slot, start) = (task * TASK_SLOTS, tasks[task][0]);
    match rng.random_range(0..6) {
        size @ (1 | 2) if values[slot + size] > least(slot + size) => {
            return Some((slot + size, rng.random_range(least(slot + size)..values[slot + size])));
        }
        3 if capacity > least(values.len() - 1) => return Some((values.len() - 1, capacity + 1)),
        _ => {}
    }
    Some((slot, next_start(values, task, if rng.random() { start } else { least(slot) }, work)))
}

/// The first start from `fit` on at which the task overloads nothing.
pub(super) fn next_start(values: &[i64], task: usize, mut fit: i64, work: &mut u64) -> i64 {
    let (tasks, capacity) = tasks_and_capacity(values);
    let [_, duration, demand] = tasks[task];
    if duration <= 0 || demand <= 0 {
        return fit;
    }
    for (from, to, load) in profile(tasks, Some(task), (fit, horizon(tasks).1), work) {
        if from >= fit + duration {
            break;
        } else if load + demand > capacity {
            fit = to;
        }
    }
    fit
}

/// The operands of each box are whether it is present, and then an origin and a size along each axis.
#[derive(Debug)]
pub(in crate::local) struct Boxes {
    pub(in crate::local) axes: usize,
    /// Unless it is strict, a box with a size of 0 may be anywhere.
    pub(in crate::local) is_strict: bool,
}

impl Boxes {
    pub(super) fn slots(&self) -> usize {
        1 + 2 * self.axes
    }

    fn counts(&self, item: &[i64]) -> bool {
        item[0] == 1 && (self.is_strict || item[1..].as_chunks().0.iter().all(|&[_, size]| size != 0))
    }

    /// The least distance by which one box must move along an axis to be clear of the other.
    #[inline]
    fn depth(&self, first: &[i64], second: &[i64]) -> i64 {
        let mut least = MAX_DEPTH;
        for (&[a, a_size], &[b, b_size]) in first[1..].as_chunks().0.iter().zip(second[1..].as_chunks().0) {
            least = least.min(a + a_size - b).min(b + b_size - a);
        }
        if least > 0 && self.counts(second) { least } else { 0 }
    }

    /// The other boxes that this one overlaps, each with the depth.
    fn neighbours(&self, values: &[i64], item: usize, work: &mut u64) -> impl Iterator<Item = (usize, i64)> {
        let own = &values[item * self.slots()..][..self.slots()];
        let others = if self.counts(own) { values } else { &[] };
        *work += others.len() as u64;
        let depths = others.chunks_exact(self.slots()).map(move |other| self.depth(own, other)).enumerate();
        depths.filter(move |&(other, depth)| depth > 0 && other != item)
    }

    pub(super) fn overlap_of(&self, values: &[i64], item: usize, work: &mut u64) -> i64 {
        self.neighbours(values, item, work).map(|(_, depth)| depth).sum()
    }

    pub(super) fn overlap(&self, values: &[i64], work: &mut u64) -> i64 {
        let mut items: Vec<_> = values.chunks_exact(self.slots()).filter(|item| self.counts(item)).collect();
        items.sort_unstable_by_key(|item| item[1]);
        let mut total = 0;
        for (place, item) in items.iter().enumerate() {
            for other in items[place + 1..].iter().take_while(|other| other[1] < item[1] + item[2]) {
                total += self.depth(item, other);
                *work += SCAN_WORK;
            }
        }
        *work += SORT_WORK * items.len() as u64;
        total
    }

    /// The first value from `fit` on for the origin in `slot` at which its box overlaps no other.
    pub(super) fn next_origin(&self, values: &[i64], slot: usize, mut fit: i64, work: &mut u64) -> i64 {
        let (item, axis) = (slot / self.slots(), slot % self.slots());
        let mut lane = values[slot - axis..][..self.slots()].to_vec();
        if !self.counts(&lane) {
            return fit;
        }
        let size = lane[axis + 1];
        (lane[axis], lane[axis + 1]) = (-LIMIT, 2 * LIMIT);
        let others = values.chunks_exact(self.slots()).enumerate();
        let in_lane = others.filter(|&(other, it)| other != item && self.depth(&lane, it) > 0);
        let mut spans: Vec<_> = in_lane.map(|(_, it)| (it[axis], it[axis] + it[axis + 1])).collect();
        spans.sort_unstable();
        *work += values.len() as u64 + SORT_WORK * spans.len() as u64;
        for (from, to) in spans {
            if from < fit + size {
                fit = fit.max(to);
            }
        }
        fit
    }

    /// Puts a box beside one that it overlaps, or makes it shorter or absent.
    pub(super) fn separate(
        &self,
        values: &[i64],
        rng: &mut SmallRng,
        work: &mut u64,
    ) -> Option<(usize, i64)> {
        let items = values.len() / self.slots();
        let (item, (other, _)) = (0..DRAWS.min(2 * items)).find_map(|_| {
            let item = rng.random_range(0..items);
            Some((item, self.neighbours(values, item, work).choose(rng)?))
        })?;
        let axis = 1 + 2 * rng.random_range(0..self.axes);
        let (own, other) = (item * self.slots() + axis, other * self.slots() + axis);
        Some(match rng.random_range(0..8) {
            0 => (own - axis, 0),
            1 => (own + 1, values[other] - values[own]),
            2..5 => (own, values[other] - values[own + 1]),
            _ => (own, values[other] + values[other + 1]),
        })
    }
}
