//! Says what a conflict takes as given about its variables.
//!
//! Some constraints of a model leave nothing in the FlatZinc to blame. The compiler makes `x = y` one variable,
//! and may put `x ≤ 20` into a domain. These sentences show the modeller what has become of them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::items::Items;
use crate::flatzinc::{Domain, Model, Value, VarId, is_made_up};

/// So many entries of a list are shown, and so many names in each.
const SHOWN_ENTRIES: usize = 6;
const SHOWN_NAMES: usize = 3;

/// One of the modeller's names for a variable.
struct Name<'f> {
    /// The variable that it is an alias of, or else its own.
    original: VarId,
    /// That of the array, for an element.
    stem: &'f str,
    text: String,
}

/// The sentences for a conflict of the constraints with these indices.
pub(super) fn remarks(items: &Items, constraints: &[usize]) -> Vec<String> {
    let mut uses = FxHashMap::default();
    constraints
        .iter()
        .for_each(|&index| count_uses(items, Value::Array(items.file.constraint(index).args), &mut uses));
    let names = names(items, &uses);

    // That two variables are one can matter only if it is used twice.
    let mut merged = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
    for name in names.iter().filter(|name| uses[&name.original] > 1) {
        merged.entry(name.original).or_default().push(name.text.clone());
    }
    let merged = merged.values().filter(|names| names.len() > 1).map(|names| list(names, " = ", SHOWN_NAMES));

    let (bounds, mut alike) = (bounds(items), IndexMap::<_, Vec<_>, FxBuildHasher>::default());
    for name in &names {
        if let Some(range) = bounds[name.original.index()].and_then(Bounds::text) {
            alike.entry((name.stem, range)).or_default().push(name.text.clone());
        }
    }
    // A domain that few variables share is the likeliest to come from a constraint.
    alike.sort_by_cached_key(|_, names| names.len());
    let domains =
        alike.iter().map(|((_, range), names)| format!("{} in {range}", list(names, ", ", SHOWN_NAMES)));

    let sentence = |start, entries: Vec<String>| {
        (!entries.is_empty()).then(|| format!("{start}: {}", list(&entries, "; ", SHOWN_ENTRIES)))
    };
    let merged = sentence("MiniZinc has merged variables that the model makes equal", merged.collect());
    merged.into_iter().chain(sentence("Domains are taken as given", domains.collect())).collect()
}

fn list(entries: &[String], separator: &str, shown: usize) -> String {
    match entries.split_at_checked(shown) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(separator), rest.len())
        }
        _ => entries.join(separator),
    }
}

fn count_uses(items: &Items, value: Value, uses: &mut FxHashMap<VarId, usize>) {
    match value {
        Value::Var(id) => *uses.entry(items.originals[id.index()]).or_default() += 1,
        Value::Array(values) => values.iter().for_each(|value| count_uses(items, value, uses)),
        _ => {}
    }
}

/// The names of the variables that have `uses`: those that they are declared with, and their places in output arrays.
fn names<'f>(items: &Items<'f>, uses: &FxHashMap<VarId, usize>) -> Vec<Name<'f>> {
    let file: &'f Model = items.file;
    let used = |id: VarId| Some(items.originals[id.index()]).filter(|original| uses.contains_key(original));
    // The variables of an array without elements have their places as their names.
    let is_own = |&id: &VarId| {
        !file.variable(id).introduced && !is_made_up(file.name(id)) && !file.name(id).contains('[')
    };
    let scalar = |id| Some(Name { original: used(id)?, stem: file.name(id), text: file.name(id).to_owned() });
    let mut names: Vec<_> = file.variable_ids().filter(is_own).filter_map(scalar).collect();
    for (stem, output, dimensions) in file.outputs() {
        let Value::Array(elements) = output else { continue };
        for (place, element) in (0..).zip(elements.iter()) {
            // An element that has a name of its own is only listed in the array.
            if let Value::Var(id) = element
                && !is_own(&id)
                && let Some(original) = used(id)
            {
                names.push(Name { original, stem, text: format!("{stem}[{}]", indices(place, dimensions)) });
            }
        }
    }
    names
}

/// The indices of the element at this place in row-major order.
fn indices(mut place: i64, dimensions: &[(i64, i64)]) -> String {
    let mut indices = Vec::new();
    for &(first, last) in dimensions.iter().rev() {
        let width = last - first + 1;
        indices.insert(0, (first + place % width).to_string());
        place /= width;
    }
    indices.join(",")
}

#[derive(Clone, Copy)]
enum Bounds {
    Int(i64, i64),
    Float(f64, f64),
}

impl Bounds {
    fn of(domain: Domain) -> Option<Self> {
        match domain {
            Domain::Int(ranges) => Some(Self::Int(ranges.first()?.0, ranges.last()?.1)),
            Domain::Float(ranges) => Some(Self::Float(ranges.first()?.0, ranges.last()?.1)),
            Domain::Bool | Domain::Set(_) => None,
        }
    }

    fn within(self, other: Self) -> Self {
        match (self, other) {
            (Self::Int(a, b), Self::Int(c, d)) => Self::Int(a.max(c), b.min(d)),
            (Self::Float(a, b), Self::Float(c, d)) => Self::Float(a.max(c), b.min(d)),
            _ => self,
        }
    }

    /// `None` unless both ends are finite.
    fn text(self) -> Option<String> {
        match self {
            Self::Int(min, max) => (min > i64::MIN && max < i64::MAX).then(|| format!("{min}..{max}")),
            Self::Float(min, max) => {
                (min.is_finite() && max.is_finite()).then(|| format!("{min:?}..{max:?}"))
            }
        }
    }
}

/// By original variable, the bounds that all its aliases allow.
fn bounds(items: &Items) -> Vec<Option<Bounds>> {
    let mut bounds = vec![None::<Bounds>; items.file.variable_count()];
    for id in items.file.variable_ids() {
        let (known, own) =
            (&mut bounds[items.originals[id.index()].index()], Bounds::of(items.file.variable(id).domain));
        *known = known.zip(own).map(|(known, own)| known.within(own)).or(own);
    }
    bounds
}
