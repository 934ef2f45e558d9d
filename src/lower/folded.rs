//! `all_different` over absolute values and remainders, through views that are not injective.
//!
//! `z = |x|` is filtered on bounds, so a value that `z` loses stays in `x`. Value elimination over
//! folded views removes it from `x` directly.

use rustc_hash::FxHashMap;

use super::args::FromValue;
use super::table::strength;
use super::{Bindings, Builder, Int, Strength};
use crate::flatzinc::{Constraint, Model, Value};
use crate::propagator::distinct::{DistinctValues, Exempt};
use crate::view::{Fold, Folded, IntView};

/// The greatest magnitude of a folded variable or a divisor.
const MAX_MAGNITUDE: i64 = 512;

/// Adds to each `all_different` that asks for it the same constraint on those of its variables that
/// are folds. Their reasons list holes, so this is not for learning.
pub(super) fn strengthen(model: &Model, bindings: &Bindings, b: &mut Builder) {
    let has = |name| model.predicates().any(|other| other == name);
    if b.learning || !b.has_views() || !has("viewsolve_all_different") || !(has("int_abs") || has("int_mod"))
    {
        return;
    }
    let folds: FxHashMap<_, _> = model.constraints().filter_map(|c| definition(c, bindings, b)).collect();
    for constraint in model.constraints().filter(|c| c.name == "viewsolve_all_different") {
        let asked = constraint.annotations.iter().find_map(strength);
        if asked == Some(Strength::Domain)
            && let Value::Array(xs) = constraint.args.get(0)
        {
            let views = xs.iter().filter_map(|x| folds.get(&Int::from_value(x, bindings)?).copied());
            let views: Vec<_> = views.collect();
            if views.len() > 1 {
                b.engine.add(DistinctValues::new(&views, Exempt::default()));
            }
        }
    }
}

/// The result of a constraint that was posted, with the view that equals it.
fn definition(constraint: Constraint, bindings: &Bindings, b: &Builder) -> Option<(Int, Folded<Int>)> {
    let argument = |index| Int::from_value(constraint.args.get(index), bindings);
    let (fold, result) = match constraint.name {
        "int_abs" => (Fold::Abs, argument(1)?),
        "int_mod" => {
            let divisor = argument(1)?.value(b.store())?.abs();
            (Fold::Remainder((1..=MAX_MAGNITUDE).contains(&divisor).then_some(divisor)?), argument(2)?)
        }
        _ => return None,
    };
    let x = argument(0)?;
    let is_narrow = -MAX_MAGNITUDE <= x.min(b.store()) && x.max(b.store()) <= MAX_MAGNITUDE;
    is_narrow.then_some((result, Folded(fold, x)))
}
