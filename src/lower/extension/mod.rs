//! The extension family: tables, automata and decision diagrams.

mod automata;
mod mdd;
#[cfg(test)]
mod tests;

pub(super) use automata::automaton;
pub(super) use mdd::diagram;

use super::member::member;
use super::{Builder, Control, Int, Lowered, Refusal, with_views};
use crate::kernel::Read;
use crate::propagator::extension::{
    AllowedRows, Arc, CheapestPath, Diagram, ForbiddenRows, LayeredGraph, MAX_ARCS, MAX_PATH_COST, Tuples,
    post_as_clauses, post_as_supports,
};
use crate::view::IntView;

/// With learning, a diagram of up to this many arcs is posted as clauses.
const MAX_ARCS_AS_CLAUSES: usize = 20_000;
/// So is a table of up to this many cells, in either mode. In a larger one, a word of rows outruns its clauses.
const MAX_CELLS_AS_CLAUSES: usize = 100;

/// `cells` holds one row after another.
pub(super) fn table(b: &mut Builder, xs: &[Int], cells: &[i64], control: Control) -> Lowered {
    let tuples = Tuples::new(b.store(), xs, cells);
    if tuples.len() == 0 {
        return b.clause([!control.holds]);
    } else if let [x] = *xs {
        return member(b, x, &tuples.alphabets[0].ranges(), control);
    }
    for (&x, alphabet) in xs.iter().zip(&tuples.alphabets) {
        member(b, x, &alphabet.ranges(), Control::implied_by(control.holds))?;
    }
    // The clauses of a diagram have a Boolean for each node.
    let is_small = tuples.len() * xs.len() <= MAX_CELLS_AS_CLAUSES && (xs.len() == 2 || !b.certifies);
    if is_small && b.store().is_true(control.holds) && b.store().is_true(!control.fails) {
        return Ok(match *xs {
            [x, y] => post_as_supports(&mut b.engine.store, [x, y], &tuples),
            _ => post_as_clauses(&mut b.engine.store, xs, &within_limit(tuples.diagram())?),
        }?);
    }
    with_views!(b, [xs] => {
        if !b.store().is_true(!control.holds) {
            b.add_if(control.holds, AllowedRows::new(&xs, &tuples))?;
        }
        if !b.store().is_true(!control.fails) {
            b.add_if(control.fails, ForbiddenRows::new(&xs, &tuples))?;
        }
        Ok(())
    })
}

/// `None` stands for a graph that is too large.
fn within_limit<T>(built: Option<T>) -> Lowered<T> {
    built.ok_or_else(|| {
        Refusal::Invalid(format!(
            "over all its variables, the graph has more than the limit of {MAX_ARCS} arcs"
        ))
    })
}

/// The variables spell a path.
fn path(b: &mut Builder, xs: &[Int], diagram: &Diagram) -> Lowered {
    if !diagram.has_path() {
        return Err(Refusal::Unsatisfiable);
    }
    xs.iter().zip(&diagram.alphabets).try_for_each(|(&x, alphabet)| b.restrict(x, &alphabet.ranges()))?;
    if b.learning && !b.certifies && diagram.arc_count() <= MAX_ARCS_AS_CLAUSES && diagram.is_deterministic()
    {
        return Ok(post_as_clauses(&mut b.engine.store, xs, diagram)?);
    }
    with_views!(b, [xs] => b.add(LayeredGraph::new(&xs, diagram)))
}

/// The variables spell a path of a deterministic diagram, and that costs `total`.
fn priced_path(b: &mut Builder, xs: &[Int], diagram: &Diagram, total: Int) -> Lowered {
    let limit = diagram.cost_limit();
    if limit > MAX_PATH_COST {
        return Err(Refusal::Invalid(format!("the costs of a path may add up to more than {MAX_PATH_COST}")));
    }
    path(b, xs, diagram)?;
    b.restrict(total, &[(-limit, limit)])?;
    with_views!(b, [xs] => {
        b.add(CheapestPath::new(&xs, diagram, 1, total))?;
        b.add(CheapestPath::new(&xs, diagram, -1, -total))
    })
}

/// Pushes the arcs of a state that `x` can take.
fn push_open(b: &Builder, x: Int, arcs: &[Arc], out: &mut Vec<Arc>) {
    let arcs = arcs.iter().map(|arc| Arc { values: arc.values & x.bits(b.store(), arc.window), ..*arc });
    out.extend(arcs.filter(|arc| arc.values != 0));
}
