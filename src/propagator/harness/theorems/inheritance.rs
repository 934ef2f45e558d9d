//! What a derived propagator inherits from its base.

use rand::prelude::*;

use super::{
    Base, Domain, assignments, derived, fixpoint, for_each_view, image, random_domains, some_of, variable,
};
use crate::kernel::{Atom, Engine, IntVar, Lit, Plain};
use crate::propagator::Implies;
use crate::propagator::arithmetic::Max;
use crate::propagator::equal::Equal;
use crate::propagator::harness::{AffineViews, Spec, Views};
use crate::propagator::linear::{LongSumAtMost, SumEqual};
use crate::view::{Affine, IntView, Minus, Not, Offset, Scale};

fn cases() -> impl Iterator<Item = (Base, Domain)> {
    Base::ALL.into_iter().flat_map(|base| random_domains().map(move |domain| (base, domain)))
}

fn is_within(inner: &Domain, outer: &Domain) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner.iter().all(|value| outer.contains(value)))
}

#[test]
fn it_is_contracting_and_monotone() {
    fn test<X: IntView>(view: fn(IntVar) -> X, _: fn(i64) -> i64) {
        let mut rng = StdRng::seed_from_u64(1);
        for (base, weaker) in cases() {
            let stronger = weaker.each_ref().map(|values| some_of(values, &mut rng));
            let Some(inner) = derived(base, view, &stronger) else { continue };
            assert!(is_within(&inner.domain, &stronger), "{base:?} {stronger:?}");
            let outer = derived(base, view, &weaker).expect("a weaker domain fails less");
            assert!(is_within(&inner.domain, &outer.domain), "{base:?} {stronger:?} {weaker:?}");
        }
    }
    for_each_view!(test);
}

#[test]
fn it_implements_the_preimage_of_the_constraint() {
    fn test<X: IntView>(view: fn(IntVar) -> X, map: fn(i64) -> i64) {
        for base in Base::ALL {
            for assignment in assignments(&[(); 3].map(|()| vec![-2, -1, 0, 1])) {
                let is_accepted = derived(base, view, &assignment.map(|value| vec![value])).is_some();
                assert_eq!(is_accepted, base.holds(assignment.map(map)), "{base:?} {assignment:?}");
            }
        }
    }
    for_each_view!(test);
}

/// `φ ∘ derived = base ∘ φ`, so each prunes exactly when the other does.
#[test]
fn it_prunes_as_its_base_and_keeps_idempotence_and_subsumption() {
    fn test<X: IntView>(view: fn(IntVar) -> X, map: fn(i64) -> i64) {
        let (mut pruned, mut subsumed) = (0, 0);
        for (base, domain) in cases() {
            let mut found = derived(base, view, &domain);
            if let Some(found) = &mut found {
                assert!(found.is_stable, "{base:?} {domain:?}");
                pruned += usize::from(found.domain != domain);
                subsumed += usize::from(found.is_subsumed);
                found.domain = image(&found.domain, map);
            }
            assert_eq!(found, derived(base, |x| x, &image(&domain, map)), "{base:?} {domain:?}");
        }
        assert!(pruned > 0 && subsumed > 0);
    }
    for_each_view!(test);
}

#[test]
fn a_domain_propagator_reaches_the_fixpoint_of_its_decomposition() {
    fn test<X: IntView>(view: fn(IntVar) -> X, _: fn(i64) -> i64) {
        for base in [Base::DomainSum, Base::NotSum, Base::DomainDistinct] {
            for domain in random_domains() {
                let decomposed = fixpoint(&domain, |e, xs| {
                    let copies = xs.map(|_| variable(e, &Vec::from_iter(-9..=9)));
                    xs.into_iter().zip(copies).for_each(|(x, copy)| e.add(Equal(view(x), copy)));
                    base.post(e, copies);
                });
                let expected = derived(base, view, &domain).map(|found| found.domain);
                assert_eq!(decomposed.map(|found| found.domain), expected, "{base:?} {domain:?}");
            }
        }
    }
    for_each_view!(test);
}

/// Every integer view on top of another, and a double negation.
struct Composed;

impl Views for Composed {
    type Int = Minus<Offset<Scale<Minus<IntVar>>>>;
    type Bool = Not<Not<Lit>>;
    const SHAPES: crate::propagator::harness::instance::Shapes = AffineViews::SHAPES;
    fn int(x: Affine) -> Self::Int {
        Minus(Offset::new(Scale::new(Minus(x.var()), x.scale()), -x.offset))
    }
    fn bool(engine: &mut Engine<Plain>, atom: Atom) -> Self::Bool {
        Not(Not(engine.store.literal(atom)))
    }
}

/// The harness checks every reason by brute force, and each family's tests do so under single views.
#[test]
fn its_reasons_are_valid_under_composed_views() {
    let spec = |holds: fn(&[i64], &[bool]) -> bool| Spec::new(holds).ints(3, -3..=3);
    spec(|v, _| v[0].max(v[1]) == v[2])
        .run::<Composed, _>(|e, x, _| e.add(Max { operands: [x[0], x[1]], result: x[2] }));
    spec(|v, _| v[0] + v[1] + v[2] == 1)
        .run::<Composed, _>(|e, x, _| e.add(SumEqual::new([x[0], x[1], x[2]], 1)));
    spec(|v, _| v[0] + v[1] + v[2] <= -1).implied().run::<Composed, _>(|e, x, b| {
        let sum = LongSumAtMost::new(&mut e.store, x, -1);
        e.add(Implies::new(b[0], sum));
    });
}
