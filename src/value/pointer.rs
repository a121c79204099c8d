//! Looking up a nested value by JSON Pointer (RFC 6901).

use alloc::string::String;

use super::Value;

impl Value {
    /// Returns the value that a JSON Pointer (RFC 6901) refers to.
    ///
    /// Each `/` is followed by a key or an index, in which `~1` means `/` and `~0` means `~`. The
    /// empty pointer refers to the whole value. A key matches a string, a keyword or a symbol, as a
    /// `&str` [`Index`](super::Index) does. Keys of other kinds, set elements and the contents of
    /// tagged elements cannot be reached.
    ///
    /// Returns `None` if there is no such value, or if the pointer does not start with `/`.
    ///
    /// ```
    /// let value: notations::Value = "{:db/ports [80 443]}".parse()?;
    /// assert_eq!(value.pointer("/db~1ports/1").unwrap(), 443);
    /// assert_eq!(value.pointer("/db~1ports/2"), None);
    /// # Ok::<(), notations::Error>(())
    /// ```
    #[inline]
    pub fn pointer(&self, pointer: &str) -> Option<&Self> {
        tokens(pointer)?.try_fold(self, |parent, token| match parent {
            Self::Map(map) => map.get(token),
            _ => parent.get(array_index(&token)?),
        })
    }

    /// Returns a mutable reference to the value that [`pointer`](Self::pointer) finds.
    ///
    /// ```
    /// let mut value: notations::Value = "{:ports [80 443]}".parse()?;
    /// *value.pointer_mut("/ports/0").unwrap() = 8080.into();
    /// assert_eq!(value.to_string(), "{:ports [8080 443]}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    #[inline]
    pub fn pointer_mut(&mut self, pointer: &str) -> Option<&mut Self> {
        tokens(pointer)?.try_fold(self, |parent, token| match parent {
            Self::Map(map) => map.get_mut(token),
            _ => parent.get_mut(array_index(&token)?),
        })
    }
}

/// Returns the unescaped reference tokens, or `None` if any text precedes the first `/`.
#[inline]
fn tokens(pointer: &str) -> Option<impl Iterator<Item = String>> {
    let mut parts = pointer.split('/');
    parts.next().filter(|before| before.is_empty())?;
    // `~0` is replaced last, so that `~01` becomes `~1` rather than `/`.
    Some(parts.map(|part| part.replace("~1", "/").replace("~0", "~")))
}

/// Parses an array index, which may have neither a sign nor a leading zero.
#[inline]
fn array_index(token: &str) -> Option<usize> {
    token.parse().ok().filter(|_| matches!(token.as_bytes(), [b'0'] | [b'1'..=b'9', ..]))
}
