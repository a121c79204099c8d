//! Prevents `update` from writing secrets into the text.
//!
//! A value from a tag such as `#env "TOKEN"` must not be copied into the file. A mask such as
//! `***`, which a type serializes in place of a secret, must not be written as if it were the
//! value.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::hidden::{is_mask, may_be_mask};
use crate::edit::path::{as_tagged, walk};
use crate::value::Set;
use crate::{Document, Value};

/// The length below which a secret is recognised only as a whole string, because it would be a
/// substring of too many others.
const MIN_PART: usize = 5;

/// The strings that must not be written. They are computed lazily, when a string is first about to
/// be written.
pub(super) struct Secrets<'a> {
    document: &'a Document,
    raw: &'a Value,
    old: &'a Value,
    /// The strings of `raw` and of `old`.
    strings: OnceCell<[Set; 2]>,
    /// The strings that tag handlers return and that the text does not contain.
    returned: OnceCell<Vec<String>>,
}

#[inline]
fn strings(value: &Value) -> Set {
    let mut strings = Set::new();
    walk(value, &mut |part| {
        strings.extend(part.as_str().filter(|text| !text.is_empty()).map(Value::from))
    });
    strings
}

/// Returns the password of a URL, which is still a secret when the rest of the URL changes.
#[inline]
fn password(url: &str) -> Option<&str> {
    Some(url.split_once("://")?.1.rsplit_once('@')?.0.split_once(':')?.1)
        .filter(|password| !password.is_empty())
}

#[inline]
fn holds(text: &str, secret: &str) -> bool {
    text == secret
        || password(text) == Some(secret)
        || secret.len() >= MIN_PART && text.contains(secret)
}

impl<'a> Secrets<'a> {
    #[inline]
    pub(super) fn new(document: &'a Document, raw: &'a Value, old: &'a Value) -> Self {
        Self { document, raw, old, strings: OnceCell::new(), returned: OnceCell::new() }
    }

    /// If `value` contains a string that must not be written, returns the reason for the error
    /// message.
    #[inline]
    pub(super) fn source_of_any(&self, value: &Value) -> Option<&'static str> {
        let mut source = None;
        walk(value, &mut |part| source = source.or_else(|| self.source_of(part)));
        source
    }

    #[inline]
    fn source_of(&self, value: &Value) -> Option<&'static str> {
        let text = value
            .as_str()
            .filter(|_| self.document.options.tags().is_some() || may_be_mask(value))?;
        let ([written, old], string) =
            (self.strings.get_or_init(|| [self.raw, self.old].map(strings)), Value::from(text));
        if written.contains(&string) {
            return None;
        }
        // The program can only have copied a secret that its type deserialized.
        let was_read =
            |secret: &str| old.iter().filter_map(Value::as_str).any(|text| holds(text, secret));
        let returned = self.returned.get_or_init(|| self.evaluate(written, old));
        if returned.iter().any(|secret| holds(text, secret) && was_read(secret)) {
            return Some("a tag handler returned");
        }
        // A plain word such as `hidden` may just be a default.
        let is_decorated = || !text.bytes().all(|byte| byte.is_ascii_lowercase());
        (is_mask(value) || may_be_mask(value) && old.contains(&string) && is_decorated())
            .then_some("looks like a mask in place of a secret")
    }

    /// Returns the secrets. This evaluates the whole document and also each tag alone, so that the
    /// parts of a `#join` are found too.
    #[inline]
    fn evaluate(&self, written: &Set, old: &Set) -> Vec<String> {
        let (document, mut results) = (self.document, Vec::<Value>::new());
        let options = document.options.clone().one_root();
        walk(self.raw, &mut |part| {
            if as_tagged(part).is_some_and(|tagged| document.handles(&tagged.tag)) {
                results
                    .push(options.from_str(document.format, &part.to_string()).unwrap_or_default());
            }
        });
        if !results.is_empty() {
            results
                .push(document.read("", &document.options).unwrap_or_else(|_| old.clone().into()));
        }
        let all = strings(&results.into());
        let secrets = all.iter().filter(|text| !written.contains(text)).filter_map(Value::as_str);
        secrets.flat_map(|text| [Some(text), password(text)]).flatten().map(String::from).collect()
    }
}
