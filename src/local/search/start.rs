//! The assignment that search starts from when no solution is known.

use rand::prelude::*;
use rustc_hash::FxHashSet;

use crate::local::network::{Group, GroupKind, Network};

/// An input with a wider range than this starts near 0.
const MAX_RANDOM_RANGE: i64 = 1 << 32;
/// The most values that are tried for a member of a group, in search of one that no other has.
const MAX_TRIES: i64 = 1024;

/// Booleans are false, as most are in most solutions. Other values are random, and differ where they must.
pub(super) fn random_inputs(net: &Network, rng: &mut SmallRng) -> Vec<i64> {
    let draw = |input: usize| {
        let node = net.node(net.inputs[input].node);
        let is_random = (2..=MAX_RANDOM_RANGE).contains(&(node.max - node.min));
        net.nearest(input, if is_random { rng.random_range(node.min..=node.max) } else { 0 })
    };
    let mut values: Vec<_> = (0..net.inputs.len()).map(draw).collect();
    let mut is_placed = vec![false; values.len()];
    let mut groups: Vec<_> = (0..).zip(&net.groups).filter(|it| it.1.kind == GroupKind::Distinct).collect();
    let home = |group: &Group| net.inputs[net.input(group.members[0].node)?].home.map(|home| home.0);
    groups.sort_by_key(|&(index, group)| home(group) != Some(index));
    for (_, group) in groups {
        make_distinct(net, group, &mut values, &mut is_placed);
    }
    values
}

/// Moves each member that is not placed yet to its next value that is not taken, the narrowest first.
fn make_distinct(net: &Network, group: &Group, values: &mut [i64], is_placed: &mut [bool]) {
    let members = group.members.iter().filter_map(|&member| Some((net.input(member.node)?, member)));
    let mut members: Vec<_> = members.collect();
    members.sort_by_key(|&(input, it)| (!is_placed[input], net.node(it.node).max - net.node(it.node).min));
    let mut taken = FxHashSet::default();
    for (input, member) in members {
        let node = net.node(member.node);
        let size = node.max - node.min + 1;
        let mut tries =
            (0..size.min(MAX_TRIES)).map(|step| node.min + (values[input] - node.min + step) % size);
        let is_free = |&value: &i64| !taken.contains(&member.at(value)) && net.nearest(input, value) == value;
        if !std::mem::replace(&mut is_placed[input], true) {
            values[input] = tries.find(is_free).unwrap_or(values[input]);
        }
        taken.insert(member.at(values[input]));
    }
}
