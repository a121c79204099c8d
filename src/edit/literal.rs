//! A value that is given as its spelling.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::find::Detail;
use super::patch::New;
use super::path::{Place, under};
use super::sheet::Sheet;
use super::{Document, refusal};
use crate::Value;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{Family, Form, Kind};

impl Document {
    /// Returns the value at `path` as it is spelt, with its tags and the comments inside it.
    /// [`Self::set_literal`] takes the result.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let document = Document::from_str(Format::Edn, "{:mask 0xFF :key #env KEY}")?;
    /// assert_eq!(document.literal("mask")?, "0xFF");
    /// assert_eq!(document.literal("key")?, "#env KEY");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the path is malformed or leads to nothing, or the value is not written in one place, as with a
    /// merge in JIGSon.
    #[inline]
    pub fn literal(&self, path: &str) -> Result<String> {
        let spelling =
            self.places(path, Detail::Place).and_then(|places| self.spelling_at(&places, false));
        spelling.map(|(text, _)| text).map_err(|error| self.named(error))
    }

    /// Returns the text of a value. With `unindent`, its lines lose the indentation of their place, and
    /// their offsets are returned too.
    #[inline]
    pub(super) fn spelling_at(
        &self,
        places: &[Place],
        unindent: bool,
    ) -> Result<(String, Vec<usize>)> {
        let segments = Vec::from_iter(places.iter().map(Place::segment));
        let spelling = self.with_entry(&segments, |sheet, entry| {
            let entry = entry.map(|(parent, index)| sheet.entry(parent, *index));
            let (start, node) = entry.map_or_else(
                || (0, sheet.root()),
                |entry| (entry.key_span.end.max(entry.span.start), entry.value),
            );
            let metadata =
                sheet.tokens_in(start..node.span.start).find(|token| token.kind == Kind::Metadata);
            let is_bracketed = sheet.family() == Family::Bracketed;
            let span = if is_bracketed {
                node.inner
            } else {
                metadata.map_or(node.span.start, |token| token.start())..node.span.end
            };
            let indent = if sheet.family() == Family::Aligned {
                sheet.indent_to(span.start).len()
            } else {
                sheet.line_indent(span.start).len()
            };
            let (mut text, mut line_starts, mut from) = (Vec::new(), Vec::new(), span.start);
            for feed in span
                .clone()
                .filter(|&at| unindent && sheet.text[at] == b'\n' && !sheet.is_in_token(at))
            {
                text.extend(&sheet.text[from..=feed]);
                line_starts.extend(sheet.next_line(feed + 1).is_none().then_some(text.len()));
                from = sheet.skip_blanks(feed + 1).min(feed + 1 + indent).min(span.end);
            }
            text.extend(&sheet.text[from..span.end]);
            (node.form != Form::Splice).then_some((String::from_utf8(text).ok()?, line_starts))
        })?;
        // Dotted keys can add to a map from elsewhere.
        let is_whole = |text: &str| {
            let literal = (self.editing().has_references && !places.is_empty())
                .then(|| self.parse_literal(text).ok())
                .flatten();
            literal.is_none_or(|literal| {
                literal.has_references
                    || self.model(places).is_ok_and(|value| value == literal.value)
            })
        };
        let error = || {
            under(
                Error::new(ErrorKind::Path, "this value is not written in one place as text")
                    .with_hint("`get` returns its value, which `set` takes"),
                &segments,
            )
        };
        spelling.filter(|(text, _)| is_whole(text)).ok_or_else(error)
    }

    /// Checks that `text` is exactly one value, by reading it as that of a map's only entry.
    pub(super) fn parse_literal(&self, text: &str) -> Result<Box<New>> {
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
            error.hint().map(String::from).into_iter().fold(refusal, Error::with_hint)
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
        Ok(Box::new(New {
            value,
            literal: Some(text.into()),
            line_starts: Vec::new(),
            has_references,
        }))
    }
}
