//! The set family: a few base propagators over complement, singleton and constant views.

mod algebra;
mod argument;
mod bind;
mod channel;
mod decompose;
mod exact;
mod formula;
mod global;
mod order;
mod ranges;
mod relation;
pub(super) mod search;
#[cfg(test)]
mod tests;
mod universe;

use algebra::{combine, element, maximum, minimum};
pub(super) use argument::{Set, Shared};
pub(super) use bind::SetBindings;
use order::precedes;
use ranges::Operation;
use relation::{contains, equal, subset};

use super::{Builder, Control, Int, Table};

pub(super) fn register(t: &mut Table) {
    t.relation("set_in", contains);
    t.relation("set_subset", subset);
    t.relation("set_superset", |b: &mut Builder, x: Set, y: Set, c: Control| subset(b, y, x, c));
    t.relation("set_eq", equal);
    t.relation("set_ne", |b: &mut Builder, x: Set, y: Set, c: Control| equal(b, x, y, !c));
    t.relation("set_le", precedes);
    t.relation("set_lt", |b: &mut Builder, x: Set, y: Set, c: Control| precedes(b, y, x, !c));

    for operation in Operation::ALL {
        t.add(operation.name(), move |b: &mut Builder, x: Set, y: Set, z: Set| {
            combine(b, operation, x, y, z)
        });
    }
    t.add("set_card", algebra::cardinality);
    t.add("array_set_element", element);
    t.add("array_var_set_element", element);
    t.add("viewsolve_set_min", minimum);
    t.add("viewsolve_set_max", maximum);

    t.add("viewsolve_array_union", global::array_union);
    t.add("viewsolve_array_intersect", global::array_intersect);
    t.add("viewsolve_all_disjoint", global::all_disjoint);
    t.add("viewsolve_partition_set", global::partition);
    t.add("viewsolve_at_most1", global::at_most_one);
    t.add("viewsolve_sum_set", global::weighted_sum);
    t.add("viewsolve_value_precede_set", global::value_precede);

    t.add("viewsolve_link_set_to_booleans", channel::link_to_booleans);
    t.add("viewsolve_int_set_channel", channel::int_set_channel);
    t.add("viewsolve_inverse_set", channel::inverse);
    t.add("viewsolve_range", channel::range);
    t.add("viewsolve_roots", channel::roots);
    t.add("viewsolve_same", |b: &mut Builder, xs: Vec<Int>, ys: Vec<Int>| channel::same(b, &xs, &ys));
}
