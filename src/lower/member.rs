//! Membership of an integer in a constant set.

use super::{Builder, Control, Int, Lowered, with_views};
use crate::kernel::{INFINITY, Lit, Read};
use crate::propagator::member::Member;
use crate::view::IntView;

impl Builder {
    /// `x ∈ ranges`, which are sorted and disjoint.
    pub(super) fn member(&mut self, x: Int, ranges: &[(i64, i64)], control: Control) -> Lowered {
        let (inside, outside) = (self.reachable(x, ranges), self.reachable(x, &complement(ranges)));
        let atom = match (&inside[..], &outside[..]) {
            ([], _) => return self.clause([!control.holds]),
            (_, []) => return self.clause([!control.fails]),
            (&[(low, high)], _) if low == high => x.eq(low),
            (_, &[(low, high)]) if low == high => x.ne(low),
            ([.., (_, high)], [(low, _), ..]) if high < low => x.le(*high),
            ([(low, _), ..], [.., (_, high)]) if high < low => x.ge(*low),
            _ => {
                self.member_if(control.holds, x, &inside)?;
                return self.member_if(control.fails, x, &outside);
            }
        };
        self.atom_holds(atom, control)
    }

    fn member_if(&mut self, guard: Lit, x: Int, ranges: &[(i64, i64)]) -> Lowered {
        if self.store().is_true(guard) {
            return self.restrict(x, ranges);
        }
        let x = [x];
        with_views!(self, [x] => self.add_if(guard, Member::new(x[0], ranges)))
    }

    /// The ranges that hold a value of `x`, each shrunk until both its ends are values.
    fn reachable(&self, x: Int, ranges: &[(i64, i64)]) -> Vec<(i64, i64)> {
        let s = self.store();
        let overlapping = ranges.iter().filter(|range| range.0 <= x.max(s) && range.1 >= x.min(s));
        let shrunk = overlapping.map(|range| (x.next(s, range.0), x.previous(s, range.1)));
        shrunk.filter(|&(low, high)| low <= high && low < INFINITY && high > -INFINITY).collect()
    }
}

fn complement(ranges: &[(i64, i64)]) -> Vec<(i64, i64)> {
    let starts = [-INFINITY].into_iter().chain(ranges.iter().map(|range| range.1 + 1));
    let ends = ranges.iter().map(|range| range.0 - 1).chain([INFINITY]);
    starts.zip(ends).filter(|(start, end)| start <= end).collect()
}
