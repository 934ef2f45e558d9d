//! Divides a large constraint on pairs into groups of neighbours, so that a change costs what its group does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::ranges::Range;
use crate::propagator::LARGE_SCOPE;

/// A group has at least this many items, unless it is the last. Smaller ones would only add propagators.
const MIN_GROUP_SIZE: usize = 128;
/// A group ends once at most one in this many of its items has to join the next group too.
const SHARED_ONE_IN: usize = 4;

/// Groups of the items such that any two whose windows meet are together in one. Each group keeps the order of
/// the items, and the sizes add up to at most 4/3 of their number. Few items make one group.
pub(super) fn neighbour_groups<T: Copy>(items: &[T], window: impl Fn(T) -> Range) -> Vec<Vec<T>> {
    if items.len() <= LARGE_SCOPE {
        return vec![items.to_vec()];
    }
    let windows: Vec<_> = items.iter().map(|&item| window(item)).collect();
    let groups = sweep(&windows, MIN_GROUP_SIZE);
    groups.iter().map(|group| group.iter().map(|&index| items[index]).collect()).collect()
}

/// Adds the windows to a group in the order of their starts. A new group takes over those that are still open.
fn sweep(windows: &[Range], min_size: usize) -> Vec<Vec<usize>> {
    let mut order: Vec<_> = (0..windows.len()).collect();
    order.sort_by_key(|&index| windows[index].0);
    let (mut groups, mut group, mut open_ends) = (Vec::new(), Vec::<usize>::new(), BinaryHeap::new());
    for index in order {
        let (start, end) = windows[index];
        while open_ends.peek().is_some_and(|&Reverse(end)| end < start) {
            open_ends.pop();
        }
        if group.len() >= min_size.max(SHARED_ONE_IN * open_ends.len()) {
            let open = group.iter().copied().filter(|&other| windows[other].1 >= start).collect();
            groups.push(std::mem::replace(&mut group, open));
        }
        group.push(index);
        open_ends.push(Reverse(end));
    }
    groups.push(group);
    groups.iter_mut().for_each(|group| group.sort_unstable());
    groups
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn windows_that_meet_share_a_group_and_the_groups_stay_small() {
        let mut divided = 0;
        for seed in 0..200 {
            let mut rng = StdRng::seed_from_u64(seed);
            let widest = rng.random_range(0..12);
            let window = |_| (rng.random_range(0..60), rng.random_range(0..=widest));
            let windows: Vec<Range> =
                (0..40).map(window).map(|(start, width)| (start, start + width)).collect();
            let groups = sweep(&windows, 3);
            for (i, j) in (0..40).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let meet = windows[i].0 <= windows[j].1 && windows[j].0 <= windows[i].1;
                assert!(!meet || groups.iter().any(|group| group.contains(&i) && group.contains(&j)));
            }
            assert!(3 * groups.concat().len() <= 4 * windows.len());
            divided += usize::from(groups.len() > 2);
        }
        assert!(divided > 100);
    }

    #[test]
    fn equal_windows_make_one_group() {
        assert_eq!(sweep(&[(1, 5); 9], 2), [Vec::from_iter(0..9)]);
    }
}
