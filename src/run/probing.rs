//! Probing for presolve: propagates the model, and then both values of each Boolean.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use crate::kernel::{Engine, Halt, Learning, Lit, Mode, Plain, Read, Reason};
use crate::lower::{Bindings, Request, post_constraints};
use crate::model::{self, Model, Unsatisfiable, ranges};
use crate::options::Options;
use crate::presolve::Findings;
use crate::proof::{Certifier, Proof};
use crate::view::IntView;

/// The work that is charged for a step of propagation, and for a tick.
const STEP_WORK: u64 = 25;
const TICK_WORK: u64 = 2;

/// Why probing ends early.
enum End {
    Unsatisfiable,
    /// It was stopped, propagation converges slowly, or a number has overflowed. Nothing is concluded.
    GivenUp,
}

pub(super) fn probe(
    model: &Model,
    options: &Options,
    proof: Option<&Proof>,
    stop: Arc<AtomicBool>,
) -> Result<Findings, Unsatisfiable> {
    let parameters = &options.parameters;
    // Propagation on floats holds only within their tolerance.
    if model.constraints.len() > parameters.max_probed_constraints || model.variables.floats().len() > 0 {
        return Ok(Findings::default());
    }
    let mut certifier = proof.inspect(|proof| proof.follow_presolve(model)).cloned().map(Certifier::new);
    let request = Request { certifies: options.proof.is_some(), ..Request::default() };
    // The real lowering reports an error, and a contradiction, which could rest on an overflow.
    let Some((mut engine, bindings)) = post_constraints(certifier.as_mut(), model, request) else {
        return Ok(Findings::default());
    };
    engine.stop = stop;
    engine.seal();
    let budget = parameters.presolve_probing_work;
    if options.proof.is_none() {
        return Prober::<Plain> { engine, certifier, work: 0 }.findings(model, &bindings, budget);
    }
    let mut engine = engine.into_mode::<Learning>();
    certifier.iter_mut().for_each(|certifier| certifier.attach(&mut engine, None));
    Prober { engine, certifier, work: 0 }.findings(model, &bindings, budget)
}

struct Prober<M> {
    engine: Engine<M>,
    /// Present if a proof follows what is found.
    certifier: Option<Certifier>,
    /// That of reading consequences. The engine counts its own.
    work: u64,
}

impl<M: Mode> Prober<M> {
    fn findings(
        mut self,
        model: &Model,
        bindings: &Bindings,
        budget: u64,
    ) -> Result<Findings, Unsatisfiable> {
        let equivalences = self.equivalences(model, bindings, budget);
        self.certifier.iter_mut().for_each(|certifier| certifier.follow_root(&mut self.engine));
        match equivalences {
            Ok(equivalences) => {
                Ok(Findings { domains: self.narrowed_domains(model, bindings), equivalences })
            }
            Err(End::Unsatisfiable) => Err(Unsatisfiable),
            Err(End::GivenUp) => Ok(Findings::default()),
        }
    }

    /// Whether a nogood may be used. See [`Certifier::certify`].
    fn certify(&mut self, nogood: &[Lit], split: Option<Lit>) -> Result<bool, End> {
        let Some(certifier) = &mut self.certifier else { return Ok(true) };
        let nogood: Vec<_> = nogood.iter().map(|lit| lit.atom()).collect();
        certifier.certify(&mut self.engine, &nogood, split.map(Lit::atom)).map_err(|_| End::Unsatisfiable)
    }

    fn work(&self) -> u64 {
        self.work + STEP_WORK * self.engine.steps + TICK_WORK * self.engine.store.ticks
    }

    /// Probes the Booleans in order until the `budget` is spent. What holds in both cases is left at the root.
    fn equivalences(
        &mut self,
        model: &Model,
        bindings: &Bindings,
        budget: u64,
    ) -> Result<Vec<(model::Lit, model::Lit)>, End> {
        self.settle_root()?;
        let booleans = model.variables.ints().filter(|&var| model.variables.is_free_boolean(var));
        let booleans: Vec<_> = booleans.map(model::Lit::of).map(|lit| (bindings.literal(lit), lit)).collect();
        // A Boolean leaves this map once it is probed, or is known to equal one that was.
        let mut unprobed: FxHashMap<_, _> =
            booleans.iter().flat_map(|&(lit, it)| [(lit, it), (!lit, !it)]).collect();
        let (deadline, mut equivalences) = (self.work() + budget, Vec::new());
        for (probed, original) in booleans {
            if self.work() > deadline {
                break;
            } else if unprobed.remove(&probed).and(unprobed.remove(&!probed)).is_none() {
                continue;
            }
            let Some(if_true) = self.consequences(probed)? else { continue };
            let Some(if_false) = self.consequences(!probed)? else { continue };
            for lit in if_true {
                if if_false.binary_search(&lit).is_ok() {
                    self.require(lit, Some(probed))?;
                } else if if_false.binary_search(&!lit).is_ok()
                    && unprobed.contains_key(&lit)
                    && self.certify(&[probed, !lit], None)?
                    && self.certify(&[!probed, lit], None)?
                {
                    unprobed.remove(&!lit);
                    equivalences.extend(unprobed.remove(&lit).map(|other| (original, other)));
                }
            }
        }
        Ok(equivalences)
    }

    /// The literals that `lit` implies, sorted. `None` if it is fixed, or has been made false because it fails.
    fn consequences(&mut self, lit: Lit) -> Result<Option<Vec<Lit>>, End> {
        if self.engine.store.is_true(lit) || self.engine.store.is_true(!lit) {
            return Ok(None);
        }
        self.engine.store.decide(lit.atom());
        let is_consistent = self.propagate()?;
        let mut literals = self.engine.store.literals_above(0).to_vec();
        self.engine.store.backtrack(0);
        if !is_consistent {
            return self.require(!lit, None).map(|()| None);
        }
        literals.sort_unstable();
        self.work += STEP_WORK * literals.len() as u64;
        Ok(Some(literals))
    }

    /// Makes a literal true whose negation fails, in both cases of `split` if that is given.
    fn require(&mut self, lit: Lit, split: Option<Lit>) -> Result<(), End> {
        if !self.certify(&[!lit], split)? {
            return Ok(());
        }
        self.engine.store.post(lit.atom(), Reason::Unexplained).map_err(|_| End::Unsatisfiable)?;
        self.settle_root()
    }

    fn settle_root(&mut self) -> Result<(), End> {
        if self.propagate()? { Ok(()) } else { Err(End::Unsatisfiable) }
    }

    /// Says whether there is a fixpoint.
    fn propagate(&mut self) -> Result<bool, End> {
        match self.engine.unless_slow(Engine::propagate) {
            _ if self.engine.store.overflowed.is_some() => Err(End::GivenUp),
            Ok(true) => Ok(true),
            Err(Halt::Conflict) => Ok(false),
            Ok(false) | Err(Halt::Stopped) => Err(End::GivenUp),
        }
    }

    /// The variables that have lost values at the root, with the values that are left.
    fn narrowed_domains(
        &self,
        model: &Model,
        bindings: &Bindings,
    ) -> Vec<(model::IntVar, Vec<ranges::Range>)> {
        let store = &*self.engine.store;
        let narrowed = |var| {
            let (x, domain) = (bindings.variable(var), model.variables.domain(var));
            let run = |start| (start, x.run_end(store, start));
            let next = |&(_, end): &ranges::Range| (end < x.max(store)).then(|| run(x.next(store, end + 1)));
            let runs = || std::iter::successors(Some(run(x.min(store))), next);
            (!runs().eq(domain.ranges())).then(|| (var, runs().collect()))
        };
        model
            .variables
            .ints()
            .filter(|&var| model.variables.definition(var).is_none())
            .filter_map(narrowed)
            .collect()
    }
}
