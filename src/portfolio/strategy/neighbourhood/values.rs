//! Neighbourhoods that free some related variables, and keep the values of the others.

use std::hash::BuildHasher;

use rand::prelude::*;
use rustc_hash::FxBuildHasher;

use super::walk::walk;
use super::{Context, Neighbourhood, Plan};
use crate::kernel::{Domains, IntVar, Read};
use crate::view::IntView;

/// The work that is charged for each candidate variable.
const VARIABLE_WORK: u64 = 40;
/// The costliest terms are drawn in tournaments of this size.
const COSTLY_TOURNAMENT: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) basis: Basis,
    pub(super) relatedness: Relatedness,
    pub(super) keep: Keep,
}

/// The variables that are kept or freed. All others are free.
#[derive(Clone, Copy, Debug)]
pub(super) enum Basis {
    Decisions,
    /// One of the outline's bases.
    Part(usize),
    Matrix(usize),
}

impl Basis {
    pub(super) fn variables(self, plan: &Plan) -> &[IntVar] {
        match self {
            Self::Decisions => &plan.decisions,
            Self::Part(index) => &plan.outline.bases[index],
            Self::Matrix(index) => &plan.outline.matrices[index].cells,
        }
    }
}

/// Which variables are freed together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relatedness {
    Random,
    /// Runs of neighbours in the annotation's order.
    Segments,
    /// Those that are few constraints away from one variable.
    Constraints,
    /// Those that are few constraints away from some of the costliest terms of the objective.
    Costly,
    /// Those whose values are near one value: a window in time.
    NearValues,
    /// Those that have one of a few values: whole bins, machines or colours.
    SameValues,
    /// Random rows or columns of a matrix, along this axis.
    Lines(usize),
    /// Neighbouring ones.
    Band(usize),
    /// The cells where random lines of all axes cross.
    Block,
}

/// How a variable that is not freed keeps its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    Exactly,
    /// The value may fall, as a task may start earlier.
    AtMost,
    /// A variable at its least value stays free. In a matrix of Booleans this keeps only the ones.
    UnlessLeast,
}

impl Choice {
    /// The variables of the basis that are not fixed, by their indices.
    pub(super) fn candidates(self, plan: &Plan, domains: &Domains) -> Vec<u32> {
        self.basis
            .variables(plan)
            .iter()
            .zip(0..)
            .filter(|(x, _)| !x.is_fixed(domains))
            .map(|it| it.1)
            .collect()
    }

    /// Frees `size` of the candidates in `members`, which are ascending, and leaves there those that are not kept.
    pub(super) fn neighbourhood(
        self,
        context: &mut Context,
        members: &mut Vec<u32>,
        size: usize,
    ) -> Neighbourhood {
        let Context { plan, base, domains, .. } = *context;
        let variable = |member: u32| self.basis.variables(plan)[member as usize];
        context.work += VARIABLE_WORK * members.len() as u64;
        let stays_free = |&member: &u32| {
            self.keep == Keep::UnlessLeast
                && base.lower(variable(member)) == domains.root_lower(variable(member))
        };
        let (free, mut others): (Vec<_>, Vec<_>) = members.iter().copied().partition(stays_free);
        let size = size.min(others.len());
        if size < others.len() {
            self.put_first(context, &mut others, size);
        }
        let (freed, kept) = others.split_at(size);
        let atom =
            |x: IntVar| if self.keep == Keep::AtMost { x.le(base.lower(x)) } else { x.eq(base.lower(x)) };
        *members = [freed, &free].concat();
        Neighbourhood {
            kept: kept.iter().map(|&member| atom(variable(member))).collect(),
            freed: freed.iter().copied().map(variable).collect(),
            order: Vec::new(),
        }
    }

    /// Moves `size` related members to the front. There are more members than that.
    fn put_first(self, context: &mut Context, members: &mut [u32], size: usize) {
        let Context { plan, base, domains, parameters, .. } = *context;
        let variable = |member: u32| self.basis.variables(plan)[member as usize];
        if self.relatedness == Relatedness::Segments {
            let segments = context.rng.random_range(1..=parameters.max_segments);
            for from in (0..segments).map(|segment| size * segment / segments) {
                let rest = &mut members[from..];
                rest.rotate_left(context.rng.random_range(0..rest.len()));
            }
            return;
        }
        members.shuffle(context.rng);
        // A salted hash puts values or lines in random order, and keeps equal ones together.
        let (seed, salt) = (members[0], context.rng.random::<u64>());
        let scattered = |key: u64| FxBuildHasher.hash_one(FxBuildHasher.hash_one((salt, key)));
        let value = |member: u32| base.lower(variable(member));
        match (self.relatedness, self.basis) {
            (Relatedness::NearValues, _) => members.sort_by_key(|&it| value(it).abs_diff(value(seed))),
            (Relatedness::SameValues, _) => members.sort_by_cached_key(|&it| scattered(value(it) as u64)),
            (Relatedness::Constraints | Relatedness::Costly, _) => {
                let starts =
                    if self.relatedness == Relatedness::Costly { costly_terms(context) } else { Vec::new() };
                let owners: Vec<_> = members.iter().map(|&it| domains.owner(variable(it))).collect();
                let ranks = walk(context, &starts, &owners, size);
                members.sort_by_cached_key(|&it| {
                    ranks.get(&domains.owner(variable(it))).copied().unwrap_or(u32::MAX)
                });
            }
            (relatedness, Basis::Matrix(index)) => {
                let matrix = &plan.outline.matrices[index];
                let line = |member: u32, axis| matrix.line(member as usize, axis);
                let rank =
                    |member, axis: usize| scattered((line(member, axis) * matrix.shape.len() + axis) as u64);
                members.sort_by_cached_key(|&member| match relatedness {
                    Relatedness::Lines(axis) => rank(member, axis),
                    Relatedness::Band(axis) => line(member, axis).abs_diff(line(seed, axis)) as u64,
                    _ => (0..matrix.shape.len()).map(|axis| rank(member, axis)).max().unwrap_or(0),
                });
            }
            _ => {}
        }
    }
}

/// A few terms of the objective that could be much better, and are not fixed.
fn costly_terms(Context { plan, base, domains, parameters, rng, work }: &mut Context) -> Vec<IntVar> {
    let terms = plan.objective.summands.iter().flat_map(|sum| &sum.terms);
    let excess = |&(x, weight): &(IntVar, i64)| {
        (x, weight.saturating_mul(base.lower(x).saturating_sub(domains.lower(x))))
    };
    let costly: Vec<_> = terms.map(excess).inspect(|_| *work += 1).filter(|term| term.1 > 0).collect();
    let count = rng.random_range(1..=parameters.max_segments);
    let mut draw = |_| (0..COSTLY_TOURNAMENT).filter_map(|_| costly.choose(rng)).max_by_key(|term| term.1);
    (0..count).filter_map(&mut draw).map(|term| domains.owner(term.0)).collect()
}
