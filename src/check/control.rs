//! The constraints that direct the solver.

use super::Family;

/// A solution does not say in which run it was found, so any values that a restart sets are accepted.
pub(super) const DEFINITIONS: Family = &[
    ("fzn_assume", |a| a.each_bool(0).all(|x| x)),
    ("fzn_on_restart_status", |_| true),
    ("fzn_on_restart_complete", |_| true),
    ("fzn_on_restart_sol_bool", |_| true),
    ("fzn_on_restart_sol_int", |_| true),
    ("fzn_on_restart_sol_float", |_| true),
    ("fzn_on_restart_last_val_bool", |_| true),
    ("fzn_on_restart_last_val_int", |_| true),
    ("fzn_on_restart_last_val_float", |_| true),
    ("fzn_on_restart_uniform_int", |_| true),
    ("fzn_on_restart_uniform_float", |_| true),
];
