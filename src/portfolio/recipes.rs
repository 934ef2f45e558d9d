//! Which strategies a thread runs: a row for each strategy, and a column for each recipe.
//!
//! An entry is the strategy's base share of the thread's work. The scheduler adds to the share of one
//! that gains. Of two strategies that are equally due, the one in the earlier row goes first. Each
//! column needs a strategy that is always ready and would in the end finish the search.

use super::strategy::{
    Strategy, activity, annotated, bound, branch_and_cut, cores, diving, local, neighbourhood,
    objective_probing, repair, restarting, root, shared_tree, small_values,
};
use crate::kernel::{Learning, Plain};
use crate::parameters::Parameters;
use crate::search::Recover;

const SPECIALISTS: usize = 8;
const WITHOUT_RELAXATION: [usize; 2] = [3, 5];

/// A column of the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Recipe {
    /// The model's search and nothing else.
    AnnotationOnly,
    /// Some of everything, for the only thread that searches freely.
    AllRound,
    /// For one of several threads that search freely. The first two together do everything, since many
    /// runs have no more.
    Specialist(usize),
}

/// A strategy's name as `-v` prints it, its constructor, and its share in each recipe.
pub(super) struct Row<M: Recover>(&'static str, Make<M>, [f64; 2 + SPECIALISTS]);

type Make<M> = fn(&Parameters) -> Box<dyn Strategy<M>>;

/// The strategies of the learning engine.
#[rustfmt::skip]
pub(super) const WITH_LEARNING: &[Row<Learning>] = &[
    //                                                annot. all    specialists
    //                                                only   round  0     1     2     3     4    5     6     7
    Row("annotation",        annotated::learning,    [1.0,   0.12,  0.15, 0.25, 0.0,  0.0,  0.5, 0.0,  0.0,  0.0]),
    Row("small values",      small_values::new,      [0.0,   0.3,   0.0,  0.3,  0.0,  0.3,  0.0, 0.0,  0.0,  0.0]),
    Row("local search",      local::new,             [0.0,   0.5,   0.1,  0.8,  0.1,  0.1,  0.1, 0.0,  2.0,  0.1]),
    Row("activity",          activity::near_best,    [0.0,   0.53,  0.75, 0.1,  0.15, 0.02, 0.0, 0.0,  0.02, 0.5]),
    Row("activity",          activity::anywhere,     [0.0,   0.0,   0.0,  0.0,  0.0,  0.0,  0.0, 1.0,  0.0,  0.0]),
    Row("shared tree",       shared_tree::new,       [0.0,   0.0,   3.0,  3.0,  1.0,  1.0,  1.0, 1.0,  1.0,  1.0]),
    Row("neighbourhood",     neighbourhood::new,     [0.0,   0.2,   0.04, 0.45, 0.0,  1.0,  0.0, 0.0,  1.0,  0.0]),
    Row("objective probing", objective_probing::new, [0.0,   0.04,  0.0,  0.08, 0.15, 0.0,  0.0, 0.0,  0.0,  0.5]),
    Row("cores",             cores::new,             [0.0,   0.08,  0.1,  0.0,  0.8,  0.0,  0.0, 0.0,  0.0,  0.0]),
    Row("root reasoning",    root::new,              [0.0,   0.03,  0.04, 0.0,  0.0,  0.0,  0.0, 0.05, 0.0,  0.0]),
    Row("repair",            repair::new,            [0.0,   0.1,   0.0,  0.25, 0.0,  0.2,  0.0, 0.0,  0.2,  0.0]),
    Row("diving",            diving::new,            [0.0,   0.2,   0.0,  0.3,  0.0,  0.0,  0.0, 0.0,  0.3,  0.0]),
    Row("branch and cut",    branch_and_cut::new,    [0.0,   0.65,  0.8,  0.0,  0.0,  0.0,  2.0, 0.0,  0.0,  0.0]),
    Row("raising the bound", bound::new,             [0.0,   0.15,  0.0,  0.2,  0.5,  0.0,  0.0, 0.0,  0.0,  0.5]),
];

/// With `--learning auto`: the strategies of a plain engine on the same thread. Where learning prunes
/// little, plain search visits many more nodes in the same time.
#[rustfmt::skip]
pub(super) const BESIDE_LEARNING: &[Row<Plain>] = &[
    Row("depth first",       annotated::plain,       [0.0,   0.06,  0.0,  0.12, 0.0,  0.0,  0.5, 0.0,  0.0,  0.0]),
    Row("repair",            repair::new,            [0.0,   0.15,  0.0,  0.3,  0.0,  0.0,  0.2, 0.0,  0.0,  0.0]),
];

/// The strategies with `--learning off`. Only depth-first search then keeps its progress, so it takes
/// 70% of what activity has above, and weighted degree the rest.
#[rustfmt::skip]
pub(super) const WITHOUT_LEARNING: &[Row<Plain>] = &[
    //                                                annot. all    specialists
    //                                                only   round  0      1     2      3      4    5    6      7
    Row("depth first",       annotated::plain,       [1.0,   0.491, 0.675, 0.32, 0.105, 0.014, 0.5, 0.7, 0.014, 0.35]),
    Row("small values",      small_values::new,      [0.0,   0.3,   0.0,   0.3,  0.0,   0.3,   0.0, 0.0, 0.0,   0.0]),
    Row("local search",      local::new,             [0.0,   0.5,   0.0,   0.8,  0.0,   0.0,   0.0, 0.0, 2.0,   0.0]),
    Row("weighted degree",   restarting::near_best,  [0.0,   0.159, 0.225, 0.03, 0.045, 0.006, 0.0, 0.0, 0.006, 0.15]),
    Row("weighted degree",   restarting::anywhere,   [0.0,   0.0,   0.0,   0.0,  0.0,   0.0,   0.0, 0.3, 0.0,   0.0]),
    Row("objective probing", objective_probing::new, [0.0,   0.04,  0.0,   0.08, 0.15,  0.0,   0.0, 0.0, 0.0,   0.5]),
    Row("neighbourhood",     neighbourhood::new,     [0.0,   0.15,  0.0,   0.45, 0.0,   1.0,   0.0, 0.0, 1.0,   0.0]),
    Row("repair",            repair::new,            [0.0,   0.08,  0.0,   0.25, 0.0,   0.2,   0.0, 0.0, 0.2,   0.0]),
];

/// A strategy as a thread runs it.
pub(super) struct Entry<M: Recover> {
    pub(super) name: &'static str,
    pub(super) strategy: Box<dyn Strategy<M>>,
    pub(super) base_share: f64,
}

impl Recipe {
    /// The recipe of free thread number `number`, from 0.
    pub(super) fn specialist(number: usize) -> Self {
        Self::Specialist(number % SPECIALISTS)
    }

    /// Whether its tree has the linear relaxation. One without it visits more nodes.
    pub(super) fn has_relaxation(self) -> bool {
        !matches!(self, Self::Specialist(number) if WITHOUT_RELAXATION.contains(&number))
    }

    /// The strategies among `rows` that have a share in this recipe.
    pub(super) fn strategies<M: Recover>(self, rows: &[Row<M>], parameters: &Parameters) -> Vec<Entry<M>> {
        let entry = |&Row(name, make, shares): &Row<M>| {
            let base_share = match self {
                Self::AnnotationOnly => shares[0],
                Self::AllRound => shares[1] * parameters.weight(name),
                Self::Specialist(number) => shares[2 + number] * parameters.weight(name),
            };
            (base_share > 0.0).then(|| Entry { name, strategy: make(parameters), base_share })
        };
        rows.iter().filter_map(entry).collect()
    }
}

/// The names of all strategies, each once.
pub(crate) fn strategy_names() -> Vec<&'static str> {
    let plain = BESIDE_LEARNING.iter().chain(WITHOUT_LEARNING).map(|row| row.0);
    let mut names: Vec<_> = WITH_LEARNING.iter().map(|row| row.0).chain(plain).collect();
    names.sort_unstable();
    names.dedup();
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names<M: Recover>(recipe: Recipe, rows: &[Row<M>], parameters: &Parameters) -> Vec<&'static str> {
        recipe.strategies(rows, parameters).iter().map(|entry| entry.name).collect()
    }

    #[test]
    fn every_recipe_has_a_strategy_that_can_finish_the_search() {
        let parameters = &Parameters::default();
        let specialists = (0..SPECIALISTS).map(Recipe::specialist);
        for recipe in specialists.chain([Recipe::AnnotationOnly, Recipe::AllRound]) {
            let learning = names(recipe, WITH_LEARNING, parameters);
            assert!(learning.contains(&"annotation") || learning.contains(&"activity"), "{recipe:?}");
            assert!(names(recipe, WITHOUT_LEARNING, parameters).contains(&"depth first"), "{recipe:?}");
        }
    }

    #[test]
    fn a_weight_of_zero_removes_a_strategy_from_free_search_only() {
        let mut parameters = Parameters::default();
        assert!(names(Recipe::AllRound, WITH_LEARNING, &parameters).contains(&"annotation"));
        parameters.set_weight("annotation", "0").unwrap();
        assert!(!names(Recipe::AllRound, WITH_LEARNING, &parameters).contains(&"annotation"));
        assert_eq!(names(Recipe::AnnotationOnly, WITH_LEARNING, &parameters), ["annotation"]);
    }
}
