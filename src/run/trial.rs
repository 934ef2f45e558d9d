//! A tree of its own, for short searches under assumptions.

use std::rc::Rc;

use super::Monitor;
use crate::kernel::{Atom, Learning};
use crate::options::Options;
use crate::search::{Guide, Problem, Restarts, Snapshot, Tree, Verdict};

pub(super) enum Finding {
    Solution(Snapshot),
    /// These of the assumptions cannot all hold.
    Core(Vec<Atom>),
    Unknown,
}

/// What one search learns serves the next.
pub(super) struct Trial<'a> {
    tree: Tree<Learning>,
    restarts: Restarts,
    monitor: &'a Monitor,
}

impl<'a> Trial<'a> {
    /// `problem` was lowered for learning.
    pub(super) fn new(mut problem: Problem, options: &Options, monitor: &'a Monitor) -> Self {
        monitor.signals.begin_search();
        (problem.engine.stop, problem.known_solution) = (monitor.signals.stop_flag(), None);
        let parameters = &options.parameters;
        Self {
            tree: Tree::new(problem, options.seed, false, Rc::new(parameters.clone())),
            restarts: Restarts::Luby(parameters.count(parameters.restart_failures)),
            monitor,
        }
    }

    /// The work of all its searches.
    pub(super) fn work(&self) -> u64 {
        self.tree.work()
    }

    /// Looks for a solution under the assumptions, for about so much work.
    pub(super) fn solve(&mut self, assumptions: &[Atom], work: u64) -> Finding {
        let tree = &mut self.tree;
        let deadline = tree.work().saturating_add(work);
        let mut run = 0;
        let verdict = loop {
            run += 1;
            tree.backtrack_to_root();
            tree.assume(assumptions.iter().copied());
            let guide = if run % 2 == 1 { Guide::Annotation } else { Guide::Conflicts };
            let verdict = tree.search(guide, tree.budget(self.restarts.allowance(run), deadline));
            if verdict != Verdict::Paused || !tree.has_time(deadline) {
                break verdict;
            }
        };
        let is_sound = tree.omission().is_none() && !self.monitor.signals.is_stop_requested();
        match verdict {
            Verdict::Solution => Finding::Solution(tree.snapshot()),
            Verdict::Refuted(index) if is_sound => Finding::Core(tree.core(index)),
            Verdict::Exhausted if is_sound => Finding::Core(Vec::new()),
            _ => Finding::Unknown,
        }
    }
}
