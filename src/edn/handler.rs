//! Tag handlers. What one returns is read in place of its tag, as the type asks.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use core::fmt;
use core::ops::Range;

use serde_core::Deserialize;

use super::reader::EdnReader;
use crate::de::{Core, Cursor, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::value::{Tape, Value};

type Handler = Arc<dyn Fn(Value) -> Result<Value, String> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Handlers(Option<Arc<BTreeMap<String, Handler>>>);

impl Handlers {
    pub(crate) const NONE: Self = Self(None);

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn contains(&self, tag: &str) -> bool {
        self.0.as_ref().is_some_and(|handlers| handlers.contains_key(tag))
    }

    pub(crate) fn insert<E: fmt::Display>(
        &mut self,
        tag: &str,
        handler: impl Fn(Value) -> Result<Value, E> + Send + Sync + 'static,
    ) {
        let handler = Arc::new(move |element| handler(element).map_err(|error| error.to_string()));
        let tag = tag.strip_prefix('#').unwrap_or(tag);
        Arc::make_mut(self.0.get_or_insert_default()).insert(tag.into(), handler);
    }
}

impl fmt::Debug for Handlers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.iter().flat_map(|handlers| handlers.keys())).finish()
    }
}

pub(super) struct Expansion {
    /// The tag and its element.
    span: Range<usize>,
    tape: Tape<'static>,
}

impl<'de> EdnReader<'de> {
    /// The handler of the tag that starts at `at`.
    pub(super) fn handler_at(&self, at: usize) -> Option<Handler> {
        self.handlers.0.as_ref()?.get(self.token_at(at + 1)).cloned()
    }

    pub(super) fn without_handlers<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let handlers = core::mem::replace(&mut self.handlers, Handlers::NONE);
        let result = read(self);
        self.handlers = handlers;
        result
    }

    /// The handler's value, if the cursor is inside it.
    #[inline]
    pub(super) fn tape(&mut self) -> Option<(&Tape<'static>, &mut Cursor<'de>)> {
        let expansion =
            self.expansion.as_ref().filter(|_| self.cursor.pos > self.cursor.root_mark())?;
        Some((&expansion.tape, &mut self.cursor))
    }

    /// The text that stands for `mark`, if that is inside a handler's value.
    pub(super) fn expansion_span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.expansion.as_ref().filter(|_| mark > self.cursor.root_mark())?.span.clone())
    }

    /// Calls the handler on the tagged element that is next, unless that was the latest to be
    /// handled, and moves into its result.
    pub(super) fn expand(&mut self, handler: &Handler) -> Result<()> {
        let (start, first) = (self.cursor.pos, self.cursor.root_mark() + 1);
        if self.expansion.as_ref().is_none_or(|latest| latest.span.start != start) {
            let element = self.element_value()?;
            let span = start..self.cursor.pos;
            let value = handler(element).map_err(|message| {
                let tag = self.token_at(start + 1);
                Error::new(ErrorKind::Custom, format!("`#{tag}`: {message}"))
                    .with_span(span.clone())
            })?;
            let tape = Tape::of_owned(&value, first, span.end);
            self.expansion = Some(Box::new(Expansion { span, tape }));
        }
        self.cursor.pos = first;
        Ok(())
    }

    /// Reads the tag that is next, and gives its element.
    fn element_value(&mut self) -> Result<Value> {
        let start = self.cursor.pos;
        if let Token::Atom(_, text) = self.tag()? {
            return Ok(self.cursor.str(text).into());
        }
        let cursor = Cursor { scratch: String::new(), ..self.cursor };
        let mut core =
            Core::new(Self { cursor, handlers: self.handlers.clone(), expansion: None, ..*self });
        core.reader.cursor.descend(start)?;
        let element = core.value(|core| Value::deserialize(core))?;
        (self.cursor.pos, self.expansion_left) =
            (core.reader.cursor.pos, core.reader.expansion_left);
        Ok(element)
    }
}
