//! The laws of streams.

use std::cell::Cell;
use std::io::{self, Read};

use notations::{Converter, Format, ReadOptions, Spanned, Value, WriteOptions};

use super::compare::assert_exact;
use super::generate::pick;
use super::reading::brisk;
use super::targets::STREAMED;

/// A reader that returns its bytes in pieces of these sizes, over and over, and is interrupted at a 0.
struct Chunks<'a, I> {
    rest: &'a [u8],
    sizes: I,
    given: &'a Cell<usize>,
}

impl<I: Iterator<Item = usize>> Read for Chunks<'_, I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.sizes.next().unwrap_or(1).min(buffer.len()) {
            0 => Err(io::ErrorKind::Interrupted.into()),
            size => self
                .rest
                .read(&mut buffer[..size])
                .inspect(|count| self.given.set(self.given.get() + count)),
        }
    }
}

/// The items that reading all of `text` at once returns, if it is well formed.
fn whole(format: Format, text: &[u8]) -> Option<Vec<Value>> {
    let options = brisk();
    match format {
        Format::Edn => {
            let value: Value = options.from_slice(format, &[b"[", text, b"\n]"].concat()).ok()?;
            value
                .as_seq()
                .map(Vec::from)
                .filter(|_| !text.starts_with(b"\xEF") && !text.ends_with(b"\\"))
        }
        Format::Json => options.from_slice(format, text).ok().map(|value| vec![value]),
        // A JSON literal at the root is no series of entries.
        _ if format == Format::Djed && text.windows(4).any(|word| word == b"json") => None,
        _ => match options.from_slice(format, text).ok()? {
            Value::Vector(items) => Some(items),
            Value::Map(map) => Some(
                map.into_iter().map(|entry| Value::Map([entry].into_iter().collect())).collect(),
            ),
            _ => None,
        },
    }
}

type Item = notations::Result<Spanned<Value>>;

/// The items of `text` when it comes in pieces of these sizes, each with how many bytes had come.
fn items(format: Format, text: &[u8], sizes: &[usize]) -> Vec<(Item, usize)> {
    let (sizes, given) = (sizes.iter().copied().chain([1]).cycle(), Cell::new(0));
    let items = ReadOptions::new().stream(format, Chunks { rest: text, sizes, given: &given });
    items.map(|item| (item, given.get())).collect()
}

/// The text's own bytes say where it is cut.
pub fn a_stream_cut_anywhere_gives_the_same_items(format: Format, text: &[u8]) {
    let sizes = Vec::from_iter(text.iter().take(16).map(|&size| usize::from(size % 16)));
    let (cut, at_once) = (items(format, text, &sizes), items(format, text, &[usize::MAX]));
    assert_eq!(cut.len(), at_once.len());
    for pair in cut.iter().zip(&at_once).map(|(cut, at_once)| (&cut.0, &at_once.0)) {
        let (Ok(cut), Ok(at_once)) = pair else {
            assert!(pair.0.is_err() && pair.1.is_err(), "{pair:?}");
            continue;
        };
        assert_exact(cut, at_once, text);
        let place = |item: &Spanned<Value>| (item.span(), item.line(), item.column());
        assert_eq!(place(cut), place(at_once));
    }
}

pub fn a_stream_gives_the_items_of_the_whole_text(format: Format, text: &[u8]) {
    let Some(expected) = whole(format, text) else { return };
    let items =
        items(format, text, &[usize::MAX]).into_iter().map(|(item, _)| item.unwrap().into_inner());
    assert_exact(&items.collect(), &expected.into(), text);
}

/// An item waits for nothing but the character that ends it, or for its `]`.
pub fn no_item_waits(format: Format, text: &[u8]) {
    let is_utf16 = text.starts_with(b"\xFF") || text.starts_with(b"\xFE");
    for (item, given) in items(format, text, &[]).into_iter().filter(|_| !is_utf16) {
        let Some(span) = item.as_ref().ok().and_then(Spanned::span) else { continue };
        let closer = text[span.end..].iter().position(|&byte| byte == b']');
        let closer = closer.filter(|_| matches!(format, Format::Djed | Format::Jevko));
        assert!(given <= span.end + closer.unwrap_or(0) + 4, "{item:?} came after {given} bytes");
    }
}

/// A conversion, with its comments, has the items that are appended one by one.
pub fn a_converted_stream_has_the_same_items(from: Format, text: &[u8]) {
    let (to, read) = (*pick(&STREAMED, text, "target"), brisk());
    let write = WriteOptions::new().pretty(text.len().is_multiple_of(2));
    let mut converted = Vec::new();
    if Converter::new(from, to, &read, &write).stream(&mut &*text, &mut converted).is_err() {
        return;
    }
    read.check_stream(from, &mut &*text).unwrap();
    let mut appended = Vec::new();
    for item in read.stream::<_, Value>(from, text) {
        write.append(to, &mut appended, &item.unwrap()).unwrap();
    }
    let items = |text: &[u8]| read.stream::<_, Value>(to, text).map(Result::ok).collect::<Value>();
    assert_exact(&items(&converted), &items(&appended), &converted);
}
