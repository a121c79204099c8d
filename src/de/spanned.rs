//! `Spanned`, which records where in the input a value was found.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, DerefMut, Range};

use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

use super::read_under;
use crate::error::Error;
use crate::error::place::Position;
use crate::text::kind::Marker;

/// A value or a key with its span in the input, so that your own validation errors can point to it.
///
/// Under `flatten`, in an untagged enum and with other crates' deserializers, the value is
/// deserialized but has no span. Serialization, comparison and hashing use only the value.
///
/// ```
/// use notations::Spanned;
///
/// let ports: Vec<Spanned<u16>> = notations::edn::from_str("[80\n 443]")?;
/// assert_eq!(*ports[1].get_ref(), 443);
/// assert_eq!((ports[1].line(), ports[1].column(), ports[1].span()), (Some(2), Some(2), Some(5..8)));
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Spanned<T> {
    value: T,
    range: Option<SourceRange>,
}

/// A byte range, and the line and column of its start.
#[derive(Clone, Copy, Debug)]
struct SourceRange {
    start: usize,
    end: usize,
    line: usize,
    column: usize,
}

impl<T> Spanned<T> {
    /// Consumes the wrapper and returns the value.
    pub fn into_inner(self) -> T {
        self.value
    }

    /// Returns a reference to the value.
    pub fn get_ref(&self) -> &T {
        &self.value
    }

    /// Returns a mutable reference to the value.
    pub fn get_mut(&mut self) -> &mut T {
        &mut self.value
    }

    /// Returns the byte range of the value in the input, if it is known.
    pub fn span(&self) -> Option<Range<usize>> {
        self.range.map(|range| range.start..range.end)
    }

    /// Returns the line where the value starts, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.range.map(|range| range.line)
    }

    /// Returns the column where the value starts, counted in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.range.map(|range| range.column)
    }

    /// Creates an error that points to this value, for your own validation.
    ///
    /// Call [`Error::with_source`] on it to include the source line.
    ///
    /// ```
    /// let text = "[4\n 0]";
    /// let workers: Vec<notations::Spanned<u8>> = notations::edn::from_str(text)?;
    /// let error = workers[1].error("must be at least 1").with_source(text).with_file("app.edn");
    /// assert_eq!(format!("{error:#}"), "app.edn:2:2: must be at least 1\n  |\n2 |  0]\n  |  ^");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn error(&self, message: impl fmt::Display) -> Error {
        let range = self.range.map(|SourceRange { start, end, line, column }| {
            (start..end, Position { offset: start, line, column })
        });
        Error::custom_at(format!("{message}"), range)
    }
}

/// Wraps a value that has no span.
impl<T> From<T> for Spanned<T> {
    fn from(value: T) -> Self {
        Self { value, range: None }
    }
}

impl<T> Deref for Spanned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Spanned<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

/// Lets a map with `Spanned<String>` keys be searched by `&str`.
impl core::borrow::Borrow<str> for Spanned<alloc::string::String> {
    fn borrow(&self) -> &str {
        &self.value
    }
}

impl<T: PartialEq> PartialEq for Spanned<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Eq> Eq for Spanned<T> {}

impl<T: PartialOrd> PartialOrd for Spanned<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}

impl<T: Ord> Ord for Spanned<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value.cmp(&other.value)
    }
}

impl<T: Hash> Hash for Spanned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl<T: fmt::Display> fmt::Display for Spanned<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl<T: Serialize> Serialize for Spanned<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Spanned<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (value, [start, end, line, column]) =
            read_under::<T, (), D>(Marker::Spanned, deserializer)?;
        Ok(Self { value, range: (line > 0).then_some(SourceRange { start, end, line, column }) })
    }
}
