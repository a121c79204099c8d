//! A message or a hint, and what is left of it where the file's text must not be shown.

use alloc::string::String;

#[derive(Clone)]
pub(crate) struct Words {
    pub(super) text: String,
    /// How to say it with none of the file's text, if that is known.
    discreet: Option<String>,
}

/// Words that are in the program hold nothing of a file.
impl From<&'static str> for Words {
    fn from(text: &'static str) -> Self {
        Self::own(text.into())
    }
}

/// Words that were put together may hold the file's text, but only after a backtick or a quote.
impl From<String> for Words {
    fn from(text: String) -> Self {
        Self { text, discreet: None }
    }
}

impl Words {
    /// Words that hold none of the file's text.
    pub(crate) fn own(text: String) -> Self {
        Self::or(text.clone(), text)
    }

    pub(crate) fn or(text: String, discreet: String) -> Self {
        Self { text, discreet: Some(discreet) }
    }

    pub(super) fn append(&mut self, mut more: Self) {
        let text = [&*self.text, &more.text].concat();
        self.conceal();
        more.conceal();
        *self = Self::or(text, [&*self.text, &more.text].concat());
    }

    pub(super) fn conceal(&mut self) {
        if let Some(discreet) = &self.discreet {
            self.text.clone_from(discreet);
        } else if let Some(at) = self.text.bytes().position(|byte| matches!(byte, b'`' | b'"')) {
            self.text.truncate(at);
            self.text.push('…');
        }
    }
}
