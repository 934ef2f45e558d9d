//! Describes sets by a Boolean for each element, so that whole sets, and elements in all sets, can be exchanged.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sketch::{Node, Sketch};
use crate::model::ranges::{self, Range};
use crate::model::{
    Arguments, Constraint, Enforcement, IntVar, Kind, Lit, Model, Operation, Position, Set, SetConstraint,
    SetVar, Unsatisfiable, Variable, Variables,
};

/// The sets of a model with more memberships than this stay in place.
const MAX_MEMBERSHIPS: i64 = 20_000;

/// New Booleans, each of which is true if a set lacks an element. The least solution thus has the early elements in
/// the early sets, which is where search puts them.
#[derive(Default)]
pub(super) struct Absences {
    /// In the order of their variables.
    entries: Vec<(IntVar, SetVar, i64)>,
    /// The entries from here on are of sets that are the results of operations.
    first_result: usize,
}

impl Absences {
    pub(super) fn new(model: &mut Model) -> Self {
        let variables = &mut model.variables;
        let sizes = variables.sets().map(|set| ranges::size(variables.universe(set)));
        if variables.sets().len() == 0 || sizes.sum::<i64>() > MAX_MEMBERSHIPS {
            return Self::default();
        }
        let result = |constraint: &Constraint| match &constraint.kind {
            Kind::Set(it) if let SetConstraint::Combine { result: Set::Variable(set), .. } = **it => {
                Some(set)
            }
            _ => None,
        };
        let results: FxHashSet<_> = model.constraints.iter().filter_map(result).collect();
        let mut sets: Vec<_> = variables.sets().collect();
        sets.sort_by_key(|set| results.contains(set));
        let mut entries = Vec::new();
        for set in sets {
            for element in Vec::from_iter(elements(variables.universe(set))) {
                entries.push((variables.new_bool().var(), set, element));
            }
        }
        Self { first_result: entries.partition_point(|entry| !results.contains(&entry.1)), entries }
    }

    /// Whether `var` is worth comparing. The result of an operation follows from its operands, and needs no variable
    /// unless a constraint looks at it.
    pub(super) fn is_comparable(&self, var: IntVar) -> bool {
        self.entries.get(self.first_result).is_none_or(|first| var < first.0)
    }

    /// Gives their meaning to the Booleans that the constraints from `first_new` on use, and fixes the others.
    pub(super) fn define(self, model: &mut Model, first_new: usize) -> Result<(), Unsatisfiable> {
        let mut used = FxHashSet::default();
        model.constraints[first_new..].for_each_int(|var| _ = used.insert(var));
        for (var, set, element) in self.entries {
            if used.contains(&var) {
                let contains = SetConstraint::Contains { x: crate::model::Int::constant(element), set };
                let constraint = Constraint::new(contains.into(), Position::default());
                model.constraints.push(Constraint {
                    enforcement: Enforcement::equivalent_to(!Lit::of(var)),
                    ..constraint
                });
            } else {
                model.variables.make_true(Lit::of(var))?;
            }
        }
        Ok(())
    }
}

fn elements(set: &[Range]) -> impl Iterator<Item = i64> {
    set.iter().flat_map(|&(low, high)| low..=high)
}

/// The nodes of the sets and of the elements. Each Boolean is linked to one of each.
#[derive(Default)]
pub(super) struct SetNodes {
    sets: Vec<Node>,
    elements: FxHashMap<i64, Node>,
    /// Some constraint may tell any element from any other.
    pins_elements: bool,
}

impl SetNodes {
    pub(super) fn new(s: &mut Sketch, variables: &Variables, absences: &Absences) -> Self {
        if absences.entries.is_empty() {
            return Self::default();
        }
        let mut nodes =
            Self { sets: variables.sets().map(|_| s.node("set", [])).collect(), ..Self::default() };
        for &(var, set, element) in &absences.entries {
            let element = *nodes.elements.entry(element).or_insert_with(|| s.node("element of sets", []));
            [nodes.sets[set.index()], element].into_iter().for_each(|node| s.number(node, 0, var));
        }
        nodes
    }

    /// The node of a constraint that treats all elements alike, or names those that it does not.
    pub(super) fn describe(&self, s: &mut Sketch, constraint: &SetConstraint) -> Option<Node> {
        let is_asymmetric = |operation| i64::from(operation == Operation::Diff);
        match constraint {
            _ if self.sets.is_empty() => None,
            SetConstraint::Subset { x, y } => self.relation(s, "subset", 0, [(0, x), (1, y)]),
            SetConstraint::Equal { x, y } => self.relation(s, "equal sets", 0, [(0, x), (0, y)]),
            &SetConstraint::Combine { operation, ref x, ref y, ref result } => self.relation(
                s,
                "combine",
                operation as i64,
                [(0, x), (is_asymmetric(operation), y), (2, result)],
            ),
            SetConstraint::Size { set, size } => {
                self.relation(s, "size", 0, [(0, set)]).inspect(|&node| s.number(node, 1, *size))
            }
            SetConstraint::Union { parts, whole, is_complemented: false } => {
                self.relation(s, "union", 0, parts.iter().map(|part| (0, part)).chain([(1, whole)]))
            }
            SetConstraint::Disjoint { parts, whole } => {
                let wholes = whole.iter().map(|whole| (1, whole));
                self.relation(s, "disjoint", 0, parts.iter().map(|part| (0, part)).chain(wholes))
            }
            SetConstraint::AtMostOneShared { sets } => {
                self.relation(s, "one shared", 0, sets.iter().map(|set| (0, set)))
            }
            SetConstraint::Contains { x, set } => {
                let element = *self.elements.get(&x.as_constant()?)?;
                self.relation(s, "contains", 0, [(0, &Set::Variable(*set))])
                    .inspect(|&node| s.link(node, 1, element))
            }
            _ => None,
        }
    }

    fn relation<'a>(
        &self,
        s: &mut Sketch,
        name: &'static str,
        variant: i64,
        sets: impl IntoIterator<Item = (i64, &'a Set)>,
    ) -> Option<Node> {
        let sets: Vec<_> =
            sets.into_iter().map(|(role, set)| Some((role, self.set(s, set)?))).collect::<Option<_>>()?;
        let node = s.node(name, [variant]);
        sets.into_iter().for_each(|(role, set)| s.link(node, role, set));
        Some(node)
    }

    /// `None` for a constant with an element that no variable can have.
    fn set(&self, s: &mut Sketch, set: &Set) -> Option<Node> {
        match set {
            Set::Variable(var) => Some(self.sets[var.index()]),
            Set::Constant(ranges) => {
                let members: Vec<_> =
                    elements(ranges).map(|it| self.elements.get(&it)).collect::<Option<_>>()?;
                let node = s.node("constant set", []);
                members.into_iter().for_each(|&element| s.link(node, 0, element));
                Some(node)
            }
        }
    }

    /// Keeps each set of a constraint in place, and with them all elements.
    pub(super) fn pin(&mut self, s: &mut Sketch, kind: &Kind) {
        kind.variables(&mut |variable| {
            if let Variable::Set(set) = variable
                && let Some(&node) = self.sets.get(set.index())
            {
                s.pin(node);
                self.pins_elements = true;
            }
        });
    }

    pub(super) fn finish(self, s: &mut Sketch) {
        self.elements.into_values().filter(|_| self.pins_elements).for_each(|element| s.pin(element));
    }
}
