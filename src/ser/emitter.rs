//! What every format does alike in writing. Each step here has a short way for the usual case, and
//! leaves the rest to `forms`, `keys` and `repeats`.

use alloc::string::String;
use alloc::vec::Vec;

use super::output::{Loss, Output};
use super::repeats::{Repeats, are_distinct};
use super::sink::{BoxedSink, Form, KeyRole, Marks, Mode, Open, Scalar, Sink};
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::options::Keys;
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::name::{Rules, is_simple};
use crate::text::number::Num;

/// serde_json passes a number's digits and raw JSON as structs whose names start so.
const SERDE_JSON: &str = "$serde_json::private::";

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct Emitter<W> {
    pub(crate) writer: W,
    pub(super) marks: Marks,
    /// Whether no option has a say in keys, or in the values under them.
    has_plain_keys: bool,
    pub(super) repeats: Repeats,
    /// The writer of a key that is being spelt as edn.
    pub(super) speller: Option<BoxedSink>,
    pub(super) recalled: Option<String>,
}

#[allow(private_bounds, reason = "users never hold one")]
impl<W: Writer> Emitter<W> {
    #[inline]
    pub(crate) fn new(out: Output) -> Self {
        let options = &out.options;
        let names_matter = options.string_fields || !options.keyword_values.is_empty();
        Self {
            has_plain_keys: !(options.sort_keys || W::KINDS && names_matter),
            writer: W::new(out),
            marks: Marks::default(),
            repeats: Repeats::default(),
            speller: None,
            recalled: None,
        }
    }

    /// Whether a scalar that is not text needs the general way.
    #[inline(always)]
    fn is_formed(&self) -> bool {
        W::KINDS && self.marks.form != Form::Plain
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

    #[inline(always)]
    fn open_quickly(&mut self, shape: Shape, role: KeyRole) -> Result<Open> {
        self.descend()?;
        self.writer.open(shape);
        Ok(Open::new(shape, role, Mode::Quick, Form::Plain))
    }

    #[inline(never)]
    fn open_any(&mut self, shape: Shape, role: KeyRole, may_repeat: bool) -> Result<Open> {
        let (shape, role, may_repeat) = match (self.marks.collection.take(), shape) {
            (Some(Marker::Tagged), Shape::Map) if W::KINDS => {
                self.refuse_in_form("a tagged element")?;
                return Ok(Open::new(shape, role, Mode::Tag, self.marks.form));
            }
            (Some(Marker::Shape(Shape::Map)), Shape::Map) => (shape, KeyRole::Data, true),
            (Some(Marker::Shape(marked @ (Shape::Vector | Shape::List | Shape::Set))), _)
                if W::KINDS && shape != Shape::Map =>
            {
                (marked, role, marked == Shape::Set)
            }
            _ => (shape, role, may_repeat && (W::KINDS || shape == Shape::Map)),
        };
        if let Form::Known(_) = self.marks.form {
            self.refuse_in_form("a collection")?;
        }
        let sorts = self.writer.out().options.sort_keys && matches!(shape, Shape::Map | Shape::Set);
        let mode = if may_repeat || sorts { Mode::Noted } else { Mode::General };
        let open = Open { mode, outer: self.marks.form, ..self.open_quickly(shape, role)? };
        if mode == Mode::Noted {
            self.repeats.open(self.writer.out().len());
        }
        Ok(open)
    }

    #[inline(never)]
    fn open_any_struct(&mut self, name: &'static str, length: usize) -> Result<Open> {
        let outer = self.marks.form;
        match name.strip_prefix(SERDE_JSON) {
            Some("Number") => {
                return Ok(Open::new(Shape::Map, KeyRole::Fields, Mode::Digits, outer));
            }
            Some("RawValue") => {
                return Err(Error::unsupported("serde_json's `RawValue` cannot be written")
                    .with_hint("parse its text into a `Value`, and write that"));
            }
            _ => self.refuse_in_form("a struct")?,
        }
        self.marks.collection = None;
        let mode = if are_distinct(name, length) { Mode::General } else { Mode::Surveyed };
        let open = Open { mode, outer, ..self.open_quickly(Shape::Map, KeyRole::Fields)? };
        if mode == Mode::Surveyed {
            self.repeats.open_struct(name, length);
        }
        Ok(open)
    }

    #[inline(never)]
    fn open_any_variant(&mut self, name: &'static str) -> Result<Open> {
        self.refuse_in_form("a variant with content")?;
        let outer = core::mem::take(&mut self.marks).form;
        if W::KINDS && name.contains('/') && Rules::Both.tag(name) {
            self.tag(name)?;
            return Ok(Open::new(Shape::Map, KeyRole::Fields, Mode::Tag, outer));
        }
        let open = self.open_quickly(Shape::Map, KeyRole::Fields)?;
        let open = Open { mode: Mode::General, outer, ..open };
        self.any_field(open, name).map(|()| open)
    }

    #[inline(never)]
    fn end_any_item(&mut self, open: Open) {
        match open.mode {
            // `#inst` and `#uuid` are atoms, which take no level.
            Mode::Tag if matches!(open.inner, Form::Known(_)) => {}
            Mode::Tag => self.writer.out().depth -= 1,
            Mode::Digits => {}
            Mode::Noted => {
                if open.shape != Shape::Map {
                    self.repeats.note_written(&self.writer.out().bytes);
                }
                self.writer.end_item();
                self.repeats.end_item(self.writer.out().len());
            }
            _ => self.writer.end_item(),
        }
    }

    #[inline(always)]
    fn close_quickly(&mut self, open: Open) -> Result<()> {
        self.writer.close(open.shape, open.count == 0)?;
        self.writer.out().depth -= 1;
        Ok(())
    }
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

    #[inline]
    fn bool(&mut self, value: bool) -> Result<()> {
        if self.is_formed() {
            return self.scalar(Scalar::Bool(value));
        }
        self.writer.bool(value);
        Ok(())
    }

    #[inline]
    fn u64(&mut self, value: u64) -> Result<()> {
        if self.is_formed() {
            return self.scalar(Scalar::Number(Num::U64(value)));
        }
        self.integer(value);
        Ok(())
    }

    #[inline]
    fn i64(&mut self, value: i64) -> Result<()> {
        if self.is_formed() {
            return self.scalar(Scalar::Number(Num::I64(value)));
        }
        self.integer(value);
        Ok(())
    }

    #[inline]
    fn f64(&mut self, value: f64) -> Result<()> {
        match self.is_formed() {
            true => self.scalar(Scalar::Number(Num::F64(value))),
            false => self.writer.float(value),
        }
    }

    #[inline]
    fn str(&mut self, text: &str) -> Result<()> {
        match self.marks.form {
            Form::Plain => self.writer.str(text),
            _ => self.scalar(Scalar::Atom(Atom::String, text)),
        }
    }

    #[inline]
    fn name(&mut self, name: &str) -> Result<()> {
        if self.is_formed() { self.scalar(Scalar::Name(name)) } else { self.plain_name(name) }
    }

    #[inline]
    fn none(&mut self) -> Result<()> {
        self.writer.none()
    }

    #[inline]
    fn some(&mut self) {
        self.writer.some();
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.refuse_in_form("bytes")?;
        if self.writer.bytes(bytes) {
            return Ok(());
        }
        self.writer.out().lose(Loss::Bytes);
        let open = self.open_quickly(Shape::Vector, KeyRole::Data)?;
        for &byte in bytes {
            self.writer.item();
            self.integer(u64::from(byte));
            self.writer.end_item();
        }
        self.close_quickly(Open { count: bytes.len(), ..open })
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
            Marker::Asked(atom) if W::KINDS => self.marks.form = Form::Asked(atom),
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
    fn open(&mut self, shape: Shape, role: KeyRole, may_repeat: bool) -> Result<Open> {
        match self.is_plain() && !may_repeat {
            true => self.open_quickly(shape, role),
            false => self.open_any(shape, role, may_repeat),
        }
    }

    #[inline(always)]
    fn open_struct(&mut self, name: &'static str, length: usize) -> Result<Open> {
        match self.is_plain() && are_distinct(name, length) && !name.starts_with(SERDE_JSON) {
            true => self.open_quickly(Shape::Map, KeyRole::Fields),
            false => self.open_any_struct(name, length),
        }
    }

    #[inline]
    fn open_variant(&mut self, name: &'static str) -> Result<Open> {
        if !(self.is_plain() && is_simple(name)) {
            return self.open_any_variant(name);
        }
        let open = self.open_quickly(Shape::Map, KeyRole::Fields)?;
        self.writer.simple_key(name);
        Ok(open)
    }

    #[inline(always)]
    fn item(&mut self, open: Open) {
        self.writer.item();
        if open.mode == Mode::Noted {
            self.repeats.begin_text(self.writer.out().len());
        }
    }

    #[inline(always)]
    fn field(&mut self, open: Open, name: &'static str) -> Result<()> {
        if open.mode != Mode::Quick || !is_simple(name) {
            return self.any_field(open, name);
        }
        self.writer.simple_key(name);
        Ok(())
    }

    #[inline]
    fn skip_field(&mut self, open: Open, name: &'static str) {
        if open.mode == Mode::Surveyed {
            self.repeats.note_field(name, false);
        }
    }

    #[inline]
    fn begin_key(&mut self, open: Open) {
        // What is asked of a map is asked of its values alone.
        if open.mode != Mode::Quick {
            self.marks.form = Form::Plain;
        }
    }

    #[inline]
    fn key(&mut self, open: &mut Open, key: Scalar<'_>) -> Result<()> {
        let is_string = |out: &Output| out.options.keys == Keys::Natural || !W::KINDS;
        match key {
            Scalar::Atom(Atom::String, text)
                if (open.mode, open.role) == (Mode::Quick, KeyRole::Data)
                    && self.marks.form == Form::Plain
                    && is_string(self.writer.out()) =>
            {
                self.writer.key(text)
            }
            _ => self.any_key(open, key),
        }
    }

    fn compound_key(&mut self, open: &mut Open) -> Result<&mut dyn Sink> {
        self.begin_compound_key(open, "a compound value")?;
        Ok(self.key_sink())
    }

    #[inline]
    fn end_key(&mut self, open: &mut Open) -> Result<()> {
        if open.mode == Mode::Quick && !open.has_compound_key {
            return Ok(());
        }
        self.end_any_key(open)
    }

    fn recalled_key(&mut self) -> Option<String> {
        self.recalled.take()
    }

    #[inline(always)]
    fn end_item(&mut self, open: Open) {
        if open.mode == Mode::Quick { self.writer.end_item() } else { self.end_any_item(open) }
    }

    #[inline(always)]
    fn close(&mut self, open: Open) -> Result<()> {
        if open.mode == Mode::Quick {
            self.close_quickly(open)
        } else {
            self.close_below(open, &[])
        }
    }

    #[inline(never)]
    fn close_below(&mut self, open: Open, remarks: &[String]) -> Result<()> {
        self.marks.form = open.outer;
        match open.mode {
            Mode::Tag | Mode::Digits => return Ok(()),
            Mode::Noted => self.repeats.close(open.shape, self.writer.out(), W::identity)?,
            Mode::Surveyed => self.repeats.close_struct()?,
            _ => {}
        }
        self.remark(remarks);
        self.close_quickly(open)
    }

    fn comment(&mut self, lines: &[String]) {
        lines.iter().for_each(|line| self.writer.comment(line));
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
