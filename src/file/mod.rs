//! Files: the format by extension, and replacing a file's content.

mod document;
mod path;
mod replace;
mod system;

pub use self::path::{from_path, to_path};
#[cfg(feature = "figment-0_10")]
pub(crate) use self::path::{read_bytes, read_file};
pub use self::replace::Replacement;
