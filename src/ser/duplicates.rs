//! Detecting duplicate keys and set elements in the output, and sorting by key.
//!
//! Each key or element is recorded with the offset of its item. When the collection closes, the
//! records are checked for duplicates and, with `sort_keys`, the items' text is reordered.

use alloc::string::String;
use alloc::vec::Vec;

use super::output::Output;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::text::kind::{Atom, Shape};
use crate::text::order::sort_by;
use crate::text::seen::{KeyClass, SeenKeys, StackBase};

/// The type of [`Writer::identity`](super::Writer::identity).
type Identity = fn(&[u8]) -> Option<Vec<u8>>;

/// An open map or set whose keys or elements are being recorded.
struct CheckedCollection {
    base: StackBase,
    /// The offset of the latest item, including its comments.
    item_start: usize,
    /// The offset of the latest element, or of the latest key that is written as a value.
    text_start: usize,
}

#[derive(Default)]
pub(super) struct DuplicateChecker {
    seen: SeenKeys<'static>,
    /// The open collections that are being checked, the innermost last.
    checked: Vec<CheckedCollection>,
    /// The fields that the open structs have serialized so far, those of the innermost last.
    fields: Vec<&'static str>,
}

impl DuplicateChecker {
    /// Starts a collection whose first item will be written at offset `at`.
    pub(super) fn open(&mut self, at: usize) {
        self.checked.push(CheckedCollection {
            base: self.seen.base(),
            item_start: at,
            text_start: at,
        });
    }

    pub(super) fn begin_text(&mut self, at: usize) {
        if let Some(checked) = self.checked.last_mut() {
            checked.text_start = at;
        }
    }

    pub(super) fn end_item(&mut self, at: usize) {
        if let Some(checked) = self.checked.last_mut() {
            checked.item_start = at;
        }
    }

    pub(super) fn record_text_key(&mut self, atom: Atom, text: &str) {
        if let Some(checked) = self.checked.last() {
            self.seen.push_copy(KeyClass::Atom(atom), text.as_bytes(), checked.item_start);
        }
    }

    pub(super) fn key_count(&self) -> StackBase {
        self.seen.base()
    }

    /// Forgets the keys that were recorded since `key_count` returned `count`.
    pub(super) fn truncate(&mut self, count: StackBase) {
        self.seen.truncate(count);
    }

    /// Records the element or key that has just been written.
    pub(super) fn record_written(&mut self, out: &Output) {
        // The writer that builds a `Value` writes no text, and keeps its own collections unique.
        if let Some(checked) = self.checked.last().filter(|checked| checked.text_start < out.len())
        {
            self.seen.push_copy(KeyClass::Other, out.since(checked.text_start), checked.item_start);
        }
    }

    /// Returns an error if the innermost collection has a duplicate. Otherwise sorts it, if
    /// `sort_keys` is on.
    pub(super) fn close(
        &mut self,
        shape: Shape,
        out: &mut Output,
        identity: Identity,
    ) -> Result<()> {
        let Some(CheckedCollection { base, .. }) = self.checked.pop() else { return Ok(()) };
        let repeat = self
            .seen
            .first_repeat(base)
            .or_else(|| first_equal_by_identity(&self.seen, base, identity));
        if let Some((first, _)) = repeat {
            let key = self.seen.iter(base).find(|key| key.2 == first);
            let what = if shape == Shape::Map { "key" } else { "set element" };
            return Err(duplicate_error(
                what,
                &String::from_utf8_lossy(key.map_or(&[], |key| key.1)),
            ));
        }
        if out.options.sort_keys {
            sort(out, self.seen.iter(base).collect());
        }
        self.seen.truncate(base);
        Ok(())
    }

    /// Returns `true` if the open collections are known to have no duplicates so far, so that their
    /// text may be flushed.
    ///
    /// `text` is the number of buffered bytes. If the recorded keys take more than that, this
    /// returns `false` without checking, which keeps the total time linear.
    pub(super) fn has_no_duplicates_yet(&self, text: usize, identity: Identity) -> bool {
        let count_from =
            |index: usize| self.checked.get(index).map_or(0, |it| self.seen.iter(it.base).len());
        self.seen.stored_bytes() <= text
            && self.checked.iter().enumerate().all(|(index, checked)| {
                let count = count_from(index) - count_from(index + 1);
                let mut own = SeenKeys::default();
                for (class, key, at) in self.seen.iter(checked.base).take(count) {
                    own.push(class, key, at);
                }
                own.first_repeat(StackBase::default()).is_none()
                    && first_equal_by_identity(&own, StackBase::default(), identity).is_none()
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
            true => Err(duplicate_error("key", name)),
            false => Ok(()),
        }
    }

    #[inline(always)]
    pub(super) fn pop_fields(&mut self, count: usize) {
        self.fields.truncate(self.fields.len().saturating_sub(count));
    }
}

/// Returns the offsets of the first two values that are equal although their text differs.
fn first_equal_by_identity(
    seen: &SeenKeys<'_>,
    base: StackBase,
    identity: Identity,
) -> Option<(usize, usize)> {
    let mut identities = SeenKeys::default();
    for (_, text, at) in seen.iter(base).filter(|key| key.0 == KeyClass::Other) {
        identity(text).inspect(|identity| identities.push_copy(KeyClass::Other, identity, at));
    }
    identities.first_repeat(StackBase::default())
}

#[cold]
fn duplicate_error(what: &str, text: &str) -> Error {
    let message = format!("the {what} `{}` would be written twice", quote(text));
    Error::new(ErrorKind::Duplicate, message)
}

/// Reorders the items at the end of the output, given the key and the start of each. Integer keys
/// come first, in numeric order, and the rest follow in byte order.
fn sort(out: &mut Output, keys: Vec<(KeyClass, &[u8], usize)>) {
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
