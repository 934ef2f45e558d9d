//! The propagators, and the loop that runs them to a common fixpoint.

use std::any::Any;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::cycles::find_positive_cycle;
use super::history::Failure;
use super::propagator::DynPropagator;
use super::{Conflict, IntVar, Learning, Mode, Position, Propagator, Reason, Store, Subscriptions};

/// Why propagation ended before its fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Conflict,
    /// The stop flag was raised, or the engine has paused: see [`Engine::may_pause`]. The domains are at no
    /// fixpoint.
    Stopped,
}

impl From<Conflict> for Halt {
    fn from(_: Conflict) -> Self {
        Self::Conflict
    }
}

/// When an observer of propagation is called, relative to the run of a propagator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    Before,
    After,
}

/// Steps between two looks at the stop flag and at the length of a propagation. The flag is also read after each
/// run of a propagator, which may have been long.
const STEPS_PER_POLL: u64 = 64;

/// A propagation that has taken this many steps, and some more for each constraint, is searched for a
/// cycle of differences. A search visits every constraint, so it must be rare next to ordinary work.
const STEPS_BEFORE_CYCLE_CHECK: u64 = 2048;
const CYCLE_CHECK_STEPS_PER_PROPAGATOR: u64 = 4;

/// The first pause comes after this many times the steps before the first check for a cycle.
const INITIAL_PATIENCE: u64 = 4;

/// A propagation that adds this many changes to the history has its level condensed, if most are superseded.
pub(super) const CHANGES_BEFORE_CONDENSING: Position = 1 << 19;
/// A long propagation drops repeated notes once in this many steps.
const STEPS_PER_NOTE_CLEANING: u64 = 1 << 18;

/// The ticks that a run of a propagator costs for each unit of its estimated cost.
const TICKS_PER_COST: u64 = 8;

/// Where one propagation began, and what it has to reach before it is looked at again.
struct Progress {
    first_step: u64,
    /// In steps since the first.
    next_cycle_check: u64,
    next_condensing: Position,
}

/// A store and the propagators on it. They are apart so that a running propagator can borrow the store.
pub(crate) struct Engine<M> {
    pub(crate) store: Store<M>,
    pub(super) propagators: Vec<Box<dyn DynPropagator>>,
    /// The variables of all propagators. Those of number `i` lie between `scope_ends[i]` and the next.
    scopes: Vec<IntVar>,
    scope_ends: Vec<u32>,
    /// The variables of the propagator that is being added.
    scratch: Vec<IntVar>,
    /// The propagator that caused the last conflict, if one did.
    pub(super) failed_propagator: Option<u32>,
    /// Another thread raises this flag to end a propagation early.
    pub(crate) stop: Arc<AtomicBool>,
    /// Propagator runs and adjacency lists visited: a measure of work that is the same on any machine.
    pub(crate) steps: u64,
    /// While this is set, a propagation that converges slowly returns before its fixpoint, and clears it.
    pub(super) pauses_when_slow: bool,
    /// While this is set, a propagation above the root that converges very slowly ends with [`Halt::Stopped`]. The
    /// next one goes on from there, unless search backtracks.
    pub(crate) may_pause: bool,
    /// How slow that is. It doubles with each pause, so a propagation that is begun again and again will end.
    patience: u64,
}

impl<M> Default for Engine<M> {
    fn default() -> Self {
        Self {
            store: Store::default(),
            propagators: Vec::new(),
            scopes: Vec::new(),
            scope_ends: vec![0],
            scratch: Vec::new(),
            failed_propagator: None,
            stop: Arc::default(),
            steps: 0,
            pauses_when_slow: false,
            may_pause: false,
            patience: INITIAL_PATIENCE,
        }
    }
}

impl<M: Mode> Engine<M> {
    /// The same problem in another mode. Only at the root.
    pub(crate) fn into_mode<N: Mode>(self) -> Engine<N> {
        let Self { store, propagators, scopes, scope_ends, scratch, failed_propagator, stop, steps, .. } =
            self;
        Engine {
            store: store.into_mode(),
            propagators,
            scopes,
            scope_ends,
            scratch,
            failed_propagator,
            stop,
            steps,
            ..Engine::default()
        }
    }

    /// Adds a propagator at the root. It first runs in the next [`Self::propagate`].
    pub(crate) fn add<P: Propagator>(&mut self, mut propagator: P) {
        debug_assert_eq!(self.store.level(), 0);
        let mut subscriptions = Subscriptions::open(&mut self.store, &mut self.scratch, P::PRIORITY);
        propagator.subscribe(&mut subscriptions);
        let has_negation = subscriptions.has_negation;
        subscriptions.close();
        self.store.log_post(std::any::type_name::<P>(), || has_negation);
        self.register(Box::new(propagator));
    }

    fn register(&mut self, propagator: Box<dyn DynPropagator>) {
        self.propagators.push(propagator);
        self.scopes.extend_from_slice(&self.scratch);
        self.scope_ends.push(self.scopes.len() as u32);
    }

    /// Prepares for search, once the model is posted.
    pub(crate) fn seal(&mut self) {
        self.store.agenda.compact();
        self.store.links.compact();
        self.store.links.sort_queue();
        self.store.recycler.first_recyclable = self.store.var_count();
    }

    /// The number of propagators, binary links included.
    pub(crate) fn propagator_count(&self) -> usize {
        self.propagators.len() + self.store.links.count
    }

    /// The number that the next propagator gets.
    pub(crate) fn next_propagator(&self) -> usize {
        self.propagators.len()
    }

    /// The propagator that caused the last conflict, if one did.
    pub(crate) fn failed_propagator(&self) -> Option<u32> {
        self.failed_propagator
    }

    /// The same engine, if its mode is that of learning.
    pub(crate) fn as_learning(&mut self) -> Option<&mut Engine<Learning>> {
        (self as &mut dyn Any).downcast_mut()
    }

    pub(super) fn scope(&self, propagator: usize) -> &[IntVar] {
        &self.scopes[self.scope_ends[propagator] as usize..self.scope_ends[propagator + 1] as usize]
    }

    /// Calls `visit` on the variables of the constraint that caused the last conflict.
    pub(crate) fn for_each_culprit(&self, mut visit: impl FnMut(IntVar)) {
        let mut visit = |x| visit(self.store.owner(x));
        if let Some(propagator) = self.failed_propagator {
            return self.scope(propagator as usize).iter().copied().for_each(visit);
        }
        let Failure { atom, reason } = self.store.history.failure;
        match reason {
            Reason::Clause(clause) => {
                for lit in self.store.clauses.literals(clause) {
                    visit(lit.var());
                }
                return;
            }
            Reason::Implied(lit) => visit(lit.var()),
            Reason::Difference { from: x, .. } | Reason::Fixed { var: x, .. } => visit(x),
            _ => {}
        }
        if let Some(atom) = atom {
            visit(atom.var);
        }
    }

    /// Runs clauses, then links, then propagators by priority, until nothing changes.
    pub(crate) fn propagate(&mut self) -> Result<(), Halt> {
        let result = self.propagate_with(|_, _, _| {});
        if self.store.logs_root() && self.store.level() == 0 && result == Err(Halt::Conflict) {
            self.log_failure();
        }
        result
    }

    /// As [`Self::propagate`], with [`Self::may_pause`] set.
    pub(crate) fn propagate_or_pause(&mut self) -> Result<(), Halt> {
        self.may_pause = true;
        let result = self.propagate();
        self.may_pause = false;
        result
    }

    /// As [`Self::propagate`], and calls `observe` around each run of a propagator that does not fail.
    #[inline]
    pub(super) fn propagate_with(
        &mut self,
        mut observe: impl FnMut(&Self, Moment, usize),
    ) -> Result<(), Halt> {
        self.failed_propagator = None;
        let mut progress = Progress {
            first_step: self.steps,
            next_cycle_check: self.slow_steps(),
            next_condensing: self.store.next_position() + CHANGES_BEFORE_CONDENSING,
        };
        loop {
            self.store.run_clauses()?;
            let ran_links = self.store.run_links()?;
            if !ran_links {
                let Some(propagator) = self.store.agenda.queue.start() else { return Ok(()) };
                observe(self, Moment::Before, propagator as usize);
                self.run(propagator)?;
                observe(self, Moment::After, propagator as usize);
            }
            self.steps += 1;
            let is_poll = self.steps.is_multiple_of(STEPS_PER_POLL);
            if (is_poll || !ran_links) && self.stop.load(Ordering::Relaxed) {
                return Err(Halt::Stopped);
            }
            if is_poll && self.handle_slowness(&mut progress)?.is_break() {
                return Ok(());
            }
        }
    }

    /// Does what is due in a long propagation: bounds its memory, looks for a cycle, or ends it early.
    fn handle_slowness(&mut self, progress: &mut Progress) -> Result<ControlFlow<()>, Halt> {
        let steps = self.steps - progress.first_step;
        if self.store.next_position() > progress.next_condensing {
            self.store.condense_if_repetitive();
            progress.next_condensing = self.store.next_position() + CHANGES_BEFORE_CONDENSING;
        }
        if steps >= STEPS_PER_NOTE_CLEANING && self.steps.is_multiple_of(STEPS_PER_NOTE_CLEANING) {
            self.store.agenda.queue.drop_repeated_notes();
        }
        if steps > progress.next_cycle_check {
            // Doubling keeps the checks a vanishing share of a propagation that is just long.
            progress.next_cycle_check *= 2;
            self.refute_cycle()?;
            if std::mem::take(&mut self.pauses_when_slow) {
                return Ok(ControlFlow::Break(()));
            }
            if self.may_pause && self.store.level() > 0 && steps / self.patience >= self.slow_steps() {
                self.patience *= 2;
                return Err(Halt::Stopped);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The steps from which a propagation is slow.
    #[inline]
    fn slow_steps(&self) -> u64 {
        STEPS_BEFORE_CYCLE_CHECK
            + CYCLE_CHECK_STEPS_PER_PROPAGATOR * self.propagators.len() as u64
            + self.store.links.count as u64
    }

    #[inline]
    fn run(&mut self, propagator: u32) -> Result<(), Conflict> {
        self.store.history.running = propagator;
        self.store.ticks += TICKS_PER_COST * self.store.agenda.queue.cost(propagator);
        let erased = &mut *self.propagators[propagator as usize];
        let result =
            M::select(erased, &mut self.store, DynPropagator::run_plain, DynPropagator::run_learning);
        self.store.agenda.queue.finish(propagator, result.ok());
        if result.is_err() {
            self.failed_propagator = Some(propagator);
        }
        result.map(drop)
    }

    /// Fails if the differences that hold now form a cycle that has no solution.
    #[cold]
    fn refute_cycle(&mut self) -> Result<(), Conflict> {
        let mut differences = Vec::new();
        self.store.active_differences(&mut differences);
        for (index, propagator) in self.propagators.iter().enumerate() {
            if !self.store.agenda.queue.is_subsumed(index) {
                propagator.differences(&self.store, &mut differences);
            }
        }
        match find_positive_cycle(&self.store, &differences) {
            Some(atoms) => Err(self.store.fail(|| atoms)),
            None => Ok(()),
        }
    }

    /// Whether there is nothing but propagators, and all of them are subsumed.
    #[cfg(test)]
    pub(crate) fn is_subsumed(&self) -> bool {
        let only_propagators = self.store.links.count == 0 && self.store.clauses.is_empty();
        only_propagators
            && (0..self.propagators.len()).all(|index| self.store.agenda.queue.is_subsumed(index))
    }

    /// Queues every propagator, so that a test can see whether a fixpoint was one.
    #[cfg(test)]
    pub(crate) fn wake_everyone(&mut self) {
        self.store.agenda.queue.wake_everyone();
    }
}
