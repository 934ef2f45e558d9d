//! Logs the learned clauses with their hints, and their deletions.
//!
//! The hints retrace conflict analysis. From the conflict it goes back through the same reasons until it comes to
//! the nogood, and cites a lemma for each. Where a reason needs less than a change gave, another lemma weakens that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Atoms;
use super::inferences::{Inferences, Source};
use crate::kernel::{Atom, Engine, IntVar, Learning, Position, ROOT, Reason, Relation, Store};
use crate::learn::Explanations;
use crate::opb::Lit;
use crate::proof::log::Id;
use crate::proof::prover::{End, Hints, Key, Proved, Prover};

/// The engine's clauses are looked through once the proof has this many more, and half as many again as then.
const LEAST_GROWTH: usize = 2000;

enum Task {
    /// Makes a true atom of the engine true for the checker.
    Derive(Atom, Lit),
    Cite(Id, Lit),
    /// The first literal is true, and implies the second about the same variable.
    Weaken(Lit, Lit),
}

#[derive(Default)]
pub(super) struct Learned {
    /// By the key of its nogood, each clause, and whether the engine may delete it.
    clauses: FxHashMap<Key, (Id, bool)>,
    /// Their number after the last sweep.
    swept: usize,
    trace: Trace,
}

/// The working memory for one clause.
#[derive(Default)]
struct Trace {
    hints: Hints,
    tasks: Vec<Task>,
    /// By side, the strongest bound in the nogood; and the sides that have one.
    bounds: Vec<Option<(i64, Lit)>>,
    bounded: Vec<usize>,
    /// The reason of one inference, with the negation of what it infers; and their literals.
    atoms: Vec<Atom>,
    literals: Vec<Lit>,
}

/// A conflict or an implied atom, with all that is needed to explain it.
struct Context<'a> {
    prover: &'a mut Prover,
    inferences: &'a mut Inferences,
    engine: &'a mut Engine<Learning>,
    explanations: &'a Explanations,
    clauses: &'a FxHashMap<Key, (Id, bool)>,
}

impl Learned {
    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<Id> {
        self.clauses.get(&key).map(|clause| clause.0)
    }

    /// Whether the nogood has a clause, or an atom that is proved to be false.
    pub(super) fn has(
        &self,
        prover: &mut Prover,
        atoms: &mut Atoms,
        store: &Store<Learning>,
        nogood: &[Atom],
    ) -> Proved<bool> {
        let nogood = atoms.all(prover, store, nogood)?;
        let is_unit_known = nogood.len() == 1 && prover.is_proved(!nogood[0]);
        Ok(is_unit_known || self.get(Key::of(nogood)).is_some())
    }

    /// See [`super::Certifier::learn`].
    pub(super) fn add(
        &mut self,
        prover: &mut Prover,
        inferences: &mut Inferences,
        (engine, explanations): (&mut Engine<Learning>, &Explanations),
        nogood: &[Atom],
        implied: Option<Atom>,
    ) -> Proved {
        let literals = inferences.atoms.all(prover, &engine.store, nogood)?;
        if self.get(Key::of(literals.iter().copied())).is_some() {
            return Ok(());
        }
        let mut context = Context { prover, inferences, engine, explanations, clauses: &self.clauses };
        self.trace.begin(nogood, &literals);
        match implied {
            Some(atom) => self.trace.tasks.push(Task::Derive(atom, context.literal(atom)?)),
            None => self.trace.start_from_conflict(&mut context)?,
        }
        self.trace.run(&mut context)?;
        let id = prover.clause(&literals, &self.trace.hints);
        self.keep(prover, &literals, id)?;
        inferences.checkpoint(prover)
    }

    /// Logs a nogood from those of its two `cases`.
    pub(super) fn resolve(
        &mut self,
        prover: &mut Prover,
        atoms: &mut Atoms,
        store: &Store<Learning>,
        cases: &[Vec<Atom>; 2],
        nogood: &[Atom],
    ) -> Proved {
        let mut hints = Hints::default();
        for case in cases {
            hints.ids.extend(self.get(Key::of(atoms.all(prover, store, case)?)));
        }
        let literals = atoms.all(prover, store, nogood)?;
        let id = prover.clause(&literals, &hints);
        self.keep(prover, &literals, id)
    }

    fn keep(&mut self, prover: &mut Prover, nogood: &[Lit], id: Id) -> Proved {
        match *nogood {
            [] => return Err(End::Refuted(id)),
            [only] => return prover.settle(!only, id),
            [first, second] => prover.remember_pair([first, second], id),
            _ => {}
        }
        self.clauses.insert(Key::of(nogood.iter().copied()), (id, nogood.len() > 2));
        Ok(())
    }

    #[inline]
    pub(super) fn may_have_many_deleted(&self) -> bool {
        self.clauses.len() > self.swept + self.swept / 2 + LEAST_GROWTH
    }

    /// Deletes the clauses that the engine no longer has.
    pub(super) fn sweep(
        &mut self,
        prover: &mut Prover,
        atoms: &mut Atoms,
        store: &Store<Learning>,
    ) -> Proved {
        let mut stored = FxHashSet::default();
        for clause in store.clauses.ids() {
            let mut literals = store.clauses.literals(clause).iter();
            stored.insert(
                literals.try_fold(Key::default(), |key, &lit| {
                    Ok(key.with(atoms.literal(prover, store, !lit)?))
                })?,
            );
        }
        let deleted =
            self.clauses.extract_if(|key, &mut (_, is_deletable)| is_deletable && !stored.contains(key));
        prover.delete(deleted.map(|(_, (id, _))| id));
        self.swept = self.clauses.len();
        Ok(())
    }
}

impl Context<'_> {
    #[inline]
    fn literal(&mut self, atom: Atom) -> Proved<Lit> {
        self.inferences.atoms.atom(self.prover, &self.engine.store, atom)
    }
}

impl Trace {
    fn begin(&mut self, nogood: &[Atom], literals: &[Lit]) {
        self.hints.clear();
        self.tasks.clear();
        self.bounded.drain(..).for_each(|side| self.bounds[side] = None);
        for (&Atom { var, relation, value }, &lit) in nogood.iter().zip(literals) {
            self.hints.suppose(lit);
            if relation == Relation::Ge {
                self.bounds.resize(self.bounds.len().max(var.side() + 1), None);
                self.bounds[var.side()] = self.bounds[var.side()].max(Some((value, lit)));
                self.bounded.push(var.side());
            }
        }
    }

    fn start_from_conflict(&mut self, context: &mut Context) -> Proved {
        self.atoms.clear();
        match context.explanations.of_conflict() {
            Some(atoms) => self.atoms.extend(atoms),
            None => context.engine.explain_conflict(&mut self.atoms),
        }
        let reason = context.engine.conflict_reason();
        let source = match (Source::of(reason, None), context.engine.failed_propagator()) {
            (Source::Unknown, Some(propagator)) => Source::Propagator(propagator, None),
            (source, _) => source,
        };
        self.push_inference(context, (reason, source), (Atom::FALSE, Lit::FALSE))
    }

    fn run(&mut self, context: &mut Context) -> Proved {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Derive(_, lit) if self.hints.has(lit) => {}
                Task::Derive(atom, lit) => self.derive(context, atom, lit)?,
                Task::Cite(id, lit) => self.hints.cite(id, lit),
                Task::Weaken(strong, weak) => context.prover.weaken(strong, weak, &mut self.hints)?,
            }
        }
        Ok(())
    }

    /// The bound of the nogood that implies `atom`, if there is one.
    #[inline]
    fn implying_bound(&self, Atom { var, relation, value }: Atom) -> Option<Lit> {
        let reaching = |x: IntVar, least| {
            (*self.bounds.get(x.side())?).filter(|bound| bound.0 >= least).map(|bound| bound.1)
        };
        match relation {
            Relation::Ge => reaching(var, value),
            Relation::Ne => reaching(var, value + 1).or_else(|| reaching(-var, 1 - value)),
            Relation::Eq => None,
        }
    }

    #[inline]
    fn derive(&mut self, context: &mut Context, atom: Atom, lit: Lit) -> Proved {
        let (position, atom) = context.engine.store.present().locate(atom);
        if position == ROOT {
            self.hints.suppose(lit);
            context.prover.push_unit(lit, &mut self.hints.ids)
        } else if let Some(bound) = self.implying_bound(atom) {
            context.prover.weaken(bound, lit, &mut self.hints)
        } else {
            self.follow_change(context, position, lit)
        }
    }

    /// Derives what a change was explained for, and from that the `wanted` literal.
    fn follow_change(&mut self, context: &mut Context, position: Position, wanted: Lit) -> Proved {
        let (change, given) =
            (*context.engine.store.change(position), context.explanations.of_change(position));
        let depends_on_need =
            matches!(change.reason, Reason::Lazy { .. } | Reason::Difference { .. } | Reason::SkippedHoles);
        let inferred = given.filter(|_| depends_on_need).map_or(change.atom, |(needed, _)| needed);
        let lit = context.literal(inferred)?;
        if lit != wanted {
            self.tasks.push(Task::Weaken(lit, wanted));
            if self.hints.has(lit) {
                return Ok(());
            }
        }
        self.atoms.clear();
        match given {
            Some((_, atoms)) => self.atoms.extend(atoms),
            None if change.reason.is_explained() => {
                context.engine.explain(position, inferred, &mut self.atoms)
            }
            None => return Err(End::Unjustified("a learned clause, which lacks a decision".to_owned())),
        }
        self.push_inference(
            context,
            (change.reason, Source::of(change.reason, Some(inferred))),
            (inferred, lit),
        )
    }

    /// Cites the lemma by which `self.atoms` imply an atom, once they are derived.
    #[inline]
    fn push_inference(
        &mut self,
        context: &mut Context,
        (reason, source): (Reason, Source),
        (inferred, lit): (Atom, Lit),
    ) -> Proved {
        // A clause is known by all its literals. Any other lemma does without what holds at the root.
        let (is_clause, place) = (matches!(reason, Reason::Clause(_) | Reason::Implied(_)), self.tasks.len());
        self.tasks.push(Task::Cite(Id::default(), lit));
        self.literals.clear();
        self.literals.extend((lit != Lit::FALSE || is_clause && inferred != Atom::FALSE).then_some(!lit));
        for &atom in &self.atoms {
            if is_clause || !holds_at_root(&context.engine.store, atom) {
                let premise = context.literal(atom)?;
                self.literals.push(premise);
                if !self.hints.has(premise) {
                    self.tasks.push(Task::Derive(atom, premise));
                }
            }
        }
        let key = Key::of(self.literals.iter().copied());
        let learned = if is_clause { context.clauses.get(&key).map(|clause| clause.0) } else { None };
        let id = match learned.or_else(|| context.prover.known_lemma(key)) {
            Some(id) => id,
            None => {
                self.atoms.push(inferred);
                context.inferences.lemma(
                    context.prover,
                    context.engine,
                    (source, &self.atoms),
                    &self.literals,
                )?
            }
        };
        self.tasks[place] = Task::Cite(id, lit);
        Ok(())
    }
}

#[inline]
fn holds_at_root(store: &Store<Learning>, atom: Atom) -> bool {
    match atom.relation {
        Relation::Ge => store.root_lower(atom.var) >= atom.value,
        Relation::Eq | Relation::Ne => store.present().locate(atom).0 == ROOT,
    }
}
