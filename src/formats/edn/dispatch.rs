//! Parsing the edn elements that start with `#`: sets, tags, namespaced maps, and `##Inf`, `##-Inf`
//! and `##NaN`.

use super::reader::EdnReader;
use crate::de::{Frame, Grammar, Requested, Text, Token};
use crate::error::{Error, ErrorKind, RedactableMessage, Result, quote};
use crate::text::kind::{Atom, Shape};
use crate::text::name::{Rules, is_aero_tag, is_edn_space};
use crate::text::number::Num;

impl<'de> EdnReader<'de> {
    /// Parses the token at a `#`. On an error, the cursor stays at the `#`.
    pub(super) fn dispatch(&mut self, requested: Requested) -> Result<Token<'de>> {
        let start = self.cursor.pos;
        let result = match self.cursor.byte(start + 1) {
            b'{' => {
                self.cursor.pos += 2;
                return Ok(Token::Open(Shape::Set, Frame::new(start, b'}')));
            }
            b'#' => self.symbolic_float(),
            b':' if self.cursor.byte(start + 2) == b':' => {
                Err(self.clojure_code_error(3, "an auto-resolved map"))
            }
            b':' => self.namespaced_map(),
            b'"' => Err(self.clojure_code_error(2, "a regular expression")),
            b'(' => Err(self.clojure_code_error(2, "an anonymous function")),
            b'\'' => Err(self.clojure_code_error(2, "a var quote")),
            b'?' => Err(self.clojure_code_error(2, "a reader conditional")),
            b'=' => Err(self.clojure_code_error(2, "read-time evaluation")),
            b'<' => Err(Error::syntax(
                start..start + 2,
                "`#<` starts a printed object, which cannot be read back",
            )),
            _ => match self.handler_at(start).filter(|_| requested != Requested::Nothing) {
                Some(expand) => expand(self).and_then(|()| self.next(requested)),
                None => match self.tag() {
                    #[cfg(feature = "aero")]
                    Ok(Token::Tag(Text::Input("inst" | "uuid")))
                        if requested != Requested::Nothing && self.handlers.is_some() =>
                    {
                        self.cursor.pos = start;
                        super::aero::expand(self).and_then(|()| self.next(requested))
                    }
                    token => token,
                },
            },
        };
        if result.is_err() {
            self.cursor.pos = start;
        }
        result
    }

    /// Parses a tag and moves to its element, or parses a whole `#inst` or `#uuid`.
    pub(super) fn tag(&mut self) -> Result<Token<'de>> {
        let start = self.cursor.pos;
        let tag = self.token_at(start + 1);
        let span = start..start + 1 + tag.len();
        if tag.is_empty() {
            return Err(self.cursor.expected(start + 1, "a tag, `{` or `_` after `#`"));
        }
        let rules = Rules::reading(self.cursor.strict);
        if !rules.tag(tag) {
            let message = format!(
                "invalid tag `#{}`: a tag is a symbol that starts with a letter",
                quote(tag)
            );
            return Err(self.prefer_look_alike_error(Error::syntax(span, message), start + 1));
        }
        self.skip_prefix(span.len(), "a tag")?;
        let (atom, form) = match tag {
            "inst" => (Atom::Inst, "an RFC 3339 time, such as \"2031-07-09T08:15:00Z\""),
            "uuid" => (Atom::Uuid, "32 hex digits in groups of 8-4-4-4-12"),
            _ => return Ok(Token::Tag(Text::Input(tag))),
        };
        #[cfg(feature = "aero")]
        if self.has_aero_syntax && self.cursor.peek() != b'"' {
            return Ok(Token::Tag(Text::Input(tag)));
        }
        let element = self.cursor.pos;
        if self.cursor.peek() == b'#' && is_aero_tag(self.token_at(element + 1)) {
            let span = element..element + 1 + self.token_at(element + 1).len();
            let message = RedactableMessage::without_input(format!(
                "invalid `#{tag}`: expected a string, found one of Aero's tags"
            ));
            return Err(Error::new(ErrorKind::InvalidType, message)
                .with_span(span)
                .with_hint("`ReadOptions::aero` and `--aero` evaluate Aero's tags"));
        }
        let text = (self.cursor.peek() == b'"').then(|| self.string()).transpose()?;
        match text {
            Some(text) if rules.atom(atom, self.cursor.str(text)) => Ok(Token::Atom(atom, text)),
            _ => Err(Error::syntax(
                element..self.cursor.pos.max(self.cursor.char_span(element).end),
                format!("invalid `#{tag}`: expected a string that holds {form}"),
            )),
        }
    }

    /// Returns the token that follows the `##` or `#:` at the cursor and any whitespace, and its
    /// offset. Both are extensions, so in strict mode this returns an error that names `what`.
    fn name_after_marker(&self, what: &str) -> Result<(&'de str, usize)> {
        let marker = self.cursor.pos..self.cursor.pos + 2;
        if self.cursor.strict {
            return Err(self.extension_error(marker, what));
        }
        let start = self.skip_space(marker.end);
        Ok((self.token_at(start), start))
    }

    fn skip_space(&self, at: usize) -> usize {
        self.cursor.text.len() - self.cursor.text[at..].trim_start_matches(is_edn_space).len()
    }

    fn symbolic_float(&mut self) -> Result<Token<'de>> {
        let (name, start) = self.name_after_marker("a symbolic float")?;
        let value = match name {
            "Inf" => f64::INFINITY,
            "-Inf" => f64::NEG_INFINITY,
            "NaN" => f64::NAN,
            _ => {
                let span = self.cursor.pos..start + name.len();
                return Err(Error::syntax(span, "expected `##Inf`, `##-Inf` or `##NaN`"));
            }
        };
        self.cursor.pos = start + name.len();
        Ok(Token::Number(Num::F64(value)))
    }

    /// Parses `#:ns{`. The offset of the namespace is stored in the frame's state.
    fn namespaced_map(&mut self) -> Result<Token<'de>> {
        let open = self.cursor.pos;
        let (namespace, start) = self.name_after_marker("a namespaced map")?;
        let end = start + namespace.len();
        if namespace.contains('/') || !Rules::Either.symbol(namespace) {
            let error = Error::syntax(open..end, "a map's namespace must be a symbol with no `/`");
            return Err(self.prefer_look_alike_error(error, start));
        }
        let brace = self.skip_space(end);
        if self.cursor.byte(brace) != b'{' {
            return Err(self.cursor.expected(brace, "`{` after the namespace"));
        }
        self.cursor.pos = brace + 1;
        Ok(Token::Open(Shape::Map, Frame { state: start, ..Frame::new(brace, b'}') }))
    }
}
