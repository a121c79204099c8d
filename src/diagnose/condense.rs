//! Shortens a large malformed text to the parts that can explain its error, so that each repair is
//! tried on a few kilobytes.
//!
//! One pass finds runs of whole entries that can be cut without changing the structure around them:
//!
//! ```text
//! {:rows [{:id 1}        kept: the start of each collection
//!         {:id 2}        cut, with all the regular rows that follow
//!         {:id 5000      kept: it is near a change of indentation
//!         {:id 5001}
//!         {:id 5002}     cut
//!         {:id 9999}]}   kept: the end of each collection, and so the text before the error
//! ```

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::search::{TextEdits, apply, before_edits, stop_span};
use crate::options::ReadOptions;
use crate::syntax::{EditingRules, Events, Family, Kind, TriviaGrammar};

/// A text up to this size is searched whole.
const MAX_UNCONDENSED: usize = 48 << 10;
/// A text that is still larger than this after the cuts is not searched.
const MAX_CONDENSED: usize = 256 << 10;
/// The minimum number of bytes kept on each side of a point of interest.
const CONTEXT: usize = 1 << 10;
/// The number of bytes kept after the error.
const TAIL: usize = 16 << 10;
/// An anomaly is a change of indentation or a suspect quote. After one mistake every later line may
/// be one, so only the first few are kept.
const MAX_ANOMALIES: usize = 16;

/// The shortened text, and what is needed to map its offsets back to the original.
pub(super) struct Condensed<'a> {
    pub(super) text: Cow<'a, [u8]>,
    /// The removed spans of the original, except its tail.
    cuts: TextEdits,
    /// How many line feeds each cut held.
    cut_lines: Vec<usize>,
    original_length: usize,
    /// If the tail was cut, the offset from which a syntax error may be due to that. Otherwise `usize::MAX`.
    pub(super) horizon: usize,
}

impl<'a> Condensed<'a> {
    /// Returns `None` if `text` is large and well formed, or cannot be made short enough.
    pub(super) fn new(
        editing: &EditingRules,
        text: &'a [u8],
        options: &ReadOptions,
    ) -> Option<Self> {
        let (mut cuts, mut end) = (TextEdits::new(), text.len());
        if text.len() > MAX_UNCONDENSED {
            let mut finder = CutFinder {
                text,
                has_quotes: editing.family != Family::Bracketed,
                // Jevko markup has no node for its root.
                open: vec![NodeRun::default()],
                ..CutFinder::default()
            };
            let error = (editing.build)(text, &options.without_handlers(), &mut finder).err()?;
            end = end.min(stop_span(&error, finder.done).start + TAIL);
            end = (end..text.len())
                .take(3)
                .find(|&at| text[at] & 0xC0 != 0x80)
                .unwrap_or(text.len().min(end + 3));
            cuts.extend(finder.cuts.into_iter().map(|cut| (cut, String::new())));
        }
        let length = end - cuts.iter().map(|(cut, _)| cut.len()).sum::<usize>();
        let lines =
            |(cut, _): &(Range<usize>, _)| memchr::memchr_iter(b'\n', &text[cut.clone()]).count();
        (length <= MAX_CONDENSED).then(|| Self {
            text: if cuts.is_empty() {
                text[..end].into()
            } else {
                apply(&text[..end], &cuts).into()
            },
            cut_lines: cuts.iter().map(lines).collect(),
            cuts,
            original_length: text.len(),
            horizon: if end < text.len() { length - TAIL / 2 } else { usize::MAX },
        })
    }

    /// Converts a span of the condensed text to one of the original.
    pub(super) fn original(&self, span: Range<usize>) -> Range<usize> {
        let offset = |at| {
            if at == self.text.len() { self.original_length } else { before_edits(at, &self.cuts) }
        };
        offset(span.start)..offset(span.end)
    }

    /// Returns `true` if anything was cut inside `span` of the condensed text.
    pub(super) fn has_cut_in(&self, span: Range<usize>) -> bool {
        let [start, end] = [span.start, span.end].map(|at| before_edits(at, &self.cuts));
        end.saturating_sub(start) > span.len()
    }

    /// Returns how many line feeds were cut before the offset `at` of the condensed text.
    pub(super) fn lines_cut_before(&self, at: usize) -> usize {
        let at = before_edits(at, &self.cuts);
        self.cut_lines[..self.cuts.partition_point(|(cut, _)| cut.start < at)].iter().sum()
    }
}

/// Finds the spans to cut, from the parser's events.
#[derive(Default)]
struct CutFinder<'a> {
    text: &'a [u8],
    has_quotes: bool,
    /// Where the last token ends.
    done: usize,
    /// The nodes that are open. Only collections make use of their state.
    open: Vec<NodeRun>,
    cuts: Vec<Range<usize>>,
    /// The offset of the latest anomaly, and how many there have been.
    latest_anomaly: usize,
    anomalies: usize,
    has_suspect_quote: bool,
}

/// The run of removable entries in a node that is still open.
#[derive(Default)]
struct NodeRun {
    /// The column of the latest entry that started a line.
    column: Option<usize>,
    /// Where the current run of entries that can be cut starts.
    run_start: Option<usize>,
    /// The end of a recent entry. The run is cut up to here once enough context follows.
    checkpoint: usize,
}

impl CutFinder<'_> {
    fn note_anomaly(&mut self, at: usize) {
        self.anomalies += 1;
        if self.anomalies <= MAX_ANOMALIES {
            self.latest_anomaly = at;
        }
    }

    fn start_entry(&mut self, start: usize) {
        let (done, Some(parent)) = (self.done, self.open.len().checked_sub(1)) else { return };
        let gap = &self.text[done..start.max(done)];
        let column = gap.iter().rev().position(|&byte| byte == b'\n');
        if let Some(column) = column
            && self.open[parent].column.replace(column).is_some_and(|before| before != column)
        {
            self.note_anomaly(start);
        }
        let parent = &mut self.open[parent];
        // Cutting between whole lines leaves the columns as they were.
        let keeps_columns = column.is_some() || parent.column.is_none();
        if done.saturating_sub(parent.checkpoint)
            < if keeps_columns { CONTEXT } else { 4 * CONTEXT }
        {
            return;
        }
        let end = core::mem::replace(&mut parent.checkpoint, done);
        match parent.run_start {
            Some(start) if self.latest_anomaly + CONTEXT <= start => {
                let index = |at| self.cuts.partition_point(|cut| cut.start < at);
                let inside = index(start)..index(end);
                self.cuts.splice(inside, Some(start..end).filter(|cut| !cut.is_empty()));
            }
            _ => parent.run_start = Some(done),
        }
    }
}

impl Events for CutFinder<'_> {
    fn open(&mut self, _: &mut dyn TriviaGrammar<'_>, kind: Kind, start: usize) {
        if kind == Kind::Entry {
            self.start_entry(start);
        }
        self.open.push(NodeRun { checkpoint: start, ..NodeRun::default() });
    }

    fn close(&mut self) {
        self.open.pop();
    }

    fn token(&mut self, _: &mut dyn TriviaGrammar<'_>, _: Kind, span: Range<usize>) {
        self.done = span.end;
        // A quote directly followed by text was probably meant to open a string, not to close one.
        if self.has_quotes
            && let Some([b'"', next]) = self.text.get(span.end.saturating_sub(1)..span.end + 1)
            && next.is_ascii_alphanumeric()
        {
            self.note_anomaly(span.start);
            // Keep the first suspect quote even if indentation has used up the limit on anomalies.
            if !core::mem::replace(&mut self.has_suspect_quote, true) {
                self.latest_anomaly = span.start;
            }
        }
    }
}
