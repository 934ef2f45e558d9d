//! Searches vast and unbounded integers outward from small values.
//!
//! Depth-first search fixes one variable, and may then never come to the end of the others' values. This strategy
//! assumes a *box* that keeps them all near zero at once, and widens the box when it holds no solution.

use std::collections::BTreeMap;

use super::{Strategy, Turn};
use crate::kernel::{Atom, INFINITY, IntVar, Read};
use crate::parameters::Parameters;
use crate::search::{Guide, Recover, Verdict};
use crate::view::IntView;

/// The work that is charged for looking at a variable.
const VARIABLE_WORK: u64 = 5;
/// The widest box. Sums of products of larger values might not fit in 64 bits.
const MAX_RADIUS: i64 = 1 << 30;

pub(in crate::portfolio) fn new<M: Recover>(parameters: &Parameters) -> Box<dyn Strategy<M>> {
    Box::new(SmallValues {
        least_radius: parameters.unbounded_step,
        open_attempts: 0,
        open_work: 0,
        selectors: BTreeMap::new(),
    })
}

struct SmallValues {
    /// Narrower boxes have been refuted.
    least_radius: i64,
    /// The attempts since then that came to no end, and their work.
    open_attempts: u64,
    open_work: u64,
    /// For each radius that has been tried, the atom that puts the decision variables in their box.
    selectors: BTreeMap<i64, Atom>,
}

impl<M: Recover> Strategy<M> for SmallValues {
    fn is_ready(&self, turn: &Turn<M>) -> bool {
        self.least_radius <= MAX_RADIUS && vast_decisions(turn).chain(unbounded(turn)).next().is_some()
    }

    fn promise(&self, turn: &Turn<M>) -> f64 {
        if turn.best().is_some() { turn.parameters.late_box_promise } else { 1.0 }
    }

    fn run(&mut self, turn: &mut Turn<M>) {
        let growth = turn.parameters.box_growth;
        while turn.has_time() && self.least_radius <= MAX_RADIUS && turn.restart() {
            // A box may be hard to refute while a wider one is easy to solve. Each width gets half as many
            // attempts as the one before.
            let widenings = (self.open_attempts + 1).trailing_zeros();
            let radius = self.least_radius.saturating_mul(growth.saturating_pow(widenings)).min(MAX_RADIUS);
            let start = turn.work();
            // Attempts grow longer, since without learning each starts from nothing.
            turn.extend(self.open_work / turn.parameters.box_patience);
            if self.assume_box(turn, radius) && !exhausts_box(turn) {
                self.open_attempts += 1;
                self.open_work += turn.work() - start;
            } else {
                self.least_radius = radius * growth;
                (self.open_attempts, self.open_work) = (0, 0);
            }
        }
    }
}

impl SmallValues {
    /// Assumes the box, and says whether propagation allows it.
    fn assume_box<M: Recover>(&mut self, turn: &mut Turn<M>, radius: i64) -> bool {
        turn.charge(VARIABLE_WORK * turn.structure.model_variables as u64);
        // With only some of the decision variables in the box, the bounds of the others might creep without end.
        let selector = *self.selectors.entry(radius).or_insert_with(|| {
            let sides: Vec<_> = vast_decisions(turn).flat_map(|x| sides(turn.store(), x, radius)).collect();
            turn.add_selector(&sides)
        });
        turn.assume([selector]);
        // Most other variables get their bounds from those, and may need far larger values.
        let others: Vec<_> = unbounded(turn).collect();
        turn.propagate()
            && others.into_iter().all(|x| {
                if !is_unbounded(turn.store(), x) {
                    return true;
                }
                turn.assume(sides(turn.store(), x, radius));
                turn.propagate()
            })
    }
}

/// The bounds that keep `x` within `radius` of its value nearest to zero.
fn sides(s: &impl Read, x: IntVar, radius: i64) -> [Atom; 2] {
    let centre = 0.clamp(s.lower(x), s.upper(x));
    let side = |step: i64| centre.saturating_add(step).clamp(1 - INFINITY, INFINITY - 1);
    [x.ge(side(-radius)), x.le(side(radius))]
}

fn is_unbounded(s: &impl Read, x: IntVar) -> bool {
    s.lower(x) == -INFINITY || s.upper(x) == INFINITY
}

/// Whether `x` is an integer other than the cost, which follows from the rest.
fn belongs_in_box<M: Recover>(turn: &Turn<M>, x: IntVar) -> bool {
    !turn.is_float(x) && turn.objective().is_none_or(|objective| objective.cost.var().id() != x.id())
}

/// The decision variables that are vast at the root.
fn vast_decisions<M: Recover>(turn: &Turn<M>) -> impl Iterator<Item = IntVar> {
    let root = turn.store().present().root();
    let is_vast = move |x: IntVar| root.upper(x).abs_diff(root.lower(x)) >= turn.parameters.vast_width;
    turn.structure.decision_variables.iter().copied().filter(move |&x| is_vast(x) && belongs_in_box(turn, x))
}

/// The integers of the model that are unbounded at the root.
fn unbounded<M: Recover>(turn: &Turn<M>) -> impl Iterator<Item = IntVar> {
    let (root, variables) =
        (turn.store().present().root(), (0..turn.structure.model_variables).map(IntVar::from_id));
    variables.filter(move |&x| is_unbounded(&root, x) && belongs_in_box(turn, x))
}

/// Searches until the turn ends, and says whether the box has no solution left that is wanted.
fn exhausts_box<M: Recover>(turn: &mut Turn<M>) -> bool {
    loop {
        match turn.search_with_overtime(Guide::BestSolution, u64::MAX) {
            Verdict::Solution if turn.has_time() => {}
            verdict => return matches!(verdict, Verdict::Refuted(_)),
        }
    }
}
