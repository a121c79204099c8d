//! What every format does alike in writing: depth, kinds, the form of keys, repeats and sorting.
//!
//! The serde `Serializer` and the converter both drive an [`Emitter`].

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::output::{Loss, Output, non_finite_name};
use super::writer::Writer;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::options::Keys;
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::name::{Rules, is_simple};
use crate::text::number::Num;
use crate::text::seen::{Base, Class, Seen};

#[derive(Clone, Copy)]
pub(crate) enum Scalar<'a> {
    Null,
    Bool(bool),
    Number(Num),
    F32(f32),
    Atom(Atom, &'a str),
    /// The name of a field or a variant: a keyword where that is possible, or else a string.
    Name(&'a str),
}

/// Whose keys a map holds, which decides whether strings become edn keywords.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeyRole {
    Fields,
    Data,
}

/// A collection that is being written.
pub(crate) struct Open {
    shape: Shape,
    role: KeyRole,
    pub(crate) count: usize,
    /// Present if keys or elements are noted, to be checked for repeats and perhaps sorted.
    noted: Option<Base>,
    /// Where the latest item starts, with its comments.
    item_start: usize,
    /// Where the latest element, or key that is written as a value, starts.
    text_start: usize,
}

pub(crate) struct Emitter<W> {
    pub(crate) writer: W,
    seen: Seen<'static>,
    /// What a private newtype name has said about the next collection.
    pub(super) marker: Option<Marker>,
}

impl<W: Writer> Emitter<W> {
    #[inline]
    pub(crate) fn new(out: Output) -> Self {
        Self { writer: W::new(out), seen: Seen::default(), marker: None }
    }

    pub(crate) fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match scalar {
            Scalar::Null => return self.writer.null(),
            Scalar::Bool(value) => self.writer.bool(value),
            Scalar::Number(Num::U64(value)) => self.integer(value),
            Scalar::Number(Num::I64(value)) => self.integer(value),
            Scalar::Number(Num::U128(value)) => self.integer(value),
            Scalar::Number(Num::I128(value)) => self.integer(value),
            Scalar::Number(Num::F64(value)) => return self.writer.float(value),
            Scalar::F32(value) => return self.writer.float(value),
            Scalar::Atom(Atom::String, text) => return self.writer.str(text),
            Scalar::Atom(Atom::BigInt, digits) => self.writer.integer(digits, true),
            Scalar::Atom(atom, text) => return self.atom(atom, text),
            Scalar::Name(name) => return self.name(name),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn integer<I: itoa::Integer + TryInto<i64>>(&mut self, value: I) {
        self.writer.integer(itoa::Buffer::new().format(value), value.try_into().is_err());
    }

    #[inline]
    pub(super) fn name(&mut self, name: &str) -> Result<()> {
        if W::KINDS && is_keyword(name) {
            self.writer.atom(Atom::Keyword, name)
        } else {
            self.writer.name(name)
        }
    }

    fn atom(&mut self, atom: Atom, text: &str) -> Result<()> {
        // Keywords and symbols were checked when they were made, but not against the spec alone.
        let strict = self.writer.out().options.strict;
        if W::KINDS && (strict || atom.tag().is_some()) && !Rules::reading(strict).atom(atom, text)
        {
            return Err(not_edn(atom.noun(), text, strict));
        }
        self.writer.atom(atom, text)
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        if self.writer.bytes(bytes) {
            return Ok(());
        }
        self.writer.out().lose(Loss::Bytes);
        let mut open = self.open(Shape::Vector, KeyRole::Data, false)?;
        for &byte in bytes {
            self.item(&mut open);
            self.integer(byte);
            self.end_item(&mut open);
        }
        self.close(&open, &[])
    }

    #[inline(always)]
    fn descend(&mut self) -> Result<()> {
        let out = self.writer.out();
        if out.depth >= out.options.max_depth {
            return Err(Error::too_deep(out.options.max_depth));
        }
        out.depth += 1;
        Ok(())
    }

    /// Writes a tag. [`Self::ascend`] follows its element.
    pub(crate) fn tag(&mut self, tag: &str) -> Result<()> {
        let strict = self.writer.out().options.strict;
        if !Rules::reading(strict).tag(tag) {
            return Err(not_edn("tag", tag, strict));
        }
        self.descend()?;
        self.writer.tag(tag);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn ascend(&mut self) {
        self.writer.out().depth -= 1;
    }

    /// Opens a collection. With `note`, its keys or elements are checked for repeats, and sorted
    /// if the options say so.
    #[inline(always)]
    pub(crate) fn open(&mut self, shape: Shape, role: KeyRole, note: bool) -> Result<Open> {
        self.descend()?;
        if W::KINDS {
            self.marker = None;
        }
        self.writer.open(shape);
        let noted = note.then(|| self.seen.base());
        Ok(Open {
            shape,
            role,
            count: 0,
            noted,
            item_start: self.writer.out().len(),
            text_start: 0,
        })
    }

    #[inline(always)]
    pub(crate) fn item(&mut self, open: &mut Open) {
        self.writer.item();
        if open.noted.is_some() {
            open.text_start = self.writer.out().len();
        }
    }

    #[inline(always)]
    pub(crate) fn end_item(&mut self, open: &mut Open) {
        open.count += 1;
        if open.noted.is_none() {
            return self.writer.end_item();
        }
        if open.shape != Shape::Map {
            self.note_written(open);
        }
        self.writer.end_item();
        open.item_start = self.writer.out().len();
    }

    fn note_written(&mut self, open: &Open) {
        let written = &self.writer.out().bytes[open.text_start..];
        // A writer that builds a value writes no text, and keeps its own collections unique.
        if !written.is_empty() {
            self.seen.push_copy(Class::Other, written, open.item_start);
        }
    }

    /// Starts the entry of a struct's field or of a variant.
    #[inline(always)]
    pub(super) fn field(&mut self, name: &'static str) -> Result<()> {
        if is_simple(name) && !(W::KINDS && self.writer.out().options.string_fields) {
            self.writer.simple_key(name);
            return Ok(());
        }
        self.text_key(KeyRole::Fields, Atom::String, name).map(drop)
    }

    /// Starts an entry whose key is a scalar.
    #[inline]
    pub(crate) fn key(&mut self, open: &mut Open, key: Scalar<'_>) -> Result<()> {
        let (role, atom, text) = match key {
            Scalar::Atom(atom @ (Atom::String | Atom::Keyword | Atom::Symbol), text) => {
                (open.role, atom, text)
            }
            Scalar::Name(name) => (KeyRole::Fields, Atom::String, name),
            _ => return self.other_key(open, key),
        };
        let atom = self.text_key(role, atom, text)?;
        if open.noted.is_some() {
            self.seen.push_copy(Class::Atom(atom), text.as_bytes(), open.item_start);
        }
        Ok(())
    }

    /// Writes a key that is text, and tells which kind it was written as.
    fn text_key(&mut self, role: KeyRole, atom: Atom, text: &str) -> Result<Atom> {
        let options = &self.writer.out().options;
        let atom = match options.keys {
            _ if !W::KINDS => Atom::String,
            Keys::Strings => Atom::String,
            Keys::Natural if role == KeyRole::Data || atom != Atom::String => atom,
            _ if !options.string_fields && is_keyword(text) => Atom::Keyword,
            _ => atom,
        };
        if atom == Atom::String {
            self.writer.key(text)?;
        } else {
            self.writer.item();
            self.atom(atom, text)?;
            self.writer.after_key();
        }
        Ok(atom)
    }

    fn other_key(&mut self, open: &mut Open, key: Scalar<'_>) -> Result<()> {
        if W::KINDS {
            self.begin_key(open)?;
            self.scalar(key)?;
            self.end_key(open);
            return Ok(());
        }
        let text = key.spelling().ok_or_else(|| bad_key("null"))?;
        self.key(open, Scalar::Atom(Atom::String, &text))
    }

    /// Starts an entry whose key is written as a value. [`Self::end_key`] follows that value.
    pub(crate) fn begin_key(&mut self, open: &mut Open) -> Result<()> {
        if !W::KINDS {
            return Err(bad_key("a compound value"));
        }
        self.item(open);
        Ok(())
    }

    pub(crate) fn end_key(&mut self, open: &Open) {
        if open.noted.is_some() {
            self.note_written(open);
        }
        self.writer.after_key();
    }

    /// Closes a collection, after the `remarks` that stand below its last item.
    #[inline(always)]
    pub(crate) fn close(&mut self, open: &Open, remarks: &[String]) -> Result<()> {
        if let Some(base) = open.noted {
            self.settle(open.shape, base)?;
        }
        remarks.iter().for_each(|line| self.writer.remark(line));
        self.writer.close(open.shape, open.count == 0)?;
        self.writer.out().depth -= 1;
        Ok(())
    }

    /// Checks and sorts what was noted of a collection.
    #[inline(never)]
    fn settle(&mut self, shape: Shape, base: Base) -> Result<()> {
        if let Some((first, _)) = self.seen.first_repeat(base) {
            let what = if shape == Shape::Map { "key" } else { "set element" };
            let key = self.seen.iter(base).find(|key| key.2 == first);
            let text = String::from_utf8_lossy(key.map_or(&[], |key| key.1));
            let message = format!("the {what} `{}` would be written twice", quote(&text));
            return Err(Error::new(ErrorKind::Duplicate, message));
        }
        let out = self.writer.out();
        if out.options.sort_keys {
            sort(&mut out.bytes, self.seen.iter(base).collect());
        }
        self.seen.truncate(base);
        Ok(())
    }
}

/// Reorders the items that end `bytes`, given each one's key and start. Integers go first, by
/// value, and the rest by their bytes.
fn sort(bytes: &mut Vec<u8>, keys: Vec<(Class, &[u8], usize)>) {
    let Some(&(_, _, first)) = keys.first() else { return };
    let ends = keys.iter().skip(1).map(|key| key.2).chain([bytes.len()]);
    let number = |key| str::from_utf8(key).ok()?.parse::<i128>().ok();
    let mut items: Vec<_> = (keys.iter().zip(ends))
        .map(|(&(class, key, start), end)| (number(key).ok_or(()), key, class, start, end))
        .collect();
    items.sort_unstable();
    let unsorted = bytes.split_off(first);
    for (.., start, end) in items {
        bytes.extend_from_slice(&unsorted[start - first..end - first]);
    }
}

impl Scalar<'_> {
    /// The text that stands for this scalar where keys are text.
    pub(crate) fn spelling(self) -> Option<String> {
        Some(match self {
            Self::Null => return None,
            Self::Bool(value) => value.to_string(),
            Self::Number(Num::F64(value)) if !value.is_finite() => non_finite_name(value).into(),
            Self::F32(value) if !value.is_finite() => non_finite_name(value.into()).into(),
            Self::Number(number) => number.to_string(),
            Self::F32(value) => ryu::Buffer::new().format(value).into(),
            Self::Atom(_, text) | Self::Name(text) => text.into(),
        })
    }
}

#[inline]
fn is_keyword(name: &str) -> bool {
    is_simple(name) || Rules::Both.keyword(name)
}

#[cold]
fn not_edn(noun: &str, text: &str, strict: bool) -> Error {
    let by = if strict { "strict edn" } else { "edn" };
    Error::unsupported(format!("`{}` is not a valid {noun} in {by}", quote(text)))
}

#[cold]
fn bad_key(found: &str) -> Error {
    Error::unsupported(format!("{found} cannot be a key in this format"))
        .with_hint("a key must be a string, a character, a bool, a number or a unit variant")
}
