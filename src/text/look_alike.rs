//! Characters that are invisible or look like other characters. They usually come with text that
//! was pasted from a web page or a word processor.

use core::fmt;

#[derive(Clone, Copy)]
pub(crate) struct LookAlike {
    character: char,
    name: &'static str,
    /// The text that was probably intended.
    pub(crate) meant: &'static str,
}

impl LookAlike {
    pub(crate) fn of(character: char) -> Option<Self> {
        let (name, meant) = match character {
            ' '..='~' | '\t' | '\n' | '\r' => return None,
            '\u{A0}' | '\u{2007}' | '\u{202F}' => ("no-break space", " "),
            '\u{200B}' | '\u{2060}' | '\u{FEFF}' => ("zero-width space", ""),
            '\u{2018}'..='\u{201F}' | '«' | '»' | '‹' | '›' => ("typographic quote", "\""),
            '\u{2212}' => ("minus sign", "-"),
            _ if character.is_control() => ("control character", ""),
            _ => return None,
        };
        Some(Self { character, name, meant })
    }

    /// Returns the offset of the first look-alike in `text`, and the look-alike.
    pub(crate) fn find(text: &str) -> Option<(usize, Self)> {
        text.char_indices().find_map(|(at, c)| Some((at, Self::of(c)?)))
    }

    /// Returns the character that makes unquoted `text` look like a mistake, and its offset: an
    /// invisible one at either end, or typographic quotes around the whole. One quote at an end is
    /// ordinary prose.
    pub(crate) fn at_edge(text: &str) -> Option<(usize, Self)> {
        let mut chars = text.char_indices().filter(|(_, c)| !c.is_ascii_whitespace());
        let first = chars.next()?;
        let last = chars.clone().next_back().unwrap_or(first);
        // A separator may have been pasted along with a string.
        let closer = chars.rfind(|(_, c)| !matches!(c, ',' | ';' | ':'));
        let is_quote = |(_, c): (usize, char)| {
            matches!(c, '"' | '\'')
                || Self::of(c).is_some_and(|look_alike| look_alike.meant == "\"")
        };
        let is_quoted = is_quote(first) && closer.is_some_and(is_quote);
        let is_odd = |look_alike: &Self| match look_alike.meant {
            "\"" => is_quoted,
            meant => look_alike.len() > 1 && meant != "-",
        };
        [first, last].into_iter().find_map(|(at, c)| Some((at, Self::of(c).filter(is_odd)?)))
    }

    /// Returns the typographic quote that `text` starts with, if any.
    pub(crate) fn leading_quote(text: &str) -> Option<Self> {
        Self::of(text.chars().next()?).filter(|look_alike| look_alike.meant == "\"")
    }

    pub(crate) fn len(self) -> usize {
        self.character.len_utf8()
    }

    pub(crate) fn hint(self) -> &'static str {
        match self.meant {
            " " => "type a plain space in its place",
            "\"" => "put text between plain double quotes, `\"`",
            "-" => "type a plain `-` in its place",
            _ => "delete it",
        }
    }
}

impl fmt::Display for LookAlike {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "U+{:04X} {}", u32::from(self.character), self.name)
    }
}
