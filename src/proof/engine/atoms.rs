//! What the engine's variables and atoms are in the proof. An atom of a view is one of its variable, here as there.

use rustc_hash::FxHashMap;

use crate::kernel::{self, Atom, Domains, IntVar, Relation};
use crate::model::Model;
use crate::opb::{Lit, Term, Var};
use crate::proof::presolve::Dictionary;
use crate::proof::prover::{End, Proved, Prover};
use crate::relaxation::Binding;
use crate::view::{Affine, IntView};

/// An integer with more values has no table.
const MOST_TABULATED: u64 = 1024;

#[derive(Default)]
pub(super) struct Atoms {
    /// By variable of the engine, for those of the model.
    terms: Vec<Option<Term>>,
    /// The translations so far: of Booleans by variable, of narrow integers by side and by value from a first, and of
    /// all other atoms.
    literals: Vec<Option<Lit>>,
    tables: Vec<(i64, Vec<[Option<Lit>; 2]>)>,
    others: FxHashMap<Atom, Lit>,
    /// The variables by which a solution is logged. Each is a term of the engine less an offset.
    pub(super) shown: Vec<(Var, Affine, i128)>,
}

impl Atoms {
    pub(super) fn new(
        prover: &mut Prover,
        dictionary: &Dictionary,
        model: &Model,
        bindings: &dyn Binding,
        domains: &Domains,
    ) -> Self {
        let mut atoms = Self { terms: vec![None; domains.var_count()], ..Self::default() };
        for var in model.variables.ints() {
            let (x, term) = (bindings.int(var.into()), dictionary.term(var.into()));
            if model.variables.definition(var).is_none() && x.var().positive() != IntVar::ONE {
                atoms.terms[x.var().id()] = Some(prover.resolve(term));
            }
            atoms.shown.extend((term.scale == 1).then_some((term.var, x, term.offset)));
        }
        atoms.shown.extend(dictionary.free.iter().map(|&(var, least)| (var, Affine::constant(0), -least)));
        atoms.shown.sort_by_key(|entry| entry.0);
        atoms.shown.dedup_by_key(|entry| entry.0);
        for &(set, first, size) in &dictionary.sets {
            for (flag, (_, member)) in (first.0..).map(Var).zip(bindings.members(set).unwrap_or_default()) {
                atoms.terms[member.var().id()] = Some(prover.resolve(flag.into()));
                atoms.terms[domains.representative(member.var()).id()] = Some(prover.resolve(size));
            }
        }
        atoms
    }

    pub(super) fn forget_literals(&mut self) {
        self.literals.clear();
    }

    pub(super) fn term(&mut self, prover: &mut Prover, domains: &Domains, x: IntVar) -> Proved<Term> {
        let own = x.positive();
        let term =
            match (self.terms.get(x.id()).copied().flatten(), domains.meaning(kernel::Lit::from_var(own))) {
                (Some(term), _) => term,
                (None, Some(atom)) => self.translate(prover, domains, atom)?.into(),
                (None, None) => {
                    let unknown = || End::Unjustified("an inference about a variable of lowering".to_owned());
                    let is_constant = domains.root_lower(own) == domains.root_upper(own);
                    is_constant.then(|| i128::from(domains.root_lower(own))).ok_or_else(unknown)?.into()
                }
            };
        Ok(if x.is_negated() { -term } else { term })
    }

    #[inline]
    pub(super) fn literal(
        &mut self,
        prover: &mut Prover,
        domains: &Domains,
        lit: kernel::Lit,
    ) -> Proved<Lit> {
        let var = lit.var();
        let positive = match self.literals.get(var.id()) {
            Some(&Some(known)) => known,
            _ => self.learn_literal(prover, domains, var.positive())?,
        };
        Ok(positive.is(!var.is_negated()))
    }

    #[cold]
    fn learn_literal(&mut self, prover: &mut Prover, domains: &Domains, var: IntVar) -> Proved<Lit> {
        let lit = self.translate(prover, domains, var.ge(1))?;
        self.literals.resize(self.literals.len().max(domains.var_count()), None);
        self.literals[var.id()] = Some(lit);
        Ok(lit)
    }

    #[inline(always)]
    pub(super) fn atom(&mut self, prover: &mut Prover, domains: &Domains, atom: Atom) -> Proved<Lit> {
        if domains.is_boolean(atom.var) {
            let lit = kernel::Lit::from_var(atom.var);
            return if atom == lit.atom() {
                self.literal(prover, domains, lit)
            } else {
                self.translate(prover, domains, atom)
            };
        }
        let known = match self.tabulated(atom) {
            Some(&mut entry) => entry.map(|lit| lit.is(atom.relation != Relation::Ne)),
            None => self.others.get(&atom).copied(),
        };
        known.map_or_else(|| self.learn_atom(prover, domains, atom), Ok)
    }

    /// The place of `[x ≥ v]`, or of `[x = v]` for it and its negation, if `x` has a table that far.
    #[inline]
    fn tabulated(&mut self, Atom { var, relation, value }: Atom) -> Option<&mut Option<Lit>> {
        let (first, table) = self.tables.get_mut(var.side())?;
        Some(&mut table.get_mut(value.wrapping_sub(*first) as usize)?[usize::from(relation != Relation::Ge)])
    }

    #[cold]
    fn learn_atom(&mut self, prover: &mut Prover, domains: &Domains, atom: Atom) -> Proved<Lit> {
        let (lit, side) = (self.translate(prover, domains, atom)?, atom.var.side());
        let (min, max) = (domains.root_lower(atom.var), domains.root_upper(atom.var));
        self.tables.resize(self.tables.len().max(side + 1), Default::default());
        if self.tables[side].1.is_empty() && max.abs_diff(min) < MOST_TABULATED {
            self.tables[side] = (min, vec![[None; 2]; max.abs_diff(min) as usize + 1]);
        }
        match self.tabulated(atom) {
            Some(entry) => *entry = Some(lit.is(atom.relation != Relation::Ne)),
            None => _ = self.others.insert(atom, lit),
        }
        Ok(lit)
    }

    pub(super) fn all(&mut self, prover: &mut Prover, domains: &Domains, atoms: &[Atom]) -> Proved<Vec<Lit>> {
        let mut literals = Vec::with_capacity(atoms.len());
        for &atom in atoms {
            literals.push(self.atom(prover, domains, atom)?);
        }
        Ok(literals)
    }

    fn translate(&mut self, prover: &mut Prover, domains: &Domains, atom: Atom) -> Proved<Lit> {
        let (term, value) = (self.term(prover, domains, atom.var)?, atom.value.into());
        Ok(match atom.relation {
            Relation::Ge => prover.variables().at_least(term, value),
            Relation::Eq => prover.variables().equal(term, value),
            Relation::Ne => !prover.variables().equal(term, value),
        })
    }
}
