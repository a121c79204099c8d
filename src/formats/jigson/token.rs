//! Parsing JIGSon's tokens, whitespace, comments and separators. The direct pass and the index
//! builder share these functions.

use core::ops::Range;

use super::arithmetic;
use crate::de::{BLANK, Cursor, Frame, Requested, Text, Token};
use crate::error::{Error, Result};
use crate::text::escape::{self, JSON_SPECIAL};
use crate::text::kind::Atom;
use crate::text::name::SIMPLE;

/// Returns `true` if a comment starts at `at`, or a byte that is valid there only as the start of a
/// comment.
#[inline(always)]
fn may_open_comment(cursor: &Cursor<'_>, at: usize) -> bool {
    match cursor.byte(at) {
        b'"' => cursor.has(at, "\"\"\""),
        b'-' | b'{' => cursor.byte(at + 1) == b'-',
        byte => matches!(byte, b'/' | b'#' | b'%'),
    }
}

fn opens_line_comment(cursor: &Cursor<'_>, at: usize) -> bool {
    cursor.byte(at) == b'#' || cursor.has(at, "//") || cursor.has(at, "--")
}

/// Returns the end of the comment at `at`, or `None` if no comment starts there.
pub(super) fn comment_end(cursor: &Cursor<'_>, at: usize) -> Result<Option<usize>> {
    if opens_line_comment(cursor, at) {
        let end = crate::text::scan::ByteSet::of(b"\r\n").find(cursor.bytes, at);
        if cursor.byte(end) == b'\r' && cursor.byte(end + 1) != b'\n' {
            return Err(Error::syntax(
                end..end + 1,
                "a carriage return alone does not end a comment's line",
            ));
        }
        return Ok(Some(end));
    }
    let blocks = [("/*", "*/"), ("\"\"\"", "\"\"\""), ("{-", "-}"), ("%{", "}%")];
    let block = blocks.into_iter().find(|(opener, _)| cursor.has(at, opener));
    block.map(|(opener, closer)| cursor.block_comment(at..at + opener.len(), closer)).transpose()
}

/// Returns the first offset from `at` on that is neither whitespace nor in a comment.
pub(super) fn trivia(cursor: &Cursor<'_>, at: usize) -> Result<usize> {
    let mut at = cursor.skip_blank(at);
    while may_open_comment(cursor, at)
        && let Some(end) = comment_end(cursor, at)?
    {
        at = BLANK.skip(cursor.bytes, end);
    }
    Ok(at)
}

/// Like [`trivia`], but stops at a line break or a line comment.
pub(super) fn trivia_in_line(cursor: &Cursor<'_>, mut at: usize) -> Result<usize> {
    loop {
        if BLANK.has(cursor.byte(at)) && !breaks_line(cursor, at) {
            at += 1;
        } else if may_open_comment(cursor, at)
            && !opens_line_comment(cursor, at)
            && let Some(end) = comment_end(cursor, at)?
        {
            at = end;
        } else {
            return Ok(at);
        }
    }
}

fn breaks_line(cursor: &Cursor<'_>, at: usize) -> bool {
    cursor.byte(at) == b'\n' || cursor.has(at, "\r\n")
}

pub(super) fn ends_line(cursor: &Cursor<'_>, at: usize) -> bool {
    cursor.is_end(at) || breaks_line(cursor, at) || opens_line_comment(cursor, at)
}

/// Skips separators, and moves to the next item or entry. Returns `false` if it consumed the
/// closing bracket instead.
pub(super) fn advance(cursor: &mut Cursor<'_>, frame: &Frame, is_first: bool) -> Result<bool> {
    let mut at = trivia(cursor, cursor.pos)?;
    while !is_first && matches!(cursor.byte(at), b',' | b';') {
        at = trivia(cursor, at + 1)?;
    }
    let (byte, is_root) = (cursor.byte(at), frame.closer == Frame::END);
    let closes = if is_root { cursor.is_end(at) } else { byte == frame.closer };
    if !closes && (cursor.is_end(at) || b",;]})".contains(&byte)) {
        let what = if matches!(frame.closer, b']' | b')') { "a value" } else { "a key" };
        return Err(cursor.unexpected_in(frame, at, what));
    }
    cursor.pos = at + usize::from(closes && !is_root);
    Ok(!closes)
}

/// Moves from the end of a key to its value, past the optional `=` or `:`.
pub(super) fn skip_key_separator(cursor: &mut Cursor<'_>, frame: &Frame) -> Result<()> {
    let mut at = trivia(cursor, cursor.pos)?;
    if matches!(cursor.byte(at), b'=' | b':') {
        at = trivia(cursor, at + 1)?;
    }
    if cursor.is_end(at) {
        return Err(cursor.unexpected_in(frame, at, "a value"));
    }
    cursor.pos = at;
    Ok(())
}

fn continues_name(c: char) -> bool {
    matches!(c, '-' | '@') || unicode_ident::is_xid_continue(c)
}

/// Returns the unquoted name at `at`, or an empty string if none starts there.
pub(super) fn bare_name<'de>(cursor: &Cursor<'de>, at: usize) -> &'de str {
    let text = cursor.text;
    if !text[at..].starts_with(|c| c == '_' || unicode_ident::is_xid_start(c)) {
        return "";
    }
    let simple = SIMPLE.skip(cursor.bytes, at);
    &text[at..text[simple..]
        .find(|c| !continues_name(c))
        .map_or(text.len(), |length| simple + length)]
}

/// Returns `true` if the number or keyword that ends at `end` is directly followed by `.` or a name
/// character, as in `12px`. A `--` comment is allowed.
pub(super) fn has_invalid_suffix(cursor: &Cursor<'_>, end: usize) -> bool {
    cursor.text[end..].starts_with(|c| c == '.' || continues_name(c)) && !cursor.has(end, "--")
}

/// Parses one segment of a dotted key or a path: an unquoted name or a string.
pub(super) fn name<'de>(cursor: &mut Cursor<'de>, what: &str) -> Result<(Text<'de>, Range<usize>)> {
    let start = cursor.pos;
    let text = match bare_name(cursor, start) {
        "" if cursor.peek() == b'"' && !may_open_comment(cursor, start) => string(cursor)?,
        "" => return Err(unexpected(cursor, what)),
        name => {
            cursor.pos += name.len();
            Text::Input(name)
        }
    };
    Ok((text, start..cursor.pos))
}

pub(super) fn string<'de>(cursor: &mut Cursor<'de>) -> Result<Text<'de>> {
    let allows = |cursor: &Cursor<'_>, at: usize| match cursor.byte(at) {
        b'\t' => !cursor.strict,
        _ => breaks_line(cursor, at),
    };
    let start = cursor.pos + 1;
    let mut end = JSON_SPECIAL.find(cursor.bytes, start);
    while allows(cursor, end) {
        end = JSON_SPECIAL.find(cursor.bytes, end + 1);
    }
    if cursor.byte(end) == b'"' {
        cursor.pos = end + 1;
        return Ok(Text::Input(&cursor.text[start..end]));
    }
    cursor.string(JSON_SPECIAL, |cursor, at| match (cursor.byte(at), cursor.byte(at + 1)) {
        (b'\\', b'U') => (escape::hex(cursor.bytes, at + 2, 8).and_then(char::from_u32))
            .map(|c| (c, at + 10))
            .ok_or("`\\U` needs eight hex digits that name a character"),
        (b'\\', _) => escape::json(cursor.bytes, at),
        (byte, _) if allows(cursor, at) => Ok((byte.into(), at + 1)),
        _ => Err(escape::RAW_CONTROL),
    })
}

/// Returns the `null`, `true` or `false` at `at`, and its end. The booleans are case-insensitive.
pub(super) fn keyword<'de>(cursor: &Cursor<'de>, at: usize) -> Option<(Token<'de>, usize)> {
    let spells = |word: &str| {
        cursor
            .bytes
            .get(at..at + word.len())
            .is_some_and(|here| here.eq_ignore_ascii_case(word.as_bytes()))
    };
    let (token, length) = match cursor.has(at, "null") {
        true => (Token::Null, 4),
        false if spells("true") => (Token::Bool(true), 4),
        false if spells("false") => (Token::Bool(false), 5),
        false => return None,
    };
    (!has_invalid_suffix(cursor, at + length)).then_some((token, at + length))
}

/// Parses a string, a keyword, a number or an arithmetic expression. Returns `None` if something
/// else is next.
pub(super) fn scalar<'de>(
    cursor: &mut Cursor<'de>,
    requested: Requested,
) -> Result<Option<Token<'de>>> {
    match cursor.peek() {
        b'"' => string(cursor).map(|text| Some(Token::Atom(Atom::String, text))),
        b'0'..=b'9' | b'-' | b'(' => arithmetic::number(cursor, requested),
        _ => Ok(keyword(cursor, cursor.pos).map(|(token, end)| {
            cursor.pos = end;
            token
        })),
    }
}

/// Returns `true` if a bare name and an object are next, as in `[ alpha { … } ]`.
pub(super) fn is_named_item(cursor: &mut Cursor<'_>) -> bool {
    let (start, name) = (cursor.pos, bare_name(cursor, cursor.pos));
    let is_keyword = ["null", "true", "false"].iter().any(|word| name.eq_ignore_ascii_case(word));
    if name.is_empty() || is_keyword || keyword(cursor, start).is_some() {
        return false;
    }
    cursor.pos += name.len();
    let is_named =
        skip_key_separator(cursor, &Frame::new(start, Frame::END)).is_ok() && cursor.peek() == b'{';
    cursor.pos = start;
    is_named
}

/// Returns `true` if the document that starts at `at` is a single value, rather than entries
/// without braces.
pub(super) fn is_lone_value(cursor: &mut Cursor<'_>, at: usize) -> Result<bool> {
    cursor.pos = at;
    let end = match cursor.peek() {
        b'{' | b'[' | b'(' | b'-' | b'0'..=b'9' => return Ok(true),
        b'"' => string(cursor).map(|_| Some(cursor.pos))?,
        _ => keyword(cursor, at).map(|(_, end)| end),
    };
    cursor.pos = at;
    Ok(end.map(|end| trivia(cursor, end)).transpose()?.is_some_and(|end| cursor.is_end(end)))
}

/// Returns the error for finding something other than `what` at the cursor.
#[cold]
pub(super) fn unexpected(cursor: &Cursor<'_>, what: &str) -> Error {
    let (at, word) = (cursor.pos, bare_name(cursor, cursor.pos));
    let error = cursor.expected(at, what);
    match cursor.peek() {
        b'!' => Error::syntax(at..at + 1, "an include is not part of JIGSon's specification, and is not read"),
        b'\'' => error.with_hint("a string goes in double quotes"),
        b'<' => error.with_hint("a splice is written `<@name`, and only in an array"),
        b'+' | b'-' | b'*' | b'/' if cursor.bytes[..at].trim_ascii_end().last().is_some_and(|last| matches!(last, b'0'..=b'9' | b')')) => error.with_hint(
            "an operator stands between numbers, on the line of the first; `+`, `-` and `/` need a space on each side",
        ),
        _ if word.is_empty() => error,
        _ => Error::syntax(at..at + word.len(), format!("expected {what}, found the name `{}`", crate::error::quote(word)))
            ,
    }
}
