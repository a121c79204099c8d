//! The Jevko writer. It writes Easy Jevko, and returns an error for names and values that it cannot
//! represent, such as `Some(None)`.

use super::text::{self, trim};
use crate::error::{Error, Result, quote};
use crate::ser::{Float, Loss, Output, Writer};
use crate::text::kind::Shape;

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct JevkoWriter {
    out: Output,
    /// The offset of the content of the latest `Some`.
    some_start: Option<usize>,
    /// Whether the root has subjevkos, so that whitespace may follow it.
    has_entries: bool,
}

impl JevkoWriter {
    /// Returns `true` if a `Some` has been started and has no text yet. If it stayed empty, it
    /// would be read back as `None`.
    #[inline(always)]
    fn is_in_empty_some(&self) -> bool {
        self.some_start == Some(self.out.len())
    }

    /// Writes null or an empty collection: as no text, or as a space inside a `Some`.
    #[inline]
    fn write_empty(&mut self) {
        self.out.record_loss(Loss::Empty);
        if self.is_in_empty_some() {
            self.out.push(b' ');
        }
    }
}

/// Returns an error if a key or a variant's name is empty, or would be changed by the reader's
/// trimming.
#[inline]
fn check_name(name: &str) -> Result<()> {
    if !name.is_empty() && trim(name).len() == name.len() {
        return Ok(());
    }
    Err(Error::unsupported(format!(
        "Jevko cannot hold the name {:?}, which is empty or has whitespace at an end",
        quote(name)
    )))
}

impl Writer for JevkoWriter {
    #[inline]
    fn new(out: Output) -> Self {
        Self { out, some_start: None, has_entries: false }
    }

    #[inline(always)]
    fn out(&mut self) -> &mut Output {
        &mut self.out
    }

    #[inline]
    fn null(&mut self) -> Result<()> {
        self.write_empty();
        Ok(())
    }

    #[inline]
    fn none(&mut self) -> Result<()> {
        match self.is_in_empty_some() {
            true => Err(Error::unsupported(
                "Jevko cannot hold `Some(None)`, which would read back as `None`",
            )),
            false => Ok(()),
        }
    }

    #[inline]
    fn some(&mut self) {
        self.some_start = Some(self.out.len());
    }

    #[inline]
    fn float<F: Float>(&mut self, value: F) -> Result<()> {
        self.float_or_name(value);
        Ok(())
    }

    #[inline]
    fn str(&mut self, text: &str) -> Result<()> {
        if text.is_empty() && self.is_in_empty_some() {
            self.word("[]");
        } else if self.out.depth == 0 && text.starts_with('\u{FEFF}') {
            return Err(Error::unsupported(
                "a Jevko document cannot start with U+FEFF, the byte-order mark",
            ));
        }
        text::push(&mut self.out.bytes, text);
        Ok(())
    }

    #[inline]
    fn name(&mut self, name: &str) -> Result<()> {
        check_name(name).and_then(|()| self.str(name))
    }

    #[inline(always)]
    fn open(&mut self, _: Shape) {
        self.out.open_entries();
    }

    #[inline(always)]
    fn item(&mut self) {
        self.out.open_item();
    }

    #[inline(always)]
    fn simple_key(&mut self, name: &str) {
        self.out.open_entry(name);
    }

    fn key(&mut self, text: &str) -> Result<()> {
        check_name(text)?;
        self.out.indent_entry();
        text::push(&mut self.out.bytes, text);
        self.out.open_value();
        Ok(())
    }

    #[inline(always)]
    fn end_item(&mut self) {
        self.out.close_entry();
    }

    #[inline(always)]
    fn close(&mut self, _: Shape, empty: bool) -> Result<()> {
        self.out.close_entries();
        self.has_entries = !empty;
        if empty {
            self.write_empty();
        }
        Ok(())
    }

    fn end_line(&mut self) {
        if self.has_entries && !self.out.options.pretty {
            self.out.push(b'\n');
        }
    }
}
