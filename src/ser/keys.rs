//! Keys: their kinds in edn, and their text in the other formats.

#![allow(private_bounds, reason = "users never hold an emitter")]

use alloc::string::String;
use core::any::Any;

use super::emitter::{Emitter, Mode};
use super::forms::is_keyword;
use super::output::Output;
use super::sink::{BoxedSink, Form, KeyRole, CollectionState, Route, Scalar, Sink};
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::options::{Keys, Opaque};
use crate::text::kind::{Atom, Shape};

/// What makes the writer of a key's edn text. The options hold it, so that only its users link it.
#[derive(Debug)]
pub(crate) struct KeyWriterFactory(pub(crate) fn(Output) -> BoxedSink);

impl Opaque for KeyWriterFactory {}

impl<W: Writer> Emitter<W> {
    #[inline(never)]
    pub(super) fn any_field(&mut self, route: Route, name: &'static str) -> Result<()> {
        if self.level(route).mode == Mode::Digits {
            if self.level(route).outer != Form::Asked(Atom::Decimal) {
                self.refuse_in_form("a number")?;
                self.marks.form = Form::Digits;
            }
            return Ok(());
        }
        self.marks.form = self.form_under(route, Some(name));
        self.text_key(KeyRole::Fields, Atom::String, name)?;
        self.set_skippable(true);
        Ok(())
    }

    fn set_inner(&mut self, route: Route, form: Form) {
        if let Some(level) = self.levels.last_mut().filter(|_| route != Route::Fast) {
            level.inner = form;
        }
    }

    /// The form of the value of a key, which is given if it is text.
    fn form_under(&mut self, route: Route, key: Option<&str>) -> Form {
        let outer = self.level(route).outer;
        let keyword_values = &self.writer.out().options.keyword_values;
        match (outer, key) {
            (Form::Asked(_), _) => outer,
            (_, Some(key)) if W::HAS_EDN_KINDS && keyword_values.iter().any(|name| name == key) => {
                Form::Keywords
            }
            _ => Form::Plain,
        }
    }

    #[inline(never)]
    pub(super) fn any_key(&mut self, route: Route, key: Scalar<'_>) -> Result<()> {
        self.in_form(key, |emitter, key| match emitter.level(route).mode {
            Mode::Recall => {
                emitter.recalled = key.spelling();
                Ok(())
            }
            Mode::Tag => emitter.tag_key(route, &key.spelling().unwrap_or_default()),
            _ => emitter.scalar_key(route, key),
        })
    }

    fn tag_key(&mut self, route: Route, tag: &str) -> Result<()> {
        let built_in = [Atom::Inst, Atom::Uuid].into_iter().find(|atom| atom.tag() == Some(tag));
        let form = built_in.map_or(Form::Plain, Form::Known);
        self.set_inner(route, form);
        if built_in.is_some() { Ok(()) } else { self.tag(tag) }
    }

    fn scalar_key(&mut self, route: Route, key: Scalar<'_>) -> Result<()> {
        let (role, atom, text) = match key {
            Scalar::Atom(atom @ (Atom::String | Atom::Keyword | Atom::Symbol), text) => {
                (self.level(route).role, atom, text)
            }
            Scalar::Name(name) => (KeyRole::Fields, Atom::String, name),
            _ if W::HAS_EDN_KINDS => {
                self.begin_compound_key(route, "")?;
                return self.plain_scalar(key);
            }
            _ => {
                return match key.spelling() {
                    Some(text) => self.scalar_key(route, Scalar::Atom(Atom::String, &text)),
                    None => {
                        self.begin_compound_key(route, "null")?;
                        self.key_sink().scalar(key)
                    }
                };
            }
        };
        let atom = self.text_key(role, atom, text)?;
        if self.level(route).mode == Mode::Noted {
            self.repeats.note_text(atom, text);
        }
        let form = self.form_under(route, Some(text));
        self.set_inner(route, form);
        Ok(())
    }

    /// Writes a key that is text, and tells which kind it was written as.
    fn text_key(&mut self, role: KeyRole, atom: Atom, text: &str) -> Result<Atom> {
        #[cfg(feature = "schemars-1")]
        self.annotate_key(text);
        self.skip_none.before_key = (self.writer.out().len(), self.repeats.key_count());
        let options = &self.writer.out().options;
        let atom = match options.keys {
            _ if !W::HAS_EDN_KINDS => Atom::String,
            Keys::Strings => Atom::String,
            Keys::Natural if role == KeyRole::Data || atom != Atom::String => atom,
            _ if is_keyword(text) => Atom::Keyword,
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

    /// Starts a key that is written as a value. `what` it is matters only if it is refused.
    pub(super) fn begin_compound_key(&mut self, route: Route, what: &str) -> Result<()> {
        let can_spell = W::HAS_EDN_KINDS || self.writer.out().options.speller.is_some();
        if !can_spell || matches!(self.level(route).mode, Mode::Tag | Mode::Recall) {
            return Err(bad_key(what));
        }
        if W::HAS_EDN_KINDS {
            self.item(CollectionState { count: 0, shape: Shape::Map, route });
        }
        self.compound_keys.push(self.writer.out().depth);
        Ok(())
    }

    /// Where a key that is written as a value goes: to this emitter, or else to a new one of
    /// compact edn, which takes over what has been said of the key.
    pub(super) fn key_sink(&mut self) -> &mut dyn Sink {
        let speller = self.writer.out().options.speller.filter(|_| !W::HAS_EDN_KINDS);
        let Some(KeyWriterFactory(speller)) =
            speller.and_then(|speller| (speller as &dyn Any).downcast_ref())
        else {
            return self;
        };
        let options = self.writer.out().options.clone();
        let options = options.pretty(false).strict(false).keys(Keys::Natural);
        let mut speller = speller(Output::new(&options, true));
        *speller.marks() = core::mem::take(&mut self.marks);
        &mut **self.speller.insert(speller)
    }

    #[inline(never)]
    pub(super) fn end_any_key(&mut self, route: Route) -> Result<()> {
        let depth = self.writer.out().depth;
        if self.level(route).mode != Mode::Tag
            && self.compound_keys.pop_if(|of| *of == depth).is_some()
        {
            if let Some(mut speller) = self.speller.take() {
                let text = speller.finish(false);
                self.scalar_key(
                    route,
                    Scalar::Atom(Atom::String, &String::from_utf8_lossy(&text)),
                )?;
            } else {
                if self.level(route).mode == Mode::Noted {
                    self.repeats.note_written(self.writer.out());
                }
                self.writer.after_key();
            }
            let form = self.form_under(route, None);
            self.set_inner(route, form);
        }
        self.marks.form = self.level(route).inner;
        Ok(())
    }
}

#[cold]
fn bad_key(found: &str) -> Error {
    Error::unsupported(format!("{found} cannot be a key in this format")).with_hint(
        "a key must be a string, a character, a bool, a number or a unit variant; \
         the option `spell_keys` (`--spell-keys`) writes any other as its edn text",
    )
}
