//! What the `notations` command takes from the library, beyond the public API.

use std::io::Read;
use std::string::String;
use std::vec::Vec;

pub use crate::convert::{Conversion, check_stream};
pub use crate::file::{Replacement, cannot_write, open};
pub use crate::runtime::check;
pub use crate::ser::Loss;
use crate::{Document, ReadOptions, Result, Value};

/// Reads to the end, within the input limit.
pub fn read_bytes(reader: &mut dyn Read, size: u64, options: &ReadOptions) -> Result<Vec<u8>> {
    crate::stream::read_all(reader, size, options)
}

/// The text of a file's bytes, as UTF-8 with no byte-order mark.
pub fn decode<'a>(bytes: &'a [u8], options: &ReadOptions) -> Result<std::borrow::Cow<'a, [u8]>> {
    crate::de::decode(bytes, options.strict).map(|(_, text)| text)
}

/// Sets a value that came as JSON, so that in edn its keys look like the document's.
pub fn set_in_style(document: &mut Document, path: &str, value: &Value) -> Result<()> {
    document.set_in_style(path, value)
}

/// Checks the spelling of a path.
pub fn check_path(path: &str) -> Result<String> {
    crate::edit::parse_path(path, false).map(|_| path.into())
}
