//! Packs values, constraints and the solve item into a model, for either front end.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::alias;
use super::cell::{Cell, Span, tag};
use super::diagnose::nearest;
use super::error::{Fault, Parsed, Position, clip};
use super::limits::{MAX_ARGUMENTS, MAX_EXPANSION, MAX_LENGTH, MAX_NESTING};
use super::model::{ConstraintRecord, GoalRecord, Kind, Model};
use super::name::Names;
use super::ranges::normalise;
use super::value::{Value, VarId};

/// Where an expression stands, which decides what it may hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    /// An argument or a right-hand side.
    Plain,
    /// An element of a plain array, which cannot be an array.
    Element,
    /// This many levels inside an annotation, where everything nests and an unknown name is an atom.
    Annotation(usize),
}

impl Context {
    /// Returns `cell`, the value of a name, unless it is an array inside a plain array.
    pub(super) fn admit(self, cell: Cell, at: Position) -> Parsed<Cell> {
        if cell.tag() == tag::ARRAY { self.inside(at).map(|_| cell) } else { Ok(cell) }
    }

    /// The context of the elements of an array or call that starts `at`.
    pub(super) fn inside(self, at: Position) -> Parsed<Self> {
        match self {
            Self::Plain => Ok(Self::Element),
            Self::Element => Err(Fault::new(at, "an array cannot hold an array")
                .with_help("FlatZinc arrays are flat: list the rows one after another")),
            Self::Annotation(MAX_NESTING..) => Err(Fault::over_limit(at, MAX_NESTING, "levels of nesting")),
            Self::Annotation(depth) => Ok(Self::Annotation(depth + 1)),
        }
    }
}

/// An end of a range, or a number on its own.
#[derive(Clone, Copy)]
pub(super) enum Number {
    Int(i64),
    /// An infinite float also serves as the end of an integer range.
    Float(f64),
}

impl Number {
    fn as_int(self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(value),
            Self::Float(value) => value.is_infinite().then_some(value as i64),
        }
    }

    pub(super) fn as_float(self) -> f64 {
        match self {
            Self::Int(value) => value as f64,
            Self::Float(value) => value,
        }
    }
}

/// The sizes of the pools that annotations fill, so that an annotation can be freed once it has been read.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    cells: usize,
    strings: usize,
}

/// A model under construction. Names borrow from the text being read.
#[derive(Default)]
pub(super) struct Builder<'s> {
    pub(super) model: Model,
    pub(super) names: Names<'s>,
    predicates: IndexSet<&'s str, FxBuildHasher>,
    /// The elements of the sequences that are still open, innermost last.
    pending: Vec<Cell>,
    /// Most domains are one of a few ranges, so each is stored once.
    intervals: FxHashMap<(i64, i64), Span>,
    /// Counts towards [`MAX_INTERSECTED_RANGES`](super::limits::MAX_INTERSECTED_RANGES).
    pub(super) intersected_ranges: usize,
    /// Counts towards [`MAX_EXPANSION`].
    expansion: usize,
}

fn span(start: usize, len: usize, at: Position) -> Parsed<Span> {
    if len > MAX_LENGTH {
        return Err(Fault::over_limit(at, MAX_LENGTH, "elements in an array, set or string"));
    }
    let end = u32::try_from(start + len)
        .map_err(|_| Fault::over_limit(at, u32::MAX as usize, "values in a model"))?;
    Ok(Span { start: end - len as u32, len: len as u32 })
}

fn append<T: Copy>(pool: &mut Vec<T>, items: &[T], at: Position) -> Parsed<Span> {
    let span = span(pool.len(), items.len(), at)?;
    pool.extend_from_slice(items);
    Ok(span)
}

impl<'s> Builder<'s> {
    pub(super) fn value(&self, cell: Cell) -> Value<'_> {
        self.model.arena.decode(cell)
    }

    pub(super) fn number(&mut self, number: Number) -> Cell {
        match number {
            Number::Int(value) => self.model.arena.int(value),
            Number::Float(value) => self.model.arena.float(value),
        }
    }

    /// The union of `ranges`: a set of floats if any end is a finite float, otherwise of integers.
    pub(super) fn set(&mut self, ranges: &[(Number, Number)], at: Position) -> Parsed<Cell> {
        let ints: Option<Vec<_>> = ranges.iter().map(|(low, high)| low.as_int().zip(high.as_int())).collect();
        if let Some(mut ints) = ints {
            normalise(&mut ints);
            return Ok(Cell::spanning(tag::SET, self.int_ranges(&ints, at)?));
        }
        let mut floats = ranges.iter().map(|(low, high)| (low.as_float(), high.as_float())).collect();
        normalise(&mut floats);
        Ok(Cell::spanning(tag::FLOAT_SET, self.float_ranges(&floats, at)?))
    }

    pub(super) fn int_ranges(&mut self, ranges: &[(i64, i64)], at: Position) -> Parsed<Span> {
        let pool = &mut self.model.arena.int_ranges;
        let &[interval] = ranges else { return append(pool, ranges, at) };
        if let Some(&known) = self.intervals.get(&interval) {
            return Ok(known);
        }
        let span = append(pool, ranges, at)?;
        self.intervals.insert(interval, span);
        Ok(span)
    }

    pub(super) fn float_ranges(&mut self, ranges: &[(f64, f64)], at: Position) -> Parsed<Span> {
        append(&mut self.model.arena.float_ranges, ranges, at)
    }

    pub(super) fn string(&mut self, text: &str, at: Position) -> Parsed<Cell> {
        let strings = &mut self.model.arena.strings;
        let span = span(strings.len(), text.len(), at)?;
        strings.push_str(text);
        Ok(Cell::spanning(tag::STR, span))
    }

    /// Starts a sequence of values. Pass the result to the method that ends the sequence.
    pub(super) fn open(&self) -> usize {
        self.pending.len()
    }

    pub(super) fn push(&mut self, element: Cell) {
        self.pending.push(element);
    }

    fn close(&mut self, opened: usize, at: Position) -> Parsed<Span> {
        let span = append(&mut self.model.arena.cells, &self.pending[opened..], at);
        self.pending.truncate(opened);
        span
    }

    pub(super) fn close_array(&mut self, opened: usize, at: Position) -> Parsed<Cell> {
        Ok(Cell::spanning(tag::ARRAY, self.close(opened, at)?))
    }

    pub(super) fn array(&mut self, elements: &[Cell], at: Position) -> Parsed<Cell> {
        Ok(Cell::spanning(tag::ARRAY, append(&mut self.model.arena.cells, elements, at)?))
    }

    pub(super) fn elements(&self, array: Cell) -> &[Cell] {
        array.span().of(&self.model.arena.cells)
    }

    /// Starts the sequence of an annotation's arguments.
    pub(super) fn open_call(&mut self, name: &str, at: Position) -> Parsed<usize> {
        let (opened, name) = (self.open(), self.string(name, at)?);
        self.push(name);
        Ok(opened)
    }

    pub(super) fn close_call(&mut self, opened: usize, at: Position) -> Parsed<Cell> {
        Ok(Cell::spanning(tag::CALL, self.close(opened, at)?))
    }

    pub(super) fn atom(&mut self, name: &str, at: Position) -> Parsed<Cell> {
        let opened = self.open_call(name, at)?;
        self.close_call(opened, at)
    }

    /// What `name` stands for.
    #[inline]
    pub(super) fn resolve(&mut self, name: &str, context: Context, at: Position) -> Parsed<Cell> {
        match (self.names.get(name), context) {
            (Some(&cell), _) => Ok(cell),
            (None, Context::Annotation(_)) => self.atom(name, at),
            (None, _) => Err(self.undefined(name, at)),
        }
    }

    #[cold]
    fn undefined(&self, name: &str, at: Position) -> Box<Fault> {
        let help = match nearest(name, self.names.keys().copied()) {
            Some(known) => format!("did you mean `{known}`?"),
            None => "declare it before its first use".to_owned(),
        };
        Fault::new(at, format!("`{}` is not defined", clip(name))).with_help(help)
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { cells: self.model.arena.cells.len(), strings: self.model.arena.strings.len() }
    }

    /// Frees the arrays, calls and strings made since `mark`.
    pub(super) fn release(&mut self, mark: Mark) {
        self.model.arena.cells.truncate(mark.cells);
        self.model.arena.strings.truncate(mark.strings);
    }

    /// Starts a constraint whose arguments were pushed since `opened`. Its annotations may follow.
    pub(super) fn start_constraint(&self, name: &'s str, opened: usize, at: Position) -> Draft<'s> {
        Draft { name, opened, arg_count: self.pending.len() - opened, defines: None, at }
    }

    /// Keeps an annotation made since `mark` only if it can matter to a solver.
    pub(super) fn annotate_constraint(&mut self, draft: &mut Draft, annotation: Cell, mark: Mark) {
        match self.value(annotation) {
            Value::Call("defines_var", args) => args.iter().for_each(|defined| draft.define(defined)),
            Value::Call("mzn_constraint_name" | "mzn_expression_name" | "mzn_path", _) => {
                return self.model.labels.push((draft.at, annotation));
            }
            Value::Call(name, _) if !name.starts_with("mzn_") && !name.starts_with("ctx_") => {
                return self.push(annotation);
            }
            _ => {}
        }
        self.release(mark);
    }

    /// Adds the constraint or, if its name is an alias, the constraints that it stands for.
    pub(super) fn finish_constraint(&mut self, draft: Draft<'s>) -> Parsed<()> {
        let Draft { name, opened, arg_count, defines, at } = draft;
        // `call` borrows from the list while the builder is changed, so the list is moved out meanwhile.
        let mut pending = std::mem::take(&mut self.pending);
        let (args, annotations) = pending[opened..].split_at(arg_count);
        let call = Call { name, args, annotations, defines, at };
        // Aliases never enter `predicates`, so only the first use of another name consults their table.
        if let Some(predicate) = self.predicates.get_index_of(name) {
            self.add_record(predicate, call)?;
        } else if let Some(overloads) = alias::overloads(name) {
            alias::rewrite(self, overloads, call)?;
        } else {
            self.add_known(name, call)?;
        }
        pending.truncate(opened);
        self.pending = pending;
        Ok(())
    }

    /// Adds a constraint with the arguments of `call` under `name`, which is no alias.
    pub(super) fn add_known(&mut self, name: &'s str, call: Call) -> Parsed<()> {
        let predicate = self.predicates.insert_full(name).0;
        self.add_record(predicate, call)
    }

    #[inline]
    fn add_record(&mut self, predicate: usize, call: Call) -> Parsed<()> {
        let Call { args, annotations, defines, at, .. } = call;
        let start = append(&mut self.model.arena.cells, args, at)?.start;
        append(&mut self.model.arena.cells, annotations, at)?;
        self.model.constraints.push(ConstraintRecord {
            predicate: predicate as u32,
            start,
            arg_count: count(args.len(), at)?,
            annotation_count: count(annotations.len(), at)?,
            defines: defines.map_or(ConstraintRecord::DEFINES_NOTHING, |id| id.0),
            position: at,
        });
        Ok(())
    }

    /// Adds a constraint that the file implies but does not spell out.
    pub(super) fn imply(&mut self, name: &'static str, args: [Cell; 2], at: Position) -> Parsed<()> {
        self.add_known(name, Call { name, args: &args, annotations: &[], defines: None, at })
    }

    /// Counts variables or terms that the model gets although the file does not list them.
    pub(super) fn expand_by(&mut self, count: usize, at: Position) -> Parsed<()> {
        self.expansion = self.expansion.saturating_add(count);
        if self.expansion > MAX_EXPANSION {
            return Err(Fault::over_limit(
                at,
                MAX_EXPANSION,
                "variables and terms that the file does not list",
            ));
        }
        Ok(())
    }

    /// Returns `cell` if it is a number, which can be optimised.
    pub(super) fn objective(&self, cell: Cell, at: Position) -> Parsed<Cell> {
        if matches!(self.kind_of(cell), Some(Kind::Int | Kind::Float)) {
            return Ok(cell);
        }
        let found = self.model.describe(self.value(cell));
        Err(Fault::new(at, format!("the objective must be an integer or a float, but it is {found}")))
    }

    /// Ends the model with a solve item whose annotations were pushed since `opened`.
    pub(super) fn finish(mut self, goal: GoalRecord, opened: usize, at: Position) -> Parsed<Model> {
        let solve_annotations = self.close(opened, at)?;
        let predicates = self.predicates.iter().map(|&name| name.into()).collect();
        let mut model = Model { goal, solve_annotations, solve_position: at, predicates, ..self.model };
        model.arena.shrink_to_fit();
        model.variables.shrink_to_fit();
        model.constraints.shrink_to_fit();
        Ok(model)
    }
}

/// A constraint that still takes annotations.
pub(super) struct Draft<'s> {
    name: &'s str,
    opened: usize,
    arg_count: usize,
    defines: Option<VarId>,
    at: Position,
}

impl Draft<'_> {
    /// Notes that the constraint defines `value`, unless that is no variable.
    pub(super) fn define(&mut self, value: Value) {
        if let Value::Var(id) = value {
            self.defines = Some(id);
        }
    }
}

/// A whole constraint that is not yet in the model.
#[derive(Clone, Copy)]
pub(super) struct Call<'c> {
    pub(super) name: &'c str,
    pub(super) args: &'c [Cell],
    pub(super) annotations: &'c [Cell],
    pub(super) defines: Option<VarId>,
    pub(super) at: Position,
}

fn count(len: usize, at: Position) -> Parsed<u16> {
    u16::try_from(len).map_err(|_| Fault::over_limit(at, MAX_ARGUMENTS, "arguments or annotations"))
}
