//! The law of streams.

use std::cell::Cell;
use std::io::{self, Read};

use notations::{Format, ReadOptions, Value};

/// A reader that gives its bytes in pieces of these sizes, over and over, and is interrupted at a 0.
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

/// The items that reading all of `text` at once gives, if it is well formed.
fn whole(format: Format, text: &[u8]) -> Option<Vec<Value>> {
    let options = ReadOptions::new();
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

pub fn streams_agree_with_whole_reads(format: Format, sizes: &[u8], text: &[u8]) {
    let given = Cell::new(0);
    let read = |sizes: &[usize]| -> Vec<(Option<String>, usize)> {
        given.set(0);
        let chunks =
            Chunks { rest: text, sizes: sizes.iter().copied().chain([1]).cycle(), given: &given };
        let items = ReadOptions::new().stream::<_, notations::Spanned<Value>>(format, chunks);
        items.map(|item| (item.ok().map(|item| format!("{item:?}")), given.get())).collect()
    };
    let items = |run: &[(Option<String>, usize)]| {
        run.iter().map(|(item, _)| item.clone()).collect::<Vec<_>>()
    };
    let (at_once, bytewise) = (read(&[usize::MAX]), read(&[]));
    assert_eq!(
        items(&read(&sizes.iter().map(|&size| usize::from(size % 16)).collect::<Vec<_>>())),
        items(&at_once)
    );
    assert_eq!(items(&bytewise), items(&at_once));

    let spanned: Vec<_> =
        ReadOptions::new().stream::<_, notations::Spanned<Value>>(format, text).collect();
    if let Some(expected) = whole(format, text) {
        let values: Vec<_> = spanned.iter().map(|item| item.as_ref().unwrap().get_ref()).collect();
        assert_eq!(format!("{values:?}"), format!("{expected:?}"));
    }
    // An item waits for nothing but the character that ends it, or for its `]`.
    let is_utf16 = text.starts_with(b"\xFF") || text.starts_with(b"\xFE");
    for (item, (_, given)) in spanned.iter().zip(&bytewise).filter(|_| !is_utf16) {
        let Some(span) = item.as_ref().ok().and_then(notations::Spanned::span) else { continue };
        let closer = text[span.end..]
            .iter()
            .position(|&byte| byte == b']')
            .filter(|_| matches!(format, Format::Djed | Format::Jevko));
        assert!(*given <= span.end + closer.unwrap_or(0) + 4, "{item:?} came after {given} bytes");
    }
}
