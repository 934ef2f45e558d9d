//! Groups the constraints of a file into those that its modeller wrote, and describes them.
//!
//! What defines an introduced variable belongs to no group: it comes with any constraint that uses the variable.
//! But the compiler also turns `max(x) < 5` into a definition and a domain. Nothing uses that one, so it is in a
//! group like any constraint, and is blamed only if it does more than define.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::path::Instance;
use crate::flatzinc::{Model, Position, Value, VarId};

/// How much of a FlatZinc constraint is shown.
const SHOWN_CHARACTERS: usize = 200;

/// What the compiler says about the source of a constraint.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Label<'f> {
    constraint_name: Option<&'f str>,
    expression_name: Option<&'f str>,
    instance: Option<Instance<'f>>,
}

impl<'f> Label<'f> {
    fn at(file: &'f Model, position: Position) -> Self {
        Self {
            constraint_name: file.label(position, "mzn_constraint_name"),
            expression_name: file.label(position, "mzn_expression_name"),
            instance: file.label(position, "mzn_path").and_then(Instance::of),
        }
    }
}

struct Group<'f> {
    label: Label<'f>,
    /// There is at least one, and just one if the label is empty.
    items: Vec<usize>,
}

/// The items of a file, and the definitions that each needs.
struct Items<'f> {
    file: &'f Model,
    /// By item, its constraints. Another library's constraint may have been rewritten into several.
    constraints: Vec<Range<usize>>,
    /// By variable, the first one that it is an alias of.
    originals: Vec<VarId>,
    /// By such an original, the items that define it as an introduced variable.
    definitions: FxHashMap<VarId, Vec<usize>>,
}

impl<'f> Items<'f> {
    fn new(file: &'f Model) -> Self {
        let mut originals = Vec::with_capacity(file.variable_count());
        for id in file.variable_ids() {
            let alias_of = file.variable(id).assigned;
            originals.push(if let Some(Value::Var(earlier)) = alias_of {
                originals[earlier.index()]
            } else {
                id
            });
        }
        let mut items = Self { file, constraints: Vec::new(), originals, definitions: FxHashMap::default() };
        let mut last_position = None;
        for (index, constraint) in file.constraints().enumerate() {
            if last_position.replace(constraint.position) != Some(constraint.position) {
                items.constraints.push(index..index);
            }
            let item = items.constraints.len() - 1;
            items.constraints[item].end += 1;
            // A variable that was made in rewriting the item has the item's position.
            let is_introduced = |&id: &VarId| {
                file.variable(id).introduced && file.variable(id).position != constraint.position
            };
            if let Some(id) = constraint.defines.filter(is_introduced) {
                items.definitions.entry(items.originals[id.index()]).or_default().push(item);
            }
        }
        items
    }

    fn position(&self, item: usize) -> Position {
        self.file.constraint(self.constraints[item].start).position
    }

    /// Adds the definitions of the variables in `value`.
    fn definitions_in(&self, value: Value, found: &mut Vec<usize>) {
        match value {
            Value::Var(id) => {
                found.extend(self.definitions.get(&self.originals[id.index()]).into_iter().flatten())
            }
            Value::Array(values) => values.iter().for_each(|value| self.definitions_in(value, found)),
            _ => {}
        }
    }

    /// The definitions of the variables in an item, with repeats. One may be the item itself.
    fn used_by(&self, item: usize) -> Vec<usize> {
        let mut found = Vec::new();
        for index in self.constraints[item].clone() {
            self.definitions_in(Value::Array(self.file.constraint(index).args), &mut found);
        }
        found
    }

    /// By item, whether it is one of those `waiting`, or a definition that they need.
    fn closure(&self, mut waiting: Vec<usize>) -> Vec<bool> {
        let mut is_needed = vec![false; self.constraints.len()];
        while let Some(item) = waiting.pop() {
            if !std::mem::replace(&mut is_needed[item], true) {
                waiting.extend(self.used_by(item).into_iter().filter(|&other| !is_needed[other]));
            }
        }
        is_needed
    }

    /// The items that can be blamed. Together with those `given`, their closure is the whole file.
    fn suspects(&self, given: &[usize]) -> Vec<usize> {
        let all = 0..self.constraints.len();
        let mut is_used = vec![false; all.len()];
        let used =
            all.clone().flat_map(|item| self.used_by(item).into_iter().filter(move |&other| other != item));
        used.chain(given.iter().copied()).for_each(|definition| is_used[definition] = true);
        // Definitions that only use each other are not reached from the others.
        let is_reached =
            self.closure(all.clone().filter(|&item| !is_used[item]).chain(given.iter().copied()).collect());
        all.filter(|&item| !is_used[item] || !is_reached[item]).collect()
    }
}

/// A member of a conflict is the index of a group.
pub(super) struct Groups<'f> {
    items: Items<'f>,
    /// In the order of the source, as far as that is known.
    groups: Vec<Group<'f>>,
    /// The definitions that are needed whatever the members.
    given: Vec<usize>,
    /// The compiler has kept each change of a domain as a constraint.
    has_domain_changes: bool,
}

impl<'f> Groups<'f> {
    /// `constrained` are the variables that the options confine.
    pub(super) fn new(file: &'f Model, constrained: impl Iterator<Item = Value<'f>>) -> Self {
        let (items, mut given) = (Items::new(file), Vec::new());
        constrained.for_each(|variable| items.definitions_in(variable, &mut given));
        let mut by_label = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for item in items.suspects(&given) {
            let label = Label::at(file, items.position(item));
            by_label.entry((label, (label == Label::default()).then_some(item))).or_default().push(item);
        }
        let mut groups: Vec<_> =
            by_label.into_iter().map(|((label, _), items)| Group { label, items }).collect();
        groups.sort_by_cached_key(|group| group.label.instance.map(Instance::item));
        let is_domain_change = |annotation| matches!(annotation, Value::Call("domain_change_constraint", _));
        let has_domain_changes = file.constraints().any(|it| it.annotations.iter().any(is_domain_change));
        Self { items, groups, given, has_domain_changes }
    }

    pub(super) fn all(&self) -> Vec<usize> {
        (0..self.groups.len()).collect()
    }

    /// The members by the item of the source that they come from or, if that is not known, by name or predicate.
    pub(super) fn families(&self) -> Vec<Vec<usize>> {
        let mut families = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for (member, Group { label, items }) in self.groups.iter().enumerate() {
            let predicate = || self.items.file.constraint(self.items.constraints[items[0]].start).name;
            let family = label
                .instance
                .map(Instance::item)
                .ok_or_else(|| label.constraint_name.unwrap_or_else(predicate));
            families.entry(family).or_default().push(member);
        }
        families.into_values().collect()
    }

    /// The indices of the file's constraints that state these members.
    pub(super) fn constraints(&self, members: &[usize]) -> Vec<usize> {
        let own = members.iter().flat_map(|&member| &self.groups[member].items);
        let is_needed = self.items.closure(own.chain(&self.given).copied().collect());
        let needed = self.items.constraints.iter().zip(is_needed).filter(|(_, is_needed)| *is_needed);
        needed.flat_map(|(constraints, _)| constraints.clone()).collect()
    }

    /// A line for each constraint of the source, with the indices of all its instances among the members.
    pub(super) fn describe(&self, members: &[usize]) -> Vec<String> {
        let line_of = self.items.file.line_finder();
        let mut lines = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for Group { label, items } in members.iter().map(|&member| &self.groups[member]) {
            let names = [label.constraint_name, label.expression_name].into_iter().flatten();
            let mut words: Vec<_> = names.map(|name| format!("\"{name}\"")).collect();
            words.extend(label.instance.map(Instance::place));
            if words.is_empty() {
                let first = self.items.file.constraint(self.items.constraints[items[0]].start);
                let (line, text) = line_of(first.position);
                words.push(format!(
                    "line {line}: {}",
                    text.map_or_else(|| format!("{}(...)", first.name), excerpt)
                ));
            }
            let indices = label.instance.map(Instance::indices).filter(|indices| !indices.is_empty());
            lines.entry(words.join(" ")).or_default().extend(indices);
        }
        let line = |(heading, indices): (String, Vec<String>)| {
            let line =
                if indices.is_empty() { heading } else { format!("{heading} for {}", indices.join("; ")) };
            line.replace(char::is_control, " ")
        };
        lines.into_iter().map(line).collect()
    }

    /// How to get a better description of these members, if there is a way.
    pub(super) fn advice(&self, members: &[usize]) -> Option<&'static str> {
        let labels = || self.groups.iter().map(|group| group.label);
        let is_unlabelled = |&member: &usize| self.groups[member].label == Label::default();
        if labels().all(|label| label.instance.is_none()) && members.iter().any(is_unlabelled) {
            Some(
                "These are lines of the FlatZinc. For those of your model, run MiniZinc with --keep-paths -g, \
                 or name its constraints: constraint :: \"name\" ...",
            )
        } else if !self.has_domain_changes {
            Some(
                "Declared domains count as given, with any constraint that MiniZinc has turned into one. Its flag -g prevents that.",
            )
        } else {
            None
        }
    }
}

/// The item at the start of `text`, which is the rest of its line.
fn excerpt(text: &str) -> String {
    let item = text.split(';').next().unwrap_or(text).trim_end();
    match item.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}...", &item[..end]),
        None => item.to_owned(),
    }
}
