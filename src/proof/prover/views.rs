//! The variables that are proved to be views of others. Rows are rewritten without them, as the model is.

use super::domains::{IF_BETWEEN, NOT_ABOVE, NOT_BELOW, Side};
use super::ledger::Ledger;
use crate::opb::{Kind, Lit, Term, Var};
use crate::proof::log::{Id, Polish};

/// A variable equals `term`.
#[derive(Clone, Copy)]
pub(super) struct View {
    pub(super) term: Term,
    /// The inequalities that say that the variable is at least the term, and at most.
    pub(super) ids: [Id; 2],
}

#[derive(Default)]
pub(super) struct Views {
    /// By variable. An atom of a view gets its entry when a row is rewritten.
    entries: Vec<Option<Box<View>>>,
    pub(super) count: usize,
}

impl Views {
    #[inline]
    fn get(&self, var: Var) -> Option<&View> {
        self.entries.get(var.index())?.as_deref()
    }

    pub(super) fn add(&mut self, var: Var, view: View) {
        self.entries.resize(self.entries.len().max(var.index() + 1), None);
        self.entries[var.index()] = Some(Box::new(view));
    }

    /// Whether `var` is a view, or an atom of one.
    #[inline]
    pub(super) fn replaces(&self, ledger: &Ledger, var: Var) -> bool {
        self.get(ledger.domains.owner(var)).is_some()
    }

    /// The same term over a variable that is not replaced.
    pub(super) fn resolve(&self, ledger: &mut Ledger, mut x: Term) -> Term {
        while x.scale != 0
            && let Some(view) = self.get(ledger.domains.owner(x.var))
        {
            x = image(ledger, x.var, view.term).map(x.scale, x.offset);
        }
        x
    }

    /// What a replaced variable equals, one step on.
    pub(super) fn view(&mut self, ledger: &mut Ledger, var: Var) -> View {
        if let Some(&view) = self.get(var) {
            return view;
        }
        let of_owner = *self.get(ledger.domains.owner(var)).expect("the variable is replaced");
        let (own, term) = (Lit::of(var), image(ledger, var, of_owner.term));
        let other = ledger.domains.variables.at_least(term, 1);
        let hints = match ledger.domains.variables.kind(var) {
            Kind::Equal { reached, passed, .. } => self.link_values(ledger, [own, other], [reached, passed]),
            _ => [true, false]
                .map(|holds| link_bounds(ledger, own.is(holds), other.is(holds), of_owner))
                .to_vec(),
        };
        let view =
            View { term, ids: [[!own, other], [own, !other]].map(|nogood| ledger.clause(&nogood, &hints)) };
        self.add(var, view);
        view
    }

    /// The hints by which two atoms of values imply each other, given the `bounds` that define the first.
    fn link_values(&mut self, ledger: &mut Ledger, values: [Lit; 2], bounds: [Lit; 2]) -> Vec<Id> {
        let mut hints = Vec::new();
        for var in values.map(Lit::var) {
            if let Kind::Equal { .. } = ledger.domains.variables.kind(var) {
                hints.extend([NOT_BELOW, NOT_ABOVE, IF_BETWEEN].map(|index| ledger.definition(var, index)));
            }
        }
        for bound in bounds {
            if bound.var() != Var::NONE {
                hints.extend(self.view(ledger, bound.var()).ids);
            } else {
                // The view may have values beyond those that its variable was made with.
                let x = ledger.domains.owner(values[0].var());
                hints.push(keep_within(ledger, x, bound == Lit::FALSE, *self.get(x).expect("it is a view")));
            }
        }
        hints
    }
}

/// What `var` equals, if its owner equals `term`.
fn image(ledger: &mut Ledger, var: Var, term: Term) -> Term {
    let variables = &mut ledger.domains.variables;
    match variables.kind(var) {
        Kind::AtLeast { value, .. } => variables.at_least(term, value.into()).into(),
        Kind::Equal { value, .. } => variables.equal(term, value.into()).into(),
        Kind::Flag | Kind::Integer { .. } => term,
    }
}

/// The lemma by which a bound of a view implies the `same` bound of its variable.
fn link_bounds(ledger: &mut Ledger, bound: Lit, same: Lit, view: View) -> Id {
    let given = ledger.consequence(bound);
    link(ledger, given, bound.is_negated(), same, view)
}

/// The lemma by which the variable of a view keeps the view `x` within one of the bounds that `x` was made with.
fn keep_within(ledger: &mut Ledger, x: Var, is_upper: bool, view: View) -> Id {
    let (min, max) = ledger.domains.variables.bounds(x);
    let (term, bound) = if is_upper { (-view.term, -max) } else { (view.term, min) };
    let same = ledger.domains.variables.at_least(term, bound);
    let given = ledger.definition(x, is_upper.into());
    link(ledger, given, is_upper, same, view)
}

/// Adds the view's equation to a `given` bound of its bits, and then the negation of the `same` bound.
fn link(ledger: &mut Ledger, given: Id, is_upper: bool, same: Lit, view: View) -> Id {
    let (mut polish, Term { var, scale, .. }) = (Polish::of(given), view.term);
    polish.add(1, view.ids[usize::from(!is_upper)]);
    if same != Lit::TRUE && ledger.domains.variables.is_integer(var) {
        let opposite = Side { var, is_upper: is_upper == (scale < 0) };
        let bound =
            if same == Lit::FALSE { ledger.proved_bound(opposite, None) } else { ledger.consequence(!same) };
        polish.add(scale.abs(), bound);
    }
    ledger.passing(&polish)
}
