//! The text of an encoding. The flag with number 7 is `x7`, and the bits of such an integer are `x7_0`, `x7_1`, ...

use std::io::{self, Write};

use super::{Declared, Encoding, Sum, Var, Variables};
use crate::flatzinc;

/// The text goes to the file in pieces of about this many bytes.
const PIECE: usize = 1 << 16;

/// The numbers that a checker gives the inequalities of the file. Number 1 is one that always holds.
pub(crate) struct Layout {
    /// By variable, that of the first inequality of its definition.
    pub(crate) definitions: Vec<u64>,
    /// That of the first row. The others follow it.
    pub(crate) first_row: u64,
}

/// The bits of an integer with these bounds.
pub(crate) fn bit_count(min: i128, max: i128) -> u32 {
    i128::BITS - (max - min).leading_zeros()
}

#[inline]
pub(crate) fn write_number(number: i128, out: &mut Vec<u8>) {
    if number < 0 {
        out.push(b'-');
    }
    match u32::try_from(number.unsigned_abs()) {
        Ok(digit @ ..10) => out.push(b'0' + digit as u8),
        // A copy of a fixed length needs no call, and nearly all numbers have at most eight digits.
        Ok(mut rest @ ..100_000_000) => {
            let (mut digits, start) = (0_u64, out.len());
            let length = rest.ilog10() as usize + 1;
            for _ in 0..length {
                (digits, rest) = (digits << 8 | u64::from(b'0' + (rest % 10) as u8), rest / 10);
            }
            out.extend_from_slice(&digits.to_le_bytes());
            out.truncate(start + length);
        }
        _ => out.extend_from_slice(itoa::Buffer::new().format(number.unsigned_abs()).as_bytes()),
    }
}

/// The name of a flag, or of one bit of an integer.
#[inline]
pub(crate) fn write_name(var: Var, bit: Option<u32>, out: &mut Vec<u8>) {
    out.push(b'x');
    write_number(var.0.into(), out);
    if let Some(bit) = bit {
        out.push(b'_');
        write_number(bit.into(), out);
    }
}

/// Writes the terms over bits, each followed by a space. Returns the constant that is left.
fn write_terms(variables: &Variables, sum: &Sum, out: &mut Vec<u8>) -> i128 {
    let mut constant = sum.constant;
    for &(coefficient, var) in &sum.terms {
        let (min, max) = variables.bounds(var);
        constant += coefficient * min;
        for bit in 0..bit_count(min, max) {
            write_number(coefficient << bit, out);
            out.push(b' ');
            write_name(var, variables.is_integer(var).then_some(bit), out);
            out.push(b' ');
        }
    }
    constant
}

/// Writes that `sum` is not negative.
pub(crate) fn write_row(variables: &Variables, sum: &Sum, out: &mut Vec<u8>) {
    let constant = write_terms(variables, sum, out);
    out.extend_from_slice(b">= ");
    write_number(-constant, out);
}

impl Encoding {
    pub(crate) fn write(&self, file: &flatzinc::Model, out: &mut impl Write) -> io::Result<Layout> {
        let (variables, mut text) = (&self.variables, Vec::new());
        self.write_legend(file, &mut text)?;
        if let Some(cost) = self.cost {
            text.extend_from_slice(b"min: ");
            let constant = write_terms(variables, &cost.into(), &mut text);
            writeln!(text, "{constant} ;")?;
        }
        let mut count = 0;
        let mut write = |sum: &Sum| {
            write_row(variables, sum, &mut text);
            text.extend_from_slice(b" ;\n");
            if text.len() > PIECE {
                out.write_all(&text)?;
                text.clear();
            }
            count += 1;
            io::Result::Ok(count)
        };
        let mut last = write(&Sum::default())?;
        let mut definitions = Vec::new();
        for var in (0..variables.next().0).map(Var) {
            definitions.push(last + 1);
            for sum in variables.definition(var) {
                last = write(&sum)?;
            }
        }
        for row in &self.rows {
            write(&variables.guarded(row.guard, row.sum.clone()))?;
        }
        out.write_all(&text)?;
        Ok(Layout { definitions, first_row: last + 1 })
    }

    /// A comment for each variable of the file, which says what it is here.
    fn write_legend(&self, file: &flatzinc::Model, out: &mut Vec<u8>) -> io::Result<()> {
        for (id, declared) in file.variable_ids().zip(&self.declared) {
            write!(out, "* {} = ", file.name(id).escape_debug())?;
            match *declared {
                Declared::Number(term) => {
                    let constant = write_terms(&self.variables, &term.into(), out);
                    writeln!(out, "{constant}")?;
                }
                Declared::Set { first, .. } => {
                    writeln!(out, "the elements whose flags, from x{} on, are 1", first.0)?
                }
            }
        }
        Ok(())
    }
}

#[test]
fn numbers_of_every_length_are_written_in_full() {
    let powers = (0..38).map(|exponent| 10_i128.pow(exponent));
    for number in powers.flat_map(|power| [power - 1, power, -power, power / 7 * 3]) {
        let mut text = b"x".to_vec();
        write_number(number, &mut text);
        assert_eq!(text, format!("x{number}").as_bytes());
    }
}
