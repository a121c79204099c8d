//! Literals: values that are read or written as source text in the document's own format.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::context::EditContext;
use super::find::Detail;
use super::patch::NewValue;
use super::path::{ResolvedStep, path_error, to_segments, with_path};
use super::{Document, edit_error};
use crate::Value;
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Error, Result};
use crate::syntax::{Family, Kind, ValueForm};

impl Document {
    /// Returns the source text of the value at `path`, including its tags and the comments inside
    /// it.
    ///
    /// The result can be passed to [`Self::set_literal`].
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let document = Document::from_str(Format::Edn, "{:mask 0xFF :key #env KEY}")?;
    /// assert_eq!(document.literal("mask")?, "0xFF");
    /// assert_eq!(document.literal("key")?, "#env KEY");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the path is malformed or does not exist, or if the
    /// value is not written in one place, as with a merge in JIGSon.
    #[inline]
    pub fn literal(&self, path: &str) -> Result<String> {
        let spelling = self
            .resolve(path, Detail::Position)
            .and_then(|resolved| self.source_text_at(&resolved, false));
        spelling.map(|(text, _)| text).map_err(|error| self.present(error))
    }

    /// Returns the source text of a value. With `unindent`, the indentation that comes from the
    /// value's position is removed from its lines, and the offsets of those lines are returned too.
    #[inline]
    pub(super) fn source_text_at(
        &self,
        resolved: &[ResolvedStep],
        unindent: bool,
    ) -> Result<(String, Vec<usize>)> {
        let segments = to_segments(resolved);
        let spelling = self.with_entry(&segments, |context, entry| {
            let entry = entry.map(|(parent, index)| context.entry(parent, *index));
            let (start, node) = entry.map_or_else(
                || (0, context.root()),
                |entry| (entry.key_span.end.max(entry.span.start), entry.value),
            );
            let metadata = context
                .tokens_in(start..node.span.start)
                .find(|token| token.kind == Kind::Metadata);
            let is_bracketed = context.family() == Family::Bracketed;
            let span = if is_bracketed {
                node.inner
            } else {
                metadata.map_or(node.span.start, |token| token.start())..node.span.end
            };
            let indent = if context.family() == Family::Aligned {
                context.indent_to(span.start).len()
            } else {
                context.line_indent(span.start).len()
            };
            let (mut text, mut line_starts, mut from) = (Vec::new(), Vec::new(), span.start);
            for feed in span
                .clone()
                .filter(|&at| unindent && context.text[at] == b'\n' && !context.is_in_token(at))
            {
                text.extend(&context.text[from..=feed]);
                line_starts.extend(context.next_line(feed + 1).is_none().then_some(text.len()));
                from = context.skip_blanks(feed + 1).min(feed + 1 + indent).min(span.end);
            }
            text.extend(&context.text[from..span.end]);
            (node.form != ValueForm::Splice).then_some((String::from_utf8(text).ok()?, line_starts))
        })?;
        // Dotted keys elsewhere can add to a map, so check that the text is the whole value.
        let is_whole = |text: &str| {
            let literal = (self.editing().has_references && !resolved.is_empty())
                .then(|| self.parse_literal(text).ok())
                .flatten();
            literal.is_none_or(|literal| {
                literal.has_references
                    || self.raw_value(resolved).is_ok_and(|value| value == literal.value)
            })
        };
        let error = || {
            with_path(
                path_error("this value is not written in one place as text")
                    .with_hint("`get` returns its value, which `set` takes"),
                &segments,
            )
        };
        spelling.filter(|(text, _)| is_whole(text)).ok_or_else(error)
    }

    /// Parses `text` as exactly one value, by wrapping it in a map as the value of the only entry.
    pub(super) fn parse_literal(&self, text: &str) -> Result<Box<NewValue>> {
        let editing = self.editing();
        let text = if editing.is_untyped { text } else { text.trim_ascii() };
        let [open, close] = match editing.family {
            Family::Aligned => ["{\"k\" ", "\n}"],
            Family::Braced => ["{\"k\": ", "\n}"],
            Family::Bracketed => ["k[", "]"],
        };
        let (whole, options) = ([open, text, close].concat(), self.plain_options().one_root());
        let not_one = || edit_error("the literal must be exactly one value");
        let malformed = |error: Error| {
            let rejected =
                edit_error(&format!("the literal is not exactly one value: {}", error.message()));
            error.hint().map(String::from).into_iter().fold(rejected, Error::with_hint)
        };
        let context =
            EditContext::new(self.format, whole.as_bytes(), &options).map_err(malformed)?;
        let root = context.parent(&context.root());
        let entry = (root.len() == 1).then(|| context.entry(&root, 0)).ok_or_else(not_one)?;
        let is_all = match editing.family {
            Family::Bracketed => entry.span.end == whole.len(),
            _ => {
                let mut before = context.tokens_in(open.len()..entry.value.span.start);
                entry.span.end == open.len() + text.len()
                    && before.all(|token| token.kind == Kind::Metadata)
            }
        };
        if !is_all {
            return Err(not_one());
        }
        let has_references = context.has_references();
        let value = match has_references {
            true => Value::Null,
            false => {
                options.from_slice::<Value>(self.format, whole.as_bytes()).map_err(malformed)?["k"]
                    .take()
            }
        };
        Ok(Box::new(NewValue {
            value,
            literal: Some(text.into()),
            line_starts: Vec::new(),
            has_references,
        }))
    }
}
