//! Deserializing with the grammar alone. Tests and fuzz targets compare the fast paths with this
//! reference.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use serde_core::Deserialize;

use crate::de::{
    Capabilities, Core, Cursor, ErrorAdvisor, FastPath, Frame, Grammar, KeyToken, Mark, Requested,
    Token,
};
use crate::error::{Error, Result};
use crate::format::{AnyReader, Format};
use crate::options::ReadOptions;
use crate::text::seen::KeyClass;

/// A reader whose fast paths all fall back to the grammar.
struct NoFastPath<'de>(AnyReader<'de>);

/// Like [`ReadOptions::from_slice`], but neither the core nor the grammar takes a fast path.
///
/// # Errors
///
/// Returns an error if `bytes` is not a valid document in `format`, exceeds a limit in `options`,
/// or does not match `T`.
pub fn read_without_fast_paths<'de, T: Deserialize<'de>>(
    format: Format,
    bytes: &'de [u8],
    options: &ReadOptions,
) -> Result<T> {
    let mut reader = NoFastPath(AnyReader::new(format, format.input(bytes)?, options));
    reader.cursor().has_fast_paths = false;
    Core::new(reader, options.clone()).document(PhantomData)
}

macro_rules! forward {
    ($($method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        fn $method(&mut self, $($argument: $type),*) -> $result {
            self.0.$method($($argument),*)
        }
    )*};
}

impl<'de> Grammar<'de> for NoFastPath<'de> {
    forward! {
        cursor() -> &mut Cursor<'de>;
        error_advisor() -> Option<&'static ErrorAdvisor>;
        begin() -> Result<()>;
        end() -> Result<()>;
        next(requested: Requested) -> Result<Token<'de>>;
        next_item(frame: &mut Frame) -> Result<bool>;
        next_entry(frame: &mut Frame) -> Result<bool>;
        key(frame: &Frame) -> Result<Option<KeyToken<'de>>>;
        after_key(frame: &Frame) -> Result<()>;
        span(mark: Mark) -> Option<Range<usize>>;
        explain(error: Error, mark: Mark) -> Error;
        identify(out: &mut Vec<u8>) -> Result<Option<KeyClass>>;
        looks_ahead() -> bool;
        recover(error: Error) -> Result<()>;
    }
}

impl<'de> FastPath<'de> for NoFastPath<'de> {
    const CAPABILITIES: Capabilities = AnyReader::CAPABILITIES;
    const HAS_FAST_PATHS: bool = false;

    fn fast_seq(&mut self) -> Option<Frame> {
        None
    }

    fn fast_map(&mut self) -> Option<Frame> {
        None
    }
}
