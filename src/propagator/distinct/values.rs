//! `all_different` by value elimination.

use crate::kernel::{
    Atom, Domains, Lazy, Mode, Past, Priority, Propagation, Propagator, Read, Relation, Status, Store,
    Subscriptions, Trailed, because,
};
use crate::propagator::throttle::charge_pass;
use crate::view::{IntView, ValueView};

/// The values that any number of variables may take, as sorted and disjoint ranges.
#[derive(Clone, Default)]
pub(crate) struct Exempt(pub(crate) Box<[(i64, i64)]>);

impl Exempt {
    #[inline]
    pub(super) fn contains(&self, value: i64) -> bool {
        self.0.get(self.0.partition_point(|range| range.1 < value)).is_some_and(|range| range.0 <= value)
    }

    /// Whether `x` can still take one of the values.
    #[inline]
    pub(super) fn admits(&self, s: &Domains, x: impl IntView) -> bool {
        self.0.iter().any(|&(low, high)| low <= x.max(s) && x.next(s, low) <= high)
    }
}

/// Removes the value of each fixed variable from the others, unless it is exempt.
pub(crate) struct DistinctValues<X> {
    /// The variables with their notes. The first `open` are those whose value, if they have one, has
    /// not been removed from the others yet.
    xs: Box<[(X, u32)]>,
    /// For each note, the place in `xs`.
    places: Box<[u32]>,
    open: Trailed<usize>,
    exempt: Exempt,
    moves_bounds: bool,
}

impl<X: ValueView> DistinctValues<X> {
    pub(crate) fn new(xs: &[X], exempt: Exempt) -> Self {
        let places = (0..xs.len() as u32).collect();
        Self {
            xs: xs.iter().copied().zip(0..).collect(),
            places,
            open: Trailed::default(),
            exempt,
            moves_bounds: false,
        }
    }
}

impl<X: IntView> DistinctValues<X> {
    /// With learning, a value at a bound goes by one change, the move of that bound. Its removal is otherwise a change
    /// of its own, which makes better clauses but takes twice the memory.
    pub(crate) fn moving_bounds(self, moves_bounds: bool) -> Self {
        Self { moves_bounds, ..self }
    }
}

impl<X: ValueView> Propagator for DistinctValues<X> {
    const PRIORITY: Priority = Priority::Constant;

    fn subscribe(&mut self, s: &mut Subscriptions) {
        self.open = Trailed::new(s, self.xs.len());
        self.xs.iter().for_each(|&(x, note)| x.subscribe_fixed(s, note));
    }

    fn propagate<M: Mode>(&mut self, s: &mut Store<M>) -> Propagation {
        let mut open = self.open.get(s);
        while let Some(note) = s.next_note() {
            let place = self.places[note as usize] as usize;
            let x = self.xs[place].0;
            if place >= open {
                continue;
            }
            let Some(value) = x.sole_value(s) else { continue };
            open -= 1;
            self.places.swap(note as usize, self.xs[open].1 as usize);
            self.xs.swap(place, open);
            if self.exempt.contains(value) {
                continue;
            }
            charge_pass(s, open);
            if self.moves_bounds && s.keeps_reasons() {
                let why = s.keep_reason(Lazy(note));
                self.xs[..open].iter().try_for_each(|(other, _)| other.move_past(s, value, why))?;
            } else {
                let why = s.keep_reason(because(|s, out| x.explain_value(s, value, out)));
                self.xs[..open].iter().try_for_each(|(other, _)| other.exclude(s, value, why))?;
            }
        }
        self.open.set(s, open);
        Ok(if open <= 1 { Status::Subsumed } else { Status::Fixpoint })
    }

    fn explain(&mut self, past: &Past, note: u32, needed: Option<Atom>, out: &mut Vec<Atom>) {
        let (x, now) = (self.xs[self.places[note as usize] as usize].0, past.now());
        x.explain_value(now, x.sole_value(now).expect("it is still fixed"), out);
        let moved = needed.filter(|needed| needed.relation == Relation::Ge);
        out.extend(moved.map(|bound| Atom::ge(bound.var, past.lower(bound.var))));
    }
}
