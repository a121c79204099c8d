//! What every format does alike in writing. Each step here has a short way for the usual case, and
//! leaves the rest to `forms`, `keys` and `repeats`.

use alloc::string::String;
use alloc::vec::Vec;

use super::output::{Drain, Loss, Output};
use super::repeats::Repeats;
use super::sink::{BoxedSink, Form, KeyRole, Marks, CollectionState, Route, Scalar, Sink};
use super::skip_none::{Field, SkipNone};
use super::writer::{CollectionOrigin, Writer};
use crate::error::{Error, Result};
use crate::options::Keys;
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::name::{Rules, is_simple};
use crate::text::number::Num;

/// serde_json passes a number's digits and raw JSON as structs whose names start so.
const SERDE_JSON: &str = "$serde_json::private::";

/// What is known of an open collection that is not [`Route::Fast`].
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) shape: Shape,
    pub(super) role: KeyRole,
    pub(super) mode: Mode,
    /// The form around the collection, and that of the value of the latest key.
    pub(super) outer: Form,
    pub(super) inner: Form,
    /// How many of its fields `skip_none` has left out.
    pub(super) skipped: usize,
}

impl Level {
    const FAST: Self = Self {
        shape: Shape::Map,
        role: KeyRole::Data,
        mode: Mode::Plain,
        outer: Form::Plain,
        inner: Form::Plain,
        skipped: 0,
    };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Plain,
    /// Its keys or elements are checked for repeats, and perhaps sorted.
    Noted,

    Tag,
    /// It is no collection in the text, but serde_json's wrapper of a number's digits.
    Digits,
    /// See [`Sink::recall_key`].
    Recall,
}

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct Emitter<W> {
    pub(crate) writer: W,
    pub(super) marks: Marks,
    /// Whether no option has a say in keys, or in the values under them.
    pub(super) has_plain_keys: bool,
    /// One for each open collection that is not quick, the innermost last.
    pub(super) levels: Vec<Level>,
    pub(super) repeats: Repeats,
    /// The depths of the maps whose latest key is being written as a value, the innermost last.
    pub(super) compound_keys: Vec<usize>,
    /// The writer of a key that is being spelt as edn.
    pub(super) speller: Option<BoxedSink>,
    pub(super) recalled: Option<String>,
    pub(super) skip_none: SkipNone,
    #[cfg(feature = "schemars-1")]
    pub(super) annotator: Option<alloc::boxed::Box<dyn super::Annotator>>,
    #[cfg(feature = "schemars-1")]
    pub(super) undecided: Vec<super::annotate::Undecided>,
}

#[allow(private_bounds, reason = "users never hold one")]
impl<W: Writer> Emitter<W> {
    #[inline]
    pub(crate) fn new(out: Output) -> Self {
        let options = &out.options;
        let names_matter = matches!(options.keys, crate::options::Keys::Strings)
            || !options.keyword_values.is_empty();
        let emitter = Self {
            has_plain_keys: !(options.sort_keys || options.skip_none || W::HAS_EDN_KINDS && names_matter),
            writer: W::new(out),
            marks: Marks::default(),
            levels: Vec::new(),
            repeats: Repeats::default(),
            compound_keys: Vec::new(),
            speller: None,
            recalled: None,
            skip_none: SkipNone::default(),
            #[cfg(feature = "schemars-1")]
            annotator: None,
            #[cfg(feature = "schemars-1")]
            undecided: Vec::new(),
        };
        #[cfg(feature = "schemars-1")]
        let emitter = emitter.with_annotator();
        emitter
    }

    #[inline(always)]
    fn is_plain(&self) -> bool {
        self.has_plain_keys && self.marks == Marks::default()
    }

    #[inline(always)]
    pub(super) fn descend(&mut self) -> Result<()> {
        let out = self.writer.out();
        if out.depth >= out.options.max_depth {
            return Err(Error::too_deep(out.options.max_depth));
        }
        out.depth += 1;
        Ok(())
    }

    /// What is known of the innermost collection, which is written that way.
    pub(super) fn level(&self, route: Route) -> Level {
        debug_assert!(route == Route::Fast || !self.levels.is_empty());
        self.levels.last().copied().filter(|_| route != Route::Fast).unwrap_or(Level::FAST)
    }

    #[inline(always)]
    fn open_text(&mut self, shape: Shape) -> Result<Route> {
        self.descend()?;
        self.writer.open(shape);
        Ok(Route::Fast)
    }

    #[inline(always)]
    fn close_text(&mut self, shape: Shape, count: usize) -> Result<()> {
        self.writer.close(shape, count == 0)?;
        self.writer.out().depth -= 1;
        Ok(())
    }

    fn open_level(&mut self, shape: Shape, role: KeyRole, mode: Mode) -> Result<Route> {
        let outer = self.marks.form;
        self.levels.push(Level { shape, role, mode, outer, inner: outer, skipped: 0 });
        self.skip_none.field = Field::Kept;
        #[cfg(feature = "schemars-1")]
        self.annotate_open(shape, mode);
        match mode {
            Mode::Tag => Ok(Route::Tag),
            Mode::Digits => Ok(Route::Tracked),
            _ => self.open_text(shape).map(|_| Route::Tracked),
        }
    }

    #[inline(never)]
    fn open_any(&mut self, shape: Shape, role: KeyRole, may_repeat: bool) -> Result<Route> {
        let (shape, role, may_repeat) = match (self.marks.collection.take(), shape) {
            (Some(Marker::Tagged), Shape::Map) if W::HAS_EDN_KINDS => {
                self.refuse_in_form("a tagged element")?;
                return self.open_level(shape, role, Mode::Tag);
            }
            (Some(Marker::Shape(Shape::Map)), Shape::Map) => (shape, KeyRole::Data, true),
            (Some(Marker::Shape(marked @ (Shape::Vector | Shape::List | Shape::Set))), _)
                if W::HAS_EDN_KINDS && shape != Shape::Map =>
            {
                (marked, role, marked == Shape::Set)
            }
            _ => (shape, role, may_repeat && (W::HAS_EDN_KINDS || shape == Shape::Map)),
        };
        if let Form::Known(_) = self.marks.form {
            self.refuse_in_form("a collection")?;
        }
        let sorts = self.writer.out().options.sort_keys && matches!(shape, Shape::Map | Shape::Set);
        if !(may_repeat || sorts) {
            return self.open_level(shape, role, Mode::Plain);
        }
        let route = self.open_level(shape, role, Mode::Noted)?;
        self.repeats.open(self.writer.out().len());
        Ok(route)
    }

    #[inline(never)]
    fn open_any_struct(&mut self, name: &'static str) -> Result<Route> {
        self.marks.collection = None;
        match name.strip_prefix(SERDE_JSON) {
            Some("Number") => self.open_level(Shape::Map, KeyRole::Fields, Mode::Digits),
            Some("RawValue") => {
                Err(Error::unsupported("serde_json's `RawValue` cannot be written")
                    .with_hint("parse its text into a `Value`, and write that"))
            }
            _ => {
                self.refuse_in_form("a struct")?;
                self.open_level(Shape::Map, KeyRole::Fields, Mode::Plain)
            }
        }
    }

    #[inline(never)]
    fn open_any_variant(&mut self, name: &'static str) -> Result<Route> {
        self.refuse_in_form("a variant with content")?;
        self.marks.collection = None;
        let is_tag = W::HAS_EDN_KINDS && name.contains('/') && Rules::Both.tag(name);
        let route = self.open_level(
            Shape::Map,
            KeyRole::Fields,
            if is_tag { Mode::Tag } else { Mode::Plain },
        )?;
        self.marks.form = Form::Plain;
        if is_tag { self.tag(name) } else { self.any_field(route, name) }?;
        self.skip_none.field = Field::Kept;
        Ok(route)
    }

    #[inline(never)]
    fn begin_any_item(&mut self) {
        #[cfg(feature = "schemars-1")]
        self.annotate(|annotator| annotator.item());
        if self.levels.last().is_some_and(|level| level.mode == Mode::Noted) {
            self.repeats.begin_text(self.writer.out().len());
        }
    }

    #[inline(never)]
    fn end_other_item(&mut self, route: Route) {
        if W::HAS_LAYOUT && route == Route::Fast {
            self.writer.end_item()
        } else {
            self.end_any_item(route)
        }
    }

    #[inline(never)]
    fn end_any_item(&mut self, route: Route) {
        if core::mem::take(&mut self.skip_none.field) == Field::Skipped {
            return;
        }
        let level = self.level(route);
        match level.mode {
            // `#inst` and `#uuid` are atoms, which take no level.
            Mode::Tag if matches!(level.inner, Form::Known(_)) => {}
            Mode::Tag => self.writer.out().depth -= 1,
            Mode::Digits => {}
            Mode::Noted => {
                if level.shape != Shape::Map {
                    self.repeats.note_written(self.writer.out());
                }
                self.writer.end_item();
                self.repeats.end_item(self.writer.out().len());
            }
            _ => self.writer.end_item(),
        }
    }

    #[inline(never)]
    fn close_any(&mut self, count: usize, remarks: &[String]) -> Result<()> {
        let level = self.levels.pop().unwrap_or(Level::FAST);
        self.marks.form = level.outer;
        #[cfg(feature = "schemars-1")]
        let lines = self.annotate_close(level.mode);
        match level.mode {
            Mode::Tag | Mode::Digits => return Ok(()),
            Mode::Noted => self.repeats.close(level.shape, self.writer.out(), W::identity)?,

            _ => {}
        }
        #[cfg(feature = "schemars-1")]
        self.write_lines(lines);
        self.remark(remarks);
        self.close_text(level.shape, count - level.skipped)
    }
}

/// Methods for scalars that are not text, to which only edn can give a form.
macro_rules! shortcuts {
    ($($method:ident($value:ident: $type:ty) => $scalar:expr, |$this:ident| $plainly:expr;)*) => {$(
        #[inline(never)]
        fn $method(&mut self, $value: $type) -> Result<()> {
            let $this = self;
            if W::HAS_EDN_KINDS && $this.marks.form != Form::Plain { $this.scalar($scalar) } else { $plainly }
        }
    )*};
}

#[allow(private_interfaces, reason = "users never hold one")]
impl<W: Writer> Sink for Emitter<W> {
    #[inline(never)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match self.marks.form {
            Form::Plain => self.plain_scalar(scalar),
            _ => self.in_form(scalar, Self::plain_scalar),
        }
    }

    shortcuts! {
        bool(value: bool) => Scalar::Bool(value), |this| { this.annotate_scalar("boolean"); this.writer.bool(value); Ok(()) };
        u64(value: u64) => Scalar::Number(Num::U64(value)), |this| { this.annotate_scalar("integer"); this.writer.u64(value); Ok(()) };
        i64(value: i64) => Scalar::Number(Num::I64(value)), |this| { this.annotate_scalar("integer"); this.writer.i64(value); Ok(()) };
        f64(value: f64) => Scalar::Number(Num::F64(value)), |this| { this.annotate_scalar("number"); this.writer.float(value) };
    }

    #[inline(never)]
    fn name(&mut self, name: &str) -> Result<()> {
        #[cfg(feature = "schemars-1")]
        self.annotate(|annotator| annotator.text(name));
        match self.marks.form {
            form if W::HAS_EDN_KINDS && form != Form::Plain => self.scalar(Scalar::Name(name)),
            _ => self.plain_name(name),
        }
    }

    #[inline(never)]
    fn str(&mut self, text: &str) -> Result<()> {
        #[cfg(feature = "schemars-1")]
        self.annotate(|annotator| annotator.text(text));
        match self.marks.form {
            Form::Plain => self.writer.str(text),
            _ => self.scalar(Scalar::Atom(Atom::String, text)),
        }
    }

    #[inline]
    fn none(&mut self) -> Result<()> {
        if self.skip_none.field == Field::Skippable {
            self.take_field_back()
        } else {
            self.writer.none()
        }
    }

    #[inline]
    fn set_skippable(&mut self, is_skippable: bool) {
        self.skip_none.field = match is_skippable && self.skips_none_here() {
            true => Field::Skippable,
            false => Field::Kept,
        };
    }

    #[cfg(feature = "schemars-1")]
    fn skip_field(&mut self, name: &str) {
        self.annotate_key(name);
        self.annotate_left_out();
    }

    #[inline]
    fn some(&mut self) {
        self.skip_none.field = Field::Kept;
        self.writer.some();
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.refuse_in_form("bytes")?;
        if self.writer.bytes(bytes) {
            return Ok(());
        }
        self.writer.out().lose(Loss::Bytes);
        self.open_text(Shape::Vector)?;
        for &byte in bytes {
            self.writer.item();
            self.writer.u64(byte.into());
            self.writer.end_item();
        }
        self.close_text(Shape::Vector, bytes.len())
    }

    #[inline]
    fn marks(&mut self) -> &mut Marks {
        &mut self.marks
    }

    #[inline]
    fn mark(&mut self, marker: Marker) -> Marks {
        let before = self.marks;
        match marker {
            Marker::Atom(atom) => self.marks.form = Form::Known(atom),
            Marker::Asked(atom) if W::HAS_EDN_KINDS => self.marks.form = Form::Asked(atom),
            Marker::Shape(_) | Marker::Tagged => self.marks.collection = Some(marker),
            _ => {}
        }
        before
    }

    #[inline]
    fn wants_digits(&self) -> bool {
        matches!(self.marks.form, Form::Known(atom) if atom.is_number())
    }

    #[inline(always)]
    fn open(&mut self, shape: Shape, role: KeyRole, may_repeat: bool) -> Result<CollectionState> {
        self.writer.set_origin(match (shape, role) {
            (Shape::Map, _) if self.marks.collection == Some(Marker::Shape(Shape::Map)) => {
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
            true => self.open_text(shape)?,
            false => self.open_any(shape, role, may_repeat)?,
        };
        Ok(CollectionState { count: 0, shape, route })
    }

    #[inline(always)]
    fn open_struct(&mut self, name: &'static str) -> Result<CollectionState> {
        self.writer.set_origin(CollectionOrigin::Struct);
        let route = match self.is_plain() && !name.starts_with('$') {
            true => self.open_text(Shape::Map)?,
            false => self.open_any_struct(name)?,
        };
        Ok(CollectionState { count: 0, shape: Shape::Map, route })
    }

    #[inline(always)]
    fn open_variant(&mut self, name: &'static str) -> Result<CollectionState> {
        self.writer.set_origin(CollectionOrigin::Variant);
        let route = match self.is_plain() && is_simple(name) {
            true => self.open_text(Shape::Map).inspect(|_| self.writer.simple_key(name))?,
            false => self.open_any_variant(name)?,
        };
        Ok(CollectionState { count: 1, shape: Shape::Map, route })
    }

    #[inline(always)]
    fn item(&mut self, open: CollectionState) {
        self.writer.item();
        if open.route != Route::Fast {
            self.begin_any_item();
        }
    }

    #[inline(always)]
    fn field(&mut self, open: CollectionState, name: &'static str) -> Result<()> {
        self.repeats.push_field(name);
        if open.route != Route::Fast || !is_simple(name) {
            return self.any_field(open.route, name);
        }
        self.writer.simple_key(name);
        Ok(())
    }

    #[inline]
    fn check_field(&mut self, name: &str, count: usize) -> Result<()> {
        self.repeats.check_field(name, count)
    }

    #[inline(always)]
    fn close_struct(&mut self, open: CollectionState) -> Result<()> {
        self.repeats.pop_fields(open.count);
        self.close(open)
    }

    #[inline]
    fn begin_key(&mut self, open: CollectionState) {
        // What is asked of a map is asked of its values alone.
        if open.route != Route::Fast {
            self.marks.form = Form::Plain;
        }
    }

    #[inline(always)]
    fn key(&mut self, open: CollectionState, key: Scalar<'_>) -> Result<()> {
        let is_string = |out: &Output| out.options.keys == Keys::Natural || !W::HAS_EDN_KINDS;
        match key {
            Scalar::Atom(Atom::String, text)
                if open.route == Route::Fast
                    && self.marks.form == Form::Plain
                    && is_string(self.writer.out()) =>
            {
                self.writer.key(text)
            }
            _ => self.any_key(open.route, key),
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
            self.end_any_key(open.route)
        }
    }

    fn recall_key(&mut self) -> CollectionState {
        self.marks = Marks::default();
        self.levels.push(Level { mode: Mode::Recall, ..Level::FAST });
        CollectionState { count: 0, shape: Shape::Map, route: Route::Tracked }
    }

    fn recalled_key(&mut self) -> Option<String> {
        self.levels.pop();
        self.recalled.take()
    }

    #[inline(always)]
    fn end_item(&mut self, open: CollectionState) -> Result<()> {
        match open.route {
            // A layout takes a call either way, and sharing that call keeps each field's code small.
            Route::Fast if !(W::HAS_LAYOUT && self.writer.out().options.pretty) => {
                self.writer.end_item()
            }
            route => self.end_other_item(route),
        }
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, open: CollectionState) -> Result<()> {
        match open.route {
            Route::Fast => self.close_text(open.shape, open.count),
            _ => self.close_any(open.count, &[]),
        }
    }

    fn close_with_comments(&mut self, open: CollectionState, remarks: &[String]) -> Result<()> {
        if open.route != Route::Fast {
            return self.close_any(open.count, remarks);
        }
        self.remark(remarks);
        self.close(open)
    }

    fn comment(&mut self, lines: &[String]) {
        lines.iter().for_each(|line| self.writer.comment(line));
    }

    fn release(&mut self, drain: Drain<'_>) -> Result<()> {
        let out = self.writer.out();
        // Text is still needed if it is to be sorted, or compared as a key or a set's element.
        let is_needed = |level: &Level| match level.mode {
            Mode::Noted => out.options.sort_keys || level.shape != Shape::Map,
            mode => mode == Mode::Digits,
        };
        let is_held = !self.compound_keys.is_empty()
            || self.levels.iter().any(is_needed)
            || !self.repeats.are_none_so_far(out.bytes.len(), W::identity);
        #[cfg(feature = "schemars-1")]
        let is_held = is_held || !self.undecided.is_empty();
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

    fn remark(&mut self, lines: &[String]) {
        lines.iter().for_each(|line| self.writer.remark(line));
    }

    fn out(&mut self) -> &mut Output {
        self.writer.out()
    }

    fn restart(&mut self) {
        let out = self.writer.out();
        *self = Self::new(Output::new(&out.options, out.text_only));
    }
}

#[allow(private_bounds, reason = "users never hold an emitter")]
impl<W: Writer> Emitter<W> {
    #[inline(always)]
    fn annotate_scalar(&mut self, _type_name: &str) {
        #[cfg(feature = "schemars-1")]
        self.annotate(|annotator| annotator.value_type(_type_name));
    }
}
