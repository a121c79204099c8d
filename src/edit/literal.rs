//! A value that is given as its spelling.

use alloc::boxed::Box;

use super::patch::New;
use super::sheet::Sheet;
use super::{Document, refusal};
use crate::Value;
use crate::error::{Error, Result};
use crate::syntax::{Family, Kind};

impl Document {
    /// Checks that `text` is exactly one value, by reading it as that of a map's only entry.
    pub(super) fn literal(&self, text: &str) -> Result<Box<New>> {
        let editing = self.editing();
        let text = if editing.is_untyped { text } else { text.trim_ascii() };
        let [open, close] = match editing.family {
            Family::Aligned => ["{\"k\" ", "\n}"],
            Family::Braced => ["{\"k\": ", "\n}"],
            Family::Bracketed => ["k[", "]"],
        };
        let (whole, options) = ([open, text, close].concat(), self.plain_options().one_root());
        let not_one = || refusal("the literal must be exactly one value");
        let malformed = |error: Error| {
            let refusal =
                refusal(&format!("the literal is not exactly one value: {}", error.message()));
            error
                .hint()
                .map(alloc::string::String::from)
                .into_iter()
                .fold(refusal, Error::with_hint)
        };
        let sheet = Sheet::new(self.format, whole.as_bytes(), &options).map_err(malformed)?;
        let root = sheet.parent(&sheet.root());
        let entry = (root.len() == 1).then(|| sheet.entry(&root, 0)).ok_or_else(not_one)?;
        let is_all = match editing.family {
            Family::Bracketed => entry.span.end == whole.len(),
            _ => {
                let mut before = sheet.tokens_in(open.len()..entry.value.span.start);
                entry.span.end == open.len() + text.len()
                    && before.all(|token| token.kind == Kind::Metadata)
            }
        };
        if !is_all {
            return Err(not_one());
        }
        let has_references = sheet.has_references();
        let value = match has_references {
            true => Value::Null,
            false => {
                options.from_slice::<Value>(self.format, whole.as_bytes()).map_err(malformed)?["k"]
                    .take()
            }
        };
        Ok(Box::new(New { value, literal: Some(text.into()), has_references }))
    }
}
