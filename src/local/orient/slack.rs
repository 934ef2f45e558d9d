//! Variables that no one constraint defines, but that have only one sensible value.
//!
//! One kind is a part of the cost that is only bounded, as a delay is. The other is set by conditional equations
//! that are no plain [cases](super::cases). Both are computed as the least value that their active bounds allow.

use rustc_hash::FxHashMap;

use super::{Fact, Orientation, Step, inputs};
use crate::model::{Definition, Enforcement, Int, IntVar, Kind, Linear, Lit, Relation};

/// A variable with more bounds is searched. As their maximum it would hardly ever change, whereas the bounds, if
/// they may be violated, each lead the search.
const MAX_BOUNDS: usize = 24;
/// A longer clause is not read as a condition on one of its literals.
const MAX_CLAUSE: usize = 32;

/// `x`, a variable or its negation, is to be as small as its bounds allow.
pub(in crate::local) struct Slack {
    pub(in crate::local) x: Int,
    pub(in crate::local) bounds: Vec<Bound>,
}

/// `divisor · x ≥ Σ terms`, unless one of the literals is true.
#[derive(Clone)]
pub(in crate::local) struct Bound {
    pub(in crate::local) terms: Vec<Int>,
    pub(in crate::local) divisor: i64,
    pub(in crate::local) unless: Vec<Lit>,
    /// The constraint that says just this.
    pub(super) settles: Option<usize>,
    /// The clause that says just this if a flag in it follows its definition, and that flag.
    pub(super) clause: Option<(usize, Lit)>,
    pub(super) is_equation: bool,
}

impl Bound {
    /// The lower bound that a sum gives `x`.
    pub(super) fn on(x: Int, sum: &Linear) -> Option<Self> {
        let mut own = sum.terms.iter().filter(|term| term.var == x.var);
        let coefficient = own.next().filter(|_| own.next().is_none())?.coefficient * x.scale;
        let is_equation = sum.relation == Relation::Equal;
        let others = sum.terms.iter().filter(|term| term.var != x.var).map(|&term| Int::from(term));
        let terms =
            others.chain([Int::constant(-sum.constant)]).map(|it| if coefficient < 0 { it } else { -it });
        let (divisor, unless) = (coefficient.abs(), Vec::new());
        (coefficient < 0 || is_equation).then(|| Self {
            terms: terms.collect(),
            divisor,
            unless,
            settles: None,
            clause: None,
            is_equation,
        })
    }
}

/// The atoms about each variable.
type Atoms = FxHashMap<IntVar, Vec<(Lit, Linear)>>;

impl Orientation<'_> {
    pub(super) fn add_slacks(&mut self) -> Option<()> {
        let (atoms, variables) = (self.atoms()?, &self.model.variables);
        // By variable: the sign with which the cost wants it small, or 0.
        let mut signs = vec![0; variables.ints().len()];
        let mut wave: Vec<_> = self.cost.into_iter().map(|cost| (cost, None)).collect();
        while !wave.is_empty() {
            wave.retain(|(x, _)| self.is_free(x.var) && signs[x.var.index()] == 0);
            wave.iter().for_each(|(x, _)| signs[x.var.index()] = x.scale.signum());
            for (x, source) in std::mem::take(&mut wave) {
                let x = Int { var: x.var, scale: x.scale.signum(), offset: 0 };
                self.push_down(x, source, &signs, &atoms, &mut wave);
                self.check()?;
            }
        }
        for var in variables.ints() {
            let entry = self.entry(var);
            let is_auxiliary = entry.is_introduced || !self.annotated.is_empty();
            let is_chosen = entry.is_annotated || !entry.permutations.is_empty();
            if !is_chosen && self.is_free(var) && !entry.has_strong_candidate {
                let mut bounds = self.bounds(var.into(), &atoms).unwrap_or_default();
                bounds.retain(|bound| bound.is_equation && !bound.unless.is_empty());
                if bounds.len() >= 2 && !self.add_cases(var, &bounds) && is_auxiliary {
                    self.add_slack(Slack { x: var.into(), bounds }, None);
                }
            }
            self.check()?;
        }
        Some(())
    }

    pub(super) fn add_slack(&mut self, slack: Slack, after: Option<Fact>) {
        let read = slack.bounds.iter().flat_map(|it| [inputs(&it.terms[..]), inputs(&it.unless[..])]);
        let (read, outputs) = (Vec::from_iter(read.flatten().chain(after)), self.outputs(&slack.x));
        self.add(Some(Step::Slack(slack)), &read, outputs, false);
    }

    /// The cost wants `x` small, by way of the constraint `source`. Makes it a slack if it is one, and adds the terms
    /// that it grows with to the next wave, each with its constraint.
    fn push_down(
        &mut self,
        x: Int,
        source: Option<u32>,
        signs: &[i64],
        atoms: &Atoms,
        wave: &mut Vec<(Int, Option<u32>)>,
    ) {
        let (entry, constraints) = (self.entry(x.var), &self.model.constraints);
        if let Some(index) = entry.definer.filter(|&index| Some(index) != source) {
            let terms = match (&constraints[index as usize].kind, constraints[index as usize].equation()) {
                (_, Some(sum)) => Bound::on(x, sum).map(|bound| bound.terms).unwrap_or_default(),
                (Kind::Max { operands, result }, _) => {
                    operands.iter().map(|&it| if result.scale * x.scale > 0 { it } else { -it }).collect()
                }
                _ => Vec::new(),
            };
            return wave.extend(terms.into_iter().map(|term| (term, Some(index))));
        }
        let is_plain = |&index: &u32| {
            let constraint = &constraints[index as usize];
            let is_clause =
                matches!(constraint.kind, Kind::Or(_)) && constraint.enforcement == Enforcement::ALWAYS;
            let is_comparison = matches!(constraint.kind, Kind::Linear(_)) && constraint.equation().is_none();
            Some(index) == source || is_clause || is_comparison
        };
        if entry.has_strong_candidate || !entry.uses.iter().all(is_plain) {
            return;
        }
        let Some(mut bounds) = self.bounds(x, atoms) else { return };
        bounds.retain(|bound| !bound.is_equation || !bound.unless.is_empty());
        // Where another part of the cost could meet the bound instead, the choice is for search to make.
        let is_rival = |term: Int| signs[term.var.index()] * term.scale.signum() < 0;
        let has_rival = |bound: &Bound| {
            bound.terms.iter().copied().chain(bound.unless.iter().map(|&lit| -Int::from(lit))).any(is_rival)
        };
        let most = if self.is_cost(x.var) { 1 } else { MAX_BOUNDS };
        if (1..=most).contains(&bounds.len()) && !bounds.iter().any(has_rival) {
            let plain = bounds.iter().filter_map(|bound| Some((bound.settles? as u32, &bound.terms)));
            wave.extend(plain.flat_map(|(index, terms)| terms.iter().map(move |&term| (term, Some(index)))));
            self.add_slack(Slack { x, bounds }, None);
        }
    }

    fn atoms(&self) -> Option<Atoms> {
        let mut atoms = Atoms::default();
        for var in self.model.variables.ints() {
            if let Some(Definition::Atom(atom)) = self.model.variables.definition(var) {
                let mut sum = Linear::new(atom.relation, atom.value);
                let flag = if atom.is_negated { !Lit::of(var) } else { Lit::of(var) };
                atoms.entry(atom.x.var).or_default().extend(sum.add(1, atom.x).map(|()| (flag, sum)));
            }
            self.check()?;
        }
        Some(atoms)
    }

    /// The lower bounds that sums, atoms and clauses give `x`. `None` if it has far too many uses.
    fn bounds(&self, x: Int, atoms: &Atoms) -> Option<Vec<Bound>> {
        let (uses, atoms) = (&self.entry(x.var).uses, atoms.get(&x.var).map_or(&[][..], Vec::as_slice));
        if uses.len() + atoms.len() > 2 * MAX_BOUNDS {
            return None;
        }
        let mut bounds = Vec::new();
        for (flag, sum) in atoms {
            self.add_bounds(x, sum, Enforcement::equivalent_to(*flag), None, &mut bounds);
        }
        for &index in uses {
            let constraint = &self.model.constraints[index as usize];
            match &constraint.kind {
                // An equation that always holds may be very long, and is a candidate of its own.
                Kind::Linear(sum) if constraint.equation().is_none() => {
                    self.add_bounds(x, sum, constraint.enforcement, Some(index), &mut bounds);
                }
                Kind::Or(literals) if constraint.enforcement == Enforcement::ALWAYS => {
                    let raised = if x.scale > 0 { Lit::of(x.var) } else { !Lit::of(x.var) };
                    let terms = vec![Int::constant((x.scale > 0).into())];
                    let bound = |unless| Bound {
                        terms,
                        divisor: 1,
                        unless,
                        settles: None,
                        clause: None,
                        is_equation: false,
                    };
                    bounds.extend(others(literals, raised).map(bound));
                }
                _ => {}
            }
        }
        Some(bounds)
    }

    fn add_bounds(
        &self,
        x: Int,
        sum: &Linear,
        enforcement: Enforcement,
        index: Option<u32>,
        out: &mut Vec<Bound>,
    ) {
        let is_negated = enforcement.fails != Lit::FALSE && sum.relation == Relation::AtMost;
        let opposite = is_negated.then(|| sum.opposite());
        for (flag, sum) in [(enforcement.holds, Some(sum)), (enforcement.fails, opposite.as_ref())] {
            let Some(bound) = sum.filter(|_| flag != Lit::FALSE).and_then(|sum| Bound::on(x, sum)) else {
                continue;
            };
            let entry = self.entry(flag.var());
            // Either the flag has its value from elsewhere, or it names this bound for clauses to use.
            let is_given = entry.is_annotated
                || entry.definer.is_some_and(|it| Some(it) != index)
                || !self.is_free(flag.var());
            if flag == Lit::TRUE {
                out.push(Bound { settles: index.map(|index| index as usize), ..bound });
            } else if index.is_some() && is_given {
                out.push(Bound { unless: vec![!flag], ..bound });
            } else {
                let uses = || entry.uses.iter().copied().take(MAX_BOUNDS + 1);
                let is_clause = |it: u32| self.condition(it, flag).is_some();
                let only_names =
                    uses().len() == entry.uses.len() && uses().all(|it| Some(it) == index || is_clause(it));
                for it in uses() {
                    let clause = (only_names || index.is_none()).then_some((it as usize, flag));
                    out.extend(self.condition(it, flag).map(|unless| Bound {
                        unless,
                        clause,
                        ..bound.clone()
                    }));
                }
            }
        }
    }

    /// If the constraint makes `flag` true unless one of some other literals is: those literals.
    fn condition(&self, index: u32, flag: Lit) -> Option<Vec<Lit>> {
        let constraint = &self.model.constraints[index as usize];
        match &constraint.kind {
            Kind::Or(literals) if constraint.enforcement == Enforcement::ALWAYS => others(literals, flag),
            _ => None,
        }
    }
}

/// The other literals of a short clause that has `lit`.
fn others(clause: &[Lit], lit: Lit) -> Option<Vec<Lit>> {
    (clause.len() <= MAX_CLAUSE && clause.contains(&lit))
        .then(|| clause.iter().copied().filter(|&it| it != lit).collect())
}
