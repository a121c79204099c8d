//! The evaluator's state for one document, and the functions that the edn reader calls at a tag.

use std::boxed::Box;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;
use std::vec::Vec;

use super::super::handler::{Expansion, Handlers};
use super::super::reader::EdnReader;
use super::Aero;
use super::include::IncludedFiles;
use super::lazy::{KeyIndex, ShallowValue, Thunk};
use crate::de::{Imports, Mark, walk};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::value::{Tape, Value};

pub(crate) struct AeroEvaluator<'de> {
    pub(super) aero: Aero,
    pub(super) table: Handlers,
    /// The reader's options, without the tag handlers.
    pub(super) options: ReadOptions,
    pub(super) text: &'de str,
    /// The offset of the root value, where the paths of the main text's references start.
    pub(crate) root: usize,
    pub(crate) imports: Imports,
    pub(super) files: IncludedFiles,
    /// The result of each thunk, or `None` while it is being evaluated.
    pub(super) cache: HashMap<Thunk, Option<Arc<ShallowValue>>>,
    pub(super) indices: HashMap<Thunk, Arc<KeyIndex>>,
    /// The collections that are being forced, to detect a value that contains itself.
    pub(super) open: Vec<Thunk>,
    pub(super) depth_left: usize,
    /// The total size of all files read, in bytes.
    pub(super) input: usize,
    /// The bytes that count toward the expansion limit so far.
    pub(super) produced: usize,
}

impl<'de> AeroEvaluator<'de> {
    pub(crate) fn new(
        text: &'de str,
        table: &Handlers,
        options: &ReadOptions,
    ) -> Option<Box<Self>> {
        let aero = table.aero.clone()?;
        let (imports, files, cache, indices, open) = Default::default();
        Some(Box::new(Self {
            aero,
            table: table.clone(),
            options: options.without_handlers().keeping_digits(),
            text,
            root: 0,
            imports,
            files,
            cache,
            indices,
            open,
            depth_left: 0,
            input: text.len(),
            produced: 0,
        }))
    }

    /// Runs `work` one level deeper. A depth error is reported at `span`.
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

    /// Counts a value with `bytes` bytes of text toward the expansion limit.
    pub(super) fn count_expansion(&mut self, bytes: usize) -> Result<()> {
        /// The fixed cost of a value, so that a flood of small values reaches the limit quickly.
        const VALUE: usize = 16;
        self.produced = self.produced.saturating_add(VALUE + bytes);
        match self.produced > self.options.expansion_limit(self.input) {
            true => Err(Error::expansion_limit_exceeded("Aero's tags produce")),
            false => Ok(()),
        }
    }
}

/// Evaluates the element at the cursor, and moves the cursor to the start of the result's tape.
pub(crate) fn expand(reader: &mut EdnReader<'_>) -> Result<()> {
    let start = reader.cursor.pos;
    if reader.expansion.as_ref().is_none_or(|latest| latest.span.start != start) {
        reader
            .without_handlers(|reader| walk::skip(reader))
            .inspect_err(|_| reader.cursor.pos = start)?;
        let span = start..core::mem::replace(&mut reader.cursor.pos, start);
        let Some(evaluator) = &mut reader.evaluator else {
            unreachable!("Aero's table creates an evaluator")
        };
        evaluator.depth_left = reader.cursor.depth_left;
        let mut spans = Vec::new();
        let value = evaluator
            .force_with_spans(Thunk(start), &mut spans)
            .map_err(|error| error.with_span(span.clone()))?;
        let mut tape: Tape<'_> = Tape::of_owned(&value, Mark::at(span.end));
        tape.borrow(spans.iter().map(|span| evaluator.text.get(span.clone())));
        reader.expansion = Some(Box::new(Expansion { span, tape, spans }));
    }
    reader.cursor.go(Tape::START);
    Ok(())
}

/// Moves the cursor to a tape that holds nil, which is the value of an empty document in Aero.
pub(crate) fn expand_to_nil(reader: &mut EdnReader<'_>) {
    let end = reader.cursor.pos;
    let tape = Tape::of_owned(&Value::Null, Mark::at(end));
    reader.expansion = Some(Box::new(Expansion { span: end..end, tape, spans: Vec::new() }));
    reader.cursor.go(Tape::START);
}
