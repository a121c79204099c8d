//! The four styles of pretty JIGSon.
//!
//! They are made from the writer's compact text, since each must know what a collection holds
//! before its first item. There every item ends with a comma, and a comment with a line feed.

use alloc::vec::Vec;

use crate::error::Result;
use crate::options::Style;
use crate::ser::{Drain, LOOKAHEAD, Output};
use crate::text::scan::ByteSet;

/// In the compact text, the comment that stands for an empty line.
pub(super) const BLANK_LINE: &str = "#!\n";

/// How far the laying out has come. It can stop before and after any member.
#[derive(Default)]
pub(super) struct Layout {
    /// The innermost is the last. There is none before the start.
    open: Vec<Run>,
    /// The dotted keys that lead to the open runs.
    path: Vec<u8>,
    text: Vec<u8>,
}

/// The members of a collection.
#[derive(Clone, Copy)]
struct Run {
    form: Form,
    level: usize,
    /// Which part of the path stands before each of its keys.
    path: (usize, usize),
    /// Whether a member has been started, and not yet ended.
    has_member: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Root,
    /// One entry a line.
    Entries {
        has_braces: bool,
    },
    /// One item a line.
    Items,
    /// Entries on one line, which only a comment breaks.
    InlineEntries {
        has_braces: bool,
    },
    InlineItems,
}

impl Layout {
    /// Lays out and passes on all but the end of the compact text, which ends with a whole item.
    pub(super) fn release(&mut self, out: &mut Output, drain: Drain<'_>) -> Result<()> {
        let mut pen = Pen::new(self, out);
        while pen.compact.len() - pen.at > LOOKAHEAD && pen.step() {
            if pen.layout.text.len() > LOOKAHEAD / 4 {
                // The last byte decides on a comma.
                let text = &mut pen.layout.text;
                drain(&text[..text.len() - 1])?;
                text.drain(..text.len() - 1);
            }
        }
        let count = pen.at;
        out.forget(count);
        Ok(())
    }

    /// Replaces the rest of the compact text by the rest of the pretty.
    pub(super) fn finish(&mut self, out: &mut Output) {
        self.text.reserve(2 * out.bytes.len());
        let mut pen = Pen::new(self, out);
        while pen.step() {}
        out.bytes = core::mem::take(&mut self.text);
    }
}

struct Pen<'a> {
    layout: &'a mut Layout,
    compact: &'a [u8],
    at: usize,
    style: Style,
    /// The byte that indents, and how many make a level.
    indent: (u8, usize),
}

impl<'a> Pen<'a> {
    fn new(layout: &'a mut Layout, out: &'a Output) -> Self {
        let indent = out.options.indent.map_or((b'\t', 1), |spaces| (b' ', spaces.into()));
        let mut pen = Self { layout, compact: &out.bytes, at: 0, style: out.options.style, indent };
        if pen.layout.open.is_empty() {
            pen.open(Form::Root, 0);
        }
        pen
    }

    fn peek(&self) -> u8 {
        self.compact.get(self.at).copied().unwrap_or(b'}')
    }

    fn push(&mut self, text: &str) {
        self.layout.text.extend_from_slice(text.as_bytes());
    }

    fn indent(&mut self, level: usize) {
        let (text, (byte, count)) = (&mut self.layout.text, self.indent);
        text.resize(text.len() + level * count, byte);
    }

    /// Whether a collection that is not empty is next, with this opener.
    fn opens(&self, opener: u8) -> bool {
        self.peek() == opener && !matches!(self.compact.get(self.at + 1), Some(b']' | b'}'))
    }

    /// Where the key, the scalar or the empty collection at `at` ends.
    fn token_end(&self, mut at: usize) -> usize {
        if self.compact.get(at) != Some(&b'"') {
            return ByteSet::of(b"=,").find(self.compact, at);
        }
        loop {
            at = ByteSet::of(b"\"\\").find(self.compact, at + 1) + 1;
            if self.compact.get(at - 1) != Some(&b'\\') {
                return at;
            }
        }
    }

    fn token(&mut self) -> &'a [u8] {
        let end = self.token_end(self.at);
        &self.compact[core::mem::replace(&mut self.at, end)..end]
    }

    /// Steps over a comma, and then over a closer if one is next.
    fn closes(&mut self) -> bool {
        self.at += usize::from(self.peek() == b',');
        let closes = matches!(self.peek(), b']' | b'}');
        self.at += usize::from(closes);
        closes
    }

    /// Copies a comment and its line feed, if one is next.
    fn comment(&mut self) -> bool {
        let end = (self.peek() == b'#').then(|| ByteSet::of(b"\n").find(self.compact, self.at) + 1);
        end.map(|end| {
            self.layout
                .text
                .extend_from_slice(&self.compact[core::mem::replace(&mut self.at, end)..end])
        })
        .is_some()
    }

    fn comment_lines(&mut self, level: usize) {
        self.at += usize::from(self.peek() == b',');
        while self.peek() == b'#' {
            if self.compact[self.at..].starts_with(BLANK_LINE.as_bytes()) {
                self.at += BLANK_LINE.len();
                self.push("\n");
            } else {
                self.indent(level);
                self.comment();
            }
        }
    }

    /// Whether the array that is next holds only scalars, as far as it has been written.
    fn is_flat(&self) -> bool {
        let mut at = self.at + 1;
        loop {
            match self.compact.get(at) {
                Some(b']') | None => return true,
                Some(b'[' | b'{' | b'#') => return false,
                _ => at = self.token_end(at) + 1,
            }
        }
    }

    /// Whether a comma must follow the item just written, which is not its collection's last.
    fn needs_comma(&self) -> bool {
        let mut next = self.at + 1;
        while self.compact[next] == b'#' {
            next = ByteSet::of(b"\n").find(self.compact, next) + 1;
        }
        match self.compact[next] {
            b']' | b'}' => false,
            // Some readers would subtract.
            b'-' if self.layout.text.last().is_some_and(u8::is_ascii_digit) => true,
            _ => matches!(self.style, Style::Treble | Style::Single),
        }
    }

    /// Whether the object that is next has more than comments.
    fn has_entry(&self) -> bool {
        let mut lines = self.compact[self.at + 1..].split(|&byte| byte == b'\n');
        self.compact[self.at + 1] != b'#'
            || lines
                .find(|line| !line.starts_with(b"#"))
                .is_some_and(|line| !line.starts_with(b"}"))
    }

    fn open(&mut self, form: Form, level: usize) {
        let end = self.layout.path.len();
        self.layout.open.push(Run { form, level, path: (end, end), has_member: false });
    }

    /// Starts or ends a member of the innermost run, or ends the run. `false` if there is none.
    fn step(&mut self) -> bool {
        let Some(run) = self.layout.open.last_mut() else { return false };
        run.has_member = !run.has_member;
        let run = *run;
        if run.has_member {
            self.start_member(run)
        } else {
            self.end_member(run)
        }
        true
    }

    fn start_member(&mut self, run: Run) {
        let Run { form, level, .. } = run;
        if matches!(form, Form::InlineEntries { .. } | Form::InlineItems) {
            self.at += usize::from(self.peek() == b',');
            while self.comment() {
                self.indent(level + 1);
            }
        } else {
            self.comment_lines(level);
        }
        match form {
            Form::Root if self.opens(b'{') => {
                self.at += 1;
                self.layout.open.pop();
                self.open(Form::Entries { has_braces: false }, 0);
            }
            Form::Root => self.line_value(0),
            _ if self.closes() => self.close(run),
            Form::Entries { .. } | Form::InlineEntries { .. } => self.entry(run),
            Form::InlineItems => self.inline(level),
            Form::Items => {
                self.indent(level);
                if self.style == Style::Slip { self.line_value(level) } else { self.inline(level) }
            }
        }
    }

    /// Writes a key and starts its value, or else starts the entries that continue its path.
    fn entry(&mut self, run: Run) {
        let (key, (start, end), level) = (self.token(), run.path, run.level);
        let is_inline = matches!(run.form, Form::InlineEntries { .. });
        self.at += 1;
        self.layout.path.truncate(end);
        if self.style == Style::Single && self.opens(b'{') && self.has_entry() {
            self.at += 1;
            self.layout.path.extend(key.iter().chain(b"."));
            let form = match is_inline {
                true => Form::InlineEntries { has_braces: false },
                false => Form::Entries { has_braces: false },
            };
            if let Some(outer) = self.layout.open.last_mut() {
                // Those entries end their own lines.
                outer.has_member = is_inline;
            }
            let path = (start, self.layout.path.len());
            return self.layout.open.push(Run { form, level, path, has_member: false });
        }
        self.indent(if is_inline { 0 } else { level });
        self.layout.text.extend_from_slice(&self.layout.path[start..]);
        self.layout.text.extend_from_slice(key);
        self.push(match self.style {
            Style::Single => " : ",
            _ if is_inline => " ",
            _ => " = ",
        });
        if is_inline { self.inline(level) } else { self.line_value(level) }
    }

    fn end_member(&mut self, run: Run) {
        match run.form {
            Form::Root => self.close(run),
            Form::Entries { .. } => self.push("\n"),
            Form::Items
                if self.style == Style::Light && self.compact[self.at..].starts_with(b",]") =>
            {
                self.at += 2;
                self.layout.open.pop();
                self.push(" ]");
            }
            Form::Items => self.push(if self.needs_comma() { ",\n" } else { "\n" }),
            _ => self.push(if self.needs_comma() { ", " } else { " " }),
        }
    }

    fn close(&mut self, run: Run) {
        self.layout.open.pop();
        match run.form {
            Form::Root => self.push("\n"),
            Form::Entries { has_braces: false } => {}
            Form::Entries { .. } | Form::Items => {
                self.indent(run.level - 1);
                self.push(if run.form == Form::Items { "]" } else { "}" });
            }
            Form::InlineEntries { has_braces: false } => {
                self.layout.text.pop_if(|last| *last == b' ');
            }
            Form::InlineEntries { .. } => self.push("}"),
            Form::InlineItems => self.push("]"),
        }
    }

    /// Starts a value that has its line to itself, and may take more.
    fn line_value(&mut self, level: usize) {
        if self.style == Style::Slip && self.opens(b'{') {
            self.enter("{\n", Form::Entries { has_braces: true }, level + 1);
        } else if self.style != Style::Single && self.opens(b'[') && !self.is_flat() {
            self.enter("[\n", Form::Items, level + 1);
        } else {
            self.inline(level);
        }
    }

    /// Starts a value on one line.
    fn inline(&mut self, level: usize) {
        if self.opens(b'{') {
            self.enter("{ ", Form::InlineEntries { has_braces: true }, level);
        } else if self.opens(b'[') {
            self.enter("[ ", Form::InlineItems, level);
        } else {
            let token = self.token();
            self.layout.text.extend_from_slice(token);
        }
    }

    fn enter(&mut self, opener: &str, form: Form, level: usize) {
        self.at += 1;
        self.push(opener);
        self.open(form, level);
    }
}
