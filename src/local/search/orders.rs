//! Constraints that break a symmetry cut the paths between solutions. So search ignores lexicographic orders and
//! precedences of values, and sorts each solution afterwards. That works if they do only break a symmetry.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use crate::local::network::{Network, Order, OrderKind, Term};

/// The work of reading or writing a term.
const TERM_WORK: u64 = 3;
/// Sorting gives up after this much work, since orders that are no symmetries may undo each other for ever.
const MAX_WORK: u64 = 30_000_000;

/// Exchanges rows and values among the inputs until the orders hold, as far as the domains allow. Gives the work.
pub(super) fn sort(net: &Network, inputs: &mut [i64], stop: &AtomicBool) -> u64 {
    let mut sorter = Sorter { net, inputs, work: 0 };
    let mut is_sorted = false;
    while !is_sorted && sorter.work < MAX_WORK && !stop.load(Relaxed) {
        is_sorted = true;
        for order in &net.orders {
            is_sorted &= !sorter.mend(order);
        }
    }
    sorter.work
}

struct Sorter<'a> {
    net: &'a Network,
    inputs: &'a mut [i64],
    work: u64,
}

impl Sorter<'_> {
    fn value(&self, term: Term) -> i64 {
        term.at(self.net.input(term.node).map_or(0, |input| self.inputs[input]))
    }

    /// Says whether it has changed anything.
    fn mend(&mut self, Order { xs, kind, .. }: &Order) -> bool {
        let values = |terms| <[Term]>::iter(terms).map(|&term| self.value(term));
        let changes: Vec<(Term, i64)> = match kind {
            OrderKind::Before(ys) if values(xs).le(values(ys)) => Vec::new(),
            OrderKind::Before(ys) => xs.iter().chain(ys).copied().zip(values(ys).chain(values(xs))).collect(),
            OrderKind::Precede(chain) => {
                let mut names: FxHashMap<_, _> = chain.iter().map(|&value| (value, None)).collect();
                let mut unused = chain.iter().copied();
                let mut rename = |value| match names.get_mut(&value) {
                    Some(name) => *name.get_or_insert_with(|| unused.next().unwrap_or(value)),
                    None => value,
                };
                xs.iter().map(|&x| (x, rename(self.value(x)))).collect()
            }
        };
        self.work += TERM_WORK * (xs.len().min(16) + 2 * changes.len() + 1) as u64;
        let writes =
            changes.into_iter().filter(|&(term, value)| self.value(term) != value).map(|(term, value)| {
                let (input, value) = (self.net.input(term.node)?, term.preimage(value)?);
                (self.net.nearest(input, value) == value).then_some((input, value))
            });
        let writes = writes.collect::<Option<Vec<_>>>().unwrap_or_default();
        writes.iter().for_each(|&(input, value)| self.inputs[input] = value);
        !writes.is_empty()
    }
}
