//! Reasoning at the root: probing, equivalent literals, and vivification of learned clauses.
//!
//! It only adds what follows from the constraints, so it removes no solution.

use super::{Strategy, Turn};
use crate::kernel::{Atom, IntVar, Learning, Lit, Read};
use crate::parameters::Parameters;
use crate::view::IntView;

// The work that probing is charged for each variable, and for each literal that a probe implies.
const VARIABLE_WORK: u64 = 20;
const CONSEQUENCE_WORK: u64 = 30;

pub(in crate::portfolio) fn new(_: &Parameters) -> Box<dyn Strategy<Learning>> {
    Box::new(RootReasoning { next_variable: 0, vivified_at: 0 })
}

struct RootReasoning {
    /// Each of the model's variables is probed once, in order, until its bounds stay.
    next_variable: usize,
    /// The tree's failures at the last vivification.
    vivified_at: u64,
}

impl Strategy<Learning> for RootReasoning {
    fn is_ready(&self, turn: &Turn<Learning>) -> bool {
        let vivification_due =
            self.vivified_at + turn.parameters.count(turn.parameters.vivification_failures);
        self.next_variable < turn.structure.model_variables || turn.failures() > vivification_due
    }

    fn run(&mut self, turn: &mut Turn<Learning>) {
        let half_time = turn.work().midpoint(turn.deadline());
        while self.next_variable < turn.structure.model_variables
            && turn.has_time_until(half_time)
            && turn.restart()
        {
            let has_moved = probe(turn, IntVar::from_id(self.next_variable));
            if !has_moved {
                self.next_variable += 1;
            }
        }
        if turn.restart() {
            turn.vivify();
            self.vivified_at = turn.failures();
        }
    }
}

/// The literals that `atom` implies, sorted. `None` if it is refuted, which makes it false at the root.
fn consequences(turn: &mut Turn<Learning>, atom: Atom) -> Option<Vec<Lit>> {
    turn.assume([atom]);
    let is_consistent = turn.propagate();
    let mut literals = turn.store().literals_above(0).to_vec();
    literals.sort_unstable();
    turn.charge(CONSEQUENCE_WORK * literals.len() as u64);
    turn.backtrack_to_root();
    is_consistent.then_some(literals)
}

/// Tries both values of a Boolean, or both bounds of an integer. Says whether a bound has moved.
fn probe(turn: &mut Turn<Learning>, x: IntVar) -> bool {
    turn.charge(VARIABLE_WORK);
    let (min, max) = (turn.store().lower(x), turn.store().upper(x));
    if min == max || max.abs_diff(min) > turn.parameters.max_probed_width {
        return false;
    }
    let is_boolean = turn.store().is_boolean(x);
    let Some(if_least) = consequences(turn, x.le(min)) else { return true };
    let Some(if_greatest) = consequences(turn, x.ge(max)) else { return true };
    if is_boolean {
        compare_cases(turn, Lit::from_var(x), &if_least, &if_greatest);
    }
    false
}

/// Concludes what it can from the sorted consequences of the two values of `probed`.
fn compare_cases(turn: &mut Turn<Learning>, probed: Lit, if_false: &[Lit], if_true: &[Lit]) {
    let follows_if_true = |lit: Lit| if_true.binary_search(&lit).is_ok();
    for &lit in if_false {
        let store = turn.store();
        let is_known_opposite =
            || lit == !probed || store.clauses.implied_by(probed).any(|other| other == !lit);
        if follows_if_true(lit) {
            turn.require_by_cases(store.meaning(lit).unwrap_or(lit.atom()), probed.atom());
        } else if follows_if_true(!lit) && !is_known_opposite() {
            // The two are opposites. Binary clauses say so faster than the constraints that imply it.
            turn.forbid(&[probed.atom(), lit.atom()]);
            turn.forbid(&[!probed.atom(), !lit.atom()]);
        }
    }
}
