//! Deserializing through edn's `with` modules, which force a kind on all the text inside a field.
//!
//! The kind is kept in the state while the field is deserialized. Instants need more than that: edn
//! allows a partial one such as `#inst "2020-05-17"`. A date type accepts it only as written, and a
//! timestamp type only when it is completed to `2020-05-17T00:00:00Z`. The deserializer cannot know
//! which of the two it is serving, so it offers both through [`InstantAttempts`].

use serde_core::de::value::MapAccessDeserializer;
use serde_core::de::{DeserializeSeed, Error as _, MapAccess, Visitor};

use super::marker_protocol::MarkedContent;
use super::{Core, DynCore, FastPath, Grammar, GrammarExt, Mark, Requested, Text, Token, walk};
use crate::error::{Error, Result};
use crate::text::inst;
use crate::text::kind::{Atom, Marker};

impl<'de, R: FastPath<'de>> Core<'de, R> {
    /// Deserializes the next value with `atom` as the forced kind.
    pub(super) fn with_forced_kind<V: Visitor<'de>>(
        &mut self,
        atom: Atom,
        visitor: V,
    ) -> Result<V::Value> {
        let (outer, mark) = (self.state.forced_kind.replace(atom), self.reader.mark());
        let result = if atom == Atom::Inst && self.as_dyn().has_partial_instant() {
            let attempts =
                MapAccessDeserializer::new(InstantAttempts { core: self, mark, count: 0 });
            visitor.visit_enum(MarkedContent(Marker::Forced(atom), attempts))
        } else {
            visitor.visit_newtype_struct(&mut *self)
        };
        self.state.forced_kind = outer;
        result
    }
}

impl<'de> DynCore<'_, 'de> {
    /// Returns the text of an atom. If it is a partial instant and the forced kind is `Inst`, the
    /// missing fields are filled in.
    pub(super) fn complete_forced_instant(&mut self, atom: Atom, text: Text<'de>) -> Text<'de> {
        let cursor = self.reader.cursor();
        if (atom, self.state.forced_kind) == (Atom::Inst, Some(Atom::Inst))
            && let Some(whole) = inst::completed(cursor.str(text))
        {
            cursor.scratch = whole;
            return Text::Scratch;
        }
        text
    }

    /// Returns `true` if the next value is or contains a partial instant. The cursor does not move.
    fn has_partial_instant(&mut self) -> bool {
        fn search(grammar: &mut dyn Grammar<'_>, holds: &mut bool) -> Result<()> {
            let (mark, token) = (grammar.mark(), grammar.next(Requested::Any)?);
            if let Token::Atom(Atom::Inst, text) = token {
                *holds |= inst::completed(grammar.cursor().str(text)).is_some();
            }
            walk::inside(grammar, token, mark, |grammar| search(grammar, holds))
        }
        let (mark, mut holds) = (self.reader.mark(), false);
        self.reader.revisit(mark, |grammar| search(grammar, &mut holds)).is_ok() && holds
    }
}

/// A map whose keys are all the same value, so that a visitor can deserialize that value up to
/// three times.
///
/// The first attempt completes the instants. The second leaves them as written, which is how a date
/// type accepts them. The third repeats the first, so that its error is the one reported.
struct InstantAttempts<'a, 'de, R> {
    core: &'a mut Core<'de, R>,
    mark: Mark,
    count: usize,
}

impl<'de, R: FastPath<'de>> MapAccess<'de> for InstantAttempts<'_, 'de, R> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.count += 1;
        self.core.state.forced_kind = (self.count != 2).then_some(Atom::Inst);
        self.core.reader.go(self.mark);
        seed.deserialize(&mut *self.core).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value> {
        Err(Error::custom("a try has no value"))
    }
}
