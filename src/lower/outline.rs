//! Reads the [`Outline`] of a model from its global constraints, its annotation and its printed arrays.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bindings, Int};
use crate::kernel::{Domains, IntVar, Lit};
use crate::model::{self, Arguments, Kind, Model, Search, Variable};
use crate::search::outline::{Matrix, Outline, Placement, Resource, Schedule, Span, Tour, Use};
use crate::view::IntView;

/// Fewer variables than this are no basis, matrix or tour.
const MIN_SIZE: usize = 4;
/// Only so many of the largest matrices and tours are kept, since each adds kinds of neighbourhood to try.
const MAX_OF_A_KIND: usize = 2;
/// A variable with more values than this is taken for a time or an amount, and not for a choice.
const MAX_CHOICES: u64 = 128;
/// So many near nodes are kept for each node of a tour.
const NEAR_NODES: usize = 64;
/// The relative places of more boxes than this are too many to keep.
const MAX_BOXES: usize = 200;

pub(super) fn outline(model: &Model, terms: &Bindings, domains: &Domains, decisions: &[IntVar]) -> Outline {
    let reader = Reader { model, terms, domains };
    Outline {
        bases: reader.bases(decisions),
        matrices: reader.matrices(decisions),
        tours: reader.tours(),
        schedule: reader.schedule(),
    }
}

struct Reader<'a> {
    model: &'a Model,
    terms: &'a Bindings,
    domains: &'a Domains,
}

impl Reader<'_> {
    fn kinds(&self) -> impl Iterator<Item = &Kind> {
        self.model.constraints.iter().map(|constraint| &constraint.kind)
    }

    fn free_variables(&self, arguments: &(impl Arguments + ?Sized)) -> Vec<IntVar> {
        let mut variables = IndexSet::new();
        arguments
            .variables(&mut |it| variables.extend(self.terms.engine_variables(it).map(IntVar::positive)));
        variables.into_iter().filter(|x| !x.is_fixed(self.domains)).collect()
    }

    /// The first search of a sequence, the variables that are choices, and the bins of a packing.
    fn bases(&self, decisions: &[IntVar]) -> Vec<Vec<IntVar>> {
        let mut search = self.model.annotations.search.as_ref();
        while let Some(Search::Sequence(parts)) = search {
            search = parts.first();
        }
        let first = search.map(|search| self.free_variables(search));
        let choices = decisions.iter().copied().filter(|x| x.size(self.domains) <= MAX_CHOICES).collect();
        let items = self
            .kinds()
            .filter_map(|kind| if let Kind::BinPacking { items, .. } = kind { Some(items) } else { None });
        let bins = items.max_by_key(|items| items.len()).map(|items| self.free_variables(&items[..]));

        let mut bases: Vec<Vec<_>> = Vec::new();
        for basis in [first, Some(choices), bins].into_iter().flatten() {
            let is_like = |other: &[IntVar]| other.len() == basis.len() && other.contains(&basis[0]);
            if basis.len() >= MIN_SIZE && !is_like(decisions) && !bases.iter().any(|other| is_like(other)) {
                bases.push(basis);
            }
        }
        bases
    }

    /// The printed matrices that consist mostly of decision variables.
    fn matrices(&self, decisions: &[IntVar]) -> Vec<Matrix> {
        let decisions: FxHashSet<_> = decisions.iter().map(|x| x.id()).collect();
        let matrix = |(shape, elements): &(Vec<usize>, Vec<Option<model::VarId>>)| {
            let cell = |(place, id): (usize, &Option<_>)| match self.terms.declared((*id)?) {
                Variable::Int(var) => Some((self.terms.variable(var).var().positive(), place)),
                Variable::Float(_) | Variable::Set(_) => None,
            };
            let free =
                elements.iter().enumerate().filter_map(cell).filter(|(x, _)| !x.is_fixed(self.domains));
            let (cells, places): (Vec<_>, _) = free.unzip();
            let searched = cells.iter().filter(|x| decisions.contains(&x.id())).count();
            (searched >= MIN_SIZE && 2 * searched >= cells.len()).then(|| Matrix {
                shape: shape.clone(),
                cells,
                places,
            })
        };
        largest(self.model.matrices.iter().filter_map(matrix), |matrix| matrix.cells.len())
    }

    /// The circuits or, without one, the permutations that mostly look up a row of distances each.
    fn tours(&self) -> Vec<Tour> {
        let mut rows = FxHashMap::<IntVar, Vec<Row>>::default();
        for kind in self.kinds() {
            if let Kind::Element { position, array, .. } = kind
                && array.iter().all(|entry| entry.as_constant().is_some())
            {
                let position = self.terms.int(*position);
                rows.entry(position.var().positive()).or_default().push(Row { position, array });
            }
        }
        let circuit = |kind: &Kind| {
            if let Kind::Subcircuit { next } = kind { Some(self.terms.ints(next)) } else { None }
        };
        let mut tours: Vec<_> = self.kinds().filter_map(circuit).map(|next| self.tour(next, &rows)).collect();
        if tours.is_empty() {
            let has_distances =
                |tour: &Tour| 2 * tour.nearest.iter().filter(|it| !it.is_empty()).count() > tour.next.len();
            let permutations = self.kinds().filter_map(|kind| self.permutation(kind));
            tours.extend(permutations.map(|next| self.tour(next, &rows)).filter(has_distances));
        }
        largest(tours.into_iter().filter(|tour| tour.next.len() >= MIN_SIZE), |tour| tour.next.len())
    }

    /// The variables of a permutation, with values from 0.
    fn permutation(&self, kind: &Kind) -> Option<Vec<Int>> {
        let xs = match kind {
            Kind::AllDifferent { xs, except } if except.is_empty() => self.terms.ints(xs),
            Kind::Inverse { xs, .. } => self.terms.ints(xs),
            _ => return None,
        };
        let least = xs.iter().map(|x| x.min(self.domains)).min()?;
        let greatest = xs.iter().map(|x| x.max(self.domains)).max()?;
        let from_zero = |&x: &Int| super::builder::compose(self.domains, 1, x, least.checked_neg()?);
        (greatest.abs_diff(least) < xs.len() as u64).then(|| xs.iter().map(from_zero).collect())?
    }

    /// A node's distances are the row that it looks up by its successor and that no other node does.
    fn tour(&self, next: Vec<Int>, rows: &FxHashMap<IntVar, Vec<Row>>) -> Tour {
        let rows_of = |x: &Int| rows.get(&x.var().positive()).into_iter().flatten();
        let mut users = FxHashMap::<_, usize>::default();
        next.iter().flat_map(rows_of).for_each(|row| *users.entry(row.identity()).or_default() += 1);
        let nearest = |x: &Int| {
            let Some(row) = rows_of(x).find(|row| users[&row.identity()] == 1) else { return Vec::new() };
            let nodes = (0..next.len() as u32).filter(|&node| x.contains(self.domains, node.into()));
            let mut nodes: Vec<_> = nodes.collect();
            nodes.sort_by_key(|&node| row.at(*x, node.into()));
            nodes[..nodes.len().min(NEAR_NODES)].to_vec()
        };
        Tour { nearest: next.iter().map(nearest).collect(), next }
    }

    fn schedule(&self) -> Schedule {
        let (mut starts, mut schedule) = (IndexSet::new(), Schedule::default());
        let span = |start, length| Span { start: self.terms.int(start), length: self.terms.int(length) };
        let mut activity = |time: Span| starts.insert_full(time.start.var().positive()).0;
        for kind in self.kinds() {
            let (tasks, capacity) = match kind {
                Kind::Cumulative { tasks, capacity } => (tasks, self.terms.int(*capacity)),
                Kind::Disjunctive { tasks, .. } => (tasks, Int::constant(1)),
                Kind::NoOverlap { extents, axes, .. } if extents.len() <= MAX_BOXES * axes => {
                    let placement = |extents: &[model::Extent]| {
                        let extents: Vec<_> = extents.iter().map(|it| span(it.origin, it.size)).collect();
                        Placement { activity: activity(extents[0]), extents }
                    };
                    schedule.packings.push(extents.chunks(*axes).map(placement).collect());
                    continue;
                }
                _ => continue,
            };
            let usage = |task: &model::Task| {
                let (time, present): (_, Lit) =
                    (span(task.start, task.duration), self.terms.literal(task.present));
                Use { activity: activity(time), time, demand: self.terms.int(task.demand), present }
            };
            schedule.resources.push(Resource { capacity, uses: tasks.iter().map(usage).collect() });
        }
        Schedule { starts: Vec::from_iter(starts), ..schedule }
    }
}

/// An array of constants, and the position at which it is looked up.
struct Row<'a> {
    position: Int,
    array: &'a [model::Int],
}

impl Row<'_> {
    /// Rows of one matrix share their array, and differ in where they start.
    fn identity(&self) -> (*const model::Int, i64) {
        (self.array.as_ptr(), self.position.offset)
    }

    /// The entry if `x`, which is a view of the position's variable, has this value.
    fn at(&self, x: Int, value: i64) -> Option<i64> {
        let base = x.var().orient(value.checked_sub(x.offset)? / x.scale());
        let position = self.position.var().orient(base).checked_mul(self.position.scale())?;
        self.array.get(usize::try_from(position.checked_add(self.position.offset)?).ok()?)?.as_constant()
    }
}

fn largest<T>(items: impl Iterator<Item = T>, size: impl Fn(&T) -> usize) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_by_key(|item| std::cmp::Reverse(size(item)));
    items.truncate(MAX_OF_A_KIND);
    items
}
