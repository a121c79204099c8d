//! The options of reading and writing, as plain data. The entry points that take them are in
//! `runtime`.

mod read;
mod watch;
mod write;

pub use self::read::ReadOptions;
pub(crate) use self::read::Tags;
pub(crate) use self::watch::{Note, Reading, Shared, Watcher};
pub(crate) use self::write::Opaque;
pub use self::write::{Keys, NonFinite, Style, WriteOptions};

const DEFAULT_DEPTH: usize = 128;

/// A format, by its place in the table of formats, which lies above the options.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FormatIndex(pub(crate) u8);
