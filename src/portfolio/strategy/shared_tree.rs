//! Divides a proof between threads, once the solution has stopped improving.
//!
//! The threads agree on a few atoms, which split the problem into *cubes*. Each refutes its own cubes and then helps
//! with the others', from their far end. A refutation is sent to all as a nogood, so a finished cube is refuted at once
//! wherever it is tried again, and the nogoods of all cubes make the proof.

use std::sync::Arc;

use super::{Strategy, Turn};
use crate::kernel::{Atom, Learning};
use crate::parameters::Parameters;
use crate::search::{Guide, Restarts, Verdict};

pub(in crate::portfolio) fn new(_: &Parameters) -> Box<dyn Strategy<Learning>> {
    Box::new(SharedTree { finished: 0, runs: 0 })
}

struct SharedTree {
    /// The number of cubes that it knows to be refuted.
    finished: usize,
    /// The runs in the current cube.
    runs: u64,
}

impl Strategy<Learning> for SharedTree {
    fn is_ready(&self, turn: &Turn<Learning>) -> bool {
        let parameters = turn.parameters;
        let has_activities = turn.failures() >= parameters.count(parameters.failures_before_split);
        let is_proving = turn.objective().is_none() || turn.best().is_some();
        let has_cubes_left = turn.split().is_none_or(|atoms| self.finished < 1 << atoms.len());
        has_activities
            && is_proving
            && has_cubes_left
            && turn.staleness() >= parameters.least_staleness_to_split
    }

    fn promise(&self, turn: &Turn<Learning>) -> f64 {
        turn.hope_of_proof()
    }

    fn run(&mut self, turn: &mut Turn<Learning>) {
        let (parameters, (thread, threads)) = (turn.parameters, turn.place());
        let Some(atoms) = turn.split() else {
            turn.restart();
            return turn
                .propose_split(threads.next_power_of_two().ilog2() as usize + parameters.extra_split_depth);
        };
        let restarts = Restarts::Luby(parameters.count(parameters.restart_failures));
        while self.finished < 1 << atoms.len() && turn.has_time() && turn.restart() {
            self.runs += 1;
            turn.assume(cube(&atoms, nth_cube(self.finished, 1 << atoms.len(), (thread, threads))));
            if let Verdict::Refuted(index) = turn.search(Guide::BestSolution, restarts.allowance(self.runs)) {
                let core = turn.core(index);
                turn.backtrack_to_root();
                turn.forbid_for_all(&core);
                (self.finished, self.runs) = (self.finished + 1, 0);
            }
        }
    }
}

/// The first atom is the highest bit of a cube's number, so consecutive cubes have most in common.
fn cube(atoms: &Arc<[Atom]>, number: usize) -> Vec<Atom> {
    atoms
        .iter()
        .enumerate()
        .map(|(i, &atom)| if number >> (atoms.len() - 1 - i) & 1 == 1 { !atom } else { atom })
        .collect()
}

/// The cube that a thread takes after `n` others: its own block upwards, and then all below that downwards, round the end.
fn nth_cube(n: usize, cubes: usize, (thread, threads): (usize, usize)) -> usize {
    let (first, end) = (cubes * thread / threads, cubes * (thread + 1) / threads);
    if n < end - first { first + n } else { (end + cubes - 1 - n) % cubes }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_thread_starts_elsewhere_and_comes_to_every_cube() {
        for (cubes, threads) in [(16, 2), (32, 3), (64, 7), (2, 5)] {
            for thread in 0..threads {
                let mut order: Vec<_> = (0..cubes).map(|n| nth_cube(n, cubes, (thread, threads))).collect();
                assert!(cubes < threads || order[0] == cubes * thread / threads);
                order.sort_unstable();
                assert!(order.into_iter().eq(0..cubes));
            }
        }
    }
}
