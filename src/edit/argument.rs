//! Sets values that were typed on a command line, where text has no quotes and its type must be
//! inferred.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::mem::discriminant;

use super::batch::PutMode;
use super::find::{Detail, PathLookup, ValueCategory};
use super::kinds::{as_kind, in_shape};
use super::patch::NewValue;
use super::path::{Segment, as_tagged, untagged, walk};
use super::{Batch, Document};
use crate::error::{Error, ErrorKind, Result};
use crate::text::kind::{Atom, json_number};
use crate::text::name::is_aero_tag;
use crate::value::{Tagged, TypeInfo};
use crate::{Format, Keys, ReadOptions, Value};

/// A value from a command line, for [`Document::set_argument`] and [`Document::append_argument`].
///
/// ```
/// use notations::{Argument, Document, Format};
///
/// let mut document = Document::from_str(Format::Edn, "[]")?;
/// for argument in [Argument::Word("80"), Argument::String("80"), Argument::Literal("0x50")] {
///     document.append_argument("", argument)?;
/// }
/// assert_eq!(document.to_string(), r#"[80 "80" 0x50]"#);
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument<'a> {
    /// A value whose type is inferred.
    ///
    /// Valid JSON is parsed as JSON. Anything else is text, of the same kind (such as keyword or
    /// string) as the old value or its neighbours. A number whose spelling would change, such as
    /// `1.10`, stays a string if it replaces a string.
    Word(&'a str),
    /// A string, even if it looks like another type.
    String(&'a str),
    /// Exactly one value in the document's own format, which is written verbatim.
    Literal(&'a str),
}

/// A warning that setting an [`Argument`] may not have done what the user meant.
///
/// The edit has been made. The `Display` implementation writes a message for the user.
///
/// ```
/// use notations::{Argument, Document, Format, Notice};
///
/// let mut document = Document::from_str(Format::Edn, "{:server {:port 80}}")?;
/// let notices = document.set_argument("sever.port", Argument::Word("81"))?;
/// assert!(matches!(&notices[..], [Notice::NewParent { nearest: Some(key), .. }] if key == "server"));
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A string was replaced by a value of another type.
    WasString,
    /// A word starts with a bracket but is not valid JSON, so it was written as text.
    LooksLikeLiteral,
    /// A key in the middle of the path did not exist and was created, so it may be a typo.
    #[non_exhaustive]
    NewParent {
        /// The key that was created.
        key: String,
        /// The most similar key in the same map, if any is close.
        nearest: Option<String>,
    },
    /// The old value had a tag that the new one does not have.
    #[non_exhaustive]
    DroppedTag {
        /// The tag, without its `#`.
        tag: String,
    },
    /// The new key is a new branch of Aero's `#profile`, `#user` or `#hostname`.
    #[non_exhaustive]
    NewBranch {
        /// The tag, without its `#`.
        tag: String,
        /// The key that was added.
        key: String,
    },
}

impl fmt::Display for Notice {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WasString => f.write_str("the old value was a string, and the new one is not"),
            Self::LooksLikeLiteral => f.write_str("the value is not JSON, so it was taken as text"),
            Self::DroppedTag { tag } => {
                write!(f, "the old value had the tag `#{tag}`, and the new one does not")
            }
            Self::NewBranch { tag, key } => {
                write!(f, "`{key}` was added as a new branch of `#{tag}`")
            }
            Self::NewParent { key, nearest } => {
                write!(f, "there was no key `{key}`, so it was made")?;
                nearest.iter().try_for_each(|nearest| write!(f, "; did you mean `{nearest}`?"))
            }
        }
    }
}

impl Document {
    /// Sets the value at `path` from a command-line argument, as `notations set` does.
    ///
    /// Returns the notices to show to the user.
    ///
    /// ```
    /// use notations::{Argument, Document, Format, Notice};
    ///
    /// let mut document = Document::from_str(Format::Edn, r#"{:level :info :port "80"}"#)?;
    /// assert_eq!(document.set_argument("level", Argument::Word("off"))?, []);
    /// assert_eq!(document.set_argument("port", Argument::Word("81"))?, [Notice::WasString]);
    /// assert_eq!(document.to_string(), "{:level :off :port 81}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns the same errors as [`Self::set`], or as [`Self::set_literal`] for an
    /// [`Argument::Literal`]. Returns an [`ErrorKind::Duplicate`] error if a JSON array with a
    /// repeated element would become an edn set.
    #[inline]
    pub fn set_argument(&mut self, path: &str, argument: Argument<'_>) -> Result<Vec<Notice>> {
        self.put_argument(PutMode::Set, path, argument)
    }

    /// Appends a command-line argument to the sequence at `path`, as `notations append` does.
    ///
    /// Returns the notices to show to the user.
    ///
    /// ```
    /// # use notations::{Argument, Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:on #{:tls}}")?;
    /// document.append_argument("on", Argument::Word("gzip"))?;
    /// assert_eq!(document.to_string(), "{:on #{:tls :gzip}}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns the same errors as [`Self::set_argument`], and an [`ErrorKind::Path`] error if there
    /// is no sequence at `path`.
    #[inline]
    pub fn append_argument(&mut self, path: &str, argument: Argument<'_>) -> Result<Vec<Notice>> {
        self.put_argument(PutMode::Append, path, argument)
    }

    #[inline]
    fn put_argument(
        &mut self,
        mode: PutMode,
        path: &str,
        argument: Argument<'_>,
    ) -> Result<Vec<Notice>> {
        let mut notices = Vec::new();
        let mut edit = |batch: &mut Batch<'_>, segments: Vec<Segment>| {
            notices.clear();
            batch.put(mode, segments.clone(), &mut |document, found, missing| {
                let key = missing.first().and_then(Segment::text).unwrap_or_default();
                match found.branching_tag().filter(|_| !missing.is_empty() && found.takes_keys()) {
                    Some(tag) => notices.push(Notice::NewBranch { tag: tag.into(), key }),
                    None if missing.len() > 1 => {
                        let nearest =
                            document.find(&segments, Detail::Suggestion)?.nearest_key(&missing[0]);
                        notices.push(Notice::NewParent { key, nearest });
                    }
                    None => {}
                }
                let category = [found.category, found.child_category]
                    .get(missing.len())
                    .copied()
                    .unwrap_or_default();
                let mut new = match argument {
                    Argument::Literal(text) => document.parse_literal(text),
                    Argument::String(text) => document.normal_form(text).map(NewValue::of),
                    Argument::Word(word) => document.infer_word(
                        word,
                        (category, missing.is_empty()),
                        found,
                        &mut notices,
                    ),
                }?;
                if missing.is_empty() {
                    notices.extend(document.keep_tags(found, &mut new).into_iter().flatten());
                }
                Ok((new, TypeInfo::default()))
            })
        };
        self.batch(false, &mut |batch| batch.run(path, mode.window_needs(), &mut edit))?;
        Ok(notices)
    }

    /// Copies the tags of the old value to `new`, if the tagged element has the same type as `new`
    /// and no tag is Aero's. Returns a notice for each tag that is lost, at any depth.
    #[inline]
    fn keep_tags(&self, found: &PathLookup, new: &mut NewValue) -> Option<Vec<Notice>> {
        let may_have_tags = self.has_kinds() && self.text.get(found.span.clone())?.contains(&b'#');
        let old = may_have_tags.then(|| self.value_in(&found.span))??;
        let is_same_kind = discriminant(untagged(&old)) == discriminant(&new.value);
        if is_same_kind && new.literal.is_none() && !found.tags.iter().any(|tag| is_aero_tag(tag)) {
            new.value = found
                .tags
                .iter()
                .rfold(new.value.take(), |value, tag| Tagged::new(tag.clone(), value).into());
        }
        let [before, after] = [&old, &new.value].map(|value| {
            let mut tags = BTreeSet::new();
            walk(value, &mut |part| tags.extend(as_tagged(part).map(|tagged| tagged.tag.clone())));
            tags
        });
        Some(before.difference(&after).map(|tag| Notice::DroppedTag { tag: tag.clone() }).collect())
    }

    /// Infers the value of `word`. `category` is that of the value it replaces if `replaces` is
    /// set, and otherwise that of its neighbours.
    #[inline]
    fn infer_word(
        &self,
        word: &str,
        (category, replaces): (ValueCategory, bool),
        found: &PathLookup,
        notices: &mut Vec<Notice>,
    ) -> Result<Box<NewValue>> {
        let json = Format::from_name("json")
            .and_then(|json| ReadOptions::new().from_str::<Value>(json, word).ok());
        let (atom, is_untyped) = (
            if let ValueCategory::Atom(atom) = category { Some(atom) } else { None },
            self.editing().is_untyped,
        );

        let in_kind = |text, is_number| {
            atom.filter(|atom| atom.is_number() == is_number)
                .and_then(|atom| as_kind(text, atom, self.rules()))
        };
        let value = match (json, category) {
            // Keep the spelling of a number in Jevko, which has only text, and where it replaces a
            // string.
            (Some(Value::Number(number)), _)
                if is_untyped || atom == Some(Atom::String) && number.to_string() != word =>
            {
                word.into()
            }
            (Some(number @ Value::Number(_)), _) => in_kind(word, true).unwrap_or(number),
            (Some(Value::Vector(items)), ValueCategory::Shape(shape)) => in_shape(items, shape)
                .map_err(|_| {
                    Error::new(ErrorKind::Duplicate, "a set cannot have an element twice")
                })?,
            (Some(value), _) => value,
            (None, _) => {
                let opens = word.starts_with(['{', '[', '(']) || word.starts_with("#{");
                notices.extend(opens.then_some(Notice::LooksLikeLiteral));
                let name = word.strip_prefix(':').filter(|_| atom == Some(Atom::Keyword));
                in_kind(name.unwrap_or(word), false).unwrap_or_else(|| word.into())
            }
        };
        if replaces && atom == Some(Atom::String) && !value.is_string() && !is_untyped {
            notices.push(Notice::WasString);
        }
        // Write the number verbatim if a float would round it, or if a type that reads it as text
        // would see a different spelling.
        let is_rounded =
            atom != Some(Atom::Decimal) && matches!(json_number(word), Some(Err(Atom::Decimal)));
        if value.as_number().is_some_and(|number| number.is_float())
            && (is_rounded || self.format.info().capabilities.bracketed)
        {
            return self.parse_literal(word);
        }
        let keys = if found.neighbour.as_ref().is_some_and(Value::is_string) {
            Keys::Strings
        } else {
            Keys::Keywords
        };
        self.with_keys(self.normal_form(&value)?, keys).map(NewValue::of)
    }
}
