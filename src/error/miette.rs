//! [`Error`] and [`Warning`] as miette diagnostics.

use std::boxed::Box;
use std::fmt::Display;
use std::string::{String, ToString};
use std::vec::Vec;

use miette::{
    Diagnostic, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

use super::display::{Escaped, is_unprintable};
use super::{Error, Warning};

impl Diagnostic for Error {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(format!("notations::{:?}", self.kind())))
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(Escaped(self.hint()?)))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.0.excerpts().next().map(|_| &*self.0 as &dyn SourceCode)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.0.excerpts().next()?;
        Some(Box::new(self.0.excerpts().map(|(span, _, excerpt, label)| {
            let span = (span.start, span.len().min(excerpt.after.len()));
            match label {
                Some(label) => LabeledSpan::new_with_span(Some(Escaped(label).to_string()), span),
                None => LabeledSpan::new_primary_with_span(None, span),
            }
        })))
    }
}

impl Diagnostic for Warning {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(format!("notations::{:?}", self.kind())))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(miette::Severity::Warning)
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        self.report.help()
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.report.source_code()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.report.labels()
    }
}

/// An error stores only the lines that it shows, so no other source is available.
impl SourceCode for super::ErrorImpl {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (start, position, excerpt) = self
            .excerpts()
            .map(|(_, position, excerpt, _)| {
                (position.offset.saturating_sub(excerpt.before.len()), position, excerpt)
            })
            .find(|(start, position, excerpt)| {
                *start <= span.offset()
                    && span.offset() + span.len() <= position.offset + excerpt.after.len()
            })
            .ok_or(MietteError::OutOfBounds)?;
        let data =
            excerpt.masked.get_or_init(|| masked(&[&excerpt.before[..], &excerpt.after].concat()));
        let (span, line) = (SourceSpan::from((start, data.len())), position.line - 1);
        // A request for no context lines means that miette wants the span's start, for its heading.
        let column = if lines_before == 0 { position.column - 1 } else { 0 };
        Ok(Box::new(match &self.file {
            Some(file) => {
                let name = Escaped(&file.to_string_lossy()).to_string();
                MietteSpanContents::new_named(name, data, span, line, column, 1)
            }
            None => MietteSpanContents::new(data, span, line, column, 1),
        }))
    }
}

/// Replaces each unprintable or invalid byte by one `?`, so that offsets stay valid.
fn masked(bytes: &[u8]) -> Vec<u8> {
    let mut safe = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match is_unprintable(c) && c != '\t' {
                true => safe.push_str(&"?".repeat(c.len_utf8())),
                false => safe.push(c),
            }
        }
        safe.push_str(&"?".repeat(chunk.invalid().len()));
    }
    safe.into_bytes()
}
