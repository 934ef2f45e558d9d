//! Finds the derived propagators by running every rule of the table on arguments of many shapes.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::instance::Instance;
use super::probe::Probe;
use super::trace;
use crate::flatzinc::parse;
use crate::lower::{Request, table};

/// The seeded models for each rule.
const PROBES: u64 = 400;

/// A header, and a tab-separated row for each derived propagator with the constraints that post it.
pub(crate) fn list_derivations() -> String {
    let mut text = "type\tbase propagator\tviews\tconstraint\n".to_owned();
    for (Instance { variable_type, base, views }, constraints) in derivations(PROBES) {
        let constraints = Vec::from_iter(constraints).join(",");
        text += &format!("{variable_type}\t{base}\t{views}\t{constraints}\n");
    }
    text
}

fn derivations(probes: u64) -> BTreeMap<Instance, IndexSet<String>> {
    let table = table();
    let mut found = BTreeMap::<_, IndexSet<_>>::new();
    for (name, rules) in &table.rules {
        let mut posted = FxHashSet::default();
        for (rule, seed) in rules.iter().flat_map(|rule| (0..probes).map(move |seed| (rule, seed))) {
            let Some(text) = Probe::model(name, rule, seed) else { continue };
            let model = parse(text.as_bytes(), "probe").expect("a probe is well formed");
            let request = Request {
                learning: seed % 2 == 1,
                free_search: false,
                float_step: None,
                exact_sets: seed % 7 == 6,
                views: true,
                bitset_limit: None,
            };
            // A rule may refuse arguments that have the right types.
            if let Ok(mut trace) = trace(&model, &table, request) {
                posted.extend(trace.posted.pop().into_iter().flatten());
            }
        }
        for instance in posted.into_iter().map(Instance::from).collect::<BTreeSet<_>>() {
            found.entry(instance).or_default().insert(name.clone());
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_of_parameter_has_examples() {
        for (name, rules) in &table().rules {
            assert!(rules.iter().all(|rule| Probe::model(name, rule, 0).is_some()), "{name}");
        }
    }

    #[test]
    fn the_papers_derivations_are_found() {
        let found = derivations(12);
        let has = |base: &str, view: &str, constraint: &str| {
            found
                .iter()
                .any(|(row, by)| row.base == base && row.views.contains(view) && by.contains(constraint))
        };
        assert!(has("Max", "negation", "int_min"));
        assert!(has("Count", "Constant", "viewsolve_specialised_count"));
        assert!(has("Equal", "Constant", "viewsolve_specialised_eq"));
        assert!(has("Intersection", "Complement", "set_union"));
        assert!(found.keys().all(|row| !row.views.contains("::") && !row.views.contains("Wide")));
    }
}
