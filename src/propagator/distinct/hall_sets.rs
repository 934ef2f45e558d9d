//! Domain consistency for `all_different`. A *Hall set* is some variables that have only as many values
//! between them as there are variables, so no other variable can have one of those values.
//!
//! The filtering is that of Régin, *A Filtering Algorithm for Constraints of Difference in CSPs*, AAAI
//! 1994. The reasons are those of Downing, Feydy and Stuckey, *Explaining alldifferent*, ACSC 2012.

use super::Exempt;
use super::value_graph::ValueGraph;
use crate::kernel::{
    Atom, Conflict, Domains, Event, IntVar, Lazy, Mode, Past, Priority, Propagation, Propagator, Status,
    Store, Subscriptions, Trailed,
};
use crate::propagator::bitset;
use crate::propagator::throttle::Rescanning;
use crate::view::IntView;

/// If the values span more than this many for each variable, only the values of small domains get a
/// column in the graph.
const MAX_COLUMNS_PER_VARIABLE: u64 = 64;
/// If the graph would be larger than this, the propagator does nothing until the domains have shrunk.
const MAX_MATRIX_BITS: u64 = 1 << 28;
/// A reason lists the gaps between a Hall set's values only if they span at most a word, plus this many
/// for each variable. Otherwise it gives the members' domains.
const MAX_EXPLAINED_SPAN_PER_VARIABLE: u64 = 4;

/// A variable of a Hall set, and one of the set's values.
#[derive(Clone, Copy)]
struct Member {
    variable: u32,
    is_last: bool,
    value: i64,
}

pub(crate) struct HallSets<X> {
    xs: Box<[X]>,
    exempt: Exempt,
    /// For each variable, its value in the last matching.
    last_matching: Box<[i64]>,
    graph: ValueGraph,
    /// For each row, its variable.
    rows: Vec<usize>,
    /// The unfixed variables that can be in no Hall set, and only lose values.
    outside_graph: Vec<usize>,
    /// The value of column 0, if the columns are consecutive values.
    origin: Option<i64>,
    /// Otherwise, for each column, its value.
    values: Vec<i64>,
    /// The columns of the Hall sets so far.
    hall_columns: Vec<u64>,
    /// For each of those columns, where its Hall set starts in `members`.
    hall_set_of: Vec<u32>,
    /// The Hall sets behind the lazy reasons. The first `members_len` belong to this branch.
    members: Vec<Member>,
    members_len: Trailed<usize>,
}

impl<X: IntView> HallSets<X> {
    pub(crate) fn new(xs: &[X], exempt: Exempt) -> Self {
        Self {
            xs: xs.into(),
            exempt,
            last_matching: vec![0; xs.len()].into(),
            graph: ValueGraph::default(),
            rows: Vec::new(),
            outside_graph: Vec::new(),
            origin: None,
            values: Vec::new(),
            hall_columns: Vec::new(),
            hall_set_of: Vec::new(),
            members: Vec::new(),
            members_len: Trailed::default(),
        }
    }

    /// Builds the graph and returns the words of a row, or `None` if there is nothing to do.
    fn build(&mut self, s: &Domains) -> Option<usize> {
        self.rows.clear();
        self.outside_graph.clear();
        let (mut low, mut high) = (i64::MAX, i64::MIN);
        for (index, &x) in self.xs.iter().enumerate().filter(|(_, x)| !x.is_fixed(s)) {
            if self.exempt.admits(s, x) {
                self.outside_graph.push(index);
            } else {
                self.rows.push(index);
                (low, high) = (low.min(x.min(s)), high.max(x.max(s)));
            }
        }
        let (count, span) = (self.rows.len() as u64, high.abs_diff(low));
        if count < 2 {
            return None;
        } else if span >= MAX_COLUMNS_PER_VARIABLE * count || span * count >= MAX_MATRIX_BITS {
            return self.build_sparse(s);
        }
        let words = span as usize / 64 + 1;
        self.origin = Some(low);
        self.graph.reset(words);
        for &index in &self.rows {
            for word in 0..words as i64 {
                self.graph.matrix.push(self.xs[index].bits(s, low + 64 * word));
            }
            self.graph.mates.push(self.last_matching[index].wrapping_sub(low) as usize);
        }
        Some(words)
    }

    /// As `build`, with a column for only the values that occur. A variable with more values than there
    /// are rows is in no Hall set, and is left out.
    fn build_sparse(&mut self, s: &Domains) -> Option<usize> {
        let (xs, count) = (&self.xs, self.rows.len() as u64);
        self.outside_graph.extend(self.rows.extract_if(.., |index| xs[*index].size(s) > count));
        let edges: u64 = self.rows.iter().map(|&index| xs[index].size(s)).sum();
        if self.rows.len() < 2 || edges.saturating_mul(64) >= MAX_MATRIX_BITS {
            return None;
        }
        self.values.clear();
        self.values.extend(self.rows.iter().flat_map(|&index| xs[index].values(s)));
        self.values.sort_unstable();
        self.values.dedup();
        if (self.values.len() * self.rows.len()) as u64 >= MAX_MATRIX_BITS {
            return None;
        }
        let words = self.values.len().div_ceil(64);
        let column = |value| self.values.partition_point(|&other| other < value);
        self.origin = None;
        self.graph.reset(words);
        self.graph.matrix.resize(self.rows.len() * words, 0);
        for (&index, row) in self.rows.iter().zip(self.graph.matrix.chunks_exact_mut(words)) {
            xs[index].values(s).for_each(|value| bitset::insert(row, column(value)));
            self.graph.mates.push(column(self.last_matching[index]));
        }
        Some(words)
    }

    #[inline]
    fn value(&self, column: usize) -> i64 {
        self.origin.map_or_else(|| self.values[column], |origin| origin + column as i64)
    }

    /// Keeps the rows at these places of the graph's order as a Hall set, and returns its payload.
    fn record(&mut self, places: std::ops::Range<usize>) -> u32 {
        let (start, end) = (self.members.len(), places.end);
        for place in places {
            let row = self.graph.order[place];
            let (variable, value) = (self.rows[row] as u32, self.value(self.graph.mates[row]));
            self.members.push(Member { variable, is_last: place + 1 == end, value });
        }
        start as u32
    }

    /// Removes the columns `64 · word + i` from a variable for each bit `i`.
    fn prune<M: Mode>(&self, s: &mut Store<M>, index: usize, word: usize, bits: u64) -> Result<(), Conflict> {
        self.members_len.set(s, self.members.len());
        let (x, why) = (self.xs[index], |column: usize| Lazy(self.hall_set_of[column]));
        match self.origin {
            Some(origin) => x.remove_bits(s, origin + 64 * word as i64, bits, |v| why((v - origin) as usize)),
            None => bitset::items(&[bits])
                .try_for_each(|bit| x.remove(s, self.values[64 * word + bit], why(64 * word + bit))),
        }
    }
}

impl<X: IntView> Rescanning for HallSets<X> {
    fn ticks(&self) -> u64 {
        (6 * self.xs.len() + 2 * self.graph.matrix.len()) as u64
    }

    fn inputs(&self) -> Option<Vec<IntVar>> {
        None
    }
}

impl<X: IntView> Propagator for HallSets<X> {
    const PRIORITY: Priority = Priority::Quadratic;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.members_len = Trailed::new(s, 0);
        self.xs.iter().for_each(|x| x.subscribe(s, Event::Domain));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let Some(words) = self.build(s) else { return Ok(Status::Fixpoint) };
        self.members.truncate(self.members_len.get(s));
        if !self.graph.solve() {
            // The first row found no column, and the other rows are a Hall set. It is recorded as one
            // more member, with a value that is in the set already.
            self.graph.mates[self.graph.order[0]] = self.graph.mates[self.graph.order[1]];
            let payload = if s.keeps_reasons() { self.record(0..self.graph.order.len()) } else { 0 };
            return Err(s.fail(Lazy(payload)));
        }
        for (row, &index) in self.rows.iter().enumerate() {
            self.last_matching[index] = self.value(self.graph.mates[row]);
        }
        if self.graph.components.len() == 1 && self.outside_graph.is_empty() {
            return Ok(Status::Fixpoint);
        }
        self.hall_columns.clear();
        self.hall_columns.resize(words, 0);
        self.hall_set_of.resize(64 * words, 0);
        // In this order, each Hall set has lost all other values before it serves as a reason.
        let mut start = 0;
        for component in 0..self.graph.components.len() {
            let component = self.graph.components[component];
            let places = std::mem::replace(&mut start, component.end)..component.end;
            for &row in &self.graph.order[places.clone()] {
                for (word, columns) in self.hall_columns.iter().enumerate() {
                    let lost = self.graph.matrix[row * words + word] & columns;
                    if lost != 0 {
                        self.prune(s, self.rows[row], word, lost)?;
                    }
                }
            }
            if component.is_hall {
                let cause = if s.keeps_reasons() { self.record(places.clone()) } else { 0 };
                for &row in &self.graph.order[places] {
                    bitset::insert(&mut self.hall_columns, self.graph.mates[row]);
                    self.hall_set_of[self.graph.mates[row]] = cause;
                }
            }
        }
        for (word, &columns) in self.hall_columns.iter().enumerate().filter(|(_, columns)| **columns != 0) {
            self.outside_graph.iter().try_for_each(|&index| self.prune(s, index, word, columns))?;
        }
        Ok(Status::Fixpoint)
    }

    /// Says that the members have no values but those of the Hall set.
    fn explain(&mut self, past: &Past, payload: u32, _: Option<Atom>, out: &mut Vec<Atom>) {
        let members = &self.members[payload as usize..];
        let members = &members[..=members.iter().position(|member| member.is_last).expect("a whole set")];
        let views = || members.iter().map(|member| self.xs[member.variable as usize]);
        let values = &mut self.values;
        values.clear();
        values.extend(members.iter().map(|member| member.value));
        values.sort_unstable();
        let (low, high) = (values[0], values[values.len() - 1]);
        if high.abs_diff(low) > MAX_EXPLAINED_SPAN_PER_VARIABLE * self.xs.len() as u64 + 64 {
            return views().for_each(|x| x.push_domain(past, out));
        }
        // A variable that is fixed to a value in a gap joins the set. That takes one atom, whereas
        // excluding the value would take one for each member.
        for &x in self.xs.iter().filter(|x| x.is_fixed(past.now())) {
            let joins = |value: &i64| (low..high).contains(value) && !self.exempt.contains(*value);
            if let Some(value) = x.value(past).filter(joins)
                && let Err(place) = values.binary_search(&value)
            {
                values.insert(place, value);
                out.push(x.eq(value));
            }
        }
        for x in views() {
            out.extend([x.ge(low), x.le(high)]);
            out.extend(values.windows(2).flat_map(|pair| pair[0] + 1..pair[1]).map(|gap| x.ne(gap)));
        }
    }
}
