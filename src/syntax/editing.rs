//! The description of a format that the editor, the converter and the diagnostics work from.
//!
//! Those tools name no format. Each format's `editing.rs` defines one [`EditingRules`] constant instead.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Events, Kind};
use crate::error::Result;
use crate::options::ReadOptions;

/// A group of formats that are laid out in the same way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    /// edn: items align under the first one, and only whitespace separates a key from its value.
    Aligned,
    /// JSON, DJON and JIGSon: a sign (`:` or `=`) follows a key, and separators go between entries.
    Braced,
    /// Djed and Jevko: every value is in square brackets.
    Bracketed,
}

type Build = fn(&[u8], &ReadOptions, &mut dyn Events) -> Result<()>;
/// Takes the source text of a token, and returns the span of its content without the delimiters.
type FindContent = fn(&[u8]) -> Range<usize>;
type FindSpliceWidths = fn(&[u8], &ReadOptions) -> Result<Vec<(usize, usize)>>;

/// The properties of a format's syntax that the tools depend on.
pub(crate) struct EditingRules {
    /// Parses a text, and reports its nodes and tokens.
    pub(crate) build: Build,
    pub(crate) family: Family,
    /// Finds the text of a comment inside its markers. `None` if the format has no comments.
    pub(crate) comment_text: Option<FindContent>,
    /// A quick check that returns `false` only if the text has no comments, discards, ignored
    /// entries, metadata or references.
    pub(crate) may_have_extras: fn(&[u8]) -> bool,
    /// What the pretty-printer writes between a key and its value.
    pub(crate) sign: &'static str,
    /// One level of the pretty-printer's indentation.
    pub(crate) indent_unit: &'static str,
    /// Whether entries need commas even when they are on separate lines.
    pub(crate) needs_commas: bool,
    /// Whether the root collection can be written without brackets.
    pub(crate) has_bare_root: bool,
    /// Whether a file with several top-level values is read as a sequence of them.
    pub(crate) has_several_roots: bool,
    /// Whether a key can be a dotted path, and a value can refer to other values.
    pub(crate) has_references: bool,
    /// Returns the offset of each JIGSon splice and the number of items it expands to, sorted by
    /// offset.
    pub(crate) splice_widths: FindSpliceWidths,
    /// The text to put before and after a reference or a named item so that more can be added to
    /// it. The first pair makes it a map, and the second a sequence.
    pub(crate) unfolded: [[&'static str; 2]; 2],
    /// Whether all scalars are text, so that an empty collection is the same as an empty string.
    pub(crate) is_untyped: bool,
    /// Whether `1.0` and `1` are the same number.
    pub(crate) has_one_number_type: bool,
    /// The words for an empty map and an empty sequence, if empty brackets do not mean those.
    pub(crate) empty_words: Option<[&'static str; 2]>,
    /// For a format that embeds literals of another: the name of that format, and a function that
    /// finds the embedded text in a literal.
    pub(crate) embeds: Option<(&'static str, FindContent)>,
    /// Takes a map's opening token and a key's name. Returns the name to write in that map, or
    /// `None` if it is written unchanged.
    pub(crate) name_after: fn(&[u8], &str) -> Option<String>,
}

impl EditingRules {
    /// Creates a description with default values, which a format overrides where it differs.
    pub(crate) const fn new(build: Build, family: Family, sign: &'static str) -> Self {
        Self {
            build,
            family,
            comment_text: None,
            may_have_extras: |_| true,
            sign,
            indent_unit: "  ",
            needs_commas: false,
            has_bare_root: matches!(family, Family::Bracketed),
            has_several_roots: false,
            has_references: false,
            splice_widths: |_, _| Ok(Vec::new()),
            unfolded: [[""; 2]; 2],
            is_untyped: false,
            has_one_number_type: false,
            empty_words: None,
            embeds: None,
            name_after: |_, _| None,
        }
    }

    pub(crate) fn has_comments(&self) -> bool {
        self.comment_text.is_some()
    }
}

/// Returns the kind of a comment. One that starts with `#`, `;`, `//` or `--` is a line comment.
pub(crate) fn comment_kind(spelling: &[u8]) -> Kind {
    match spelling {
        [b'#' | b';', ..] | [b'/', b'/', ..] | [b'-', b'-', ..] => Kind::LineComment,
        _ => Kind::BlockComment,
    }
}

/// Returns the span of a comment's text without its markers. See [`comment_kind`] for the markers.
pub(crate) fn comment_text(spelling: &[u8]) -> Range<usize> {
    match (comment_kind(spelling), spelling[0]) {
        (Kind::LineComment, marker) => {
            spelling.iter().take_while(|&&byte| byte == marker).count()..spelling.len()
        }
        (_, b'"') => 3..spelling.len() - 3,
        _ => 2..spelling.len() - 2,
    }
}
