//! Messages and hints that can be redacted, for when text from the input must not be shown.

use alloc::string::String;

/// The text of a message or a hint, and optionally its redacted form.
#[derive(Clone)]
pub(crate) struct RedactableMessage {
    pub(super) text: String,
    /// The same message without any text from the input. If this is `None`, redaction cuts the
    /// message at its first backtick or double quote.
    redacted: Option<String>,
}

/// A string literal contains no input, so it is never redacted.
impl From<&'static str> for RedactableMessage {
    fn from(text: &'static str) -> Self {
        Self::without_input(text.into())
    }
}

/// A formatted message may contain input, but only after a backtick or a double quote.
impl From<String> for RedactableMessage {
    fn from(text: String) -> Self {
        Self { text, redacted: None }
    }
}

impl RedactableMessage {
    /// Creates a message that contains no input, and so is never redacted.
    pub(crate) fn without_input(text: String) -> Self {
        Self::with_fallback(text.clone(), text)
    }

    /// Creates a message with an explicit redacted form.
    pub(crate) fn with_fallback(text: String, redacted: String) -> Self {
        Self { text, redacted: Some(redacted) }
    }

    /// Appends `more` to both the full and the redacted form.
    pub(super) fn append(&mut self, mut more: Self) {
        let text = [&*self.text, &more.text].concat();
        self.redact();
        more.redact();
        *self = Self::with_fallback(text, [&*self.text, &more.text].concat());
    }

    /// Replaces the text by its redacted form.
    pub(super) fn redact(&mut self) {
        if let Some(redacted) = &self.redacted {
            self.text.clone_from(redacted);
        } else if let Some(at) = self.text.bytes().position(|byte| matches!(byte, b'`' | b'"')) {
            self.text.truncate(at);
            self.text.push('…');
        }
    }
}
