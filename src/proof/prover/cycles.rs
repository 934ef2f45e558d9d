//! Adds up the rows round which a bound creeps. The variables cancel, so the sum says at once where that leads.
//!
//! This refutes a cycle of differences, and a subtour, along which the places of the nodes would rise without end.

use super::domains::{Cause, Side};
use super::ledger::Ledger;
use super::pairs::{add, ratio, rounded};
use crate::opb::Var;
use crate::proof::log::Derived;

/// The sum of a cycle of rows that has led to this change of a bound, if there is one.
pub(super) fn add_up(ledger: &mut Ledger, rows: &[Derived], change: usize) -> Option<Derived> {
    let mut cycle = find(ledger, rows, change)?.into_iter();
    let mut sum = rounded(ledger, rows[cycle.next()?.1].clone());
    for (var, row) in cycle {
        let row = rounded(ledger, rows[row].clone());
        let (a, b) = ratio(var, &sum.sum, &row.sum)?;
        let total = add(ledger, (a, &sum), (b, &row))?;
        sum = rounded(ledger, total);
    }
    Some(sum)
}

/// Goes back from each bound to the latest one that its row has read, until a bound recurs. Gives each variable on
/// that cycle with the row that has moved it.
fn find(ledger: &Ledger, rows: &[Derived], mut change: usize) -> Option<Vec<(Var, usize)>> {
    let (domains, mut path) = (&ledger.domains, Vec::<(Side, usize)>::new());
    let mut places = rustc_hash::FxHashMap::default();
    loop {
        let Cause::Row(row, Some(moved)) = domains.trail[change].cause else { return None };
        let side = ledger.as_bound(domains.trail[change].lit)?;
        if let Some(first) = places.insert((side.var, side.is_upper), path.len()) {
            return Some(path[first..].iter().map(|&(side, row)| (side.var, row)).collect());
        }
        path.push((side, row));
        let others = rows[row].sum.terms.iter().enumerate().filter(|&(index, _)| index != moved);
        let integers = others.filter(|(_, term)| domains.variables.is_integer(term.1));
        change =
            integers.filter_map(|(_, &term)| domains.bound_before(Side::limiting(term), change)).max()?;
    }
}
