//! What the tools must know of a format.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Events, Kind};
use crate::error::Result;
use crate::options::ReadOptions;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    /// Items align under the first, and nothing but space stands between a key and its value.
    Aligned,
    /// A sign between key and value, and separators between entries.
    Braced,
    /// Every value in square brackets.
    Bracketed,
}

type Build = fn(&[u8], &ReadOptions, &mut dyn Events) -> Result<()>;
/// Where the text stands in the spelling of a token.
type TextIn = fn(&[u8]) -> Range<usize>;
type SpliceWidths = fn(&[u8], &ReadOptions) -> Result<Vec<(usize, usize)>>;

pub(crate) struct Editing {
    /// Produces the nodes and tokens of a text.
    pub(crate) build: Build,
    pub(crate) family: Family,
    /// Where the text stands in the spelling of a comment, if the format has comments.
    pub(crate) comment_text: Option<TextIn>,
    /// Whether a text may hold comments, data that is switched off, metadata or references.
    pub(crate) may_have_extras: fn(&[u8]) -> bool,
    /// What the pretty writer puts between a key and its value, and indents by.
    pub(crate) sign: &'static str,
    pub(crate) unit: &'static str,
    /// Whether entries on lines of their own still need commas.
    pub(crate) needs_commas: bool,
    /// Whether the entries of the root need no brackets.
    pub(crate) has_bare_root: bool,
    /// Whether a file of several values is a sequence of them.
    pub(crate) has_several_roots: bool,
    /// Whether a key can be a dotted path, and a value can depend on others.
    pub(crate) has_references: bool,
    /// Where each splice starts, and how many items it gives, in the order of the text.
    pub(crate) splice_widths: SpliceWidths,
    /// What goes around a reference, or a named item, to make it a map and a sequence that can take more.
    pub(crate) unfolded: [[&'static str; 2]; 2],
    /// Whether an empty collection is blank text, which is an empty string too.
    pub(crate) is_untyped: bool,
    /// Whether `1.0` and `1` are the same number.
    pub(crate) has_one_number_type: bool,
    /// The words for an empty map and an empty sequence, where brackets alone are not those.
    pub(crate) empty_words: Option<[&'static str; 2]>,
    /// The name of the format of its literals, and where the text stands in the spelling of one.
    pub(crate) embeds: Option<(&'static str, TextIn)>,
    /// How a name must be written as a key after this opener, if not as it is.
    pub(crate) name_after: fn(&[u8], &str) -> Option<String>,
}

impl Editing {
    pub(crate) const fn new(build: Build, family: Family, sign: &'static str) -> Self {
        Self {
            build,
            family,
            comment_text: None,
            may_have_extras: |_| true,
            sign,
            unit: "  ",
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

/// The kind of a comment that is spelt as in C or in its kin.
pub(crate) fn comment_kind(spelling: &[u8]) -> Kind {
    match spelling {
        [b'#' | b';', ..] | [b'/', b'/', ..] | [b'-', b'-', ..] => Kind::LineComment,
        _ => Kind::BlockComment,
    }
}

/// Where the text stands in such a comment.
pub(crate) fn comment_text(spelling: &[u8]) -> Range<usize> {
    match (comment_kind(spelling), spelling[0]) {
        (Kind::LineComment, marker) => {
            spelling.iter().take_while(|&&byte| byte == marker).count()..spelling.len()
        }
        (_, b'"') => 3..spelling.len() - 3,
        _ => 2..spelling.len() - 2,
    }
}
