//! The one serde `Serializer`, generic over a format's [`Writer`].

#[cfg(feature = "schemars-1")]
mod annotate;
mod compound;
mod emitter;
mod forms;
#[cfg(feature = "std")]
mod forward;
mod key;
mod keys;
mod output;
#[cfg(feature = "std")]
mod pipe;
mod repeats;
mod serializer;
mod sink;
mod skip_none;
mod writer;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::panic::{RefUnwindSafe, UnwindSafe};

use serde_core::Serialize;

#[cfg(feature = "schemars-1")]
pub(crate) use self::annotate::{Annotator, AnnotatorFactory, AnnotationLine, Render};
#[cfg(feature = "std")]
pub(crate) use self::compound::{Compound, Variant};
pub(crate) use self::emitter::Emitter;
#[cfg(feature = "std")]
pub(crate) use self::forward::forward_to_sink;
pub(crate) use self::keys::KeyWriterFactory;
pub use self::output::Loss;
pub(crate) use self::output::{Drain, LOOKAHEAD, Output, line_start, new_line, pad, width};
#[cfg(feature = "std")]
pub(crate) use self::pipe::{IoSink, write_and_end};
pub(crate) use self::serializer::Serializer;
#[cfg(feature = "std")]
pub(crate) use self::sink::AnySink;
pub(crate) use self::sink::{BoxedSink, KeyRole, CollectionState, Scalar, Sink};
pub(crate) use self::writer::{Float, CollectionOrigin, Writer};
use crate::error::{Error, Result};
use crate::options::WriteOptions;
use crate::text::scan;

/// An emitter of the format that `W` writes.
pub(crate) fn sink<W: Writer + Send + Sync + UnwindSafe + RefUnwindSafe + 'static>(
    out: Output,
) -> BoxedSink {
    Box::new(Emitter::<W>::new(out))
}

/// Writes a whole document, with its last line ended if `as_file`.
pub(crate) fn write<S: Sink + ?Sized, T: Serialize + ?Sized>(
    sink: &mut S,
    value: &T,
    as_file: bool,
) -> Result<Vec<u8>> {
    value.serialize(Serializer(&mut *sink))?;
    Ok(sink.finish(as_file))
}

/// [`write`] for a format that is chosen at run time. `T` is compiled once for all of them.
pub(crate) fn write_boxed<T: Serialize + ?Sized>(
    mut sink: BoxedSink,
    value: &T,
    as_file: bool,
) -> Result<Vec<u8>> {
    write::<dyn Sink, T>(&mut *sink, value, as_file)
}

pub(crate) fn to_vec<W: Writer, T: Serialize + ?Sized>(
    options: &WriteOptions,
    value: &T,
) -> Result<Vec<u8>> {
    write(&mut Emitter::<W>::new(Output::new(options, false)), value, false)
}

pub(crate) fn to_string<W: Writer, T: Serialize + ?Sized>(
    options: &WriteOptions,
    value: &T,
) -> Result<String> {
    write(&mut Emitter::<W>::new(Output::new(options, true)), value, false).and_then(into_text)
}

/// `T` is compiled once for all writers.
#[cfg(feature = "std")]
pub(crate) fn to_writer<W: Writer, T: Serialize + ?Sized>(
    options: &WriteOptions,
    writer: &mut dyn std::io::Write,
    value: &T,
) -> Result<()> {
    write_and_end(&mut IoSink::new(Box::new(Emitter::<W>::new(Output::new(options, false))), writer), value)
}

pub(crate) fn into_text(bytes: Vec<u8>) -> Result<String> {
    scan::into_string(bytes).map_err(|_| Error::unsupported("the output is not UTF-8"))
}
