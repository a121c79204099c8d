//! Tests candidate repairs of a malformed text, and reports the error where the best one applies.
//!
//! ```text
//! {:server {:port 80
//!  :debug true}
//! ```
//!
//! Here parsing fails at the end of the input. Adding `}` after `80` and adding it after `true`
//! both make the text parse, but only the first agrees with the indentation, so the error is
//! reported after `80`. Repairs are ranked by how far the repaired text parses, and then by how
//! regular its indentation is.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::condense::Condensed;
use super::{DiagnosisRules, brackets, conflict, foreign, indentation, strings};
use crate::error::{Error, ErrorKind, RedactableMessage};
use crate::options::ReadOptions;
use crate::syntax::{Kind, Tree};

/// Bounds on the number of repairs to test. Each test parses the condensed text again, so within
/// these bounds the number is chosen to parse about [`BYTE_BUDGET`] bytes in total.
const TRIALS: Range<usize> = 12..96;
const BYTE_BUDGET: usize = 1 << 20;

/// Spans and their replacement text, in source order. A repair never adds or removes a line break
/// before the end of the text, so line numbers stay valid.
pub(super) type TextEdits = Vec<(Range<usize>, String)>;

/// How to report the error if a repair turns out to fix the text.
pub(crate) enum Explanation {
    /// The repair explains nothing. It only lets parsing continue to the next error.
    None,
    /// Keep the original error, and give it this hint.
    Hint(RedactableMessage),
    /// Report the error at this span instead, with this message and this hint.
    Cause(Range<usize>, RedactableMessage, RedactableMessage),
    /// Like `Cause`, but only the indentation favours this repair over others.
    LikelyCause(Range<usize>, RedactableMessage, RedactableMessage),
}

/// A text that fails to parse, and the repairs suggested for it so far, most likely first.
pub(crate) struct RepairSearch<'a> {
    pub(crate) dialect: &'a DiagnosisRules,
    pub(crate) tree: &'a Tree<'a>,
    /// The condensed text, which all offsets here refer to.
    pub(crate) text: &'a [u8],
    condensed: &'a Condensed<'a>,
    pub(crate) options: &'a ReadOptions,
    /// Where parsing stopped.
    pub(crate) error_span: Range<usize>,
    /// The start of the trailing text that has no tokens.
    pub(crate) unparsed_start: usize,
    repairs: Vec<(TextEdits, Explanation)>,
    max_repairs: usize,
}

/// A diagnosed error, and the repair that lets parsing continue after it.
pub(super) struct Diagnosis {
    pub(super) error: Error,
    pub(super) repair: Option<TextEdits>,
    /// Whether another repair might have done as well.
    pub(super) is_doubtful: bool,
}

/// How well a repair works. Greater is better, and `reach` is compared first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct RepairScore {
    /// How far the repaired text parses, as an offset in the text before the repair.
    reach: usize,
    /// The negated [`irregularity`](indentation::Indentation::irregularity) of the repaired text.
    regularity: isize,
}

/// The `reach` of a repair after which the whole text parses.
const WHOLE: usize = usize::MAX;

/// If `tree` has a syntax error, returns where parsing stopped and where the unparsed text starts.
fn error_position(tree: &Tree<'_>) -> Option<(Range<usize>, usize)> {
    let error = tree.error.as_ref()?;
    let unparsed = tree.elements().last().filter(|last| last.kind == Kind::Unparsed);
    let unparsed_start = unparsed.map_or(tree.text.len(), |last| last.start());
    Some((stop_span(error, unparsed_start), unparsed_start))
}

/// Returns where parsing stopped, given that the last token ends at or before `unparsed_start`. For
/// an unterminated string or comment, this is its opening delimiter.
pub(super) fn stop_span(error: &Error, unparsed_start: usize) -> Range<usize> {
    let opener = error.related().filter(|opener| opener.start >= unparsed_start);
    let opener = opener.filter(|_| error.kind() == ErrorKind::UnexpectedEnd);
    opener.or(error.span()).unwrap_or(unparsed_start..unparsed_start)
}

/// Searches for the cause of `error`. The error's line and column must not have been computed yet.
pub(super) fn examine(
    dialect: &DiagnosisRules,
    error: Error,
    text: &[u8],
    options: &ReadOptions,
) -> Diagnosis {
    if error.is_included() {
        return Diagnosis { error, repair: None, is_doubtful: false };
    }
    let condensed = error.is_syntax().then(|| Condensed::new(dialect.editing, text, options));
    let Some(condensed) = &condensed.flatten() else {
        return conflict::diagnose_well_formed(error, text);
    };
    let text = &*condensed.text;
    let tree = &Tree::of(dialect.editing, text, options);
    let Some((error_span, unparsed_start)) =
        error_position(tree).filter(|(error_span, _)| error_span.start < condensed.horizon)
    else {
        return Diagnosis { error, repair: None, is_doubtful: false };
    };
    let max_repairs = (BYTE_BUDGET / text.len().max(1)).clamp(TRIALS.start, TRIALS.end);
    let mut search = RepairSearch {
        dialect,
        tree,
        text,
        condensed,
        options,
        error_span,
        unparsed_start,
        repairs: Vec::new(),
        max_repairs,
    };
    conflict::suggest(&mut search);
    (dialect.repairs)(&mut search);
    foreign::suggest(&mut search);
    let runaway = strings::suggest(&mut search);
    let layout = brackets::suggest(&mut search);
    // After a runaway string, string contents are parsed as code and code as string contents.
    if runaway.is_none() {
        foreign::suggest_placeholders(&mut search);
    }
    // After a runaway string, condensing cuts through the middle of real strings and collections,
    // so the correct repair may fail. Drop the repairs beyond such a cut, which would otherwise win
    // by default.
    if let Some(first) = tree.tokens().find(|token| strings::is_runaway(tree, token)) {
        search.repairs.retain(|(edits, _)| !condensed.has_cut_in(first.start()..edits[0].0.start));
    }
    let Some((edits, explanation)) = search.best(layout.irregularity) else {
        let error = match runaway.filter(|_| layout.is_multiline) {
            Some(quote) => move_to_cause(error, condensed.original(quote), strings::RUNAWAY.into()),
            None => error,
        };
        return Diagnosis { error, repair: None, is_doubtful: false };
    };
    let is_doubtful = matches!(explanation, Explanation::LikelyCause(..));
    let error = match explanation {
        Explanation::Hint(hint) => error.with_better_hint(hint),
        Explanation::LikelyCause(..) if !layout.is_multiline => error,
        Explanation::LikelyCause(span, _, hint)
            if error
                .span()
                .is_some_and(|at| at.start == condensed.original(span.clone()).start) =>
        {
            error.with_better_hint(hint)
        }
        Explanation::Cause(span, message, hint) | Explanation::LikelyCause(span, message, hint) => {
            move_to_cause(error, condensed.original(span), message).with_hint(hint)
        }
        Explanation::None => error,
    };
    let edits = edits.into_iter().map(|(span, new)| (condensed.original(span), new));
    Diagnosis { error, repair: Some(edits.collect()), is_doubtful }
}

/// Returns an error with `message` at `span`. It keeps the kind of `error`, since that is how
/// parsing failed, and refers to the original position as a related span.
pub(super) fn move_to_cause(error: Error, span: Range<usize>, message: RedactableMessage) -> Error {
    let stop = error.span().filter(|stop| !(span.start..=span.end).contains(&stop.start));
    let cause = Error::new(error.kind(), message).with_span(span);
    match stop {
        Some(stop) => cause.with_related(stop, "reading stopped"),
        None => cause,
    }
}

/// Returns a copy of `text` with `edits` applied.
pub(super) fn apply(text: &[u8], edits: &TextEdits) -> Vec<u8> {
    let length =
        edits.iter().fold(text.len(), |length, (span, new)| length + new.len() - span.len());
    let (mut repaired, mut from) = (Vec::with_capacity(length), 0);
    for (span, new) in edits {
        repaired.extend_from_slice(&text[from..span.start]);
        repaired.extend_from_slice(new.as_bytes());
        from = span.end;
    }
    repaired.extend_from_slice(&text[from..]);
    repaired
}

/// Maps an offset in the edited text back to the text before `edits`.
pub(super) fn before_edits(mut at: usize, edits: &TextEdits) -> usize {
    for (span, new) in edits {
        if at <= span.start {
            break;
        }
        at = at.saturating_sub(new.len()).max(span.start) + span.len();
    }
    at
}

impl RepairSearch<'_> {
    /// Suggests replacing `span` with `new`.
    pub(crate) fn replace(&mut self, span: Range<usize>, new: &str, explanation: Explanation) {
        self.suggest(vec![(span, new.into())], explanation);
    }

    /// Suggests inserting `new` at `at`.
    pub(crate) fn insert(&mut self, at: usize, new: &str, explanation: Explanation) {
        self.replace(at..at, new, explanation);
    }

    /// Adds a candidate repair, unless it is empty, a duplicate, or over the limit.
    pub(crate) fn suggest(&mut self, edits: TextEdits, explanation: Explanation) {
        debug_assert!(edits.iter().all(|(span, _)| self.text.get(span.clone()).is_some()));
        if !edits.is_empty() && self.has_room() && self.repairs.iter().all(|old| old.0 != edits) {
            self.repairs.push((edits, explanation));
        }
    }

    /// Returns the number of the line that `at` is on in the original text.
    pub(crate) fn line_number(&self, at: usize) -> usize {
        self.tree.line(at) + self.condensed.lines_cut_before(at) + 1
    }

    /// Returns `true` if the text, as far as it was kept, parses with these options.
    pub(crate) fn parses_with(&self, options: &ReadOptions) -> bool {
        let tree = Tree::of(self.dialect.editing, self.text, options);
        error_position(&tree)
            .is_none_or(|(error_span, _)| error_span.start >= self.condensed.horizon)
    }

    /// Returns `true` if the limit on the number of repairs has not been reached.
    pub(crate) fn has_room(&self) -> bool {
        self.repairs.len() < self.max_repairs
    }

    /// Returns the byte at `at`, or NUL past the end.
    pub(crate) fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(0)
    }

    /// Returns the offset of the first byte from `at` on that is in `stops` or ends the line.
    pub(crate) fn find(&self, at: usize, stops: &[u8]) -> usize {
        let is_stop = |byte: &u8| matches!(byte, b'\n' | b'\r') || stops.contains(byte);
        self.text[at..].iter().position(is_stop).map_or(self.text.len(), |length| at + length)
    }

    /// Returns `span` without trailing whitespace and trailing bytes that are in `more`.
    pub(crate) fn trim_end(&self, span: Range<usize>, more: &[u8]) -> Range<usize> {
        let is_kept = |byte: &u8| !byte.is_ascii_whitespace() && !more.contains(byte);
        let last = self.text[span.clone()].iter().rposition(is_kept);
        span.start..last.map_or(span.start, |last| span.start + last + 1)
    }

    /// Returns the best repair, if any is good enough. `irregularity` is that of the unrepaired
    /// text.
    fn best(mut self, irregularity: usize) -> Option<(TextEdits, Explanation)> {
        let mut best: Option<(RepairScore, TextEdits, Explanation)> = None;
        for (edits, mut explanation) in core::mem::take(&mut self.repairs) {
            let Some(score) = self.score_repair(&edits, &mut explanation, irregularity) else {
                continue;
            };
            // On equal reach, prefer a repair that explains the error to one that does not.
            let is_better = best.as_ref().is_none_or(|(old, _, old_explanation)| {
                match (&explanation, old_explanation) {
                    (Explanation::None, _) => score.reach > old.reach,
                    (_, Explanation::None) => score.reach >= old.reach,
                    _ => score > *old,
                }
            });
            if is_better {
                best = Some((score, edits, explanation));
            }
            if score == (RepairScore { reach: WHOLE, regularity: 0 }) {
                break;
            }
        }
        best.map(|(_, edits, explanation)| (edits, explanation))
    }

    /// Parses the text with `edits` applied and scores the result, or returns `None` to reject the
    /// repair.
    ///
    /// If the repaired text still has an error, there must be evidence that the current one was
    /// fixed: parsing gets further, or the indentation is more regular. If the evidence is weak,
    /// `explanation` is reset to [`Explanation::None`].
    fn score_repair(
        &self,
        edits: &TextEdits,
        explanation: &mut Explanation,
        irregularity: usize,
    ) -> Option<RepairScore> {
        let text = apply(self.text, edits);
        let tree = &Tree::of(self.dialect.editing, &text, self.options);
        let score = |reach, until| RepairScore {
            reach,
            regularity: -(indentation::measure(tree, until, &mut |_| {}).irregularity as isize),
        };
        let horizon = self.condensed.horizon;
        let next =
            error_position(tree).filter(|(next, _)| before_edits(next.start, edits) < horizon);
        let Some((next, _)) = next else { return Some(score(WHOLE, horizon)) };
        let reach = before_edits(next.start, edits);
        let stop = (self.error_span.end + text.len()).saturating_sub(self.text.len());
        let score = score(reach, stop);
        let (span, new) = &edits[0];
        let end = stop.max(span.start + new.len());
        let parses_further = next.start >= end
            && (tree.line_feeds(end..next.start) > 0
                || tree.tokens_in(end..next.start).any(|token| token.kind != Kind::Unparsed));
        let is_more_regular =
            reach >= self.error_span.start && -score.regularity < irregularity as isize;
        // Unbalanced brackets are noticed late, so an error at a closing bracket or at the end of
        // the text may still be the current one.
        let is_lexical = !matches!(text.get(next.start), None | Some(b')' | b']' | b'}'));
        match explanation {
            Explanation::LikelyCause(..)
                if is_more_regular || parses_further && span.start >= self.unparsed_start => {}
            Explanation::Hint(_) | Explanation::Cause(..) if parses_further && is_lexical => {}
            Explanation::Hint(_) | Explanation::Cause(..) | Explanation::None if parses_further => {
                *explanation = Explanation::None
            }
            _ => return None,
        }
        Some(score)
    }
}
