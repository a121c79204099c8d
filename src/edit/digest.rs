//! Verifies an edit without building the document's value in memory.
//!
//! A *digest* is a hash of a value, including edn's kinds. The expected digest is computed by
//! reading the old text and applying the patch on the fly. The actual digest is computed by reading
//! the new text. The edit is accepted only if the two are equal.

use alloc::vec::Vec;

use super::Document;
use super::patch::{EntryEdit, ItemSlot, MapPatch, NewValue, Patch, SeqPatch};
use crate::de::{Frame, Grammar, GrammarExt, KeyToken, Requested, Token, walk};
use crate::error::Result;
use crate::text::kind::{Atom, Shape};
use crate::text::number::Num;
use crate::text::order::order_by;
use crate::value::hash_of;
use crate::{ReadOptions, Value, WriteOptions, runtime};

/// How much of the document, besides what the patch changes, must stay the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DigestScope {
    All,
    /// Only the keys and lengths of the collections around the change. With references, other
    /// values may change along with it.
    Around,
    /// Like `Around`, but without the keys. With references, one of several changes may add keys to
    /// the map of another.
    Changes,
}

struct Digest<'a> {
    document: &'a Document,
    scope: DigestScope,
    /// Whether the text being read is the old one, to which the patch must be applied on the fly.
    is_before: bool,
}

impl Document {
    /// Returns the digest that the text should have after `patch` is applied.
    pub(super) fn expected_digest(&self, patch: &Patch, scope: DigestScope) -> Result<u64> {
        Digest { document: self, scope, is_before: true }.text(
            &self.text,
            &self.plain_options(),
            patch,
        )
    }

    /// Returns the digest of `text`, to which `patch` has been applied.
    pub(super) fn actual_digest(
        &self,
        text: &[u8],
        options: &ReadOptions,
        patch: &Patch,
        scope: DigestScope,
    ) -> Result<u64> {
        Digest { document: self, scope, is_before: false }.text(text, options, patch)
    }

    pub(super) fn digest_of(&self, value: &Value) -> Result<u64> {
        if let Value::String(text) = value {
            return Ok(of_text(Atom::String as u64, text.as_bytes()));
        }
        let text =
            WriteOptions::new().max_depth(self.options.max_depth).to_vec(self.format, value)?;
        self.actual_digest(&text, &ReadOptions::unlimited(), &Patch::Keep, DigestScope::All)
    }
}

/// Reads the next value and returns its digest.
pub(super) fn digest_next(document: &Document, grammar: &mut dyn Grammar<'_>) -> Result<u64> {
    Digest { document, scope: DigestScope::All, is_before: false }.value(grammar, &Patch::Keep)
}

/// Returns `key` as a `Value`, and leaves the grammar at the entry's value.
pub(super) fn read_key<'de>(
    document: &Document,
    grammar: &mut dyn Grammar<'de>,
    frame: &Frame,
    key: KeyToken<'de>,
) -> Result<Value> {
    if let KeyToken::Text { atom, text, .. } = key {
        return Ok(Value::of_atom(atom, grammar.cursor().str(text)));
    }
    let start = grammar.cursor().pos;
    walk::skip(grammar)?;
    let cursor = grammar.cursor();
    let key =
        ReadOptions::unlimited().from_slice(document.format, &cursor.bytes[start..cursor.pos])?;
    grammar.after_key(frame).map(|()| key)
}

fn mix(a: u64, b: u64) -> u64 {
    hash_of((a, b))
}

fn of_text(kind: u64, text: &[u8]) -> u64 {
    mix(kind, hash_of(text))
}

impl Digest<'_> {
    fn text(&self, text: &[u8], options: &ReadOptions, patch: &Patch) -> Result<u64> {
        let mut digest = 0;
        runtime::walk(self.document.format, text, options, &mut |grammar| {
            self.value(grammar, patch).map(|value| digest = value)
        })?;
        Ok(digest)
    }

    /// Returns the digest of `new` without reading the text. A value with references is not
    /// checked.
    fn unwritten_value(&self, new: &NewValue) -> Result<u64> {
        if new.has_references { Ok(0) } else { self.document.digest_of(&new.value) }
    }

    /// Consumes the value that `new` replaces or has replaced. Returns the digest of `new` in the
    /// old text, and of what was read in the new text.
    fn written_value(&self, grammar: &mut dyn Grammar<'_>, new: &NewValue) -> Result<u64> {
        match self.is_before || new.has_references {
            true => walk::skip(grammar).and_then(|()| self.unwritten_value(new)),
            false => digest_next(self.document, grammar),
        }
    }

    fn value(&self, grammar: &mut dyn Grammar<'_>, patch: &Patch) -> Result<u64> {
        let mark = grammar.mark();
        let token = match patch {
            Patch::Keep if self.scope != DigestScope::All => {
                return walk::skip(grammar).map(|()| 0);
            }
            Patch::Replace(new) => return self.written_value(grammar, new),
            _ => grammar.next(Requested::Any)?,
        };
        Ok(match (token, patch) {
            (Token::Tag(tag), _) => {
                let tag = hash_of(grammar.cursor().str(tag));
                mix(tag, grammar.nested(mark.offset(), |grammar| self.value(grammar, patch))?)
            }
            (Token::Open(Shape::Map, frame), Patch::Map(entries)) => {
                self.map(grammar, frame, entries)?
            }
            (Token::Open(Shape::Map, frame), _) => {
                self.map(grammar, frame, &MapPatch::default())?
            }
            (Token::Open(shape, frame), Patch::Seq(items)) => {
                self.patched_items(grammar, (shape, frame), items)?
            }
            (Token::Open(shape, frame), _) => {
                let (mut digest, mut length) = (0, 0);
                walk::each_item(grammar, frame, &mut |grammar| {
                    (digest, length) =
                        (mix(digest, self.value(grammar, &Patch::Keep)?), length + 1);
                    Ok(())
                })?;
                self.collection(shape, length, digest)
            }
            // Blank text becomes a collection when something is added to it.
            (_, Patch::Map(entries)) if self.is_before => {
                self.map(grammar, Frame::empty(0), entries)?
            }
            (_, Patch::Seq(items)) if self.is_before => {
                self.patched_items(grammar, (Shape::Vector, Frame::empty(0)), items)?
            }
            (Token::Null, _) => 1,
            (Token::Bool(value), _) => 2 + u64::from(value),
            (Token::Number(Num::F64(number)), _) => {
                mix(4, if number.is_nan() { u64::MAX } else { number.to_bits() })
            }
            (Token::Number(integer), _) => of_text(u64::MAX, format!("{integer}").as_bytes()),
            (Token::Atom(atom, text), _) => {
                of_text(atom as u64, grammar.cursor().str(text).as_bytes())
            }
            (Token::Bytes(bytes), _) => of_text(Atom::String as u64, &bytes),
        })
    }

    fn collection(&self, shape: Shape, length: usize, content: u64) -> u64 {
        match length {
            0 if self.document.editing().is_untyped => of_text(Atom::String as u64, b""),
            _ => mix(mix(shape as u64, length as u64), content),
        }
    }

    fn patched_items(
        &self,
        grammar: &mut dyn Grammar<'_>,
        (shape, frame): (Shape, Frame),
        items: &SeqPatch,
    ) -> Result<u64> {
        let mut by_index =
            vec![None; if self.is_before { items.length } else { items.slots.len() }];
        for (position, slot) in items.slots.iter().enumerate() {
            match slot {
                ItemSlot::Old(index, _) if self.is_before => by_index[*index] = Some(slot),
                ItemSlot::New(_) if self.is_before => {}
                _ => by_index[position] = Some(slot),
            }
        }
        let mut digests = Vec::new();
        walk::each_item(grammar, frame, &mut |grammar| {
            let digest = match by_index.get(digests.len()).copied().flatten() {
                Some(ItemSlot::Old(_, patch)) => self.value(grammar, patch),
                Some(ItemSlot::New(new)) => self.written_value(grammar, new),
                None => walk::skip(grammar).map(|()| 0),
            };
            digest.map(|digest| digests.push(digest))
        })?;
        if self.is_before {
            let digest = |slot: &ItemSlot| match slot {
                ItemSlot::Old(index, _) => Ok(digests.get(*index).copied().unwrap_or(0)),
                ItemSlot::New(new) => self.unwritten_value(new),
            };
            digests = items.slots.iter().map(digest).collect::<Result<_>>()?;
        }
        Ok(self.collection(shape, digests.len(), digests.into_iter().fold(0, mix)))
    }

    fn map(&self, grammar: &mut dyn Grammar<'_>, frame: Frame, entries: &MapPatch) -> Result<u64> {
        let mut members = Vec::new();
        walk::each_entry(grammar, frame, &mut |grammar, frame, key, _| {
            let key = read_key(self.document, grammar, frame, key)?;
            let (key, value) = match entries.get(&key) {
                Some(EntryEdit::Change(patch)) => (&key, self.value(grammar, patch)?),
                Some(EntryEdit::Insert(new)) => (&key, self.written_value(grammar, new)?),
                Some(EntryEdit::Remove) if self.is_before => return walk::skip(grammar),
                Some(EntryEdit::Rename(name)) if self.is_before => {
                    (name, self.value(grammar, &Patch::Keep)?)
                }
                None if self.scope == DigestScope::Changes => return walk::skip(grammar),
                _ => (&key, self.value(grammar, &Patch::Keep)?),
            };
            members.push((hash_of(key), value));
            Ok(())
        })?;
        for (key, edit) in entries.iter().filter(|_| self.is_before) {
            if let EntryEdit::Insert(new) = edit {
                members.push((hash_of(key), self.unwritten_value(new)?));
            }
        }
        // If a key is repeated, the last entry wins.
        let mut order = order_by(members.len(), &|index| members[index].0);
        order.reverse();
        order.dedup_by_key(|index| members[*index].0);
        let content = order
            .iter()
            .fold(0, |digest, &index| mix(digest, mix(members[index].0, members[index].1)));
        Ok(self.collection(Shape::Map, order.len(), content))
    }
}
