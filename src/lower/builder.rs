//! The engine under construction, and what every family needs to post into it.

use std::ops::Not;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pairwise::Precedence;
use crate::kernel::{Atom, Conflict, Engine, INFINITY, IntVar, Lit, Plain, Propagator, Read, Reason, Store};
use crate::model::ranges::Range;
use crate::model::{Invalid, Position, Strength};
use crate::propagator::element::Lookup;
use crate::propagator::{Implies, LARGE_SCOPE, Reifiable, Rescanning, Throttled};
use crate::view::{Affine, IntView, Offset, Scale};

/// An integer argument: a variable, a view of one, a constant, or a Boolean as 0 or 1.
pub(super) type Int = Affine;

/// Why a constraint was not posted.
pub(super) enum Refusal {
    Unsatisfiable,
    /// The cause, for an error at the constraint's line.
    Invalid(String),
}

impl From<Conflict> for Refusal {
    fn from(_: Conflict) -> Self {
        Self::Unsatisfiable
    }
}

pub(super) type Lowered<T = ()> = Result<T, Refusal>;

/// An [`Enforcement`](crate::model::Enforcement) in the engine's literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Control {
    pub(super) holds: Lit,
    pub(super) fails: Lit,
}

impl Control {
    pub(super) const TRUE: Self = Self::implied_by(Lit::TRUE);

    pub(super) const fn implied_by(lit: Lit) -> Self {
        Self { holds: lit, fails: Lit::FALSE }
    }

    pub(super) fn equivalent_to(lit: Lit) -> Self {
        Self { holds: lit, fails: !lit }
    }
}

impl Not for Control {
    type Output = Self;
    fn not(self) -> Self {
        Self { holds: self.fails, fails: self.holds }
    }
}

#[derive(Default)]
pub(super) struct Builder {
    pub(super) engine: Engine<Plain>,
    /// Whether the model will be solved with learning, where a decomposition may be the better choice.
    pub(super) learning: bool,
    /// Whether it is also to keep what it learns, which short searches of neighbourhoods do not.
    pub(super) proves: bool,
    /// See [`Request::certifies`](super::Request::certifies).
    pub(super) certifies: bool,
    /// The annotation of the constraint that is being posted.
    pub(super) strength: Strength,
    pub(super) is_unsatisfiable: bool,
    /// For the two orders of two tasks, the literals that make them hold.
    pub(super) orders: FxHashMap<[Precedence; 2], [Lit; 2]>,
    /// By variable, whether a hole in its domain may lead anywhere. Any that has no entry is taken to.
    pub(super) holes_matter: Vec<bool>,
    /// The indices of constant arrays, which element constraints share.
    lookups: FxHashMap<Vec<i64>, Arc<Lookup>>,
    constants: FxHashMap<i64, IntVar>,
    clause: Vec<Lit>,
}

impl Builder {
    pub(super) fn new(learning: bool) -> Self {
        Self { learning, ..Self::default() }
    }

    /// The root domains. Propagators have not run yet.
    pub(super) fn store(&self) -> &Store<Plain> {
        &self.engine.store
    }

    /// Remembers a contradiction, and turns invalid input into an error at `position`.
    pub(super) fn settle(&mut self, posted: Lowered, position: Position) -> Result<(), Invalid> {
        match posted {
            Ok(()) => {}
            Err(Refusal::Unsatisfiable) => self.is_unsatisfiable = true,
            Err(Refusal::Invalid(cause)) => return Err(Invalid { position, cause }),
        }
        Ok(())
    }

    pub(super) fn add(&mut self, propagator: impl Propagator) -> Lowered {
        self.engine.add(propagator);
        Ok(())
    }

    /// Posts a propagator that reads so many `variables` in each run. If they are many, it backs off.
    pub(super) fn add_rescanning(&mut self, variables: usize, propagator: impl Rescanning) -> Lowered {
        if variables > LARGE_SCOPE { self.add(Throttled::new(propagator)) } else { self.add(propagator) }
    }

    /// Posts `guard → propagator`.
    pub(super) fn add_if(&mut self, guard: Lit, propagator: impl Reifiable) -> Lowered {
        match guard {
            _ if self.store().is_true(guard) => self.add(propagator),
            _ if self.store().is_true(!guard) => Ok(()),
            _ => self.add(Implies::new(guard, propagator)),
        }
    }

    /// A new variable. Search fixes it after those of the model, so these should determine it.
    pub(super) fn new_int(&mut self, min: i64, max: i64) -> Lowered<Int> {
        if min > max { Err(Refusal::Unsatisfiable) } else { Ok(self.engine.store.new_int(min, max).into()) }
    }

    pub(super) fn new_bool(&mut self) -> Lit {
        self.engine.store.new_bool()
    }

    pub(super) fn literal(&mut self, atom: Atom) -> Lit {
        self.engine.store.literal(atom)
    }

    pub(super) fn require(&mut self, atom: Atom) -> Lowered {
        Ok(self.engine.store.post(atom, Reason::Unexplained)?)
    }

    pub(super) fn restrict(&mut self, x: Int, ranges: &[(i64, i64)]) -> Lowered {
        Ok(x.restrict(&mut self.engine.store, ranges)?)
    }

    pub(super) fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) -> Lowered {
        self.clause.clear();
        self.clause.extend(literals);
        Ok(self.engine.store.add_clause(&mut self.clause)?)
    }

    /// A clause on atoms. It makes no literal where the clause is satisfied or a unit.
    pub(super) fn any_of(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Lowered {
        let open: Vec<_> = atoms.into_iter().filter(|&atom| !self.store().entails(!atom)).collect();
        match open[..] {
            _ if open.iter().any(|&atom| self.store().entails(atom)) => Ok(()),
            [unit] => self.require(unit),
            _ => {
                let literals: Vec<_> = open.into_iter().map(|atom| self.literal(atom)).collect();
                self.clause(literals)
            }
        }
    }

    /// Makes `atom` true or false as the control says.
    pub(super) fn atom_holds(&mut self, atom: Atom, control: Control) -> Lowered {
        match control {
            Control::TRUE => self.require(atom),
            _ if control == !Control::TRUE => self.require(!atom),
            _ => {
                let lit = self.literal(atom);
                self.clause([!control.holds, lit])?;
                self.clause([!control.fails, !lit])
            }
        }
    }

    /// Whether both bounds of `x` are finite.
    pub(super) fn is_bounded(&self, x: Int) -> bool {
        x.min(self.store()) != -INFINITY && x.max(self.store()) != INFINITY
    }

    /// The values of `x`, as runs of consecutive ones.
    pub(super) fn runs(&self, x: impl IntView) -> impl Iterator<Item = Range> {
        let s = self.store();
        let run = move |start| (start, x.run_end(s, start));
        let next = move |&(_, end): &Range| (end < x.max(s)).then(|| run(x.next(s, end + 1)));
        std::iter::successors(Some(run(x.min(s))), next)
    }

    pub(super) fn lookup(&mut self, array: Vec<i64>) -> Arc<Lookup> {
        self.lookups.entry(array).or_insert_with_key(|array| Arc::new(Lookup::new(array))).clone()
    }

    /// The arguments as plain variables, if none is a proper view. A constant becomes a fixed variable.
    pub(super) fn variables(&mut self, xs: &[Int]) -> Option<Vec<IntVar>> {
        let plain = xs.iter().all(|x| x.identity().is_some() || x.is_fixed(self.store()));
        plain.then(|| {
            xs.iter().map(|x| x.identity().unwrap_or_else(|| self.constant(x.min(self.store())))).collect()
        })
    }

    fn constant(&mut self, value: i64) -> IntVar {
        *self.constants.entry(value).or_insert_with(|| self.engine.store.new_int(value, value))
    }
}

/// The view `scale · x + offset`, if every value on the way fits and no infinite bound is shifted.
pub(super) fn compose(s: &impl Read, scale: i64, x: Int, offset: i64) -> Option<Int> {
    let image = |value: i64| {
        value.checked_mul(scale)?.checked_add(offset).filter(|v| v.unsigned_abs() < INFINITY as u64)
    };
    if scale == 0 || x.is_fixed(s) {
        return image(x.min(s)).map(Int::constant);
    }
    let x = if scale < 0 { -x } else { x };
    let magnitude = scale.checked_abs()?;
    if (magnitude, offset) == (1, 0) {
        return Some(x);
    }
    let scaled = Scale::new(x.var(), x.scale().checked_mul(magnitude)?);
    let view = Offset::new(scaled, x.offset.checked_mul(magnitude)?.checked_add(offset)?);
    let fits = |value: i64| value.unsigned_abs() < INFINITY as u64;
    let bound_fits = |bound: i64| {
        let product = bound.checked_mul(view.scale());
        fits(bound) && product.is_some_and(|p| fits(p) && p.checked_add(view.offset).is_some_and(fits))
    };
    (fits(view.offset) && bound_fits(s.lower(x.var())) && bound_fits(s.upper(x.var()))).then_some(view)
}

/// Evaluates the body with the named arrays of [`Int`] rebound to vectors of one kind of view: plain
/// variables if they all are, else the general kind. Two kinds keep the copies of a propagator few.
macro_rules! with_views {
    ($b:ident, [$($xs:ident),+] => $body:expr) => {
        if let ($(Some($xs),)+) = ($($b.variables(&$xs),)+) {
            $body
        } else {
            $(let $xs = $xs.to_vec();)+
            $body
        }
    };
}
pub(super) use with_views;
