//! Follows the model's journal: each entry is proved from the rows of the items that it names as its premises.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Decomposition;
use super::log::Derived;
use super::prover::{Proved, Prover, Support};
use crate::flatzinc::Position;
use crate::model::{
    self, Argument, Constraint, Definition, Enforcement, Entry, Int, IntVar, Kind, Linear, Model, Relation,
    SetVar,
};
use crate::opb::{Encoding, Lit, Sum, Term, Var};

/// What the variables and the places of a model are in the encoding.
pub(super) struct Dictionary {
    /// By integer of the model.
    pub(super) terms: Vec<Option<Term>>,
    pub(super) sets: Vec<(SetVar, Var, Term)>,
    /// The flags and integers that no row has, so that no propagation gives them a value. Each has its least one.
    pub(super) free: Vec<(Var, i128)>,
    /// The rows at each place in the file that has any, in the order of the places.
    rows: Vec<(Position, Range<usize>)>,
    names: FxHashMap<Sum, Term>,
    /// The number of the journal's entries that are proved, and the rows of the last premises.
    followed: usize,
    premises: Support,
}

fn free_variables(Encoding { variables, rows, .. }: &Encoding) -> Vec<(Var, i128)> {
    let mut is_free: Vec<_> =
        (0..variables.next().0).map(Var).map(|var| variables.owner(var) == var).collect();
    let in_rows =
        rows.iter().flat_map(|row| row.sum.terms.iter().map(|term| term.1).chain([row.guard.var()]));
    in_rows.chain([Var::NONE]).for_each(|var| is_free[variables.owner(var).index()] = false);
    (0..)
        .map(Var)
        .zip(is_free)
        .filter(|entry| entry.1)
        .map(|(var, _)| (var, variables.bounds(var).0))
        .collect()
}

impl Dictionary {
    pub(super) fn new(encoding: &mut Encoding, Decomposition { terms, sets, .. }: Decomposition) -> Self {
        let items = encoding.declarations.iter().chain(&encoding.constraints);
        let mut rows: Vec<_> = items
            .filter(|item| !item.rows.is_empty())
            .map(|item| (item.position, item.rows.clone()))
            .collect();
        rows.sort_by_key(|(position, rows)| (*position, rows.start));
        let names = std::mem::take(&mut encoding.names);
        Self {
            terms,
            sets,
            free: free_variables(encoding),
            rows,
            names,
            followed: 0,
            premises: Support::default(),
        }
    }

    /// The rows of the items at these places.
    pub(super) fn support(&self, positions: &[Position]) -> Support {
        let rows_at = |&position: &Position| {
            let from_there = &self.rows[self.rows.partition_point(|item| item.0 < position)..];
            from_there.iter().take_while(move |item| item.0 == position).map(|item| item.1.clone())
        };
        Support::of(positions.iter().flat_map(rows_at))
    }

    /// The term as the encoding has it.
    pub(super) fn term(&self, x: Int) -> Term {
        let own = self.terms[x.var.index()].expect("each variable has been given its term");
        own.map(x.scale.into(), x.offset.into())
    }

    /// The term over a variable that is no view.
    pub(super) fn resolved(&self, prover: &mut Prover, x: impl Into<Int>) -> Term {
        prover.resolve(self.term(x.into()))
    }

    fn literal(&self, prover: &mut Prover, lit: model::Lit) -> Lit {
        let term = self.resolved(prover, lit);
        prover.variables().at_least(term, 1)
    }

    /// The constant of a comparison less its terms.
    fn slack(&self, prover: &mut Prover, linear: &Linear) -> Sum {
        let terms: Sum = linear.terms.iter().map(|&term| self.resolved(prover, term)).sum();
        (-terms + i128::from(linear.constant)).merged()
    }

    pub(super) fn follow(&mut self, prover: &mut Prover, model: &Model) -> Proved {
        for entry in &model.variables.journal.entries()[self.followed..] {
            self.followed += 1;
            self.justify(prover, entry)?;
            prover.checkpoint()?;
        }
        Ok(())
    }

    fn justify(&mut self, prover: &mut Prover, entry: &Entry) -> Proved {
        let premises = std::slice::from_ref(&self.premises);
        match *entry {
            Entry::Premises(ref positions) => self.premises = self.support(positions),
            Entry::Removed(var, (low, high)) => {
                let x = self.resolved(prover, var);
                prover.exclude(x, low.into(), high.into(), premises)?;
            }
            Entry::Defined(var, definition) => self.define(prover, var, definition)?,
            Entry::Named(var, ref terms) => {
                let sum = terms.iter().map(|&(factor, x)| self.term(x) * factor.into()).sum::<Sum>().merged();
                self.terms.resize(self.terms.len().max(var.index() + 1), None);
                self.terms[var.index()] = sum.as_term().or_else(|| self.names.get(&sum).copied());
            }
            Entry::Stated(ref constraint) => {
                for sum in self.inequalities(prover, constraint) {
                    let derived = prover.derive(sum, premises, None)?;
                    prover.add_row(derived)?;
                }
            }
            Entry::Argued(ref argument) => {
                let absurdity = self.replay(prover, argument, &mut FxHashMap::default())?;
                prover.add_row(absurdity)?;
            }
            Entry::Contradiction => prover.refute(premises)?,
        }
        Ok(())
    }

    fn define(&self, prover: &mut Prover, var: IntVar, definition: Definition) -> Proved {
        let meaning = match definition {
            Definition::Affine(view) => self.resolved(prover, view),
            Definition::Atom(model::Atom { x, relation, value, is_negated }) => {
                let x = self.resolved(prover, x);
                let holds = match relation {
                    Relation::AtMost => !prover.variables().at_least(x, i128::from(value) + 1),
                    Relation::Equal => prover.variables().equal(x, value.into()),
                };
                holds.is(!is_negated).into()
            }
            // The Boolean was made from the flag of this element.
            Definition::Member { .. } => return Ok(()),
        };
        let own = self.resolved(prover, var);
        prover.equate(own, meaning, std::slice::from_ref(&self.premises))
    }

    /// The sums that a constraint of a rule's making keeps from being negative.
    fn inequalities(
        &self,
        prover: &mut Prover,
        Constraint { kind, enforcement, .. }: &Constraint,
    ) -> Vec<Sum> {
        let clause = |literals: &[Lit]| (literals.iter().copied().sum::<Sum>() - 1).merged();
        let [holds, fails] = [enforcement.holds, enforcement.fails].map(|lit| self.literal(prover, lit));
        let disjuncts: Vec<_> = match kind {
            Kind::Linear(linear) if *enforcement == Enforcement::ALWAYS => {
                let slack = self.slack(prover, linear);
                let opposite = (linear.relation == Relation::Equal).then(|| -slack.clone());
                return opposite.into_iter().chain([slack]).collect();
            }
            Kind::Linear(linear) if linear.relation == Relation::Equal => {
                let slack = self.slack(prover, linear).as_term().expect("a reified equation is an atom");
                vec![prover.variables().equal(slack, 0)]
            }
            Kind::Odd(literals) if let [a, b] = literals[..] => {
                let [a, b] = [a, b].map(|lit| self.literal(prover, lit));
                return vec![clause(&[a, b]), clause(&[!a, !b])];
            }
            Kind::Or(literals) => literals.iter().map(|&lit| self.literal(prover, lit)).collect(),
            _ => unreachable!("no rule states {kind:?}"),
        };
        let if_fails = disjuncts.iter().map(|&lit| clause(&[!fails, !lit]));
        if_fails.chain([clause(&[&disjuncts[..], &[!holds]].concat())]).collect()
    }

    /// Derives the inequality at the end of an argument. `known` has those of its parts, by address.
    fn replay(
        &self,
        prover: &mut Prover,
        argument: &Argument,
        known: &mut FxHashMap<*const Argument, Derived>,
    ) -> Proved<Derived> {
        if let Some(derived) = known.get(&std::ptr::from_ref(argument)) {
            return Ok(derived.clone());
        }
        let derived = match argument {
            Argument::Given(linear, position) => {
                let slack = self.slack(prover, linear);
                prover.derive(slack, &[self.support(position.as_slice())], None)?
            }
            Argument::Sum([(a, first), (b, second)]) => {
                let parts = [self.replay(prover, first, known)?, self.replay(prover, second, known)?];
                prover.add_up([(*a, &parts[0]), (*b, &parts[1])])
            }
            Argument::Quotient(dividend, divisor) => {
                let dividend = self.replay(prover, dividend, known)?;
                prover.divide(dividend, *divisor)
            }
        };
        known.insert(argument, derived.clone());
        Ok(derived)
    }
}
