//! The edn reader, and its parsing of collections and keys.
//!
//! The rest of the parser is in the modules `token`, `number`, `dispatch` and `trivia`.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::handler::{Expansion, HandlerTable, Handlers};

use crate::de::{
    Cursor, ErrorAdvisor, FastPath, Frame, Grammar, Input, KeyToken, Mark, Requested, Text,
    TextReader, Token, identity, walk,
};
use crate::error::suggest::aero_hint;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::options::ReadOptions;
use crate::text::kind::{Atom, Shape};
use crate::text::name::{Rules, is_aero_tag};
use crate::text::seen::KeyClass;

#[repr(C)]
pub(crate) struct EdnReader<'de> {
    pub(super) cursor: Cursor<'de>,
    pub(super) handlers: Option<Handlers>,
    /// The value that the latest tag handler returned.
    pub(super) expansion: Option<Box<Expansion<'de>>>,
    #[cfg(feature = "aero")]
    pub(super) evaluator: Option<Box<super::aero::AeroEvaluator<'de>>>,
    /// Whether `^:ref` starts an element, as it does in Aero, instead of being skipped like other
    /// metadata.
    #[cfg(feature = "aero")]
    pub(super) stops_at_refs: bool,
    /// Whether `#inst` and `#uuid` may be followed by any element.
    #[cfg(feature = "aero")]
    pub(super) has_aero_syntax: bool,
    /// Whether the root is a sequence with no brackets.
    pub(super) several_roots: bool,
}

impl<'de> EdnReader<'de> {
    /// Handles the rare cases where an item could start: a mismatched closing bracket, the end of
    /// the input, or a position inside a tag handler's result.
    #[cold]
    fn next_item_slow(&mut self, frame: Frame) -> Result<bool> {
        if let Some((tape, cursor)) = self.tape() {
            return Ok(tape.next_item(cursor));
        }
        let at = self.cursor.pos;
        match self.cursor.is_end(at) || self.cursor.peek() != 0 {
            true if frame.closer == Frame::END && self.cursor.is_end(at) => Ok(false),
            true => Err(self.cursor.unexpected_in(&frame, at, "an element")),
            false => Ok(true),
        }
    }

    /// Returns an error for `'[…]` and the like in a map. It would be parsed as two elements, which
    /// would misalign the keys and values after it.
    fn reject_quoted_form(&self) -> Result<()> {
        match self.cursor.bytes.get(self.cursor.pos..) {
            Some([b'\'', b'[' | b'(' | b'{' | b'"', ..] | [b'\'', b'#', b'{', ..]) => {
                Err(self.clojure_code_error(1, "a quoted form"))
            }
            _ => Ok(()),
        }
    }

    /// Applies the namespace of `#:ns{…}` to a key.
    #[cold]
    fn qualify(
        &mut self,
        frame: &Frame,
        atom: Atom,
        name: &'de str,
        span: Range<usize>,
    ) -> Result<Text<'de>> {
        let text = match name.split_once('/').filter(|_| name != "/") {
            Some(("_", bare)) => Text::Input(bare),
            Some(_) => Text::Input(name),
            None => {
                let namespace = self.token_at(frame.state);
                self.cursor.expansion_left =
                    (self.cursor.expansion_left.checked_sub(namespace.len())).ok_or_else(|| {
                        Error::expansion_limit_exceeded("the map's namespace adds")
                            .with_span(span.clone())
                    })?;
                self.cursor.scratch = format!("{namespace}/{name}");
                Text::Scratch
            }
        };
        let name = self.cursor.str(text);
        if !Rules::Either.atom(atom, name) {
            let message = format!(
                "this key would become `{}`, which is not a valid {}",
                quote(name),
                atom.noun()
            );
            return Err(Error::syntax(span, message));
        }
        Ok(text)
    }
}

impl<'de> TextReader<'de> for EdnReader<'de> {
    #[inline]
    fn new(input: Input<'de>, options: &ReadOptions) -> Self {
        Self {
            cursor: Cursor::new(input, options, Self::CAPABILITIES),
            #[cfg(feature = "aero")]
            evaluator: HandlerTable::of(options)
                .and_then(|table| super::aero::AeroEvaluator::new(input.text, &table, options)),
            #[cfg(feature = "aero")]
            stops_at_refs: options.has_aero(),
            #[cfg(feature = "aero")]
            has_aero_syntax: options.has_aero_syntax,
            handlers: HandlerTable::of(options),
            expansion: None,

            several_roots: options.several_roots,
        }
    }
}

impl<'de> Grammar<'de> for EdnReader<'de> {
    #[inline(always)]
    fn cursor(&mut self) -> &mut Cursor<'de> {
        &mut self.cursor
    }

    fn error_advisor(&mut self) -> Option<&'static ErrorAdvisor> {
        Some(&super::ERROR_ADVISOR)
    }

    #[cfg(feature = "aero")]
    fn imports(&mut self) -> Option<&mut crate::de::Imports> {
        Some(&mut self.evaluator.as_mut()?.imports)
    }

    #[cfg(feature = "aero")]
    fn review_tags(&mut self) {
        self.evaluator.iter_mut().for_each(|evaluator| evaluator.check_profile());
    }

    fn begin(&mut self) -> Result<()> {
        // With several root values, references are resolved in the first, which is the only one
        // that Aero reads.
        #[cfg(feature = "aero")]
        if self.evaluator.is_some() {
            let start = self.cursor.pos;
            self.trivia()?;
            let root = self.cursor.pos;
            self.evaluator.iter_mut().for_each(|evaluator| evaluator.root = root);
            if self.cursor.is_end(root) && !self.several_roots {
                super::aero::expand_to_nil(self);
                return Ok(());
            }
            self.cursor.pos = start;
        }
        if self.several_roots {
            self.cursor.go(Mark::ROOT);
        }
        self.trivia().map(drop)
    }

    fn end(&mut self) -> Result<()> {
        self.trivia()?;
        self.cursor.expect_end()
    }

    fn next(&mut self, requested: Requested) -> Result<Token<'de>> {
        if let Some(token) = self.try_fast(|it| it.fast_token(requested)) {
            return Ok(token);
        }
        match self.cursor.peek() {
            b'"' => self.string().map(|text| Token::Atom(Atom::String, text)),
            b'[' => Ok(Token::Open(Shape::Vector, self.cursor.open_next(b']'))),
            b'(' => Ok(Token::Open(Shape::List, self.cursor.open_next(b')'))),
            b'{' => Ok(Token::Open(Shape::Map, self.cursor.open_next(b'}'))),
            b'#' => self.dispatch(requested),
            #[cfg(feature = "aero")]
            b'^' if self.stops_at_refs => {
                match self.handlers.as_ref().filter(|_| requested != Requested::Nothing) {
                    Some(table) => (table.expand)(self).and_then(|()| self.next(requested)),
                    None => self.skip_metadata().and_then(|()| self.next(requested)),
                }
            }
            b'\\' => self.character(),
            _ => match self.tape() {
                Some((tape, cursor)) => Ok(tape.next(cursor, requested)),
                None => self.word(requested),
            },
        }
    }

    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        if let Some(more) = self.try_fast(|it| it.fast_item(frame)) {
            return Ok(more);
        }
        match self.trivia()? {
            byte if byte == frame.closer => {
                self.cursor.pos += 1;
                Ok(false)
            }
            0 | b')' | b']' | b'}' => self.next_item_slow(*frame),
            _ => Ok(true),
        }
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<KeyToken<'de>>> {
        if let Some(key) = self.try_fast(|it| it.fast_any_key(frame)) {
            return Ok(Some(key));
        }
        let start = self.cursor.pos;
        self.reject_quoted_form()?;
        if self.cursor.peek() == b'#' && self.handler_at(start).is_none() {
            return Ok(Some(KeyToken::Value));
        }
        let (atom, mut text) = match self.next(Requested::Any)? {
            Token::Atom(atom, text) if atom.is_key_text() => (atom, text),
            _ => {
                self.cursor.pos = start;
                return Ok(Some(KeyToken::Value));
            }
        };
        let span = self.expansion_span(Mark::at(start)).unwrap_or(start..self.cursor.pos);
        if let (1.., Atom::Keyword | Atom::Symbol, Text::Input(name)) = (frame.state, atom, text) {
            text = self.qualify(frame, atom, name, span.clone())?;
        }
        // Save the key's text, because parsing a discard before the value may overwrite the scratch
        // buffer.
        let scratch = core::mem::take(&mut self.cursor.scratch);
        self.after_key(frame)?;
        self.cursor.scratch = scratch;
        Ok(Some(KeyToken::Text { atom, text, span }))
    }

    fn after_key(&mut self, frame: &Frame) -> Result<()> {
        let mut rest = *frame;
        if self.next_item(&mut rest)? {
            return self.reject_quoted_form();
        }
        let closer = self.cursor.pos - 1;
        Err(Error::new(ErrorKind::Syntax, "the map's last key has no value")
            .with_span(closer..closer + 1)
            .with_related(self.cursor.char_span(frame.open), "the map opens"))
    }

    fn identify(&mut self, out: &mut Vec<u8>) -> Result<Option<KeyClass>> {
        let start = self.cursor.pos;
        if start < self.cursor.checked || self.cursor.is_end(start) {
            return Ok(None);
        }
        let class = self.without_handlers(|reader| identity::of_key(reader, out))?;
        self.cursor.checked = core::mem::replace(&mut self.cursor.pos, start);
        Ok(Some(class))
    }

    fn explain(&mut self, error: Error, mark: Mark) -> Error {
        let is_own = error.span().is_some_and(|span| span.start == mark.offset());
        let tag =
            (self.cursor.byte(mark.offset()) == b'#').then(|| self.token_at(mark.offset() + 1));
        match tag.filter(|tag| is_aero_tag(tag) && self.handler_at(mark.offset()).is_none()) {
            Some(tag) if is_own || error.hint().is_none() && error.kind() != ErrorKind::Syntax => {
                error.with_better_hint(aero_hint(tag))
            }
            _ if is_own && mark.offset() < self.cursor.bytes.len() => {
                error.with_look_alike_hint(self.token_at(mark.offset()))
            }
            _ => error,
        }
    }

    fn span(&mut self, mark: Mark) -> Option<Range<usize>> {
        if mark == Mark::ROOT {
            return Some(0..self.cursor.bytes.len());
        }
        self.expansion_span(mark).or_else(|| Some(walk::extent(self, mark)))
    }
}
