//! Variables that are set by cases of which exactly one applies, as the result of an `if` is.

use smallvec::SmallVec;

use super::slack::Bound;
use super::{Orientation, Step, inputs};
use crate::model::{Int, IntVar, Kind, Lit};

/// The most conditions that one literal is taken apart into.
const MAX_CONDITIONS: usize = 32;

/// `var` is the sum of the first branch whose literal is true. The last literal is always true.
pub(in crate::local) struct Cases {
    pub(in crate::local) var: IntVar,
    pub(in crate::local) branches: Vec<(Lit, Vec<Int>)>,
    /// The clauses that state the cases, each with the flag of its equation.
    pub(super) clauses: Vec<(usize, Lit)>,
}

impl Orientation<'_> {
    /// Adds a candidate for each way to read some of these conditional equations as one `if`. There may be several
    /// since the variable may be a branch of others. Says whether there is any.
    pub(super) fn add_cases(&mut self, var: IntVar, equations: &[Bound]) -> bool {
        let equations = equations.iter().filter(|equation| equation.divisor == 1);
        let cases: Vec<_> = equations.map(|equation| (self.excuses(&equation.unless), equation)).collect();
        let lists: Vec<_> = (0..cases.len()).filter_map(|first| decision_list(&cases, first)).collect();
        for list in &lists {
            let read = list.iter().flat_map(|(lit, it)| [inputs(lit), inputs(&it.terms[..])]);
            let (read, outputs) = (Vec::from_iter(read.flatten()), self.outputs(&Int::from(var)));
            let branches = list.iter().map(|&(lit, it)| (lit, it.terms.clone())).collect();
            let clauses = list.iter().filter_map(|(_, it)| it.clause).collect();
            self.add(Some(Step::Cases(Cases { var, branches, clauses })), &read, outputs, false);
        }
        !lists.is_empty()
    }

    /// The literals, with each that names a disjunction replaced by its parts.
    fn excuses(&self, literals: &[Lit]) -> Excuses {
        let mut excuses = Excuses::from(literals);
        for _ in 0..MAX_CONDITIONS {
            let Some((place, parts)) = (0..excuses.len()).find_map(|it| Some((it, self.parts(excuses[it])?)))
            else {
                break;
            };
            excuses.swap_remove(place);
            excuses.extend_from_slice(parts);
        }
        excuses
    }

    /// The literals of the disjunction that `lit` names, if it has two, as that of the conditions of earlier cases does.
    fn parts(&self, lit: Lit) -> Option<&[Lit]> {
        let constraint = &self.model.constraints[self.entry(lit.var()).definer? as usize];
        match &constraint.kind {
            Kind::Or(parts) if constraint.enforcement.equivalent() == Some(lit) && parts.len() == 2 => {
                Some(parts)
            }
            _ => None,
        }
    }
}

/// A case does not apply if one of these literals is true.
type Excuses = SmallVec<[Lit; 4]>;

/// Cases from the `first` on, each of which applies exactly if no earlier one does and its own literal is true.
fn decision_list<'b>(cases: &[(Excuses, &'b Bound)], first: usize) -> Option<Vec<(Lit, &'b Bound)>> {
    let [excuse] = cases[first].1.unless[..] else { return None };
    // A plain `if` would be found from both of its ends.
    let is_other_end = |case: &(Excuses, &Bound)| case.1.unless == [!excuse];
    if let Some(other) = cases.iter().position(is_other_end) {
        return (first < other).then(|| vec![(!excuse, cases[first].1), (Lit::TRUE, cases[other].1)]);
    }
    let mut list = vec![(!excuse, cases[first].1)];
    while list.len() < cases.len() {
        let next = |(excuses, bound): &(Excuses, &'b Bound)| {
            let mut own = excuses.iter().filter(|&&it| list.iter().all(|earlier| earlier.0 != it));
            let lit = own.next().map_or(Lit::TRUE, |&it| !it);
            let follows = list.iter().all(|earlier| excuses.contains(&earlier.0));
            (follows && own.next().is_none()).then_some((lit, *bound))
        };
        let case = cases.iter().find_map(next)?;
        list.push(case);
        if case.0 == Lit::TRUE {
            return Some(list);
        }
    }
    None
}
