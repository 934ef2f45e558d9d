//! Merges binary clauses and at-most-one constraints into maximal cliques. One long constraint is smaller than
//! its pairs, and its row in the linear relaxation is stronger.

use super::booleans::Count;
use super::cliques::{self, Clique, Sets};
use crate::model::{Constraint, Enforcement, Kind, Linear, Lit, Model, Relation};

/// Fewer literals are propagated faster as binary clauses.
const MIN_SIZE: usize = 4;

pub(super) fn merge(model: &mut Model) -> usize {
    // For each set of literals, its constraint, and whether that says no more than "at most one".
    let (mut sets, mut sources) = (Sets::default(), Vec::new());
    for (index, constraint) in model.constraints.iter().enumerate() {
        if let Some(count) = Count::of(&model.variables, constraint).filter(|count| count.limit == 1) {
            sets.push(count.literals.iter().map(|lit| lit.index() as u32));
            sources.push((index, count.relation == Relation::AtMost));
        }
    }
    let has_grown = |clique: &Clique| clique.members.len() > sets.get(clique.seed).len();
    let replaced = |clique: &Clique| {
        let seed = has_grown(clique).then_some(clique.seed);
        Vec::from_iter(clique.covered.iter().copied().chain(seed).filter(|&set| sources[set].1))
    };
    let keeps_model_small = |clique: &Clique| {
        let saved: usize = replaced(clique).iter().map(|&set| sets.get(set).len()).sum();
        !has_grown(clique) || clique.members.len() >= MIN_SIZE && saved >= clique.members.len()
    };
    let mut merged = 0;
    for clique in cliques::grow(&sets, sets.len(), keeps_model_small) {
        for set in replaced(&clique) {
            model.constraints[sources[set].0].enforcement = Enforcement::VOID;
            merged += 1;
        }
        if has_grown(&clique) {
            let mut sum = Linear::new(Relation::AtMost, 1);
            for &lit in &clique.members {
                sum.add(1, Lit::from_index(lit as usize).into()).expect("the numbers are small");
            }
            let position = model.constraints[sources[clique.seed].0].position;
            let merged = Constraint::new(Kind::Linear(sum), position);
            model.variables.journal.argue_from([]);
            model.variables.journal.state(&merged);
            model.constraints.push(merged);
        }
    }
    merged
}
