//! Cores of assumptions, and conflicts among constraints.

use rand::prelude::*;

use super::{BRUTE_FORCE_NODES, Judgement, Subject, ask, expect};
use crate::flatzinc::Assigned;
use crate::random_models::draft::{Draft, Term, join, number};
use crate::random_models::oracle::Known;
use crate::{Options, Status};

/// `x ≤ value`, or its negation.
#[derive(Clone, Copy, PartialEq)]
struct Bound {
    x: usize,
    value: i64,
    is_upper: bool,
}

impl Bound {
    fn draw(subject: &mut Subject) -> Self {
        let x = subject.int();
        Self { x, value: subject.value_of(x), is_upper: subject.rng.random() }
    }

    fn holds(self, solution: &[Assigned]) -> bool {
        (number(&solution[self.x]) <= Some(self.value)) == self.is_upper
    }

    /// The items that introduce `name` as its truth.
    fn define(self, name: &str) -> String {
        let (Self { x, value, .. }, relation) = (self, if self.is_upper { "le" } else { "gt" });
        format!(
            "var bool: {name} :: var_is_introduced :: is_defined_var;\n\
             constraint int_{relation}_reif(x{x}, {value}, {name}) :: defines_var({name});\n"
        )
    }
}

/// `members` without each one of them in turn.
fn without_each(members: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..members.len()).map(|index| [&members[..index], &members[index + 1..]].concat())
}

fn cores(mut subject: Subject) -> Judgement {
    let bounds: Vec<_> = (0..subject.rng.random_range(2..=7)).map(|_| Bound::draw(&mut subject)).collect();
    let solutions = |members: &[usize]| {
        subject.solutions.iter().filter(|it| members.iter().all(|&member| bounds[member].holds(it))).count()
    };
    let all: Vec<_> = (0..bounds.len()).collect();
    let mut items: String = all.iter().map(|&i| bounds[i].define(&format!("b{i}"))).collect();
    for call in all[usize::from(subject.faulty)..].chunks(3) {
        items += &format!("constraint fzn_assume([{}]);\n", join(call.iter().map(|i| format!("b{i}")), ", "));
    }
    let count = solutions(&all);
    let adjust = |options: &mut Options| options.solutions = options.solutions.or((count > 100).then_some(1));
    subject.in_each_mode(&subject.text(&items, "satisfy"), adjust, |options, found, outcome| {
        expect("the solutions", found.len(), options.solutions.map_or(count, |_| count.min(1)))?;
        let core = outcome.explanation.as_ref().and_then(|explanation| explanation.core.as_ref());
        expect(
            "there is a core",
            (outcome.status == Status::Unsatisfiable, core.is_some()),
            (count == 0, count == 0),
        )?;
        let Some(core) = core else { return Ok(()) };
        let core: Vec<_> = core.iter().map(|name| name[1..].parse().expect("it is b0, b1, ...")).collect();
        expect(&format!("the solutions under {core:?}"), solutions(&core), 0)?;
        // Models of this size never reach the limit on the work for a core.
        expect(&format!("{core:?} is minimal"), without_each(&core).all(|fewer| solutions(&fewer) > 0), true)
    })?;
    Ok(count == 0 && !subject.solutions.is_empty())
}

/// A model without a solution, whose constraints are named `0`, `1`, ...: the drawn ones, and then some clauses.
struct Refuted {
    /// It has no constraints.
    variables: Draft,
    constraints: Vec<(Term, &'static str)>,
    clauses: Vec<[Bound; 2]>,
}

impl Refuted {
    /// Adds clauses that each exclude some solution, until none is left.
    fn draw(subject: &mut Subject) -> Option<Self> {
        let (mut left, mut clauses) = (subject.solutions.clone(), Vec::new());
        for _ in 0..200 {
            let (clause, before) = ([Bound::draw(subject), Bound::draw(subject)], left.len());
            left.retain(|solution| clause.iter().any(|bound| bound.holds(solution)));
            clauses.extend((left.len() < before).then_some(clause));
        }
        let mut variables = Draft { annotations: subject.draft.annotations.clone(), ..subject.draft.plain() };
        let mut constraints = std::mem::take(&mut variables.constraints);
        constraints.extend(variables.variables.iter_mut().filter_map(|it| Some((it.definition.take()?, ""))));
        left.is_empty().then_some(Self { variables, constraints, clauses })
    }

    fn items(&self) -> String {
        let mut calls: Vec<_> =
            self.constraints.iter().map(|(call, strength)| format!("{call}{strength}")).collect();
        let mut items = String::new();
        for (i, [p, q]) in self.clauses.iter().enumerate() {
            items += &(p.define(&format!("p{i}")) + &q.define(&format!("q{i}")));
            calls.push(format!("bool_clause([p{i}, q{i}], [])"));
        }
        let item = |(name, call)| format!("constraint {call} :: mzn_constraint_name(\"{name}\");\n");
        items + &String::from_iter(calls.iter().enumerate().map(item))
    }

    /// Whether these constraints have a solution, if brute force can tell.
    fn is_satisfiable(&self, members: &[usize]) -> Option<bool> {
        let drawn = members.iter().filter_map(|&member| self.constraints.get(member)).cloned().collect();
        let known =
            Known::by_brute_force(&Draft { constraints: drawn, ..self.variables.clone() }, BRUTE_FORCE_NODES);
        let clauses = || {
            members
                .iter()
                .filter_map(|member| Some(self.clauses[member.checked_sub(self.constraints.len())?]))
        };
        let fits =
            |solution: &Vec<_>| clauses().all(|clause| clause.iter().any(|bound| bound.holds(solution)));
        if known.assignments.iter().any(fits) { Some(true) } else { known.is_complete.then_some(false) }
    }
}

fn conflicts(mut subject: Subject) -> Judgement {
    let Some(refuted) = Refuted::draw(&mut subject) else { return Ok(false) };
    subject.draft = refuted.variables.clone();
    let mut judged = Vec::new();
    let adjust = |options: &mut Options| options.explain_unsat = true;
    subject.in_each_mode(&subject.text(&refuted.items(), "satisfy"), adjust, |_, _, outcome| {
        let explanation = outcome.explanation.as_ref().ok_or("there is no explanation")?;
        expect("the claims", (outcome.status, explanation.is_minimal), (Status::Unsatisfiable, true))?;
        let name = |line: &String| line.trim_matches('"').parse().map_err(|_| format!("it blames {line}"));
        let mut members =
            explanation.conflict.iter().flatten().map(name).collect::<Result<Vec<usize>, _>>()?;
        if subject.faulty {
            members.pop();
        }
        if !judged.contains(&members) {
            expect(&format!("{members:?} conflict"), refuted.is_satisfiable(&members) != Some(true), true)?;
            let is_minimal =
                without_each(&members).all(|fewer| refuted.is_satisfiable(&fewer) != Some(false));
            expect(&format!("{members:?} is minimal"), is_minimal, true)?;
            judged.push(members);
        }
        Ok(())
    })?;
    Ok(judged.iter().any(|members| members.len() > 1))
}

#[test]
fn a_core_is_a_minimal_set_of_assumptions_without_a_solution() {
    ask(100, cores);
}

#[test]
fn a_conflict_is_a_minimal_set_of_constraints_without_a_solution() {
    ask(40, conflicts);
}
