//! A random walk through the constraints, nearly breadth first.

use rand::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::kernel::IntVar;
use crate::parameters::Parameters;
use crate::view::IntView;

/// The work that is charged for each constraint that a walk meets.
const CONSTRAINT_WORK: u64 = 150;

/// Walks from the `starts`, or from the first of the `candidates`, until it has met `count` of those. Returns for each
/// variable that it has met how many it met before.
pub(super) fn walk(
    context: &mut Context,
    starts: &[IntVar],
    candidates: &[IntVar],
    count: usize,
) -> FxHashMap<IntVar, u32> {
    let mut walk = Walk {
        ranks: FxHashMap::default(),
        met: Vec::new(),
        candidates: candidates.iter().copied().collect(),
        wanted: count,
    };
    starts.iter().for_each(|&x| walk.meet(x));
    let (mut fresh_starts, mut expanded) = (candidates.iter(), 0);
    while walk.wanted > 0 {
        if expanded < walk.met.len() {
            let window = expanded..walk.met.len().min(expanded + context.parameters.walk_window);
            walk.met.swap(expanded, context.rng.random_range(window));
            walk.expand(context, walk.met[expanded]);
            expanded += 1;
        } else if let Some(&start) = fresh_starts.next() {
            walk.meet(start);
        } else {
            break;
        }
    }
    walk.ranks
}

struct Walk {
    ranks: FxHashMap<IntVar, u32>,
    /// The variables whose constraints have been followed, and then the frontier.
    met: Vec<IntVar>,
    candidates: FxHashSet<IntVar>,
    /// The candidates that it has yet to meet.
    wanted: usize,
}

impl Walk {
    fn meet(&mut self, x: IntVar) {
        let rank = self.met.len() as u32;
        if *self.ranks.entry(x).or_insert(rank) == rank {
            self.wanted = self.wanted.saturating_sub(usize::from(self.candidates.contains(&x)));
            self.met.push(x);
        }
    }

    /// Meets some of the free variables that share a constraint with `x`.
    fn expand(&mut self, Context { plan, domains, parameters, rng, work, .. }: &mut Context, x: IntVar) {
        let Parameters { walk_constraints, walk_small_scope, walk_variables, .. } = **parameters;
        let Some(constraints) = plan.graph.occurrences.get(x.id()) else { return };
        for &constraint in constraints.sample(rng, walk_constraints) {
            *work += CONSTRAINT_WORK;
            let scope = &plan.graph.scopes[constraint as usize];
            let size = scope.len() as u32;
            if size <= walk_small_scope || rng.random_ratio(walk_small_scope, size) {
                scope
                    .sample(rng, walk_variables)
                    .filter(|y| !y.is_fixed(*domains))
                    .for_each(|&y| self.meet(y));
            }
        }
    }
}
