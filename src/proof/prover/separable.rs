//! Derives an inequality that differs from a row by a sum of functions of one variable each.
//!
//! The engine and the encoding often say the same in other atoms, such as `[x = min]` and `¬[x > min]`. Cases would
//! take time exponential in the number of variables, but each function can be bounded by itself.

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::domains::Domains;
use super::ledger::Ledger;
use super::rows::Rows;
use super::search::Search;
use super::{Proved, Support};
use crate::opb::{Kind, Lit, Sum, Term, Var};
use crate::proof::log::{Derived, Id};

/// So many rows are tried, each in so many ratios.
const MOST_ROWS: usize = 64;
const MOST_RATIOS: usize = 3;

/// `factor · goal` is a sum of multiples of inequalities and of parts that are never negative, less a number below
/// `factor`.
pub(super) struct Separation {
    pub(super) factor: i128,
    pub(super) multiples: Vec<(i128, Id)>,
    /// Each has one variable or its atoms, and holds by the proved domains.
    pub(super) parts: Vec<Sum>,
}

/// With a `matcher`, literals of different variables may also make up for each other, which takes propagation.
pub(super) fn separate(
    mut matcher: Option<&mut Search>,
    ledger: &mut Ledger,
    rows: &mut Rows,
    goal: &Sum,
    (supports, given): (&[Support], Option<&Derived>),
) -> Proved<Option<Separation>> {
    if let Some(parts) = parts(&ledger.domains, goal.clone(), 1) {
        return Ok(Some(Separation { factor: 1, multiples: Vec::new(), parts }));
    }
    let owner = |term: &(i128, Var)| ledger.domains.owner(term.1);
    let weights: FxHashMap<_, _> = goal.terms.iter().map(|term| (owner(term), term.0.abs())).collect();
    let mut candidates = candidates(ledger, rows, goal, supports);
    if matcher.is_some() {
        candidates.extend(supports.iter().flat_map(Support::rows).cloned().flatten().take(MOST_ROWS));
    }
    for candidate in given.map(|_| None).into_iter().chain(candidates.into_iter().map(Some)) {
        candidate.inspect(|&row| rows.simplify(ledger, row));
        let row = candidate.map(|row| &rows.all[row]).or(given).expect("it is one or the other").clone();
        for (factor, multiple) in ratios(&ledger.domains, &weights, &row.sum) {
            let (mut rest, mut multiples) = (Sum::default(), vec![(multiple, row.id)]);
            rest.add_times(factor, goal);
            rest.add_times(-multiple, &row.sum);
            let mut rest = rest.merged();
            if !ledger.domains.variables.is_exact(&rest) {
                continue;
            } else if let Some(search) = &mut matcher {
                rest = pair_off(search, ledger, rows, rest, &mut multiples)?;
            }
            if let Some(parts) = parts(&ledger.domains, rest, factor) {
                return Ok(Some(Separation { factor, multiples, parts }));
            }
        }
    }
    Ok(None)
}

/// Takes out of a sum the binary clauses that the derived rows imply, and adds them to the `multiples`.
fn pair_off(
    search: &mut Search,
    ledger: &mut Ledger,
    rows: &mut Rows,
    mut sum: Sum,
    multiples: &mut Vec<(i128, Id)>,
) -> Proved<Sum> {
    let domains = &ledger.domains;
    let open =
        sum.terms.iter().filter(|term| !domains.variables.is_integer(term.1) && !domains.is_fixed(term.1));
    let mut weighted: Vec<_> =
        open.map(|&(coefficient, var)| (coefficient.abs(), Lit::of(var).is(coefficient > 0))).collect();
    while let Some((weight, lit)) = weighted.pop() {
        let Some(index) = search.first_implied(ledger, rows, !lit, weighted.iter().map(|entry| entry.1))
        else {
            continue;
        };
        let (other_weight, other) = weighted.swap_remove(index);
        let (nogood, shared) = ([!lit, !other], weight.min(other_weight));
        search.explain(ledger, rows, &nogood, &[Support::default()], None)?;
        let clause = ledger.conclude(&nogood);
        multiples.push((shared, ledger.log.discard(clause)));
        sum.add_times(-shared, &(Term::from(lit) + other - 1));
        weighted.extend(
            [(weight - shared, lit), (other_weight - shared, other)].into_iter().filter(|entry| entry.0 > 0),
        );
    }
    Ok(sum.merged())
}

/// Some rows that are about as long as the goal. Those with one of its terms come first.
fn candidates(ledger: &Ledger, rows: &mut Rows, goal: &Sum, supports: &[Support]) -> Vec<usize> {
    let ends = [goal.terms.last(), goal.terms.get(goal.terms.len() / 2), goal.terms.first()];
    let variables = ends.into_iter().flatten().map(|term| term.1);
    let terms = variables.clone().map(|var| (var, false));
    let mut found = Vec::new();
    for (var, of_atoms) in terms.chain(variables.map(|var| (ledger.domains.owner(var), true))) {
        let occurrences = if of_atoms { &mut rows.atoms } else { &mut rows.terms };
        for range in supports.iter().flat_map(Support::rows).chain([&rows.derived]) {
            for row in occurrences.within(var, range).iter().map(|&row| row as usize) {
                if found.len() == MOST_ROWS {
                    return found;
                } else if 2 * rows.all[row].sum.terms.len() >= goal.terms.len() && !found.contains(&row) {
                    found.push(row);
                }
            }
        }
    }
    found
}

/// Factors for the goal and for a row that give some variable the same weight in both.
fn ratios(domains: &Domains, weights: &FxHashMap<Var, i128>, row: &Sum) -> Vec<(i128, i128)> {
    let mut ratios = Vec::new();
    for &(coefficient, var) in row.terms.iter().filter(|term| !domains.is_fixed(term.1)) {
        let Some(&weight) = weights.get(&domains.owner(var)) else { continue };
        let divisor = weight.gcd(&coefficient);
        let ratio = (coefficient.abs() / divisor, weight / divisor);
        if ratios.len() < MOST_RATIOS && !ratios.contains(&ratio) {
            ratios.push(ratio);
        }
    }
    if ratios.is_empty() { vec![(1, 1)] } else { ratios }
}

/// The terms of each variable less their least value, if the whole sum is always above `-margin`.
fn parts(domains: &Domains, mut sum: Sum, margin: i128) -> Option<Vec<Sum>> {
    sum.terms.sort_by_key(|term| domains.owner(term.1));
    let groups = sum.terms.chunk_by(|a, b| domains.owner(a.1) == domains.owner(b.1));
    let parts: Vec<_> =
        groups.map(|terms| Sum { terms: terms.into(), constant: -least(domains, terms) }).collect();
    (sum.constant - parts.iter().map(|part| part.constant).sum::<i128>() > -margin).then_some(parts)
}

/// No value of their variable makes the terms less than this.
fn least(domains: &Domains, terms: &[(i128, Var)]) -> i128 {
    if let &[(coefficient, var)] = terms {
        let (min, max) = domains.range(var);
        return coefficient * i128::from(if coefficient > 0 { min } else { max });
    }
    // The function is a slope, and a step at each of some values.
    let x = domains.owner(terms[0].1);
    let (mut slope, mut steps) = (0, vec![(i64::MIN, 0), (i64::MAX, 0)]);
    for &(coefficient, var) in terms {
        match domains.variables.kind(var) {
            Kind::AtLeast { value, .. } => steps.push((value, coefficient)),
            Kind::Equal { value, .. } => steps.extend([(value, coefficient), (value + 1, -coefficient)]),
            Kind::Flag | Kind::Integer { .. } => slope = coefficient,
        }
    }
    steps.sort_unstable();
    let mut level = 0;
    let least_up_to_next = |pair: &[(i64, i128)]| {
        level += pair[0].1;
        let first = domains.values(x, pair[0].0).next().filter(|&first| first < pair[1].0)?;
        let last = (pair[1].0 - 1).min(domains.range(x).1);
        Some(level + slope * i128::from(if slope > 0 { first } else { last }))
    };
    steps.windows(2).filter_map(least_up_to_next).min().expect("the variable has a value")
}
