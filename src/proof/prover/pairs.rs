//! Adds two rows so that a variable cancels. This refutes what propagation cannot, such as two bounds of one sum.

use num_integer::Integer;

use super::domains::Side;
use super::ledger::{Ledger, coefficient_of};
use crate::opb::{Lit, Sum, Term, Var};
use crate::proof::log::{Derived, Polish};

/// Among more rows than this, only the first is added to others.
const MOST_ROWS: usize = 16;
/// Two rows are added in at most so many ratios.
const MOST_RATIOS: usize = 3;

/// A sum of two of the `open` rows that the domains violate.
pub(super) fn violated_sum(ledger: &mut Ledger, rows: &[Derived], open: &[usize]) -> Option<Derived> {
    let firsts = if open.len() > MOST_ROWS { 1 } else { open.len() };
    for (place, &first) in open[..firsts].iter().enumerate() {
        for &second in &open[place + 1..] {
            let [first, second] = [&rows[first], &rows[second]];
            if ratios(ledger, &first.sum, &second.sum).is_empty() {
                continue;
            }
            let [first, second] = [first, second].map(|row| rounded(ledger, row.clone()));
            for (a, b) in ratios(ledger, &first.sum, &second.sum) {
                let sum = combination(ledger, (a, &first.sum), (b, &second.sum));
                if sum.is_some_and(|sum| ledger.domains.greatest(&sum) < 0) {
                    return add(ledger, (a, &first), (b, &second));
                }
            }
        }
    }
    None
}

/// The factors that cancel `var`, if its coefficients have opposite signs.
pub(super) fn ratio(var: Var, first: &Sum, second: &Sum) -> Option<(i128, i128)> {
    let [a, b] = [first, second].map(|sum| coefficient_of(var, sum));
    (a.signum() * b.signum() < 0).then(|| (b.abs() / a.gcd(&b), a.abs() / a.gcd(&b)))
}

/// Different factors that each cancel an open variable. One open variable is left to propagation.
fn ratios(ledger: &Ledger, first: &Sum, second: &Sum) -> Vec<(i128, i128)> {
    let (mut ratios, is_open) = (Vec::new(), |var: &Var| !ledger.domains.is_fixed(*var));
    let shorter = if first.terms.len() < second.terms.len() { first } else { second };
    for ratio in
        shorter.terms.iter().map(|term| term.1).filter(is_open).filter_map(|var| ratio(var, first, second))
    {
        if ratios.len() < MOST_RATIOS && !ratios.contains(&ratio) {
            ratios.push(ratio);
        }
    }
    ratios
}

/// `None` if a number is too large.
fn combination(ledger: &Ledger, (a, first): (i128, &Sum), (b, second): (i128, &Sum)) -> Option<Sum> {
    let mut sum = Sum::default();
    sum.add_times(a, first);
    sum.add_times(b, second);
    Some(sum.merged()).filter(|sum| ledger.domains.variables.is_exact(sum))
}

pub(super) fn add(
    ledger: &mut Ledger,
    (a, first): (i128, &Derived),
    (b, second): (i128, &Derived),
) -> Option<Derived> {
    let sum = combination(ledger, (a, &first.sum), (b, &second.sum))?;
    let mut polish = Polish::default();
    polish.add(a, first.id);
    polish.add(b, second.id);
    Some(Derived { id: ledger.passing(&polish), sum })
}

/// The row divided by the common divisor of its open terms, if rounding then gains. The bounds of the fixed
/// variables take their place first.
pub(super) fn rounded(ledger: &mut Ledger, row: Derived) -> Derived {
    let domains = &ledger.domains;
    let open = row.sum.terms.iter().filter(|term| !domains.is_fixed(term.1));
    let divisor = open.fold(0, |divisor, term| if divisor == 1 { 1 } else { term.0.gcd(&divisor) });
    if divisor <= 1 || domains.greatest(&row.sum) % divisor == 0 {
        return row;
    }
    let (mut polish, mut sum) = (Polish::of(row.id), row.sum.clone());
    for &term in row.sum.terms.iter().filter(|term| term.0 % divisor != 0) {
        let (side, factor) = (Side::limiting(term), term.0.abs());
        let bound = if ledger.domains.variables.is_integer(side.var) {
            match ledger.domains.bound_before(side, usize::MAX) {
                Some(change) => ledger.consequence_in_full(ledger.domains.trail[change].lit),
                None => Derived {
                    id: ledger.proved_bound(side, None),
                    sum: ledger.domains.variables.definition(side.var).swap_remove(side.is_upper.into()),
                },
            }
        } else {
            // A false literal may stay, since rounding up its coefficient changes nothing.
            let lit = Lit::of(side.var).is(side.is_upper);
            if ledger.domains.is_true(lit) {
                polish.add_literal(factor, !lit);
                sum += Term::from(!lit) * factor;
            }
            continue;
        };
        polish.add(factor, bound.id);
        sum.add_times(factor, &bound.sum);
    }
    let sum = sum.merged();
    if !ledger.domains.variables.is_exact(&sum) {
        return row;
    }
    polish.divide(divisor);
    Derived { id: ledger.passing(&polish), sum: quotient(sum, divisor) }
}

/// What the checker makes of a sum by dividing it. The coefficients of its integers are multiples of the divisor.
pub(super) fn quotient(mut sum: Sum, divisor: i128) -> Sum {
    // A negative term is a positive one of the negated literal, less a constant.
    let least = |sum: &Sum| sum.terms.iter().map(|term| term.0.min(0)).sum::<i128>();
    let constant = Integer::div_floor(&(sum.constant + least(&sum)), &divisor);
    sum.terms
        .iter_mut()
        .for_each(|term| term.0 = term.0.signum() * Integer::div_ceil(&term.0.abs(), &divisor));
    Sum { constant: constant - least(&sum), ..sum }
}
