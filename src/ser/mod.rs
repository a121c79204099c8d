//! The one serde `Serializer`, generic over a format's [`Writer`].

mod bracketed;
mod compound;
mod emitter;
mod forms;
mod key;
mod keys;
mod output;
mod repeats;
mod serializer;
mod sink;
mod writer;

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::Serialize;

#[cfg(feature = "std")]
pub(crate) use self::compound::{Compound, Outlet, Variant};
pub(crate) use self::emitter::Emitter;
pub use self::output::Loss;
pub(crate) use self::output::{Output, WIDTH, width};
pub(crate) use self::serializer::Serializer;
pub(crate) use self::sink::{BoxedSink, KeyRole, Open, Scalar, Sink};
pub(crate) use self::writer::{Float, Items, Writer};
use crate::error::{Error, Result};
use crate::options::WriteOptions;
use crate::text::scan;

/// Writes a whole document.
#[inline]
pub(crate) fn write<W: Writer, T: Serialize + ?Sized>(out: Output, value: &T) -> Result<W> {
    let mut emitter = Emitter::<W>::new(out);
    value.serialize(Serializer(&mut emitter))?;
    emitter.writer.finish();
    Ok(emitter.writer)
}

#[inline]
pub(crate) fn to_vec<W: Writer, T: Serialize + ?Sized>(
    options: &WriteOptions,
    value: &T,
) -> Result<Vec<u8>> {
    write::<W, T>(Output::new(options, false), value).map(|mut writer| writer.take())
}

#[inline]
pub(crate) fn to_string<W: Writer, T: Serialize + ?Sized>(
    options: &WriteOptions,
    value: &T,
) -> Result<String> {
    into_text(write::<W, T>(Output::new(options, true), value)?.take())
}

fn into_text(bytes: Vec<u8>) -> Result<String> {
    scan::into_string(bytes).map_err(|_| Error::unsupported("the output is not UTF-8"))
}
