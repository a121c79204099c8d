//! The rules for names: simple names, which no format needs to quote, and edn's symbols, keywords
//! and tags.
//!
//! edn's rules are here because a `Value` can hold such names whichever formats are enabled.

use super::kind::Atom;
use super::scan::{ByteSet, table};

/// The bytes that may follow the first letter of a simple name.
pub(crate) const SIMPLE: ByteSet<5> =
    ByteSet::ranges([(b'a', b'z'), (b'A', b'Z'), (b'0', b'9'), (b'_', b'_'), (b'-', b'-')]);

const IS_SIMPLE: [bool; 256] = table(b'-', b'z', b"./:;<=>?@[\\]^`");

/// Returns `true` if `name` matches `[A-Za-z][A-Za-z0-9_-]*`. For a string literal, the compiler
/// evaluates this.
#[inline(always)]
pub(crate) fn is_simple(name: &str) -> bool {
    let bytes = name.as_bytes();
    let mut simple = bytes.first().is_some_and(u8::is_ascii_alphabetic);
    for &byte in bytes {
        simple &= IS_SIMPLE[usize::from(byte)];
    }
    simple
}

/// Returns `true` if `c` is whitespace to Clojure: Java's whitespace, or a comma.
pub(crate) fn is_edn_space(c: char) -> bool {
    matches!(c, ',' | '\u{1C}'..='\u{1F}')
        || c.is_whitespace() && !matches!(c, '\u{85}' | '\u{A0}' | '\u{2007}' | '\u{202F}')
}

/// Returns `true` if `c` ends a symbol, a keyword or a character literal.
pub(crate) fn ends_edn_token(c: char) -> bool {
    matches!(c, '"' | ';' | '^' | '(' | ')' | '[' | ']' | '{' | '}' | '\\') || is_edn_space(c)
}

/// Returns `true` if `c` is a decimal digit of any script, by Java's definition.
fn is_digit(c: char) -> bool {
    /// The zero of each run of ten digits from U+0080 to U+FFFF. unicode-ident could tell, but depending
    /// on it makes Cargo build serde's derive macro again.
    const ZEROS: [u16; 36] = [
        0x660, 0x6F0, 0x7C0, 0x966, 0x9E6, 0xA66, 0xAE6, 0xB66, 0xBE6, 0xC66, 0xCE6, 0xD66, 0xDE6,
        0xE50, 0xED0, 0xF20, 0x1040, 0x1090, 0x17E0, 0x1810, 0x1946, 0x19D0, 0x1A80, 0x1A90,
        0x1B50, 0x1BB0, 0x1C40, 0x1C50, 0xA620, 0xA8D0, 0xA900, 0xA9D0, 0xA9F0, 0xAA50, 0xABF0,
        0xFF10,
    ];
    let is_in_run = |&zero: &u16| u32::from(c).wrapping_sub(zero.into()) < 10;
    c.is_ascii_digit() || !c.is_ascii() && ZEROS.iter().any(is_in_run)
}

/// Returns `true` if an edn token that starts like `token` is a number.
pub(crate) fn starts_number(token: &str) -> bool {
    token.strip_prefix(['+', '-']).unwrap_or(token).starts_with(is_digit)
}

/// Returns `true` if `#name` is one of Aero's tags.
pub(crate) fn is_aero_tag(name: &str) -> bool {
    "env envf prop long double boolean keyword read-edn join or merge profile user hostname ref include"
        .split(' ')
        .any(|tag| tag == name)
}

/// Returns `true` if `text` starts with the metadata that Aero treats as `#ref`.
pub(crate) fn starts_with_aero_reference(text: &str) -> bool {
    text.starts_with("^{:ref true}")
        || text.strip_prefix("^:ref").is_some_and(|rest| rest.starts_with(ends_edn_token))
}

/// Returns the marker if unquoted `text` starts like a line comment of some common format, and whether
/// a space follows it. Without one it may well be data, such as `#general`.
#[inline]
pub(crate) fn comment_marker(text: &str) -> Option<(&'static str, bool)> {
    let marker = match text.as_bytes() {
        [b'#', ..] => "#",
        [b';', ..] => ";",
        [b'/', b'/', ..] => "//",
        [b'-', b'-', b' ', ..] => "--",
        _ => return None,
    };
    let rest = text.trim_start_matches(&marker[..1]);
    let is_spaced = rest.is_empty() || rest.starts_with([' ', '\t']);
    let is_colour =
        matches!(rest.len(), 3 | 4 | 6 | 8) && rest.bytes().all(|byte| byte.is_ascii_hexdigit());
    (is_spaced || rest.starts_with(char::is_alphabetic) && !is_colour)
        .then_some((marker, is_spaced))
}

/// Returns `true` if `text` would cause a warning when written without quotes, as a key or as a
/// value.
#[inline]
pub(crate) fn looks_like_a_mistake(text: &str) -> bool {
    match text.as_bytes() {
        [b'<' | b'>', ..] if text.starts_with("<<<<<<<") || text.starts_with(">>>>>>>") => true,
        [first, .., last] if first.is_ascii() && last.is_ascii() => false,
        _ => super::look_alike::LookAlike::at_edge(text).is_some(),
    }
}

/// The rules that a name must satisfy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rules {
    /// The rules of the edn specification.
    Spec,
    /// The rules of Clojure's reader.
    Clojure,
    /// Either set of rules. This is the default for parsing.
    Either,
    /// Both sets of rules, so that every reader accepts the name.
    Both,
}

impl Rules {
    pub(crate) fn reading(strict: bool) -> Self {
        if strict { Self::Spec } else { Self::Either }
    }

    fn allow(self, spec: bool, clojure: impl FnOnce() -> bool) -> bool {
        match self {
            Self::Spec => spec,
            Self::Clojure => clojure(),
            Self::Either => spec || clojure(),
            Self::Both => spec && clojure(),
        }
    }

    /// Returns `true` if `:name` is a valid keyword.
    pub(crate) fn keyword(self, name: &str) -> bool {
        self.allow(name != "/" && spec_allows(name), || {
            !name.is_empty() && !name.starts_with(':') && clojure_allows(name, true)
        })
    }

    /// Returns `true` if `name` is a valid symbol.
    pub(crate) fn symbol(self, name: &str) -> bool {
        !matches!(name, "nil" | "true" | "false")
            && self.allow(spec_allows(name), || {
                name == "/"
                    || !name.is_empty()
                        && !name.starts_with([':', '#', '/'])
                        && !starts_number(name)
                        && clojure_allows(name, false)
            })
    }

    /// Returns `true` if `#name` is a valid tag.
    pub(crate) fn tag(self, name: &str) -> bool {
        name.starts_with(char::is_alphabetic) && self.symbol(name)
    }

    /// Returns `true` if `text` is a well-formed atom of this kind.
    pub(crate) fn atom(self, atom: Atom, text: &str) -> bool {
        match atom {
            Atom::Keyword => self.keyword(text),
            Atom::Symbol => self.symbol(text),
            Atom::Inst => super::inst::identity(text, self == Self::Spec).is_some(),
            Atom::Uuid => super::inst::is_uuid(text),
            _ => true,
        }
    }
}

fn spec_allows(name: &str) -> bool {
    let part = |part: &str| {
        let lead = part.strip_prefix(['+', '-', '.']).unwrap_or(part);
        !part.is_empty()
            && !part.starts_with([':', '#'])
            && !lead.starts_with(char::is_numeric)
            && part.chars().all(|c| c.is_alphanumeric() || ".*+!-_?$%&=<>:#".contains(c))
    };
    match name.split_once('/') {
        Some((prefix, rest)) => name == "/" || part(prefix) && part(rest),
        None => part(name),
    }
}

/// Returns `true` if Clojure accepts a token whose first character has already been checked. For a
/// keyword that character is the colon, which `name` does not include.
fn clojure_allows(name: &str, keyword: bool) -> bool {
    if name.contains(|c| ends_edn_token(c) || matches!(c, '@' | '~' | '`'))
        || name.as_bytes().windows(2).any(|pair| pair == b"::")
        || name.ends_with(':')
    {
        return false;
    }
    let prefix = match name.rsplit_once('/') {
        None => return true,
        Some((prefix, "")) => match prefix.strip_suffix('/') {
            Some(prefix) => prefix,
            None => return keyword && prefix.is_empty(),
        },
        Some((_, last)) if last.starts_with(|c: char| c.is_ascii_digit()) => return false,
        Some((prefix, _)) => prefix,
    };
    !prefix.is_empty() && !prefix.ends_with(':')
}

#[cfg(all(test, feature = "jigson-serde"))]
mod tests {
    use unicode_ident::{is_xid_continue, is_xid_start};

    #[test]
    fn digits_agree_with_unicode_ident() {
        let differing = ('\0'..=char::MAX).filter(|&c| {
            let is_digit =
                c <= '\u{FFFF}' && c.is_numeric() && is_xid_continue(c) && !is_xid_start(c);
            super::is_digit(c) != is_digit
        });
        // These may continue an identifier, but are not decimal digits.
        assert!(differing.eq(('\u{1369}'..='\u{1371}').chain(['\u{19DA}'])));
    }
}
