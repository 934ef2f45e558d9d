//! Derives the inequalities of the linear relaxation from their certificates, each when a reason first needs it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::atoms::Atoms;
use super::origins::Origins;
use crate::kernel::{Domains, Engine, Mode};
use crate::opb::Sum;
use crate::proof::log::Derived;
use crate::proof::prover::{Addend, Proved, Prover};
use crate::relaxation::{Basis, Certificate, Certificates, Multiples, Premise};

#[derive(Default)]
pub(super) struct Cuts {
    pub(super) certificates: Option<Certificates>,
    /// By address, which the entry keeps in use: the rows and cuts that are derived, and the sums of those.
    rows: FxHashMap<*const Certificate, (Arc<Certificate>, Derived)>,
    sums: FxHashMap<*const (), (Multiples, Derived)>,
}

struct Context<'a> {
    prover: &'a mut Prover,
    atoms: &'a mut Atoms,
    origins: &'a Origins,
    domains: &'a Domains,
}

impl Cuts {
    /// The inequality that a reason of this propagator rests on, if it is the relaxation's. Without a payload, it is
    /// the last that was enforced.
    pub(super) fn inequality<M: Mode>(
        &mut self,
        prover: &mut Prover,
        (atoms, origins): (&mut Atoms, &Origins),
        engine: &Engine<M>,
        propagator: u32,
        payload: Option<u32>,
    ) -> Proved<Option<&Derived>> {
        let Some(multiples) = self.certificates.and_then(|it| it.behind(engine, propagator, payload)) else {
            return Ok(None);
        };
        let address = multiples.as_ptr().cast();
        if !self.sums.contains_key(&address) {
            let mut context = Context { prover, atoms, origins, domains: &engine.store };
            multiples.iter().try_for_each(|(_, row)| self.derive(&mut context, row))?;
            let sum = prover.add_up(multiples.iter().map(|(factor, row)| (*factor, self.derived(row))));
            self.sums.insert(address, (multiples, sum));
        }
        Ok(Some(&self.sums[&address].1))
    }

    pub(super) fn forget_sums(&mut self) {
        self.sums.clear();
    }

    fn derived(&self, certificate: &Arc<Certificate>) -> &Derived {
        &self.rows[&Arc::as_ptr(certificate)].1
    }

    fn derive(&mut self, context: &mut Context, certificate: &Arc<Certificate>) -> Proved {
        if self.rows.contains_key(&Arc::as_ptr(certificate)) {
            return Ok(());
        }
        certificate.basis.premises().try_for_each(|premise| self.derive(context, premise))?;
        let mut slack = Sum::from(certificate.bound);
        for &(weight, x) in &certificate.terms {
            slack += context.atoms.term(context.prover, context.domains, x)? * -weight;
        }
        let slack = slack.merged();
        let derived = match &certificate.basis {
            Basis::Constraint(index) => {
                context.prover.derive(slack, context.origins.of_constraint(*index), None)?
            }
            Basis::Encoding => context.prover.derive(slack, &[Default::default()], None)?,
            Basis::Simplified(source) => {
                context.prover.derive(slack, &[Default::default()], Some(self.derived(source)))?
            }
            Basis::Scaled { source, scale } => context.prover.scale_down(slack, *scale, self.derived(source)),
            Basis::Rounded { divisor, remainder, excess, base } => {
                let (excess, base) = (self.addends(context, excess)?, self.addends(context, base)?);
                context.prover.round(slack, (*divisor, *remainder), &excess, &base)
            }
        };
        self.rows.insert(Arc::as_ptr(certificate), (certificate.clone(), derived));
        Ok(())
    }

    fn addends(&self, context: &mut Context, premises: &[(i128, Premise)]) -> Proved<Vec<Addend<'_>>> {
        let addend = |(factor, premise): &(i128, Premise)| match premise {
            Premise::Row(row) => Ok(Addend::Inequality(*factor, self.derived(row))),
            Premise::Least(x) => {
                Ok(Addend::Least(*factor, context.atoms.term(context.prover, context.domains, *x)?))
            }
        };
        premises.iter().map(addend).collect()
    }
}
