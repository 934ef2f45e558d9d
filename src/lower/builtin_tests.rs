//! Random uses of the arithmetic, element and membership builtins, through lowering and search,
//! against the definitions in `check`. Values reach the limits of 64 bits, and some variables have
//! no bounds until search gives them some.

use std::fmt::Write;
use std::ops::ControlFlow;
use std::time::Duration;

use rand::prelude::*;

use crate::flatzinc::{Assigned, VarId};
use crate::kernel::INFINITY;
use crate::{Learning, Model, Options, Solver, check, flatzinc};

/// The most assignments that brute force visits for one model.
const MAX_ASSIGNMENTS: usize = 500;

const LARGE: [i64; 8] = [64, 300, 5000, 90000, 1 << 31, 1 << 62, INFINITY / 2 - 1, INFINITY - 1];

struct Draft {
    rng: StdRng,
    /// The share of values that are large.
    large: f64,
    domains: Vec<Vec<i64>>,
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

impl Draft {
    fn value(&mut self) -> i64 {
        let sign = if self.rng.random_bool(0.3) { -1 } else { 1 };
        sign * if self.rng.random_bool(self.large) {
            *LARGE.choose(&mut self.rng).unwrap()
        } else {
            self.rng.random_range(0..=4)
        }
    }

    fn values(&mut self) -> Vec<i64> {
        let mut values: Vec<_> = (0..self.rng.random_range(2..12)).map(|_| self.value()).collect();
        match self.rng.random_range(0..8) {
            0 => values = vec![0, 1],
            1 | 2 => values.iter_mut().for_each(|value| *value = value.abs()),
            _ => {}
        }
        values.sort_unstable();
        values.dedup();
        values
    }

    /// A new variable, an earlier one, or a constant.
    fn int(&mut self) -> String {
        let (values, assignments) = (self.values(), self.domains.iter().map(Vec::len).product::<usize>());
        if !self.domains.is_empty() && self.rng.random_bool(0.1) {
            return format!("x{}", self.rng.random_range(0..self.domains.len()));
        } else if assignments * values.len() > MAX_ASSIGNMENTS || self.rng.random_bool(0.15) {
            return self.value().to_string();
        }
        self.domains.push(values);
        format!("x{}", self.domains.len() - 1)
    }

    fn ints(&mut self, count: usize) -> String {
        list((0..count).map(|_| self.int()))
    }

    fn length(&mut self) -> usize {
        self.rng.random_range(0..=5)
    }

    /// The model, with the Boolean `b` declared last. A variable that `is_late` gets its domain
    /// only once `b` is fixed.
    fn text(&self, constraint: &str, mut is_late: impl FnMut() -> bool) -> String {
        let (mut variables, mut constraints) = (String::new(), format!("constraint {constraint};\n"));
        for (id, values) in self.domains.iter().enumerate() {
            let mut domain = format!("{{{}}}", list(values));
            if is_late() {
                for control in ["b", "not_b"] {
                    writeln!(constraints, "constraint set_in_imp(x{id}, {domain}, {control});").unwrap();
                }
                domain = "int".to_owned();
            }
            writeln!(variables, "var {domain}: x{id} :: output_var;").unwrap();
        }
        format!(
            "{variables}var bool: b :: output_var;\nvar bool: not_b;\n{constraints}\
             constraint bool_not(b, not_b);\n\
             solve :: bool_search([b], input_order, indomain_min, complete) satisfy;\n"
        )
    }

    fn solutions_by_brute_force(&self, constraint: &str) -> u64 {
        let model = flatzinc::parse(self.text(constraint, || false).as_bytes(), "test").unwrap();
        let checker = check::Checker::new(&model);
        let holds = |&number: &usize| {
            let value = |VarId(id)| match self.domains.split_at_checked(id as usize) {
                Some((before, [own, ..])) => {
                    Assigned::Int(own[before.iter().fold(number / 2, |rest, d| rest / d.len()) % own.len()])
                }
                Some(_) => Assigned::Bool(number % 2 == 0),
                None => Assigned::Bool(number % 2 == 1),
            };
            checker.verify(&value).is_ok()
        };
        (0..2 * self.domains.iter().map(Vec::len).product::<usize>()).filter(holds).count() as u64
    }
}

fn agrees(constraint: impl Fn(&mut Draft) -> String) {
    let effort: u64 = std::env::var("HARNESS_EFFORT").map_or(1, |text| text.parse().expect("a number"));
    let mut satisfiable = 0;
    for seed in 0..60 * effort {
        let large = if seed % 2 == 0 { 0.0 } else { 0.3 };
        let mut draft = Draft { rng: StdRng::seed_from_u64(seed), large, domains: Vec::new() };
        let strength = ["", "", " :: domain", " :: bounds"].choose(&mut draft.rng).unwrap();
        let constraint = constraint(&mut draft) + strength;
        let expected = draft.solutions_by_brute_force(&constraint);
        satisfiable += u64::from(expected > 0);
        let mut rng = StdRng::seed_from_u64(!seed);
        let text = draft.text(&constraint, || seed % 3 == 0 && rng.random());
        let model = Model::from_bytes(&text, "test").unwrap();
        for learning in [Learning::On, Learning::Off] {
            let time_limit = Some(Duration::from_secs(20));
            let options =
                Options { learning, solutions: None, verify: true, time_limit, ..Options::default() };
            let outcome = Solver::new(&model, options).solve(|_| ControlFlow::Continue(()));
            let found = outcome.unwrap_or_else(|error| panic!("{error}\n{text}")).statistics.solutions;
            assert_eq!(found, expected, "learning {learning:?}:\n{text}");
        }
    }
    assert!(satisfiable > 10 * effort, "only {satisfiable} models have solutions");
}

#[test]
fn extremes() {
    agrees(|d| format!("int_{}({})", ["max", "min"].choose(&mut d.rng).unwrap(), d.ints(3)));
    agrees(|d| {
        let (name, length) = (["maximum", "minimum"].choose(&mut d.rng).unwrap(), d.length());
        format!("array_int_{name}({}, [{}])", d.int(), d.ints(length))
    });
    agrees(|d| format!("int_abs({})", d.ints(2)));
}

#[test]
fn times() {
    agrees(|d| format!("int_times({})", d.ints(3)));
}

#[test]
fn div() {
    agrees(|d| format!("int_div({})", d.ints(3)));
    agrees(|d| format!("int_div({}, {}, {})", d.int(), d.value(), d.int()));
}

#[test]
fn remainder() {
    agrees(|d| format!("int_mod({})", d.ints(3)));
    agrees(|d| format!("int_mod({}, {}, {})", d.int(), d.value(), d.int()));
}

#[test]
fn pow() {
    agrees(|d| format!("int_pow({})", d.ints(3)));
    agrees(|d| format!("int_pow_fixed({}, {}, {})", d.int(), d.value(), d.int()));
}

#[test]
fn element() {
    agrees(|d| {
        let (index, result, length) = (d.int(), d.int(), d.length());
        format!("array_int_element({index}, [{}], {result})", list((0..length).map(|_| d.value())))
    });
    agrees(|d| {
        let (index, result, length) = (d.int(), d.int(), d.length());
        format!("viewsolve_element({index}, {}, [{}], {result})", d.value(), d.ints(length))
    });
    agrees(|d| format!("array_var_bool_element({}, [true, not_b, false, b], b)", d.int()));
    agrees(|d| {
        let (row, column, result) = (d.int(), d.int(), d.int());
        format!("viewsolve_element2d({row}, 0, {column}, -1, 3, [{}], {result})", d.ints(9))
    });
}

#[test]
fn membership() {
    agrees(|d| {
        let (form, control) = [("", ""), ("_reif", ", b"), ("_imp", ", b")].choose(&mut d.rng).unwrap();
        let set = if d.rng.random() {
            format!("{{{}}}", list(d.values()))
        } else {
            format!("{}..{}", d.value(), d.value())
        };
        format!("set_in{form}({}, {set}{control})", d.int())
    });
}

#[test]
fn domain_consistent_sum() {
    agrees(|d| {
        let length = d.length();
        let coefficients = list((0..length).map(|_| d.rng.random_range(-3..=3)));
        format!("int_lin_eq([{coefficients}], [{}], {}) :: domain", d.ints(length), d.value())
    });
}
