//! Repairs for the structure of a text: a missing bracket, an extra bracket, or a missing value.

use alloc::string::String;
use alloc::vec::Vec;

use super::indentation::{self, Indentation, IrregularLine, OpenCollection};
use super::{Explanation, RepairSearch};
use crate::error::RedactableMessage;
use crate::syntax::{Element, Family, Kind};

/// The most tokens to examine on one line, counted from its end.
const MAX_LINE_TOKENS: usize = 48;

/// Suggests repairs at each irregularly indented line and where parsing stopped. Returns the
/// measurements of the unrepaired text.
pub(super) fn suggest(search: &mut RepairSearch<'_>) -> Indentation {
    let (mut suggestive, mut others) = (Vec::new(), Vec::new());
    let layout = indentation::measure(search.tree, usize::MAX, &mut |irregular| {
        if irregular.is_outside || irregular.is_inside { &mut suggestive } else { &mut others }
            .push(irregular);
    });
    let (at, level) = (search.error_span.start, layout.innermost);
    let line = search.tree.skip_blanks(search.tree.line_start(at)).min(at);
    let column = line - search.tree.line_start(at);
    let last = IrregularLine { at: line, column, level, is_outside: true, is_inside: true };
    // The first of equally good repairs wins. Suggest this one first, so that the error moves
    // elsewhere only if there is evidence for it.
    if matches!(search.byte(at), b')' | b']' | b'}') {
        search.remove_bracket(at);
    }
    // After one mistake every later line may be irregular, so the first are the most likely causes.
    // The number of repairs is limited, so those where parsing stopped come right after the first
    // two lines.
    let (first, later) = suggestive.split_at(suggestive.len().min(2));
    first.iter().chain([&last]).for_each(|irregular| search.repair_above(irregular));
    search.repair_at_error(level);
    search.open_above_deeper_lines();
    later.iter().chain(others.iter().rev()).for_each(|irregular| search.repair_above(irregular));
    suggestive
        .iter()
        .chain([&last])
        .chain(&others)
        .for_each(|irregular| search.repair_within_line_above(irregular));
    layout
}

fn closer_of(opener: u8) -> &'static str {
    match opener {
        b'(' => ")",
        b'[' => "]",
        _ => "}",
    }
}

fn is_code(token: &&Element) -> bool {
    !token.kind.is_comment()
        && !matches!(token.kind, Kind::Separator | Kind::OtherTrivia | Kind::Unparsed)
}

impl<'a> RepairSearch<'a> {
    /// Returns the last tokens before `at` on the nearest line that has code, in reverse order.
    fn line_before(&self, at: usize) -> Vec<&'a Element> {
        let mut tokens = self.tree.tokens_in(0..at).rev().filter(is_code).peekable();
        let line = tokens.peek().map_or(0, |last| self.tree.line_start(last.end().min(at)));
        tokens.take_while(|token| token.end() > line).take(MAX_LINE_TOKENS).collect()
    }

    /// Suggests adding or removing a closing bracket at the end of the code above an irregular
    /// line.
    fn repair_above(&mut self, irregular: &IrregularLine) {
        if !self.has_room() {
            return;
        }
        let above = self.line_before(irregular.at);
        let Some(last) = above.first() else { return };
        if irregular.is_outside || !irregular.is_inside {
            // In Djed and Jevko, the text of a value without its `]` has been parsed as a key or a
            // comment.
            let text_end = self.trim_end(0..irregular.at, b"").end;
            match (self.dialect.editing.family, last.kind) {
                (Family::Bracketed, Kind::Open | Kind::Key(_) | Kind::Scalar) => {
                    self.insert_closer(irregular.level, text_end, text_end);
                    let first_line =
                        self.trim_end(0..self.find(last.end(), b"").min(irregular.at), b"");
                    self.insert_closer(irregular.level, first_line.end, first_line.end);
                }
                (_, Kind::Naked) => self.insert_closer(irregular.level, irregular.at, last.end()),
                _ => self.insert_closer(irregular.level, last.end(), last.end()),
            }
            self.remove_doubled_opener(irregular.level);
        }
        if irregular.is_inside || !irregular.is_outside {
            // Discards and ignored entries may lie between the closing bracket and this line.
            let live = self
                .tree
                .tokens_in(0..irregular.at)
                .rev()
                .filter(is_code)
                .find(|token| !token.kind.is_extra());
            self.remove_closers(&self.line_before(live.map_or(0, Element::end)));
            if matches!(self.byte(irregular.at), b')' | b']' | b'}') {
                self.remove_bracket(irregular.at);
            }
        }
    }

    /// Suggests the less likely repairs above an irregular line: a closing bracket in the middle of
    /// the line, or an opening bracket.
    fn repair_within_line_above(&mut self, irregular: &IrregularLine) {
        if !self.has_room() {
            return;
        }
        let (above, mut depth) = (self.line_before(irregular.at), 0usize);
        let line = above.last().map_or(0, |first| self.tree.line_start(first.end()));
        for token in &above {
            let column = token.start().saturating_sub(line);
            if depth == 0
                && irregular.is_outside
                && self.dialect.editing.family != Family::Bracketed
            {
                self.insert_closer(irregular.level, token.end(), token.end());
            }
            if self.dialect.editing.family == Family::Aligned
                && (column == irregular.column || column + 1 == irregular.column)
            {
                self.insert_opener(token.start(), "");
            }
            match token.kind {
                Kind::Close => depth += 1,
                Kind::Open if depth == 0 => break,
                Kind::Open => depth -= 1,
                _ => {}
            }
        }
    }

    /// Suggests an opening bracket at the end of a line that has none but is followed by a more
    /// deeply indented line.
    fn open_above_deeper_lines(&mut self) {
        let (tree, mut at) = (self.tree, self.tree.line_start(self.error_span.start));
        let mut ends = Vec::new();
        while tree.line(at) > 0 && self.dialect.editing.family != Family::Aligned {
            let (start, end) = (tree.skip_blanks(at), self.trim_end(0..at, b"").end);
            let is_deeper =
                start - at > tree.line_indent(end).len() && tree.next_line(start).is_none();
            let has_opener = matches!(self.text[..end], [.., b'(' | b'[' | b'{'])
                && tree.line_feeds(end..at) == 1;
            if is_deeper && end > 0 && !has_opener {
                ends.push(end);
            }
            at = tree.line_start(end);
        }
        ends.into_iter().take(3).for_each(|end| self.insert_opener(end, " "));
    }

    /// Suggests removing the opening bracket of `level`, if it is doubled.
    fn remove_doubled_opener(&mut self, level: OpenCollection) {
        let Some((opener, _)) = level.opener else { return };
        if [opener.wrapping_sub(1), opener + 1].map(|at| self.byte(at)).contains(&self.byte(opener))
        {
            self.remove_bracket(opener);
        }
    }

    /// Suggests bracket repairs where parsing stopped. `level` is the innermost open collection.
    fn repair_at_error(&mut self, level: OpenCollection) {
        let at = self.error_span.start;
        let before = self.line_before(at);
        match (self.byte(at), before.first()) {
            (b')' | b']' | b'}', _) => {
                if before.first().is_some_and(|last| self.tree.line_feeds(last.end()..at) == 0) {
                    self.remove_closers(&before);
                }
                self.insert_closer(level, at, at);
                if self.byte(at.wrapping_sub(1)) == b' ' && !self.tree.starts_line(at) {
                    self.insert_opener(at, "");
                }
                if let Some((opener, _)) = level.opener {
                    let closer = closer_of(self.byte(opener));
                    let hint =
                        RedactableMessage::without_input(format!("write `{closer}` in its place"));
                    let message = "this closer is of the wrong kind".into();
                    self.replace(
                        at..at + 1,
                        closer,
                        Explanation::LikelyCause(at..at + 1, message, hint),
                    );
                }
            }
            (_, Some(last))
                if self.unparsed_start == self.text.len() && last.kind != Kind::Naked =>
            {
                self.insert_closer(level, last.end(), last.end());
            }
            _ if self.text[at..].trim_ascii().is_empty() => {
                self.insert_closer(level, self.text.len(), at)
            }
            _ => {
                self.remove_closers(&before);
                let end = self.trim_end(0..at, b"").end;
                self.insert_closer(level, end, end);
            }
        }
        self.remove_doubled_opener(level);
    }

    /// Suggests inserting the closing bracket of `level` at `at`. The error is reported at `shown`.
    fn insert_closer(&mut self, level: OpenCollection, at: usize, shown: usize) {
        let Some((opener, _)) = level.opener.filter(|&(opener, _)| opener < at) else { return };
        let (closer, line) = (closer_of(self.byte(opener)), self.line_number(opener));
        let opener = char::from(self.byte(opener));
        let explanation = || {
            let message = format!("a `{closer}` is missing");
            let hint = format!(
                "add `{closer}` here, where the indentation says that the `{opener}` on line {line} ends"
            );
            Explanation::LikelyCause(
                shown..shown,
                RedactableMessage::without_input(message),
                RedactableMessage::without_input(hint),
            )
        };
        let gap = if at == self.text.len() { "\n" } else { "" };
        let new = String::from(gap) + closer + if shown < at { " " } else { "" };
        self.insert(at, &new, explanation());
        if self.dialect.editing.needs_commas
            && self.text[at..].trim_ascii_start().starts_with(b"\"")
        {
            self.insert(at, &(new + ","), explanation());
        }
    }

    fn insert_opener(&mut self, at: usize, gap: &str) {
        let is_bracketed = self.dialect.editing.family == Family::Bracketed;
        for opener in &["[", "{"][..if is_bracketed { 1 } else { 2 }] {
            let message = RedactableMessage::without_input(format!("a `{opener}` is missing"));
            let hint = RedactableMessage::without_input(format!(
                "add `{opener}` here, where the indentation says that a collection starts"
            ));
            self.insert(
                at,
                &(String::from(gap) + opener),
                Explanation::LikelyCause(at..at, message, hint),
            );
        }
    }

    /// Suggests removing each doubled closing bracket of `line`, and its last closing bracket.
    fn remove_closers(&mut self, line: &[&Element]) {
        let closers =
            || line.iter().filter(|token| token.kind == Kind::Close).map(|token| token.start());
        let text = self.text;
        closers()
            .filter(|&at| text[at - 1] == text[at])
            .chain(closers().next())
            .for_each(|at| self.remove_bracket(at));
    }

    fn remove_bracket(&mut self, at: usize) {
        let message = RedactableMessage::without_input(format!(
            "this `{}` is one too many",
            char::from(self.byte(at))
        ));
        let hint = "remove it, and the brackets agree with the indentation".into();
        self.replace(at..at + 1, "", Explanation::LikelyCause(at..at + 1, message, hint));
    }

    /// Suggests inserting a null after `key`, which spans a key and any `:` or `=` after it.
    pub(crate) fn suggest_missing_value(&mut self, key: core::ops::Range<usize>) {
        let null = self.dialect.error_advisor.null;
        let comma = self.dialect.editing.needs_commas
            && self.text[key.end..].trim_ascii_start().starts_with(b"\"");
        let hint = RedactableMessage::without_input(format!("give it one, or `{null}` for none"));
        let explanation =
            Explanation::LikelyCause(key.clone(), "this key has no value".into(), hint);
        self.insert(key.end, &format!(" {null}{}", if comma { "," } else { "" }), explanation);
    }
}
