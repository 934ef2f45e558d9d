//! Turns what the domains know into steps of the proof.
//!
//! A *lemma* for a nogood is any inequality that is violated once the nogood's literals are true. As a hint, it
//! propagates the negation of one of them from the others. So it need not be a clause, and is often just a row.

use rustc_hash::FxHashMap;

use super::domains::{Cause, Conflict, Domains, IF_BETWEEN, Meaning, NOT_ABOVE, NOT_BELOW, Side};
use super::hints::{Hints, Key};
use crate::opb::{Kind, Lit, Sum, Term, Var};
use crate::proof::log::{Derived, Id, Log, Polish};

enum Task {
    Derive(Lit),
    Cite(Id, Lit),
    /// The first literal is true, and implies the second about the same variable.
    Weaken(Lit, Lit),
}

pub(super) struct Ledger {
    pub(super) domains: Domains,
    pub(super) log: Log,
    /// By the key of its nogood, a lemma. All are discarded, and forgotten when they are deleted.
    pub(super) lemmas: FxHashMap<Key, Id>,
    /// Likewise the binary clauses that an engine has found, which stay.
    pub(super) pairs: FxHashMap<Key, Id>,
    /// The inequalities that say that these sums, each over one variable and its atoms, are not negative.
    pub(super) of_one_variable: FxHashMap<Sum, Id>,
    /// For a proved literal, its unit clause.
    units: FxHashMap<Lit, Id>,
    /// For a proved bound, the inequality that says so of the bits.
    bounds: FxHashMap<Lit, Id>,
    hints: Hints,
    tasks: Vec<Task>,
    /// The assumptions that the last explanation rests on.
    pub(super) assumptions: Vec<Lit>,
}

impl Ledger {
    pub(super) fn new(domains: Domains, log: Log) -> Self {
        Self {
            domains,
            log,
            lemmas: FxHashMap::default(),
            pairs: FxHashMap::default(),
            of_one_variable: FxHashMap::default(),
            units: FxHashMap::default(),
            bounds: FxHashMap::default(),
            hints: Hints::default(),
            tasks: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn definition(&mut self, var: Var, index: usize) -> Id {
        self.log.definition(&self.domains.variables, var, index)
    }

    /// The inequality that bounds the bits if the atom `bound` is true.
    #[inline]
    pub(super) fn consequence(&mut self, bound: Lit) -> Id {
        debug_assert!(self.domains.owner(bound.var()) != bound.var(), "{bound:?} is an atom");
        self.definition(bound.var(), bound.is_negated().into())
    }

    /// As [`Self::consequence`], with its sum.
    pub(super) fn consequence_in_full(&mut self, bound: Lit) -> Derived {
        let sum = self.domains.variables.definition(bound.var()).swap_remove(bound.is_negated().into());
        Derived { id: self.consequence(bound), sum }
    }

    pub(super) fn clause(&mut self, nogood: &[Lit], hints: &[Id]) -> Id {
        self.log.clause(&self.domains.variables, nogood, hints)
    }

    /// Writes a step that is only needed for a while.
    pub(super) fn passing(&mut self, polish: &Polish) -> Id {
        let id = self.log.polish(polish);
        self.log.discard(id)
    }

    /// Adds the hints by which the bound `strong` makes a `weak` literal about its variable true.
    #[inline]
    pub(super) fn weaken(&mut self, strong: Lit, weak: Lit, hints: &mut Hints) {
        if !hints.has(weak) {
            self.push_weakening(strong, weak, &mut hints.ids);
            hints.suppose(weak);
        }
    }

    fn push_weakening(&mut self, strong: Lit, weak: Lit, ids: &mut Vec<Id>) {
        if strong == weak || strong == Lit::FALSE || weak == Lit::TRUE {
            return;
        } else if let Kind::Equal { reached, passed, .. } = self.domains.variables.kind(weak.var()) {
            let (beyond, clause) =
                if strong.is_negated() { (!reached, NOT_BELOW) } else { (passed, NOT_ABOVE) };
            self.push_weakening(strong, beyond, ids);
            return ids.push(self.definition(weak.var(), clause));
        }
        let key = Key::of([strong, !weak]);
        ids.push(self.lemmas.get(&key).copied().unwrap_or_else(|| {
            let mut polish = Polish::of(self.consequence(strong));
            polish.add(1, self.consequence(!weak));
            let id = self.passing(&polish);
            self.lemmas.insert(key, id);
            id
        }));
    }

    /// The unit clause of a proved literal.
    pub(super) fn unit(&mut self, lit: Lit) -> Id {
        if let Some(&id) = self.units.get(&lit) {
            return id;
        }
        let mut ids = Vec::new();
        let change = self.domains.locate(lit).map(|change| &self.domains.trail[change]);
        match change.map(|change| (change.lit, change.cause.clone())) {
            Some((own, Cause::Unit(id))) if own == lit => return id,
            Some((bound, Cause::Unit(id))) => {
                ids.push(id);
                self.push_weakening(bound, lit, &mut ids);
            }
            _ => self.cross_gap(!lit, &mut ids),
        }
        let id = self.clause(&[!lit], &ids);
        self.units.insert(lit, id);
        id
    }

    /// The hints that refute `[x = v]` for a value in a gap.
    fn cross_gap(&mut self, has_value: Lit, ids: &mut Vec<Id>) {
        let Kind::Equal { x, value, reached, passed } = self.domains.variables.kind(has_value.var()) else {
            unreachable!("any other proved literal has a change")
        };
        let (first, last, across) =
            self.domains.gap(x, value).expect("any other proved literal has a change");
        for (clause, strong, side, end) in
            [(NOT_BELOW, reached, false, first), (NOT_ABOVE, !passed, true, -last)]
        {
            let weak = self.domains.at_least(Side { var: x, is_upper: side }, end.into());
            ids.push(self.definition(has_value.var(), clause));
            self.push_weakening(strong, weak, ids);
        }
        ids.push(across);
    }

    /// The inequality that gives an integer the bound of a proved change, or else the one that it was made with.
    pub(super) fn proved_bound(&mut self, side: Side, change: Option<usize>) -> Id {
        let Some(bound) = change.map(|change| self.domains.trail[change].lit) else {
            return self.definition(side.var, side.is_upper.into());
        };
        if let Some(&id) = self.bounds.get(&bound) {
            return id;
        }
        let guarded = self.consequence_in_full(bound);
        let id = self.without_guard(&guarded, bound);
        self.bounds.insert(bound, id);
        id
    }

    /// The inequality that is left of a guarded one, now that its guard is proved.
    fn without_guard(&mut self, guarded: &Derived, guard: Lit) -> Id {
        let mut polish = Polish::of(guarded.id);
        polish.add(weight_of(guard.var(), &guarded.sum), self.unit(guard));
        self.log.polish(&polish)
    }

    /// Adds a multiple of the inequality that says that a side is at least its proved bound.
    pub(super) fn add_bound(&mut self, polish: &mut Polish, factor: i128, side: Side) {
        let flag = Lit::of(side.var).is(!side.is_upper);
        if self.domains.variables.is_integer(side.var) {
            let change = self.domains.bound_before(side, self.domains.proved);
            polish.add(factor, self.proved_bound(side, change));
        } else if self.domains.was_true(flag, self.domains.proved) {
            polish.add(factor, self.unit(flag));
        } else {
            polish.add_literal(factor, flag);
        }
    }

    /// As [`Self::add_bound`], for a term.
    pub(super) fn add_least(&mut self, polish: &mut Polish, factor: i128, x: Term) {
        if x.scale != 0 {
            self.add_bound(polish, factor * x.scale.abs(), Side { var: x.var, is_upper: x.scale < 0 });
        }
    }

    /// Takes in a literal, given its unit clause. If it is false, the error is the contradiction.
    pub(super) fn settle(&mut self, lit: Lit, unit: Id) -> Result<(), Id> {
        let first = self.domains.trail.len();
        if self.domains.assign(lit, Cause::Unit(unit)).is_err() {
            let opposite = (lit != Lit::FALSE).then(|| self.unit(!lit));
            return Err(self.clause(&[], &Vec::from_iter(opposite.into_iter().chain([unit]))));
        }
        for change in first + 1..self.domains.trail.len() {
            self.domains.proved = change;
            let own = self.domains.trail[change].lit;
            self.explain(&[], [own], None);
            self.domains.trail[change].cause = Cause::Unit(self.conclude(&[!own]));
        }
        self.domains.proved = self.domains.trail.len();
        Ok(())
    }

    /// Finds the hints from the assumptions to a conflict.
    pub(super) fn explain_conflict(&mut self, rows: &[Derived], Conflict { cause, lit }: Conflict) {
        let mut premises = Vec::from_iter(lit.map(|lit| !lit));
        let last = self.step(rows, &cause, lit, self.domains.trail.len(), &mut premises);
        self.explain(rows, premises, last);
        self.assumptions.extend(lit.filter(|_| matches!(cause, Cause::Assumed)));
    }

    /// The clause of a nogood, by the last explanation. The nogood has all its assumptions.
    pub(super) fn conclude(&mut self, nogood: &[Lit]) -> Id {
        self.log.clause(&self.domains.variables, nogood, &self.hints.ids)
    }

    /// A lemma for the assumptions of the last explanation.
    pub(super) fn lemma(&mut self) -> Id {
        if let [only] = self.hints.ids[..] {
            return only;
        }
        let id = self.log.clause(&self.domains.variables, &self.assumptions, &self.hints.ids);
        self.log.discard(id)
    }

    /// Finds the hints that make the `goals` true, and ends them with `last`.
    fn explain(&mut self, rows: &[Derived], goals: impl IntoIterator<Item = Lit>, last: Option<Id>) {
        let (mut hints, mut tasks) = (std::mem::take(&mut self.hints), std::mem::take(&mut self.tasks));
        let mut premises = Vec::new();
        hints.clear();
        self.assumptions.clear();
        tasks.extend(goals.into_iter().map(Task::Derive));
        while let Some(task) = tasks.pop() {
            let lit = match task {
                Task::Derive(lit) if !hints.has(lit) => lit,
                Task::Derive(_) => continue,
                Task::Cite(id, lit) => {
                    hints.cite(id, lit);
                    continue;
                }
                Task::Weaken(strong, weak) => {
                    self.weaken(strong, weak, &mut hints);
                    continue;
                }
            };
            let Some(change) = self.domains.locate(lit).filter(|&change| change >= self.domains.proved)
            else {
                hints.cite(self.unit(lit), lit);
                continue;
            };
            let (own, cause) = (self.domains.trail[change].lit, self.domains.trail[change].cause.clone());
            if own != lit {
                tasks.extend([Task::Weaken(own, lit), Task::Derive(own)]);
            } else if let Some(id) = self.step(rows, &cause, Some(lit), change, &mut premises) {
                tasks.push(Task::Cite(id, lit));
                tasks.extend(premises.drain(..).map(Task::Derive));
            } else {
                self.assumptions.push(lit);
                hints.suppose(lit);
            }
        }
        hints.ids.extend(last);
        (self.hints, self.tasks) = (hints, tasks);
    }

    /// The inequality by which a cause gives its conclusion, or a conflict, from premises that are true before the
    /// change at `end`. An assumption has none.
    fn step(
        &mut self,
        rows: &[Derived],
        cause: &Cause,
        conclusion: Option<Lit>,
        end: usize,
        premises: &mut Vec<Lit>,
    ) -> Option<Id> {
        Some(match *cause {
            Cause::Assumed => return None,
            Cause::Unit(id) => id,
            Cause::Lemma(id, ref literals) => {
                premises.extend(literals);
                id
            }
            Cause::Definition(var, index) => {
                let Kind::Equal { reached, passed, .. } = self.domains.variables.kind(var) else {
                    unreachable!("it is the definition of a value")
                };
                let nogood: &[Lit] =
                    if index == IF_BETWEEN { &[!Lit::of(var), reached, !passed] } else { &[Lit::of(var)] };
                premises.extend(nogood.iter().filter(|&&lit| Some(!lit) != conclusion));
                self.definition(var, index)
            }
            Cause::Row(row, term) => self.step_by_row(&rows[row], term.zip(conclusion), end, premises),
        })
    }

    /// Adds to a row the bound of each integer, times its coefficient. The bits then cancel, and leave a lemma.
    fn step_by_row(
        &mut self,
        row: &Derived,
        conclusion: Option<(usize, Lit)>,
        end: usize,
        premises: &mut Vec<Lit>,
    ) -> Id {
        let mut polish = None;
        for (index, &term) in row.sum.terms.iter().enumerate() {
            let (side, supposed) =
                (Side::limiting(term), conclusion.filter(|it| it.0 == index).map(|it| !it.1));
            if !self.domains.variables.is_integer(side.var) {
                let lit = Lit::of(side.var).is(!side.is_upper);
                premises.extend((supposed.is_none() && self.domains.was_true(lit, end)).then_some(lit));
                continue;
            }
            let bound = match (supposed, self.domains.bound_before(side, end)) {
                (Some(lit), _) => self.consequence(lit),
                (None, Some(change)) if change >= self.domains.proved => {
                    premises.push(self.domains.trail[change].lit);
                    self.consequence(self.domains.trail[change].lit)
                }
                // Bits are never negative.
                (None, None) if !side.is_upper => continue,
                (None, change) => self.proved_bound(side, change),
            };
            polish.get_or_insert_with(|| Polish::of(row.id)).add(term.0.abs(), bound);
        }
        polish.map_or(row.id, |polish| self.passing(&polish))
    }

    /// Whether a literal is proved.
    #[inline]
    pub(super) fn is_proved(&self, lit: Lit) -> bool {
        self.domains.was_true(lit, self.domains.proved)
    }

    /// The bound that `lit` stands for, if it stands for one.
    pub(super) fn as_bound(&self, lit: Lit) -> Option<Side> {
        if let Meaning::Bound(side, _) = self.domains.meaning(lit) { Some(side) } else { None }
    }
}

/// The magnitude of a variable's coefficient in a merged sum.
pub(super) fn weight_of(var: Var, sum: &Sum) -> i128 {
    coefficient_of(var, sum).abs()
}

pub(super) fn coefficient_of(var: Var, sum: &Sum) -> i128 {
    sum.terms.binary_search_by_key(&var, |term| term.1).map_or(0, |index| sum.terms[index].0)
}
