//! Domain consistent linear equality, as a chain of ternary sums.

use super::sum::Sum;
use crate::kernel::Multiple;
use crate::lower::{Builder, Int, Lowered};
use crate::propagator::equal::Equal;
use crate::propagator::linear::DomainSum;
use crate::view::{IntView, Offset, Scale};

/// The most words that one run of each link of the chain may read, in total. A sum that needs more
/// is filtered on bounds only.
const MAX_WORDS: u64 = 1 << 16;

/// Adds domain filtering to a sum whose total fits in 64 bits. Says whether that makes a bounds
/// propagator useless: one is cheaper than a chain, and gives better reasons.
pub(super) fn filter_domains(b: &mut Builder, sum: &Sum) -> Lowered<bool> {
    let s = b.store();
    let width = |term: &Multiple| term.scale as u64 * term.var.max(s).abs_diff(term.var.min(s));
    // The widest term with the least coefficient is the result. The others are added up in the
    // order of their coefficients, which keeps the partial sums narrow.
    let mut terms = sum.terms.clone();
    terms.sort_by_key(|term| (term.scale, std::cmp::Reverse(width(term))));
    let (mut words, mut reach) = (0u64, width(&terms[1]));
    for term in &terms[2..] {
        words = words.saturating_add(term.var.size(s).saturating_mul(reach / 64 + 1));
        reach += width(term);
        words = words.saturating_add(reach / 64);
    }
    let has_partial_sums = terms.len() > 3;
    if words > MAX_WORDS || has_partial_sums && b.certifies {
        return Ok(false);
    }
    // Holes are made fastest in a variable that is not negated.
    let sign = if terms[0].var.is_negated() { 1 } else { -1 };
    let view = |term: Multiple, sign: i64, offset: i64| -> Int {
        Offset::new(Scale::new(if sign > 0 { term.var } else { -term.var }, term.scale), offset)
    };
    let result = view(terms[0], -sign, sign * sum.constant as i64);
    let mut partial = view(terms[1], sign, 0);
    if terms.len() == 2 {
        return b.add(Equal(partial, result)).map(|()| true);
    }
    for (i, &term) in terms.iter().enumerate().skip(2) {
        let (x, s) = (view(term, sign, 0).inner, b.store());
        let (min, max) = (x.min(s) + partial.min(s), x.max(s) + partial.max(s));
        let next = if i + 1 == terms.len() { result } else { b.new_int(min, max)? };
        match (partial.identity(), next.unscaled()) {
            (Some(y), Some(z)) => b.add(DomainSum::new(x, y, z))?,
            _ => b.add(DomainSum::new(x, partial, next))?,
        }
        partial = next;
    }
    Ok(terms.len() == 3 && !b.learning)
}
