//! Dominated sums: those with the same terms as one that always holds, which then decides them.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::model::{
    Constraint, Enforcement, Journal, Kind, Linear, Lit, Model, Multiple, Relation, Strength,
};

/// The least and the greatest value of a sum.
type Interval = (i128, i128);

pub(super) fn decide(model: &mut Model) -> usize {
    let (constraints, journal) = (&mut model.constraints, &mut model.variables.journal);
    let hash = |(constraint, index)| {
        let mut hasher = FxHasher::default();
        oriented(sum_of(constraint)?).for_each(|term| term.hash(&mut hasher));
        Some((hasher.finish(), index))
    };
    let mut hashes: Vec<(u64, u32)> = constraints.iter().zip(0..).filter_map(hash).collect();
    hashes.sort_unstable();
    let mut decided = 0;
    for alike in hashes.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        let members = alike.iter().map(|&(_, index)| index as usize);
        let sum = |index: usize| sum_of(&constraints[index]).expect("it has a hash");
        let first = sum(alike[0].1 as usize);
        let parallel = members.filter(|&index| oriented(sum(index)).eq(oriented(first)));
        let group: Vec<_> = parallel.map(|index| (index, values_allowed(sum(index)))).collect();
        decided += decide_group(constraints, &group, journal);
    }
    decided
}

/// Each member is a constraint's index, with the values of the common sum for which that constraint holds.
fn decide_group(constraints: &mut [Constraint], group: &[(usize, Interval)], journal: &mut Journal) -> usize {
    let certain = || group.iter().filter(|member| constraints[member.0].enforcement == Enforcement::ALWAYS);
    // Of two bounds that are as tight, an equation's wins, so that the other one is decided.
    let lower = certain().max_by_key(|(_, (low, high))| (*low, low == high));
    let upper = certain().min_by_key(|(_, (low, high))| (*high, low != high));
    let (Some(&(lower, (low, _))), Some(&(upper, (_, high)))) = (lower, upper) else { return 0 };
    let [from_below, from_above] = [lower, upper].map(|index| constraints[index].position);
    let (mut lower, mut decided) = (lower, 0);
    if low == high
        && lower != upper
        && let Kind::Linear(sum) = &mut constraints[upper].kind
    {
        (sum.relation, lower) = (Relation::Equal, upper);
        journal.argue_from([from_below, from_above]);
        journal.state(&constraints[upper]);
    }
    let is_kept = |index| index == lower && low > i128::MIN || index == upper && high < i128::MAX;
    for &(index, (first, last)) in group {
        let truth = if low > high || last < low || first > high {
            false
        } else if first <= low && high <= last && !is_kept(index) {
            true
        } else {
            continue;
        };
        // A disjunction of one constant has this truth, and normalisation applies it to the enforcement.
        constraints[index].kind = Kind::Or([Lit::constant(truth)][..].into());
        journal.argue_from([constraints[index].position, from_below, from_above]);
        journal.state(&constraints[index]);
        decided += 1;
    }
    decided
}

fn sum_of(constraint: &Constraint) -> Option<&Linear> {
    match &constraint.kind {
        Kind::Linear(sum) if sum.terms.len() > 1 && constraint.strength < Strength::Domain => Some(sum),
        _ => None,
    }
}

/// The terms, negated if that makes the first coefficient positive.
fn oriented(sum: &Linear) -> impl Iterator<Item = Multiple> {
    let sign = sum.terms[0].coefficient.signum();
    sum.terms.iter().map(move |term| Multiple { coefficient: sign * term.coefficient, ..*term })
}

/// The values of the [`oriented`] sum that satisfy the comparison.
fn values_allowed(sum: &Linear) -> Interval {
    let (constant, is_negated) = (i128::from(sum.constant), sum.terms[0].coefficient < 0);
    match (sum.relation, is_negated) {
        (Relation::AtMost, false) => (i128::MIN, constant),
        (Relation::AtMost, true) => (-constant, i128::MAX),
        (Relation::Equal, false) => (constant, constant),
        (Relation::Equal, true) => (-constant, -constant),
    }
}
