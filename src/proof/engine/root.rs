//! Proves each fact of the root, in the order in which the engine has found them. The engine keeps no reasons
//! there, and the prover needs none: it knows all the earlier facts.

use super::inferences::{Inferences, Source};
use super::learned::Learned;
use crate::kernel::{Atom, Domains, Engine, IntVar, Lit, Mode, Read, RootFact};
use crate::proof::prover::{Hints, Key, Proved, Prover};
use crate::view::IntView;

impl Inferences {
    /// Proves what lowering has done to the variables of the last constraint.
    pub(super) fn follow_posting(
        &mut self,
        prover: &mut Prover,
        domains: &Domains,
        is_unsatisfiable: bool,
    ) -> Proved {
        let supports = self.origins.of_last();
        if is_unsatisfiable {
            return prover.refute(supports);
        }
        self.proved_domains.resize(domains.var_count(), (0, 0, 0));
        for &x in &self.origins.last_scope {
            let (min, max, size) = (domains.lower(x), domains.upper(x), domains.size(x));
            if std::mem::replace(&mut self.proved_domains[x.id()], (min, max, size)) == (min, max, size) {
                continue;
            }
            let term = self.atoms.term(prover, domains, x)?;
            for (term, bound) in [(term, min), (-term, -max)] {
                let lit = prover.variables().at_least(term, bound.into());
                prover.prove(lit, supports, None)?;
            }
            for (first, last) in gaps(domains, x) {
                prover.exclude(term, first.into(), last.into(), supports)?;
            }
        }
        self.checkpoint(prover)
    }

    pub(super) fn follow<M: Mode>(
        &mut self,
        prover: &mut Prover,
        engine: &Engine<M>,
        learned: &Learned,
        (fact, propagator): &(RootFact, Option<u32>),
    ) -> Proved {
        let source = propagator.map_or(Source::Unknown, |propagator| Source::Propagator(propagator, None));
        match *fact {
            RootFact::Change { atom, from } => {
                let (lit, involved) = (self.atoms.atom(prover, &engine.store, atom)?, [atom, from.ge(0)]);
                if !prover.is_proved(lit) {
                    self.argue(prover, engine, (source, &involved), |prover, rows, given| {
                        prover.prove(lit, rows, given)
                    })?;
                }
            }
            RootFact::Gap { x, first, last } => {
                let term = self.atoms.term(prover, &engine.store, x)?;
                self.argue(prover, engine, (source, &[x.ne(first)]), |prover, supports, _| {
                    prover.exclude(term, first.into(), last.into(), supports)
                })?;
            }
            RootFact::Clause(ref clause) => self.follow_clause(prover, engine, learned, clause)?,
        }
        self.checkpoint(prover)
    }

    /// All literals of the clause but its first are false.
    fn follow_clause<M: Mode>(
        &mut self,
        prover: &mut Prover,
        engine: &Engine<M>,
        learned: &Learned,
        clause: &[Lit],
    ) -> Proved {
        let atoms: Vec<Atom> = clause.iter().map(|&lit| (!lit).atom()).collect();
        let nogood = self.atoms.all(prover, &engine.store, &atoms)?;
        let implied = !nogood[0];
        if prover.is_proved(implied) {
            return Ok(());
        }
        let Some(id) = learned.get(Key::of(nogood.iter().copied())) else {
            return self.argue(prover, engine, (Source::Unknown, &atoms), |prover, rows, _| {
                prover.prove(implied, rows, None)
            });
        };
        let mut hints = Hints::default();
        nogood[1..].iter().try_for_each(|&lit| prover.push_unit(lit, &mut hints.ids))?;
        hints.ids.push(id);
        let unit = prover.clause(&nogood[..1], &hints);
        prover.settle(implied, unit)
    }
}

/// The first and the last value of each gap of `x`.
fn gaps(domains: &Domains, x: IntVar) -> impl Iterator<Item = (i64, i64)> {
    let after = move |value: i64| {
        let end = domains.end_of_run(x, value);
        (end < domains.upper(x)).then(|| (end + 1, domains.skip_holes(x, end + 1) - 1))
    };
    std::iter::successors(after(domains.lower(x)), move |&(_, last)| after(last + 1))
}
