//! Finds interchangeable variables, values and rows, and keeps only the least of the solutions that they relate.
//!
//! [`describe`] draws the model as a [`graph`], whose automorphisms are symmetries of the model. [`exchanges`]
//! finds those that swap vertices in pairs. Each then gives a lex-leader constraint: the solution is no greater
//! than its image (Crawford, Ginsberg, Luks and Roy, 1996). All use one order of the variables, so the least
//! solution of each orbit satisfies them all.
//!
//! The crates that port nauty keep an adjacency matrix or need a C compiler, and none can stop at a budget.

mod describe;
mod exchanges;
mod graph;
mod partition;
mod sets;
mod sketch;

use rustc_hash::FxHashMap;

use exchanges::Exchange;
use sets::Absences;
use sketch::{Drawing, Meaning};

use super::Applied;
use crate::model::{Constraint, Int, IntVar, Kind, Linear, Model, Position, Relation};

/// A comparison is cut off after this many pairs, since the later ones seldom decide it.
const MAX_COMPARED: usize = 50;

pub(super) fn break_exchanges(model: &mut Model) -> Applied {
    let (absences, first_new) = (Absences::new(model), model.constraints.len());
    let broken = add_orders(model, &absences);
    absences.define(model, first_new).map(|()| broken)
}

/// Returns the number of exchanges that it has broken.
fn add_orders(model: &mut Model, absences: &Absences) -> usize {
    let Some(drawing) = describe::describe(model, absences).and_then(|sketch| sketch.draw(&model.variables))
    else {
        return 0;
    };
    let (mut renamings, mut swaps) = (Vec::new(), Vec::new());
    for exchange in exchanges::find(&drawing.graph, drawing.meanings.len()) {
        match Effect::of(&drawing, &exchange) {
            Effect { values, variables } if values.is_empty() => swaps.push(variables),
            Effect { values, variables } if let [renaming] = values[..] => {
                let moves_a_class = variables.iter().any(|pair| drawing.class_of(pair[0]).is_some());
                renamings.extend((!moves_a_class).then_some(renaming));
            }
            _ => {}
        }
    }
    // What is not comparable comes last in the order, so leaving it out only shortens a comparison.
    swaps.iter_mut().for_each(|pairs| {
        pairs.truncate(pairs.iter().take_while(|pair| absences.is_comparable(pair[1])).count())
    });
    swaps.retain(|pairs| !pairs.is_empty());

    // The order begins with the classes whose values are renamed. No renaming changes another class, so its
    // comparison begins with the variables of its own.
    renamings.sort_unstable();
    let is_renamed = |class: &IntVar| renamings.binary_search_by_key(class, |it| it.class).is_ok();
    let rank = |var: IntVar| {
        drawing.class_of(var).filter(is_renamed).map_or((true, var, var), |class| (false, class, var))
    };
    let mut members = FxHashMap::<IntVar, Vec<Int>>::default();
    for var in model.variables.ints() {
        if let Some(class) = drawing.class_of(var).filter(is_renamed) {
            members.entry(class).or_default().push(var.into());
        }
    }
    let can_occur =
        |it: &Renaming| members[&it.class].iter().any(|x| model.variables.domain(x.var).contains(it.lesser));
    let effective: Vec<_> = renamings.iter().copied().filter(can_occur).collect();
    let broken = effective.len() + swaps.len();
    let chains =
        effective.chunk_by(|a, b| a.class == b.class && a.greater == b.lesser).map(|chain| Kind::Precede {
            xs: members[&chain[0].class][..].into(),
            chain: Some([chain[0].lesser].into_iter().chain(chain.iter().map(|it| it.greater)).collect()),
        });
    let comparisons = swaps.into_iter().map(|mut pairs| {
        pairs.iter_mut().for_each(|pair| pair.sort_by_key(|&var| rank(var)));
        pairs.sort_by_key(|pair| rank(pair[0]));
        comparison(&pairs[..pairs.len().min(MAX_COMPARED)])
    });
    model
        .constraints
        .extend(chains.chain(comparisons).map(|kind| Constraint::new(kind, Position::default())));
    broken
}

/// Two values that the variables of a class may exchange.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Renaming {
    class: IntVar,
    lesser: i64,
    greater: i64,
}

/// What an exchange of vertices does to a solution.
#[derive(Default)]
struct Effect {
    variables: Vec<[IntVar; 2]>,
    values: Vec<Renaming>,
}

impl Effect {
    fn of(drawing: &Drawing, exchange: &Exchange) -> Self {
        let mut effect = Self::default();
        for pair in exchange {
            match pair.map(|vertex| drawing.meanings.get(vertex as usize).copied()) {
                [Some(Meaning::Variable(x)), Some(Meaning::Variable(y))] => effect.variables.push([x, y]),
                [Some(Meaning::Value(class, v)), Some(Meaning::Value(other, w))] if v != w => {
                    // A value that goes to another class is entered for both, and so is never the only entry.
                    let classes = [Some(class), (other != class).then_some(other)].into_iter().flatten();
                    effect.values.extend(classes.map(|class| Renaming {
                        class,
                        lesser: v.min(w),
                        greater: v.max(w),
                    }));
                }
                _ => {}
            }
        }
        effect
    }
}

/// The first variables of the pairs are lexicographically at most the second ones.
fn comparison(pairs: &[[IntVar; 2]]) -> Kind {
    if let [[x, y]] = *pairs {
        let mut difference = Linear::new(Relation::AtMost, 0);
        for (sign, var) in [(1, x), (-1, y)] {
            difference.add(sign, var.into()).expect("the numbers are small");
        }
        return Kind::Linear(difference);
    }
    let [xs, ys] = [0, 1].map(|side| pairs.iter().map(|pair| Int::from(pair[side])).collect());
    Kind::Lex { xs, ys }
}
