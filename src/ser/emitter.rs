//! [`Emitter`], the [`Sink`] that implements everything that the formats have in common.
//!
//! Each method has an inlined fast path for the common case. The slow paths are in the modules
//! `tracked` (collections), `keys` and `scalars`.

use alloc::string::String;
use alloc::vec::Vec;

use super::duplicates::DuplicateChecker;
use super::output::{Drain, Loss, Output};
use super::sink::{
    BoxedSink, CollectionState, KeyRole, Route, Scalar, ScalarHint, Sink, ValueHints,
};
use super::skip_none::{FieldState, SkipNone};
use super::tracked::{CollectionMode, TrackedCollection};
use super::writer::{CollectionOrigin, Writer};
use crate::error::{Error, Result};
use crate::options::Keys;
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::name::is_simple;
use crate::text::number::Num;

/// Drives a format's [`Writer`], and holds the state of one document.
#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct Emitter<W> {
    pub(crate) writer: W,
    pub(super) hints: ValueHints,
    /// Whether no option affects keys or the values under them.
    pub(super) has_plain_keys: bool,
    /// The open collections that are not on the fast path, the innermost last.
    pub(super) tracked: Vec<TrackedCollection>,
    pub(super) duplicates: DuplicateChecker,
    /// The depths of the maps whose latest key is being written as a value, the innermost last.
    pub(super) compound_keys: Vec<usize>,
    /// The edn emitter for the current key, if `spell_keys` is turning it into text.
    pub(super) key_emitter: Option<BoxedSink>,
    /// The result of [`Sink::begin_key_capture`].
    pub(super) captured_key: Option<String>,
    pub(super) skip_none: SkipNone,
    #[cfg(feature = "schemars-1")]
    pub(super) annotator: Option<alloc::boxed::Box<dyn super::Annotator>>,
    /// Comments that will be chosen and inserted when their map closes.
    #[cfg(feature = "schemars-1")]
    pub(super) pending_comments: Vec<super::annotate::PendingComment>,
}

#[allow(private_bounds, reason = "users never hold one")]
impl<W: Writer> Emitter<W> {
    #[inline]
    pub(crate) fn new(out: Output) -> Self {
        let options = &out.options;
        let names_matter = matches!(options.keys, crate::options::Keys::Strings)
            || !options.keyword_values.is_empty();
        let emitter = Self {
            has_plain_keys: !(options.sort_keys
                || options.skip_none
                || W::HAS_EDN_KINDS && names_matter),
            writer: W::new(out),
            hints: ValueHints::default(),
            tracked: Vec::new(),
            duplicates: DuplicateChecker::default(),
            compound_keys: Vec::new(),
            key_emitter: None,
            captured_key: None,
            skip_none: SkipNone::default(),
            #[cfg(feature = "schemars-1")]
            annotator: None,
            #[cfg(feature = "schemars-1")]
            pending_comments: Vec::new(),
        };
        #[cfg(feature = "schemars-1")]
        let emitter = emitter.with_annotator();
        emitter
    }

    /// Returns `true` if no option or hint prevents the next collection from taking the fast path.
    #[inline(always)]
    fn is_plain(&self) -> bool {
        self.has_plain_keys && self.hints == ValueHints::default()
    }

    /// Increases the depth, or returns an error if that would exceed the limit.
    #[inline(always)]
    pub(super) fn descend(&mut self) -> Result<()> {
        let out = self.writer.out();
        if out.depth >= out.options.max_depth {
            return Err(Error::too_deep(out.options.max_depth));
        }
        out.depth += 1;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn open_in_writer(&mut self, shape: Shape) -> Result<Route> {
        self.descend()?;
        self.writer.open(shape);
        Ok(Route::Fast)
    }

    #[inline(always)]
    pub(super) fn close_in_writer(&mut self, shape: Shape, count: usize) -> Result<()> {
        self.writer.close(shape, count == 0)?;
        self.writer.out().depth -= 1;
        Ok(())
    }
}

/// Defines the `Sink` methods for booleans and numbers. A hint affects these only in edn.
macro_rules! scalar_fast_paths {
    ($($method:ident($value:ident: $type:ty) => $scalar:expr, $json_type:literal, |$this:ident| $fast_path:expr;)*) => {$(
        #[inline(never)]
        fn $method(&mut self, $value: $type) -> Result<()> {
            let $this = self;
            if W::HAS_EDN_KINDS && $this.hints.scalar != ScalarHint::Plain {
                $this.scalar($scalar)
            } else {
                #[cfg(feature = "schemars-1")]
                $this.annotate_scalar($json_type);
                $fast_path
            }
        }
    )*};
}

#[allow(private_interfaces, reason = "users never hold one")]
impl<W: Writer> Sink for Emitter<W> {
    #[inline(never)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match self.hints.scalar {
            ScalarHint::Plain => self.plain_scalar(scalar),
            _ => self.with_hint_applied(scalar, Self::plain_scalar),
        }
    }

    scalar_fast_paths! {
        bool(value: bool) => Scalar::Bool(value), "boolean", |this| { this.writer.bool(value); Ok(()) };
        u64(value: u64) => Scalar::Number(Num::U64(value)), "integer", |this| { this.writer.u64(value); Ok(()) };
        i64(value: i64) => Scalar::Number(Num::I64(value)), "integer", |this| { this.writer.i64(value); Ok(()) };
        f64(value: f64) => Scalar::Number(Num::F64(value)), "number", |this| this.writer.float(value);
    }

    #[inline(never)]
    fn name(&mut self, name: &str) -> Result<()> {
        #[cfg(feature = "schemars-1")]
        self.annotate(|annotator| annotator.text(name));
        match self.hints.scalar {
            hint if W::HAS_EDN_KINDS && hint != ScalarHint::Plain => {
                self.scalar(Scalar::Name(name))
            }
            _ => self.plain_name(name),
        }
    }

    #[inline(never)]
    fn str(&mut self, text: &str) -> Result<()> {
        #[cfg(feature = "schemars-1")]
        self.annotate(|annotator| annotator.text(text));
        match self.hints.scalar {
            ScalarHint::Plain => self.writer.str(text),
            _ => self.scalar(Scalar::Atom(Atom::String, text)),
        }
    }

    #[inline]
    fn none(&mut self) -> Result<()> {
        if self.skip_none.field == FieldState::Skippable {
            self.remove_skipped_key()
        } else {
            self.writer.none()
        }
    }

    #[inline]
    fn set_skippable(&mut self, is_skippable: bool) {
        self.skip_none.field = match is_skippable && self.skips_none_here() {
            true => FieldState::Skippable,
            false => FieldState::Kept,
        };
    }

    #[cfg(feature = "schemars-1")]
    fn skip_field(&mut self, name: &str) {
        self.annotate_key(name);
        self.annotate_omitted();
    }

    #[inline]
    fn some(&mut self) {
        self.skip_none.field = FieldState::Kept;
        self.writer.some();
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.reject_if_atom_expected("bytes")?;
        if self.writer.bytes(bytes) {
            return Ok(());
        }
        self.writer.out().record_loss(Loss::Bytes);
        self.open_in_writer(Shape::Vector)?;
        for &byte in bytes {
            self.writer.item();
            self.writer.u64(byte.into());
            self.writer.end_item();
        }
        self.close_in_writer(Shape::Vector, bytes.len())
    }

    #[inline]
    fn hints(&mut self) -> &mut ValueHints {
        &mut self.hints
    }

    #[inline]
    fn apply_marker(&mut self, marker: Marker) -> ValueHints {
        let before = self.hints;
        match marker {
            Marker::Atom(atom) => self.hints.scalar = ScalarHint::Known(atom),
            Marker::Forced(atom) if W::HAS_EDN_KINDS => {
                self.hints.scalar = ScalarHint::Requested(atom)
            }
            Marker::Shape(_) | Marker::Tagged => self.hints.collection = Some(marker),
            _ => {}
        }
        before
    }

    #[inline]
    fn wants_digits(&self) -> bool {
        matches!(self.hints.scalar, ScalarHint::Known(atom) if atom.is_number())
    }

    #[inline(always)]
    fn open(&mut self, shape: Shape, role: KeyRole, may_repeat: bool) -> Result<CollectionState> {
        self.writer.set_origin(match (shape, role) {
            (Shape::Map, _) if self.hints.collection == Some(Marker::Shape(Shape::Map)) => {
                CollectionOrigin::Value
            }
            (Shape::Map, KeyRole::Fields) => CollectionOrigin::Flattened,
            (_, KeyRole::Fields) => CollectionOrigin::Tuple,
            (_, KeyRole::Data) => CollectionOrigin::Collection,
        });
        let route = match self.is_plain()
            && !may_repeat
            && (role == KeyRole::Data || shape != Shape::Map)
        {
            true => self.open_in_writer(shape)?,
            false => self.open_tracked(shape, role, may_repeat)?,
        };
        Ok(CollectionState { count: 0, shape, route })
    }

    #[inline(always)]
    fn open_struct(&mut self, name: &'static str) -> Result<CollectionState> {
        self.writer.set_origin(CollectionOrigin::Struct);
        let route = match self.is_plain() && !name.starts_with('$') {
            true => self.open_in_writer(Shape::Map)?,
            false => self.open_tracked_struct(name)?,
        };
        Ok(CollectionState { count: 0, shape: Shape::Map, route })
    }

    #[inline(always)]
    fn open_variant(&mut self, name: &'static str) -> Result<CollectionState> {
        self.writer.set_origin(CollectionOrigin::Variant);
        let route = match self.is_plain() && is_simple(name) {
            true => self.open_in_writer(Shape::Map).inspect(|_| self.writer.simple_key(name))?,
            false => self.open_tracked_variant(name)?,
        };
        Ok(CollectionState { count: 1, shape: Shape::Map, route })
    }

    #[inline(always)]
    fn item(&mut self, open: CollectionState) {
        self.writer.item();
        if open.route != Route::Fast {
            self.begin_tracked_item();
        }
    }

    #[inline(always)]
    fn field(&mut self, open: CollectionState, name: &'static str) -> Result<()> {
        self.duplicates.push_field(name);
        if open.route != Route::Fast || !is_simple(name) {
            return self.field_slow(open.route, name);
        }
        self.writer.simple_key(name);
        Ok(())
    }

    #[inline]
    fn check_field(&mut self, name: &str, count: usize) -> Result<()> {
        self.duplicates.check_field(name, count)
    }

    #[inline(always)]
    fn close_struct(&mut self, open: CollectionState) -> Result<()> {
        self.duplicates.pop_fields(open.count);
        self.close(open)
    }

    #[inline]
    fn begin_key(&mut self, open: CollectionState) {
        // A hint on a map applies to its values, not to its keys.
        if open.route != Route::Fast {
            self.hints.scalar = ScalarHint::Plain;
        }
    }

    #[inline(always)]
    fn key(&mut self, open: CollectionState, key: Scalar<'_>) -> Result<()> {
        let is_string = |out: &Output| out.options.keys == Keys::Natural || !W::HAS_EDN_KINDS;
        match key {
            Scalar::Atom(Atom::String, text)
                if open.route == Route::Fast
                    && self.hints.scalar == ScalarHint::Plain
                    && is_string(self.writer.out()) =>
            {
                self.writer.key(text)
            }
            _ => self.key_slow(open.route, key),
        }
    }

    fn compound_key(&mut self, open: CollectionState) -> Result<&mut dyn Sink> {
        self.begin_compound_key(open.route, "a compound value")?;
        Ok(self.key_sink())
    }

    #[inline]
    fn end_key(&mut self, open: CollectionState) -> Result<()> {
        if open.route == Route::Fast && self.compound_keys.is_empty() {
            Ok(())
        } else {
            self.end_key_slow(open.route)
        }
    }

    fn begin_key_capture(&mut self) -> CollectionState {
        self.hints = ValueHints::default();
        self.tracked.push(TrackedCollection {
            mode: CollectionMode::CaptureKey,
            ..TrackedCollection::FAST
        });
        CollectionState { count: 0, shape: Shape::Map, route: Route::Tracked }
    }

    fn end_key_capture(&mut self) -> Option<String> {
        self.tracked.pop();
        self.captured_key.take()
    }

    #[inline(always)]
    fn end_item(&mut self, open: CollectionState) -> Result<()> {
        match open.route {
            // Pretty layout needs a function call anyway. Sharing it with the slow path keeps the
            // code that is inlined for each field small.
            Route::Fast if !(W::HAS_LAYOUT && self.writer.out().options.pretty) => {
                self.writer.end_item()
            }
            route => self.end_item_outlined(route),
        }
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, open: CollectionState) -> Result<()> {
        match open.route {
            Route::Fast => self.close_in_writer(open.shape, open.count),
            _ => self.close_tracked(open.count, &[]),
        }
    }

    fn close_with_comments(&mut self, open: CollectionState, comments: &[String]) -> Result<()> {
        if open.route != Route::Fast {
            return self.close_tracked(open.count, comments);
        }
        self.trailing_comment(comments);
        self.close(open)
    }

    fn comment(&mut self, lines: &[String]) {
        lines.iter().for_each(|line| self.writer.comment(line));
    }

    fn release(&mut self, drain: Drain<'_>) -> Result<()> {
        let out = self.writer.out();
        // Text must stay in the buffer if it will be sorted, or compared as a key or set element.
        let is_needed = |collection: &TrackedCollection| match collection.mode {
            CollectionMode::CheckDuplicates => {
                out.options.sort_keys || collection.shape != Shape::Map
            }
            mode => mode == CollectionMode::JsonNumber,
        };
        let is_held = !self.compound_keys.is_empty()
            || self.tracked.iter().any(is_needed)
            || !self.duplicates.has_no_duplicates_yet(out.bytes.len(), W::identity);
        #[cfg(feature = "schemars-1")]
        let is_held = is_held || !self.pending_comments.is_empty();
        if is_held { Ok(()) } else { self.writer.release(drain) }
    }

    #[inline]
    fn finish(&mut self, as_file: bool) -> Vec<u8> {
        self.writer.finish();
        if as_file {
            self.writer.end_line();
        }
        self.writer.take()
    }

    fn trailing_comment(&mut self, lines: &[String]) {
        lines.iter().for_each(|line| self.writer.trailing_comment(line));
    }

    fn out(&mut self) -> &mut Output {
        self.writer.out()
    }

    fn restart(&mut self) {
        let out = self.writer.out();
        *self = Self::new(Output::new(&out.options, out.text_only));
    }
}
