//! Models with the structures that random ones seldom have. `random_models/local.rs` holds the oracles.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Network, Search};
use crate::model::{self, Model};
use crate::parameters::Parameters;
use crate::presolve::{Settings, Views, presolve};

const TURN_WORK: u64 = 100_000;

fn model(text: &str) -> Model {
    let file = crate::flatzinc::parse(text.as_bytes(), "local.fzn").unwrap_or_else(|error| panic!("{error}"));
    presolve(model::read(&file).unwrap(), Settings::only_normalising(Views::Find)).unwrap().model
}

fn network(text: &str) -> Network {
    Network::of(&model(text), &AtomicBool::new(false)).expect("it can be searched")
}

/// The costs of the solutions that search gives, until it reaches `least` or has had a thousand turns.
fn costs(network: Network, seed: u64, least: i64) -> Vec<i64> {
    let (network, stop, mut parameters) = (Arc::new(network), &AtomicBool::new(false), Parameters::default());
    parameters.work_divisor = 20;
    let (mut search, mut costs, total) =
        (Search::new(network.clone(), seed), Vec::new(), network.total.unwrap());
    for _ in 0..1000 {
        search.run(TURN_WORK, &parameters, stop);
        assert_eq!(search.state().first_wrong_node(&network), None);
        let values = search.take_solution(stop).unwrap_or_default();
        costs.extend(values.iter().find(|it| it.0 == total.var).map(|it| total.at(it.1) as i64));
        if costs.last() == Some(&least) {
            break;
        }
    }
    costs
}

fn least_cost(network: Network, expected: i64) {
    assert_eq!(costs(network, 0, expected).last(), Some(&expected));
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(","))
}

fn names(prefix: &str, count: usize) -> String {
    list((0..count).map(|i| format!("{prefix}{i}")))
}

fn declare(domain: &str, prefix: &str, count: usize) -> String {
    (0..count).map(|i| format!("var {domain}: {prefix}{i};\n")).collect()
}

/// A tour of points on a line, from the first to the last, whose cost is the time of arrival there.
fn tour() -> String {
    let places: [i64; 9] = [0, 30, 10, 70, 50, 20, 60, 40, 80];
    let (nodes, last) = (places.len(), places.len() - 1);
    let mut text = declare("0..8", "next", nodes) + &declare("0..999", "time", nodes);
    text += &(declare("0..999", "then", last) + &declare("0..80", "leg", last));
    writeln!(text, "array [1..{nodes}] of var int: time = {};", names("time", nodes)).unwrap();
    writeln!(text, "constraint viewsolve_circuit({}, 0);", names("next", nodes)).unwrap();
    writeln!(text, "constraint int_eq(next{last}, 0); constraint int_eq(time0, 0);").unwrap();
    for i in 0..last {
        let legs = list(places.map(|place| place.abs_diff(places[i])));
        writeln!(text, "constraint viewsolve_element(next{i}, 0, {legs}, leg{i});").unwrap();
        writeln!(text, "constraint viewsolve_element(next{i}, 0, time, then{i});").unwrap();
        writeln!(text, "constraint int_lin_le([1,1,-1], [time{i},leg{i},then{i}], 0);").unwrap();
    }
    text + &format!("solve minimize time{last};")
}

#[test]
fn the_times_along_a_route_follow_from_its_successors() {
    let network = network(&tour());
    assert_eq!((network.inputs.len(), network.late_elements.len()), (8, 8));
    least_cost(network, 80);
}

#[test]
fn a_seed_decides_the_run() {
    let run = |seed| costs(network(&tour()), seed, 80);
    assert_eq!(run(1), run(1));
    assert!((2..6).any(|seed| run(seed) != run(1)));
}

#[test]
fn a_variable_that_is_set_by_cases_is_computed() {
    // y = if x ≤ 2 then x + 20 elseif x ≥ 8 then x else 30 - x.
    let network = network(
        "var 0..9: x; var 0..40: y; var bool: low; var bool: high; var bool: rest;
         var bool: a; var bool: b; var bool: c;
         constraint int_le_reif(x, 2, low); constraint int_le_reif(8, x, high);
         constraint bool_clause_reif([low, high], [], rest);
         constraint int_lin_eq_reif([1,-1], [y,x], 20, a); constraint bool_clause([a], [low]);
         constraint int_eq_reif(y, x, b); constraint bool_clause([b, low], [high]);
         constraint int_lin_eq_reif([1,1], [y,x], 30, c); constraint bool_clause([c, rest], []);
         solve :: int_search([x], input_order, indomain_min) maximize y;",
    );
    assert_eq!(network.inputs.len(), 1);
    assert_eq!(network.kinds().iter().filter(|kind| *kind == "Choose").count(), 2);
    least_cost(network, -27);
}

#[test]
fn a_delay_that_is_only_bounded_is_computed() {
    let network = network(
        "var 0..99: a; var 0..99: b; var 0..99: late_a; var 0..99: late_b; var 0..999: cost;
         constraint viewsolve_disjunctive([a,b], [5,7], [true,true], true);
         constraint int_lin_le([1,-1], [a,late_a], 1); constraint int_lin_le([1,-1], [b,late_b], 2);
         constraint int_lin_eq([1,3,-1], [late_a,late_b,cost], 0);
         solve minimize cost;",
    );
    assert_eq!(network.inputs.len(), 2);
    least_cost(network, 6);
}

/// Three ordered rows of four different values, and a cost that is the first value of row `dear`.
fn ordered_rows(dear: &str) -> String {
    let mut text = ["a", "b", "c"].map(|row| declare("1..12", row, 4)).concat() + "var 0..99: cost;";
    let [a, b, c] = ["a", "b", "c"].map(|row| names(row, 4));
    let all = [&a[..], &b, &c].concat().replace("][", ",");
    writeln!(text, "constraint viewsolve_all_different({all});").unwrap();
    writeln!(text, "constraint viewsolve_lex_less({a}, {b}); constraint viewsolve_lex_less({b}, {c});")
        .unwrap();
    text + &format!("constraint array_int_maximum(cost, {dear}); solve minimize cost;")
}

#[test]
fn an_order_is_restored_whether_or_not_it_only_breaks_a_symmetry() {
    assert_eq!(network(&ordered_rows("[c0,c1]")).orders.len(), 2);
    least_cost(network(&ordered_rows("[a0,a1,b0,b1,c0,c1]")), 6);
    // Without the orders, this would be 2.
    least_cost(network(&ordered_rows("[c0,c1]")), 4);
}

#[test]
fn a_cost_that_only_bounds_others_is_held_below_the_best() {
    let mut text = declare("1..1000", "x", 6) + "var 0..100000: most;";
    writeln!(text, "constraint viewsolve_all_different({});", names("x", 6)).unwrap();
    (0..6).for_each(|i| writeln!(text, "constraint int_le(x{i}, most);").unwrap());
    least_cost(network(&(text + "solve minimize most;")), 6);
}

#[test]
fn values_too_far_apart_for_counters_are_kept_different() {
    let text = declare("{1, 1000000, 2000000, 3000000}", "x", 3)
        + "var int: sum; constraint viewsolve_all_different([x0,x1,x2]);
           constraint int_lin_eq([1,1,1,-1], [x0,x1,x2,sum], 0); solve minimize sum;";
    assert!(network(&text).kinds().contains(&"Overflow".to_owned()));
    least_cost(network(&text), 3_000_001);
}

#[test]
fn a_model_whose_sums_could_overflow_is_declined() {
    let builds = |bound: i64| {
        let text = declare(&format!("{}..{bound}", -bound), "x", 3)
            + "constraint int_lin_le([3,5,-7], [x0,x1,x2], 1); solve satisfy;";
        Network::of(&model(&text), &AtomicBool::new(false)).is_some()
    };
    assert!(builds(1 << 55) && !builds(1 << 58) && !builds(1 << 62));
}

#[test]
fn a_stop_ends_building_and_search() {
    let stop = &AtomicBool::new(true);
    assert!(Network::of(&model(&tour()), stop).is_none());
    let mut search = Search::new(Arc::new(network(&tour())), 0);
    search.run(u64::MAX, &Parameters::default(), stop);
    assert_eq!((search.work(), search.take_solution(stop)), (0, None));
}
