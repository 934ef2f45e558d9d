//! The text of a proof's steps, in version 3 of VeriPB's format.

use std::io::Write;

use crate::opb::{Kind, Lit, Sum, Var, Variables, bit_count, write_name, write_number, write_row};

/// The number of an inequality, in the encoding or in the proof.
pub(super) type Id = u64;

/// The inequality that always holds.
pub(super) const TRIVIAL: Id = 1;
const UNDEFINED: Id = 0;

/// An inequality that the checker has: the sum is not negative.
#[derive(Clone)]
pub(super) struct Derived {
    pub(super) id: Id,
    pub(super) sum: Sum,
}

/// A derivation by adding and dividing inequalities, in reverse Polish notation.
#[derive(Default)]
pub(super) struct Polish(Vec<u8>);

impl Polish {
    pub(super) fn of(id: Id) -> Self {
        let mut polish = Self(Vec::with_capacity(64));
        polish.add(1, id);
        polish
    }

    /// That of the negated claim, within a proof by contradiction.
    pub(super) fn of_supposition() -> Self {
        Self(b"-1 ".to_vec())
    }

    pub(super) fn add(&mut self, factor: i128, id: Id) {
        self.add_operand(factor, |out| write_number(id.into(), out));
    }

    /// Adds a multiple of `lit ≥ 0`.
    pub(super) fn add_literal(&mut self, factor: i128, lit: Lit) {
        self.add_operand(factor, |out| write_literal(lit, out));
    }

    pub(super) fn add_derivation(&mut self, other: &Self) {
        self.add_operand(1, |out| out.extend_from_slice(other.0.trim_ascii_end()));
    }

    fn add_operand(&mut self, factor: i128, write: impl FnOnce(&mut Vec<u8>)) {
        let is_first = self.0.is_empty();
        if factor == 0 {
            return;
        }
        write(&mut self.0);
        self.0.push(b' ');
        self.multiply(factor);
        if !is_first {
            self.0.extend_from_slice(b"+ ");
        }
    }

    pub(super) fn multiply(&mut self, factor: i128) {
        self.apply(factor, b" * ");
    }

    /// Rounds the coefficients of literals, and the degree, up.
    pub(super) fn divide(&mut self, divisor: i128) {
        self.apply(divisor, b" d ");
    }

    fn apply(&mut self, number: i128, operator: &[u8]) {
        debug_assert!(number > 0);
        if number != 1 {
            write_number(number, &mut self.0);
            self.0.extend_from_slice(operator);
        }
    }
}

#[inline]
fn write_literal(lit: Lit, out: &mut Vec<u8>) {
    if lit.is_negated() {
        out.push(b'~');
    }
    write_name(lit.var(), None, out);
}

/// The step that logs a solution, by the values of some flags and integers, without its semicolon. With an
/// objective, it gives the inequality that demands a better one.
pub(super) fn solution(variables: &Variables, values: &[(Var, i128)], has_objective: bool) -> Vec<u8> {
    let mut text = Vec::from(if has_objective { "soli" } else { "sol" });
    for &(var, value) in values {
        let (min, max) = variables.bounds(var);
        for bit in 0..bit_count(min, max) {
            text.extend_from_slice(if (value - min) >> bit & 1 == 1 { b" " } else { b" ~" });
            write_name(var, variables.is_integer(var).then_some(bit), &mut text);
        }
    }
    text
}

/// No [`solution`] over these variables is longer.
pub(super) fn longest_solution(variables: &Variables) -> usize {
    let least: Vec<_> = (1..variables.next().0).map(|var| (Var(var), variables.bounds(Var(var)).0)).collect();
    solution(variables, &least, true).len()
}

pub(super) struct Log {
    /// The steps that are not in the file yet.
    pub(super) text: Vec<u8>,
    last: Id,
    /// By variable, the first inequality of its definition.
    definitions: Vec<Id>,
    /// The inequalities that are deleted by the next [`Self::delete_discarded`].
    discarded: Vec<Id>,
}

impl Log {
    pub(super) fn new(last: Id, definitions: Vec<Id>) -> Self {
        Self { text: Vec::new(), last, definitions, discarded: Vec::new() }
    }

    fn end_step(&mut self) -> Id {
        self.text.extend_from_slice(b";\n");
        self.last += 1;
        self.last
    }

    /// The inequality with this index in a variable's definition. An atom is defined when it is first used.
    #[inline]
    pub(super) fn definition(&mut self, variables: &Variables, var: Var, index: usize) -> Id {
        if self.definitions.get(var.index()).is_none_or(|&id| id == UNDEFINED) {
            self.define(variables, var);
        }
        self.definitions[var.index()] + index as Id
    }

    #[cold]
    fn define(&mut self, variables: &Variables, var: Var) {
        if let Kind::Equal { reached, passed, .. } = variables.kind(var) {
            self.introduce(variables, [reached.var(), passed.var()]);
        }
        self.definitions.resize(self.definitions.len().max(var.index() + 1), UNDEFINED);
        self.definitions[var.index()] = self.last + 1;
        let sums = variables.definition(var);
        // All inequalities but the last say what follows from the flag.
        for (index, sum) in sums.iter().enumerate() {
            self.redundant(variables, sum, Lit::of(var).is(index + 1 == sums.len()));
        }
    }

    #[inline]
    fn introduce(&mut self, variables: &Variables, vars: impl IntoIterator<Item = Var>) {
        vars.into_iter().for_each(|var| _ = self.definition(variables, var, 0));
    }

    /// Defines a new flag as the truth of `sum ≥ 0`. Gives what follows if it is true, and if it is false.
    pub(super) fn reify(&mut self, variables: &Variables, flag: Lit, sum: &Sum) -> [Derived; 2] {
        self.introduce(variables, sum.terms.iter().map(|term| term.1));
        [(flag, sum.clone()), (!flag, -sum.clone() - 1)].map(|(guard, sum)| {
            let sum = variables.guarded(guard, sum);
            Derived { id: self.redundant(variables, &sum, !guard), sum }
        })
    }

    /// An inequality that any solution can be made to satisfy by making `witness` true.
    fn redundant(&mut self, variables: &Variables, sum: &Sum, witness: Lit) -> Id {
        self.text.extend_from_slice(b"red ");
        write_row(variables, sum, &mut self.text);
        self.text.extend_from_slice(b" : ");
        write_name(witness.var(), None, &mut self.text);
        self.text.extend_from_slice(if witness.is_negated() { b" 0" } else { b" 1" });
        self.end_step()
    }

    pub(super) fn polish(&mut self, polish: &Polish) -> Id {
        self.text.extend_from_slice(b"pol ");
        self.text.extend_from_slice(&polish.0);
        self.end_step()
    }

    /// The clause that forbids a nogood, on which unit propagation with the hints, in their order, ends in a conflict.
    pub(super) fn clause(&mut self, variables: &Variables, nogood: &[Lit], hints: &[Id]) -> Id {
        if nogood.contains(&Lit::FALSE) {
            return TRIVIAL;
        }
        self.introduce(variables, nogood.iter().map(|lit| lit.var()));
        self.text.extend_from_slice(b"rup ");
        for &lit in nogood.iter().filter(|&&lit| lit != Lit::TRUE) {
            self.text.extend_from_slice(b"1 ");
            write_literal(!lit, &mut self.text);
            self.text.push(b' ');
        }
        self.text.extend_from_slice(b">= 1 : ~");
        for &hint in hints {
            // A recent inequality is shorter to name by counting back.
            let age = self.last + 1 - hint;
            self.text.push(b' ');
            write_number(if 10 * age < hint { -i128::from(age) } else { hint.into() }, &mut self.text);
        }
        self.end_step()
    }

    /// The inequality of `sum`, from whose negation `absurdity` derives a contradiction.
    pub(super) fn by_contradiction(&mut self, variables: &Variables, sum: &Sum, absurdity: &Polish) -> Id {
        self.introduce(variables, sum.terms.iter().map(|term| term.1));
        // VeriPB 3.0.2 overflows when it negates an inequality of 63 bits that always holds.
        let is_trivial = variables.least_of_bits(sum) >= 0;
        self.text.extend_from_slice(if is_trivial { b"ia " } else { b"pbc " });
        write_row(variables, sum, &mut self.text);
        if is_trivial {
            write!(self.text, " : {TRIVIAL}").expect("a vector takes any text");
            return self.end_step();
        }
        self.text.extend_from_slice(b" : subproof\n");
        self.last += 1;
        self.polish(absurdity);
        self.text.extend_from_slice(b"qed : -1");
        self.end_step()
    }

    /// Marks a derived inequality for deletion, and returns it. It can be used until then.
    #[inline]
    pub(super) fn discard(&mut self, id: Id) -> Id {
        self.discarded.push(id);
        id
    }

    pub(super) fn discarded_count(&self) -> usize {
        self.discarded.len()
    }

    pub(super) fn delete_discarded(&mut self) {
        let discarded = std::mem::take(&mut self.discarded);
        self.delete(discarded);
    }

    pub(super) fn delete(&mut self, ids: impl IntoIterator<Item = Id>) {
        let mut ids = ids.into_iter().filter(|&id| id != TRIVIAL).peekable();
        if ids.peek().is_some() {
            self.text.extend_from_slice(b"del id");
            for id in ids {
                self.text.push(b' ');
                write_number(id.into(), &mut self.text);
            }
            self.text.extend_from_slice(b";\n");
        }
    }
}
