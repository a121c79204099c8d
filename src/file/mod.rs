//! Reads and writes files: chooses the format by the extension, and replaces a file's content
//! safely.

#[cfg(any(feature = "edit", not(feature = "_format")))]
mod document;
mod lock;
mod path;
mod replace;
mod system;

#[cfg(any(feature = "figment-0_10", feature = "config-0_15", feature = "cli"))]
pub(crate) use self::path::read_bytes;
#[cfg(any(feature = "figment-0_10", feature = "layers"))]
pub(crate) use self::path::read_file;
pub use self::path::{from_path, to_path};
pub use self::replace::Replacement;
