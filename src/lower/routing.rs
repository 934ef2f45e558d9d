//! Subcircuits. A circuit is one that skips no node.

use super::{Builder, Int, Lowered, Strength};
use crate::propagator::routing::{Connected, NoSubtours};
use crate::view::IntView;

pub(super) fn subcircuit(b: &mut Builder, next: Vec<Int>) -> Lowered {
    match next.iter().map(|x| x.unscaled()).collect::<Option<Vec<_>>>() {
        Some(next) => post(b, &next),
        None => post(b, &next),
    }
}

fn post<X: IntView>(b: &mut Builder, next: &[X]) -> Lowered {
    b.add(NoSubtours::new(next))?;
    if b.certifies || b.strength == Strength::Value || next.len() > Connected::<X>::MAX_NODES {
        return Ok(());
    }
    b.add_rescanning(next.len(), Connected::new(next))
}
