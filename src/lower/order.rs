//! The order family. Each decreasing or least form is its opposite over minus views.

use super::args::{Scalar, ints, same_length};
use super::{Builder, Control, Int, Lowered, Table, with_views};
use crate::propagator::order::{ArgMax, Lex, Precede, PrecedeChain, SortedBelow};
use crate::view::IntView;

pub(super) fn register(t: &mut Table) {
    t.relation("viewsolve_lex_lesseq", |b: &mut Builder, xs: Vec<Scalar>, ys: Vec<Scalar>, c: Control| {
        lex_lesseq(b, &ints(xs), &ints(ys), c)
    });
    t.relation("viewsolve_lex_less", |b: &mut Builder, xs: Vec<Scalar>, ys: Vec<Scalar>, c: Control| {
        lex_lesseq(b, &ints(ys), &ints(xs), !c)
    });
    t.add("viewsolve_increasing", |b: &mut Builder, xs: Vec<Scalar>, strict: bool| {
        increasing(b, &ints(xs), strict)
    });
    t.add("viewsolve_decreasing", |b: &mut Builder, xs: Vec<Scalar>, strict: bool| {
        increasing(b, &minus(&ints(xs)), strict)
    });
    t.add("viewsolve_arg_max", |b: &mut Builder, xs: Vec<Scalar>, first: i64, index: Int| {
        arg_max(b, &ints(xs), first, index)
    });
    t.add("viewsolve_arg_min", |b: &mut Builder, xs: Vec<Scalar>, first: i64, index: Int| {
        arg_max(b, &minus(&ints(xs)), first, index)
    });
    t.add("viewsolve_seq_precede_chain", |b: &mut Builder, xs: Vec<Int>| seq_precede_chain(b, &xs));
    t.add("viewsolve_value_precede_chain", value_precede_chain);
    t.add("viewsolve_sort", sort);
}

fn minus(xs: &[Int]) -> Vec<Int> {
    xs.iter().map(|&x| -x).collect()
}

/// The negation of `xs ≤ ys` is `ys < xs`.
pub(super) fn lex_lesseq(b: &mut Builder, xs: &[Int], ys: &[Int], control: Control) -> Lowered {
    with_views!(b, [xs, ys] => {
        b.add_if(control.holds, Lex::new(&xs, &ys, false))?;
        b.add_if(control.fails, Lex::new(&ys, &xs, true))
    })
}

/// A chain of links or clauses has no cycle, so it is domain consistent.
fn increasing(b: &mut Builder, xs: &[Int], is_strict: bool) -> Lowered {
    xs.windows(2).try_for_each(|pair| {
        b.sum_at_most([(1, pair[0]), (-1, pair[1])], -i64::from(is_strict), Control::TRUE)
    })
}

fn arg_max(b: &mut Builder, xs: &[Int], first: i64, index: Int) -> Lowered {
    b.require(index.ge(first))?;
    b.require(index.le(first.saturating_add(xs.len() as i64 - 1)))?;
    let winner = b.affine(1, index, -first)?;
    with_views!(b, [xs] => b.add(ArgMax::new(&xs, winner)))
}

fn seq_precede_chain(b: &mut Builder, xs: &[Int]) -> Lowered {
    with_views!(b, [xs] => b.add(PrecedeChain::new(&xs)))
}

/// A chain of consecutive values that no variable goes beyond is sequential through views. Any
/// other is a precedence for each pair of neighbours.
fn value_precede_chain(b: &mut Builder, chain: Vec<i64>, xs: Vec<Int>) -> Lowered {
    let is_sequence = |sign: i64, last: i64| {
        let ends_in_chain = |&x: &Int| if sign > 0 { x } else { -x }.max(b.store()) <= sign * last;
        chain.windows(2).all(|pair| pair[0] + sign == pair[1])
            && xs.iter().all(|x| b.is_bounded(*x) && ends_in_chain(x))
    };
    if let [first, _, .., last] = chain[..]
        && let Some(sign) = [1, -1].into_iter().find(|&sign| is_sequence(sign, last))
    {
        let ranks: Vec<_> =
            xs.iter().map(|&x| b.affine(sign, x, 1 - sign * first)).collect::<Lowered<_>>()?;
        return seq_precede_chain(b, &ranks);
    }
    with_views!(b, [xs] => chain.windows(2).try_for_each(|pair| b.add(Precede::new(pair[0], pair[1], &xs))))
}

fn sort(b: &mut Builder, xs: Vec<Int>, ys: Vec<Int>) -> Lowered {
    same_length(("variables", &xs), ("sorted variables", &ys))?;
    increasing(b, &ys, false)?;
    let mirrored = (minus(&xs), ys.iter().rev().map(|&y| -y).collect());
    [(xs, ys), mirrored]
        .into_iter()
        .try_for_each(|(xs, ys)| with_views!(b, [xs, ys] => b.add(SortedBelow::new(&xs, &ys))))
}
