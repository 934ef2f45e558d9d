//! Arrays that are read through a permutation, as in `load[next[i]] = load[i] + demand[i]`.
//!
//! Their cells depend on each other in an order that changes with the permutation. So they are computed by late
//! elements, and the constraints are checked as well.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::slack::Bound;
use super::{Fact, Orientation, Slack, Step, inputs};
use crate::model::{Enforcement, Int, IntVar, Ints, Kind, Linear, Relation};

const MIN_ELEMENTS: usize = 3;

/// The index of an element constraint, its array, its position and its result.
type Element<'a> = (usize, &'a Ints, Int, Int);

/// Elements of one array, whose positions are all different.
pub(in crate::local) struct Route {
    pub(in crate::local) array: Ints,
    pub(in crate::local) positions: Vec<Int>,
    pub(in crate::local) results: Vec<Int>,
    pub(super) constraints: Vec<usize>,
}

impl Route {
    /// Whether the elements are about as many as the facts that are still to be found. One of those may be its own.
    pub(super) fn suits(&self, unknown: usize) -> bool {
        (self.positions.len() / 2 + 1..=self.positions.len() + 1).contains(&unknown)
    }
}

impl<'a> Orientation<'a> {
    pub(super) fn add_routes(&mut self) -> Option<()> {
        let model = self.model;
        // The elements of each array by the permutation of their positions, or by none if those are constants.
        let mut routes = IndexMap::<_, Vec<Element>>::new();
        for (index, constraint) in model.constraints.iter().enumerate() {
            let Kind::Element { position, array, result } = &constraint.kind else { continue };
            let permutations = self.entry(position.var).permutations.iter().copied().map(Some);
            for permutation in permutations.chain(position.as_constant().map(|_| None)) {
                routes
                    .entry((array.as_ptr(), permutation))
                    .or_default()
                    .push((index, array, *position, *result));
            }
        }
        for (&(address, permutation), elements) in routes.iter().filter(|it| it.1.len() >= MIN_ELEMENTS) {
            let (Some(permutation), (_, array, first, _)) = (permutation, elements[0]) else { continue };
            let members = super::permutations(&model.constraints[permutation as usize / 2].kind)
                [permutation as usize % 2];
            // A constant position belongs to the route if the permutation has it too, under the same view.
            let shift = members
                .iter()
                .find(|it| it.var == first.var)
                .map(|it| i128::from(it.offset) - i128::from(first.offset));
            let is_member = |element: &&Element| {
                let is_same = |member: &Int| {
                    member.as_constant().map(i128::from) == shift.map(|by| element.2.at(1) + by)
                };
                members.iter().any(is_same)
            };
            let fixed = routes.get(&(address, None)).into_iter().flatten().filter(is_member);
            let (constraints, positions, results) =
                elements.iter().chain(fixed).map(|it| (it.0, it.2, it.3)).collect();
            self.add_route(Route { array: array.clone(), positions, results, constraints });
            self.check()?;
        }
        Some(())
    }

    fn add_route(&mut self, route: Route) {
        let (mut cells, read) = (self.outputs(&route.array), inputs(&route.positions[..]));
        let own: BTreeSet<_> = cells.iter().copied().collect();
        let is_cell = |result: &Int| own.contains(&result.var.index());
        if cells.is_empty() {
            return;
        } else if route.results.iter().all(is_cell) {
            let outputs = self.outputs(&route.results[..]);
            return self.add(Some(Step::Gather(route)), &read, outputs, false);
        }
        // The values flow from the results to the cells, so each result must have a value without its element.
        let mut ties = Vec::new();
        for (result, &element) in route.results.iter().zip(&route.constraints) {
            if self.is_free(result.var) && !is_cell(result) && self.entry(result.var).permutations.is_empty()
            {
                let Some(tie) = self.tie(result.var, element) else { return };
                ties.push((result.var, tie));
            }
        }
        let taken = self.new_fact();
        cells.push(taken);
        self.add(Some(Step::Scatter(route)), &read, cells, false);
        ties.into_iter().for_each(|(var, (index, sum))| self.add_tie(var, index, sum, taken));
    }

    /// The only other constraint on the result of an element, if it is an equation or a lower bound.
    fn tie(&self, var: IntVar, element: usize) -> Option<(usize, &'a Linear)> {
        let [first, second] = self.entry(var).uses[..] else { return None };
        let index = if first as usize == element { second } else { first } as usize;
        let constraint = &self.model.constraints[index];
        let (Kind::Linear(sum), Enforcement::ALWAYS) = (&constraint.kind, constraint.enforcement) else {
            return None;
        };
        let is_tied = sum.relation == Relation::Equal || Bound::on(var.into(), sum).is_some();
        is_tied.then_some((index, sum))
    }

    fn add_tie(&mut self, var: IntVar, index: usize, sum: &Linear, taken: Fact) {
        match Bound::on(var.into(), sum).filter(|_| sum.relation == Relation::AtMost) {
            Some(bound) => {
                let bounds = vec![Bound { settles: Some(index), ..bound }];
                self.add_slack(Slack { x: var.into(), bounds }, Some(taken));
            }
            None => self.add_solved(index, sum, var, Some(taken), false),
        }
    }
}
