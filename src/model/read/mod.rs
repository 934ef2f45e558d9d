//! Reads a parsed file as a [`Model`].

mod annotations;
mod args;
mod catalogue;
mod controls;
mod declarations;
mod expansions;
mod extension;
mod graph;
mod implied;
mod meaning;
mod objectives;
mod order;
mod table;

use rustc_hash::FxHashMap;

pub(crate) use args::Type;
use args::{Args, SharedArrays};
use catalogue::catalogue;
pub(crate) use controls::read_assumption;
use meaning::Meaning;
pub(crate) use objectives::read_objective;
use table::{Rule, Table};

use super::{
    Constraint, Enforcement, Int, Invalid, Journal, Kind, Model, Position, Strength, Unsatisfiable, Variable,
    Variables,
};
use crate::flatzinc;

/// The error is the cause for which an item of the file is refused.
type Read<T = ()> = Result<T, String>;

/// One way to call a constraint.
pub(crate) struct Signature {
    pub(crate) name: String,
    pub(crate) parameters: Vec<Type>,
}

/// Every call that [`read`] turns into constraints.
pub(crate) fn signatures() -> Vec<Signature> {
    let table = catalogue();
    let signature = |(name, rule): (&str, &Rule)| Signature {
        name: name.to_owned(),
        parameters: rule.parameters.clone(),
    };
    table.entries().map(signature).collect()
}

/// The model of a file. The order of the file's constraints makes no difference to it, except that the
/// error is that of the first constraint that is refused.
pub(crate) fn read(file: &flatzinc::Model) -> Result<Model, Invalid> {
    read_part(file, 0..file.constraint_count())
}

/// As [`read`], with only the constraints that have these indices.
pub(crate) fn read_part(
    file: &flatzinc::Model,
    indices: impl ExactSizeIterator<Item = usize>,
) -> Result<Model, Invalid> {
    read_into(Journal::default(), file, indices)
}

/// As [`read_part`], for a model that keeps a journal.
pub(crate) fn read_with_journal(
    file: &flatzinc::Model,
    indices: impl ExactSizeIterator<Item = usize>,
) -> Result<Model, Invalid> {
    read_into(Journal::started(), file, indices)
}

fn read_into(
    journal: Journal,
    file: &flatzinc::Model,
    indices: impl ExactSizeIterator<Item = usize>,
) -> Result<Model, Invalid> {
    let mut reader = Reader {
        model: Model {
            outputs: file.output_variables(),
            matrices: file.output_matrices().collect(),
            ..Model::default()
        },
        origin: Origin::at(file.solve_position()),
        arrays: SharedArrays::default(),
        cells: FxHashMap::default(),
    };
    reader.model.variables.journal = journal;
    reader.model.constraints.reserve_exact(indices.len());
    declarations::read(file, &mut reader)?;
    let mut table = catalogue();
    controls::add(&mut table);
    let rules: Vec<_> = file.predicates().map(|name| table.rules(name)).collect();
    let refusals = order::canonical(file, indices).filter_map(|index| {
        let constraint = file.constraint(index);
        let cause =
            reader.constraint(file, &table, rules[constraint.predicate as usize], constraint).err()?;
        Some((index, Invalid { position: constraint.position, cause }))
    });
    if let Some((_, invalid)) = refusals.min_by_key(|(index, _)| *index) {
        return Err(invalid);
    }
    let mut model = reader.model;
    model.assumptions.sort_by_key(|assumption| assumption.position);
    annotations::read(file.solve_annotations(), &model.declared, &mut model.annotations);
    objectives::read(file, &mut model).map_err(|cause| Invalid { position: file.solve_position(), cause })?;
    Ok(model)
}

/// What every constraint that comes from one item of the file has in common.
#[derive(Clone, Copy)]
struct Origin {
    position: Position,
    strength: Strength,
    defines: Option<super::IntVar>,
}

impl Origin {
    fn at(position: Position) -> Self {
        Self { position, strength: Strength::default(), defines: None }
    }
}

/// A model under construction.
struct Reader {
    model: Model,
    /// That of the item being read.
    origin: Origin,
    arrays: SharedArrays,
    /// By row, column and width: the position in a matrix, which all its lookups share.
    cells: FxHashMap<(Int, Int, i64), Int>,
}

impl Reader {
    /// Reads a constraint by the one of its name's `rules` that has as many parameters as it has arguments.
    fn constraint(
        &mut self,
        file: &flatzinc::Model,
        table: &Table,
        rules: &[Rule],
        constraint: flatzinc::Constraint,
    ) -> Read {
        let (name, given) = (constraint.name, constraint.args.len());
        let Some(rule) = rules.iter().find(|rule| rule.parameters.len() == given) else {
            return Err(match rules.last() {
                Some(rule) => format!("`{name}` takes {} arguments, not {given}", rule.parameters.len()),
                None => table.unknown(name),
            });
        };
        self.origin = Origin {
            position: constraint.position,
            strength: constraint.annotations.iter().find_map(annotations::strength).unwrap_or_default(),
            defines: constraint.defines.and_then(|id| match self.model.declared[id.index()].variable {
                Variable::Int(var) => Some(var),
                Variable::Float(_) | Variable::Set(_) => None,
            }),
        };
        rule.apply(&mut Args { file, reader: self, constraint, taken: 0 })
    }

    /// Adds a constraint, and the domains that it implies.
    fn add(&mut self, kind: Kind, enforcement: Enforcement) {
        self.narrow(|variables| implied::domains(&kind, variables));
        let Origin { position, strength, defines } = self.origin;
        self.model.constraints.push(Constraint { kind, enforcement, strength, defines, position });
    }

    /// Adds something that always holds.
    fn require(&mut self, meaning: impl Meaning) -> Read {
        meaning.state(self, Enforcement::ALWAYS)
    }

    /// Narrows domains. Reading goes on after a contradiction, to find any error in the rest of the file.
    fn narrow(&mut self, change: impl FnOnce(&mut Variables) -> Result<(), Unsatisfiable>) {
        self.model.variables.journal.argue_from([self.origin.position]);
        let outcome = change(&mut self.model.variables);
        self.model.note(outcome);
    }
}
