//! `all_different` over absolute values and remainders, through views that are not injective.
//!
//! `z = |x|` is filtered on bounds, so a value that `z` loses stays in `x`. Value elimination over
//! folded views removes it from `x` directly.

use rustc_hash::{FxHashMap, FxHashSet};

use super::args::FromValue;
use super::table::strength;
use super::{Bindings, Builder, Int, Strength};
use crate::flatzinc::{Constraint, Model, Value};
use crate::kernel::IntVar;
use crate::propagator::distinct::{DistinctValues, Exempt};
use crate::view::{Fold, Folded, IntView};

/// The greatest magnitude of a folded variable or a divisor.
const MAX_MAGNITUDE: i64 = 512;

/// Adds to an `all_different` the same constraint on those of its variables that are folds. Their
/// reasons list holes, so this is not for learning.
///
/// Unless it asks for `domain`, that is done only where it was measured to pay: for absolute values
/// of decisions. A hole in a variable that a sum defines reaches no other variable, and a remainder
/// is filtered by value already.
pub(super) fn strengthen(model: &Model, bindings: &Bindings, b: &mut Builder) {
    let has = |name| model.predicates().any(|other| other == name);
    if b.learning || !b.has_views() || !has("viewsolve_all_different") || !(has("int_abs") || has("int_mod"))
    {
        return;
    }
    let folds: FxHashMap<_, _> = model.constraints().filter_map(|c| definition(c, bindings, b)).collect();
    let undefined = model.variable_ids().filter(|&id| !model.variable(id).defined);
    let decisions: FxHashSet<_> = undefined.flat_map(|id| bindings.variables(id)).map(IntVar::id).collect();
    for constraint in model.constraints().filter(|c| c.name == "viewsolve_all_different") {
        let Value::Array(xs) = constraint.args.get(0) else { continue };
        let asked = constraint.annotations.iter().find_map(strength);
        let is_wanted = |&Folded(fold, x): &Folded<Int>| match asked {
            Some(asked) => asked == Strength::Domain,
            None => matches!(fold, Fold::Abs) && decisions.contains(&x.var().id()),
        };
        let views = xs.iter().filter_map(|x| folds.get(&Int::from_value(x, bindings)?).copied());
        let views: Vec<_> = views.filter(is_wanted).collect();
        if views.len() > 1 {
            b.engine.add(DistinctValues::new(&views, Exempt::default()));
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
