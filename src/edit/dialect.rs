//! What the editor must know of each format's look.

use alloc::string::String;
use alloc::vec::Vec;

use super::outline::{self, Outline};
use crate::error::Result;
use crate::ser::Sink;
use crate::{Format, ReadOptions, WriteOptions};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// edn: items align under the first, and keys have kinds.
    Aligned,
    /// DJON, JIGSon and JSON: a sign between key and value, and separators between entries.
    Braced,
    /// Djed and Jevko: every value in square brackets.
    Bracketed,
}

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) outline: fn(&[u8], &ReadOptions) -> Result<Outline>,
    pub(super) family: Family,
    pub(super) has_comments: bool,
    /// What the pretty writer puts between a key and its value, and indents by.
    pub(super) sign: &'static str,
    pub(super) unit: &'static str,
    /// Whether entries on lines of their own still need commas.
    pub(super) needs_commas: bool,
    /// Whether a key can be a dotted path, and a value can depend on others.
    pub(super) has_references: bool,
    /// Whether an empty collection is blank text, which is an empty string too.
    pub(super) is_untyped: bool,
}

impl Dialect {
    pub(super) fn of(format: Format) -> Self {
        let of = |outline, family, sign| Self {
            outline,
            family,
            has_comments: true,
            sign,
            unit: "  ",
            needs_commas: false,
            has_references: false,
            is_untyped: false,
        };
        match format {
            #[cfg(feature = "edn")]
            Format::Edn => of(outline::edn::outline, Family::Aligned, " "),
            #[cfg(feature = "djed")]
            Format::Djed => of(outline::djed::outline, Family::Bracketed, " "),
            #[cfg(feature = "djon")]
            Format::Djon => of(outline::djon::outline, Family::Braced, " = "),
            #[cfg(feature = "jigson")]
            Format::Jigson => Self {
                unit: "\t",
                has_references: true,
                ..of(outline::jigson::outline, Family::Braced, " = ")
            },
            #[cfg(feature = "jevko")]
            Format::Jevko => Self {
                has_comments: false,
                is_untyped: true,
                ..of(outline::jevko::outline, Family::Bracketed, " ")
            },
            #[cfg(feature = "json")]
            Format::Json => Self {
                has_comments: false,
                needs_commas: true,
                ..of(outline::json, Family::Braced, ": ")
            },
        }
    }
}

#[cfg(feature = "cli")]
pub(crate) fn has_comments(format: Format) -> bool {
    Dialect::of(format).has_comments
}

/// Lines of comment, each with its line feed, as they stand where no entry follows.
pub(crate) fn remarks(format: Format, lines: &[String]) -> Vec<u8> {
    spell(format, |sink| sink.remark(lines))
}

/// Lines of comment, each with its line feed, as they stand above an entry.
pub(super) fn comments(format: Format, lines: &[String]) -> Vec<u8> {
    spell(format, |sink| sink.comment(lines))
}

fn spell(format: Format, write: impl FnOnce(&mut dyn Sink)) -> Vec<u8> {
    let mut sink = WriteOptions::new().pretty(true).sink(format, true);
    write(&mut *sink);
    core::mem::take(&mut sink.out().bytes)
}
