//! Justifies one inference of the engine, which is a nogood: its reason, and the negation of what it infers.

use super::atoms::Atoms;
use super::cuts::Cuts;
use super::origins::Origins;
use crate::kernel::{Atom, Engine, Mode, Reason};
use crate::opb::Lit;
use crate::proof::log::{Derived, Id};
use crate::proof::prover::{Proved, Prover, Support};

/// What has made an inference.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The meaning of the atoms alone.
    Domain,
    /// With the payload of its reason, if that is lazy.
    Propagator(u32, Option<u32>),
    /// Some constraint that has all the variables.
    Unknown,
}

impl Source {
    /// That of the reason for a change of `changed`, or for a failure.
    pub(super) fn of(reason: Reason, changed: Option<Atom>) -> Self {
        match reason {
            Reason::SkippedHoles | Reason::BoundsMet => Self::Domain,
            Reason::Fixed { var, .. } if changed.is_some_and(|atom| atom.var.id() == var.id()) => {
                Self::Domain
            }
            Reason::Lazy { propagator, payload, .. } | Reason::Shared { propagator, payload, .. } => {
                Self::Propagator(propagator, Some(payload))
            }
            _ => Self::Unknown,
        }
    }
}

#[derive(Default)]
pub(super) struct Inferences {
    pub(super) atoms: Atoms,
    pub(super) origins: Origins,
    pub(super) cuts: Cuts,
    /// By variable, its bounds and its number of values when they were last proved during lowering.
    pub(super) proved_domains: Vec<(i64, i64, u64)>,
}

impl Inferences {
    /// Calls `prove` with what justifies an inference about these atoms.
    pub(super) fn argue<M: Mode, T>(
        &mut self,
        prover: &mut Prover,
        engine: &Engine<M>,
        (source, atoms): (Source, &[Atom]),
        prove: impl FnOnce(&mut Prover, &[Support], Option<&Derived>) -> Proved<T>,
    ) -> Proved<T> {
        match source {
            Source::Domain => prove(prover, &[], None),
            Source::Propagator(propagator, payload) => {
                match self.cuts.inequality(
                    prover,
                    (&mut self.atoms, &self.origins),
                    engine,
                    propagator,
                    payload,
                )? {
                    Some(inequality) => prove(prover, &[], Some(inequality)),
                    None => prove(prover, self.origins.of_propagator(propagator), None),
                }
            }
            Source::Unknown => {
                prove(prover, &self.origins.with_all(&engine.store, atoms.iter().map(|atom| atom.var)), None)
            }
        }
    }

    /// A new lemma for the `nogood` of an inference about these atoms.
    #[inline(never)]
    pub(super) fn lemma<M: Mode>(
        &mut self,
        prover: &mut Prover,
        engine: &Engine<M>,
        inference: (Source, &[Atom]),
        nogood: &[Lit],
    ) -> Proved<Id> {
        self.argue(prover, engine, inference, |prover, supports, given| prover.lemma(nogood, supports, given))
    }

    /// See [`Prover::checkpoint`].
    #[inline]
    pub(super) fn checkpoint(&mut self, prover: &mut Prover) -> Proved {
        if prover.checkpoint()? {
            self.cuts.forget_sums();
        }
        Ok(())
    }
}
