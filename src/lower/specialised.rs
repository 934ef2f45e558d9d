//! Schulte and Tack's specialisation: a general propagator, with constant views for some arguments.
//!
//! The ordinary constraints have cheaper forms for these cases, so each has a predicate of its own.
//! It falls back on the ordinary one without views, and where a sum could overflow.

use super::counting::count;
use super::{Builder, Control, Int, Lowered, Table};
use crate::propagator::arithmetic::magnitude;
use crate::propagator::counting::Count;
use crate::propagator::element::Element;
use crate::propagator::equal::Equal;
use crate::propagator::linear::{SumAtMost, SumNotEqual};
use crate::view::{Constant, IntView};

/// Twice the total of four terms below this fits in 64 bits.
const MAX_MAGNITUDE: i64 = 1 << 59;

pub(super) fn register(t: &mut Table) {
    t.add("viewsolve_specialised_sum_le", sum_at_most);
    t.relation("viewsolve_specialised_eq", equal);
    t.add("viewsolve_specialised_element", element);
    t.add("viewsolve_specialised_count", fixed_count);
}

fn is_derivable(b: &Builder, xs: &[Int], constant: i64) -> bool {
    let mut magnitudes = xs.iter().map(|&x| magnitude(x, b.store())).chain([constant.saturating_abs()]);
    b.has_views() && magnitudes.all(|magnitude| magnitude < MAX_MAGNITUDE)
}

/// `x + y ≤ bound`, from `x + y + z ≤ bound`.
fn sum_at_most(b: &mut Builder, x: Int, y: Int, bound: i64) -> Lowered {
    if is_derivable(b, &[x, y], bound) {
        b.add(SumAtMost::new([x, y, Int::constant(0)], bound))
    } else {
        b.sum_at_most([(1, x), (1, y)], bound, Control::TRUE)
    }
}

/// `x = value`, reified, from the two halves of `(x = y) ↔ b`.
fn equal(b: &mut Builder, x: Int, value: i64, control: Control) -> Lowered {
    if !is_derivable(b, &[x], value) {
        return b.sum_equal([(1, x)], value, control);
    }
    b.add_if(control.holds, Equal(x, Constant(value)))?;
    b.add_if(control.fails, SumNotEqual::new([x, Int::constant(-value)], 0))
}

/// `array[index - first] = result`, from element over variables.
fn element(b: &mut Builder, index: Int, first: i64, array: Vec<Int>, result: Int) -> Lowered {
    let constants = array.iter().map(|x| x.value(b.store()).map(Constant)).collect::<Option<Vec<_>>>();
    let Some(constants) = constants.filter(|_| b.has_views()) else {
        return b.element(index, first, &array, result);
    };
    let position = b.position(index, first, constants.len() as i64)?;
    b.add(Element::new(position, &constants, result, true))
}

/// `#{i : xᵢ = y} = n` with a fixed value or count, from the count with neither.
fn fixed_count(b: &mut Builder, xs: Vec<Int>, y: Int, n: Int) -> Lowered {
    match [y, n].map(|x| x.value(b.store()).filter(|_| b.has_views())) {
        [Some(value), _] => b.add(Count::new(&xs, Constant(value), n)),
        [_, Some(total)] if b.is_bounded(y) => b.add(Count::new(&xs, y, Constant(total))),
        _ => count(b, xs, y, n, Control::TRUE),
    }
}
