//! Automata, unrolled over their variables.
//!
//! States count from 1, and state 0 rejects. Transitions come state by state, one for each letter.

use super::{path, priced_path, push_open, within_limit};
use crate::lower::args::{Ranges, same_length};
use crate::lower::{Builder, Control, Int, Lowered, Refusal};
use crate::propagator::extension::{Arc, Diagram, MAX_ARCS};
use crate::view::IntView;

struct Automaton {
    first_letter: i64,
    letters: usize,
    /// By state.
    arcs: Vec<Vec<Arc>>,
    start: u32,
    accepts: Vec<bool>,
}

fn malformed<T>(cause: String) -> Lowered<T> {
    Err(Refusal::Invalid(format!("malformed automaton: {cause}")))
}

impl Automaton {
    /// An automaton with room for this many transitions, and none yet.
    fn new(
        states: i64,
        alphabet: &Ranges,
        transitions: usize,
        start: i64,
        accepting: &Ranges,
    ) -> Lowered<Self> {
        let [(first_letter, last_letter)] = alphabet.0[..] else {
            return malformed("the alphabet must be a range that is not empty".into());
        };
        let letters = i128::from(last_letter) - i128::from(first_letter) + 1;
        if states < 1 {
            return malformed(format!("it needs at least one state, but has {states}"));
        } else if letters.checked_mul(states.into()) != Some(transitions as i128) {
            return malformed(format!(
                "each of {states} states needs a transition for each of {letters} letters, \
                 but there are {transitions} in all"
            ));
        }
        let (arcs, accepts) = (vec![Vec::new(); states as usize + 1], vec![false; states as usize + 1]);
        let mut automaton = Self { first_letter, letters: letters as usize, arcs, start: 0, accepts };
        automaton.start = automaton.state("the start", start)?;
        for &(low, high) in &accepting.0 {
            let [low, high] = [low, high].map(|state| automaton.state("an accepting state", state));
            automaton.accepts[low? as usize..=high? as usize].fill(true);
        }
        Ok(automaton)
    }

    fn state(&self, role: &str, state: i64) -> Lowered<u32> {
        let last = self.arcs.len() as i64 - 1;
        if (1..=last).contains(&state) {
            Ok(state as u32)
        } else {
            malformed(format!("{role} is {state}, but the states are 1..{last}"))
        }
    }

    fn arc(&self, letter: usize, to: u32) -> Arc {
        Arc::new(to, self.first_letter + (letter - letter % 64) as i64, 1 << (letter % 64))
    }

    /// Adds a target to the transition with this index.
    fn add(&mut self, index: usize, to: u32, cost: i64) {
        let arc = Arc { cost, ..self.arc(index % self.letters, to) };
        self.arcs[index / self.letters + 1].push(arc);
    }

    fn add_all(&mut self, targets: &[i64], cost: impl Fn(usize) -> i64) -> Lowered {
        for (index, &to) in targets.iter().enumerate() {
            let to = if to == 0 { 0 } else { self.state("the target of a transition", to)? };
            self.add(index, to, cost(index));
        }
        Ok(())
    }

    fn unroll(&mut self, b: &Builder, xs: &[Int]) -> Lowered<Diagram> {
        self.arcs.iter_mut().for_each(Arc::merge);
        let arcs = |layer, state, out: &mut _| push_open(b, xs[layer], &self.arcs[state as usize], out);
        within_limit(Diagram::unroll(xs.len(), self.start, arcs, |state| self.accepts[state as usize]))
    }

    /// The diagram of all words, each followed by 1 if it is accepted and by 0 if not. The letter
    /// after the last leads to state 0, which now has transitions too.
    fn unroll_with_verdict(&mut self, b: &Builder, xs: &[Int]) -> Lowered<Diagram> {
        self.arcs[0] = (0..self.letters).map(|letter| self.arc(letter, 0)).collect();
        let foreign = self.arc(self.letters, 0);
        self.arcs.iter_mut().for_each(|arcs| arcs.push(foreign));
        self.arcs.iter_mut().for_each(Arc::merge);
        let arcs = |layer, state, out: &mut Vec<Arc>| match xs.get(layer) {
            Some(&x) => push_open(b, x, &self.arcs[state as usize], out),
            None => out.push(Arc::new(0, 0, 1 << u32::from(self.accepts[state as usize]))),
        };
        within_limit(Diagram::unroll(xs.len() + 1, self.start, arcs, |_| true))
    }

    /// `x` if that is a letter, and otherwise the letter after the last.
    fn letter(&self, b: &mut Builder, x: Int) -> Lowered<Int> {
        let (first, foreign) = (self.first_letter, self.first_letter + self.letters as i64);
        if first <= x.min(b.store()) && x.max(b.store()) <= foreign {
            return Ok(x);
        }
        let letter = b.new_int(first, foreign)?;
        for value in first..foreign {
            b.any_of([x.ne(value), letter.eq(value)])?;
            b.any_of([letter.ne(value), x.eq(value)])?;
        }
        Ok(letter)
    }
}

#[expect(clippy::too_many_arguments, reason = "the predicate has them")]
pub(super) fn regular(
    b: &mut Builder,
    xs: Vec<Int>,
    states: i64,
    alphabet: Ranges,
    targets: Vec<i64>,
    start: i64,
    accepting: Ranges,
    control: Control,
) -> Lowered {
    let mut automaton = Automaton::new(states, &alphabet, targets.len(), start, &accepting)?;
    automaton.add_all(&targets, |_| 0)?;
    if control == Control::TRUE {
        let diagram = automaton.unroll(b, &xs)?;
        return path(b, &xs, &diagram);
    }
    let mut word: Vec<_> = xs.into_iter().map(|x| automaton.letter(b, x)).collect::<Lowered<_>>()?;
    let (diagram, verdict) = (automaton.unroll_with_verdict(b, &word)?, b.new_bool());
    b.atom_holds(verdict.atom(), control)?;
    word.push(verdict.into());
    path(b, &word, &diagram)
}

pub(super) fn regular_nfa(
    b: &mut Builder,
    xs: Vec<Int>,
    states: i64,
    alphabet: Ranges,
    targets: Vec<Ranges>,
    start: i64,
    accepting: Ranges,
) -> Lowered {
    let mut automaton = Automaton::new(states, &alphabet, targets.len(), start, &accepting)?;
    let mut room = MAX_ARCS;
    for (index, targets) in targets.iter().enumerate() {
        for to in targets.0.iter().flat_map(|&(low, high)| low..=high) {
            automaton.add(index, automaton.state("the target of a transition", to)?, 0);
            room = within_limit(room.checked_sub(1))?;
        }
    }
    let diagram = automaton.unroll(b, &xs)?;
    path(b, &xs, &diagram)
}

#[expect(clippy::too_many_arguments, reason = "the predicate has them")]
pub(super) fn cost_regular(
    b: &mut Builder,
    xs: Vec<Int>,
    states: i64,
    alphabet: Ranges,
    targets: Vec<i64>,
    start: i64,
    accepting: Ranges,
    costs: Vec<i64>,
    total: Int,
) -> Lowered {
    let mut automaton = Automaton::new(states, &alphabet, targets.len(), start, &accepting)?;
    same_length(("transitions", &targets), ("costs", &costs))?;
    automaton.add_all(&targets, |index| costs[index])?;
    let diagram = automaton.unroll(b, &xs)?;
    priced_path(b, &xs, &diagram, total)
}
