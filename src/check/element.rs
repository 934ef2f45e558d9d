//! The element builtins, for every type of element.

use super::{Args, Family};

pub(super) const DEFINITIONS: Family = &[
    ("array_bool_element", one_based),
    ("array_int_element", one_based),
    ("array_float_element", one_based),
    ("array_set_element", one_based),
    ("array_var_bool_element", one_based),
    ("array_var_int_element", one_based),
    ("array_var_float_element", one_based),
    ("array_var_set_element", one_based),
    ("viewsolve_element", |a| selects(a, a.int(0) - a.int(1), 2, 3)),
    ("viewsolve_specialised_element", |a| selects(a, a.int(0) - a.int(1), 2, 3)),
    ("viewsolve_element2d", |a| {
        let (row, column, width) = (a.int(0) - a.int(1), a.int(2) - a.int(3), a.int(4));
        (0..width).contains(&column) && selects(a, row.saturating_mul(width).saturating_add(column), 5, 6)
    }),
];

fn one_based(args: &Args) -> bool {
    selects(args, args.int(0) - 1, 1, 2)
}

/// Whether the argument `array` has an element at `offset` that equals the argument `result`.
fn selects(args: &Args, offset: i128, array: usize, result: usize) -> bool {
    let elements = args.array(array);
    let Some(offset) = usize::try_from(offset).ok().filter(|&offset| offset < elements.len()) else {
        return false;
    };
    match (args.evaluate(elements.get(offset)), args.raw(result).and_then(|item| args.evaluate(item))) {
        (Some(element), Some(wanted)) => args.leeway().same(&element, &wanted),
        _ => args.reject(result, "a value of the array's type"),
    }
}
