//! The emitter's slow path for collections.
//!
//! Most collections need no state except a [`CollectionState`](super::CollectionState). One that is
//! checked for duplicates, sorted, or affected by an option or a hint also gets a
//! [`TrackedCollection`] on the emitter's stack.

#![allow(private_bounds, reason = "users never hold an emitter")]

use alloc::string::String;

use super::emitter::Emitter;
use super::sink::{KeyRole, Route, ScalarHint, Sink};
use super::skip_none::FieldState;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::text::kind::{Marker, Shape};
use crate::text::name::Rules;

/// serde_json serializes arbitrary-precision numbers and raw JSON as structs whose names have this
/// prefix.
const SERDE_JSON_PREFIX: &str = "$serde_json::private::";

/// The state of an open collection whose route is not [`Route::Fast`].
#[derive(Clone, Copy)]
pub(super) struct TrackedCollection {
    pub(super) shape: Shape,
    pub(super) role: KeyRole,
    pub(super) mode: CollectionMode,
    /// The hint that applied when the collection was opened. Closing restores it.
    pub(super) outer_hint: ScalarHint,
    /// The hint for the value of the latest key.
    pub(super) value_hint: ScalarHint,
    /// The number of fields that `skip_none` has omitted.
    pub(super) skipped: usize,
}

impl TrackedCollection {
    /// The implied state of a collection on the fast path.
    pub(super) const FAST: Self = Self {
        shape: Shape::Map,
        role: KeyRole::Data,
        mode: CollectionMode::Plain,
        outer_hint: ScalarHint::Plain,
        value_hint: ScalarHint::Plain,
        skipped: 0,
    };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CollectionMode {
    Plain,
    /// Its keys or elements are recorded, to be checked for duplicates and possibly sorted.
    CheckDuplicates,

    /// It is a single-entry map that is written as an edn tag and its element.
    Tag,
    /// It is serde_json's wrapper around the digits of a number, and is written as that number.
    JsonNumber,
    /// Nothing is written. See [`Sink::begin_key_capture`].
    CaptureKey,
}

impl<W: Writer> Emitter<W> {
    /// Returns the state of the innermost collection, whose route is `route`.
    pub(super) fn innermost(&self, route: Route) -> TrackedCollection {
        debug_assert!(route == Route::Fast || !self.tracked.is_empty());
        self.tracked
            .last()
            .copied()
            .filter(|_| route != Route::Fast)
            .unwrap_or(TrackedCollection::FAST)
    }

    fn push_tracked(&mut self, shape: Shape, role: KeyRole, mode: CollectionMode) -> Result<Route> {
        let outer_hint = self.hints.scalar;
        self.tracked.push(TrackedCollection {
            shape,
            role,
            mode,
            outer_hint,
            value_hint: outer_hint,
            skipped: 0,
        });
        self.skip_none.field = FieldState::Kept;
        #[cfg(feature = "schemars-1")]
        self.annotate_open(shape, mode);
        match mode {
            CollectionMode::Tag => Ok(Route::Tag),
            CollectionMode::JsonNumber => Ok(Route::Tracked),
            _ => self.open_in_writer(shape).map(|_| Route::Tracked),
        }
    }

    /// Opens a sequence or a map, applying any marker that changes its shape or makes it a tag.
    #[inline(never)]
    pub(super) fn open_tracked(
        &mut self,
        shape: Shape,
        role: KeyRole,
        may_repeat: bool,
    ) -> Result<Route> {
        let (shape, role, may_repeat) = match (self.hints.collection.take(), shape) {
            (Some(Marker::Tagged), Shape::Map) if W::HAS_EDN_KINDS => {
                self.reject_if_atom_expected("a tagged element")?;
                return self.push_tracked(shape, role, CollectionMode::Tag);
            }
            (Some(Marker::Shape(Shape::Map)), Shape::Map) => (shape, KeyRole::Data, true),
            (Some(Marker::Shape(marked @ (Shape::Vector | Shape::List | Shape::Set))), _)
                if W::HAS_EDN_KINDS && shape != Shape::Map =>
            {
                (marked, role, marked == Shape::Set)
            }
            (Some(Marker::Shape(Shape::Set)), Shape::Vector | Shape::Set) => {
                (Shape::Set, role, false)
            }
            _ => (shape, role, may_repeat && (W::HAS_EDN_KINDS || shape == Shape::Map)),
        };
        if let ScalarHint::Known(_) = self.hints.scalar {
            self.reject_if_atom_expected("a collection")?;
        }
        let sorts = self.writer.out().options.sort_keys && matches!(shape, Shape::Map | Shape::Set);
        if !(may_repeat || sorts) {
            return self.push_tracked(shape, role, CollectionMode::Plain);
        }
        let route = self.push_tracked(shape, role, CollectionMode::CheckDuplicates)?;
        self.duplicates.open(self.writer.out().len());
        Ok(route)
    }

    #[inline(never)]
    pub(super) fn open_tracked_struct(&mut self, name: &'static str) -> Result<Route> {
        self.hints.collection = None;
        match name.strip_prefix(SERDE_JSON_PREFIX) {
            Some("Number") => {
                self.push_tracked(Shape::Map, KeyRole::Fields, CollectionMode::JsonNumber)
            }
            Some("RawValue") => {
                Err(Error::unsupported("serde_json's `RawValue` cannot be written")
                    .with_hint("parse its text into a `Value`, and write that"))
            }
            _ => {
                self.reject_if_atom_expected("a struct")?;
                self.push_tracked(Shape::Map, KeyRole::Fields, CollectionMode::Plain)
            }
        }
    }

    /// Opens the wrapper of a variant. In edn, a variant with a namespaced name becomes a tag.
    #[inline(never)]
    pub(super) fn open_tracked_variant(&mut self, name: &'static str) -> Result<Route> {
        self.reject_if_atom_expected("a variant with content")?;
        self.hints.collection = None;
        let is_tag = W::HAS_EDN_KINDS && name.contains('/') && Rules::Both.tag(name);
        let route = self.push_tracked(
            Shape::Map,
            KeyRole::Fields,
            if is_tag { CollectionMode::Tag } else { CollectionMode::Plain },
        )?;
        self.hints.scalar = ScalarHint::Plain;
        if is_tag { self.tag(name) } else { self.field_slow(route, name) }?;
        self.skip_none.field = FieldState::Kept;
        Ok(route)
    }

    #[inline(never)]
    pub(super) fn begin_tracked_item(&mut self) {
        #[cfg(feature = "schemars-1")]
        self.annotate(|annotator| annotator.item());
        if self
            .tracked
            .last()
            .is_some_and(|collection| collection.mode == CollectionMode::CheckDuplicates)
        {
            self.duplicates.begin_text(self.writer.out().len());
        }
    }

    /// Ends an item in the two cases that are not inlined: pretty layout, and a tracked collection.
    #[inline(never)]
    pub(super) fn end_item_outlined(&mut self, route: Route) {
        if W::HAS_LAYOUT && route == Route::Fast {
            self.writer.end_item()
        } else {
            self.end_tracked_item(route)
        }
    }

    #[inline(never)]
    fn end_tracked_item(&mut self, route: Route) {
        if core::mem::take(&mut self.skip_none.field) == FieldState::Skipped {
            return;
        }
        let collection = self.innermost(route);
        match collection.mode {
            // `#inst` and `#uuid` are written as atoms, so they did not increase the depth.
            CollectionMode::Tag if matches!(collection.value_hint, ScalarHint::Known(_)) => {}
            CollectionMode::Tag => self.writer.out().depth -= 1,
            CollectionMode::JsonNumber => {}
            CollectionMode::CheckDuplicates => {
                if collection.shape != Shape::Map {
                    self.duplicates.record_written(self.writer.out());
                }
                self.writer.end_item();
                self.duplicates.end_item(self.writer.out().len());
            }
            _ => self.writer.end_item(),
        }
    }

    #[inline(never)]
    pub(super) fn close_tracked(&mut self, count: usize, comments: &[String]) -> Result<()> {
        let collection = self.tracked.pop().unwrap_or(TrackedCollection::FAST);
        self.hints.scalar = collection.outer_hint;
        #[cfg(feature = "schemars-1")]
        let lines = self.annotate_close(collection.mode);
        match collection.mode {
            CollectionMode::Tag | CollectionMode::JsonNumber => return Ok(()),
            CollectionMode::CheckDuplicates => {
                self.duplicates.close(collection.shape, self.writer.out(), W::identity)?
            }

            _ => {}
        }
        #[cfg(feature = "schemars-1")]
        self.write_lines(lines);
        self.trailing_comment(comments);
        self.close_in_writer(collection.shape, count - collection.skipped)
    }
}
