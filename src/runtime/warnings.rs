//! Giving a program the warnings of a reading.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;
use core::panic::AssertUnwindSafe;

use crate::diagnose::lints::{conflicts, warning};
use crate::error::place::Milestones;
use crate::error::suggest::nearest;
use crate::error::{Error, ErrorKind, Warning, WarningKind, Words, quote};
use crate::format::Format;
use crate::options::{Note, ReadOptions, Reading, Watcher};
use crate::syntax::{Paths, Tree};
use crate::text::number::is_exact_as_float;
use crate::text::order::sort_by;

impl ReadOptions {
    /// Calls `listener` with each [`Warning`], once, in the order of the text. Warnings are for what is
    /// valid and very likely not meant, such as a key that the type does not know. They come when the
    /// text has been read, even if it did not fit the type, and never change the value.
    ///
    /// Under `flatten` and in untagged or internally tagged enums, serde drops unknown keys unseen.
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
        self.watcher = Some(Arc::new(Watcher { listener, review }));
        self
    }
}

#[inline]
fn review(reading: &Reading<'_>) {
    let &Reading { text, origin, notes, options, .. } = reading;
    let (Some(format), Some(watcher)) = (Format::from_name(reading.format), &options.watcher)
    else {
        return;
    };
    let tree = &Tree::of(format.editing(), text, options);
    let (mut warnings, mut others) = (Vec::new(), Vec::new());
    let conflicts = conflicts(tree, &mut warnings);
    if !options.is_linted {
        if tree.error.is_none() {
            format.lint()(tree, &mut others);
        }
    } else {
        warnings.clear();
    }
    others.extend(notes.iter().filter_map(|note| of_note(note, tree)));
    // What else is odd in a conflict comes of that.
    let span = |warning: &Warning| warning.span().unwrap_or_default();
    let is_apart = |Range { start, end }: Range<usize>| {
        let next = conflicts.get(conflicts.partition_point(|conflict| conflict.end <= start));
        next.is_none_or(|conflict| end <= conflict.start)
    };
    warnings.extend(others.into_iter().filter(|warning| is_apart(span(warning))));
    // A value that references share is read more than once.
    let place = |warning: &Warning| (span(warning).start, warning.kind() as u8);
    sort_by(&mut warnings, |a, b| place(a).cmp(&place(b)));
    warnings.dedup_by_key(|warning| (span(warning).start, warning.kind()));
    let (mut paths, mut milestones) = (Paths::new(tree), Milestones::default());
    for warning in warnings {
        let steps = paths.to(span(&warning).start);
        (watcher.listener)(&warning.map(|report| {
            let report = steps.iter().rev().fold(report, Error::under);
            options.present(report.resolve_by(text, origin, &mut milestones))
        }));
    }
}

#[inline]
fn of_note(note: &Note, tree: &Tree<'_>) -> Option<Warning> {
    match note {
        Note::UnknownKey(span, name, fields) => {
            let meant = nearest(name, fields.iter().copied());
            let guess = meant.map_or(String::new(), |meant| format!("; did you mean `{meant}`?"));
            let message = Words::or(
                format!("unknown key `{}` is ignored{guess}", quote(name)),
                format!("an unknown key is ignored{guess}"),
            );
            let report = Error::new(ErrorKind::UnknownField, message).with_span(span.clone());
            let report = match meant {
                Some(meant) => report.with_hint(Words::own(format!("write `{meant}`"))),
                None if *fields == [""] => report,
                None => report
                    .with_hint(Words::own(format!("the keys here are `{}`", fields.join("`, `")))),
            };
            Some(Warning::new(WarningKind::UnknownKey, report))
        }
        #[cfg(feature = "aero")]
        Note::Ready(span, warning) => {
            Some(warning.clone().map(|report| report.moved(&|_| span.clone())))
        }
        Note::Approximated(span) => {
            let spelling = str::from_utf8(tree.text.get(span.clone())?).ok()?;
            let message =
                format!("a float cannot hold the number `{}`, so it is rounded", quote(spelling));
            let hint = "serde asks for no type under `flatten` or an untagged enum; a field of its own, or `Value`, keeps it";
            (!is_exact_as_float(spelling.trim_end_matches(['M', 'N'])))
                .then(|| warning(WarningKind::RoundedNumber, span.clone(), message, hint))
        }
    }
}
