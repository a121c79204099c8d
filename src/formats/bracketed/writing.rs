//! The layout that Djed and Jevko share: `key [value]`, with no brackets around the root.
//!
//! Pretty output has one entry per line:
//!
//! ```text
//! name [demo]
//! ports [
//!   [80]
//!   [443]
//! ]
//! ```

use crate::ser::{Output, pad};
use crate::text::escape::push_between;

impl Output {
    #[inline(never)]
    fn indent_by(&mut self, levels: usize) {
        let spaces = self.spaces(levels);
        pad(&mut self.bytes, &[b' '; 32], spaces);
    }

    /// In pretty output, writes the indentation for an entry of the innermost collection.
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

    /// In pretty output, indents the line of a collection's `]`, or removes the line break after
    /// its `[` if it is empty.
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
