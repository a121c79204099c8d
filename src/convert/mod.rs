//! Passing a document from a reader to a writer with no tree, to convert it or only to check it.

#[cfg(feature = "cli")]
mod conversion;
mod notes;
mod nowhere;
mod transcode;

use alloc::boxed::Box;
use core::cell::RefCell;

#[cfg(feature = "cli")]
pub use self::conversion::{Conversion, check_stream};
#[cfg(feature = "cli")]
pub(crate) use self::notes::Notes;
use self::nowhere::Nowhere;
use self::transcode::{Job, Root};
use crate::error::Result;
use crate::format::with_format;
use crate::ser::{Emitter, Output};
use crate::{Format, ReadOptions, WriteOptions, de};

/// Checks all of a document, repeated keys too. Jevko is judged by its syntax alone.
pub fn check(format: Format, bytes: &[u8], options: &ReadOptions) -> Result<()> {
    #[cfg(feature = "jevko")]
    if format == Format::Jevko {
        return crate::jevko::check_syntax(bytes, options);
    }
    run(format, bytes, options, Root { job: &checking_job(), notes: None, is_wrapped: false })
}

fn checking_job() -> RefCell<Job> {
    let out = Output::new(&WriteOptions::new().max_depth(usize::MAX), false);
    Job::new(Box::new(Emitter::<Nowhere>::new(out)), false)
}

fn run(format: Format, bytes: &[u8], options: &ReadOptions, root: Root<'_>) -> Result<()> {
    let result: Result<()> = with_format!(format, module => {
        de::read::<module::FormatReader<'_>, _>(de::input::<module::FormatReader<'_>>(bytes)?, options, root)
    });
    result.map_err(|error| root.job.borrow_mut().blame(error))
}
