//! The ways to complete the change of one input to a move that keeps a structure whole.

use rand::prelude::*;
use smallvec::SmallVec;

use super::aim::Change;
use crate::local::network::{Edge, Group, GroupKind, Id, Input, Network, Term};
use crate::local::state::State;

/// The longest stretch that is shifted or reversed where values may repeat, and where they may not.
const MAX_ALIKE_STRETCH: usize = 24;
const MAX_STRETCH: usize = 200;
/// The most members that are looked at in search of a partner.
const MAX_SCAN: usize = 4096;
/// A task that one resource moves on may then clash on another. It is moved so many times at most.
const FITTING_ROUNDS: usize = 6;
const MEMBER_WORK: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Nothing else changes.
    Single,
    /// The input trades values with one that has the new value, and that a constraint counts with it.
    Swap,
    /// It trades with any like input that has the new value.
    Trade,
    /// The value is taken from its place in a sequence, and those in between move up.
    Shift,
    /// The stretch of a sequence from the input to the value is reversed.
    Reverse,
    /// As `Shift`, in the inverse of a permutation: the values between the old and the new one move up.
    ShiftValues,
    /// As `Reverse`, in the inverse of a permutation.
    ReverseValues,
    /// In a circuit, a path from the new successor is moved behind the node: or-opt.
    Relocate,
    /// In a circuit, that path trades places with one from the old successor.
    Cross,
    /// In a circuit, the path from the old successor to the new one is reversed: 2-opt.
    TwoOpt,
    /// A task starts as early as its resources and the sums that bound it allow, from the new value or from any.
    Fit,
    /// What the change violates is repaired by further changes, and so on.
    Chain,
}

impl Shape {
    pub(super) const ALL: [Self; 12] = [
        Self::Single,
        Self::Swap,
        Self::Trade,
        Self::Shift,
        Self::Reverse,
        Self::ShiftValues,
        Self::ReverseValues,
        Self::Relocate,
        Self::Cross,
        Self::TwoOpt,
        Self::Fit,
        Self::Chain,
    ];

    /// Whether the network has moves of this shape.
    pub(super) fn applies(self, net: &Network) -> bool {
        match self {
            Self::Single | Self::Chain => true,
            Self::Fit => net.measures.iter().any(|measure| measure.0.is_incremental()),
            _ => net.groups.iter().any(|group| self.suits(group)),
        }
    }

    fn suits(self, group: &Group) -> bool {
        match self {
            Self::Single | Self::Fit | Self::Chain => false,
            Self::Swap => matches!(group.kind, GroupKind::Distinct | GroupKind::Counted),
            Self::Trade => group.kind == GroupKind::Alike,
            Self::Shift | Self::Reverse => matches!(group.kind, GroupKind::Distinct | GroupKind::Alike),
            Self::ShiftValues | Self::ReverseValues => group.kind == GroupKind::Distinct,
            Self::Relocate | Self::Cross | Self::TwoOpt => matches!(group.kind, GroupKind::Circuit(_)),
        }
    }
}

/// Writes the new values of a move.
pub(super) struct Draft<'a> {
    pub(super) net: &'a Network,
    pub(super) state: &'a State,
    pub(super) rng: &'a mut SmallRng,
    /// The nodes of inputs, each with its new value.
    pub(super) changes: &'a mut Vec<(Id, i64)>,
    /// Whether a circuit that is whole must stay so. Subtours are often a way to a first solution, but seldom to a
    /// better one, since the cost may not even count them.
    pub(super) keeps_circuits: bool,
    pub(super) work: u64,
}

type Path = SmallVec<[usize; 32]>;

impl Draft<'_> {
    /// `None` if the input has no move of this shape, or it would leave a domain.
    pub(super) fn complete(&mut self, shape: Shape, (input, value): Change) -> Option<()> {
        let net = self.net;
        let input = &net.inputs[input];
        let shape = match (shape, input.home) {
            _ if self.keeps_circuits && self.is_in_whole_circuit(input, value) => match shape {
                Shape::Relocate | Shape::Cross | Shape::TwoOpt => shape,
                Shape::Chain => Shape::Relocate,
                _ => return None,
            },
            (Shape::Single | Shape::Chain, None) => return self.put(Term::of(input.node), value),
            (Shape::Fit, None) => return self.fit(input.node, value),
            (Shape::Single | Shape::Trade | Shape::Fit, Some(_)) => return None,
            (Shape::Chain, Some(_)) => Shape::Swap,
            _ => shape,
        };
        let keeps_home = |it: &&(u32, u32)| {
            let is_circuit = matches!(net.groups[it.0 as usize].kind, GroupKind::Circuit(_));
            is_circuit || input.home.is_none_or(|home| **it == home)
        };
        let groups =
            input.groups.iter().filter(keeps_home).map(|it| (&net.groups[it.0 as usize], it.1 as usize));
        let mut groups: SmallVec<[_; 8]> = groups.filter(|it| shape.suits(it.0)).collect();
        if groups.iter().any(|it| it.0.kind == GroupKind::Distinct) {
            groups.retain(|it| it.0.kind == GroupKind::Distinct);
        }
        let &(group, place) = groups.choose(self.rng)?;
        let (members, value) = (&group.members[..], group.members[place].at(value));
        match shape {
            Shape::Swap | Shape::Trade => {
                self.put(members[place], value)?;
                match self.holder(members, value) {
                    Some(other) => self.put(members[other], self.state.term(members[place])),
                    None => (group.kind == GroupKind::Distinct).then_some(()),
                }
            }
            Shape::Shift | Shape::Reverse => self.rearrange(shape, group, place, value),
            Shape::ShiftValues | Shape::ReverseValues => self.rerank(shape, members, place, value),
            _ => self.reroute(shape, members, place, value as usize),
        }
    }

    /// Whether the input is a successor in one cycle, which already visits `value`.
    fn is_in_whole_circuit(&mut self, input: &Input, value: i64) -> bool {
        input.groups.iter().any(|&(group, place)| {
            let Group { members, kind } = &self.net.groups[group as usize];
            let is_whole = matches!(kind, GroupKind::Circuit(subtours) if self.state.excess(*subtours) == 0);
            is_whole
                && (self.state.violated().is_empty()
                    || self.holder(members, members[place as usize].at(value)).is_some())
        })
    }

    fn put(&mut self, member: Term, value: i64) -> Option<()> {
        self.work += 4 * MEMBER_WORK;
        if self.state.term(member) != value {
            let (input, value) = (self.net.input(member.node)?, member.preimage(value)?);
            (self.net.nearest(input, value) == value).then(|| self.changes.push((member.node, value)))?;
        }
        Some(())
    }

    /// Gives an input the least value from `from` on, or from its least, that no resource and no sum objects to.
    fn fit(&mut self, id: Id, from: i64) -> Option<()> {
        let (net, state) = (self.net, self.state);
        let (current, range) = (state.value(id), net.node(id));
        let mut value = if self.rng.random() { from } else { range.min };
        for _ in 0..FITTING_ROUNDS {
            let before = value;
            for &edge in net.edges(id) {
                self.work += MEMBER_WORK;
                match edge {
                    Edge::Check { node, scale } => {
                        let bound = if scale > 0 { net.node(node).min } else { net.node(node).max };
                        let room = ((state.sum(node) - bound) * scale.signum()).div_euclid(scale.abs());
                        value = value.max(current - room);
                    }
                    Edge::Argument { node, slot } => {
                        let (term, (measure, values)) =
                            (net.operands(net.node(node))[slot as usize], state.measure(net, node));
                        if term.scale > 0 {
                            let fit = measure.next_fit(values, slot as usize, term.at(value), &mut self.work);
                            value = -(term.offset - fit).div_euclid(term.scale);
                        }
                    }
                    _ => {}
                }
                value = value.min(range.max);
            }
            if value == before {
                break;
            }
        }
        (value != current).then(|| self.put(Term::of(id), value))?
    }

    /// The place of a member that has the value.
    fn holder(&mut self, members: &[Term], value: i64) -> Option<usize> {
        let start = self.rng.random_range(0..members.len());
        (start..members.len()).chain(0..start).take(MAX_SCAN).find(|&place| {
            self.work += MEMBER_WORK;
            self.state.term(members[place]) == value
        })
    }

    fn rearrange(&mut self, shape: Shape, group: &Group, place: usize, value: i64) -> Option<()> {
        let members = &group.members;
        let other = if group.kind == GroupKind::Distinct {
            self.holder(members, value).filter(|other| other.abs_diff(place) <= MAX_STRETCH)?
        } else {
            let longest = self.rng.random_range(2..=MAX_ALIKE_STRETCH);
            self.rng.random_range(place.saturating_sub(longest)..members.len().min(place + longest + 1))
        };
        let stretch = &members[place.min(other)..=place.max(other)];
        let mut values: SmallVec<[_; 32]> = stretch.iter().map(|&member| self.state.term(member)).collect();
        let length = self.short_length().min(values.len() - 1);
        match shape {
            Shape::Reverse => values.reverse(),
            _ if other > place => values.rotate_right(length),
            _ => values.rotate_left(length),
        }
        // Where values may repeat, the one that is pushed out need not come back in.
        if shape == Shape::Shift && group.kind == GroupKind::Alike && self.rng.random() {
            values[place - place.min(other)] = value;
        }
        stretch.iter().zip(values).try_for_each(|(&member, value)| self.put(member, value))
    }

    fn rerank(&mut self, shape: Shape, members: &[Term], place: usize, value: i64) -> Option<()> {
        let (state, old) = (self.state, self.state.term(members[place]));
        let between = old.min(value)..=old.max(value);
        (members.len() <= MAX_SCAN && old.abs_diff(value) <= MAX_STRETCH as u64).then_some(())?;
        self.work += MEMBER_WORK * members.len() as u64;
        let (size, length) = ((value - old).abs() + 1, self.short_length() as i64);
        let turn = (old - value).signum() * length.min(size - 1);
        let image = |it: i64| match shape {
            Shape::ReverseValues => old + value - it,
            _ => between.start() + (it - between.start() + turn).rem_euclid(size),
        };
        let mut moved = members.iter().map(|&it| (it, state.term(it))).filter(|it| between.contains(&it.1));
        moved.try_for_each(|(member, it)| self.put(member, image(it)))
    }

    /// 1 half of the time, 2 a quarter of the time, and so on.
    fn short_length(&mut self) -> usize {
        1 + self.rng.random::<u32>().trailing_zeros() as usize
    }

    /// At most `length` nodes from `first` on. It ends before `end`, and before a node whose successor is fixed.
    fn path(&mut self, next: &[Term], first: usize, length: usize, end: usize) -> Path {
        let nodes = std::iter::successors(Some(first), |&node| Some(self.state.term(next[node]) as usize));
        let is_inside = |&node: &usize| node != end && !next[node].is_constant();
        let path: Path = nodes.take(length.min(next.len())).take_while(is_inside).collect();
        self.work += 2 * MEMBER_WORK * path.len() as u64;
        path
    }

    /// Makes each node the successor of the one before.
    fn link(&mut self, next: &[Term], nodes: &[&[usize]]) -> Option<()> {
        let nodes = nodes.iter().copied().flatten();
        nodes.clone().zip(nodes.skip(1)).try_for_each(|(&from, &to)| self.put(next[from], to as i64))
    }

    /// Makes `target` the successor of `node`, and keeps the circuit one cycle.
    fn reroute(&mut self, shape: Shape, next: &[Term], node: usize, target: usize) -> Option<()> {
        let state = self.state;
        let after = |node: usize| state.term(next[node]) as usize;
        let old = after(node);
        if target == node {
            let before = self.holder(next, node as i64)?;
            return self.link(next, &[&[before, old]]).and_then(|()| self.link(next, &[&[node, node]]));
        } else if after(target) == target {
            return self.link(next, &[&[node, target, old]]);
        }
        let before = self.holder(next, target as i64)?;
        if old == node {
            return self.link(next, &[&[before, node, target]]);
        }
        // Where fixed arcs cut the circuit into routes, a long path is the rest of its route.
        let length = if self.rng.random_ratio(1, 4) { MAX_STRETCH } else { 0 };
        let lengths = [self.short_length().max(length), self.short_length().max(length)];
        if shape == Shape::TwoOpt {
            let mut path = self.path(next, old, MAX_STRETCH, after(target));
            path.reverse();
            return (path.first() == Some(&target))
                .then(|| self.link(next, &[&[node], &path, &[after(target)]]))?;
        }
        let mut moved = self.path(next, target, lengths[0], node);
        let rest = after(*moved.last()?);
        if shape == Shape::Relocate && self.rng.random_ratio(1, 4) {
            moved.reverse();
        }
        let traded =
            if shape == Shape::Cross { self.path(next, old, lengths[1], before) } else { Path::new() };
        let resumed = traded.last().map_or(old, |&last| after(last));
        self.link(next, &[&[node], &moved, &[resumed]])?;
        self.link(next, &[&[before], &traded, &[rest]])
    }
}
