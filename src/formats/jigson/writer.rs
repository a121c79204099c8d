//! The JIGSon writer. It writes compact text, which for pretty output is laid out at the end.

use super::layout::lay_out;
use crate::error::Result;
use crate::options::NonFinite;
use crate::ser::{Float, Output, Writer};
use crate::text::escape::{push_between, push_json};
use crate::text::kind::Shape;
use crate::text::name::is_simple;

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct JigsonWriter(Output);

impl JigsonWriter {
    /// Whether the collection that is opening or closing is the compact root, which has no braces.
    #[inline(always)]
    fn is_bare(&self, shape: Shape) -> bool {
        shape == Shape::Map && self.0.depth == 1 && !self.0.options.pretty
    }
}

impl Writer for JigsonWriter {
    #[inline]
    fn new(out: Output) -> Self {
        Self(out)
    }

    #[inline(always)]
    fn out(&mut self) -> &mut Output {
        &mut self.0
    }

    #[inline]
    fn float<F: Float>(&mut self, value: F) -> Result<()> {
        self.float_or(value, NonFinite::Error)
    }

    #[inline]
    fn str(&mut self, text: &str) -> Result<()> {
        push_json(&mut self.0.bytes, text);
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, shape: Shape) {
        if !self.is_bare(shape) {
            self.0.push(if shape == Shape::Map { b'{' } else { b'[' });
        }
    }

    #[inline(always)]
    fn item(&mut self) {}

    #[inline(always)]
    fn simple_key(&mut self, name: &str) {
        push_between(&mut self.0.bytes, b"", name.as_bytes(), b"=");
    }

    fn key(&mut self, text: &str) -> Result<()> {
        if is_simple(text) {
            self.simple_key(text);
        } else {
            push_json(&mut self.0.bytes, text);
            self.0.push(b'=');
        }
        Ok(())
    }

    #[inline(always)]
    fn end_item(&mut self) {
        self.0.push(b',');
    }

    #[inline(always)]
    fn close(&mut self, shape: Shape, empty: bool) -> Result<()> {
        if !self.is_bare(shape) {
            let closer = if shape == Shape::Map { b'}' } else { b']' };
            self.0.close_over_separator(closer, empty || self.0.options.pretty);
        } else if empty {
            self.word("{}");
        } else {
            self.0.bytes.pop();
        }
        Ok(())
    }

    fn comment(&mut self, line: &str) {
        self.0.push_comment("#", line);
        self.0.push(b'\n');
    }

    #[inline]
    fn finish(&mut self) {
        if self.0.options.pretty {
            self.0.bytes = lay_out(&self.0.bytes, self.0.options.style);
        }
    }
}
