//! How far a text's indentation disagrees with its brackets.

use alloc::vec::Vec;

use super::strings;
use crate::syntax::{Element, Family, Kind, Tree};
use crate::text::kind::Shape;
use crate::text::utf8::after_bom;

/// A collection that is open.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    /// The last byte of its opener, and its column. The root may have none.
    pub(super) opener: Option<(usize, usize)>,
    /// The indentation of the opener's line.
    base: usize,
    /// The columns of its first entry, and of the latest to start a line.
    first: Option<usize>,
    latest: Option<usize>,
    /// Whether its first entry is on the opener's line.
    hangs: bool,
    is_map: bool,
    /// The column of the entry that is being read, and the first byte of the first.
    key: usize,
    initial: u8,
    /// Whether that entry's value has started a line.
    has_wrapped: bool,
}

impl Level {
    fn has_entries_at(&self, column: usize) -> bool {
        self.first == Some(column) || self.latest == Some(column)
    }

    fn closes_at(&self, column: usize) -> bool {
        self.opener.is_some_and(|(_, opener)| column == opener || column == self.base)
    }

    /// Whether a token of this level may start a line there.
    fn takes(&self, kind: Kind, column: usize) -> bool {
        if kind == Kind::Close { self.closes_at(column) } else { self.has_entries_at(column) }
    }
}

/// A line that is not indented as its place in the tree would have it.
#[derive(Clone, Copy)]
pub(super) struct Odd {
    /// Where its first token starts, and the column of that.
    pub(super) at: usize,
    pub(super) column: usize,
    pub(super) level: Level,
    /// Whether it stands as if its collection had closed, or as if the latest to close were still open.
    pub(super) is_outside: bool,
    pub(super) is_inside: bool,
}

pub(super) struct Layout {
    pub(super) irregularity: usize,
    /// Whether it has lines enough to be evidence of anything.
    pub(super) is_laid_out: bool,
    /// The collection in which reading stopped.
    pub(super) innermost: Level,
}

/// Columns, counted once along the text.
struct Ruler<'a> {
    text: &'a [u8],
    at: usize,
    column: usize,
    is_fresh: bool,
}

impl Ruler<'_> {
    /// The column of `at`, and whether only blanks stand before it on its line.
    fn measure(&mut self, at: usize) -> (usize, bool) {
        for &byte in &self.text[self.at.min(at)..at] {
            (self.column, self.is_fresh) = match byte {
                b'\n' => (0, true),
                b'\t' => (self.column / 4 * 4 + 4, self.is_fresh),
                0x80..0xC0 => continue,
                _ => (self.column + 1, self.is_fresh && byte == b' '),
            };
        }
        self.at = self.at.max(at);
        (self.column, self.is_fresh)
    }
}

/// Where a token starts, as far as layout goes. Of a key that has taken in other lines, it is the last.
fn start_of(tree: &Tree<'_>, token: &Element) -> usize {
    let is_plain = tree.editing.family == Family::Bracketed
        && matches!(token.kind, Kind::Key(_))
        && !tree.spelling(token).ends_with(b"`");
    match is_plain.then(|| memchr::memrchr(b'\n', tree.spelling(token))).flatten() {
        Some(feed) => tree.skip_blanks(token.start() + feed + 1),
        None => token.start(),
    }
}

/// Measures the tokens that start before `until`, and tells `odd` of each line that is irregular.
pub(super) fn survey(tree: &Tree<'_>, until: usize, odd: &mut dyn FnMut(Odd)) -> Layout {
    let (text, family) = (tree.text, tree.editing.family);
    let is_flat = !text.windows(2).any(|pair| matches!(pair, b"\n " | b"\n\t"));
    let mut ruler = Ruler { text, at: after_bom(text), column: 0, is_fresh: true };
    let (mut outer, mut level, mut closed) = (Vec::new(), Level::default(), Level::default());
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
            || matches!(token.kind, Kind::Separator | Kind::Sign | Kind::Mark)
            || is_text
        {
            continue;
        }
        let at = start_of(tree, token);
        let (column, is_fresh) = ruler.measure(at);
        let ink = text.get(token.start()..token.end().min(last)).unwrap_or_default();
        lines += usize::from(is_fresh) + usize::from(lines < 2 && ink.contains(&b'\n'));
        if token.kind == Kind::Unparsed {
            break;
        }
        irregularity += usize::from(at != token.start());
        irregularity += 2 * usize::from(strings::has_run_away(tree, token));
        // A collection whose opener ends a line usually has its closer start one.
        let is_block = family != Family::Aligned && level.first.is_some() && !level.hangs;
        irregularity += usize::from(token.kind == Kind::Close && is_block && !is_fresh);
        let is_entry = core::mem::take(&mut starts_entry);
        let mut fault = 0;
        if is_fresh {
            indent = column;
            let is_shallow = level.opener.is_some()
                && column <= level.base
                && (level.hangs || !is_flat)
                && token.kind != Kind::Close;
            let is_regular = match token.kind {
                Kind::Close if family == Family::Aligned && level.has_entries_at(column) => true,
                Kind::Close => level.closes_at(column),
                _ if is_entry && level.first.is_none() => {
                    is_flat
                        || !outer.last().is_some_and(|outer: &Level| outer.has_entries_at(column))
                }
                _ if is_entry => level.has_entries_at(column),
                Kind::Open => column >= level.key.min(level.latest.unwrap_or(level.base)),
                _ => column >= level.key + usize::from(family != Family::Aligned),
            };
            let is_left = family == Family::Aligned
                && is_entry
                && level.hangs
                && level.opener.is_some_and(|(_, opener)| column <= opener);
            fault = usize::from(!is_regular) + 2 * usize::from(is_shallow) + usize::from(is_left);
            // In brackets, a key and its `[` share a line.
            fault +=
                usize::from(family == Family::Bracketed && token.kind == Kind::Open && !is_entry);
        }
        if fault > 0 && !(is_entry && level.latest == Some(column)) {
            let fits = |level: &Level| level.takes(token.kind, column);
            let is_outside = outer.last().is_some_and(fits) || column <= level.base;
            odd(Odd { at, column, level, is_outside, is_inside: fits(&closed) });
        }
        irregularity += fault;
        if is_entry {
            if level.first.is_none() {
                (level.first, level.initial) = (Some(column), text[at]);
            }
            // Where keys and values have changed places, keys follow values that start lines.
            if family == Family::Aligned && level.is_map {
                irregularity += usize::from(level.has_wrapped && !is_fresh);
                irregularity += usize::from(level.initial == b':' && text[at] != b':');
            }
            (level.key, level.has_wrapped) = (column, false);
            level.latest = if is_fresh { Some(column) } else { level.latest };
        } else {
            level.has_wrapped |= is_fresh;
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
                level = Level {
                    opener: Some((last, ruler.measure(last).0)),
                    base: indent,
                    hangs: tree.next_line(token.end()).is_none() && !is_comment,
                    is_map,
                    ..Level::default()
                };
            }
            Kind::Close => closed = core::mem::replace(&mut level, outer.pop().unwrap_or_default()),
            _ => {}
        }
    }
    Layout { irregularity, is_laid_out: lines > 1, innermost: level }
}
