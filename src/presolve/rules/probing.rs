//! Takes in what the engine finds by propagating the model, and then each value of each Boolean.

use super::Applied;
use crate::model::ranges::Range;
use crate::model::{Constraint, IntVar, Kind, Lit, Model, Position, Unsatisfiable};

/// Looks for what holds in every solution of a normalised model.
pub(crate) type Probe<'a> = &'a dyn Fn(&Model) -> Result<Findings, Unsatisfiable>;

#[derive(Default)]
pub(crate) struct Findings {
    /// Variables, each with fewer values than its domain has.
    pub(crate) domains: Vec<(IntVar, Vec<Range>)>,
    pub(crate) equivalences: Vec<(Lit, Lit)>,
}

pub(super) fn apply(model: &mut Model, probe: Option<Probe>) -> Applied {
    let Some(probe) = probe else { return Ok(0) };
    let Findings { domains, equivalences } = probe(model)?;
    model.variables.journal.argue_from([]);
    for (var, values) in &domains {
        model.variables.restrict((*var).into(), values)?;
    }
    let equate = |&(a, b): &(Lit, Lit)| Constraint::new(Kind::Odd([a, !b][..].into()), Position::default());
    for equivalence in equivalences.iter().map(equate) {
        model.variables.journal.state(&equivalence);
        model.constraints.push(equivalence);
    }
    Ok(domains.len() + equivalences.len())
}
