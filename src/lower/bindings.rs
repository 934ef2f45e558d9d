//! What each variable of the model is in the engine.

use super::args::{FromValue, Ranges, Scalar};
use super::builder::compose;
use super::find_views::{AtomDefinition, Comparison, Views};
use super::float::Float;
use super::set::{Set, SetBindings};
use super::{Builder, Control, Int, Lowered, Refusal};
use crate::flatzinc::{Assigned, Domain, Error, Goal, Model, Value, VarId};
use crate::kernel::{INFINITY, IntVar, Lit, Read};
use crate::propagator::float::Sense;
use crate::view::IntView;
use crate::view::float::{FloatVar, code};

#[derive(Clone, Copy)]
pub(super) enum Binding {
    Int(Int),
    Bool(Lit),
    Float(FloatVar),
    /// See [`SetBindings`].
    Set,
}

/// By variable of the model, with the sets apart.
#[derive(Default)]
pub(crate) struct Bindings(Vec<Binding>, SetBindings);

impl Bindings {
    pub(super) fn of(&self, value: Value) -> Option<Binding> {
        if let Value::Var(id) = value { Some(self.0[id.index()]) } else { None }
    }

    pub(super) fn set(&self, value: Value) -> Option<&Set> {
        self.1.get(value)
    }

    /// The value of a variable in a solution.
    pub(crate) fn value(&self, id: VarId, solution: &impl Read) -> Assigned {
        match self.0[id.index()] {
            Binding::Int(x) => Assigned::Int(x.min(solution)),
            Binding::Bool(lit) => Assigned::Bool(solution.is_true(lit)),
            Binding::Float(x) => Assigned::Float(code::lower(x.0.min(solution))),
            Binding::Set => Assigned::Set(self.1.value(id, solution)),
        }
    }

    /// The objective's value where the cost that search minimises is `cost`.
    pub(crate) fn objective_at(&self, goal: Goal, cost: i64) -> Assigned {
        let is_float =
            |value| matches!(value, Value::Float(_)) || matches!(self.of(value), Some(Binding::Float(_)));
        match goal {
            Goal::Minimize(value) if is_float(value) => Assigned::Float(code::lower(cost)),
            Goal::Maximize(value) if is_float(value) => Assigned::Float(code::upper(-cost)),
            _ => Assigned::Int(if matches!(goal, Goal::Maximize(_)) { -cost } else { cost }),
        }
    }

    /// The engine's variables behind one of the model's, each with its sign.
    pub(super) fn variables(&self, id: VarId) -> impl Iterator<Item = IntVar> {
        let scalar = match self.0[id.index()] {
            Binding::Int(x) => Some(x.var()),
            Binding::Bool(lit) => Some(lit.var()),
            Binding::Float(x) => Some(x.0),
            Binding::Set => None,
        };
        scalar.into_iter().chain(self.1.variables(id))
    }

    /// Makes a variable for each root of `views`, and imposes every declared domain and value.
    pub(super) fn new(model: &Model, mut views: Views, b: &mut Builder) -> Result<Self, Error> {
        let ids = || model.variable_ids();
        let is_set = |id| matches!(model.variable(id).domain, Domain::Set(_));
        let sets = SetBindings::new(model, b)?;
        let set_variables = b.store().var_count();
        let mut binder = Binder { model, ints: vec![None; model.variable_count()], roots: 0, b };
        for (flag, member) in sets.memberships(model, binder.b) {
            binder.bind_flag(flag, member, &mut views);
        }
        let mut atoms = std::mem::take(&mut views.atoms);
        let mut awaits_atom = vec![false; model.variable_count()];
        atoms.retain(|atom| !std::mem::replace(&mut awaits_atom[views.image(atom.flag).root.index()], true));

        // The integers get their domains first, so that equivalent atoms share a literal.
        for id in ids() {
            if !is_set(id) && !awaits_atom[views.image(id).root.index()] {
                binder.bind(id, &mut views)?;
            }
        }
        atoms.into_iter().for_each(|atom| _ = binder.bind_atom(atom, &mut views));
        let mut bindings = Self(Vec::with_capacity(model.variable_count()), sets);
        for id in ids() {
            if is_set(id) {
                bindings.0.push(Binding::Set);
                continue;
            }
            let x = binder.bind(id, &mut views)?;
            bindings.0.push(match model.variable(id).domain {
                Domain::Bool => Binding::Bool(binder.b.literal(x.ge(1))),
                Domain::Float(_) => Binding::Float(FloatVar(x.var())),
                _ => Binding::Int(x),
            });
        }
        let scalars = bindings.0.iter().filter(|binding| !matches!(binding, Binding::Set)).count();
        // An atom needs no propagator, but its literal is a variable.
        let (roots, made) = (binder.roots, b.store().var_count() - set_variables);
        b.savings.propagators += (scalars - roots) as u64;
        b.savings.variables += scalars.saturating_sub(made) as u64;
        for id in ids() {
            let posted = bindings.assign(model, id, b);
            b.settle(posted, model, model.variable(id).position)?;
        }
        Ok(bindings)
    }

    fn assign(&self, model: &Model, id: VarId, b: &mut Builder) -> Lowered {
        let Some(value) = model.variable(id).assigned else { return Ok(()) };
        if let (Binding::Float(x), Some(y)) = (self.0[id.index()], Float::from_value(value, self)) {
            return b.float_compare(x.into(), Sense::Equal, y, Control::TRUE);
        }
        if let Some(set) = self.set(Value::Var(id)) {
            return SetBindings::assign(set, value, self, b);
        }
        match [Value::Var(id), value].map(|value| Scalar::from_value(value, self)) {
            [Some(x), Some(y)] => b.equal(x.0, y.0, Control::TRUE),
            _ => Err(Refusal::Invalid(format!("this value is beyond the limit of ±{}", INFINITY - 1))),
        }
    }
}

struct Binder<'a> {
    model: &'a Model,
    /// Booleans and the codes of floats too are integers here.
    ints: Vec<Option<Int>>,
    /// How many of them are no views.
    roots: usize,
    b: &'a mut Builder,
}

impl Binder<'_> {
    fn bind(&mut self, id: VarId, views: &mut Views) -> Result<Int, Error> {
        if let Some(x) = self.ints[id.index()] {
            return Ok(x);
        }
        let variable = self.model.variable(id);
        let domain: &[_] = match variable.domain {
            Domain::Bool => &[(0, 1)],
            Domain::Int(ranges) => ranges,
            Domain::Float(ranges) => {
                self.roots += 1;
                return Ok(*self.ints[id.index()].insert(self.b.declare_float(ranges).0.into()));
            }
            Domain::Set(_) => {
                return Err(self.model.error(variable.position, "a set cannot stand for a number"));
            }
        };
        let image = views.image(id);
        let root = if image.root == id { None } else { Some(self.bind(image.root, views)?) };
        let view = root.and_then(|root| compose(self.b.store(), image.scale, root, image.offset));
        let Ranges(domain) = Ranges::clamped(domain);
        let (min, max) = domain.first().zip(domain.last()).map_or((0, 0), |(first, last)| (first.0, last.1));
        if min == INFINITY || max == -INFINITY {
            return Err(self
                .model
                .error(variable.position, format!("this domain is beyond the limit of ±{}", INFINITY - 1)));
        }
        self.roots += usize::from(view.is_none());
        let x = view.unwrap_or_else(|| self.b.engine.store.new_int(min, max).into());
        self.b.is_unsatisfiable |= self.b.restrict(x, &domain).is_err();
        self.ints[id.index()] = Some(x);
        Ok(x)
    }

    /// Binds the root of the flag to the literal of the atom, unless its terms overflow.
    fn bind_atom(&mut self, atom: AtomDefinition, views: &mut Views) -> Option<()> {
        let term = compose(self.b.store(), atom.coefficient, self.ints[atom.var.index()]?, 0)?;
        if atom.constant.unsigned_abs() >= INFINITY as u64 {
            return None;
        }
        let lit = self.b.literal(match atom.comparison {
            Comparison::Equal => term.eq(atom.constant),
            Comparison::NotEqual => term.ne(atom.constant),
            Comparison::AtMost => term.le(atom.constant),
        });
        self.bind_flag(atom.flag, lit, views);
        Some(())
    }

    /// Binds the root of the Boolean `flag` so that the flag is `lit`.
    fn bind_flag(&mut self, flag: VarId, lit: Lit, views: &mut Views) {
        let flag = views.image(flag);
        self.ints[flag.root.index()] = Some(if flag.scale == 1 { lit } else { !lit }.into());
    }
}
