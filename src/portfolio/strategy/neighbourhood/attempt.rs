//! Searches one neighbourhood.

use rand::prelude::*;

use super::Neighbourhood;
use super::trajectory::Aim;
use crate::kernel::{Atom, Read};
use crate::parameters::Parameters;
use crate::search::{Guide, Objective, Recover, Snapshot, Tree, Verdict};
use crate::view::IntView;

pub(super) struct Attempt<'a> {
    pub(super) objective: &'a Objective,
    pub(super) guide: Guide,
    pub(super) failures: u64,
    pub(super) work: u64,
    pub(super) parameters: &'a Parameters,
}

pub(super) struct Outcome {
    /// The best that was found.
    pub(super) solution: Option<Snapshot>,
    /// Whether the neighbourhood has no better one.
    pub(super) is_complete: bool,
}

impl Attempt<'_> {
    /// Adds restrictions to the tree, which the caller lifts.
    pub(super) fn run<M: Recover>(
        &self,
        tree: &mut Tree<M>,
        base: &Snapshot,
        aim: Aim,
        Neighbourhood { mut kept, order, freed }: Neighbourhood,
    ) -> Outcome {
        let (rng, domains) = tree.rng_and_domains();
        kept.shuffle(rng);
        let demands = match aim {
            Aim::Better => vec![self.objective.improving_on(base)],
            Aim::Other { greatest_cost, .. } => {
                let changed = freed.iter().filter(|x| !x.is_fixed(domains)).choose(rng);
                Vec::from_iter(
                    [self.objective.cost.le(greatest_cost)]
                        .into_iter()
                        .chain(changed.map(|&x| x.ne(base.lower(x)))),
                )
            }
        };
        let mut refusals = self.parameters.max_neighbourhood_refusals;
        if !tree.restrict(&demands, &order) || !keep_where_consistent(tree, &kept, &mut refusals) {
            return Outcome { solution: None, is_complete: true };
        }
        tree.follow(base.clone());
        self.optimise(tree)
    }

    /// Each further solution has to improve by twice as much as the last one had to, so that small steps are few.
    fn optimise<M: Recover>(&self, tree: &mut Tree<M>) -> Outcome {
        let (objective, budget) = (self.objective, tree.budget(self.failures, tree.work() + self.work));
        let (mut solution, mut step) = (None::<Snapshot>, 0.0);
        loop {
            let verdict = tree.search(self.guide, budget);
            if verdict != Verdict::Solution {
                return Outcome { solution, is_complete: matches!(verdict, Verdict::Refuted(_)) };
            }
            let found = tree.snapshot();
            let value = |solution: &Snapshot| objective.value_of(objective.cost.min(solution));
            let leap = objective.cost.le(objective.cost_of(value(&found) - step));
            let demands = [objective.improving_on(&found), if step > 0.0 { leap } else { Atom::TRUE }];
            step = solution.as_ref().map_or(0.0, |last| (2.0 * step).max(value(last) - value(&found)));
            tree.follow(found.clone());
            solution = Some(found);
            if !tree.restrict(&demands, &[]) {
                return Outcome { solution, is_complete: true };
            }
        }
    }
}

/// Restricts the tree by the atoms, less those that propagation refutes. That frees just the variables that stand in
/// the way of the aim. It gives up after so many `refusals` that took a propagation to find.
fn keep_where_consistent<M: Recover>(tree: &mut Tree<M>, atoms: &[Atom], refusals: &mut u64) -> bool {
    let is_open = |atom: &Atom| !tree.store().entails(*atom) && !tree.store().entails(!*atom);
    let open: Vec<_> = atoms.iter().copied().filter(is_open).collect();
    if open.is_empty() || tree.restrict(&open, &[]) {
        true
    } else if *refusals == 0 || tree.is_finished() {
        false
    } else if open.len() == 1 {
        *refusals -= 1;
        true
    } else {
        open.chunks(open.len().div_ceil(2)).all(|half| keep_where_consistent(tree, half, refusals))
    }
}
