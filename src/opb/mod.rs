//! The pseudo-Boolean encoding of a file, which is what a proof is about.
//!
//! This is the trusted part of a proof. It reads nothing but the parsed file, so no flag can change it.
//!
//! Every integer is a sum of bits, and every constraint is a [`Formula`](formula::Formula) over sums, which
//! [`Encoder`] turns into [`Row`]s. An assignment satisfies the file exactly if the rows hold for some values of
//! the other variables.
//!
//! | file | job |
//! |---|---|
//! | `sum`, `variables` | linear expressions, and the literals `[x ≥ v]` and `[x = v]` |
//! | `formula`, `encoder` | from formulas to rows |
//! | `args`, `definitions` | what each predicate means |
//! | `write` | the text of the `.opb` file |

mod args;
mod definitions;
mod encoder;
mod formula;
mod sum;
mod variables;
mod write;

use std::ops::Range;

use rustc_hash::FxHashMap;

use args::Args;
use encoder::Encoder;
use formula::{all, any, eq, ge, le};
pub(crate) use sum::{Lit, Sum, Term, Var};
pub(crate) use variables::{Kind, Variables};
pub(crate) use write::{Layout, bit_count, write_name, write_number, write_row};

use crate::flatzinc::{self, Domain, Error, Goal, Position, Value};

/// If the guard is true, the sum is not negative.
pub(crate) struct Row {
    pub(crate) guard: Lit,
    pub(crate) sum: Sum,
}

/// The rows of one declaration or constraint.
pub(crate) struct Item {
    pub(crate) position: Position,
    pub(crate) rows: Range<usize>,
    /// Its domains were too wide to take its values one by one.
    pub(crate) is_wide: bool,
}

/// A variable of the file.
#[derive(Clone, Copy)]
pub(crate) enum Declared {
    Number(Term),
    /// The flags of the elements of its universe are consecutive variables.
    Set {
        first: Var,
        size: Term,
    },
}

pub(crate) struct Encoding {
    pub(crate) variables: Variables,
    pub(crate) rows: Vec<Row>,
    /// These two are by variable of the file.
    pub(crate) declared: Vec<Declared>,
    pub(crate) declarations: Vec<Item>,
    /// By constraint of the file.
    pub(crate) constraints: Vec<Item>,
    /// The integers that stand for sums.
    pub(crate) names: FxHashMap<Sum, Term>,
    /// What is minimised: the objective, or its negation if that is maximised.
    pub(crate) cost: Option<Term>,
}

/// The arguments of the file's constraints must have the right types and lengths.
pub(crate) fn encode(file: &flatzinc::Model) -> Result<Encoding, Error> {
    let refuse = |position, cause| file.error(position, format!("no proof can be written: {cause}"));
    let mut encoder = Encoder::default();
    let (mut declared, mut declarations) = (Vec::new(), Vec::new());
    for variable in file.variable_ids().map(|id| file.variable(id)) {
        let own = declare(&mut encoder, variable.domain);
        let own = own.map_err(|kind| refuse(variable.position, format!("`{}` is {kind}", variable.name)))?;
        declared.push(own);
        if let Some(value) = variable.assigned {
            let own = Value::Var(flatzinc::VarId(declared.len() as u32 - 1));
            let same =
                definitions::same_value(&mut encoder, Args::without_items(file, &declared), own, value);
            encoder.require(same);
        }
        declarations
            .push(encoder.end_item(variable.position).map_err(|cause| refuse(variable.position, cause))?);
    }
    let predicates: Vec<_> = file.predicates().map(definitions::find).collect();
    let mut constraints = Vec::new();
    for constraint in file.constraints() {
        let Some(predicate) = predicates[constraint.predicate as usize] else {
            return Err(refuse(constraint.position, format!("`{}` has no encoding", constraint.name)));
        };
        predicate.state(&mut encoder, Args::new(file, &declared, constraint.args));
        let item = encoder.end_item(constraint.position);
        constraints.push(item.map_err(|cause| refuse(constraint.position, cause))?);
    }
    let term = |value| Args::without_items(file, &declared).term(value);
    let cost = match file.goal() {
        Goal::Satisfy => None,
        Goal::Minimize(Value::Float(_)) | Goal::Maximize(Value::Float(_)) => {
            return Err(refuse(file.solve_position(), "the objective is a float".to_owned()));
        }
        Goal::Minimize(objective) => Some(term(objective)),
        Goal::Maximize(objective) => Some(-term(objective)),
    };
    let Encoder { variables, rows, names, .. } = encoder;
    Ok(Encoding { variables, rows, declared, declarations, constraints, names, cost })
}

/// The error says what kind of variable it is, if that kind cannot be encoded.
fn declare(encoder: &mut Encoder, domain: Domain) -> Result<Declared, &'static str> {
    let is_infinite = |bound: i64| i128::from(bound).abs() > encoder::LARGEST_BOUND;
    match domain {
        Domain::Float(_) => Err("a float"),
        Domain::Set(None) => Err("a set without a universe"),
        Domain::Int([(min, _), ..]) if is_infinite(*min) => Err("an unbounded integer"),
        Domain::Int([.., (_, max)]) if is_infinite(*max) => Err("an unbounded integer"),
        Domain::Bool => Ok(Declared::Number(encoder.new_flag().into())),
        Domain::Int([]) => {
            encoder.require(any([]));
            Ok(Declared::Number(0.into()))
        }
        Domain::Int(ranges) => {
            let x = encoder.new_integer_in(ranges);
            let skips =
                |pair: &[(i64, i64)]| any([le(x, i128::from(pair[0].1)), ge(x, i128::from(pair[1].0))]);
            encoder.require(all(ranges.windows(2).map(skips)));
            Ok(Declared::Number(x))
        }
        Domain::Set(Some(universe)) => {
            let first = encoder.variables.next();
            let members: Vec<_> = encoder.elements(universe).iter().map(|_| encoder.new_flag()).collect();
            let size = encoder.new_integer(0, members.len() as i128);
            encoder.require(eq(size, members.into_iter().sum::<Sum>()));
            Ok(Declared::Set { first, size })
        }
    }
}
