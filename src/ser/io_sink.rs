//! Serializing to an `io::Write` in chunks, so that a large document is not held in memory.

#![allow(private_interfaces, reason = "users never hold one")]

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use std::io::{self, Write};

use serde_core::Serialize;

use super::output::{Drain, Output};
use super::serializer::Serializer;
use super::sink::{CollectionState, KeyRole, Scalar, Sink, ValueHints};
use crate::error::Result;
use crate::text::kind::{Marker, Shape};

/// The number of bytes to buffer before each write.
const CHUNK_SIZE: usize = 32 << 10;

/// A sink that forwards to another, and after each item flushes finished text to `writer` if enough
/// is buffered.
#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct IoSink<W, S: ?Sized> {
    sink: Box<S>,
    pub(crate) writer: W,
    /// The buffer length at which the next flush is attempted.
    flush_threshold: usize,
    /// The kind of the writer's first error. All later writes fail too, in case a `Serialize`
    /// implementation ignores the error and continues.
    io_error: Option<io::ErrorKind>,
}

impl<W: Write, S: Sink + ?Sized> IoSink<W, S> {
    pub(crate) fn new(sink: Box<S>, writer: W) -> Self {
        Self { sink, writer, flush_threshold: CHUNK_SIZE, io_error: None }
    }

    #[inline(never)]
    fn flush_final_text(&mut self) -> Result<()> {
        let Self { sink, writer, io_error, .. } = self;
        sink.release(&mut |text| send(writer, io_error, text))?;
        // Text that was held back is scanned again by the next flush. Growing the interval with it
        // keeps the total time linear.
        let held = self.sink.out().bytes.len();
        self.flush_threshold = held + CHUNK_SIZE.max(held / 2);
        Ok(())
    }
}

fn send(writer: &mut dyn Write, io_error: &mut Option<io::ErrorKind>, text: &[u8]) -> Result<()> {
    let sent = io_error.map_or_else(|| writer.write_all(text), |kind| Err(kind.into()));
    Ok(sent.inspect_err(|error| *io_error = Some(error.kind()))?)
}

/// Serializes a whole document to an [`IoSink`], and writes out the rest of its buffer.
pub(crate) fn write_and_end<S: Sink + ?Sized, T: Serialize + ?Sized>(
    io_sink: &mut S,
    value: &T,
) -> Result<()> {
    value.serialize(Serializer(&mut *io_sink))?;
    io_sink.end()
}

macro_rules! forward {
    ($($method:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline(always)]
        fn $method(&mut self, $($argument: $type),*) $(-> $result)? {
            self.sink.$method($($argument),*)
        }
    )*};
}

impl<W: Write, S: Sink + ?Sized> Sink for IoSink<W, S> {
    #[inline(always)]
    fn end_item(&mut self, open: CollectionState) -> Result<()> {
        self.sink.end_item(open)?;
        if self.sink.out().bytes.len() < self.flush_threshold {
            Ok(())
        } else {
            self.flush_final_text()
        }
    }

    fn end(&mut self) -> Result<()> {
        send(&mut self.writer, &mut self.io_error, &self.sink.finish(false))
    }

    fn restart(&mut self) {
        (self.flush_threshold, self.io_error) = (CHUNK_SIZE, None);
        self.sink.restart();
    }

    fn wants_digits(&self) -> bool {
        self.sink.wants_digits()
    }

    #[cfg(feature = "schemars-1")]
    forward! {
        skip_field(name: &str);
    }

    forward! {
        scalar(scalar: Scalar<'_>) -> Result<()>;
        bool(value: bool) -> Result<()>;
        u64(value: u64) -> Result<()>;
        i64(value: i64) -> Result<()>;
        f64(value: f64) -> Result<()>;
        str(text: &str) -> Result<()>;
        name(name: &str) -> Result<()>;
        none() -> Result<()>;
        set_skippable(is_skippable: bool);
        some();
        bytes(bytes: &[u8]) -> Result<()>;
        hints() -> &mut ValueHints;
        apply_marker(marker: Marker) -> ValueHints;
        open(shape: Shape, role: KeyRole, may_repeat: bool) -> Result<CollectionState>;
        open_struct(name: &'static str) -> Result<CollectionState>;
        open_variant(name: &'static str) -> Result<CollectionState>;
        item(open: CollectionState);
        field(open: CollectionState, name: &'static str) -> Result<()>;
        check_field(name: &str, count: usize) -> Result<()>;
        close_struct(open: CollectionState) -> Result<()>;
        begin_key(open: CollectionState);
        key(open: CollectionState, key: Scalar<'_>) -> Result<()>;
        compound_key(open: CollectionState) -> Result<&mut dyn Sink>;
        end_key(open: CollectionState) -> Result<()>;
        begin_key_capture() -> CollectionState;
        end_key_capture() -> Option<String>;
        close(open: CollectionState) -> Result<()>;
        close_with_comments(open: CollectionState, comments: &[String]) -> Result<()>;
        comment(lines: &[String]);
        trailing_comment(lines: &[String]);
        release(drain: Drain<'_>) -> Result<()>;
        finish(as_file: bool) -> Vec<u8>;
        out() -> &mut Output;
    }
}
