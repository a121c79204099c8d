//! The state of one reading, and the way from a tag in the text to the tape of its value.

use std::boxed::Box;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;
use std::vec::Vec;

use super::super::handler::{Expansion, Handlers};
use super::super::reader::EdnReader;
use super::Aero;
use super::include::Files;
use super::lazy::{Head, Index, Thunk};
use crate::de::{Imports, Mark, walk};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::value::{Tape, Value};

pub(crate) struct Session<'de> {
    pub(super) aero: Aero,
    pub(super) table: Handlers,
    /// Those of the reading, with no handlers.
    pub(super) options: ReadOptions,
    pub(super) text: &'de str,
    /// Where the value that the text's references start from is.
    pub(crate) root: usize,
    pub(crate) imports: Imports,
    pub(super) files: Files,
    /// What each thunk has come to, or `None` while it is being evaluated.
    pub(super) heads: HashMap<Thunk, Option<Arc<Head>>>,
    pub(super) indices: HashMap<Thunk, Arc<Index>>,
    /// The collections that are being written out.
    pub(super) open: Vec<Thunk>,
    pub(super) depth_left: usize,
    /// The bytes of all the files, and those that tags have produced.
    pub(super) input: usize,
    pub(super) produced: usize,
}

impl<'de> Session<'de> {
    pub(crate) fn new(
        text: &'de str,
        table: &Handlers,
        options: &ReadOptions,
    ) -> Option<Box<Self>> {
        let aero = table.aero.clone()?;
        let (imports, files, heads, indices, open) = Default::default();
        Some(Box::new(Self {
            aero,
            table: table.clone(),
            options: options.without_handlers().keeping_digits(),
            text,
            root: 0,
            imports,
            files,
            heads,
            indices,
            open,
            depth_left: 0,
            input: text.len(),
            produced: 0,
        }))
    }

    /// Runs `work` one level deeper, for what stands at `span`.
    pub(super) fn deeper<T>(
        &mut self,
        span: &Range<usize>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let too_deep = || Error::too_deep(self.options.max_depth).with_span(span.clone());
        self.depth_left = self.depth_left.checked_sub(1).ok_or_else(too_deep)?;
        let result = work(self);
        self.depth_left += 1;
        result
    }

    /// Counts a value, of that many bytes of text, against the expansion limit.
    pub(super) fn produce(&mut self, bytes: usize) -> Result<()> {
        /// What a value counts for by itself, which keeps a flood of small ones quick to refuse.
        const VALUE: usize = 16;
        self.produced = self.produced.saturating_add(VALUE + bytes);
        match self.produced > self.options.expansion_limit(self.input) {
            true => Err(Error::too_expansive("Aero's tags produce")),
            false => Ok(()),
        }
    }
}

/// Evaluates the element that is next, and moves into its value.
pub(crate) fn expand(reader: &mut EdnReader<'_>) -> Result<()> {
    let start = reader.cursor.pos;
    if reader.expansion.as_ref().is_none_or(|latest| latest.span.start != start) {
        reader
            .without_handlers(|reader| walk::skip(reader))
            .inspect_err(|_| reader.cursor.pos = start)?;
        let span = start..core::mem::replace(&mut reader.cursor.pos, start);
        let Some(session) = &mut reader.session else {
            unreachable!("Aero's table makes a session")
        };
        session.depth_left = reader.cursor.depth_left;
        let mut spans = Vec::new();
        let value = session
            .value(Thunk(start), &mut spans)
            .map_err(|error| error.with_span(span.clone()))?;
        let mut tape: Tape<'_> = Tape::of_owned(&value, Mark::at(span.end));
        tape.borrow(spans.iter().map(|span| session.text.get(span.clone())));
        reader.expansion = Some(Box::new(Expansion { span, tape, spans }));
    }
    reader.cursor.go(Tape::START);
    Ok(())
}

/// Moves into the value of a document that has no element, which is nil to Aero.
pub(crate) fn expand_to_nil(reader: &mut EdnReader<'_>) {
    let end = reader.cursor.pos;
    let tape = Tape::of_owned(&Value::Null, Mark::at(end));
    reader.expansion = Some(Box::new(Expansion { span: end..end, tape, spans: Vec::new() }));
    reader.cursor.go(Tape::START);
}
