//! Comparisons, Booleans and look-ups.

use super::{Family, same_value, weighted};
use crate::flatzinc::Value;
use crate::opb::formula::{Formula, all, all_true, any_true, eq, ge, implies, indexes, le, lt};
use crate::opb::{Args, Encoder, Lit, Sum, Term};

pub(super) const DEFINITIONS: Family = &[
    ("int_eq", |_, a| eq(a.int(0), a.int(1))),
    ("int_ne", |_, a| !eq(a.int(0), a.int(1))),
    ("int_le", |_, a| le(a.int(0), a.int(1))),
    ("int_lt", |_, a| lt(a.int(0), a.int(1))),
    ("int_ge", |_, a| ge(a.int(0), a.int(1))),
    ("int_gt", |_, a| lt(a.int(1), a.int(0))),
    ("int_plus", |_, a| eq(a.int(0) + a.int(1), a.int(2))),
    ("int_lin_eq", |_, a| eq(linear(a), a.int(2))),
    ("int_lin_ne", |_, a| !eq(linear(a), a.int(2))),
    ("int_lin_le", |_, a| le(linear(a), a.int(2))),
    ("viewsolve_specialised_eq", |_, a| eq(a.int(0), a.int(1))),
    ("viewsolve_specialised_sum_le", |_, a| le(a.int(0) + a.int(1), a.int(2))),
    //
    ("bool_eq", |_, a| Formula::Same(a.bool(0), a.bool(1))),
    ("bool_ne", |_, a| Formula::Same(a.bool(0), !a.bool(1))),
    ("bool_not", |_, a| Formula::Same(a.bool(0), !a.bool(1))),
    ("bool_xor", |_, a| Formula::Same(a.bool(0), !a.bool(1))),
    ("bool_le", |_, a| any_true([!a.bool(0), a.bool(1)])),
    ("bool_lt", |_, a| all_true([!a.bool(0), a.bool(1)])),
    ("bool_and", |_, a| all_true([a.bool(0), a.bool(1)])),
    ("bool_or", |_, a| any_true([a.bool(0), a.bool(1)])),
    ("bool_clause", |_, a| any_true(a.bools(0).into_iter().chain(a.bools(1).into_iter().map(|lit| !lit)))),
    ("bool_lin_eq", |_, a| eq(linear(a), a.int(2))),
    ("bool_lin_le", |_, a| le(linear(a), a.int(2))),
    ("bool2int", |_, a| eq(a.bool(0), a.int(1))),
    ("array_bool_and", |_, a| all_true(a.bools(0))),
    ("array_bool_or", |_, a| any_true(a.bools(0))),
    ("array_bool_xor", |e, a| {
        a.bools(0).into_iter().fold(Lit::FALSE, |is_odd, lit| e.literal(Formula::Same(is_odd, !lit))).into()
    }),
    ("fzn_assume", |_, a| all_true(a.bools(0))),
    //
    ("array_bool_element", one_based),
    ("array_int_element", one_based),
    ("array_set_element", one_based),
    ("array_var_bool_element", one_based),
    ("array_var_int_element", one_based),
    ("array_var_set_element", one_based),
    ("viewsolve_element", |e, a| selects(e, a, (a.int(0), a.number(1)), 2)),
    ("viewsolve_specialised_element", |e, a| selects(e, a, (a.int(0), a.number(1)), 2)),
    ("viewsolve_element2d", |e, a| {
        let (row, column, width) =
            (a.int(0).map(1, -a.number(1)), a.int(2).map(1, -a.number(3)), a.number(4));
        let cell = e.name(row * width + column);
        all([ge(column, 0), lt(column, width), selects(e, a, (cell, 0), 5)])
    }),
];

fn linear(a: Args) -> Sum {
    weighted(a.numbers(0), a.ints(1))
}

fn one_based(e: &mut Encoder, a: Args) -> Formula {
    selects(e, a, (a.int(0), 1), 1)
}

/// The argument `array`, whose indices start at `first`, has the next argument at `index`.
fn selects(e: &mut Encoder, a: Args, (index, first): (Term, i128), array: usize) -> Formula {
    let (entries, result): (Vec<Value>, _) = (a.array(array).collect(), a.raw(array + 1));
    let cases =
        (first..).zip(&entries).map(|(at, &entry)| implies(eq(index, at), same_value(e, a, entry, result)));
    all(cases.chain([indexes(index, first, entries.len())]))
}
