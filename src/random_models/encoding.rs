//! Holds the text of an encoding against `check`, one constraint at a time: both must have the same solutions.
//!
//! The rows are read back from the text, and enumerated by a solver that shares nothing with the product.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::{Draft, Term, elements, set_of};
use super::draw::{SIGNATURES, Size, draw};
use super::oracle::Known;
use super::shrink::fix;
use crate::flatzinc::{self, Assigned};

/// A model that takes more nodes, in brute force or in its rows, does not count.
const BUDGET: u64 = 3000;
/// Every constraint is compared on so many models that have solutions.
const MODELS_PER_CONSTRAINT: usize = 4;

/// `Σ coefficient · bit + constant`.
type Sum = (Vec<(i128, usize)>, i128);

#[derive(Default)]
struct Rows {
    names: BTreeMap<String, usize>,
    /// None is negative. By bit, those that have it.
    sums: Vec<Sum>,
    occurrences: Vec<Vec<usize>>,
    values: Vec<Option<bool>>,
    trail: Vec<usize>,
    nodes: u64,
}

impl Rows {
    fn bit(&mut self, name: &str) -> usize {
        let next = self.names.len();
        let bit = *self.names.entry(name.to_owned()).or_insert(next);
        self.occurrences.resize(self.names.len(), Vec::new());
        self.values.resize(self.names.len(), None);
        bit
    }

    /// Reads pairs of a coefficient and a bit, and then a constant if there is one.
    fn sum(&mut self, text: &str) -> Sum {
        let words: Vec<_> = text.split_whitespace().collect();
        let (pairs, rest) = words.as_chunks::<2>();
        let terms = pairs.iter().map(|[coefficient, name]| (coefficient.parse().unwrap(), self.bit(name)));
        (terms.collect(), rest.first().map_or(0, |constant| constant.parse().unwrap()))
    }

    fn add(&mut self, line: &str) {
        let (left, right) = line.trim_end_matches(" ;").split_once(">= ").expect("it is an inequality");
        let (terms, _) = self.sum(left);
        terms.iter().for_each(|term| self.occurrences[term.1].push(self.sums.len()));
        self.sums.push((terms, -right.parse::<i128>().unwrap()));
    }

    fn greatest(&self, (terms, constant): &Sum) -> i128 {
        let counts = |&&(coefficient, bit): &&(i128, usize)| self.values[bit].unwrap_or(coefficient > 0);
        constant + terms.iter().filter(counts).map(|term| term.0).sum::<i128>()
    }

    fn set(&mut self, bit: usize, value: bool, waiting: &mut Vec<usize>) {
        self.values[bit] = Some(value);
        self.trail.push(bit);
        waiting.extend(&self.occurrences[bit]);
    }

    fn propagate(&mut self, mut waiting: Vec<usize>) -> bool {
        while let Some(row) = waiting.pop() {
            let slack = self.greatest(&self.sums[row]);
            if slack < 0 {
                return false;
            }
            for index in 0..self.sums[row].0.len() {
                let (coefficient, bit) = self.sums[row].0[index];
                if coefficient.abs() > slack && self.values[bit].is_none() {
                    self.set(bit, coefficient > 0, &mut waiting);
                }
            }
        }
        true
    }

    /// Calls `visit` at each consistent assignment of the `bits`, until it says to stop. Says whether it has.
    fn assign(&mut self, bits: &[usize], visit: &mut dyn FnMut(&mut Self) -> bool) -> bool {
        let Some(place) = bits.iter().position(|&bit| self.values[bit].is_none()) else { return visit(self) };
        [false, true].into_iter().any(|value| {
            let (length, mut waiting) = (self.trail.len(), Vec::new());
            self.nodes += 1;
            self.set(bits[place], value, &mut waiting);
            let stops = self.nodes > BUDGET || self.propagate(waiting) && self.assign(&bits[place..], visit);
            self.trail.drain(length..).for_each(|bit| self.values[bit] = None);
            stops
        })
    }
}

/// How the legend says that a variable is read: a number is one sum, and a set has one for each element.
fn read_legend(rows: &mut Rows, legend: &str, universe: Option<&Assigned>) -> Vec<Sum> {
    let Some(rest) = legend.strip_prefix("the elements whose flags, from x") else {
        return vec![rows.sum(legend)];
    };
    let first: usize = rest.split(' ').next().unwrap().parse().unwrap();
    (first..).zip(elements(universe.unwrap())).map(|(flag, _)| rows.sum(&format!("1 x{flag}"))).collect()
}

/// The solutions of a model's encoding, each as the text of its values. `None` if it is refused or too large.
fn solutions_of_encoding(draft: &Draft) -> Option<BTreeSet<String>> {
    let file = flatzinc::parse(draft.to_string().as_bytes(), "plain.fzn").unwrap();
    let (mut text, mut rows, mut readings) = (Vec::new(), Rows::default(), Vec::new());
    crate::opb::encode(&file).ok()?.write(&file, &mut text).unwrap();
    for line in str::from_utf8(&text).unwrap().lines() {
        match line.strip_prefix("* ").and_then(|comment| comment.split_once(" = ")) {
            Some((_, legend)) => {
                readings.push(read_legend(&mut rows, legend, draft.variables[readings.len()].values.last()));
            }
            None => rows.add(line),
        }
    }
    // The highest bit of an integer comes first.
    let declared: Vec<_> =
        readings.iter().flatten().flat_map(|sum| sum.0.iter().rev().map(|term| term.1)).collect();
    let (all, mut solutions) = (Vec::from_iter((0..rows.values.len()).rev()), BTreeSet::new());
    let value = |rows: &Rows, planted: &Assigned, universe: &Assigned, sums: &[Sum]| match planted {
        Assigned::Set(_) => {
            set_of(elements(universe).zip(sums).filter(|it| rows.greatest(it.1) == 1).map(|it| it.0))
        }
        Assigned::Bool(_) => Assigned::Bool(rows.greatest(&sums[0]) == 1),
        _ => Assigned::Int(rows.greatest(&sums[0]).try_into().unwrap()),
    };
    if rows.propagate((0..rows.sums.len()).collect()) {
        rows.assign(&declared, &mut |rows| {
            if rows.assign(&all, &mut |_| true) {
                let variables = draft.variables.iter().zip(&readings);
                let values =
                    variables.map(|(x, sums)| value(rows, &x.planted, x.values.last().unwrap(), sums));
                solutions.insert(format!("{:?}", Vec::from_iter(values)));
            }
            false
        });
    }
    (rows.nodes <= BUDGET).then_some(solutions)
}

/// The model of one constraint and its variables.
fn isolated(draft: &Draft, index: usize) -> Draft {
    let mut draft =
        Draft { constraints: vec![draft.constraints[index].clone()], objective: None, ..draft.plain() };
    let mut used = BTreeSet::new();
    draft.constraints[0]
        .0
        .walk(&mut |term| used.extend(if let Term::Variable(x) = *term { Some(x) } else { None }));
    draft.variables.iter_mut().for_each(|variable| variable.definition = None);
    (0..draft.variables.len()).rev().filter(|x| !used.contains(x)).for_each(|x| _ = fix(&mut draft, x, 0));
    draft
}

/// Compares the two, and gives the number of solutions unless either has given up.
fn compare(draft: &Draft) -> Option<usize> {
    let known = Some(Known::by_brute_force(draft, BUDGET)).filter(|known| known.is_complete)?;
    let expected: BTreeSet<_> = known.assignments.iter().map(|values| format!("{values:?}")).collect();
    let found = solutions_of_encoding(draft)?;
    let difference = found.symmetric_difference(&expected).next();
    assert!(difference.is_none(), "{difference:?} is a solution of only one of\n{draft}\nand its encoding");
    Some(expected.len())
}

#[test]
fn every_constraint_has_the_solutions_of_its_encoding() {
    let signatures = SIGNATURES.iter().filter(|signature| !signature.0.contains("float"));
    let mut missing: BTreeMap<_, _> = signatures.map(|it| (it.clone(), MODELS_PER_CONSTRAINT)).collect();
    for draft in (0..100_000).map(|seed| draw(seed, Size::Small)).filter(|draft| !draft.has_floats()) {
        for (index, (constraint, _)) in draft.constraints.iter().enumerate() {
            let Term::Call(name, args) = constraint else { unreachable!() };
            if let Some(count) = missing.get_mut(&(name.clone(), args.len())) {
                let draft = isolated(&draft, index);
                *count -= usize::from(compare(&draft).is_some_and(|solutions| solutions > 0));
                missing.retain(|_, count| *count > 0);
            }
        }
        if missing.is_empty() {
            return;
        }
    }
    panic!("these were not compared often enough: {missing:?}");
}

/// With its random models, `--proof` also compares each of their constraints.
pub(super) fn compare_each_constraint(draft: &Draft) {
    (0..draft.constraints.len()).for_each(|index| _ = compare(&isolated(draft, index)));
}
