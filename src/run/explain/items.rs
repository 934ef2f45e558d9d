//! The constraint items of a file, and which of them only define variables that the others use.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::flatzinc::{Model, Position, Value, VarId};

/// The items of a file, and the definitions that each needs.
pub(super) struct Items<'f> {
    pub(super) file: &'f Model,
    /// By item, its constraints. Another library's constraint may have been rewritten into several.
    pub(super) constraints: Vec<Range<usize>>,
    /// By variable, the first one that it is an alias of.
    pub(super) originals: Vec<VarId>,
    /// By such an original, the items that define it as an introduced variable.
    definitions: FxHashMap<VarId, Vec<usize>>,
}

impl<'f> Items<'f> {
    pub(super) fn new(file: &'f Model) -> Self {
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

    pub(super) fn position(&self, item: usize) -> Position {
        self.file.constraint(self.constraints[item].start).position
    }

    /// Adds the definitions of the variables in `value`.
    pub(super) fn definitions_in(&self, value: Value, found: &mut Vec<usize>) {
        match value {
            Value::Var(id) => {
                found.extend(self.definitions.get(&self.originals[id.index()]).into_iter().flatten())
            }
            Value::Array(values) => values.iter().for_each(|value| self.definitions_in(value, found)),
            _ => {}
        }
    }

    /// The definitions of the variables in an item, with repeats. One may be the item itself.
    pub(super) fn used_by(&self, item: usize) -> Vec<usize> {
        let mut found = Vec::new();
        for index in self.constraints[item].clone() {
            self.definitions_in(Value::Array(self.file.constraint(index).args), &mut found);
        }
        found
    }

    /// By item, whether it is one of those `waiting`, or a definition that they need.
    pub(super) fn closure(&self, mut waiting: Vec<usize>) -> Vec<bool> {
        let mut is_needed = vec![false; self.constraints.len()];
        while let Some(item) = waiting.pop() {
            if !std::mem::replace(&mut is_needed[item], true) {
                waiting.extend(self.used_by(item).into_iter().filter(|&other| !is_needed[other]));
            }
        }
        is_needed
    }

    /// The items that can be blamed. Together with those `given`, their closure is the whole file.
    pub(super) fn suspects(&self, given: &[usize]) -> Vec<usize> {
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
