//! Repairs for syntax carried over from YAML, TOML, JSON and Python, and for look-alike characters
//! in pasted text.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Explanation, RepairSearch};
use crate::de::error_advisor::{in_quotes, write};
use crate::error::{RedactableMessage, quote};
use crate::syntax::{Family, Kind};
use crate::text::look_alike::LookAlike;

const ENDS_WORD: &[u8] = b" \t,;()[]{}";

/// The most bytes of a line that one repair may cover.
const MAX_SPAN: usize = 1024;

/// Suggests every repair in this module that applies to the format, except placeholders.
pub(super) fn suggest(search: &mut RepairSearch<'_>) {
    if search.dialect.editing.family == Family::Bracketed {
        return search.entry_in_brackets();
    }
    search.lookalike_characters();
    search.comment();
    let start = search.word_start();
    let end = search.find(search.error_span.start, ENDS_WORD);
    if let Some(word) = search.dialect.error_advisor.own_word(&search.text[start..end]) {
        search.replace(start..end, word, Explanation::Hint(write(word)));
    }
    search.missing_value();
    search.unquoted_text(start, end);
    search.missing_braces();
}

/// Suggests replacing or deleting the invalid token, so that parsing can continue.
pub(super) fn suggest_placeholders(search: &mut RepairSearch<'_>) {
    let (error_span, name) = (search.error_span.clone(), placeholder(search.error_span.start));
    if error_span.is_empty() || b"()[]{}".contains(&search.byte(error_span.start)) {
        return;
    }
    search.replace(error_span.clone(), &name, Explanation::None);
    if search.dialect.editing.family != Family::Bracketed {
        let word = search.word_start()..search.find(error_span.end, ENDS_WORD);
        search.replace(word, &format!("\"{name}\""), Explanation::None);
    }
    search.replace(error_span, "", Explanation::None);
}

pub(super) const PLACEHOLDER: &str = "xStandIn";

/// Returns a name that is unique to the offset `at`, so that it cannot collide with another key.
pub(super) fn placeholder(at: usize) -> String {
    format!("{PLACEHOLDER}{at}x")
}

impl RepairSearch<'_> {
    /// Returns the start of the word in which parsing stopped.
    fn word_start(&self) -> usize {
        let (line, at) = (self.tree.line_start(self.error_span.start), self.error_span.start);
        let ends_word = |byte: &u8| ENDS_WORD.contains(byte) || b"\":=".contains(byte);
        self.text[line..at].iter().rposition(ends_word).map_or(line, |before| line + before + 1)
    }

    fn lookalike_characters(&mut self) {
        let start =
            self.text[self.error_span.start..].utf8_chunks().next().map(|chunk| chunk.valid());
        if let Some(look_alike) = start.and_then(|text| LookAlike::of(text.chars().next()?)) {
            self.replace_lookalikes(
                self.error_span.start,
                Explanation::Hint(look_alike.hint().into()),
            );
        }
    }

    /// Suggests the plain character in place of the look-alike at `at`, and of those like it on its line.
    pub(crate) fn replace_lookalikes(&mut self, at: usize, explanation: Explanation) {
        let end = self.find(at, b"").min(at + MAX_SPAN);
        let line = self.text[at..end].utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let Some((0, first)) = LookAlike::find(line) else { return };
        let like_first = line.char_indices().filter_map(|(offset, c)| {
            let look_alike =
                LookAlike::of(c).filter(|look_alike| look_alike.meant == first.meant)?;
            Some((at + offset..at + offset + look_alike.len(), look_alike.meant.into()))
        });
        self.suggest(like_first.collect(), explanation);
    }

    /// Suggests fixing another format's comment marker, at the error or earlier on its line.
    fn comment(&mut self) {
        // In a format with naked strings, the intended comment has been parsed as one.
        let naked =
            self.tree.token_before(self.unparsed_start).filter(|last| last.kind == Kind::Naked);
        let from = self
            .tree
            .line_start(self.error_span.start)
            .min(naked.map_or(self.unparsed_start, |it| it.start()));
        let from = from.max(self.error_span.start.saturating_sub(MAX_SPAN));
        for at in from..self.text.len().min(self.error_span.start + 1) {
            let length = match self.text[at..] {
                [b'/', b'*', ..]
                    if self.dialect.editing.has_comments()
                        && self.dialect.editing.family == Family::Braced =>
                {
                    continue;
                }
                [b'/', b'/' | b'*', ..] | [b'-', b'-', ..] => 2,
                [b'#' | b';', ..] => 1,
                _ => continue,
            };
            let token = self.tree.token_before(at + 1).filter(|token| token.end() > at);
            let is_hidden = token.is_some_and(|token| {
                token.kind.is_comment() || token.start() < at && token.kind != Kind::Unparsed
            });
            if is_hidden || at > 0 && !b" \t\n,{[".contains(&self.text[at - 1]) {
                continue;
            }
            let message = RedactableMessage::without_input(format!(
                "`{}` starts no comment here",
                String::from_utf8_lossy(&self.text[at..at + length])
            ));
            let (span, new, hint) = match self.dialect.comment {
                Some(marker) => (
                    at..at + length,
                    marker,
                    RedactableMessage::without_input(format!("a comment starts with `{marker}`")),
                ),
                None => {
                    (at..self.comment_end(at), "", "this format has no comments: delete it".into())
                }
            };
            return self.replace(span, new, Explanation::Cause(at..at + length, message, hint));
        }
    }

    /// Returns the end of the comment at `at`: after its `*/` if that is on the same line,
    /// otherwise the end of the line.
    fn comment_end(&self, at: usize) -> usize {
        let line = &self.text[at..self.find(at, b"")];
        let closer =
            line.windows(2).position(|pair| pair == b"*/").filter(|_| line.starts_with(b"/*"));
        at + closer.map_or(line.len(), |closer| closer + 2)
    }

    /// Suggests a value after a `:` or `=` that ends the previous line or directly precedes the
    /// error.
    fn missing_value(&mut self) {
        let line = self.tree.line_start(self.error_span.start);
        for before in [line, self.error_span.start] {
            let end = self.trim_end(0..before, b"").end;
            let is_empty = before == line || b",]}\0".contains(&self.byte(before));
            if is_empty
                && self.dialect.editing.family == Family::Braced
                && matches!(self.text[..end], [.., b':' | b'='])
            {
                self.suggest_missing_value(self.tree.skip_blanks(self.tree.line_start(end))..end);
            }
        }
    }

    /// Suggests quotes around the word from `start` to `end`, or around more or less of its line.
    fn unquoted_text(&mut self, start: usize, end: usize) {
        if self.byte(start) == b'\'' {
            let closer = self.find(start + 1, b"'");
            self.suggest_quotes(start..self.text.len().min(closer + 1));
        }
        let sign = self.trim_end(start..self.find(start, b":="), b"").end;
        // A key may have more words before this one, and unquoted text may start like a number.
        let key = self.tree.skip_blanks(self.unparsed_start.max(self.tree.line_start(start)));
        let key = key..self.trim_end(key..self.find(key, b":="), b"").end;
        for span in [start..end, start..sign, key, self.phrase(start)] {
            self.suggest_quotes(span);
        }
        if let Some(last) =
            self.tree.token_before(self.unparsed_start).filter(|last| last.kind == Kind::Scalar)
        {
            self.suggest_quotes(self.phrase(last.start()));
        }
    }

    /// Returns the span from `start` to the end of its line, excluding closing brackets, a comment
    /// and the next entry.
    fn phrase(&self, start: usize) -> Range<usize> {
        let line = &self.text[start..self.find(start, b"")];
        let is_end = |pair: &[u8]| matches!(pair, b" #" | b" ;" | b", ");
        self.trim_end(
            start..start + line.windows(2).position(is_end).unwrap_or(line.len()),
            b",;)]}",
        )
    }

    /// Suggests putting `span` in double quotes, if it looks like text.
    pub(crate) fn suggest_quotes(&mut self, span: Range<usize>) {
        let Some(text) = self.text.get(span.clone()).and_then(|text| str::from_utf8(text).ok())
        else {
            return;
        };
        let inner =
            text.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')).unwrap_or(text);
        let is_text = |c: char| c != '"' && LookAlike::of(c).is_none();
        let is_code =
            text.starts_with([':', ',', ';', '=', '#', '@', '(', ')', '[', ']', '{', '}']);
        // An unbalanced bracket belongs to the surrounding syntax, so quoting it would hide the
        // real mistake.
        let depth = text.bytes().try_fold(0usize, |depth, byte| match byte {
            b'(' | b'[' | b'{' => Some(depth + 1),
            b')' | b']' | b'}' => depth.checked_sub(1),
            _ => Some(depth),
        });
        let is_balanced = inner != text || depth == Some(0);
        if !text.is_empty()
            && text.len() < MAX_SPAN
            && text.chars().all(is_text)
            && !is_code
            && is_balanced
        {
            let new = format!("\"{}\"", inner.replace('\\', "\\\\"));
            self.replace(span, &new, Explanation::Hint(in_quotes(&new)));
        }
    }

    /// Suggests braces around top-level entries, in a format that requires them.
    fn missing_braces(&mut self) {
        let (editing, text) = (self.dialect.editing, self.text);
        let first = self.tree.tokens().find(|token| !token.kind.is_extra());
        let Some(start) = first.filter(|first| first.kind != Kind::Open).map(|first| first.start())
        else {
            return;
        };
        let has_sign =
            text[start..self.find(start, b"")].iter().any(|byte| matches!(byte, b':' | b'='));
        if !editing.has_bare_root && has_sign {
            let hint = RedactableMessage::without_input(format!(
                "entries stand between `{{` and `}}`, as in `{}`",
                self.dialect.error_advisor.sample
            ));
            let edits =
                Vec::from([(start..start, "{".into()), (text.len()..text.len(), "\n}".into())]);
            self.suggest(edits, Explanation::Hint(hint));
            let explanation = Explanation::Cause(
                start..start,
                "a `{` is missing".into(),
                "add it before the first entry".into(),
            );
            self.insert(start, "{", explanation);
        }
    }

    /// Suggests `key [value]` in place of `key: value` or `key = value`, for Djed and Jevko.
    fn entry_in_brackets(&mut self) {
        let line = self.error_span.start
            ..self.find(self.error_span.start, b"[]`").min(self.error_span.end);
        let sign = self.find(line.start, b":=");
        if line.start < sign && sign < line.end {
            let part = |span: Range<usize>| String::from_utf8_lossy(self.text[span].trim_ascii());
            let new = format!("{} [{}]", part(line.start..sign), part(sign + 1..line.end));
            let hint = format!("a value stands in brackets: `{}`", quote(&new));
            self.replace(line, &new, Explanation::Hint(hint.into()));
        }
    }
}
