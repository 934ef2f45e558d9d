//! The non-linear integer builtins. Where signs or constants make one linear, it is posted as a sum.

use super::{Builder, Control, Int, Lowered, Refusal, Strength, Table, with_views};
use crate::kernel::{INFINITY, Read};
use crate::propagator::arithmetic::{AtMostMax, Divide, Max, Power, Times, magnitude, power};
use crate::view::IntView;

/// A function of one variable with at most this many values is filtered on domains, by a table.
const TABULATED_BY_DEFAULT: u64 = 256;
const TABULATED_ON_REQUEST: u64 = 4096;

pub(super) fn register(t: &mut Table) {
    t.add("int_max", |b: &mut Builder, x: Int, y: Int, z: Int| b.max(vec![x, y], z));
    t.add("int_min", |b: &mut Builder, x: Int, y: Int, z: Int| b.max(vec![-x, -y], -z));
    t.add("array_int_maximum", |b: &mut Builder, z: Int, xs: Vec<Int>| b.max(xs, z));
    t.add("array_int_minimum", |b: &mut Builder, z: Int, xs: Vec<Int>| {
        b.max(xs.into_iter().map(|x| -x).collect(), -z)
    });
    t.add("int_abs", Builder::abs);
    t.add("int_times", Builder::times);
    t.add("int_div", Builder::divide);
    t.add("int_mod", Builder::remainder);
    t.add("int_pow", Builder::power);
    t.add("int_pow_fixed", Builder::power);
}

impl Builder {
    /// `max(xs) = z`.
    pub(super) fn max(&mut self, mut xs: Vec<Int>, z: Int) -> Lowered {
        let s = self.store();
        let greatest = *xs.iter().max_by_key(|x| x.min(s)).ok_or(Refusal::Unsatisfiable)?;
        xs.retain(|&x| x != greatest && x.max(s) > greatest.min(s));
        xs.push(greatest);
        // Later constraints can then use narrow arithmetic.
        let ceiling = xs.iter().fold(-INFINITY, |ceiling, x| ceiling.max(x.max(s)));
        self.bound(z, greatest.min(s), ceiling)?;
        let result = [z];
        match xs[..] {
            [x] => self.equal(x, z, Control::TRUE),
            [_, _] => {
                with_views!(self, [xs, result] => self.add(Max { operands: [xs[0], xs[1]], result: result[0] }))
            }
            _ => {
                xs.iter().try_for_each(|&x| self.at_most(x, z, Control::TRUE))?;
                with_views!(self, [xs, result] => self.add(AtMostMax::new(&xs, result[0])))
            }
        }
    }

    fn abs(&mut self, x: Int, z: Int) -> Lowered {
        self.require(z.ge(0))?;
        if self.strength == Strength::Domain && self.is_worth_a_table(x) {
            return self.tabulate(x, i64::abs, z);
        }
        self.max(vec![x, -x], z)
    }

    /// `x · y = z`.
    pub(super) fn times(&mut self, x: Int, y: Int, z: Int) -> Lowered {
        for (x, y) in [(x, y), (y, x)] {
            if let Some(factor) =
                x.value(self.store()).filter(|&factor| is_modest(factor) && is_modest(y.scale()))
            {
                return self.sum_equal([(factor, y), (-1, z)], 0, Control::TRUE);
            }
        }
        if x == y || x == -y {
            return self.power(x, Int::constant(2), if x == y { z } else { -z });
        }
        for (flag, y, z) in [(x, y, z), (y, x, z), (x, -y, -z), (y, -x, -z)] {
            let s = self.store();
            if (flag.min(s), flag.max(s)) == (0, 1) && y.min(s) >= 0 {
                return self.switch(flag, y, z);
            }
        }
        let xs = [x, y, z];
        with_views!(self, [xs] => self.add(Times(xs[0], xs[1], xs[2])))
    }

    /// `flag · y = z` for `y ≥ 0`, as a clause and two links.
    fn switch(&mut self, flag: Int, y: Int, z: Int) -> Lowered {
        let is_on = self.literal(flag.ge(1));
        self.bound(z, 0, y.max(self.store()))?;
        self.any_of([flag.ge(1), z.le(0)])?;
        self.at_most(z, y, Control::TRUE)?;
        self.at_most(y, z, Control::implied_by(is_on))
    }

    /// `x div y = z`.
    fn divide(&mut self, x: Int, y: Int, z: Int) -> Lowered {
        self.require(y.ne(0))?;
        let limit = magnitude(x, self.store());
        self.bound(z, -limit, limit)?;
        if let Some(divisor) = y.value(self.store()) {
            if self.is_worth_a_table(x) {
                self.tabulate(x, |value| value / divisor, z)?;
                // The table moves a bound of `x` a value at a time, which makes poor reasons.
                if !self.learning {
                    return Ok(());
                }
            }
            let z = if divisor < 0 { -z } else { z };
            let unsigned = [(x, z), (-x, -z)].into_iter().find(|(x, _)| x.min(self.store()) >= 0);
            if let Some((x, z)) = unsigned.filter(|_| is_modest(divisor)) {
                self.sum_at_most([(divisor.abs(), z), (-1, x)], 0, Control::TRUE)?;
                return self.sum_at_most([(1, x), (-divisor.abs(), z)], divisor.abs() - 1, Control::TRUE);
            }
        }
        let xs = [x, y, z];
        with_views!(self, [xs] => self.add(Divide(xs[0], xs[1], xs[2])))
    }

    /// `x mod y = z`: `x` is a multiple of `y` plus `z`, which has the sign of `x` and is nearer to
    /// zero than `y`.
    fn remainder(&mut self, x: Int, y: Int, z: Int) -> Lowered {
        self.require(y.ne(0))?;
        let s = self.store();
        let (low, high, divisor) = (x.min(s).min(0), x.max(s).max(0), y.value(s));
        if let Some(divisor) = divisor.filter(|_| self.is_worth_a_table(x)) {
            return self.tabulate(x, |value| value % divisor, z);
        }
        let limit =
            Some(magnitude(y, s)).filter(|&limit| limit < INFINITY).map_or(INFINITY, |limit| limit - 1);
        self.bound(z, low.max(-limit), high.min(limit))?;
        for (x, y, z) in [(x, y, z), (-x, -y, -z)] {
            self.any_of([x.le(-1), z.ge(0)])?;
            let is_positive = Control::implied_by(self.literal(y.ge(1)));
            self.sum_at_most([(1, z), (-1, y)], -1, is_positive)?;
            self.sum_at_most([(-1, z), (-1, y)], -1, is_positive)?;
        }
        if let Some(divisor) = divisor.map(i64::abs).filter(|&divisor| is_modest(divisor)) {
            let [low, high] =
                [low, high].map(|bound| if bound.abs() < INFINITY { bound / divisor } else { bound });
            let quotient = self.new_int(low, high)?;
            return self.sum_equal([(divisor, quotient), (1, z), (-1, x)], 0, Control::TRUE);
        }
        let (quotient, multiple) = (self.new_int(-INFINITY, INFINITY)?, self.new_int(low, high)?);
        self.divide(x, y, quotient)?;
        self.times(quotient, y, multiple)?;
        self.sum_equal([(1, multiple), (1, z), (-1, x)], 0, Control::TRUE)
    }

    /// `xʸ = z`.
    fn power(&mut self, x: Int, y: Int, z: Int) -> Lowered {
        let s = self.store();
        // No power overflows or is undefined, so a table can hold them all.
        let is_total = y.min(s) >= 0 && power(magnitude(x, s), y.max(s)) < Some(INFINITY);
        let defined = |base, exponent| power(base, exponent).expect("the exponent is not negative");
        match (x.value(s), y.value(s)) {
            (_, Some(1)) => self.equal(x, z, Control::TRUE),
            (Some(base), _) if is_total && self.is_worth_a_table(y) => {
                self.tabulate(y, |exponent| defined(base, exponent), z)
            }
            (_, Some(exponent))
                if is_total && self.strength == Strength::Domain && self.is_worth_a_table(x) =>
            {
                self.tabulate(x, |base| defined(base, exponent), z)
            }
            _ => {
                let xs = [x, y, z];
                with_views!(self, [xs] => self.add(Power(xs[0], xs[1], xs[2])))
            }
        }
    }

    fn bound(&mut self, x: Int, min: i64, max: i64) -> Lowered {
        self.restrict(x, &[(min, max)])
    }

    fn is_worth_a_table(&self, x: Int) -> bool {
        let width = self.store().upper(x.var()).abs_diff(self.store().lower(x.var()));
        match self.strength {
            Strength::Bounds => false,
            Strength::Domain => width < TABULATED_ON_REQUEST,
            _ => width < TABULATED_BY_DEFAULT,
        }
    }
}

/// Whether a constant is small enough to be a coefficient of any variable.
fn is_modest(constant: i64) -> bool {
    i32::try_from(constant).is_ok()
}
