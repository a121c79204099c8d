//! Serialization: the one serde `Serializer` that all formats share.
//!
//! A value passes through three layers:
//!
//! - [`Serializer`] turns serde's calls into calls on a [`Sink`]. The converter calls a sink
//!   directly.
//! - [`Emitter`], the main sink, does what is the same in every format: the depth limit, keys,
//!   duplicate checks, sorting and `skip_none`.
//! - A format's [`Writer`] appends the syntax to an [`Output`] buffer.
//!
//! To write to an `io::Write`, the emitter is wrapped in an `IoSink`, which flushes the buffer in
//! chunks.

#[cfg(feature = "schemars-1")]
mod annotate;
mod compound;
mod duplicates;
mod emitter;
#[cfg(feature = "std")]
mod forward;
#[cfg(feature = "std")]
mod io_sink;
mod key_serializer;
mod keys;
mod output;
mod scalars;
mod serializer;
mod sink;
mod skip_none;
mod tracked;
mod writer;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::panic::{RefUnwindSafe, UnwindSafe};

use serde_core::Serialize;

#[cfg(feature = "schemars-1")]
pub(crate) use self::annotate::{AnnotationLine, Annotator, AnnotatorFactory, Render};
#[cfg(feature = "std")]
pub(crate) use self::compound::{Compound, VariantCompound};
pub(crate) use self::emitter::Emitter;
#[cfg(feature = "std")]
pub(crate) use self::forward::forward_to_sink;
#[cfg(feature = "std")]
pub(crate) use self::io_sink::{IoSink, write_and_end};
pub(crate) use self::keys::KeyWriterFactory;
pub use self::output::Loss;
pub(crate) use self::output::{Drain, LOOKAHEAD, Output, line_start, new_line, pad, width};
pub(crate) use self::serializer::Serializer;
#[cfg(feature = "std")]
pub(crate) use self::sink::AnySink;
pub(crate) use self::sink::{BoxedSink, CollectionState, KeyRole, Scalar, Sink};
pub(crate) use self::writer::{CollectionOrigin, Float, Writer};
use crate::error::{Error, Result};
use crate::options::WriteOptions;
use crate::text::scan;

/// Creates a boxed emitter for the format that `W` writes.
pub(crate) fn sink<W: Writer + Send + Sync + UnwindSafe + RefUnwindSafe + 'static>(
    out: Output,
) -> BoxedSink {
    Box::new(Emitter::<W>::new(out))
}

/// Serializes a whole document and returns its bytes. With `as_file`, the last line is terminated.
pub(crate) fn write<S: Sink + ?Sized, T: Serialize + ?Sized>(
    sink: &mut S,
    value: &T,
    as_file: bool,
) -> Result<Vec<u8>> {
    value.serialize(Serializer(&mut *sink))?;
    Ok(sink.finish(as_file))
}

/// Like [`write()`], for a format that is chosen at run time. `T`'s `Serialize` is compiled once
/// for all formats.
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

/// Serializes a whole document to `writer`. That is a trait object, so that `T`'s `Serialize` is
/// compiled once for all types of writer.
#[cfg(feature = "std")]
pub(crate) fn to_writer<W: Writer, T: Serialize + ?Sized>(
    options: &WriteOptions,
    writer: &mut dyn std::io::Write,
    value: &T,
) -> Result<()> {
    write_and_end(
        &mut IoSink::new(Box::new(Emitter::<W>::new(Output::new(options, false))), writer),
        value,
    )
}

pub(crate) fn into_text(bytes: Vec<u8>) -> Result<String> {
    scan::into_string(bytes).map_err(|_| Error::unsupported("the output is not UTF-8"))
}
