//! How an error looks: one line, or with excerpts and a hint.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Error;
use super::place::{Excerpt, Place, Position};

/// How many characters of a line are shown before the fault, and from it on.
const SHOWN: usize = 56;

/// A piece of input that is short enough to stand in a message.
pub(crate) fn quote(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Whether a terminal would act on `c`, or reorder text because of it, rather than show it.
pub(super) fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}')
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Text with its control characters spelt out.
pub(super) struct Safe<'a>(pub(super) &'a str);

impl fmt::Display for Safe<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match is_unsafe(c) {
            true => write!(f, "{}", c.escape_default()),
            false => f.write_char(c),
        })
    }
}

fn printable(chars: &[char]) -> String {
    Safe(&String::from_iter(chars).replace('\t', "    ")).to_string()
}

/// Writes a line, and below it a row of `mark`s under the `length` bytes of the fault.
fn show(
    f: &mut fmt::Formatter<'_>,
    (position, excerpt): (Position, &Excerpt),
    length: usize,
    gutter: usize,
    mark: &str,
) -> fmt::Result {
    let chars = |bytes| String::from_utf8_lossy(bytes).chars().collect::<Vec<_>>();
    let (before, after) = (chars(&excerpt.before), chars(&excerpt.after));
    let spanned = chars(&excerpt.after[..length.min(excerpt.after.len())]).len();

    let mut lead = printable(&before[before.len().saturating_sub(SHOWN)..]);
    if position.column > before.len().min(SHOWN) + 1 {
        lead.insert(0, '…');
    }
    let mut rest = printable(&after[..after.len().min(SHOWN)]);
    if after.len() > SHOWN {
        rest.push('…');
    }
    let marks = printable(&after[..spanned.min(SHOWN).min(after.len())]).width().max(1);
    let line = format!("{:>gutter$} | {lead}{rest}", position.line);
    write!(f, "\n{}", line.trim_end_matches(' '))?;
    write!(f, "\n{:gutter$} | {}{}", "", " ".repeat(lead.width()), mark.repeat(marks))
}

impl Error {
    fn headline(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "std")]
        if let Some(file) = self.file() {
            let gap = if self.position().is_some() { "" } else { " " };
            write!(f, "{}:{gap}", Safe(&file.to_string_lossy()))?;
        }
        #[cfg(feature = "layers")]
        if let Some(layer) = &self.0.layer {
            write!(f, "{}: ", Safe(layer))?;
        }
        if let Some(position) = self.position() {
            write!(f, "{}:{}: ", position.line, position.column)?;
        }
        match self.path().char_indices().nth(4 * SHOWN) {
            Some((end, _)) => write!(f, "{}…: ", Safe(&self.path()[..end]))?,
            None if self.path().is_empty() => {}
            None => write!(f, "{}: ", Safe(self.path()))?,
        }
        write!(f, "{}", Safe(self.message()))?;
        if let Some((Place { position: Some(position), .. }, label)) = &self.0.related {
            write!(f, " ({} at {}:{})", Safe(label), position.line, position.column)?;
        }
        Ok(())
    }

    fn report(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.headline(f)?;
        let mut places: Vec<_> = self.0.excerpts().collect();
        if matches!(&places[..], [(fault, ..), (related, ..)] if related.start < fault.start) {
            places.reverse();
        }
        let last_line = places.last().map(|(_, position, ..)| position.line);
        let gutter = last_line.map_or(1, |line| line.ilog10() as usize + 1);
        if last_line.is_some() {
            write!(f, "\n{:gutter$} |", "")?;
        }
        for (span, position, excerpt, label) in places {
            show(
                f,
                (position, excerpt),
                span.len(),
                gutter,
                if label.is_some() { "-" } else { "^" },
            )?;
            if let Some(label) = label {
                write!(f, " {} here", Safe(label))?;
            }
        }
        match self.hint() {
            Some(hint) => write!(f, "\n{:gutter$} = hint: {}", "", Safe(hint)),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() { self.report(f) } else { self.headline(f) }
    }
}

/// The full report, since this is what `unwrap` and `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report(f)
    }
}
