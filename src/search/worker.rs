//! Branch and bound over one tree.

use super::recover::Recover;
use super::tree::{Budget, Guide, Tree, Verdict};
use super::{Incumbent, Problem};
use crate::kernel::{Learning, Mode, Plain};
use crate::view::IntView;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub(crate) learning: bool,
    pub(crate) lists_solutions: bool,
    pub(crate) seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Every solution, or every better one, has been ruled out.
    Exhausted,
    /// As `Exhausted`, but only among values that fit in 64 bits.
    Overflowed,
    Stopped,
}

pub(crate) fn solve(problem: Problem, settings: Settings, incumbent: &Incumbent) -> Ending {
    if settings.learning {
        run::<Learning>(problem, settings, incumbent)
    } else {
        run::<Plain>(problem, settings, incumbent)
    }
}

fn run<M: Mode>(problem: Problem, settings: Settings, incumbent: &Incumbent) -> Ending
where
    Tree<M>: Recover,
{
    let mut tree = Tree::<M>::new(problem, settings.seed, settings.lists_solutions);
    tree.engine.stop = incumbent.stop.clone();
    let mut is_output = vec![false; tree.engine.store.var_count()];
    tree.outputs.iter().for_each(|x| is_output[x.id()] = true);
    loop {
        let verdict =
            tree.search(Guide::Annotation, Budget { failures: u64::MAX, work: tree.work() + 1_000_000 });
        incumbent.record(std::mem::take(&mut tree.statistics));
        match verdict {
            _ if incumbent.is_stopped() => return Ending::Stopped,
            Verdict::Solution => match &tree.objective {
                Some(objective) => {
                    let cost = objective.cost.min(&tree.engine.store);
                    tree.improvement = objective.improving_on(cost);
                    incumbent.improve(tree.snapshot(), cost, "annotation");
                    tree.tighten();
                }
                None => {
                    let hidden =
                        tree.path.iter().any(|step| !step.is_completion && !is_output[step.atom.var.id()]);
                    incumbent.add(tree.snapshot(), &tree.outputs, hidden, "annotation");
                    tree.exclude_solution(hidden);
                }
            },
            Verdict::Exhausted if tree.engine.store.overflowed => return Ending::Overflowed,
            Verdict::Exhausted => return Ending::Exhausted,
            _ => {}
        }
    }
}
