//! Derives linear inequalities: any that follows from some rows, sums and quotients, and rounding cuts.

use num_integer::Integer;

use super::domains::Side;
use super::ledger::{Ledger, weight_of};
use super::rows::Rows;
use super::search::Search;
use super::separable::{Separation, separate};
use super::{End, Key, Proved, Prover, Support, pairs};
use crate::opb::{Lit, Sum, Term};
use crate::proof::decomposition::as_clause;
use crate::proof::log::{Derived, Id, Polish, TRIVIAL};

/// Derives that a merged sum is not negative. The checker then has exactly that inequality, for good.
pub(super) fn derive(
    search: &mut Search,
    ledger: &mut Ledger,
    rows: &mut Rows,
    sum: Sum,
    supports: &[Support],
    given: Option<&Derived>,
) -> Proved<Derived> {
    if let Some(row) = supports.iter().find_map(|support| find(ledger, rows, &sum, support)) {
        return Ok(rows.keep(row));
    } else if sum == Sum::default() {
        return Ok(Derived { id: TRIVIAL, sum });
    } else if let Some(clause) = as_clause(&ledger.domains.variables, &sum) {
        let nogood: Vec<Lit> = clause.into_iter().map(|lit| !lit).collect();
        if let Some(&id) = ledger.pairs.get(&Key::of(nogood.iter().copied())) {
            return Ok(Derived { id, sum });
        }
        search.explain(ledger, rows, &nogood, supports, given)?;
        return Ok(Derived { id: ledger.conclude(&nogood), sum });
    }
    let premises = (supports, given);
    if let Some(separation) = separate(None, ledger, rows, &sum, premises)? {
        return by_separation(search, ledger, rows, sum, separation);
    }
    let everything = Support::everything(rows);
    let first = supports.iter().find(|support| !support.rows().is_empty()).unwrap_or(&everything);
    let along_goal = |ledger: &mut _, rows: &mut _, nogood: &[_]| {
        search.follow_goal(ledger, rows, (nogood, given), Some(first))
    };
    if let Some(id) = by_cases(ledger, rows, &sum, along_goal)? {
        return Ok(Derived { id, sum });
    } else if let Some(separation) = separate(Some(search), ledger, rows, &sum, premises)? {
        return by_separation(search, ledger, rows, sum, separation);
    }
    by_any_cases(search, ledger, rows, sum, premises)
}

fn by_separation(
    search: &mut Search,
    ledger: &mut Ledger,
    rows: &mut Rows,
    sum: Sum,
    Separation { factor, multiples, parts }: Separation,
) -> Proved<Derived> {
    let mut polish = Polish::of_supposition();
    polish.multiply(factor);
    multiples.into_iter().for_each(|(multiple, id)| polish.add(multiple, id));
    for part in parts {
        if let &[(coefficient, var)] = &part.terms[..] {
            ledger.add_bound(&mut polish, coefficient.abs(), Side { var, is_upper: coefficient < 0 });
            continue;
        }
        let divisor = part.terms.iter().fold(part.constant, |divisor, term| term.0.gcd(&divisor));
        let terms = part.terms.iter().map(|&(coefficient, var)| (coefficient / divisor, var)).collect();
        let part = Sum { terms, constant: part.constant / divisor }.merged();
        let id = match ledger.of_one_variable.get(&part) {
            Some(&id) => id,
            None => {
                let by_domain = |ledger: &mut _, rows: &mut _, nogood: &[_]| {
                    search.follow_goal(ledger, rows, (nogood, None), None)
                };
                let id = by_cases(ledger, rows, &part, by_domain)?;
                id.map_or_else(
                    || by_any_cases(search, ledger, rows, part.clone(), (&[], None)).map(|it| it.id),
                    Ok,
                )?
            }
        };
        ledger.of_one_variable.insert(part, id);
        polish.add(divisor, id);
    }
    Ok(Derived { id: ledger.log.by_contradiction(&ledger.domains.variables, &sum, &polish), sum })
}

fn by_any_cases(
    search: &mut Search,
    ledger: &mut Ledger,
    rows: &mut Rows,
    sum: Sum,
    (supports, given): (&[Support], Option<&Derived>),
) -> Proved<Derived> {
    let id = by_cases(ledger, rows, &sum, |ledger, rows, nogood| {
        search.explain(ledger, rows, nogood, supports, given).map(|()| true)
    })?;
    Ok(Derived { id: id.expect("it fails only with an error"), sum })
}

/// A new flag says whether `sum` is not negative. `refute` is given the nogood that the flag is false, with what
/// that means as the first passing row, and says whether it has succeeded.
fn by_cases(
    ledger: &mut Ledger,
    rows: &mut Rows,
    sum: &Sum,
    refute: impl FnOnce(&mut Ledger, &mut Rows, &[Lit]) -> Proved<bool>,
) -> Proved<Option<Id>> {
    let holds = ledger.domains.new_flag();
    let [if_true, if_false] = ledger.log.reify(&ledger.domains.variables, holds, sum);
    let lasting = rows.all.len();
    [if_true.id, if_false.id].into_iter().for_each(|id| _ = ledger.log.discard(id));
    rows.add_passing(if_false);
    let is_refuted = refute(ledger, rows, &[!holds]);
    rows.truncate(lasting);
    Ok(is_refuted?.then(|| {
        let (unit, mut polish) = (ledger.conclude(&[!holds]), Polish::of(if_true.id));
        polish.add(weight_of(holds.var(), &if_true.sum), ledger.log.discard(unit));
        ledger.log.polish(&polish)
    }))
}

/// A row of the support that is this very inequality.
fn find(ledger: &mut Ledger, rows: &mut Rows, sum: &Sum, support: &Support) -> Option<usize> {
    const MOST_COMPARED: usize = 64;
    let var = sum.terms.first()?.1;
    let mut candidates = Vec::new();
    for range in support.rows() {
        match rows.terms.within(var, range) {
            [] => candidates.extend(range.clone().take(2)),
            listed => candidates.extend(listed.iter().take(MOST_COMPARED).map(|&row| row as usize)),
        }
    }
    candidates.into_iter().find(|&row| {
        rows.simplify(ledger, row);
        rows.all[row].sum == *sum
    })
}

/// What is added to a derivation, times a factor that is not negative.
pub(in crate::proof) enum Addend<'a> {
    Inequality(i128, &'a Derived),
    /// A term is at least its proved bound.
    Least(i128, Term),
}

impl Prover {
    /// See [`derive`].
    pub(in crate::proof) fn derive(
        &mut self,
        sum: Sum,
        supports: &[Support],
        given: Option<&Derived>,
    ) -> Proved<Derived> {
        let variables = &self.ledger.domains.variables;
        if !variables.is_exact(&(sum.clone() + sum.clone())) {
            return Err(End::Unjustified("an inequality with numbers beyond 124 bits".to_owned()));
        }
        derive(&mut self.search, &mut self.ledger, &mut self.rows, sum, supports, given)
    }

    /// Lets all later attempts use an inequality. One that is violated ends the proof.
    pub(in crate::proof) fn add_row(&mut self, row: Derived) -> Proved {
        if self.ledger.domains.greatest(&row.sum) < 0 {
            return self.prove(Lit::FALSE, &[], Some(&row));
        } else if self.ledger.domains.is_open(&row.sum) {
            self.rows.add(&self.ledger, row);
        }
        Ok(())
    }

    /// A sum of multiples of inequalities. It can be used until the next [`Self::checkpoint`].
    pub(in crate::proof) fn add_up<'a>(
        &mut self,
        parts: impl IntoIterator<Item = (i128, &'a Derived)>,
    ) -> Derived {
        let (mut polish, mut sum) = (Polish::of(TRIVIAL), Sum::default());
        for (factor, part) in parts {
            polish.add(factor, part.id);
            sum.add_times(factor, &part.sum);
        }
        self.claims.note_discarded_terms(sum.terms.len());
        Derived { id: self.ledger.passing(&polish), sum: sum.merged() }
    }

    /// As [`Self::add_up`], for a quotient. The divisor divides all coefficients.
    pub(in crate::proof) fn divide(&mut self, dividend: Derived, divisor: i128) -> Derived {
        let mut polish = Polish::of(dividend.id);
        polish.divide(divisor);
        Derived { id: self.ledger.passing(&polish), sum: pairs::quotient(dividend.sum, divisor) }
    }

    /// Derives `claim` from a `source` that is about `scale` times as large. The proved bounds make up the difference.
    pub(in crate::proof) fn scale_down(&mut self, claim: Sum, scale: i128, source: &Derived) -> Derived {
        let (mut polish, mut rest) = (Polish::of_supposition(), source.sum.clone());
        polish.multiply(scale);
        polish.add(1, source.id);
        rest.add_times(-scale, &claim);
        Derived { id: self.contradict(&claim, polish, rest), sum: claim }
    }

    /// Derives a cut by mixed-integer rounding.
    ///
    /// For a whole `t` and an `s` that is not negative, let `base` say `d·t - s ≤ d·q + r`, and `excess` that
    /// `s ≥ 0`. The cut is `(d - r)·t - s ≤ (d - r)·q`. Its negation with `excess` gives `t > q` by a division,
    /// and with `base` it gives `r·t < r·(q + 1)`.
    pub(in crate::proof) fn round(
        &mut self,
        cut: Sum,
        (d, r): (i128, i128),
        excess: &[Addend],
        base: &[Addend],
    ) -> Derived {
        let (mut polish, mut whole) = (Polish::of_supposition(), -cut.clone());
        self.add_all(&mut polish, &mut whole, excess);
        polish.divide(d - r);
        polish.multiply(r);
        polish.add_derivation(&Polish::of_supposition());
        let mut rest = -cut.clone();
        rest.add_times(r, &pairs::quotient(whole.merged(), d - r));
        self.add_all(&mut polish, &mut rest, base);
        Derived { id: self.contradict(&cut, polish, rest), sum: cut }
    }

    /// Only the terms of `sum` are kept right, and not its constant.
    fn add_all(&mut self, polish: &mut Polish, sum: &mut Sum, addends: &[Addend]) {
        for addend in addends {
            match *addend {
                Addend::Inequality(factor, part) => {
                    polish.add(factor, part.id);
                    sum.add_times(factor, &part.sum);
                }
                Addend::Least(factor, x) => {
                    self.ledger.add_least(polish, factor, x);
                    *sum += x * factor;
                }
            }
        }
    }

    /// Proves `claim` by a derivation from its negation, whose remaining terms are too small within the proved bounds.
    fn contradict(&mut self, claim: &Sum, mut polish: Polish, rest: Sum) -> Id {
        for term in rest.merged().terms {
            self.ledger.add_bound(&mut polish, term.0.abs(), Side::limiting(term));
        }
        self.ledger.log.by_contradiction(&self.ledger.domains.variables, claim, &polish)
    }
}
