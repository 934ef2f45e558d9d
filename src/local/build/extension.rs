//! Tables, automata and decision diagrams.

use std::sync::Arc;

use super::Builder;
use crate::local::measure::{Layers, Measure};
use crate::local::network::{LIMIT, Op, Table, Term, Test};
use crate::local::orient::{key_length, sorted_rows};
use crate::model::{Automaton, Diagram, Edge, Int, Transitions, ranges};

/// A table of the network. Many constraints may share it.
#[derive(Clone)]
pub(super) struct SortedTable {
    index: u32,
    /// The arrays of its last columns, which the others determine.
    columns: Vec<u32>,
}

impl Builder<'_> {
    fn sorted_table(&mut self, cells: &Arc<[i64]>, arity: usize) -> SortedTable {
        if let Some(table) = self.tables.get(&(cells.as_ptr(), arity)) {
            return table.clone();
        }
        let rows = sorted_rows(cells, arity);
        cells.iter().for_each(|&cell| _ = self.number(cell.into()));
        let column = |column: usize| self.constant_array(rows.iter().map(|row| row[column]));
        let columns = (key_length(&rows, arity)..arity).map(column).collect();
        let table = SortedTable { index: self.net.tables.len() as u32, columns };
        self.net.tables.push(Table { cells: rows.concat().into(), arity });
        self.tables.insert((cells.as_ptr(), arity), table.clone());
        table
    }

    fn row_of_key(&mut self, key: &[Int], table: u32) -> Term {
        let (key, rows) = (self.ints(key), self.net.tables[table as usize].rows());
        self.node(Op::Row(table), &key, (-1, rows as i64 - 1), 1.0)
    }

    /// The row that `xs` are, or -1.
    pub(super) fn row(&mut self, xs: &[Int], cells: &Arc<[i64]>) -> Term {
        let table = self.sorted_table(cells, xs.len());
        self.row_of_key(xs, table.index)
    }

    pub(super) fn table(&mut self, xs: &[Int], cells: &Arc<[i64]>) {
        let SortedTable { index, columns } = self.sorted_table(cells, xs.len());
        let (key, rest) = xs.split_at(xs.len() - columns.len());
        let defines = rest.iter().any(|&x| self.is_open(x));
        let row = self.row_of_key(if defines { key } else { xs }, index);
        let row = self.confine(row, 0, LIMIT);
        for (&x, column) in rest.iter().zip(columns).filter(|_| defines) {
            let value = self.element(column, row);
            self.equate(x, value);
        }
    }

    pub(super) fn automaton(&mut self, xs: &[Int], automaton: &Automaton, cost: Option<Int>) {
        let (rejections, costs) = self.rejections(xs, automaton);
        rejections.into_iter().for_each(|rejection| _ = self.confine(rejection, 0, 0));
        if let Some(cost) = cost {
            self.equate_sum(cost, &costs);
        }
    }

    /// Terms that are all 0 if the automaton accepts `xs`, and otherwise positive in sum; and the transitions' costs.
    ///
    /// A deterministic one has a node for its state after each letter, so a change ends where the states agree again.
    /// It skips a letter that it would reject.
    pub(super) fn rejections(&mut self, xs: &[Int], automaton: &Automaton) -> (Vec<Term>, Vec<Term>) {
        let (xs, letters) = (self.ints(xs), automaton.letters as i64);
        let (targets, costs) = match &automaton.transitions {
            Transitions::Deterministic { targets, costs } => (targets, costs),
            Transitions::Nondeterministic(targets) => {
                let layers = Measure::Detours(Arc::new(layers(automaton, targets)));
                return (vec![self.measure(layers, &xs, (0, xs.len() as i64 + 1), 1.0)], Vec::new());
            }
        };
        let skipping =
            (0..).zip(&**targets).map(|(i, &target)| if target == 0 { i / letters } else { target - 1 });
        let (next, rejects) =
            (self.constant_array(skipping), self.constant_array(targets.iter().map(|&it| (it == 0).into())));
        let costs = costs.as_ref().map(|costs| self.constant_array(costs.iter().copied()));
        let first = self.number(automaton.first_letter.into());
        let (mut rejections, mut paid) = (Vec::new(), Vec::new());
        let mut state = Term::constant(i64::from(automaton.start) - 1);
        for x in xs {
            let letter = self.letter(x, first, letters, &mut rejections);
            let terms = [self.map(state, letters, 0), letter];
            let transition = self.sum(&terms);
            rejections.push(self.element(rejects, transition));
            paid.extend(costs.map(|costs| self.element(costs, transition)));
            state = self.element(next, transition);
        }
        let is_rejecting = |state| (!ranges::has(&automaton.accepting, state)).into();
        let rejecting = self.constant_array((1..=i64::from(automaton.states)).map(is_rejecting));
        rejections.push(self.element(rejecting, state));
        (rejections, paid)
    }

    /// The number of the letter that is nearest to `x`, from 0. If `x` can be no letter, that is a rejection.
    fn letter(&mut self, x: Term, first: i64, letters: i64, rejections: &mut Vec<Term>) -> Term {
        let x = self.map(x, 1, -first);
        let above = self.max(&[x, Term::constant(0)]);
        let letter = -self.max(&[-above, Term::constant(1 - letters)]);
        if letter != x {
            rejections.push(self.test(Test::IsZero, &[x, -letter]).not());
        }
        letter
    }

    pub(super) fn diagram(&mut self, xs: &[Int], diagram: &Diagram, cost: Option<Int>) {
        let dearest = |edges: &Vec<Edge>| edges.iter().map(|edge| i128::from(edge.cost).abs()).max();
        let most = self.number(diagram.levels.iter().filter_map(dearest).sum());
        let layers =
            Layers { levels: diagram.levels.clone(), nodes: diagram.nodes.max(1), start: 1, ends: vec![0] };
        let (xs, layers) = (self.ints(xs), Arc::new(layers));
        self.forbid(Measure::Detours(layers.clone()), &xs, 1.0);
        if let Some(cost) = cost {
            let unit = most as f32 / xs.len().max(1) as f32;
            let value = self.measure(Measure::PathCost(layers), &xs, (-most, most), unit);
            self.equate(cost, value);
        }
    }
}

/// The transitions of a nondeterministic automaton, as the one level that every letter uses.
fn layers(automaton: &Automaton, targets: &[ranges::Ranges]) -> Layers {
    let mut edges = Vec::new();
    for (index, targets) in targets.iter().enumerate() {
        let from = (index / automaton.letters) as u32 + 1;
        let letter = automaton.first_letter.saturating_add((index % automaton.letters) as i64);
        let edge = |to: i64| Edge { from, to: to as u32, label: [(letter, letter)].into(), cost: 0 };
        edges.extend(ranges::elements(targets).filter(|&to| to > 0).map(edge));
    }
    let nodes = automaton.states as usize;
    let ends = (1..=nodes).filter(|&state| ranges::has(&automaton.accepting, state as i64)).collect();
    Layers { levels: vec![edges], nodes, start: automaton.start as usize, ends }
}
