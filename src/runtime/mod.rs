//! Reading and writing in a format that is chosen at run time.

mod check;
mod names;
mod reading;
#[cfg(feature = "std")]
mod streams;
#[cfg(target_has_atomic = "ptr")]
pub(crate) mod unhurried;
mod warnings;
mod writing;

pub(crate) use self::check::{Checked, check, diagnose, is_vacant, review};
pub use self::reading::Deserializer;
pub(crate) use self::reading::{read, walk};
#[cfg(feature = "std")]
pub(crate) use self::streams::window_reader;
#[cfg(feature = "layers")]
pub(crate) use self::warnings::unknown_key;
#[cfg(feature = "std")]
pub use self::writing::Serializer;
