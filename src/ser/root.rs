//! The root value of a public `Serializer`, which reaches its `io::Write` once it is whole.

#![allow(private_bounds, reason = "users can hold these types, but never name them")]

use std::{fmt, io};

use serde_core::ser::{self, Serialize};

use super::compound::{Compound, Entries, compound_traits};
use super::emitter::Emitter;
use super::writer::Writer;
use crate::error::{Error, Result};

pub(crate) fn flush<W: Writer>(emitter: &mut Emitter<W>, sink: &mut impl io::Write) -> Result<()> {
    emitter.writer.finish();
    Ok(sink.write_all(&emitter.writer.take())?)
}

/// A sequence or a struct that is being written.
pub struct RootCompound<'a, W: Writer, O>(pub(crate) Compound<'a, W>, pub(crate) &'a mut O);

impl<W: Writer, O: io::Write> RootCompound<'_, W, O> {
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.0.element(value)
    }

    fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        self.0.field(name, value)
    }

    fn finish(&mut self) -> Result<()> {
        self.0.finish()?;
        flush(self.0.emitter, self.1)
    }
}

compound_traits!(impl[W: Writer, O: io::Write] RootCompound<'_, W, O>);

/// A map that is being written.
pub struct RootMap<'a, W: Writer, O>(pub(crate) Entries<'a, W>, pub(crate) &'a mut O);

impl<W: Writer, O: io::Write> ser::SerializeMap for RootMap<'_, W, O> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.0.serialize_key(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.0.serialize_value(value)
    }

    fn end(self) -> Result<()> {
        flush(self.0.finish()?, self.1)
    }
}

impl<W: Writer, O> fmt::Debug for RootCompound<'_, W, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RootCompound").finish_non_exhaustive()
    }
}

impl<W: Writer, O> fmt::Debug for RootMap<'_, W, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RootMap").finish_non_exhaustive()
    }
}
