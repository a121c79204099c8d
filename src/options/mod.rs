//! The options of reading and writing, as plain data. The entry points that take them are in
//! `api`.

mod read;
mod write;

pub use self::read::ReadOptions;
pub use self::write::{Keys, NonFinite, Style, WriteOptions};

const DEFAULT_DEPTH: usize = 128;
