//! The Boolean builtins: disjunction and parity, over negation views.

use super::{Builder, Control, Int, Lowered, Table};
use crate::kernel::Lit;
use crate::propagator::boolean::{Or, Parity};

pub(super) fn register(t: &mut Table) {
    t.function("array_bool_or", |b: &mut Builder, xs: Vec<Lit>, r: Control| b.or(&xs, r));
    t.function("array_bool_and", |b: &mut Builder, xs: Vec<Lit>, r: Control| b.or(&not(xs), !r));
    t.function("bool_or", |b: &mut Builder, x: Lit, y: Lit, r: Control| b.or(&[x, y], r));
    t.function("bool_and", |b: &mut Builder, x: Lit, y: Lit, r: Control| b.or(&[!x, !y], !r));
    t.relation("bool_le", |b: &mut Builder, x: Lit, y: Lit, c: Control| b.or(&[!x, y], c));
    t.relation("bool_lt", |b: &mut Builder, x: Lit, y: Lit, c: Control| b.or(&[x, !y], !c));
    t.relation("bool_clause", |b: &mut Builder, xs: Vec<Lit>, ys: Vec<Lit>, c: Control| {
        b.or(&[xs, not(ys)].concat(), c)
    });

    t.relation("array_bool_xor", |b: &mut Builder, xs: Vec<Lit>, c: Control| b.odd(&xs, c));
    t.function("bool_xor", |b: &mut Builder, x: Lit, y: Lit, r: Control| b.odd(&[x, y], r));
    t.relation("bool_xor", |b: &mut Builder, x: Lit, y: Lit, c: Control| b.odd(&[x, y], c));
    t.relation("bool_not", |b: &mut Builder, x: Lit, y: Lit, c: Control| b.odd(&[x, y], c));
    t.relation("bool_ne", |b: &mut Builder, x: Lit, y: Lit, c: Control| b.odd(&[x, y], c));
    t.relation("bool_eq", |b: &mut Builder, x: Lit, y: Lit, c: Control| b.odd(&[x, !y], c));
    t.add("bool2int", |b: &mut Builder, x: Lit, y: Int| b.equal(x.into(), y, Control::TRUE));
}

fn not(literals: Vec<Lit>) -> Vec<Lit> {
    literals.into_iter().map(|lit| !lit).collect()
}

impl Builder {
    /// Some literal is true.
    pub(super) fn or(&mut self, literals: &[Lit], control: Control) -> Lowered {
        let (literals, control) = (&*self.plain_literals(literals), self.plain_control(control));
        if control.fails == !control.holds && control != Control::TRUE {
            return Ok(Or { bools: literals, result: control.holds }.post(&mut self.engine.store)?);
        }
        self.clause(literals.iter().copied().chain([!control.holds]))?;
        literals
            .iter()
            .filter(|_| control.fails != Lit::FALSE)
            .try_for_each(|&lit| self.clause([!control.fails, !lit]))
    }

    /// An odd number of the literals are true.
    pub(super) fn odd(&mut self, literals: &[Lit], control: Control) -> Lowered {
        let (literals, control) = (&*self.plain_literals(literals), self.plain_control(control));
        if let [x, y] = *literals {
            let clauses = [
                [!control.holds, x, y],
                [!control.holds, !x, !y],
                [!control.fails, !x, y],
                [!control.fails, x, !y],
            ];
            return clauses.into_iter().try_for_each(|clause| self.clause(clause));
        }
        let is_odd = if control.fails == !control.holds { control.holds } else { self.new_bool() };
        self.clause([!control.holds, is_odd])?;
        self.clause([!control.fails, !is_odd])?;
        let mut literals = literals.to_vec();
        literals.extend((is_odd != Lit::TRUE).then_some(!is_odd));
        Ok(Parity::post(&mut self.engine, &literals)?)
    }
}
