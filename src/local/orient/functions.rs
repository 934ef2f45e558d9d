//! The candidates that are functions: results, reifications, and equations that can be solved for a variable.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::{Fact, Orientation, Step, inputs};
use crate::model::{
    Arguments, Constraint, Definition, Enforcement, Int, IntVar, Ints, Kind, Linear, Lit, Loads, Multiple,
    Occurrences, Relation,
};

/// An equation that does not say what it defines may be solved for one of its widest variables, of so many.
const MAX_SOLVED_FOR: usize = 3;

/// The distinct rows of a table, in lexicographic order.
pub(in crate::local) fn sorted_rows(cells: &[i64], arity: usize) -> Vec<&[i64]> {
    let mut rows: Vec<_> = cells.chunks(arity).collect();
    rows.sort_unstable();
    rows.dedup();
    rows
}

/// How many of the first columns it takes to tell those rows apart. It is at least one.
pub(in crate::local) fn key_length(rows: &[&[i64]], arity: usize) -> usize {
    let shared =
        |pair: &[&[i64]]| (0..arity).take_while(|&column| pair[0][column] == pair[1][column]).count();
    rows.windows(2).map(shared).max().unwrap_or(0) + 1
}

impl Orientation<'_> {
    pub(super) fn add_functions(&mut self) -> Option<()> {
        let model = self.model;
        for var in model.variables.ints() {
            if let Some(Definition::Affine(x) | Definition::Atom(crate::model::Atom { x, .. })) =
                model.variables.definition(var)
            {
                self.add(None, &inputs(&x), smallvec![var.index()], false);
            }
            self.check()?;
        }
        let mut implied = BTreeMap::<Lit, Vec<usize>>::new();
        let mut keys = FxHashMap::default();
        for (index, constraint) in model.constraints.iter().enumerate() {
            let Enforcement { holds, fails } = constraint.enforcement;
            match (&constraint.kind, constraint.enforcement.equivalent()) {
                (Kind::Set(_) | Kind::Float(_), _) => {}
                (Kind::Table { xs, cells }, Some(Lit::TRUE)) => {
                    let length = || key_length(&sorted_rows(cells, xs.len()), xs.len());
                    let (key, rest) =
                        xs.split_at(*keys.entry((cells.as_ptr(), xs.len())).or_insert_with(length));
                    self.add_function(index, &inputs(key), rest);
                }
                (_, Some(Lit::TRUE)) => self.add_results(index, constraint),
                (kind, Some(flag)) => self.add_function(index, &inputs(kind), &flag),
                (_, None) => {
                    implied.entry(if holds == Lit::FALSE { fails } else { holds }).or_default().push(index)
                }
            }
            self.check()?;
        }
        // A flag that only implies constraints is there to be true if it can.
        for (flag, implied) in implied {
            let entry = self.entry(flag.var());
            if self.is_free(flag.var()) && !entry.has_strong_candidate && !entry.is_annotated {
                let read: Vec<_> =
                    implied.iter().flat_map(|&it| inputs(&model.constraints[it].kind)).collect();
                self.add(Some(Step::Conjoin(flag, implied)), &read, self.outputs(&flag), false);
            }
            self.check()?;
        }
        Some(())
    }

    fn add_function(&mut self, index: usize, read: &[Fact], results: &(impl Arguments + ?Sized)) {
        let outputs = self.outputs(results);
        if !outputs.is_empty() {
            self.add(Some(Step::Post(index)), read, outputs, false);
        }
    }

    /// The candidates of a constraint that always holds.
    fn add_results(&mut self, index: usize, constraint: &Constraint) {
        match &constraint.kind {
            Kind::Linear(sum) if sum.relation == Relation::Equal => {
                self.add_equation(index, sum, constraint.defines)
            }
            Kind::Max { operands: xs, result }
            | Kind::Among { xs, total: result, .. }
            | Kind::DistinctCount { xs, total: result }
            | Kind::ArgMax { xs, position: result }
            | Kind::Automaton { xs, cost: Some(result), .. }
            | Kind::Diagram { xs, cost: Some(result), .. } => self.add_function(index, &inputs(xs), result),
            Kind::Times { x, y, result }
            | Kind::Divide { x, y, result }
            | Kind::Remainder { x, y, result }
            | Kind::Power { x, y, result } => self.add_function(index, &inputs(&[*x, *y][..]), result),
            Kind::Element { position, array, result } => {
                let read = [inputs(position), vec![self.array(array)]].concat();
                self.add_function(index, &read, result);
            }
            Kind::Inverse { xs, ys } => {
                self.add_function(index, &inputs(xs), ys);
                self.add_function(index, &inputs(ys), xs);
            }
            Kind::Count { xs, value, relation: Relation::Equal, total } => {
                self.add_function(index, &[inputs(xs), inputs(value)].concat(), total);
            }
            Kind::Cardinality { xs, cover } => {
                let counts = cover.iter().filter_map(|entry| match entry.1 {
                    Occurrences::Exactly(count) => Some(count),
                    Occurrences::Between(..) => None,
                });
                self.add_function(index, &inputs(xs), &Vec::from_iter(counts)[..]);
            }
            Kind::BinPacking { items, loads: Loads::Exactly { loads, .. } } => {
                self.add_function(index, &inputs(&items[..]), loads);
            }
            Kind::Knapsack { items, weight, profit } => {
                self.add_function(index, &inputs(&items[..]), &[*weight, *profit][..]);
            }
            _ => {}
        }
    }

    /// The fact that all the cells are known. It keeps the work linear where many elements share an array.
    fn array(&mut self, array: &Ints) -> Fact {
        if let Some(&fact) = self.arrays.get(&array.as_ptr()) {
            return fact;
        }
        let fact = self.new_fact();
        self.arrays.insert(array.as_ptr(), fact);
        self.add(None, &inputs(array), smallvec![fact], false);
        fact
    }

    fn add_equation(&mut self, index: usize, sum: &Linear, defines: Option<IntVar>) {
        let defines = defines.map(|var| self.model.variables.view_of(var).map_or(var, |view| view.var));
        let mut free: Vec<_> = sum.terms.iter().copied().filter(|term| self.is_free(term.var)).collect();
        let is_own = |term: &&Multiple| {
            Some(term.var) == defines || sum.terms.len() <= 3 && !self.entry(term.var).is_declared
        };
        if let Some(own) = free.iter().find(is_own) {
            return self.add_solved(index, sum, own.var, None, false);
        }
        let width = |term: &Multiple| self.span(term.var).saturating_mul(term.coefficient.unsigned_abs());
        free.sort_by_key(|term| (!self.is_cost(term.var), Reverse(width(term))));
        let second_width = free.get(1).map_or(0, width);
        // A variable that is like the others of its sum does better in exchanges with them.
        let is_result = |term: &Multiple| {
            let entry = self.entry(term.var);
            let is_chosen = entry.is_annotated || self.annotated.is_empty() && !entry.permutations.is_empty();
            let stands_out = self.is_cost(term.var) || width(term) / 2 >= second_width.max(1);
            term.coefficient.abs() == 1 && (stands_out || !is_chosen && self.span(term.var) > 1)
        };
        for term in Vec::from_iter(free.into_iter().filter(is_result).take(MAX_SOLVED_FOR)) {
            self.add_solved(index, sum, term.var, None, true);
        }
    }

    /// Adds the candidate that solves an equation for `var`, once the other variables and `after` are known.
    pub(super) fn add_solved(
        &mut self,
        index: usize,
        sum: &Linear,
        var: IntVar,
        after: Option<Fact>,
        is_weak: bool,
    ) {
        let mut read = inputs(sum);
        read.iter().position(|&fact| fact == var.index()).map(|own| read.swap_remove(own));
        read.extend(after);
        self.add(Some(Step::Post(index)), &read, self.outputs(&Int::from(var)), is_weak);
    }
}
