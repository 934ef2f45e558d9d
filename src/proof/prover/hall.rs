//! Justifies the propagators of `all_different` by Hall's theorem: some variables have fewer values than they need.
//!
//! Each of those takes at least one of the values, and each value is taken at most once. The sum of these
//! inequalities is a lemma.

use rustc_hash::FxHashMap;

use super::domains::{Cause, Conflict, IF_BETWEEN, Side};
use super::ledger::Ledger;
use crate::model::ranges::{self, Ranges};
use crate::opb::{Lit, Sum, Term, Var, Variables};
use crate::proof::log::{Id, Polish};

/// Terms that differ, unless their value is exempt.
pub(super) struct Distinct {
    xs: Vec<Term>,
    exempt: Ranges,
    /// By value, the inequality that says that it is taken at most once.
    pub(super) at_most_once: FxHashMap<i128, Id>,
    /// The values whose inequalities have to be derived before the next attempt.
    pub(super) wanted: Vec<i128>,
}

impl Distinct {
    pub(super) fn new(xs: Vec<Term>, exempt: Ranges) -> Self {
        Self { xs, exempt, at_most_once: FxHashMap::default(), wanted: Vec::new() }
    }

    pub(super) fn is_waiting(&self) -> bool {
        !self.wanted.is_empty()
    }

    /// One less the number of terms that have the value.
    pub(super) fn vacancy(&self, variables: &mut Variables, value: i128) -> Sum {
        (-self.xs.iter().map(|&x| variables.equal(x, value)).sum::<Sum>() + 1).merged()
    }

    /// Fails if the terms cannot all get different values.
    pub(super) fn check(&mut self, ledger: &mut Ledger) -> Result<(), Conflict> {
        // Two terms with the same value are left to propagation, which needs no inequality for all terms.
        let Some((crowd, mut values)) = self.crowd(ledger).filter(|(crowd, _)| crowd.len() > 2) else {
            return Ok(());
        };
        self.wanted.extend(values.iter().filter(|value| !self.at_most_once.contains_key(value)));
        if self.is_waiting() {
            return Ok(());
        }
        values.sort_unstable();
        let (mut polish, mut premises) = (Polish::default(), Vec::new());
        values.iter().for_each(|value| polish.add(1, self.at_most_once[value]));
        for x in crowd.into_iter().filter(|x| x.scale != 0) {
            let is_outside =
                |value: i64| values.binary_search(&(x.scale * i128::from(value) + x.offset)).is_err();
            add_some_value(ledger, x.var, is_outside, &mut polish, &mut premises);
        }
        Err(Conflict { cause: Cause::Lemma(ledger.passing(&polish), premises), lit: None })
    }

    /// The values of a term, unless it has enough for all or an exempt one.
    fn values(&self, ledger: &Ledger, x: Term) -> Option<Vec<i128>> {
        let own = (x.scale != 0).then(|| ledger.domains.values(x.var, i64::MIN)).into_iter().flatten();
        let images = own.map(|value| x.scale * i128::from(value) + x.offset).chain(x.as_constant());
        let values: Vec<_> = images.take(self.xs.len()).collect();
        let is_exempt =
            |&value: &i128| i64::try_from(value).is_ok_and(|value| ranges::has(&self.exempt, value));
        (values.len() < self.xs.len() && !values.iter().any(is_exempt)).then_some(values)
    }

    /// Terms that have one value less than they are many, and those values. It matches the narrowest terms first,
    /// and gives what the first search for an augmenting path that fails has reached.
    fn crowd(&self, ledger: &Ledger) -> Option<(Vec<Term>, Vec<i128>)> {
        let mut xs = self.xs.clone();
        xs.sort_by_cached_key(|x| {
            let (min, max) = ledger.domains.range(x.var);
            max.abs_diff(min)
        });
        let (mut members, mut holders) =
            (Vec::<(Term, Vec<i128>)>::new(), FxHashMap::<i128, usize>::default());
        for (x, values) in xs.into_iter().filter_map(|x| Some((x, self.values(ledger, x)?))) {
            members.push((x, values));
            // Each member that is reached, with the place of the one that wants its value, and that value.
            let (mut reached, mut is_reached) = (vec![(members.len() - 1, None)], vec![false; members.len()]);
            let mut place = 0;
            let mut free = loop {
                let Some(&(member, _)) = reached.get(place) else {
                    let values =
                        reached.iter().filter_map(|&(_, wanted)| wanted).map(|(_, value)| value).collect();
                    return Some((reached.iter().map(|&(member, _)| members[member].0).collect(), values));
                };
                if let Some(&value) = members[member].1.iter().find(|value| !holders.contains_key(value)) {
                    break Some((place, value));
                }
                for &value in &members[member].1 {
                    if !std::mem::replace(&mut is_reached[holders[&value]], true) {
                        reached.push((holders[&value], Some((place, value))));
                    }
                }
                place += 1;
            };
            while let Some((place, value)) = free {
                holders.insert(value, reached[place].0);
                free = reached[place].1;
            }
        }
        None
    }
}

/// Adds that `x` has one of the values between its bounds. The premises keep it there, and from those outside.
fn add_some_value(
    ledger: &mut Ledger,
    x: Var,
    is_outside: impl Fn(i64) -> bool,
    polish: &mut Polish,
    premises: &mut Vec<Lit>,
) {
    if !ledger.domains.variables.is_integer(x) {
        return premises.extend(
            [0, 1].into_iter().filter(|&value| is_outside(value)).map(|value| Lit::of(x).is(value == 0)),
        );
    }
    let (mut value, max) = ledger.domains.range(x);
    for (is_upper, bound) in [(false, value), (true, -max)] {
        premises.push(ledger.domains.at_least(Side { var: x, is_upper }, bound.into()));
    }
    // Each clause leads from one bound to the next, so the bounds in between cancel.
    while value <= max {
        if let Some((_, last, across)) = ledger.domains.gap(x, value) {
            polish.add(1, across);
            value = last + 1;
        } else {
            let has_value = ledger.domains.variables.equal(x.into(), value.into());
            polish.add(1, ledger.definition(has_value.var(), IF_BETWEEN));
            premises.extend(is_outside(value).then_some(!has_value));
            value += 1;
        }
    }
}
