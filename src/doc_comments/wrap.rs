//! Wraps the Markdown of a doc comment to the line width.

use std::string::String;
use std::vec::Vec;

use unicode_width::UnicodeWidthStr;

/// Returns the lines of `doc`. Paragraphs and list items are filled to `width`, and code, tables and
/// headings keep their lines. No line holds a control character, and a word is never split.
pub(super) fn wrap(doc: &str, width: usize) -> Vec<String> {
    let doc = clean(doc);
    let mut lines: Vec<String> = Vec::new();
    // The indentation of the further lines of the paragraph that is being filled.
    let mut hanging: Option<usize> = None;
    let mut is_fenced = false;
    for line in doc.lines().map(str::trim_end) {
        let text = line.trim_start_matches(' ');
        let (indent, marker) = (line.len() - text.len(), list_marker(text));
        let is_fence = text.starts_with("```") || text.starts_with("~~~");
        let is_code = indent >= 4 && hanging.is_none() && marker.is_none();
        if is_fenced || is_fence || is_code || text.is_empty() || text.starts_with(['|', '#']) {
            (is_fenced, hanging) = (is_fenced != is_fence, None);
            if !text.is_empty() || lines.last().is_some_and(|last| !last.is_empty()) {
                lines.push(line.into());
            }
            continue;
        }
        let mut words = text.split(' ').filter(|word| !word.is_empty());
        if marker.is_some() || hanging.is_none() {
            hanging = Some(indent + marker.unwrap_or(0));
            lines.push(" ".repeat(indent) + words.next().unwrap_or_default());
        }
        for word in words {
            match lines.last_mut() {
                Some(last) if last.width() + 1 + word.width() <= width => last.extend([" ", word]),
                _ => lines.push(" ".repeat(hanging.unwrap_or(0)) + word),
            }
        }
    }
    lines.pop_if(|last| last.is_empty());
    // Some formats trim the first line of a file.
    if let Some(first) = lines.first_mut() {
        *first = first.trim_start().into();
    }
    lines
}

/// Returns the first paragraph of `doc` on one line.
pub(super) fn summary(doc: &str) -> String {
    let lines = wrap(doc, usize::MAX);
    Vec::from_iter(lines.iter().map(|line| line.trim()).take_while(|line| !line.is_empty()))
        .join(" ")
}

/// Converts every kind of line break to a line feed, and removes other control characters, which
/// could end a comment in some parser.
fn clean(doc: &str) -> String {
    let mut text = String::new();
    for c in doc.replace("\r\n", "\n").chars() {
        match c {
            '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => text.push('\n'),
            '\t' => text.push_str("    "),
            '\u{FEFF}' => {}
            _ if c.is_control() || c.is_whitespace() => text.push(' '),
            _ => text.push(c),
        }
    }
    text
}

/// Returns the width of the bullet or the number that `text` starts with, and of the space after it.
fn list_marker(text: &str) -> Option<usize> {
    let (marker, _) = text.split_once(' ')?;
    let is_number = marker.strip_suffix('.').is_some_and(|digits| digits.parse::<u16>().is_ok());
    (is_number || matches!(marker, "-" | "*" | "+")).then_some(marker.len() + 1)
}
