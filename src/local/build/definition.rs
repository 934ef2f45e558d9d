//! The nodes of each step that defines variables.

use super::Builder;
use crate::local::network::{Term, Test};
use crate::local::orient::{Cases, Route, Slack, Step};
use crate::model::{Constraint, Int, Lit};

impl Builder<'_> {
    pub(super) fn take_step(&mut self, step: &Step, constraints: &[Constraint]) {
        match step {
            Step::Search(var) => _ = self.int((*var).into()),
            Step::Post(index) => self.post(&constraints[*index]),
            Step::Conjoin(flag, implied) => self.conjoin(*flag, implied.iter().map(|&it| &constraints[it])),
            Step::Cases(cases) => self.select(cases),
            Step::Slack(slack) => self.tighten(slack),
            Step::Gather(route) => self.gather(route),
            Step::Scatter(route) => self.scatter(route),
        }
    }

    /// Makes a flag true exactly if all that it implies holds.
    fn conjoin<'c>(&mut self, flag: Lit, implied: impl Iterator<Item = &'c Constraint>) {
        let fails = |constraint: &Constraint| {
            let truth = self.truth(&constraint.kind);
            if constraint.enforcement.holds == flag { truth.not() } else { truth }
        };
        let failures: Vec<_> = implied.map(fails).collect();
        let all =
            if let [only] = failures[..] { only.not() } else { self.test(Test::IsAtMostZero, &failures) };
        self.equate(flag.into(), all);
    }

    fn select(&mut self, Cases { var, branches, .. }: &Cases) {
        let mut value = Term::constant(0);
        for (condition, terms) in branches.iter().rev() {
            let (condition, terms) = (self.literal(*condition), self.ints(terms));
            let sum = self.sum(&terms);
            value = self.choose(condition, sum, value);
        }
        self.equate((*var).into(), value);
    }

    /// Gives a term the least value that its active bounds allow.
    fn tighten(&mut self, Slack { x, bounds }: &Slack) {
        let least = self.window_of(*x).0;
        let mut operands = vec![Term::constant(least)];
        for bound in bounds {
            let mut terms = self.ints(&bound.terms);
            terms.push(self.constant(i128::from(bound.divisor) - 1));
            let mut limit = self.floor(&terms, bound.divisor);
            if !bound.unless.is_empty() {
                let excuses = self.literals(&bound.unless);
                let is_active = self.test(Test::IsAtMostZero, &excuses);
                limit = self.choose(is_active, limit, Term::constant(least));
            }
            operands.push(limit);
        }
        let value = self.max(&operands);
        self.equate(*x, value);
    }

    /// Computes each result, which is a cell itself, from the cell at its position.
    fn gather(&mut self, route: &Route) {
        let array = self.late_array(route.array.clone());
        for (&position, &result) in route.positions.iter().zip(&route.results) {
            let position = self.int(position);
            if self.is_open(result) {
                let value = self.element(array, position);
                self.equate(result, value);
            }
        }
    }

    /// Computes each cell from the result of the element that is at it. A cell that this leaves too low waits at
    /// its least value, as a vehicle does that comes early.
    fn scatter(&mut self, route: &Route) {
        let positions = self.ints(&route.positions);
        let holders = self.holders(&positions, route.array.len());
        let least = route.array.iter().map(|&cell| self.window_of(cell).0).min().unwrap_or(0);
        let results = self.late_array([Int::constant(least)].iter().chain(&route.results).copied().collect());
        for (&cell, holder) in route.array.iter().zip(holders) {
            if self.is_open(cell) {
                let operands = [self.element(results, holder), Term::constant(self.window_of(cell).0)];
                let value = self.max(&operands);
                self.equate(cell, value);
            }
        }
    }
}
