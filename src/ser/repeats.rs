//! Refusing to write a key or a set element twice, and sorting them.

use alloc::string::String;
use alloc::vec::Vec;

use super::output::Output;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::text::kind::{Atom, Shape};
use crate::text::order::sort_by;
use crate::text::seen::{Base, Class, Seen};

/// [`Writer::identity`](super::Writer::identity).
type Identity = fn(&[u8]) -> Option<Vec<u8>>;

/// An open map or set whose keys or elements are noted.
struct Noted {
    base: Base,
    /// Where the latest item starts, with its comments.
    item_start: usize,
    /// Where the latest element, or key that is written as a value, starts.
    text_start: usize,
}

#[derive(Default)]
pub(super) struct Repeats {
    seen: Seen<'static>,
    /// The innermost is the last.
    noted: Vec<Noted>,
    /// The fields that the open structs have serialized so far, those of the innermost last.
    fields: Vec<&'static str>,
}

impl Repeats {
    /// Starts a collection whose first item will stand `at` that offset of the output.
    pub(super) fn open(&mut self, at: usize) {
        self.noted.push(Noted { base: self.seen.base(), item_start: at, text_start: at });
    }

    pub(super) fn begin_text(&mut self, at: usize) {
        if let Some(noted) = self.noted.last_mut() {
            noted.text_start = at;
        }
    }

    pub(super) fn end_item(&mut self, at: usize) {
        if let Some(noted) = self.noted.last_mut() {
            noted.item_start = at;
        }
    }

    pub(super) fn note_text(&mut self, atom: Atom, text: &str) {
        if let Some(noted) = self.noted.last() {
            self.seen.push_copy(Class::Atom(atom), text.as_bytes(), noted.item_start);
        }
    }

    pub(super) fn key_count(&self) -> Base {
        self.seen.base()
    }

    /// Forgets the keys that were noted since `key_count` was called.
    pub(super) fn truncate(&mut self, count: Base) {
        self.seen.truncate(count);
    }

    /// Notes the element or the key that ends the output.
    pub(super) fn note_written(&mut self, out: &Output) {
        // A writer that builds a value writes no text, and keeps its own collections unique.
        if let Some(noted) = self.noted.last().filter(|noted| noted.text_start < out.len()) {
            self.seen.push_copy(Class::Other, out.since(noted.text_start), noted.item_start);
        }
    }

    /// Checks a collection, and sorts it if the options say so.
    pub(super) fn close(
        &mut self,
        shape: Shape,
        out: &mut Output,
        identity: Identity,
    ) -> Result<()> {
        let Some(Noted { base, .. }) = self.noted.pop() else { return Ok(()) };
        let repeat =
            self.seen.first_repeat(base).or_else(|| first_equal(&self.seen, base, identity));
        if let Some((first, _)) = repeat {
            let key = self.seen.iter(base).find(|key| key.2 == first);
            let what = if shape == Shape::Map { "key" } else { "set element" };
            return Err(twice(what, &String::from_utf8_lossy(key.map_or(&[], |key| key.1))));
        }
        if out.options.sort_keys {
            sort(out, self.seen.iter(base).collect());
        }
        self.seen.truncate(base);
        Ok(())
    }

    /// Whether the open collections are known to have no repeat yet, so that their text may be passed
    /// on. They are checked only if the keys are shorter than that `text`, which keeps the time linear.
    pub(super) fn are_none_so_far(&self, text: usize, identity: Identity) -> bool {
        let count_from =
            |index: usize| self.noted.get(index).map_or(0, |it| self.seen.iter(it.base).len());
        self.seen.stored_bytes() <= text
            && self.noted.iter().enumerate().all(|(index, noted)| {
                let count = count_from(index) - count_from(index + 1);
                let mut own = Seen::default();
                for (class, key, at) in self.seen.iter(noted.base).take(count) {
                    own.push(class, key, at);
                }
                own.first_repeat(Base::default()).is_none()
                    && first_equal(&own, Base::default(), identity).is_none()
            })
    }

    #[inline(always)]
    pub(super) fn push_field(&mut self, name: &'static str) {
        if self.fields.len() == self.fields.capacity() {
            self.grow_fields();
        }
        self.fields.push(name);
    }

    #[cold]
    #[inline(never)]
    fn grow_fields(&mut self) {
        self.fields.reserve(32);
    }

    /// Returns an error if `name` is among the `count` fields of the innermost struct.
    #[inline(never)]
    pub(super) fn check_field(&self, name: &str, count: usize) -> Result<()> {
        match self.fields.iter().rev().take(count).any(|field| *field == name) {
            true => Err(twice("key", name)),
            false => Ok(()),
        }
    }

    #[inline(always)]
    pub(super) fn pop_fields(&mut self, count: usize) {
        self.fields.truncate(self.fields.len().saturating_sub(count));
    }
}

/// The places of the first two values that are equal, though they are spelt differently.
fn first_equal(seen: &Seen<'_>, base: Base, identity: Identity) -> Option<(usize, usize)> {
    let mut identities = Seen::default();
    for (_, text, at) in seen.iter(base).filter(|key| key.0 == Class::Other) {
        identity(text).inspect(|identity| identities.push_copy(Class::Other, identity, at));
    }
    identities.first_repeat(Base::default())
}

#[cold]
fn twice(what: &str, text: &str) -> Error {
    let message = format!("the {what} `{}` would be written twice", quote(text));
    Error::new(ErrorKind::Duplicate, message)
}

/// Reorders the items that end the output, given each one's key and start. Integers go first, by
/// value, and the rest by their bytes.
fn sort(out: &mut Output, keys: Vec<(Class, &[u8], usize)>) {
    let Some(&(_, _, first)) = keys.first() else { return };
    let ends = keys.iter().skip(1).map(|key| key.2).chain([out.len()]);
    let number = |key| str::from_utf8(key).ok()?.parse::<i128>().ok();
    let mut items: Vec<_> = (keys.iter().zip(ends))
        .map(|(&(class, key, start), end)| (number(key).ok_or(()), key, class, start, end))
        .collect();
    sort_by(&mut items, Ord::cmp);
    let unsorted = out.split_off(first);
    for (.., start, end) in items {
        out.bytes.extend_from_slice(&unsorted[start - first..end - first]);
    }
}
