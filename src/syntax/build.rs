//! Building the tree, by driving a format's grammar and asking it what stands between the tokens.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Editing, Element, Kind, Tree};
use crate::de::{BLANK, Frame, Grammar, Key, Mark, Moves, Token, Want, walk};
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;
use crate::text::kind::{Atom, Shape};
use crate::text::utf8::after_bom;

/// What a grammar passes over, and the tree keeps.
pub(crate) trait Spelling<'de>: Grammar<'de> {
    /// The kind and the end of the comment, or the like, that `gap` starts with. The cursor stays.
    fn trivia_at(&mut self, _gap: Range<usize>) -> Option<(Kind, usize)> {
        None
    }

    /// Whether the scalar that starts at `at` takes the rest of its line.
    fn is_naked(&mut self, _at: usize, _: &Token<'de>) -> bool {
        false
    }

    /// The span of the literal that is next, if one is.
    fn literal(&mut self) -> Option<Range<usize>> {
        None
    }

    /// The next stretch inside a scalar that may hold comments, which starts with one.
    fn comment_inside(&mut self, _scalar: Range<usize>, _from: usize) -> Option<Range<usize>> {
        None
    }
}

pub(crate) struct Builder<'a> {
    tree: Tree<'a>,
    /// The nodes that are open.
    open: Vec<usize>,
    /// Where the last token ends.
    done: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn run(
        editing: &'static Editing,
        text: &'a [u8],
        options: &ReadOptions,
    ) -> Tree<'a> {
        let (elements, keys, names, feeds) = (Vec::new(), Vec::new(), String::new(), Vec::new());
        let mut tree = Tree { text, editing, elements, keys, names, feeds, error: None };
        // No element is empty but one for each pair of brackets, so a quarter leaves room for all.
        if text.len() > (u32::MAX / 4) as usize + 1 {
            tree.error = Some(Error::new(
                ErrorKind::Limit,
                "the document is past the limit of 1 GiB for edits",
            ));
            return tree;
        }
        tree.feeds.extend(memchr::memchr_iter(b'\n', text).map(|at| at as u32));
        let mut builder = Builder { tree, open: Vec::new(), done: after_bom(text) };
        builder.tree.error = (editing.build)(text, options, &mut builder).err();
        let rest = BLANK.skip(text, builder.done);
        if rest < text.len() {
            debug_assert!(builder.tree.error.is_some(), "a grammar left text without a fault");
            builder.push(Kind::Unparsed, rest..text.len());
        }
        while !builder.open.is_empty() {
            builder.close();
        }
        builder.tree
    }

    fn push(&mut self, kind: Kind, span: Range<usize>) {
        debug_assert!(self.done <= span.start, "tokens come in order");
        let next = self.tree.elements.len() as u32 + 1;
        self.tree.elements.push(Element {
            start: span.start as u32,
            end: span.end as u32,
            next,
            kind,
        });
        self.done = span.end;
    }

    /// Adds what stands before `end`. Unless that `is_known` to be trivia, it stops where it is not.
    pub(crate) fn gap(&mut self, spelling: &mut dyn Spelling<'_>, end: usize, is_known: bool) {
        let text = self.tree.text;
        loop {
            let at = BLANK.skip(&text[..end], self.done.min(end));
            let (kind, end) = match (at < end).then(|| spelling.trivia_at(at..end)) {
                None => return,
                Some(Some((kind, end))) if kind.is_extra() && kind != Kind::Aside => {
                    (kind, at + text[at..end].trim_ascii_end().len().max(1))
                }
                Some(Some(piece)) => piece,
                Some(None) if !is_known => return,
                Some(None) => match text[at] {
                    b',' | b';' => (Kind::Separator, at + 1),
                    b'=' | b':' => (Kind::Sign, at + 1),
                    _ => (Kind::Mark, at + 1),
                },
            };
            self.push(kind, at..end);
        }
    }

    /// Adds a token, and what stands before it.
    pub(crate) fn token(
        &mut self,
        spelling: &mut dyn Spelling<'_>,
        kind: Kind,
        span: Range<usize>,
    ) {
        self.gap(spelling, span.start, true);
        self.push(kind, span.clone());
        let mut from = span.start;
        while kind == Kind::Scalar
            && let Some(comment) = spelling.comment_inside(span.clone(), from)
        {
            (self.done, from) = (comment.start, comment.end);
            self.push(Kind::InnerComment, comment);
        }
        self.done = span.end;
    }

    pub(crate) fn key(
        &mut self,
        spelling: &mut dyn Spelling<'_>,
        atom: Atom,
        name: &str,
        span: Range<usize>,
    ) {
        self.token(spelling, Kind::Key(atom), span);
        self.tree.names.push_str(name);
        self.tree.keys.push((self.tree.elements.len() as u32 - 1, self.tree.names.len() as u32));
    }

    /// Opens a node at `start`. An entry starts at its metadata, which cannot stand without it.
    pub(crate) fn open(&mut self, spelling: &mut dyn Spelling<'_>, kind: Kind, start: usize) {
        self.gap(spelling, start, true);
        let metadata =
            self.tree.elements.pop_if(|last| last.kind == Kind::Metadata && kind == Kind::Entry);
        let start = metadata.map_or(start, |metadata| metadata.start());
        self.open.push(self.tree.elements.len());
        self.done = self.done.min(start);
        self.push(kind, start..start);
        if let Some(metadata) = metadata {
            self.push(Kind::Metadata, metadata.span());
        }
    }

    /// Ends the innermost node at the last token.
    pub(crate) fn close(&mut self) {
        let next = self.tree.elements.len() as u32;
        if let Some(node) = self.open.pop().map(|node| &mut self.tree.elements[node]) {
            (node.end, node.next) = (self.done as u32, next);
        }
    }
}

/// Builds the tree of a format whose grammar reads in the order of the text.
pub(crate) fn drive(reader: &mut dyn Spelling<'_>, tree: &mut Builder<'_>) -> Result<()> {
    let (end, is_bracketed) = (tree.tree.text.len(), reader.cursor().traits.bracketed);
    let read = reader.begin().and_then(|()| value(reader, tree)).and_then(|()| reader.end());
    if read.is_ok() || !is_bracketed {
        tree.gap(reader, end, read.is_ok());
    }
    read
}

fn value<'de>(reader: &mut dyn Spelling<'de>, tree: &mut Builder<'_>) -> Result<()> {
    if reader.cursor().traits.bracketed {
        return bracketed(reader, tree);
    }
    let (mark, start) = (reader.mark(), reader.cursor().pos);
    match reader.next(Want::Nothing)? {
        Token::Tag(tag) => {
            let end = start + 1 + reader.cursor().str(tag).len();
            tree.open(reader, Kind::Tagged, start);
            tree.token(reader, Kind::Tag, start..end);
            reader.nested(start, |reader| value(reader, tree))?;
        }
        Token::Open(shape, frame) if mark == Mark::ROOT => {
            tree.open(reader, Kind::Bare(shape), tree.done);
            entries(reader, tree, shape, frame)?;
        }
        Token::Open(shape, frame) => {
            let opener = start..reader.cursor().pos;
            tree.open(reader, Kind::Collection(shape), start);
            tree.token(reader, Kind::Open, opener);
            entries(reader, tree, shape, frame)?;
            closer(reader, tree);
        }
        token => {
            let kind = if reader.is_naked(start, &token) { Kind::Naked } else { Kind::Scalar };
            let span = start..reader.cursor().pos;
            tree.token(reader, kind, span);
            return Ok(());
        }
    }
    tree.close();
    Ok(())
}

/// A value whose `[` has been passed, or the root.
fn bracketed(reader: &mut dyn Spelling<'_>, tree: &mut Builder<'_>) -> Result<()> {
    let mark = reader.mark();
    let mut open = |reader: &mut dyn Spelling<'_>, kind| {
        if mark == Mark::ROOT {
            return tree.open(reader, kind, tree.done);
        }
        tree.open(reader, kind, mark.offset() - 1);
        tree.token(reader, Kind::Open, mark.offset() - 1..mark.offset());
    };
    if let Some(span) = reader.literal() {
        walk::skip(reader)?;
        open(reader, Kind::Boxed);
        tree.token(reader, Kind::Literal, span);
    } else {
        match reader.next(Want::None)? {
            Token::Open(shape, frame) if !frame.closed => {
                open(
                    reader,
                    if mark == Mark::ROOT { Kind::Bare(shape) } else { Kind::Collection(shape) },
                );
                entries(reader, tree, shape, frame)?;
            }
            token => {
                let kind = if let Token::Open(shape, _) = token {
                    Kind::Empty(shape)
                } else {
                    Kind::Scalar
                };
                let span = reader.span(mark).unwrap_or_default();
                open(reader, Kind::Boxed);
                tree.token(reader, kind, span);
            }
        }
    }
    if mark != Mark::ROOT {
        closer(reader, tree);
    }
    tree.close();
    Ok(())
}

/// Adds the closer that has just been passed.
fn closer(reader: &mut dyn Spelling<'_>, tree: &mut Builder<'_>) {
    let end = reader.cursor().pos;
    tree.token(reader, Kind::Close, end - 1..end);
}

fn entries(
    reader: &mut dyn Spelling<'_>,
    tree: &mut Builder<'_>,
    shape: Shape,
    mut frame: Frame,
) -> Result<()> {
    reader.nested(frame.open, |reader| {
        while shape != Shape::Map && reader.next_item(&mut frame)? {
            let start = reader.cursor().pos - usize::from(reader.cursor().traits.bracketed);
            tree.open(reader, Kind::Entry, start);
            value(reader, tree)?;
            tree.close();
        }
        while shape == Shape::Map && reader.next_entry(&mut frame)? {
            let start = reader.cursor().pos;
            match reader.key(&frame)? {
                Some(Key::Text { atom, text, span }) => {
                    let name = String::from(reader.cursor().str(text));
                    tree.open(reader, Kind::Entry, span.start);
                    tree.key(reader, atom, &name, span);
                }
                Some(Key::Value) => {
                    tree.open(reader, Kind::Entry, start);
                    tree.open(reader, Kind::KeyValue, start);
                    value(reader, tree)?;
                    tree.close();
                    reader.after_key(&frame)?;
                }
                None => break,
            }
            value(reader, tree)?;
            tree.close();
        }
        Ok(())
    })
}
