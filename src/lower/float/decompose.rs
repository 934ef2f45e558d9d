//! `--views off` for floats. A variable that stands for a view is never split, tested or printed.

use crate::lower::Builder;
use crate::propagator::float::Tie;
use crate::view::float::{FloatVar, FloatView};

impl Builder {
    /// `x`, or without views a variable that is equal to it. Negation is exact on the codes.
    pub(super) fn plain_float(&mut self, x: FloatVar) -> FloatVar {
        FloatVar(self.plain(x.0.into()).var())
    }

    /// A new variable that is tied to a scale or offset view.
    pub(super) fn float_stand_in(&mut self, view: impl FloatView) -> FloatVar {
        let bounds = view.bounds(self.store());
        let x = FloatVar::new(&mut self.engine.store, bounds);
        self.floats.stand_ins.push(x);
        self.engine.add(Tie(view, x));
        x
    }
}
