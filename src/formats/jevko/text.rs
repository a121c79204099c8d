//! Parsing and writing the text between Jevko's brackets.
//!
//! In ordinary text, a bracket or a backtick is escaped by a backtick, which forms a digraph.
//! Fenced and tagged text are extensions whose content is verbatim.

use alloc::vec::Vec;

use crate::de::{Capabilities, Cursor, Frame, Text};
use crate::error::{Error, Result, encoding};
use crate::formats::bracketed::{BRACKETS, DELIMITERS};
use crate::options::ReadOptions;

const MAX_FENCE_LENGTH: usize = 15;
const MAX_TAG_LENGTH: usize = 255;

/// Returns `true` for ECMAScript's whitespace, which Easy Jevko trims.
#[inline]
pub(super) fn is_space(c: char) -> bool {
    c == '\u{FEFF}' || c.is_whitespace() && c != '\u{85}'
}

#[inline]
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(is_space)
}

/// The opener of fenced or tagged text.
#[derive(Clone, Copy)]
pub(super) struct VerbatimOpener<'a>(&'a [u8]);

impl<'a> VerbatimOpener<'a> {
    /// Returns the opener at the start of `text`, if there is one.
    pub(super) fn of(text: &'a [u8]) -> Option<Self> {
        let backticks =
            text.iter().take(MAX_FENCE_LENGTH + 1).take_while(|&&byte| byte == b'`').count();
        let length = match text.get(backticks)? {
            b'\'' if backticks % 2 == 1 => backticks + 1,
            b'/' if backticks == 1 => {
                let in_tag = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
                let end = 2 + text[2..].iter().take(MAX_TAG_LENGTH).take_while(in_tag).count();
                (text.get(end) == Some(&b'/')).then_some(end + 1)?
            }
            _ => return None,
        };
        Some(Self(&text[..length]))
    }

    /// Returns the length of the content, if `text` ends with the matching closer. `text` must
    /// start with this opener, and end just before a bracket or at the end of the input.
    pub(super) fn content_length(self, text: &[u8]) -> Option<usize> {
        let rest = text.get(self.0.len()..)?;
        let content = match self.0.split_last()? {
            (b'\'', backticks) => rest.strip_suffix(backticks)?.strip_suffix(b"'"),
            _ => rest.strip_suffix(&self.0[1..]),
        };
        content.map(<[u8]>::len)
    }
}

/// Parses the prefix or suffix at `start`. Returns its text, and the offset of the following
/// bracket or of the end of the input.
pub(super) fn read<'de>(cursor: &mut Cursor<'de>, start: usize) -> Result<(Text<'de>, usize)> {
    let stop = DELIMITERS.find(cursor.bytes, start);
    match cursor.byte(stop) {
        b'`' => escaped(cursor, start),
        _ => Ok((Text::Input(&cursor.text[start..stop]), stop)),
    }
}

#[inline(never)]
fn escaped<'de>(cursor: &mut Cursor<'de>, start: usize) -> Result<(Text<'de>, usize)> {
    if let Some(opener) = VerbatimOpener::of(&cursor.bytes[start..]).filter(|_| !cursor.strict) {
        return verbatim(cursor, start, opener);
    }
    let mut at = start;
    cursor.scratch.clear();
    loop {
        let stop = DELIMITERS.find(cursor.bytes, at);
        cursor.scratch.push_str(&cursor.text[at..stop]);
        match cursor.bytes[stop..] {
            [b'`', next, ..] if DELIMITERS.has(next) => cursor.scratch.push(next.into()),
            [b'`', ..] => return Err(invalid_digraph(cursor, start, stop)),
            _ => return Ok((Text::Scratch, stop)),
        }
        at = stop + 2;
    }
}

fn verbatim<'de>(
    cursor: &Cursor<'de>,
    start: usize,
    opener: VerbatimOpener<'_>,
) -> Result<(Text<'de>, usize)> {
    let content = start + opener.0.len();
    let mut bracket = BRACKETS.find(cursor.bytes, content);
    loop {
        if let Some(length) = opener.content_length(&cursor.bytes[start..bracket]) {
            return Ok((Text::Input(&cursor.text[content..content + length]), bracket));
        }
        if cursor.is_end(bracket) {
            let what = if opener.0.ends_with(b"'") { "fenced text" } else { "tagged text" };
            let hint = "a bracket or the very end of the input must follow its closer, with no whitespace between";
            return Err(cursor.unclosed(start..content, what).with_hint(hint));
        }
        bracket = BRACKETS.find(cursor.bytes, bracket + 1);
    }
}

#[cold]
fn invalid_digraph(cursor: &Cursor<'_>, start: usize, at: usize) -> Error {
    let error = cursor.expected(at + 1, "a bracket or a backtick after the backtick");
    error.with_hint(match cursor.byte(at + 1) {
        _ if VerbatimOpener::of(&cursor.bytes[start..]).is_some() => {
            "fenced and tagged text are extensions, which are read when `strict` is off"
        }
        b'\'' => "fenced text must be a whole prefix or suffix, and open with at most 15 backticks",
        b'/' => "tagged text must be a whole prefix or suffix, with a tag of at most 255 letters, digits and `_`",
        _ => "a backtick itself is written as two",
    })
}

/// Appends `text` with a digraph for each delimiter.
#[inline(never)]
pub(super) fn push(out: &mut Vec<u8>, text: &str) {
    let mut at = DELIMITERS.push_until(out, text.as_bytes(), 0);
    while let Some(&delimiter) = text.as_bytes().get(at) {
        out.extend_from_slice(&[b'`', delimiter]);
        at = DELIMITERS.push_until(out, text.as_bytes(), at + 1);
    }
}

/// Calls `visit` with each prefix and suffix of a document. The second argument is `true` for a
/// prefix.
pub(super) fn walk(
    text: &str,
    options: &ReadOptions,
    mut visit: impl FnMut(&str, bool),
) -> Result<()> {
    let cursor = &mut Cursor::new(text.into(), options, Capabilities::NONE);
    let mut open = vec![Frame::new(0, Frame::END)];
    while let Some(&frame) = open.last() {
        let (text, bracket) = read(cursor, cursor.pos)?;
        let is_prefix = cursor.byte(bracket) == b'[';
        if !is_prefix {
            cursor.pos = cursor.after_closer(&frame, bracket)?;
            open.pop();
        } else if open.len() <= cursor.max_depth {
            cursor.pos = bracket + 1;
            open.push(Frame::new(bracket, b']'));
        } else {
            return Err(cursor.too_deep(bracket));
        }
        visit(cursor.str(text), is_prefix);
    }
    Ok(())
}

/// Checks that a document is valid Jevko. It need not follow Easy Jevko's rules for data.
pub(super) fn check_syntax(bytes: &[u8], options: &ReadOptions) -> Result<()> {
    encoding::check(bytes)
        .and_then(|text| walk(text, options, |_, _| {}))
        .map_err(|error| options.present(error.resolve(bytes)))
}
