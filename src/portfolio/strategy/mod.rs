//! The strategies. Each draws only conclusions that hold for all solutions still wanted, so they can take
//! turns on one tree and share what it learns.
//!
//! A new strategy is a file here that implements [`Strategy`], and a row in `recipes.rs`.

pub(super) mod activity;
pub(super) mod annotated;
pub(super) mod bound;
pub(super) mod branch_and_cut;
pub(super) mod cores;
pub(super) mod diving;
pub(super) mod local;
pub(super) mod neighbourhood;
pub(super) mod objective_probing;
pub(super) mod repair;
pub(super) mod restarting;
pub(super) mod root;
pub(super) mod shared_tree;
pub(super) mod small_values;
mod turn;

pub(super) use turn::Turn;

use crate::search::Recover;

pub(super) trait Strategy<M: Recover> {
    /// Whether a turn would be of any use now.
    fn is_ready(&self, _turn: &Turn<M>) -> bool {
        true
    }

    /// A factor on its base share, for a strategy that can tell how well it suits the model.
    fn promise(&self, _turn: &Turn<M>) -> f64 {
        1.0
    }

    /// Works until the turn has no time left, or there is nothing left to do. The tree is as this strategy
    /// left it, or at the root if another has had a turn since.
    fn run(&mut self, turn: &mut Turn<M>);

    /// Leaves the tree at the root, for another strategy.
    fn suspend(&mut self, turn: &mut Turn<M>) {
        turn.backtrack_to_root();
    }
}
