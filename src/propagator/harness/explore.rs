//! Searches one instance at random, and checks every node against its solutions.

use std::any::Any;

use rand::prelude::*;

use super::instance::{Assignment, Instance, Shapes, for_each_tuple};
use super::reasons::ReasonChecker;
use super::{Consistency, Spec};
use crate::kernel::{Atom, Conflict, Engine, Learning, Mode, Plain, Read, Reason};
use crate::view::set::Hull;
use crate::view::{Affine, IntView};

type Post<'a> = &'a dyn Fn(&mut Engine<Plain>, &[Affine], &[Atom], &[Hull]) -> Result<(), Conflict>;

const NODES_PER_INSTANCE: u32 = 40;

pub(super) fn run(spec: &Spec, shapes: Shapes, post: Post) {
    let effort: u64 = std::env::var("HARNESS_EFFORT").map_or(1, |text| text.parse().expect("a number"));
    for seed in 0..spec.rounds * effort {
        let mut rng = StdRng::seed_from_u64(seed);
        let instance = Instance::random(spec, shapes, &mut rng);
        let solutions = instance.solutions(spec);
        let mut explorer = Explorer {
            spec,
            post,
            instance: &instance,
            solutions: &solutions,
            reasons: ReasonChecker::default(),
            rng,
            path: vec![],
            nodes: 0,
        };
        explorer.start::<Plain>();
        if let Some(mut engine) = posted(&instance, post) {
            explorer.reasons = ReasonChecker::new(&mut engine, &solutions);
        }
        explorer.start::<Learning>();
    }
}

struct Explorer<'a> {
    spec: &'a Spec,
    post: Post<'a>,
    instance: &'a Instance,
    solutions: &'a [Assignment],
    reasons: ReasonChecker,
    rng: StdRng,
    /// The atoms that were imposed on each level.
    path: Vec<Vec<Atom>>,
    nodes: u32,
}

/// Whatever panics, the harness or the propagator, the failing case is shown.
impl Drop for Explorer<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{:?}\nafter the decisions {:?}", self.instance, self.path);
        }
    }
}

/// An engine with the constraint posted and propagated, unless that fails.
fn posted<M: Mode>(instance: &Instance, post: Post) -> Option<Engine<M>> {
    let mut engine = instance.engine();
    let sets = instance.sets.create(&mut engine, &instance.domains).ok()?;
    post(&mut engine, &instance.ints, &instance.bools, &sets).ok()?;
    let mut engine = engine.into_mode::<M>();
    engine.propagate().is_ok().then_some(engine)
}

/// Decides all the atoms on one new level, so that a propagator sees several events in a run. Returns
/// whether propagation succeeds.
fn impose<M: Mode>(engine: &mut Engine<M>, atoms: &[Atom]) -> bool {
    engine.store.push_level();
    for &atom in atoms {
        engine.store.post(atom, Reason::Decision).unwrap();
    }
    engine.propagate().is_ok()
}

impl Explorer<'_> {
    fn start<M: Mode>(&mut self) {
        let Some(mut engine) = posted::<M>(self.instance, self.post) else {
            return assert!(self.solutions.is_empty(), "a solution was removed: the root failed");
        };
        self.nodes = 0;
        let solutions: Vec<_> = self.solutions.iter().collect();
        while self.nodes < NODES_PER_INSTANCE && self.visit(&mut engine, &solutions) {}
    }

    /// Checks a node that did not fail, and some nodes below it. Returns false if it is a leaf.
    fn visit<M: Mode>(&mut self, engine: &mut Engine<M>, solutions: &[&Assignment]) -> bool {
        self.check_domains(engine, solutions);
        let free: Vec<_> = self.instance.variables().filter(|x| !x.is_fixed(&engine.store)).collect();
        if free.is_empty() {
            self.check_reasons(engine, false);
            return false;
        }
        for _ in 0..self.rng.random_range(1..=2) {
            self.nodes += 1;
            let count = if self.rng.random_bool(0.25) { 3 } else { 1 };
            let chosen: Vec<_> = free.sample(&mut self.rng, count).copied().collect();
            let atoms: Vec<_> = chosen.into_iter().map(|x| self.random_atom(x, engine)).collect();
            let below: Vec<_> =
                solutions.iter().copied().filter(|s| atoms.iter().all(|&a| s.entails(a))).collect();
            self.path.push(atoms.clone());
            if impose(engine, &atoms) {
                if self.spec.condenses && self.rng.random() {
                    engine.store.condense_level();
                }
                self.visit(engine, &below);
            } else {
                assert!(below.is_empty(), "a solution was removed: the node failed with {:?}", below[0].0);
                self.check_reasons(engine, true);
            }
            self.path.pop();
            engine.store.backtrack(self.path.len());
            if self.nodes >= NODES_PER_INSTANCE {
                break;
            }
        }
        true
    }

    fn random_atom<M: Mode>(&mut self, x: impl IntView, engine: &Engine<M>) -> Atom {
        let value = x.values(&engine.store).skip(1).choose(&mut self.rng).unwrap();
        let atom = [x.ge(value), x.eq(value), x.eq(x.min(&engine.store))][self.rng.random_range(0..3)];
        if self.rng.random() { atom } else { !atom }
    }

    fn snapshot<M: Mode>(&self, engine: &Engine<M>) -> Vec<Vec<i64>> {
        self.instance.variables().map(|x| x.values(&engine.store).collect()).collect()
    }

    fn check_domains<M: Mode>(&mut self, engine: &mut Engine<M>, solutions: &[&Assignment]) {
        let domains = self.snapshot(engine);
        for solution in solutions {
            let kept = solution.0[1..].iter().zip(&domains).all(|(value, domain)| domain.contains(value));
            assert!(kept, "a solution was removed: {:?} from {domains:?}", &solution.0[1..]);
        }
        let contracted =
            domains.iter().zip(&self.instance.domains[1..]).all(|(d, old)| d.iter().all(|v| old.contains(v)));
        assert!(contracted, "a domain grew: {domains:?}");
        let assignments: usize = domains.iter().map(Vec::len).product();
        assert!(assignments > 1 || !solutions.is_empty(), "a non-solution was accepted: {domains:?}");
        if engine.is_subsumed() {
            assert_eq!(solutions.len(), assignments, "a false claim of subsumption in {domains:?}");
        }
        if !self.instance.shares_variables && self.instance.sets.are_intervals(&engine.store) {
            self.check_consistency(engine, solutions);
        }
        if self.spec.is_monotone && self.rng.random_bool(0.3) {
            engine.wake_everyone();
            assert!(
                engine.propagate().is_ok() && self.snapshot(engine) == domains,
                "a false fixpoint in {domains:?}"
            );
            let mut fresh = posted::<M>(self.instance, self.post).unwrap();
            let alike =
                self.path.iter().all(|atoms| impose(&mut fresh, atoms)) && self.snapshot(&fresh) == domains;
            assert!(alike, "a fresh copy differs from {domains:?}");
        }
    }

    fn check_consistency<M: Mode>(&self, engine: &Engine<M>, solutions: &[&Assignment]) {
        let (s, Instance { ints, bools, .. }) = (&engine.store, self.instance);
        let truths =
            |&atom: &Atom| (s.entails(atom).into()..=(!s.entails(!atom)).into()).collect::<Vec<i64>>();
        let mut supports: Vec<Vec<i64>> = Vec::new();
        match self.spec.consistency {
            Consistency::Checking => return,
            Consistency::BoundsZ if ints.iter().any(|x| x.scale() > 1) => return,
            Consistency::BoundsZ => {
                let hull = ints.iter().map(|x| (x.min(s)..=x.max(s)).collect::<Vec<_>>());
                let hull: Vec<_> = hull.chain(bools.iter().map(truths)).collect();
                if hull.iter().map(Vec::len).product::<usize>() > 20_000 {
                    return;
                }
                for_each_tuple(&hull, |tuple| {
                    let truth: Vec<_> = tuple[ints.len()..].iter().map(|&v| v == 1).collect();
                    supports.extend((self.spec.holds)(&tuple[..ints.len()], &truth).then(|| tuple.to_vec()));
                });
            }
            Consistency::Domain => supports.extend(solutions.iter().map(|&solution| {
                let values = ints.iter().map(|x| x.min(solution));
                values.chain(bools.iter().map(|&atom| solution.entails(atom).into())).collect()
            })),
        }
        let claimed = ints.iter().map(|x| match self.spec.consistency {
            Consistency::Domain => x.values(s).collect(),
            _ => vec![x.min(s), x.max(s)],
        });
        for (argument, values) in claimed.chain(bools.iter().map(truths)).enumerate() {
            for value in values {
                let supported = supports.iter().any(|support| support[argument] == value);
                assert!(
                    supported,
                    "{value} of argument {argument} has no support in {:?}",
                    self.snapshot(engine)
                );
            }
        }
    }

    fn check_reasons<M: Mode>(&mut self, engine: &mut Engine<M>, failed: bool) {
        if let Some(engine) = (engine as &mut dyn Any).downcast_mut::<Engine<Learning>>() {
            self.reasons.check_branch(engine, failed, &mut self.rng);
        }
    }
}
