//! The model that is solved under a proof.
//!
//! A constraint keeps its propagators if the prover can follow them. Any other is *decomposed*: the model gets the
//! rows of its encoding, as sums and clauses.

use std::collections::BTreeSet;

use crate::flatzinc::{self, Position};
use crate::model::{
    self, Constraint, Enforcement, Int, IntDomain, IntVar, Invalid, Kind, Linear, Model, Relation,
    SetConstraint, SetVar, Variable, in_range, ranges,
};
use crate::opb::{self, Declared, Encoding, Item, Lit, Row, Term, Var};

/// The families of predicates whose propagators are justified in all their forms.
const NATIVE_PREFIXES: [&str; 6] =
    ["int_", "bool", "array_bool", "array_int", "array_var_bool", "array_var_int"];

/// Those that are only in their plain form.
const NATIVE_GLOBALS: &[&str] = &[
    "fzn_assume",
    "viewsolve_all_different",
    "viewsolve_all_different_except",
    "viewsolve_circuit",
    "viewsolve_cumulative",
    "viewsolve_element",
    "viewsolve_element2d",
    "viewsolve_inverse",
    "viewsolve_mdd",
    "viewsolve_regular",
    "viewsolve_regular_nfa",
    "viewsolve_subcircuit",
    "viewsolve_table",
];

/// The members of those families whose lowering makes variables that the encoding does not have.
const EXCEPTIONS: [&str; 5] = ["int_div", "int_mod", "int_pow", "int_pow_fixed", "array_bool_xor_imp"];

/// The propagators of a resource take numbers up to this.
const LARGEST_IN_RESOURCE: i128 = 1 << 30;

/// What the variables of the model are in the encoding.
pub(crate) struct Decomposition {
    /// By integer of the model. One that reading has made gets its term from the journal.
    pub(super) terms: Vec<Option<Term>>,
    /// Each set with the flag of its first element, and its size.
    pub(super) sets: Vec<(SetVar, Var, Term)>,
    /// The predicates of the decomposed constraints.
    pub(crate) predicates: BTreeSet<String>,
}

fn is_native(encoding: &Encoding, constraint: flatzinc::Constraint, item: &Item) -> bool {
    let flatzinc::Constraint { name, args, .. } = constraint;
    let is_small = |value: flatzinc::Value| {
        let term = match value {
            flatzinc::Value::Var(id) if let Declared::Number(term) = encoding.declared[id.index()] => term,
            flatzinc::Value::Int(number) => i128::from(number).into(),
            _ => return true,
        };
        let (min, max) = encoding.variables.range(&term.into());
        max.max(-min) <= LARGEST_IN_RESOURCE
    };
    let has_small_numbers = |argument| match argument {
        flatzinc::Value::Array(values) => values.iter().all(is_small),
        value => is_small(value),
    };
    match name {
        _ if item.is_wide || EXCEPTIONS.contains(&name) => false,
        "set_in" | "set_in_reif" | "set_in_imp" => matches!(args.get(1), flatzinc::Value::Set(_)),
        "viewsolve_cumulative" => args.iter().all(has_small_numbers),
        _ => NATIVE_GLOBALS.contains(&name) || NATIVE_PREFIXES.iter().any(|prefix| name.starts_with(prefix)),
    }
}

/// The model of `file` for a proof about its `encoding`, with a journal. `whole` is the model of all of the file.
pub(crate) fn decompose(
    file: &flatzinc::Model,
    encoding: &Encoding,
    whole: Model,
) -> Result<(Model, Decomposition), Invalid> {
    let (native, decomposed): (Vec<_>, Vec<_>) = (0..file.constraint_count())
        .partition(|&index| is_native(encoding, file.constraint(index), &encoding.constraints[index]));
    let mut model =
        if decomposed.is_empty() { whole } else { model::read_with_journal(file, native.into_iter())? };
    // Only a declaration can have left a constraint on sets.
    model.constraints.retain(|constraint| !matches!(constraint.kind, Kind::Set(_)));
    let predicates = decomposed.iter().map(|&index| file.constraint(index).name.to_owned()).collect();
    let mut translator = Translator {
        model,
        encoding,
        ints: vec![None; encoding.variables.next().index()],
        decomposition: Decomposition { terms: vec![Some(1.into())], sets: Vec::new(), predicates },
    };
    let mut items: Vec<_> = decomposed.iter().map(|&index| &encoding.constraints[index]).collect();
    for (id, declaration) in file.variable_ids().zip(&encoding.declarations) {
        match (translator.model.declared[id.index()].variable, encoding.declared[id.index()]) {
            (Variable::Int(var), Declared::Number(term)) => translator.pair(var, term),
            (Variable::Set(set), Declared::Set { first, size }) => {
                translator.pair_members(set, first, size, declaration.position);
                items.extend(file.variable(id).assigned.map(|_| declaration));
            }
            _ => unreachable!("both have the file's types"),
        }
    }
    for item in items {
        for row in &encoding.rows[item.rows.clone()] {
            translator.add_row(row, item.position).ok_or_else(|| Invalid {
                position: item.position,
                cause: "no proof can be written: its decomposition needs numbers beyond 64 bits".to_owned(),
            })?;
        }
    }
    Ok((translator.model, translator.decomposition))
}

struct Translator<'a> {
    model: Model,
    encoding: &'a Encoding,
    /// By variable of the encoding, what it is in the model.
    ints: Vec<Option<Int>>,
    decomposition: Decomposition,
}

impl Translator<'_> {
    /// Notes that `var` is `term`, which is a constant or a variable plus one.
    fn pair(&mut self, var: IntVar, term: Term) {
        let terms = &mut self.decomposition.terms;
        terms.resize(terms.len().max(var.index() + 1), None);
        terms[var.index()] = Some(term);
        if term.var != Var::NONE {
            self.ints[term.var.index()] = Some(Int { var, scale: 1, offset: -term.offset as i64 });
        }
    }

    fn pair_members(&mut self, set: SetVar, first: Var, size: Term, position: Position) {
        self.decomposition.sets.push((set, first, size));
        let elements: Vec<_> = ranges::elements(self.model.variables.universe(set)).collect();
        for (flag, element) in (first.0..).map(Var).zip(elements) {
            let member = self.literal(Lit::of(flag), position);
            let kind = SetConstraint::Contains { x: Int::constant(element), set }.into();
            self.add(kind, Enforcement::equivalent_to(member), position);
        }
    }

    fn add(&mut self, kind: Kind, enforcement: Enforcement, position: Position) {
        self.model.constraints.push(Constraint { enforcement, ..Constraint::new(kind, position) });
    }

    /// The model gets a variable of the encoding when a row first needs it.
    fn int(&mut self, var: Var, position: Position) -> Int {
        if let Some(known) = self.ints[var.index()] {
            return known;
        }
        let (min, max) = self.encoding.variables.bounds(var);
        let own = self.model.variables.new_int(IntDomain::interval(min as i64, max as i64));
        self.pair(own, var.into());
        let (x, sign, relation, value) = match self.encoding.variables.kind(var) {
            opb::Kind::AtLeast { x, value } => (x, -1, Relation::AtMost, value),
            opb::Kind::Equal { x, value, .. } => (x, 1, Relation::Equal, value),
            opb::Kind::Flag | opb::Kind::Integer { .. } => return own.into(),
        };
        let mut comparison = Linear::new(relation, sign * value);
        comparison.add(sign, self.int(x, position)).expect("an integer with atoms has no offset");
        self.add(Kind::Linear(comparison), Enforcement::equivalent_to(model::Lit::of(own)), position);
        own.into()
    }

    /// `None` for a flag that stands for an integer with two values other than 0 and 1.
    fn as_literal(&mut self, lit: Lit, position: Position) -> Option<model::Lit> {
        let positive = if lit.var() == Var::NONE { Int::constant(1) } else { self.int(lit.var(), position) };
        positive.as_literal().map(|positive| if lit.is_negated() { !positive } else { positive })
    }

    fn literal(&mut self, lit: Lit, position: Position) -> model::Lit {
        self.as_literal(lit, position).unwrap_or_else(|| {
            let (shifted, own) = (self.int(lit.var(), position), self.model.variables.new_bool());
            self.pair(own.var(), lit.var().into());
            let mut link = Linear::new(Relation::Equal, 0);
            link.add(1, shifted).and(link.add(-1, own.into())).expect("the offset is in range");
            self.add(Kind::Linear(link), Enforcement::ALWAYS, position);
            if lit.is_negated() { !own } else { own }
        })
    }

    /// `None` if a number is too large for the model.
    fn add_row(&mut self, Row { guard, sum }: &Row, position: Position) -> Option<()> {
        let enforcement = Enforcement::implied_by(self.literal(*guard, position));
        let kind = match as_clause(&self.encoding.variables, sum) {
            Some(literals) => Kind::Or(literals.into_iter().map(|lit| self.literal(lit, position)).collect()),
            None => {
                let mut linear = Linear::new(Relation::AtMost, in_range(sum.constant)?);
                for &(coefficient, var) in &sum.terms {
                    linear.add(-in_range(coefficient)?, self.int(var, position))?;
                }
                Kind::Linear(linear)
            }
        };
        self.add(kind, enforcement, position);
        Some(())
    }
}

/// The literals of the clause that says that `sum` is not negative, if there is one.
pub(super) fn as_clause(variables: &opb::Variables, sum: &opb::Sum) -> Option<Vec<Lit>> {
    let is_literal = |&(coefficient, var): &(i128, Var)| coefficient.abs() == 1 && !variables.is_integer(var);
    let is_clause = sum.terms.iter().all(is_literal) && variables.range(sum).0 == -1;
    is_clause.then(|| sum.terms.iter().map(|&(coefficient, var)| Lit::of(var).is(coefficient > 0)).collect())
}
