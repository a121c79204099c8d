//! Errors in maps and structs: adding spans and key paths, and reporting repeated, surplus and
//! misspelled keys.

use super::entries::MapState;
use super::{DynCore, Mark, Repeat, walk};
use crate::error::path::KeyStep;
use crate::error::suggest::{nearest, rename_rule};
use crate::error::{BufferedErrorHint, Error, ErrorKind, RedactableMessage};

impl DynCore<'_, '_> {
    /// Adds a span and the current key's path step to an error from the current value.
    #[cold]
    pub(super) fn locate_value(&mut self, map: &MapState, error: Error) -> Error {
        let error = self.locate(error, map.value_mark);
        let error = walk::under_key(&mut self.reader, error, &map.frame, map.key_mark, map.fields);
        self.remember(error)
    }

    /// Adds the span and the path step of the current key to an error.
    #[cold]
    pub(super) fn locate_key(&mut self, map: &MapState, error: Error) -> Error {
        let error = match walk::key_at(&mut self.reader, &map.frame, map.key_mark) {
            Some((step, _)) if self.reader.cursor().bytes.is_empty() => error.under(&step),
            Some((step, span)) => match &step {
                KeyStep::Key(name) if error.span().is_none() => error.with_look_alike_hint(name),
                _ => error,
            }
            .with_span(span)
            .under_field(&step, map.fields),
            None => error,
        };
        self.remember(error)
    }

    /// Returns the error for a map that has more entries than its visitor took, or has a syntax
    /// error where the visitor stopped.
    #[cold]
    pub(super) fn fail_unfinished(&mut self, map: &MapState, error: Option<Error>) -> Error {
        let message = "the map has more entries than the type takes; an enum takes exactly one";
        let error = error
            .unwrap_or_else(|| self.locate_key(map, Error::new(ErrorKind::InvalidLength, message)));
        self.fail_map(map, error)
    }

    #[cold]
    pub(super) fn fail_repeated(&mut self, map: &MapState, marks: (usize, usize)) -> Error {
        let error = self.repeated(map, marks);
        self.fail_map(map, error)
    }

    /// Creates the error for a repeated key, from the offsets of its two occurrences.
    fn repeated(&mut self, map: &MapState, (first, again): (usize, usize)) -> Error {
        let (mut first, again) = (Mark::at(first), Mark::at(again));
        if first == Mark::NOWHERE {
            first = self.first_key_like(map.start, &map.frame, again).unwrap_or(again);
        }
        let repeat = Repeat::keys(&mut self.reader, &map.frame, [first, again]);
        self.report(repeat)
    }

    /// Leaves a map after an error, and returns the most useful error to report.
    #[cold]
    pub(super) fn fail_map(&mut self, map: &MapState, error: Error) -> Error {
        let mut error = self.restore(error);
        // The error may be a consequence of a repeated key, so report that key if there is one.
        if let Some(marks) = self.first_repeat(map.base) {
            error = self.repeated(map, marks);
        }
        let own = error.span().is_none() && error.path().is_empty();
        error = match error.buffered_hint() {
            Some(&BufferedErrorHint::MissingField(field)) if own => {
                self.suggest_key(map, error, field)
            }
            Some(BufferedErrorHint::RepeatedField(_)) if own && !map.frame.closed => {
                self.locate_key(map, error)
            }
            _ => error,
        };
        self.state.seen.truncate(map.base);
        self.reader.cursor().depth_left += usize::from(map.levels);
        let error = self.remember(error);
        // If the map was read to its end, the cursor stays after it. That is how `locate` knows to
        // search inside it.
        if map.frame.closed { error } else { self.rewind(error, map.start) }
    }

    /// Adds a hint to a missing-field error if the map has an unused key with a similar name.
    fn suggest_key(&mut self, map: &MapState, error: Error, field: &str) -> Error {
        let unused = || {
            let keys = self.state.seen.iter(map.base);
            keys.filter_map(|(_, bytes, mark)| Some((str::from_utf8(bytes).ok()?, Mark::at(mark))))
                .filter(|(key, _)| !map.fields.contains(key))
        };
        let Some(key) = nearest(field, unused().map(|(key, _)| key)) else { return error };
        let hint = match rename_rule(field, key) {
            Some(rule) => format!(
                "the map has `{key}`; write `{field}`, or give the struct \
                 `#[serde(rename_all = \"{rule}\")]`"
            ),
            None => format!("the map has `{key}`; did you mean `{field}`?"),
        };
        let (hint, error) = (
            RedactableMessage::with_fallback(hint, format!("did you mean `{field}`?")),
            error.with_look_alike_hint(key),
        );
        let mark = unused().find(|(text, _)| *text == key).map(|(_, mark)| mark);
        match mark.and_then(|mark| walk::key_at(&mut self.reader, &map.frame, mark)) {
            Some((_, span)) if !span.is_empty() => error.with_related(span, "a similar key"),
            _ => error,
        }
        .with_hint(hint)
    }
}
