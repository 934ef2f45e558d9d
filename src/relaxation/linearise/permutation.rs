//! Look-ups in one array by all the variables of a permutation. Together they meet each entry once.
//!
//! Routing models are made of these. Adding up `arrival[next[i]] ≥ arrival[i] + travel[i]` over all `i` cancels
//! the arrivals, and leaves that the routes last as long as their travel does. No row about a single `i` comes close.

use std::collections::{BTreeMap, BTreeSet};

use super::Lineariser;
use crate::model;
use crate::view::{Affine, IntView};

/// The work is quadratic in the number of variables, so a longer permutation is left out.
const MOST_VARIABLES: usize = 300;

/// `array[position] = result`.
pub(super) struct LookUp {
    pub(super) position: Affine,
    pub(super) array: model::Ints,
    pub(super) result: Affine,
}

impl LookUp {
    /// The entry that is chosen if `x`, another view of the position's variable, has this value.
    fn entry(&self, x: Affine, value: i64) -> Option<model::Int> {
        let slope = |view: Affine| i128::from(view.var().orient(view.scale()));
        let rise = (i128::from(value) - i128::from(x.offset)).checked_mul(slope(self.position))?;
        let position = (rise % slope(x) == 0).then(|| rise / slope(x) + i128::from(self.position.offset))?;
        self.array.get(usize::try_from(position).ok()?).copied()
    }
}

impl Lineariser<'_> {
    /// The variables are distinct. If they use up their values, each array that they all look up has an equation.
    pub(super) fn permuted_sums(&mut self, xs: &[Affine]) -> Option<()> {
        let (fixed, open): (Vec<Affine>, Vec<Affine>) = xs.iter().partition(|x| x.is_fixed(self.store));
        let is_position =
            |x: &Affine| self.look_ups.contains_key(&x.var().id()) && x.size(self.store) <= xs.len() as u64;
        (!self.builder.certifies && xs.len() <= MOST_VARIABLES && open.iter().all(is_position))
            .then_some(())?;
        let mut values: BTreeSet<_> = open.iter().flat_map(|x| x.values(self.store)).collect();
        fixed.iter().for_each(|x| _ = values.remove(&x.min(self.store)));
        (values.len() == open.len()).then_some(())?;

        // By the entries for all values: the result of one look-up for each of the first variables.
        let mut results: BTreeMap<Vec<model::Int>, Vec<Affine>> = BTreeMap::new();
        for (index, &x) in open.iter().enumerate() {
            for look_up in &self.look_ups[&x.var().id()] {
                let entries = values.iter().map(|&value| look_up.entry(x, value)).collect::<Option<_>>();
                let Some(entries) = entries else { continue };
                let earlier = if index == 0 {
                    Some(results.entry(entries).or_default())
                } else {
                    results.get_mut(&entries)
                };
                if let Some(earlier) = earlier.filter(|earlier| earlier.len() == index) {
                    earlier.push(look_up.result);
                }
            }
        }
        for (entries, results) in results.into_iter().filter(|(_, results)| results.len() == open.len()) {
            let entries = self.ints(&entries).into_iter().map(|entry| (-1, entry));
            self.equation(results.into_iter().map(|result| (1, result)).chain(entries), 0);
        }
        Some(())
    }
}
