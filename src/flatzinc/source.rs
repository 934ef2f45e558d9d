//! Turns a file's bytes into text, and remembers enough of that text to locate later errors.

use std::borrow::Cow;

use super::error::{Error, Fault, Parsed, Position};
use super::limits::MAX_FILE_BYTES;

/// A model keeps its text up to this size. Errors in a larger one give the place without quoting it.
const MAX_KEPT_BYTES: usize = 8 << 20;

/// The file as UTF-8 with `\n` line ends and no byte-order mark. A clean file is not copied.
pub(super) fn decode(bytes: &[u8]) -> Parsed<Cow<'_, str>> {
    check_size(bytes.len())?;
    // The first character is ASCII, so UTF-16 without a byte-order mark has a zero among its two bytes.
    let mut text = match bytes {
        [0xFF, 0xFE, rest @ ..] | rest @ [1..=127, 0, ..] => from_utf16(rest, u16::from_le_bytes).into(),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..=127, ..] => from_utf16(rest, u16::from_be_bytes).into(),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => from_utf8_or_latin1(rest),
    };
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    check_size(text.len())?;
    Ok(text)
}

pub(super) fn check_size(bytes: usize) -> Parsed<()> {
    if bytes > MAX_FILE_BYTES {
        return Err(Fault::over_limit(Position::default(), MAX_FILE_BYTES, "bytes in a file"));
    }
    Ok(())
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Reads whatever is not valid UTF-8 as Latin-1.
fn from_utf8_or_latin1(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text.into()
}

/// What a model remembers of its file.
#[derive(Debug, Default)]
pub(super) struct Source {
    file: Box<str>,
    /// Empty if the file is too large to keep.
    text: Box<str>,
    /// The offsets of the line ends, in place of a text that is not kept.
    line_ends: Box<[u32]>,
}

impl Source {
    pub(super) fn new(file: &str, text: &str) -> Self {
        if text.len() <= MAX_KEPT_BYTES {
            return Self { file: file.into(), text: text.into(), line_ends: Box::default() };
        }
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end as u32).collect();
        Self { file: file.into(), text: Box::default(), line_ends }
    }

    pub(super) fn line_finder<'s>(&'s self) -> impl Fn(Position) -> (usize, Option<&'s str>) {
        let in_text = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|end| end as u32);
        let line_ends: Vec<_> = in_text.chain(self.line_ends.iter().copied()).collect();
        move |at| {
            let rest = self.text.get(at.offset()..).and_then(|rest| rest.lines().next());
            (line_ends.partition_point(|&end| end < at.0) + 1, rest)
        }
    }

    pub(super) fn error(&self, fault: Fault) -> Error {
        if !self.text.is_empty() {
            return Error::new(&self.file, &self.text, fault);
        }
        let earlier = &self.line_ends[..self.line_ends.partition_point(|&end| end < fault.at.0)];
        let line_start = earlier.last().map_or(0, |&end| end as usize + 1);
        Error::without_text(&self.file, earlier.len() + 1, fault.at.offset() - line_start + 1, fault)
    }
}
