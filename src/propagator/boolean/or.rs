//! Disjunction with a result. Conjunction is this over negation views.

use crate::kernel::{Conflict, Mode, Store};
use crate::view::BoolView;

/// `⋁ bools ↔ result`, domain consistent. It is posted as one long and many binary clauses, which
/// are watched and explained for less than a propagator would cost.
pub(crate) struct Or<'a, B, R> {
    pub(crate) bools: &'a [B],
    pub(crate) result: R,
}

impl<B: BoolView, R: BoolView> Or<'_, B, R> {
    pub(crate) fn post<M: Mode>(self, s: &mut Store<M>) -> Result<(), Conflict> {
        let result = s.literal(self.result.atom());
        let mut clause: Vec<_> = self.bools.iter().map(|b| s.literal(b.atom())).collect();
        let mut pair = Vec::new();
        for &lit in &clause {
            pair.clear();
            pair.extend([!lit, result]);
            s.add_clause(&mut pair)?;
        }
        clause.push(!result);
        s.add_clause(&mut clause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::propagator::harness::{Consistency, Spec, check};
    use crate::view::Not;

    #[test]
    fn disjunction_and_conjunction() {
        let spec = |holds: fn(&[bool]) -> bool| {
            Spec::new(move |_, b| holds(b)).bools(4).reified().consistency(Consistency::Domain)
        };
        check!(spec(|b| b.contains(&true)), |e, _, b| Or { bools: &b[..4], result: b[4] }.post(&mut e.store));
        check!(spec(|b| !b.contains(&false)), |e, _, b| {
            Or { bools: &[b[0], b[1], b[2], b[3]].map(Not), result: Not(b[4]) }.post(&mut e.store)
        });
    }
}
