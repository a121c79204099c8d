//! Repairs of the nesting: a bracket that is left out or is one too many, and a value that is left out.

use alloc::string::String;
use alloc::vec::Vec;

use super::layout::{self, Layout, Level, Odd};
use super::{Search, Slip};
use crate::error::Words;
use crate::syntax::{Element, Family, Kind};

/// How many tokens of a line are looked at, from its end.
const NEAR: usize = 48;

/// Suggests a repair at each line that the layout points to, and then where reading stopped.
pub(super) fn suggest(search: &mut Search<'_>) -> Layout {
    let (mut telling, mut others) = (Vec::new(), Vec::new());
    let layout = layout::survey(search.tree, usize::MAX, &mut |odd| {
        if odd.is_outside || odd.is_inside { &mut telling } else { &mut others }.push(odd);
    });
    let (at, level) = (search.fault.start, layout.innermost);
    let line = search.tree.skip_blanks(search.tree.line_start(at)).min(at);
    let column = line - search.tree.line_start(at);
    let last = Odd { at: line, column, level, is_outside: true, is_inside: true };
    // Of repairs that do equally well the first counts, and only evidence moves an error.
    if matches!(search.byte(at), b')' | b']' | b'}') {
        search.one_too_many(at);
    }
    // After a slip every line may be odd, so the first are the likeliest. But where the trials are
    // few, those where reading stopped must be among them.
    let (first, later) = telling.split_at(telling.len().min(2));
    first.iter().chain([&last]).for_each(|odd| search.mend_above(odd));
    search.mend_at_fault(level);
    search.open_above_deeper_lines();
    later.iter().chain(others.iter().rev()).for_each(|odd| search.mend_above(odd));
    telling.iter().chain([&last]).chain(&others).for_each(|odd| search.mend_within_line_above(odd));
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
    !token.kind.is_comment() && !matches!(token.kind, Kind::Separator | Kind::Mark | Kind::Unparsed)
}

impl<'a> Search<'a> {
    /// The last tokens of the latest line that has code before `at`, from the last.
    fn line_before(&self, at: usize) -> Vec<&'a Element> {
        let mut tokens = self.tree.tokens_in(0..at).rev().filter(is_code).peekable();
        let line = tokens.peek().map_or(0, |last| self.tree.line_start(last.end().min(at)));
        tokens.take_while(|token| token.end() > line).take(NEAR).collect()
    }

    fn mend_above(&mut self, odd: &Odd) {
        if !self.has_room() {
            return;
        }
        let above = self.line_before(odd.at);
        let Some(last) = above.first() else { return };
        if odd.is_outside || !odd.is_inside {
            // In brackets, the text of a value that lost its closer became a key or a comment.
            let text_end = self.trim_end(0..odd.at, b"").end;
            match (self.dialect.editing.family, last.kind) {
                (Family::Bracketed, Kind::Open | Kind::Key(_) | Kind::Scalar) => {
                    self.close(odd.level, text_end, text_end);
                    let first_line = self.trim_end(0..self.find(last.end(), b"").min(odd.at), b"");
                    self.close(odd.level, first_line.end, first_line.end);
                }
                (_, Kind::Naked) => self.close(odd.level, odd.at, last.end()),
                _ => self.close(odd.level, last.end(), last.end()),
            }
            self.drop_twin(odd.level);
        }
        if odd.is_inside || !odd.is_outside {
            // What is switched off may stand between the closer and this line.
            let live = self
                .tree
                .tokens_in(0..odd.at)
                .rev()
                .filter(is_code)
                .find(|token| !token.kind.is_extra());
            self.drop_closer(&self.line_before(live.map_or(0, Element::end)));
            if matches!(self.byte(odd.at), b')' | b']' | b'}') {
                self.one_too_many(odd.at);
            }
        }
    }

    /// The repairs that are less likely, since the slip would be in the middle of a line or an opener.
    fn mend_within_line_above(&mut self, odd: &Odd) {
        if !self.has_room() {
            return;
        }
        let (above, mut depth) = (self.line_before(odd.at), 0usize);
        let line = above.last().map_or(0, |first| self.tree.line_start(first.end()));
        for token in &above {
            let column = token.start().saturating_sub(line);
            if depth == 0 && odd.is_outside && self.dialect.editing.family != Family::Bracketed {
                self.close(odd.level, token.end(), token.end());
            }
            if self.dialect.editing.family == Family::Aligned
                && (column == odd.column || column + 1 == odd.column)
            {
                self.open(token.start(), "");
            }
            match token.kind {
                Kind::Close => depth += 1,
                Kind::Open if depth == 0 => break,
                Kind::Open => depth -= 1,
                _ => {}
            }
        }
    }

    /// Suggests an opener after each line that lacks one, though the next is indented further.
    fn open_above_deeper_lines(&mut self) {
        let (tree, mut at) = (self.tree, self.tree.line_start(self.fault.start));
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
        ends.into_iter().take(3).for_each(|end| self.open(end, " "));
    }

    /// Suggests dropping the opener of `level`, if it is doubled.
    fn drop_twin(&mut self, level: Level) {
        let Some((opener, _)) = level.opener else { return };
        if [opener.wrapping_sub(1), opener + 1].map(|at| self.byte(at)).contains(&self.byte(opener))
        {
            self.one_too_many(opener);
        }
    }

    fn mend_at_fault(&mut self, level: Level) {
        let at = self.fault.start;
        let before = self.line_before(at);
        match (self.byte(at), before.first()) {
            (b')' | b']' | b'}', _) => {
                if before.first().is_some_and(|last| self.tree.line_feeds(last.end()..at) == 0) {
                    self.drop_closer(&before);
                }
                self.close(level, at, at);
                if self.byte(at.wrapping_sub(1)) == b' ' && !self.tree.starts_line(at) {
                    self.open(at, "");
                }
                if let Some((opener, _)) = level.opener {
                    let closer = closer_of(self.byte(opener));
                    let hint = Words::own(format!("write `{closer}` in its place"));
                    let message = "this closer is of the wrong kind".into();
                    self.replace(at..at + 1, closer, Slip::Layout(at..at + 1, message, hint));
                }
            }
            (_, Some(last)) if self.rest == self.text.len() && last.kind != Kind::Naked => {
                self.close(level, last.end(), last.end());
            }
            _ if self.text[at..].trim_ascii().is_empty() => self.close(level, self.text.len(), at),
            _ => {
                self.drop_closer(&before);
                let end = self.trim_end(0..at, b"").end;
                self.close(level, end, end);
            }
        }
        self.drop_twin(level);
    }

    /// Suggests the closer of `level` at `at`. It is shown at `shown`.
    fn close(&mut self, level: Level, at: usize, shown: usize) {
        let Some((opener, _)) = level.opener.filter(|&(opener, _)| opener < at) else { return };
        let (closer, line) = (closer_of(self.byte(opener)), self.line_number(opener));
        let opener = char::from(self.byte(opener));
        let slip = || {
            let message = format!("a `{closer}` is missing");
            let hint = format!(
                "add `{closer}` here, where the indentation says that the `{opener}` on line {line} ends"
            );
            Slip::Layout(shown..shown, Words::own(message), Words::own(hint))
        };
        let gap = if at == self.text.len() { "\n" } else { "" };
        let new = String::from(gap) + closer + if shown < at { " " } else { "" };
        self.insert(at, &new, slip());
        if self.dialect.editing.needs_commas
            && self.text[at..].trim_ascii_start().starts_with(b"\"")
        {
            self.insert(at, &(new + ","), slip());
        }
    }

    fn open(&mut self, at: usize, gap: &str) {
        let is_bracketed = self.dialect.editing.family == Family::Bracketed;
        for opener in &["[", "{"][..if is_bracketed { 1 } else { 2 }] {
            let message = Words::own(format!("a `{opener}` is missing"));
            let hint = Words::own(format!(
                "add `{opener}` here, where the indentation says that a collection starts"
            ));
            self.insert(at, &(String::from(gap) + opener), Slip::Layout(at..at, message, hint));
        }
    }

    /// Suggests dropping each closer of a line that is doubled, and its last.
    fn drop_closer(&mut self, line: &[&Element]) {
        let closers =
            || line.iter().filter(|token| token.kind == Kind::Close).map(|token| token.start());
        let text = self.text;
        closers()
            .filter(|&at| text[at - 1] == text[at])
            .chain(closers().next())
            .for_each(|at| self.one_too_many(at));
    }

    fn one_too_many(&mut self, at: usize) {
        let message = Words::own(format!("this `{}` is one too many", char::from(self.byte(at))));
        let hint = "remove it, and the brackets agree with the indentation".into();
        self.replace(at..at + 1, "", Slip::Layout(at..at + 1, message, hint));
    }

    /// Suggests that the key, or the key and its sign, at `key` has lost its value.
    pub(crate) fn value_left_out(&mut self, key: core::ops::Range<usize>) {
        let null = self.dialect.examiner.null;
        let comma = self.dialect.editing.needs_commas
            && self.text[key.end..].trim_ascii_start().starts_with(b"\"");
        let hint = Words::own(format!("give it one, or `{null}` for none"));
        let slip = Slip::Layout(key.clone(), "this key has no value".into(), hint);
        self.insert(key.end, &format!(" {null}{}", if comma { "," } else { "" }), slip);
    }
}
