//! Values as people type them on a command line, with no quotes and no kinds.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::mem::discriminant;

use super::batch::Verb;
use super::find::{Detail, Found, Look};
use super::kinds::{as_kind, in_shape};
use super::patch::New;
use super::path::{Segment, as_tagged, untagged, walk};
use super::{Batch, Document};
use crate::error::{Error, ErrorKind, Result};
use crate::text::kind::{Atom, json_number};
use crate::text::name::is_aero_tag;
use crate::value::{Tagged, TypeInfo};
use crate::{Format, Keys, ReadOptions, Value};

/// A value as a person typed it, for [`Document::set_argument`].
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
    /// JSON is that value, and any other word is text in the kind of the old value or of its
    /// neighbours. A number that would be respelt, such as `1.10`, stays a string over a string.
    Word(&'a str),
    /// A string, whatever it looks like.
    String(&'a str),
    /// Exactly one value in the document's own format, which is kept as it is spelt.
    Literal(&'a str),
}

/// Something about an [`Argument`] that may not be what the person meant.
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
    /// A string has given way to a value that is no string.
    WasString,
    /// A word that opens with a bracket has been taken as text.
    LooksLikeLiteral,
    /// The path went through a key that was not there.
    #[non_exhaustive]
    NewParent {
        /// The key that was made.
        key: String,
        /// The key beside it that is most like it, if one is near.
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
    /// Sets the value at `path` as the command's `set` does, for a program that takes settings as
    /// arguments. It gives what the person should be told.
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
    /// # Errors
    /// As [`Self::set`] and [`Self::set_literal`].
    #[inline]
    pub fn set_argument(&mut self, path: &str, argument: Argument<'_>) -> Result<Vec<Notice>> {
        self.put_argument(Verb::Set, path, argument)
    }

    /// Like [`Self::set_argument`], but it adds an item at the end of the sequence at `path`.
    ///
    /// ```
    /// # use notations::{Argument, Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:on #{:tls}}")?;
    /// document.append_argument("on", Argument::Word("gzip"))?;
    /// assert_eq!(document.to_string(), "{:on #{:tls :gzip}}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::append`] and [`Self::set_literal`].
    #[inline]
    pub fn append_argument(&mut self, path: &str, argument: Argument<'_>) -> Result<Vec<Notice>> {
        self.put_argument(Verb::Append, path, argument)
    }

    #[inline]
    fn put_argument(
        &mut self,
        verb: Verb,
        path: &str,
        argument: Argument<'_>,
    ) -> Result<Vec<Notice>> {
        let mut notices = Vec::new();
        let mut edit = |batch: &mut Batch<'_>, segments: Vec<Segment>| {
            notices.clear();
            batch.put(verb, segments.clone(), &mut |document, found, missing| {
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
                let look =
                    [found.look, found.inner].get(missing.len()).copied().unwrap_or_default();
                let mut new = match argument {
                    Argument::Literal(text) => document.parse_literal(text),
                    Argument::String(text) => document.normal_form(text).map(New::of),
                    Argument::Word(word) => {
                        document.word(word, (look, missing.is_empty()), found, &mut notices)
                    }
                }?;
                if missing.is_empty() {
                    notices.extend(document.keep_tags(found, &mut new).into_iter().flatten());
                }
                Ok((new, TypeInfo::default()))
            })
        };
        self.batch(false, &mut |batch| batch.run(path, verb.reach(), &mut edit))?;
        Ok(notices)
    }

    /// Gives `new` the tags of the value that it replaces, if their element is of its kind and they are not
    /// Aero's. Returns a notice for each tag that is lost, at any depth.
    #[inline]
    fn keep_tags(&self, found: &Found, new: &mut New) -> Option<Vec<Notice>> {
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

    /// What `word` is, over or beside a value of that look.
    #[inline]
    fn word(
        &self,
        word: &str,
        (look, is_over): (Look, bool),
        found: &Found,
        notices: &mut Vec<Notice>,
    ) -> Result<Box<New>> {
        let json = Format::from_name("json")
            .and_then(|json| ReadOptions::new().from_str::<Value>(json, word).ok());
        let (atom, is_untyped) = (
            if let Look::Atom(atom) = look { Some(atom) } else { None },
            self.editing().is_untyped,
        );

        let in_kind = |text, is_number| {
            atom.filter(|atom| atom.is_number() == is_number)
                .and_then(|atom| as_kind(text, atom, self.rules()))
        };
        let value = match (json, look) {
            // Jevko has only text, so there a number keeps its spelling.
            (Some(Value::Number(number)), _)
                if is_untyped || atom == Some(Atom::String) && number.to_string() != word =>
            {
                word.into()
            }
            (Some(number @ Value::Number(_)), _) => in_kind(word, true).unwrap_or(number),
            (Some(Value::Vector(items)), Look::Shape(shape)) => {
                in_shape(items, shape).map_err(|_| {
                    Error::new(ErrorKind::Duplicate, "a set cannot have an element twice")
                })?
            }
            (Some(value), _) => value,
            (None, _) => {
                let opens = word.starts_with(['{', '[', '(']) || word.starts_with("#{");
                notices.extend(opens.then_some(Notice::LooksLikeLiteral));
                let name = word.strip_prefix(':').filter(|_| atom == Some(Atom::Keyword));
                in_kind(name.unwrap_or(word), false).unwrap_or_else(|| word.into())
            }
        };
        if is_over && atom == Some(Atom::String) && !value.is_string() && !is_untyped {
            notices.push(Notice::WasString);
        }
        // A float would round it, or a type that reads it as text would see the new spelling.
        let is_rounded =
            atom != Some(Atom::Decimal) && matches!(json_number(word), Some(Err(Atom::Decimal)));
        if value.as_number().is_some_and(|number| number.is_float())
            && (is_rounded || self.format.facts().traits.bracketed)
        {
            return self.parse_literal(word);
        }
        let keys = if found.neighbour.as_ref().is_some_and(Value::is_string) {
            Keys::Strings
        } else {
            Keys::Keywords
        };
        self.with_keys(self.normal_form(&value)?, keys).map(New::of)
    }
}
