//! Follows one engine: what its lowering and its root conclude, the clauses that it learns, and its solutions.
//!
//! Above the root, only the reasons that conflict analysis has used are justified.

mod atoms;
mod cuts;
mod inferences;
mod learned;
mod origins;
mod root;

use atoms::Atoms;
use inferences::Inferences;
use learned::Learned;
use origins::Origins;

use super::Proof;
use crate::kernel::{Atom, Conflict, Engine, Halt, Learning, Mode, Plain, Read};
use crate::learn::Explanations;
use crate::model::{Constraint, Model};
use crate::relaxation::{Binding, Certificates};
use crate::view::IntView;

pub(crate) struct Certifier {
    proof: Proof,
    inferences: Inferences,
    learned: Learned,
}

impl Certifier {
    pub(crate) fn new(proof: Proof) -> Self {
        Self { proof, inferences: Inferences::default(), learned: Learned::default() }
    }

    /// To be called once lowering has made the model's variables, and then after each constraint that it has posted.
    pub(crate) fn follow_lowering(
        &mut self,
        model: &Model,
        posted: Option<&Constraint>,
        (engine, bindings): (&Engine<Plain>, &dyn Binding),
        is_unsatisfiable: bool,
    ) {
        self.proof.extend(|prover, dictionary| {
            let inferences = &mut self.inferences;
            match posted {
                None => {
                    inferences.atoms = Atoms::new(prover, dictionary, model, bindings, &engine.store);
                    inferences.origins = Origins::after(engine);
                }
                Some(constraint) => {
                    inferences.origins.add(prover, dictionary, constraint, (engine, bindings))
                }
            }
            inferences.follow_posting(prover, &engine.store, is_unsatisfiable)
        });
    }

    /// From now on the engine, which is lowered, is followed as it searches.
    pub(crate) fn attach<M: Mode>(&mut self, engine: &mut Engine<M>, certificates: Option<Certificates>) {
        assert!(M::LEARNING, "only reasons can be justified");
        engine.store.start_root_log();
        self.inferences.cuts.certificates = certificates;
    }

    /// Proves what has happened at the root since the last call. The relaxation has spoken at most once since.
    #[inline]
    pub(crate) fn follow_root<M: Mode>(&mut self, engine: &mut Engine<M>) {
        let entries = engine.store.take_root_log();
        if !entries.is_empty() {
            let (inferences, learned) = (&mut self.inferences, &self.learned);
            self.proof.extend(|prover, _| {
                entries.iter().try_for_each(|it| inferences.follow(prover, engine, learned, it))
            });
        }
    }

    /// Logs the nogood that analysis has just found, from the engine's conflict or else from the `implied` atom, whose
    /// negation is in the nogood. The engine has not backtracked.
    pub(crate) fn learn(
        &mut self,
        engine: &mut Engine<Learning>,
        explanations: &Explanations,
        nogood: &[Atom],
        implied: Option<Atom>,
    ) {
        self.follow_root(engine);
        let (inferences, learned) = (&mut self.inferences, &mut self.learned);
        self.proof
            .extend(|prover, _| learned.add(prover, inferences, (engine, explanations), nogood, implied));
    }

    /// Deletes the clauses that the engine has deleted, if those are many. It has stored all that were logged.
    #[inline]
    pub(crate) fn follow_deletions(&mut self, engine: &mut Engine<Learning>) {
        if self.learned.may_have_many_deleted() {
            self.follow_root(engine);
            let (atoms, learned) = (&mut self.inferences.atoms, &mut self.learned);
            self.proof.extend(|prover, _| learned.sweep(prover, atoms, &engine.store));
        }
    }

    /// To be called before the engine's literals get other meanings.
    pub(crate) fn forget_literals<M: Mode>(&mut self, engine: &mut Engine<M>) {
        self.follow_root(engine);
        self.inferences.atoms.forget_literals();
    }

    /// At the root, tries to log a nogood that propagation refutes, in both cases of `split` if that is given. Says
    /// whether the engine may use it. The error means that the root itself fails.
    pub(crate) fn certify<M: Mode>(
        &mut self,
        engine: &mut Engine<M>,
        nogood: &[Atom],
        split: Option<Atom>,
    ) -> Result<bool, Conflict> {
        let engine = engine.as_learning().expect("only reasons can be justified");
        self.follow_root(engine);
        if self.knows(engine, nogood) {
            return Ok(true);
        }
        let settled = engine.propagate();
        self.follow_root(engine);
        let Some(case) = split.filter(|_| settled.is_ok()) else {
            return match settled {
                Ok(()) => Ok(self.refute(engine, nogood)),
                Err(Halt::Stopped) => Ok(false),
                Err(Halt::Conflict) => Err(Conflict),
            };
        };
        let cases = [case, !case].map(|case| [&[case], nogood].concat());
        if !cases.iter().all(|case| self.refute(engine, case)) {
            return Ok(false);
        }
        let (atoms, learned) = (&mut self.inferences.atoms, &mut self.learned);
        self.proof.extend(|prover, _| learned.resolve(prover, atoms, &engine.store, &cases, nogood));
        Ok(true)
    }

    /// Whether the proof has the nogood, or has ended and so needs none.
    fn knows(&mut self, engine: &Engine<Learning>, nogood: &[Atom]) -> bool {
        let (atoms, learned) = (&mut self.inferences.atoms, &self.learned);
        self.proof.extend(|prover, _| learned.has(prover, atoms, &engine.store, nogood)).unwrap_or(true)
    }

    /// From the root's fixpoint, decides the atoms until propagation objects, and then logs their nogood.
    fn refute(&mut self, engine: &mut Engine<Learning>, nogood: &[Atom]) -> bool {
        let mut objection = None;
        for &atom in nogood {
            if engine.store.entails(!atom) {
                objection = Some(Some(!atom));
                break;
            } else if !engine.store.entails(atom) {
                engine.store.decide(atom);
                if let Err(halt) = engine.propagate_or_pause() {
                    objection = (halt == Halt::Conflict).then_some(None);
                    break;
                }
            }
        }
        if let Some(implied) = objection {
            self.learn(engine, &Explanations::default(), nogood, implied);
        }
        engine.store.backtrack(0);
        objection.is_some()
    }

    /// Logs a solution, unless it is no better than the last.
    pub(crate) fn add_solution(&mut self, solution: &impl Read) {
        self.proof.extend(|prover, _| {
            let value = |&(var, x, offset): &(_, crate::view::Affine, i128)| {
                (var, i128::from(x.min(solution)) - offset)
            };
            prover.add_solution(&Vec::from_iter(self.inferences.atoms.shown.iter().map(value)))
        });
    }
}
