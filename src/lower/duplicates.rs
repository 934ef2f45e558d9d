//! Finds sums that are posted twice. Flattening removes those that are spelt alike, but not
//! `x ≤ y` beside `y < x`, or two that differ only in views.

use rustc_hash::FxHashMap;

use super::sum::Sum;
use super::{Builder, Control, Lowered};
use crate::kernel::Multiple;

/// Only so many sums are remembered, which bounds the memory that a huge model pays.
const MAX_REMEMBERED: usize = 100_000;

/// Whether it is an equation, and the sum, with its first variable not negated.
type Key = (bool, Box<[Multiple]>, i128);

#[derive(Default)]
pub(super) struct Duplicates(FxHashMap<Key, Control>);

impl Builder {
    /// If an earlier sum decides `control` for this one, links the two and returns true.
    pub(super) fn link_duplicate(&mut self, is_equation: bool, sum: &Sum, control: Control) -> Lowered<bool> {
        let Some(Duplicates(known)) = self.duplicates.as_mut().filter(|_| sum.terms.len() > 1) else {
            return Ok(false);
        };
        let is_flipped = sum.terms[0].var.is_negated();
        let Sum { terms, constant } = if is_flipped { sum.negated() } else { sum.clone() };
        let (constant, control) =
            if is_flipped && !is_equation { (constant - 1, !control) } else { (constant, control) };
        let key = (is_equation, terms.into(), constant);
        match known.get(&key).copied() {
            Some(first) if first.fails == !first.holds || first == control => {
                if first != control {
                    self.clause([!control.holds, first.holds])?;
                    self.clause([!control.fails, first.fails])?;
                }
                Ok(true)
            }
            _ => {
                if known.len() < MAX_REMEMBERED {
                    known.insert(key, control);
                }
                Ok(false)
            }
        }
    }
}
