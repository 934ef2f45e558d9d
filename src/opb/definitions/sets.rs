//! Sets, element by element.

use super::counting::occurs;
use super::order::lex_at_most;
use super::{Family, weighted};
use crate::opb::args::Set;
use crate::opb::formula::{Formula, all, all_true, any, any_true, eq, implies, indexes, le, within};
use crate::opb::{Args, Encoder, Lit, Sum, Term};

pub(super) const DEFINITIONS: Family = &[
    ("set_in", |e, a| contains(e, a.set(1), a.int(0))),
    ("set_eq", |e, a| equal(e, a.set(0), a.set(1))),
    ("set_ne", |e, a| !equal(e, a.set(0), a.set(1))),
    ("set_le", |e, a| at_most(e, a.set(0), a.set(1))),
    ("set_lt", |e, a| !at_most(e, a.set(1), a.set(0))),
    ("set_subset", |e, a| subset(e, a.set(0), a.set(1))),
    ("set_superset", |e, a| subset(e, a.set(1), a.set(0))),
    ("set_card", |e, a| eq(size(e, a.set(0)), a.int(1))),
    ("set_union", |e, a| combines(e, &[a.set(0), a.set(1)], a.set(2), any_true)),
    ("set_intersect", |e, a| combines(e, &[a.set(0), a.set(1)], a.set(2), all_true)),
    ("set_diff", |e, a| combines(e, &[a.set(0), a.set(1)], a.set(2), |has| all_true([has[0], !has[1]]))),
    ("set_symdiff", |e, a| {
        combines(e, &[a.set(0), a.set(1)], a.set(2), |has| Formula::Same(has[0], !has[1]))
    }),
    ("viewsolve_set_min", |e, a| extreme(e, a, 1)),
    ("viewsolve_set_max", |e, a| extreme(e, a, -1)),
    ("viewsolve_array_union", |e, a| combines(e, &a.sets(0), a.set(1), any_true)),
    ("viewsolve_array_intersect", |e, a| {
        all([(a.array(0).len() > 0).into(), combines(e, &a.sets(0), a.set(1), all_true)])
    }),
    ("viewsolve_all_disjoint", |e, a| disjoint(e, &a.sets(0))),
    ("viewsolve_partition_set", |e, a| {
        all([disjoint(e, &a.sets(0)), combines(e, &a.sets(0), a.set(1), any_true)])
    }),
    ("viewsolve_at_most1", |e, a| {
        let sets = a.sets(0);
        all(e.pairs(sets.len()).map(|(i, j)| {
            let elements = e.elements(sets[i].universe).into_iter();
            le(e.count(elements.map(|element| all_true([sets[i].has(element), sets[j].has(element)]))), 1)
        }))
    }),
    ("viewsolve_sum_set", |_, a| {
        eq(weighted(a.numbers(1), a.numbers(0).into_iter().map(|element| a.set(2).has(element))), a.int(3))
    }),
    ("viewsolve_value_precede_set", |e, a| {
        let holders = |element| Vec::from_iter(a.sets(2).iter().map(|set| Term::from(set.has(element))));
        lex_at_most(e, &holders(a.number(1)), &holders(a.number(0)))
    }),
    ("viewsolve_link_set_to_booleans", |e, a| {
        has_exactly(e, a.set(0), a.number(1), a.bools(2).into_iter().map(Formula::from).collect())
    }),
    ("viewsolve_int_set_channel", |e, a| {
        let (xs, sets) = (a.ints(0), a.sets(2));
        let holders = |index: i128| xs.iter().map(|&x| eq(x, index)).collect();
        let agree =
            (a.number(3)..).zip(&sets).map(|(index, &set)| has_exactly(e, set, a.number(1), holders(index)));
        all(agree.chain(xs.iter().map(|&x| indexes(x, a.number(3), sets.len()))))
    }),
    ("viewsolve_inverse_set", |e, a| {
        let sides = [(0, 2), (2, 0)].map(|(from, to)| {
            let others = a.sets(to);
            let holders = |index| others.iter().map(|other| other.has(index).into()).collect();
            let indexed = (a.number(from + 1)..).zip(a.sets(from));
            all(indexed.map(|(index, set)| has_exactly(e, set, a.number(to + 1), holders(index))))
        });
        all(sides)
    }),
    ("viewsolve_roots", |e, a| {
        let are_roots = a.ints(0).into_iter().map(|x| contains(e, a.set(3), x)).collect();
        has_exactly(e, a.set(2), a.number(1), are_roots)
    }),
    ("viewsolve_range", range),
    ("viewsolve_same", |_, a| {
        let (xs, ys) = (a.ints(0), a.ints(1));
        all(xs.iter().map(|&x| occurs(&ys, x)).chain(ys.iter().map(|&y| occurs(&xs, y))))
    }),
];

/// In ascending order, the elements that any of the sets may have.
fn elements(e: &mut Encoder, sets: &[Set]) -> Vec<i128> {
    let mut elements: Vec<_> = sets.iter().flat_map(|set| e.elements(set.universe)).collect();
    elements.sort_unstable();
    elements.dedup();
    elements
}

fn each_element(e: &mut Encoder, set: Set, holds: impl Fn(i128) -> Formula) -> Formula {
    all(e.elements(set.universe).into_iter().map(|element| implies(set.has(element), holds(element))))
}

fn size(e: &mut Encoder, set: Set) -> Sum {
    e.elements(set.universe).into_iter().map(|element| set.has(element)).sum()
}

fn contains(e: &mut Encoder, set: Set, x: Term) -> Formula {
    if let Some(element) = x.as_constant() {
        return set.has(element).into();
    }
    let open = if set.first.is_some() { e.elements(set.universe) } else { Vec::new() };
    let is_held = open.into_iter().map(|element| implies(eq(x, element), set.has(element)));
    all(is_held.chain([within(x, set.universe)]))
}

fn subset(e: &mut Encoder, x: Set, y: Set) -> Formula {
    each_element(e, x, |element| y.has(element).into())
}

pub(super) fn equal(e: &mut Encoder, x: Set, y: Set) -> Formula {
    all(elements(e, &[x, y]).into_iter().map(|element| Formula::Same(x.has(element), y.has(element))))
}

/// Compares the sorted lists of elements. At the least element that only one set has, that set is the smaller,
/// unless the other has no further element.
fn at_most(e: &mut Encoder, x: Set, y: Set) -> Formula {
    let (mut is_at_most, mut x_goes_on, mut y_goes_on) = (Lit::TRUE, Lit::FALSE, Lit::FALSE);
    for element in elements(e, &[x, y]).into_iter().rev() {
        let (in_x, in_y) = (x.has(element), y.has(element));
        is_at_most = e.literal(all([
            any_true([!in_x, in_y, y_goes_on]),
            any_true([in_x, !in_y, !x_goes_on]),
            any_true([in_x, in_y, is_at_most]),
            any_true([!in_x, !in_y, is_at_most]),
        ]));
        (x_goes_on, y_goes_on) =
            (e.literal(any_true([in_x, x_goes_on])), e.literal(any_true([in_y, y_goes_on])));
    }
    is_at_most.into()
}

/// The result has an element exactly if `keeps` holds of the parts' memberships.
fn combines(e: &mut Encoder, parts: &[Set], result: Set, keeps: fn(Vec<Lit>) -> Formula) -> Formula {
    for element in elements(e, &[parts, &[result]].concat()) {
        e.tie(result.has(element), keeps(parts.iter().map(|part| part.has(element)).collect()));
    }
    true.into()
}

fn disjoint(e: &mut Encoder, sets: &[Set]) -> Formula {
    all(elements(e, sets)
        .into_iter()
        .map(|element| le(sets.iter().map(|set| set.has(element)).sum::<Sum>(), 1)))
}

/// The least element, or with a `sign` of -1 the greatest.
fn extreme(e: &mut Encoder, a: Args, sign: i128) -> Formula {
    let (set, x) = (a.set(0), a.int(1));
    all([contains(e, set, x), each_element(e, set, |element| le(x * sign, element * sign))])
}

/// The set has the indices, counted from `first`, of the formulas that are true.
fn has_exactly(e: &mut Encoder, set: Set, first: i128, formulas: Vec<Formula>) -> Formula {
    let has_only_indices = each_element(e, set, |element| indexes(element, first, formulas.len()));
    (first..).zip(formulas).for_each(|(index, formula)| e.tie(set.has(index), formula));
    has_only_indices
}

/// The last set has the values of the variables whose indices are in the first set.
fn range(e: &mut Encoder, a: Args) -> Formula {
    let (xs, first, indices, image) = (a.ints(0), a.number(1), a.set(2), a.set(3));
    let chosen = || (first..).zip(&xs).map(|(index, &x)| (indices.has(index), x));
    all([
        each_element(e, indices, |index| indexes(index, first, xs.len())),
        all(chosen().map(|(is_chosen, x)| implies(is_chosen, contains(e, image, x)))),
        each_element(e, image, |value| {
            any(chosen().map(|(is_chosen, x)| all([is_chosen.into(), eq(x, value)])))
        }),
    ])
}
