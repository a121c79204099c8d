//! Where everything in a document stands, as each format's own reader finds it.

#[cfg(feature = "djed")]
pub(super) mod djed;
#[cfg(feature = "djon")]
pub(super) mod djon;
#[cfg(feature = "edn")]
pub(super) mod edn;
#[cfg(feature = "jevko")]
pub(super) mod jevko;
#[cfg(feature = "jigson")]
pub(super) mod jigson;
mod walk;

use alloc::vec::Vec;
use core::ops::Range;

use crate::de::Cursor;
use crate::error::Result;
use crate::text::kind::Shape;
use crate::{ReadOptions, Value};

pub(super) struct Outline {
    pub(super) root: Node,
    /// All but whitespace, signs and separators, in order.
    pub(super) pieces: Vec<Piece>,
}

#[derive(Clone)]
pub(super) struct Piece {
    pub(super) span: Range<usize>,
    pub(super) kind: Kind,
    /// Whether it takes all the rest of its line, as a line comment or a naked string does.
    pub(super) ends_line: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Kind {
    /// A key, a scalar or a tag.
    Token,
    Open,
    Close,
    /// A comment, and its text.
    Comment(Range<usize>),
    /// Djed's `;[text]`, and that text. It may as well be an item that was switched off.
    Remark(Range<usize>),
    /// A discard or an ignored entry.
    Aside,
    Metadata,
}

impl Piece {
    fn new(span: Range<usize>, kind: Kind) -> Self {
        Self { span, kind, ends_line: false }
    }

    pub(super) fn comment_text(&self) -> Option<Range<usize>> {
        if let Kind::Comment(text) | Kind::Remark(text) = &self.kind {
            Some(text.clone())
        } else {
            None
        }
    }
}

pub(super) struct Node {
    /// The value with any tag. In Djed and Jevko it is without the brackets.
    pub(super) span: Range<usize>,
    /// What is between the brackets.
    pub(super) inner: Range<usize>,
    pub(super) form: Form,
    pub(super) entries: Vec<Entry>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Form {
    Scalar,
    Collection(Shape),
    /// The root, with no brackets around it.
    Bare(Shape),
    /// JIGSon's `name { … }` in an array.
    NamedItem,
    Reference,
    /// A splice of that many items.
    Splice(usize),
    /// A `[json]` literal, and its text.
    Literal(Range<usize>),
}

impl Node {
    fn leaf(span: Range<usize>, form: Form) -> Self {
        Self { inner: span.clone(), span, form, entries: Vec::new() }
    }

    pub(super) fn shape(&self) -> Option<Shape> {
        match self.form {
            Form::Collection(shape) | Form::Bare(shape) => Some(shape),
            Form::NamedItem => Some(Shape::Map),
            _ => None,
        }
    }

    /// How many items this is in its sequence.
    pub(super) fn width(&self) -> usize {
        if let Form::Splice(count) = self.form { count } else { 1 }
    }
}

/// An entry of a map, or an item of a sequence.
pub(super) struct Entry {
    pub(super) span: Range<usize>,
    /// One key, or the steps of a dotted one. An item, a merge and a computed key have none.
    pub(super) keys: Vec<Value>,
    pub(super) key_span: Range<usize>,
    pub(super) value: Node,
}

#[cfg(feature = "json")]
impl<'de> walk::Outlined<'de> for crate::formats::json::FormatReader<'de> {}

#[cfg(feature = "json")]
pub(super) fn json(bytes: &[u8], options: &ReadOptions) -> Result<Outline> {
    walk::outline::<crate::formats::json::FormatReader<'_>>(bytes, options)
}

/// Puts `tokens` in order, with what `scan` finds in the gaps between them.
fn with_trivia(
    mut tokens: Vec<Piece>,
    whole: Range<usize>,
    mut scan: impl FnMut(Range<usize>, &mut Vec<Piece>) -> Result<()>,
) -> Result<Vec<Piece>> {
    tokens.retain(|token| !token.span.is_empty());
    tokens.sort_by_key(|token| token.span.start);
    let (mut pieces, mut from) = (Vec::with_capacity(tokens.len()), whole.start);
    for token in tokens {
        scan(from..token.span.start, &mut pieces)?;
        from = token.span.end;
        pieces.push(token);
    }
    scan(from..whole.end, &mut pieces).map(|()| pieces)
}

/// Adds the comments in `gap`, for a format that has line comments and block comments.
fn scan_comments(
    cursor: &Cursor<'_>,
    gap: Range<usize>,
    comment_end: fn(&Cursor<'_>, usize) -> Result<Option<usize>>,
    pieces: &mut Vec<Piece>,
) -> Result<()> {
    let mut at = gap.start;
    while at < gap.end {
        let Some(end) = comment_end(cursor, at)? else {
            at += 1;
            continue;
        };
        let (comment, marker) = (cursor.bytes[at..end].trim_ascii_end(), cursor.byte(at));
        let ends_line = matches!(comment, [b'#', ..] | [b'/', b'/', ..] | [b'-', b'-', ..]);
        let (opener, closer) = match marker {
            _ if ends_line => (comment.iter().take_while(|&&byte| byte == marker).count(), 0),
            b'"' => (3, 3),
            _ => (2, 2),
        };
        let span = at..at + comment.len();
        pieces.push(Piece {
            kind: Kind::Comment(span.start + opener..span.end - closer),
            span,
            ends_line,
        });
        at = end;
    }
    Ok(())
}
