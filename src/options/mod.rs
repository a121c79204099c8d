//! `ReadOptions` and `WriteOptions`, as plain data. Their methods that deserialize and serialize
//! are in `runtime`.

mod read;
mod warnings;
mod write;

pub use self::read::ReadOptions;
pub(crate) use self::read::Tags;
pub(crate) use self::warnings::{CompletedRead, PendingWarning, Shared, WarningHandler};
pub(crate) use self::write::Opaque;
pub use self::write::{Keys, NonFinite, Style, WriteOptions};

const DEFAULT_DEPTH: usize = 128;

/// The index of a format in `Format::ALL`. The options cannot name `Format`, which depends on them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FormatIndex(pub(crate) u8);
