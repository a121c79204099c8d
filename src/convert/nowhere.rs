//! A writer that takes everything and writes nothing, for checking a document.

use crate::error::Result;
use crate::ser::{Float, Output, Writer};
use crate::text::kind::{Atom, Shape};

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
