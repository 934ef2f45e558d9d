//! Lexicographic order, monotonicity, precedence, sorting and the positions of extremes.

use super::counting::{covering_values, occurrences};
use super::{Family, negated};
use crate::opb::formula::{Formula, all, any, eq, implies, indexes, le, lt};
use crate::opb::{Args, Encoder, Lit, Term};

pub(super) const DEFINITIONS: Family = &[
    ("viewsolve_lex_lesseq", |e, a| lex_at_most(e, &a.ints(0), &a.ints(1))),
    ("viewsolve_lex_less", |e, a| !lex_at_most(e, &a.ints(1), &a.ints(0))),
    ("viewsolve_increasing", |_, a| increasing(&a.ints(0), a.switch(1))),
    ("viewsolve_decreasing", |_, a| increasing(&negated(a.ints(0)), a.switch(1))),
    ("viewsolve_arg_max", |e, a| first_greatest(e, &a.ints(0), a)),
    ("viewsolve_arg_min", |e, a| first_greatest(e, &negated(a.ints(0)), a)),
    ("viewsolve_seq_precede_chain", |e, a| {
        let mut greatest = Term::from(0);
        for x in a.ints(0) {
            e.require(le(x, greatest + 1));
            let is_new = e.literal(lt(greatest, x));
            greatest = e.choose(is_new, x, greatest);
        }
        true.into()
    }),
    ("viewsolve_value_precede_chain", |e, a| {
        for pair in a.numbers(0).windows(2) {
            let mut has_occurred = Lit::FALSE;
            for x in a.ints(1) {
                e.require(implies(eq(x, pair[1]), has_occurred));
                has_occurred = e.literal(any([has_occurred.into(), eq(x, pair[0])]));
            }
        }
        true.into()
    }),
    ("viewsolve_sort", |e, a| {
        let (xs, sorted) = (a.ints(0), a.ints(1));
        let values = covering_values(e, &xs).into_iter();
        let are_permuted =
            all(values.map(|value| eq(occurrences(e, &xs, value), occurrences(e, &sorted, value))));
        all([are_permuted, increasing(&sorted, false)])
    }),
];

pub(super) fn lex_at_most(e: &mut Encoder, xs: &[Term], ys: &[Term]) -> Formula {
    xs.iter().zip(ys).rfold((xs.len() <= ys.len()).into(), |rest, (&x, &y)| {
        all([le(x, y), any([e.literal(rest).into(), lt(x, y)])])
    })
}

fn increasing(xs: &[Term], is_strict: bool) -> Formula {
    all(xs.windows(2).map(|pair| le(pair[0] + i128::from(is_strict), pair[1])))
}

/// The other arguments are the first index, and the index of the result.
fn first_greatest(e: &mut Encoder, xs: &[Term], a: Args) -> Formula {
    let (first, index) = (a.number(1), a.int(2));
    let bounds = xs.iter().map(|&x| e.bounds(x)).reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)));
    let (min, max) = bounds.unwrap_or_default();
    let greatest = e.new_integer(min, max);
    let fits = |(at, &x): (i128, &Term)| {
        all([
            le(x, greatest),
            implies(eq(index, at), le(greatest, x)),
            implies(lt(at, index), lt(x, greatest)),
        ])
    };
    all((first..).zip(xs).map(fits).chain([indexes(index, first, xs.len())]))
}
