//! Key paths, such as `upstreams[1].port`, in the syntax that errors print and the editor accepts.

use alloc::string::String;

use crate::text::escape;

/// One segment of a key path.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum KeyStep {
    /// A key that is text.
    Key(String),
    /// An item of a sequence.
    Index(usize),
    /// Any other edn key, printed as edn.
    Edn(String),
}

/// Returns `true` if `c` is allowed in an unquoted key of a path.
pub(crate) fn is_bare(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-' | '?' | '!' | '*' | '+' | '$' | '@')
}

impl KeyStep {
    pub(super) fn prepend_to(&self, path: &mut String) {
        if !path.is_empty() && !path.starts_with('[') {
            path.insert(0, '.');
        }
        match self {
            Self::Key(key) if !key.is_empty() && key.chars().all(is_bare) => {
                path.insert_str(0, key)
            }
            Self::Key(key) => path.insert_str(0, &escape::to_json(key)),
            Self::Index(index) => path.insert_str(0, &format!("[{index}]")),
            Self::Edn(key) => path.insert_str(0, &format!("[{key}]")),
        }
    }
}
