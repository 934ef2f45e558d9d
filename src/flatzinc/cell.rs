//! Values packed into eight bytes, and the arena that holds what does not fit.

use super::value::{Array, Value, VarId};

/// A run of entries in one of the arena's pools.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Span {
    pub(super) start: u32,
    pub(super) len: u32,
}

impl Span {
    pub(super) fn of<T>(self, pool: &[T]) -> &[T] {
        &pool[self.range()]
    }

    pub(super) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

/// A value as stored: a tag in the low four bits and a payload in the other sixty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cell(i64);

const TAG_BITS: u32 = 4;

/// What a cell's payload means.
pub(super) mod tag {
    pub(crate) const BOOL: i64 = 0;
    pub(crate) const SMALL_INT: i64 = 1;
    pub(crate) const VAR: i64 = 2;
    /// The payload indexes `words`.
    pub(crate) const WIDE_INT: i64 = 3;
    /// The payload indexes `words`.
    pub(crate) const FLOAT: i64 = 4;
    /// The payload is a span of `int_ranges`.
    pub(crate) const SET: i64 = 5;
    /// The payload is a span of `float_ranges`.
    pub(crate) const FLOAT_SET: i64 = 6;
    /// The payload is a span of `strings`.
    pub(crate) const STR: i64 = 7;
    /// The payload is a span of `cells`.
    pub(crate) const ARRAY: i64 = 8;
    /// The payload is a span of `cells`: the name as a string, then the arguments.
    pub(crate) const CALL: i64 = 9;
}

impl Cell {
    fn new(tag: i64, payload: i64) -> Self {
        Self(payload << TAG_BITS | tag)
    }

    pub(super) fn bool(value: bool) -> Self {
        Self::new(tag::BOOL, value.into())
    }

    pub(super) fn var(id: VarId) -> Self {
        Self::new(tag::VAR, id.0.into())
    }

    /// `span.len` is at most [`MAX_LENGTH`](super::limits::MAX_LENGTH), which fills the payload.
    pub(super) fn spanning(tag: i64, span: Span) -> Self {
        Self::new(tag, i64::from(span.len) << 32 | i64::from(span.start))
    }

    pub(super) fn tag(self) -> i64 {
        self.0 & ((1 << TAG_BITS) - 1)
    }

    fn payload(self) -> i64 {
        self.0 >> TAG_BITS
    }

    pub(super) fn span(self) -> Span {
        Span { start: self.payload() as u32, len: (self.0 as u64 >> (32 + TAG_BITS)) as u32 }
    }
}

/// The pools that cells point into.
#[derive(Debug, Default)]
pub(super) struct Arena {
    pub(super) cells: Vec<Cell>,
    pub(super) words: Vec<u64>,
    pub(super) int_ranges: Vec<(i64, i64)>,
    pub(super) float_ranges: Vec<(f64, f64)>,
    pub(super) strings: String,
}

impl Arena {
    pub(super) fn int(&mut self, value: i64) -> Cell {
        let small = Cell::new(tag::SMALL_INT, value);
        if small.payload() == value { small } else { self.word(tag::WIDE_INT, value as u64) }
    }

    pub(super) fn float(&mut self, value: f64) -> Cell {
        self.word(tag::FLOAT, value.to_bits())
    }

    fn word(&mut self, tag: i64, bits: u64) -> Cell {
        self.words.push(bits);
        Cell::new(tag, self.words.len() as i64 - 1)
    }

    pub(super) fn str(&self, span: Span) -> &str {
        &self.strings[span.range()]
    }

    #[inline]
    pub(super) fn decode(&self, cell: Cell) -> Value<'_> {
        let (payload, span) = (cell.payload(), cell.span());
        match cell.tag() {
            tag::BOOL => Value::Bool(payload != 0),
            tag::SMALL_INT => Value::Int(payload),
            tag::VAR => Value::Var(VarId(payload as u32)),
            tag::WIDE_INT => Value::Int(self.words[payload as usize] as i64),
            tag::FLOAT => Value::Float(f64::from_bits(self.words[payload as usize])),
            tag::SET => Value::Set(span.of(&self.int_ranges)),
            tag::FLOAT_SET => Value::FloatSet(span.of(&self.float_ranges)),
            tag::STR => Value::Str(self.str(span)),
            tag::ARRAY => Value::Array(Array::new(self, span)),
            _ => {
                let name = self.str(self.cells[span.start as usize].span());
                Value::Call(name, Array::new(self, Span { start: span.start + 1, len: span.len - 1 }))
            }
        }
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.cells.shrink_to_fit();
        self.words.shrink_to_fit();
        self.int_ranges.shrink_to_fit();
        self.float_ranges.shrink_to_fit();
        self.strings.shrink_to_fit();
    }
}
