//! Keeps the history of a slow propagation short.
//!
//! Bounds that converge slowly make a change for each step, and so could fill the memory on one level. But whatever
//! holds on a level follows from the decisions. So the level can be *condensed* to the last change of each bound,
//! with the decisions as the reason of every change. Conflict analysis then learns less from that level.

use super::history::Change;
use super::{Mode, Position, Reason, Relation, Store};

impl<M: Mode> Store<M> {
    /// Whether a later change has moved the same bound on.
    fn is_superseded(&self, position: Position) -> bool {
        let atom = self.change(position).atom;
        atom.relation == Relation::Ge && self.history.last[atom.var.side()] != position
    }

    /// Condenses the current level if most of its changes are superseded, unless a proof needs their reasons.
    pub(super) fn condense_if_repetitive(&mut self) {
        let Some(level) = self.levels.last().filter(|_| !self.logs_root()) else { return };
        let positions = level.changes..self.next_position();
        if 2 * positions.clone().filter(|&position| self.is_superseded(position)).count() > positions.len() {
            self.condense_level();
        }
    }

    /// Condenses the changes of the current level that follow its decision. No propagator may be running.
    pub(crate) fn condense_level(&mut self) {
        let Some(level) = self.levels.last().copied().filter(|_| M::LEARNING) else { return };
        let last_decision = self.history.changes.iter().rposition(|change| !change.reason.is_explained());
        let start = level.changes.max(last_decision.unwrap_or(0) as Position + 1);
        let reason = self.keep_decisions(level.changes..start, level.arena);

        // A superseded change takes the position of the last change of its bound, which implies it.
        let mut kept = Vec::new();
        let mut new_positions = vec![0; (self.next_position() - start) as usize];
        for position in (start..self.next_position()).filter(|&position| !self.is_superseded(position)) {
            new_positions[(position - start) as usize] = start + kept.len() as Position;
            let mut change = Change { reason, ..*self.change(position) };
            while change.previous >= start {
                change.previous = self.change(change.previous).previous;
            }
            kept.push(change);
        }
        for position in (start..self.next_position()).filter(|&position| self.is_superseded(position)) {
            let last = self.history.last[self.change(position).atom.var.side()];
            new_positions[(position - start) as usize] = new_positions[(last - start) as usize];
        }

        let backdated = self.backdated.get(self.levels.len()).into_iter().flatten();
        for lit in self.literal_trail[level.literals as usize..].iter().chain(backdated) {
            let position = &mut self.history.last[lit.index()];
            if *position >= start {
                *position = new_positions[(*position - start) as usize];
            }
        }
        self.history.changes.truncate(start as usize);
        kept.into_iter().for_each(|change| self.record_again(change));
    }

    /// Drops the stored reasons from `arena_len` on, but for those of the changes that `stay`, and stores the
    /// decisions in force as a reason.
    fn keep_decisions(&mut self, stay: std::ops::Range<Position>, arena_len: u32) -> Reason {
        let reason_end = |position| match self.change(position).reason {
            Reason::Atoms { start, len } => start + len,
            _ => 0,
        };
        let arena_len = stay.map(reason_end).fold(arena_len, u32::max);
        self.history.arena.truncate(arena_len as usize);
        let decisions = self.history.changes[1..].iter().filter(|change| !change.reason.is_explained());
        let atoms: Vec<_> = decisions.map(|change| change.atom).collect();
        self.history.store_atoms(|out| out.extend(atoms))
    }

    /// Appends a change whose atom is true already, and points the tables that find it at its new position.
    fn record_again(&mut self, change: Change) {
        let (position, atom) = (self.next_position(), change.atom);
        self.history.changes.push(change);
        match atom.relation {
            Relation::Ge => self.history.last[atom.var.side()] = position,
            Relation::Eq => self.history.fixed_at[atom.var.id()] = position,
            Relation::Ne => self.sweep_value(atom.var, atom.value, false, position),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::kernel::engine::CHANGES_BEFORE_CONDENSING;
    use crate::kernel::{Atom, Engine, Halt, Learning, Lit, Read};
    use crate::propagator::arithmetic::Max;
    use crate::propagator::distinct::{DistinctValues, Exempt, HallIntervals};
    use crate::propagator::harness::{Spec, check};

    #[test]
    fn reasons_hold_after_condensing() {
        let holds = |v: &[i64], b: &[bool]| {
            (0..4).all(|i| !v[..i].contains(&v[i])) && v[0].max(v[1]) == v[4] && (b[0] || v[2] < 3)
        };
        let spec = Spec::new(holds).ints(5, 0..=5).bools(1).order_dependent().condensing();
        check!(spec, |e, x, b| {
            use crate::view::{BoolView, IntView};
            e.add(DistinctValues::new(&x[..4], Exempt::default()));
            e.add(HallIntervals::new(&x[..4]));
            e.add(Max { operands: [x[0], x[1]], result: x[4] });
            let mut clause =
                vec![e.store.literal(BoolView::atom(b[0])), e.store.literal(IntView::le(x[2], 2))];
            e.store.add_clause(&mut clause)
        });
    }

    /// `z = max(x, y)` with `x < z` and, if the returned guard holds, `y < z`. Each round lowers the bounds by one.
    fn creeping(width: i64) -> (Engine<Learning>, Lit) {
        let mut engine = Engine::<Learning>::default();
        let [x, y, z] = [(); 3].map(|()| engine.store.new_int(0, width));
        let guard = engine.store.new_bool();
        engine.add(Max { operands: [x, y], result: z });
        engine.store.add_difference(Lit::TRUE, x, 1, z).unwrap();
        engine.store.add_difference(guard, y, 1, z).unwrap();
        engine.propagate().unwrap();
        engine.store.decide(guard.atom());
        (engine, guard)
    }

    #[test]
    fn a_slow_propagation_leaves_a_short_history_that_leads_back_to_its_decision() {
        let (mut engine, guard) = creeping(CHANGES_BEFORE_CONDENSING as i64);
        assert_eq!(engine.propagate(), Err(Halt::Conflict));
        assert!(engine.steps > CHANGES_BEFORE_CONDENSING as u64);
        assert!(engine.store.next_position() < CHANGES_BEFORE_CONDENSING + 1000);
        let (needed, mut reason): (Atom, _) = (engine.store.change(2).atom, Vec::new());
        engine.explain(2, needed, &mut reason);
        assert!(reason == [guard.atom()] && engine.store.entails(needed));
    }

    #[test]
    fn a_slow_propagation_pauses_ever_later_and_goes_on_to_its_end() {
        let (mut engine, _) = creeping(50_000);
        let mut pauses = Vec::new();
        while engine.propagate_or_pause() == Err(Halt::Stopped) {
            pauses.push(engine.steps);
        }
        assert!(pauses.len() >= 2 && pauses.windows(2).all(|pair| pair[1] > 2 * pair[0]), "{pauses:?}");
    }
}
