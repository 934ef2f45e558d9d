//! Builds the network of a model: first the nodes that define variables, in their order, and then the constraints
//! that are left, as checks.

mod constraint;
mod definition;
mod edges;
mod extension;
mod nodes;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::network::{Group, GroupKind, Input, LIMIT, Network, Op, Term, Test};
use super::orient::orient;
use crate::model::{Cost, Definition, INFINITY, Int, IntVar, Ints, Lit, Model, Relation, Variables};

/// A variable without a bound is given one this far from 0 or its other bound.
const WINDOW: i64 = 1 << 40;
/// An input joins no more groups than this for being counted.
const MAX_GROUPS: usize = 12;

impl Network {
    /// `None` if it is stopped, or if local search has nothing to change or could not compute in 64 bits.
    pub(crate) fn of(model: &Model, stop: &AtomicBool) -> Option<Self> {
        if model.is_unsatisfiable {
            return None;
        }
        let mut builder = Builder::new(&model.variables);
        let mut is_posted = vec![false; model.constraints.len()];
        for step in orient(model, stop)? {
            builder.take_step(&step, &model.constraints);
            step.settled().into_iter().for_each(|index| is_posted[index] = true);
            builder.check(stop)?;
        }
        builder.fill_late_arrays();
        for (constraint, _) in model.constraints.iter().zip(is_posted).filter(|it| !it.1) {
            builder.post(constraint);
            builder.check(stop)?;
        }
        if let Some(Cost::Int { total, .. }) = model.objective.as_ref().map(|objective| &objective.cost) {
            (builder.net.cost, builder.net.total) = (Some(builder.int(*total)), Some(*total));
        }
        builder.list_variables();
        builder.check(stop)?;
        builder.group_alike_inputs();
        builder.check(stop)?;
        edges::connect(&mut builder.net, &builder.is_read, stop)?;
        (!builder.net.inputs.is_empty()).then_some(builder.net)
    }
}

struct Builder<'a> {
    net: Network,
    variables: &'a Variables,
    /// By variable: the term that it is, once it has one. That stays within the variable's bounds.
    terms: Vec<Option<Term>>,
    /// By node: whether another node or a variable has its value. If not, its range may still be narrowed.
    is_read: Vec<bool>,
    /// The arrays of the network, by the address of the model's.
    arrays: FxHashMap<*const Int, u32>,
    /// The arrays of late elements, whose cells are filled in once every variable has its term.
    late_arrays: Vec<(u32, Ints)>,
    tables: FxHashMap<(*const i64, usize), extension::SortedTable>,
    /// Some number might overflow, or some step would take too long. What is built is then of no use.
    is_too_large: bool,
}

impl<'a> Builder<'a> {
    fn new(variables: &'a Variables) -> Self {
        let mut builder = Self {
            net: Network { is_whole: true, ..Network::default() },
            variables,
            terms: vec![None; variables.ints().len()],
            is_read: Vec::new(),
            arrays: FxHashMap::default(),
            late_arrays: Vec::new(),
            tables: FxHashMap::default(),
            is_too_large: false,
        };
        builder.node(Op::Constant, &[], (0, 0), 1.0);
        builder
    }

    /// Whether to go on.
    fn check(&self, stop: &AtomicBool) -> Option<()> {
        (!self.is_too_large && !stop.load(Relaxed)).then_some(())
    }

    /// `number`, or 0 and a note if it is too large.
    fn number(&mut self, number: i128) -> i64 {
        let fits = number.unsigned_abs() <= LIMIT as u128;
        self.is_too_large |= !fits;
        if fits { number as i64 } else { 0 }
    }

    /// The bounds that local search keeps a variable within.
    fn window(&mut self, var: IntVar) -> (i64, i64) {
        let domain = self.variables.domain(var);
        let (min, max) = (i128::from(domain.min()), i128::from(domain.max()));
        let low = if domain.min() == -INFINITY { max.min(0) - i128::from(WINDOW) } else { min };
        let high = if domain.max() == INFINITY { min.max(0) + i128::from(WINDOW) } else { max };
        let (low, high) = (self.number(low), self.number(high));
        (low.min(high), high)
    }

    /// The bounds of a term of the model within that window.
    fn window_of(&mut self, x: Int) -> (i64, i64) {
        let (min, max) = self.window(x.var);
        let (first, last) = (self.number(x.at(min)), self.number(x.at(max)));
        (first.min(last), first.max(last))
    }

    /// Whether the variable of `x` may still be defined.
    fn is_open(&self, x: Int) -> bool {
        self.terms[x.var.index()].is_none() && super::orient::is_free(self.variables, x.var)
    }

    /// The term that `x` is. A variable that is open becomes an input.
    fn int(&mut self, x: Int) -> Term {
        let term = self.terms[x.var.index()].unwrap_or_else(|| self.first_use(x.var));
        self.terms[x.var.index()] = Some(term);
        self.is_read[term.node as usize] = true;
        self.map(term, x.scale, x.offset)
    }

    fn first_use(&mut self, var: IntVar) -> Term {
        match self.variables.definition(var) {
            Some(Definition::Affine(x)) => self.int(x),
            Some(Definition::Atom(atom)) => {
                let terms = [self.int(atom.x), self.constant(-i128::from(atom.value))];
                let test = if atom.relation == Relation::Equal { Test::IsZero } else { Test::IsAtMostZero };
                let truth = self.test(test, &terms);
                if atom.is_negated { truth.not() } else { truth }
            }
            definition => {
                self.net.is_whole &= definition.is_none();
                let (domain, (min, max)) = (self.variables.domain(var), self.window(var));
                let within = domain.ranges().map(|(low, high)| (low.max(min), high.min(max)));
                let values = domain.has_gaps().then(|| self.set(within));
                let ends = values.as_ref().map(|values| values.first().zip(values.last()));
                self.is_too_large |= ends == Some(None);
                let (min, max) = ends.flatten().map_or((min, max), |(first, last)| (first.0, last.1));
                if min == max || self.is_too_large {
                    return Term::constant(min);
                }
                let op = Op::Input(self.net.inputs.len() as u32);
                let term = self.node(op, &[], (min, max), nodes::unit_of((min, max)));
                self.net.inputs.push(Input {
                    node: term.node,
                    var,
                    values,
                    groups: Default::default(),
                    home: None,
                });
                term
            }
        }
    }

    fn ints(&mut self, xs: &[Int]) -> Vec<Term> {
        xs.iter().map(|&x| self.int(x)).collect()
    }

    fn literal(&mut self, lit: Lit) -> Term {
        self.int(lit.into())
    }

    fn literals(&mut self, literals: &[Lit]) -> Vec<Term> {
        literals.iter().map(|&lit| self.literal(lit)).collect()
    }

    /// Makes `result` equal `value`: by definition if it is open, and otherwise by a check.
    fn equate(&mut self, result: Int, value: Term) {
        let is_open = self.is_open(result);
        self.equate_within_bounds(result, value);
        if is_open {
            self.forbid_gaps(result.var);
        }
    }

    /// As [`Self::equate`], for a `value` that is never in a gap of the domain.
    fn equate_within_bounds(&mut self, result: Int, value: Term) {
        let (min, max) = self.window_of(result);
        let value = self.confine(value, min, max);
        let is_open = self.is_open(result);
        if is_open {
            let (sign, offset) = (result.scale.signum(), self.constant(-i128::from(result.offset)));
            let terms = [value, offset].map(|term| if sign < 0 { -term } else { term });
            let quotient = self.floor(&terms, result.scale.abs());
            self.bind(result.var, quotient);
        }
        if !is_open || result.scale.abs() > 1 {
            let terms = [value, -self.int(result)];
            self.require(Test::IsZero, &terms);
        }
    }

    /// Defines an open variable as `value`, clamped to its bounds.
    fn bind(&mut self, var: IntVar, value: Term) {
        let (min, max) = self.window(var);
        let term = self.confine(value, min, max);
        self.is_read[term.node as usize] = true;
        self.terms[var.index()] = Some(term);
    }

    fn forbid_gaps(&mut self, var: IntVar) {
        let domain = self.variables.domain(var);
        if domain.has_gaps() {
            let (term, set) = (self.int(var.into()), self.set(domain.ranges()));
            let distance = self.distance(term, set);
            self.confine(distance, 0, 0);
        }
    }

    /// The ranges, as far as a term can reach them.
    fn set(&self, ranges: impl Iterator<Item = (i64, i64)>) -> Arc<[(i64, i64)]> {
        let within = ranges.map(|(low, high)| (low.max(-LIMIT), high.min(LIMIT)));
        within.filter(|(low, high)| low <= high).collect()
    }

    /// Whether a move can set the term directly, or it is a constant.
    fn is_direct(&self, term: Term) -> bool {
        term.is_constant() || self.net.input(term.node).is_some()
    }

    /// Notes that moves may exchange values among those terms that are of inputs.
    fn group(&mut self, terms: &[Term], kind: GroupKind) {
        let input = |term: &Term| self.net.input(term.node);
        let has_room =
            |input: usize| kind != GroupKind::Counted || self.net.inputs[input].groups.len() < MAX_GROUPS;
        let members: Box<[Term]> = match kind {
            GroupKind::Circuit(_) if terms.iter().all(|&term| self.is_direct(term)) => terms.into(),
            GroupKind::Circuit(_) => return,
            _ => terms.iter().filter(|term| input(term).is_some_and(has_room)).copied().collect(),
        };
        if members.len() >= 2 {
            for (place, member) in (0..).zip(&members) {
                if let Some(input) = self.net.input(member.node) {
                    self.net.inputs[input].groups.push((self.net.groups.len() as u32, place));
                }
            }
            self.net.groups.push(Group { members, kind });
        }
    }

    /// Groups terms that must differ. If they have no value to spare, the group becomes the home of its members.
    fn group_distinct(&mut self, terms: &[Term], may_repeat: bool) {
        let group = self.net.groups.len();
        self.group(terms, GroupKind::Distinct);
        let is_homeless = |term: &Term| {
            term.is_constant()
                || self.net.input(term.node).is_some_and(|it| self.net.inputs[it].home.is_none())
        };
        if may_repeat || self.net.groups.len() == group || !terms.iter().all(is_homeless) {
            return;
        }
        let (min, max) = self.net.hull(terms.iter().copied());
        let is_possible = |&value: &i64| terms.iter().any(|&term| self.net.allows(term, value));
        if max - min <= 2 * terms.len() as i64 && (min..=max).filter(is_possible).count() == terms.len() {
            for input in Vec::from_iter(terms.iter().filter_map(|term| self.net.input(term.node))) {
                self.net.inputs[input].home = self.net.inputs[input].groups.last().copied();
            }
        }
    }

    /// Groups the inputs whose ranges have about the same size, in their order.
    fn group_alike_inputs(&mut self) {
        let size = |term: &Term| {
            let (min, max) = self.net.bounds(*term);
            (max - min).ilog2().div_ceil(3) + u32::from(max - min > 1)
        };
        let mut inputs: Vec<_> =
            self.net.inputs.iter().map(|it| Term::of(it.node)).map(|it| (size(&it), it)).collect();
        inputs.sort_by_key(|input| input.0);
        for alike in inputs.chunk_by(|a, b| a.0 == b.0) {
            self.group(&Vec::from_iter(alike.iter().map(|input| input.1)), GroupKind::Alike);
        }
    }

    fn list_variables(&mut self) {
        let variables = self.variables;
        let free = variables.ints().filter(|&var| super::orient::is_free(variables, var));
        let mut listed: Vec<_> = free.map(|var| (var, self.int(var.into()))).collect();
        listed.sort_by_key(|(_, term)| (self.net.input(term.node).is_none(), term.node));
        self.net.variables = listed;
    }
}
