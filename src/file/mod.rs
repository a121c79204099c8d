//! Reads and writes files: chooses the format by the extension, and replaces a file's content
//! safely.
//!
//! [`to_path`] replaces a file's content only once all of the new content is ready. A
//! [`Replacement`] does the same for content that you write yourself.
//!
//! Requires the `std` feature.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("ports.edn");
//! notations::file::to_path(&path, &[80, 443])?;
//! let ports: Vec<u16> = notations::file::from_path(&path)?;
//! assert_eq!(ports, [80, 443]);
//! # Ok::<(), notations::Error>(())
//! ```

#[cfg(any(feature = "edit", not(feature = "_format")))]
#[cfg_attr(docsrs, doc(cfg(all(feature = "std", feature = "edit"))))]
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
