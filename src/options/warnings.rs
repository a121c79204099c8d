//! The callback of `ReadOptions::on_warning`, and the data that warnings are computed from.

use alloc::boxed::Box;
use core::fmt;
use core::ops::Range;
use core::panic::AssertUnwindSafe;

use super::ReadOptions;
use crate::error::Warning;
use crate::error::place::Position;

#[cfg(target_has_atomic = "ptr")]
pub(crate) type Shared<T> = alloc::sync::Arc<T>;
/// `on_warning` does not exist on a target without `Arc`, so this is never constructed there.
#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) type Shared<T> = &'static T;

type Listener = Box<dyn Fn(&Warning) + Send + Sync>;

/// The user's warning callback, and the function that finds the warnings.
pub(crate) struct WarningHandler {
    pub(crate) listener: AssertUnwindSafe<Listener>,
    /// Finds and reports the warnings of a document. It is a function pointer so that the code is
    /// linked only into programs that call `on_warning`.
    pub(crate) review: fn(&CompletedRead<'_>),
}

impl fmt::Debug for WarningHandler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WarningHandler").finish_non_exhaustive()
    }
}

/// A possible warning that is recorded during deserialization, because the text alone does not show
/// it.
#[derive(Clone)]
pub(crate) enum PendingWarning {
    /// The span and text of a key that a struct ignored, and the struct's fields.
    UnknownKey(Range<usize>, alloc::string::String, &'static [&'static str]),
    /// An exact number that was read as a float.
    Approximated(Range<usize>),
    /// A complete warning from an Aero tag, and the span to report it at.
    #[cfg(feature = "aero")]
    Ready(Range<usize>, Warning),
}

impl PendingWarning {
    pub(crate) fn span(&mut self) -> &mut Range<usize> {
        match self {
            Self::UnknownKey(span, ..) | Self::Approximated(span) => span,
            #[cfg(feature = "aero")]
            Self::Ready(span, _) => span,
        }
    }

    /// Makes the span relative to `start`.
    pub(crate) fn count_from(&mut self, start: usize) {
        let span = self.span();
        *span = span.start - start..span.end - start;
    }
}

/// A well-formed document or stream item whose last pass is over, so that its warnings can be
/// reported.
pub(crate) struct CompletedRead<'a> {
    /// The name of its format.
    pub(crate) format: &'static str,
    pub(crate) text: &'a [u8],
    /// The position of `text` in its stream.
    pub(crate) origin: Position,
    pub(crate) notes: &'a [PendingWarning],
    pub(crate) options: &'a ReadOptions,
}

impl CompletedRead<'_> {
    /// Reports the warnings to the callback, if there is one.
    pub(crate) fn review(&self) {
        if let Some(warning_handler) = &self.options.warning_handler {
            (warning_handler.review)(self);
        }
    }
}
