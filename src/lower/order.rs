//! The order family. Each decreasing or least form is its opposite over minus views.

use super::linear::{affine, at_most};
use super::{Builder, Control, Int, Lowered, with_views};
use crate::propagator::order::{ArgMax, Lex, Precede, PrecedeChain, SortedBelow};
use crate::view::IntView;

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

pub(super) fn arg_max(b: &mut Builder, xs: &[Int], position: Int) -> Lowered {
    with_views!(b, [xs] => b.add_rescanning(xs.len(), ArgMax::new(&xs, position)))
}

pub(super) fn seq_precede_chain(b: &mut Builder, xs: &[Int]) -> Lowered {
    with_views!(b, [xs] => b.add_rescanning(xs.len(), PrecedeChain::new(&xs)))
}

/// A chain of consecutive values that no variable goes beyond is sequential through views. Any
/// other is a precedence for each pair of neighbours.
pub(super) fn value_precede_chain(b: &mut Builder, chain: &[i64], xs: Vec<Int>) -> Lowered {
    let is_sequence = |sign: i64, last: i64| {
        let ends_in_chain = |&x: &Int| if sign > 0 { x } else { -x }.max(b.store()) <= sign * last;
        chain.windows(2).all(|pair| pair[0] + sign == pair[1])
            && xs.iter().all(|x| b.is_bounded(*x) && ends_in_chain(x))
    };
    if let [first, _, .., last] = chain[..]
        && let Some(sign) = [1, -1].into_iter().find(|&sign| is_sequence(sign, last))
    {
        let ranks: Vec<_> =
            xs.iter().map(|&x| affine(b, sign, x, 1 - sign * first)).collect::<Lowered<_>>()?;
        return seq_precede_chain(b, &ranks);
    }
    with_views!(b, [xs] => chain.windows(2).try_for_each(|pair| b.add(Precede::new(pair[0], pair[1], &xs))))
}

pub(super) fn sort(b: &mut Builder, xs: Vec<Int>, ys: Vec<Int>) -> Lowered {
    ys.windows(2).try_for_each(|pair| at_most(b, pair[0], pair[1], Control::TRUE))?;
    let mirrored = (minus(&xs), ys.iter().rev().map(|&y| -y).collect());
    [(xs, ys), mirrored].into_iter().try_for_each(
        |(xs, ys)| with_views!(b, [xs, ys] => b.add_rescanning(xs.len(), SortedBelow::new(&xs, &ys))),
    )
}
