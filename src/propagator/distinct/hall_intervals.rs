//! Bounds consistency for `all_different`. A *Hall interval* has as many values as there are variables
//! whose domains lie within it, so no other variable can have a bound in it.
//!
//! This file maps the values to the *slots* of a [`Sweep`], which finds the intervals. The reasons are
//! those of Downing, Feydy and Stuckey, *Explaining alldifferent*, ACSC 2012.

use std::cmp::Reverse;

use super::sweep::Sweep;
use crate::kernel::{
    Atom, Conflict, Domains, Event, IntVar, Lazy, Mode, Past, Priority, Propagation, Propagator, Status,
    Store, Subscriptions, Trailed,
};
use crate::propagator::throttle::Rescanning;
use crate::view::{IntView, Minus};

/// If the values span more than this many for each variable, they are compressed into fewer slots.
const MAX_SLOTS_PER_VARIABLE: u64 = 32;

pub(crate) struct HallIntervals<X> {
    xs: Box<[X]>,
    /// The indices of the variables. All but the first `open` are fixed.
    order: Box<[u32]>,
    open: Trailed<usize>,
    /// For each place in `order`, the minimum, and one more than the maximum.
    bounds: Box<[(i64, i64)]>,
    sweep: Sweep,
    /// The value of slot 0, if the values have a slot each.
    origin: Option<i64>,
    /// Otherwise, for each slot, its value, where a span starts or ends.
    values: Vec<i64>,
    /// Scratch for compression: each bound with a code, which is twice its place in `order`, plus one
    /// for an upper bound.
    points: Vec<(i64, u32)>,
    /// Scratch for reasons: the minimum, the maximum and the index of some variables.
    members: Vec<(i64, i64, usize)>,
}

impl<X: IntView> HallIntervals<X> {
    pub(crate) fn new(xs: &[X]) -> Self {
        Self {
            xs: xs.into(),
            order: (0..xs.len() as u32).collect(),
            open: Trailed::default(),
            bounds: vec![(0, 0); xs.len()].into(),
            sweep: Sweep::default(),
            origin: None,
            values: Vec::new(),
            points: Vec::new(),
            members: Vec::new(),
        }
    }

    /// Reads the bounds. Returns the number of unfixed variables, the least of their values, and one
    /// more than the greatest.
    #[inline]
    fn read(&mut self, s: &mut Domains) -> (usize, i64, i64) {
        let (mut place, mut open) = (0, self.open.get(s));
        let (mut low, mut end) = (i64::MAX, i64::MIN);
        while place < open {
            let x = self.xs[self.order[place] as usize];
            let (min, max) = (x.min(s), x.max(s));
            if min == max {
                open -= 1;
                self.order.swap(place, open);
                self.bounds[open] = (min, max + 1);
            } else {
                self.bounds[place] = (min, max + 1);
                (low, end) = (low.min(min), end.max(max + 1));
                place += 1;
            }
        }
        self.open.set(s, open);
        (open, low, end)
    }

    /// Gives each value of `low..end` a slot.
    #[inline]
    fn lay_out(&mut self, open: usize, low: i64, end: i64) {
        self.origin = Some(low);
        self.sweep.reset((end - low) as usize);
        let spans = self.order[..open].iter().zip(&self.bounds);
        self.sweep.extend(spans.map(|(&index, span)| (index, (span.0 - low) as u32, (span.1 - low) as u32)));
        for &(value, _) in self.bounds[open..].iter().filter(|fixed| (low..end).contains(&fixed.0)) {
            self.sweep.take((value - low) as usize);
        }
    }

    /// Lays the spans out on at most three slots a variable. A stretch between two bounds in which
    /// greedy matching leaves a slot free is in no Hall interval, so it is cut after that slot.
    fn lay_out_compressed(&mut self, open: usize) {
        self.origin = None;
        self.points.clear();
        let bounds = self.bounds.iter().flat_map(|&(min, end)| [min, end]);
        self.points.extend(bounds.zip(0..));
        self.points.sort_unstable_by_key(|point| point.0);
        self.values.resize(3 * self.xs.len() + 1, 0);
        // `waiting` counts the spans that have started and that greedy matching has not placed yet.
        let (mut slot, mut waiting, mut previous) = (0, 0, self.points[0].0);
        for (value, point) in &mut self.points {
            let stretch = value.abs_diff(previous).min(waiting + 1);
            waiting = waiting.saturating_sub(stretch) + u64::from(*point % 2 == 0);
            (slot, previous) = (slot + stretch as i64, *value);
            self.values[slot as usize] = *value;
            if let Some(span) = self.bounds[..open].get_mut(*point as usize / 2) {
                *(if *point % 2 == 0 { &mut span.0 } else { &mut span.1 }) = slot;
            }
            *value = slot;
        }
        self.sweep.reset(slot as usize);
        let spans = self.order[..open].iter().zip(&self.bounds);
        self.sweep.extend(spans.map(|(&index, span)| (index, span.0 as u32, span.1 as u32)));
        for &(slot, point) in &self.points {
            if point % 2 == 0 && point as usize / 2 >= open {
                self.sweep.take(slot as usize);
            }
        }
    }

    #[inline]
    fn value(&self, slot: usize) -> i64 {
        self.origin.map_or_else(|| self.values[slot], |origin| origin + slot as i64)
    }
}

/// Raises the minimum, and returns whether it stayed at `min` rather than skipping a hole.
#[inline]
fn raise<M: Mode>(s: &mut Store<M>, x: impl IntView, min: i64, payload: u32) -> Result<bool, Conflict> {
    x.set_min(s, min, Lazy(payload))?;
    Ok(x.min(s) == min)
}

impl<X: IntView> Rescanning for HallIntervals<X> {
    fn ticks(&self) -> u64 {
        6 * self.xs.len() as u64
    }

    fn inputs(&self) -> Option<Vec<IntVar>> {
        None
    }
}

impl<X: IntView> Propagator for HallIntervals<X> {
    const PRIORITY: Priority = Priority::Quadratic;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.open = Trailed::new(s, self.xs.len());
        self.xs.iter().for_each(|x| x.subscribe(s, Event::Bounds));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let (open, low, end) = self.read(s);
        if open <= 1 {
            return Ok(Status::Fixpoint);
        } else if end.abs_diff(low) <= MAX_SLOTS_PER_VARIABLE * self.xs.len() as u64 {
            self.lay_out(open, low, end);
        } else {
            self.lay_out_compressed(open);
        }
        let (may_lower_maxima, mut is_exact) = (self.sweep.run(), true);
        for span in &self.sweep.raised {
            let (x, min) = (self.xs[span.variable as usize], self.value(span.start as usize));
            is_exact &= raise(s, x, min, 2 * span.variable)?;
        }
        if may_lower_maxima {
            self.sweep.mirror();
            self.sweep.run();
            for span in &self.sweep.raised {
                let x = self.xs[span.variable as usize];
                let end = self.value(self.sweep.slots() - span.start as usize);
                is_exact &= raise(s, Minus(x), 1 - end, 2 * span.variable + 1)?;
            }
        }
        Ok(if is_exact { Status::Fixpoint } else { Status::NoFixpoint })
    }

    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let (index, needed) = (payload as usize / 2, needed.expect("a failure is a bound that crosses"));
        let Self { xs, members, .. } = self;
        if payload.is_multiple_of(2) {
            explain_min(past, (xs.len(), |i| xs[i]), index, needed, members, out);
        } else {
            explain_min(past, (xs.len(), |i| Minus(xs[i])), index, needed, members, out);
        }
    }
}

/// Names the Hall interval with the least end, and then the greatest start, that takes the variable
/// at `index` from its old minimum to the one that is needed.
fn explain_min<X: IntView>(
    past: &Past,
    (count, x): (usize, impl Fn(usize) -> X),
    index: usize,
    needed: Atom,
    members: &mut Vec<(i64, i64, usize)>,
    out: &mut Vec<Atom>,
) {
    let old = x(index).min(past);
    // No Hall interval is longer than there are variables.
    let (lowest, highest) = (old.saturating_sub(count as i64), old.saturating_add(count as i64));
    members.clear();
    for other in (0..count).filter(|&other| other != index) {
        let max = x(other).max(past);
        if (lowest..=highest).contains(&max) {
            members.push((x(other).min(past), max, other));
        }
    }
    members.sort_unstable_by_key(|member| Reverse(member.0));
    for high in x(index).needed_min(needed) - 1..=highest {
        let inside = || members.iter().filter(move |member| member.1 <= high);
        let filled = inside().zip((lowest..=high).rev()).find(|&(member, low)| low <= old && low <= member.0);
        if let Some((_, low)) = filled {
            out.push(x(index).ge(low));
            let members = inside().take((high - low + 1) as usize);
            return out.extend(members.flat_map(|member| [x(member.2).ge(low), x(member.2).le(high)]));
        }
    }
    unreachable!("a bound was raised over a Hall interval");
}
