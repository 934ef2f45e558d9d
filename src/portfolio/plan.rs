//! Decides what each thread of a run does.

use super::recipes::Recipe;
use crate::parameters::Parameters;

/// The threads take these factors on the restart interval in turn. Their number has no factor in common
/// with that of the specialists, so threads with the same recipe restart differently.
const RESTART_FACTORS: [f64; 5] = [1.0, 0.5, 2.5, 0.25, 10.0];
/// Likewise these powers of what is left of an activity after a conflict. So no two of 120 threads are set alike.
const DECAY_POWERS: [f64; 3] = [1.0, 2.0, 0.5];
/// 2⁶⁴ divided by the golden ratio. Its multiples spread the threads' seeds over all bits.
const SEED_STRIDE: u64 = 0x9E37_79B9_7F4A_7C15;

/// The engines that a run may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engines {
    Plain,
    Learning,
    Both,
}

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub(crate) engines: Engines,
    pub(crate) free_search: bool,
    pub(crate) lists_solutions: bool,
    /// At least 1.
    pub(crate) threads: usize,
    /// Whether threads keep in lockstep.
    pub(crate) is_deterministic: bool,
    pub(crate) seed: u64,
    pub(crate) parameters: &'a Parameters,
}

impl Settings<'_> {
    /// Whether the first worker does without learning.
    pub(crate) fn starts_plain(self) -> bool {
        match self.engines {
            Engines::Plain => true,
            Engines::Learning => false,
            // Threads that list with learning must remember every solution, to print none twice.
            Engines::Both => self.lists_solutions && self.threads > 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    /// Searches parts of a tree that all threads split between them, without learning.
    SplitPlain,
    /// The same, with learning.
    SplitLearning,
    /// Obeys the annotation, in the engine that turns out to be faster.
    SelectEngine,
    /// Sets the values that `on_restart` asks for before each run.
    Steered,
    /// Lets strategies take turns.
    Strategies(Recipe),
}

#[derive(Clone, Copy)]
pub(super) struct ThreadPlan {
    pub(super) number: usize,
    pub(super) task: Task,
    pub(super) seed: u64,
    /// This thread's values of the parameters with these names.
    pub(super) restart_failures: u64,
    pub(super) activity_decay: f64,
}

/// One plan for each thread. The flags say whether the model has a search annotation, and a restart
/// annotation.
pub(super) fn plan(settings: Settings, has_annotation: bool, has_restarts: bool) -> Vec<ThreadPlan> {
    let thread = |(number, task): (usize, Task)| {
        let restart_factor = RESTART_FACTORS[number % RESTART_FACTORS.len()];
        ThreadPlan {
            number,
            task,
            seed: settings.seed ^ (number as u64).wrapping_mul(SEED_STRIDE),
            restart_failures: (settings.parameters.restart_failures as f64 * restart_factor).ceil() as u64,
            activity_decay: libm::pow(
                settings.parameters.activity_decay,
                DECAY_POWERS[number % DECAY_POWERS.len()],
            ),
        }
    };
    tasks(settings, has_annotation, has_restarts).into_iter().enumerate().map(thread).collect()
}

fn tasks(settings: Settings, has_annotation: bool, has_restarts: bool) -> Vec<Task> {
    let Settings { engines, free_search, lists_solutions, threads, .. } = settings;
    // Listing needs one systematic search, which the strategies of free search are not.
    let is_free = !lists_solutions && (free_search || !has_annotation);
    // Threads without learning have no nogoods to give each other, so they divide a fixed tree instead.
    let is_one_plain_tree = engines == Engines::Plain && !is_free && !has_restarts;

    if threads > 1 && (lists_solutions || is_one_plain_tree) {
        let task = if settings.starts_plain() { Task::SplitPlain } else { Task::SplitLearning };
        vec![task; threads]
    } else if is_free {
        free_tasks(threads)
    } else if threads == 1 && engines == Engines::Both {
        vec![Task::SelectEngine]
    } else {
        [vec![Task::Strategies(Recipe::AnnotationOnly)], free_tasks(threads - 1)].concat()
    }
}

/// The tasks of so many threads that search freely. A single one has to do everything.
fn free_tasks(threads: usize) -> Vec<Task> {
    let recipe = |number| if threads == 1 { Recipe::AllRound } else { Recipe::specialist(number) };
    (0..threads).map(|number| Task::Strategies(recipe(number))).collect()
}

#[cfg(test)]
mod tests {
    use super::Recipe::{AllRound, AnnotationOnly, Specialist};
    use super::Task::{SelectEngine, SplitLearning, SplitPlain, Strategies};
    use super::*;

    /// `case` holds `-f` and `-a` as on the command line, and `bare` or `restarts` for the model's annotations.
    fn tasks_of(engines: Engines, threads: usize, case: &str) -> Vec<Task> {
        let (free_search, lists_solutions) = (case.contains("-f"), case.contains("-a"));
        let parameters = &Parameters::default();
        let settings = Settings {
            engines,
            free_search,
            lists_solutions,
            threads,
            is_deterministic: false,
            seed: 0,
            parameters,
        };
        tasks(settings, !case.contains("bare"), case.contains("restarts"))
    }

    #[test]
    fn one_thread_obeys_the_annotation_unless_it_is_free() {
        assert_eq!(tasks_of(Engines::Both, 1, ""), [SelectEngine]);
        assert_eq!(tasks_of(Engines::Both, 1, "-a -f"), [SelectEngine]);
        assert_eq!(tasks_of(Engines::Plain, 1, ""), [Strategies(AnnotationOnly)]);
        assert_eq!(tasks_of(Engines::Both, 1, "-f"), [Strategies(AllRound)]);
        assert_eq!(tasks_of(Engines::Learning, 1, "bare"), [Strategies(AllRound)]);
    }

    #[test]
    fn threads_split_the_tree_to_list_or_to_obey_without_learning() {
        assert_eq!(tasks_of(Engines::Both, 2, "-a -f"), [SplitPlain; 2]);
        assert_eq!(tasks_of(Engines::Learning, 2, "-a"), [SplitLearning; 2]);
        assert_eq!(tasks_of(Engines::Plain, 3, ""), [SplitPlain; 3]);
    }

    #[test]
    fn other_threads_form_a_portfolio() {
        assert_eq!(tasks_of(Engines::Plain, 2, "restarts"), [AnnotationOnly, AllRound].map(Strategies));
        assert_eq!(
            tasks_of(Engines::Both, 3, ""),
            [AnnotationOnly, Specialist(0), Specialist(1)].map(Strategies)
        );
        assert_eq!(tasks_of(Engines::Both, 9, "-f")[7..], [Specialist(7), Specialist(0)].map(Strategies));
    }
}
