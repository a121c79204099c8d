//! The formatter behind `Document::reformat`. It rewrites the whitespace between tokens, and keeps
//! the line breaks.
//!
//! A run of spaces is kept if it aligns a token with one on another line of the same collection.
//! The first pass keeps every run, and records the column of each token that follows a space. Each
//! later pass collapses the runs whose token was alone in its column, until nothing changes:
//!
//! ```text
//! a   = 1          a   = 1
//! bcd = 2     =>   bcd = 2
//! e       = 3      e = 3
//! ```

use alloc::vec::Vec;

use super::context::EditContext;
use crate::error::{Error, Result};
use crate::ser::width;
use crate::syntax::{Element, Family, Kind, is_blank};
use crate::text::order::{order_by, pair, sort_by};
use crate::text::utf8::after_bom;

/// Collapsing one run of spaces can break the alignment of another. After this many passes, all
/// runs are collapsed.
const MAX_PASSES: usize = 8;

/// A collection whose closing bracket has not been reached yet.
#[derive(Clone, Copy, Default)]
struct EnclosingCollection<'a> {
    /// The column after its opening bracket, in the input and in the output.
    columns: (usize, usize),
    /// The indentation of the opening bracket's line in the input.
    old_indent: &'a [u8],
    /// The indentation level of that line in the output.
    level: usize,
    is_list: bool,
    /// The element index of the opening bracket of the innermost multi-line collection, which may
    /// be this one. Tokens are aligned only within one such table.
    table: u32,
}

/// A token that follows spaces on its line, and so may be aligned with others.
#[derive(Clone, Copy)]
struct AlignmentCell {
    table: u32,
    column: u32,
    token: u32,
    is_padded: bool,
}

/// The state of one pass over the tokens.
struct Reformatter<'s, 'a> {
    context: &'s EditContext<'a>,
    /// The sorted indices of the tokens whose preceding spaces are collapsed to one, or `None` for
    /// all tokens.
    collapsed: Option<&'s [usize]>,
    drops_space_before_colon: bool,
    out: Vec<u8>,
    cells: Vec<AlignmentCell>,
    previous: Option<&'s Element>,
    open: Vec<EnclosingCollection<'a>>,
    /// The width of the current line so far, in the input and in the output.
    columns: (usize, usize),
    /// The indentation of the current line in the input.
    old_indent: &'a [u8],
    /// The indentation level of the current line in the output.
    level: usize,
    /// The input and output columns of the comment that ended the previous line, unless it was
    /// alone on that line.
    comment: Option<(usize, usize)>,
}

impl EditContext<'_> {
    /// Returns the reformatted text.
    pub(super) fn reformatted(&self) -> Result<Vec<u8>> {
        let text = self.aligned(false)?;
        // A space before a colon is a valid style, and is removed only if a minority of colons have
        // it. It is kept in a file that is otherwise in the default layout, because such a file has
        // always passed `fmt --check`.
        let colons = self.tokens().filter(|token| {
            token.kind == Kind::KeyValueSeparator
                && self.spelling(token) == b":"
                && !self.starts_line(token.start())
        });
        let (spaced, all) = colons.fold((0, 0), |(spaced, all), colon| {
            (spaced + usize::from(is_blank(self.text[colon.start() - 1])), all + 1)
        });
        let is_default =
            text == self.text && self.style().indent_unit == self.editing.indent_unit.as_bytes();
        if spaced > 0 && 2 * spaced < all && !is_default { self.aligned(true) } else { Ok(text) }
    }

    /// Formats the text, keeping only the runs of spaces that align something.
    fn aligned(&self, drops_space_before_colon: bool) -> Result<Vec<u8>> {
        let mut collapsed = Vec::new();
        for _ in 0..MAX_PASSES {
            let (text, cells) = Reformatter::run(self, Some(&collapsed), drops_space_before_colon)?;
            if !cells.iter().any(|cell| cell.is_padded) {
                return Ok(text);
            }
            let place =
                |index: usize| pair(cells[index].table as usize, cells[index].column as usize);
            let (order, count) = (order_by(cells.len(), &place), collapsed.len());
            let alone = order
                .chunk_by(|&a, &b| place(a) == place(b))
                .filter(|column| column.len() == 1)
                .map(|column| cells[column[0]]);
            collapsed.extend(alone.filter(|cell| cell.is_padded).map(|cell| cell.token as usize));
            if collapsed.len() == count {
                return Ok(text);
            }
            sort_by(&mut collapsed, Ord::cmp);
        }
        Reformatter::run(self, None, drops_space_before_colon).map(|(text, _)| text)
    }
}

impl<'s, 'a> Reformatter<'s, 'a> {
    fn run(
        context: &'s EditContext<'a>,
        collapsed: Option<&'s [usize]>,
        drops_space_before_colon: bool,
    ) -> Result<(Vec<u8>, Vec<AlignmentCell>)> {
        let (mut from, limit) =
            (after_bom(context.text), context.options.expansion_limit(context.text.len()));
        let (cells, previous, open, columns, old_indent, level, comment) = Default::default();
        let out = context.text[..from].into();
        let mut reformatter = Self {
            context,
            collapsed,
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
        // Whether the most recently opened collection spans several lines.
        let mut is_multiline = false;
        for (index, element) in (0..).zip(context.elements()) {
            if let Kind::Collection(_) | Kind::BracketedScalar = element.kind {
                is_multiline = context.line_feeds(element.span()) > 0;
            }
            if !element.kind.is_token() || element.span().is_empty() {
                continue;
            }
            reformatter.space(&context.text[from..element.start()], element, index);
            reformatter.token(element, is_multiline.then_some(index));
            from = element.end();
            if reformatter.out.len().saturating_sub(from) > limit {
                return Err(Error::expansion_limit_exceeded("the indentation adds")
                    .with_span(element.span())
                    .resolve(context.text));
            }
        }
        let ends_in_text = |last: &Element| context.editing.is_untyped && last.kind != Kind::Close;
        if reformatter.previous.is_some_and(|last| !ends_in_text(last)) {
            reformatter.out.extend_from_slice(context.style().line_break);
        }
        Ok((reformatter.out, reformatter.cells))
    }

    fn push(&mut self, bytes: &[u8]) {
        self.out.extend_from_slice(bytes);
        self.columns.1 += width(bytes);
    }

    /// Writes the whitespace that replaces `space`, which comes before `token`.
    fn space(&mut self, space: &'a [u8], token: &Element, index: u32) {
        let (context, is_aligned) = (self.context, self.context.family() == Family::Aligned);
        // In edn, a lone carriage return ends a line, and also a comment.
        let line_end = if is_aligned && !space.contains(&b'\n') { b'\r' } else { b'\n' };
        let line_feeds = space.iter().filter(|&&byte| byte == line_end).count();
        let Some(previous) = self.previous.filter(|_| line_feeds == 0) else {
            self.old_indent = &space
                [space.len() - space.iter().rev().take_while(|&&byte| is_blank(byte)).count()..];
            self.columns = (self.old_indent.len(), 0);
            match self.previous {
                None if context.needs_first_space() => {
                    self.old_indent = b"";
                    return self.push(&b" "[..space.len().min(1)]);
                }
                None if token.kind.is_comment()
                    && context.tokens().nth(1).is_some_and(|next| next.kind.is_comment()) => {}
                None => return,
                Some(_) => self.out.extend(context.style().line_break.repeat(line_feeds.min(2))),
            }
            return self.indent(token);
        };
        let is = |token: &Element, sign: &[u8]| {
            token.kind == Kind::KeyValueSeparator && context.spelling(token) == sign
        };
        let plain = match (previous.kind, token.kind) {
            // Comments at the ends of lines are often aligned by hand.
            (_, kind) if kind.is_comment() => space,
            (Kind::Separator, Kind::Close) if space.is_empty() => b"",
            (_, Kind::Separator) => b"",
            (Kind::Open, _) | (_, Kind::Close) if is_aligned => b"",
            (Kind::Separator | Kind::KeyValueSeparator, _) => b" ",
            _ if is(token, b"=") => b" ",

            _ => &b" "[..space.len().min(1)],
        };
        let may_pad = plain == b" "
            && space.len() > 1
            && !space.contains(&b'\r')
            && token.kind != Kind::Close;
        let is_padded = may_pad
            && self
                .collapsed
                .is_some_and(|tokens| tokens.binary_search(&(index as usize)).is_err());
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
                (self.open.last().map_or(0, |enclosing| enclosing.table), self.columns.1 as u32);
            self.cells.push(AlignmentCell { table, column, token: index, is_padded });
        }
        self.comment = (token.kind == Kind::LineComment).then_some(self.columns);
    }

    /// Writes the indentation of the line that starts with `token`.
    fn indent(&mut self, token: &Element) {
        let (indent_unit, enclosing) =
            (self.context.style().indent_unit, self.open.last().copied());
        let EnclosingCollection { columns: (was, is), old_indent, level, is_list, .. } =
            enclosing.unwrap_or_default();
        let (old, is_aligned) = (self.old_indent, self.context.family() == Family::Aligned);
        let moved = (old.len() + is).saturating_sub(was);
        self.level = level + usize::from(enclosing.is_some() && token.kind != Kind::Close);
        self.comment = self
            .comment
            .filter(|&(column, _)| token.kind == Kind::LineComment && column == old.len());
        let is_alone = token.kind == Kind::LineComment
            || token.kind.is_comment() && self.context.next_line(token.end()).is_some();
        let indent = match (self.comment, is_alone) {
            (Some((column, same)), _) if column == same => old.into(),
            (Some((_, column)), _) => b" ".repeat(column),
            (_, true) if enclosing.is_none() || is_aligned && was == is => old.into(),
            (_, true) if is_aligned => b" ".repeat(moved),
            (_, true) => match old.strip_prefix(old_indent) {
                Some(rest) => [&indent_unit.repeat(level), rest].concat(),
                None => old.into(),
            },
            _ if is_list => b" ".repeat(moved.max(is)),
            // cljfmt indents the element of a tag by one more column, so accept that.
            _ if is_aligned => b" ".repeat(
                is + usize::from(
                    self.previous.is_some_and(|tag| tag.kind == Kind::Tag) && moved == is + 1,
                ),
            ),
            _ => indent_unit.repeat(self.level),
        };
        self.push(&indent);
    }

    /// Writes a token. If it opens a multi-line collection, `table` is its element index.
    fn token(&mut self, token: &'s Element, table: Option<u32>) {
        let text = self.context.spelling(token);
        self.out.extend_from_slice(text);
        self.columns = match memchr::memrchr(b'\n', text) {
            Some(feed) => (width(&text[feed + 1..]), width(&text[feed + 1..])),
            None => (self.columns.0 + width(text), self.columns.1 + width(text)),
        };
        match token.kind {
            Kind::Open => {
                let table =
                    table.or(self.open.last().map(|enclosing| enclosing.table)).unwrap_or(0);
                let is_list = self.context.family() == Family::Aligned && text == b"(";
                self.open.push(EnclosingCollection {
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
