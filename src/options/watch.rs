//! What a reading owes to a program that has asked for warnings.

use alloc::boxed::Box;
use core::fmt;
use core::ops::Range;
use core::panic::AssertUnwindSafe;

use super::ReadOptions;
use crate::error::Warning;
use crate::error::place::Position;

#[cfg(target_has_atomic = "ptr")]
pub(crate) type Shared<T> = alloc::sync::Arc<T>;
/// A target that has no `Arc` cannot ask for warnings, and never makes one of these.
#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) type Shared<T> = &'static T;

type Listener = Box<dyn Fn(&Warning) + Send + Sync>;

pub(crate) struct Watcher {
    pub(crate) listener: AssertUnwindSafe<Listener>,
    /// Gives the warnings of a reading. It is a pointer so that only a program that asks links them.
    pub(crate) review: fn(&Reading<'_>),
}

impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watcher").finish_non_exhaustive()
    }
}

/// What only a typed read can see, at a span of the text.
#[derive(Clone)]
pub(crate) enum Note {
    /// A key, and its text, whose value was ignored by a struct that has these fields.
    UnknownKey(Range<usize>, alloc::string::String, &'static [&'static str]),
    /// An exact number that was read as a float.
    Approximated(Range<usize>),
    /// A warning of a tag's own, which is to have this span.
    #[cfg(feature = "aero")]
    Ready(Range<usize>, Warning),
}

impl Note {
    pub(crate) fn span(&mut self) -> &mut Range<usize> {
        match self {
            Self::UnknownKey(span, ..) | Self::Approximated(span) => span,
            #[cfg(feature = "aero")]
            Self::Ready(span, _) => span,
        }
    }

    /// Makes its span one of the text that starts at `start`.
    pub(crate) fn count_from(&mut self, start: usize) {
        let span = self.span();
        *span = span.start - start..span.end - start;
    }
}

/// A well-formed text that has been read for the last time.
pub(crate) struct Reading<'a> {
    /// The name of its format.
    pub(crate) format: &'static str,
    pub(crate) text: &'a [u8],
    /// Where it starts in its stream.
    pub(crate) origin: Position,
    pub(crate) notes: &'a [Note],
    pub(crate) options: &'a ReadOptions,
}

impl Reading<'_> {
    pub(crate) fn review(&self) {
        if let Some(watcher) = &self.options.watcher {
            (watcher.review)(self);
        }
    }
}
