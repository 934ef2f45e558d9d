//! Random uses of the scheduling and packing constraints, through lowering and search, against the
//! definitions in `check`.

use std::ops::{ControlFlow, RangeInclusive};

use rand::prelude::*;

use crate::flatzinc::{Assigned, VarId};
use crate::{Learning, Model, Options, Solver, check, flatzinc};

/// The most assignments that brute force visits for one model.
const MAX_ASSIGNMENTS: usize = 600;

pub(super) struct Draft {
    pub(super) rng: StdRng,
    /// By variable: its values, or `None` for a Boolean.
    domains: Vec<Option<RangeInclusive<i64>>>,
    assignments: usize,
}

impl Draft {
    /// A new variable, an earlier one, or a constant.
    pub(super) fn int(&mut self, range: RangeInclusive<i64>) -> String {
        let mut ends = [(); 2].map(|()| self.rng.random_range(range.clone()));
        ends.sort_unstable();
        let [low, high] = if self.rng.random() { ends } else { [*range.start(), *range.end()] };
        let size = (high - low + 1) as usize;
        if let Some(id) = (0..self.domains.len()).choose(&mut self.rng)
            && self.domains[id].as_ref().is_some_and(|d| range.contains(d.start()) && range.contains(d.end()))
            && self.rng.random_bool(0.15)
        {
            return format!("x{id}");
        } else if self.assignments * size > MAX_ASSIGNMENTS {
            return self.rng.random_range(range).to_string();
        }
        self.assignments *= size;
        self.domains.push(Some(low..=high));
        format!("x{}", self.domains.len() - 1)
    }

    /// So many integers, of which about this share may vary.
    pub(super) fn ints(&mut self, count: usize, range: RangeInclusive<i64>, share: f64) -> String {
        let mut item = |_| {
            if self.rng.random_bool(share) {
                self.int(range.clone())
            } else {
                self.rng.random_range(range.clone()).to_string()
            }
        };
        format!("[{}]", (0..count).map(&mut item).collect::<Vec<_>>().join(","))
    }

    pub(super) fn presences(&mut self, count: usize) -> String {
        let mut item = |_| match self.rng.random_range(0..12) {
            0 => "false".to_owned(),
            1 | 2 => {
                self.assignments *= 2;
                self.domains.push(None);
                format!("x{}", self.domains.len() - 1)
            }
            _ => "true".to_owned(),
        };
        format!("[{}]", (0..count).map(&mut item).collect::<Vec<_>>().join(","))
    }

    /// A few positions, at times too far out for the propagators.
    fn positions(&mut self, width: i64) -> RangeInclusive<i64> {
        let first = if self.rng.random_bool(0.15) { 1 << 61 } else { -1 };
        first..=first + width
    }
}

fn solutions_by_brute_force(text: &str, domains: &[Option<RangeInclusive<i64>>]) -> u64 {
    let model = flatzinc::parse(text.as_bytes(), "test").unwrap();
    let checker = check::Checker::new(&model);
    let mut assignments = vec![Vec::new()];
    for domain in domains {
        let values: Vec<_> = match domain {
            Some(range) => range.clone().map(Assigned::Int).collect(),
            None => [false, true].map(Assigned::Bool).into(),
        };
        let extend = |prefix: &Vec<Assigned>| {
            values.iter().map(|v| [&prefix[..], std::slice::from_ref(v)].concat()).collect::<Vec<_>>()
        };
        assignments = assignments.iter().flat_map(extend).collect();
    }
    assignments
        .iter()
        .filter(|values| checker.verify(&|VarId(id)| values[id as usize].clone()).is_ok())
        .count() as u64
}

/// `arguments` gets the number of tasks or items.
pub(super) fn agrees(name: &str, arguments: impl Fn(&mut Draft, usize) -> Vec<String>) {
    let effort: u64 = std::env::var("HARNESS_EFFORT").map_or(1, |text| text.parse().expect("a number"));
    let mut satisfiable = 0;
    for seed in 0..90 * effort {
        let mut draft = Draft { rng: StdRng::seed_from_u64(seed), domains: Vec::new(), assignments: 1 };
        let arguments = arguments(&mut draft, seed as usize % 6).join(", ");
        let mut text = String::new();
        for (id, domain) in draft.domains.iter().enumerate() {
            let domain = domain
                .as_ref()
                .map_or("bool".to_owned(), |range| format!("{}..{}", range.start(), range.end()));
            text += &format!("var {domain}: x{id} :: output_var;\n");
        }
        text += &format!("constraint viewsolve_{name}({arguments});\nsolve satisfy;\n");
        let expected = solutions_by_brute_force(&text, &draft.domains);
        satisfiable += u64::from(expected > 0);
        let model = Model::from_bytes(&text, "test").unwrap();
        for learning in [Learning::On, Learning::Off] {
            let options = Options { learning, solutions: None, verify: true, ..Options::default() };
            let outcome = Solver::new(&model, options).solve(|_| ControlFlow::Continue(()));
            let found = outcome.unwrap_or_else(|error| panic!("{error}\n{text}")).statistics.solutions;
            assert_eq!(found, expected, "learning {learning:?}:\n{text}");
        }
    }
    assert!(satisfiable > 15 * effort, "only {satisfiable} models have solutions");
}

#[test]
fn cumulative() {
    agrees("cumulative", |d, n| {
        let (times, capacity, present) = (d.positions(3), d.ints(1, -1..=4, 0.3), d.presences(n));
        let (durations, demands) = (d.ints(n, 0..=3, 0.15), d.ints(n, 0..=2, 0.15));
        vec![d.ints(n, times, 0.9), durations, demands, present, capacity.replace(['[', ']'], "")]
    });
}

#[test]
fn disjunctive() {
    agrees("disjunctive", |d, n| {
        let (times, present, durations) = (d.positions(4), d.presences(n), d.ints(n, 0..=2, 0.2));
        vec![d.ints(n, times, 0.9), durations, present, d.rng.random::<bool>().to_string()]
    });
}

#[test]
fn diffn() {
    agrees("diffn", |d, n| {
        let (places, least) = (d.positions(2), if d.rng.random_bool(0.1) { -1 } else { 0 });
        let (widths, heights) = (d.ints(n, least..=2, 0.15), d.ints(n, 0..=3, 0.1));
        vec![
            d.ints(n, places, 0.7),
            d.ints(n, 0..=2, 0.7),
            widths,
            heights,
            d.rng.random::<bool>().to_string(),
        ]
    });
}

#[test]
fn bin_packing() {
    agrees("bin_packing", |d, n| {
        let mut bins = d.ints(n, -1..=1, 0.9);
        let mut weights = d.ints(n, 0..=5, 0.0);
        if n > 0 && d.rng.random_bool(0.3) {
            (bins, weights) = (bins.replace(']', ",1000000000000]"), weights.replace(']', ",1]"));
        }
        vec![d.rng.random_range(0..8).to_string(), bins, weights]
    });
}

#[test]
fn bin_packing_capa() {
    agrees("bin_packing_capa", |d, n| {
        let bins = d.rng.random_range(0..4);
        vec![d.ints(bins, 0..=9, 0.0), d.ints(n, -3..=0, 0.9), d.ints(n, 0..=5, 0.0), "-2".to_owned()]
    });
}

#[test]
fn bin_packing_load() {
    agrees("bin_packing_load", |d, n| {
        vec![d.ints(2, -1..=6, 1.0), d.ints(n, 3..=4, 0.9), d.ints(n, 0..=3, 0.0), "3".to_owned()]
    });
}

#[test]
fn knapsack() {
    agrees("knapsack", |d, n| {
        let (weight, profit) = (d.int(-1..=5), d.int(0..=5));
        vec![d.ints(n, 0..=3, 0.0), d.ints(n, 0..=3, 0.0), d.ints(n, -1..=2, 1.0), weight, profit]
    });
}
