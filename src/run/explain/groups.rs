//! Groups the constraints of a file into those that its modeller wrote, and describes them.
//!
//! What defines an introduced variable belongs to no group: it comes with any constraint that uses the variable.
//! But the compiler also turns `max(x) < 5` into a definition and a domain. So a definition can be a member where no
//! other member uses it. A minimal conflict then has it only if it does more than define.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::items::Items;
use super::path::Instance;
use super::variables;
use crate::flatzinc::{Model, Position, Value};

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

/// A member of a conflict is the index of a group.
pub(super) struct Groups<'f> {
    items: Items<'f>,
    /// In the order of the source, as far as that is known.
    groups: Vec<Group<'f>>,
    /// So many groups come first, and state the whole file. Each of the others is one definition that they use.
    suspects: usize,
    /// By item, the group that has it.
    group_of: Vec<usize>,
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
        let (suspects, mut group_of) = (groups.len(), vec![None; items.constraints.len()]);
        for (index, group) in groups.iter().enumerate() {
            group.items.iter().for_each(|&item| group_of[item] = Some(index));
        }
        let own_group = |(item, group): (usize, Option<usize>)| {
            group.unwrap_or_else(|| {
                groups.push(Group { label: Label::at(file, items.position(item)), items: vec![item] });
                groups.len() - 1
            })
        };
        let group_of = group_of.into_iter().enumerate().map(own_group).collect();
        let is_domain_change = |annotation| matches!(annotation, Value::Call("domain_change_constraint", _));
        let has_domain_changes = file.constraints().any(|it| it.annotations.iter().any(is_domain_change));
        Self { items, groups, suspects, group_of, given, has_domain_changes }
    }

    pub(super) fn all(&self) -> Vec<usize> {
        (0..self.suspects).collect()
    }

    /// The members by the item of the source that they come from or, if that is not known, by name or predicate.
    pub(super) fn families(&self) -> Vec<Vec<usize>> {
        let mut families = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for (member, Group { label, items }) in self.groups[..self.suspects].iter().enumerate() {
            let predicate = || self.items.file.constraint(self.items.constraints[items[0]].start).name;
            let family = label
                .instance
                .map(Instance::item)
                .ok_or_else(|| label.constraint_name.unwrap_or_else(predicate));
            families.entry(family).or_default().push(member);
        }
        families.into_values().collect()
    }

    /// By item, whether it is needed to state these members.
    fn closure(&self, members: &[usize]) -> Vec<bool> {
        let own = members.iter().flat_map(|&member| &self.groups[member].items);
        self.items.closure(own.chain(&self.given).copied().collect())
    }

    /// The definitions that `member` uses directly and the `others` not at all, as members.
    pub(super) fn own_definitions(&self, member: usize, others: &[usize]) -> Vec<usize> {
        let is_shared = self.closure(others);
        let used = self.groups[member].items.iter().flat_map(|&item| self.items.used_by(item));
        used.filter(|&item| !is_shared[item])
            .map(|item| self.group_of[item])
            .filter(|&it| it != member)
            .collect()
    }

    /// The indices of the file's constraints that state these members.
    pub(super) fn constraints(&self, members: &[usize]) -> Vec<usize> {
        let needed =
            self.items.constraints.iter().zip(self.closure(members)).filter(|(_, is_needed)| *is_needed);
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

    /// Sentences on what these members take as given, and on how to get a better description.
    pub(super) fn remarks(&self, members: &[usize]) -> Vec<String> {
        let mut remarks = variables::remarks(&self.items, &self.constraints(members));
        remarks.extend(self.advice(members).map(str::to_owned));
        remarks
    }

    fn advice(&self, members: &[usize]) -> Option<&'static str> {
        let labels = || self.groups.iter().map(|group| group.label);
        let is_unlabelled = |&member: &usize| self.groups[member].label == Label::default();
        if labels().all(|label| label.instance.is_none()) && members.iter().any(is_unlabelled) {
            Some(
                "These are lines of the FlatZinc. For those of your model, run MiniZinc with --keep-paths -g, \
                 or name its constraints: constraint :: \"name\" ...",
            )
        } else if !self.has_domain_changes {
            Some(
                "MiniZinc turns simple constraints into domains. Its flag -g keeps most of them as constraints.",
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
