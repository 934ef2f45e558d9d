//! Chooses the next decision, from the model's branchers and from what conflicts have shown.
//!
//! A choice has two steps: a variable order proposes an atom, and a value hint may replace it by another
//! on the same variable. A new source of values is a [`Guide`] and an arm in [`value_hint`].

use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::goal::Goal;
use crate::kernel::{Atom, Domains, Engine, IntVar, Lit, Mode, Read, Store};
use crate::parameters::Parameters;
use crate::relaxation::{Relaxation, Rule};
use crate::search::Snapshot;
use crate::search::branch::{Activity, Brancher, Context, Hints};
use crate::view::IntView;

/// What chooses the decisions of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guide {
    /// The model's annotation, and then as `Conflicts`.
    Annotation,
    /// Recent conflicts choose the atom. It gets the truth value that it had last.
    Conflicts,
    /// Recent conflicts choose the variable. It gets its value in the best solution, if there is one.
    BestSolution,
    /// Recent conflicts choose the variable. It gets its value at the point of the linear relaxation.
    Point,
    /// The rule chooses among the integers that are fractional at that point, and then as `Point`.
    Fractional(Rule),
}

/// An assignment whose value of `x` is to be tried first.
#[inline]
fn value_hint(guide: Guide, goal: &Goal, x: IntVar) -> Option<&Snapshot> {
    match guide {
        Guide::Annotation | Guide::Conflicts | Guide::Point | Guide::Fractional(_) => None,
        Guide::BestSolution => goal.best_for(x),
    }
}

pub(super) struct Branching {
    warm_start: Hints,
    annotation: Option<Box<dyn Brancher>>,
    /// Fixes every variable that is left, but for the floats.
    completion: Box<dyn Brancher>,
    /// Made at the first conflict after a free decision, so that a complete annotation never pays for it.
    activity: Option<Activity>,
    /// The last decision did not come from the warm start or from obeying the annotation.
    is_free: bool,
    /// For each variable, the failures of its constraints. Empty if no brancher reads them.
    failure_counts: Vec<f32>,
    rng: SmallRng,
}

impl Branching {
    pub(super) fn new(
        domains: &mut Domains,
        warm_start: Vec<Atom>,
        annotation: Option<Box<dyn Brancher>>,
        completion: Box<dyn Brancher>,
        seed: u64,
    ) -> Self {
        Self {
            warm_start: Hints::new(domains, warm_start),
            annotation,
            completion,
            activity: None,
            is_free: false,
            failure_counts: Vec::new(),
            rng: SmallRng::seed_from_u64(seed),
        }
    }

    /// Starts to count failures for the first so many variables.
    pub(super) fn count_failures(&mut self, variables: usize) {
        self.failure_counts = vec![0.0; variables];
    }

    pub(super) fn rng(&mut self) -> &mut SmallRng {
        &mut self.rng
    }

    /// Whether search is following an order that the model has fixed.
    pub(super) fn has_fixed_order(&self) -> bool {
        !self.is_free
    }

    /// The next decision, or `None` if all variables but the floats are fixed.
    pub(super) fn choose<M: Mode>(
        &mut self,
        store: &mut Store<M>,
        guide: Guide,
        goal: &Goal,
        relaxation: Option<&mut Relaxation>,
        parameters: &Parameters,
    ) -> Option<Atom> {
        let level = store.level();
        let context = &mut Context {
            domains: store,
            level,
            rng: &mut self.rng,
            failures: &self.failure_counts,
            parameters,
        };
        let mut annotated = |context: &mut Context| self.annotation.as_mut()?.decide(context);

        self.is_free = false;
        if goal.improvement() == Atom::TRUE
            && let Some(atom) = self.warm_start.decide(context)
        {
            return Some(atom);
        }
        if guide == Guide::Annotation
            && let Some(atom) = annotated(context)
        {
            return Some(atom);
        }

        self.is_free = true;
        let mut relaxation = relaxation.filter(|_| matches!(guide, Guide::Point | Guide::Fractional(_)));
        if let (Guide::Fractional(rule), Some(relaxation)) = (guide, &mut relaxation)
            && let Some(atom) = relaxation.decide(context.domains, level, rule)
        {
            return Some(atom);
        }
        if let Some(lit) = self.activity.as_mut().and_then(|activity| activity.best(context.domains, level)) {
            let atom = context.domains.meaning(lit).unwrap_or(lit.atom());
            let opposes_hint = value_hint(guide, goal, atom.var).is_some_and(|hint| !hint.entails(atom));
            let opposes_point =
                relaxation.is_some_and(|it| it.satisfies(atom).or(it.satisfies(lit.atom())) == Some(false));
            return Some(if opposes_hint || opposes_point { !atom } else { atom });
        }
        if let Some(atom) =
            relaxation.and_then(|relaxation| relaxation.decide(context.domains, level, Rule::Round))
        {
            return Some(atom);
        }
        // With learning, the annotation orders the variables that no conflict has touched. Without it,
        // the completion is itself the order that adapts to conflicts.
        let proposed = if M::LEARNING { annotated(context) } else { None };
        let atom = proposed.or_else(|| self.completion.decide(context))?;
        let x = atom.var;
        match value_hint(guide, goal, x).map(|hint| hint.lower(x)) {
            Some(value) if context.domains.has(x, value) => Some(x.eq(value)),
            _ => Some(atom),
        }
    }

    pub(super) fn are_only_floats_left<M: Mode>(
        &mut self,
        store: &mut Store<M>,
        parameters: &Parameters,
    ) -> bool {
        let (level, rng, failures) = (store.level(), &mut self.rng, &self.failure_counts);
        self.completion.decide(&mut Context { domains: store, level, rng, failures, parameters }).is_none()
    }

    /// How many of the first `decisions` a restart would make again, because no open literal is more active.
    pub(super) fn repeated_decisions<M: Mode>(
        &mut self,
        store: &Store<M>,
        decisions: impl Iterator<Item = Atom>,
    ) -> usize {
        let Some(activity) = &mut self.activity else { return 0 };
        let least = activity.best(store, store.level()).map_or(0.0, |next| activity.score_of(next));
        decisions
            .take_while(|&atom| store.known_literal(atom).is_some_and(|lit| activity.score_of(lit) >= least))
            .count()
    }

    /// The literals that have taken part in a conflict, the most active first.
    pub(super) fn by_activity(&self) -> Vec<Lit> {
        self.activity.as_ref().map(Activity::ranking).unwrap_or_default()
    }

    /// Counts the engine's conflict against the variables of the constraint that failed.
    #[inline]
    pub(super) fn blame<M: Mode>(&mut self, engine: &Engine<M>) {
        if self.failure_counts.is_empty() {
            return;
        }
        engine.for_each_culprit(|x| {
            if let Some(count) = self.failure_counts.get_mut(x.id()) {
                *count += 1.0;
            }
        });
    }

    /// Raises the activity of the literals that took part in a conflict. Conflicts under the annotation do not count,
    /// since they would draw free search away from where it was.
    #[inline]
    pub(super) fn bump(&mut self, involved: impl Iterator<Item = Lit>, parameters: &Parameters) {
        if self.is_free {
            let activity = self.activity.get_or_insert_with(|| Activity::new(parameters.activity_decay));
            involved.for_each(|lit| activity.bump(lit));
            activity.decay();
        }
    }

    /// Drops what is known about literals, some of which are to change their meaning.
    pub(super) fn forget_activity(&mut self) {
        self.activity = None;
    }

    /// To be called before the store undoes every level above `level`.
    #[inline]
    pub(super) fn before_backtrack<M: Mode>(&mut self, store: &Store<M>, level: usize) {
        if let Some(activity) = &mut self.activity {
            activity.backtrack(level, store.literals_above(level));
        }
    }
}
