//! Hierarchies, Pareto fronts, and runs that start from a solution or stop at a value.

use std::collections::BTreeSet;

use rand::prelude::*;

use super::{Judgement, Subject, Sum, ask, declare_total, expect, integer, total};
use crate::flatzinc::Assigned;
use crate::random_models::draft::{Term, join};
use crate::{Options, Solution, Status, Value};

/// Two or three goals of all types. Each is a function of the integer `g{index}`, whose cost is to be minimised.
struct Goals {
    sums: Vec<Sum>,
    kinds: Vec<Kind>,
    text: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Least,
    Greatest,
    /// A tenth of the sum, as a float.
    GreatestTenth,
    /// That the sum is at most this.
    Wish(i64),
}

impl Kind {
    fn cost(self, sum: i64) -> i64 {
        match self {
            Self::Least => sum,
            Self::Greatest | Self::GreatestTenth => -sum,
            Self::Wish(limit) => -i64::from(sum <= limit),
        }
    }
}

impl Goals {
    fn draw(subject: &mut Subject) -> Self {
        let sums: Vec<_> = (0..subject.rng.random_range(2..=3)).map(|_| subject.sum()).collect();
        let (mut items, mut goals, mut kinds) = (String::new(), Vec::new(), Vec::new());
        for (i, sum) in sums.iter().enumerate() {
            let usual = subject.solutions.choose(&mut subject.rng).map_or(0, |solution| total(sum, solution));
            let kind = match subject.rng.random_range(0..10) {
                0 => Kind::GreatestTenth,
                1 | 2 => Kind::Wish(usual),
                3..=6 => Kind::Least,
                _ => Kind::Greatest,
            };
            items += &declare_total(&format!("g{i}"), sum);
            goals.push(match kind {
                Kind::Least => format!("min_goal(g{i})"),
                Kind::Greatest => format!("int_max_goal(g{i})"),
                Kind::GreatestTenth => {
                    items +=
                        &format!("var float: f{i}; var float: t{i}; constraint int2float(g{i}, f{i});\n");
                    items += &format!("constraint float_lin_eq([0.1, -1.0], [f{i}, t{i}], 0.0);\n");
                    format!("float_max_goal(t{i})")
                }
                Kind::Wish(limit) => {
                    items += &format!("var bool: w{i}; constraint int_le_reif(g{i}, {limit}, w{i});\n");
                    format!("sat_goal(w{i})")
                }
            });
            kinds.push(kind);
        }
        if subject.faulty {
            goals.pop();
        }
        let text = subject.text(&items, &format!(":: goal_hierarchy([{}]) satisfy", goals.join(", ")));
        Self { sums, kinds, text }
    }

    fn costs(&self, solution: &[Assigned]) -> Vec<i64> {
        self.sums.iter().zip(&self.kinds).map(|(sum, kind)| kind.cost(total(sum, solution))).collect()
    }

    fn printed_costs(&self, solution: &Solution) -> Vec<i64> {
        self.kinds
            .iter()
            .enumerate()
            .map(|(i, kind)| kind.cost(integer(solution, &format!("g{i}"))))
            .collect()
    }
}

fn final_status(subject: &Subject) -> Status {
    if subject.solutions.is_empty() { Status::Unsatisfiable } else { Status::Complete }
}

fn hierarchy(mut subject: Subject) -> Judgement {
    let goals = Goals::draw(&mut subject);
    let all: Vec<_> = subject.solutions.iter().map(|solution| goals.costs(solution)).collect();
    let best = all.iter().min();
    let optima = all.iter().filter(|&costs| Some(costs) == best).count();
    let all_optimal = optima < 100 && subject.rng.random_ratio(1, 4);
    let adjust = |options: &mut Options| options.all_optimal = all_optimal;
    subject.in_each_mode(&goals.text, adjust, |_, solutions, outcome| {
        let mut costs: Vec<_> = solutions.iter().map(|solution| goals.printed_costs(solution)).collect();
        expect("the status", outcome.status, final_status(&subject))?;
        expect("the last costs", costs.last(), best)?;
        let printed = costs.iter().filter(|&costs| Some(costs) == best).count();
        expect("the optima", printed, if all_optimal { optima } else { optima.min(1) })?;
        costs.truncate(costs.len() - printed.saturating_sub(1));
        expect("each solution is better", costs.is_sorted_by(|earlier, later| later < earlier), true)
    })?;
    // A later goal has had a tie to break.
    Ok(best.is_some_and(|best| all.iter().any(|costs| costs[0] == best[0] && costs != best)))
}

fn front(mut subject: Subject) -> Judgement {
    let goals = Goals::draw(&mut subject);
    let all: BTreeSet<_> = subject.solutions.iter().map(|solution| goals.costs(solution)).collect();
    let dominates = |a: &Vec<i64>, b: &Vec<i64>| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
    let front: Vec<_> =
        all.iter().filter(|point| !all.iter().any(|other| dominates(other, point))).cloned().collect();
    if front.len() > 15 {
        return Ok(false);
    }
    let adjust = |options: &mut Options| options.pareto = true;
    subject.in_each_mode(&goals.text, adjust, |_, solutions, outcome| {
        expect("the status", outcome.status, final_status(&subject))?;
        expect("the front", &Vec::from_iter(solutions.iter().map(|it| goals.printed_costs(it))), &front)
    })?;
    Ok(front.len() > 1)
}

fn start_and_stop(mut subject: Subject) -> Judgement {
    let sum = subject.sum();
    let Some(start) = subject.solutions.choose(&mut subject.rng).cloned() else { return Ok(false) };
    let (first, best) = (total(&sum, &start), subject.solutions.iter().map(|it| total(&sum, it)).min());
    let target = subject.rng.random_bool(0.5).then(|| first - subject.rng.random_range(0..4));
    let mut values = start.into_iter().map(Term::from).collect::<Vec<_>>();
    let fits = subject.rng.random_ratio(3, 4);
    if !fits || subject.faulty {
        let x = subject.int();
        values[x] = (subject.value_of(x) + 1).into();
    }
    let printed = join(values.iter().enumerate().map(|(x, value)| format!("x{x} = {value};")), "\n");
    let adjust = |options: &mut Options| {
        options.start_from = Some(format!("{printed}\n----------\n"));
        options.stop_at = target.map(Value::Int);
    };
    let text = subject.text(&declare_total("cost", &sum), "minimize cost");
    subject.in_each_mode(&text, adjust, |_, solutions, outcome| {
        let costs: Vec<_> = solutions.iter().map(|solution| integer(solution, "cost")).collect();
        expect("the start is the first solution", !fits || costs.first() == Some(&first), true)?;
        expect("each solution is better", costs.is_sorted_by(|earlier, later| later < earlier), true)?;
        match costs.iter().position(|&cost| Some(cost) <= target) {
            Some(index) => expect("the stop", (outcome.status, costs.len()), (Status::Satisfied, index + 1)),
            None => expect("the end", (outcome.status, costs.last().copied()), (Status::Complete, best)),
        }
    })?;
    Ok(fits && best < Some(first))
}

#[test]
fn a_hierarchy_ends_at_the_lexicographic_optimum() {
    ask(100, hierarchy);
}

#[test]
fn a_front_has_each_point_that_none_dominates() {
    ask(70, front);
}

#[test]
fn a_run_starts_from_a_solution_and_stops_at_a_value() {
    ask(100, start_and_stop);
}
