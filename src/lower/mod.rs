//! Turns a presolved model into an engine: its variables, and a base propagator over views for each constraint.
//!
//! [`constraint`] has the one `match`. The other files choose the encodings of a family.

mod arithmetic;
mod bindings;
mod boolean;
mod branchers;
mod builder;
#[cfg(test)]
mod builtin_tests;
mod constraint;
mod counting;
mod distinct;
mod element;
mod extension;
#[cfg(test)]
mod fitting_tests;
mod float;
mod goal;
mod graph;
mod groups;
mod linear;
mod member;
mod order;
mod outline;
mod packing;
mod pairwise;
mod rounding;
mod routing;
mod scheduling;
mod set;
mod specialised;
mod steering;

pub(crate) use bindings::Bindings;
use builder::{Builder, Control, Int, Lowered, Refusal, with_views};
use set::SetPool;

use crate::kernel::{Engine, Plain, Posted};
use crate::model::{Invalid, Model, Position, Strength};
use crate::proof::Certifier;
use crate::relaxation::Usage;
use crate::search::{Floats, Problem};

/// What the problem is to be fit for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Request {
    pub(crate) learning: bool,
    pub(crate) free_search: bool,
    /// Whether the problem is to have an outline.
    pub(crate) neighbourhoods: bool,
    /// How the linear relaxation is to be used, if there is to be one.
    pub(crate) relaxation: Option<Usage>,
    pub(crate) float_step: Option<f64>,
    /// Whether set variables get ROBDD domains.
    pub(crate) exact_sets: bool,
    /// Whether to post only what a proof can follow. That makes no variable of its own.
    pub(crate) certifies: bool,
    /// Overrides the kernel's choice.
    pub(crate) bitset_limit: Option<u16>,
}

pub(crate) struct Lowering {
    pub(crate) problem: Problem,
    pub(crate) bindings: Bindings,
}

pub(crate) fn lower(model: &Model, request: Request) -> Result<Lowering, Invalid> {
    lower_for(None, model, request)
}

/// As [`lower`], for a problem that a proof follows if there is a `certifier`.
pub(crate) fn lower_for(
    mut certifier: Option<Certifier>,
    model: &Model,
    request: Request,
) -> Result<Lowering, Invalid> {
    let mut lowerer = Lowerer::new(model, request)?;
    let model_variables = lowerer.builder.store().var_count();
    lowerer.post_all(model, certifier.as_mut())?;
    let mut lowering = goal::complete(model, lowerer, model_variables, request);
    lowering.problem.certifier = certifier.map(Box::new);
    Ok(lowering)
}

/// An engine with only the constraints. `None` if one is refused, or is found to be contradictory.
pub(crate) fn post_constraints(
    certifier: Option<&mut Certifier>,
    model: &Model,
    request: Request,
) -> Option<(Engine<Plain>, Bindings)> {
    let mut lowerer = Lowerer::new(model, request).ok()?;
    lowerer.post_all(model, certifier).ok()?;
    (!lowerer.builder.is_unsatisfiable).then_some((lowerer.builder.engine, lowerer.bindings))
}

/// A model whose constraints are posted, with a record of what they became.
pub(crate) struct Trace {
    pub(crate) engine: Engine<Plain>,
    pub(crate) bindings: Bindings,
    /// Each with the place of its constraint in the file.
    pub(crate) posted: Vec<(Position, Posted)>,
}

/// Posts exactly what [`lower`] does.
pub(crate) fn trace(model: &Model, request: Request) -> Result<Trace, Invalid> {
    let (mut lowerer, mut posted) = (Lowerer::new(model, request)?, Vec::new());
    for constraint in &model.constraints {
        lowerer.builder.engine.store.journal = Some(Vec::new());
        lowerer.post(constraint)?;
        let journal = lowerer.builder.engine.store.journal.take().unwrap_or_default();
        posted.extend(journal.into_iter().map(|item| (constraint.position, item)));
    }
    Ok(Trace { engine: lowerer.builder.engine, bindings: lowerer.bindings, posted })
}

/// An engine that has the model's variables, and what the families keep between constraints.
struct Lowerer {
    builder: Builder,
    bindings: Bindings,
    sets: SetPool,
    floats: Floats,
}

impl Lowerer {
    fn new(model: &Model, request: Request) -> Result<Self, Invalid> {
        let (mut builder, mut sets, mut floats) =
            (Builder::new(request.learning), SetPool::new(request.exact_sets), Floats::default());
        builder.proves = request.learning && !request.neighbourhoods;
        builder.certifies = request.certifies;
        builder.is_unsatisfiable = model.is_unsatisfiable;
        builder.engine.store.bitset_limit = request.bitset_limit.unwrap_or(builder.store().bitset_limit);
        let bindings = Bindings::new(model, &mut builder, &mut sets, &mut floats)?;
        if request.learning {
            builder.holes_matter = element::where_holes_matter(model, &bindings, builder.store());
        }
        Ok(Self { builder, bindings, sets, floats })
    }

    fn post_all(&mut self, model: &Model, mut certifier: Option<&mut Certifier>) -> Result<(), Invalid> {
        let mut report = |Self { builder, bindings, .. }: &Self, posted| {
            if let Some(certifier) = &mut certifier {
                certifier.follow_lowering(
                    model,
                    posted,
                    (&builder.engine, bindings),
                    builder.is_unsatisfiable,
                );
            }
        };
        report(self, None);
        model
            .constraints
            .iter()
            .try_for_each(|constraint| self.post(constraint).map(|()| report(self, Some(constraint))))
    }
}
