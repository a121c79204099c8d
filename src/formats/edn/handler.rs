//! User-defined handlers for edn tags.
//!
//! A handler's result is stored as a tape of tokens, which the reader reads in place of the tagged
//! element. The target type deserializes from it as it would from the text.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;
use core::ops::Range;

use serde_core::Deserialize;

use super::reader::EdnReader;
use crate::de::{Core, Cursor, Mark, MarkTarget, Token};
use crate::error::{Error, ErrorKind, RedactableMessage, Result};
use crate::options::{ReadOptions, Tags};
use crate::text::name::is_aero_tag;
use crate::value::{Tape, Value};

pub(super) type Handler = Arc<dyn Fn(Value) -> Result<Value, String> + Send + Sync>;
type Expand = fn(&mut EdnReader<'_>) -> Result<()>;

pub(super) type Handlers = Arc<HandlerTable>;

/// The tag handlers and Aero settings of a [`ReadOptions`].
#[derive(Clone)]
pub(crate) struct HandlerTable {
    pub(super) by_tag: BTreeMap<String, Handler>,
    /// A function pointer, so that the expansion code is linked only into programs that register a
    /// handler.
    pub(super) expand: Expand,
    #[cfg(feature = "aero")]
    pub(super) aero: Option<super::Aero>,
}

impl HandlerTable {
    pub(super) fn of(options: &ReadOptions) -> Option<Handlers> {
        (options.tags.clone()? as Arc<dyn Any + Send + Sync>).downcast().ok()
    }

    #[inline]
    pub(super) fn put(self, mut options: ReadOptions) -> ReadOptions {
        options.tags = Some(Arc::new(self));
        options
    }
}

impl Tags for HandlerTable {
    fn handles(&self, tag: &str) -> bool {
        self.by_tag.contains_key(tag) || self.is_aero() && is_aero_tag(tag)
    }

    fn selector(&self, _tag: &str) -> Option<String> {
        #[cfg(feature = "aero")]
        return self
            .aero
            .as_ref()
            .filter(|_| !self.by_tag.contains_key(_tag))?
            .selection(_tag)
            .ok()?;
        #[cfg(not(feature = "aero"))]
        None
    }

    fn is_aero(&self) -> bool {
        #[cfg(feature = "aero")]
        return self.aero.is_some();
        #[cfg(not(feature = "aero"))]
        false
    }
}

/// Calls `handler` with the element of `tag`, and converts its error.
#[inline]
pub(super) fn call(handler: &Handler, tag: &str, element: Value) -> Result<Value> {
    handler(element).map_err(|message| {
        let message = RedactableMessage::with_fallback(
            format!("`#{tag}`: {message}"),
            format!("`#{tag}`: its handler refused it"),
        );
        Error::new(ErrorKind::Custom, message)
    })
}

impl fmt::Debug for HandlerTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.by_tag.keys()).finish()
    }
}

impl ReadOptions {
    /// Registers a function that replaces each edn element tagged with `tag`.
    ///
    /// `handler` receives the element without its tag, and its result is deserialized instead. If
    /// it returns an error, deserialization fails with [`ErrorKind::Custom`] at the tag. A leading
    /// `#` in `tag` is optional. Handlers are not called for discarded or skipped elements.
    /// Requires the `edn` or `edn-serde` feature.
    ///
    /// ```
    /// use notations::{Format, ReadOptions, Value};
    ///
    /// let options = ReadOptions::new().tag_handler("minutes", |element: Value| {
    ///     element.as_u64().map(|minutes| Value::from(minutes * 60)).ok_or("expected a count")
    /// });
    /// assert_eq!(options.from_str::<Vec<u64>>(Format::Edn, "[#minutes 2 5]")?, [120, 5]);
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn tag_handler<E: fmt::Display>(
        self,
        tag: &str,
        handler: impl Fn(Value) -> Result<Value, E> + Send + Sync + 'static,
    ) -> Self {
        let mut table = HandlerTable::of(&self).map_or_else(
            || HandlerTable {
                by_tag: BTreeMap::new(),
                expand,
                #[cfg(feature = "aero")]
                aero: None,
            },
            Arc::unwrap_or_clone,
        );
        let handler = Arc::new(move |element| handler(element).map_err(|error| error.to_string()));
        table.by_tag.insert(tag.strip_prefix('#').unwrap_or(tag).into(), handler);
        table.put(self)
    }
}

/// The result of the most recently expanded tag.
pub(super) struct Expansion<'de> {
    /// The span of the tag and its element.
    pub(super) span: Range<usize>,
    pub(super) tape: Tape<'de>,
    /// The source span of each token of the tape. It is empty if these are unknown.
    pub(super) spans: Vec<Range<usize>>,
}

impl<'de> EdnReader<'de> {
    /// Returns the function that expands the tag at `at`, if that tag has a handler.
    pub(super) fn handler_at(&self, at: usize) -> Option<Expand> {
        let table = self.handlers.as_ref()?;
        table.handles(self.token_at(at + 1)).then_some(table.expand)
    }

    pub(super) fn without_handlers<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let handlers = self.handlers.take();
        let result = read(self);
        self.handlers = handlers;
        result
    }

    /// Returns the tape of a handler's result, if the cursor is inside it.
    pub(super) fn tape(&mut self) -> Option<(&Tape<'de>, &mut Cursor<'de>)> {
        let is_inside = matches!(self.cursor.mark().target(), MarkTarget::Value(_));
        Some((&self.expansion.as_ref().filter(|_| is_inside)?.tape, &mut self.cursor))
    }

    /// Returns the source span for `mark`, if it is inside a handler's result.
    pub(super) fn expansion_span(&self, mark: Mark) -> Option<Range<usize>> {
        let (MarkTarget::Value(token), Some(expansion)) = (mark.target(), &self.expansion) else {
            return None;
        };
        Some(expansion.spans.get(token).unwrap_or(&expansion.span).clone())
    }
}

/// Calls the handler on the tagged element at the cursor, and moves the cursor into the result. If
/// this element was the last one expanded, the result is reused.
///
/// It is `#[inline]` so that it is compiled only in the programs that use it.
#[inline]
fn expand(reader: &mut EdnReader<'_>) -> Result<()> {
    let start = reader.cursor.pos;
    if reader.expansion.as_ref().is_none_or(|latest| latest.span.start != start) {
        let tag = reader.token_at(start + 1);
        let handler = reader.handlers.as_ref().and_then(|table| table.by_tag.get(tag).cloned());
        let Some(handler) = handler else {
            unreachable!("only a tag that has a handler is expanded")
        };
        let element = element_value(reader)?;
        let span = start..reader.cursor.pos;
        let value = call(&handler, tag, element).map_err(|error| error.with_span(span.clone()))?;
        let tape = Tape::of_owned(&value, Mark::at(span.end));
        reader.expansion = Some(Box::new(Expansion { span, tape, spans: Vec::new() }));
    }
    reader.cursor.go(Tape::START);
    Ok(())
}

/// Reads the tag at the cursor, and returns its element.
#[inline]
fn element_value(reader: &mut EdnReader<'_>) -> Result<Value> {
    let start = reader.cursor.pos;
    if let Token::Atom(_, text) = reader.tag()? {
        return Ok(reader.cursor.str(text).into());
    }
    let (cursor, handlers) = (reader.cursor.fork(), reader.handlers.clone());
    let mut core = Core::new(
        EdnReader {
            cursor,
            handlers,
            expansion: None,
            #[cfg(feature = "aero")]
            evaluator: None,
            ..*reader
        },
        ReadOptions::new().keeping_digits(),
    );
    core.reader.cursor.descend(start)?;
    let element = core.value(|core| Value::deserialize(core))?;
    reader.cursor.pos = core.reader.cursor.pos;
    reader.cursor.expansion_left = core.reader.cursor.expansion_left;
    Ok(element)
}
