//! The JIGSon writer: the syntax of each value, and the compact layout. Pretty-printing is in
//! [`JigsonLayout`].

use super::layout::JigsonLayout;
use crate::error::Result;
use crate::options::NonFinite;
use crate::ser::{Drain, Float, Output, Writer};
use crate::text::escape::{push_between, push_json};
use crate::text::kind::Shape;
use crate::text::name::is_simple;

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct JigsonWriter {
    out: Output,
    layout: JigsonLayout,
}

impl JigsonWriter {
    /// Returns `true` if the collection that is opening or closing is the root map, which is
    /// written without braces.
    #[inline(always)]
    fn is_braceless_root(&self, shape: Shape) -> bool {
        shape == Shape::Map && self.out.depth == 1
    }
}

impl Writer for JigsonWriter {
    const HAS_LAYOUT: bool = true;

    #[inline]
    fn new(out: Output) -> Self {
        Self { out, layout: JigsonLayout::default() }
    }

    #[inline(always)]
    fn out(&mut self) -> &mut Output {
        &mut self.out
    }

    #[inline]
    fn float<F: Float>(&mut self, value: F) -> Result<()> {
        self.finite_float_or(value, NonFinite::Error)
    }

    #[inline]
    fn str(&mut self, text: &str) -> Result<()> {
        push_json(&mut self.out.bytes, text);
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, shape: Shape) {
        if self.out.options.pretty {
            self.layout.open(&mut self.out, shape);
        } else if !self.is_braceless_root(shape) {
            self.out.push(if shape == Shape::Map { b'{' } else { b'[' });
        }
    }

    #[inline(always)]
    fn item(&mut self) {}

    #[inline(always)]
    fn simple_key(&mut self, name: &str) {
        push_between(&mut self.out.bytes, b"", name.as_bytes(), b"=");
        self.after_key();
    }

    #[inline(always)]
    fn after_key(&mut self) {
        if self.out.options.pretty {
            self.layout.after_key(&mut self.out);
        }
    }

    fn key(&mut self, text: &str) -> Result<()> {
        if is_simple(text) {
            self.simple_key(text);
        } else {
            push_json(&mut self.out.bytes, text);
            self.out.push(b'=');
            self.after_key();
        }
        Ok(())
    }

    #[inline(always)]
    fn end_item(&mut self) {
        if self.out.options.pretty {
            self.layout.end_item(&mut self.out)
        } else {
            self.out.push(b',')
        }
    }

    #[inline(always)]
    fn close(&mut self, shape: Shape, empty: bool) -> Result<()> {
        if self.out.options.pretty {
            self.layout.close(&mut self.out);
        } else if !self.is_braceless_root(shape) {
            let closer = if shape == Shape::Map { b'}' } else { b']' };
            self.out.close_over_separator(closer, empty);
        } else if empty {
            self.word("{}");
        } else {
            self.out.bytes.pop();
        }
        Ok(())
    }

    fn comment(&mut self, line: &str) {
        self.layout.comment(&mut self.out, line);
    }

    #[cfg(feature = "schemars-1")]
    fn comment_column(&mut self) -> Option<usize> {
        // A tab counts as four columns.
        let indent = self.out.options.indent.map_or(4, usize::from);
        Some(self.out.depth.saturating_sub(1) * indent + "# ".len())
    }

    #[cfg(feature = "schemars-1")]
    fn blank_line(&mut self) {
        self.layout.blank_line(&mut self.out);
    }

    fn release(&mut self, drain: Drain<'_>) -> Result<()> {
        match self.out.options.pretty {
            true => self.layout.release(&mut self.out, drain),
            false => self.out.drain_before(self.out.len(), drain),
        }
    }

    #[inline]
    fn finish(&mut self) {
        if self.out.options.pretty {
            self.end_line();
        }
    }
}
