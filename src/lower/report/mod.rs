//! Reports on lowering, from the journal that the store keeps while the real rules run.

mod derivations;
mod instance;
mod probe;
mod show;

pub(crate) use derivations::list_derivations;
pub(crate) use show::show_lowering;

use super::{Bindings, Builder, Request, Table};
use crate::flatzinc::{Error, Model};
use crate::kernel::Posted;

/// A model whose constraints are posted.
struct Trace {
    builder: Builder,
    bindings: Bindings,
    /// By constraint.
    posted: Vec<Vec<Posted>>,
}

fn trace(model: &Model, table: &Table, request: Request) -> Result<Trace, Error> {
    let (mut builder, bindings, _) = super::bind(model, request)?;
    let mut posted = Vec::new();
    for constraint in model.constraints() {
        builder.engine.store.journal = Some(Vec::new());
        let result = table.post(table.rules(constraint.name), model, constraint, &bindings, &mut builder);
        builder.settle(result, model, constraint.position)?;
        posted.extend(builder.engine.store.journal.take());
    }
    Ok(Trace { builder, bindings, posted })
}
