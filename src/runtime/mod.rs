//! Reading and writing in a format that is chosen at run time.

mod check;
mod names;
mod reading;
#[cfg(feature = "std")]
mod streams;
mod writing;

#[cfg(feature = "cli")]
pub(crate) use self::check::Checked;
pub use self::check::check;
pub use self::reading::Deserializer;
pub(crate) use self::reading::read;
#[cfg(feature = "cli")]
pub(crate) use self::streams::window_reader;
#[cfg(feature = "std")]
pub use self::writing::Serializer;
