//! Decides which variables are searched, and from what the others are computed.
//!
//! A *candidate* is a way to compute some variables from others. It is taken as soon as those are known, so the
//! result has no cycle. When none can be taken, one more variable is searched, the modeller's own choices first.

mod cases;
mod functions;
mod routes;
mod slack;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub(super) use cases::Cases;
pub(super) use functions::{key_length, sorted_rows};
pub(super) use routes::Route;
pub(super) use slack::Slack;

use crate::model::{Arguments, Cost, Definition, Int, IntVar, Ints, Kind, Lit, Model, Variable, Variables};

/// A way to give some variables their terms. A number is the index of a constraint.
pub(super) enum Step {
    Search(IntVar),
    /// The constraint defines those of its results that are open.
    Post(usize),
    /// The literal is true exactly if all the constraints that it enforces hold.
    Conjoin(Lit, Vec<usize>),
    Cases(Cases),
    Slack(Slack),
    Gather(Route),
    Scatter(Route),
}

impl Step {
    /// The constraints that need no other check after this step.
    pub(super) fn settled(&self) -> SmallVec<[usize; 4]> {
        match self {
            Self::Post(index) => [*index].into_iter().collect(),
            Self::Conjoin(_, implied) => implied[..].into(),
            Self::Cases(cases) => cases.clauses.iter().map(|clause| clause.0).collect(),
            Self::Slack(slack) => slack.bounds.iter().filter_map(|bound| bound.settles).collect(),
            Self::Search(_) | Self::Gather(_) | Self::Scatter(_) => SmallVec::new(),
        }
    }
}

/// Whether local search has to find a value for the variable.
pub(super) fn is_free(variables: &Variables, var: IntVar) -> bool {
    let is_own = matches!(variables.definition(var), None | Some(Definition::Member { .. }));
    is_own && variables.domain(var).value().is_none()
}

/// The steps, in an order in which each reads only what is known. `None` if it is stopped.
pub(super) fn orient(model: &Model, stop: &AtomicBool) -> Option<Vec<Step>> {
    let mut orientation = Orientation::new(model, stop)?;
    orientation.add_functions()?;
    orientation.add_routes()?;
    orientation.add_slacks()?;
    orientation.order()
}

/// Something that becomes known: a variable by its index, or beyond those an array or the taking of a route.
type Fact = usize;

struct Candidate {
    /// `None` if its outputs follow without a step.
    step: Option<Step>,
    outputs: SmallVec<[Fact; 2]>,
    /// The number of its inputs that are not known.
    missing: usize,
    /// It is only an equation that can be solved for its output, and gives way to any other candidate.
    is_weak: bool,
}

/// What is known of a fact.
#[derive(Clone, Default)]
struct Entry {
    is_known: bool,
    /// The candidates that need it.
    waiting: SmallVec<[u32; 4]>,
    /// The constraints that have the variable, other than in the array of an element.
    uses: SmallVec<[u32; 4]>,
    /// The constraint of the first candidate for it, of the strong ones if there are any.
    definer: Option<u32>,
    has_candidate: bool,
    has_strong_candidate: bool,
    /// The search annotation has the variable.
    is_annotated: bool,
    /// The file has it. Any other was made for a constraint to define.
    is_declared: bool,
    is_introduced: bool,
    /// The [`permutations`] that have the variable: twice the index of the constraint, plus that of the array.
    permutations: SmallVec<[u32; 2]>,
}

struct Orientation<'a> {
    model: &'a Model,
    stop: &'a AtomicBool,
    facts: Vec<Entry>,
    candidates: Vec<Candidate>,
    /// The fact that all cells of an array are known, by its address.
    arrays: FxHashMap<*const Int, Fact>,
    /// The variables of the search annotation, in its order.
    annotated: Vec<IntVar>,
    /// By constraint: it is not to define its result, because a route has been taken the other way.
    is_barred: Vec<bool>,
    cost: Option<Int>,
}

impl<'a> Orientation<'a> {
    fn new(model: &'a Model, stop: &'a AtomicBool) -> Option<Self> {
        let mut facts = vec![Entry { is_introduced: true, ..Entry::default() }; model.variables.ints().len()];
        for declared in model.declared.iter() {
            if let Variable::Int(var) = declared.variable {
                facts[var.index()].is_declared = true;
                facts[var.index()].is_introduced &= declared.is_introduced;
            }
        }
        let mut annotated = Vec::new();
        model.annotations.search.for_each_int(|var| annotated.push(var));
        annotated.iter().for_each(|var| facts[var.index()].is_annotated = true);
        for (index, constraint) in (0..).zip(&model.constraints) {
            if stop.load(Relaxed) {
                return None;
            }
            let mut note = |var: IntVar| facts[var.index()].uses.push(index);
            match &constraint.kind {
                Kind::Element { position, result, .. } => [*position, *result].for_each_int(&mut note),
                _ => constraint.for_each_int(&mut note),
            }
            for (side, xs) in (0..).zip(permutations(&constraint.kind)) {
                xs.for_each_int(|var| facts[var.index()].permutations.push(2 * index + side));
            }
        }
        let cost = model.objective.as_ref().and_then(|objective| match objective.cost {
            Cost::Int { total, .. } => Some(total),
            Cost::Float(_) => None,
        });
        let (arrays, is_barred) = (FxHashMap::default(), vec![false; model.constraints.len()]);
        Some(Self { model, stop, facts, candidates: Vec::new(), arrays, annotated, is_barred, cost })
    }

    fn check(&self) -> Option<()> {
        (!self.stop.load(Relaxed)).then_some(())
    }

    fn entry(&self, var: IntVar) -> &Entry {
        &self.facts[var.index()]
    }

    fn is_free(&self, var: IntVar) -> bool {
        is_free(&self.model.variables, var)
    }

    fn is_cost(&self, var: IntVar) -> bool {
        self.cost.is_some_and(|cost| cost.var == var)
    }

    fn span(&self, var: IntVar) -> u64 {
        self.model.variables.domain(var).max().abs_diff(self.model.variables.domain(var).min())
    }

    fn new_fact(&mut self) -> Fact {
        self.facts.push(Entry::default());
        self.facts.len() - 1
    }

    /// Adds a candidate, unless it has no output but those that it reads.
    fn add(&mut self, step: Option<Step>, inputs: &[Fact], mut outputs: SmallVec<[Fact; 2]>, is_weak: bool) {
        let number = self.candidates.len() as u32;
        inputs.iter().for_each(|&fact| self.facts[fact].waiting.push(number));
        outputs.retain(|fact| self.facts[*fact].waiting.last() != Some(&number));
        for &fact in &outputs {
            let entry = &mut self.facts[fact];
            if let Some(Step::Post(index)) = step
                && (entry.definer.is_none() || !is_weak && !entry.has_strong_candidate)
            {
                entry.definer = Some(index as u32);
            }
            entry.has_candidate = true;
            entry.has_strong_candidate |= !is_weak;
        }
        self.candidates.push(Candidate { step, outputs, missing: inputs.len(), is_weak });
    }

    /// The facts of the variables among `terms` that can be defined.
    fn outputs(&self, terms: &(impl Arguments + ?Sized)) -> SmallVec<[Fact; 2]> {
        let mut facts = SmallVec::new();
        terms.for_each_int(|var| facts.extend(self.is_free(var).then_some(var.index())));
        facts
    }

    fn order(mut self) -> Option<Vec<Step>> {
        let ready = (0..self.candidates.len()).filter(|&it| self.candidates[it].missing == 0).collect();
        let mut agenda = Agenda { ready, postponed: VecDeque::new(), steps: Vec::new() };
        let mut others: Vec<_> = self.model.variables.ints().collect();
        let first = self.annotated.iter().chain(&others).filter(|&&var| !self.entry(var).has_candidate);
        for var in Vec::from_iter(first.copied()) {
            self.search(var, &mut agenda)?;
        }
        self.take_ready(&mut agenda)?;
        for var in std::mem::take(&mut self.annotated) {
            if !self.is_cost(var) && self.is_free(var) {
                self.search(var, &mut agenda)?;
                self.take_ready(&mut agenda)?;
            }
        }
        others.retain(|&var| self.is_free(var) && !self.entry(var).is_known);
        others.sort_by_cached_key(|&var| {
            let entry = self.entry(var);
            (
                self.is_cost(var),
                entry.permutations.is_empty(),
                entry.has_strong_candidate,
                entry.is_introduced,
                self.span(var),
            )
        });
        for var in others {
            while let Some(candidate) = agenda.postponed.pop_front() {
                self.take(candidate, &mut agenda);
                self.take_ready(&mut agenda)?;
            }
            self.search(var, &mut agenda)?;
            self.take_ready(&mut agenda)?;
        }
        Some(agenda.steps)
    }

    fn search(&mut self, var: IntVar, agenda: &mut Agenda) -> Option<()> {
        if !self.entry(var).is_known {
            agenda.steps.extend(self.is_free(var).then_some(Step::Search(var)));
            self.learn(var.index(), agenda);
        }
        self.check()
    }

    fn take_ready(&mut self, agenda: &mut Agenda) -> Option<()> {
        while let Some(number) = agenda.ready.pop_front() {
            let Candidate { outputs, is_weak, .. } = &self.candidates[number];
            if *is_weak && outputs.iter().any(|&fact| self.facts[fact].has_strong_candidate) {
                agenda.postponed.push_back(number);
            } else {
                self.take(number, agenda);
            }
            self.check()?;
        }
        Some(())
    }

    /// Takes a candidate whose inputs are known, if it is still of use.
    fn take(&mut self, number: usize, agenda: &mut Agenda) {
        let candidate = &mut self.candidates[number];
        let (mut step, mut outputs) = (candidate.step.take(), std::mem::take(&mut candidate.outputs));
        outputs.retain(|fact| !self.facts[*fact].is_known);
        match &mut step {
            _ if outputs.is_empty() => return,
            Some(Step::Post(index)) if self.is_barred[*index] => return,
            Some(Step::Scatter(route) | Step::Gather(route)) if !route.suits(outputs.len()) => return,
            Some(Step::Scatter(route)) => route.constraints.iter().for_each(|&it| self.is_barred[it] = true),
            // A flag that is searched does not follow its equation, so its clause has to be checked.
            Some(Step::Cases(cases)) => {
                cases.clauses.retain(|clause| !self.facts[clause.1.var().index()].is_known)
            }
            _ => {}
        }
        agenda.steps.extend(step);
        outputs.into_iter().for_each(|fact| self.learn(fact, agenda));
    }

    fn learn(&mut self, fact: Fact, agenda: &mut Agenda) {
        self.facts[fact].is_known = true;
        for number in std::mem::take(&mut self.facts[fact].waiting) {
            let candidate = &mut self.candidates[number as usize];
            candidate.missing -= 1;
            agenda.ready.extend((candidate.missing == 0).then_some(number as usize));
        }
    }
}

struct Agenda {
    /// Candidates whose inputs are known.
    ready: VecDeque<usize>,
    /// Weak ones among those, which wait in case a strong one becomes ready.
    postponed: VecDeque<usize>,
    steps: Vec<Step>,
}

/// The arrays, two at most, whose terms the constraint makes all different.
fn permutations(kind: &Kind) -> SmallVec<[&Ints; 2]> {
    match kind {
        Kind::AllDifferent { xs, except } if except.is_empty() => smallvec![xs],
        Kind::Subcircuit { next } => smallvec![next],
        Kind::Inverse { xs, ys } => smallvec![xs, ys],
        _ => SmallVec::new(),
    }
}

/// The facts of the variables in `terms`.
fn inputs(terms: &(impl Arguments + ?Sized)) -> Vec<Fact> {
    let mut facts = Vec::new();
    terms.for_each_int(|var| facts.push(var.index()));
    facts
}
