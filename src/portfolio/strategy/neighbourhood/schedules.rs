//! Neighbourhoods that free some tasks, and keep the order of the others but not their times: a *partial order
//! schedule* (Godard, Laborie and Nuijten, 2005).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::prelude::*;

use super::{Context, Neighbourhood};
use crate::kernel::Read;
use crate::search::outline::{Placement, Resource, Span, Use};
use crate::search::{Precedence, Snapshot};
use crate::view::IntView;

/// The work that is charged for each use of a resource, and for each two boxes.
const USE_WORK: u64 = 100;
const PAIR_WORK: u64 = 20;

/// Which activities are freed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    /// Those that start within a window of time.
    Window,
    /// Those of some resources.
    Resources,
    Random,
}

impl Choice {
    pub(super) const ALL: [Self; 3] = [Self::Window, Self::Resources, Self::Random];
}

pub(super) fn neighbourhood(context: &mut Context, choice: Choice, size: usize) -> Neighbourhood {
    let (schedule, base) = (&context.plan.outline.schedule, context.base);
    let mut neighbourhood = Neighbourhood::default();
    let mut is_freed = vec![false; schedule.starts.len()];
    for activity in ranked(context, choice) {
        if neighbourhood.freed.len() < size && !std::mem::replace(&mut is_freed[activity], true) {
            neighbourhood.freed.push(schedule.starts[activity]);
        }
    }
    for resource in &schedule.resources {
        context.work += USE_WORK * resource.uses.len() as u64;
        let kept = resource.uses.iter().filter(|it| is_active(it, base) && !is_freed[it.activity]);
        keep_order(resource, kept.collect(), base, &mut neighbourhood);
    }
    for packing in &schedule.packings {
        context.work += PAIR_WORK * packing.len().pow(2) as u64;
        let kept: Vec<_> = packing.iter().filter(|it| !is_freed[it.activity]).collect();
        keep_relative_places(&kept, base, &mut neighbourhood);
    }
    neighbourhood
}

fn is_active(usage: &Use, base: &Snapshot) -> bool {
    base.is_true(usage.present) && usage.demand.min(base) > 0 && usage.time.length.min(base) > 0
}

/// The activities that take place, in the order in which to free them. Some may repeat.
fn ranked(Context { plan, base, rng, .. }: &mut Context, choice: Choice) -> Vec<usize> {
    let schedule = &plan.outline.schedule;
    let of_resource = |resource: &Resource| {
        let active = resource.uses.iter().filter(|it| is_active(it, base));
        Vec::from_iter(active.map(|it| (it.activity, it.time.start.min(*base))))
    };
    let of_packing = |packing: &Vec<Placement>| {
        Vec::from_iter(packing.iter().map(|it| (it.activity, it.extents[0].start.min(*base))))
    };
    let mut groups: Vec<_> =
        schedule.resources.iter().map(of_resource).chain(schedule.packings.iter().map(of_packing)).collect();
    match choice {
        Choice::Resources => groups.shuffle(rng),
        Choice::Window | Choice::Random => groups = vec![groups.concat()],
    }
    for group in &mut groups {
        group.shuffle(rng);
        if let (Some(&(_, centre)), Choice::Window | Choice::Resources) = (group.first(), choice) {
            group.sort_by_key(|&(_, start)| start.abs_diff(centre));
        }
    }
    groups.concat().into_iter().map(|(activity, _)| activity).collect()
}

/// Each task takes its units of the resource from those that have ended longest ago, and has to follow them.
fn keep_order(resource: &Resource, mut uses: Vec<&Use>, base: &Snapshot, out: &mut Neighbourhood) {
    uses.sort_by_key(|it| it.time.start.min(base));
    let mut unused = resource.capacity.min(base);
    // The end of each task that still holds units, its index, and their number.
    let mut holders = BinaryHeap::new();
    for (index, usage) in uses.iter().enumerate() {
        let demand = usage.demand.min(base);
        out.kept.extend([usage.present.atom(), usage.demand.eq(demand), usage.time.length.ge(1)]);
        let mut missing = demand - demand.min(unused);
        unused -= demand - missing;
        while missing > 0
            && let Some(Reverse((end, holder, units))) = holders.pop()
        {
            let earlier: &Use = uses[holder];
            out.order.extend(precedence(earlier.time, usage.time, base));
            holders.extend((units > missing).then(|| Reverse((end, holder, units - missing))));
            missing -= units;
        }
        holders.push(Reverse((
            usage.time.start.min(base).saturating_add(usage.time.length.min(base)),
            index,
            demand,
        )));
    }
}

/// Each two boxes stay apart along the axis on which they are furthest apart.
fn keep_relative_places(boxes: &[&Placement], base: &Snapshot, out: &mut Neighbourhood) {
    for (index, p) in boxes.iter().enumerate() {
        for q in &boxes[..index] {
            let ways = p.extents.iter().zip(&q.extents).flat_map(|(&p, &q)| [(p, q), (q, p)]);
            let widest = ways.max_by_key(|&(first, second)| gap(first, second, base));
            out.order.extend(widest.and_then(|(first, second)| precedence(first, second, base)));
        }
    }
}

fn gap(first: Span, second: Span, base: &Snapshot) -> i128 {
    i128::from(second.start.min(base))
        - i128::from(first.start.min(base))
        - i128::from(first.length.min(base))
}

/// That `second` follows `first` at the length that this has in the base, if that is so there and is a difference.
fn precedence(first: Span, second: Span, base: &Snapshot) -> Option<Precedence> {
    let (from, to) = (first.start, second.start);
    let is_difference = from.scale() == 1 && to.scale() == 1 && from.var().id() != to.var().id();
    let offset = i128::from(from.offset) + i128::from(first.length.min(base)) - i128::from(to.offset);
    let offset = i32::try_from(offset).ok().filter(|_| is_difference && gap(first, second, base) >= 0)?;
    Some(Precedence { first: from.var(), offset, second: to.var() })
}
