//! The limits on input. A file past one is refused at once, with the limit in the message.

/// The longest file, in bytes of UTF-8. It keeps every offset and arena index within 32 bits.
pub(crate) const MAX_FILE_BYTES: usize = 1 << 31;

/// The deepest nesting of arrays and annotation calls. It bounds every recursion over a value.
pub(crate) const MAX_NESTING: usize = 100;

/// The most elements in an array, ranges in a set, or bytes in a name or string.
pub(crate) const MAX_LENGTH: usize = (1 << 28) - 1;

/// The most arguments, and the most annotations, of one constraint.
pub(crate) const MAX_ARGUMENTS: usize = u16::MAX as usize;

/// The most ranges visited in intersecting arrays' element domains with their members' domains,
/// not counting intersections of two plain ranges. Nothing else can grow faster than the file.
pub(crate) const MAX_INTERSECTED_RANGES: usize = 1 << 22;
