//! `Display` and `Debug` for `Error`: a single line, or a report with source excerpts and a hint.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Error;
use super::place::{ErrorLocation, Excerpt, Position};

/// The maximum number of characters shown before the start of a span, and from its start on.
const MAX_CHARS: usize = 56;

/// Truncates a piece of input, so that it is short enough to quote in a message.
pub(crate) fn quote(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Returns `true` if a terminal would interpret `c`, hide it or reorder text because of it.
pub(super) fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}')
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Displays text with its [unprintable](is_unprintable) characters escaped.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match is_unprintable(c) {
            true => write!(f, "{}", c.escape_default()),
            false => f.write_char(c),
        })
    }
}

fn printable(chars: &[char]) -> String {
    Escaped(&String::from_iter(chars).replace('\t', "    ")).to_string()
}

/// Writes a source line, and underlines the `length` bytes of the span with `mark`.
fn write_excerpt(
    f: &mut fmt::Formatter<'_>,
    (position, excerpt): (Position, &Excerpt),
    length: usize,
    gutter: usize,
    mark: &str,
) -> fmt::Result {
    let chars = |bytes| String::from_utf8_lossy(bytes).chars().collect::<Vec<_>>();
    let (before, after) = (chars(&excerpt.before), chars(&excerpt.after));
    let spanned = chars(&excerpt.after[..length.min(excerpt.after.len())]).len();

    let mut lead = printable(&before[before.len().saturating_sub(MAX_CHARS)..]);
    if position.column > before.len().min(MAX_CHARS) + 1 {
        lead.insert(0, '…');
    }
    let mut rest = printable(&after[..after.len().min(MAX_CHARS)]);
    if after.len() > MAX_CHARS {
        rest.push('…');
    }
    let marks = printable(&after[..spanned.min(MAX_CHARS).min(after.len())]).width().max(1);
    let line = format!("{:>gutter$} | {lead}{rest}", position.line);
    write!(f, "\n{}", line.trim_end_matches(' '))?;
    write!(f, "\n{:gutter$} | {}{}", "", " ".repeat(lead.width()), mark.repeat(marks))
}

impl Error {
    /// Writes the one-line form: `file:line:column: path: message`.
    fn headline(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "std")]
        if let Some(file) = self.file() {
            let gap = if self.position().is_some() { "" } else { " " };
            write!(f, "{}:{gap}", Escaped(&file.to_string_lossy()))?;
        }
        #[cfg(feature = "layers")]
        if let Some(layer) = &self.0.layer {
            write!(f, "{}: ", Escaped(layer))?;
        }
        if let Some(position) = self.position() {
            write!(f, "{}:{}: ", position.line, position.column)?;
        }
        match self.path().char_indices().nth(4 * MAX_CHARS) {
            Some((end, _)) => write!(f, "{}…: ", Escaped(&self.path()[..end]))?,
            None if self.path().is_empty() => {}
            None => write!(f, "{}: ", Escaped(self.path()))?,
        }
        write!(f, "{}", Escaped(self.message()))?;
        if let Some((ErrorLocation { position: Some(position), .. }, label)) = &self.0.related {
            write!(f, " ({} at {}:{})", Escaped(label), position.line, position.column)?;
        }
        Ok(())
    }

    /// Writes the one-line form, then the excerpts in source order, then the hint.
    fn report(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.headline(f)?;
        let mut excerpts: Vec<_> = self.0.excerpts().collect();
        if matches!(&excerpts[..], [(primary, ..), (related, ..)] if related.start < primary.start)
        {
            excerpts.reverse();
        }
        let last_line = excerpts.last().map(|(_, position, ..)| position.line);
        let gutter = last_line.map_or(1, |line| line.ilog10() as usize + 1);
        if last_line.is_some() {
            write!(f, "\n{:gutter$} |", "")?;
        }
        for (span, position, excerpt, label) in excerpts {
            write_excerpt(
                f,
                (position, excerpt),
                span.len(),
                gutter,
                if label.is_some() { "-" } else { "^" },
            )?;
            if let Some(label) = label {
                write!(f, " {} here", Escaped(label))?;
            }
        }
        match self.hint() {
            Some(hint) => write!(f, "\n{:gutter$} = hint: {}", "", Escaped(hint)),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() { self.report(f) } else { self.headline(f) }
    }
}

/// Prints the full report, as `{:#}` does, since `unwrap` and `main` use `Debug`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report(f)
    }
}
