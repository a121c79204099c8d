//! A sink whose text goes on to a writer while the value is still being written.

#![allow(private_interfaces, reason = "users never hold one")]

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use std::io::{self, Write};

use serde_core::Serialize;

use super::output::{Drain, Output};
use super::serializer::Serializer;
use super::sink::{KeyRole, Marks, CollectionState, Scalar, Sink};
use crate::error::Result;
use crate::text::kind::{Marker, Shape};

/// How much text is gathered for one write.
const CHUNK: usize = 32 << 10;

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct IoSink<W, S: ?Sized> {
    sink: Box<S>,
    pub(crate) writer: W,
    /// With that much text in the sink, what is final of it is passed on.
    full_at: usize,
    /// How the writer failed. That is final, even if a `Serialize` drops the error and goes on.
    failure: Option<io::ErrorKind>,
}

impl<W: Write, S: Sink + ?Sized> IoSink<W, S> {
    pub(crate) fn new(sink: Box<S>, writer: W) -> Self {
        Self { sink, writer, full_at: CHUNK, failure: None }
    }

    #[inline(never)]
    fn pass_on(&mut self) -> Result<()> {
        let Self { sink, writer, failure, .. } = self;
        sink.release(&mut |text| send(writer, failure, text))?;
        // What is held is looked at again, so the steps grow with it.
        let held = self.sink.out().bytes.len();
        self.full_at = held + CHUNK.max(held / 2);
        Ok(())
    }
}

fn send(writer: &mut dyn Write, failure: &mut Option<io::ErrorKind>, text: &[u8]) -> Result<()> {
    let sent = failure.map_or_else(|| writer.write_all(text), |kind| Err(kind.into()));
    Ok(sent.inspect_err(|error| *failure = Some(error.kind()))?)
}

/// Writes a whole document through a pipe.
pub(crate) fn write_and_end<S: Sink + ?Sized, T: Serialize + ?Sized>(pipe: &mut S, value: &T) -> Result<()> {
    value.serialize(Serializer(&mut *pipe))?;
    pipe.end()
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
        if self.sink.out().bytes.len() < self.full_at { Ok(()) } else { self.pass_on() }
    }

    fn end(&mut self) -> Result<()> {
        send(&mut self.writer, &mut self.failure, &self.sink.finish(false))
    }

    fn restart(&mut self) {
        (self.full_at, self.failure) = (CHUNK, None);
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
        marks() -> &mut Marks;
        mark(marker: Marker) -> Marks;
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
        recall_key() -> CollectionState;
        recalled_key() -> Option<String>;
        close(open: CollectionState) -> Result<()>;
        close_with_comments(open: CollectionState, remarks: &[String]) -> Result<()>;
        comment(lines: &[String]);
        remark(lines: &[String]);
        release(drain: Drain<'_>) -> Result<()>;
        finish(as_file: bool) -> Vec<u8>;
        out() -> &mut Output;
    }
}
