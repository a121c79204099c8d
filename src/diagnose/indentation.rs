//! Measures how much a text's indentation disagrees with its brackets.
//!
//! Each line that does not start in a column that its collection uses adds a penalty. A missing or
//! extra bracket puts the following lines in the wrong collection, so the correct repair lowers the
//! total.

use alloc::vec::Vec;

use super::strings;
use crate::syntax::{Element, Family, Kind, Tree};
use crate::text::kind::Shape;
use crate::text::utf8::after_bom;

/// The columns used by a collection whose closing bracket has not been reached.
#[derive(Clone, Copy, Default)]
pub(super) struct OpenCollection {
    /// The offset and the column of the last byte of its opening bracket. The root may have none.
    pub(super) opener: Option<(usize, usize)>,
    /// The indentation of the opener's line.
    base: usize,
    /// The column of its first entry, and that of the latest entry to start a line.
    first: Option<usize>,
    latest: Option<usize>,
    /// Whether its first entry is on the opener's line.
    is_hanging: bool,
    is_map: bool,
    /// The column of the current entry.
    key: usize,
    /// The first byte of the first entry.
    initial: u8,
    /// Whether the current entry continues on a later line.
    has_wrapped: bool,
}

impl OpenCollection {
    fn has_entries_at(&self, column: usize) -> bool {
        self.first == Some(column) || self.latest == Some(column)
    }

    fn closes_at(&self, column: usize) -> bool {
        self.opener.is_some_and(|(_, opener)| column == opener || column == self.base)
    }

    /// Returns `true` if a token of this collection may start a line at `column`.
    fn accepts(&self, kind: Kind, column: usize) -> bool {
        if kind == Kind::Close { self.closes_at(column) } else { self.has_entries_at(column) }
    }
}

/// A line whose indentation does not match its position in the tree.
#[derive(Clone, Copy)]
pub(super) struct IrregularLine {
    /// The offset and the column of its first token.
    pub(super) at: usize,
    pub(super) column: usize,
    pub(super) level: OpenCollection,
    /// Whether it is indented as if its collection had already closed.
    pub(super) is_outside: bool,
    /// Whether it is indented as if the most recently closed collection were still open.
    pub(super) is_inside: bool,
}

/// The result of [`measure`].
pub(super) struct Indentation {
    /// The sum of all penalties. Zero means that the indentation agrees with the brackets.
    pub(super) irregularity: usize,
    /// Whether the text has several lines. If not, its indentation is no evidence.
    pub(super) is_multiline: bool,
    /// The collection in which parsing stopped.
    pub(super) innermost: OpenCollection,
}

/// Counts columns in one forward pass over the text.
struct ColumnCounter<'a> {
    text: &'a [u8],
    at: usize,
    column: usize,
    starts_line: bool,
}

impl ColumnCounter<'_> {
    /// Returns the column of `at`, and whether only whitespace precedes it on its line.
    fn advance_to(&mut self, at: usize) -> (usize, bool) {
        for &byte in &self.text[self.at.min(at)..at] {
            (self.column, self.starts_line) = match byte {
                b'\n' => (0, true),
                b'\t' => (self.column / 4 * 4 + 4, self.starts_line),
                0x80..0xC0 => continue,
                _ => (self.column + 1, self.starts_line && byte == b' '),
            };
        }
        self.at = self.at.max(at);
        (self.column, self.starts_line)
    }
}

/// Returns where a token starts for the purpose of indentation. For an unquoted key that spans
/// lines, this is the start of its last line.
fn start_of(tree: &Tree<'_>, token: &Element) -> usize {
    let is_plain = tree.editing.family == Family::Bracketed
        && matches!(token.kind, Kind::Key(_))
        && !tree.spelling(token).ends_with(b"`");
    match is_plain.then(|| memchr::memrchr(b'\n', tree.spelling(token))).flatten() {
        Some(feed) => tree.skip_blanks(token.start() + feed + 1),
        None => token.start(),
    }
}

/// Measures the tokens that start before `until`, and calls `on_irregular` for each irregular line.
pub(super) fn measure(
    tree: &Tree<'_>,
    until: usize,
    on_irregular: &mut dyn FnMut(IrregularLine),
) -> Indentation {
    let (text, family) = (tree.text, tree.editing.family);
    let is_flat = !text.windows(2).any(|pair| matches!(pair, b"\n " | b"\n\t"));
    let mut columns = ColumnCounter { text, at: after_bom(text), column: 0, starts_line: true };
    let (mut outer, mut level, mut closed) =
        (Vec::new(), OpenCollection::default(), OpenCollection::default());
    let (mut irregularity, mut lines, mut indent) = (0, 0, 0);
    let (mut starts_entry, mut is_map, last) = (false, false, text.trim_ascii_end().len());
    for (index, token) in tree.elements_in(0..until).iter().enumerate() {
        match token.kind {
            Kind::Entry => starts_entry = true,
            Kind::Collection(shape) => is_map = shape == Shape::Map,
            _ => {}
        }
        let is_text = family == Family::Bracketed && token.kind == Kind::Scalar;
        if !token.kind.is_token()
            || token.kind.is_extra() && !(starts_entry && token.kind == Kind::Metadata)
            || matches!(token.kind, Kind::Separator | Kind::KeyValueSeparator | Kind::OtherTrivia)
            || is_text
        {
            continue;
        }
        let at = start_of(tree, token);
        let (column, starts_line) = columns.advance_to(at);
        let content = text.get(token.start()..token.end().min(last)).unwrap_or_default();
        lines += usize::from(starts_line) + usize::from(lines < 2 && content.contains(&b'\n'));
        if token.kind == Kind::Unparsed {
            break;
        }
        irregularity += usize::from(at != token.start());
        irregularity += 2 * usize::from(strings::is_runaway(tree, token));
        // A collection whose opener ends a line usually has its closer start one.
        let is_block = family != Family::Aligned && level.first.is_some() && !level.is_hanging;
        irregularity += usize::from(token.kind == Kind::Close && is_block && !starts_line);
        let is_entry = core::mem::take(&mut starts_entry);
        let mut penalty = 0;
        if starts_line {
            indent = column;
            let is_shallow = level.opener.is_some()
                && column <= level.base
                && (level.is_hanging || !is_flat)
                && token.kind != Kind::Close;
            let is_regular = match token.kind {
                Kind::Close if family == Family::Aligned && level.has_entries_at(column) => true,
                Kind::Close => level.closes_at(column),
                _ if is_entry && level.first.is_none() => {
                    is_flat
                        || !outer
                            .last()
                            .is_some_and(|outer: &OpenCollection| outer.has_entries_at(column))
                }
                _ if is_entry => level.has_entries_at(column),
                Kind::Open => column >= level.key.min(level.latest.unwrap_or(level.base)),
                _ => column >= level.key + usize::from(family != Family::Aligned),
            };
            let is_left = family == Family::Aligned
                && is_entry
                && level.is_hanging
                && level.opener.is_some_and(|(_, opener)| column <= opener);
            penalty = usize::from(!is_regular) + 2 * usize::from(is_shallow) + usize::from(is_left);
            // In Djed and Jevko, a key and its `[` are normally on one line.
            penalty +=
                usize::from(family == Family::Bracketed && token.kind == Kind::Open && !is_entry);
        }
        if penalty > 0 && !(is_entry && level.latest == Some(column)) {
            let fits = |level: &OpenCollection| level.accepts(token.kind, column);
            let is_outside = outer.last().is_some_and(fits) || column <= level.base;
            on_irregular(IrregularLine { at, column, level, is_outside, is_inside: fits(&closed) });
        }
        irregularity += penalty;
        if is_entry {
            if level.first.is_none() {
                (level.first, level.initial) = (Some(column), text[at]);
            }
            // Penalize the signs that keys and values are swapped: a key after a value that started
            // a line, or a key that is not a keyword in a map that starts with one.
            if family == Family::Aligned && level.is_map {
                irregularity += usize::from(level.has_wrapped && !starts_line);
                irregularity += usize::from(level.initial == b':' && text[at] != b':');
            }
            (level.key, level.has_wrapped) = (column, false);
            level.latest = if starts_line { Some(column) } else { level.latest };
        } else {
            level.has_wrapped |= starts_line;
        }
        match token.kind {
            Kind::Open => {
                outer.push(level);
                let last = token.end() - 1;
                let next = tree.elements()[index + 1..]
                    .iter()
                    .find(|next| next.kind.is_token() && next.start() < next.end());
                let is_comment = family != Family::Bracketed
                    && next.is_some_and(|next| next.kind == Kind::LineComment);
                level = OpenCollection {
                    opener: Some((last, columns.advance_to(last).0)),
                    base: indent,
                    is_hanging: tree.next_line(token.end()).is_none() && !is_comment,
                    is_map,
                    ..OpenCollection::default()
                };
            }
            Kind::Close => closed = core::mem::replace(&mut level, outer.pop().unwrap_or_default()),
            _ => {}
        }
    }
    Indentation { irregularity, is_multiline: lines > 1, innermost: level }
}
