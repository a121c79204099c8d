//! The habits that people bring from YAML, TOML, JSON and Python, and what is pasted from elsewhere.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Search, Slip};
use crate::de::examiner::{in_quotes, write};
use crate::error::{Words, quote};
use crate::syntax::{Family, Kind};
use crate::text::strange::Strange;

const ENDS_WORD: &[u8] = b" \t,;()[]{}";

/// How far along a line the repairs of one habit reach.
const LONGEST: usize = 1024;

pub(super) fn suggest(search: &mut Search<'_>) {
    if search.dialect.editing.family == Family::Bracketed {
        return search.entry_in_brackets();
    }
    search.strange_characters();
    search.comment();
    let start = search.word_start();
    let end = search.find(search.fault.start, ENDS_WORD);
    if let Some(word) = search.dialect.examiner.own_word(&search.text[start..end]) {
        search.replace(start..end, word, Slip::Habit(write(word)));
    }
    search.missing_value();
    search.unquoted_text(start, end);
    search.missing_braces();
}

/// Suggests what may stand in for the faulty token, so that reading can go on. Each is unlike any key.
pub(super) fn suggest_stand_ins(search: &mut Search<'_>) {
    let (fault, name) = (search.fault.clone(), stand_in(search.fault.start));
    if fault.is_empty() || b"()[]{}".contains(&search.byte(fault.start)) {
        return;
    }
    search.replace(fault.clone(), &name, Slip::Unknown);
    if search.dialect.editing.family != Family::Bracketed {
        let word = search.word_start()..search.find(fault.end, ENDS_WORD);
        search.replace(word, &format!("\"{name}\""), Slip::Unknown);
    }
    search.replace(fault, "", Slip::Unknown);
}

pub(super) const STAND_IN: &str = "xStandIn";

pub(super) fn stand_in(at: usize) -> String {
    format!("{STAND_IN}{at}x")
}

impl Search<'_> {
    /// Where the word that reading stopped in starts.
    fn word_start(&self) -> usize {
        let (line, at) = (self.tree.line_start(self.fault.start), self.fault.start);
        let ends_word = |byte: &u8| ENDS_WORD.contains(byte) || b"\":=".contains(byte);
        self.text[line..at].iter().rposition(ends_word).map_or(line, |before| line + before + 1)
    }

    fn strange_characters(&mut self) {
        let start = self.text[self.fault.start..].utf8_chunks().next().map(|chunk| chunk.valid());
        if let Some(strange) = start.and_then(|text| Strange::of(text.chars().next()?)) {
            self.replace_lookalikes(self.fault.start, Slip::Habit(strange.cure().into()));
        }
    }

    /// Suggests the plain character in place of the look-alike at `at`, and of those like it on its line.
    pub(crate) fn replace_lookalikes(&mut self, at: usize, slip: Slip) {
        let end = self.find(at, b"").min(at + LONGEST);
        let line = self.text[at..end].utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let Some((0, first)) = Strange::find(line) else { return };
        let like_first = line.char_indices().filter_map(|(offset, c)| {
            let strange = Strange::of(c).filter(|strange| strange.meant == first.meant)?;
            Some((at + offset..at + offset + strange.len(), strange.meant.into()))
        });
        self.suggest(like_first.collect(), slip);
    }

    /// A marker of another format, where reading stopped or before that on its line.
    fn comment(&mut self) {
        // Where text needs no quotes, a would-be comment reads as that.
        let naked = self.tree.token_before(self.rest).filter(|last| last.kind == Kind::Naked);
        let from =
            self.tree.line_start(self.fault.start).min(naked.map_or(self.rest, |it| it.start()));
        let from = from.max(self.fault.start.saturating_sub(LONGEST));
        for at in from..self.text.len().min(self.fault.start + 1) {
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
            let message = Words::own(format!(
                "`{}` starts no comment here",
                String::from_utf8_lossy(&self.text[at..at + length])
            ));
            let (span, new, hint) = match self.dialect.comment {
                Some(marker) => (
                    at..at + length,
                    marker,
                    Words::own(format!("a comment starts with `{marker}`")),
                ),
                None => {
                    (at..self.comment_end(at), "", "this format has no comments: delete it".into())
                }
            };
            return self.replace(span, new, Slip::Named(at..at + length, message, hint));
        }
    }

    /// Where a comment ends, if that is on its own line.
    fn comment_end(&self, at: usize) -> usize {
        let line = &self.text[at..self.find(at, b"")];
        let closer =
            line.windows(2).position(|pair| pair == b"*/").filter(|_| line.starts_with(b"/*"));
        at + closer.map_or(line.len(), |closer| closer + 2)
    }

    /// A sign that ends the line above, or stands just before the fault.
    fn missing_value(&mut self) {
        let line = self.tree.line_start(self.fault.start);
        for before in [line, self.fault.start] {
            let end = self.trim_end(0..before, b"").end;
            let is_empty = before == line || b",]}\0".contains(&self.byte(before));
            if is_empty
                && self.dialect.editing.family == Family::Braced
                && matches!(self.text[..end], [.., b':' | b'='])
            {
                self.value_left_out(self.tree.skip_blanks(self.tree.line_start(end))..end);
            }
        }
    }

    /// Suggests quotes around the word from `start` to `end`, or around more or less of its line.
    fn unquoted_text(&mut self, start: usize, end: usize) {
        if self.byte(start) == b'\'' {
            let closer = self.find(start + 1, b"'");
            self.quote(start..self.text.len().min(closer + 1));
        }
        let sign = self.trim_end(start..self.find(start, b":="), b"").end;
        // A key may have words before this one, and text may start like a number.
        let key = self.tree.skip_blanks(self.rest.max(self.tree.line_start(start)));
        let key = key..self.trim_end(key..self.find(key, b":="), b"").end;
        for span in [start..end, start..sign, key, self.phrase(start)] {
            self.quote(span);
        }
        if let Some(last) =
            self.tree.token_before(self.rest).filter(|last| last.kind == Kind::Scalar)
        {
            self.quote(self.phrase(last.start()));
        }
    }

    /// From `start` to the end of its line, but for closers, a comment or the next entry.
    fn phrase(&self, start: usize) -> Range<usize> {
        let line = &self.text[start..self.find(start, b"")];
        let is_end = |pair: &[u8]| matches!(pair, b" #" | b" ;" | b", ");
        self.trim_end(
            start..start + line.windows(2).position(is_end).unwrap_or(line.len()),
            b",;)]}",
        )
    }

    /// Suggests that `span` is text that lacks its quotes.
    pub(crate) fn quote(&mut self, span: Range<usize>) {
        let Some(text) = self.text.get(span.clone()).and_then(|text| str::from_utf8(text).ok())
        else {
            return;
        };
        let inner =
            text.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')).unwrap_or(text);
        let is_text = |c: char| c != '"' && Strange::of(c).is_none();
        let is_code =
            text.starts_with([':', ',', ';', '=', '#', '@', '(', ')', '[', ']', '{', '}']);
        // Quoting a bracket that has no partner would blame the syntax that it belongs to.
        let depth = text.bytes().try_fold(0usize, |depth, byte| match byte {
            b'(' | b'[' | b'{' => Some(depth + 1),
            b')' | b']' | b'}' => depth.checked_sub(1),
            _ => Some(depth),
        });
        let is_balanced = inner != text || depth == Some(0);
        if !text.is_empty()
            && text.len() < LONGEST
            && text.chars().all(is_text)
            && !is_code
            && is_balanced
        {
            let new = format!("\"{}\"", inner.replace('\\', "\\\\"));
            self.replace(span, &new, Slip::Habit(in_quotes(&new)));
        }
    }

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
            let hint = Words::own(format!(
                "entries stand between `{{` and `}}`, as in `{}`",
                self.dialect.examiner.sample
            ));
            let edits =
                Vec::from([(start..start, "{".into()), (text.len()..text.len(), "\n}".into())]);
            self.suggest(edits, Slip::Habit(hint));
            let slip = Slip::Named(
                start..start,
                "a `{` is missing".into(),
                "add it before the first entry".into(),
            );
            self.insert(start, "{", slip);
        }
    }

    /// `key: value` or `key = value`, where each value stands in brackets.
    fn entry_in_brackets(&mut self) {
        let line = self.fault.start..self.find(self.fault.start, b"[]`").min(self.fault.end);
        let sign = self.find(line.start, b":=");
        if line.start < sign && sign < line.end {
            let part = |span: Range<usize>| String::from_utf8_lossy(self.text[span].trim_ascii());
            let new = format!("{} [{}]", part(line.start..sign), part(sign + 1..line.end));
            let hint = format!("a value stands in brackets: `{}`", quote(&new));
            self.replace(line, &new, Slip::Habit(hint.into()));
        }
    }
}
