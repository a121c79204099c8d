//! `fmt`: new whitespace between the same tokens, on the same lines.

use alloc::vec::Vec;

use super::sheet::Sheet;
use crate::error::{Error, Result};
use crate::ser::width;
use crate::syntax::{Element, Family, Kind, is_blank};
use crate::text::order::sort_by;
use crate::text::order::{order_by, pair};
use crate::text::utf8::after_bom;

/// Closing up one run of spaces can undo the alignment of another. After so many passes all go.
const MOST_PASSES: usize = 8;

/// An open collection.
#[derive(Clone, Copy, Default)]
struct Holder<'a> {
    /// The column after its opener, as it was and as it is.
    columns: (usize, usize),
    /// The indentation of its opener's line as it was, and how many units it is.
    old_indent: &'a [u8],
    level: usize,
    is_list: bool,
    /// The token that opens the innermost collection of several lines, which may be this.
    table: u32,
}

/// A token that follows spaces on its line.
#[derive(Clone, Copy)]
struct Cell {
    table: u32,
    column: u32,
    token: u32,
    is_padded: bool,
}

struct Tidy<'s, 'a> {
    sheet: &'s Sheet<'a>,
    /// The tokens whose run of spaces becomes one, in order, or `None` for all.
    closed_up: Option<&'s [usize]>,
    drops_space_before_colon: bool,
    out: Vec<u8>,
    cells: Vec<Cell>,
    previous: Option<&'s Element>,
    open: Vec<Holder<'a>>,
    /// The line so far: its length as it was and as it is, its old indentation, and its units.
    columns: (usize, usize),
    old_indent: &'a [u8],
    level: usize,
    /// The columns of the comment that ended the line before, unless that had it to itself.
    comment: Option<(usize, usize)>,
}

impl Sheet<'_> {
    pub(super) fn tidy(&self) -> Result<Vec<u8>> {
        let text = self.aligned(false)?;
        // A space before a colon is a style. One that is the odd one out goes, but not from a file that
        // is in the default layout otherwise, which has always passed.
        let colons = self.tokens().filter(|token| {
            token.kind == Kind::Sign
                && self.spelling(token) == b":"
                && !self.starts_line(token.start())
        });
        let (spaced, all) = colons.fold((0, 0), |(spaced, all), colon| {
            (spaced + usize::from(is_blank(self.text[colon.start() - 1])), all + 1)
        });
        let is_default = text == self.text && self.habits().unit == self.editing.unit.as_bytes();
        if spaced > 0 && 2 * spaced < all && !is_default { self.aligned(true) } else { Ok(text) }
    }

    /// Lays the text out with the runs of spaces that line something up.
    fn aligned(&self, drops_space_before_colon: bool) -> Result<Vec<u8>> {
        let mut closed_up = Vec::new();
        for _ in 0..MOST_PASSES {
            let (text, cells) = Tidy::run(self, Some(&closed_up), drops_space_before_colon)?;
            if !cells.iter().any(|cell| cell.is_padded) {
                return Ok(text);
            }
            let place =
                |index: usize| pair(cells[index].table as usize, cells[index].column as usize);
            let (order, count) = (order_by(cells.len(), &place), closed_up.len());
            let alone = order
                .chunk_by(|&a, &b| place(a) == place(b))
                .filter(|column| column.len() == 1)
                .map(|column| cells[column[0]]);
            closed_up.extend(alone.filter(|cell| cell.is_padded).map(|cell| cell.token as usize));
            if closed_up.len() == count {
                return Ok(text);
            }
            sort_by(&mut closed_up, Ord::cmp);
        }
        Tidy::run(self, None, drops_space_before_colon).map(|(text, _)| text)
    }
}

impl<'s, 'a> Tidy<'s, 'a> {
    fn run(
        sheet: &'s Sheet<'a>,
        closed_up: Option<&'s [usize]>,
        drops_space_before_colon: bool,
    ) -> Result<(Vec<u8>, Vec<Cell>)> {
        let (mut from, limit) =
            (after_bom(sheet.text), sheet.options.expansion_limit(sheet.text.len()));
        let (cells, previous, open, columns, old_indent, level, comment) = Default::default();
        let out = sheet.text[..from].into();
        let mut tidy = Self {
            sheet,
            closed_up,
            drops_space_before_colon,
            out,
            cells,
            previous,
            open,
            columns,
            old_indent,
            level,
            comment,
        };
        // Whether the latest collection to open has several lines.
        let mut is_tall = false;
        for (index, element) in (0..).zip(sheet.elements()) {
            if let Kind::Collection(_) | Kind::Boxed = element.kind {
                is_tall = sheet.line_feeds(element.span()) > 0;
            }
            if !element.kind.is_token() || element.span().is_empty() {
                continue;
            }
            tidy.space(&sheet.text[from..element.start()], element, index);
            tidy.token(element, is_tall.then_some(index));
            from = element.end();
            if tidy.out.len().saturating_sub(from) > limit {
                return Err(Error::too_expansive("the indentation adds")
                    .with_span(element.span())
                    .resolve(sheet.text));
            }
        }
        let ends_in_text = |last: &Element| sheet.editing.is_untyped && last.kind != Kind::Close;
        if tidy.previous.is_some_and(|last| !ends_in_text(last)) {
            tidy.out.extend_from_slice(sheet.habits().line_break);
        }
        Ok((tidy.out, tidy.cells))
    }

    fn push(&mut self, bytes: &[u8]) {
        self.out.extend_from_slice(bytes);
        self.columns.1 += width(bytes);
    }

    /// Writes what takes the place of the `space` before `token`.
    fn space(&mut self, space: &'a [u8], token: &Element, index: u32) {
        let (sheet, is_aligned) = (self.sheet, self.sheet.family() == Family::Aligned);
        // In edn a carriage return alone ends a line, and a comment.
        let line_end = if is_aligned && !space.contains(&b'\n') { b'\r' } else { b'\n' };
        let line_feeds = space.iter().filter(|&&byte| byte == line_end).count();
        let Some(previous) = self.previous.filter(|_| line_feeds == 0) else {
            self.old_indent = &space
                [space.len() - space.iter().rev().take_while(|&&byte| is_blank(byte)).count()..];
            self.columns = (self.old_indent.len(), 0);
            match self.previous {
                None if sheet.needs_first_space() => {
                    self.old_indent = b"";
                    return self.push(&b" "[..space.len().min(1)]);
                }
                None if token.kind.is_comment()
                    && sheet.tokens().nth(1).is_some_and(|next| next.kind.is_comment()) => {}
                None => return,
                Some(_) => self.out.extend(sheet.habits().line_break.repeat(line_feeds.min(2))),
            }
            return self.indent(token);
        };
        let is = |token: &Element, sign: &[u8]| {
            token.kind == Kind::Sign && sheet.spelling(token) == sign
        };
        let plain = match (previous.kind, token.kind) {
            // Comments at the ends of lines are often aligned by hand.
            (_, kind) if kind.is_comment() => space,
            (Kind::Separator, Kind::Close) if space.is_empty() => b"",
            (_, Kind::Separator) => b"",
            (Kind::Open, _) | (_, Kind::Close) if is_aligned => b"",
            (Kind::Separator | Kind::Sign, _) => b" ",
            _ if is(token, b"=") => b" ",

            _ => &b" "[..space.len().min(1)],
        };
        let may_pad = plain == b" "
            && space.len() > 1
            && !space.contains(&b'\r')
            && token.kind != Kind::Close;
        let is_padded = may_pad
            && self
                .closed_up
                .is_some_and(|closed| closed.binary_search(&(index as usize)).is_err());
        let is_odd = is(token, b":")
            && self.drops_space_before_colon
            && !is_padded
            && previous.kind != Kind::Separator;
        let new = match () {
            _ if is_padded => space,
            _ if is_odd => b"",
            _ => plain,
        };
        self.columns.0 += width(space);
        self.push(new);
        if !new.is_empty() && !token.kind.is_comment() {
            let (table, column) =
                (self.open.last().map_or(0, |holder| holder.table), self.columns.1 as u32);
            self.cells.push(Cell { table, column, token: index, is_padded });
        }
        self.comment = (token.kind == Kind::LineComment).then_some(self.columns);
    }

    /// Indents the line that `token` starts.
    fn indent(&mut self, token: &Element) {
        let (unit, holder) = (self.sheet.habits().unit, self.open.last().copied());
        let Holder { columns: (was, is), old_indent, level, is_list, .. } =
            holder.unwrap_or_default();
        let (old, is_aligned) = (self.old_indent, self.sheet.family() == Family::Aligned);
        let moved = (old.len() + is).saturating_sub(was);
        self.level = level + usize::from(holder.is_some() && token.kind != Kind::Close);
        self.comment = self
            .comment
            .filter(|&(column, _)| token.kind == Kind::LineComment && column == old.len());
        let is_alone = token.kind == Kind::LineComment
            || token.kind.is_comment() && self.sheet.next_line(token.end()).is_some();
        let indent = match (self.comment, is_alone) {
            (Some((column, same)), _) if column == same => old.into(),
            (Some((_, column)), _) => b" ".repeat(column),
            (_, true) if holder.is_none() || is_aligned && was == is => old.into(),
            (_, true) if is_aligned => b" ".repeat(moved),
            (_, true) => match old.strip_prefix(old_indent) {
                Some(rest) => [&unit.repeat(level), rest].concat(),
                None => old.into(),
            },
            _ if is_list => b" ".repeat(moved.max(is)),
            // cljfmt puts what a tag is on one column further in.
            _ if is_aligned => b" ".repeat(
                is + usize::from(
                    self.previous.is_some_and(|tag| tag.kind == Kind::Tag) && moved == is + 1,
                ),
            ),
            _ => unit.repeat(self.level),
        };
        self.push(&indent);
    }

    /// Writes a token. `table` is its index, if as an opener it starts a collection of several lines.
    fn token(&mut self, token: &'s Element, table: Option<u32>) {
        let text = self.sheet.spelling(token);
        self.out.extend_from_slice(text);
        self.columns = match memchr::memrchr(b'\n', text) {
            Some(feed) => (width(&text[feed + 1..]), width(&text[feed + 1..])),
            None => (self.columns.0 + width(text), self.columns.1 + width(text)),
        };
        match token.kind {
            Kind::Open => {
                let table = table.or(self.open.last().map(|holder| holder.table)).unwrap_or(0);
                let is_list = self.sheet.family() == Family::Aligned && text == b"(";
                self.open.push(Holder {
                    columns: self.columns,
                    old_indent: self.old_indent,
                    level: self.level,
                    is_list,
                    table,
                });
            }
            Kind::Close => drop(self.open.pop()),
            _ => {}
        }
        self.previous = Some(token);
    }
}
