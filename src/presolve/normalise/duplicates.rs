//! Finds sums that are stated twice. Flattening removes those that are spelt alike, but not `x ≤ y` beside
//! `y < x`, or two that differ only in views.

use std::borrow::Cow;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::linear::is_negatable;
use crate::model::{Constraint, Enforcement, Journal, Kind, Linear, Relation, Strength};

/// Where a literal is known to be the truth of a sum, replaces that sum by the literal in every other
/// constraint. Returns the indices of those.
pub(super) fn link(constraints: &mut [Constraint], journal: &mut Journal) -> Vec<u32> {
    let hash = |(constraint, index)| Some((FxBuildHasher.hash_one(&*canonical(constraint)?.0), index));
    let mut hashes: Vec<(u64, u32)> = constraints.iter().zip(0..).filter_map(hash).collect();
    hashes.sort_unstable();
    let mut rewritten = Vec::new();
    for alike in hashes.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        let sum_of = |&(_, index): &(u64, u32)| {
            canonical(&constraints[index as usize])
                .map(|(sum, enforcement)| (index, sum.into_owned(), enforcement))
        };
        let sums: Vec<_> = alike.iter().filter_map(sum_of).collect();
        let decider = sums.iter().find(|(.., enforcement)| enforcement.equivalent().is_some());
        let (kept, kept_sum, kept_enforcement) = decider.unwrap_or(&sums[0]);
        for &(index, _, enforcement) in sums.iter().filter(|(index, sum, _)| index != kept && sum == kept_sum)
        {
            let premises = [index, *kept].map(|index| constraints[index as usize].position);
            let duplicate = &mut constraints[index as usize];
            if let Some(truth) = kept_enforcement.equivalent() {
                (duplicate.kind, duplicate.enforcement) =
                    (Kind::Or([truth].into_iter().collect()), enforcement);
                journal.argue_from(premises);
                journal.state(duplicate);
                rewritten.push(index);
            } else if enforcement == *kept_enforcement {
                duplicate.enforcement = Enforcement::VOID;
            } else {
                continue;
            }
            let (strength, defines) = (duplicate.strength, duplicate.defines);
            let kept = &mut constraints[*kept as usize];
            (kept.strength, kept.defines) = (kept.strength.max(strength), kept.defines.or(defines));
        }
    }
    rewritten
}

/// A sum of several terms, written with a positive first coefficient, and its enforcement when so written.
fn canonical(constraint: &Constraint) -> Option<(Cow<'_, Linear>, Enforcement)> {
    let Constraint { kind: Kind::Linear(sum), enforcement, strength, .. } = constraint else { return None };
    if sum.terms.len() < 2
        || *enforcement == Enforcement::VOID
        || *strength == Strength::Specialised
        || !is_negatable(sum)
    {
        return None;
    }
    Some(match sum.relation {
        _ if sum.terms[0].coefficient > 0 => (Cow::Borrowed(sum), *enforcement),
        Relation::Equal => (Cow::Owned(sum.mirrored()), *enforcement),
        Relation::AtMost => (Cow::Owned(sum.opposite()), !*enforcement),
    })
}
