//! `ReadOptions::on_warning`, and the pass that collects a document's warnings and reports them.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::iter::from_fn;
use core::ops::Range;
use core::panic::AssertUnwindSafe;

use crate::diagnose::lints::{conflict_marker, warning};
use crate::diagnose::{WarningCounts, Warnings, conflict_markers, repeated_keys};
use crate::error::place::PositionCache;
use crate::error::suggest::nearest;
use crate::error::{Error, ErrorKind, RedactableMessage, Warning, WarningKind, quote};
use crate::format::Format;
use crate::options::{CompletedRead, PendingWarning, ReadOptions, WarningHandler};
use crate::syntax::{Paths, Tree};
use crate::text::number::is_exact_as_float;

impl ReadOptions {
    /// Sets a callback that is called once for each [`Warning`], in source order.
    ///
    /// Warnings are about input that is valid but probably a mistake, such as a key that the type
    /// does not know. They are reported after the text has been parsed, even if it did not match
    /// the type, and they never change the value.
    ///
    /// A document, or an item of a stream, reports at most 1000 warnings of each kind. If it has
    /// more, a final warning of that kind says so.
    ///
    /// Under `flatten` and in untagged or internally tagged enums, serde drops unknown keys itself,
    /// so they cause no warning.
    ///
    /// ```
    /// use notations::{Format, ReadOptions};
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Config {
    ///     #[serde(default)]
    ///     timeout: u32,
    /// }
    ///
    /// let (sender, warnings) = std::sync::mpsc::channel();
    /// let options = ReadOptions::new().on_warning(move |warning| drop(sender.send(warning.clone())));
    /// assert_eq!(options.from_str::<Config>(Format::Jigson, "timout = 5")?.timeout, 0);
    ///
    /// let warning = warnings.recv().unwrap();
    /// assert_eq!(warning.to_string(), "1:1: timout: unknown key `timout` is ignored; did you mean `timeout`?");
    /// # Ok::<(), notations::Error>(())
    /// ```
    #[inline]
    pub fn on_warning(mut self, listener: impl Fn(&Warning) + Send + Sync + 'static) -> Self {
        let listener = AssertUnwindSafe(Box::new(listener) as Box<_>);
        self.warning_handler = Some(Arc::new(WarningHandler { listener, review: report_warnings }));
        self
    }
}

/// Collects the warnings of a document, and passes them to the callback in source order.
///
/// They come from the notes taken during deserialization, a pass for duplicate keys, the format's
/// lints and merge conflict markers. The syntax tree is scanned in parts, and each warning gets its
/// key path while the part that contains it is available.
#[inline]
fn report_warnings(read: &CompletedRead<'_>) {
    let &CompletedRead { text, origin, notes, options, .. } = read;
    let (Some(format), Some(warning_handler)) =
        (Format::from_name(read.format), &options.warning_handler)
    else {
        return;
    };
    let mut noted = Warnings::default();
    noted.extend(notes.iter().filter_map(|note| warning_from_note(note, text)));
    let traits = format.info().capabilities;
    // Djed lets the last key win only inside a JSON literal.
    if !options.is_linted && traits.last_wins && !traits.bracketed {
        repeated_keys(format.editing(), text, options, &mut noted);
    }
    let noted = noted.into_sorted();
    if options.is_linted && noted.is_empty() {
        return;
    }
    let (mut noted, mut markers) =
        (noted.into_iter().peekable(), conflict_markers(text).into_iter().peekable());
    let (mut warnings, mut linted) = (Warnings::default(), Warnings::default());
    let is_well_formed = Tree::scan(format.editing(), text, options, &mut |tree| {
        let (end, mut found) = (tree.built_to.unwrap_or(usize::MAX), Warnings::default());
        if !options.is_linted && tree.error.is_none() {
            format.lint()(tree, &mut found);
            linted.extend(with_paths(tree, core::mem::take(&mut found)));
        }
        found.extend(from_fn(|| noted.next_if(|warning| span(warning).start < end)));
        let markers = from_fn(|| markers.next_if(|marker| marker.start < end));
        found.extend(markers.filter_map(|marker| conflict_marker(tree, marker)));
        warnings.extend(with_paths(tree, found));
    });
    if is_well_formed {
        warnings.extend(linted.into_sorted());
    }
    let warnings = warnings.into_sorted();
    let conflicts = conflicts(&warnings, text);
    let (mut positions, mut counts) = (PositionCache::default(), WarningCounts::default());
    for warning in warnings {
        let is_marker = warning.kind() == WarningKind::ConflictMarker;
        let Range { start, end } = span(&warning);
        let next = conflicts.get(conflicts.partition_point(|conflict| conflict.end <= start));
        let warning = match counts.final_warning(&warning) {
            _ if is_marker && options.is_linted => continue,
            Some(last) => last,
            None if is_marker && next.is_some_and(|conflict| conflict.start == start) => warning,
            None if !is_marker && next.is_none_or(|conflict| end <= conflict.start) => warning,
            // Any other warning inside a merge conflict is a consequence of that conflict.
            None => continue,
        };
        (warning_handler.listener)(
            &warning.map(|report| options.present(report.resolve_by(text, origin, &mut positions))),
        );
    }
}

#[inline]
fn span(warning: &Warning) -> Range<usize> {
    warning.span().unwrap_or_default()
}

/// Sorts the warnings, and adds to each the key path of its span.
#[inline]
fn with_paths(tree: &Tree<'_>, warnings: Warnings) -> impl Iterator<Item = Warning> {
    let mut paths = Paths::new(tree);
    warnings.into_sorted().into_iter().map(move |warning| {
        let steps = paths.to(span(&warning).start);
        warning.map(|report| steps.iter().rev().fold(report, Error::under))
    })
}

/// Returns the span of each conflict: from a marker to the next closing one. Either of the two may be
/// all that was left behind.
#[inline]
fn conflicts(sorted: &[Warning], text: &[u8]) -> Vec<Range<usize>> {
    let markers = sorted.iter().filter(|warning| warning.kind() == WarningKind::ConflictMarker);
    let mut conflicts = Vec::<Range<usize>>::new();
    for marker in markers.map(span).rev() {
        match conflicts.last_mut() {
            Some(next) if text[marker.start] == b'<' && is_closed(&text[next.clone()]) => {
                next.start = marker.start
            }
            _ => conflicts.push(marker),
        }
    }
    conflicts.reverse();
    conflicts
}

/// Returns `true` if the last line of `conflict` is a closing marker.
#[inline]
fn is_closed(conflict: &[u8]) -> bool {
    conflict[memchr::memrchr(b'\n', conflict).map_or(0, |at| at + 1)] == b'>'
}

#[inline]
fn warning_from_note(note: &PendingWarning, text: &[u8]) -> Option<Warning> {
    match note {
        PendingWarning::UnknownKey(span, name, fields) => {
            Some(unknown_key(name, fields).map(|report| report.with_span(span.clone())))
        }
        #[cfg(feature = "aero")]
        PendingWarning::Ready(span, warning) => {
            Some(warning.clone().map(|report| report.moved(&|_| span.clone())))
        }
        PendingWarning::Approximated(span) => {
            let spelling = str::from_utf8(text.get(span.clone())?).ok()?;
            let message =
                format!("a float cannot hold the number `{}`, so it is rounded", quote(spelling));
            let is_exact = spelling.ends_with(['M', 'N']) || !spelling.contains(['.', 'e', 'E']);
            let hint = if is_exact {
                "serde asks for no type under `flatten` or an untagged enum; a field of its own, or `Value`, keeps it"
            } else {
                "to keep every digit, write it as a string, or read it into a decimal type outside `flatten` and untagged enums"
            };
            (!is_exact_as_float(spelling.trim_end_matches(['M', 'N'])))
                .then(|| warning(WarningKind::RoundedNumber, span.clone(), message, hint))
        }
    }
}

/// Returns the warning for a key that a struct with these fields has ignored.
#[inline]
pub(crate) fn unknown_key(name: &str, fields: &[&str]) -> Warning {
    let meant = nearest(name, fields.iter().copied());
    let guess = meant.map_or(String::new(), |meant| format!("; did you mean `{meant}`?"));
    let message = RedactableMessage::with_fallback(
        format!("unknown key `{}` is ignored{guess}", quote(name)),
        format!("an unknown key is ignored{guess}"),
    );
    let report = Error::new(ErrorKind::UnknownField, message);
    let report = match meant {
        Some(meant) => {
            report.with_hint(RedactableMessage::without_input(format!("write `{meant}`")))
        }
        None if fields == [""] => report,
        None => report.with_hint(RedactableMessage::without_input(format!(
            "the keys here are `{}`",
            fields.join("`, `")
        ))),
    };
    Warning::new(WarningKind::UnknownKey, report)
}
