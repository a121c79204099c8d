//! Trying repairs, and blaming what the best one mends.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::condense::Condensed;
use super::{Dialect, brackets, conflict, habits, layout, strings};
use crate::error::{Error, ErrorKind, Words};
use crate::options::ReadOptions;
use crate::syntax::{Kind, Tree};

/// The condensed text is parsed again for each repair: at least and at most this often, and between
/// those until this many bytes have been parsed.
const TRIALS: Range<usize> = 12..96;
const BYTES: usize = 1 << 20;

/// Replacements of spans, in the order of the text. They add and remove no line before its end.
pub(super) type Edits = Vec<(Range<usize>, String)>;

/// What a repair shows, if it mends the text.
pub(crate) enum Slip {
    /// Nothing. It only lets reading go on.
    Unknown,
    /// The error is right, and this is its hint.
    Habit(Words),
    /// The fault is better told as this message at this span, with this hint.
    Named(Range<usize>, Words, Words),
    /// The same, where only the layout tells this repair from others.
    Layout(Range<usize>, Words, Words),
}

/// A text that does not parse, and the repairs that have been suggested for it, the likeliest first.
pub(crate) struct Search<'a> {
    pub(crate) dialect: &'a Dialect,
    pub(crate) tree: &'a Tree<'a>,
    /// The condensed text, which all offsets here refer to.
    pub(crate) text: &'a [u8],
    condensed: &'a Condensed<'a>,
    pub(crate) options: &'a ReadOptions,
    /// Where reading stopped, and where the text that has no tokens starts.
    pub(crate) fault: Range<usize>,
    pub(crate) rest: usize,
    repairs: Vec<(Edits, Slip)>,
    room: usize,
}

/// An error, and how to go on after it.
pub(super) struct Finding {
    pub(super) error: Error,
    pub(super) repair: Option<Edits>,
    /// Whether another repair might have done as well.
    pub(super) is_doubtful: bool,
}

/// How well a repair does. The greater is the better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Score {
    /// How far reading gets, in the text as it was.
    reach: usize,
    regularity: isize,
}

const WHOLE: usize = usize::MAX;

/// The next fault of a text, as [`Search`] has its own.
fn fault_of(tree: &Tree<'_>) -> Option<(Range<usize>, usize)> {
    let error = tree.error.as_ref()?;
    let unparsed = tree.elements().last().filter(|last| last.kind == Kind::Unparsed);
    let rest = unparsed.map_or(tree.text.len(), |last| last.start());
    Some((stop_of(error, rest), rest))
}

/// Returns where parsing stopped, given that the last token ends by `rest`. For a string or a comment
/// that has no end, that is its opener.
pub(super) fn stop_of(error: &Error, rest: usize) -> Range<usize> {
    let opener = error.related().filter(|opener| opener.start >= rest);
    let opener = opener.filter(|_| error.kind() == ErrorKind::UnexpectedEnd);
    opener.or(error.span()).unwrap_or(rest..rest)
}

/// Looks for the cause of `error`, whose lines are yet to be counted.
pub(super) fn examine(
    dialect: &Dialect,
    error: Error,
    text: &[u8],
    options: &ReadOptions,
) -> Finding {
    if error.is_included() {
        return Finding { error, repair: None, is_doubtful: false };
    }
    let condensed = error.is_syntax().then(|| Condensed::new(dialect.editing, text, options));
    let Some(condensed) = &condensed.flatten() else {
        return conflict::in_well_formed(error, text);
    };
    let text = &*condensed.text;
    let tree = &Tree::of(dialect.editing, text, options);
    let Some((fault, rest)) = fault_of(tree).filter(|(fault, _)| fault.start < condensed.horizon)
    else {
        return Finding { error, repair: None, is_doubtful: false };
    };
    let room = (BYTES / text.len().max(1)).clamp(TRIALS.start, TRIALS.end);
    let mut search =
        Search { dialect, tree, text, condensed, options, fault, rest, repairs: Vec::new(), room };
    conflict::suggest(&mut search);
    (dialect.repairs)(&mut search);
    habits::suggest(&mut search);
    let runaway = strings::suggest(&mut search);
    let layout = brackets::suggest(&mut search);
    // Past a string that has run away, text and code have changed places.
    if runaway.is_none() {
        habits::suggest_stand_ins(&mut search);
    }
    // The cuts that follow such a string go through the middle of real strings and collections, so
    // its own repair may fail. A repair beyond them would then win with no rival.
    if let Some(first) = tree.tokens().find(|token| strings::has_run_away(tree, token)) {
        search.repairs.retain(|(edits, _)| !condensed.has_cut_in(first.start()..edits[0].0.start));
    }
    let Some((edits, slip)) = search.best(layout.irregularity) else {
        let error = match runaway.filter(|_| layout.is_laid_out) {
            Some(quote) => blame(error, condensed.original(quote), strings::RUNAWAY.into()),
            None => error,
        };
        return Finding { error, repair: None, is_doubtful: false };
    };
    let is_doubtful = matches!(slip, Slip::Layout(..));
    let error = match slip {
        Slip::Habit(hint) => error.with_better_hint(hint),
        Slip::Layout(..) if !layout.is_laid_out => error,
        Slip::Layout(span, _, hint)
            if error
                .span()
                .is_some_and(|at| at.start == condensed.original(span.clone()).start) =>
        {
            error.with_better_hint(hint)
        }
        Slip::Named(span, message, hint) | Slip::Layout(span, message, hint) => {
            blame(error, condensed.original(span), message).with_hint(hint)
        }
        Slip::Unknown => error,
    };
    let edits = edits.into_iter().map(|(span, new)| (condensed.original(span), new));
    Finding { error, repair: Some(edits.collect()), is_doubtful }
}

/// An error at its cause. It keeps its kind, since that is how reading failed.
pub(super) fn blame(error: Error, span: Range<usize>, message: Words) -> Error {
    let stop = error.span().filter(|stop| !(span.start..=span.end).contains(&stop.start));
    let cause = Error::new(error.kind(), message).with_span(span);
    match stop {
        Some(stop) => cause.with_related(stop, "reading stopped"),
        None => cause,
    }
}

pub(super) fn apply(text: &[u8], edits: &Edits) -> Vec<u8> {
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

/// Where an offset of the repaired text was before.
pub(super) fn before_edits(mut at: usize, edits: &Edits) -> usize {
    for (span, new) in edits {
        if at <= span.start {
            break;
        }
        at = at.saturating_sub(new.len()).max(span.start) + span.len();
    }
    at
}

impl Search<'_> {
    /// Suggests that `span` be `new`.
    pub(crate) fn replace(&mut self, span: Range<usize>, new: &str, slip: Slip) {
        self.suggest(vec![(span, new.into())], slip);
    }

    pub(crate) fn insert(&mut self, at: usize, new: &str, slip: Slip) {
        self.replace(at..at, new, slip);
    }

    pub(crate) fn suggest(&mut self, edits: Edits, slip: Slip) {
        debug_assert!(edits.iter().all(|(span, _)| self.text.get(span.clone()).is_some()));
        if !edits.is_empty() && self.has_room() && self.repairs.iter().all(|old| old.0 != edits) {
            self.repairs.push((edits, slip));
        }
    }

    /// Returns the number of the line that `at` is on in the original text.
    pub(crate) fn line_number(&self, at: usize) -> usize {
        self.tree.line(at) + self.condensed.lines_cut_before(at) + 1
    }

    /// Returns `true` if the text, as far as it was kept, parses with these options.
    pub(crate) fn parses_with(&self, options: &ReadOptions) -> bool {
        let tree = Tree::of(self.dialect.editing, self.text, options);
        fault_of(&tree).is_none_or(|(fault, _)| fault.start >= self.condensed.horizon)
    }

    /// Whether another repair would be tried.
    pub(crate) fn has_room(&self) -> bool {
        self.repairs.len() < self.room
    }

    /// The byte at `at`, or NUL past the end.
    pub(crate) fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(0)
    }

    /// The first offset from `at` on that holds one of `stops`, or ends the line.
    pub(crate) fn find(&self, at: usize, stops: &[u8]) -> usize {
        let is_stop = |byte: &u8| matches!(byte, b'\n' | b'\r') || stops.contains(byte);
        self.text[at..].iter().position(is_stop).map_or(self.text.len(), |length| at + length)
    }

    /// `span` without the blanks at its end, and without any of `more`.
    pub(crate) fn trim_end(&self, span: Range<usize>, more: &[u8]) -> Range<usize> {
        let is_kept = |byte: &u8| !byte.is_ascii_whitespace() && !more.contains(byte);
        let last = self.text[span.clone()].iter().rposition(is_kept);
        span.start..last.map_or(span.start, |last| span.start + last + 1)
    }

    /// The repair that does best, if any does well enough. `irregularity` is that of the text as it is.
    fn best(mut self, irregularity: usize) -> Option<(Edits, Slip)> {
        let mut best: Option<(Score, Edits, Slip)> = None;
        for (edits, mut slip) in core::mem::take(&mut self.repairs) {
            let Some(score) = self.try_out(&edits, &mut slip, irregularity) else { continue };
            // What only lets reading go on must not hide what explains as much.
            let is_better = |(old, _, old_slip): &(Score, Edits, Slip)| match (&slip, old_slip) {
                (Slip::Unknown, _) => score.reach > old.reach,
                (_, Slip::Unknown) => score.reach >= old.reach,
                _ => score > *old,
            };
            if best.as_ref().is_none_or(is_better) {
                best = Some((score, edits, slip));
            }
            if score == (Score { reach: WHOLE, regularity: 0 }) {
                break;
            }
        }
        best.map(|(_, edits, slip)| (edits, slip))
    }

    /// Where the text has another fault, a repair must show that it has mended this one.
    fn try_out(&self, edits: &Edits, slip: &mut Slip, irregularity: usize) -> Option<Score> {
        let text = apply(self.text, edits);
        let tree = &Tree::of(self.dialect.editing, &text, self.options);
        let score = |reach, until| Score {
            reach,
            regularity: -(layout::survey(tree, until, &mut |_| {}).irregularity as isize),
        };
        let horizon = self.condensed.horizon;
        let next = fault_of(tree).filter(|(next, _)| before_edits(next.start, edits) < horizon);
        let Some((next, _)) = next else { return Some(score(WHOLE, horizon)) };
        let reach = before_edits(next.start, edits);
        let stop = (self.fault.end + text.len()).saturating_sub(self.text.len());
        let score = score(reach, stop);
        let (span, new) = &edits[0];
        let end = stop.max(span.start + new.len());
        let goes_on = next.start >= end
            && (tree.line_feeds(end..next.start) > 0
                || tree.tokens_in(end..next.start).any(|token| token.kind != Kind::Unparsed));
        let is_neater = reach >= self.fault.start && -score.regularity < irregularity as isize;
        // A fault in the nesting shows late, and may be this one still.
        let is_lexical = !matches!(text.get(next.start), None | Some(b')' | b']' | b'}'));
        match slip {
            Slip::Layout(..) if is_neater || goes_on && span.start >= self.rest => {}
            Slip::Habit(_) | Slip::Named(..) if goes_on && is_lexical => {}
            Slip::Habit(_) | Slip::Named(..) | Slip::Unknown if goes_on => *slip = Slip::Unknown,
            _ => return None,
        }
        Some(score)
    }
}
