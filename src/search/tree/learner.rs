//! What a tree learns from its conflicts: the last nogood, the stored clauses, and the nogoods that are
//! worth sending to other workers.

use std::rc::Rc;

use crate::kernel::{Atom, ClauseKind, Conflict, Engine, Learning, Lit, Store};
use crate::learn::{Analysis, Database, Explanations, GlueTrend};
use crate::parameters::Parameters;

/// Totals of a tree's work at one moment.
#[derive(Clone, Copy, Default)]
pub(super) struct WorkDone {
    pub(super) in_all: u64,
    pub(super) on_watches: u64,
}

/// The nogoods that other workers have yet to receive.
struct Outbox {
    nogoods: Vec<Box<[Atom]>>,
    /// Other workers know only the variables below this number.
    shared_variables: usize,
}

impl Outbox {
    fn offer(&mut self, nogood: &[Atom]) {
        if nogood.iter().all(|atom| atom.var.id() < self.shared_variables) {
            self.nogoods.push(nogood.into());
        }
    }
}

pub(super) struct Learner {
    analysis: Analysis,
    database: Database,
    glue: GlueTrend,
    /// The work when the database was last full.
    work_when_full: WorkDone,
    /// Present if other workers listen.
    outbox: Option<Outbox>,
    parameters: Rc<Parameters>,
}

impl Learner {
    pub(super) fn new(parameters: Rc<Parameters>) -> Self {
        Self {
            analysis: Analysis::default(),
            database: Database::new(parameters.clone()),
            glue: GlueTrend::default(),
            work_when_full: WorkDone::default(),
            outbox: None,
            parameters,
        }
    }

    /// The atoms that conflict analysis has visited, as a measure of work.
    #[inline]
    pub(super) fn steps(&self) -> u64 {
        self.analysis.steps
    }

    /// Derives a nogood from the engine's conflict. Returns the level to jump back to and the kind of its
    /// clause, or `None` if the levels up to `floor` are inconsistent. Those are the restrictions of a subproblem.
    #[inline]
    pub(super) fn analyze(
        &mut self,
        engine: &mut Engine<Learning>,
        floor: usize,
    ) -> Option<(usize, ClauseKind)> {
        if !self.analysis.analyze(engine, floor) {
            return None;
        }
        let Analysis { nogood, glue, clauses, backjump_level, .. } = &self.analysis;
        if floor > 0 {
            return Some((floor.max(*backjump_level), ClauseKind::Local));
        }
        self.database.reward(&mut engine.store, clauses);
        self.glue.record(*glue, &self.parameters);
        if let Some(outbox) = &mut self.outbox
            && *glue <= self.parameters.max_exported_glue
            && nogood.len() <= self.parameters.max_exported_length
        {
            outbox.offer(nogood);
        }
        Some((*backjump_level, ClauseKind::Learned { glue: *glue }))
    }

    /// Takes the decisions up to `level` as the nogood. Returns the level to jump back to, or `None` if
    /// there are no such decisions.
    pub(super) fn block_decisions(&mut self, store: &Store<Learning>, level: usize) -> Option<usize> {
        // An assumption that was true already has a level but no decision.
        let mut decisions = (1..=level).rev().filter_map(|level| Some((level, store.decision(level)?)));
        self.analysis.nogood.clear();
        self.analysis.nogood.extend(decisions.clone().map(|(_, atom)| atom));
        decisions.next()?;
        Some(decisions.next().map_or(0, |(level, _)| level))
    }

    /// From now on, keeps the reasons that each analysis asks for.
    pub(super) fn keep_explanations(&mut self) {
        self.analysis.explanations = Some(Box::default());
    }

    #[inline]
    pub(super) fn explanations(&self) -> Option<&Explanations> {
        self.analysis.explanations.as_deref()
    }

    pub(super) fn glue(&self) -> &GlueTrend {
        &self.glue
    }

    pub(super) fn nogood(&self) -> &[Atom] {
        &self.analysis.nogood
    }

    /// The atoms that took part in the last conflict.
    #[inline]
    pub(super) fn involved(&self) -> impl Iterator<Item = Atom> {
        self.analysis.resolved.iter().chain(&self.analysis.nogood).copied()
    }

    /// Stores the clause that forbids the nogood, and propagates it. The store has jumped back.
    #[inline]
    pub(super) fn assert_nogood(
        &mut self,
        store: &mut Store<Learning>,
        kind: ClauseKind,
    ) -> Result<(), Conflict> {
        self.database.assert(store, &self.analysis.nogood, kind)
    }

    /// The levels of the decisions that the true `atom` follows from, the latest first.
    pub(super) fn levels_behind(&mut self, engine: &mut Engine<Learning>, atom: Atom) -> Vec<usize> {
        self.analysis.levels_behind(engine, atom)
    }

    /// As [`Self::levels_behind`], for the engine's conflict.
    pub(super) fn levels_behind_conflict(&mut self, engine: &mut Engine<Learning>) -> Vec<usize> {
        self.analysis.levels_behind_conflict(engine)
    }

    /// Counts a clause that was added at the root towards the database's limit, if it may be deleted.
    pub(super) fn count_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        // Shorter clauses are not stored as clauses.
        if kind != ClauseKind::Model && clause.len() > 2 {
            self.database.count(clause.len(), kind);
        }
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.database.is_full()
    }

    /// Deletes clauses, unless they are a cheap cache for a fixed order of search.
    pub(super) fn make_room(&mut self, store: &mut Store<Learning>, now: WorkDone, has_fixed_order: bool) {
        let before = std::mem::replace(&mut self.work_when_full, now);
        let (in_all, on_watches) = (now.in_all - before.in_all, now.on_watches - before.on_watches);
        let is_cheap = on_watches.saturating_mul(self.parameters.cache_work_ratio) < in_all;
        self.database.make_room(store, is_cheap && has_fixed_order);
    }

    pub(super) fn shed_memory(&mut self, store: &mut Store<Learning>) {
        self.database.shed_memory(store);
    }

    /// From now on, keeps the good nogoods on the first so many variables for other workers.
    pub(super) fn start_exporting(&mut self, shared_variables: usize) {
        self.outbox = Some(Outbox { nogoods: Vec::new(), shared_variables });
    }

    pub(super) fn export(&mut self, nogood: &[Atom]) {
        if let Some(outbox) = &mut self.outbox {
            outbox.offer(nogood);
        }
    }

    pub(super) fn take_exports(&mut self) -> Vec<Box<[Atom]>> {
        self.outbox.as_mut().map(|outbox| std::mem::take(&mut outbox.nogoods)).unwrap_or_default()
    }
}
