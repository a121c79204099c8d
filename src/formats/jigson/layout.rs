//! The four styles of pretty JIGSon.
//!
//! They are made from the writer's compact text, since each must know what a collection holds
//! before its first item. There every item ends with a comma, and a comment with a line feed.

use alloc::vec::Vec;

use crate::options::Style;
use crate::text::scan::ByteSet;

pub(super) fn lay_out(compact: &[u8], style: Style) -> Vec<u8> {
    let mut layout = Layout { compact, at: 0, style, out: Vec::with_capacity(2 * compact.len()) };
    layout.comment_lines(0);
    if layout.opens(b'{') {
        layout.at += 1;
        layout.entry_lines(0, &mut Vec::new());
    } else {
        layout.line_value(0);
        layout.push("\n");
    }
    layout.out
}

struct Layout<'a> {
    compact: &'a [u8],
    at: usize,
    style: Style,
    out: Vec<u8>,
}

impl<'a> Layout<'a> {
    fn peek(&self) -> u8 {
        self.compact.get(self.at).copied().unwrap_or(b'}')
    }

    fn push(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    fn indent(&mut self, level: usize) {
        self.out.resize(self.out.len() + level, b'\t');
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
            self.out.extend_from_slice(&self.compact[core::mem::replace(&mut self.at, end)..end])
        })
        .is_some()
    }

    fn comment_lines(&mut self, level: usize) {
        self.at += usize::from(self.peek() == b',');
        while self.peek() == b'#' {
            self.indent(level);
            self.comment();
        }
    }

    /// Whether the array that is next holds only scalars.
    fn is_flat(&self) -> bool {
        let mut at = self.at + 1;
        while !matches!(self.compact[at], b']' | b'[' | b'{' | b'#') {
            at = self.token_end(at) + 1;
        }
        self.compact[at] == b']'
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
            b'-' if self.out.last().is_some_and(u8::is_ascii_digit) => true,
            _ => matches!(self.style, Style::Treble | Style::Single),
        }
    }

    /// Adds the key that is next to `path`. Tells whether its entries continue that path.
    fn extend_path(&mut self, path: &mut Vec<u8>) -> bool {
        path.extend_from_slice(self.token());
        self.at += 1;
        let is_dotted = self.style == Style::Single && self.opens(b'{') && self.has_entry();
        if is_dotted {
            path.push(b'.');
            self.at += 1;
        }
        is_dotted
    }

    /// Whether the object that is next has more than comments.
    fn has_entry(&self) -> bool {
        let mut lines = self.compact[self.at + 1..].split(|&byte| byte == b'\n');
        self.compact[self.at + 1] != b'#'
            || lines
                .find(|line| !line.starts_with(b"#"))
                .is_some_and(|line| !line.starts_with(b"}"))
    }

    /// Writes the rest of an object, one entry a line.
    fn entry_lines(&mut self, level: usize, path: &mut Vec<u8>) {
        let length = path.len();
        loop {
            self.comment_lines(level);
            if self.closes() {
                return;
            }
            if self.extend_path(path) {
                self.entry_lines(level, path);
            } else {
                self.indent(level);
                self.out.extend_from_slice(path);
                self.push(if self.style == Style::Single { " : " } else { " = " });
                self.line_value(level);
                self.push("\n");
            }
            path.truncate(length);
        }
    }

    /// Writes a value that has its line to itself, and may take more.
    fn line_value(&mut self, level: usize) {
        if self.style == Style::Slip && self.opens(b'{') {
            self.at += 1;
            self.push("{\n");
            self.entry_lines(level + 1, &mut Vec::new());
            self.indent(level);
            self.push("}");
        } else if self.style != Style::Single && self.opens(b'[') && !self.is_flat() {
            self.item_lines(level);
        } else {
            self.inline(level);
        }
    }

    fn item_lines(&mut self, level: usize) {
        self.at += 1;
        self.push("[\n");
        loop {
            self.comment_lines(level + 1);
            if self.closes() {
                break;
            }
            self.indent(level + 1);
            if self.style == Style::Slip {
                self.line_value(level + 1)
            } else {
                self.inline(level + 1)
            }
            if self.style == Style::Light && self.compact[self.at..].starts_with(b",]") {
                self.at += 2;
                return self.push(" ]");
            }
            self.push(if self.needs_comma() { ",\n" } else { "\n" });
        }
        self.indent(level);
        self.push("]");
    }

    /// Writes a value on one line, which only a comment breaks.
    fn inline(&mut self, level: usize) {
        let (is_object, is_array) = (self.opens(b'{'), self.opens(b'['));
        if !is_object && !is_array {
            let token = self.token();
            return self.out.extend_from_slice(token);
        }
        self.at += 1;
        self.push(if is_object { "{ " } else { "[ " });
        self.inline_members(level, is_object, &mut Vec::new());
        self.push(if is_object { "}" } else { "]" });
    }

    /// Writes the rest of a collection, with a space after each member.
    fn inline_members(&mut self, level: usize, is_object: bool, path: &mut Vec<u8>) {
        let length = path.len();
        while !self.closes() {
            if self.comment() {
                self.indent(level + 1);
                continue;
            }
            if is_object && self.extend_path(path) {
                self.inline_members(level, true, path);
                self.out.pop_if(|last| *last == b' ');
            } else {
                if is_object {
                    self.out.extend_from_slice(path);
                    self.push(if self.style == Style::Single { " : " } else { " " });
                }
                self.inline(level);
            }
            path.truncate(length);
            self.push(if self.needs_comma() { ", " } else { " " });
        }
    }
}
