//! The JSON writer. Its pretty layout is serde_json's.

use crate::error::Result;
use crate::options::NonFinite;
use crate::ser::{Float, Output, Writer};
use crate::text::escape::{push_between, push_json};
use crate::text::kind::Shape;

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct JsonWriter(Output);

impl Writer for JsonWriter {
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
        self.finite_float_or(value, NonFinite::Null)
    }

    #[inline]
    fn str(&mut self, text: &str) -> Result<()> {
        push_json(&mut self.0.bytes, text);
        Ok(())
    }

    #[inline]
    fn open(&mut self, shape: Shape) {
        self.0.push(if shape == Shape::Map { b'{' } else { b'[' });
    }

    #[inline(always)]
    fn item(&mut self) {
        if self.0.options.pretty {
            self.0.new_item_line();
        }
    }

    #[inline(always)]
    fn simple_key(&mut self, name: &str) {
        self.item();
        push_between(&mut self.0.bytes, b"\"", name.as_bytes(), b"\":");
        self.after_key();
    }

    fn key(&mut self, text: &str) -> Result<()> {
        self.item();
        push_json(&mut self.0.bytes, text);
        self.0.push(b':');
        self.after_key();
        Ok(())
    }

    #[inline(always)]
    fn after_key(&mut self) {
        if self.0.options.pretty {
            self.0.push(b' ');
        }
    }

    #[inline(always)]
    fn end_item(&mut self) {
        self.0.push(b',');
    }

    #[inline]
    fn close(&mut self, shape: Shape, empty: bool) -> Result<()> {
        let closer = if shape == Shape::Map { b'}' } else { b']' };
        if self.0.options.pretty && !empty {
            self.0.bytes.pop();
            self.0.close_on_new_line(closer);
        } else {
            self.0.close_over_separator(closer, empty);
        }
        Ok(())
    }
}
