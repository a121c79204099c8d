//! The layout: `key [value]`, with no brackets at the root.

use crate::ser::{Output, pad};
use crate::text::escape::push_between;

impl Output {
    #[inline(never)]
    fn indent_by(&mut self, levels: usize) {
        let spaces = self.spaces(levels);
        pad(&mut self.bytes, &[b' '; 32], spaces);
    }

    /// Starts a line of the open collection's own, in pretty output.
    #[inline(always)]
    pub(crate) fn indent_entry(&mut self) {
        if self.options.pretty {
            self.indent_by(self.depth.saturating_sub(1));
        }
    }

    #[inline(always)]
    pub(crate) fn open_entries(&mut self) {
        if self.options.pretty && self.depth > 1 {
            self.push(b'\n');
        }
    }

    #[inline(always)]
    pub(crate) fn open_item(&mut self) {
        self.indent_entry();
        self.push(b'[');
    }

    /// Opens an entry whose key needs no quoting.
    #[inline(always)]
    pub(crate) fn open_entry(&mut self, key: &str) {
        if self.options.pretty {
            self.indent_entry();
            push_between(&mut self.bytes, b"", key.as_bytes(), b" [");
        } else {
            push_between(&mut self.bytes, b"", key.as_bytes(), b"[");
        }
    }

    /// Opens the value of a key that has been written.
    pub(crate) fn open_value(&mut self) {
        self.push_str(if self.options.pretty { " [" } else { "[" });
    }

    #[inline(always)]
    pub(crate) fn close_entry(&mut self) {
        self.push(b']');
        if self.options.pretty {
            self.push(b'\n');
        }
    }

    /// Ends a collection's lines, or takes back its line break if it has none.
    #[inline(always)]
    pub(crate) fn close_entries(&mut self) {
        if self.options.pretty && self.depth > 1 {
            if self.bytes.ends_with(b"[\n") {
                self.bytes.pop();
            } else {
                self.indent_by(self.depth - 2);
            }
        }
    }
}
