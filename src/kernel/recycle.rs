//! Takes back the literals that were made for learned clauses which have been deleted since.
//!
//! On wide domains most conflicts name new atoms. Without this, their literals would pile up for as long as search
//! runs, and each would slow down the sweeps of its variable.

use super::holes::Shape;
use super::{Atom, IntVar, Lit, Mode, ROOT, Store};

#[derive(Default)]
pub(super) struct Recycler {
    /// The variables below this number were made for the model, and stay.
    pub(super) first_recyclable: usize,
    /// Variables that stand for nothing. Each is true at the root until it is used again.
    spare: Vec<IntVar>,
    /// The number of later variables that were in use after the last recycling.
    survivors: usize,
}

impl<M: Mode> Store<M> {
    /// A Boolean for a new literal: a spare one if there is any.
    pub(super) fn new_literal(&mut self, shape: Shape) -> Lit {
        let Some(x) = self.recycler.spare.pop() else { return Lit::from_var(self.push_var(0, 1, shape)) };
        self.reset_boolean(x, shape, false);
        Lit::from_var(x)
    }

    /// Gives a Boolean a new shape and makes it true, or else free, as of the root.
    fn reset_boolean(&mut self, x: IntVar, shape: Shape, is_true: bool) {
        self.domains.shapes[x.id()] = shape;
        for (side, bound) in [(x.side(), i64::from(is_true)), ((-x).side(), -1)] {
            self.domains.lower[side] = bound;
            self.domains.root[side] = bound;
            self.domains.truth[side] = bound == 1;
            self.history.last[side] = ROOT;
        }
    }

    /// The number of variables that search has made and that are not spare.
    fn made_by_search(&self) -> usize {
        self.var_count() - self.recycler.first_recyclable - self.recycler.spare.len()
    }

    /// Whether search has made more than `limit` literals, and doubled their number since the last recycling.
    pub(crate) fn needs_recycling(&self, limit: usize) -> bool {
        self.made_by_search() > limit.max(2 * self.recycler.survivors)
    }

    /// At the root, frees each literal that search has made and that nothing mentions, the `kept` atoms included.
    /// A freed literal will come to mean another atom.
    pub(crate) fn recycle_literals(&mut self, kept: &[Atom]) {
        debug_assert_eq!(self.level(), 0);
        self.clauses.drop_satisfied_binaries(&self.domains);
        let mut is_free: Vec<_> =
            (0..self.var_count()).map(|id| self.is_recyclable(IntVar::from_id(id))).collect();
        let in_clauses = self.clauses.ids().flat_map(|clause| self.clauses.literals(clause));
        let literals = in_clauses.chain(&self.literal_trail[self.literals_seen..]).map(|lit| lit.var());
        literals.chain(kept.iter().map(|atom| atom.var)).for_each(|x| is_free[x.id()] = false);

        let unseen = self.literal_trail.len() - self.literals_seen;
        self.literal_trail.retain(|lit| !is_free[lit.var().id()]);
        self.literals_seen = self.literal_trail.len() - unseen;
        self.values.forget(|lit| is_free[lit.var().id()]);
        for x in (0..is_free.len()).filter(|&id| is_free[id]).map(IntVar::from_id) {
            self.reset_boolean(x, Shape::Boolean, true);
            self.recycler.spare.push(x);
        }
        self.recycler.survivors = self.made_by_search();
    }

    /// Whether `x` is a literal that search has made, and that no binary clause, link or propagator has.
    fn is_recyclable(&self, x: IntVar) -> bool {
        let lit = Lit::from_var(x);
        let is_watched = |lit: Lit| {
            self.clauses.implied_by(lit).next().is_some()
                || self.agenda.has_listeners(lit.var())
                || self.links.has_guard(lit)
        };
        x.id() >= self.recycler.first_recyclable
            && self.meaning(lit).is_some()
            && !is_watched(lit)
            && !is_watched(!lit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::{ClauseKind, Engine, Learning, Read, Reason};

    #[test]
    fn the_literals_of_deleted_clauses_serve_again_and_the_others_keep_their_meaning() {
        let mut engine = Engine::<Learning>::default();
        let xs = [(); 3].map(|()| engine.store.new_int(0, 1_000_000));
        let of_model = engine.store.literal(Atom::ge(xs[0], 77));
        engine.seal();
        let learn = |s: &mut Store<Learning>, xs: &[IntVar], value| {
            let mut clause = xs.iter().map(|&x| s.literal(Atom::ge(x, value))).collect();
            s.add_clause_as(&mut clause, ClauseKind::Learned { glue: 2 }).unwrap();
        };
        let s = &mut engine.store;
        learn(s, &xs[..2], 500_000);
        learn(s, &xs, 600_000);
        for round in 0..20 {
            (1..=10).for_each(|step| learn(s, &xs, 1000 * (10 * round + step)));
            let doomed: Vec<_> = s.clauses.ids().skip(1).collect();
            s.delete_clauses(&doomed);
            assert!(s.needs_recycling(0));
            s.recycle_literals(&[]);
            assert!(!s.needs_recycling(0) && s.known_literal(Atom::ge(xs[0], 1000)).is_none());
        }
        assert_eq!(s.var_count(), 1 + 3 + 1 + 2 + 3 + 30);
        assert_eq!(s.known_literal(Atom::ge(xs[0], 77)), Some(of_model));

        let reused = s.literal(Atom::ge(xs[2], 5));
        s.post(Atom::le(xs[0], 10), Reason::Unexplained).unwrap();
        s.decide(Atom::le(xs[1], 550_000));
        engine.propagate().unwrap();
        assert_eq!([xs[1], xs[2]].map(|x| engine.store.lower(x)), [500_000, 600_000]);
        assert!(engine.store.is_true(reused));
        engine.store.backtrack(0);
        assert!(!engine.store.is_true(reused) && !engine.store.is_true(!reused));
    }
}
