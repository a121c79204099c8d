//! `fmt`: new whitespace between the same tokens, on the same lines.

use alloc::vec::Vec;

use super::dialect::Family;
use super::outline::Kind;
use super::sheet::Sheet;
use crate::de::BLANK;
use crate::ser::width;
use crate::text::utf8::after_bom;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Open,
    Close,
    Comment,
    Separator,
    Equals,
    Colon,
    Other,
}

struct Tidy<'a> {
    family: Family,
    unit: &'a str,
    line_break: &'a [u8],
    out: Vec<u8>,
    previous: Option<Role>,
    /// The current line's indentation, in units or for edn in columns, and its length so far.
    indent: usize,
    column: usize,
    /// For each open collection, the indentation of its items and of its closer.
    open: Vec<(usize, usize)>,
}

impl Sheet<'_> {
    pub(super) fn tidy(&self) -> Vec<u8> {
        let (mut from, family) = (after_bom(self.text), self.dialect.family);
        let unit = if family == Family::Aligned { " " } else { self.dialect.unit };
        let out = self.text[..from].into();
        let mut tidy = Tidy {
            family,
            unit,
            line_break: self.line_break(),
            out,
            previous: None,
            indent: 0,
            column: 0,
            open: Vec::new(),
        };
        for piece in &self.pieces {
            let space = tidy.gap(&self.text[from..piece.span.start]);
            let text = &self.text[piece.span.clone()];
            let role = match piece.kind {
                Kind::Open => Role::Open,
                Kind::Close => Role::Close,
                Kind::Comment(_) | Kind::Remark(_) => Role::Comment,
                _ => Role::Other,
            };
            tidy.push(space, text, role);
            from = piece.span.end;
        }
        tidy.gap(&self.text[from..]);
        let ends_in_text = self.dialect.is_untyped && tidy.previous != Some(Role::Close);
        if tidy.previous.is_some() && !ends_in_text {
            tidy.out.extend_from_slice(tidy.line_break);
        }
        tidy.out
    }
}

impl Tidy<'_> {
    /// Writes the signs and separators of a gap, and gives the whitespace that ends it.
    fn gap<'t>(&mut self, mut gap: &'t [u8]) -> &'t [u8] {
        loop {
            let (space, rest) = gap.split_at(BLANK.skip(gap, 0));
            let role = match rest.first() {
                None => return space,
                Some(b',' | b';') => Role::Separator,
                Some(b'=') => Role::Equals,
                Some(b':') => Role::Colon,
                Some(_) => Role::Other,
            };
            self.push(space, &rest[..1], role);
            gap = &rest[1..];
        }
    }

    fn push(&mut self, space: &[u8], text: &[u8], role: Role) {
        let (inner, outer) = self.open.last().copied().unwrap_or_default();
        let is_aligned = self.family == Family::Aligned;
        // In edn a carriage return alone ends a line, and a comment.
        let line_end = if is_aligned && !space.contains(&b'\n') { b'\r' } else { b'\n' };
        let line_feeds = space.iter().filter(|&&byte| byte == line_end).count();
        let space = match (self.previous, role) {
            // At the very start, these bytes would be taken for the mark of an encoding.
            (None, _) if matches!(text, [0 | 0xEF | 0xFE | 0xFF, ..]) => {
                &b" "[..space.len().min(1)]
            }
            (None, _) => &[],
            _ if line_feeds > 0 => {
                self.indent = if role == Role::Close { outer } else { inner };
                self.out.extend(self.line_break.repeat(line_feeds.min(2)));
                self.column = 0;
                &self.unit.as_bytes().repeat(self.indent)[..]
            }
            // Comments at the ends of lines are often aligned by hand.
            (_, Role::Comment) => space,
            (Some(Role::Separator), Role::Close) if space.is_empty() => &[],
            (_, Role::Separator) => &[],
            (Some(Role::Open), _) | (_, Role::Close) if is_aligned => &[],
            (Some(Role::Separator | Role::Equals | Role::Colon), _) | (_, Role::Equals) => b" ",
            _ => &b" "[..space.len().min(1)],
        };
        self.out.extend([space, text].concat());
        self.column = match memchr::memrchr(b'\n', text) {
            Some(feed) => width(&text[feed + 1..]),
            None => self.column + width(space) + width(text),
        };
        match role {
            Role::Open if is_aligned => self.open.push((self.column, self.column)),
            Role::Open => self.open.push((self.indent + 1, self.indent)),
            Role::Close => drop(self.open.pop()),
            _ => {}
        }
        self.previous = Some(role);
    }
}
