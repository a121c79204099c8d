//! The emitter's slow path for keys.
//!
//! In edn a key can be any value, and options decide whether a string becomes a keyword. In the
//! other formats a key is text: a scalar is converted to a string, and any other key is an error
//! unless `spell_keys` is on.

#![allow(private_bounds, reason = "users never hold an emitter")]

use alloc::string::String;
use core::any::Any;

use super::emitter::Emitter;
use super::output::Output;
use super::scalars::is_keyword;
use super::sink::{BoxedSink, CollectionState, KeyRole, Route, Scalar, ScalarHint, Sink};
use super::tracked::CollectionMode;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::options::{Keys, Opaque};
use crate::text::kind::{Atom, Shape};

/// Creates the edn emitter for `spell_keys`. It is stored in the options, so that only programs
/// that use the option link the edn writer.
#[derive(Debug)]
pub(crate) struct KeyWriterFactory(pub(crate) fn(Output) -> BoxedSink);

impl Opaque for KeyWriterFactory {}

impl<W: Writer> Emitter<W> {
    #[inline(never)]
    pub(super) fn field_slow(&mut self, route: Route, name: &'static str) -> Result<()> {
        if self.innermost(route).mode == CollectionMode::JsonNumber {
            if self.innermost(route).outer_hint != ScalarHint::Requested(Atom::Decimal) {
                self.reject_if_atom_expected("a number")?;
                self.hints.scalar = ScalarHint::JsonNumber;
            }
            return Ok(());
        }
        self.hints.scalar = self.hint_for_value(route, Some(name));
        self.text_key(KeyRole::Fields, Atom::String, name)?;
        self.set_skippable(true);
        Ok(())
    }

    fn set_value_hint(&mut self, route: Route, hint: ScalarHint) {
        if let Some(collection) = self.tracked.last_mut().filter(|_| route != Route::Fast) {
            collection.value_hint = hint;
        }
    }

    /// Returns the hint for the value of a key. `key` is `None` if the key is not text.
    fn hint_for_value(&mut self, route: Route, key: Option<&str>) -> ScalarHint {
        let outer_hint = self.innermost(route).outer_hint;
        let keyword_values = &self.writer.out().options.keyword_values;
        match (outer_hint, key) {
            (ScalarHint::Requested(_), _) => outer_hint,
            (_, Some(key)) if W::HAS_EDN_KINDS && keyword_values.iter().any(|name| name == key) => {
                ScalarHint::Keywords
            }
            _ => ScalarHint::Plain,
        }
    }

    #[inline(never)]
    pub(super) fn key_slow(&mut self, route: Route, key: Scalar<'_>) -> Result<()> {
        self.with_hint_applied(key, |emitter, key| match emitter.innermost(route).mode {
            CollectionMode::CaptureKey => {
                emitter.captured_key = key.spelling();
                Ok(())
            }
            CollectionMode::Tag => emitter.tag_key(route, &key.spelling().unwrap_or_default()),
            _ => emitter.scalar_key(route, key),
        })
    }

    /// Writes the key of a tagged element. `#inst` and `#uuid` are written later, together with
    /// their element, as one atom.
    fn tag_key(&mut self, route: Route, tag: &str) -> Result<()> {
        let built_in = [Atom::Inst, Atom::Uuid].into_iter().find(|atom| atom.tag() == Some(tag));
        let hint = built_in.map_or(ScalarHint::Plain, ScalarHint::Known);
        self.set_value_hint(route, hint);
        if built_in.is_some() { Ok(()) } else { self.tag(tag) }
    }

    fn scalar_key(&mut self, route: Route, key: Scalar<'_>) -> Result<()> {
        let (role, atom, text) = match key {
            Scalar::Atom(atom @ (Atom::String | Atom::Keyword | Atom::Symbol), text) => {
                (self.innermost(route).role, atom, text)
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
        if self.innermost(route).mode == CollectionMode::CheckDuplicates {
            self.duplicates.record_text_key(atom, text);
        }
        let hint = self.hint_for_value(route, Some(text));
        self.set_value_hint(route, hint);
        Ok(())
    }

    /// Writes a key that is text, and returns the kind that it was written as.
    fn text_key(&mut self, role: KeyRole, atom: Atom, text: &str) -> Result<Atom> {
        #[cfg(feature = "schemars-1")]
        self.annotate_key(text);
        self.skip_none.before_key = (self.writer.out().len(), self.duplicates.key_count());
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

    /// Starts a key that is written as a value. `what` describes the key in the error, if it is
    /// rejected.
    pub(super) fn begin_compound_key(&mut self, route: Route, what: &str) -> Result<()> {
        let can_spell = W::HAS_EDN_KINDS || self.writer.out().options.key_writer_factory.is_some();
        if !can_spell
            || matches!(
                self.innermost(route).mode,
                CollectionMode::Tag | CollectionMode::CaptureKey
            )
        {
            return Err(unsupported_key(what));
        }
        if W::HAS_EDN_KINDS {
            self.item(CollectionState { count: 0, shape: Shape::Map, route });
        }
        self.compound_keys.push(self.writer.out().depth);
        Ok(())
    }

    /// Returns the sink for a key that is written as a value. In edn that is this emitter.
    /// Otherwise it is a new emitter of compact edn, which takes over the current hints.
    pub(super) fn key_sink(&mut self) -> &mut dyn Sink {
        let factory = self.writer.out().options.key_writer_factory.filter(|_| !W::HAS_EDN_KINDS);
        let Some(KeyWriterFactory(create)) =
            factory.and_then(|factory| (factory as &dyn Any).downcast_ref())
        else {
            return self;
        };
        let options = self.writer.out().options.clone();
        let options = options.pretty(false).strict(false).keys(Keys::Natural);
        let mut key_emitter = create(Output::new(&options, true));
        *key_emitter.hints() = core::mem::take(&mut self.hints);
        &mut **self.key_emitter.insert(key_emitter)
    }

    #[inline(never)]
    pub(super) fn end_key_slow(&mut self, route: Route) -> Result<()> {
        let depth = self.writer.out().depth;
        if self.innermost(route).mode != CollectionMode::Tag
            && self.compound_keys.pop_if(|of| *of == depth).is_some()
        {
            if let Some(mut key_emitter) = self.key_emitter.take() {
                let text = key_emitter.finish(false);
                self.scalar_key(
                    route,
                    Scalar::Atom(Atom::String, &String::from_utf8_lossy(&text)),
                )?;
            } else {
                if self.innermost(route).mode == CollectionMode::CheckDuplicates {
                    self.duplicates.record_written(self.writer.out());
                }
                self.writer.after_key();
            }
            let hint = self.hint_for_value(route, None);
            self.set_value_hint(route, hint);
        }
        self.hints.scalar = self.innermost(route).value_hint;
        Ok(())
    }
}

#[cold]
fn unsupported_key(found: &str) -> Error {
    Error::unsupported(format!("{found} cannot be a key in this format")).with_hint(
        "a key must be a string, a character, a bool, a number or a unit variant; \
         the option `spell_keys` (`--spell-keys`) writes any other as its edn text",
    )
}
