//! The rows of each kind of constraint. The model's terms are views, so a variant needs no rows of its own.
//!
//! Rows over the literals `[x = v]` are strong, but each literal slows the engine a little. So a constraint that
//! says which values may go together, such as `all_different`, gets them only in a later pass, and only if a
//! sum or a look-up has made columns of its variables' values by then.

mod arithmetic;
mod boolean;
mod counting;
mod extension;
mod float;
mod graph;
mod permutation;
mod scheduling;
mod set;
mod values;

use permutation::LookUp;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builder, Integrality, Relaxation, Term, Timing};
use crate::kernel::{Engine, Lit, Plain, Store};
use crate::model::{self, Constraint, Cost, Enforcement, FloatConstraint, Kind, Model, Relation};
use crate::view::Affine;
use crate::view::float::FloatVar;

/// With more integers and Booleans than this, the columns would double the memory of a run for few pivots.
const MOST_VARIABLES: usize = 300_000;

/// With more constraints than this, even plain inequalities wait until they are violated.
const MOST_EAGER_CONSTRAINTS: usize = 4000;

/// No further constraint is linearised once the rows have this many terms.
const MOST_TERMS: usize = 2_000_000;

/// Unless it is insisted on, a model without floats that has more constraints than this gets no relaxation.
const MOST_CONSTRAINTS: usize = 300_000;

/// The same without an objective. The program then has no bound to give, and a large one seldom refutes a node.
const MOST_CONSTRAINTS_TO_SATISFY: usize = 20_000;

/// How a relaxation is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    /// It is solved as often as it pays, and lacks the rows that are unlikely to.
    WherePaying,
    /// As `WherePaying`, but search is free. It uses the literals of values anyway, so any problem may have them.
    AsGuide,
    /// It is solved in every node, and has all rows.
    Everywhere,
}

/// What the model's variables are in the engine.
pub(crate) trait Binding {
    fn int(&self, x: model::Int) -> Affine;
    fn literal(&self, lit: model::Lit) -> Lit;
    fn float(&self, x: model::FloatVar) -> FloatVar;
    /// The elements of the universe in ascending order, each with the literal that puts it inside, if the engine
    /// has a variable for the set.
    fn members(&self, set: model::SetVar) -> Option<Vec<(i64, Lit)>>;
}

/// Whether a proof can derive the rows of such a constraint.
fn has_certificates(kind: &Kind) -> bool {
    use Kind::{AllDifferent, Element, Inverse, Linear, Max, Odd, Or, Subcircuit, Times, Within};
    let is_arithmetic =
        matches!(kind, Linear(_) | Or(_) | Odd(_) | Within { .. } | Max { .. } | Times { .. });
    is_arithmetic || matches!(kind, Element { .. } | AllDifferent { .. } | Inverse { .. } | Subcircuit { .. })
}

/// The relaxation of a model whose constraints are posted in `engine`, unless it would have no rows. If it
/// `certifies`, it has only rows that a proof can derive.
pub(crate) fn linearise(
    model: &Model,
    terms: &dyn Binding,
    engine: &mut Engine<Plain>,
    usage: Usage,
    certifies: bool,
) -> Option<Relaxation> {
    let is_insisted = usage == Usage::Everywhere;
    let most = if model.objective.is_some() { MOST_CONSTRAINTS } else { MOST_CONSTRAINTS_TO_SATISFY };
    let variables = &model.variables;
    let columns = variables.ints().filter(|&var| variables.definition(var).is_none()).count();
    let is_too_large =
        (model.constraints.len() > most || columns > MOST_VARIABLES) && variables.floats().len() == 0;
    if model.is_unsatisfiable || is_too_large && !is_insisted {
        return None;
    }
    let mut lineariser = Lineariser {
        builder: Builder::default(),
        store: &mut engine.store,
        terms,
        variables: &model.variables,
        integers_of_floats: float::integers_of_floats(model, terms),
        look_ups: FxHashMap::default(),
        encoded: FxHashSet::default(),
        encodes: usage != Usage::WherePaying || model.objective.is_some(),
        usage,
        plain_timing: if model.constraints.len() <= MOST_EAGER_CONSTRAINTS {
            Timing::Eager
        } else {
            Timing::Lazy
        },
    };
    lineariser.builder.certifies = certifies;
    for pass in [Lineariser::first_pass, Lineariser::second_pass, Lineariser::third_pass] {
        for (index, constraint) in model.constraints.iter().enumerate() {
            if lineariser.builder.terms() < MOST_TERMS && (!certifies || has_certificates(&constraint.kind)) {
                lineariser.builder.begin(index);
                pass(&mut lineariser, constraint);
            }
        }
    }
    match model.objective.as_ref().map(|objective| &objective.cost) {
        Some(Cost::Int { total, .. }) => lineariser.builder.minimise(terms.int(*total)),
        Some(Cost::Float(cost)) => {
            let (_, cost) = lineariser.float(*cost);
            lineariser.builder.minimise(cost);
        }
        None => {}
    }
    let is_row = |constraint: &Constraint| match constraint.kind {
        Kind::Linear(_) | Kind::Or(_) | Kind::Knapsack { .. } => {
            constraint.enforcement == Enforcement::ALWAYS
        }
        // These only break symmetries, and presolve adds them to a linear program too.
        Kind::Lex { .. } | Kind::Precede { .. } => true,
        Kind::Float(ref float) => {
            let is_linear = matches!(**float, FloatConstraint::Linear(_) | FloatConstraint::Rounded { .. });
            is_linear && constraint.enforcement == Enforcement::ALWAYS
        }
        _ => false,
    };
    let (has_floats, is_program) = (model.variables.floats().len() > 0, model.constraints.iter().all(is_row));
    let states_model = has_floats || is_program;
    let integrality = match (is_program, has_floats) {
        (false, _) => None,
        (true, false) => Some(Integrality::Pure),
        (true, true) => Some(Integrality::Mixed),
    };
    Some(Relaxation { is_insisted, states_model, integrality, ..lineariser.builder.finish(engine)? })
}

/// The engine's literals under which a constraint holds, and under which it does not.
#[derive(Clone, Copy)]
struct Guards {
    holds: Lit,
    fails: Lit,
}

impl Guards {
    const ALWAYS: Self = Self { holds: Lit::TRUE, fails: Lit::FALSE };
}

/// A function that returns `Option<()>` gives up on its rows with `None`, which only weakens the relaxation.
struct Lineariser<'a> {
    builder: Builder,
    store: &'a mut Store<Plain>,
    terms: &'a dyn Binding,
    variables: &'a model::Variables,
    /// The floats that equal an integer. The integer takes their place, so that cuts know it to be whole.
    integers_of_floats: FxHashMap<model::FloatVar, Affine>,
    /// By the number of the position's variable.
    look_ups: FxHashMap<usize, Vec<LookUp>>,
    /// The numbers of the integers some of whose values are columns.
    encoded: FxHashSet<usize>,
    /// Whether literals may be made for values.
    encodes: bool,
    usage: Usage,
    /// That of an inequality without a condition.
    plain_timing: Timing,
}

impl Lineariser<'_> {
    fn int(&self, x: &model::Int) -> Affine {
        self.terms.int(*x)
    }

    fn ints(&self, xs: &[model::Int]) -> Vec<Affine> {
        xs.iter().map(|x| self.int(x)).collect()
    }

    fn literals(&self, literals: &[model::Lit]) -> Vec<Lit> {
        literals.iter().map(|&lit| self.terms.literal(lit)).collect()
    }

    fn guards(&self, constraint: &Constraint) -> Guards {
        let [holds, fails] =
            [constraint.enforcement.holds, constraint.enforcement.fails].map(|lit| self.terms.literal(lit));
        Guards { holds, fails }
    }

    /// Sums, and the constraints that turn values into numbers.
    fn first_pass(&mut self, constraint: &Constraint) -> Option<()> {
        let guards = self.guards(constraint);
        match &constraint.kind {
            Kind::Linear(sum) if let Some(literal) = self.literal_of_comparison(sum) => {
                self.or(&[literal], guards)
            }
            Kind::Linear(sum) => {
                let terms =
                    sum.terms.iter().map(|term| (term.coefficient, self.int(&term.var.into()))).collect();
                self.compare(terms, sum.relation, sum.constant, guards)
            }
            Kind::Or(literals) => self.or(&self.literals(literals), guards),
            Kind::Odd(literals) => self.odd(&self.literals(literals), guards),
            Kind::Within { x, values } => self.within(self.int(x), values, guards),
            Kind::Max { operands, result } => self.max(&self.ints(operands), self.int(result)),
            Kind::Times { x, y, result } => self.times(self.int(x), self.int(y), self.int(result)),
            Kind::Divide { x, y, result } => self.divide(self.int(x), self.int(y), self.int(result)),
            Kind::Element { position, array, result } => {
                let (position, result) = (self.int(position), self.int(result));
                let look_up = LookUp { position, array: array.clone(), result };
                self.look_ups.entry(position.var().id()).or_default().push(look_up);
                self.element(position, array, result)
            }
            Kind::AllDifferentRows { flags, columns } => self.assignment(&self.literals(flags), *columns),
            Kind::Subcircuit { next } => self.subcircuit(&self.ints(next)),
            Kind::Subgraph(subgraph) => self.subgraph(subgraph),
            Kind::Count { xs, value, relation, total } => {
                let mut terms = self.occurrences(&self.ints(xs), value.as_constant()?)?;
                terms.push((-1, self.int(total)));
                self.compare(terms, *relation, 0, guards)
            }
            Kind::Occurs { xs, value } => self.occurs(&self.ints(xs), value.as_constant()?, guards),
            Kind::Among { xs, values, total } => self.among(&self.ints(xs), values, self.int(total)),
            Kind::DistinctCount { xs, total } => self.distinct_count(&self.ints(xs), self.int(total)),
            Kind::Lex { xs, ys } => {
                let first = vec![(1, self.int(xs.first()?)), (-1, self.int(ys.first()?))];
                self.at_most(guards.holds, first, 0, Timing::Lazy)
            }
            Kind::Sort { xs, sorted } => self.sort(&self.ints(xs), &self.ints(sorted)),
            Kind::Cumulative { tasks, capacity } => self.energy(tasks, self.int(capacity)),
            Kind::Disjunctive { tasks, .. } => self.disjunctive(tasks),
            Kind::BinPacking { items, loads } => self.bin_packing(items, loads),
            Kind::Knapsack { items, weight, profit } => {
                self.knapsack(items, self.int(weight), self.int(profit))
            }
            Kind::Table { xs, cells } => self.table(&self.ints(xs), cells, guards),
            Kind::Automaton { xs, automaton, cost: Some(cost) } => {
                self.automaton(&self.ints(xs), automaton, Some(self.int(cost)), guards)
            }
            Kind::Diagram { xs, diagram, cost: Some(cost) } => {
                self.diagram(&self.ints(xs), diagram, Some(self.int(cost)))
            }
            Kind::Set(constraint) => self.set_constraint(constraint, guards),
            Kind::Float(constraint) => self.float_constraint(constraint, guards),
            // These are for later passes.
            Kind::AllDifferent { .. }
            | Kind::Inverse { .. }
            | Kind::Cardinality { .. }
            | Kind::Automaton { cost: None, .. }
            | Kind::Diagram { cost: None, .. } => None,
            // Its sums are constraints of their own.
            Kind::Network(_) => None,
            // The linear rows of these say too little.
            Kind::Remainder { .. }
            | Kind::Power { .. }
            | Kind::AllDifferentFolds { .. }
            | Kind::ArgMax { .. }
            | Kind::Precede { .. }
            | Kind::NoOverlap { .. } => None,
        }
    }

    /// The constraints that may pass on to more variables that their values are columns.
    fn second_pass(&mut self, constraint: &Constraint) -> Option<()> {
        match &constraint.kind {
            Kind::Cardinality { xs, cover } => self.cardinality(&self.ints(xs), cover),
            Kind::Linear(sum)
                if sum.relation == Relation::Equal && constraint.enforcement == Enforcement::ALWAYS =>
            {
                let terms: [model::Multiple; 3] = sum.terms[..].try_into().ok()?;
                let terms = terms.map(|term| (term.coefficient, self.int(&term.var.into())));
                (0..3)
                    .find_map(|i| self.cell(terms[i], [terms[(i + 1) % 3], terms[(i + 2) % 3]], sum.constant))
            }
            _ => None,
        }
    }

    /// The constraints among values.
    fn third_pass(&mut self, constraint: &Constraint) -> Option<()> {
        match &constraint.kind {
            Kind::AllDifferent { xs, except } => self.all_different(&self.ints(xs), except),
            Kind::Inverse { xs, ys } => self.inverse(&self.ints(xs), &self.ints(ys)),
            Kind::Subcircuit { next } => self.permuted_sums(&self.ints(next)),
            Kind::Element { position, array, result } => {
                self.element_values(self.int(position), array, self.int(result))
            }
            Kind::Automaton { xs, automaton, cost: None } if self.are_encoded(&self.ints(xs)) => {
                self.automaton(&self.ints(xs), automaton, None, self.guards(constraint))
            }
            Kind::Diagram { xs, diagram, cost: None } if self.are_encoded(&self.ints(xs)) => {
                self.diagram(&self.ints(xs), diagram, None)
            }
            _ => None,
        }
    }

    fn equation<T: Into<Term>>(&mut self, terms: impl IntoIterator<Item = (i64, T)>, constant: i64) {
        self.builder.row(terms, constant..=constant, Timing::Eager);
    }
}
