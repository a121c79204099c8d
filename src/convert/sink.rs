//! An emitter of any format behind one type, so that each reader is compiled once for all targets.

use alloc::string::String;
use alloc::vec::Vec;

use crate::error::Result;
use crate::ser::{Emitter, Float, KeyRole, Loss, Open, Output, Scalar, Writer};
use crate::text::kind::{Atom, Shape};

pub(super) trait Sink {
    fn has_kinds(&self) -> bool;
    /// Drops what has been written.
    fn restart(&mut self);
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()>;
    fn bytes(&mut self, bytes: &[u8]) -> Result<()>;
    fn tag(&mut self, tag: &str) -> Result<()>;
    fn end_tag(&mut self);
    /// `may_repeat` is whether keys that differ in the source could be written alike.
    fn open(&mut self, shape: Shape, may_repeat: bool) -> Result<Open>;
    fn item(&mut self, open: &mut Open);
    fn key(&mut self, open: &mut Open, key: Scalar<'_>) -> Result<()>;
    fn begin_key(&mut self, open: &mut Open) -> Result<()>;
    fn end_key(&mut self, open: &Open);
    fn end_item(&mut self, open: &mut Open);
    fn close(&mut self, open: &Open, remarks: &[String]) -> Result<()>;
    fn comment(&mut self, lines: &[String]);
    /// Ends the document and its last line, and takes its text and what it lost.
    fn finish(&mut self) -> (Vec<u8>, Vec<Loss>);
}

impl<W: Writer> Sink for Emitter<W> {
    fn has_kinds(&self) -> bool {
        W::KINDS
    }

    fn restart(&mut self) {
        *self = Self::new(Output::new(&self.writer.out().options, false));
    }

    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        Self::scalar(self, scalar)
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        Self::bytes(self, bytes)
    }

    fn tag(&mut self, tag: &str) -> Result<()> {
        Self::tag(self, tag)
    }

    fn end_tag(&mut self) {
        self.ascend();
    }

    fn open(&mut self, shape: Shape, may_repeat: bool) -> Result<Open> {
        let sorts = self.writer.out().options.sort_keys && matches!(shape, Shape::Map | Shape::Set);
        Self::open(self, shape, KeyRole::Data, may_repeat || sorts)
    }

    fn item(&mut self, open: &mut Open) {
        Self::item(self, open);
    }

    fn key(&mut self, open: &mut Open, key: Scalar<'_>) -> Result<()> {
        Self::key(self, open, key)
    }

    fn begin_key(&mut self, open: &mut Open) -> Result<()> {
        Self::begin_key(self, open)
    }

    fn end_key(&mut self, open: &Open) {
        Self::end_key(self, open);
    }

    fn end_item(&mut self, open: &mut Open) {
        Self::end_item(self, open);
    }

    fn close(&mut self, open: &Open, remarks: &[String]) -> Result<()> {
        Self::close(self, open, remarks)
    }

    fn comment(&mut self, lines: &[String]) {
        lines.iter().for_each(|line| self.writer.comment(line));
    }

    fn finish(&mut self) -> (Vec<u8>, Vec<Loss>) {
        self.writer.finish();
        self.writer.end_line();
        (self.writer.take(), core::mem::take(&mut self.writer.out().losses))
    }
}

/// A writer that takes everything and writes nothing, for checking a document.
pub(super) struct Nowhere(Output);

impl Writer for Nowhere {
    const KINDS: bool = true;

    fn new(out: Output) -> Self {
        Self(out)
    }

    fn out(&mut self) -> &mut Output {
        &mut self.0
    }

    fn float<F: Float>(&mut self, _: F) -> Result<()> {
        Ok(())
    }

    fn str(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn bytes(&mut self, _: &[u8]) -> bool {
        true
    }

    fn atom(&mut self, _: Atom, _: &str) -> Result<()> {
        Ok(())
    }

    fn word(&mut self, _: &str) {}

    fn open(&mut self, _: Shape) {}

    fn item(&mut self) {}

    fn simple_key(&mut self, _: &str) {}

    fn key(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn end_item(&mut self) {}

    fn close(&mut self, _: Shape, _: bool) -> Result<()> {
        Ok(())
    }
}
