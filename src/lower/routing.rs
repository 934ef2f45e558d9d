//! The routing family. A circuit is a subcircuit that skips no node.

use super::{Builder, Int, Lowered, Strength, Table};
use crate::propagator::routing::{Connected, NoSubtours};
use crate::view::IntView;

pub(super) fn register(t: &mut Table) {
    t.add("viewsolve_subcircuit", subcircuit);
    t.add("viewsolve_circuit", |b: &mut Builder, next: Vec<Int>, first: i64| {
        (0..).zip(&next).try_for_each(|(node, &x)| b.require(x.ne(first.saturating_add(node))))?;
        subcircuit(b, next, first)
    });
}

/// `first` is the number of the first node.
fn subcircuit(b: &mut Builder, next: Vec<Int>, first: i64) -> Lowered {
    let last = first.saturating_add(next.len() as i64 - 1);
    next.iter().try_for_each(|&x| b.restrict(x, &[(first, last)]))?;
    let next: Vec<_> = next.into_iter().map(|x| b.affine(1, x, -first)).collect::<Lowered<_>>()?;
    match next.iter().map(|x| x.unscaled()).collect::<Option<Vec<_>>>() {
        Some(next) => post(b, &next),
        None => post(b, &next),
    }
}

fn post(b: &mut Builder, next: &[impl IntView]) -> Lowered {
    b.add(NoSubtours::new(next))?;
    if b.strength == Strength::Value { Ok(()) } else { b.add(Connected::new(next)) }
}
