//! The plain syntax tree of a Jevko document, without any interpretation as data.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use super::text;
use crate::error::{Error, Result};
use crate::options::ReadOptions;

const BOM: char = '\u{FEFF}';

/// A Jevko syntax tree: any number of subjevkos, followed by a suffix.
///
/// Use it for documents that are not data, such as markup. Requires the `jevko` feature.
///
/// Nothing is trimmed, so text in the standard grammar is displayed byte for byte as it was parsed.
/// Fenced and tagged text is displayed with digraphs.
///
/// ```
/// use notations::jevko::{Subjevko, Tree};
///
/// let mut line: Tree = "A b[bold] claim".parse()?;
/// assert_eq!(line.subjevkos[0].prefix, "A b");
/// assert_eq!(line.subjevkos[0].tree.suffix, "bold");
///
/// line.subjevkos.push(Subjevko::new(" i", Tree::from_suffix("[sic]")));
/// assert_eq!(line.to_string(), "A b[bold] i[`[sic`]] claim");
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tree {
    /// The subjevkos, in order.
    pub subjevkos: Vec<Subjevko>,
    /// The text after the last subjevko.
    pub suffix: String,
    has_bom: bool,
}

/// A prefix, and the tree in the brackets after it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Subjevko {
    /// The text before the `[`.
    pub prefix: String,
    /// The tree inside the brackets.
    pub tree: Tree,
}

impl Subjevko {
    /// Creates a subjevko from its prefix and its tree.
    pub fn new(prefix: impl Into<String>, tree: Tree) -> Self {
        Self { prefix: prefix.into(), tree }
    }
}

impl Tree {
    /// Creates a tree from its subjevkos and its suffix.
    pub fn new(subjevkos: impl IntoIterator<Item = Subjevko>, suffix: impl Into<String>) -> Self {
        Self { subjevkos: subjevkos.into_iter().collect(), suffix: suffix.into(), has_bom: false }
    }

    /// Creates a tree that has only text, and no subjevkos.
    pub fn from_suffix(suffix: impl Into<String>) -> Self {
        Self::new([], suffix)
    }

    /// Parses a tree with options, such as `strict` and `max_depth`.
    ///
    /// ```
    /// # use notations::{ReadOptions, jevko::Tree};
    /// assert_eq!(Tree::parse_with("`'a]'`", &ReadOptions::new())?.suffix, "a]");
    /// assert!(Tree::parse_with("`'a]'`", &ReadOptions::new().strict(true)).is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if a bracket is unmatched, a digraph is invalid, or the depth limit is
    /// exceeded.
    pub fn parse_with(text: &str, options: &ReadOptions) -> Result<Self> {
        let (mut current, mut parents) = (Subjevko::default(), Vec::new());
        let walked = text::walk(text, options, |text, is_prefix| {
            if is_prefix {
                return parents
                    .push(core::mem::replace(&mut current, Subjevko::new(text, Self::default())));
            }
            current.tree.suffix = text.into();
            if let Some(parent) = parents.pop() {
                let child = core::mem::replace(&mut current, parent);
                current.tree.subjevkos.push(child);
            }
        });
        walked.map_err(|error| {
            let bytes = text.as_bytes();
            options.present(super::CHECK_RULES.diagnose(error, bytes, options).resolve(bytes))
        })?;
        Ok(Self { has_bom: text.starts_with(BOM), ..current.tree })
    }

    /// Returns an iterator over the subjevkos at every depth, in source order.
    ///
    /// ```
    /// let tree: notations::jevko::Tree = "a[b[]]c[]".parse()?;
    /// assert!(tree.walk().map(|subjevko| &subjevko.prefix).eq(["a", "b", "c"]));
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn walk(&self) -> impl Iterator<Item = &Subjevko> {
        let mut todo: Vec<_> = self.subjevkos.iter().rev().collect();
        core::iter::from_fn(move || {
            todo.pop().inspect(|next| todo.extend(next.tree.subjevkos.iter().rev()))
        })
    }

    fn print(&self, out: &mut Vec<u8>) {
        for subjevko in &self.subjevkos {
            text::push(out, &subjevko.prefix);
            out.push(b'[');
            subjevko.tree.print(out);
            out.push(b']');
        }
        text::push(out, &self.suffix);
    }
}

impl FromStr for Tree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_with(text, &ReadOptions::new())
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bytes = Vec::new();
        self.print(&mut bytes);
        let text = String::from_utf8_lossy(&bytes);
        // Parsing drops one byte-order mark, so text that starts with that character needs a
        // second.
        if self.has_bom || text.starts_with(BOM) {
            write!(f, "{BOM}{text}")
        } else {
            f.write_str(&text)
        }
    }
}
