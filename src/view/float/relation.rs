//! The relations on floats that both propagators and the test of a point speak of.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    AtMost,
    Below,
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    /// The float is whole.
    Exact,
    Down,
    Up,
    /// Halves go away from zero.
    Nearest,
}
