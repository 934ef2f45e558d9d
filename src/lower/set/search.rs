//! The set arguments of search annotations.

use super::Set;
use super::ranges;
use crate::flatzinc::{Array, Value};
use crate::kernel::{Atom, Domains, SetVar};
use crate::lower::Bindings;

/// The variables of an array of sets, without its constants.
pub(in crate::lower) fn variables(bindings: &Bindings, sets: Array) -> Option<Vec<SetVar>> {
    let variable = |set| if let Some(Set::Variable(x)) = bindings.set(set) { Some(x.var) } else { None };
    sets.iter().filter(|set| !matches!(set, Value::Set(_))).map(variable).collect()
}

/// The memberships that give each set its value.
pub(in crate::lower) fn hints(
    bindings: &Bindings,
    s: &Domains,
    sets: Array,
    values: Array,
) -> Option<Vec<Atom>> {
    let mut hints = Vec::new();
    for (set, value) in sets.iter().zip(values.iter()).filter(|(set, _)| !matches!(set, Value::Set(_))) {
        let (Some(Set::Variable(x)), Value::Set(value)) = (bindings.set(set), value) else { return None };
        hints.extend(s.members(x.var).map(|(e, lit)| if ranges::has(value, e) { lit } else { !lit }.atom()));
    }
    Some(hints)
}
