//! A parsed model: compact records, and the decoded forms in which the rest of the crate reads them.

use super::cell::{Arena, Cell, Span, tag};
use super::error::{Error, Fault, Position};
use super::source::Source;
use super::value::{Array, IntSet, Value, VarId};

/// The values that a variable may take, as declared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Domain<'m> {
    Bool,
    /// May be empty. `var int` is the one range from `i64::MIN` to `i64::MAX`.
    Int(IntSet<'m>),
    /// May be empty. `var float` is the one range between the infinities.
    Float(&'m [(f64, f64)]),
    /// The elements that the set may hold, if they are stated.
    Set(Option<IntSet<'m>>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable<'m> {
    pub(crate) name: &'m str,
    /// Already intersected with the element domain of every array that holds the variable.
    pub(crate) domain: Domain<'m>,
    /// A constant or an earlier variable, of the same type but not necessarily within `domain`.
    pub(crate) assigned: Option<Value<'m>>,
    pub(crate) introduced: bool,
    pub(crate) defined: bool,
    pub(crate) position: Position,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint<'m> {
    pub(crate) name: &'m str,
    /// The index of `name` in [`Model::predicates`].
    pub(crate) predicate: u32,
    pub(crate) args: Array<'m>,
    /// Without `defines_var` and the compiler's bookkeeping, such as `mzn_path`.
    pub(crate) annotations: Array<'m>,
    pub(crate) defines: Option<VarId>,
    pub(crate) position: Position,
}

/// Whether MiniZinc has made up this name. It does so for some of the modeller's own variables and arrays too.
pub(crate) fn is_made_up(name: &str) -> bool {
    name.starts_with("X_INTRODUCED_")
}

/// An objective is an integer or a float, variable or constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal<'m> {
    Satisfy,
    Minimize(Value<'m>),
    Maximize(Value<'m>),
}

/// The type of a variable, a parameter or an array's elements.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Bool,
    Int,
    Float,
    Set,
}

#[derive(Debug)]
pub(super) struct VariableRecord {
    pub(super) kind: Kind,
    /// Ranges in the pool for `kind`. Meaningful only if `bounded`.
    pub(super) domain: Span,
    pub(super) bounded: bool,
    /// The variable itself if nothing is assigned to it.
    pub(super) value: Cell,
    pub(super) introduced: bool,
    pub(super) defined: bool,
    pub(super) position: Position,
}

#[derive(Debug)]
pub(super) struct ConstraintRecord {
    pub(super) predicate: u32,
    /// The first of the cells that hold the arguments and then the annotations.
    pub(super) start: u32,
    pub(super) arg_count: u16,
    pub(super) annotation_count: u16,
    /// A variable's number, or [`Self::DEFINES_NOTHING`].
    pub(super) defines: u32,
    pub(super) position: Position,
}

impl ConstraintRecord {
    pub(super) const DEFINES_NOTHING: u32 = u32::MAX;
}

#[derive(Debug)]
pub(super) struct OutputRecord {
    pub(super) name: Span,
    pub(super) value: Cell,
    /// The index range of each dimension. A scalar has none.
    pub(super) dimensions: Vec<(i64, i64)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum GoalRecord {
    #[default]
    Satisfy,
    Minimize(Cell),
    Maximize(Cell),
}

/// A FlatZinc model whose names are resolved and whose declarations are well typed.
///
/// The arguments of constraints are not checked: this module does not know their signatures.
#[derive(Debug, Default)]
pub(crate) struct Model {
    pub(super) source: Source,
    pub(super) arena: Arena,
    /// By variable.
    pub(super) names: Vec<Span>,
    pub(super) variables: Vec<VariableRecord>,
    pub(super) predicates: Vec<Box<str>>,
    pub(super) constraints: Vec<ConstraintRecord>,
    /// The annotations that tie a constraint to the modeller's text, each after the constraint's position.
    pub(super) labels: Vec<(Position, Cell)>,
    pub(super) outputs: Vec<OutputRecord>,
    pub(super) goal: GoalRecord,
    pub(super) solve_annotations: Span,
    pub(super) solve_position: Position,
}

impl Model {
    pub(crate) fn variable_count(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn variable_ids(&self) -> impl DoubleEndedIterator<Item = VarId> + Clone + use<> {
        (0..self.names.len() as u32).map(VarId)
    }

    pub(crate) fn name(&self, id: VarId) -> &str {
        self.arena.str(self.names[id.index()])
    }

    #[inline]
    pub(crate) fn variable(&self, id: VarId) -> Variable<'_> {
        let record = &self.variables[id.index()];
        let declared = record.bounded.then_some(record.domain);
        let ints = || declared.map(|span| span.of(&self.arena.int_ranges));
        let floats = || declared.map(|span| span.of(&self.arena.float_ranges));
        Variable {
            name: self.name(id),
            domain: match record.kind {
                Kind::Bool => Domain::Bool,
                Kind::Int => Domain::Int(ints().unwrap_or(&[(i64::MIN, i64::MAX)])),
                Kind::Float => Domain::Float(floats().unwrap_or(&[(f64::NEG_INFINITY, f64::INFINITY)])),
                Kind::Set => Domain::Set(ints()),
            },
            assigned: (record.value != Cell::var(id)).then(|| self.arena.decode(record.value)),
            introduced: record.introduced,
            defined: record.defined,
            position: record.position,
        }
    }

    pub(crate) fn constraint_count(&self) -> usize {
        self.constraints.len()
    }

    #[inline]
    pub(crate) fn constraint(&self, index: usize) -> Constraint<'_> {
        let record = &self.constraints[index];
        let args = Span { start: record.start, len: record.arg_count.into() };
        let annotations = Span { start: args.start + args.len, len: record.annotation_count.into() };
        Constraint {
            name: &self.predicates[record.predicate as usize],
            predicate: record.predicate,
            args: Array::new(&self.arena, args),
            annotations: Array::new(&self.arena, annotations),
            defines: (record.defines != ConstraintRecord::DEFINES_NOTHING).then_some(VarId(record.defines)),
            position: record.position,
        }
    }

    pub(crate) fn constraints(
        &self,
    ) -> impl ExactSizeIterator<Item = Constraint<'_>> + DoubleEndedIterator + Clone {
        (0..self.constraint_count()).map(|index| self.constraint(index))
    }

    /// The string of the annotation `kind`, such as `mzn_path`, on the constraint at this position.
    pub(crate) fn label(&self, at: Position, kind: &str) -> Option<&str> {
        let from_there = &self.labels[self.labels.partition_point(|label| label.0 < at)..];
        from_there.iter().take_while(|label| label.0 == at).find_map(|label| {
            let Value::Call(name, args) = self.arena.decode(label.1) else { return None };
            if let (true, Some(Value::Str(text))) = (name == kind, args.iter().next()) {
                Some(text)
            } else {
                None
            }
        })
    }

    /// A function from a position to its line's number and, unless the file was too large to keep, the rest of
    /// that line.
    pub(crate) fn line_finder<'m>(&'m self) -> impl Fn(Position) -> (usize, Option<&'m str>) {
        self.source.line_finder()
    }

    /// The names of the constraints in use, in the order of [`Constraint::predicate`].
    pub(crate) fn predicates(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.predicates.iter().map(|name| &**name)
    }

    pub(crate) fn goal(&self) -> Goal<'_> {
        match self.goal {
            GoalRecord::Satisfy => Goal::Satisfy,
            GoalRecord::Minimize(objective) => Goal::Minimize(self.arena.decode(objective)),
            GoalRecord::Maximize(objective) => Goal::Maximize(self.arena.decode(objective)),
        }
    }

    pub(crate) fn solve_annotations(&self) -> Array<'_> {
        Array::new(&self.arena, self.solve_annotations)
    }

    /// The arguments of each `goal_hierarchy` among the solve annotations, also within a `seq_search`.
    pub(crate) fn goal_hierarchies(&self) -> Vec<Array<'_>> {
        let (mut found, mut waiting) = (Vec::new(), Vec::from_iter(self.solve_annotations().iter()));
        while let Some(annotation) = waiting.pop() {
            match annotation {
                Value::Call("goal_hierarchy", args) => found.push(args),
                Value::Call("seq_search", parts) | Value::Array(parts) => waiting.extend(parts.iter()),
                _ => {}
            }
        }
        found
    }

    pub(crate) fn solve_position(&self) -> Position {
        self.solve_position
    }

    /// Every variable that a solution prints, once, in the order of printing.
    pub(crate) fn output_variables(&self) -> Vec<VarId> {
        let mut seen = vec![false; self.variable_count()];
        let mut printed = Vec::new();
        let mut visit = |value| {
            if let Value::Var(id) = value
                && !std::mem::replace(&mut seen[id.index()], true)
            {
                printed.push(id);
            }
        };
        for output in &self.outputs {
            match self.arena.decode(output.value) {
                Value::Array(elements) => elements.iter().for_each(&mut visit),
                scalar => visit(scalar),
            }
        }
        printed
    }

    /// The printed arrays that have several dimensions: the length of each, and the elements that are variables.
    pub(crate) fn output_matrices(&self) -> impl Iterator<Item = (Vec<usize>, Vec<Option<VarId>>)> {
        self.outputs.iter().filter(|output| output.dimensions.len() > 1).filter_map(|output| {
            let Value::Array(elements) = self.arena.decode(output.value) else { return None };
            let length = |&(low, high): &(i64, i64)| high.abs_diff(low).saturating_add(1) as usize;
            let variable = |value| if let Value::Var(id) = value { Some(id) } else { None };
            Some((output.dimensions.iter().map(length).collect(), elements.iter().map(variable).collect()))
        })
    }

    /// Frees all but the variables' names, the outputs and the goal. Errors still find their lines.
    pub(crate) fn keep_only_outputs(&mut self) {
        let cells = std::mem::take(&mut self.arena.cells);
        for output in self.outputs.iter_mut().filter(|output| output.value.tag() == tag::ARRAY) {
            let elements = output.value.span();
            output.value =
                Cell::spanning(tag::ARRAY, Span { start: self.arena.cells.len() as u32, ..elements });
            self.arena.cells.extend(elements.of(&cells));
        }
        (self.variables, self.constraints, self.labels) = (Vec::new(), Vec::new(), Vec::new());
        self.solve_annotations = Span::default();
    }

    /// The output item called `name`.
    pub(crate) fn output(&self, name: &str) -> Option<Value<'_>> {
        let output = self.outputs.iter().find(|output| self.arena.str(output.name) == name)?;
        Some(self.arena.decode(output.value))
    }

    /// Each output item's name, its value, and the index range of each of its dimensions.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = (&str, Value<'_>, &[(i64, i64)])> {
        self.outputs
            .iter()
            .map(|it| (self.arena.str(it.name), self.arena.decode(it.value), &it.dimensions[..]))
    }

    /// The variable called `name` or, for `array[3]`, that element of an output array, counted from 1.
    pub(crate) fn scalar(&self, name: &str) -> Option<Value<'_>> {
        let element = || {
            let (array, index) = name.strip_suffix(']')?.split_once('[')?;
            let Value::Array(elements) = self.output(array)? else { return None };
            elements.iter().nth(index.parse::<usize>().ok()?.checked_sub(1)?)
        };
        self.variable_ids().find(|&id| self.name(id) == name).map(Value::Var).or_else(element)
    }

    /// The type of `value` as a phrase for messages, such as "an integer variable".
    pub(crate) fn describe(&self, value: Value) -> &'static str {
        match value {
            Value::Bool(_) => "a Boolean",
            Value::Int(_) => "an integer",
            Value::Float(_) => "a float",
            Value::Set(_) => "a set of integers",
            Value::FloatSet(_) => "a set of floats",
            Value::Array(_) => "an array",
            Value::Str(_) => "a string",
            Value::Call(..) => "an annotation",
            Value::Var(id) => match self.variables[id.index()].kind {
                Kind::Bool => "a Boolean variable",
                Kind::Int => "an integer variable",
                Kind::Float => "a float variable",
                Kind::Set => "a set variable",
            },
        }
    }

    /// An error that points at a place in this model's file.
    pub(crate) fn error(&self, at: Position, cause: impl Into<String>) -> Error {
        self.source.error(*Fault::new(at, cause))
    }
}
