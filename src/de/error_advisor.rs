//! What a format adds to an error: its likely cause, and hints for values that are written in
//! another format's syntax.

use super::{Capabilities, Requested};
use crate::error::{Error, RedactableMessage, quote};
use crate::options::ReadOptions;

/// The facts about a format that error messages need.
pub(crate) struct ErrorAdvisor {
    /// The name of the format.
    pub(crate) format: &'static str,
    /// How the format writes null.
    pub(crate) null: &'static str,
    /// An example of a map with one entry.
    pub(crate) sample: &'static str,
    /// Moves an error to its likely cause. This needs the syntax tree, so it does nothing without
    /// the `edit` feature. Lines and columns are computed afterwards.
    pub(crate) diagnose: fn(Error, &[u8], &ReadOptions) -> Error,
}

impl ErrorAdvisor {
    /// Returns a hint if a well-formed scalar is another format's way to write what the type
    /// expects, such as `yes` for `true`.
    pub(super) fn advise(
        &self,
        spelling: &[u8],
        requested: Requested,
        is_optional: bool,
        capabilities: Capabilities,
    ) -> Option<RedactableMessage> {
        let text = str::from_utf8(spelling.trim_ascii()).ok()?;
        let is_quoted = text.starts_with(['"', '\'', '#', '^']) || text.contains('`');
        match (self.own_word(text.as_bytes()), requested) {
            (Some(word @ ("true" | "false")), Requested::Bool) => Some(write(word)),
            (Some(word), _) if word == self.null => is_optional.then(|| write(word)),
            (_, Requested::Text) if !is_quoted && !capabilities.bracketed => {
                Some(in_quotes(&format!("\"{text}\"")))
            }
            (_, Requested::Map) if !is_quoted && text.get(1..)?.contains([':', '=']) => {
                Some(RedactableMessage::without_input(format!(
                    "entries are written as in `{}`",
                    self.sample
                )))
            }
            _ => None,
        }
    }

    /// Returns this format's spelling of the boolean or null that another format spells as `word`.
    pub(crate) fn own_word(&self, word: &[u8]) -> Option<&'static str> {
        let is_among =
            |words: &[&str]| words.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()));
        match () {
            () if is_among(&["true", "yes", "on"]) => Some("true"),
            () if is_among(&["false", "no", "off"]) => Some("false"),
            () => is_among(&["null", "none", "nil", "undefined", "~"]).then_some(self.null),
        }
    }
}

/// Returns a hint to write `word`. The empty word is Jevko's null.
pub(crate) fn write(word: &str) -> RedactableMessage {
    RedactableMessage::without_input(match word {
        "" => "for no value, leave the brackets empty".into(),
        _ => format!("write `{word}`"),
    })
}

/// Returns a hint that text needs double quotes, with `quoted` as the example.
pub(crate) fn in_quotes(quoted: &str) -> RedactableMessage {
    RedactableMessage::with_fallback(
        format!("text goes in double quotes: `{}`", quote(quoted)),
        "text goes in double quotes".into(),
    )
}
