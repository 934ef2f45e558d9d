//! Set variables in the place of complement and singleton views, for `--views off`.

use super::argument::{SMALL, card, check_universe};
use super::ranges::{self, Range};
use crate::lower::{Builder, Control, Int, Lowered};
use crate::propagator::set::SymmetricDifference;
use crate::view::IntView;
use crate::view::set::{Empty, Hull, Singleton};

impl Builder {
    /// Without views, the elements of all `sets`: a complement matters to their constraint only there.
    pub(super) fn universe_for_complements(&self, sets: &[Hull]) -> Option<Vec<Range>> {
        let universe = || ranges::merged(sets.iter().flat_map(|&x| self.universe(x)));
        (!self.has_views()).then(universe).filter(|universe| check_universe(universe).is_ok())
    }

    /// A variable for `universe ∖ x`, where `universe` includes that of `x`.
    pub(super) fn plain_complement(&mut self, x: Hull, universe: &[Range]) -> Lowered<Hull> {
        let y = self.new_set(universe)?;
        for (element, member) in self.members(y) {
            let original = self.store().member(x.var, element);
            self.clause([member, original])?;
            self.clause([!member, !original])?;
        }
        self.sum_equal([(1, card(x)), (1, card(y))], ranges::size(universe), Control::TRUE)?;
        Ok(y)
    }

    /// Without views, a variable for `{x}`, if the values of `x` make a small universe.
    pub(super) fn plain_singleton(&mut self, x: Int) -> Lowered<Option<Hull>> {
        if self.has_views() || !self.is_bounded(x) || x.size(self.store()) > SMALL as u64 {
            return Ok(None);
        }
        let Some(universe) = self.runs(x).filter(|runs| check_universe(runs).is_ok()) else {
            return Ok(None);
        };
        let y = self.new_set(&universe)?;
        self.require(card(y).eq(1))?;
        self.add(SymmetricDifference::new(self.store(), Singleton(x), y, Empty))?;
        Ok(Some(y))
    }
}
