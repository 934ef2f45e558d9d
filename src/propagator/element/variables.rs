//! Element over an array of variables. The constraint is due to Van Hentenryck and Carillon,
//! *Generality versus Specificity: An Experience with AI and OR Techniques*, AAAI 1988.

use crate::kernel::{
    Atom, Conflict, Difference, Domains, Event, Lazy, Mode, Past, Priority, Propagation, Propagator, Read,
    Reason, Status, Store, Subscriptions, set_bits,
};
use crate::propagator::equal::{EQUAL_PAYLOADS, Equal, MAX_SCANNED_WIDTH};
use crate::propagator::{MissingValues, Reifiable};
use crate::view::{IntView, Minus};

// The payloads below these belong to the equality with the chosen entry.
const RESULT_MIN: u32 = EQUAL_PAYLOADS;
const RESULT_MAX: u32 = EQUAL_PAYLOADS + 1;
const RESULT_HOLE: u32 = EQUAL_PAYLOADS + 2;

/// In a longer array, a search for a support starts at the last one, and not at the first position.
const LONG_ARRAY: usize = 64;

/// `array[index] = result`. It is domain consistent on the index and the array, and on the result too
/// if `makes_holes` is set. While the result is too wide to scan, it reasons on bounds alone.
pub(crate) struct Element<I, X, Y> {
    index: I,
    array: Box<[X]>,
    result: Y,
    makes_holes: bool,
    /// The positions that last supported the two bounds of the result.
    bound_supports: [usize; 2],
    /// Scratch: the values of the result for which no support is known.
    unsupported: Vec<u64>,
}

/// What has happened since the last run, apart from changes to entries that cannot be chosen.
#[derive(Default)]
struct Changes {
    /// The result has changed, so entries may have no value in common with it any more.
    result: bool,
    /// The index or an entry has changed, so values of the result may have lost their support.
    candidates: bool,
}

impl<I: IntView, X: IntView, Y: IntView> Element<I, X, Y> {
    pub(crate) fn new(index: I, array: &[X], result: Y, makes_holes: bool) -> Self {
        let array = array.into();
        Self { index, array, result, makes_holes, bound_supports: [0; 2], unsupported: Vec::new() }
    }

    /// Reads the notes, and checks each entry that has changed.
    fn take_notes<M: Mode>(&self, s: &mut Store<M>) -> Result<Changes, Conflict> {
        let mut changes = Changes::default();
        while let Some(note) = s.next_note() {
            match (note as usize).checked_sub(self.array.len()) {
                // The notes after those of the entries are the result's, and then the index's.
                Some(0) => changes.result = true,
                Some(_) => changes.candidates = true,
                None if self.index.contains(s, note.into()) => {
                    changes.candidates = true;
                    if !changes.result {
                        self.check_entry(s, note.into(), self.lowest_results(s))?;
                    }
                }
                None => {}
            }
        }
        Ok(changes)
    }

    /// The result's minimum, and the word of its domain that starts there.
    #[inline]
    fn lowest_results(&self, s: &Domains) -> (i64, u64) {
        (self.result.min(s), self.result.bits(s, self.result.min(s)))
    }

    /// Removes the position from the index if its entry has no value in common with the result. Usually
    /// the first word of the result's domain is enough to show that it has one.
    #[inline(always)]
    fn check_entry<M: Mode>(
        &self,
        s: &mut Store<M>,
        position: i64,
        (from, results): (i64, u64),
    ) -> Result<(), Conflict> {
        let overlaps = self.array[position as usize].bits(s, from) & results != 0;
        if overlaps { Ok(()) } else { self.check_whole_entry(s, position) }
    }

    fn check_whole_entry<M: Mode>(&self, s: &mut Store<M>, position: i64) -> Result<(), Conflict> {
        let (x, y) = (self.array[position as usize], self.result);
        let (min, max) = (y.min(s), y.max(s));
        if x.min(s) > max {
            self.index.remove(s, position, || [y.le(max), x.ge(max + 1)])
        } else if x.max(s) < min {
            self.index.remove(s, position, || [y.ge(min), x.le(min - 1)])
        } else if x.min(s) > min && y.contains(s, x.min(s)) {
            Ok(())
        } else {
            Equal(x, y).check(s).map(drop).or_else(|disjoint| self.index.remove(s, position, disjoint))
        }
    }

    fn check_entries<M: Mode>(&self, s: &mut Store<M>) -> Result<(), Conflict> {
        let lowest = self.lowest_results(s);
        for start in (self.index.min(s)..self.index.max(s) + 1).step_by(64) {
            set_bits(self.index.bits(s, start))
                .try_for_each(|i| self.check_entry(s, start + i as i64, lowest))?;
        }
        Ok(())
    }

    /// Removes the values that no candidate has.
    fn make_holes<M: Mode>(&mut self, s: &mut Store<M>) -> Result<(), Conflict> {
        let (min, max) = (self.result.min(s), self.result.max(s));
        if max - min < 64 {
            let mut missing = self.result.bits(s, min);
            if self.array.len() > LONG_ARRAY {
                let supports = self.bound_supports.iter().filter(|&&i| self.index.contains(s, i as i64));
                supports.for_each(|&position| missing &= !self.array[position].bits(s, min));
            }
            for position in self.index.values(s) {
                if missing == 0 {
                    break;
                }
                missing &= !self.array[position as usize].bits(s, min);
            }
            return self.result.remove_bits(s, min, missing, |_| Lazy(RESULT_HOLE));
        }
        let start = |word: usize| min + 64 * word as i64;
        let word_of = |value: i64| (value.clamp(min, max) - min) as usize / 64;
        self.unsupported.clear();
        self.unsupported.extend((min..=max).step_by(64).map(|from| self.result.bits(s, from)));
        let mut open_words = self.unsupported.iter().filter(|&&bits| bits != 0).count();
        for x in self.index.values(s).map(|position| self.array[position as usize]) {
            for word in word_of(x.min(s))..word_of(x.max(s)) + 1 {
                let bits = &mut self.unsupported[word];
                if *bits != 0 {
                    *bits &= !x.bits(s, start(word));
                    open_words -= usize::from(*bits == 0);
                }
            }
            if open_words == 0 {
                return Ok(());
            }
        }
        (self.unsupported.iter().enumerate()).try_for_each(|(word, &bits)| {
            self.result.remove_bits(s, start(word), bits, |_| Lazy(RESULT_HOLE))
        })
    }

    /// For each position, says that the index lacked it or that its entry satisfied `atom`.
    fn explain_all(&self, past: &Past, atom: impl Fn(X) -> Atom, out: &mut Vec<Atom>) {
        let (root, mut missing_values) = (past.root(), MissingValues::new(past, self.index));
        for position in self.index.min(&root)..=self.index.max(&root) {
            let atom = atom(self.array[position as usize]);
            if root.entails(atom) {
                continue;
            } else if self.index.contains(past, position) {
                out.push(atom);
            } else {
                missing_values.add(position, out);
            }
        }
        missing_values.finish(out);
    }
}

/// Raises `result` to the least of the candidates' minima. `support` is a position whose entry reached
/// down to the result's minimum last time, and if it still does there is nothing to do.
#[inline]
fn raise_result<M: Mode, X: IntView>(
    s: &mut Store<M>,
    (index, entry, result): (impl IntView, impl Fn(usize) -> X, impl IntView),
    support: &mut usize,
    why: Lazy,
) -> Result<(), Conflict> {
    let (floor, mut least) = (result.min(s), i64::MAX);
    let last = index.max(s) as usize;
    let mut near = *support..=if last >= LONG_ARRAY { last } else { *support };
    if let Some(found) = near.find(|&i| index.contains(s, i as i64) && entry(i).min(s) <= floor) {
        *support = found;
        return Ok(());
    }
    for position in index.values(s).map(|position| position as usize) {
        if entry(position).min(s) < least {
            (least, *support) = (entry(position).min(s), position);
            if least <= floor {
                break;
            }
        }
    }
    result.set_min(s, least, why)
}

impl<I: IntView, X: IntView, Y: IntView> Propagator for Element<I, X, Y> {
    const PRIORITY: Priority = Priority::Linear;

    /// An entry's note is its position. The two after those are for the result and the index.
    fn subscribe(&mut self, s: &mut Subscriptions) {
        for (position, x) in self.array.iter().enumerate() {
            if self.index.contains(&**s, position as i64) {
                x.subscribe_noted(s, Event::Domain, position);
            }
        }
        self.result.subscribe_noted(s, Event::Domain, self.array.len());
        self.index.subscribe_noted(s, Event::Domain, self.array.len() + 1);
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let (index, result) = (self.index, self.result);
        if s.level() == 0 {
            index.set_min(s, 0, Reason::Unexplained)?;
            index.set_max(s, self.array.len() as i64 - 1, Reason::Unexplained)?;
        }
        let changes = self.take_notes(s)?;
        if !changes.result && !changes.candidates {
            return Ok(Status::Fixpoint);
        }
        if changes.result {
            self.check_entries(s)?;
        }
        if let Some(position) = index.value(s) {
            let mut equal = Equal(self.array[position as usize], result);
            return s.guarded(index.eq(position), |s| equal.propagate(s));
        }
        let is_narrow = result.max(s).abs_diff(result.min(s)) < MAX_SCANNED_WIDTH;
        if changes.candidates || !is_narrow {
            let (array, [low, high]) = (&self.array, &mut self.bound_supports);
            raise_result(s, (index, |i| array[i], result), low, Lazy(RESULT_MIN))?;
            raise_result(s, (index, |i| Minus(array[i]), Minus(result)), high, Lazy(RESULT_MAX))?;
            if self.makes_holes && is_narrow {
                self.make_holes(s)?;
            }
        }
        // The result keeps every value that it shares with a candidate, so exact checks stay valid.
        Ok(if is_narrow { Status::Fixpoint } else { Status::NoFixpoint })
    }

    fn explain(&mut self, past: &Past, payload: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let (result, needed) = (self.result, needed.expect("only changes have lazy reasons"));
        match payload {
            RESULT_MIN => self.explain_all(past, |x| x.ge(result.needed_min(needed)), out),
            RESULT_MAX => self.explain_all(past, |x| x.le(result.needed_max(needed)), out),
            RESULT_HOLE => self.explain_all(past, |x| x.ne(result.needed_hole(needed)), out),
            _ => {
                let position = self.index.min(past);
                out.push(self.index.eq(position));
                Equal(self.array[position as usize], result).explain(past, payload, Some(needed), out);
            }
        }
    }

    fn differences(&self, domains: &Domains, out: &mut Vec<Difference>) {
        let Some(position) = self.index.value(domains) else { return };
        let Some(&chosen) = self.array.get(position as usize) else { return };
        let first = out.len();
        Equal(chosen, self.result).differences(domains, out);
        for difference in &mut out[first..] {
            difference.because.push(self.index.eq(position));
        }
    }
}
