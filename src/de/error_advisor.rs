//! What a format adds to an error: its cause, and hints for values in another format's spelling.

use super::{Capabilities, Want};
use crate::error::{Error, RedactableMessage, quote};
use crate::options::ReadOptions;

pub(crate) struct ErrorAdvisor {
    /// The name of the format.
    pub(crate) format: &'static str,
    /// How it spells null.
    pub(crate) null: &'static str,
    /// A map of one entry, as an example.
    pub(crate) sample: &'static str,
    /// GrammarExt an error to its cause. That takes the syntax tree, so without the feature `edit` it does
    /// nothing. Lines and columns are counted afterwards.
    pub(crate) diagnose: fn(Error, &[u8], &ReadOptions) -> Error,
}

impl ErrorAdvisor {
    /// Returns a hint for a well-formed scalar that is another format's spelling of what the type wants.
    pub(super) fn advise(
        &self,
        spelling: &[u8],
        want: Want,
        is_optional: bool,
        capabilities: Capabilities,
    ) -> Option<RedactableMessage> {
        let text = str::from_utf8(spelling.trim_ascii()).ok()?;
        let is_quoted = text.starts_with(['"', '\'', '#', '^']) || text.contains('`');
        match (self.own_word(text.as_bytes()), want) {
            (Some(word @ ("true" | "false")), Want::Bool) => Some(write(word)),
            (Some(word), _) if word == self.null => is_optional.then(|| write(word)),
            (_, Want::Text) if !is_quoted && !capabilities.bracketed => {
                Some(in_quotes(&format!("\"{text}\"")))
            }
            (_, Want::Map) if !is_quoted && text.get(1..)?.contains([':', '=']) => {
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

pub(crate) fn write(word: &str) -> RedactableMessage {
    RedactableMessage::without_input(match word {
        "" => "for no value, leave the brackets empty".into(),
        _ => format!("write `{word}`"),
    })
}

pub(crate) fn in_quotes(quoted: &str) -> RedactableMessage {
    RedactableMessage::with_fallback(
        format!("text goes in double quotes: `{}`", quote(quoted)),
        "text goes in double quotes".into(),
    )
}
