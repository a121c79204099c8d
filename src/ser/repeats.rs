//! Refusing to write a key or a set element twice, and sorting them.

use alloc::string::String;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::output::Output;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::text::kind::{Atom, Shape};
use crate::text::order::sort_by;
use crate::text::seen::{Base, Class, Seen};

/// The structs whose fields have been seen to differ, so that each is surveyed once and not each
/// time that it is written. One that loses its slot is only surveyed again.
static DISTINCT: [AtomicUsize; 1024] = [const { AtomicUsize::new(0) }; 1024];

/// A struct's slot and what stands for it there. An internal tag adds a field, so the length counts.
#[inline(always)]
fn slot(name: &'static str, length: usize) -> (&'static AtomicUsize, usize) {
    let id = name.as_ptr().addr().wrapping_add(length.wrapping_mul(0x9E37_79B1));
    (&DISTINCT[id % DISTINCT.len()], id)
}

#[inline(always)]
pub(super) fn are_distinct(name: &'static str, length: usize) -> bool {
    let (slot, id) = slot(name, length);
    slot.load(Ordering::Relaxed) == id
}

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

/// An open struct whose fields are noted.
struct Survey {
    name: &'static str,
    length: usize,
    /// Each field, and whether it is written or left out.
    fields: Vec<(&'static str, bool)>,
}

#[derive(Default)]
pub(super) struct Repeats {
    seen: Seen<'static>,
    /// The innermost is the last of each.
    noted: Vec<Noted>,
    surveys: Vec<Survey>,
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

    pub(super) fn open_struct(&mut self, name: &'static str, length: usize) {
        self.surveys.push(Survey { name, length, fields: Vec::new() });
    }

    pub(super) fn note_field(&mut self, name: &'static str, is_written: bool) {
        if let Some(survey) = self.surveys.last_mut() {
            survey.fields.push((name, is_written));
        }
    }

    pub(super) fn close_struct(&mut self) -> Result<()> {
        let Some(Survey { name, length, fields }) = self.surveys.pop() else { return Ok(()) };
        let first_repeat = |is_counted: fn(bool) -> bool| {
            let mut seen = Seen::default();
            let base = seen.base();
            for (at, (field, _)) in fields.iter().enumerate().filter(|(_, it)| is_counted(it.1)) {
                seen.push(Class::Other, field.as_bytes(), at);
            }
            seen.first_repeat(base)
        };
        // A field that is left out now may be written the next time.
        if first_repeat(|_| true).is_none() {
            let (slot, id) = slot(name, length);
            slot.store(id, Ordering::Relaxed);
        } else if let Some((first, _)) = first_repeat(|is_written| is_written) {
            return Err(twice("key", fields[first].0));
        }
        Ok(())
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
