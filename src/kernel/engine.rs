//! The propagators, and the loop that runs them to a common fixpoint.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::cycles::find_positive_cycle;
use super::propagator::Erased;
use super::{Conflict, IntVar, Mode, Propagator, Reason, Store, Subscriptions};

/// Why propagation ended before its fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Conflict,
    /// The stop flag was raised. The domains mean nothing any more.
    Stopped,
}

impl From<Conflict> for Halt {
    fn from(_: Conflict) -> Self {
        Self::Conflict
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    Before,
    After,
}

/// Steps between two looks at the stop flag.
const STEPS_PER_POLL: u64 = 64;

pub(crate) struct Engine<M> {
    pub(crate) store: Store<M>,
    pub(super) propagators: Vec<Box<dyn Erased>>,
    /// The variables of all propagators, and where those of each end.
    scopes: Vec<IntVar>,
    scope_ends: Vec<u32>,
    scratch: Vec<IntVar>,
    /// The propagator that caused the last conflict, if one did.
    pub(super) culprit: Option<u32>,
    pub(crate) stop: Arc<AtomicBool>,
    /// Propagator runs and adjacency lists visited: a measure of work that is the same on any machine.
    pub(crate) steps: u64,
}

impl<M> Default for Engine<M> {
    fn default() -> Self {
        Self {
            store: Store::default(),
            propagators: Vec::new(),
            scopes: Vec::new(),
            scope_ends: vec![0],
            scratch: Vec::new(),
            culprit: None,
            stop: Arc::default(),
            steps: 0,
        }
    }
}

impl<M: Mode> Engine<M> {
    /// The same problem in another mode. Only at the root.
    pub(crate) fn into_mode<N: Mode>(self) -> Engine<N> {
        let Self { store, propagators, scopes, scope_ends, scratch, culprit, stop, steps } = self;
        Engine { store: store.into_mode(), propagators, scopes, scope_ends, scratch, culprit, stop, steps }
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

    fn register(&mut self, propagator: Box<dyn Erased>) {
        self.propagators.push(propagator);
        self.scopes.extend_from_slice(&self.scratch);
        self.scope_ends.push(self.scopes.len() as u32);
    }

    /// Prepares for search, once the model is posted.
    pub(crate) fn seal(&mut self) {
        self.store.agenda.compact();
        self.store.links.compact();
        self.store.links.sort_queue();
    }

    /// The number of propagators, binary links included.
    pub(crate) fn propagator_count(&self) -> usize {
        self.propagators.len() + self.store.links.count
    }

    pub(super) fn scope(&self, propagator: usize) -> &[IntVar] {
        &self.scopes[self.scope_ends[propagator] as usize..self.scope_ends[propagator + 1] as usize]
    }

    /// Calls `blame` on the variables of the constraint that caused the last conflict.
    pub(crate) fn for_each_culprit(&self, mut blame: impl FnMut(IntVar)) {
        let mut blame = |x| blame(self.store.owner(x));
        if let Some(propagator) = self.culprit {
            return self.scope(propagator as usize).iter().copied().for_each(blame);
        }
        let (atom, reason) = self.store.history.failure;
        match reason {
            Reason::Clause(clause) => {
                return self.store.clauses.literals(clause).iter().for_each(|l| blame(l.var()));
            }
            Reason::Implied(lit) => blame(lit.var()),
            Reason::Difference { from: x, .. } | Reason::Fixed { var: x, .. } => blame(x),
            _ => {}
        }
        atom.into_iter().for_each(|atom| blame(atom.var));
    }

    /// Runs clauses, then links, then propagators by priority, until nothing changes.
    pub(crate) fn propagate(&mut self) -> Result<(), Halt> {
        self.propagate_with(|_, _, _| {})
    }

    /// As [`Self::propagate`], and calls `observe` around each run of a propagator that does not fail.
    #[inline]
    pub(super) fn propagate_with(
        &mut self,
        mut observe: impl FnMut(&Self, Moment, usize),
    ) -> Result<(), Halt> {
        self.culprit = None;
        let first_step = self.steps;
        let mut patience = 2048 + 4 * self.propagators.len() as u64 + self.store.links.count as u64;
        loop {
            self.store.run_clauses()?;
            if !self.store.run_links()? {
                let Some(propagator) = self.store.agenda.queue.start() else { return Ok(()) };
                observe(self, Moment::Before, propagator as usize);
                self.run(propagator)?;
                observe(self, Moment::After, propagator as usize);
            }
            self.steps += 1;
            if self.steps.is_multiple_of(STEPS_PER_POLL) {
                if self.stop.load(Ordering::Relaxed) {
                    return Err(Halt::Stopped);
                }
                if self.steps - first_step > patience {
                    patience *= 2;
                    self.refute_cycle()?;
                }
            }
        }
    }

    #[inline]
    fn run(&mut self, propagator: u32) -> Result<(), Conflict> {
        self.store.history.running = propagator;
        self.store.ticks += 8 * self.store.agenda.queue.weight(propagator);
        let erased = &mut *self.propagators[propagator as usize];
        let result = M::select(erased, &mut self.store, Erased::run_plain, Erased::run_learning);
        self.store.agenda.queue.finish(propagator, result.ok());
        if result.is_err() {
            self.culprit = Some(propagator);
        }
        result.map(drop)
    }

    #[cold]
    fn refute_cycle(&mut self) -> Result<(), Conflict> {
        let mut differences = Vec::new();
        self.store.active_differences(&mut differences);
        for (index, propagator) in self.propagators.iter().enumerate() {
            if !self.store.agenda.queue.is_subsumed(index) {
                propagator.differences(&self.store, &mut differences);
            }
        }
        find_positive_cycle(&self.store, &differences).map_or(Ok(()), |atoms| Err(self.store.fail(|| atoms)))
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
