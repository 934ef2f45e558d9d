//! `array[index] = result`. Positions count from 0: any other base is an offset view on the index.

mod constants;
mod lookup;
#[cfg(test)]
mod tests;
mod variables;

pub(crate) use constants::ConstantElement;
pub(crate) use lookup::Lookup;
pub(crate) use variables::Element;
