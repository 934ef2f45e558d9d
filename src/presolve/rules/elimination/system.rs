//! Eliminates the variables of a system over the integers: by substitution from equations, and then by
//! Fourier and Motzkin's method with every row rounded. This is the refuting half of Pugh's Omega test (1991).

use std::collections::BTreeMap;
use std::sync::Arc;

use num_integer::Integer;

use super::arguments::Arguments;
use crate::model::{Argument, IntVar, Linear, Position, Relation};

type Terms = Vec<(IntVar, i128)>;

/// `Σ terms` stands in the relation to `constant`. The variables ascend, and no coefficient is zero.
#[derive(Clone, Debug)]
pub(super) struct Row {
    terms: Terms,
    relation: Relation,
    constant: i128,
    arguments: Arguments,
}

/// The rows have no solution. With a journal, this derives an inequality that is false.
pub(super) struct Contradiction(pub(super) Option<Arc<Argument>>);

/// Why elimination ends before its last variable.
enum End {
    Contradiction(Arguments),
    /// The budget is spent, or a number is too large.
    GivenUp,
}

/// Numbers stay below this, so that a sum of two of their products fits.
const MAX_MAGNITUDE: i128 = 1 << 63;

impl Row {
    /// A constraint at this place, or else a bound. A row that `is_argued` keeps its derivation.
    pub(super) fn given(sum: &Linear, position: Option<Position>, is_argued: bool) -> Self {
        let terms = sum.terms.iter().map(|term| (term.var, term.coefficient.into()));
        let arguments = if is_argued { Arguments::given(sum, position) } else { Arguments::default() };
        Self { arguments, ..Self::new(terms, sum.relation, sum.constant.into()) }
    }

    pub(super) fn new(
        terms: impl IntoIterator<Item = (IntVar, i128)>,
        relation: Relation,
        constant: i128,
    ) -> Self {
        let mut terms: Terms = terms.into_iter().collect();
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let is_repeat = next.0 == kept.0;
            if is_repeat {
                kept.1 += next.1;
            }
            is_repeat
        });
        terms.retain(|term| term.1 != 0);
        Self { terms, relation, constant, arguments: Arguments::default() }
    }

    fn coefficient(&self, var: IntVar) -> i128 {
        self.terms.binary_search_by_key(&var, |term| term.0).map_or(0, |index| self.terms[index].1)
    }

    /// `a · self + b · other`, in the relation of `self`.
    fn combined(&self, a: i128, other: &Self, b: i128) -> Self {
        let times = |factor| move |&(var, coefficient): &(IntVar, i128)| (var, factor * coefficient);
        let terms = self.terms.iter().map(times(a)).chain(other.terms.iter().map(times(b)));
        let arguments = self.arguments.combined(a, &other.arguments, b);
        Self { arguments, ..Self::new(terms, self.relation, a * self.constant + b * other.constant) }
    }

    /// Divides by the gcd of the coefficients, and rounds the constant down. `None` if the row always holds.
    fn rounded(mut self) -> Result<Option<Self>, End> {
        let is_equation = self.relation == Relation::Equal;
        let divisor = self.terms.iter().fold(0, |divisor, term| term.1.gcd(&divisor));
        if divisor == 0 {
            let holds = if is_equation { self.constant == 0 } else { self.constant >= 0 };
            let violated = self.arguments.times(-self.constant.signum());
            return if holds { Ok(None) } else { Err(End::Contradiction(violated)) };
        }
        self.arguments = self.arguments.divided(divisor);
        if is_equation && self.constant % divisor != 0 {
            return Err(End::Contradiction(self.arguments.combined(1, &self.arguments, -1)));
        }
        self.terms.iter_mut().for_each(|term| term.1 /= divisor);
        self.constant = Integer::div_floor(&self.constant, &divisor);
        let mut numbers = self.terms.iter().map(|term| term.1).chain([self.constant]);
        if numbers.all(|number| number.abs() < MAX_MAGNITUDE) { Ok(Some(self)) } else { Err(End::GivenUp) }
    }
}

/// Each step keeps a solution in integers if there is one.
pub(super) struct System(Vec<Row>);

impl System {
    pub(super) fn new(rows: Vec<Row>) -> Self {
        Self(rows)
    }

    /// Fails only if the rows have no solution. Each term that it visits is taken from `budget`.
    pub(super) fn eliminate(mut self, budget: &mut usize) -> Result<(), Contradiction> {
        while !self.0.is_empty() {
            match self.step(budget) {
                Ok(()) => {}
                Err(End::Contradiction(arguments)) => return Err(Contradiction(arguments.at_most)),
                Err(End::GivenUp) => break,
            }
        }
        Ok(())
    }

    fn step(&mut self, budget: &mut usize) -> Result<(), End> {
        spend(budget, self.0.iter().map(|row| 1 + row.terms.len()).sum())?;
        self.normalise()?;
        let equations = self.0.iter().filter(|row| row.relation == Relation::Equal);
        let pivots = equations
            .flat_map(|row| row.terms.iter().map(move |&(var, coefficient)| (row, var, coefficient)));
        match pivots.min_by_key(|&(row, _, coefficient)| (coefficient.abs(), row.terms.len())) {
            Some((equation, var, coefficient)) => self.substitute(&equation.clone(), var, coefficient),
            None => self.project(budget)?,
        }
        Ok(())
    }

    /// Rounds each row. Of parallel inequalities it keeps the tightest, and two that meet become an equation.
    fn normalise(&mut self) -> Result<(), End> {
        let mut tightest = BTreeMap::<Terms, (i128, Arguments)>::new();
        for row in std::mem::take(&mut self.0) {
            match row.rounded()? {
                Some(Row { terms, relation: Relation::AtMost, constant, arguments }) => {
                    let known = tightest.entry(terms).or_insert((i128::MAX, Arguments::default()));
                    if constant < known.0 {
                        *known = (constant, arguments);
                    }
                }
                equation => self.0.extend(equation),
            }
        }
        for (terms, (constant, arguments)) in &tightest {
            let opposite: Terms = terms.iter().map(|&(var, coefficient)| (var, -coefficient)).collect();
            let (relation, arguments) =
                match tightest.get(&opposite).map(|other| (constant + other.0, &other.1)) {
                    Some((..0, other)) => return Err(End::Contradiction(arguments.combined(1, other, 1))),
                    Some((0, other)) => (Relation::Equal, arguments.meeting(other)),
                    _ => (Relation::AtMost, arguments.clone()),
                };
            self.0.push(Row { terms: terms.clone(), relation, constant: *constant, arguments });
        }
        Ok(())
    }

    /// With a coefficient of ±1, the equation removes `var` from every row. Otherwise `var` is replaced by
    /// `var - Σ qᵢ·xᵢ`, which leaves the equation's other coefficients their remainders, as in Euclid's algorithm.
    fn substitute(&mut self, equation: &Row, var: IntVar, coefficient: i128) {
        let others = equation.terms.iter().filter(|term| term.0 != var);
        let (multiple, sign) = match coefficient {
            1 | -1 => (equation.clone(), -coefficient),
            _ => (Row::new(others.map(|&(x, a)| (x, a / coefficient)), Relation::Equal, 0), -1),
        };
        for row in self.0.iter_mut().filter(|row| row.coefficient(var) != 0) {
            let mut substituted = row.combined(1, &multiple, sign * row.coefficient(var));
            if coefficient.abs() != 1 {
                // A change of variables leaves a row as it was in the model's, where its divisors are the same.
                substituted.arguments = std::mem::take(&mut row.arguments);
            }
            *row = substituted;
        }
    }

    /// Removes the variable with the fewest pairs of an upper and a lower bound, by adding up each pair.
    fn project(&mut self, budget: &mut usize) -> Result<(), End> {
        let mut counts = BTreeMap::<IntVar, [usize; 2]>::new();
        for &(var, coefficient) in self.0.iter().flat_map(|row| &row.terms) {
            counts.entry(var).or_default()[usize::from(coefficient < 0)] += 1;
        }
        let Some((&var, _)) = counts.iter().min_by_key(|(_, [upper, lower])| upper * lower) else {
            return Ok(());
        };
        let uppers: Vec<_> = self.0.extract_if(.., |row| row.coefficient(var) > 0).collect();
        let lowers: Vec<_> = self.0.extract_if(.., |row| row.coefficient(var) < 0).collect();
        for (upper, lower) in uppers.iter().flat_map(|upper| lowers.iter().map(move |lower| (upper, lower))) {
            spend(budget, upper.terms.len() + lower.terms.len())?;
            self.0.push(upper.combined(-lower.coefficient(var), lower, upper.coefficient(var)));
        }
        Ok(())
    }
}

fn spend(budget: &mut usize, work: usize) -> Result<(), End> {
    *budget = budget.saturating_sub(work);
    if *budget == 0 { Err(End::GivenUp) } else { Ok(()) }
}
