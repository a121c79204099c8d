//! Tag handlers. What one returns is read in place of its tag, as the type asks.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use core::any::Any;
use core::fmt;
use core::ops::Range;

use serde_core::Deserialize;

use super::reader::EdnReader;
use crate::de::{Core, Cursor, Mark, Place, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{ReadOptions, Tags};
use crate::value::{Tape, Value};

type Handler = Arc<dyn Fn(Value) -> Result<Value, String> + Send + Sync>;
type Expand = fn(&mut EdnReader<'_>, &Handler) -> Result<()>;

pub(super) type Handlers = Arc<Table>;

#[derive(Clone)]
pub(super) struct Table {
    by_tag: BTreeMap<String, Handler>,
    /// A pointer, so that only a program that has handlers links what reads their elements.
    expand: Expand,
}

impl Table {
    pub(super) fn of(options: &ReadOptions) -> Option<Handlers> {
        (options.tags.clone()? as Arc<dyn Any + Send + Sync>).downcast().ok()
    }
}

impl Tags for Table {
    fn handles(&self, tag: &str) -> bool {
        self.by_tag.contains_key(tag)
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.by_tag.keys()).finish()
    }
}

impl ReadOptions {
    /// Replaces each edn element that has this tag by what `handler` makes of it. The tag is given
    /// without its `#`. Handlers are not called for discarded or skipped elements.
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
        mut self,
        tag: &str,
        handler: impl Fn(Value) -> Result<Value, E> + Send + Sync + 'static,
    ) -> Self {
        let mut by_tag = Table::of(&self).map(|table| table.by_tag.clone()).unwrap_or_default();
        let handler = Arc::new(move |element| handler(element).map_err(|error| error.to_string()));
        by_tag.insert(tag.strip_prefix('#').unwrap_or(tag).into(), handler);
        self.tags = Some(Arc::new(Table { by_tag, expand }));
        self
    }
}

pub(super) struct Expansion {
    /// The tag and its element.
    span: Range<usize>,
    tape: Tape<'static>,
}

impl<'de> EdnReader<'de> {
    /// The handler of the tag that starts at `at`.
    pub(super) fn handler_at(&self, at: usize) -> Option<(Expand, Handler)> {
        let table = self.handlers.as_ref()?;
        Some((table.expand, table.by_tag.get(self.token_at(at + 1))?.clone()))
    }

    pub(super) fn without_handlers<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let handlers = self.handlers.take();
        let result = read(self);
        self.handlers = handlers;
        result
    }

    /// The handler's value, if the cursor is inside it.
    pub(super) fn tape(&mut self) -> Option<(&Tape<'static>, &mut Cursor<'de>)> {
        let is_inside = matches!(self.cursor.mark().place(), Place::Value(_));
        Some((&self.expansion.as_ref().filter(|_| is_inside)?.tape, &mut self.cursor))
    }

    /// The text that stands for `mark`, if that is inside a handler's value.
    pub(super) fn expansion_span(&self, mark: Mark) -> Option<Range<usize>> {
        let is_inside = matches!(mark.place(), Place::Value(_));
        Some(self.expansion.as_ref().filter(|_| is_inside)?.span.clone())
    }
}

/// Calls the handler on the tagged element that is next, unless that was the latest to be handled,
/// and moves into its result. It is `inline` so that it is compiled only where it is used.
#[inline]
fn expand(reader: &mut EdnReader<'_>, handler: &Handler) -> Result<()> {
    let start = reader.cursor.pos;
    if reader.expansion.as_ref().is_none_or(|latest| latest.span.start != start) {
        let element = element_value(reader)?;
        let span = start..reader.cursor.pos;
        let value = handler(element).map_err(|message| {
            let tag = reader.token_at(start + 1);
            Error::new(ErrorKind::Custom, format!("`#{tag}`: {message}")).with_span(span.clone())
        })?;
        let tape = Tape::of_owned(&value, Mark::at(span.end));
        reader.expansion = Some(Box::new(Expansion { span, tape }));
    }
    reader.cursor.go(Tape::START);
    Ok(())
}

/// Reads the tag that is next, and gives its element.
#[inline]
fn element_value(reader: &mut EdnReader<'_>) -> Result<Value> {
    let start = reader.cursor.pos;
    if let Token::Atom(_, text) = reader.tag()? {
        return Ok(reader.cursor.str(text).into());
    }
    let (cursor, handlers) = (reader.cursor.fork(), reader.handlers.clone());
    let mut core =
        Core::new(EdnReader { cursor, handlers, expansion: None, ..*reader }, ReadOptions::new());
    core.reader.cursor.descend(start)?;
    let element = core.value(|core| Value::deserialize(core))?;
    reader.cursor.pos = core.reader.cursor.pos;
    reader.cursor.expansion_left = core.reader.cursor.expansion_left;
    Ok(element)
}
