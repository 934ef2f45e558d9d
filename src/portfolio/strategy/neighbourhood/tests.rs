//! Each kind of neighbourhood on a model that has all kinds, and subproblems against listing.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::*;
use crate::kernel::{Learning, Plain, Read};
use crate::lower::{Request, lower};
use crate::presolve::{Settings, Views, presolve};
use crate::search::{Guide, Verdict};
use crate::view::IntView;
use crate::{flatzinc, model};

/// A tour, a resource, boxes and a matrix of bins, with one cost.
const MODEL: &str = "
    var 1..5: n1; var 1..5: n2; var 1..5: n3; var 1..5: n4; var 1..5: n5;
    var 0..9: d1; var 0..9: d2; var 0..200: s1; var 0..200: s2; var 0..200: s3; var 0..200: s4;
    var 0..2: y1; var 0..2: y2; var 0..2: y3; var int: cost;
    var 1..3: a; var 1..3: b; var 1..3: c; var 1..3: d; var 1..3: e; var 1..3: f;
    array [1..6] of var int: m :: output_array([1..2, 1..3]) = [a, b, c, d, e, f];
    constraint viewsolve_circuit([n1, n2, n3, n4, n5], 1);
    constraint array_int_element(n1, [0, 9, 2, 5, 1], d1); constraint array_int_element(n2, [3, 0, 7, 1, 4], d2);
    constraint viewsolve_cumulative([s1, s2, s3, s4], [3, 2, 4, 1], [2, 1, 2, 3], [true, true, true, true], 3);
    constraint viewsolve_diffn([s1, s2, s3], [y1, y2, y3], [3, 2, 4], [2, 1, 1], true);
    constraint viewsolve_bin_packing(5, [a, b, c, d, e, f], [3, 2, 2, 1, 3, 2]);
    constraint int_lin_eq([1, 1, 1, 2, 3, 1, 1, 2, -1], [d1, d2, s1, s2, s3, s4, a, e, cost], 0);
    solve :: int_search([n1, n2, n3, n4, n5, s1, s2, s3, s4, y1, y2, y3, a, b, c, d, e, f], input_order, indomain_max, complete)
    minimize cost;";

/// The search, at its root, and a poor solution.
fn start<M: Recover>() -> (Search<M>, Snapshot) {
    let file = flatzinc::parse(MODEL.as_bytes(), "kinds.fzn").unwrap();
    let model = presolve(model::read(&file).unwrap(), Settings::only_normalising(Views::Find)).unwrap().model;
    let request =
        Request { learning: M::LEARNING, free_search: true, neighbourhoods: true, ..Request::default() };
    let (mut tree, plan) = prepare::<M>(lower(&model, request).unwrap().problem, 0, Rc::default());
    assert!(tree.restrict(&[], &[]));
    let base = solve(&mut tree).unwrap();
    (Search::on(tree, plan, base.clone(), &Parameters::default()), base)
}

fn solve<M: Recover>(tree: &mut Tree<M>) -> Option<Snapshot> {
    (tree.search(Guide::Annotation, tree.budget(u64::MAX, u64::MAX)) == Verdict::Solution)
        .then(|| tree.snapshot())
}

#[test]
fn every_kind_keeps_the_base_frees_something_and_improves() {
    let (parameters, (mut search, base)) = (&Parameters::default(), start::<Learning>());
    let (mut tried, mut improving) = (BTreeSet::new(), BTreeSet::new());
    for _ in 0..1500 {
        let (index, neighbourhood) = search.choose(&base, parameters);
        let name = format!("{:?}", search.kinds.get(index).0);
        assert!(neighbourhood.kept.iter().all(|&atom| base.entails(atom)), "{name}");
        let is_kept = |it: &Precedence| base.lower(it.first) + i64::from(it.offset) <= base.lower(it.second);
        assert!(neighbourhood.order.iter().all(is_kept) && !neighbourhood.freed.is_empty(), "{name}");

        let objective = &search.plan.objective;
        let attempt =
            Attempt { objective, guide: Guide::BestSolution, failures: 20, work: 100_000, parameters };
        let outcome = attempt.run(&mut search.tree, &base, trajectory::Aim::Better, neighbourhood);
        if let Some(solution) = outcome.solution {
            assert!(objective.cost.min(&solution) < objective.cost.min(&base));
            improving.insert(name.clone());
        }
        search.kinds.record(index, Guide::BestSolution, (0.0, 1), outcome.is_complete, parameters);
        tried.insert(name);
    }
    assert_eq!(tried, improving);
    for phrase in ["Order(Window)", "NearNodes", "Lines(1)", "Block", "Costly", "Part(1)", "UnlessLeast"] {
        assert!(tried.iter().any(|name| name.contains(phrase)), "{phrase} is not among {tried:?}");
    }
}

/// What is learned in a subproblem is wrong outside it, so any clause or link that stayed behind would lose solutions.
fn optimum_after_subproblems<M: Recover>(subproblems: usize) -> i64 {
    let (parameters, (mut search, base)) = (&Parameters::default(), start::<M>());
    let cost = search.plan.objective.cost;
    for _ in 0..subproblems {
        let (_, neighbourhood) = search.choose(&base, parameters);
        let attempt = Attempt {
            objective: &search.plan.objective,
            guide: Guide::BestSolution,
            failures: 200,
            work: 1_000_000,
            parameters,
        };
        attempt.run(&mut search.tree, &base, trajectory::Aim::Better, neighbourhood);
        search.kinds.record(search.kinds.next(parameters), Guide::BestSolution, (0.0, 1), true, parameters);
    }
    let mut is_feasible = |limit: &i64| {
        search.tree.lift_restrictions(0);
        search.tree.restrict(&[cost.le(*limit)], &[]) && solve(&mut search.tree).is_some()
    };
    (0..).find(&mut is_feasible).unwrap()
}

#[test]
fn subproblems_leave_nothing_behind() {
    let optimum = optimum_after_subproblems::<Learning>(0);
    assert_eq!(
        [optimum_after_subproblems::<Learning>(150), optimum_after_subproblems::<Plain>(150)],
        [optimum; 2]
    );
}

#[test]
fn an_attempt_in_a_region_looks_only_at_the_region() {
    let (parameters, (mut search, base)) = (&mut Parameters::default(), start::<Learning>());
    parameters.region_factor = 2;
    while search.region.is_none() {
        let (index, _) = search.choose(&base, parameters);
        search.kinds.record(index, Guide::BestSolution, (0.0, 1), false, parameters);
    }
    let members = search.region.as_ref().unwrap().members.len();
    let (_, neighbourhood) = search.choose(&base, parameters);
    assert!(neighbourhood.kept.len() < members && members < search.plan.decisions.len() / 2);
    assert_eq!(search.tree.store().level(), 1);
}
