//! Files: the format by extension, encodings, and replacing a file whole.

mod encoding;
#[cfg(feature = "std")]
mod path;
#[cfg(feature = "std")]
mod replace;
#[cfg(feature = "std")]
mod system;

pub(crate) use self::encoding::{Encoding, decode};
#[cfg(feature = "figment-0_10")]
pub(crate) use self::path::read_bytes;
#[cfg(feature = "cli")]
pub use self::path::{cannot_write, open};
#[cfg(feature = "std")]
pub use self::path::{from_path, to_path};
#[cfg(feature = "std")]
pub(crate) use self::path::{read_all, read_file, too_large, write_file};
#[cfg(feature = "std")]
pub use self::replace::Replacement;
